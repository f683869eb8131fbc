"""Generates a kernel's parameters, and the code that draws its arguments."""

from dataclasses import dataclass, field
from typing import NamedTuple

from arrays import any_shape
from scalars import any_type
from values import (ANY_RANK, BOOL, DATA, FLOAT, INT, MAX_SIZE, REALS, UINT,
                    Array, Extent, Scalar, Scope, Source, data, listed)


class Parameter(NamedTuple):
    type: str
    name: str
    argument: str


@dataclass
class Signature:
    parameters: list[Parameter] = field(default_factory=list)
    # Of the kernel, and of its caller.
    prologue: list[str] = field(default_factory=list)
    draws: list[str] = field(default_factory=list)


def data_range(type: str) -> str:
    return ("0, 1" if type == BOOL else
            f"{0 if 'uint' in type else -DATA}, {DATA}")


def add_sizes(g: Source, signature: Signature, names: list[str]) -> None:
    for name in names:
        signature.parameters.append(
            Parameter(f"Is<{name}>", f"{name}_given", f"{name}_"))
        signature.prologue.append(f"const Int {name}_ = {name}_given;")
        signature.draws += [f"const Int {name}_size = fuzz::draw_size();",
                            f"const Int {name}_ = fuzz::draw<Int>("
                            f"{name}_size, {name}_size);"]
        size = Extent((name,))
        g.extents += [size, size, size, g.random.choice(
            [size + 1, size + 2, size + size, size + Extent((names[0],))])]


def add_array(g: Source, signature: Signature, a: Array) -> None:
    type = a.element.type
    spelled = f"Fin<{a.below.spell('')}>" if a.below else type
    kind = "Ref" if a.writable else "View"
    drawn = layout = f"{a.name}_shape"
    if len(a.shape) == 2 and g.chance(0.12):
        # Rows with a pitch, or columns.
        kind, drawn, g.suits_sac = f"Strided{kind}", f"{layout} + 1", False
        layout += g.random.choice([f", {{{layout}[1] + 1, 1}}",
                                   f", {{1, {layout}[0] + 1}}"])
    extents = ", ".join(x.spell("") for x in a.shape)
    signature.parameters.append(Parameter(
        f"{kind}<{spelled}, {extents}>", a.name, f"{{{a.name}, {layout}}}"))
    filling = ("overlapping" if a.writable else
               "non_finite" if g.non_finite and type in REALS else "plain")
    signature.draws += [
        f"const fuzz::Shape {a.name}_shape({listed(a.shape)});",
        f"auto *{a.name} = fuzz::draw<{type}>({drawn}, "
        + (f"0, {a.below} - 1" if a.below else data_range(type))
        + f", fuzz::Filling::{filling});"]


def make_arrays(g: Source, signature: Signature) -> tuple[Array, ...]:
    arrays: tuple[Array, ...] = ()
    common = g.random.choice(REALS) if g.non_finite else any_type(g)
    any_rank = g.chance(0.2)
    if any_rank:
        signature.draws.append("const fuzz::Shape s_ = fuzz::draw_shape();")
        signature.prologue.append("const auto s_ = a0.shape();")
    for number in range(g.random.randint(1, 3)):
        shape = ((ANY_RANK,) if any_rank and number < 2
                 else any_shape(g, Scope(arrays=arrays)))
        type = common if g.chance(0.7) else any_type(g)
        arrays += (Array(data(f"a{number}", type), shape),)
    if g.chance(0.2):
        below = g.random.choice(g.extents)
        arrays += (Array(Scalar("at", INT, below.largest()),
                         (g.random.choice(g.extents),), below=below),)
    if g.chance(0.3):
        shape = any_shape(g, Scope(arrays=arrays))
        arrays += (Array(data("out", common), shape, writable=True),)
    for a in arrays:
        add_array(g, signature, a)
    return arrays


def make_signature(g: Source) -> tuple[Signature, Scope]:
    signature = Signature()
    names = g.random.choice([["n"], ["m", "n"], ["m", "n"], ["m", "n", "k"]])
    add_sizes(g, signature, names)
    arrays = make_arrays(g, signature)
    c = data("c", g.random.choice([INT, FLOAT, UINT]))
    drawing = f"fuzz::draw<{c.type}>"
    changed = g.chance(0.1)
    signature.parameters.append(
        Parameter(f"{c.type} &" if changed else c.type, "c", "c"))
    signature.draws.append(
        f"auto &c = *{drawing}({{}}, {data_range(c.type)}, "
        "fuzz::Filling::overlapping);" if changed
        else f"const auto c = {drawing}({data_range(c.type)});")
    if g.chance(0.3):
        limits = " && ".join(f"{name}_ <= {MAX_SIZE}" for name in names)
        signature.prologue.append(f"expects({limits});")
    return signature, Scope(scalars=(c,), arrays=arrays,
                            variables=(c,) if changed else ())


def define(g: Source, signature: Signature,
           body: list[str]) -> tuple[list[str], str]:
    """Returns the kernel as a function, template or member, and its call."""
    def function(name: str, own: list[Parameter], *first: str) -> list[str]:
        spelled = ", ".join(f"{p.type} {p.name}" for p in own)
        return [f"[[arx::extract]] auto {name}({spelled}) {{", *first,
                *signature.prologue, *body, "}"]

    def arguments(own: list[Parameter]) -> str:
        return ", ".join(p.argument for p in own)

    every, roll = signature.parameters, g.random.random()
    if roll < 0.7:
        return function(g.name, every), f"{g.name}({arguments(every)})"
    g.suits_sac = False
    if roll < 0.76:
        return (["template <class Unused>", *function(g.name, every)],
                f"{g.name}<void>({arguments(every)})")

    split = g.random.randrange(1, len(every))
    members, rest = every[:split], every[split:]
    opening = [f"struct {g.name}_Given {{",
               *(f"{p.type} {p.name};" for p in members)]
    made = f"{g.name}_Given{{{arguments(members)}}}"
    if roll < 0.88:
        return ([*opening, *function("run", rest), "};"],
                f"{made}.run({arguments(rest)})")
    passed = g.random.choice(["{}_Given", "const {}_Given &"]).format(g.name)
    rest.insert(0, Parameter(passed, "given", made))
    copies = (f"auto {p.name} = given.{p.name};" for p in members)
    return ([*opening, "};", *function(g.name, rest, *copies)],
            f"{g.name}({arguments(rest)})")
