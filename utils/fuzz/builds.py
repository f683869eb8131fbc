"""Compiles and runs a batch of generated kernels in one translation unit."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from kernels import PREAMBLE, Kernel

HERE = Path(__file__).resolve().parent
SANITIZE = ["-fsanitize=address,undefined", "-fsanitize-trap=undefined",
            "-fsanitize-address-outline-instrumentation"]
# With the processor flag that each needs.
PROCESSORS = {"x86-64": "sse2", "x86-64-v3": "avx2", "x86-64-v4": "avx512vl"}
# So that a kernel which the prover cannot decide is still run.
CHECK_UNPROVED = "-fplugin-arg-arrextract-unproved=check"
SECONDS = 300

# The output of each trial, for each kernel.
Outcomes = dict[str, list[str]]


def configurations() -> list[list[str]]:
    """The flags for the plugin's builds that this machine can run."""
    present = Path("/proc/cpuinfo").read_text().split()
    return [[level, f"-march={processor}"]
            for processor, flag in PROCESSORS.items() if flag in present
            for level in ("-O0", "-O2")]


def execute(command: list[str], **variables: str) -> tuple[int, str, str]:
    try:
        done = subprocess.run(command, capture_output=True, text=True,
                              errors="replace", timeout=SECONDS,
                              env={**os.environ, **variables})
    except subprocess.TimeoutExpired:
        return -1, "", f"{command[0]} did not finish in {SECONDS} s"
    return done.returncode, done.stdout, done.stderr


def is_refusal(messages: str) -> bool:
    return messages.startswith("crash") or ": error: " in messages


@dataclass
class Builder:
    compiler: str
    build: Path
    work: Path

    @property
    def source(self) -> Path:
        return self.work / "batch.cpp"

    def command(self, *flags: str) -> list[str]:
        return [self.compiler, "-std=c++20", "-ferror-limit=0",
                "-fno-caret-diagnostics", "-fno-crash-diagnostics",
                f"-I{HERE}", f"-I{HERE.parents[1]}/runtime/include", *flags]

    def must(self, *flags: str) -> None:
        status, _, errors = execute(self.command("-w", *flags))
        if status != 0:
            raise SystemExit(f"fuzz: the generated C++ is wrong:\n{errors}")

    def main_object(self) -> str:
        target, source = self.work / "trial.o", HERE / "trial.cpp"
        if not target.exists() or target.stat().st_mtime < max(
                x.stat().st_mtime for x in (source, HERE / "trial.hpp")):
            self.must("-O1", "-c", str(source), "-o", str(target))
        return str(target)

    def write(self, batch: list[Kernel]) -> list[str]:
        """Returns the name of the kernel that each line belongs to."""
        self.source.write_text(PREAMBLE + "".join(k.text for k in batch))
        return [""] * (1 + PREAMBLE.count("\n")) + [
            k.name for k in batch for _ in range(k.text.count("\n"))]

    def with_plugin(self, batch: list[Kernel],
                    flags: list[str]) -> dict[str, str]:
        """Returns the messages for each kernel that is not proved."""
        owners = self.write(batch)
        status, _, errors = execute(self.command(
            f"-fplugin={self.build}/lib/arrextract.so", str(self.source),
            *flags))

        messages: dict[str, str] = {}
        owner = ""
        for line in errors.splitlines(keepends=True):
            if ": error: " in line or ": warning: " in line:
                place = re.match(r".*/batch\.cpp:(\d+):.*( error: |\[arx-)",
                                 line)
                owner = owners[int(place[1])] if place else ""
            if owner:
                messages[owner] = messages.get(owner, "") + line
        if status == 0 or (any(map(is_refusal, messages.values()))
                           and "PLEASE submit" not in errors):
            return messages
        # The compiler crashed: find on which kernels.
        if len(batch) == 1:
            return {batch[0].name: f"crash: {errors}"}
        half = len(batch) // 2
        found = (self.with_plugin(batch[:half], flags)
                 | self.with_plugin(batch[half:], flags))
        if any(map(is_refusal, found.values())):
            return found
        return {k.name: f"crash in a batch: {errors}" for k in batch}

    def extracted(self, batch: list[Kernel],
                  flags: list[str]) -> dict[str, str]:
        """Links the program "extracted", unless a kernel is refused."""
        return self.with_plugin(batch, [
            CHECK_UNPROVED, *flags,
            self.main_object(), f"-L{self.build}/lib", "-larxrt",
            f"-Wl,-rpath,{self.build}/lib", "-o", f"{self.work}/extracted"])

    def reference(self, batch: list[Kernel]) -> Outcomes:
        self.write(batch)
        self.must(*SANITIZE, str(self.source), self.main_object(), "-o",
                  f"{self.work}/reference")
        return self.run("reference", batch, 1)

    def run(self, program: str, batch: list[Kernel], threads: int) -> Outcomes:
        _, output, _ = execute(
            [f"{self.work}/{program}",
             *(f"{k.name}={k.trials}" for k in batch)],
            ARX_NUM_THREADS=str(threads), ASAN_OPTIONS="symbolize=0")
        outcomes: Outcomes = {k.name: [] for k in batch}
        for trial in output.split("call ")[1:]:
            name, _, rest = trial.partition("\n")
            # A trial that does not end is followed by the report of its crash.
            if re.search(r"^end", rest[-20:], re.M):
                outcomes[name].append(rest)
        return outcomes
