"""`MatrixCore`: the inside of a `ZMatrix`. A subclass may know a quicker way to windows, columns and products."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Generic

from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.memory.memo import Memo, within_limit
from zseq.lazy.products import inner_sum
from zseq.lazy.streams import collect
from zseq.lazy.support import Support, require_finite_sums
from zseq.limits import check_total_bits
from zseq.render.marks import Overlay


class MatrixCore(Generic[E]):
    #: What its picture is called, and shows over the entries.
    overlay = Overlay("Matrix")

    def __init__(self, field: BaseField[E], entry: Callable[[int, int], E], support: Support, label: str = "") -> None:
        self.field, self.support, self.label = field, support, label
        self._memo: Memo[tuple[int, int], E] = Memo(within_limit(lambda key: entry(*key), field.bits), field.bits)

    def entry(self, a: int, b: int) -> E:
        return self._memo((a, b))

    def block(self, rows: range, columns: range) -> list[list[E]]:
        return self.minor(rows, columns)

    def minor(self, rows: Iterable[int], columns: range | list[int]) -> list[list[E]]:
        found, total = [], 0
        for a in rows:
            found.append(collect(self.field, map(partial(self.entry, a), columns), len(columns)))
            total += sum(map(self.field.bits, found[-1]))
            check_total_bits(total, "This window")
        return found

    def column(self, b: int) -> Core[E]:
        return Core(self.field, lambda a: self.entry(a, b), support=self.support.columns.at(b))

    def times_vector(self, x: Core[E]) -> Core[E]:
        (rows, columns), span = self.support, x.support
        require_finite_sums(rows.bounded, span.bounded)
        return Core(
            self.field,
            lambda a: inner_sum(self.field, x.nonzero_within(rows.at(a).meet(span)), partial(self.entry, a), x.term),
            support=columns.over(span),
        )

    def times_matrix(self, other: MatrixCore[E]) -> MatrixCore[E]:
        rows, columns = self.support.rows, other.support.columns
        require_finite_sums(rows.bounded, columns.bounded)

        def entry(a: int, b: int) -> E:
            span = rows.at(a).meet(columns.at(b))
            return inner_sum(self.field, span.indices(), partial(self.entry, a), lambda j: other.entry(j, b))

        support = Support(rows.through(other.support.rows), columns.through(self.support.columns))
        return MatrixCore(self.field, entry, support)
