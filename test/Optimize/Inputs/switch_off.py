"""Usage: switch_off.py ARX_OPT TESTS

Finds NAME.core under TESTS for each pass, and runs it with that pass switched
off. Fails if there is no such test, or if FileCheck still accepts the output.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path


def notices(tool, name, test):
    """Whether a RUN line gets as far as FileCheck, and fails there."""
    script = re.sub(r"\\\n.*RUN:", "", test.read_text())
    for line in re.findall(r"RUN: *(%arx-opt .*)", script):
        line = line.replace("%arx-opt",
                            shlex.join([tool, f"--disable={name}"]))
        line = line.replace("%s", shlex.quote(str(test)))
        result = subprocess.run(
            ["bash", "-c", line + '; echo "${PIPESTATUS[0]} $?"'],
            capture_output=True, text=True, check=True)
        if result.stdout.split()[-2:] == ["0", "1"]:
            return True
    return False


def main(tool, tests):
    names = subprocess.check_output([tool, "--list-passes"], text=True).split()
    files = {path.stem: path for path in Path(tests).rglob("*.core")}
    problems = [] if names else ["no pass is listed"]
    for name in names:
        if name not in files:
            problems.append(f"'{name}' has no test {name}.core")
        elif not notices(tool, name, files[name]):
            problems.append(f"{files[name]} does not need '{name}'")
    return "\n".join(f"error: {problem}" for problem in problems) or None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
