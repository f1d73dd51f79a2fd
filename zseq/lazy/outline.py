"""Where a vector may be defined, and where its terms are simplest."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from zseq.lazy.piecewise import runs
from zseq.lazy.support import EVERYWHERE, Span


def _disjoint(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The same indices, as disjoint spans in order, none of them empty."""
    found: list[Span] = []
    for span in sorted(spans, key=lambda span: (span.low is not None, span.low)):
        if span.low is not None and not span.holds(span.low):
            continue
        if found and (span.low is None or found[-1].holds(span.low)):
            found[-1] = found[-1].join(span)
        else:
            found.append(span)
    return tuple(found)


class Outline(NamedTuple):
    #: Disjoint and in order. No term outside them is defined.
    spans: tuple[Span, ...] = (EVERYWHERE,)
    #: An index near the given values, if there are any.
    origin: int | None = None

    @staticmethod
    def of(spans: Iterable[Span], given: Iterable[int], origin: int | None) -> Outline:
        """For terms that are defined at most on these spans and at the given indices."""
        return Outline(_disjoint([*spans, *(Span(run.start, run.stop - 1) for run in runs(given))]), origin)

    def within(self, span: Span) -> tuple[Span, ...]:
        return _disjoint(own.meet(span) for own in self.spans)

    def meet(self, other: Outline) -> Outline:
        spans = tuple(part for span in other.spans for part in self.within(span))
        return Outline(spans, other.origin if self.origin is None else self.origin)

    def shift(self, k: int) -> Outline:
        spans = tuple(span.plus(Span(-k, -k)) for span in self.spans)
        return Outline(spans, None if self.origin is None else self.origin - k)

    def reversal(self) -> Outline:
        spans = tuple(span.negated() for span in reversed(self.spans))
        return Outline(spans, None if self.origin is None else -self.origin)


NO_OUTLINE = Outline()
