"""Hypergeometric terms and rational functions, as the solvers return them."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly

from zseq.fields.polynomials import monic_factors
from zseq.operators.hypergeometric.polynomials import OVER_RATIONALS, FieldPolynomial
from zseq.operators.quotients import Quotient


class Factor(NamedTuple):
    """A monic squarefree polynomial in n, to a power that is not zero. Over ℚ it is irreducible."""

    polynomial: FieldPolynomial
    exponent: int


class Ratio(NamedTuple):
    """A quotient of polynomials in n over a number field."""

    numerator: FieldPolynomial
    denominator: FieldPolynomial

    def cancelled(self) -> Ratio:
        """In lowest terms, with a monic denominator."""
        common = self.numerator.gcd(self.denominator).scaled(self.denominator.leading_coefficient())
        return Ratio(self.numerator // common, self.denominator // common)


class HypergeometricTerm(NamedTuple):
    """`y(n) = numerator(n)/denominator(n)·h(n)`, where `h(n)/h(n-1) = constant·Π polynomial(n)^exponent`.

    So a factor n + a stands for Γ(n + a + 1). All is over ℚ(α) = ℚ[α]/(modulus), and `constant` is a polynomial in α.
    The term stands for its `conjugates`, one for each root α of the modulus, and they are linearly independent.
    The numerator and the denominator are monic and coprime. The roots of two factors differ by an integer only if
    it is a large one, as in the ratio (n + 10^6)/n, whose term is too long to write as a polynomial.
    """

    modulus: fmpq_poly
    constant: fmpq_poly
    factors: tuple[Factor, ...]
    numerator: FieldPolynomial
    denominator: FieldPolynomial

    @staticmethod
    def with_ratio(top: fmpq_poly | fmpz_poly, bottom: fmpq_poly | fmpz_poly) -> HypergeometricTerm:
        """The term over ℚ with `y(n)/y(n-1) = top(n)/bottom(n)`. Its factors are left as they come, however near."""
        ratio = Quotient(top, bottom)
        factors = tuple(
            Factor(FieldPolynomial.of(factor), sign * times)
            for polynomial, sign in ((ratio.top, 1), (ratio.bottom, -1))
            for factor, times in monic_factors(polynomial)
        )
        one = FieldPolynomial.of(1)
        return HypergeometricTerm(OVER_RATIONALS, fmpq_poly([ratio.top.leading_coefficient()]), factors, one, one)

    @property
    def conjugates(self) -> int:
        """The degree of the field, which is 1 for ℚ."""
        return self.modulus.degree()

    def product_ratio(self) -> Ratio:
        """`h(n)/h(n-1)`."""
        bottom = FieldPolynomial.of(1, self.modulus)
        top = bottom.scaled(self.constant)
        for polynomial, exponent in self.factors:
            if exponent > 0:
                top = top * polynomial**exponent
            else:
                bottom = bottom * polynomial**-exponent
        return Ratio(top, bottom)

    def ratio(self) -> Ratio:
        """`y(n)/y(n-1)`, in lowest terms."""
        top, bottom = self.product_ratio()
        return Ratio(
            top * self.numerator * self.denominator.shifted(-1), bottom * self.denominator * self.numerator.shifted(-1)
        ).cancelled()


class HypergeometricSolutions(NamedTuple):
    """Solutions that are linearly independent, together with all their conjugates.

    If the search was `complete`, they span every hypergeometric solution over ℂ. If not, `obstacle` says what limit
    stood in the way, in a sentence or two.
    """

    terms: list[HypergeometricTerm]
    obstacle: str | None = None

    @property
    def complete(self) -> bool:
        return self.obstacle is None

    @property
    def dimension(self) -> int:
        return sum(term.conjugates for term in self.terms)
