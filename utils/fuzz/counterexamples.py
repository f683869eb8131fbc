"""Tests that the values in a diagnostic really violate its condition."""

import ast
import operator
import re
from collections.abc import Callable
from typing import Any

NOTE = re.compile(r"note: needs (.*), which fails for (.*)")
BINDING = re.compile(r"(.+?) = (-?\d+|true|false|\[[-\d, ]*\])(?:, |$)")


class Unreadable(Exception):
    """The condition has a part that has no value, or is not modelled here."""


def divide(a: int, b: int) -> int:
    if b == 0:
        raise Unreadable
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


OPERATIONS: dict[object, Callable[..., Any]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul,
    ast.Div: divide, ast.Mod: lambda a, b: a - divide(a, b) * b,
    ast.RShift: operator.rshift, ast.BitAnd: operator.and_,
    ast.BitXor: operator.xor, ast.USub: operator.neg,
    ast.Invert: operator.not_, ast.Lt: operator.lt, ast.LtE: operator.le,
    ast.Gt: operator.gt, ast.GtE: operator.ge, ast.Eq: operator.eq,
    ast.NotEq: operator.ne, "min": min, "max": max, "abs": abs, "Int": int}


def evaluate(node: ast.expr) -> Any:
    """Evaluates as C++ does, where nothing wraps."""
    def apply(key: object, *operands: ast.expr) -> Any:
        values = [evaluate(x) for x in operands]
        if key not in OPERATIONS or (list in map(type, values)
                                     and key not in (ast.Eq, ast.NotEq)):
            raise Unreadable
        return OPERATIONS[key](*values)

    match node:
        case ast.Constant(value):
            return value
        case ast.List(items):
            return [evaluate(x) for x in items]
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
            return apply(type(op), left, right)
        case ast.UnaryOp(unary, operand):
            return apply(type(unary), operand)
        case ast.BoolOp(logical, operands):
            combine = all if isinstance(logical, ast.And) else any
            return combine(map(evaluate, operands))
        case ast.Call(ast.Name(name), arguments):
            return apply(name, *arguments)
    raise Unreadable


def violates(condition: str, values: str) -> bool | None:
    """None if the condition cannot be evaluated from the printed values."""
    bound = {"true": "1", "false": "0"}
    for name, value in BINDING.findall(values):
        bound[name] = f"({bound.get(value, value)})"
    names = "|".join(map(re.escape, sorted(bound, key=len, reverse=True)))
    text = re.sub(rf"(?<![\w.])({names})(?![\w.(])", lambda m: bound[m[1]],
                  condition)
    text = text.replace("&&", " and ").replace("||", " or ")
    text = re.sub("!(?!=)", "~", text.replace("std::", ""))
    try:
        return not evaluate(ast.parse(text, mode="eval").body)
    except (SyntaxError, Unreadable):
        return None
