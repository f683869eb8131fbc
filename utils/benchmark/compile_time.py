"""Measures what the plugin adds to the time of a compilation."""

import os
import resource

from programs import HERE, Programs, execute

UNMARKED = "nothing marked"
# For each file, the seconds without the plugin and with it.
Times = dict[str, tuple[float, float]]


def seconds(programs: Programs, source: str, plugin: bool) -> float:
    """The processor time of one compilation."""
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    execute([*programs.our_compiler(plugin), "-Wno-unknown-attributes", "-c",
             str(HERE / source), "-o", os.devnull])
    return used() - before


def without_and_with(programs: Programs, source: str,
                     repeats: int) -> tuple[float, float]:
    pairs = [[seconds(programs, source, plugin) for plugin in (False, True)]
             for _ in range(repeats)]
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def measure(programs: Programs, kernels: list[str]) -> Times:
    times = {kernel: without_and_with(programs, f"kernels/{kernel}.cpp", 1)
             for kernel in kernels}
    times[UNMARKED] = without_and_with(programs, "harness.cpp", 4)
    return times
