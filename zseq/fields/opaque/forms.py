"""What kind of function an expression is, and ranks of algebraic numbers, for the theorems on independence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_mat

from zseq.fields.algebraic.fields import number_field
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy

CIRCULAR = ("cos", "sin", "tan", "cot", "sec", "csc")
HYPERBOLIC = ("cosh", "sinh", "tanh", "coth", "sech", "csch")
INVERSES = ("asin", "acos", "atan", "acot", "asinh", "acosh", "atanh", "acoth")


def argument_of(node: Any, *names: str) -> Expression | None:
    """The u of f(u), if f is SymPy's function of one of these names."""
    sympy = load_sympy()
    if len(node.args) == 1 and any(node.func is getattr(sympy, name) for name in names):
        argument: Expression = node.args[0]
        return argument
    return None


def radicand_of(node: Any) -> Expression | None:
    """The u of u^(p/q)."""
    return node.base if node.is_Pow and node.exp.is_Rational else None


def exponent_of(node: Any) -> Expression | None:
    """A y such that the expression and exp(y) are each algebraic over the other."""
    sympy = load_sympy()
    exponent: Expression | None
    if node is sympy.E:
        exponent = sympy.S.One
    elif node.is_Pow and not node.exp.is_Rational:
        exponent = node.exp * sympy.log(node.base)
    elif (angle := argument_of(node, *CIRCULAR)) is not None:
        exponent = sympy.I * angle
    else:
        exponent = argument_of(node, "exp", *HYPERBOLIC)
    return exponent


def rank_over_rationals(rows: Sequence[Sequence[Algebraic]]) -> int:
    field = number_field(generator for row in rows for entry in row for generator in entry.field.generators)
    values = [[field.embed(entry.value, entry.field) for entry in row] for row in rows]
    if not values or not values[0]:
        return 0
    return fmpq_mat([[value[k] for value in row for k in range(field.degree)] for row in values]).rank()


def rank(rows: Sequence[Sequence[Algebraic]]) -> int:
    pivots: list[tuple[int, Sequence[Algebraic]]] = []
    for row in rows:
        for column, pivot in pivots:
            scale = row[column] / pivot[column]
            row = [entry - scale * above for entry, above in zip(row, pivot, strict=True)]
        leading = next((column for column, entry in enumerate(row) if entry), None)
        if leading is not None:
            pivots.append((leading, row))
    return len(pivots)
