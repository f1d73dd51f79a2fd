"""`RecurrenceCore`: the inside of a `Recurrence`, as the library's own layers read it."""

from __future__ import annotations

from zseq.fast.steps import length
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.memory.cached import cached
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Lines, Span, Support
from zseq.recurrence import laws
from zseq.recurrence.pieces import Rows, lookup, width_of
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.rows import coefficient
from zseq.recurrence.splices import Tree, piece_at, rows_of, tree_of


class RecurrenceCore(MatrixCore[E]):
    """`source` is the recurrence of which this is the reduced form. Its rows are cheaper to step through."""

    def __init__(self, rows: Rows[E] | Tree[E], source: RecurrenceCore[E] | None = None) -> None:
        self._given, self.source = rows, source
        if isinstance(rows, Piecewise):
            self.row, width, field = lookup(rows), width_of(rows), rows.pieces[0].field
        else:
            self.row, width, field = lambda n: piece_at(rows, n).row(n), rows.width, piece_at(rows, 0).field
        band = Span(None if width is None else -width, 0)
        lines = Lines(band, lambda a: Span(a - length(self.row(a)), a), finite=(True, True))
        super().__init__(field, self.entry, Support(lines, Lines(band.negated())))

    @cached
    def rows(self) -> Rows[E]:
        """The pieces in a list, which the links of a chain of splices never need."""
        return self._given if isinstance(self._given, Piecewise) else rows_of(self._given)

    @cached
    def tree(self) -> Tree[E]:
        return tree_of(self._given) if isinstance(self._given, Piecewise) else self._given

    def entry(self, a: int, b: int) -> E:
        if b >= a:
            return self.field.one if a == b else self.field.zero
        c = coefficient(self.row(a), a - b)
        return self.field.zero if c is None else -c

    def times_vector(self, x: Core[E]) -> Core[E]:
        product = super().times_vector(x)
        return Core(
            self.field,
            product.term.peek,
            support=product.support,
            law=lambda: laws.of_image(self.rows, x.law(), product.support),
            origin=x.origin,
        )

    @cached
    def reduction(self) -> Reduction[E]:
        return Reduction(self.rows)

    @property
    def kernel(self) -> Reduction[E]:
        """The cheapest way to the homogeneous solutions."""
        return (self.source or self).reduction

    def require_free(self, what: str, *, far_left: bool = False) -> None:
        """`Reduction.require_free`, which over a field starts no reduction."""
        if not self.field.is_field:
            self.kernel.require_free(what, far_left=far_left)
