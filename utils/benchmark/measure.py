"""Runs programs on cases, checks their results, and finds the limits."""

import json
import math
import os
import subprocess
import sys
from dataclasses import dataclass, field, replace
from functools import cached_property

import sac
from cases import Case
from programs import HERE, Command, Programs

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
class Row:
    case: Case
    ours: Result | None = None
    ours_on_one_thread: Result | None = None
    peers: dict[str, Result] = field(default_factory=dict)
    # The least possible time, and what sets it.
    limit: tuple[float, str] | None = None

    def best_peer(self) -> str | None:
        right = [name for name, result in self.peers.items() if result.right]
        return min(right, key=lambda name: self.peers[name].seconds,
                   default=None)

    def speed_up(self) -> float | None:
        best = self.best_peer()
        if not best or not self.ours:
            return None
        return self.peers[best].seconds / self.ours.seconds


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

    def checked(self, command: Command, case: Case,
                threads: int) -> Result | None:
        result = self.run(command, case, threads)
        if result:
            result.right = agree(result.digest, self.expected(case))
        return result

    def variants(self, name: str, kernel: str) -> list[Command]:
        if name == "sac":
            return sac.variants(self.programs, kernel)
        if name == "numpy":
            script = [sys.executable, str(HERE / "peers/train.py")]
            return [script] if kernel == "training" else []
        return self.programs.peer(name)

    def peer(self, name: str, case: Case) -> Result | None:
        """The best of its variants, on all threads or on one."""
        results = []
        for command in self.variants(name, case.kernel):
            result = self.checked(command, case, self.threads)
            results.append(result)
            threaded = self.threads > 1 and name != "plain"
            if threaded and result and result.seconds < SHORT:
                results.append(self.checked(command, case, 1))
        return min(filter(None, results), default=None,
                   key=lambda result: (not result.right, result.seconds))

    def probe(self, case: Case, threads: int, seconds: float) -> float:
        [command] = self.programs.peer("limit")
        result = self.run(command, case, threads, seconds)
        assert result
        return result.seconds

    @cached_property
    def peak_flops(self) -> float:
        flops = 10**8
        case = Case("multiply_add", "", (256, 0, 0, 0), flops, n=flops)
        return flops / self.probe(case, self.threads, 0.3)

    def limit(self, case: Case) -> tuple[float, str]:
        brief = self.seconds / 3
        moving = self.probe(replace(case, kernel="move"), self.threads, brief)
        other_way = (("move", 1) if moving < SHORT
                     else ("move_past_cache", self.threads))
        moving = min(moving, self.probe(replace(case, kernel=other_way[0]),
                                        other_way[1], brief))
        return max((moving, "memory"), (case.flops / self.peak_flops, "FMA"))
