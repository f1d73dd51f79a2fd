"""Algebraic numbers from SymPy's expressions, recognised by their form and never by their digits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import prod
from typing import Any

from zseq.fields.algebraic.generators import IndexedRoot
from zseq.fields.algebraic.numbers import Algebraic, cos_pi, exp_pi_i, sin_pi
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy

_OF_HALF_TURNS: dict[str, Callable[[Fraction], Algebraic]] = {
    "cos": cos_pi,
    "sin": sin_pi,
    "tan": lambda angle: sin_pi(angle) / cos_pi(angle),
    "cot": lambda angle: cos_pi(angle) / sin_pi(angle),
    "sec": lambda angle: cos_pi(angle) ** -1,
    "csc": lambda angle: sin_pi(angle) ** -1,
}


class _NotAlgebraicError(Exception):
    """The expression has a part that is not one of the known forms."""


def algebraic(expression: Expression, point: Mapping[Expression, int] | None = None) -> Algebraic | None:
    """The number, or None if it is not built from rationals, roots, roots of unity and their cosines.

    `point` gives values to symbols. A denominator that is zero, however it is written, is a ZeroDivisionError.
    """
    try:
        return _value(expression, point or {})
    except _NotAlgebraicError:
        return None


def _exact(expression: Expression, point: Mapping[Expression, int]) -> Fraction:
    fraction = _value(expression, point).as_fraction()
    if fraction is None:
        raise _NotAlgebraicError
    return fraction


def _value(node: Any, point: Mapping[Expression, int]) -> Algebraic:
    sympy = load_sympy()
    if node.is_Rational:
        return Algebraic.of(Fraction(int(node.p), int(node.q)))
    if node in point:
        return Algebraic.of(point[node])
    if node.is_Add:
        return sum((_value(term, point) for term in node.args), Algebraic.of(0))
    if node.is_Mul:
        return prod((_value(factor, point) for factor in node.args), start=Algebraic.of(1))
    if node.is_Pow:
        return _value(node.base, point) ** _exact(node.exp, {})
    if node is sympy.I:
        return exp_pi_i(Fraction(1, 2))
    if node is sympy.GoldenRatio:
        return cos_pi(Fraction(1, 5)) * 2
    if node is sympy.TribonacciConstant:
        return Algebraic.of(IndexedRoot((-1, -1, -1, 1), 0))
    if isinstance(node, sympy.AlgebraicNumber):
        return _value(node.as_expr(), point)
    if isinstance(node, sympy.CRootOf):
        return Algebraic.of(IndexedRoot(tuple(int(c) for c in reversed(node.poly.all_coeffs())), int(node.index)))
    if isinstance(node, sympy.exp):
        return exp_pi_i(_exact(sympy.expand(node.exp / (sympy.pi * sympy.I)), {}))
    name = type(node).__name__
    if name in _OF_HALF_TURNS and node.func is getattr(sympy, name):
        return _OF_HALF_TURNS[name](_exact(sympy.expand(node.args[0] / sympy.pi), {}))
    raise _NotAlgebraicError
