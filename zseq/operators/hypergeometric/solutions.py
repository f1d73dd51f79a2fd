"""All hypergeometric solutions of an operator, over ℂ.

Up to a rational factor, a term is fixed by its rate at infinity and its growth at each singular point. The growths
add up to the slope. For each such choice, the bounds on the orders give a term h that divides every solution of its
kind, and Fuchs' relation gives the degree of the polynomial y/h. Few choices make that a natural number.
Source: van Hoeij, "Finite singularities and hypergeometric solutions of linear recurrence equations" (1999).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.errors import LimitError
from zseq.fields.algebraic.roots import check_degree
from zseq.limits import check_count, check_steps
from zseq.operators.hypergeometric.conjugates import Share, Splitting, splittings
from zseq.operators.hypergeometric.infinity import Number, Rate, exponent_polynomial, rates
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.sieve import Weight, matches
from zseq.operators.hypergeometric.singularities import Singularity, clusters, root_sum, runs, singularities
from zseq.operators.hypergeometric.terms import Factor, HypergeometricSolutions, HypergeometricTerm, Ratio
from zseq.operators.hypergeometric.twisted import check_solution_degree, kernel, rational_roots, twisted
from zseq.operators.shift import ShiftOperator

#: Factors whose roots are further apart are not merged, as that takes a rational function of so high a degree.
_FAR = 64


class _Candidate(NamedTuple):
    """A kind of term, and the degrees that y/h can have, from the highest down."""

    constant: Number
    shares: list[Share]
    degrees: list[int]


def _moved(singularity: Singularity, growth: int) -> int:
    """What the positions of the jumps add to Σ growth·q, for each point."""
    return sum(k * jump for k, jump in singularity.jumps(growth).items())


def _less_shares(exponents: FieldPolynomial, shares: Iterable[Share]) -> FieldPolynomial:
    """The polynomial of `c + Σ jump·point` over these shares, from that of c."""
    offset = fmpq_poly()
    for singularity, polynomial, growth in shares:
        size = polynomial.degree()
        offset += size * _moved(singularity, growth) - growth * polynomial.coefficient(size - 1)
    if not offset:
        return exponents
    line = FieldPolynomial.from_coefficients([-offset, fmpq_poly([1])], exponents.modulus)
    result = line * 0
    for coefficient in reversed(exponents.coefficients()):
        result = result * line + FieldPolynomial.from_coefficients([coefficient], exponents.modulus)
    return result


def _completions(
    splitting: Splitting, slope: int, exponents: FieldPolynomial, free: Sequence[Singularity]
) -> Iterator[_Candidate]:
    """The ways to meet Fuchs' relation, with one growth for all the conjugate points of each free singularity."""
    constant, shares = splitting
    roots = rational_roots(_less_shares(exponents, shares))
    if not roots:
        return
    slope -= sum(share.growth * share.polynomial.degree() for share in shares)
    scale = lcm(*(int(value.q) for value in [*roots, *(root_sum(s.polynomial) for s in free)]))

    def whole(value: fmpq) -> int:
        return int((value * scale).p)

    options = []
    for singularity in free:
        size, total = singularity.polynomial.degree(), root_sum(singularity.polynomial)
        options.append(
            [Weight(e * size, whole(e * total + size * _moved(singularity, e))) for e in singularity.growths()]
        )
    starts = sorted(map(whole, roots), reverse=True)
    polynomials = [FieldPolynomial.of(singularity.polynomial, constant.modulus) for singularity in free]
    for indices in matches(options, [Weight(slope, -start) for start in starts], scale):
        offset = sum(weights[i].residue for weights, i in zip(options, indices, strict=True))
        degrees = [(c + offset) // scale for c in starts if c + offset >= 0 and (c + offset) % scale == 0]
        if degrees:
            chosen = [Share(s, p, s.growths()[i]) for s, p, i in zip(free, polynomials, indices, strict=True)]
            yield _Candidate(constant, shares + chosen, degrees)


def _divisor(candidate: _Candidate) -> HypergeometricTerm:
    """The term h, with the least order at every point."""
    factors = tuple(
        Factor(polynomial.shifted(-k), jump)
        for singularity, polynomial, growth in candidate.shares
        for k, jump in singularity.jumps(growth).items()
    )
    one = FieldPolynomial.of(1, candidate.constant.modulus)
    return HypergeometricTerm(*candidate.constant, factors, one, one)


def _gathered(candidate: _Candidate, gap: int) -> HypergeometricTerm:
    """The same term h, with one factor for each cluster of jumps, and a rational function for the rest."""
    top = bottom = FieldPolynomial.of(1, candidate.constant.modulus)
    factors = []
    for singularity, polynomial, growth in candidate.shares:
        jumps = singularity.jumps(growth)
        for cluster in clusters(jumps, gap):
            rest = {k: jumps[k] for k in cluster}
            if total := sum(rest.values()):
                kept = max(cluster, key=lambda k: jumps[k] * total)
                rest[kept] -= total
                factors.append(Factor(polynomial.shifted(-kept), total))
            for positions, order in runs(rest):
                for k in positions:
                    power = polynomial.shifted(-k) ** abs(order)
                    top, bottom = (top * power, bottom) if order > 0 else (top, bottom * power)
    return HypergeometricTerm(*candidate.constant, tuple(factors), top, bottom)


class _Search:
    """Goes on past a limit, so that what lies within the limits is still found."""

    def __init__(self, operator: ShiftOperator) -> None:
        self.operator = operator
        self.singularities = singularities(operator)
        self.obstacle: str | None = None
        self.work = 0

    def candidates(self, rate: Rate) -> Iterator[_Candidate]:
        """First those over ℚ(λ) that treat conjugate points alike. The others are costlier, and seldom needed."""
        check_degree(rate.minimal.degree(), "The base of a power")
        constant = rate.constant()
        exponents = exponent_polynomial(self.operator, rate.slope, constant)
        alike = _completions(Splitting(constant, []), rate.slope, exponents, self.singularities)
        yield from sorted(alike, key=lambda candidate: candidate.degrees)
        split = [s for s in self.singularities if s.polynomial.degree() > 1 and len(s.growths()) > 1]
        if split and rate.room > 1 and exponents.degree() > 0:
            others = [s for s in self.singularities if s not in split]
            for splitting in splittings(rate, exponents, split, others):
                over_field = exponent_polynomial(self.operator, rate.slope, splitting.constant)
                yield from _completions(splitting, rate.slope, over_field, others)

    def of_kind(self, candidate: _Candidate) -> Iterator[HypergeometricTerm]:
        polynomials: list[FieldPolynomial] = []
        for degree in candidate.degrees:
            try:
                check_solution_degree(degree, candidate.constant.modulus.degree())
            except LimitError as error:
                self.obstacle = str(error)
                continue
            self.work += (degree + 10) * self.operator.order * candidate.constant.modulus.degree()
            check_count(self.work, "The work on the candidates for a hypergeometric term")
            coefficients = twisted(self.operator, _divisor(candidate).product_ratio())
            polynomials = [row.polynomial for row in kernel(coefficients, degree)]
            break
        if polynomials:
            term = _gathered(candidate, max(_FAR, polynomials[-1].degree()))
            for polynomial in polynomials:
                top, bottom = Ratio(polynomial * term.numerator, term.denominator).cancelled()
                yield term._replace(numerator=top, denominator=bottom)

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

    Terms whose quotient is rational come together, with the same field, constant and factors. Each solves the
    operator as a function of a complex n. An operator that is too large even to look at is a `LimitError`.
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
