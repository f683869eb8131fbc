"""Compares a full run with the project's targets."""

import statistics

import report
from compile_time import UNMARKED, Times
from measure import Row

LEAST_SPEED_UP = 0.85
COMPUTE_BOUND = ["nbody", "matmul", "matmul_transposed", "dense_layer"]

# What is aimed at, what was measured, and whether that is enough.
Target = tuple[str, str, bool]


def against(row: Row, column: str) -> float:
    """How many times as long as ours the column takes."""
    ours, other = row.result("ours"), row.result(column)
    assert ours and other
    return other.seconds / ours.seconds


def at_least(what: str, aim: float, row: Row, column: str) -> Target:
    ratio = against(row, column)
    return (f"{what}: {aim:.3g}×",
            f"{ratio:.2f}× (at {report.share_of_limit(row)})", ratio >= aim)


def speed_targets(rows: list[Row]) -> list[Target]:
    largest = {row.case.kernel: row for row in rows}
    mean = report.mean_speed_up(rows)
    behind = [row for row in rows if (row.speed_up() or 0) < LEAST_SPEED_UP]
    least = min(row.speed_up() or 0 for row in rows)
    shortfalls = "; ".join(
        f"{row.case.kernel} at {row.case.label}: {row.speed_up():.2f}× (at "
        f"{report.share_of_limit(row)})" for row in behind)
    scaling = min(against(largest[name], "scaling") for name in COMPUTE_BOUND)
    training = largest["training"]
    return [
        ("geometric mean against the best peer: 1.25×", f"{mean:.2f}×",
         mean >= 1.25),
        (f"every kernel and size: {LEAST_SPEED_UP}×",
         shortfalls or f"at least {least:.2f}×", not behind),
        at_least("1000×1000 matmul against OpenBLAS", LEAST_SPEED_UP,
                 largest["matmul"], "openblas"),
        at_least("training against careful C++", 2, training, "loops"),
        at_least("training against NumPy", 8, training, "numpy"),
        at_least("axpy against a plain loop", 1 / 1.1, largest["axpy"],
                 "plain"),
        ("compute-bound kernels, against one thread: 1.7×",
         f"at least {scaling:.2f}×", scaling >= 1.7),
    ]


def compile_targets(times: Times) -> list[Target]:
    added = {name: after - before for name, (before, after) in times.items()}
    unmarked = added.pop(UNMARKED) / times[UNMARKED][0]
    network = added.pop("training")
    typical = statistics.median(added.values())
    return [
        ("compile time added to a typical kernel: 0.3 s",
         f"median {typical:.2f} s, most {max(added.values()):.2f} s",
         typical < 0.3),
        ("compile time added to the network: 10 s", f"{network:.1f} s",
         network < 10),
        ("compile time added with nothing marked: 3%", f"{unmarked:+.1%}",
         unmarked < 0.03),
    ]


def table(rows: list[Row], times: Times) -> str:
    return report.table([["target", "measured", "met"]] + [
        [what, measured, "yes" if met else "**no**"] for what, measured, met
        in speed_targets(rows) + compile_targets(times)], left=3)
