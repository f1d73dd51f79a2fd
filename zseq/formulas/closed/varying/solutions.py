"""Solutions of an operator as combinations, and the one among them that has given terms.

Hypergeometric solutions come first. If `h` is one, then `y = h·Σ u` solves the operator just when `u` solves one of
lower order, and repeating that gives the d'Alembertian solutions (Abramov and Petkovšek, 1994). Two solutions that
agree on `order` terms, right of every root of the leading coefficient, agree from there on.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from zseq.formulas.closed.varying.nested import Combination, Conjugates, Frame, Key, Product, Trace, combined
from zseq.formulas.closed.varying.quotients import UNIT, Quotient
from zseq.formulas.closed.varying.summation import indefinite_sum
from zseq.formulas.closed.varying.tidying import shortest
from zseq.limits import check_count
from zseq.operators.hypergeometric.solutions import hypergeometric_solutions
from zseq.operators.hypergeometric.terms import HypergeometricSolutions, HypergeometricTerm
from zseq.operators.shift import ShiftOperator, cleared

#: So many terms are compared beyond those that the proof needs.
_CHECKED = 4


class Fitted(NamedTuple):
    combination: Combination
    #: It equals the terms from here to the end of the frame.
    first: int


def _lowered(operator: ShiftOperator, ratio: Quotient) -> ShiftOperator:
    """The operator of `u(n) = s(n) - s(n-1)`, where `h·s` is a solution and `h` is one with this ratio."""
    weights, back = [], UNIT
    for j, coefficient in enumerate(operator.coefficients[:-1]):
        weights.append(Quotient(coefficient) * back)
        back /= ratio.shift(-j)
    sums, common = list(accumulate(weights)), fmpq_poly([1])
    for total in sums:
        common *= total.bottom // total.bottom.gcd(common)
    return ShiftOperator(cleared([total.top * (common // total.bottom) for total in sums])).primitive()


class Solutions:
    """The solutions of one operator within a frame. Each kind is looked for when it is first needed."""

    def __init__(self, operator: ShiftOperator, frame: Frame) -> None:
        self.operator, self.frame = operator, frame

    @cached_property
    def search(self) -> HypergeometricSolutions:
        return hypergeometric_solutions(self.operator) if self.operator.order else HypergeometricSolutions([])

    @cached_property
    def _over_rationals(self) -> list[tuple[Quotient, Product]]:
        found = []
        for term in self.search.terms:
            if term.conjugates == 1:
                rational, product = self.frame.term(Quotient(*(side.parts[0] for side in term.product_ratio())))
                found.append((rational * Quotient(term.numerator.parts[0], term.denominator.parts[0]), product))
        return found

    def _traces(self, term: HypergeometricTerm) -> list[Combination]:
        stops = self.frame.last_root(*(side.rational_divisor() for side in term.product_ratio()))
        conjugates = Conjugates(term, max(stops, self.frame.last_root(term.denominator.rational_divisor()) + 1))
        return [{Key(self.frame.one, Trace(conjugates, power)): UNIT} for power in range(term.conjugates)]

    @cached_property
    def hypergeometric(self) -> list[Combination]:
        found: list[Combination] = [{Key(product): rational} for rational, product in self._over_rationals]
        return found + [trace for term in self.search.terms if term.conjugates > 1 for trace in self._traces(term)]

    @cached_property
    def nested(self) -> list[Combination]:
        """The hypergeometric solutions, and then sums. They need not be independent."""
        if self.search.dimension == self.operator.order or not self._over_rationals:
            return self.hypergeometric
        frame, found = self.frame, list(self.hypergeometric)
        rational, product = min(self._over_rationals, key=lambda term: term[0].degree + term[1].ratio.degree)
        for summand in Solutions(_lowered(self.operator, product.ratio * rational.ratio()), frame).nested:
            parts = []
            for (inner, atom), factor in indefinite_sum(frame, summand).items():
                scale, both = frame.times(product, inner)
                parts.append((Key(both, atom), rational * factor * scale))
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
