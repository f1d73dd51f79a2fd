"""What the laws of several vectors say of all their combinations.

Cut ℤ wherever one of the laws is cut. On each part, every combination satisfies the least common multiple of the rules,
so it is zero there if it is zero on one window of that order, between each two singular rows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from typing import Generic, NamedTuple

from zseq.errors import LimitError
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, as_operator, regular
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_steps
from zseq.operators.closure import of_sum
from zseq.operators.shift import ShiftOperator


class Part(NamedTuple, Generic[E]):
    """A span on which each vector keeps to one rule."""

    span: Span
    #: Without repeats. None if some vector has no rule here, and then the span is finite.
    rules: list[Constant[E] | ShiftOperator] | None
    #: An index where terms are cheap. It need not lie in the span.
    origin: int

    @property
    def order(self) -> int | None:
        """If all rules are constant, a bound on the order of every combination."""
        if self.rules is None or not all(isinstance(rule, Constant) for rule in self.rules):
            return None
        return sum(rule.order for rule in self.rules)

    def window(self, count: int) -> range:
        return Stretch[E](self.span, Lawless.UNKNOWN).window(count, self.origin)

    def regular_parts(self) -> list[Part[E]]:
        """The same span, in order, with one rule for all the vectors on each part."""
        if self.rules is None or self.order is not None:
            return [self]
        operator = reduce(of_sum, map(as_operator, self.rules))
        return [Part(span, [operator], self.origin) for span, _ in regular(RATIONALS, self.span, operator)]

    def columns(self) -> range:
        """For a regular part: a combination that is zero on these columns is zero throughout."""
        if self.rules is None:
            assert self.span.low is not None and self.span.high is not None
            return range(self.span.low, self.span.high + 1)
        return self.window(sum(rule.order for rule in self.rules))


def deciding_law(vector: ZVector[E]) -> Law[E] | None:
    """The law, if the vector is defined on ℤ and finitely many of its terms determine it."""
    try:
        law = core_of(vector).law()
    except LimitError:
        return None
    for stretch in law.stretches():
        if stretch.rule is Lawless.UNDEFINED or (stretch.rule is Lawless.UNKNOWN and stretch.length is None):
            return None
    return law


def parts_of(vectors: Sequence[ZVector[E]]) -> list[Part[E]] | None:
    """In order, or None unless every vector has a deciding law."""
    laws = [law for vector in vectors if (law := deciding_law(vector))]
    if len(laws) < len(vectors):
        return None
    origin = next((origin for vector in vectors if (origin := core_of(vector).origin) is not None), 0)
    cuts = {low for law in laws for (low, _), _ in law.stretches() if low is not None}
    ends: list[int | None] = [None, *sorted(cuts), None]
    parts: list[Part[E]] = []
    for low, stop in pairwise(ends):
        span = Span(low, None if stop is None else stop - 1)
        parts.append(Part(span, _rules(laws, (span.high or 0) if low is None else low), origin))
    return parts


def _rules(laws: Sequence[Law[E]], n: int) -> list[Constant[E] | ShiftOperator] | None:
    rules: list[Constant[E] | ShiftOperator] = []
    for law in laws:
        rule = law.at(n).rule
        if isinstance(rule, Lawless):
            return None
        if rule not in rules:
            rules.append(rule)
    return rules


def deciding_columns(parts: Sequence[Part[E]]) -> Iterator[int]:
    """A combination that is zero on all of these is zero on all the parts. The cheap ones come first."""
    nearest = sorted(parts, key=lambda part: (part.rules is None, abs(part.window(1).start - part.origin)))
    for part in nearest:
        for count, n in enumerate(part.columns()):
            check_steps(count, "This basis")
            yield n
    for part in nearest:
        if part.rules is not None and part.order is None:
            for piece in part.regular_parts():
                yield from piece.columns()
