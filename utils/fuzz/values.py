"""What the generator knows about the C++ that it has written so far.

Each value has a bound on its size, so that no signed operation overflows, and
each float a bound on its rounding error. Floats start as small integers, so
most have no error at all, and only those may be compared or converted.

Text of the form «good¦bad» is a place where a fault can be planted. One
whose bad side starts with ‼ breaks a contract, and is chosen more often.
"""

import random
from dataclasses import dataclass, field, replace
from enum import IntEnum
from math import prod
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# As in trial.cpp.
MAX_SIZE = 200
MAX_ANY_RANK_SIZE = 33**3
# Inputs, and everything stored in a variable that a loop changes, are at most
# this in size, unless they are unsigned.
DATA = 9

INT, BOOL, FLOAT, DOUBLE = "Int", "bool", "float", "double"
UINT, ULONG = "std::uint32_t", "std::uint64_t"
REALS, WRAPPING = (FLOAT, DOUBLE), (UINT, ULONG)
ARITHMETIC = (INT, *REALS, *WRAPPING)
NARROW = ("std::int8_t", "std::int16_t", "std::int32_t", "std::uint8_t",
          "std::uint16_t")
INTEGERS = (INT, *WRAPPING, *NARROW)
# Extents around the number of lanes in a vector, or in a few.
NEAR_WIDTHS = [width + more for width in (4, 8, 16, 32, 64, 128)
               for more in (-1, 0, 1, 1, 3)]
EPSILON = {FLOAT: 2.0**-23, DOUBLE: 2.0**-52}


def fault(good: str, bad: str, harmful: bool = True) -> str:
    return f"«{good}¦{bad}»" if harmful and good != bad else good


def breach(good: str, bad: str) -> str:
    return f"«{good}¦‼{bad}»"


def bits(type: str) -> int:
    return 64 if type == INT else int("".join(filter(str.isdigit, type)))


@dataclass(frozen=True)
class Extent:
    """A sum of size names and a constant. A name stands for the C++ variable
    that holds its value. The name "s" is a whole shape, of any rank."""
    names: tuple[str, ...] = ()
    constant: int = 0

    def __add__(self, other: "Extent | int") -> "Extent":
        if isinstance(other, int):
            return Extent(self.names, self.constant + other)
        return Extent(tuple(sorted(self.names + other.names)),
                      self.constant + other.constant)

    def covers(self, other: "Extent") -> bool:
        """Whether this is never the smaller."""
        return self.constant >= other.constant and all(
            self.names.count(x) >= other.names.count(x) for x in other.names)

    @property
    def is_named(self) -> bool:
        """Whether a type can spell it, as one axis."""
        return all(x in "mnk" for x in self.names)

    def largest(self) -> int:
        return self.constant + sum(
            MAX_ANY_RANK_SIZE if x == "s" else MAX_SIZE for x in self.names)

    def spell(self, suffix: str) -> str:
        terms = [("" if (count := self.names.count(x)) == 1 else f"{count} * ")
                 + x + suffix for x in sorted(set(self.names))]
        if self.constant or not terms:
            terms.append(str(self.constant))
        return " + ".join(terms)

    def __str__(self) -> str:
        text = self.spell("_") if self.names else f"Int{{{self.constant}}}"
        return f"({text})" if " " in text else text


ANY_RANK = Extent(("s",))


class Scalar(NamedTuple):
    """An expression that needs no parentheses around it."""
    text: str
    type: str
    bound: float
    error: float = 0.0


class Array(NamedTuple):
    """`element` has the array's name, or expression, as its text."""
    element: Scalar
    shape: tuple[Extent, ...]
    writable: bool = False
    # The elements are indices below this.
    below: Extent | None = None
    strided: bool = False
    # It is an Array that other arguments may lie in, unless `keep` is false.
    lent: bool = False

    @property
    def name(self) -> str:
        return self.element.text


class Index(NamedTuple):
    name: str
    below: Extent


@dataclass(frozen=True)
class Scope:
    scalars: tuple[Scalar, ...] = ()
    arrays: tuple[Array, ...] = ()
    indices: tuple[Index, ...] = ()
    # The scalars that a statement may assign.
    variables: tuple[Scalar, ...] = ()
    # How many times the code here runs, at most.
    passes: int = 1
    # The statements that may leave a loop's body.
    exits: tuple[str, ...] = ("break;", "continue;")

    def plus(self, value: Scalar | Array) -> "Scope":
        if isinstance(value, Array):
            return replace(self, arrays=self.arrays + (value,))
        return replace(self, scalars=self.scalars + (value,))

    def changing(self, variable: Scalar) -> "Scope":
        return replace(self.plus(variable),
                       variables=self.variables + (variable,))

    def read_only(self) -> "Scope":
        return replace(self, variables=(), arrays=tuple(
            a._replace(writable=False) for a in self.arrays))

    def looping(self, indices: list[Index]) -> "Scope":
        passes = self.passes
        for index in indices:
            passes *= max(index.below.largest(), 1)
        return replace(self, indices=self.indices + tuple(indices),
                       passes=passes)


class Parameter(NamedTuple):
    type: str
    name: str
    argument: str


class Leniency(IntEnum):
    """When one build may stop at a check although the other goes on."""
    NEVER = 0
    ON_OVERLAP = 1
    ALWAYS = 2


@dataclass
class Source:
    """The choices made for one kernel."""
    random: random.Random
    name: str
    # Whether floats may be NaN or infinite. A bound is then on the others, and
    # only the results are rounded: an infinity would magnify any error.
    non_finite: bool
    # Whether its SaC function can take the arguments as they are drawn.
    suits_sac: bool
    # Whether it is compiled with -fwrapv.
    wraps: bool
    # Whether its arguments are of one type, and many are references.
    aliased: bool
    sizes: list[str] = field(default_factory=list)
    parameters: list[Parameter] = field(default_factory=list)
    # The first statements of the kernel, and those of its caller.
    prologue: list[str] = field(default_factory=list)
    draws: list[str] = field(default_factory=list)
    # What is returned without being in scope, since little is known of it.
    results: list[Scalar] = field(default_factory=list)
    leniency: Leniency = Leniency.NEVER
    # Whether what the arguments hold after a failed check is determined.
    orderly: bool = True
    extents: list[Extent] = field(default_factory=list)
    # Definitions that go before the kernel, by the name that it calls.
    helpers: dict[str, str] = field(default_factory=dict)
    # The loop indices that select an element.
    subscripts: set[str] = field(default_factory=set)
    most_passes: int = 1
    names: int = 0

    def fresh(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *options: T) -> T:
        return self.random.choice(options)

    def helper(self) -> str:
        return self.fresh(f"{self.name}_f")

    def give(self, lines: list[str], x: Scalar) -> str:
        """Makes a result of a number or an array, and returns its name."""
        name = self.fresh("r")
        lines.append(f"const auto {name} = {x.text};")
        self.results.append(x._replace(text=name))
        return name

    def indices(self, scope: Scope,
                shape: tuple[Extent, ...]) -> tuple[Scope, str]:
        """Enters a loop. Returns its scope and the parameters of its body."""
        indices = [Index(self.fresh("i"), extent) for extent in shape]
        inner = scope.looping(indices)
        self.most_passes = max(self.most_passes, inner.passes)
        return inner, ", ".join(
            f"{'auto' if x.below == ANY_RANK else 'Int'} {x.name}"
            for x in indices)

    def extent(self, scope: Scope) -> Extent:
        """An extent for one more loop, keeping the work to about a cube."""
        if scope.passes > 9 * MAX_SIZE**2 or self.chance(0.15):
            return Extent(constant=self.random.choice([1, 2, 3, 4, 5, 8]))
        used = [x for a in scope.arrays for x in a.shape if x != ANY_RANK]
        return self.random.choice(self.extents + used)


def data(name: str, type: str) -> Scalar:
    """What holds of an input, or a variable, whatever is stored in it."""
    return Scalar(name, type, 2**64 if type in WRAPPING else
                  2**16 if "uint" in type else DATA)


def derived(text: str, a: Array, shape: tuple[Extent, ...]) -> Array:
    return Array(a.element._replace(text=text), shape)


def without(shape: tuple[Extent, ...], axis: int) -> tuple[Extent, ...]:
    return shape[:axis] + shape[axis + 1:]


def with_extent(shape: tuple[Extent, ...], axis: int,
                extent: Extent) -> tuple[Extent, ...]:
    return (*shape[:axis], extent, *shape[axis + 1:])


def count(shape: tuple[Extent, ...]) -> int:
    return prod(max(extent.largest(), 1) for extent in shape)


def listed(shape: tuple[Extent, ...]) -> str:
    return ", ".join(map(str, shape))


def spelled(shape: tuple[Extent, ...]) -> str:
    return ", ".join(x.spell("") for x in shape)


def bind(g: Source, scope: Scope, lines: list[str], a: Array,
         type: str = "auto") -> Scope:
    """Gives a name to an array."""
    name = g.fresh("b")
    lines.append(f"const {type} {name} = {a.name};")
    return scope.plus(a._replace(element=a.element._replace(text=name)))


def rounded(text: str, type: str, bound: float, error: float,
            exact: bool = True) -> Scalar:
    """Adds the error of one operation, which is 0 on small enough integers."""
    if type in REALS and (error or not exact or bound * EPSILON[type] >= 1):
        error += 4 * EPSILON[type] * bound
    return Scalar(text, type, bound, error)


def total(text: str, term: Scalar, count: int) -> Scalar:
    """A sum of up to `count` terms, in any order."""
    if term.type in WRAPPING:
        return Scalar(text, ULONG, 2**64)
    if term.type not in REALS:
        return Scalar(text, INT, term.bound * count)
    result = rounded(text, term.type, term.bound * count, term.error * count)
    return result._replace(error=result.error * (count / 16 + 1))
