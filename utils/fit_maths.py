#!/usr/bin/env python3
"""Fits the polynomials of the vector maths, and splits its constants.

    utils/fit_maths.py | clang-format-22 > lib/Target/LLVM/Math/Coefficients.h

Each polynomial minimises the largest weighted error on a grid, by the Remez
exchange in decimal arithmetic. Only the standard library is needed.
"""

import math
import struct
from dataclasses import dataclass
from decimal import Decimal, getcontext
from typing import Callable

getcontext().prec = 90
TINY = Decimal(10) ** -85
ONE = Decimal(1)
GRID = 600

Real = Callable[[Decimal], Decimal]


def series(first: Decimal, ratio: Callable[[int], Decimal]) -> Decimal:
    """Sums the series whose term k is term k - 1 times ratio(k)."""
    total, term, k = first, first, 0
    while abs(term) > TINY:
        k += 1
        term *= ratio(k)
        total += term
    return total


PI = series(Decimal(2), lambda k: Decimal(k) / (2 * k + 1))
LN2 = Decimal(2).ln()
LN10 = Decimal(10).ln()


def sinc(z: Decimal) -> Decimal:
    """sin(x) / x, for z = x * x."""
    return series(ONE, lambda k: -z / (2 * k * (2 * k + 1)))


def cosine(z: Decimal) -> Decimal:
    """cos(x), for z = x * x."""
    return series(ONE, lambda k: -z / (2 * k * (2 * k - 1)))


def sinhc(z: Decimal) -> Decimal:
    """sinh(x) / x, for z = x * x."""
    return sinc(-z)


def atanhc(z: Decimal) -> Decimal:
    """atanh(x) / x, for z = x * x."""
    return series(ONE, lambda k: z * (2 * k - 1) / (2 * k + 1))


def atanc(z: Decimal) -> Decimal:
    """atan(x) / x, for z = x * x, by Euler's series."""
    return series(1 / (1 + z), lambda k: 2 * k * z / ((2 * k + 1) * (1 + z)))


def erf_ratio(z: Decimal) -> Decimal:
    """erf(x) / x, for z = x * x."""
    total = series(ONE, lambda k: 2 * z / (2 * k + 1))
    return 2 / PI.sqrt() * (-z).exp() * total


def erfc(x: Decimal) -> Decimal:
    return 1 - x * erf_ratio(x * x)


def scaled_erfc(x: Decimal) -> Decimal:
    """exp(x^2) erfc(x). Where erfc would cancel, by a continued fraction."""
    if x < 4:
        return (x * x).exp() * erfc(x)
    tail = x
    for k in range(400, 0, -1):
        tail = x + Decimal(k) / 2 / tail
    return 1 / (PI.sqrt() * tail)


def erfc_excess(v: Decimal) -> Decimal:
    u = v + ONE / 2
    x = 3 * u / (1 - u)
    return ((1 + 2 * x) * scaled_erfc(x) - 1) / u


@dataclass
class Fit:
    """A polynomial close to `target`, whose error counts times `weight`."""

    name: str
    meaning: str
    target: Real
    weight: Real
    low: str
    # For float and for double. No terms means no polynomial.
    high: tuple[str, str]
    terms: tuple[int, int]


FITS = [
    Fit("Exp", "exp(r) = 1 + r + r^2 P(r), for |r| <= log(2) / 2",
        lambda r: (r.exp() - 1 - r) / (r * r),
        lambda r: abs(r * r / (r.exp() - 1)),
        "-0.3467", ("0.3467", "0.3467"), (5, 11)),
    Fit("Sinh", "sinh(x) = x + x^3 P(x^2), for |x| <= 1",
        lambda z: (sinhc(z) - 1) / z, lambda z: z / sinhc(z),
        "0", ("1", "1"), (3, 7)),
    Fit("Log", "2 atanh(s) = 2 s + s^3 P(s^2), for |s| <= 3 - 2 sqrt(2)",
        lambda z: 2 * (atanhc(z) - 1) / z, lambda z: z / 2,
        "0", ("0.02944", "0.02944"), (3, 7)),
    Fit("LongLog", "2 atanh(s) = 2 s + 2/3 s^3 + s^5 P(s^2), likewise",
        lambda z: 2 * (atanhc(z) - 1 - z / 3) / (z * z), lambda z: z * z / 2,
        "0", ("0.02944", "0.02944"), (0, 8)),
    Fit("Sin", "sin(r) = r + r^3 P(r^2), for |r| <= 0.8",
        lambda z: (sinc(z) - 1) / z, lambda z: z / sinc(z),
        "0", ("0.64", "0.64"), (3, 6)),
    Fit("Cos", "cos(r) = 1 + r^2 P(r^2), likewise",
        lambda z: (cosine(z) - 1) / z, lambda z: z / cosine(z),
        "0", ("0.64", "0.64"), (4, 7)),
    Fit("Atan", "atan(x) = x + x^3 P(x^2), for |x| <= 1",
        lambda z: (atanc(z) - 1) / z, lambda z: z / atanc(z),
        "0", ("1", "1"), (8, 20)),
    Fit("Erf", "erf(x) = x + x P(x^2), for |x| <= 1",
        lambda z: erf_ratio(z) - 1, lambda z: 1 / erf_ratio(z),
        "0", ("1", "1"), (7, 12)),
    Fit("ErfTail", "erf(1 + t) = 1 - exp(P(t)), until it rounds to 1",
        lambda t: erfc(1 + t).ln(), lambda t: erfc(1 + t),
        "0", ("3", "5"), (7, 17)),
    Fit("Erfc", "erfc(x) = exp(-x^2) (1 + u P(u - 1/2)) / (1 + 2 x), "
        "for u = x / (x + 3)", erfc_excess, lambda v: v + ONE / 2,
        "-0.5", ("0.275", "0.402"), (10, 23)),
]

# A name, the value, and the bits in each part but the last, which is full.
SPLITS = [
    ("Ln2", "log(2)", LN2, ([15], [41])),
    ("Log10Of2", "log10(2)", LN2 / LN10, ([15], [41])),
    ("HalfPi", "pi / 2", PI / 2, ([24, 24], [33, 33, 33])),
    ("RightAngle", "pi / 2, less closely", PI / 2, ([24], [53])),
    ("TwoThirds", "2 / 3", Decimal(2) / 3, ([24], [53])),
]


def solve(rows: list[list[Decimal]]) -> list[Decimal]:
    """Solves an augmented linear system by Gauss-Jordan elimination."""
    for i in range(len(rows)):
        best = max(range(i, len(rows)), key=lambda r: abs(rows[r][i]))
        rows[i], rows[best] = rows[best], rows[i]
        pivot = [v / rows[i][i] for v in rows[i]]
        rows = [pivot if r == i
                else [v - row[i] * p for v, p in zip(row, pivot)]
                for r, row in enumerate(rows)]
    return [row[-1] for row in rows]


def horner(coefficients: list[Decimal], x: Decimal) -> Decimal:
    total = Decimal(0)
    for c in reversed(coefficients):
        total = total * x + c
    return total


def alternating_peaks(errors: list[Decimal], count: int) -> list[int]:
    """The places of `count` peaks of alternating sign, with the largest."""
    peaks: list[int] = []
    for i, error in enumerate(errors):
        if not peaks or (error > 0) != (errors[peaks[-1]] > 0):
            peaks.append(i)
        elif abs(error) > abs(errors[peaks[-1]]):
            peaks[-1] = i
    while len(peaks) > count:
        peaks.pop(0 if abs(errors[peaks[0]]) < abs(errors[peaks[-1]]) else -1)
    return peaks


def remez(fit: Fit, high: str, terms: int) -> tuple[list[Decimal], Decimal]:
    """The coefficients, lowest first, and the largest weighted error."""
    low, width = Decimal(fit.low), Decimal(high) - Decimal(fit.low)
    xs = [low + width * (1 - cosine((PI * (2 * i + 1) / (2 * GRID)) ** 2)) / 2
          for i in range(GRID)]
    ys = [fit.target(x) for x in xs]
    weights = [fit.weight(x) for x in xs]
    peaks = [i * (GRID - 1) // terms for i in range(terms + 1)]
    while True:
        *coefficients, _ = solve(
            [[xs[p] ** k for k in range(terms)]
             + [(-1) ** n / weights[p], ys[p]] for n, p in enumerate(peaks)])
        errors = [(horner(coefficients, x) - y) * w
                  for x, y, w in zip(xs, ys, weights)]
        previous, peaks = peaks, alternating_peaks(errors, terms + 1)
        if peaks == previous:
            return coefficients, max(abs(e) for e in errors)


def split(value: Decimal, widths: list[int]) -> list[Decimal]:
    parts = []
    for bits in widths:
        unit = Decimal(2) ** (math.frexp(value)[1] - bits)
        parts.append((value / unit).to_integral_value() * unit)
        value -= parts[-1]
    return parts + [value]


def print_table(name: str, meaning: str, tables: list[list[Decimal]]) -> None:
    print(f"\n/// {meaning}.")
    lists = []
    for table, code in zip(tables, "fd"):
        rounded = (struct.unpack(code, struct.pack(code, float(v)))[0]
                   for v in table)
        lists.append("{" + ", ".join(shortest_hex(v) for v in rounded) + "}")
    print(f"constexpr Table {name} = {{{', '.join(lists)}}};")


def shortest_hex(value: float) -> str:
    digits, exponent = value.hex().split("p")
    return f"{digits.rstrip('0').rstrip('.')}p{exponent}"


def main() -> None:
    print("""\
// The numbers in the vector maths. Written by utils/fit_maths.py.

#ifndef ARX_TARGET_LLVM_MATH_COEFFICIENTS_H
#define ARX_TARGET_LLVM_MATH_COEFFICIENTS_H

#include "Target/LLVM/Math/Lanes.h"

namespace arx::codegen::table {""")
    for fit in FITS:
        tables, errors = [], []
        for high, terms in zip(fit.high, fit.terms):
            coefficients: list[Decimal] = []
            if terms:
                coefficients, error = remez(fit, high, terms)
                errors.append(f"2^{math.log2(error):.1f}")
            tables.append(coefficients)
        print_table(fit.name, f"{fit.meaning}.\n/// Error before rounding: "
                    + " and ".join(errors), tables)
    for name, meaning, value, widths in SPLITS:
        print_table(name, f"Parts that add up to {meaning}",
                    [split(value, w) for w in widths])
    print("\n} // namespace arx::codegen::table\n\n#endif")


if __name__ == "__main__":
    main()
