#!/usr/bin/env python3
"""Tests the plugin on generated kernels, against their builds without it.

Kernel k7 is the well-formed one of seed 7, and f7 has one fault planted. Each
verdict is added to WORK/ledger.jsonl. A kernel that is there gets only the
builds that it lacks, unless it failed, and the totals cover the whole ledger.
Each failure is written to WORK/failures. The exit status is 1 if a kernel
asked for failed.
"""

import argparse
import re
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from multiprocessing import Pool
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "sac"))
import compare_sac  # noqa: E402
import ledger  # noqa: E402
import verdicts  # noqa: E402
from builds import CHECK_UNPROVED, HERE, Builder, is_refusal  # noqa: E402
from kernels import Kernel, flags_of, generate  # noqa: E402
from ledger import REFUSED, Record  # noqa: E402

SAC = "sac2c"
# Up to this many trials of a kernel are repeated in SaC.
SAC_TRIALS = 9


@dataclass
class Batch:
    """Compiles and runs kernels together, and notes what became of each."""
    builder: Builder
    records: dict[str, Record]

    def compile(self, kernels: list[Kernel], flags: list[str]) -> list[Kernel]:
        """Leaves out those that are refused. Returns the rest."""
        while kernels:
            messages = self.builder.with_plugin(kernels, flags)
            refused = {name for name in messages if is_refusal(messages[name])}
            proved = all(map(verdicts.is_about_proof, messages.values()))
            for k in kernels:
                record, own = self.records[k.name], messages.get(k.name, "")
                if (k.name in refused and record.verdict != REFUSED) or (
                        proved and not record.verdict):
                    verdicts.judge_messages(k, record, own)
                elif not verdicts.is_about_proof(own):
                    record.fail("compiler crash", own)
            kernels = [k for k in kernels if k.name not in refused]
            if not refused or (proved and "-fsyntax-only" in flags):
                break
        return kernels

    def run(self, kernels: list[Kernel], build: str) -> None:
        kernels = self.compile(kernels, self.builder.linking(build))
        if not kernels:
            return
        self.records[kernels[0].name].fired.update(self.builder.statistics)
        expected = self.builder.reference(kernels)
        for threads in (1, 4):
            actual = self.builder.run("extracted", kernels, threads)
            for k in kernels:
                verdicts.judge_run(
                    k, self.records[k.name], expected[k.name], actual[k.name],
                    f"{build}, {threads} threads")
        for k in kernels:
            record = self.records[k.name]
            if record.verdict == REFUSED and not record.builds:
                record.counts["refused, and run with checks"] += 1
                record.counts["refused, and the reference fails"] += any(
                    verdicts.is_stopped(x) or verdicts.has_crashed(x)
                    for x in expected[k.name])
            if k.name in self.builder.not_proved_again:
                record.counts["builds not proved again"] += 1
            record.builds.append(build)

    def run_in_sac(self, kernels: list[Kernel]) -> None:
        kernels = self.compile(kernels, [
            "-c", "-o", f"{self.builder.scratch}/batch.o", CHECK_UNPROVED,
            "-fplugin-arg-arrextract-emit=sac"])
        if not kernels:
            return
        expected, calls = self.builder.reference(kernels), []
        for k in kernels:
            self.records[k.name].builds.append(SAC)
            for trial in expected[k.name][:SAC_TRIALS]:
                if trial.endswith("end\n") and "skipped\n" not in trial:
                    calls += compare_sac.parse_calls(f"call {k.name}\n{trial}")
                    calls[-1].error = 2 * max(k.errors)
        try:
            # sac2c's default flags let it reassociate and approximate.
            faults = compare_sac.compare(self.builder.scratch / "batch.sac",
                                         calls, "seq", ["-O0"], 1e-5)
        except compare_sac.Failure as failure:
            faults = [(k.name, str(failure)) for k in kernels]
        for name, fault in faults:
            self.records[name].fail("wrong in SaC", fault)


def is_due(record: Record, build: str, options: argparse.Namespace) -> bool:
    if record.failed or build in record.builds:
        return False
    # No check stands in for the proof of a rule or of termination.
    if record.verdict == REFUSED and (not options.run_refused or any(
            f"[arx-{tag}]" in record.detail
            for tag in ("termination", "rewrite", "unsupported"))):
        return False
    return build == SAC or len({*record.builds} - {SAC}) < int(options.builds)


def test(options: argparse.Namespace, deadline: float,
         job: tuple[int, list[Record]]) -> list[Record]:
    """Gives one batch what it lacks, and returns the records that changed."""
    number, records = job
    if time.monotonic() > deadline:
        return []
    before = [repr(record) for record in records]
    kernels = [generate(record.name) for record in records]
    fresh = {k.name: r if r.digest == k.digest else Record(k.name, k.digest)
             for k, r in zip(kernels, records)}

    def due(among: list[Kernel], build: str) -> list[Kernel]:
        return [k for k in among if is_due(fresh[k.name], build, options)]

    with tempfile.TemporaryDirectory(dir=options.work) as scratch:
        batch = Batch(Builder(options.compiler, options.build, options.work,
                              Path(scratch), options.sanitize), fresh)
        batch.compile([k for k in kernels if k.faulty
                       and not fresh[k.name].verdict], ["-fsyntax-only"])
        builds = options.configurations
        turn = number % len(builds)
        for build in builds[turn:] + builds[:turn]:
            batch.run(due(kernels, build), build)
        sample = [k for k in kernels if k.suits_sac and not k.faulty]
        batch.run_in_sac(due(sample[:options.sac], SAC))
    return [r for r, old in zip(fresh.values(), before) if repr(r) != old]


def batches(records: list[Record],
            size: int) -> list[tuple[int, list[Record]]]:
    """Kernels that can share a file, and which build is their first."""
    groups: dict[tuple[int, str, str], list[Record]] = {}
    for record in records:
        flags = " ".join(flags_of(record.name))
        # Kernels with flags of their own are few.
        number = int(record.name[1:]) // (size * (10 if flags else 1))
        groups.setdefault((number, record.name[0], flags), []).append(record)
    return [(key[0], group) for key, group in sorted(groups.items())]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="KERNEL", help="in place of --count")
    add("--build", type=Path, default=HERE.parents[1] / "build")
    add("--work", type=Path, help="by default BUILD/fuzz")
    add("--compiler", default="clang++-22")
    add("--first", type=int, default=0, help="the first seed")
    add("--count", type=int, default=0, help="the number of seeds")
    add("--kinds", choices=["k", "f", "kf"], default="kf")
    add("--batch", type=int, default=100, help="kernels in one file")
    add("--builds", type=int, default=2,
        help="how many of the plugin's builds each kernel is to have")
    add("--only", action="append", default=[], metavar="WORD",
        help="only the builds with this flag or option, as in --only=audit")
    add("--without", action="append", default=[], metavar="WORD",
        help="only the builds that lack this one")
    add("--reprove", action="store_true",
        help="prove the optimised code of each build again")
    add("--sanitize", action="store_true",
        help="sanitize the references of well-formed kernels too")
    add("--run-refused", action="store_true",
        help="also run the refused faults, with unproved=check")
    add("--sac", type=int, default=0, metavar="N",
        help="also run N kernels of each batch through sac2c")
    add("--jobs", type=int, default=1, help="batches at a time")
    add("--seconds", type=float, default=float("inf"),
        help="start no batch after this long")
    add("--keep-failures", action="store_true",
        help="do not run again the kernels that failed")
    options = parser.parse_args()
    options.build = options.build.resolve()
    options.work = (options.work or options.build / "fuzz").resolve()
    return options


def main() -> None:
    options = parse_options()
    deadline = time.monotonic() + options.seconds
    options.work.mkdir(parents=True, exist_ok=True)
    builder = Builder(options.compiler, options.build, options.work,
                      options.work)
    options.configurations = [
        build + " reprove" * options.reprove
        for build in builder.configurations()
        for words in [{*build.split(), *re.split("[ =]", build)}]
        if words.issuperset(options.only)
        and words.isdisjoint(options.without)]
    if not options.configurations:
        sys.exit("fuzz: --only and --without leave no build")
    builder.compile_main()

    seeds = range(options.first, options.first + options.count)
    wanted = [*dict.fromkeys(options.names)] or [
        f"{k}{s}" for k in options.kinds for s in seeds]
    done = {name: record for name, record in ledger.read(options.work).items()
            if not options.names
            and (options.keep_failures or not record.failed)}
    jobs = batches([done.get(name, Record(name, "")) for name in wanted],
                   options.batch)
    with Pool(options.jobs) as pool:
        for records in pool.imap_unordered(partial(test, options, deadline),
                                           jobs):
            ledger.save(records, options.work)

    done = ledger.read(options.work)
    ledger.print_totals(list(done.values()))
    sys.exit(any(done[name].failed for name in wanted if name in done))


if __name__ == "__main__":
    main()
