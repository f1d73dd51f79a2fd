"""The linear system for the coefficients of a recurrence, and the check of a solution (Kauers, Guessing Handbook).

Terms are numbered by their offset from 0, and a row by its latest term, its top. Each coefficient is a polynomial in
the offset of the term that it multiplies. So every column is a slice of one of the lists `i**k · terms[i]`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import mul
from typing import Generic, NamedTuple

from flint import fmpz_poly
from gmpy2 import gcd, lcm, mpz

from zseq.fields.base import BaseField
from zseq.fields.linalg import dot, null_space
from zseq.fields.polynomials import Polynomial, evaluate
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import are_rational
from zseq.lazy.memory.cached import cached
from zseq.progress import pulse


class Shape(NamedTuple):
    order: int
    degree: int
    #: The distance between neighbouring terms of a row.
    step: int = 1

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return (self.order + 1) * (self.degree + 1)

    @property
    def reach(self) -> int:
        return self.order * self.step

    @property
    def least_cost(self) -> int:
        """How many numbers state such a recurrence: its coefficients up to a factor, and its first terms."""
        return self.size - 1 + self.reach


class Rule(NamedTuple, Generic[E]):
    """`Σ polynomials[j](i - j·step) · terms[i - j·step] = 0` for each `i` in `tops`."""

    shape: Shape
    polynomials: list[Polynomial[E]]
    tops: range


def shifted(field: BaseField[E], polynomial: Sequence[E], by: int) -> Polynomial[E]:
    """The coefficients of `polynomial(x + by)`."""
    moved, point = list(polynomial), field(by)
    for low in range(len(moved) - 1):
        for k in range(len(moved) - 2, low - 1, -1):
            moved[k] = field.normal(moved[k] + moved[k + 1] * point)
    return moved


def split(vector: Sequence[E], shape: Shape) -> list[Polynomial[E]]:
    """The polynomials in a solution whose unknowns are ordered by lag."""
    length = shape.degree + 1
    return [list(vector[j : j + length]) for j in range(0, shape.size, length)]


class Sample(Generic[E]):
    """The terms that a guess must fit."""

    def __init__(self, field: BaseField[E], terms: Sequence[E]) -> None:
        self.field, self.terms, self.count = field, terms, len(terms)
        self._weighted = [terms]

    @cached
    def _points(self) -> list[E]:
        return list(map(self.field, range(self.count)))

    def _column(self, lag: int, power: int, tops: range) -> Sequence[E]:
        while len(self._weighted) <= power:
            products = map(mul, self._weighted[-1], self._points)
            self._weighted.append(list(products if self.field.prime else map(self.field.normal, products)))
        return self._weighted[power][tops.start - lag : tops.stop - lag : tops.step]

    def rows(self, shape: Shape, tops: range, *, by_degree: bool = False) -> list[tuple[E, ...]]:
        """The system. Its unknowns are ordered by lag, or else by degree."""
        pulse("systems")
        lags, powers = range(0, shape.reach + 1, shape.step), range(shape.degree + 1)
        if by_degree:
            columns = [self._column(lag, power, tops) for power in powers for lag in lags]
        else:
            columns = [self._column(lag, power, tops) for lag in lags for power in powers]
        return list(zip(*columns, strict=True))

    def solutions(self, shape: Shape, tops: range, *, by_degree: bool = False) -> list[list[E]]:
        """Up to two independent solutions. The first ends as early as any."""
        return null_space(self.field, self.rows(shape, tops, by_degree=by_degree), shape.size, most=2)

    def determined(self, shape: Shape, tops: range) -> list[E] | None:
        """The solution of the fewest last rows that leave only one. Their number is found by doubling and bisection."""
        few, many, stride = shape.size - 2, len(tops) + 1, 1
        while many - few > 1:
            taken = min(few + stride, (few + many) // 2)
            found = self.solutions(shape, tops[len(tops) - taken :])
            if len(found) == 1:
                return found[0]
            few, many = (taken, many) if found else (few, taken)
            stride *= 2
        return None

    def function(self, polynomial: Polynomial[E]) -> Callable[[E], E]:
        field = self.field
        return (
            field.polynomial(polynomial) if field.finite and field.polynomial else partial(evaluate, field, polynomial)
        )

    def holding(self, rule: Rule[E]) -> range:
        """The tops of a rule that follow the last one at which it fails."""
        last = next(self._failures(rule), None)
        return rule.tops if last is None else rule.tops[rule.tops.index(last) + 1 :]

    def _failures(self, rule: Rule[E]) -> Iterator[int]:
        """From the last down."""
        field, terms = self.field, self.terms
        shape, polynomials, tops = rule
        lags = range(0, shape.reach + 1, shape.step)
        if field.polynomial and not shape.degree and shape.step == 1:
            sums = field.polynomial(terms).mul_low(field.polynomial([c for (c,) in polynomials]), self.count)
            if sums.degree() < tops.start:
                return iter(())
            return (i for i in reversed(tops) if sums[i] != 0)
        entries = [c for polynomial in polynomials for c in polynomial]
        if are_rational(terms, field) and are_rational(entries, field):
            return reversed(list(_rational_failures(terms, entries, shape, tops)))
        functions = [self.function(polynomial) for polynomial in polynomials]

        def fails(i: int) -> bool:
            values = (function(self._points[i - lag]) for function, lag in zip(functions, lags, strict=True))
            return not field.is_zero(dot(field, values, (terms[i - lag] for lag in lags)))

        return filter(fails, reversed(tops))


def _rational_failures(
    terms: Sequence[Rational], entries: Sequence[Rational], shape: Shape, tops: range
) -> Iterator[int]:
    """The recent terms are kept over one denominator, since adding long fractions would take a gcd each time."""
    scale, length = lcm(*(c.denominator for c in entries)), shape.degree + 1
    whole = [int(c * scale) for c in entries]
    polynomials = [fmpz_poly(whole[j : j + length]) for j in range(0, shape.size, length)]
    lags = range(0, shape.reach + 1, shape.step)
    common = mpz(1)
    recent: list[mpz] = []
    for i, term in enumerate(terms):
        top, bottom = mpz(term.numerator), mpz(term.denominator)
        shared = gcd(common, bottom)
        factor = bottom // shared
        recent = [top * (common // shared), *(earlier * factor for earlier in recent[: shape.reach])]
        common *= factor
        if i in tops:
            products = [recent[lag] * int(p(i - lag)) for p, lag in zip(polynomials, lags, strict=True)]
            if sum(products, mpz(0)):
                yield i
