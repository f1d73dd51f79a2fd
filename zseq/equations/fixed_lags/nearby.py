"""The terms near the given values, without the rows that lie far away.

A term that the rows around the values settle is the same in every solution, whatever a far root, pole or end of
range says. So those far places are left out until a term needs them. A contradiction out there shows only then.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from itertools import count, pairwise
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.row_table import RowTable
from zseq.equations.fixed_lags.window import margin
from zseq.errors import UnderdeterminedError
from zseq.fields.protocols import E
from zseq.lazy.support import EVERYWHERE, Span
from zseq.recurrence.extension import Terms

#: A place is far if it lies this many rows from the nearest given value.
_FAR = 1000


class Zone(NamedTuple):
    """The indices around the given values that no far place touches."""

    span: Span
    #: Whether rows outside it may settle a term inside. They cannot if the equation simply ends out there.
    open: bool


def near_zone(table: RowTable[E], given: Collection[int]) -> Zone | None:
    """None if nothing is far, or if a right side can be jumped over only from its start."""
    if any(rows.one_sided for rows in table.classes):
        return None
    border = max(map(margin, table.regimes.pieces))
    far = _FAR + 2 * border
    singular = table.tops(lambda rows: rows.singular)
    first, last = _nearest_group(sorted(given) or [0], singular, far)
    # A short row stops only a walk to the left.
    roots = [*singular, *(top for top in table.tops(lambda rows: rows.short) if top < first)]
    places = [*roots, *table.regimes.cuts]
    left = max((top for top in places if top < first - far), default=None)
    right = min((top for top in places if top > last + far), default=None)
    span = Span(None if left is None else left + 1 + border, None if right is None else right - 1 - border)
    if span == EVERYWHERE:
        return None
    ends_plainly = _ends_plainly(table, left, 1) and _ends_plainly(table, right, -1)
    beyond = [top for top in (*places, *given) if not span.holds(top)]
    ends = [end for end in (left, right) if end is not None]
    return Zone(span, open=not ends_plainly or len(beyond) > len(ends))


def _ends_plainly(table: RowTable[E], end: int | None, inward: int) -> bool:
    """Whether nothing is far on this side, or the outermost regime is empty and the rows inside `end` are bijective."""
    if end is None:
        return True
    outer = table.regimes.pieces[0 if inward > 0 else -1]
    return not outer.classes and table.regimes.at(end + inward).bijective


def _nearest_group(given: list[int], singular: list[int], far: int) -> tuple[int, int]:
    """The ends of the values nearest 0. Values are kept together unless a far singular row parts them."""
    first, anchor = given[0], min(given, key=abs)
    for before, after in pairwise(given):
        if after <= anchor and bisect_right(singular, before) < bisect_left(singular, after - far):
            first = after
        elif after > anchor and bisect_right(singular, before + far) < bisect_right(singular, after):
            return first, before
    return first, given[-1]


class NearFirst(Generic[E]):
    """The terms of `near` where that settles them, and otherwise those of `whole`."""

    def __init__(self, zone: Zone, near: Terms[E], whole: Terms[E]) -> None:
        self._zone, self._near, self._whole = zone, near, whole

    def term(self, n: int) -> E:
        if self._zone.span.holds(n):
            try:
                return self._near.term(n)
            except UnderdeterminedError:
                if not self._zone.open:
                    raise
        return self._whole.term(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        span = self._zone.span
        if span.holds(n):
            end = span.high if step > 0 else span.low
            indices = count(n, step) if end is None else range(n, end + step, step)
            try:
                for index, term in zip(indices, self._near.open(n, step), strict=False):
                    yield term
                    n = index + step
            except UnderdeterminedError:
                if not self._zone.open:
                    raise
        yield from self._whole.open(n, step)
