"""Plants one fault in each kernel of a header, and sees each refused.

Usage: twins.py TWINS HEADER COMPILER...

Each line of TWINS that does not start with `#` has four fields, separated by
` | `: a marked function, the tag of its error, some of its text, and what
replaces that text. Every marked function of the header must have a line.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

# A definition ends on the line of its name, or with a brace in column 0.
MARKED = re.compile(
    r"^\[\[arx::extract\]\].*?(\w+)\((?:[^\n]*\}$|.*?^\}$)", re.M | re.S)


def plant(source, twins):
    """Returns the faulty source, and the lines that each function spans."""
    spans = {}

    def twin(function):
        name = function[1]
        if name not in twins:
            sys.exit(f"{name} has no twin")
        _, right, wrong = twins[name]
        if right not in function[0]:
            sys.exit(f"{name} does not contain '{right}'")
        first = source.count("\n", 0, function.start()) + 1
        spans[name] = range(first, first + function[0].count("\n") + 1)
        return function[0].replace(right, wrong, 1)

    return MARKED.sub(twin, source), spans


def main():
    table, header, *compiler = sys.argv[1:]
    rows = [line.split(" | ") for line in Path(table).read_text().splitlines()
            if line and not line.startswith("#")]
    twins = {name: rest for name, *rest in rows}
    faulty, spans = plant(Path(header).read_text(), twins)
    with tempfile.NamedTemporaryFile("w", suffix="-twins.cpp") as file:
        file.write(faulty)
        file.flush()
        output = subprocess.run(
            [*compiler, "-fsyntax-only", "-ferror-limit=0",
             f"-I{Path(header).parent}", file.name],
            stderr=subprocess.PIPE, text=True).stderr
    print(output)
    errors = re.findall(r"-twins\.cpp:(\d+):\d+: error: .*\[arx-(\w+)\]",
                        output)
    missed = [name for name, (wanted, *_) in twins.items()
              if not any(int(line) in spans[name] and tag == wanted
                         for line, tag in errors)]
    if missed:
        sys.exit(f"not refused as expected: {', '.join(missed)}")


if __name__ == "__main__":
    main()
