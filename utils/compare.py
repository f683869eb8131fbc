#!/usr/bin/env python3
"""Builds a program without and with the plugin, and compares what they print.

Integers and words must be equal, and floats close. The plugin's build must
call an extracted kernel. Its output is echoed, for FileCheck. Other arguments
go to the compiler: for both builds, except for the plugin's own flags.

A further build runs under `audit`, and proves the optimised code again.
"""

import argparse
import hashlib
import itertools
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import quick_compile

NUMBER = re.compile(
    r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\bnan\b|\binf\b))")
INTEGER = re.compile(r"[-+]?\d+")
PROBE = Path(__file__).resolve().parents[1] / "test/Inputs/probe.hpp"
SECONDS = 600
OPTION = "-fplugin-arg-arrextract-"
# With the flag in /proc/cpuinfo that each needs.
PROCESSORS = {"x86-64": "sse2", "x86-64-v3": "avx2", "x86-64-v4": "avx512vl"}
OLDER = {"-march=x86-64", "-march=x86-64-v3"}


def run(command: list[str], what: str, errors: int | None = None,
        **variables: str) -> str:
    """Returns what a command prints, or exits if it fails."""
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True,
                              errors="replace", stderr=errors,
                              timeout=SECONDS,
                              env={**os.environ, **variables})
    except subprocess.TimeoutExpired:
        sys.exit(f"compare: {what} did not finish in {SECONDS} s")
    if done.returncode != 0:
        sys.exit(f"{done.stdout[-2000:]}compare: {what} failed with status "
                 f"{done.returncode}: {shlex.join(command)}")
    return done.stdout


def build(command: list[str], what: str, errors: int | None = None) -> str:
    return "".join(run(step, what, errors, **quick_compile.HUGE_PAGES)
                   for step in quick_compile.steps(command))


def record_of(command: list[str], scratch: Path) -> Path:
    """A file for this command and its sources, in this run of the suite."""
    sources = [Path(word).read_bytes() for word in command
               if word.endswith(".cpp")]
    key = hashlib.sha256(repr((command, sources)).encode()).hexdigest()
    return scratch.parent / key


def reference_output(command: list[str], scratch: Path) -> str:
    """Builds and runs without the plugin, once in each run of the suite."""
    saved = record_of(command, scratch)
    if not saved.exists():
        program, output = scratch / "reference", scratch / "output"
        build([*command, "-o", str(program)], "the build without the plugin")
        output.write_text(
            run([str(program)], "the program built without the plugin"))
        output.replace(saved)
    return saved.read_text()


def extracted_output(command: list[str], scratch: Path) -> str:
    """Builds and runs with the plugin, and sees that a kernel was called."""
    program, witness = scratch / "extracted", scratch / "witness"
    witness.unlink(missing_ok=True)
    # What the first build said is enough for FileCheck.
    said = build([*command, f"-include{PROBE}", "-o", str(program)],
                 "the build with the plugin",
                 subprocess.STDOUT if f"{OPTION}audit" in command else None)
    if "could not prove again" in said:
        sys.exit(f"{said}compare: a proof was lost")
    output = run([str(program)], "the program built with the plugin",
                 None, ARX_TEST_WITNESS=str(witness))
    if not witness.exists():
        sys.exit("compare: the program called no extracted kernel")
    return output


def numbers_agree(expected: str, actual: str, tolerance: float) -> bool:
    if INTEGER.fullmatch(expected) and INTEGER.fullmatch(actual):
        return int(expected) == int(actual)
    x, y = float(expected), float(actual)
    return (math.isnan(x) and math.isnan(y)) or math.isclose(
        x, y, rel_tol=tolerance, abs_tol=tolerance / 10)


def lines_agree(expected: str, actual: str, tolerance: float) -> bool:
    if expected == actual:
        return True
    xs, ys = NUMBER.split(expected), NUMBER.split(actual)
    return xs[::2] == ys[::2] and all(
        numbers_agree(x, y, tolerance) for x, y in zip(xs[1::2], ys[1::2]))


def differences(expected: str, actual: str, tolerance: float) -> list[str]:
    pairs = itertools.zip_longest(expected.splitlines(), actual.splitlines(),
                                  fillvalue="(end of output)")
    return [f"line {number}:\n  without: {x[:400]}\n  with:    {y[:400]}"
            for number, (x, y) in enumerate(pairs, 1)
            if not lines_agree(x, y, tolerance)]


def variants(all_processors: bool, reprove: bool) -> list[list[str]]:
    """The flags that tell the plugin's builds apart."""
    present = Path("/proc/cpuinfo").read_text().split()
    processors = [name for name, flag in PROCESSORS.items()
                  if flag in present] if all_processors else ["native"]
    # The loops are planned alike at every level, and -O0 is the quickest.
    audit = ["-O0", f"-march={processors[-1]}", f"{OPTION}audit"]
    return [[*audit, f"{OPTION}reprove"] if reprove else audit,
            *([f"-march={name}"] for name in processors)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--cxx", type=shlex.split, required=True)
    parser.add_argument("--plugin", required=True)
    parser.add_argument("--link", type=shlex.split, required=True)
    parser.add_argument("--tolerance", type=float, default=1e-4,
                        help="relative; a tenth of it is allowed near zero")
    parser.add_argument("--all-processors", action="store_true",
                        help="build for SSE2, AVX2 and AVX-512 too")
    parser.add_argument("--no-reprove", action="store_true",
                        help="the optimised code is beyond the prover")
    parser.add_argument("--quick", action="store_true",
                        help="build for SSE2 and AVX2 at -O0")
    options, flags = parser.parse_known_args()

    # One reference serves every processor, unless floats must be the same.
    own = (OPTION, "-march=x86-64") if options.tolerance else (OPTION,)
    shared = [flag for flag in flags if not flag.startswith(own)]
    with tempfile.TemporaryDirectory(
            dir=os.environ["ARX_TEST_SCRATCH"]) as scratch:
        expected = reference_output([*options.cxx, *shared], Path(scratch))
        if not expected.strip():
            sys.exit("compare: the program printed nothing")
        audit, *others = variants(options.all_processors,
                                  not options.no_reprove)
        audited = record_of(
            ["audit", *(flag for flag in flags if not flag.startswith(
                ("-march=", f"{OPTION}print-after", f"{OPTION}report")))],
            Path(scratch))
        for variant in others if audited.exists() else [audit, *others]:
            is_older = not OLDER.isdisjoint([*variant, *flags])
            level = "-O0" if options.quick and is_older else "-O2"
            actual = extracted_output(
                [*options.cxx, f"-fplugin={options.plugin}", level, *variant,
                 *flags, *options.link], Path(scratch))
            if wrong := differences(expected, actual, options.tolerance):
                sys.exit("\n".join([
                    f"compare: {len(wrong)} lines differ with "
                    + shlex.join(variant), *wrong[:10]]))
        audited.touch()
    sys.stdout.write(actual)


if __name__ == "__main__":
    main()
