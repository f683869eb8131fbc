"""Keeps the verdict on each kernel from one run to the next."""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from kernels import PREAMBLE, generate

# The other verdicts are failures.
AGREES, REFUSED = "agrees", "refused"
UNDECIDED, CHECKED = "undecided", "checked"
PASSES = (AGREES, REFUSED, UNDECIDED, CHECKED)


@dataclass
class Record:
    name: str
    # Of the kernel's text: a verdict does not outlast a change to that.
    digest: str
    # Empty until the plugin has seen the kernel.
    verdict: str = ""
    builds: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    detail: str = ""
    # The transformations of each build of a batch, kept with its first kernel.
    fired: Counter[str] = field(default_factory=Counter)

    @property
    def failed(self) -> bool:
        return self.verdict not in ("", *PASSES)

    def fail(self, verdict: str, detail: str) -> None:
        if not self.failed:
            self.verdict, self.detail = verdict, detail


def read(work: Path) -> dict[str, Record]:
    """The last record of each kernel."""
    path = work / "ledger.jsonl"
    lines = path.read_text().splitlines() if path.exists() else []
    return {x["name"]: Record(x["name"], x["digest"], x["verdict"],
                              x["builds"], Counter(x["counts"]), x["detail"],
                              Counter(x.get("fired", {})))
            for x in map(json.loads, lines)}


def save(records: list[Record], work: Path) -> None:
    (work / "failures").mkdir(exist_ok=True)
    with (work / "ledger.jsonl").open("a") as ledger:
        ledger.write("".join(
            json.dumps({**vars(record), "detail": record.detail[:2000]}) + "\n"
            for record in records))
    for record in records:
        report = work / "failures" / f"{record.name}.cpp"
        report.unlink(missing_ok=True)
        if record.failed:
            report.write_text(f"{PREAMBLE}{generate(record.name).text}\n"
                              f"/* {record.verdict}\n{record.detail}\n*/\n")
            print(f"{record.verdict}: {report}", flush=True)


def print_totals(records: list[Record]) -> None:
    for prefix, kind in (("k", "well-formed"), ("f", "with a fault")):
        own = [r for r in records if r.name.startswith(prefix)]
        print(f"{kind}: {len(own)} kernels")
        verdicts = Counter(r.verdict for r in own)
        counts = Counter(f"run with {b}" for r in own for b in r.builds)
        for record in own:
            counts.update(record.counts)
        for what, number in [*verdicts.most_common(), *sorted(counts.items())]:
            print(f"  {what}: {number}")
    fired: Counter[str] = Counter()
    for record in records:
        fired.update(record.fired)
    if fired:
        never = sum(number == 0 for number in fired.values())
        print(f"transformations: {len(fired)}, of which {never} never fired")
        for what, number in sorted(fired.items()):
            print(f"  {what}: {number}")
