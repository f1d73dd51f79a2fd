"""All the solutions of an equation on its last regular stretch, as far as the given values allow.

Right of the last singular row, `width` consecutive terms determine a solution. The window gives those terms as affine
forms in what is still free, so the values are carried through singular rows exactly as `solve` carries them. With no
values the rows further left are left out: on ℤ they would make a(n) = n·a(n-1) zero from 0 on.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq_poly

from zseq.equations.fixed_lags import solving
from zseq.equations.fixed_lags.residue_rows import UndefinedRowError
from zseq.equations.fixed_lags.row_table import Regime, RowTable
from zseq.equations.fixed_lags.solver import FixedLags
from zseq.equations.fixed_lags.window import Window, margin, separate
from zseq.errors import LimitError, NoFormulaError, brief
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement
from zseq.expressions.tree import number
from zseq.fields.base import BaseField
from zseq.fields.linalg import Echelon
from zseq.fields.protocols import E, Element
from zseq.fields.rationals import RATIONALS
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector
from zseq.operators.shift import ShiftOperator, cleared, shifted

F = TypeVar("F", bound=Element)

#: A stretch is described from its left end, if that is this near to the values.
_NEAR = 64
#: So many rows are tried, if the zeros of their coefficients are not known.
_TRIED = 16
#: Terms with parameters are carried through at most so many rows that vary.
_MOST_CARRIED = 300


class RegularRows(NamedTuple, Generic[E]):
    """Consecutive rows of one regime, none of which is known to be singular. There may be none."""

    statement: Statement[E]
    tops: Span
    regime: Regime[E]

    @property
    def is_empty(self) -> bool:
        low, high = self.tops
        return low is not None and high is not None and high < low

    @property
    def is_homogeneous(self) -> bool:
        return all(rows.is_homogeneous for rows in self.regime.classes)

    @property
    def span(self) -> Span:
        """The indices of their terms."""
        return self.tops.plus(Span(-self.regime.width, 0))

    def anchor(self, near: int) -> int:
        """Where the terms begin that stand for a solution."""
        low, high = self.span
        if low is not None and low >= near - _NEAR:
            return low
        return near if high is None else min(near, high + 1 - max(self.regime.width, 1))

    def operator(self) -> ShiftOperator | None:
        """The homogeneous part, if it is the same rational functions of n in every row."""
        found = set()
        for rows in self.regime.classes:
            whole, slope = rows.without_denominators(), rows.line(self.regime.period, 0).slope
            if whole is None or slope != self.regime.period:
                return None
            row = cleared([whole.coefficients.get(lag, fmpq_poly([])) for lag in range(rows.reach + 1)])
            found.add(ShiftOperator(shifted(c, rows.n(0)) for c in row))
        return found.pop() if len(found) == 1 else None

    def alone(self, table: RowTable[F]) -> RowTable[F]:
        """The rows of a table that have these tops."""
        classes = [rows.within(self.tops) for rows in table.classes]
        return RowTable(table.field, [rows for rows in classes if not rows.tops.is_empty], table.sequence)

    def solution(self, field: BaseField[F], values: Mapping[int, F], *, homogeneous: bool) -> ZVector[F]:
        """A solution of these rows alone, over any field that holds their constants."""
        cases = self.statement.cases
        if homogeneous:
            cases = [case._replace(lags=case.linear._replace(rest=number(0))) for case in cases]
        statement: Statement[F] = Statement(self.statement.sequence, self.statement.index_name, cases, {})
        return solving.solve(statement, self.alone(FixedLags(statement, field, Source(None)).table), values)


def has_fixed_lags(statement: Statement[E]) -> bool:
    """Whether it is about one sequence, and its terms are a fixed distance apart."""
    is_plain = not (statement.modulus or statement.series or statement.others)
    return is_plain and all(case.lags for case in statement.cases)


def table_in_force(statement: Statement[E], field: BaseField[E]) -> RowTable[E]:
    table, values = FixedLags(statement, field, Source(None)).table, statement.values
    if values and field is not RATIONALS and not all(rows.is_steady for rows in table.classes):
        places = [*values, *table.regimes.cuts, *table.tops(lambda rows: rows.singular + rows.short)]
        if max(places) - min(places) > _MOST_CARRIED:
            raise NoFormulaError(
                f"No formula was found: the values and singular rows lie from {brief(min(places))} to "
                f"{brief(max(places))}, too far to carry parameters. State a range and values near one end."
            )
    return solving.rows_in_force(statement, table, values)


def regular_rows(statement: Statement[E], table: RowTable[E]) -> Iterator[RegularRows[E]]:
    """From left to right."""
    singular = table.tops(lambda rows: rows.singular + rows.short)
    for low, stop, regime in table.regimes.segments():
        if regime.classes:
            inside = filter(Span(low, None if stop is None else stop - 1).holds, singular)
            for before, after in pairwise([None if low is None else low - 1, *inside, stop]):
                tops = Span(None if before is None else before + 1, None if after is None else after - 1)
                yield RegularRows(statement, tops, regime)


def _past_hidden_rows(rows: RegularRows[E], near: int) -> RegularRows[E]:
    """Where not all singular rows can be found, as for 2^n - 8, the rows near the anchor are tried one by one."""
    regime, first = rows.regime, rows.anchor(near) + rows.regime.width
    if not regime.forward or all(found.has_known_zeros or found.is_steady for found in regime.classes):
        return rows
    for top in reversed(range(first - regime.width - margin(regime), first + _TRIED)):
        (found,) = regime.at(top)
        with suppress(UndefinedRowError, LimitError):
            if (
                rows.tops.holds(top)
                and rows.tops.holds(top + 1)
                and not {top, top - found.reach} <= found.row(top).terms.keys()
            ):
                return rows._replace(tops=rows.tops.meet(Span(top + 1)))
    return rows


class Family(Generic[E]):
    """The solutions `particular + Σ c·direction` of the last regular rows, each given by its terms at `indices`."""

    def __init__(self, statement: Statement[E], field: BaseField[E], start: int | None = None) -> None:
        """`indices` lie near the values, or else near `start`."""
        table, values = table_in_force(statement, field), statement.values
        stretches = list(regular_rows(statement, table))
        self.rows = next((rows for rows in reversed(stretches) if not rows.is_empty), stretches[-1])
        if not values:
            self.rows = _past_hidden_rows(self.rows, start or 0)
        regime = self.rows.regime
        first = self.rows.anchor(min(values, key=abs, default=start or 0))
        if not regime.bijective and self.rows.span.high is None:
            first += margin(regime)
        self.indices = range(first, first + regime.width)
        is_tied = values or statement.symmetry or any(rows.regime is not regime for rows in stretches)
        if is_tied:
            window = solving.solved_window(statement, table, values, self.indices)
        else:
            window = Window(self.rows.alone(table), {}, self.indices)
        particular, directions = separate(window.forms(self.indices))
        self.particular = [particular[i] for i in self.indices]
        echelon = Echelon(field)
        for direction in directions.values():
            echelon.add({-i: c for i, c in direction.items()}, field.zero)
        echelon.settle()
        #: Independent, and in reduced echelon form.
        self.directions = [
            [field.one if -i == key else -form.terms.get(-i, field.zero) for i in self.indices]
            for key, form in sorted(echelon.solved.items(), reverse=True)
        ]

    @property
    def is_free(self) -> bool:
        """Whether it holds every solution of its rows."""
        return len(self.directions) == len(self.indices)
