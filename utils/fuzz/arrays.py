"""Generates expressions that make arrays."""

from collections.abc import Callable
from dataclasses import replace

from library import along_axis, apl, function_of_each, rewritten
from patterns import against_row, contraction, window
from scalars import (LARGE, any_type, arithmetic, expression, in_bounds,
                     small)
from values import (ANY_RANK, ARITHMETIC, BOOL, DATA, INT, MAX_SIZE, REALS,
                    WRAPPING, Array, Extent, Scalar, Scope, Source, count,
                    derived, fault, listed, rounded, with_extent)


def any_shape(g: Source, scope: Scope) -> tuple[Extent, ...]:
    if scope.arrays and g.chance(0.5):
        return g.random.choice(scope.arrays).shape
    shape: tuple[Extent, ...] = ()
    for _ in range(g.random.choice([1, 1, 2, 2, 2, 3])):
        shape += (g.extent(replace(scope, passes=count(shape) * 10)),)
    return shape


def imap(g: Source, scope: Scope, shape: tuple[Extent, ...], type: str,
         stored: bool = False) -> Array:
    """If `stored`, the elements are exact and small."""
    if len(shape) > 1 and g.chance(0.25):
        inner, parameters = g.indices(scope, shape[:1])
        row = imap(g, inner, shape[1:], type, stored)
        # Without the plugin, an empty imap does not know its rows' shape.
        if shape[0].constant == 0:
            return derived(
                f"stack(Vec({shape[0]}), "
                f"Vec({listed(shape[1:])}), [&](Vec<1> v) "
                f"{{ const {parameters} = v[0]; return {row.name}; }})", row,
                shape)
        return derived(f"imap({shape[0]}, [&]({parameters}) "
                       f"{{ return {row.name}; }})", row, shape)

    inner, parameters = g.indices(scope, shape)
    local = ""
    if g.chance(0.3):
        shared = expression(g, inner, type, 2, stored)
        name = g.fresh("x")
        local = f"const {type} {name} = {shared.text}; "
        inner = replace(
            inner, scalars=inner.scalars + (shared._replace(text=name),) * 4)
    x = expression(g, inner, type, g.random.randint(1, 3), stored)
    if stored:
        x = small(x)
    extents = ", ".join(fault(str(e), f"{e} + 1", i in g.subscripts)
                        for i, e in inner.indices[-len(shape):])
    return Array(x._replace(text=f"imap({extents}, [&]({parameters}) "
                                 f"{{ {local}return {x.text}; }})"), shape)


def alike(g: Source, scope: Scope, shape: tuple[Extent, ...],
          type: str) -> Array:
    """An array of this shape and type: an existing one if possible."""
    found = [a for a in scope.arrays
             if (a.shape, a.element.type, a.below) == (shape, type, None)]
    if len(shape) == 2:
        found += [derived(fault(f"transpose({a.name})", a.name,
                                shape != a.shape), a, shape)
                  for a in scope.arrays
                  if (a.shape[::-1], a.element.type) == (shape, type)]
    return g.random.choice(found) if found else imap(g, scope, shape, type)


def elementwise(g: Source, scope: Scope, a: Array) -> Array | None:
    x, type = a.element, a.element.type
    if type not in ARITHMETIC:
        wide = Scalar(f"cast<Int>({a.name})", INT, x.bound)
        return Array(wide, a.shape)
    y = (alike(g, scope, a.shape, type).element if g.chance(0.7)
         else expression(g, scope, type, 1))
    if not x.error and not y.error and g.chance(0.3):
        test = f"({x.text} < {y.text})"
        if g.chance(0.3):
            return Array(Scalar(test, BOOL, 1), a.shape)
        return Array(Scalar(f"where({test}, {y.text}, {x.text})", type,
                            max(x.bound, y.bound)), a.shape)
    found = arithmetic(x, g.random.choice("+-*"), y, type)
    if type in REALS and not g.non_finite and g.chance(0.2):
        found = rounded(f"tanh({found.text})", type, 4, found.error, False)
    return Array(found, a.shape)


def mapped(g: Source, scope: Scope, a: Array) -> Array | None:
    name = g.fresh("x")
    inner = replace(scope, passes=count(a.shape), scalars=scope.scalars
                    + (a.element._replace(text=name),) * 6)
    g.most_passes = max(g.most_passes, inner.passes)
    x = expression(g, inner, any_type(g), 2)
    function = f"[&]({a.element.type} {name}) {{ return {x.text}; }}"
    return Array(x._replace(text=f"map({function}, {a.name})"), a.shape)


def moved(g: Source, scope: Scope, a: Array) -> Array | None:
    by = expression(g, scope, INT, 0).text
    if a.shape == (ANY_RANK,):
        return derived(g.random.choice([
            f"reverse({a.name})", f"rotate({by}, {a.name})",
            f"transpose(reverse(transpose({a.name})))"]), a, a.shape)
    on = f"along({g.random.randrange(len(a.shape))})"
    extents, source = listed(a.shape[::-1]), g.random.choice(
        [a.name, f"ravel({a.name})"])
    return g.random.choice([
        derived(f"transpose({a.name})", a, a.shape[::-1]),
        derived(f"reverse({a.name}, {on})", a, a.shape),
        derived(f"rotate({by}, {a.name}, {on})", a, a.shape),
        derived(f"reshape(Vec({extents}{fault('', ' + 1')}), {source})", a,
                a.shape[::-1])])


def cut(g: Source, scope: Scope, a: Array) -> Array | None:
    axis = g.random.randrange(len(a.shape))
    extent, on = a.shape[axis], f"along({axis})"
    end = g.random.choice(["", "_last"])
    if extent.constant > 0 and g.chance(0.5):
        dropped = g.random.randint(1, extent.constant)
        amount = fault(str(dropped), str(extent.constant + 1))
        return derived(f"drop{end}({amount}, {a.name}, {on})", a,
                       with_extent(a.shape, axis, extent + -dropped))
    kept = Extent(extent.names[:1], extent.constant // 2)
    amount = fault(str(kept), str(extent + 1))
    return derived(f"take{end}({amount}, {a.name}, {on})", a,
                   with_extent(a.shape, axis, kept))


def joined(g: Source, scope: Scope, a: Array) -> Array | None:
    axis = g.random.randrange(len(a.shape))
    extent = a.shape[axis] if g.chance(0.5) else g.extent(scope)
    b = alike(g, scope, with_extent(a.shape, axis, extent), a.element.type)
    on = fault(str(axis), str((axis + 1) % len(a.shape)))
    return Array(Scalar(f"concat({a.name}, {b.name}, along({on}))",
                        a.element.type, max(a.element.bound, b.element.bound),
                        max(a.element.error, b.element.error)),
                 with_extent(a.shape, axis, a.shape[axis] + extent))


def row(g: Source, scope: Scope, a: Array) -> Array | None:
    index = in_bounds(g, scope, a.shape[0])
    if len(a.shape) < 2 or index is None:
        return None
    copy = f"ArrayOf<{a.element.type}, {len(a.shape) - 1}>"
    return derived(f"{copy}({a.name}({index}))", a, a.shape[1:])


def stepped(g: Source, scope: Scope, a: Array) -> Array | None:
    """A fold whose state is an array."""
    type = a.element.type
    if a.element.bound > DATA or a.element.error or type not in ARITHMETIC:
        return None
    steps = Extent(constant=g.random.randint(0, 3))
    inner, parameter = g.indices(scope, (steps,))
    state = derived(g.fresh("state"), a, a.shape)
    step = imap(g, replace(inner, arrays=inner.arrays + (state,)), a.shape,
                type, stored=True)
    return derived(f"fold({steps}, {a.name}, [&](const auto &{state.name}, "
                   f"{parameter}) {{ return {step.name}; }})", a, a.shape)


def array(g: Source, scope: Scope) -> Array:
    """An expression that owns its elements."""
    forms: list[Callable[[Source, Scope, Array], Array | None]] = [
        elementwise, elementwise, mapped, moved, stepped, function_of_each]
    sources = [a for a in scope.arrays if a.below is None]
    if sources and g.chance(0.8):
        a = g.random.choice(sources + sources[-1:] * 2)
        if a.shape != (ANY_RANK,):
            forms += [moved, cut, joined, along_axis, along_axis, row, apl,
                      apl, contraction, contraction, contraction, window,
                      window, against_row, rewritten]
        found = g.random.choice(forms)(g, scope, a)
        if found is not None and count(found.shape) < 40 * MAX_SIZE**2 and (
                found.element.bound < LARGE or found.element.type in WRAPPING):
            return found
    return imap(g, scope, any_shape(g, scope), any_type(g))
