"""From a finite matrix to the recurrence of its row space.

Continue the columns by `v[i+n] = λ·v[i]`. Row `b` of the reduced form writes `v[b]` in the nearest independent columns
before it, and `n` of them always suffice. Its shape is then the inverse of the bounded affine permutation of the
positroid (Knutson, Lam and Speyer, "Positroid varieties: juggling and geometry").
"""

from __future__ import annotations

from zseq.errors import InputError
from zseq.fast.steps import Row
from zseq.fields.base import BaseField
from zseq.fields.linalg import null_space, rank
from zseq.fields.protocols import E
from zseq.lazy.arguments import listed
from zseq.limits import check_steps
from zseq.recurrence.pieces import Periodic
from zseq.recurrence.rows import read_coefficients


def _entries(field: BaseField[E], matrix: object) -> list[list[E]]:
    """From nested lists, or from anything with `tolist`, as the matrices of SymPy, NumPy and FLINT have."""
    nested = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    entries: list[list[E]] = []
    for i, raw in enumerate(listed(nested, "A matrix, such as [[1, 0, 1], [0, 1, 1]],")):
        row = listed(raw, f"Row {i} of a matrix such as [[1, 0, 1], [0, 1, 1]]")
        if not row:
            raise InputError(f"Row {i} of the matrix is empty. Give at least one column.")
        if entries and len(row) != len(entries[0]):
            raise InputError(
                f"Row {i} of the matrix has {len(row)} entries, but row 0 has {len(entries[0])}. Give all one length."
            )
        try:
            entries.append(list(map(field, row)))
        except InputError as error:
            raise InputError(f"Row {i} of the matrix: {error}") from None
    return entries


def _row(field: BaseField[E], continued: list[list[E]], b: int, width: int) -> Row[E]:
    """The relation of column `b`, which is looked for among `width` columns before it, and then twice as many."""
    while True:
        window = [[*row[b - width : b][::-1], row[b]] for row in continued]
        relations = null_space(field, window, width + 1)
        if relations and not field.is_zero(relations[-1][-1]):
            return read_coefficients(field, [-c for c in relations[-1][:-1]])
        width = min(2 * width, b)


def rows_of_matrix(field: BaseField[E], matrix: object, multiplier: object) -> Periodic[E]:
    """The reduced rows whose solutions are the row space, continued by `x[i+n] = multiplier·x[i]`."""
    field.require_field("The row space of a matrix")
    entries, factor = _entries(field, matrix), field(multiplier)
    if field.is_zero(factor):
        raise InputError(
            f"The multiplier is zero in {field!r}, so the rows cannot be continued to the left. Give a nonzero one."
        )
    dimension = rank(field, entries)
    if not dimension:
        return Periodic(field, [()])
    n = len(entries[0])
    check_steps(n * len(entries) * dimension, "The recurrence of this matrix")
    continued = [[*row, *(field.multiply(factor, entry) for entry in row)] for row in entries]
    return Periodic.starting(field, 0, [_row(field, continued, b, dimension) for b in range(n, 2 * n)])
