"""How a hypergeometric solution can behave far away: like `n!^slope·λ^n·n^c`.

The slope is an integer slope of the Newton polygon, λ is a root of the polynomial of that edge, and c is a root of the
indicial polynomial of the operator twisted by `n!^slope·λ^n`.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from flint import fmpq_poly

from zseq.fields.polynomials import monic_factors
from zseq.operators.hypergeometric.polynomials import OVER_RATIONALS, FieldPolynomial
from zseq.operators.hypergeometric.terms import Ratio
from zseq.operators.hypergeometric.twisted import indicial, twisted
from zseq.operators.shift import ShiftOperator


class Number(NamedTuple):
    """`value` is a polynomial in a root of `modulus`."""

    modulus: fmpq_poly
    value: fmpq_poly


class Rate(NamedTuple):
    """A slope, and the monic minimal polynomial of λ. At most `room` independent solutions have them."""

    slope: int
    minimal: fmpq_poly
    room: int

    def constant(self) -> Number:
        """λ in the field that it generates."""
        if self.minimal.degree() == 1:
            return Number(OVER_RATIONALS, fmpq_poly([-self.minimal[0]]))
        return Number(self.minimal, fmpq_poly([0, 1]))


def rates(operator: ShiftOperator) -> list[Rate]:
    degrees = {j: c.degree() for j, c in enumerate(operator.coefficients) if c}
    corners: list[int] = []
    for j, degree in degrees.items():
        while len(corners) > 1:
            a, b = corners[-2:]
            if (degrees[b] - degrees[a]) * (j - a) > (degree - degrees[a]) * (b - a):
                break
            corners.pop()
        corners.append(j)
    found = []
    for start, end in pairwise(corners):
        slope, remainder = divmod(degrees[end] - degrees[start], end - start)
        if not remainder:
            on_edge = (max(degrees[start] + slope * (j - start), 0) for j in range(start, end + 1))
            edge = [c[degree] for c, degree in zip(operator.coefficients[start:], on_edge, strict=False)]
            for factor, times in monic_factors(fmpq_poly(edge[::-1])):
                found.append(Rate(slope, factor, times * factor.degree()))
    return sorted(found, key=lambda rate: rate.minimal.degree())


def exponent_polynomial(operator: ShiftOperator, slope: int, constant: Number) -> FieldPolynomial:
    """The polynomial whose roots are the possible c."""
    top, bottom = (FieldPolynomial.of(fmpq_poly([0, 1]) ** max(e, 0), constant.modulus) for e in (slope, -slope))
    return indicial(twisted(operator, Ratio(top.scaled(constant.value), bottom))).polynomial
