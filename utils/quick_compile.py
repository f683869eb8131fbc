#!/usr/bin/env python3
"""Runs a test's Clang command at less cost: quick_compile.py CLANG ARGUMENT...

A command with only ordinary flags takes <arx/arx.hpp> from a precompiled
header, and if it has one source, links without starting Clang again. Any other
runs as it is. The headers go in the folder that ARX_TEST_SCRATCH names, which
lasts for one run of the suite.
"""

import fcntl
import os
import re
import sys
import zlib

# The flags for which a header must have been precompiled.
SHAPING = re.compile(r"-std=c\+\+20$|-I.|-O[0-3]$|-march=|-fplugin=|-include"
                     r"|-fsanitize")
# No header of ours, or of the system's, looks at a macro with such a name.
NEUTRAL = re.compile(r"-D(?!_|ARX_|NDEBUG)|-fplugin-arg-|-Xclang$|-verify"
                     r"|-ferror-limit=|-fno-caret-diagnostics$|-Werror$"
                     r"|-emit-llvm$|-(c|S|fsyntax-only)$")
LINKING = re.compile(r"-[lL].|-Wl,|[^-].*\.o$")
# Comments, include guards, and the headers of the standard library.
INERT = re.compile(r"\s*(//.*|#ifndef (\w+)\n#define \2|#include <\w+>)\n")
INCLUDE = re.compile(r'\s*#include (?:<arx/(?:arx|apl)\.hpp>|"(.*)")')
# Clang otherwise spends a sixth of its time on page faults.
HUGE_PAGES = {"GLIBC_TUNABLES":
              f"glibc.malloc.hugetlb=1:glibc.malloc.top_pad={32 << 20}"}


def starts_with_library(source: str, folders: list[str]) -> bool:
    """Whether nothing before our headers could change what they mean."""
    with open(source, errors="replace") as file:
        text = file.read()
    position = 0
    while skipped := INERT.match(text, position):
        position = skipped.end()
    first = INCLUDE.match(text, position)
    if not first or not first[1]:
        return bool(first)
    for folder in [os.path.dirname(source), *folders]:
        if os.path.exists(header := os.path.join(folder, first[1])):
            return starts_with_library(header, folders)
    return False


def precompiled(clang: list[str], flags: list[str], scratch: str) -> str:
    """Makes the header for these flags, unless another test has done so."""
    kept = [flag for flag in flags if not flag.startswith(("-O", "-march="))]
    kept += ["-O0", *(flag for flag in flags if flag.startswith("-O"))][-1:]
    kept += [flag for flag in flags if flag.startswith("-march=")][-1:]
    name = f"{scratch}/{zlib.crc32(repr(kept).encode()):x}"
    with open(f"{name}.hpp", "a") as header:
        fcntl.flock(header, fcntl.LOCK_EX)
        if os.path.getsize(header.name) == 0:
            print("#include <arx/arx.hpp>", file=header, flush=True)
            # If this fails, so does each command that needs the header.
            os.spawnvp(os.P_WAIT, clang[0], [
                *clang, *kept, "-fpch-instantiate-templates", "-xc++-header",
                header.name, "-o", f"{name}.pch"])
    return f"{name}.pch"


def steps(command: list[str]) -> list[list[str]]:
    """The commands to run in place of this one."""
    clang, words = command[:1], command[1:]
    output = []
    if "-o" in words[:-1]:
        at = words.index("-o")
        output, words = words[at:at + 2], words[:at] + words[at + 2:]
    linking = [word for word in words if LINKING.match(word)]
    words = [word for word in words if word not in linking]
    shaping = [word for word in words if SHAPING.match(word)]
    sources = [word for word in words
               if word not in shaping and not NEUTRAL.match(word)]
    scratch = os.environ.get("ARX_TEST_SCRATCH")
    if (not scratch or not sources
            or not all(s.endswith(".cpp") and os.path.isfile(s)
                       for s in sources)
            or any(word.startswith("-include-") for word in words)):
        return [command]

    folders = [flag[2:] for flag in shaping if flag.startswith("-I")]
    if all(starts_with_library(source, folders) for source in sources):
        words = ["-include-pch", precompiled(clang, shaping, scratch),
                 *(word for word in words if not word.startswith("-include"))]
    # Only Clang knows where its sanitizers are.
    if (not output or len(sources) > 1
            or {"-c", "-S", "-fsyntax-only"}.intersection(words)
            or any(flag.startswith("-fsanitize") for flag in shaping)):
        return [[*clang, *words, *linking, *output]]
    compiled = f"{output[1]}.main.o"
    return [[*clang, *words, "-c", "-o", compiled],
            ["g++", "-fuse-ld=gold", compiled, *linking, *output]]


def main() -> None:
    os.environ.update(HUGE_PAGES)
    *earlier, last = steps(sys.argv[1:])
    for step in earlier:
        if status := os.spawnvp(os.P_WAIT, step[0], step):
            sys.exit(status)
    os.execvp(last[0], last)


if __name__ == "__main__":
    main()
