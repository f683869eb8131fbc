"""Prints the fuzzer's verdict on pairs of outcomes."""

from kernels import Kernel
from ledger import AGREES, Record
from values import Leniency
from verdicts import judge_run

for case, name, expected, actual in [
        ("same", "k0", "out 1 1 nan", "out 1 1 nan"),
        ("rounded", "k0", "out 1 1 1e+00", "out 1 1 1.1e+00"),
        ("beyond rounding", "k0", "out 1 1 1e+00", "out 1 1 1.3e+00"),
        ("other integer", "k0", "out 0 5", "out 0 6"),
        ("other shape", "k0", "out 2 0 1", "out 2 0 2"),
        ("lost NaN", "k0", "out 0 nan", "out 0 0e+00"),
        ("changed argument", "k0", "after 0 1e+00", "after 0 1.1e+00"),
        ("both crash", "k0", "crashed 11", "crashed 11"),
        ("missed fault", "f0", "stopped", "out 0 5"),
        ("checked fault", "f0", "crashed 6", "stopped"),
        ("audit", "k0", "stopped", "audit failed\nstopped"),
        ("audit of a fault", "f0", "crashed 6", "audit failed\nstopped"),
        ("stray write", "k0", "out 0 5", "out 0 5\nstray write"),
        ("lost on failure", "k0", "after 0 1\nstopped", "after 0 2\nstopped"),
        ("overlap imagined", "k0", "out 0 5", "inseparable\nstopped"),
        ("lenient, and stopped", "k1", "out 0 5", "stopped"),
        ("lenient, and crashed", "k1", "stopped", "crashed 11"),
        ("lenient, and wrong", "k1", "out 0 5", "out 0 6")]:
    record = Record(name, "", AGREES)
    leniency = Leniency.ALWAYS if name == "k1" else Leniency.NEVER
    judge_run(Kernel(name, "", 1, (0.1,), False, leniency), record,
              [f"{expected}\nend\n"], [f"{actual}\nend\n"], "")
    print(f"{case}: {record.verdict}")
