"""All hypergeometric solutions of an operator, over ℂ.

Up to a rational factor, a term is fixed by its rate at infinity and its growth at each singular point. The growths
add up to the slope. For each such choice, the bounds on the orders give a term h that divides every solution of its
kind, and Fuchs' relation gives the degree of the polynomial y/h. Few choices make that a natural number.
Source: van Hoeij, "Finite singularities and hypergeometric solutions of linear recurrence equations" (1999).
"""

from __future__ import annotations

from collections.abc import Iterator

from zseq.errors import LimitError
from zseq.fields.algebraic.roots import check_degree
from zseq.limits import check_count, check_steps
from zseq.operators.hypergeometric.bases import terms_of
from zseq.operators.hypergeometric.candidates import Candidate, completions, divisor, sharpened
from zseq.operators.hypergeometric.conjugates import Splitting, may_split, splittings
from zseq.operators.hypergeometric.infinity import Number, Rate, exponent_polynomial, rates
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.singularities import singularities
from zseq.operators.hypergeometric.terms import HypergeometricSolutions, HypergeometricTerm
from zseq.operators.hypergeometric.twisted import check_solution_degree, kernel, twisted
from zseq.operators.shift import ShiftOperator


class _Search:
    """Goes on past a limit, so that what lies within the limits is still found."""

    def __init__(self, operator: ShiftOperator) -> None:
        self.operator = operator
        self.singularities = singularities(operator)
        self.obstacle: str | None = None
        self.work = 0

    def candidates(self, rate: Rate) -> Iterator[Candidate]:
        """First those over ℚ(λ) that treat conjugate points alike. The others are costlier, and seldom needed."""
        check_degree(rate.minimal.degree(), "The base of a power")
        constant = rate.constant()
        exponents = exponent_polynomial(self.operator, rate.slope, constant)
        alike = completions(Splitting(constant, []), rate.slope, exponents, self.singularities)
        yield from sorted(alike, key=lambda candidate: candidate.degrees)
        split = [s for s in self.singularities if len(s.growths()) > 1 and may_split(s.polynomial, rate.room)]
        if split and exponents.degree() > 0:
            others = [s for s in self.singularities if s not in split]
            for splitting in splittings(rate, exponents, split, others):
                over_field = exponent_polynomial(self.operator, rate.slope, splitting.constant)
                yield from completions(splitting, rate.slope, over_field, others)

    def affordable(self, degree: int, constant: Number) -> bool:
        try:
            check_solution_degree(degree, constant.modulus.degree())
        except LimitError as error:
            self.obstacle = str(error)
            return False
        return True

    def polynomials(self, candidate: Candidate, degree: int) -> list[FieldPolynomial]:
        self.work += (10 + degree + degree**2 // 100) * self.operator.order * candidate.constant.modulus.degree()
        check_count(self.work // 2, "The work on the candidates for a hypergeometric term")
        coefficients = twisted(self.operator, divisor(candidate).product_ratio())
        return [row.polynomial for row in kernel(coefficients, degree)]

    def of_kind(self, candidate: Candidate) -> Iterator[HypergeometricTerm]:
        """A degree out of reach may still give one term. No other has that degree, so they stay independent."""
        too_high = [degree for degree in candidate.degrees if not self.affordable(degree, candidate.constant)]
        if len(too_high) < len(candidate.degrees):
            yield from terms_of(candidate, self.polynomials(candidate, candidate.degrees[len(too_high)]))
        for degree in too_high:
            for narrow in sorted(sharpened(candidate, degree), key=lambda narrow: narrow.degrees):
                (lowered,) = narrow.degrees
                found = self.polynomials(narrow, lowered) if self.affordable(lowered, narrow.constant) else []
                if found and found[-1].degree() == lowered:
                    yield from terms_of(narrow, found[-1:])
                    break

    def of_rate(self, rate: Rate) -> HypergeometricSolutions:
        terms: list[HypergeometricTerm] = []
        self.obstacle, self.work = None, 0
        try:
            for candidate in self.candidates(rate):
                terms += self.of_kind(candidate)
                if sum(term.conjugates for term in terms) == rate.room:
                    return HypergeometricSolutions(terms)
        except LimitError as error:
            self.obstacle = str(error)
        return HypergeometricSolutions(terms, self.obstacle)


def hypergeometric_solutions(operator: ShiftOperator) -> HypergeometricSolutions:
    """A basis of the span of the hypergeometric solutions, with one term for each set of conjugates.

    Terms whose quotient is rational come together, with the same field, constant and factors, unless that quotient
    is too long to write. Each solves the operator as a function of a complex n.
    An operator that is too large even to look at is a `LimitError`.
    """
    operator = operator.primitive()
    check_steps(10 * (operator.order * (operator.degree + 1)) ** 2, "The search for hypergeometric solutions")
    possible = rates(operator)
    if not possible:
        return HypergeometricSolutions([])
    search = _Search(operator)
    results = [search.of_rate(rate) for rate in possible]
    obstacle = next((result.obstacle for result in results if result.obstacle), None)
    return HypergeometricSolutions([term for result in results for term in result.terms], obstacle)
