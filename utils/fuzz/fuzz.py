#!/usr/bin/env python3
"""Tests the plugin on generated kernels, against their builds without it.

Kernel k7 is the well-formed one of seed 7, and f7 has one fault planted. Each
verdict is added to WORK/ledger.jsonl. A kernel that is there is not run again,
unless it failed, and the totals cover the whole ledger. Each failure is
written to WORK/failures. The exit status is 1 if a kernel asked for failed.
"""

import argparse
import json
import sys
import time
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path

import counterexamples
from builds import (CHECK_UNPROVED, HERE, Builder, Outcomes, configurations,
                    is_refusal)
from kernels import PREAMBLE, Kernel, generate

sys.path.append(str(HERE.parent / "sac"))
import compare_sac  # noqa: E402

# The other verdicts are failures.
AGREES, REFUSED = "agrees", "refused"
UNDECIDED, CHECKED = "undecided", "checked"
PASSES = (AGREES, REFUSED, UNDECIDED, CHECKED)
# Up to this many trials of a kernel are repeated in SaC.
SAC_TRIALS = 9


@dataclass
class Record:
    name: str
    verdict: str = AGREES
    counts: Counter[str] = field(default_factory=Counter)
    detail: str = ""

    def fail(self, verdict: str, detail: str) -> None:
        if self.verdict in PASSES:
            self.verdict, self.detail = verdict, detail


def judge_messages(record: Record, messages: str) -> None:
    record.detail = messages
    notes = counterexamples.NOTE.findall(messages)
    if messages.startswith("crash"):
        record.verdict = "compiler crash"
    elif "[arx-unsupported]" in messages or "[arx-" not in messages:
        record.verdict = "unsupported"
    elif record.name.startswith("f") and is_refusal(messages):
        record.verdict = REFUSED
    else:
        record.verdict = "wrongly refused" if notes else UNDECIDED
    for condition, values in notes:
        violated = counterexamples.violates(condition, values)
        record.counts["counterexamples " + ("not evaluated" if violated is None
                                            else "evaluated")] += 1
        if violated is False:
            record.fail("wrong counterexample", messages)


def difference(kernel: Kernel, expected: str, actual: str) -> str | None:
    """Compares one trial."""
    xs, ys = expected.splitlines(), actual.splitlines()
    # The reference's sanitizers stop it where a kernel has a run-time check.
    if xs[0].startswith("crashed") and kernel.name.startswith("f"):
        return None if "stopped" in ys else "the reference crashed"
    errors = iter(kernel.errors)
    for x, y in zip(xs, ys):
        error = next(errors) if x.startswith("out") else 0.0
        (role, _, p), (other, _, q) = x.partition(" "), y.partition(" ")
        if role == "crashed" or (x != y and not (
                role == other and role != "end" and compare_sac.values_agree(
                    compare_sac.parse_value(p), compare_sac.parse_value(q), 0,
                    2 * error))):
            given = "\n".join(v[:200] for v in xs if v.startswith("in"))
            return f"{given}\nwithout: {x[:400]}\nwith:    {y[:400]}"
    return None


def judge_run(kernel: Kernel, record: Record, expected: list[str],
              actual: list[str], how: str) -> None:
    for number, (x, y) in enumerate(zip(expected, actual)):
        if found := difference(kernel, x, y):
            record.fail("wrong result", f"trial {number}, {how}:\n{found}")
        record.counts["calls compared"] += "skipped\n" not in x
        if kernel.name.startswith("f") and record.verdict == AGREES and (
                "stopped\n" in y):
            record.verdict = CHECKED
    if not expected or not actual:
        record.fail("wrong result", f"{how}: there is no output")


def through_sac(builder: Builder, batch: list[Kernel], expected: Outcomes,
                records: dict[str, Record]) -> None:
    for name, messages in builder.with_plugin(batch, [
            "-c", "-o", f"{builder.work}/batch.o", CHECK_UNPROVED,
            "-fplugin-arg-arrextract-emit=sac"]).items():
        if is_refusal(messages):
            return records[name].fail("wrong in SaC", messages)
    calls = []
    for kernel in batch:
        records[kernel.name].counts["kernels through SaC"] += 1
        for trial in expected[kernel.name][:SAC_TRIALS]:
            if trial.endswith("end\n") and "skipped\n" not in trial:
                calls += compare_sac.parse_calls(
                    f"call {kernel.name}\n{trial}")
                calls[-1].error = 2 * max(kernel.errors)
    try:
        # sac2c's default flags let it reassociate and approximate.
        faults = compare_sac.compare(builder.work / "batch.sac", calls, "seq",
                                     ["-O0"], 1e-5)
    except compare_sac.Failure as failure:
        faults = [(kernel.name, str(failure)) for kernel in batch]
    for name, fault in faults:
        records[name].fail("wrong in SaC", fault)


def run_batch(builder: Builder, batch: list[Kernel], builds: list[list[str]],
              sac: int) -> list[Record]:
    records = {k.name: Record(k.name) for k in batch}

    def keep_accepted(unproved: dict[str, str]) -> bool:
        refused = {name for name in unproved if is_refusal(unproved[name])}
        for name, messages in unproved.items():
            if name in refused or not records[name].detail:
                judge_messages(records[name], messages)
        batch[:] = [k for k in batch if k.name not in refused]
        return not refused

    if batch[0].name.startswith("f"):
        keep_accepted(builder.with_plugin(batch, ["-fsyntax-only"]))
    expected: Outcomes = {}
    for flags in builds:
        while batch and not keep_accepted(builder.extracted(batch, flags)):
            pass
        if not batch:
            break
        expected = expected or builder.reference(batch)
        for threads in (1, 4):
            actual = builder.run("extracted", batch, threads)
            for k in batch:
                judge_run(k, records[k.name], expected[k.name], actual[k.name],
                          f"{' '.join(flags)}, {threads} threads")
        for k in batch:
            records[k.name].counts[f"builds with {' '.join(flags)}"] += 1
    if sac and batch and batch[0].name.startswith("k"):
        # A trial prints the memory behind a strided array, not its elements.
        dense = [k for k in batch if "Strided" not in k.text]
        through_sac(builder, dense[:sac], expected, records)
    return list(records.values())


def read_ledger(path: Path) -> dict[str, Record]:
    """The last verdict on each kernel."""
    lines = path.read_text().splitlines() if path.exists() else []
    return {x["name"]: Record(x["name"], x["verdict"], Counter(x["counts"]))
            for x in map(json.loads, lines)}


def save(records: list[Record], work: Path) -> None:
    (work / "failures").mkdir(exist_ok=True)
    with (work / "ledger.jsonl").open("a") as ledger:
        for record in records:
            print(json.dumps({**asdict(record), "counts": record.counts,
                              "detail": record.detail[:2000]}), file=ledger)
            report = work / "failures" / f"{record.name}.cpp"
            report.unlink(missing_ok=True)
            if record.verdict not in PASSES:
                report.write_text(
                    f"{PREAMBLE}{generate(record.name).text}\n"
                    f"/* {record.verdict}\n{record.detail}\n*/\n")
                print(f"{record.verdict}: {report}")


def print_totals(records: list[Record]) -> None:
    for prefix, kind in (("k", "well-formed"), ("f", "with a fault")):
        own = [r for r in records if r.name.startswith(prefix)]
        print(f"{kind}: {len(own)} kernels")
        verdicts = Counter(r.verdict for r in own)
        counts = sum((r.counts for r in own), Counter[str]())
        for what, number in [*verdicts.most_common(), *sorted(counts.items())]:
            print(f"  {what}: {number}")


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
    add("--batch", type=int, default=25, help="kernels in one file")
    add("--builds", type=int, default=6,
        help="how many of the plugin's builds each batch gets, in rotation")
    add("--sac", type=int, default=0, metavar="N",
        help="also run N kernels of each batch through sac2c")
    add("--seconds", type=float, default=float("inf"),
        help="start no batch after this long")
    add("--keep-failures", action="store_true",
        help="do not run again the kernels that failed")
    return parser.parse_args()


def main() -> None:
    options, start = parse_options(), time.monotonic()
    work = (options.work or options.build / "fuzz").resolve()
    scratch = work / "scratch"
    scratch.mkdir(parents=True, exist_ok=True)
    builder = Builder(options.compiler, options.build.resolve(), scratch)
    done = read_ledger(work / "ledger.jsonl")

    seeds = range(options.first, options.first + options.count)
    wanted = options.names or [f"{k}{s}" for k in options.kinds for s in seeds]
    due = [name for name in wanted if options.names or name not in done
           or not (options.keep_failures or done[name].verdict in PASSES)]
    batches = [own[at:at + options.batch] for kind in "kf"
               for own in [[name for name in due if name.startswith(kind)]]
               for at in range(0, len(own), options.batch)]
    for names in sorted(batches, key=lambda names: int(names[0][1:])):
        if time.monotonic() - start > options.seconds:
            break
        every = configurations()
        turn = int(names[0][1:]) // options.batch * options.builds
        builds = [every[(turn + k) % len(every)]
                  for k in range(min(options.builds, len(every)))]
        save(run_batch(builder, [generate(name) for name in names], builds,
                       options.sac), work)

    done = read_ledger(work / "ledger.jsonl")
    print_totals(list(done.values()))
    sys.exit(any(done[name].verdict not in PASSES
                 for name in wanted if name in done))


if __name__ == "__main__":
    main()
