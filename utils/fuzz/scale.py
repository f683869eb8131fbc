#!/usr/bin/env python3
"""Measures how the compiler's time and memory grow with the size of a source.

Each kind of source is compiled with its repeated part once, many times, and
ten times as many. The cost of the first, which is mostly that of the headers,
is taken from the other two. Other arguments go to the compiler.
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEADER = """#include <arx/arx.hpp>
using namespace arx;
constexpr Size<"n"> n;
"""
MARK = "[[arx::extract]] "
# How many, the start, the repeated part, in which # counts, and the end.
SOURCES = {
    "kernels": (
        50, "", MARK + "Array<float, n> f#(View<float, n + 2> a) { return "
        "imap(a.size() - 2, [&](Int i) { return a(i) * # + a(i + 2); }); }",
        ""),
    "scalar statements": (
        300, MARK + "float f(View<float, n + 9> a, float x) {",
        "x = x * a(# % 9) + #;", "return x; }"),
    "array statements": (
        300, MARK + "auto f(View<float, n> a) { Array<float, n> x = a;",
        "x = x * x + a;", "return x; }"),
    "loops": (
        300, MARK + "void f(Ref<float, n> a) {",
        "for (Int i = 1; i < a.size(); ++i) a(i) += a(i - 1) * #;", "}"),
    "guarded reads": (
        300, MARK + "Int f(View<Int, n> a) { Int j = 0;",
        "if (j < a.size() && a(j) > #) ++j;", "return j; }"),
    "guarded stores": (
        300, MARK + "void f(Ref<Int, n> a) {",
        "if (a.size() > # + 1) a(# + 1) = a(#) ^ #;", "}"),
    "early returns": (
        50, MARK + "Int f(Int x) {",
        "if (x == #) return # * 7;", "return 0; }")}


def cost(compiler: list[str], kind: str, size: int) -> tuple[float, float]:
    """Seconds of processor time, and the most megabytes in use."""
    _, start, part, end = SOURCES[kind]
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as source:
        print(HEADER, start, *(part.replace("#", str(k)) for k in range(size)),
              end, sep="\n", file=source, flush=True)
        process = subprocess.Popen([*compiler, source.name])
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"scale: {size} {kind} do not compile")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(SOURCES), nargs="+")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--compiler", default="clang++-22")
    options, flags = parser.parse_known_args()
    compiler = [options.compiler, "-std=c++20", "-march=x86-64-v3", *flags,
                "-c", "-o", os.devnull, f"-I{ROOT}/runtime/include",
                f"-fplugin={options.build}/lib/arrextract.so"]

    for kind in options.only or SOURCES:
        many = SOURCES[kind][0]
        base, *costs = (cost(compiler, kind, size)
                        for size in (1, many, 10 * many))
        cells = (f"{seconds - base[0]:.1f} s, {megabytes - base[1]:.0f} MB"
                 for seconds, megabytes in costs)
        print(f"| {many} {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
