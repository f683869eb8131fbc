#!/usr/bin/env python3
"""Compiles the C++ in Markdown pages: check_docs.py PAGE... -- COMPILER...

A `cpp` block holds declarations, and sees those of the page's earlier blocks.
It must be refused if a comment in it names a diagnostic's tag, or if the next
block shows an error; what that block quotes must then be printed. A `c++`
block is a fragment, and is not compiled. Links to files must lead somewhere.
"""

import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

PREAMBLE = """#include <arx/arx.hpp>
using namespace arx;
constexpr Size<"m"> m; constexpr Size<"n"> n; constexpr Size<"k"> k;
constexpr Sizes<"s"> s; constexpr Sizes<"t"> t;
"""
FENCE = re.compile(r"^ *```(\S*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
INCLUDE = re.compile(r"^#include.*$", re.MULTILINE)
TAG_IN_COMMENT = re.compile(r"//.*(\[arx-\w+\])")
LINK = re.compile(r"\]\(([\w./-]+)(?:#[^)]*)?\)")
QUOTED = re.compile(r"\b((?:error|note): .*)")


@dataclass
class Example:
    line: int
    code: str
    # What the compiler must print; nothing if it must accept the code.
    messages: list[str]


def examples_in(page: Path) -> list[Example]:
    text = page.read_text()
    blocks = list(FENCE.finditer(text))
    found = []
    for block, following in zip(blocks, [*blocks[1:], None]):
        if block[1] != "cpp":
            continue
        messages = TAG_IN_COMMENT.findall(block[2])
        if following and following[1] != "cpp" and re.search(
                r"error: .*\[arx-\w+\]", following[2]):
            messages += QUOTED.findall(following[2])
        line = text.count("\n", 0, block.start()) + 2
        found.append(Example(line, block[2], messages))
    return found


def program(page: Path, examples: list[Example]) -> str:
    """Nests each example in the one before, so that it may reuse a name."""
    includes = [i for e in examples for i in INCLUDE.findall(e.code)]
    bodies = [f'namespace line_{e.line} {{\n#line {e.line} "{page.name}"\n'
              + INCLUDE.sub("", e.code) for e in examples]
    return "\n".join([*includes, PREAMBLE, *bodies, "}" * len(examples)])


def faults_in(page: Path, compiler: list[str]) -> list[str]:
    def compile_together(examples: list[Example]) -> tuple[bool, str]:
        with tempfile.NamedTemporaryFile("w", suffix=".cpp") as source:
            print(program(page, examples), file=source, flush=True)
            done = subprocess.run([*compiler, "-fsyntax-only", source.name],
                                  text=True, capture_output=True)
        return done.returncode == 0, done.stderr

    prose = re.sub(r"`[^`]*`", "", FENCE.sub("", page.read_text()))
    faults = [f"{page}: broken link to {link}" for link in LINK.findall(prose)
              if not (page.parent / link).exists()]
    good: list[Example] = []
    for example in examples_in(page):
        if not example.messages:
            good.append(example)
            continue
        accepted, printed = compile_together([*good, example])
        if accepted or any(m not in printed for m in example.messages):
            faults.append(f"{page}:{example.line}: should be refused with "
                          f"{example.messages}, but gave:\n{printed}")
    if good:
        accepted, printed = compile_together(good)
        if not accepted:
            faults.append(f"{page}: should compile, but gave:\n{printed}")
    return faults


def main() -> None:
    if "--" not in sys.argv:
        sys.exit(__doc__)
    split = sys.argv.index("--")
    pages, compiler = map(Path, sys.argv[1:split]), sys.argv[split + 1:]
    if faults := [f for page in pages for f in faults_in(page, compiler)]:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
