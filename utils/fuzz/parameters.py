"""Adds one parameter to a kernel, and the code that draws its argument."""

from values import (BOOL, DATA, Array, Extent, Parameter, Scalar, Source, data,
                    listed, spelled)

# A number, or C++ for one.
Bound = int | str


def data_range(type: str) -> tuple[int, int]:
    return (0, 1) if type == BOOL else (0 if "uint" in type else -DATA, DATA)


def element_type(a: Array) -> str:
    return f"Fin<{a.below.spell('')}>" if a.below else a.element.type


def borrower(a: Array) -> str:
    """The type of a parameter that takes `a`."""
    kind = "Strided" * a.strided + ("Ref" if a.writable else "View")
    return f"{kind}<{element_type(a)}, {spelled(a.shape)}>"


def number(g: Source, name: str, type: str, low: Bound, high: Bound) -> str:
    g.parameters.append(Parameter(type, name, name))
    g.draws.append(f"auto {name} = fuzz::draw<{type}>({low}, {high});")
    return name


def reference(g: Source, x: Scalar, changed: bool) -> None:
    """A number that may be an element of an earlier argument."""
    low, high = data_range(x.type)
    g.parameters.append(
        Parameter(f"{'' if changed else 'const '}{x.type} &", x.text, x.text))
    g.draws.append(f"auto &{x.text} = *fuzz::draw<{x.type}>({{}}, {low}, "
                   f"{high}, fuzz::Filling::plain, true);")


def pass_array(g: Source, a: Array, low: Bound = 0, high: Bound = 0,
               filling: str = "plain", shared: bool = False) -> Array:
    drawn = layout = f"{a.name}_shape"
    g.draws.append(f"const fuzz::Shape {layout}({listed(a.shape)});")
    if a.strided:
        g.draws.append(f"const auto {a.name}_strides = fuzz::draw_strides("
                       f"{layout}, {str(a.writable).lower()});")
        layout += f", {a.name}_strides"
        drawn, g.suits_sac = f"fuzz::reach({layout})", False
    g.parameters.append(
        Parameter(borrower(a), a.name, f"{{{a.name}, {layout}}}"))
    g.draws.append(
        f"auto *{a.name} = fuzz::draw<{a.element.type}>({drawn}, {low}, "
        f"{high}, fuzz::Filling::{filling}, {str(shared).lower()});")
    return a


def new_input(g: Source, type: str, *shape: Extent) -> Array:
    return pass_array(g, Array(data(g.fresh("in"), type), shape),
                      *data_range(type))


def new_output(g: Source, type: str, *shape: Extent,
               strided: float = 0.2) -> Array:
    """Nothing else lies in it, so it may be given any value."""
    return pass_array(g, Array(data(g.fresh("out"), type), shape, True,
                               strided=g.chance(strided)), *data_range(type))


def flawed(g: Source, a: Array, low: Bound, high: Bound, flaw: Bound) -> str:
    """An array that sometimes has one element outside its range."""
    pass_array(g, a, low, high)
    g.draws.append(
        f"fuzz::flaw({a.name}, {' * '.join(map(str, a.shape))}, {flaw});")
    return a.name


def owner(g: Source, a: Array, passing: str, low: Bound, high: Bound,
          lends: str, extents: str = "") -> Array:
    """An Array, moved or by reference. Later arguments may lie in it if the
    condition `lends` holds."""
    type = f"Array<{a.element.type}, {extents or spelled(a.shape)}>"
    moved, g.suits_sac = "&" not in passing, False
    g.parameters.append(Parameter(passing.format(type), a.name,
                                  f"std::move({a.name})" if moved else a.name))
    loan = "moved" if moved else "kept"
    g.draws.append(
        f"{type} {a.name}({listed(a.shape)}); fuzz::fill({a.name}.data(), "
        f"{a.name}.size(), {low}, {high}, "
        f"{lends} ? fuzz::Loan::{loan} : fuzz::Loan::none);")
    if not moved:
        g.draws.append(f"fuzz::watch({a.name});")
    return a
