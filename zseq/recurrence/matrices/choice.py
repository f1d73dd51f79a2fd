"""A matrix that can be read by columns or by rows, and the choice between them.

A column jumps, and a row only steps. But one row gives an entry of every column that it passes. So an entry comes from
its column, until a second new column is asked for in one row. From then on the row takes over, as soon as the columns
asked for would have cost as much as stepping over what they jump. Both ways give the same values.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from typing import Generic

from zseq.fast import thresholds
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.memo import Memo
from zseq.lazy.streams import size
from zseq.lazy.support import Support
from zseq.limits import check_total_bits
from zseq.recurrence.matrices.rows import Entries
from zseq.recurrence.pieces import Regular, Rows

#: A row or column counts as so many bits in its memo, which then holds about `_OPEN` of them.
_LINE_BITS, _OPEN = 2**14, 2**11


class _Row(Generic[E]):
    """What is known of one row. A race between threads can only change which way an entry is computed."""

    def __init__(self) -> None:
        self.new_columns = 0
        self.entries: Entries[E] | None = None
        self.failed = False


class LineMatrix(MatrixCore[E]):
    """A matrix of a recurrence. `bases` are indices that every row and column has to walk from."""

    def __init__(
        self,
        rows: Rows[E],
        column: Callable[[int], Core[E]],
        row: Callable[[int], Entries[E]],
        support: Support,
        label: str,
        bases: tuple[int, ...] = (),
    ) -> None:
        self._rows, self._make_row, self._bases = rows, row, bases
        self._columns: Memo[int, Core[E]] = Memo(column, lambda _: _LINE_BITS)
        self._lines: Memo[int, _Row[E]] = Memo(lambda _: _Row(), lambda _: _LINE_BITS)
        self._opened: set[int] = set()
        super().__init__(rows.pieces[0].field, self._entry, support, label)

    def _entry(self, a: int, b: int) -> E:
        if b not in self._opened:
            line = self._lines(a)
            line.new_columns += 1
            if not line.failed and self._row_pays(line.new_columns, a, b):
                try:
                    line.entries = line.entries or self._make_row(a)
                    return line.entries(b)
                except Exception:  # a row reads more of a rule than one column does, so the column decides
                    line.failed = True
            if len(self._opened) > _OPEN:
                self._opened.clear()
            self._opened.add(b)
        return self._columns(b).term(a)

    def _row_pays(self, columns: int, *indices: int) -> bool:
        if columns < thresholds.ROW_COLUMNS:
            return False
        ends = (*indices, *self._bases)
        return self._jumpable(max(ends)) - self._jumpable(min(ends)) <= columns * thresholds.STEPS_PER_COLUMN

    @cached
    def _jumpable_before_cuts(self) -> list[int]:
        cuts = self._rows.cuts
        return list(accumulate((self._jumped(i, cuts[i] - cuts[i - 1]) for i in range(1, len(cuts))), initial=0))

    def _jumped(self, piece: int, distance: int) -> int:
        return distance if isinstance(self._rows.pieces[piece], Regular) and abs(distance) > thresholds.JUMP else 0

    def _jumpable(self, n: int) -> int:
        """How many rows a column can jump over between the first cut and `n`; negative on the left."""
        cuts = self._rows.cuts
        if i := bisect_right(cuts, n):
            return self._jumpable_before_cuts[i - 1] + self._jumped(i, n - cuts[i - 1])
        return self._jumped(0, n - (cuts[0] if cuts else 0))

    def column(self, b: int) -> Core[E]:
        own, support = self._columns(b), self.support.columns.at(b)
        return Core(
            self.field, own.term, own.open, support=support, law=own.law, origin=own.origin, stepped=own.stepped
        )

    def block(self, rows: range, columns: range) -> list[list[E]]:
        """One stream for each column, unless the window is much wider than it is high."""
        if rows and size(columns) > thresholds.ROW_ASPECT * size(rows):
            ends = (rows[0], rows[-1], columns[0], columns[-1])
            if self._row_pays(size(columns) // size(rows), *ends):
                return self.minor(rows, columns)
        found, total = [], 0
        for b in columns if rows else ():
            found.append(self._columns(b).read(rows))
            total += size(rows) * max(map(self.field.bits, (found[-1][0], found[-1][-1]))) // 2
            check_total_bits(total, "This window")
        return list(map(list, zip(*found, strict=True))) if columns else [[] for _ in rows]
