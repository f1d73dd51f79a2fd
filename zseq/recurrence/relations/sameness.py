"""Recurrences as values: when two have the same rows, a hash to match, and the period of the rows.

There are four kinds, and equal recurrences are of one kind: tables of rows; pieces with polynomial coefficients;
reduced forms that are swept on demand, which are as equal as their sources; and rules, which equal only themselves.
No function of a user's is called here.
"""

from __future__ import annotations

import math
from functools import partial

from zseq.errors import ZseqError
from zseq.fast.steps import Row
from zseq.fields.base import BaseField
from zseq.fields.linalg import residue
from zseq.fields.protocols import E
from zseq.fields.rationals import is_rationals
from zseq.juggling.tables import Tables, agree, fingerprint, period_of, witnesses
from zseq.lazy.piecewise import Piecewise
from zseq.recurrence.core import RecurrenceCore
from zseq.recurrence.pieces import Periodic, Piece, Polynomial, Rows, aligned, pattern_of
from zseq.recurrence.rows import same_row


def _tables(rows: Rows[E]) -> Tables[Row[E]] | None:
    tables = [piece.rows for piece in rows.pieces if isinstance(piece, Periodic)]
    return Piecewise(tables, rows.cuts) if len(tables) == len(rows.pieces) else None


def _degree(piece: Piece[E]) -> int | None:
    """A bound on the degrees of the numerators and denominators of its coefficients, if they are rational in n."""
    if isinstance(piece, Polynomial) and all(row.is_polynomial for row in piece.rows):
        return max(part.degree or 0 for row in piece.rows for part in row.parts())
    return 0 if isinstance(piece, Periodic) else None


def _is_rational(rows: Rows[E]) -> bool:
    return all(_degree(piece) is not None for piece in rows.pieces)


def _same_rational_rows(field: BaseField[E], first: Rows[E], second: Rows[E]) -> bool:
    """On a residue class, the numerator of a difference has no more roots than its degree."""
    for start, stop, (ours, theirs) in aligned(first, second):
        count = math.lcm(ours.period or 1, theirs.period or 1) * ((_degree(ours) or 0) + (_degree(theirs) or 0) + 1)
        if not all(same_row(field, ours.row(n), theirs.row(n)) for n in witnesses(start, stop, count)):
            return False
    return True


def _same_rows(first: RecurrenceCore[E], second: RecurrenceCore[E]) -> bool:
    ours, theirs = _tables(first.rows), _tables(second.rows)
    if ours or theirs:
        return bool(ours and theirs and agree(ours, theirs, partial(same_row, first.field)))
    rational = [_is_rational(first.rows), _is_rational(second.rows)]
    if any(rational):
        return all(rational) and _same_rational_rows(first.field, first.rows, second.rows)
    return bool(first.source and second.source and are_equal(first.source, second.source))


def are_equal(first: RecurrenceCore[E], second: RecurrenceCore[E]) -> bool:
    """Whether the fields are the same, and the rows are known to be."""
    try:
        return first is second or (first.field == second.field and _same_rows(first, second))
    except ZseqError:  # two symbolic entries that no one field holds
        return False


def _row_key(field: BaseField[E], row: Row[E]) -> object:
    """Equal rows have equal keys. Where one element may have several forms, or no hash, only the lags count."""
    if is_rationals(field):
        return row
    return tuple((lag, residue(c) if field.modulus else None) for lag, c in row)


def hash_of(core: RecurrenceCore[E]) -> int:
    """A hash that `are_equal` respects."""
    if tables := _tables(core.rows):
        keys = {id(table): table for table in tables.pieces}  # a splice may hold one long table many times
        keyed = {place: [_row_key(core.field, row) for row in table] for place, table in keys.items()}
        return fingerprint(tables.map(lambda table: keyed[id(table)]))
    if _is_rational(core.rows):
        return fingerprint(pattern_of(core.rows).map(lambda throws: throws.table()))
    return hash_of(core.source) if core.source else object.__hash__(core)


def least_row_period(core: RecurrenceCore[E]) -> int | None:
    """The least period of rows that are given as tables."""
    tables = _tables(core.rows)
    return period_of(tables, partial(same_row, core.field)) if tables else None
