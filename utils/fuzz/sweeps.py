"""Generates series of loops that are joined, split or run in strips."""

from dataclasses import replace

from library import reduced
from parameters import new_input, new_output
from patterns import entered, read, window
from scalars import arithmetic, condition, expression, small, smooth
from statements import stored
from values import (ARITHMETIC, DATA, INT, REALS, Array, Extent, Scalar, Scope,
                    Source, bind, count, data, derived, fault, listed, spelled,
                    total)


def grid(g: Source) -> tuple[Extent, ...]:
    return tuple(g.random.sample(g.extents, g.pick(1, 2, 2)))


def neighbours(g: Source, a: Array, names: list[str]) -> str:
    """A small value, from the elements around an index."""
    x = read(a, names)
    for _ in range(g.pick(1, 2, 3)):
        near = [g.pick(i, f"std::max<Int>({i} - {g.pick(1, 2)}, 0)",
                       f"std::min<Int>({i} + 1, {e}{fault(' - 1', '')})")
                for i, e in zip(names, a.shape)]
        x = arithmetic(x, g.pick(*"+-"), read(a, near), x.type)
    return small(x).text


def stencil(g: Source, scope: Scope, a: Array) -> str:
    _, parameters, names = entered(g, scope, a.shape)
    return (f"imap({listed(a.shape)}, [&]({parameters}) "
            f"{{ return {neighbours(g, a, names)}; }})")


def nest(g: Source, scope: Scope, target: Array, a: Array) -> str:
    """Loops that set all of `target` from `a`, or a box within it."""
    _, _, names = entered(g, scope, a.shape)
    box = g.pick(0, 1)
    return "".join(
        f"for (Int {i} = {g.pick(0, box, box)}; "
        f"{i} {fault('<', '<=')} {e}{' - 1' * box}; ++{i}) "
        for i, e in zip(names, a.shape)
    ) + f"{read(target, names).text} = {neighbours(g, a, names)};"


def filled(g: Source, scope: Scope, lines: list[str]) -> Scope:
    a = new_input(g, g.pick(*ARITHMETIC), *grid(g))
    type = a.element.type
    if g.chance(0.4):
        lines.append(nest(g, scope, new_output(g, type, *a.shape), a))
        return scope
    new = Array(data(g.fresh("new"), type), a.shape)
    lines += [f"ArrayOf<{type}, {len(a.shape)}> {new.name}"
              f"({g.pick(listed(a.shape), a.name)});", nest(g, scope, new, a)]
    return bind(g, scope, lines, new)


def totals(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Several reductions of one array, and one of its rows' sums."""
    a = g.pick(*scope.arrays)
    for _ in range(g.pick(2, 3)):
        g.give(lines, reduced(g, a))
    if len(a.shape) > 1:
        rows = (f"{a.shape[0]}, [&](Int i) {{ return sum({a.name}(i)); }}"
                if g.chance(0.7) else f"sum({a.name}, along(0))")
        g.give(lines, total(f"sum({rows})", a.element, count(a.shape)))
    return scope


def chosen(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """One of two arrays."""
    a = new_input(g, g.pick(*ARITHMETIC), *grid(g))
    kind = f"ArrayOf<{a.element.type}, {len(a.shape)}>"
    first, second = (g.pick(a.name, f"reverse({a.name})", stencil(g, scope, a))
                     for _ in range(2))
    either = (f"({condition(g, scope, 1).text} ? {kind}({first}) : "
              f"{kind}({second}))")
    return bind(g, scope, lines, derived(
        g.pick("{}", "reverse({})").format(either), a, a.shape))


def in_time(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A grid is stepped, in one array or in two that take turns."""
    type, shape = g.pick(*ARITHMETIC), grid(g)
    now, then = (Array(data(g.fresh("grid"), type), shape) for _ in range(2))
    kind = f"Array<{type}, {spelled(shape)}>"
    lines.append(f"{kind} {now.name} = {new_input(g, type, *shape).name}, "
                 f"{then.name}({listed(shape)});")
    forth, back = stencil(g, scope, now), stencil(g, scope, then)
    into = f"RefOf<{type}, {len(shape)}>"
    # Each scan needs a buffer of its own.
    chain = now.name
    for extreme in ("max", "min", "max", "min")[:g.pick(3, 4, 4)]:
        chain = (f"scan([]({type} x, {type} y) {{ return std::{extreme}(x, y);"
                 f" }}, reverse({chain}))")
    body = g.pick(
        f"{now.name} = {chain};", f"{now.name} = {forth};",
        f"{then.name} = {forth}; {now.name} = {back};",
        f"{nest(g, scope, then, now)} {nest(g, scope, now, then)}",
        g.pick(f"{into}{{{then.name}}} = {forth};", nest(g, scope, then, now))
        + f" std::swap({now.name}, {then.name});")
    steps = g.pick("5", "std::min<Int>(n_, 7)")
    lines.append(f"for (Int step = 0; step < {steps}; ++step) {{ {body} }}")
    if g.chance(0.5):
        lines.append(f"{new_output(g, type, *shape).name} = {now.name};")
        return scope
    return bind(g, scope, lines, now)


def staged(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A costly producer that is read through a window, or from both ends."""
    a = new_input(g, g.pick(*REALS), *(x + g.pick(1, 2, 4) for x in grid(g)))
    x = smooth(g, a.element._replace(text="x"))
    own = bind(g, Scope(scope.scalars), lines, Array(x._replace(
        text=f"map([]({x.type} x) {{ return {x.text}; }}, {a.name})"),
        a.shape))
    b = own.arrays[-1]
    found = window(g, own, b) if g.chance(0.85) else None
    g.give(lines, found.element if found else arithmetic(
        b.element, "+", b.element._replace(text=f"reverse({b.name})"), x.type))
    return scope


def updated(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Elementwise assignments, each of which may read the one before."""
    type, shape = g.pick(*ARITHMETIC), grid(g)
    last = new_input(g, type, *shape)
    for _ in range(g.pick(1, 2, 3)):
        out = new_output(g, type, *shape, strided=0.05)
        lines.append(f"{out.name} {g.pick('=', '+=', '-=')} {last.name} * "
                     f"{stored(g, Scope(scope.scalars, passes=10**7), type)};")
        last = out
    return scope


def stored_and_summed(g: Source, scope: Scope, lines: list[str]) -> Scope:
    a = new_input(g, g.pick(*REALS), g.pick(*g.extents))
    x = smooth(g, read(a, ["j"]))
    terms, running = g.fresh("terms"), g.fresh("running")
    lines.append(
        f"ArrayOf<{x.type}, 1> {terms}({a.shape[0]}); {x.type} {running} = 0; "
        f"for (Int j = 0; j {fault('<', '<=')} {a.shape[0]}; ++j) "
        f"{{ {terms}(j) = {x.text}; {running} += {terms}(j); }}")
    g.give(lines, x._replace(text=terms))
    g.give(lines, total(running, x, a.shape[0].largest()))
    return scope


def per_element(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Each element needs a small array, or a loop of its own length."""
    type, shape = g.pick(*ARITHMETIC), grid(g)
    a = new_input(g, type, *shape)
    inner, parameters, names = entered(g, Scope(scope.scalars, (a,)), shape)
    inner, size = replace(inner, passes=10**7), g.pick(2, 3, 4, 6, 12)
    x = small(expression(g, inner.plus(Scalar("q", INT, size)), type, 1, True))
    declared = g.pick(f"{type} own[{size}]", f"Array<{type}, {size}> own",
                      f"std::array<{type}, {size}> own")
    each = f"for (Int q = 0; q {fault('<', '<=')} {size}; ++q)"
    body = g.pick(
        f"{declared}{{}}; {each} own[q] = {x.text}; {type} x = 0; "
        f"{each} own[q] = std::min(own[q], own[(q + 1) % {size}]); "
        f"{each} x = std::max(x, own[{size - 1} - q]); return x;",
        f"Int rest = Int({read(a, names).text}) % 10, x = 0; "
        f"while (rest {fault('>', '>=')} 0 && x < {DATA}) "
        f"{{ rest /= 2; ++x; }} return {type}(x);")
    return bind(g, scope, lines, derived(
        f"imap({listed(shape)}, [&]({parameters}) {{ {body} }})", a, shape))


def records(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Rows of a few fields are mixed, or added up."""
    type, rows = g.pick(*ARITHMETIC), g.pick(*g.extents)
    fields = g.pick(2, 3, 4)
    a = new_input(g, type, rows, Extent(constant=fields))
    out = new_output(g, type, *a.shape, strided=0.05).name
    stores = " ".join(
        f"{out}(i, {k}) = {a.name}(i, {g.random.randrange(fields)}) "
        f"{g.pick(*'+*')} {a.name}(i, {fault(str(k), str(fields))});"
        for k in range(fields) if g.chance(0.9))
    lines.append(f"for (Int i = 0; i < {rows}; ++i) {{ {stores} }}")
    return scope


def multiplied(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A product of matrices, in any layout."""
    type = g.pick(*ARITHMETIC, *REALS)
    shape = tuple(g.pick(*g.extents) for _ in range(3))
    _, parameters, [i, j, p] = entered(g, scope, shape)
    extents, factors = dict(zip((i, j, p), shape)), []
    for axes in ([i, p][::g.pick(1, -1)], [p, j][::g.pick(1, -1)]):
        a = new_input(g, type, *(extents[x] for x in axes))
        factors.append(read(a, axes))
    term = arithmetic(factors[0], "*", factors[1], type)
    outer, _, last = parameters.rpartition(", ")
    x = total(f"imap({listed(shape[:2])}, [&]({outer}) {{ return {type}(sum("
              f"{shape[2]}{fault('', ' + 1')}, [&]({last}) "
              f"{{ return {term.text}; }})); }})", term, shape[2].largest())
    return bind(g, scope, lines, Array(x._replace(type=type), shape[:2]))
