#!/usr/bin/env python3
"""Runs the lit tests and the linters on a finished build."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from quick_compile import HUGE_PAGES

ROOT = Path(__file__).resolve().parents[1]
BENCHMARK_FLAGS = ["-march=native", "-fopenmp", "-DSUM=float",
                   "-isystem/usr/include/halide14"]
Command = list[str]


def project_files() -> list[Path]:
    """Every file but those that builds and tools leave."""
    found = []
    for folder, children, names in os.walk(ROOT):
        children[:] = [c for c in children if c == ".ci" or not (
            c.startswith((".", "__"))
            or Path(folder, c, "CMakeCache.txt").exists())]
        found += [Path(folder, name) for name in names]
    return sorted(found)


def is_cxx(file: Path) -> bool:
    """Whether it is C++, and not several files for split-file to cut up."""
    return (file.suffix in (".cpp", ".h", ".hpp", ".c")
            and "split-file" not in file.read_text(errors="replace"))


def format_commands(files: list[Path], build: Path) -> list[Command]:
    return [["clang-format-22", "--dry-run", "--Werror", str(file)]
            for file in files if is_cxx(file)]


def flags_for(file: Path) -> list[str]:
    """How to compile a file that CMake does not, going by its RUN lines."""
    run = " ".join(re.findall(r"RUN:(.*)", file.read_text(errors="replace")))
    run = run.replace("%S", str(file.parent)).replace("%root", str(ROOT))
    standard = "c++23" if re.search(r"-std=c\+\+2[3b]", run) else "c++20"
    return [f"-std={standard}", f"-I{ROOT}/runtime/include",
            f"-I{ROOT}/test/Inputs", f"-I{ROOT}/examples",
            "-isystem/usr/include/eigen3",
            *(BENCHMARK_FLAGS if "benchmark" in file.parts else []),
            *re.findall(r"(?<= )-I ?/\S+", run)]


def tidy_commands(files: list[Path], build: Path) -> list[Command]:
    database = json.loads((build / "compile_commands.json").read_text())
    built = {Path(entry["file"]) for entry in database}
    tidy = ["clang-tidy-22", "--quiet"]
    commands = []
    for file in files:
        if file in built:
            commands.append([*tidy, "-p", str(build), str(file)])
        elif (file.suffix == ".cpp" and is_cxx(file) and "expected-error"
              not in file.read_text(errors="replace")):
            commands.append([*tidy, str(file), "--", *flags_for(file)])
    return commands


def python_commands(files: list[Path], build: Path) -> list[Command]:
    scripts = [file for file in files if file.suffix == ".py"]
    typed = [file for file in scripts if ROOT / "test" not in file.parents]
    # The scripts of one folder may import each other.
    return [["flake8", str(file)] for file in scripts] + [
        ["mypy", "--strict", "--ignore-missing-imports",
         f"--cache-dir={build / 'mypy' / folder.name}",
         *(str(file) for file in typed if file.parent == folder)]
        for folder in sorted({file.parent for file in typed})]


def shell_commands(files: list[Path], build: Path) -> list[Command]:
    return [["shellcheck", str(file)] for file in files
            if file.suffix == ".sh" or file == ROOT / ".ci/run"]


LINTERS: dict[str, Callable[[list[Path], Path], list[Command]]] = {
    "format": format_commands,
    "python": python_commands,
    "shell": shell_commands,
    "tidy": tidy_commands,
}


def run_linter(commands: list[Command], jobs: int) -> Counter[str]:
    """A linter counts as one check, however many files it reads."""
    def passes(command: Command) -> bool:
        done = subprocess.run(command, text=True, errors="replace", cwd=ROOT,
                              env={**os.environ, **HUGE_PAGES},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if done.returncode != 0:
            print(f"FAILED: {' '.join(command)}\n{done.stdout}", flush=True)
        return done.returncode == 0

    with ThreadPoolExecutor(jobs) as pool:
        outcomes = set(pool.map(passes, commands))
    if not outcomes:
        return Counter()
    return Counter(["passed" if all(outcomes) else "failed"])


def run_tests(paths: list[Path], build: Path, jobs: int) -> Counter[str]:
    tests = ROOT / "test"
    chosen = [str(tests if path == ROOT else path) for path in paths
              if path.is_relative_to(tests) or path == ROOT]
    if not chosen:
        return Counter()
    with tempfile.NamedTemporaryFile("r") as report:
        status = subprocess.call(
            ["lit-22", "-sv", f"-j{jobs}", f"--param=build={build}",
             "-o", report.name, *chosen])
        results = json.loads(report.read() or '{"tests": []}')["tests"]
    names = {"PASS": "passed", "XFAIL": "skipped", "UNSUPPORTED": "skipped"}
    counts = Counter(names.get(test["code"], "failed") for test in results)
    if status != 0 and not counts["failed"]:
        counts["failed"] = 1
    return counts


def main() -> None:
    parts = ["tests", *LINTERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT],
                        help="files or folders; by default, everything")
    parser.add_argument("--only", action="append", choices=parts,
                        help="a part to run; by default, all")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("-j", "--jobs", type=int,
                        default=len(os.sched_getaffinity(0)))
    options = parser.parse_args()
    paths = [path.resolve() for path in options.paths]
    if missing := [str(path) for path in paths if not path.exists()]:
        parser.error(f"no such file: {', '.join(missing)}")
    build = options.build.resolve()
    files = [file for file in project_files()
             if any(file.is_relative_to(path) for path in paths)]

    total: Counter[str] = Counter()
    for part in options.only or parts:
        print(f"== {part}", flush=True)
        if part == "tests":
            total += run_tests(paths, build, options.jobs)
        else:
            total += run_linter(LINTERS[part](files, build), options.jobs)
    print(f"{total['passed']} passed, {total['failed']} failed, "
          f"{total['skipped']} skipped")
    sys.exit(1 if total["failed"] else 0)


if __name__ == "__main__":
    main()
