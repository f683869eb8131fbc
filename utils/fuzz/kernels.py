#!/usr/bin/env python3
"""Generates a marked function from a seed, and the code that calls it.

Run alone, it prints the kernels with the given names: k7 is the well-formed
kernel of seed 7, and f7 the same with one fault planted.
"""

import hashlib
import random
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace

import aliasing
import checks
import contracts
import extremes
import inexact
import nested
import rules
import sweeps
import uneven
from arrays import any_shape, array
from library import reduced
from scalars import any_type, expression, smooth
from signatures import define, make_signature
from statements import statement
from values import (ANY_RANK, FLOAT, INT, MAX_SIZE, REALS, UINT, Array, Extent,
                    Leniency, Scalar, Scope, Source, bind, count, data, fault,
                    listed)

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
    leniency: Leniency = Leniency.NEVER
    orderly: bool = True
    # Whether its fault breaks a contract, and so may be beyond extraction.
    breaches: bool = False

    @property
    def faulty(self) -> bool:
        return self.name.startswith("f")

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]


def flags_of(name: str) -> list[str]:
    """What a kernel must be compiled with, with the plugin and without."""
    return ["-fwrapv"] if int(name[1:]) % 25 == 24 else []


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


def number(g: Source, scope: Scope, lines: list[str]) -> Scope:
    x = (reduced(g, g.random.choice(scope.arrays)) if g.chance(0.5)
         else expression(g, scope, g.random.choice([INT, FLOAT]), 3))
    name = g.fresh("x")
    lines.append(f"const {x.type} {name} = {x.text};")
    return scope.plus(x._replace(text=name))


def named(g: Source, scope: Scope, lines: list[str]) -> Scope:
    a = array(g, scope)
    return bind(g, scope, lines, a, written_type(g, a))


# Each adds statements to a kernel, and perhaps parameters. With its weight.
Step = Callable[[Source, Scope, list[str]], Scope]
PLAIN_STEPS: dict[Step, int] = {
    named: 40, sweeps.filled: 4, sweeps.totals: 2, sweeps.chosen: 2,
    checks.unused: 2, imperative: 12, number: 8, filtered: 2}
STEPS: dict[Step, int] = PLAIN_STEPS | {
    contracts.computed: 4, contracts.performed: 4, contracts.located: 4,
    contracts.through_references: 2, contracts.built_recursively: 1,
    contracts.of_any_rank: 1, aliasing.spoiled: 4, aliasing.replaced: 3,
    aliasing.part_written: 2, checks.validated: 8, checks.chained: 2,
    checks.ragged: 2, inexact.decided: 3, inexact.recomputed: 2,
    inexact.strict: 3, inexact.coupled: 4, extremes.converted: 8,
    extremes.counted: 2, extremes.divided: 2, extremes.unreached: 1,
    nested.cells: 6, rules.on_other_types: 1, rules.across_a_change: 2,
    rules.between_callees: 1, sweeps.in_time: 4, sweeps.staged: 3,
    sweeps.updated: 2, sweeps.stored_and_summed: 1, sweeps.per_element: 2,
    sweeps.records: 2, sweeps.multiplied: 3, uneven.triangle: 4,
    uneven.row_buffer: 3}


def make_body(g: Source, scope: Scope) -> tuple[list[str], list[Scalar]]:
    """Returns the statements, and the values that they return."""
    lines: list[str] = []
    given = scope
    steps = g.random.choices(list(STEPS), list(STEPS.values()),
                             k=g.pick(1, 1, 2, 2, 3) - g.aliased)
    if g.wraps:
        steps[:1] = [extremes.converted]
    if given.variables or any(a.writable for a in given.arrays):
        steps.insert(g.random.randint(len(steps) // 2, len(steps)), imperative)
    for step in steps:
        scope = step(g, scope, lines)
        g.suits_sac &= step in PLAIN_STEPS
    if g.aliased:
        for x in given.scalars:
            g.give(lines, x)

    # What a later statement reads is left out, so that it can be fused.
    text = resolve("\n".join(lines))

    def is_result(name: str) -> bool:
        return name[0] in "vw" or len(re.findall(rf"\b{name}\b", text)) == 1

    results = [x for x in scope.scalars[len(given.scalars):]
               if is_result(x.text)]
    results += [rounded_last(g, a) for a in scope.arrays[len(given.arrays):]
                if is_result(a.name)]
    results = results + g.results or [given.scalars[-1]]
    values = ", ".join(x.text for x in results)
    leave = (f"return {values};" if len(results) == 1
             else f"return std::tuple({values});")
    if len(results) == 1 and results[0] in scope.scalars and g.chance(0.3):
        leave, g.suits_sac = f"return fuzz::Tracked({values});", False
    if scope.variables and g.chance(0.15):
        lines.append(statement(
            g, replace(scope, exits=scope.exits + (leave,) * 4), 2))
    return [*lines, leave], results


def resolve(text: str) -> str:
    """Takes the good side of each place."""
    while "«" in text:
        text = INNERMOST_FAULT.sub(r"\1", text)
    return text


def plant(text: str, chooser: random.Random) -> tuple[str, bool]:
    """Takes the bad side of one place, and says if that is a breach."""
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
    breaches = [x for x in places if text[x[1] + 1] == "‼"]
    start, middle, end = chooser.choice(
        breaches if breaches and chooser.random() < 0.7 else places)
    bad = text[middle + 1:end]
    return (resolve(text[:start] + bad.removeprefix("‼") + text[end + 1:]),
            bad.startswith("‼"))


def with_helpers(g: Source, text: str) -> str:
    """Leaves out those of expressions that were thrown away."""
    for name, helper in reversed(g.helpers.items()):
        if f"{name}(" in resolve(text):
            text = f"{helper}\n{text}"
    return text


def generate(name: str) -> Kernel:
    """The name is "k" or "f", and the seed."""
    chooser = random.Random(int(name[1:]))
    while True:
        non_finite, aliased = chooser.random() < 0.1, chooser.random() < 0.16
        g = Source(chooser, name, non_finite, not non_finite and not aliased,
                   "-fwrapv" in flags_of(name), aliased)
        scope = make_signature(g)
        body, results = make_body(g, scope)
        definition, call = define(g, body)
        text = with_helpers(g, "\n".join([
            *definition, f"[[clang::optnone]] static void try_{name}() {{",
            *g.draws, "const fuzz::Call call;", f"fuzz::result({call});", "}",
            f'static const fuzz::Kernel run_{name}("{name}", try_{name});',
            ""]))
        passes = max([g.most_passes, *(count(a.shape) for a in scope.arrays)])
        # Constant sizes do not start small.
        if "«" in text and (g.extents[0].names or passes < 3 * 10**5):
            break
    trials = (12 if passes < 3 * MAX_SIZE**2 else
              11 if passes < 1.1 * MAX_SIZE**3 and g.chance(0.5) else
              10 if passes < 4 * MAX_SIZE**3 else 8)
    if not g.extents[0].names:
        trials = 5
    text, breaches = (plant(text, chooser) if name[0] == "f"
                      else (resolve(text), False))
    return Kernel(name, text, trials, tuple(x.error for x in results),
                  g.suits_sac, g.leniency, g.orderly, breaches)


if __name__ == "__main__":
    print(PREAMBLE + "\n".join(generate(name).text for name in sys.argv[1:]))
