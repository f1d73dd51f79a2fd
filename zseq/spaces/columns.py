"""A list of `d` vectors, read as a `d × ℤ` matrix by its columns.

A linear relation among columns is a relation that every vector satisfies, so ranks, histories and the rows of a
recurrence all come from Gaussian elimination on columns, nearest first. Taking them in that order makes each relation
the shortest one, as the rows of a reduced recurrence must be.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import Generic

from zseq.errors import InputError, require
from zseq.fields.base import same_field
from zseq.fields.linalg import Echelon, Sparse
from zseq.fields.protocols import E
from zseq.lazy.arguments import listed
from zseq.lazy.infinite import field_of
from zseq.lazy.memory.cached import cached
from zseq.lazy.vector import ZVector
from zseq.limits import search
from zseq.spaces.stretches import Part, parts_of


class Columns(Generic[E]):
    def __init__(self, vectors: Iterable[ZVector[E]], what: str) -> None:
        self.vectors: list[ZVector[E]] = listed(vectors, what)
        if not self.vectors:
            raise InputError(f"{what} must hold at least one ZVector.")
        for vector in self.vectors:
            require(vector, ZVector, f"Each of {what}", "a ZVector")
        self.field = reduce(same_field, map(field_of, self.vectors))
        self.field.require_field("Linear algebra on a list of vectors")

    @cached
    def parts(self) -> list[Part[E]] | None:
        """What the laws say, if they decide every vector."""
        return parts_of(self.vectors)

    @cached
    def order(self) -> int | None:
        """If all solve constant recurrences on ℤ, a combination that vanishes on this many columns is zero."""
        return self.parts[0].order if self.parts and len(self.parts) == 1 else None

    def at(self, b: int) -> Sparse[E]:
        """Column `b`, by row."""
        return dict(enumerate(vector[b] for vector in self.vectors))

    def leftward(self, b: int, what: str) -> Iterable[int]:
        """The indices from `b` down, as far as a new column can still add to the span."""
        return search(b, -1, what) if self.order is None else range(b, b - self.order - 1, -1)

    def history(self, b: int, what: str) -> list[int]:
        """`T_b`, downward: the columns up to `b` that are independent of those after them."""
        echelon, found = Echelon(self.field), []
        for a in self.leftward(b, what):
            if echelon.add(self.at(a), self.field.zero).terms:
                found.append(a)
                if len(found) == len(self.vectors):
                    break
        return found

    def relation(self, b: int, leftward: Iterable[int]) -> Sparse[E] | None:
        """`{a: c}` with `column b = Σ c·column a`, on the nearest columns that suffice; None if none do.

        Each column is entered with a marker unknown of its own, below the unknowns that stand for rows.
        What is left of column `b` when the rows are gone is then a combination of markers.
        """
        field, echelon = self.field, Echelon(self.field)
        rest = echelon.reduce(self.at(b), field.zero).terms
        if not rest:
            return {}
        for a in leftward:
            form = echelon.reduce(self.at(a) | {a - b: -field.one}, field.zero).terms
            if max(form) >= 0:
                echelon.add(form, field.zero)
                rest = echelon.reduce(rest, field.zero).terms
                if max(rest) < 0:
                    return {b + marker: c for marker, c in rest.items()}
        return None
