"""Judges a kernel by the plugin's messages, and by what its calls gave."""

import re

import counterexamples
from builds import is_refusal
from compare_sac import parse_value, values_agree
from kernels import Kernel
from ledger import AGREES, CHECKED, REFUSED, UNDECIDED, Record
from values import Leniency


def judge_messages(kernel: Kernel, record: Record, messages: str) -> None:
    record.detail = messages
    notes = counterexamples.NOTE.findall(messages)
    if not messages:
        record.verdict = AGREES
    elif messages.startswith("crash") or "internal error" in messages:
        record.verdict = "compiler crash"
    elif not is_about_proof(messages) and not (
            kernel.breaches and "[arx-unsupported]" in messages):
        record.verdict = "unsupported"
    elif kernel.faulty:
        record.verdict = REFUSED
    elif notes or is_refusal(messages):
        record.verdict = "wrongly refused"
    else:
        record.verdict = UNDECIDED
    for condition, values in notes:
        violated = counterexamples.violates(condition, values)
        record.counts["counterexamples " + ("not evaluated" if violated is None
                                            else "evaluated")] += 1
        if violated is False:
            record.fail("wrong counterexample", messages)


def is_about_proof(messages: str) -> bool:
    """If not, the prover may never have run on the rest of the file."""
    return not messages.startswith("crash") and all(
        "could not decide" in line or (
            "[arx-" in line and not line.endswith(("unsupported]", "limit]")))
        for line in messages.splitlines() if ": error: " in line)


def is_stopped(trial: str) -> bool:
    return "stopped\n" in trial[-30:]


def has_crashed(trial: str) -> bool:
    return trial.startswith("crashed")


def is_sound(trial: str) -> bool:
    return not has_crashed(trial) and "stray write\n" not in trial[-60:]


def may_differ(kernel: Kernel, expected: str, actual: str) -> bool:
    """Whether a check has stopped the call, and leaves nothing to compare."""
    stops = is_stopped(expected) + is_stopped(actual)
    needed = (Leniency.ON_OVERLAP if expected.endswith("overlapping\n")
              else Leniency.ALWAYS)
    return is_sound(expected) and is_sound(actual) and (
        kernel.leniency >= needed if stops == 1
        else stops == 2 and (kernel.faulty or not kernel.orderly))


def ending(trial: str) -> str:
    return " (stopped)" if is_stopped(trial) else ""


def difference(kernel: Kernel, expected: str, actual: str) -> str | None:
    """Compares one trial."""
    if expected == actual and not has_crashed(expected):
        return None
    xs, errors = expected.splitlines(), iter(kernel.errors)
    for x, y in zip(xs, actual.splitlines()):
        error = next(errors) if x.startswith("out") else 0.0
        (role, _, p), (other, _, q) = x.partition(" "), y.partition(" ")
        if role == "crashed" or (x != y and not (
                role == other and role in ("out", "after") and values_agree(
                    parse_value(p), parse_value(q), 0, 2 * error))):
            given = "\n".join(v[:200] for v in xs if v.startswith("in"))
            return (f"without: {x[:400]}{ending(expected)}\n"
                    f"with:    {y[:400]}{ending(actual)}\n{given}")
    return None


def judge_run(kernel: Kernel, record: Record, expected: list[str],
              actual: list[str], how: str) -> None:
    if not expected or not actual:
        record.fail("wrong result", f"{how}: there is no output")
    for number, (x, y) in enumerate(zip(expected, actual)):
        record.counts["calls compared"] += not x.endswith("skipped\nend\n")
        record.counts["calls that a check stops"] += is_stopped(y)
        record.counts["calls with overlap"] += y.endswith("overlapping\n")
        if audit := re.search("^audit (.*)", y[-1000:], re.M):
            record.fail("audit failed", f"trial {number}, {how}:\n{audit[1]}")
        elif y.endswith("inseparable\nstopped\nend overlapping\n") and (
                is_sound(y)):
            record.counts["calls refused for their overlap"] += 1
        # The reference's sanitizers stop it where a kernel has a run-time
        # check. It does not test size names, which `unproved=check` does.
        elif kernel.faulty and is_stopped(y) and (
                has_crashed(x) or record.verdict == REFUSED):
            if record.verdict == AGREES:
                record.verdict = CHECKED
        elif not may_differ(kernel, x, y) and (
                found := difference(kernel, x, y)):
            record.fail("wrong result", f"trial {number}, {how}:\n{found}")
