"""Polynomial and rational solutions over ℚ, also with a right side, and Gosper's antidifference.

A pole can only lie between a singular row of the first coefficient and one of the last. That gives a denominator for
all solutions, and the numerator is a polynomial solution of the twisted operator. The solutions are identities between
rational functions: as sequences they satisfy every row that meets no pole.
Source: Abramov, "Rational solutions of linear difference and q-difference equations with polynomial coefficients"
(1995), with the bound of van Hoeij, "Rational solutions of linear difference equations" (1998).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.fields.polynomials import common_multiple
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.singularities import poles, runs
from zseq.operators.hypergeometric.terms import Ratio
from zseq.operators.hypergeometric.twisted import check_solution_degree, indicial, kernel, rational_roots, twisted
from zseq.operators.quotients import Quotient
from zseq.operators.shift import ShiftOperator, cleared

RightSide = Quotient | fmpq_poly | fmpz_poly | int


class WeightedSolution(NamedTuple):
    """The operator takes `function` to the sum of the right sides with these weights."""

    function: Quotient
    weights: list[fmpq]


class RationalSolutions(NamedTuple):
    """`particular` plus any combination of `basis`. It is None if there is no solution for the right side."""

    particular: Quotient | None
    basis: list[Quotient]


class _Denominator(NamedTuple):
    """A polynomial, and the ratio `h(n)/h(n-1)` of its inverse h, which is far shorter."""

    polynomial: fmpq_poly
    top: fmpq_poly
    bottom: fmpq_poly


def _universal_denominator(operator: ShiftOperator) -> _Denominator:
    whole = top = bottom = fmpq_poly([1])
    for singularity in poles(operator):
        prime, jumps = singularity.polynomial, singularity.jumps(0)
        for k, jump in jumps.items():
            factor = prime(fmpq_poly([-k, 1]))
            top, bottom = top * factor ** max(jump, 0), bottom * factor ** max(-jump, 0)
        for positions, order in runs(jumps):
            check_solution_degree(whole.degree() - order * prime.degree() * (positions.stop - positions.start))
            for k in positions:
                whole = whole * prime(fmpq_poly([-k, 1])) ** -order
    return _Denominator(whole, top, bottom)


def parametrised_solutions(
    operator: ShiftOperator, rights: Sequence[RightSide], *, polynomial: bool = False
) -> list[WeightedSolution]:
    """A basis of the rational functions, or polynomials, that the operator takes to some combination of `rights`.

    The solutions with no weight come first. In each of the others, the last weight that is not zero is 1.
    """
    functions = [right if isinstance(right, Quotient) else Quotient(right) for right in rights]
    one = fmpq_poly([1])
    common = fmpq_poly(common_multiple(one, *(function.bottom for function in functions)).numer())
    operator = ShiftOperator(c * common.numer() for c in operator.coefficients)
    whole, top, bottom = _Denominator(one, one, one) if polynomial else _universal_denominator(operator)

    coefficients = twisted(operator, Ratio(FieldPolynomial.of(top), FieldPolynomial.of(bottom)))
    scale = whole(fmpq_poly([-operator.order, 1]))
    for i in range(operator.order):
        scale = scale * bottom(fmpq_poly([-i, 1]))
    sides = [FieldPolynomial.of(f.top * (common // f.bottom) * scale) for f in functions]

    leading, rise = indicial(coefficients)
    degrees = [int(root.p) for root in rational_roots(leading) if root.q == 1]
    degrees += [side.degree() - rise for side in sides if side]
    return [
        WeightedSolution(Quotient(row.polynomial.parts[0], whole), [row.weights.parts[0][i] for i in range(len(sides))])
        for row in kernel(coefficients, max(degrees, default=-1), sides)
    ]


def _affine(solutions: Sequence[WeightedSolution]) -> RationalSolutions:
    particular = next((function for function, weights in solutions if weights[0] != 0), None)
    return RationalSolutions(particular, [function for function, weights in solutions if weights[0] == 0])


def rational_solutions(operator: ShiftOperator, right: RightSide = 0) -> RationalSolutions:
    """All rational y with `Σ coefficients[j](n)·y(n-j) = right(n)`."""
    return _affine(parametrised_solutions(operator, [right]))


def polynomial_solutions(operator: ShiftOperator, right: RightSide = 0) -> RationalSolutions:
    """All polynomials y with `Σ coefficients[j](n)·y(n-j) = right(n)`. Their denominators are 1."""
    return _affine(parametrised_solutions(operator, [right], polynomial=True))


def antidifference(top: fmpq_poly | fmpz_poly, bottom: fmpq_poly | fmpz_poly) -> Quotient | None:
    """For a term with `t(n)/t(n-1) = top(n)/bottom(n)`, a rational R with `R(n)·t(n) - R(n-1)·t(n-1) = t(n)`.

    None proves that the sums of t are no hypergeometric term plus a constant. This is Gosper's problem.
    """
    first, last = cleared([fmpq_poly(top), -fmpq_poly(bottom)])
    return rational_solutions(ShiftOperator([first, last]), first).particular
