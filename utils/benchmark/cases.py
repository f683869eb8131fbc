"""The kernels, and the sizes at which each is timed.

Most have three: one that fits a core's own caches, one for the shared cache,
and one beyond it.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    kernel: str
    label: str
    # The elements of the inputs a, b and c, and of the output.
    lengths: tuple[int, int, int, int]
    # Additions and multiplications that no method avoids.
    flops: int
    m: int = 1
    n: int = 1
    k: int = 1
    batch: int = 1

    def arguments(self) -> list[str]:
        sizes = (self.m, self.n, self.k, self.batch, *self.lengths)
        return [str(size) for size in sizes]


LENGTHS = [50_021, 4_194_304, 16_000_057]
IMAGES = [(190, 250), (1530, 1600), (4001, 4100)]


def vector_cases() -> list[Case]:
    return [
        *(Case("logistic", f"{n:,}", (n, 0, 0, n), 2 * n, n=n)
          for n in LENGTHS),
        *(Case("squared_error", f"{n:,}", (n, n, 0, 1), 3 * n, n=n)
          for n in LENGTHS),
        *(Case("convolution_1d", f"{n:,}, 15 weights", (n + 14, 15, 0, n),
               30 * n, n=n, k=15) for n in LENGTHS),
        Case("axpy", "1,000", (1000, 0, 0, 1000), 2000, n=1000),
    ]


def image_cases(m: int, n: int) -> list[Case]:
    area, label, steps = m * n, f"{m}×{n}", 10
    half = (m // 2) * (n // 2)

    def case(kernel: str, lengths: tuple[int, int, int, int],
             flops: int) -> Case:
        return Case(kernel, label, lengths, flops * area, m, n)

    return [
        case("transposed_sum", (area, area, 0, area), 2),
        Case("pool", f"{m // 2 * 2}×{n}", (4 * half, 0, 0, half), area,
             m // 2, n // 2),
        Case("unpool", f"{m // 2 * 2}×{n}", (half, 0, 0, 4 * half), half,
             m // 2, n // 2),
        case("blur", ((m + 2) * (n + 2), 0, 0, area), 6),
        case("convolution", ((m + 4) * (n + 4), 25, 0, area), 50),
        Case("jacobi", f"{label}, {steps} steps", (area, 0, 0, area),
             4 * area * steps, m, n, steps),
        case("softmax", (area, 0, 0, area), 4),
        case("layer_norm", (area, n, n, area), 7),
        case("column_sums", (area, 0, 0, n), 1),
        case("matvec", (area, n, 0, m), 2),
    ]


def product(kernel: str, m: int, k: int, n: int, batch: int = 1) -> Case:
    label = f"{m}×{k}×{n}" if batch == 1 else f"{batch} of {m}×{k}×{n}"
    lengths = (batch * m * k, batch * k * n, n, batch * m * n)
    return Case(kernel, label, lengths, 2 * batch * m * k * n, m, n, k, batch)


def all_cases() -> list[Case]:
    images = zip(*(image_cases(m, n) for m, n in IMAGES))
    return [
        *vector_cases(),
        *(case for sizes in images for case in sizes),
        *(Case("nbody", f"{n:,}", (3 * n, n, 0, 3 * n), 18 * n * n, n=n)
          for n in (500, 4099)),
        product("matmul", 128, 128, 128),
        product("matmul", 301, 517, 263),
        product("matmul", 1000, 1000, 1000),
        product("matmul_transposed", 150, 200, 100),
        product("matmul_transposed", 700, 900, 800),
        product("matmul_batched", 48, 40, 64, batch=32),
        product("matmul_batched", 100, 96, 120, batch=300),
        product("dense_layer", 64, 784, 128),
        product("dense_layer", 1000, 512, 1200),
        Case("training", "20 steps", (20 * 784, 0, 0, 3898), 20 * 1_048_320,
             batch=20),
    ]
