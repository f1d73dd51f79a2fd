"""Where a polynomial in n with parameters, such as (n - 2)*a + n^2 - 4, vanishes.

The parameters are independent, so it vanishes at a rational exactly where its greatest divisor over ℚ does.
"""

from __future__ import annotations

from itertools import zip_longest

from flint import fmpq_poly

from zseq.expressions.algebra import value_of
from zseq.expressions.evaluation import NonUnit, evaluate
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.polynomials import multiply
from zseq.fields.protocols import E

_MOST_DEGREE = 32


def parametric_zeros(tree: Node, field: BaseField[E]) -> fmpq_poly | None:
    """A polynomial over ℚ with the same rational zeros, if the tree is a polynomial over a field of symbols."""
    coefficients = _coefficients(tree, field) if field.symbolic else None
    return None if coefficients is None else field.rational_divisor(coefficients)


def degree_in_field(tree: Node, field: BaseField[E]) -> int | None:
    """A bound on the degree, if the tree is a polynomial in n with elements of the field for coefficients."""
    coefficients = _coefficients(tree, field)
    return None if coefficients is None else max(len(coefficients) - 1, 0)


def _coefficients(tree: Node, field: BaseField[E]) -> list[E] | None:
    if tree.op == "index":
        return [field.zero, field.one]
    if tree.holds <= {"constant"} and not tree.free:
        try:
            return [evaluate(tree, 0, field)]
        except NonUnit:  # n(n+1)/2 is no polynomial over GF(2)
            return None
    args = tree.args
    if tree.op == "power":
        times = value_of(args[1])
        if times is None or times.denominator != 1 or not 0 <= times <= _MOST_DEGREE:
            return None
        args = args[:1] * int(times)
    elif tree.op not in ("sum", "product", "negative"):
        return None
    result = [field.zero] if tree.op == "sum" else [-field.one if tree.op == "negative" else field.one]
    for arg in args:
        part = _coefficients(arg, field)
        if part is None or len(result) > _MOST_DEGREE:
            return None
        if tree.op == "sum":
            result = [a + b for a, b in zip_longest(result, part, fillvalue=field.zero)]
        else:
            result = multiply(field, result, part)
    return result
