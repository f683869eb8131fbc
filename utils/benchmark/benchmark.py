"""Times arrextract's kernels beside their peers, and checks every result."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

import compile_time
import report
from cases import Case, all_cases
from measure import Bench, Row
from programs import ROOT, BuildError, Programs

COLUMNS = ["ours", "scaling", "limit", *report.TITLES, "compile"]


def parse_arguments() -> argparse.Namespace:
    kernels = list(dict.fromkeys(case.kernel for case in all_cases()))
    parser = argparse.ArgumentParser(prog="utils/benchmark/run",
                                     description=__doc__)
    add = parser.add_argument
    add("kernels", nargs="*", metavar="KERNEL", default=kernels,
        help=f"any of {', '.join(kernels)} (default: all)")
    add("--only", type=lambda text: text.split(","), default=COLUMNS,
        metavar="A,B", help=f"measure only these of {', '.join(COLUMNS)}")
    add("--size", type=int, choices=[0, 1, 2],
        help="only each kernel's first, second or last size")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)))
    add("--seconds", type=float, default=0.12,
        help="the time for each measurement (default: %(default)s)")
    add("--build", type=Path, default=ROOT / "build",
        help="the build of arrextract")
    add("--cache", type=Path, help="for programs (default: BUILD/benchmark)")
    add("--prepare", action="store_true",
        help="only build, and print the commands that run our kernels")
    add("--chart", type=Path, metavar="FILE", help="also write an SVG chart")
    options = parser.parse_args()
    for given, valid in (options.kernels, kernels), (options.only, COLUMNS):
        if unknown := [name for name in given if name not in valid]:
            parser.error(f"'{unknown[0]}' is not one of {', '.join(valid)}")
    if options.threads < 1 or options.seconds <= 0:
        parser.error("--threads and --seconds must be positive")
    return options


def choose_cases(kernels: list[str], size: int | None) -> list[Case]:
    chosen = []
    for kernel in kernels:
        cases = [case for case in all_cases() if case.kernel == kernel]
        chosen += cases if size is None else [cases[min(size, len(cases) - 1)]]
    return chosen


def prepare(bench: Bench, case: Case, columns: list[str]) -> None:
    for name in columns:
        if name in report.TITLES or name == "limit":
            bench.variants(name, case.kernel)
    bench.expected(case)
    if "ours" in columns:
        print(*bench.programs.ours(case.kernel), case.kernel, bench.threads,
              bench.seconds, *case.arguments())


def measure(bench: Bench, case: Case, columns: list[str]) -> Row:
    print(f"timing {case.kernel} at {case.label}", file=sys.stderr)
    row = Row(case)
    if "ours" in columns:
        ours = bench.programs.ours(case.kernel)
        row.ours = bench.checked(ours, case, bench.threads)
        if "scaling" in columns:
            row.ours_on_one_thread = bench.checked(ours, case, 1)
    for name in report.TITLES:
        if name in columns and (result := bench.peer(name, case)):
            row.peers[name] = result
    if "limit" in columns:
        row.limit = bench.limit(case)
    return row


def main() -> int:
    options = parse_arguments()
    build = options.build.resolve()
    cache = (options.cache or build / "benchmark").resolve()
    programs = Programs(build, cache)
    bench = Bench(programs, options.threads, options.seconds)
    cases = choose_cases(options.kernels, options.size)
    if options.prepare:
        for case in cases:
            prepare(bench, case, options.only)
        return 0

    rows = [measure(bench, case, options.only) for case in cases]
    print(f"Microseconds a call, on {bench.threads} threads.\n")
    print(report.times_table(rows), report.summary(rows), sep="\n\n")
    if "compile" in options.only:
        times = compile_time.measure(programs, options.kernels)
        print("\nSeconds to compile.\n", report.compile_table(times), sep="\n")
    if options.chart:
        options.chart.write_text(report.chart(rows), encoding="utf-8")
    wrong = [row for row in rows
             for result in (row.ours, row.ours_on_one_thread)
             if result and not result.right]
    for row in wrong:
        print(f"error: our {row.case.kernel} is wrong at {row.case.label}",
              file=sys.stderr)
    return 1 if wrong else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BuildError, OSError, subprocess.SubprocessError) as error:
        sys.exit(f"error: {error}")
