"""Generates imaps whose functions make arrays of their own, and work on them.
"""

from arrays import imap
from library import reduced
from parameters import new_input, new_output, number
from patterns import entered
from scalars import condition, small
from statements import statement
from values import (ARITHMETIC, DATA, INT, Array, Extent, Scope, Source, bind,
                    data, fault, listed, total)


def start(g: Source, scope: Scope, t: Array, outer: Extent, i: str) -> str:
    """Declares `t`: as a literal, a row of an input, or an expression."""
    type, length = t.element.type, t.shape[0]
    if len(t.shape) == 1 and not length.names and g.chance(0.8):
        items = [str(g.random.randint(0, DATA))
                 for _ in range(length.constant)]
        return (f"Array<{type}, {length.constant}> {t.name}"
                f"{{{', '.join(items)}}};")

    def row() -> str:
        return f"ViewOf<{type}, {len(t.shape)}>(" + new_input(
            g, type, outer, *t.shape).name + f"({i}))"

    roll = g.random.random()
    value = (row() if roll < 0.5 else
             f"{condition(g, scope, 1).text} ? {row()} : {row()}" if roll < 0.7
             else imap(g, scope, t.shape, type, stored=True).name)
    return f"ArrayOf<{type}, {len(t.shape)}> {t.name} = {value};"


def work(g: Source, scope: Scope, t: Array, variable: str, i: str) -> str:
    """A statement that reads or changes `t`, whose elements stay small."""
    type, roll = t.element.type, g.random.random()
    place = ", ".join(g.pick("0", f"{i} % {x}{fault('', ' + 1')}")
                      for x in t.shape)
    if roll < 0.25:
        return f"{variable} = {t.name}({place});"
    if roll < 0.5:
        whole = g.pick(t.name, f"ravel({t.name})", f"ravel({t.name})")
        x = small(total(f"sum({whole})", t.element, 1000))
        return f"{t.name}({place}) = {type}({x.text});"
    if roll < 0.85:
        steps = number(g, g.fresh("steps"), INT, 0, 3)
        moved = g.pick(f"reverse({t.name})", f"rotate(1, {t.name})")
        return (f"{variable} = {t.name}({place}); "
                f"for (Int step = 0; step < {steps}; ++step) {t.name} = "
                f"min(max({moved} + {variable}, {type}(0)), {type}({DATA}));")
    return statement(g, scope, 1)


def cells(g: Source, scope: Scope, lines: list[str]) -> Scope:
    type, outer = g.pick(*ARITHMETIC), g.pick(*g.extents)
    shape = tuple(Extent(constant=g.pick(2, 3, 3, 5, 17))
                  for _ in range(g.pick(1, 2)))
    if g.chance(0.5):
        shape = (*shape[:-1], g.pick(*g.extents) + 1)
    t = Array(data(g.fresh("cell"), type), shape, writable=True)
    inner, _, [i] = entered(g, scope.read_only(), (outer,))
    g.indices(inner, shape)
    variable = data(g.fresh("x"), type)
    body = [start(g, inner, t, outer, i),
            f"{type} {variable.text} = {g.random.randint(0, DATA)};"]
    inner = inner.plus(t).changing(variable)
    body += [work(g, inner, t, variable.text, i) for _ in range(g.pick(1, 2))]
    text = "\n".join(body)
    if g.chance(0.35):
        x = g.pick(reduced(g, t), t.element._replace(
            text=f"{t.name}({', '.join('0' * len(shape))})"))
        return bind(g, scope, lines, Array(x._replace(
            text=f"imap({outer}, [&](Int {i}) {{ {text} "
                 f"return {x.type}({x.text}); }})"), (outer,)))
    # Without the plugin, an empty imap does not know its cells' shape.
    made = (f"imap({outer}, [&](Int {i}) {{ {text} return {t.name}; }})"
            if outer.constant else
            f"stack(Vec({outer}), Vec({listed(shape)}), [&](Vec<1> cell) "
            f"{{ const Int {i} = cell[0]; {text} return {t.name}; }})")
    if g.chance(0.6):
        out = new_output(g, type, outer, *shape, strided=0.7)
        lines.append(f"{out.name} = {made};")
        return scope
    return bind(g, scope, lines, Array(data(made, type), (outer, *shape)))
