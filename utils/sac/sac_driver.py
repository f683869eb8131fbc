"""Writes a SaC program that calls a module's functions on its input.

The input's first cell picks a function. The next give the place of each
argument, which is a rank, the extents and the elements. Each result is printed
in that form, on a line.
"""

import math
import re
import struct
from typing import NamedTuple

Number = int | float
CONVERSIONS = {"byte": "tob", "short": "tos", "int": "toi", "long": "tol",
               "ubyte": "toub", "ushort": "tous", "uint": "toui",
               "ulong": "toul", "float": "tof", "double": "tod"}

COMMON = """
external long cell_long(int at);
  #pragma linksign [0, 1]
external double cell_double(int at);
  #pragma linksign [0, 1]
external int show_long(int before, int count, long[.] values);
  #pragma linksign [0, 1, 2, 3]
external int show_double(int before, int count, double[.] values);
  #pragma linksign [0, 1, 2, 3]
external int end_line(int before);
  #pragma linksign [0, 1]
inline int +(int a, int b) { return _add_SxS_(a, b); }
inline int cell(int at) { return _toi_S_(cell_long(at)); }
noinline int count(int[.] extents)
{
  n = 1;
  for (k = 0; _lt_SxS_(k, _sel_VxA_([0], _shape_A_(extents))); k = k + 1)
    n = _mul_SxS_(n, _sel_VxA_([k], extents));
  return n;
}
noinline int[.] extents(int at)
{
  rank = cell(at);
  return with { ([0] <= [k] < [rank]) : cell(at + 1 + k); }
         : genarray([rank], 0);
}
noinline int show_shape(int before, int[.] shape)
{
  v = _cat_VxV_(_shape_A_(shape), shape);
  n = _sel_VxA_([0], _shape_A_(v));
  return show_long(before, n, with {
    ([0] <= k < [n]) : _tol_S_(_sel_VxA_(k, v));
  } : genarray([n], 0l));
}
"""

READ = """
noinline {type}[*] read_{type}(int at)
{{
  shape = extents(at);
  n = count(shape);
  first = at + 1 + cell(at);
  return _reshape_VxA_(shape, with {{
    ([0] <= [k] < [n]) {{ x = cell_{wide}(first + k); }} : {narrowed};
  }} : genarray([n], {zero}));
}}
"""

SHOW = """
noinline int show_{type}s(int before, {type}[*] a)
{{
  n = count(_shape_A_(a));
  v = _reshape_VxA_([n], a);
  return end_line(show_{wide}(show_shape(before, _shape_A_(a)), n, with {{
    ([0] <= k < [n]) {{ x = _sel_VxA_(k, v); }} : {widened};
  }} : genarray([n], _{conversion}_S_(0))));
}}
"""


class Signature(NamedTuple):
    """The element types of a function."""
    name: str
    parameters: tuple[str, ...]
    results: tuple[str, ...]


def signatures(module: str) -> dict[str, Signature]:
    """By name. An overload on `int` follows its function, as "name:int"."""
    def elements(types: str) -> tuple[str, ...]:
        return tuple(re.findall(r"(?:^|, )([a-z]+)", types))

    found: dict[str, Signature] = {}
    for results, name, parameters in re.findall(
            r"^(?!inline|noinline)(\w.*?) (\w+)\((.*)\)\n\{", module, re.M):
        found[f"{name}:int" if name in found else name] = Signature(
            name, elements(parameters), elements(results))
    return found


def is_real(element: str) -> bool:
    return element in ("float", "double")


def fill(template: str, element: str) -> str:
    wide = "double" if is_real(element) else "long"
    narrow = f"_{CONVERSIONS.get(element)}_S_"
    is_bool = element == "bool"
    return template.format(
        type=element, wide=wide, conversion=CONVERSIONS[wide],
        narrowed="_neq_SxS_(x, 0l)" if is_bool else f"{narrow}(x)",
        zero="false" if is_bool else f"{narrow}(0)",
        widened=f"_{CONVERSIONS[wide]}_S_({'_toi_S_(x)' if is_bool else 'x'})")


def program(module: str, functions: list[Signature]) -> str:
    text = COMMON
    for element in sorted({t for f in functions for t in f.parameters}):
        text += fill(READ, element)
    for element in sorted({t for f in functions for t in f.results}):
        text += fill(SHOW, element)
    text += "int main()\n{\n  status = 0;\n"
    for number, f in enumerate(functions):
        results = ", ".join(f"r{number}_{k}" for k in range(len(f.results)))
        arguments = ", ".join(f"read_{t}(cell({k}))"
                              for k, t in enumerate(f.parameters, 1))
        text += f"  if (_eq_SxS_(cell(0), {number})) {{\n"
        text += f"    {results} = {module}::{f.name}({arguments});\n"
        for k, t in enumerate(f.results):
            text += f"    status = show_{t}s(status, r{number}_{k});\n"
        text += "  }\n"
    return text + "  return status;\n}\n"


def input_for(number: int, f: Signature, values: list[list[Number]]) -> bytes:
    def integer(x: Number) -> bytes:
        return struct.pack("Q", int(x) % 2**64)

    places: list[bytes] = []
    data: list[bytes] = []
    for element, value in zip(f.parameters, values, strict=True):
        places.append(integer(1 + len(values) + len(data)))
        first = 1 + int(value[0])
        assert len(value) == first + math.prod(value[1:first])
        data += map(integer, value[:first])
        data += [struct.pack("d", x) if is_real(element) else integer(x)
                 for x in value[first:]]
    cells = [integer(number), *places, *data]
    return integer(len(cells)) + b"".join(cells)
