"""Builds our kernels through the SaC target and sac2c, as one more peer."""

import shutil
from pathlib import Path

from programs import CLANG, HERE, Command, Programs, execute

# Each kernel's arguments: an array of the problem with its shape, or a scalar.
# The network is left out: sac2c takes minutes over it.
ARGUMENTS = {
    "logistic": "a[n] out[n]",
    "squared_error": "a[n] b[n]",
    "axpy": "0.5f a[n] out[n]",
    "transposed_sum": "a[n,m] b[m,n] out[m,n]",
    "pool": "a[m+m,n+n] out[m,n]",
    "unpool": "a[m,n] out[m+m,n+n]",
    "convolution_1d": "a[n+14] b[k] out[n]",
    "blur": "a[m+2,n+2] out[m,n]",
    "convolution": "a[m+4,n+4] b[5,5] out[m,n]",
    "jacobi": "a[m,n] _tol_S_(k) out[m,n]",
    "softmax": "a[m,n] out[m,n]",
    "layer_norm": "a[m,n] b[n] c[n] out[m,n]",
    "column_sums": "a[m,n] out[n]",
    "nbody": "a[3,n] b[n] out[3,n]",
    "matvec": "a[m,n] b[n] out[m]",
    "matmul": "a[m,k] b[k,n] out[m,n]",
    "matmul_transposed": "a[m,k] b[n,k] out[m,n]",
    "matmul_batched": "a[batch,m,k] b[batch,k,n] out[batch,m,n]",
    "dense_layer": "a[m,k] b[k,n] c[n] out[m,n]",
}

DRIVER = """
external int given_size(int which);
  #pragma linksign [0, 1]
external float given_element(int array, int place);
  #pragma linksign [0, 1, 2]
external int pause_after(int calls, float[+] result);
  #pragma linksign [0, 1, 2]
inline int +(int a, int b) {{ return _add_SxS_(a, b); }}
inline int *(int a, int b) {{ return _mul_SxS_(a, b); }}

inline float[.] elements(int array, int count)
{{
  return with {{ ([0] <= [i] < [count]) : given_element(array, i); }}
         : genarray([count], 0f);
}}

/* Keeps a call from being moved out of the loop. */
noinline float[+] anew(float[+] a, int calls)
{{
  return _lt_SxS_(calls, 0) ? [0f] : a;
}}

int main()
{{
  m = given_size(0);
  n = given_size(1);
  k = given_size(2);
  batch = given_size(3);
{arrays}
  calls = 0;
  while (_ge_SxS_(calls, 0)) {{
    a = anew(a, calls);
    out = {call};
    calls = pause_after(calls, out);
  }}
  return calls;
}}
"""


def driver(kernel: str) -> str:
    arrays, names = [], []
    for argument in ARGUMENTS[kernel].split():
        name, _, shape = argument.rstrip("]").partition("[")
        names.append(name)
        if shape:
            count = " * ".join(f"({extent})" for extent in shape.split(","))
            number = ["a", "b", "c", "out"].index(name)
            arrays.append(f"  {name} = _reshape_VxA_([{shape}], "
                          f"elements({number}, {count}));")
    call = f"{kernel}::{kernel}({', '.join(names)})"
    return DRIVER.format(arrays="\n".join(arrays),
                         call=call if "out" in names else f"[{call}]")


def variants(programs: Programs, kernel: str) -> list[Command]:
    """No commands unless sac2c is installed."""
    if kernel not in ARGUMENTS or not shutil.which("sac2c"):
        return []
    extract = [*programs.our_compiler(), "-fsyntax-only",
               "-fplugin-arg-arrextract-emit=sac",
               "-fplugin-arg-arrextract-out=."]
    source = HERE / f"kernels/{kernel}.cpp"
    module = programs.folder(
        f"{kernel}-module", extract, [source, *programs.our_inputs()],
        lambda folder: execute([*extract, str(source)], folder)
    ) / f"{kernel}.sac"
    bridge = programs.compile("bridge", [*CLANG, "-c"], HERE / "peers/sac.cpp")
    # -Xtc is for the library from which sac2c reads a module back.
    sac2c = ["sac2c", "-v1", "-t", "mt_pth", "-Xtc", "-O0", "-noPHM",
             "-Xc", "-march=native -g0 -Dmain=sac_main"]
    link = ["-Xl", f"{programs.harness()} {bridge} -lstdc++"]

    def build(folder: Path) -> None:
        (folder / "driver.sac").write_text(driver(kernel))
        execute([*sac2c, "-linksetsize", "0", str(module)], folder)
        execute([*sac2c, *link, "-maxspec", "0", "driver.sac", "-o", "driver"],
                folder)

    built = programs.folder(f"{kernel}-sac", [*sac2c, *link, driver(kernel)],
                            [module], build)
    return [[str(built / "driver")]]
