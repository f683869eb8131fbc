"""Generates scalar expressions, and indices that are in bounds."""

import re
from collections.abc import Callable
from dataclasses import replace

from helpers import helper_call
from values import (ANY_RANK, BOOL, DATA, DOUBLE, FLOAT, INT, NARROW, REALS,
                    UINT, ULONG, WRAPPING, Array, Extent, Scalar, Scope,
                    Source, fault, rounded, total)

# Larger values are brought back down before they are used again.
LARGE = 2**24
# A guarded index is written three times, so a long one is not used.
MAX_GUARDED = 150


def small(x: Scalar) -> Scalar:
    """An exact value of the same type that is at most DATA in size."""
    if x.type == BOOL or x.type in WRAPPING or x.bound <= DATA:
        return x
    if x.type in REALS:
        return Scalar(f"std::clamp<{x.type}>({x.text}, -{DATA}, {DATA})",
                      x.type, DATA, x.error)
    return Scalar(f"{x.type}({x.text} % {DATA + 1})", x.type, DATA)


def convert(x: Scalar, type: str) -> Scalar:
    """`x` has no error, unless `type` is a float."""
    if x.type == type:
        return x
    if type == BOOL:
        return Scalar(f"({x.text} > 0)", BOOL, 1)
    if x.type in WRAPPING and type not in WRAPPING:
        x = Scalar(f"({x.text} % 1000U)", x.type, 1000)
    elif x.type in REALS and type not in (*REALS, INT):
        x = convert(x, INT)
    text = f"{type}({x.text})"
    if type in WRAPPING:
        return Scalar(text, type, 2**64)
    if type in NARROW:
        return Scalar(text, type, 2**16 if "uint" in type else x.bound)
    return rounded(text, type, x.bound, x.error)


def in_bounds(g: Source, scope: Scope, extent: Extent) -> str | None:
    """An index below `extent` that needs no test, if there is one."""
    found: list[str] = []
    for i, below in scope.indices:
        if below == extent:
            found += [fault(i, f"{i} + 1")] * 2 + [fault(i, f"{i} - 1")]
            found.append(f"{extent}{fault(' - 1', '')} - {i}")
            found.append(f"{i} / 2")
        if ANY_RANK in (below, extent):
            continue
        if below == extent:
            step = g.random.randint(1, 3)
            found += [
                f"({i} * {step} + {g.random.randint(1, 5)}) % "
                + fault(str(extent), str(extent + 1)),
                f"std::min<Int>({i} + {step}, {extent}{fault(' - 1', '')})",
                f"std::max<Int>({i} - {step}, {fault('0', '-1')})"]
        elif extent.covers(below):
            shift = g.random.randint(0, extent.constant - below.constant)
            room = extent.constant - below.constant
            found += [f"{i} + {fault(str(shift), str(room + 1))}"] * 2
        for j, other in scope.indices:
            if other == ANY_RANK or i == j:
                continue
            if (extent + 1).covers(below + other):
                found += [f"{i} + {j}{fault('', ' + 2')}"] * 3
            if other == Extent(constant=2) and extent.covers(below + below):
                found += [f"{fault('2', '3')} * {i} + {j}"] * 4
    for table in scope.arrays:
        if table.below is not None and extent.covers(table.below):
            own = [i for i, below in scope.indices if below == table.shape[0]]
            found += [f"{table.name}({i}){fault('', ' + 1')}" for i in own] * 3
    if extent.constant > 0 and (not found or g.chance(0.2)):
        found.append(fault(str(g.random.randrange(extent.constant)),
                           str(extent.constant)))
    if not found:
        return None
    chosen = g.random.choice(found)
    g.subscripts.update(re.findall(r"(?<![\w(])i\d+\b(?! / 2)", chosen))
    return chosen


def access(g: Source, scope: Scope, array: Array,
           depth: int) -> tuple[str, list[str]] | None:
    """An element, and the conditions under which it is in bounds."""
    indices, guards = [], []
    for extent in array.shape:
        index = in_bounds(g, scope, extent)
        if extent == ANY_RANK and index is None:
            return None
        if index is None or (extent != ANY_RANK and g.chance(0.1)):
            index = expression(g, scope, INT, min(depth - 1, 1)).text
            if len(index) > MAX_GUARDED:
                index = expression(g, scope, INT, -1).text
            plain = any(index == i for i, _ in scope.indices)
            guards += [fault(f"0 <= {index}", "true", index[0] == "c"),
                       f"{index} {fault('<', '<=', not plain)} {extent}"]
        indices.append(index)
    listed = ", ".join(indices)
    listed = fault(listed, ", ".join(reversed(indices)),
                   array.shape != array.shape[::-1])
    return f"{array.name}({listed})", guards


def element(g: Source, scope: Scope, depth: int, exact: bool) -> Scalar | None:
    arrays = [a for a in scope.arrays if not (exact and a.element.error)]
    if not arrays:
        return None
    # Prefer what was defined last, so that producers have consumers.
    array = g.random.choice(arrays + arrays[-2:] * 2)
    found = access(g, scope, array, depth)
    if found is None:
        return None
    text, guards = found
    type = array.element.type
    if array.below is not None:
        text = f"Int({text})"
    if guards:
        text = f"({' && '.join(guards)} ? {text} : {type}(1))"
    return array.element._replace(text=text)


def leaf(g: Source, scope: Scope, depth: int, exact: bool) -> Scalar:
    if depth >= 0 and g.chance(0.75):
        if (found := element(g, scope, depth, exact)) is not None:
            return found
    known = [x for x in scope.scalars if not (exact and x.error)]
    known += [Scalar(i, INT, below.largest())
              for i, below in scope.indices if below != ANY_RANK] * 2
    known += [Scalar(str(x), INT, x.largest()) for x in g.extents[:1]]
    if known and g.chance(0.8):
        return g.random.choice(known)
    return Scalar(f"Int{{{g.random.randint(-3, 7)}}}", INT, 7)


def arithmetic(x: Scalar, operator: str, y: Scalar, type: str) -> Scalar:
    text = f"({x.text} {operator} {y.text})"
    if type in WRAPPING:
        return Scalar(text, type, 2**64)
    if operator != "*":
        return rounded(text, type, x.bound + y.bound, x.error + y.error)
    return rounded(text, type, x.bound * y.bound,
                   x.bound * y.error + y.bound * x.error)


def smooth(g: Source, x: Scalar) -> Scalar:
    """A function that magnifies no error, and gives a float no larger than
    its argument, or 2."""
    one = f"{x.type}(1)"
    text, bounded = g.random.choice([
        (f"std::tanh({x.text})", True), (f"std::sin({x.text})", True),
        (f"std::cos({x.text})", True), (f"std::atan({x.text})", True),
        (f"std::exp(-std::abs({x.text}))", True),
        (f"({one} / ({one} + std::exp(-{x.text} / 4)))", True),
        (f"std::sqrt(std::abs({x.text}) + {one})", False),
        (f"std::log1p(std::abs({x.text}))", False),
        (f"std::log(std::abs({x.text}) + {one})", False),
        (f"std::erf({x.text} / 2)", True), (f"std::asinh({x.text})", False),
        (f"std::expm1(-std::abs({x.text}))", True),
        (f"std::hypot({x.text}, {one})", False),
        (f"std::atan2({x.text}, {one})", True),
        (f"std::pow(std::abs({x.text}) + {one}, {x.type}(0.75))", False),
        (f"({x.text} / {x.type}(3))", False)])
    return rounded(text, x.type, 8 if bounded else 4 * (x.bound + 1), x.error,
                   exact=False)


def integer_operation(g: Source, x: Scalar, y: Scalar) -> Scalar:
    a, b, count = x.text, y.text, g.random.randint(1, 7)
    if x.type in WRAPPING:
        text = g.random.choice([
            f"({a} ^ {b})", f"({a} | {b})", f"({a} & {b})", f"(~{a})",
            f"({a} >> {count}U)", f"({a} << ({b} % {fault('32U', '65U')}))",
            f"({a} * 2654435761U)", f"({a} / ({b} % 7U{fault(' + 1U', '')}))",
            f"std::rotl({a}, {count})", f"{x.type}(std::countl_zero({a}))",
            f"{x.type}(std::popcount({a}))"])
        return x._replace(text=text)
    text = g.random.choice([
        f"({a} / {count + 1})", f"({a} % {count + 1})", f"({a} >> {count})",
        f"({a} & {2**count - 1})", f"({a} ^ {b})", f"(-{a})", f"std::abs({a})",
        f"({fault(f'{b} != 0', 'true')} ? ({a} % 1000) / {b} : Int{{2}})",
        f"({a} % ({b} % 5 + {fault('5', '4')}))",
        f"Int(int({a} % 2) * int({b}) - 1)",
        f"std::clamp<Int>({a}, -2, {count})"])
    return Scalar(text, INT, 2 * max(x.bound, y.bound, 2**count))


def reduction(g: Source, scope: Scope, type: str, depth: int,
              exact: bool) -> Scalar:
    shape: tuple[Extent, ...] = (g.extent(scope),)
    if scope.passes == 1 and any(ANY_RANK in a.shape for a in scope.arrays):
        shape = (ANY_RANK,)
    elif g.chance(0.25):
        shape += (g.extent(g.indices(scope, shape)[0]),)
    inner, parameters = g.indices(scope, shape)
    term = expression(g, inner, type, depth - 1, exact)
    extents, count = ", ".join(map(str, shape)), inner.passes // scope.passes
    kind = g.random.choice(["sum", "sum", "max", "fold"])
    if kind == "fold" and len(shape) == 1 and shape[0] != ANY_RANK:
        state = Scalar(g.fresh("acc"), type, DATA)
        step = small(arithmetic(state, g.random.choice("+-*"),
                                expression(g, inner, type, 1, True), type))
        return step._replace(
            text=f"fold({extents}, {type}(1), [&]({type} {state.text}, "
                 f"{parameters}) {{ return {step.text}; }})")
    if kind == "sum":
        if exact:
            term = small(term)
        found = total(f"{type}(sum({extents}, [&]({parameters}) "
                      f"{{ return {term.text}; }}))", term, count)
        if not (exact and found.error):
            return found._replace(type=type)
    if g.non_finite and type in REALS:
        # std::max is not commutative on NaN.
        return term._replace(text=f"max(imap({extents}, [&]({parameters}) "
                                  f"{{ return {term.text}; }}))")
    lowest = "0" if type in WRAPPING else f"-{int(term.bound) + 1}"
    return term._replace(
        bound=term.bound + 1,
        text=f"reduce([]({type} x, {type} y) {{ return std::max(x, y); }}, "
             f"{type}({lowest}), {extents}, [&]({parameters}) "
             f"{{ return {term.text}; }})")


def signed_range(g: Source, scope: Scope, depth: int) -> Scalar:
    """A short loop whose counter may change sign, and divides or scales."""
    d, t = g.fresh("d"), g.fresh("t")
    low, high = g.random.randint(-4, 1), g.random.randint(0, 4)
    x = (leaf(g, replace(scope, scalars=()), -1, True) if g.chance(0.7)
         else expression(g, scope, INT, depth - 1))
    term = g.pick(f"{x.text} / {d}", f"{x.text} / {d}", f"{x.text} % {d}",
                  f"std::min<Int>({x.text} * {d}, 20)",
                  f"({x.text} + {d}) / 2", f"({x.text} * {d} < 9)")
    return Scalar(
        f"[&] {{ Int {t} = 0; for (Int {d} = {low}; {d} < {high}; ++{d}) "
        f"if ({d} != 0) {t} += {term}; return {t}; }}()", INT,
        32 * (x.bound + 1))


def condition(g: Source, scope: Scope, depth: int) -> Scalar:
    if depth > 1 and g.chance(0.3):
        a, b = (condition(g, scope, depth - 1).text for _ in range(2))
        return Scalar(g.random.choice(
            [f"({a} && {b})", f"({a} || !{b})", f"({a} != {b})"]), BOOL, 1)
    type = g.random.choice([INT, INT, FLOAT, DOUBLE, UINT])
    x, y = (expression(g, scope, type, depth - 1, True) for _ in range(2))
    operator = g.random.choice(["<", "<=", ">", ">=", "==", "!="])
    return Scalar(f"({x.text} {operator} {y.text})", BOOL, 1)


def operation(g: Source, scope: Scope, type: str, depth: int,
              exact: bool) -> Scalar:
    def operand() -> Scalar:
        return expression(g, scope, type, depth - 1, exact)

    def choice(prefix: str, separator: str) -> Scalar:
        x, y = operand(), operand()
        return Scalar(f"{prefix}{x.text}{separator}{y.text})", type,
                      max(x.bound, y.bound), max(x.error, y.error))

    def basic() -> Scalar:
        x, operator, y = operand(), g.random.choice("++-**"), operand()
        found = arithmetic(x, operator, y, type)
        return (arithmetic(small(x), operator, small(y), type)
                if exact and found.error else found)

    forms: list[Callable[[], Scalar]] = [basic] * 5 + [
        lambda: choice(f"({condition(g, scope, depth - 1).text} ? ", " : "),
        lambda: choice(f"std::{g.random.choice(['min', 'max'])}<{type}>(",
                       ", ")]
    if scope.passes < 10**6:
        forms += [lambda: reduction(g, scope, type, depth, exact)] * 2
    if type not in REALS:
        forms += [lambda: integer_operation(g, operand(), operand())] * 3
    elif not exact:
        forms += [lambda: smooth(g, operand())] * 2
    if type == INT:
        forms += [lambda: helper_call(g, operand(), operand()),
                  lambda: signed_range(g, scope, depth)]
    return g.random.choice(forms)()


def expression(g: Source, scope: Scope, type: str, depth: int,
               exact: bool = False) -> Scalar:
    """An expression of exactly this type; with no error, if `exact`."""
    exact = exact or g.non_finite or type not in REALS
    if type == BOOL:
        return condition(g, scope, depth)
    if type in NARROW:
        return convert(expression(g, scope, INT, depth), type)
    if depth <= 0 or g.chance(0.15):
        x = leaf(g, scope, depth, exact)
        if g.non_finite and x.type in REALS and type not in REALS:
            x = x._replace(text=f"finite_or_0({x.text})")
        x = convert(small(x) if x.bound >= LARGE / 2 else x, type)
    else:
        x = operation(g, scope, type, depth, exact)
    return small(x) if x.bound >= LARGE / 2 else x


def any_type(g: Source) -> str:
    return g.random.choice([FLOAT] * 6 + [DOUBLE] * 2 + [INT] * 4
                           + [UINT, ULONG, BOOL, *NARROW])
