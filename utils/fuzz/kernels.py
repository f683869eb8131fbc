#!/usr/bin/env python3
"""Generates a marked function from a seed, and the code that calls it.

Run alone, it prints the kernels with the given names: k7 is the well-formed
kernel of seed 7, and f7 the same with one fault planted.
"""

import random
import re
import sys
from dataclasses import dataclass, replace

from arrays import any_shape, array, count
from scalars import any_type, expression
from statements import statement
from values import (ANY_RANK, BOOL, DATA, FLOAT, INT, MAX_SIZE, UINT, WRAPPING,
                    Array, Extent, Scalar, Scope, Source, fault, total)

PREAMBLE = """#include "trial.hpp"
using namespace arx;
constexpr Size<"m"> m; constexpr Size<"n"> n; constexpr Size<"k"> k;
constexpr Sizes<"s"> s;
"""
INNERMOST_FAULT = re.compile("«([^«»¦]*)¦([^«»¦]*)»")


@dataclass(frozen=True)
class Kernel:
    name: str
    text: str
    # The sizes grow from one trial to the next, so slow kernels get fewer.
    trials: int
    # A bound on the rounding error of each result.
    errors: tuple[float, ...]


@dataclass
class Signature:
    parameters: list[str]
    # Of the kernel, and of its caller.
    prologue: list[str]
    draws: list[str]
    arguments: list[str]


def data_range(type: str) -> tuple[int, int]:
    return (0, 1) if type == BOOL else (0 if "uint" in type else -DATA, DATA)


def data(name: str, type: str) -> Scalar:
    """What holds of an input, or a variable, whatever is stored in it."""
    return Scalar(name, type, 2**64 if type in WRAPPING else
                  2**16 if "uint" in type else DATA)


def add_array(g: Source, signature: Signature, a: Array) -> None:
    type, (low, high) = a.element.type, data_range(a.element.type)
    spelled = f"Fin<{a.below.spell('')}>" if a.below else type
    kind = "Ref" if a.writable else "View"
    extents = ", ".join(
        fault(x.spell(""), (x + 1).spell(""))
        if g.chance(0.2) and x != ANY_RANK else x.spell("") for x in a.shape)
    # The caller follows the signature, so that a fault there is not caught at
    # the entry.
    values = re.sub(r"\b([mnks])\b", r"\1_", extents)
    drawn = layout = f"{a.name}_shape"
    if len(a.shape) == 2 and g.chance(0.12):
        # Rows with a pitch, or columns.
        kind, drawn = f"Strided{kind}", f"{layout} + 1"
        layout += g.random.choice([f", {{{layout}[1] + 1, 1}}",
                                   f", {{1, {layout}[0] + 1}}"])
    signature.parameters.append(f"{kind}<{spelled}, {extents}> {a.name}")
    signature.draws += [
        f"const fuzz::Shape {a.name}_shape({values});",
        f"auto *{a.name} = fuzz::draw<{type}>({drawn}, "
        + (f"0, {a.below} - 1" if a.below else f"{low}, {high}")
        + (", true);" if a.writable else ");")]
    signature.arguments.append(f"{{{a.name}, {layout}}}")


def make_signature(g: Source) -> tuple[Signature, Scope]:
    signature = Signature([], [], [], [])
    names = g.random.choice([["n"], ["m", "n"], ["m", "n"], ["m", "n", "k"]])
    for name in names:
        signature.parameters.append(f"Is<{name}> {name}_given")
        signature.prologue.append(f"const Int {name}_ = {name}_given;")
        signature.draws += [f"const Int {name}_size = fuzz::draw_size();",
                            f"const Int {name}_ = fuzz::draw<Int>("
                            f"{name}_size, {name}_size);"]
        signature.arguments.append(f"{name}_")
        size = Extent((name,))
        g.extents += [size, size, size, g.random.choice(
            [size + 1, size + 2, size + size, size + Extent((names[0],))])]
    limits = " && ".join(f"{name}_ <= {MAX_SIZE}" for name in names)

    arrays: list[Array] = []
    common, any_rank = any_type(g), g.chance(0.2)
    if any_rank:
        signature.draws.append("const fuzz::Shape s_ = fuzz::draw_shape();")
        signature.prologue.append("const auto s_ = a0.shape();")
    for number in range(g.random.randint(1, 3)):
        shape = ((ANY_RANK,) if any_rank and number < 2
                 else any_shape(g, Scope(arrays=tuple(arrays))))
        type = common if g.chance(0.7) else any_type(g)
        arrays.append(Array(data(f"a{number}", type), shape))
    if g.chance(0.2):
        below = g.random.choice(g.extents)
        arrays.append(Array(Scalar("at", INT, below.largest()),
                            (g.random.choice(g.extents),), below=below))
    if g.chance(0.3):
        shape = any_shape(g, Scope(arrays=tuple(arrays)))
        arrays.append(Array(data("out", common), shape, writable=True))
    for a in arrays:
        add_array(g, signature, a)

    scalar = data("c", g.random.choice([INT, FLOAT, UINT]))
    signature.parameters.append(f"{scalar.type} c")
    signature.draws.append("const auto c = fuzz::draw<{}>({}, {});".format(
        scalar.type, *data_range(scalar.type)))
    signature.arguments.append("c")
    if g.chance(0.3):
        signature.prologue.append(f"expects({limits});")
    return signature, Scope(scalars=(scalar,), arrays=tuple(arrays))


def filtered(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A list whose length is a new size."""
    lists = [a for a in scope.arrays
             if len(a.shape) == 1 and a.shape[0].largest() <= MAX_SIZE
             and not a.element.error and a.below is None]
    if not lists:
        return scope
    a, name, size = g.random.choice(lists), g.fresh("b"), g.fresh("e")
    lines += [f"const auto {name} = filter([]({a.element.type} x) "
              f"{{ return x > 0; }}, {a.name});",
              f"const Int {size}_ = {name}.extent(0);"]
    kept = Array(a.element._replace(text=name), (Extent((size,)),))
    return replace(scope, arrays=scope.arrays + (kept,))


def imperative(g: Source, scope: Scope, lines: list[str]) -> Scope:
    variable = data(g.fresh("v"), g.random.choice([INT, FLOAT, UINT]))
    lines.append(f"{variable.type} {variable.text} = 0;")
    scope = replace(scope, scalars=scope.scalars + (variable,),
                    variables=scope.variables + (variable,))
    if g.chance(0.6):
        a = Array(data(g.fresh("w"), any_type(g)), any_shape(g, scope), True)
        rank = "any_rank" if ANY_RANK in a.shape else len(a.shape)
        lines.append(f"ArrayOf<{a.element.type}, {rank}> {a.name}"
                     f"({', '.join(map(str, a.shape))});")
        scope = replace(scope, arrays=scope.arrays + (a,))
    lines.append(statement(g, scope, 3))
    return scope


def make_body(g: Source, scope: Scope) -> tuple[list[str], list[Scalar]]:
    """Returns the statements, and the values to return."""
    lines: list[str] = []
    given = scope
    for _ in range(g.random.randint(1, 3)):
        roll = g.random.random()
        if roll < 0.2:
            scope = imperative(g, scope, lines)
        elif roll < 0.24:
            scope = filtered(g, scope, lines)
        elif roll < 0.34:
            sums = [total(f"sum({a.name})", a.element, count(a.shape))
                    for a in scope.arrays]
            x = (g.random.choice(sums) if g.chance(0.3) else
                 expression(g, scope, g.random.choice([INT, FLOAT]), 3))
            name = g.fresh("x")
            lines.append(f"const {x.type} {name} = {x.text};")
            scope = replace(scope, scalars=scope.scalars
                            + (x._replace(text=name),))
        else:
            a, name = array(g, scope), g.fresh("b")
            lines.append(f"const auto {name} = {a.name};")
            scope = replace(scope, arrays=scope.arrays + (
                a._replace(element=a.element._replace(text=name)),))
    if any(a.writable for a in given.arrays):
        scope = imperative(g, scope, lines)

    # What a later statement reads is left out, so that it can be fused.
    made = [*scope.scalars[len(given.scalars):],
            *(a.element for a in scope.arrays[len(given.arrays):])]
    text = resolve("\n".join(lines))
    results = [x for x in made if x.text[0] in "vw"
               or len(re.findall(rf"\b{x.text}\b", text)) == 1]
    return lines, results or [array(g, scope).element]


def resolve(text: str) -> str:
    """Takes the good side of each place."""
    while "«" in text:
        text = INNERMOST_FAULT.sub(r"\1", text)
    return text


def plant(text: str, chooser: random.Random) -> str:
    """Takes the bad side of one place, wherever that place was copied to."""
    places: list[tuple[int, int, int]] = []
    open_places: list[list[int]] = []
    for at, character in enumerate(text):
        if character == "«":
            open_places.append([at])
        elif character == "¦":
            open_places[-1].append(at)
        elif character == "»":
            start, middle = open_places.pop()
            if all(len(outer) == 1 for outer in open_places):
                places.append((start, middle, at))
    # Those in a signature have a twin in the caller, which must follow.
    own = [p for p in places if p[0] < text.index("static const fuzz::Kernel")]
    if not own:
        return resolve(text)
    start, middle, end = chooser.choice(own)
    twins = [(start, middle, end)]
    head, body = text.index("[[arx::extract]]"), text.index("{\n// body")
    if head < start < body:
        in_head = [p for p in own if head < p[0] < body]
        twins.append(places[len(own) + in_head.index(twins[0])])
    for start, middle, end in reversed(twins):
        text = text[:start] + text[middle + 1:end] + text[end + 1:]
    return resolve(text)


def generate(name: str) -> Kernel:
    """The name is "k" or "f", and the seed."""
    g = Source(random.Random(int(name[1:])), name)
    signature, scope = make_signature(g)
    lines, results = make_body(g, scope)
    values = ", ".join(x.text for x in results)
    text = "\n".join([
        *g.helpers,
        f"[[arx::extract]] auto {name}({', '.join(signature.parameters)}) {{",
        "// body", *signature.prologue, *lines,
        f"return {values if len(results) == 1 else f'std::tuple({values})'};",
        "}",
        f'static const fuzz::Kernel run_{name}("{name}", [] {{',
        *signature.draws,
        f"fuzz::result({name}({', '.join(signature.arguments)}));", "});", ""])
    text = plant(text, g.random) if name[0] == "f" else resolve(text)
    passes = max([g.most_passes, *(count(a.shape) for a in scope.arrays)])
    trials = (12 if passes < 3 * MAX_SIZE**2 else
              11 if passes < 1.1 * MAX_SIZE**3 and g.chance(0.5) else
              10 if passes < 4 * MAX_SIZE**3 else 8)
    return Kernel(name, text.replace("// body\n", ""), trials,
                  tuple(x.error for x in results))


if __name__ == "__main__":
    print(PREAMBLE + "\n".join(generate(name).text for name in sys.argv[1:]))
