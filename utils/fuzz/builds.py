"""Compiles and runs a batch of generated kernels in one translation unit."""

import gzip
import hashlib
import json
import os
import re
import resource
import shutil
import subprocess
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from kernels import PREAMBLE, Kernel, flags_of

HERE = Path(__file__).resolve().parent
SANITIZE = ["-fsanitize=address,undefined", "-fsanitize-trap=undefined",
            "-fsanitize-address-outline-instrumentation"]
LINK = ["-fuse-ld=lld"] if shutil.which("ld.lld") else []
# With the processor flag that each needs.
PROCESSORS = {"x86-64": "sse2", "x86-64-v3": "avx2", "x86-64-v4": "avx512vl"}
OPTION = "-fplugin-arg-arrextract-"
# So that a kernel which the prover cannot decide is still run.
CHECK_UNPROVED = f"{OPTION}unproved=check"
# A busy machine is no failure, so only a deadlock meets the clock's limit.
PROCESSOR_SECONDS, SECONDS = 300, 3600
# Clang spends much of its time on the heap, and glibc can make that cheaper.
TUNABLES = ("glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864:"
            "glibc.malloc.tcache_count=1000")
MAIN = [HERE / "trial.cpp", HERE / "trial.hpp"]

STATISTIC = re.compile(r"^arx-statistic (.+) (\d+)\n", re.M)

# The output of each trial, for each kernel.
Outcomes = dict[str, list[str]]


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


@cache
def has_option(compiler: str, build: Path, option: str) -> bool:
    return execute([compiler, f"-fplugin={build}/lib/arrextract.so",
                    OPTION + option, "-fsyntax-only", "-xc++",
                    os.devnull])[0] == 0


@cache
def headers_of(build: Path) -> Path:
    """Those of the checkout that holds the build, or else of this one."""
    beside = build.parent / "runtime/include"
    return beside if beside.exists() else HERE.parents[1] / "runtime/include"


@cache
def digest_of_main(build: Path) -> str:
    files = [*MAIN, *sorted(headers_of(build).rglob("*.hpp"))]
    return hashlib.sha256(
        b"".join(x.read_bytes() for x in files)).hexdigest()[:8]


def is_refusal(messages: str) -> bool:
    return messages.startswith("crash") or ": error: " in messages


@dataclass
class Builder:
    compiler: str
    build: Path
    # What is in `work` is kept for other batches and runs.
    work: Path
    scratch: Path
    # Whether the reference of a well-formed kernel has sanitizers too.
    sanitize: bool = False
    # What the last compilation transformed.
    statistics: Counter[str] = field(default_factory=Counter)
    # The kernels whose optimised code it could neither prove nor refute.
    not_proved_again: set[str] = field(default_factory=set)

    @property
    def kept(self) -> Path:
        """Holds what stays valid while the headers do."""
        return self.work / f"reference-{digest_of_main(self.build)}"

    def has(self, option: str) -> bool:
        return has_option(self.compiler, self.build, option)

    def configurations(self) -> list[str]:
        """The builds that this machine and this plugin allow, as flags and
        options. Neighbours differ in much, so that a short run is varied."""
        present = Path("/proc/cpuinfo").read_text().split()
        processors = [x for x, flag in PROCESSORS.items() if flag in present]
        # `shrink` brings the sizes at which transformations start within those
        # of the trials.
        rows = [("-O2", "audit", "shrink=256"), ("-O0", "", ""),
                ("-O0", "audit", "shrink=4096"), ("-O2", "", "shrink=4096"),
                ("-O0", "audit", ""), ("-O0", "", "shrink=256"),
                ("-O0", "audit", "shrink=16"), ("-O2", "", "")]
        marches = [f"-march={x}" for x in reversed(processors)]
        return list(dict.fromkeys(
            " ".join([level, marches[(k + turn) % len(marches)],
                      *(x for x in options if x and self.has(x))])
            for turn in range(len(processors))
            for k, (level, *options) in enumerate(rows)))

    @property
    def source(self) -> Path:
        return self.scratch / "batch.cpp"

    def compile(self, *flags: str) -> tuple[int, str]:
        status, _, errors = execute(
            [self.compiler, "-std=c++20", "-ferror-limit=0",
             "-fno-caret-diagnostics", "-fno-crash-diagnostics", f"-I{HERE}",
             f"-I{headers_of(self.build)}", *flags], GLIBC_TUNABLES=TUNABLES)
        return status, errors

    def must(self, *flags: str) -> None:
        status, errors = self.compile("-w", *flags)
        if status != 0:
            raise RuntimeError(f"the generated C++ is wrong:\n{errors}")

    def compile_main(self) -> None:
        self.kept.mkdir(exist_ok=True)
        if not (self.kept / "trial.o").exists():
            self.must("-O1", "-c", str(MAIN[0]), "-o", f"{self.kept}/trial.o")

    def write(self, batch: list[Kernel]) -> list[str]:
        """Returns the name of the kernel that each line belongs to."""
        self.source.write_text(PREAMBLE + "".join(k.text for k in batch))
        return [""] * (1 + PREAMBLE.count("\n")) + [
            k.name for k in batch for _ in range(k.text.count("\n"))]

    def with_plugin(self, batch: list[Kernel],
                    flags: list[str]) -> dict[str, str]:
        """Returns the messages for each kernel that is not proved."""
        owners = self.write(batch)
        status, errors = self.compile(
            f"-fplugin={self.build}/lib/arrextract.so", str(self.source),
            *flags_of(batch[0].name), *flags)
        self.statistics = Counter(
            {name: int(count) for name, count in STATISTIC.findall(errors)})
        errors = STATISTIC.sub("", errors)

        messages: dict[str, str] = {}
        self.not_proved_again = set()
        # An error in a header belongs to the kernel that its notes lead to.
        for message in re.split(r"^(?=.*: (?:error|warning): )", errors,
                                flags=re.M):
            places = re.findall(r"/batch\.cpp:(\d+):\d+:", message)
            owner = next(filter(None, (owners[int(x)] for x in places)), "")
            if owner and "could not prove again" in message:
                self.not_proved_again.add(owner)
            elif owner and (": error: " in message or "[arx-" in message):
                messages[owner] = messages.get(owner, "") + message
        if status == 0 or (any(map(is_refusal, messages.values()))
                           and "PLEASE submit" not in errors):
            return messages
        # The compiler crashed: find on which kernels, unless it says so.
        if named := {k.name: f"crash: {line}" for line in errors.splitlines()
                     if "internal error" in line for k in batch
                     if re.search(rf"{k.name}(?!\d)", line)}:
            return named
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
        words = build.split() + ["statistics"] * self.has("statistics")
        return [CHECK_UNPROVED, *LINK, f"{self.kept}/trial.o",
                *(x if x.startswith("-") else OPTION + x for x in words),
                f"-L{self.build}/lib", "-larxrt",
                f"-Wl,-rpath,{self.build}/lib",
                "-o", f"{self.scratch}/extracted"]

    def reference(self, batch: list[Kernel]) -> Outcomes:
        """Runs the kernels without the plugin, each only once."""
        # Undefined behaviour in a well-formed kernel would be the generator's
        # mistake, and could only raise a false alarm.
        sanitize = self.sanitize or batch[0].faulty
        folder = self.kept / ("sanitized" if sanitize else "plain")
        folder.mkdir(exist_ok=True)
        if new := [k for k in batch if not (folder / k.digest).exists()]:
            self.write(new)
            self.must(*SANITIZE * sanitize, *flags_of(new[0].name), *LINK,
                      str(self.source), f"{self.kept}/trial.o",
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
