#!/usr/bin/env python3
"""Generates a marked function from a seed, and the code that calls it.

Run alone, it prints the kernels with the given names: k7 is the well-formed
kernel of seed 7, and f7 the same with one fault planted.
"""

import hashlib
import random
import re
import sys
from dataclasses import dataclass, replace

from arrays import any_shape, array
from library import reduced
from scalars import any_type, expression, smooth
from signatures import define, make_signature
from statements import statement
from values import (ANY_RANK, FLOAT, INT, MAX_SIZE, REALS, UINT, Array, Extent,
                    Scalar, Scope, Source, count, data, fault, listed)

PREAMBLE = """#include "trial.hpp"
using namespace arx;
constexpr Size<"m"> m; constexpr Size<"n"> n; constexpr Size<"k"> k;
constexpr Sizes<"s"> s;
template <class T> T finite_or_0(T x) { return std::isfinite(x) ? x : 0; }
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
    suits_sac: bool

    @property
    def faulty(self) -> bool:
        return self.name.startswith("f")

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]


def filtered(g: Source, scope: Scope, lines: list[str]) -> Scope:
    """A list whose length is a new size."""
    lists = [a for a in scope.arrays
             if len(a.shape) == 1 and a.shape[0].largest() <= MAX_SIZE
             and not a.element.error and a.below is None]
    if not lists:
        return scope
    a, name, size = g.random.choice(lists), g.fresh("b"), g.fresh("e")
    chooser = g.random.choice([
        f"filter([]({a.element.type} x) {{ return x > 0; }}",
        f"filter({a.name} != 1", f"apl::compress({a.name} < 3"])
    lines += [f"const auto {name} = {chooser}, {a.name});",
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
                     f"({listed(a.shape)});")
        scope = replace(scope, arrays=scope.arrays + (a,))
    lines.append(statement(g, scope, 3))
    return scope


def written_type(g: Source, a: Array) -> str:
    """A type that states the shape, where the signature has names for it."""
    if g.chance(0.8) or any(x not in "mnks" for e in a.shape for x in e.names):
        return "auto"
    extents = ", ".join(fault(x.spell(""), (x + 1).spell(""), x != ANY_RANK)
                        for x in a.shape)
    return f"Array<{a.element.type}, {extents}>"


def rounded_last(g: Source, a: Array) -> Scalar:
    if not g.non_finite or a.element.type not in REALS or g.chance(0.6):
        return a.element
    y = smooth(g, a.element._replace(text="x"))
    return y._replace(text=f"map([]({y.type} x) {{ return {y.text}; }}, "
                           f"{a.name})")


def make_body(g: Source, scope: Scope) -> tuple[list[str], list[Scalar]]:
    """Returns the statements, and the values that they return."""
    lines: list[str] = []
    given = scope
    for _ in range(g.random.randint(1, 3)):
        roll = g.random.random()
        if roll < 0.2:
            scope = imperative(g, scope, lines)
        elif roll < 0.24:
            scope = filtered(g, scope, lines)
        elif roll < 0.37:
            x = (reduced(g, g.random.choice(scope.arrays)) if g.chance(0.5)
                 else expression(g, scope, g.random.choice([INT, FLOAT]), 3))
            name = g.fresh("x")
            lines.append(f"const {x.type} {name} = {x.text};")
            scope = replace(scope, scalars=scope.scalars
                            + (x._replace(text=name),))
        else:
            a, name = array(g, scope), g.fresh("b")
            lines.append(f"const {written_type(g, a)} {name} = {a.name};")
            scope = replace(scope, arrays=scope.arrays + (
                a._replace(element=a.element._replace(text=name)),))
    if given.variables or any(a.writable for a in given.arrays):
        scope = imperative(g, scope, lines)

    # What a later statement reads is left out, so that it can be fused.
    text = resolve("\n".join(lines))

    def is_result(name: str) -> bool:
        return name[0] in "vw" or len(re.findall(rf"\b{name}\b", text)) == 1

    results = [x for x in scope.scalars[len(given.scalars):]
               if is_result(x.text)]
    results += [rounded_last(g, a) for a in scope.arrays[len(given.arrays):]
                if is_result(a.name)]
    results = results or [array(g, scope).element]
    values = ", ".join(x.text for x in results)
    leave = (f"return {values};" if len(results) == 1
             else f"return std::tuple({values});")
    if scope.variables and g.chance(0.15):
        lines.append(statement(
            g, replace(scope, exits=scope.exits + (leave,) * 4), 2))
    return [*lines, leave], results


def resolve(text: str) -> str:
    """Takes the good side of each place."""
    while "«" in text:
        text = INNERMOST_FAULT.sub(r"\1", text)
    return text


def plant(text: str, chooser: random.Random) -> str:
    """Takes the bad side of one place."""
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
    start, middle, end = chooser.choice(places)
    return resolve(text[:start] + text[middle + 1:end] + text[end + 1:])


def with_helpers(g: Source, text: str) -> str:
    """Leaves out those of expressions that were thrown away."""
    return "".join(f"{helper}\n" for name, helper in g.helpers.items()
                   if f"{name}(" in resolve(text)) + text


def generate(name: str) -> Kernel:
    """The name is "k" or "f", and the seed."""
    chooser, text = random.Random(int(name[1:])), ""
    while "«" not in text:
        non_finite = chooser.random() < 0.12
        g = Source(chooser, name, non_finite, suits_sac=not non_finite)
        signature, scope = make_signature(g)
        body, results = make_body(g, scope)
        definition, call = define(g, signature, body)
        text = with_helpers(g, "\n".join([
            *definition,
            f'static const fuzz::Kernel run_{name}("{name}", [] {{',
            *signature.draws, f"fuzz::result({call});", "});", ""]))
    passes = max([g.most_passes, *(count(a.shape) for a in scope.arrays)])
    trials = (12 if passes < 3 * MAX_SIZE**2 else
              11 if passes < 1.1 * MAX_SIZE**3 and g.chance(0.5) else
              10 if passes < 4 * MAX_SIZE**3 else 8)
    return Kernel(name,
                  plant(text, chooser) if name[0] == "f" else resolve(text),
                  trials, tuple(x.error for x in results), g.suits_sac)


if __name__ == "__main__":
    print(PREAMBLE + "\n".join(generate(name).text for name in sys.argv[1:]))
