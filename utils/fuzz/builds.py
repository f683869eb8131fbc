"""Compiles and runs a batch of generated kernels in one translation unit."""

import gzip
import hashlib
import json
import os
import re
import resource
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
# A busy machine is no failure, so only a deadlock meets the clock's limit.
PROCESSOR_SECONDS, SECONDS = 300, 3600
MAIN = [HERE / "trial.cpp", HERE / "trial.hpp"]

# The output of each trial, for each kernel.
Outcomes = dict[str, list[str]]


def configurations() -> list[str]:
    """The flags for the plugin's builds that this machine can run."""
    present = Path("/proc/cpuinfo").read_text().split()
    return [f"{level} -march={processor}"
            for processor, flag in PROCESSORS.items() if flag in present
            for level in ("-O0", "-O2")]


def execute(command: list[str], **variables: str) -> tuple[int, str, str]:
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS,) * 2)

    try:
        done = subprocess.run(command, capture_output=True, text=True,
                              errors="replace", timeout=SECONDS,
                              preexec_fn=limit,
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
    # What is in `work` is kept for other batches and runs.
    work: Path
    scratch: Path

    @property
    def source(self) -> Path:
        return self.scratch / "batch.cpp"

    def command(self, *flags: str) -> list[str]:
        return [self.compiler, "-std=c++20", "-ferror-limit=0",
                "-fno-caret-diagnostics", "-fno-crash-diagnostics",
                f"-I{HERE}", f"-I{HERE.parents[1]}/runtime/include", *flags]

    def must(self, *flags: str) -> None:
        status, _, errors = execute(self.command("-w", *flags))
        if status != 0:
            raise RuntimeError(f"the generated C++ is wrong:\n{errors}")

    def compile_main(self) -> None:
        target = self.work / "trial.o"
        if not target.exists() or target.stat().st_mtime < max(
                x.stat().st_mtime for x in MAIN):
            self.must("-O1", "-c", str(MAIN[0]), "-o", str(target))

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
        # An error in a header belongs to the kernel that its notes lead to.
        for message in re.split(r"^(?=.*: (?:error|warning): )", errors,
                                flags=re.M):
            places = re.findall(r"/batch\.cpp:(\d+):\d+:", message)
            owner = next(filter(None, (owners[int(x)] for x in places)), "")
            if owner and (": error: " in message or "[arx-" in message):
                messages[owner] = messages.get(owner, "") + message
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

    def linking(self, build: str) -> list[str]:
        """The flags that make the program "extracted"."""
        return [CHECK_UNPROVED, *build.split(), f"{self.work}/trial.o",
                f"-L{self.build}/lib", "-larxrt",
                f"-Wl,-rpath,{self.build}/lib",
                "-o", f"{self.scratch}/extracted"]

    def reference(self, batch: list[Kernel]) -> Outcomes:
        """Runs the kernels without the plugin, each only once."""
        main = hashlib.sha256(b"".join(x.read_bytes() for x in MAIN))
        folder = self.work / f"reference-{main.hexdigest()[:8]}"
        folder.mkdir(exist_ok=True)
        if new := [k for k in batch if not (folder / k.digest).exists()]:
            self.write(new)
            self.must(*SANITIZE, str(self.source), f"{self.work}/trial.o",
                      "-o", f"{self.scratch}/reference")
            outcomes = self.run("reference", new, 1)
            for k in new:
                packed = self.scratch / k.digest
                packed.write_bytes(gzip.compress(
                    json.dumps(outcomes[k.name]).encode(), 1))
                packed.replace(folder / k.digest)
        return {k.name: json.loads(gzip.decompress(
            (folder / k.digest).read_bytes())) for k in batch}

    def run(self, program: str, batch: list[Kernel], threads: int) -> Outcomes:
        _, output, _ = execute(
            [f"{self.scratch}/{program}",
             *(f"{k.name}={k.trials}" for k in batch)],
            ARX_NUM_THREADS=str(threads), ASAN_OPTIONS="symbolize=0")
        outcomes: Outcomes = {k.name: [] for k in batch}
        for trial in output.split("call ")[1:]:
            name, _, rest = trial.partition("\n")
            # A trial that does not end is followed by the report of its crash.
            if re.search(r"^end", rest[-20:], re.M):
                outcomes[name].append(rest)
        return outcomes
