"""Writes the measurements as Markdown tables, and as a chart."""

import math
import statistics

from compile_time import Times
from measure import PEERS, Result, Row


def microseconds(seconds: float) -> str:
    value = seconds * 1e6
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def cell(result: Result | None) -> str:
    if not result:
        return "–"
    return microseconds(result.seconds) + ("" if result.right else " wrong")


def table(lines: list[list[str]], left: int) -> str:
    """The first line is the heading, and the first columns are text."""
    widths = [min(max(3, *map(len, column)), 50) for column in zip(*lines)]
    rule = ["-" * (width - 1) + ("-" if i < left else ":")
            for i, width in enumerate(widths)]
    return "\n".join(
        "| " + " | ".join(text.ljust(width) if i < left else text.rjust(width)
                          for i, (text, width) in enumerate(zip(line, widths)))
        + " |" for line in [lines[0], rule, *lines[1:]])


def share_of_limit(row: Row) -> str:
    ours, limit = row.result("ours"), row.limit()
    if not ours or not limit:
        return "–"
    return f"{limit[0] / ours.seconds:.0%} of {limit[1]}"


def our_cells(row: Row) -> list[str]:
    ours, alone = row.result("ours"), row.result("scaling")
    ratio = row.speed_up()
    if not ours:
        return ["–"] * 5
    return [
        f"{ratio:.2f}" if ratio else "–",
        share_of_limit(row),
        f"{alone.seconds / ours.seconds:.2f}" if alone else "–",
        f"{ours.peak_bytes / 1024:,.0f}", str(ours.allocations)]


def times_table(rows: list[Row]) -> str:
    peers = [name for name in PEERS if any(r.result(name) for r in rows)]
    heading = ["kernel", "size", "ours", *(PEERS[name] for name in peers),
               "speed-up", "limit", "scaling", "peak KiB", "allocs"]
    return table([heading] + [
        [row.case.kernel, row.case.label, cell(row.result("ours")),
         *(cell(row.result(name)) for name in peers), *our_cells(row)]
        for row in rows], left=2)


def compile_table(times: Times) -> str:
    heading = ["file", "seconds to compile", "with the plugin", "added"]
    return table([heading] + [
        [name, f"{before:.2f}", f"{after:.2f}", f"{after - before:+.2f}"]
        for name, (before, after) in times.items()], left=1)


def speed_ups(rows: list[Row]) -> dict[str, list[float]]:
    """For each kernel, at each of its sizes."""
    ratios: dict[str, list[float]] = {}
    for row in rows:
        if ratio := row.speed_up():
            ratios.setdefault(row.case.kernel, []).append(ratio)
    return ratios


def mean_speed_up(rows: list[Row]) -> float:
    """Each kernel counts once, however many sizes it has."""
    return statistics.geometric_mean(
        map(statistics.geometric_mean, speed_ups(rows).values()))


def summary(rows: list[Row]) -> str:
    if not speed_ups(rows):
        return ""
    worst = min(rows, key=lambda row: row.speed_up() or math.inf)
    return (f"Speed-up over the best peer: geometric mean "
            f"{mean_speed_up(rows):.2f}, least "
            f"{worst.speed_up():.2f} ({worst.case.kernel}, "
            f"{worst.case.label}).")


def chart(rows: list[Row]) -> str:
    """SVG: a bar for each kernel's mean speed-up, and a dot for each size."""
    ratios = speed_ups(rows)
    everything = [1.0, *(r for sizes in ratios.values() for r in sizes)]
    low = math.floor(math.log2(min(everything)))
    high = math.floor(math.log2(max(everything))) + 1
    bottom = 44 + 22 * len(ratios)

    def x(ratio: float) -> int:
        return round(150 + 480 * (math.log2(ratio) - low) / (high - low))

    def text(left: int, top: int, anchor: str, words: str) -> str:
        return (f'<text x="{left}" y="{top}" text-anchor="{anchor}">'
                f'{words}</text>')

    parts = ['<rect width="100%" height="100%" fill="white"/>',
             text(390, 20, "middle", "Speed-up over the best peer "
                  "(bar: geometric mean; dots: each size)")]
    for power in range(low, high + 1):
        parts += [f'<path d="M{x(2**power)} 34V{bottom}" '
                  f'stroke="{"#ccc" if power else "black"}"/>',
                  text(x(2**power), bottom + 16, "middle", f"{2**power:g}×")]
    for i, (kernel, sizes) in enumerate(ratios.items()):
        y, mean = 50 + 22 * i, statistics.geometric_mean(sizes)
        parts += [text(138, y + 4, "end", kernel),
                  f'<path d="M{x(1)} {y}H{x(mean)}" stroke-width="14" '
                  f'stroke="{"#6fa8dc" if mean >= 1 else "#e69138"}"/>',
                  *(f'<circle cx="{x(r)}" cy="{y}" r="2.5"/>' for r in sizes)]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="660" '
        f'height="{bottom + 28}" font-family="sans-serif" font-size="13">',
        *parts, "</svg>\n"])
