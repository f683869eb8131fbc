"""Generates the shapes of computation that the optimiser looks for: sums of
products, windows, statistics of rows, and accumulation in loops."""

from dataclasses import replace

from scalars import arithmetic, expression, small
from values import (ARITHMETIC, Array, Extent, Scalar, Scope, Source, fault,
                    listed, total)


def read(a: Array, indices: list[str]) -> Scalar:
    return a.element._replace(text=f"{a.name}({', '.join(indices)})")


def entered(g: Source, scope: Scope,
            shape: tuple[Extent, ...]) -> tuple[Scope, str, list[str]]:
    inner, parameters = g.indices(scope, shape)
    return inner, parameters, [x.name for x in inner.indices[-len(shape):]]


def contraction(g: Source, scope: Scope, a: Array) -> Array | None:
    """A product of matrices or its like: as a sum, or as loops that add."""
    type = a.element.type
    axis = g.random.randrange(len(a.shape))
    partners = [(b, k) for b in scope.arrays for k, x in enumerate(b.shape)
                if x == a.shape[axis] and b.element.type == type
                and b.below is None and 2 < len(a.shape + b.shape) < 6]
    if not partners or type not in ARITHMETIC:
        return None
    b, other = g.random.choice(partners)
    shape = (a.shape[:axis] + a.shape[axis + 1:]
             + b.shape[:other] + b.shape[other + 1:])
    inner, parameters, free = entered(g, scope, shape)
    _, parameter, [p] = entered(g, inner, (a.shape[axis],))
    left, right = free[:len(a.shape) - 1], free[len(a.shape) - 1:]
    left.insert(axis, p)
    right.insert(other, fault(p, free[0], shape[0] != a.shape[axis]))
    term = arithmetic(read(a, left), "*", read(b, right), type)
    length = a.shape[axis]

    if g.chance(0.3):
        loops = list(zip([*free, p], [*shape, length]))
        g.random.shuffle(loops)
        name = g.fresh("into")
        text = (f"[&] {{ ArrayOf<{type}, {len(shape)}> {name}"
                f"({listed(shape)}); "
                + "".join(f"for (Int {i} = 0; {i} {fault('<', '<=')} {x}; "
                          f"++{i}) " for i, x in loops)
                + f"{name}({', '.join(free)}) += {term.text}; "
                f"return {name}; }}()")
        return Array(total(text, term, length.largest())._replace(type=type),
                     shape)
    x = total(f"{type}(sum({length}, [&]({parameter}) "
              f"{{ return {term.text}; }}))", term, length.largest())
    x = x._replace(type=type)
    if g.chance(0.4):
        x = arithmetic(x, "+", expression(g, inner, type, 1), type)
    return Array(x._replace(text=f"imap({listed(shape)}, [&]({parameters}) "
                                 f"{{ return {x.text}; }})"), shape)


def window(g: Source, scope: Scope, a: Array) -> Array | None:
    """A convolution or a blur, with its border left out or clamped."""
    type = a.element.type
    if type not in ARITHMETIC:
        return None
    clamped = not any(x.constant for x in a.shape) or g.chance(0.2)
    slack = [g.random.randint(0, 2 if clamped else min(x.constant, 4))
             for x in a.shape]
    shape = a.shape if clamped else tuple(
        x + -k for x, k in zip(a.shape, slack))
    inner, parameters, outer = entered(g, scope, shape)

    def at(offsets: list[str]) -> Scalar:
        return read(a, [
            f"std::min<Int>(std::max<Int>({i} + {p} - 1, 0), "
            f"{x}{fault(' - 1', '', not p.isdigit() or p == '2')})" if clamped
            else f"{i} + {p}{fault('', f' + {x.constant + 1}')}"
            for i, p, x in zip(outer, offsets, a.shape)])

    if g.chance(0.5):
        x = at(["0"] * len(slack))
        for _ in range(g.random.randint(1, 4)):
            tap = at([str(g.random.randint(0, k)) for k in slack])
            x = arithmetic(x, g.random.choice("+-"), tap, type)
    else:
        taps = tuple(Extent(constant=k + 1) for k in slack)
        within, offsets, names = entered(g, inner, taps)
        weight = small(expression(g, replace(within, arrays=()), type, 0))
        term = arithmetic(at(names), "*", weight, type)
        x = total(f"{type}(sum({listed(taps)}, [&]({offsets}) "
                  f"{{ return {term.text}; }}))", term,
                  within.passes // inner.passes)._replace(type=type)
    return Array(x._replace(text=f"imap({listed(shape)}, [&]({parameters}) "
                                 f"{{ return {x.text}; }})"), shape)


def against_row(g: Source, scope: Scope, a: Array) -> Array | None:
    """Each element combined with a total of its row, or of the whole array."""
    type = a.element.type
    if type not in ARITHMETIC:
        return None
    _, parameters, names = entered(g, scope, a.shape)
    row = a.name if len(names) == 1 else read(a, names[:-1]).text
    # The reference computes the total again for each element.
    g.most_passes = max(g.most_passes, a.shape[-1].largest() ** 3)
    statistic = g.random.choice([
        total(f"{type}(sum({row}))", a.element, a.shape[-1].largest()),
        a.element._replace(text=f"max({row})")])
    x = arithmetic(read(a, names), "-", statistic, type)
    return Array(x._replace(text=f"imap({listed(a.shape)}, [&]({parameters}) "
                                 f"{{ return {x.text}; }})"), a.shape)
