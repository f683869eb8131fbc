"""Generates integers at the ends of their types, and operations that are
defined for all of them."""

from parameters import new_input, new_output, number, pass_array
from patterns import entered
from scalars import signed_range
from values import (FLOAT, INT, INTEGERS, NARROW, NEAR_WIDTHS, REALS, ULONG,
                    Array, Extent, Parameter, Scalar, Scope, Source, bind,
                    bits, data, fault, listed)


def limits(type: str) -> tuple[str, str]:
    return (f"std::numeric_limits<{type}>::min()",
            f"std::numeric_limits<{type}>::max()")


def wild(g: Source, leaves: list[Scalar], type: str, depth: int) -> str:
    """An expression of this type, of which nothing more is known."""
    if depth == 0:
        return f"{type}({g.pick(*leaves).text})"
    own = g.pick(type, *(x.type for x in leaves))
    x, y = (wild(g, leaves, own, d) for d in (depth - 1, g.pick(0, depth - 1)))
    operator, wide = g.pick(*"+-*"), g.pick(INT, "int")
    forms = [
        f"{ULONG}({x}) {operator} {ULONG}({y})", f"{x} {g.pick(*'^&|')} {y}",
        f"std::{g.pick('min', 'max')}({x}, {y})", f"{x} < {y} ? ~{x} : {y}",
        f"{x} >> {g.pick(1, bits(own) - 1)}",
        f"{x} {g.pick(*'/%')} {own}({g.pick(2, 3, 7, 64, -2)})",
        f"{y} {fault('>', '>=')} 0 ? {x} {g.pick(*'/%')} {y} : {x}"]
    if bits(own) < 32:
        low, high = limits(type if bits(type) < 32 else own)
        forms += [f"({x} + {y} + 1) >> 1", f"std::abs({x} - {y})",
                  f"({x} + 2 * {y}) / 3", f"Int({x}) * {y} >> 7",
                  f"std::clamp<{wide}>({x} + {y}, {low}, {high})"]
    if g.wraps:
        forms += [f"{x} {operator} {y}", f"{x} * 31 + {y}", f"-{x}",
                  f"{x} + 1 > {x}"] * 3
    return f"{type}({g.pick(*forms)})"


def converted(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Neighbouring elements are widened, combined and narrowed."""
    width = (Extent(constant=g.pick(*NEAR_WIDTHS)) if g.chance(0.7)
             else g.pick(*g.extents))
    shape = (g.pick(*g.extents), width)[g.pick(0, 1, 1, 1):]
    _, parameters, names = entered(g, scope, shape)
    types = ("std::int32_t", INT) if g.wraps else INTEGERS
    leaves = []
    for _ in range(g.pick(1, 1, 2)):
        taps = g.pick(0, 0, 2)
        a = pass_array(g, Array(data(g.fresh("in"), g.pick(*types)),
                                (*shape[:-1], width + taps)),
                       filling="extreme")
        leaves += [a.element._replace(text=f"{a.name}({', '.join(names)} + "
                                           f"{fault(str(k), str(taps + 1))})")
                   for k in range(taps + 1)]
    narrower = [x for x in NARROW if bits(x) < bits(leaves[0].type)]
    type = g.pick(*types, *narrower * 4)
    x = wild(g, leaves, type, g.pick(g.wraps, g.wraps, 1, 1, 2))
    if g.chance(0.6 if g.wraps else 0.1):
        table = new_input(g, type, Extent(constant=256)).name
        x = g.pick(f"{table}({x} & {fault('255', '511')})",
                   f"{table}(std::uint8_t({x}))")
    made = f"imap({listed(shape)}, [&]({parameters}) {{ return {x}; }})"
    if g.chance(0.65):
        out = new_output(g, g.pick(*[type] * 9, *REALS), *shape, strided=0.1)
        lines.append(f"{out.name} = {made};")
    else:
        total = "sum({})" if type != INT or g.wraps else "min({})"
        g.give(lines, data(g.pick("{}", total, "max({})", "argmin({})")
                           .format(made), type))
    return scope


def counted(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A loop that crosses most of its counter's range in a few steps."""
    type = g.pick(INT, INT, "std::int32_t", *INTEGERS)
    first, last = g.fresh("first"), g.fresh("last")
    for name in (first, last):
        g.parameters.append(Parameter(type, name, name))
        g.draws.append(f"const auto {name} = *fuzz::draw<{type}>({{}}, 0, 0, "
                       "fuzz::Filling::extreme, false);")
    step = f"{type}({2**(bits(type) - g.pick(3, 4, 5)) + g.pick(0, 0, 1)})"
    low, high = limits(type)
    end, test, move = g.pick(
        (f"min<{type}>({last}, {high} - {step})", "<", "+"),
        (f"max<{type}>({last}, {low} + {step})", ">", "-"))
    g.give(lines, data(
        f"[&] {{ const {type} end = std::{end}; {ULONG} seen = 0; "
        f"for ({type} i = {first}; i {test}{g.pick('', '=')} end; "
        f"i {move}= {fault(step, '0')}) "
        f"seen {g.pick('+= 1', '+= i', '= seen * 3 + i')}; return seen; }}()",
        ULONG))
    return scope


def divided(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """Indices are divided and scaled by small numbers of either sign."""
    shape = tuple(g.random.sample(g.extents, g.pick(1, 1, 2)))
    inner, parameters = g.indices(scope, shape)
    x = signed_range(g, inner, 1)
    return bind(g, scope, lines, Array(x._replace(
        text=f"imap({listed(shape)}, [&]({parameters}) "
             f"{{ return {x.text}; }})"), shape))


def unreached(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A float fits no integer, but the loop that converts it is empty."""
    extent, x = Extent(("n",)), number(g, g.fresh("x"), FLOAT, -9, 9)
    g.draws.append(f"if ({extent} == 0) {x} = {g.pick('NAN', '1e30F')};")
    length = f"std::clamp<Int>(Int({x}), {fault('0', '-1')}, 4)"
    body = g.pick(f"iota({length})", f"full({length}, i)",
                  f"sum(iota({length})) + i")
    made = f"imap({extent}, [&](Int i) {{ return {body}; }})"
    g.give(lines, data(g.pick("{}.size()", "sum({})").format(made), INT))
    return scope
