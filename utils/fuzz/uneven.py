"""Generates nests of written loops that are not perfect rectangles."""

from parameters import new_input, new_output
from patterns import read
from scalars import arithmetic, small
from values import ARITHMETIC, DATA, Array, Scope, Source, data, fault, total


def loop(i: str, low: object, high: object) -> str:
    return f"for (Int {i} = {low}; {i} {fault('<', '<=')} {high}; ++{i}) "


def triangle(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """The inner loop's bounds depend on the outer one, by rows or columns."""
    type, n = g.pick(*ARITHMETIC), g.pick(*g.extents)
    a = new_input(g, type, n, n)
    low, high = g.pick(("0", "i"), ("0", "i + 1"), ("i", n), ("i + 1", n),
                       ("std::max<Int>(i - 3, 0)", "i + 1"), ("i / 2", "i"))
    place = ["i", "j"][::g.pick(1, -1)]
    x = read(a, ["i", "j"][::g.pick(1, -1)])
    roll = g.random.random()
    if roll < 0.4:
        out = new_output(g, type, n, n)
        other = read(g.pick(a, out), place[::-1])
        body = (f"{read(out, place).text} = "
                f"{small(arithmetic(x, g.pick(*'+-'), other, type)).text};")
    elif roll < 0.7:
        out = new_output(g, type, n)
        body = f"{read(out, place[:1]).text} += {x.text};"
    else:
        running = g.fresh("running")
        lines.append(f"{type} {running} = 0;")
        body = f"{running} += {x.text};"
    lines.append(loop("i", 0, n) + loop("j", low, high) + body)
    if roll >= 0.7:
        g.give(lines, total(running, x, n.largest() ** 2))
    return scope


def row_buffer(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """An inner loop writes a local array, which the outer one then reads. The
    array is new in each row, or keeps what the last row left."""
    type, size = g.pick(*ARITHMETIC), g.pick(2, 3, 4, 9, 17)
    rows, columns = g.pick(*g.extents), g.pick(*g.extents)
    axes = g.pick(1, -1)
    a = new_input(g, type, *(rows, columns)[::axes])
    out = new_output(g, type, rows)
    own = Array(data(g.fresh("own"), type), ())
    declared = g.pick(f"{type} {own.name}[{size}]{{}};",
                      f"Array<{type}, {size}> {own.name}{{}};",
                      f"std::array<{type}, {size}> {own.name}{{}};")
    slot = g.pick(f"j % {size}", f"(i + j) % {size}",
                  f"std::min<Int>(j, {size}{fault(' - 1', '')})",
                  str(g.random.randrange(size)))
    kept = own.element._replace(text=f"{own.name}[{slot}]")
    x = small(arithmetic(kept, g.pick(*"+-"), read(a, ["i", "j"][::axes]),
                         type))
    inside = g.chance(0.7)
    lines.append(
        f"{declared * (not inside)} {loop('i', 0, rows)}"
        f"{{ {declared * inside} {loop('j', 0, columns)}"
        f"{kept.text} = {x.text}; {out.name}(i) = {own.name}[i % {size}] + "
        f"{type}({DATA}) * {own.name}[{g.random.randrange(size)}]; }}")
    return scope
