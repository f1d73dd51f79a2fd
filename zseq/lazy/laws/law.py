"""A law cuts ℤ into stretches, and says of each which homogeneous equation the terms satisfy there.

Invariant: a rule holds for every `order + 1` consecutive terms that lie within its stretch, and there neither its
leading nor its trailing coefficient vanishes. So any `order` consecutive terms of a stretch determine all of it,
and singular rows fall between stretches. Nothing is claimed of a row that straddles two.

Modulo a composite number, a trailing coefficient may be no unit. Such a rule determines its stretch only rightward;
see `is_reversible`.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from itertools import pairwise
from typing import Generic, NamedTuple

from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import EVERYWHERE, Span
from zseq.operators.shift import ShiftOperator, integer_roots


class Lawless(Enum):
    #: The terms may be defined, but no equation is known. On a finite stretch, they can be read one by one.
    UNKNOWN = "unknown"
    #: No term can be read.
    UNDEFINED = "undefined"


class Constant(NamedTuple, Generic[E]):
    """`x[n] = c1·x[n-1] + … + ck·x[n-k]`, over any field, with `ck` not zero. The empty recurrence says `x[n] = 0`."""

    recurrence: tuple[E, ...]

    @property
    def order(self) -> int:
        return len(self.recurrence)


#: A `ShiftOperator` is used over QQ only, and only if it has a coefficient that is not constant.
Rule = Constant[E] | ShiftOperator


class Stretch(NamedTuple, Generic[E]):
    span: Span
    rule: Constant[E] | ShiftOperator | Lawless

    @property
    def length(self) -> int | None:
        low, high = self.span
        return None if low is None or high is None else high - low + 1

    def window(self, count: int, near: int) -> range:
        """`count` consecutive indices of the stretch, or all of a shorter one, as close to `near` as can be."""
        low, high = self.span
        first = near if high is None else min(near, high + 1 - count)
        first = first if low is None else max(first, low)
        return range(first, first + count if high is None else min(first + count, high + 1))


class Law(Generic[E]):
    """Stretches that cover ℤ. Where the given ones overlap the later wins, and what they leave out is `rest`."""

    def __init__(self, stretches: Iterable[Stretch[E]], rest: Lawless = Lawless.UNKNOWN) -> None:
        """They must come in the order of their left ends."""
        segments: list[tuple[int | None, Constant[E] | ShiftOperator | Lawless]] = [(None, rest)]
        for (low, high), rule in stretches:
            if low is None:
                segments.clear()
            elif high is not None and high < low:
                continue
            segments.append((low, rule))
            if high is not None:
                segments.append((high + 1, rest))
        found = Piecewise.of(segments).starts()
        changes = [
            after for before, after in pairwise(found) if not (isinstance(after[1], Lawless) and after[1] is before[1])
        ]
        self._rules = Piecewise.of([found[0], *changes])

    @staticmethod
    def everywhere(rule: Constant[E] | Lawless) -> Law[E]:
        return Law([Stretch(EVERYWHERE, rule)])

    def stretches(self, within: Span = EVERYWHERE) -> Iterator[Stretch[E]]:
        """In order, clipped to a span that is not empty."""
        for low, stop, rule in self._rules.segments(within.low, None if within.high is None else within.high + 1):
            yield Stretch(Span(low, None if stop is None else stop - 1), rule)

    def at(self, n: int) -> Stretch[E]:
        """The whole stretch that holds `n`."""
        cuts, i = self._rules.cuts, bisect_right(self._rules.cuts, n)
        return Stretch(Span(cuts[i - 1] if i else None, cuts[i] - 1 if i < len(cuts) else None), self._rules.pieces[i])


def is_reversible(field: BaseField[E], rule: Constant[E] | ShiftOperator | Lawless) -> bool:
    """False for a rule that does not determine earlier terms from later ones."""
    return field.is_field or not isinstance(rule, Constant) or not rule.order or field.is_unit(rule.recurrence[-1])


def regular(field: BaseField[E], span: Span, operator: ShiftOperator) -> list[Stretch[E]]:
    """Stretches over QQ, for an operator that holds within a span. They are cut at its singular rows.

    No root of a common factor is left within a stretch, so that factor is cancelled.
    """
    order = operator.order
    cuts: set[int] = set()
    for ends, offset in ((operator.coefficients[0], 0), (operator.coefficients[-1], 1 - order)):
        cuts.update(top + offset for top in integer_roots(ends) if span.holds(top) and span.holds(top - order))
    rule = as_rule(field, operator.primitive())
    bounds: list[int | None] = [span.low, *sorted(cuts), None if span.high is None else span.high + 1]
    found = []
    for low, stop in pairwise(bounds):
        if low is None or low != stop:
            free = not order and low is not None and operator.coefficients[0](low) == 0
            found.append(Stretch(Span(low, None if stop is None else stop - 1), Lawless.UNKNOWN if free else rule))
    return found


def as_rule(field: BaseField[E], operator: ShiftOperator) -> Constant[E] | ShiftOperator:
    if operator.degree > 0:
        return operator
    lead, *others = (field(c[0]) for c in operator.coefficients)
    return Constant(tuple(field.divide(-c, lead) for c in others))


def as_operator(rule: Constant[E] | ShiftOperator) -> ShiftOperator:
    """The field must be QQ."""
    return rule if isinstance(rule, ShiftOperator) else ShiftOperator.constant(list(map(RATIONALS, rule.recurrence)))


def constant_on(field: BaseField[E], span: Span, recurrence: Sequence[E]) -> Stretch[E]:
    """For a recurrence that holds within a span. Trailing zeros are dropped, with as many terms at its left end."""
    order = len(recurrence)
    while order and field.is_zero(recurrence[order - 1]):
        order -= 1
    return Stretch(span.plus(Span(len(recurrence) - order, 0)), Constant(tuple(recurrence[:order])))
