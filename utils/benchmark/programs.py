"""Builds each peer's program, and keeps it until its sources change."""

import hashlib
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

CLANG = ["clang++-22", "-std=c++20", "-march=native"]
GCC = ["g++", "-std=c++20", "-march=native"]
TUNED = ["-O3", "-DNDEBUG", "-mprefer-vector-width=512"]
FAST_MATH = ["-ffast-math", "-mrecip=none"]
OPENMP = ["-fopenmp"]
HALIDE = ["-isystem/usr/include/halide14"]

# For each peer: its source, and each command that builds a variant of it.
RECIPES = {
    "reference": ("plain", [[*CLANG, "-O2", "-DSUM=double"]]),
    "limit": ("limit", [[*CLANG, *TUNED, *OPENMP]]),
    "plain": ("plain", [[*CLANG, "-O3", "-DSUM=float"]]),
    "loops": ("loops", [
        [*CLANG, *TUNED, *FAST_MATH, *OPENMP, "-fveclib=libmvec"],
        [*GCC, *TUNED, *FAST_MATH, *OPENMP]]),
    "eigen": ("eigen", [[*CLANG, *TUNED, "-ffp-contract=fast", "-pthread",
                         "-isystem/usr/include/eigen3"]]),
    # xsimd's exp depends on exact rounding, which -ffast-math gives up.
    "xtensor": ("xtensor", [[*GCC, *TUNED, *OPENMP]]),
    "halide": ("halide", [[*CLANG, "-O2", *HALIDE, "-pthread"]]),
    "openblas": ("openblas", [[*CLANG, *TUNED, *OPENMP, "-lopenblas"]]),
}

Command = list[str]


class BuildError(Exception):
    """A compiler failed, and has said why."""


def execute(command: Command, folder: Path | None = None) -> None:
    if subprocess.run(command, cwd=folder, check=False).returncode != 0:
        raise BuildError(f"failed: {' '.join(command)}")


@dataclass
class Programs:
    # Holds the plugin and libarxrt.
    build: Path
    cache: Path

    def peer(self, name: str) -> list[Command]:
        """The commands that run each variant of a peer."""
        stem, compilers = RECIPES[name]
        source = HERE / f"peers/{stem}.cpp"
        objects = self.halide_objects() if name == "halide" else []
        headers = [header for header in sorted(HERE.glob("peers/*.hpp"))
                   if header.name in source.read_text()]
        return [self.program(name, compiler, source, objects, headers)
                for compiler in compilers]

    def ours(self, kernel: str) -> Command:
        libraries = self.build / "lib"
        return self.program(
            kernel,
            [*self.our_compiler(), f"-L{libraries}", "-larxrt",
             f"-Wl,-rpath,{libraries}"],
            HERE / f"kernels/{kernel}.cpp", [], self.our_inputs())

    def our_compiler(self, plugin: bool = True) -> Command:
        """As the README has it, with no other flag."""
        load = [f"-fplugin={self.build}/lib/arrextract.so"] if plugin else []
        return [*CLANG, "-O2", f"-I{ROOT}/runtime/include", *load]

    def our_inputs(self) -> list[Path]:
        return [self.build / "lib/arrextract.so", HERE / "kernels/common.hpp",
                *sorted(ROOT.glob("runtime/include/**/*.hpp")),
                *sorted(ROOT.glob("examples/cnn/*.hpp"))]

    def place(self, name: str, command: Command,
              inputs: Iterable[Path]) -> Path:
        """Where the cache keeps what `command` makes of `inputs`."""
        key = hashlib.sha1(" ".join(command).encode())
        for path in (HERE / "harness.hpp", *inputs):
            key.update(path.read_bytes())
        self.cache.mkdir(parents=True, exist_ok=True)
        return self.cache / f"{name}-{key.hexdigest()[:12]}"

    def compile(self, name: str, command: Command, source: Path,
                inputs: Iterable[Path] = ()) -> Path:
        made = self.place(name, command, [source, *inputs])
        if not made.exists():
            print(f"building {name}", file=sys.stderr)
            partial = f"{made}.{os.getpid()}"
            execute([command[0], str(source), *command[1:], "-o", partial])
            os.replace(partial, made)
        return made

    def folder(self, name: str, command: Command, inputs: Iterable[Path],
               fill: Callable[[Path], None]) -> Path:
        """Likewise for the files that `fill` writes."""
        made = self.place(name, command, inputs)
        if not (made / "complete").exists():
            print(f"building {name}", file=sys.stderr)
            made.mkdir(exist_ok=True)
            fill(made)
            (made / "complete").touch()
        return made

    def harness(self) -> Path:
        return self.compile("harness", [*CLANG, "-O2", "-c"],
                            HERE / "harness.cpp")

    def program(self, name: str, compiler: Command, source: Path,
                objects: list[str], inputs: Iterable[Path]) -> Command:
        command = [compiler[0], str(self.harness()), *objects, *compiler[1:]]
        return [str(self.compile(name, command, source, inputs))]

    def halide_objects(self) -> list[str]:
        generator = [str(self.compile(
            "halide-pipelines", [*CLANG, *HALIDE, "-lHalide14"],
            HERE / "peers/halide_pipelines.cpp"))]
        objects = self.folder("halide-objects", generator, [],
                              lambda folder: execute(generator, folder))
        return sorted(str(path) for path in objects.glob("*.o"))
