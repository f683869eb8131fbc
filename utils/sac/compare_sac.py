#!/usr/bin/env python3
"""Compiles a module with sac2c, and repeats in it the calls that C++ made.

The calls come on the standard input, as calls.hpp prints them. Integers must
be equal and floats close. A call that stopped in C++ must stop in SaC, with a
message that names the function. Other arguments go to sac2c.
"""

import argparse
import itertools
import math
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import sac_driver
from sac_driver import Number, Signature

SECONDS = 1800


class Failure(Exception):
    """A tool failed."""


@dataclass
class Call:
    """A value is its rank, its extents and its elements."""
    function: str
    values: dict[str, list[list[Number]]] = field(
        default_factory=lambda: {"in": [], "out": [], "after": []})
    stopped: bool = False
    # Allowed besides the relative tolerance.
    error: float = 0.0


def parse_value(text: str) -> list[Number]:
    return [int(word) if word.lstrip("-").isdigit() else float(word)
            for word in text.split()]


def parse_calls(text: str) -> list[Call]:
    calls: list[Call] = []
    for line in text.splitlines():
        role, _, rest = line.partition(" ")
        if role == "call":
            calls.append(Call(rest.rpartition("::")[2]))
        elif role == "stopped":
            calls[-1].stopped = True
        elif calls and role in calls[-1].values:
            calls[-1].values[role].append(parse_value(rest))
    return calls


def values_agree(xs: list[Number], ys: list[Number], tolerance: float,
                 error: float) -> bool:
    """The tolerance is relative to the largest finite element."""
    sizes = [abs(x) for x in xs if isinstance(x, float) and math.isfinite(x)]
    allowed = error + tolerance * max(sizes, default=0)

    def agree(x: Number, y: Number) -> bool:
        if isinstance(x, int) and isinstance(y, int):
            return (x - y) % 2**64 == 0
        return (x == y or abs(x - y) <= allowed
                or (math.isnan(x) and math.isnan(y)))
    return len(xs) == len(ys) and all(map(agree, xs, ys))


def judge(call: Call, f: Signature, done: subprocess.CompletedProcess[bytes],
          tolerance: float) -> str | None:
    """Says what is wrong with the outcome in SaC, if anything."""
    message = done.stderr.decode(errors="replace")
    if call.stopped:
        if done.returncode == 1 and f"::{f.name}" in message:
            return None
        return f"should stop, but has status {done.returncode}: {message}"
    if done.returncode != 0:
        return f"has status {done.returncode}: {message}"

    actual = [parse_value(x) for x in done.stdout.decode().splitlines()]
    given, results, after = (call.values[k] for k in ("in", "out", "after"))
    changed = {k for k, x in enumerate(after) if str(x) != str(given[k])}
    if not results and not changed and actual == [[0, 1]]:
        return None
    # The results are followed by the parameters that the function may write.
    for written in itertools.combinations(range(len(after)),
                                          max(len(actual) - len(results), 0)):
        expected = results + [after[k] for k in written]
        if changed <= set(written) and len(expected) == len(actual) and all(
                values_agree(x, y, tolerance, call.error)
                for x, y in zip(expected, actual)):
            return None
    expected = results + [after[k] for k in sorted(changed)]
    return f"gives {str(actual)[:600]}\n  in place of {str(expected)[:600]}"


def build(command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, text=True, timeout=SECONDS,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise Failure(f"{' '.join(command)} failed:\n{done.stdout[-3000:]}")


def compare(module: Path, calls: list[Call], target: str, flags: list[str],
            tolerance: float) -> list[tuple[str, str]]:
    """Returns the function and the fault for each call that differs."""
    text, folder = module.read_text(), module.resolve().parent
    declared = sac_driver.signatures(text)
    names = sorted({call.function for call in calls})
    if missing := set(names) - set(declared):
        raise Failure(f"{module} lacks {', '.join(sorted(missing))}")
    functions = [declared[name] for name in names]
    name = re.findall(r"^module (\w+);", text, re.M)[0]
    (folder / "driver.sac").write_text(sac_driver.program(name, functions))

    # -Xtc is for the library from which sac2c reads a module back.
    sac2c = ["sac2c", "-v1", "-t", target, "-Xtc", "-O0", "-Xc", "-g0"]
    build(["cc", "-c", str(Path(__file__).with_name("cells.c"))], folder)
    build([*sac2c, *flags, "-linksetsize", "0", module.name], folder)
    build([*sac2c, "-O0", "-maxspec", "0", "-Xl", "cells.o", "driver.sac",
           "-o", "driver"], folder)

    faults = []
    for call in calls:
        f = declared[call.function]
        done = subprocess.run(
            [folder / "driver", *(["-mt", "2"] if target != "seq" else [])],
            input=sac_driver.input_for(functions.index(f), f,
                                       call.values["in"]),
            capture_output=True, timeout=SECONDS, cwd=folder)
        if fault := judge(call, f, done, tolerance):
            given = str(call.values["in"])[:300]
            faults.append((call.function, f"on {given}\n  {fault}"))
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("module", type=Path)
    parser.add_argument("--targets", default="seq,mt_pth")
    parser.add_argument("--tolerance", type=float, default=1e-4,
                        help="relative to the largest element of a result")
    options, flags = parser.parse_known_args()
    calls = parse_calls(sys.stdin.read())
    if not calls:
        sys.exit("compare_sac: there are no calls")

    for target in options.targets.split(","):
        try:
            faults = compare(options.module, calls, target, flags,
                             options.tolerance)
        except Failure as failure:
            sys.exit(f"compare_sac: {failure}")
        if faults:
            sys.exit("\n".join(f"compare_sac: {name} under {target} {fault}"
                               for name, fault in dict(faults).items()))
        print(f"{target}: {len(calls)} calls agree, of which "
              f"{sum(call.stopped for call in calls)} stop")


if __name__ == "__main__":
    main()
