"""Generates a kernel's parameters, and the code that draws its arguments."""

from arrays import any_shape
from parameters import data_range, number, owner, pass_array, reference
from scalars import any_type
from values import (ANY_RANK, ARITHMETIC, FLOAT, INT, MAX_SIZE, NARROW,
                    NEAR_WIDTHS, REALS, UINT, WRAPPING, Array, Extent,
                    Parameter, Scalar, Scope, Source, bits, data)


def add_sizes(g: Source) -> None:
    constant = g.chance(0.15)
    g.sizes = (["n"] if constant else
               g.pick(["n"], ["m", "n"], ["m", "n"], ["m", "n", "k"]))
    for name in g.sizes:
        g.parameters.append(
            Parameter(f"Is<{name}>", f"{name}_given", f"{name}_"))
        g.prologue.append(f"const Int {name}_ = {name}_given;")
        g.draws += [f"const Int {name}_size = fuzz::draw_size();",
                    f"const Int {name}_ = fuzz::draw<Int>("
                    f"{name}_size, {name}_size);"]
        size = Extent((name,))
        g.extents += [size, size, size, g.pick(
            size + 1, size + 2, size + size, size + Extent((g.sizes[0],)))]
    if constant:
        g.extents = [Extent(constant=g.random.choice(widths))
                     for widths in (NEAR_WIDTHS, NEAR_WIDTHS[:15])]


def add_input(g: Source, a: Array) -> Array:
    type, low, high = a.element.type, *data_range(a.element.type)
    if ANY_RANK not in a.shape and g.chance(0.4 if g.aliased else 0.05):
        if g.aliased and not any(p.name == "keep" for p in g.parameters):
            number(g, "keep", "bool", 0, 1)
        passing = g.pick("{}", "{} &", "{} &", "const {} &")
        a = a._replace(writable="const" not in passing, lent=g.aliased)
        return owner(g, a, passing, low, high, "keep" if a.lent else "false")
    if type in NARROW + WRAPPING and not g.aliased and g.chance(0.5):
        a = a._replace(element=a.element._replace(bound=2**bits(type)))
        return pass_array(g, a, filling="extreme")
    return pass_array(
        g, a._replace(strided=ANY_RANK not in a.shape and g.chance(0.12)),
        low, high, "non_finite" if g.non_finite and type in REALS else "plain",
        shared=True)


def make_arrays(g: Source, common: str) -> tuple[Array, ...]:
    arrays: tuple[Array, ...] = ()
    any_rank = g.chance(0.15)
    if any_rank:
        g.draws.append("const fuzz::Shape s_ = fuzz::draw_shape();")
        g.prologue.append("const auto s_ = a0.shape();")
    for k in range(g.pick(1, 1, 2, 2, 3)):
        shape = ((ANY_RANK,) if any_rank and k < 2 else
                 (g.pick(*g.extents),) if g.aliased and g.chance(0.5) else
                 any_shape(g, Scope(arrays=arrays)))
        type = common if g.aliased or g.chance(0.7) else any_type(g)
        arrays += (add_input(g, Array(data(f"a{k}", type), shape)),)
    if g.chance(0.15):
        below = g.random.choice(g.extents)
        at = Array(Scalar("at", INT, below.largest()),
                   (g.random.choice(g.extents),), below=below)
        arrays += (pass_array(g, at, 0, f"{below} - 1"),)
    if g.aliased or g.chance(0.2):
        shape = (arrays[0].shape if g.aliased and g.chance(0.5)
                 else any_shape(g, Scope(arrays=arrays)))
        out = Array(data("out", common), shape, writable=True,
                    strided=ANY_RANK not in shape and g.chance(0.15))
        arrays += (pass_array(g, out, *data_range(common), shared=True),)
    return arrays


def add_vector(g: Source, scope: Scope) -> Scope:
    """A Vec by reference, which a later number may be part of."""
    const = g.pick("const ", "")
    low, high = data_range(INT)
    g.parameters.append(Parameter(f"{const}Vec<2> &", "u", "u"))
    g.draws.append(f"Vec<2> u; fuzz::fill(&u[0], 2, {low}, {high}, "
                   "fuzz::Loan::kept);")
    for part in (data("u[0]", INT), data("u[1]", INT)):
        scope = scope.plus(part) if const else scope.changing(part)
    return scope


def make_signature(g: Source) -> Scope:
    add_sizes(g)
    common = (g.pick(*REALS) if g.non_finite else
              g.pick(INT, *ARITHMETIC) if g.aliased else any_type(g))
    if g.chance(0.3):
        limits = " && ".join(f"{name}_ <= {MAX_SIZE}" for name in g.sizes)
        g.prologue.append(f"expects({limits});")
    scope = Scope()
    if g.aliased and common == INT and g.chance(0.7):
        scope = add_vector(g, scope)
    for a in make_arrays(g, common):
        scope = scope.plus(a)
    c = data("c", common if g.aliased else g.pick(INT, FLOAT, UINT))
    if g.aliased or g.chance(0.1):
        changed = g.chance(0.6)
        reference(g, c, changed)
        return scope.changing(c) if changed else scope.plus(c)
    number(g, "c", c.type, *data_range(c.type))
    return scope.plus(c)


def define(g: Source, body: list[str]) -> tuple[list[str], str]:
    """Returns the kernel as a function, template or member, and its call."""
    def function(name: str, own: list[Parameter], *first: str) -> list[str]:
        spelled = ", ".join(f"{p.type} {p.name}" for p in own)
        used = ", gnu::used" if g.chance(0.1) else ""
        return [f"[[arx::extract{used}]] auto {name}({spelled}) {{", *first,
                *g.prologue, *body, "}"]

    def arguments(own: list[Parameter]) -> str:
        return ", ".join(p.argument for p in own)

    every, roll = g.parameters, g.random.random()
    if roll < 0.7:
        return function(g.name, every), f"{g.name}({arguments(every)})"
    g.suits_sac = False
    if roll < 0.76:
        return (["template <class Unused>", *function(g.name, every)],
                f"{g.name}<void>({arguments(every)})")

    # A member cannot be a reference, and an Array would be copied.
    plain = next((k for k, p in enumerate(every) if "&" in p.type
                  or p.type.startswith("Array")), len(every))
    split = g.random.randint(1, plain)
    members, rest = every[:split], every[split:]
    opening = [f"struct {g.name}_Given {{",
               *(f"{p.type} {p.name};" for p in members)]
    made = f"{g.name}_Given{{{arguments(members)}}}"
    if roll < 0.88:
        return ([*opening, *function("run", rest), "};"],
                f"{made}.run({arguments(rest)})")
    passed = g.random.choice(["{}_Given", "const {}_Given &"]).format(g.name)
    rest.insert(0, Parameter(passed, "given", made))
    # A recursive lambda knows only the written types of what it captures.
    copies = (f"{p.type} {p.name} = given.{p.name};" for p in members)
    return ([*opening, "};", *function(g.name, rest, *copies)],
            f"{g.name}({arguments(rest)})")
