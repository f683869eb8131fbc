"""The lit configuration: `lit-22 test/PATH [--param build=DIR]`."""

import atexit
import importlib
import json
import os
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

config = globals()["config"]
lit_config = globals()["lit_config"]

tests = Path(__file__).resolve().parent
root = tests.parent
build = Path(lit_config.params.get("build", root / "build")).resolve()
if not (build / "test/site.json").exists():
    lit_config.fatal(f"no build in {build}: run cmake, or --param build=DIR")
site = json.loads((build / "test/site.json").read_text())

config.name = "arrextract"
sys.path.append(str(tests))
config.test_format = importlib.import_module("audited_format").AuditedTest()
config.suffixes = [".cpp", ".c", ".core", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = str(tests)
config.test_exec_root = str(build / "test")
config.environment["PATH"] = os.pathsep.join(
    [str(build / "bin"), site["llvm_bindir"], os.environ["PATH"]])
config.environment["HOME"] = os.environ.get("HOME", str(build))
# Precompiled headers and the output of reference builds last for one run.
scratch = tempfile.mkdtemp(prefix="scratch-", dir=build / "test")
atexit.register(shutil.rmtree, scratch)
config.environment["ARX_TEST_SCRATCH"] = scratch

for program in ["sac2c", "ccache", "gdb", "dpkg-deb", "clang++-14"]:
    if shutil.which(program):
        config.available_features.add(program)
for feature, header in [("eigen", "eigen3/Eigen/Core"),
                        ("xtensor", "xtensor/xtensor.hpp"),
                        ("zlib", "zlib.h")]:
    if Path("/usr/include", header).exists():
        config.available_features.add(feature)
if Path("/usr/share/datasets/fashion-mnist").exists():
    config.available_features.add("fashion-mnist")
if (Path(site["llvm_bindir"]).parent / "include/c++/v1").exists():
    config.available_features.add("libc++")
if os.environ.get("CI"):
    config.available_features.add("long-tests")
processor = Path("/proc/cpuinfo").read_text().split()
config.available_features.update({"avx2", "avx512f"}.intersection(processor))

headers = ["-std=c++20", f"-I{root}/runtime/include", f"-I{tests}/Inputs"]
cxx = [f"{site['llvm_bindir']}/clang++", *headers]
if site["asan_runtime"]:
    # Clang is not instrumented. It never frees its AST, and it shares inline
    # allocators and containers with the plugin, which is.
    config.available_features.add("sanitized-plugin")
    config.environment["ASAN_OPTIONS"] = (
        "detect_leaks=0:allow_user_poisoning=0:detect_container_overflow=0")
    cxx = ["env", f"LD_PRELOAD={site['asan_runtime']}", *cxx]
plugin = f"{build}/lib/arrextract.so"
quick = [sys.executable, "-IS", f"{root}/utils/quick_compile.py", *cxx]
arx = [*quick, f"-fplugin={plugin}"]
link = [f"-L{build}/lib", f"-Wl,-rpath,{build}/lib", "-larxrt"]
compare = [sys.executable, "-S", f"{root}/utils/compare.py",
           f"--cxx={shlex.join(cxx)}", f"--plugin={plugin}",
           f"--link={shlex.join(link)}"]
if "long-tests" not in config.available_features and "avx512f" in processor:
    compare.append("--quick")

config.substitutions += [(name, shlex.join(words)) for name, words in [
    ("%compare-all", [*compare, "--all-processors"]),
    ("%compare", compare),
    ("%verify", [*arx, "-fsyntax-only", "-Xclang", "-verify"]),
    ("%arx-opt", [f"{build}/bin/arx-opt"]),
    ("%arx", arx),
    ("%link", link),
    ("%cxx", quick),
    ("%clang", cxx),
    ("%gxx", [shutil.which("g++-12") or "g++", *headers]),
    ("%plugin", [plugin]),
    ("%python", [sys.executable]),
    ("%cmake", [site["cmake"]]),
    ("%root", [str(root)]),
    ("%build", [str(build)]),
]]
