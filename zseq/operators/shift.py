"""`ShiftOperator`: a homogeneous equation whose coefficients are integer polynomials in n."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import lcm

from flint import fmpq_poly, fmpz_poly

from zseq.fields.linalg import dot
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS

ZERO, ONE, N = fmpz_poly([]), fmpz_poly([1]), fmpz_poly([0, 1])


def shifted(polynomial: fmpz_poly, k: int) -> fmpz_poly:
    """`n ↦ polynomial(n + k)`."""
    return polynomial(fmpz_poly([k, 1])) if k else polynomial


def integer_roots(polynomial: fmpz_poly | fmpq_poly) -> list[int]:
    whole = polynomial.numer() if isinstance(polynomial, fmpq_poly) else polynomial
    return [int(root) for root, _ in whole.roots()] if whole.degree() > 0 else []


def cleared(polynomials: Sequence[fmpq_poly]) -> list[fmpz_poly]:
    """The same polynomials, times a common denominator."""
    scale = lcm(*(int(polynomial.denom()) for polynomial in polynomials))
    return [(polynomial * scale).numer() for polynomial in polynomials]


def without_common_factor(polynomials: Sequence[fmpz_poly]) -> list[fmpz_poly]:
    common = ZERO
    for polynomial in sorted(polynomials, key=fmpz_poly.degree):
        common = common.gcd(polynomial)
        if common == ONE:
            return list(polynomials)
    return [polynomial // common for polynomial in polynomials] if common else list(polynomials)


class Operator:
    """What shift and differential operators share: a polynomial for each power."""

    coefficients: tuple[fmpz_poly, ...]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(c.degree() for c in self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(tuple(tuple(c.coeffs()) for c in self.coefficients))


class ShiftOperator(Operator):
    """Its row `n` says `Σ coefficients[j](n)·x[n-j] = 0`. Neither end of the list is the zero polynomial."""

    def __init__(self, coefficients: Iterable[fmpz_poly]) -> None:
        self.coefficients = tuple(coefficients)
        assert self.coefficients[0] and self.coefficients[-1]

    @staticmethod
    def forward(coefficients: Sequence[fmpz_poly]) -> ShiftOperator:
        """From `Σ coefficients[i](n)·x[n+i] = 0`."""
        order = len(coefficients) - 1
        return ShiftOperator(shifted(c, -order) for c in reversed(coefficients))

    @staticmethod
    def constant(recurrence: Sequence[Rational]) -> ShiftOperator:
        """From `x[n] = c1·x[n-1] + c2·x[n-2] + …`."""
        return ShiftOperator(cleared([RATIONALS.polynomial([c]) for c in (RATIONALS.one, *(-c for c in recurrence))]))

    def forward_coefficients(self) -> list[fmpz_poly]:
        """The inverse of `forward`."""
        return [shifted(c, self.order) for c in reversed(self.coefficients)]

    def primitive(self) -> ShiftOperator:
        """With no common factor, and a positive lead. It may fail at the integer roots of that factor."""
        reduced = without_common_factor(self.coefficients)
        return ShiftOperator(reduced if reduced[0].leading_coefficient() > 0 else [-c for c in reduced])

    def row(self, n: int) -> list[Rational]:
        return [RATIONALS(c(n)) for c in self.coefficients]

    def residual(self, n: int, terms: Sequence[Rational]) -> Rational:
        """The left side of row `n`, given terms that end with `x[n]`."""
        return dot(RATIONALS, self.row(n), reversed(terms))

    def shift(self, k: int) -> ShiftOperator:
        """The operator of `n ↦ x[n + k]`."""
        return ShiftOperator(shifted(c, k) for c in self.coefficients)

    def reversal(self) -> ShiftOperator:
        """The operator of `n ↦ x[-n]`."""
        return ShiftOperator(c(self.order - N) for c in reversed(self.coefficients))

    def __mul__(self, inner: ShiftOperator) -> ShiftOperator:
        """`inner` first, and then this. Nothing is cancelled, so it holds wherever its parts do."""
        total = [ZERO] * (self.order + inner.order + 1)
        for j, outer in enumerate(self.coefficients):
            for i, c in enumerate(inner.coefficients):
                total[i + j] = total[i + j] + outer * shifted(c, -j)
        return ShiftOperator(total)

    def __repr__(self) -> str:
        return f"ShiftOperator({', '.join(c.str(var='n') for c in self.coefficients)})"
