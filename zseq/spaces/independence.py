"""Which of finitely many vectors form a basis of their span.

Any columns of full rank prove independence, wherever they lie, so they are searched for on both sides. Dependence
needs laws, which name finitely many columns on which only the zero combination vanishes. Nothing is dropped on the
strength of a sample.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic

from zseq.errors import LimitError, ZseqError
from zseq.fields.base import BaseField
from zseq.fields.linalg import Echelon
from zseq.fields.protocols import E
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import current, search_failed
from zseq.spaces.stretches import Part, deciding_columns, deciding_law, parts_of

#: The search reads this many columns in one direction before it turns to the next.
_TURN = 64


class _Rank(Generic[E]):
    """The columns read so far that were independent of those before them."""

    def __init__(self, field: BaseField[E], vectors: list[ZVector[E]]) -> None:
        self._field, self._vectors, self._echelon = field, vectors, Echelon(field)
        self.columns: list[int] = []

    def fills(self, indices: Iterable[int]) -> bool:
        """Read columns until they show all the vectors to be independent."""
        for n in indices:
            if self._echelon.add(dict(enumerate(v[n] for v in self._vectors)), self._field.zero).terms:
                self.columns.append(n)
                if len(self.columns) == len(self._vectors):
                    return True
        return False


def _require_independent(field: BaseField[E], vectors: list[ZVector[E]], promising: list[int]) -> None:
    """Search outward from 0 and from the ends of the supports. A direction is given up where a term fails."""
    ends = [end for vector in vectors for end in core_of(vector).support if end is not None]
    rays = [(0, -1), (1, 1), *((n, step) for n in dict.fromkeys(promising + ends) for step in (1, -1))]
    rank, most = _Rank(field, vectors), current().max_search
    failure: ZseqError | None = None
    for near in range(0, most, _TURN):
        for start, step in list(rays):
            try:
                if rank.fills(range(start + step * near, start + step * min(near + _TURN, most), step)):
                    return
            except ZseqError as error:
                failure = failure or error
                rays.remove((start, step))
        if near * len(rays) > 2 * most:  # many supports must not multiply the work
            del rays[2:]
    stopped = search_failed("the columns that show these vectors to be independent")
    raise failure or LimitError(f"{stopped} If one is a combination of the others, leave it out.")


def rank_on(field: BaseField[E], vectors: list[ZVector[E]], parts: list[Part[E]]) -> int:
    """The dimension of the span, restricted to these parts."""
    rank = _Rank(field, vectors)
    rank.fills(deciding_columns(parts))
    return len(rank.columns)


def basis(field: BaseField[E], vectors: list[ZVector[E]]) -> list[ZVector[E]]:
    """Each vector that is no combination of those before it."""
    vectors = list({id(vector): vector for vector in vectors}.values())
    known = [vector for vector in vectors if deciding_law(vector)]
    rank, echelon = _Rank(field, known), Echelon(field)
    rank.fills(deciding_columns(parts_of(known) or []))
    dependent = {id(v) for v in known if not echelon.add({n: v[n] for n in rank.columns}, field.zero).terms}
    kept = [vector for vector in vectors if id(vector) not in dependent]
    if len(known) < len(vectors):
        _require_independent(field, kept, rank.columns)
    return kept
