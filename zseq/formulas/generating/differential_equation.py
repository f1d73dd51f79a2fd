"""`differential_equation`."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, prod

from flint import fmpq_poly

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.generating.constant import exponential_sides, ordinary_sides
from zseq.formulas.generating.problem import Problem, problem_of
from zseq.formulas.generating.ratios import valuation
from zseq.formulas.generating.stating import expanded, factored
from zseq.formulas.generating.tail import tail_of, without_law
from zseq.formulas.regular import variable_for
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.vector import ZVector
from zseq.operators.shift import cleared, without_common_factor


def _sides(problem: Problem, lowest: int, z: Expression) -> tuple[list[Expression], Expression]:
    """The coefficients and the right side for `z**lowest` times the series, by Leibniz's rule."""
    order = problem.order
    moved = [fmpq_poly() for _ in problem.coefficients]
    for j, c in enumerate(problem.coefficients):
        for i in range(j + 1):
            moved[i] += c.left_shift(order - j + i) * comb(j, i) * prod(range(-lowest, -lowest - j + i, -1))
    right, *coefficients = map(fmpq_poly, without_common_factor(cleared([problem.right, *moved])))
    power = lowest + order
    common = min([valuation(c) for c in coefficients if c] + ([valuation(right) + power] if right else []))
    sign = 1 if coefficients[-1][valuation(coefficients[-1])] > 0 else -1
    return [factored(c * sign, z, -common) for c in coefficients], expanded(right * sign, z, power - common)


def _equation(coefficients: Sequence[Expression], right: Expression, z: Expression) -> Expression:
    sympy = load_sympy()
    taken = {str(symbol) for part in (*coefficients, right, z) for symbol in part.free_symbols}
    f = sympy.Function(next((name for name in "fgh" if name not in taken), "F"))(z)
    left = sympy.Add(*(c * f.diff(z, j) for j, c in enumerate(coefficients)))
    equation: Expression = sympy.Eq(left, right, evaluate=False)
    return equation


def differential_equation(
    x: ZVector[E], exponential: bool = False, variable: object = None, start: int | None = None
) -> Expression:
    """A linear `Eq` in `f(z)` that `Σ x[n]·z**n` over `n ≥ start` satisfies; or `Σ x[n]·z**n/n!`, if `exponential`.

    Its coefficients and its right side are polynomials, and its order is the least that was found. So a rational
    function has order 0. `start` is by default 0, or the first index of a sequence that starts later.

    >>> differential_equation(solve("a(n) = n*a(n-1), a(0) = 1"))
    Eq(z**2*Derivative(f(z), z) + (z - 1)*f(z), -1)
    """
    tail = tail_of(x, start, exponential)
    if isinstance(tail.rule, Lawless):
        raise without_law()
    if isinstance(tail.rule, Constant):
        return _equation(*(exponential_sides if exponential else ordinary_sides)(x, tail, tail.rule, variable))
    z = variable_for(x, variable, "z", [])
    return _equation(*_sides(problem_of(x, tail, tail.rule, exponential), 0 if exponential else tail.start, z), z)
