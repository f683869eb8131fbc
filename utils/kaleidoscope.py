#!/usr/bin/env python3
"""Runs the Kaleidoscope that `emit=kaleidoscope` writes.

Each CALL, such as "ack(2, 3)", is evaluated and printed with its value. With
no CALL they are read from the standard input, one a line, up to any "=". A
failed assertion prints "stopped" as the value and makes the exit status 1. A
subtraction that goes below zero is an error.
"""

import argparse
import operator
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Union


class Error(Exception):
    """The program is ill-formed, or left the natural numbers."""


class Stopped(Exception):
    """An assertion failed."""


class Call(NamedTuple):
    """Of a function, an operator or `assert`."""
    name: str
    arguments: list["Expr"]


class Let(NamedTuple):
    name: str
    value: "Expr"
    body: "Expr"


class If(NamedTuple):
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr"


Expr = Union[int, str, Call, Let, If]
LEVELS = [["&&"], ["==", "!=", "<", ">"], ["+", "-"], ["*", "/"]]
NAME = re.compile(r"[A-Za-z_][\w']*")


def subtract(a: int, b: int) -> int:
    if a < b:
        raise Error(f"{a} - {b} is below zero")
    return a - b


def divide(a: int, b: int) -> int:
    if b == 0:
        raise Error(f"{a} is divided by zero")
    return a // b


def require(condition: int) -> int:
    if condition == 0:
        raise Stopped
    return 1


BUILT_IN: dict[str, Callable[..., int]] = {
    "+": operator.add, "-": subtract, "*": operator.mul, "/": divide,
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt,
    "&&": lambda a, b: bool(a and b), "assert": require}


def tokenise(text: str) -> list[str]:
    """Indentation becomes "{" and "}", and the end of a line ";"."""
    tokens: list[str] = []
    depths = [0]
    for line in text.splitlines():
        code = line.partition("#")[0].rstrip()
        if not code:
            continue
        depth = len(code) - len(code.lstrip())
        if depth > depths[-1]:
            depths.append(depth)
            tokens.append("{")
        while depth < depths[-1]:
            depths.pop()
            tokens.append("}")
        tokens += re.findall(r"[\w']+|[=!]=|&&|\S", code) + [";"]
    return tokens + ["}"] * (len(depths) - 1)


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = ["the end", *reversed(tokenise(text))]

    def at_end(self) -> bool:
        return len(self.tokens) == 1

    def accept(self, token: str) -> bool:
        return self.tokens[-1] == token and bool(self.tokens.pop())

    def expect(self, *tokens: str) -> None:
        for token in tokens:
            if not self.accept(token):
                raise Error(f"expected '{token}' before '{self.tokens[-1]}'")

    def name(self) -> str:
        if not NAME.fullmatch(self.tokens[-1]):
            raise Error(f"expected a name before '{self.tokens[-1]}'")
        return self.tokens.pop()

    def arguments(self) -> list[Expr]:
        """Follows the opening parenthesis."""
        found: list[Expr] = []
        while not self.accept(")"):
            if found:
                self.expect(",")
            found.append(self.expression())
        return found

    def primary(self) -> Expr:
        if self.tokens[-1].isdecimal():
            return int(self.tokens.pop())
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        name = self.name()
        return Call(name, self.arguments()) if self.accept("(") else name

    def expression(self, level: int = 0) -> Expr:
        if level == len(LEVELS):
            return self.primary()
        left = self.expression(level + 1)
        while self.tokens[-1] in LEVELS[level]:
            left = Call(self.tokens.pop(), [left, self.expression(level + 1)])
        return left

    def value(self) -> Expr:
        """An `if`, or an expression and the end of its line."""
        if not self.accept("if"):
            plain = self.expression()
            self.expect(";")
            return plain
        condition, then = self.expression(), self.block()
        self.expect("else")
        return If(condition, then,
                  self.value() if self.tokens[-1] == "if" else self.block())

    def block(self) -> Expr:
        self.expect(":", ";", "{")
        lets = []
        while self.accept("let"):
            name = self.name()
            self.expect("=")
            lets.append((name, self.value()))
        body = self.value()
        self.expect("}")
        for name, value in reversed(lets):
            body = Let(name, value, body)
        return body


@dataclass
class Program:
    functions: dict[str, tuple[list[Expr], Expr]] = field(default_factory=dict)

    def load(self, text: str) -> None:
        """An `extern` is defined by another file."""
        parser = Parser(text)
        while not parser.at_end():
            if parser.accept("extern"):
                parser.value()
                continue
            parser.expect("def")
            name = parser.name()
            parser.expect("(")
            self.functions[name] = (parser.arguments(), parser.block())

    def evaluate(self, expr: Expr, scope: dict[str, int]) -> int:
        """Loops where it can, so that calls in last place take no stack."""
        while not isinstance(expr, int):
            if isinstance(expr, str):
                if expr not in scope:
                    raise Error(f"'{expr}' is not a variable")
                expr = scope[expr]
            elif isinstance(expr, Let):
                scope = {**scope, expr.name: self.evaluate(expr.value, scope)}
                expr = expr.body
            elif isinstance(expr, If):
                taken = self.evaluate(expr.condition, scope)
                expr = expr.then if taken else expr.otherwise
            else:
                values = [self.evaluate(x, scope) for x in expr.arguments]
                if expr.name in BUILT_IN:
                    return int(BUILT_IN[expr.name](*values))
                if expr.name not in self.functions:
                    raise Error(f"'{expr.name}' is not defined")
                parameters, body = self.functions[expr.name]
                if len(parameters) != len(values):
                    raise Error(f"'{expr.name}' takes {len(parameters)} "
                                f"arguments, not {len(values)}")
                scope, expr = dict(zip(map(str, parameters), values)), body
        return expr


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("file", type=Path)
    options.add_argument("calls", nargs="*", metavar="CALL")
    options.add_argument("--link", type=Path, action="append", default=[],
                         metavar="FILE", help="defines extern functions")
    given = options.parse_intermixed_args()
    sys.setrecursionlimit(1_000_000)

    program, status = Program(), 0
    try:
        for path in [given.file, *given.link]:
            program.load(path.read_text())
        for call in given.calls or (x.partition("=")[0] for x in sys.stdin):
            try:
                result = str(program.evaluate(Parser(call).value(), {}))
            except Stopped:
                result, status = "stopped", 1
            print(f"{call.strip()} = {result}")
    except (Error, OSError) as error:
        print(f"kaleidoscope: {error}", file=sys.stderr)
        return 2
    return status


if __name__ == "__main__":
    sys.exit(main())
