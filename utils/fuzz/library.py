"""Generates calls of the library's reductions, of APL, and of functions that
have rewrite rules."""

from scalars import LARGE, expression
from values import (ANY_RANK, ARITHMETIC, BOOL, DOUBLE, FLOAT, INT, REALS,
                    WRAPPING, Array, Extent, Scalar, Scope, Source, count,
                    derived, fault, listed, rounded, total, with_extent,
                    without)


def reductions(g: Source, a: Array, shape: tuple[Extent, ...],
               on: str) -> list[Scalar]:
    """Of the axes in `shape`, which the argument `on` selects."""
    x, length = a.element, count(shape)
    filled = all(extent.constant > 0 for extent in shape)
    found = [total(f"sum({a.name}{on})", x, length)] * 3
    if filled or (g.non_finite and x.type in REALS):
        found += [x._replace(text=f"{name}({a.name}{on})")
                  for name in ("max", "min")]
    if filled and x.type not in WRAPPING and not g.non_finite:
        found.append(rounded(f"mean({a.name}{on})",
                             FLOAT if x.type == FLOAT else DOUBLE, x.bound,
                             found[0].error, exact=False))
    if not x.error:
        found += [Scalar(f"{name}({a.name}{on})", INT, length)
                  for name in ("argmax", "argmin")]
        found += [Scalar(f"arx::any({a.name} > 7{on})", BOOL, 1),
                  Scalar(f"all({a.name}{on})", BOOL, 1),
                  Scalar(f"product(where({a.name} > 0, 1, -1){on})", INT, 1)]
    return found


def reduced(g: Source, a: Array) -> Scalar:
    found = reductions(g, a, a.shape, "")
    x = a.element
    if len(a.shape) == 1 and ANY_RANK not in a.shape and not x.error and (
            x.type in (INT, *REALS) and x.bound < 100):
        found.append(total(f"dot({a.name}, reverse({a.name}))",
                           x._replace(bound=x.bound**2), count(a.shape)))
    return g.random.choice(found)


def along_axis(g: Source, scope: Scope, a: Array) -> Array | None:
    axis = g.random.randrange(len(a.shape))
    length, type = a.shape[axis].largest(), a.element.type
    on = f", along({g.random.choice([axis, axis, axis - len(a.shape)])})"
    if len(a.shape) > 1 and g.chance(0.7):
        return Array(g.random.choice(reductions(g, a, (a.shape[axis],), on)),
                     without(a.shape, axis))
    if type not in ARITHMETIC:
        return None
    initial = g.random.choice(["", f"{type}(0), "])
    return Array(total(f"scan([]({type} x, {type} y) {{ return x + y; }}, "
                       f"{initial}{a.name}{on})", a.element, length)
                 ._replace(type=type), a.shape)


def function_of_each(g: Source, scope: Scope, a: Array) -> Array | None:
    x, type = a.element, a.element.type
    if type not in ARITHMETIC or x.error:
        return None
    low, high = f"{type}(1)", f"{type}({g.random.randint(2, 7)})"
    texts = [f"clamp({a.name}, {low}, {high})", f"(-{a.name})",
             f"min({a.name}, reverse({a.name}))",
             f"max({a.name}, full({listed(a.shape)}, {low}))"]
    if type in REALS:
        texts += [f"{name}({a.name} / 2)" for name in (
            "floor", "ceil", "trunc", "round", "rint")]
        texts += [f"abs({a.name})", f"fmod({a.name}, {high})",
                  f"where(isnan({a.name}), {high}, {a.name})",
                  f"fmax({a.name}, {low})", f"copysign({a.name}, -{low})"]
    else:
        texts += [f"({a.name} % {high})", f"({a.name} & {high})",
                  f"({a.name} >> {fault('3', '64')})",
                  f"({a.name} / ({a.name} % 3 + {fault('3', '0')}))"]
    return Array(Scalar(g.random.choice(texts), type, x.bound + 7), a.shape)


def apl(g: Source, scope: Scope, a: Array) -> Array | None:
    first, last = g.extent(scope), a.shape[-1]
    x, type = a.element, a.element.type
    by = expression(g, scope, INT, 0).text
    found = [
        derived(f"apl::take({g.random.choice('+-')}{first}, {a.name})", a,
                with_extent(a.shape, 0, first)),
        derived(f"apl::reshape(Vec({first}, 3), {a.name})", a,
                (first, Extent(constant=3))),
        derived(f"apl::rotate_first({by}, {a.name})", a, a.shape),
        derived(f"apl::catenate({a.name}, {type}(1))", a,
                (*a.shape[:-1], last + 1)),
        derived(f"apl::replicate(2, {a.name})", a,
                (*a.shape[:-1], last + last))]
    if len(a.shape) == 3:
        found.append(derived(
            f"apl::transpose(Vec(1, 2, {fault('0', '1')}), {a.name})", a,
            (a.shape[2], *a.shape[:2])))
    if type not in (INT, *REALS):
        return g.random.choice(found)

    sums = total("", x, last.largest())
    found.append(Array(sums._replace(text=f"apl::scan(apl::plus, {a.name})"),
                       a.shape))
    if len(a.shape) > 1:
        found += [Array(sums._replace(text=text), a.shape[:-1]) for text in (
            f"apl::reduce(apl::minus, {a.name})",
            f"apl::inner(apl::plus, apl::times, {a.name}, "
            f"ones<{type}>({last}))")]
    if last.constant > 0:
        width = fault("2", str(last.constant + 2))
        found.append(Array(
            total(f"apl::reduce_window({width}, apl::plus, {a.name})", x, 2),
            (*a.shape[:-1], last + -1)))
    if len(a.shape) < 3 and x.bound < LARGE / 2:
        found.append(Array(
            rounded(f"apl::outer(apl::plus, {a.name}, iota<{type}>({first}))",
                    type, x.bound + first.largest(), x.error),
            (*a.shape, first)))
    return g.random.choice(found)


def rewritten(g: Source, scope: Scope, a: Array) -> Array | None:
    """A rule, and an expression that it matches."""
    name, type = g.helper(), a.element.type
    shape = "m, n" if len(a.shape) == 2 else "n"
    if len(a.shape) > 2:
        return None
    view = f"View<{type}, {shape}> a"
    body, left, right = g.random.choice([
        ("reverse(a)", "{f}({f}({a}))", fault("a", "reverse(a)")),
        ("rotate(1, a)", "{f}({f}({a}))", f"rotate({fault('2', '1')}, a)"),
        ("rotate(1, a)", "reverse({f}({a}))",
         f"rotate({fault('-1', '1')}, reverse(a))")])
    g.helpers[name] = (
        f"Array<{type}, {shape}> {name}({view}) {{ return {body}; }}\n"
        f"[[arx::rewrite]] Rule {name}_rule({view}) "
        f"{{ return rule({left.format(f=name, a='a')}, {right}); }}")
    return derived(left.format(f=name, a=f"ArrayOf<{type}, {len(a.shape)}>"
                                         f"({a.name})"), a, a.shape)
