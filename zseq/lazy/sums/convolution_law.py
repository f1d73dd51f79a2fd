"""The law of a convolution, which is a product of generating functions.

With constant rules the product is taken stretch by stretch, over any field and without reading a term: its rule changes
only at the sums of the operands' cuts. The shift is a derivation for the binomial convolution in every characteristic,
so there the products of shifts bound the order, and Berlekamp–Massey on twice as many terms finds the rule. Polynomial
rules go through differential operators.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise, product
from typing import Generic, NamedTuple

from zseq.fast.jumps import continued
from zseq.fields.base import BaseField
from zseq.fields.polynomials import (
    berlekamp_massey,
    characteristic_polynomial,
    coefficients,
    common_multiple,
    recurrence_of,
)
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, as_operator, constant_on, regular
from zseq.lazy.sums.cauchy import first_terms, product_rule
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators.closure import IDENTITY, of_sum
from zseq.operators.dependency import check_closure
from zseq.operators.differential import (
    DifferentialOperator,
    of_coefficients,
    of_generating_function,
    of_series_product,
    vanishing_at,
)
from zseq.operators.shift import ShiftOperator, integer_roots

#: A stretch of at most this many terms is taken as just so many terms.
_SHORT = 16
#: An irregular row up to this index is read. A later one is absorbed by a factor.
_NEAR = 64
#: Over QQ, a binomial convolution whose constant rule may be longer than this gets a polynomial one.
_LONGEST_CONSTANT = 200
_WHAT = "The law of this convolution"


class _Part(NamedTuple, Generic[E]):
    """A stretch from `low` up to, but not at, `stop`. One with no rule is finite."""

    low: int
    stop: int | None
    rule: Constant[E] | ShiftOperator | None


class _Series(NamedTuple, Generic[E]):
    """An operand from 0 on, as far as `horizon`, where its law gives out. Its last rule is taken to go on for ever."""

    core: Core[E]
    parts: list[_Part[E]]
    horizon: int | None
    undefined: bool

    @property
    def is_constant(self) -> bool:
        return not any(isinstance(part.rule, ShiftOperator) for part in self.parts)

    def term(self, n: int) -> E:
        return self.core.term(n) if self.horizon is None or n < self.horizon else self.core.field.zero


def _series(x: Core[E]) -> _Series[E]:
    parts: list[_Part[E]] = []
    for (low, high), rule in x.law().stretches(Span(0)):
        assert low is not None
        if rule is Lawless.UNDEFINED or (rule is Lawless.UNKNOWN and high is None):
            if parts and parts[-1].rule is not None and low - parts[-1].low > parts[-1].rule.order:
                parts[-1] = parts[-1]._replace(stop=None)
            else:
                parts.append(_Part(low, None, Constant(())))
            return _Series(x, parts, low, rule is Lawless.UNDEFINED)
        stop = None if high is None else high + 1
        if isinstance(rule, Lawless) or (stop is not None and stop - low <= _SHORT):
            if parts and parts[-1].rule is None:
                low = parts.pop().low
            parts.append(_Part(low, stop, None))
        else:
            parts.append(_Part(low, stop, rule))
    return _Series(x, parts, None, False)


def _common_multiple(field: BaseField[E], rules: Sequence[Constant[E]]) -> Constant[E]:
    distinct = [rule for i, rule in enumerate(rules) if rule not in rules[:i]]
    if not field.polynomial:
        total: Constant[E] = Constant(())
        for rule in distinct:
            total = product_rule(field, total, rule)
        return total
    multiple = field.polynomial([field.one])
    for rule in distinct:
        monic = field.polynomial(characteristic_polynomial(field, rule.recurrence))
        multiple = common_multiple(multiple, monic)
    return Constant(tuple(recurrence_of(coefficients(field, multiple, multiple.degree() + 1))))


def _corners(first: _Part[E], second: _Part[E]) -> list[int]:
    return [
        a + b for a in (first.low, first.stop) for b in (second.low, second.stop) if a is not None and b is not None
    ]


def _passes_within(short: _Part[E], long: _Part[E], n: int) -> bool:
    """Whether the sum at `n` pairs every term of `short` with a term of `long`."""
    return short.stop is not None and n >= short.stop + long.low and (long.stop is None or n < short.low + long.stop)


def _rule_of_pair(field: BaseField[E], first: _Part[E], second: _Part[E], n: int) -> Constant[E] | None:
    """The rule of the product of two parts, from the corner `n` to the next."""
    ended = first.stop is not None and second.stop is not None and n >= first.stop + second.stop
    if ended or n < first.low + second.low:
        return Constant(())
    for short, long in ((first, second), (second, first)):
        if isinstance(long.rule, Constant) and _passes_within(short, long, n):
            return long.rule
    if isinstance(first.rule, Constant) and isinstance(second.rule, Constant):
        return product_rule(field, first.rule, second.rule)
    return None


def _ordinary_constant(field: BaseField[E], x: _Series[E], y: _Series[E]) -> list[Stretch[E]]:
    ours, theirs = ([part for part in series.parts if part.rule is None or part.rule.order] for series in (x, y))
    check_steps(100 * (len(ours) * len(theirs)) ** 2, _WHAT)
    pairs = list(product(ours, theirs))
    corners = sorted({0, *(corner for pair in pairs for corner in _corners(*pair))})
    found: list[Stretch[E]] = []
    for low, stop in zip(corners, [*corners[1:], None], strict=True):
        rules = [_rule_of_pair(field, first, second, low) for first, second in pairs]
        known = [rule for rule in rules if rule is not None]
        span = Span(low, None if stop is None else stop - 1)
        found.append(Stretch(span, _common_multiple(field, known) if len(known) == len(rules) else Lawless.UNKNOWN))
    return found


def _binomial_bound(x: _Series[E], y: _Series[E]) -> int:
    """Each operand is a finite sequence plus a solution of its last rule. The bound adds up the four products."""
    (a, _, first), (b, _, second) = x.parts[-1], y.parts[-1]
    assert first is not None and second is not None
    return a + b + a * second.order + b * first.order + first.order * second.order


def _first_of(series: _Series[E], count: int) -> list[E]:
    """The first terms, continued past the horizon by the last rule."""
    low, _, rule = series.parts[-1]
    assert isinstance(rule, Constant)
    terms = series.core.read(range(low + rule.order))
    return (terms[:low] + continued(series.core.field, rule.recurrence, terms[low:], count))[:count]


def _binomial_constant(field: BaseField[E], x: _Series[E], y: _Series[E]) -> list[Stretch[E]]:
    count = 2 * _binomial_bound(x, y)
    check_steps(20 * count**2, _WHAT)
    recurrence = berlekamp_massey(field, first_terms(field, _first_of(x, count), _first_of(y, count), True))
    stretch = constant_on(field, Span(0), recurrence)
    assert stretch.span.low is not None
    return [Stretch(Span(0, stretch.span.low - 1), Lawless.UNKNOWN), stretch]


def _differential(series: _Series[E], exponential: bool) -> DifferentialOperator:
    """One operator serves every part, and fails only in the rows that no single rule covers."""
    operator = reduce(of_sum, (as_operator(part.rule) for part in series.parts if part.rule is not None), IDENTITY)
    irregular: set[int] = set()
    for part, following in pairwise(series.parts):
        first = part.low if part.rule is None else following.low
        check_closure(max(following.low - max(first, _NEAR), 1), 1)
        irregular.update(range(first, following.low + operator.order))
    absorbed = {n for n in irregular if n > _NEAR}
    last = series.parts[-1].rule
    if series.horizon is not None:
        # The last rule cannot be continued through a singular row, and no term is there to read.
        lead = as_operator(last or Constant(())).coefficients[0]
        stuck = (n + k for n in integer_roots(lead) if n >= series.horizon for k in range(operator.order + 1))
        absorbed.update(stuck, (n for n in irregular if n >= series.horizon and last and last.order))
    check_closure(operator.degree + len(absorbed), operator.order)
    return of_generating_function(
        vanishing_at(absorbed, operator),
        lambda n: RATIONALS(series.term(n)),
        irregular - absorbed,
        exponential=exponential,
    )


def _from_zero(field: BaseField[E], x: _Series[E], y: _Series[E], binomial: bool) -> list[Stretch[E]]:
    if x.is_constant and y.is_constant:
        if not binomial:
            return _ordinary_constant(field, x, y)
        if field is not RATIONALS or _binomial_bound(x, y) <= _LONGEST_CONSTANT:
            return _binomial_constant(field, x, y)
    operator = of_series_product(_differential(x, binomial), _differential(y, binomial))
    return regular(field, Span(0), of_coefficients(operator, exponential=binomial))


def convolution_law(x: Core[E], y: Core[E], binomial: bool) -> Law[E]:
    first, second = _series(x), _series(y)
    known, undefined = Span(0), []
    for series, other in ((first, y), (second, x)):
        if series.horizon is not None:
            # Term n reads the horizon of one operand once it reads the first term of the other.
            stop = series.horizon + max(other.support.low or 0, 0)
            known = known.meet(Span(None, stop - 1))
            if series.undefined and other.support.high is None:
                undefined.append(stop)
    stretches: list[Stretch[E]] = [Stretch(Span(None, -1), Constant(()))]
    if known.holds(0):
        stretches += Law(_from_zero(x.field, first, second, binomial)).stretches(known)
    if undefined:
        stretches.append(Stretch(Span(min(undefined)), Lawless.UNDEFINED))
    return Law(stretches)
