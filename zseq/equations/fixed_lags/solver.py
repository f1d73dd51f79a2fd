"""The solver for one sequence at fixed lags."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic

from zseq.equations.fixed_lags import homogeneous, solving
from zseq.equations.fixed_lags.residue_rows import ResidueRows, residue_rows
from zseq.equations.fixed_lags.row_table import RowTable
from zseq.equations.solver import Structure
from zseq.expressions.domains import Domain
from zseq.expressions.source import Source, reading
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.memory.cached import cached
from zseq.lazy.vector import ZVector
from zseq.limits import check_count
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows


class FixedLags(Generic[E]):
    """A `Solver` for a statement whose cases all have `lags`."""

    def __init__(self, statement: Statement[E], field: BaseField[E], source: Source) -> None:
        self._statement, self._field = statement, field
        classes: list[ResidueRows[E]] = []
        with reading(source):
            for case in statement.cases:
                for rows in residue_rows(field, case, statement.index_name):
                    classes.append(rows)
                    check_count(len(classes) * len(case.linear.coefficients), "The number of coefficients in all cases")
        if all(rows.hollow for rows in classes):
            message = f"Over {field!r}, the terms of this equation cancel or are never defined, so it says nothing."
            raise source.error(statement.cases[0].left.at, message)
        self.table = RowTable(field, classes, statement.sequence)
        if statement.symmetry and not (
            self.structure == "constant"
            and statement.cases[0].domain == Domain()
            and not self.table.regimes.cuts
            and all(rows.is_homogeneous for rows in classes)
            and len(statement.cases) == 1
        ):
            message = (
                "A symmetry can stand only in a homogeneous equation with constant coefficients and no conditions."
            )
            raise source.error(statement.symmetry.tree.at, message)

    @property
    def order(self) -> int:
        return self.table.width

    @property
    def structure(self) -> Structure:
        regimes = [regime for regime in self.table.regimes.pieces if regime.classes]
        if all(regime.steady for regime in regimes):
            return "constant" if all(r.forward and r.piece.period == 1 for r in regimes) else "periodic"
        return "polynomial" if all(rows.is_polynomial for rows in self.table.classes) else "other"

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        return solving.solve(self._statement, self.table, values)

    @cached
    def _homogeneous(self) -> FixedLags[E]:
        return FixedLags(homogeneous.homogeneous_part(self._statement), self._field, Source(None))

    @cached
    def _recurrence(self) -> Recurrence[E]:
        return recurrence_of_rows(homogeneous.recurrence_rows(self._homogeneous.table))

    def recurrence(self) -> Recurrence[E]:
        return self._recurrence

    @property
    def _by_recurrence(self) -> bool:
        """Over GF(p), roots of coefficients recur for ever, and only reduction can take them all into account."""
        return self._field.is_field and bool(self._field.characteristic) and self.structure == "polynomial"

    @cached
    def _free(self) -> list[int]:
        return homogeneous.free_indices(self._homogeneous.table)

    def dimension(self) -> int:
        return self.recurrence().dimension() if self._by_recurrence else len(self._free)

    def basis(self) -> list[ZVector[E]]:
        if self._by_recurrence:
            return self.recurrence().basis()
        return [self._homogeneous.solve({i: self._field(int(i == j)) for i in self._free}) for j in self._free]
