"""Tests that the values in a diagnostic really violate its condition."""

import operator
import re
from collections.abc import Callable
from typing import Any

NOTE = re.compile(r"note: needs (.*), which fails for (.*)")
BINDING = re.compile(r"(.+?) = (-?[\d.]+|true|false|\{[-\d, ]*\})(?:, |$)")
QUANTIFIED = re.compile(r"(.*) for each (\w+) < (.*)")
TOKEN = re.compile(r"\s*(\d+\.\d+|\w+(?:::\w+)?|<<|>>|[<>=!]=|&&|\|\||\S)")

# Evaluation waits until it is asked for, as `?:` and `&&` need.
Lazy = Callable[[], Any]


class Unreadable(Exception):
    """The condition has a part that has no value, or is not modelled here."""


def divide(a: float, b: float) -> float:
    if isinstance(a + b, float):
        return a / b
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def remainder(a: float, b: float) -> float:
    return a - divide(a, b) * b


# From the loosest to the tightest.
LEVELS: list[dict[str, Callable[..., Any]]] = [
    {"|": operator.or_}, {"^": operator.xor}, {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"<<": operator.lshift, ">>": operator.rshift},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": divide, "%": remainder}]
PREFIXES: dict[str, Callable[..., Any]] = {
    "-": operator.neg, "!": operator.not_, "~": operator.invert}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "min": min, "max": max, "abs": abs, "Int": int, "float": float}


def applied(function: Callable[..., Any], *operands: Lazy) -> Lazy:
    return lambda: function(*(x() for x in operands))


def chosen(test: Lazy, first: Lazy, second: Lazy) -> Lazy:
    return lambda: first() if test() else second()


class Parser:
    """Reads C++ on numbers and vectors, where nothing wraps or rounds."""

    def __init__(self, text: str) -> None:
        self.tokens = ["", *reversed(TOKEN.findall(text))]

    def accept(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.tokens.pop())

    def up_to(self, closing: str) -> list[Lazy]:
        items = []
        while not self.accept(closing):
            items.append(self.expression())
            self.accept(",")
        return items

    def primary(self) -> Lazy:
        token = self.tokens.pop().removeprefix("std::")
        if token in PREFIXES:
            return applied(PREFIXES[token], self.primary())
        if token.isdecimal():
            return lambda: int(token)
        if token == "inf" or re.fullmatch(r"\d+\.\d+", token):
            return lambda: float(token)
        if token in FUNCTIONS and self.accept("("):
            return applied(FUNCTIONS[token], *self.up_to(")"))
        if token == "{":
            return applied(lambda *x: dict(enumerate(x)), *self.up_to("}"))
        if token != "(":
            raise Unreadable
        [inner] = self.up_to(")")
        if self.accept("["):
            return applied(operator.getitem, inner, *self.up_to("]"))
        return inner

    def binary(self, level: int = 0) -> Lazy:
        if level == len(LEVELS):
            return self.primary()
        left = self.binary(level + 1)
        while self.tokens[-1] in LEVELS[level]:
            left = applied(LEVELS[level][self.tokens.pop()], left,
                           self.binary(level + 1))
        return left

    def conjunction(self) -> Lazy:
        left = self.binary()
        if self.accept("&&"):
            return chosen(left, self.conjunction(), lambda: False)
        return left

    def expression(self) -> Lazy:
        left = self.conjunction()
        while self.accept("||"):
            left = chosen(left, lambda: True, self.conjunction())
        if not self.accept("?"):
            return left
        [first] = self.up_to(":")
        return chosen(left, first, self.expression())


def evaluate(text: str, values: dict[str, str]) -> Any:
    if match := QUANTIFIED.fullmatch(text):
        return all(evaluate(match[1], {**values, match[2]: str(k)})
                   for k in range(evaluate(match[3], values)))
    names = "|".join(map(re.escape, sorted(values, key=len, reverse=True)))
    parser = Parser(re.sub(rf"(?<![\w.])({names})(?![\w.(])",
                           lambda name: f"({values[name[1]]})", text))
    result = parser.expression()
    if parser.tokens != [""]:
        raise Unreadable
    return result()


def violates(condition: str, values: str) -> bool | None:
    """None if the condition cannot be evaluated from the printed values."""
    bound = {"true": "1", "false": "0"}
    for name, value in BINDING.findall(values):
        bound[name] = bound.get(value, value)
    try:
        return not evaluate(condition, bound)
    except (Unreadable, ArithmeticError, LookupError, TypeError, ValueError):
        return None
