"""Generates arithmetic on floats that rounds.

Where its order is free the builds may rightly decide differently, so only what
holds whichever way they decide is returned.
"""

from typing import NamedTuple

from aliasing import FAR
from contracts import OPAQUE
from parameters import new_input, pass_array
from patterns import entered, read
from values import (BOOL, DOUBLE, EPSILON, FLOAT, INT, REALS, UINT, Array,
                    Extent, Leniency, Scalar, Scope, Source, count, data,
                    fault, listed)


def noisy(g: Source, type: str, filling: str, *shape: Extent) -> Array:
    return pass_array(g, Array(data(g.fresh("in"), type), shape),
                      filling=filling)


def short(g: Source) -> Extent:
    return (Extent(constant=g.pick(3, 3, 4, 5, 8, 17)) if g.chance(0.8)
            else g.pick(*g.extents))


def decided(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """One rounded value for each row decides something twice."""
    type, rows, terms = g.pick(*REALS), g.pick(*g.extents), short(g)
    a, b = noisy(g, type, "cancelling", rows, terms).name, g.fresh("totals")
    lines.append(f"const auto {b} = " + g.pick(
        f"sum({a}, along(1));", f"sum({a} * {type}(0.3), along(1));",
        f"imap({rows}, [&](Int i) {{ return sum({a}(i)); }});",
        f"imap({rows}, [&](Int i) {{ return sum({terms}, [&](Int j) "
        f"{{ return {a}(i, j) * {a}(0, j); }}); }});"))
    test = g.pick("> 0", "> 0", f"< {type}(0.2)", "!= 0")
    loop = (f"for (Int i = 0; i {fault('<', '<=')} {rows}; ++i) "
            f"if ({b}(i) {test})")
    counted = g.pick(f"const Int count = sum({b} {test});",
                     f"Int count = 0; {loop} ++count;")
    g.give(lines, Scalar("[&] { " + g.pick(
        f"{counted} ArrayOf<Int, 1> kept(count); Int at = 0; "
        f"{loop} kept(at++) = i + 1; return all(kept > 0);",
        f"{counted} return filter({b} {test}, {b}).size() == count;",
        f"{counted} Int left = count; {loop} --left; return left == 0;",
        f"return {rows} == 0 || {b}(argmax({b})) == max({b});") + " }()",
        BOOL, 1))
    return scope


def recomputed(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A callee expects something of a value that its caller computes too."""
    place, name, terms = g.helper(), g.helper(), short(g)
    type = g.pick(*REALS, INT)
    if type == INT:
        terms = Extent(constant=g.random.randint(3, 9))
        a = pass_array(g, Array(data(g.fresh("in"), INT), (terms,)), 0, 1)
        # Its result is unspecified, but it must be safe.
        value = (f"reduce([](Int x, Int y) {{ return {g.pick('2 * x', '-x')} "
                 "+ y; }, Int{0}, a) % 3 == 0")
    else:
        a, value = noisy(g, type, "cancelling", terms), "sum(a) > 0"
    table = pass_array(g, Array(data(g.fresh("in"), INT),
                                (g.pick(*g.extents) + 1,)), 5, 5)
    g.helpers[place] = (f"inline Int {place}(View<{type}, dyn> a) "
                        f"{{ return {value} ? {FAR} : 0; }}")
    g.helpers[name] = (
        f"{OPAQUE} Int {name}(View<{type}, dyn> a, View<Int, dyn> t) "
        f"{{ const Int i = {place}(a); expects(i < t.size()); return t(i); }}")
    fits = fault(f"{place}({a.name}) < {table.name}.size()", "true")
    g.give(lines, data(f"{fits} ? {name}({a.name}, {table.name}) : 5", INT))
    g.leniency = Leniency.ALWAYS
    return scope


def strict(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Each statement rounds once, so every build must give the same bits."""
    type, extent = g.pick(*REALS), g.pick(*g.extents)
    name, body = g.helper(), []
    g.helpers[name] = (f"inline {type} {name}({type} x, {type} y, "
                       f"{type} by = 1) {{ return by * x + y; }}")
    known = [f"{noisy(g, type, 'fractions', extent).name}(i)"
             for _ in range(2)]
    for _ in range(g.random.randint(2, 5)):
        x, y, z = known[-1], g.pick(*known), g.pick(*known)
        # A product by one of these is exact, whether or not it is fused.
        by = f"{type}({g.pick(1, 1, -1, 2, 0.5)})"
        value = g.pick(
            f"{x} * {y}", f"{x} * {y}", f"{x} + {y}", f"{y} - {x}",
            f"{x} / {type}({g.pick(3, 4, 10)})", f"std::sqrt(std::abs({x}))",
            f"{by} * {x} + {y}", f"{name}({x} * {y}, {z})",
            f"{name}({x}, {y}, {by})", f"std::fma({x}, {y}, {z})",
            f"{x} < {y} ? {z} : -{x}", f"float({x})")
        known.append(g.fresh("x"))
        body.append(f"const {type} {known[-1]} = {value};")
    g.give(lines, data(f"imap({extent}{fault('', ' + 1')}, [&](Int i) "
                       f"{{ {' '.join(body)} return {known[-1]}; }})", type))
    return scope


class Monoid(NamedTuple):
    """Fields that are combined together. In `merged` they are `x.a` and `y.b`;
    in `term`, `t` is an integer below 64 in size."""
    type: str
    neutral: list[str]
    term: list[str]
    merged: list[str]
    # Of the total `x`, and a bound on the error for each term.
    result: str
    error: float = 0.0


def monoids(real: str) -> list[Monoid]:
    share = "(x.a + y.a > 0 ? y.a / (x.a + y.a) : 0)"
    mean = ["x.a + y.a", f"x.b + (y.b - x.b) * {share}"]
    top = "std::max(x.a, y.a)"
    return [
        Monoid(real, ["0", "0"], ["1", "t"], mean, "x.b", 64 * EPSILON[real]),
        Monoid(real, ["0"] * 3, ["1", "t", "0"],
               [*mean, f"x.c + y.c + (y.b - x.b) * (y.b - x.b) * x.a * {share}"
                ], "x.c / (x.a + 1)", 64**2 * EPSILON[real]),
        Monoid(real, ["-99", "0"], ["t / 8", "1"],
               [top, f"x.b * std::exp(x.a - {top}) + "
                f"y.b * std::exp(y.a - {top})"], "x.a + std::log(x.b + 1)",
               64 * EPSILON[real]),
        Monoid(DOUBLE, ["0", "0"], ["t", "0"],
               ["x.a + y.a", "x.b + y.b + x.a * y.a"], "x.b"),
        Monoid(INT if real == DOUBLE else real, ["-99", "0"], ["t", "1"],
               [top, "(x.a >= y.a ? x.b : 0) + (y.a >= x.a ? y.b : 0)"],
               "x.b"),
        Monoid(UINT, ["1", "0"], ["2 * t + 1", "2 * t"],
               ["x.a * y.a - x.b * y.b", "x.a * y.b + x.b * y.a"], "x.b")]


def coupled(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A reduction of a struct, one field of which depends on another."""
    m, parts = g.pick(*monoids(g.pick(FLOAT, FLOAT, DOUBLE))), g.fresh("Parts")
    long, other = Extent(("n",) * 100), g.pick(*g.extents)
    if not other.names:
        long = Extent(constant=g.pick(1000, 6000, 20000))
    few = Extent(constant=g.pick(2, 3, 17))
    # The shape of the data, and how many of its axes are kept.
    shape, kept = g.pick(((long,), 0), ((long,), 0), ((few, long), 1),
                         ((other, g.pick(*g.extents)), g.pick(0, 1)))
    order = g.pick(1, -1)
    a = new_input(g, INT, *shape[::order])
    _, parameters, names = entered(g, scope, shape)
    # A step in the data makes a lost weight show.
    t = (f"{read(a, names[::order]).text} + "
         f"(2 * {names[-1]} > {shape[-1]} ? 50 : 0)")

    def made(fields: list[str]) -> str:
        return f"{parts}{{{', '.join(f'{m.type}({x})' for x in fields)}}}"

    own = parameters.split(", ")
    text = (f"const auto x = reduce([]({parts} x, {parts} y) {{ return "
            f"{made(m.merged)}; }}, {made(m.neutral)}, {listed(shape[kept:])}"
            f"{fault('', ' + 1')}, [&]({', '.join(own[kept:])}) {{ const Int "
            f"t = {t}; return {made(m.term)}; }}); return {m.result};")
    lines.append(f"struct {parts} {{ {m.type} "
                 f"{', '.join('abc'[:len(m.term)])}; }};")
    g.give(lines, Scalar(
        f"imap({shape[0]}, [&]({own[0]}) {{ {text} }})" if kept
        else f"[&] {{ {text} }}()", m.type, 0,
        m.error * (4 + count(shape[kept:]) / 16)))
    return scope
