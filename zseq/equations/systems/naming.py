"""The table and the terms of an interleaved sequence, whose errors name the user's sequences and indices."""

from __future__ import annotations

from collections.abc import Callable, Collection

from zseq.equations.fixed_lags.residue_rows import ResidueRows
from zseq.equations.fixed_lags.row_table import Regime, RowTable, StuckError
from zseq.equations.fixed_lags.window import Conflict, Run, Window
from zseq.equations.fixed_lags.window_terms import WindowTerms
from zseq.equations.systems.layout import Layout
from zseq.errors import InconsistentError, brief
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.memory.memo import Memo
from zseq.lazy.support import Span
from zseq.recurrence.extension import Terms

#: From this many sequences on, a system is large.
LARGE = 6
#: A row in a message shows at most this many terms.
_SHOWN = 6


class _NamedRegime(Regime[E]):
    def __init__(self, regime: Regime[E], layout: Layout) -> None:
        super().__init__(regime.field, regime.classes, "x")
        self._layout = layout

    def stuck(self, sign: int) -> Callable[[int], Exception]:
        def error(position: int) -> Exception:
            term = self._layout.text(sign * position)
            return StuckError(
                f"The system cannot be solved for {term}: in the row that should give it, its coefficient "
                f"{self.fault(position, sign)}. Give a value for {term} and, if that row then fails, a range "
                "that leaves the row out."
            )

        return error


class SystemTable(RowTable[E]):
    def __init__(self, field: BaseField[E], classes: list[ResidueRows[E]], layout: Layout) -> None:
        super().__init__(field, classes, "x")
        self.layout = layout
        self.regimes = self.regimes.map(lambda regime: _NamedRegime(regime, layout))

    @property
    def needs_reversal(self) -> bool:
        """Whether rows collide on the left, where the window would need long to eliminate them one by one."""
        left = self.regimes.pieces[0]
        if not self.field.is_field:
            return False
        if left.bijective or not left.forward or not all(rows.total for rows in self.classes):
            return False
        if all(rows.is_steady for rows in self.classes):
            return self.layout.size >= LARGE
        return self.field.characteristic == 0 and all(rows.is_polynomial for rows in self.classes)

    def from_levels(self, levels: list[int]) -> SystemTable[E]:
        """For each place, only the rows that end there in this level or a later one."""
        size, classes = self.layout.size, []
        for whole in self.classes:
            rows = whole.within(Span(size * levels[whole.top(0) % size]))
            if not rows.tops.is_empty:
                classes.append(rows)
        return SystemTable(self.field, classes, self.layout)


def still_read(regime: Regime[E], start: int) -> list[int]:
    """The positions before `start` that the rows from there on read."""
    tops = range(start, start + min(regime.width, regime.period))
    firsts = {top - lag for top in tops for rows in regime.at(top) for lag in rows.entries if lag}
    return sorted({i for first in firsts for i in range(first, start, regime.period)})


class SystemTerms(WindowTerms[E]):
    def __init__(
        self, window: Window[E], given: Collection[int], widen: Callable[[int], Window[E]], excuse: str, layout: Layout
    ) -> None:
        super().__init__(window, given, widen, excuse)
        self._layout = layout
        self._wider = Memo(lambda n: SystemTerms(widen(n), given, widen, excuse, layout), forgetful=False)

    def _name(self, n: int) -> str:
        return self._layout.text(n)

    def _right_of(self, start: int) -> Terms[E]:
        """A free term that no later row reads is not followed. A system may have one for each sequence."""
        regime = self._table.regimes.at(start)
        if not (regime.forward and regime.width):
            return super()._right_of(start)
        return self._family(
            lambda: still_read(regime, start), lambda x, homogeneous: Run(regime, start, 1, x, homogeneous)
        )


def row_text(layout: Layout, conflict: Conflict[E], index: str) -> str:
    """The failing row, with numbers for its coefficients."""
    field, (terms, constant) = conflict.rows.field, conflict.row
    left, right = "0", []
    for i in sorted(terms, reverse=True)[:_SHOWN]:
        if i == conflict.top:
            left = f"{brief(terms[i])}*{layout.text(i)}"
        else:
            right.append(f"{brief(-terms[i])}*{layout.text(i)}")
    if len(terms) > _SHOWN:
        right.append("...")
    if not right or not field.is_zero(constant):
        right.append(brief(-constant))
    equation = f" {left} = {' + '.join(right)}".replace("+ -", "- ").replace(" 1*", " ")
    return f"at {index} = {brief(conflict.rows.n(conflict.top))} the equations give{equation}"


def inconsistent(layout: Layout, conflict: Conflict[E], index: str) -> InconsistentError:
    return InconsistentError(
        f"There is no solution: {row_text(layout, conflict, index)}, which contradicts the given values and the "
        "other rows. Correct a value or an equation, or state a range that leaves this row out."
    )
