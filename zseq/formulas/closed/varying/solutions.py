"""Solutions of an operator as combinations, and the one among them that has given terms.

Hypergeometric solutions come first. If `h` is one, then `y = h·Σ u` solves the operator just when `u` solves one of
lower order, and repeating that gives the d'Alembertian solutions (Abramov and Petkovšek, 1994). Two solutions that
agree on `order` terms, right of every root of the leading coefficient, agree from there on.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from zseq.formulas.closed.varying.nested import Combination, Conjugates, Frame, Key, Product, Trace, combined
from zseq.formulas.closed.varying.quotients import UNIT, linear_part
from zseq.formulas.closed.varying.summation import convolved, indefinite_sum
from zseq.formulas.closed.varying.tidying import shortest
from zseq.limits import check_count
from zseq.operators.hypergeometric.reduction import right_quotient
from zseq.operators.hypergeometric.solutions import hypergeometric_solutions
from zseq.operators.hypergeometric.terms import HypergeometricSolutions, HypergeometricTerm
from zseq.operators.quotients import Quotient, over_one_denominator
from zseq.operators.shift import ShiftOperator, cleared

#: So many terms are compared beyond those that the proof needs.
_CHECKED = 4
#: More consecutive linear factors than this belong to the product, and not to the rational function.
_LONGEST_RUN = 4


class Fitted(NamedTuple):
    combination: Combination
    #: It equals the terms from here to the end of the frame.
    first: int


class _RightFactor(NamedTuple):
    """`rational·product·λ**n` is a solution, for each root λ of the monic irreducible `characteristic`."""

    rational: Quotient
    product: Product
    characteristic: fmpq_poly


def _lowered(operator: ShiftOperator, factor: _RightFactor) -> ShiftOperator:
    """The operator of the image `u` of `s` under the constant operator, where `rational·product·s` is a solution."""
    ratio, back = factor.product.ratio * factor.rational.ratio(), UNIT
    weights = []
    for j, coefficient in enumerate(operator.coefficients):
        weights.append(Quotient(coefficient) * back)
        back /= ratio.shift(-j)
    of_cofactor = ShiftOperator(cleared(over_one_denominator(weights)[0]))
    constant = ShiftOperator(cleared([fmpq_poly([c]) for c in reversed(factor.characteristic.coeffs())]))
    quotient = right_quotient(of_cofactor, constant)
    assert quotient is not None
    return quotient.operator.primitive()


class Solutions:
    """The solutions of one operator within a frame. Each kind is looked for when it is first needed."""

    def __init__(self, operator: ShiftOperator, frame: Frame) -> None:
        self.operator, self.frame = operator, frame

    @cached_property
    def search(self) -> HypergeometricSolutions:
        return hypergeometric_solutions(self.operator) if self.operator.order else HypergeometricSolutions([])

    def _in_frame(self, term: HypergeometricTerm) -> tuple[Quotient, Product]:
        """For a term in which α does not occur."""
        ratio = Quotient(*(side.parts[0] for side in term.product_ratio()))
        rational = Quotient(term.numerator.parts[0], term.denominator.parts[0])
        # The solver may write 1/(n-30)! as n(n-1)…(n-29)/n!, which is long, and is zero all along a stretch before 30.
        run = linear_part(rational, lambda root: True)
        if run.degree > max(_LONGEST_RUN, run.ratio().degree):
            ratio, rational = ratio * run.ratio(), rational / run
        factor, product = self.frame.term(ratio)
        return rational * factor, product

    @cached_property
    def _over_rationals(self) -> list[tuple[Quotient, Product]]:
        return [self._in_frame(term) for term in self.search.terms if term.conjugates == 1]

    def _traces(self, term: HypergeometricTerm) -> list[Combination]:
        stops = self.frame.last_root(*(side.rational_divisor() for side in term.product_ratio()))
        conjugates = Conjugates(term, max(stops, self.frame.last_root(term.denominator.rational_divisor()) + 1))
        return [{Key(self.frame.one, Trace(conjugates, power)): UNIT} for power in range(term.conjugates)]

    @cached_property
    def hypergeometric(self) -> list[Combination]:
        found: list[Combination] = [{Key(product): rational} for rational, product in self._over_rationals]
        return found + [trace for term in self.search.terms if term.conjugates > 1 for trace in self._traces(term)]

    def _right_factor(self) -> _RightFactor | None:
        """From the simplest solution over ℚ, or else from one in which only the base of a power is irrational."""
        if self._over_rationals:
            simplest = min(self._over_rationals, key=lambda term: term[0].degree + term[1].ratio.degree)
            return _RightFactor(*simplest, fmpq_poly([-1, 1]))
        for term in self.search.terms:
            rest = term._replace(constant=fmpq_poly([1]))
            sides = [*rest.product_ratio(), term.numerator, term.denominator]
            if term.constant.degree() == 1 and all(side.as_rational() is not None for side in sides):
                minimal = term.modulus(fmpq_poly([-term.constant[0], 1]) / term.constant[1])
                return _RightFactor(*self._in_frame(rest), minimal / minimal.leading_coefficient())
        return None

    @cached_property
    def nested(self) -> list[Combination]:
        """The hypergeometric solutions, and then sums. They need not be independent."""
        factor = self._right_factor() if self.search.dimension < self.operator.order else None
        if factor is None:
            return self.hypergeometric
        frame, found, (rational, product, characteristic) = self.frame, list(self.hypergeometric), factor
        for summand in Solutions(_lowered(self.operator, factor), frame).nested:
            is_plain = characteristic.degree() == 1
            total = indefinite_sum(frame, summand) if is_plain else convolved(frame, summand, characteristic)
            parts = []
            for (inner, atom), multiplier in total.items():
                scale, both = frame.times(product, inner)
                parts.append((Key(both, atom), rational * multiplier * scale))
            found.append(combined(parts))
        return found

    def window(self, solutions: list[Combination], first: int) -> range | None:
        """Indices from `first` on whose terms decide all later ones, and where the solutions have values."""
        frame, order = self.frame, self.operator.order
        lead = fmpq_poly(self.operator.coefficients[0])
        start = max(first, frame.last_root(lead) + 1 - order, *map(frame.start, solutions))
        check_count(start - first, "The number of terms before the last singular row")
        return None if frame.last is not None and start + order - 1 > frame.last else range(start, start + order)

    def reduced(self, solutions: list[Combination], window: range, *last: list[fmpq]) -> tuple[fmpq_mat, list[int]]:
        """The echelon form and the pivots of the matrix whose columns are their values, and then any others."""
        columns = [[self.frame.value(solution, n) for n in window] for solution in solutions] + list(last)
        entries = [column[i] for i in range(len(window)) for column in columns]
        matrix, rank = fmpq_mat(len(window), len(columns), entries).rref()
        return matrix, [next(j for j in range(len(columns)) if matrix[i, j]) for i in range(rank)]

    def fit(self, solutions: list[Combination], term: Callable[[int], fmpq], first: int) -> Fitted | None:
        """The combination of these that has the given terms, which solve the operator from `first` on."""
        frame, window = self.frame, self.window(solutions, first)
        if window is None:
            return None
        matrix, pivots = self.reduced(solutions, window, [term(n) for n in window])
        if len(solutions) in pivots:
            return None
        total = combined(
            (key, rational * Quotient(matrix[i, len(solutions)]))
            for i, j in enumerate(pivots)
            for key, rational in solutions[j].items()
        )
        stop = window.stop + _CHECKED if frame.last is None else min(window.stop + _CHECKED, frame.last + 1)
        if any(frame.value(total, n) != term(n) for n in range(window.start, stop)):
            return None
        total = shortest(frame, total, first)
        start, lowest = window.start, max(first, frame.start(total))
        while start > lowest and frame.value(total, start - 1) == term(start - 1):
            start -= 1
        return Fitted(total, start)
