"""Times arrextract's kernels beside their peers, and checks every result."""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

import compile_time
import report
import targets
from cases import Case, all_cases
from measure import PEERS, Bench, Row
from programs import ROOT, BuildError, Programs

COLUMNS = ["ours", "scaling", "limit", *PEERS, "compile"]


def parse_arguments() -> argparse.Namespace:
    kernels = list(dict.fromkeys(case.kernel for case in all_cases()))
    parser = argparse.ArgumentParser(prog="utils/benchmark/run.sh",
                                     description=__doc__)
    add = parser.add_argument
    add("kernels", nargs="*", metavar="KERNEL", default=kernels,
        help=f"any of {', '.join(kernels)} (default: all)")
    add("--only", type=lambda text: text.split(","), default=COLUMNS,
        metavar="A,B", help=f"measure only these of {', '.join(COLUMNS)}")
    add("--size", type=int, choices=[0, 1, 2],
        help="only each kernel's first, second or last size")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)))
    add("--seconds", type=float, default=0.04,
        help="the time for each measurement (default: %(default)s)")
    add("--rounds", type=int, default=8,
        help="how often the leading programs are timed (default: %(default)s)")
    add("--build", type=Path, default=ROOT / "build",
        help="the build of arrextract")
    add("--cache", type=Path, help="for programs (default: BUILD/benchmark)")
    add("--prepare", action="store_true",
        help="only build, and print the commands that run our kernels")
    add("--document", action="store_true",
        help="after a full run, rewrite the figures in docs/performance.md")
    options = parser.parse_args()
    for given, valid in (options.kernels, kernels), (options.only, COLUMNS):
        if unknown := [name for name in given if name not in valid]:
            parser.error(f"'{unknown[0]}' is not one of {', '.join(valid)}")
    if options.threads < 1 or options.seconds <= 0:
        parser.error("--threads and --seconds must be positive")
    options.is_full = (options.kernels == kernels and options.only == COLUMNS
                       and options.size is None)
    if options.document and not options.is_full:
        parser.error("--document needs every kernel, column and size")
    return options


def choose_cases(kernels: list[str], size: int | None) -> list[Case]:
    chosen = []
    for kernel in kernels:
        cases = [case for case in all_cases() if case.kernel == kernel]
        chosen += cases if size is None else [cases[min(size, len(cases) - 1)]]
    return chosen


def prepare(bench: Bench, cases: list[Case], columns: list[str]) -> None:
    for case in cases:
        for name in columns:
            bench.variants(name, case.kernel)
        bench.expected(case)


def measure(bench: Bench, cases: list[Case], columns: list[str],
            rounds: int) -> list[Row]:
    """Rounds lie far apart, so that a busy spell spoils only one of them."""
    rows = []
    for case in cases:
        print(f"timing {case.kernel} at {case.label}", file=sys.stderr)
        rows.append(bench.first_round(case, columns))
    for number in range(2, rounds + 1):
        print(f"round {number} of {rounds}", file=sys.stderr)
        for row in rows:
            bench.next_round(row)
    return rows


def describe_machine(bench: Bench, columns: list[str]) -> str:
    facts = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", facts)
    peak = (f", with a measured peak of {bench.peak_flops / 1e9:.0f} GFLOP/s"
            if "limit" in columns else "")
    return (f"Microseconds a call, on {bench.threads} threads of "
            f"{model[1] if model else 'this machine'}{peak}.")


def document(sections: dict[str, str], chart: str) -> None:
    """Replaces what stands between <!-- NAME --> and <!-- end -->."""
    page = ROOT / "docs/performance.md"
    page.write_text(re.sub(
        r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
        lambda part: f"{part[1]}\n{sections[part[2]]}\n\n{part[3]}",
        page.read_text(encoding="utf-8"), flags=re.S), encoding="utf-8")
    page.with_suffix(".svg").write_text(chart, encoding="utf-8")


def main() -> int:
    options = parse_arguments()
    build = options.build.resolve()
    cache = (options.cache or build / "benchmark").resolve()
    programs = Programs(build, cache)
    bench = Bench(programs, options.threads, options.seconds)
    cases = choose_cases(options.kernels, options.size)
    columns = [name for name in options.only if name != "compile"]
    prepare(bench, cases, columns)
    if options.prepare:
        for case in cases if "ours" in columns else []:
            print(*programs.ours(case.kernel), case.kernel, bench.threads,
                  bench.seconds, *case.arguments())
        return 0

    rows = measure(bench, cases, columns, options.rounds) if columns else []
    sections = {}
    if rows:
        sections["times"] = "\n\n".join([
            describe_machine(bench, columns), report.times_table(rows),
            report.summary(rows)])
    if "compile" in options.only:
        print("timing the compiler", file=sys.stderr)
        times = compile_time.measure(programs, options.kernels)
        sections["compile"] = report.compile_table(times)
        if options.is_full:
            sections["targets"] = targets.table(rows, times)
    print(*sections.values(), sep="\n\n")

    wrong = [row.case for row in rows for name in ("ours", "scaling")
             if (result := row.result(name)) and not result.right]
    for case in wrong:
        print(f"error: our {case.kernel} is wrong at {case.label}",
              file=sys.stderr)
    if options.document and not wrong:
        document(sections, report.chart(rows))
    return 1 if wrong else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (BuildError, OSError, subprocess.SubprocessError) as error:
        sys.exit(f"error: {error}")
