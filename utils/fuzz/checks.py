"""Generates checks that sometimes fail, and code that only they make safe."""

from collections.abc import Callable
from typing import NamedTuple

from aliasing import FAR
from parameters import flawed, new_input, new_output
from patterns import against_row, entered
from scalars import arithmetic, expression, small, smooth
from values import (FLOAT, INT, REALS, Array, Extent, Scalar, Scope, Source,
                    bind, breach, data, derived, listed, total)


class Risk(NamedTuple):
    """An array, the test of an element, and an Int that needs that test."""
    name: str
    test: Callable[[str], str]
    use: Callable[[str], str]


def risk(g: Source, *shape: Extent, writable: bool = False) -> Risk:
    divides = g.chance(0.5)
    type = g.pick(INT, INT, "std::int32_t") if divides else INT
    a = Array(data(g.fresh("in"), type), shape, writable)
    if divides:
        test, operator = g.pick(">", "!="), g.pick("/", "/", "%")
        return Risk(flawed(g, a, 1, 9, 0), lambda x: f"{x} {test} 0",
                    lambda x: f"(Int{{9}} {operator} {x})")
    below = g.pick(*g.extents) + 1
    table = new_input(g, FLOAT, below).name
    return Risk(flawed(g, a, 0, f"{below} - 1", FAR),
                lambda x: f"0 <= {x} && {x} < {below}",
                lambda x: f"Int({table}({x}))")


def consume(g: Source, scope: Scope, lines: list[str], x: Scalar) -> Scope:
    """Reads the last array in one of the ways that move where it is made."""
    a = scope.arrays[-1]
    type, roll = a.element.type, g.random.random()
    if roll < 0.25 and not a.element.error:
        lines.append(f"{new_output(g, type, *a.shape).name} = {a.name};")
        return scope
    if roll < 0.25 + 0.3 * len(a.shape):
        found = against_row(g, scope, a)
        assert found is not None
        return bind(g, scope, lines, found)
    factor = small(x)._replace(type=type)
    factor = factor._replace(text=f"{type}({factor.text})")
    return bind(g, scope, lines,
                Array(arithmetic(a.element, "*", factor, type), a.shape))


def validated(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Each element is checked while something is computed, and then used."""
    extent = g.pick(*g.extents) + 1
    d, type = risk(g, extent), g.pick(INT, FLOAT, FLOAT)
    shape = (extent, g.pick(*g.extents) + 1)[:g.pick(1, 2)]
    inner, parameters, [i, *_] = entered(
        g, scope.plus(new_input(g, type, *shape)), shape)
    check = f"check({breach(d.test(f'{d.name}({i})'), 'true')});"
    x = small(expression(g, inner, type, g.pick(0, 1), exact=True))
    if type in REALS and not g.non_finite and g.chance(0.6):
        x = smooth(g, x)
    function = f"[&]({parameters}) {{ {check} return {x.text}; }}"
    form = g.random.randrange(8)
    if form == 0:
        lines.append(f"for (Int {i} = 0; {i} < {extent}; ++{i}) {check}")
    elif form == 1:
        g.give(lines, total(f"sum({listed(shape)}, {function})", x,
                            inner.passes))
    else:
        scope = bind(g, scope, lines, Array(
            x._replace(text=f"imap({listed(shape)}, {function})"), shape))
    each = f"[&](Int i) {{ return {d.use(f'{d.name}(i)')}; }}"
    used = Scalar(g.pick(d.use(f"{d.name}(0)"), f"sum({extent}, {each})"), INT,
                  9 * extent.largest())
    used = used._replace(text=g.give(lines, used))
    return consume(g, scope, lines, used) if form > 1 else scope


def unused(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """An array of which little is needed but its checks."""
    extent = g.pick(*g.extents) + 1
    d, name = risk(g, extent), g.fresh("unused")
    element = f"{d.name}(i)"
    lines.append(f"const auto {name} = imap({extent}, [&](Int i) "
                 f"{{ check({breach(d.test(element), 'true')}); "
                 f"return {d.use(element)}; }});")
    g.give(lines, data(g.pick(f"{name}.size()", f"{name}(0)"), INT))
    return scope


def chained(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Each round of a loop checks what a later one uses."""
    extent = g.pick(*g.extents)
    d = risk(g, Extent(constant=2), extent + 1, writable=True)
    first, head, now, then = g.pick(
        ("0", f"Int i = 0; i < {extent}; ++i", "i", "i + 1"),
        ("0", f"Int i = 1; i <= {extent}; ++i", "i - 1", "i"),
        (f"{extent}", f"Int i = {extent}; i > 0; --i", "i", "i - 1"))
    first, now, then = (f"{d.name}(1, {i})" for i in (first, now, then))
    body = [f"{d.name}(0, i) = {d.use(now)};",
            f"check({breach(d.test(then), 'true')});"]
    g.random.shuffle(body)
    lines += [f"check({d.test(first)});", f"for ({head}) {{",
              f"invariant({d.test(now)});", *body, "}"]
    g.orderly = False
    return scope


def ragged(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Rows whose lengths come from data, and are checked once they exist."""
    rows, width = g.pick(*g.extents), g.pick(*g.extents)
    lengths = flawed(g, Array(data(g.fresh("in"), INT), (rows,)), str(width),
                     str(width), g.pick(f"{width} + 1", "100000", "100000"))
    type = g.pick(INT, FLOAT)
    x = small(expression(g, Scope(scope.scalars, passes=10**7).plus(
        Scalar("j", INT, 10**5)), type, 1, exact=True))
    made = (f"stack(Vec({rows}), Vec({width}), [&](Vec<1> i) {{ auto row = "
            f"imap(std::max<Int>({lengths}(i), 0), [&](Int j) "
            f"{{ return {x.text}; }}); "
            f"check({breach(f'row.size() == {width}', 'true')}); "
            f"return {g.pick('row', 'row', 'reverse(row)')}; }})")
    if g.chance(0.3):
        lines.append(f"{new_output(g, type, rows, width).name} = {made};")
        return scope
    return bind(g, scope, lines, derived(made, Array(x, ()), (rows, width)))
