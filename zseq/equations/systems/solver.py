"""The solver for several sequences at fixed lags."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Generic

from zseq.equations.fixed_lags import homogeneous
from zseq.equations.solver import Structure
from zseq.equations.systems.elimination import interleaved, reversible
from zseq.equations.systems.layout import Coupling, Layout, coupling_of, layout_for
from zseq.equations.systems.naming import SystemTable
from zseq.equations.systems.solving import Solution
from zseq.errors import NotARecurrenceError, brief_list
from zseq.expressions.source import Source, reading
from zseq.expressions.statement import Statement
from zseq.expressions.tree import number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.arithmetic import interleaving
from zseq.lazy.memory.cached import cached
from zseq.lazy.piecewise import runs
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, vector_of
from zseq.limits import check_count
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows


def system_for(statement: Statement[E], field: BaseField[E], source: Source) -> System[E] | None:
    """None unless the terms of each equation are a fixed distance apart."""
    check_count((len(statement.others) + 1) ** 2, "The square of the number of sequences")
    couplings = []
    with reading(source):
        for case in statement.cases:
            coupling = coupling_of(source, case, statement.sequence)
            if coupling is None:
                return None
            couplings.append(coupling)
    return System(statement, couplings, field, source)


def _from_firsts(coupling: Coupling, firsts: Mapping[str, int]) -> Coupling:
    """Only the rows that read no term before the first of its sequence."""
    low = max(-((shift - firsts[name]) // coupling.stride) for name, shift in coupling.coefficients)
    return coupling._replace(domain=coupling.domain._replace(span=coupling.domain.span.meet(Span(low))))


def _homogeneous_part(couplings: Sequence[Coupling]) -> list[Coupling]:
    """Without the inhomogeneous terms, and the ranges except as they separate the cases for one sequence."""
    found = []
    for coupling in couplings:
        low, high = coupling.domain.span
        rivals = [other.domain for other in couplings if other.head.sequence == coupling.head.sequence]
        spans = [d.span for d in rivals if not d._replace(span=Span()).meet(coupling.domain).is_empty]
        before = low is not None and any(span.high is not None and span.high < low for span in spans)
        after = high is not None and any(span.low is not None and span.low > high for span in spans)
        span = Span(low if before else None, high if after else None)
        found.append(coupling._replace(rest=number(0), domain=coupling.domain._replace(span=span)))
    return found


class System(Generic[E]):
    """A `Solver` for a statement with several sequences, whose cases are these couplings."""

    def __init__(self, statement: Statement[E], couplings: list[Coupling], field: BaseField[E], source: Source) -> None:
        self._statement, self._couplings, self._field = statement, couplings, field
        self._names = [statement.sequence, *statement.others]
        self._require_enough(source)
        self._layout = layout_for(self._names, couplings)
        with reading(source):
            self._table = self._table_of(couplings, self._layout)

    def _require_enough(self, source: Source) -> None:
        names, couplings = self._names, self._couplings
        used = {term.sequence for coupling in couplings for term in coupling.coefficients}
        heads = {coupling.head.sequence for coupling in couplings}
        missing = [name for name in names if name not in used]
        if not missing and len({id(case.right) for case in self._statement.cases}) < len(names):
            missing = [name for name in names if name not in heads]
        if missing:
            raise source.error(
                self._statement.cases[-1].left.at,
                f"There are too few equations for the sequences {brief_list(names, show=str)}. Add one for "
                f"{brief_list(missing, show=str)}, or pass a sequence that is known in known=.",
            )
        if self._statement.symmetry:
            raise source.error(self._statement.symmetry.tree.at, "A symmetry cannot stand in a system.")

    def _table_of(self, couplings: Sequence[Coupling], layout: Layout) -> SystemTable[E]:
        return interleaved(self._field, layout, couplings, self._statement.index_name)

    @property
    def order(self) -> int:
        shifts = [[term.shift for term in coupling.coefficients] for coupling in self._couplings]
        return max(max(found) - min(found) for found in shifts)

    @property
    def structure(self) -> Structure:
        table = self._table
        if all(rows.is_steady for rows in table.classes):
            size = self._layout.size
            periods = [r.piece.period if r.forward else r.period for r in table.regimes.pieces if r.classes]
            return "periodic" if any(size % period for period in periods) else "constant"
        return "polynomial" if all(rows.is_polynomial for rows in table.classes) else "other"

    def _table_for(self, values: Mapping[str, Mapping[int, E]]) -> SystemTable[E]:
        """With a start, a row applies only if each of its terms is given or lies from there on."""
        start = self._statement.start
        if start is None:
            return self._table
        firsts = {}
        for name in self._names:
            firsts[name] = next((run.start for run in runs(values[name]) if run.start < start <= run.stop), start)
        couplings = [_from_firsts(coupling, firsts) for coupling in self._couplings]
        return self._table_of([coupling for coupling in couplings if not coupling.domain.is_empty], self._layout)

    def solve_all(self, values: Mapping[str, Mapping[int, E]]) -> dict[str, ZVector[E]]:
        """`values` holds all those of each sequence: the statement's own, and the user's."""
        statement, layout = self._statement, self._layout
        values = {name: values.get(name, {}) for name in self._names}
        given = {layout.position(name, n): value for name, own in values.items() for n, value in own.items()}
        may_retreat = bool(given) and not statement.has_range and all(len(runs(own)) <= 1 for own in values.values())
        solution = Solution(self._table_for(values), given, statement.index_name, may_retreat=may_retreat)
        text = statement._replace(cases=statement.cases[:12]).equations_text()
        label = text if len(text) <= 120 else text[:117] + "..."
        if solution.starts_later:
            label += " as far left as the values allow"
        return {name: vector_of(solution.core(name, f"{name} in {label}")) for name in self._names}

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        main = self._statement.sequence
        return self.solve_all({**self._statement.others, main: values})[main]

    def _recurrence_in(self, table: SystemTable[E]) -> Recurrence[E]:
        try:
            return recurrence_of_rows(homogeneous.recurrence_rows(table))
        except NotARecurrenceError:
            raise NotARecurrenceError(
                "This system is no recurrence matrix: it has not exactly one row that gives each term from earlier "
                "ones, as when a leading coefficient vanishes. Use solve_system, or its dimension and basis."
            ) from None

    @cached
    def _recurrence(self) -> Recurrence[E]:
        return self._recurrence_in(self._table_of(_homogeneous_part(self._couplings), Layout(self._names)))

    def recurrence(self) -> Recurrence[E]:
        return self._recurrence

    @cached
    def _homogeneous(self) -> SystemTable[E]:
        table = self._table_of(_homogeneous_part(self._couplings), self._layout)
        return reversible(table, self._statement.index_name) if table.needs_reversal else table

    @cached
    def _free(self) -> list[int]:
        """Positions whose values are free, and determine a solution of the homogeneous part."""
        return homogeneous.free_indices(self._homogeneous)

    @property
    def _by_recurrence(self) -> bool:
        """Over GF(p), roots of coefficients recur for ever, and only reduction can take them all into account."""
        return self._field.is_field and bool(self._field.characteristic) and self.structure == "polynomial"

    def dimension(self) -> int:
        return self.recurrence().dimension() if self._by_recurrence else len(self._free)

    def basis(self) -> list[ZVector[E]]:
        if self._by_recurrence:
            return self.recurrence().basis()
        found = []
        for j in self._free:
            values = {i: self._field(int(i == j)) for i in self._free}
            solution = Solution(self._homogeneous, values, self._statement.index_name, may_retreat=False)
            found.append(vector_of(interleaving([solution.core(name, "") for name in self._names])))
        return found
