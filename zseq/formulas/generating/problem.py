"""`Problem`: a power series over QQ with its linear differential equation, and the search for one of lower order.

Two series that solve the same equation differ by a solution of its homogeneous part, whose lowest power is a root of
the indicial polynomial at 0. So the terms up to the last integer root decide. A lower equation `K·f = s` is fitted to
the series, and proved in that way: `K·f - s` has an operator by closure, and its first terms vanish.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import factorial
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly

from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.formulas.generating.ratios import NOUGHT, UNIT, Z, times, valuation
from zseq.formulas.generating.relations import MOST_UNKNOWNS, length_for, relation
from zseq.formulas.generating.tail import Tail, first_terms
from zseq.lazy.vector import ZVector
from zseq.operators.dependency import Fractions, dependency
from zseq.operators.differential import falling, of_rows
from zseq.operators.quotients import Quotient, over_one_denominator
from zseq.operators.shift import N, ShiftOperator, cleared, integer_roots


def deciding_terms(coefficients: Sequence[fmpq_poly]) -> int:
    """A power series that this operator annihilates is zero, if so many of its first terms are."""
    lowest = {j: valuation(c) for j, c in enumerate(coefficients) if c}
    shift = min(power - j for j, power in lowest.items())
    parts = (coefficients[j][power] * fmpq_poly(falling(N, j)) for j, power in lowest.items() if power - j == shift)
    return max([-1, *integer_roots(sum(parts, fmpq_poly()).numer())]) + 1


def _derivatives(f: fmpq_poly, order: int) -> list[fmpq_poly]:
    found = [f]
    for _ in range(order):
        found.append(found[-1].derivative())
    return found


def _applied(coefficients: Sequence[fmpq_poly], series: Callable[[int], fmpq_poly], length: int) -> fmpq_poly:
    order = len(coefficients) - 1
    pairs = zip(coefficients, _derivatives(series(length + order), order), strict=True)
    return sum((times(c, f, length) for c, f in pairs), fmpq_poly())


class Problem(NamedTuple):
    """It says `Σ coefficients[j]·f⁽ʲ⁾ = right`. The last coefficient is not zero."""

    coefficients: Sequence[fmpq_poly]
    right: fmpq_poly
    #: The first terms of `f`, for a given number of them.
    series: Callable[[int], fmpq_poly]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def depth(self) -> int:
        """The highest power of a logarithm that a solution may hold."""
        return self.order if self.right else self.order - 1

    def primitive(self) -> Problem:
        common = self.right
        for c in self.coefficients:
            common = common.gcd(c)
        return Problem([c // common for c in self.coefficients], self.right // common, self.series)

    def lowered(self) -> Problem:
        """The same series, with the equation of least order that is found and proved."""
        degree = max(c.degree() for c in (*self.coefficients, self.right))
        for order in range(self.order):
            unknowns = min((order + 2) * ((self.order - order + 1) * degree + 8), MOST_UNKNOWNS)
            found = relation([UNIT, *_derivatives(self.series(length_for(unknowns) + order), order)], unknowns)
            if found and found[-1]:
                lower = Problem(found[1:], -found[0], self.series)
                if self._implies(lower):
                    return lower.primitive()
        return self

    def _implies(self, lower: Problem) -> bool:
        *others, lead = self.coefficients
        top = [Quotient(self.right, lead), *(Quotient(-c, lead) for c in others)]

        def derivatives() -> Iterator[Fractions]:
            """Of the difference of the two sides, in the basis `1, f, f', …`."""
            vector = [Quotient(-lower.right), *map(Quotient, lower.coefficients)]
            vector += [NOUGHT] * (len(top) - len(vector))
            while True:
                tops, bottom = over_one_denominator(vector)
                denominator, *numerators = cleared([bottom, *tops])
                yield Fractions(numerators, denominator)
                moved = [NOUGHT, NOUGHT, *vector[1:-1]]
                vector = [a.derivative() + b + c * vector[-1] for a, b, c in zip(vector, moved, top, strict=True)]

        length = deciding_terms([fmpq_poly(c) for c in dependency(derivatives())]) + 1
        return _applied(lower.coefficients, self.series, length) == lower.right.truncate(length)

    def substituted(self, inner: Quotient) -> tuple[list[fmpq_poly], fmpq_poly]:
        """The coefficients and the right side of the equation of `f(inner(z))`."""
        scale = Quotient(1) / inner.derivative()
        power, total = [Quotient(1)], [NOUGHT] * (self.order + 1)
        for c in self.coefficients:
            weight = Quotient(c).at(inner)
            total[: len(power)] = [a + weight * b for a, b in zip(total, power, strict=False)]
            power = [scale * (a.derivative() + b) for a, b in zip([*power, NOUGHT], [NOUGHT, *power], strict=True)]
        (right, *coefficients), _ = over_one_denominator([Quotient(self.right).at(inner), *total])
        return coefficients, right

    def of_square(self) -> Problem:
        """That of `f(z²)`."""
        coefficients, right = self.substituted(Quotient(Z**2))
        return Problem(coefficients, right, lambda length: self.series((length + 1) // 2)(Z**2)).primitive()


def series_rule(rule: ShiftOperator, start: int, exponential: bool) -> ShiftOperator:
    """The rule of the coefficients of the power series: of `x[n]/n!`, or of `x[start + n]`."""
    if not exponential:
        return rule.shift(start)
    scaled: list[fmpz_poly] = [c * falling(N - j, rule.order - j) for j, c in enumerate(rule.coefficients)]
    return ShiftOperator(scaled).primitive()


def problem_of(x: ZVector[E], tail: Tail[E], rule: ShiftOperator, exponential: bool) -> Problem:
    """For `Σ x[n]·zⁿ/n!`, or for `Σ x[start + n]·zⁿ`. The field must be QQ."""
    origin = 0 if exponential else tail.start
    known = (0, fmpq_poly())

    def series(length: int) -> fmpq_poly:
        nonlocal known
        if length > known[0]:
            terms = [to_fmpq(RATIONALS(c)) for c in first_terms(x, tail.start, range(origin, origin + length))]
            known = length, fmpq_poly([c / factorial(n) for n, c in enumerate(terms)] if exponential else terms)
        return known[1].truncate(length)

    coefficients = [fmpq_poly(c) for c in of_rows(series_rule(rule, tail.start, exponential)).coefficients]
    regular = tail.start if tail.span.low is None else max(tail.start, tail.span.low)
    right = _applied(coefficients, series, regular - origin + rule.order + 1)
    return Problem(coefficients, right, series).primitive().lowered()
