"""The homogeneous part of an equation on all of ℤ: its recurrence matrix, and the values that are free.

Each regime becomes one piece of the matrix, whose rows are divided by their leading coefficients. For the free values,
a window is solved with no values given. Every solution is fixed by its terms on the clusters and on the history to
their left, so a largest independent set of those terms, found by Gaussian elimination, is free.
"""

from __future__ import annotations

from functools import partial
from math import lcm

from zseq.equations.fixed_lags.residue_rows import UndefinedRowError
from zseq.equations.fixed_lags.row_table import Regime, RowTable
from zseq.equations.fixed_lags.window import Window
from zseq.equations.fixed_lags.window_terms import left_history
from zseq.errors import NotARecurrenceError, UndecidableError, brief
from zseq.expressions.statement import Case, Statement, first_overlap
from zseq.expressions.tree import number
from zseq.fast.steps import Row
from zseq.fields.linalg import Echelon
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import EVERYWHERE, Span
from zseq.recurrence.pieces import Periodic, Piece, Polynomial, Rows, Rule
from zseq.recurrence.rows import to_row

#: Over GF(p), polynomial rows are periodic. They are tabulated if their period is at most this.
_LONGEST_PERIOD = 10**4


def homogeneous_part(statement: Statement[E]) -> Statement[E]:
    """Without the inhomogeneous terms, the values, and the ranges except as they separate the cases."""

    def changed(case: Case, span: Span) -> Case:
        return case._replace(lags=case.linear._replace(rest=number(0)), domain=case.domain._replace(span=span))

    cases = [changed(case, EVERYWHERE) for case in statement.cases]
    if first_overlap(cases):
        hull = statement.cases[0].domain.span
        for case in statement.cases:
            hull = hull.join(case.domain.span)
        spans = [
            Span(*(None if a == b else a for a, b in zip(c.domain.span, hull, strict=True))) for c in statement.cases
        ]
        cases = list(map(changed, statement.cases, spans))
    return statement._replace(cases=cases, values={}, everywhere=True, symmetry=None, start=None, checks=())


def _not_a_recurrence(table: RowTable[E], top: int) -> NotARecurrenceError:
    remedy = "solve, dimension and basis" if table.is_decided else "solve"
    return NotARecurrenceError(
        f"This equation is no recurrence matrix: it has not exactly one row that gives {table.sequence}({brief(top)}) "
        f"from earlier terms, as when the leading coefficient vanishes. Use its {remedy}."
    )


def _row(table: RowTable[E], top: int) -> Row[E]:
    field, found = table.field, table.regimes.at(top).at(top)
    try:
        terms = found[0].row(top).terms if len(found) == 1 else {}
    except UndefinedRowError:
        terms = {}
    if top not in terms or not field.is_unit(terms[top]):
        raise _not_a_recurrence(table, top)
    return to_row({top - i: field.divide(-c, terms[top]) for i, c in terms.items() if i != top})


def _piece(table: RowTable[E], regime: Regime[E], start: int | None, stop: int | None) -> Piece[E]:
    field, p = table.field, table.field.characteristic
    row = partial(_row, table)
    period = lcm(*(rows.period_modulo(p) for rows in regime.classes)) if p else regime.period
    polynomial = all(rows.is_polynomial for rows in regime.classes)
    if not regime.forward or (p and polynomial and not regime.steady and period <= _LONGEST_PERIOD):
        first = start
        if first is None:
            first = 0 if stop is None else stop - period
        tops = range(first, first + period if stop is None else min(stop, first + period))
        return Periodic.starting(field, first, list(map(row, tops)))
    if regime.steady:
        return regime.piece
    varying = [regime.at(top)[0].varying_row for top in range(regime.period)]
    piece: Piece[E]
    if field is RATIONALS and all(found.is_polynomial for found in varying):
        piece = Polynomial(table.field, varying)
        piece.irreducible = not regime.bijective
        return piece
    regular = all(rows.is_decided for rows in regime.classes)
    if p and polynomial and field.is_field:
        if any(rows.roots_modulo_p(0) for rows in regime.classes):
            raise NotARecurrenceError(
                f"This equation is no recurrence matrix over {field!r}: its leading coefficient, or a denominator, "
                "has a root there. Use its solve."
            )
        regular = not any(rows.roots_modulo_p(rows.reach) for rows in regime.classes)
    dimension = sum(found.reach for found in varying) // regime.period if regular else None
    piece = Rule.computed(field, row, regime.width, lambda: dimension)
    piece.irreducible = not regime.bijective or bool(p and polynomial and not regular)
    return piece


def recurrence_rows(table: RowTable[E]) -> Rows[E]:
    """Rows whose trailing coefficient vanishes are spliced in, so that each piece has a periodic shape."""
    field = table.field
    special = table.tops(lambda rows: rows.singular + rows.short)
    patches = [(top, top + 1, Periodic(field, [_row(table, top)])) for top in special]
    pieces = [(start, _piece(table, regime, start, stop)) for start, stop, regime in table.regimes.segments()]
    return Piecewise.of(pieces).overlay(patches)


def free_indices(table: RowTable[E]) -> list[int]:
    """Indices whose values are free, and determine a solution. They are the first from 0 on where possible."""
    left, right = table.regimes.pieces[0], table.regimes.pieces[-1]
    if table.regimes.cuts or not (left.steady and left.bijective and left.obstacle is None):
        table.field.require_field("The dimension or a basis of an equation that cannot be stepped both ways")
    if not (table.is_decided and right.forward and (left.bijective or (left.forward and left.steady))):
        raise UndecidableError(
            "The solutions of this equation on ℤ depend on infinitely many rows: its coefficients vanish, or its "
            "rows collide or are missing, in places that cannot all be found. Give values to solve instead."
        )
    window = Window(table, {})
    indices = [i for cluster in window.clusters for i in cluster if i >= window.low]
    if not left.bijective:
        indices += left_history(window).indices
    window.echelon.settle()
    echelon = Echelon(table.field)
    ordered = sorted(indices, key=lambda i: (i < 0, abs(i)))
    if not table.field.is_field:  # the free unknowns themselves, since other terms may be non-unit multiples of them
        return sorted(i for i in indices if i not in window.echelon.solved)
    return sorted(i for i in ordered if echelon.add(window.echelon.value(i).terms, table.field.zero).terms)
