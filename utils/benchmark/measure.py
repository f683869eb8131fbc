"""Runs programs on cases, checks their results, and finds the limits."""

import json
import math
import os
import subprocess
import sys
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import sac
from cases import Case
from programs import HERE, Command, Programs

PEERS = {"plain": "plain", "loops": "loops", "eigen": "Eigen",
         "xtensor": "xtensor", "halide": "Halide", "openblas": "OpenBLAS",
         "numpy": "NumPy", "sac": "SaC"}
# The kernels of peers/limit.cpp that only move a case's bytes.
MOVES = ["move", "move_past_cache"]
# A program this much slower than the best is not timed again.
CONTENDING = 1.8
# Below this many seconds, a peer may well be faster on one thread.
SHORT = 150e-6
# The largest error in a sum of the digest, relative to a typical one.
TOLERANCE = 1e-3


@dataclass
class Result:
    seconds: float
    peak_bytes: int
    allocations: int
    digest: list[float]
    right: bool = True


@dataclass
class Trial:
    """One way of filling a column."""
    column: str
    command: Command
    case: Case
    threads: int
    result: Result | None = None

    def seconds(self) -> float:
        return self.result.seconds if self.result else math.inf


@dataclass
class Row:
    case: Case
    trials: list[Trial] = field(default_factory=list)
    # At the processor's peak rate.
    arithmetic_seconds: float = 0

    def result(self, column: str) -> Result | None:
        """The fastest that is right, if any is."""
        results = [trial.result for trial in self.trials
                   if trial.column == column and trial.result]
        results.sort(key=lambda r: (not r.right, r.seconds))
        return results[0] if results else None

    def best_peer(self) -> str | None:
        times = {name: result.seconds for name in PEERS
                 if (result := self.result(name)) and result.right}
        return min(times, key=times.__getitem__) if times else None

    def speed_up(self) -> float | None:
        ours, best = self.result("ours"), self.result(self.best_peer() or "")
        return best.seconds / ours.seconds if ours and best else None

    def limit(self) -> tuple[float, str] | None:
        """The least possible time, and what sets it."""
        moving = self.result("limit")
        if not moving:
            return None
        return max((moving.seconds, "memory"),
                   (self.arithmetic_seconds, "FMA"))


def environment(threads: int) -> dict[str, str]:
    counts = ["ARX_NUM_THREADS", "OMP_NUM_THREADS", "HL_NUM_THREADS",
              "OPENBLAS_NUM_THREADS"]
    settings = os.environ | dict.fromkeys(counts, str(threads))
    settings.pop("OPENBLAS_CORETYPE", None)
    return settings | {"OMP_PROC_BIND": "true", "OMP_WAIT_POLICY": "active"}


def agree(found: list[float], expected: list[float]) -> bool:
    typical = math.sqrt(sum(x * x for x in expected) / len(expected))
    return len(found) == len(expected) and all(
        abs(x - y) <= TOLERANCE * typical for x, y in zip(found, expected))


@dataclass
class Bench:
    programs: Programs
    threads: int
    # The time for which each program is run on each case.
    seconds: float

    def run(self, command: Command, case: Case, threads: int,
            seconds: float | None = None) -> Result | None:
        """None if the program lacks the kernel."""
        budget = self.seconds if seconds is None else seconds
        answer = json.loads(subprocess.run(
            [*command, case.kernel, str(threads), str(budget),
             *case.arguments()],
            env=environment(threads), stdout=subprocess.PIPE, check=True,
            timeout=120).stdout)
        if answer is None:
            return None
        answer["digest"] = [float(x) for x in answer["digest"].split()]
        return Result(**answer)

    def expected(self, case: Case) -> list[float]:
        [reference] = self.programs.peer("reference")
        kept = self.programs.place(
            "expected", [*reference, case.kernel, *case.arguments()], [])
        if not kept.exists():
            result = self.run(reference, case, 1, seconds=0)
            assert result, f"no reference for {case.kernel}"
            kept.write_text(json.dumps(result.digest))
        return list(json.loads(kept.read_text()))

    def variants(self, name: str, kernel: str) -> list[Command]:
        if name in ("ours", "scaling"):
            return [self.programs.ours(kernel)]
        if name == "sac":
            return sac.variants(self.programs, kernel)
        if name == "numpy":
            script = [sys.executable, str(HERE / "peers/train.py")]
            return [script] if kernel == "training" else []
        return self.programs.peer(name)

    def attempt(self, trial: Trial) -> bool:
        """Keeps its best time. False if the program lacks the kernel."""
        result = self.run(trial.command, trial.case, trial.threads)
        if not result:
            return False
        if trial.column != "limit":
            result.right = agree(result.digest, self.expected(trial.case))
        trial.result = min(filter(None, [trial.result, result]),
                           key=lambda r: (r.right, r.seconds))
        return True

    def first_round(self, case: Case, columns: list[str]) -> Row:
        """Tries each variant on all threads, and short ones on one too."""
        row = Row(case)
        for name in columns:
            threads = 1 if name in ("scaling", "plain") else self.threads
            cases = ([replace(case, kernel=kernel) for kernel in MOVES]
                     if name == "limit" else [case])
            for command, task in product(self.variants(name, case.kernel),
                                         cases):
                trial = Trial(name, command, task, threads)
                if not self.attempt(trial):
                    continue
                row.trials.append(trial)
                if name != "ours" and threads > 1 and trial.seconds() < SHORT:
                    row.trials.append(Trial(name, command, task, 1))
                    self.attempt(row.trials[-1])
        if "limit" in columns:
            row.arithmetic_seconds = case.flops / self.peak_flops
        return row

    def next_round(self, row: Row) -> None:
        """Repeats ours, and whatever else has a chance of being the best."""
        for trial in row.trials:
            rival = row.best_peer() if trial.column in PEERS else trial.column
            best = row.result(rival or trial.column)
            if best and trial.seconds() <= CONTENDING * best.seconds:
                self.attempt(trial)

    @cached_property
    def peak_flops(self) -> float:
        flops = 10**8
        case = Case("multiply_add", "", (256, 0, 0, 0), flops, n=flops)
        [command] = self.programs.peer("limit")
        result = self.run(command, case, self.threads, 0.5)
        assert result
        return flops / result.seconds
