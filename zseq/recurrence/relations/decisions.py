"""Questions about all rows, brought down to finitely many where the structure allows.

On a periodic interval, a bounded number of rows stand for all. An answer is given only if some row is a
counterexample or every interval has such witnesses; otherwise the question is undecidable.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from zseq.errors import UndecidableError
from zseq.fast.steps import length
from zseq.fields.protocols import E
from zseq.limits import check_steps
from zseq.recurrence.pieces import Polynomial, Rows, aligned, common_period, lookup, same_piece, widest_bounded
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.rows import quotient_row


def _undecidable(question: str) -> UndecidableError:
    return UndecidableError(
        f"Whether {question} depends on infinitely many rows of a rule. Ask about some of them with "
        "rows=range(a, b), or give both ends as constant or periodic recurrences."
    )


def _witnesses(start: int | None, stop: int | None, period: int | None, enough: int) -> range | None:
    """Rows that stand for a whole interval: `enough` from its start or, at the far left, one period."""
    if start is None:
        return None if period is None else range((stop or 0) - period, stop or 0)
    if period is not None:
        stop = start + enough if stop is None else min(stop, start + enough)
    if stop is None:
        return None
    check_steps(stop - start, "This question")
    return range(start, stop)


def _flatten(groups: list[range | None], question: str) -> Iterator[int]:
    """The rows to check. A counterexample among them settles the question even if some interval has none."""
    for group in groups:
        yield from group or ()
    if None in groups:
        raise _undecidable(question)


def first_unreduced(rows: Rows[E], asked: Iterable[int] | None) -> int | None:
    """A row with an entry under the pivot of an earlier row."""
    if asked is None:
        groups = []
        for start, stop, piece in rows.segments():
            # Polynomial rows of one length reach no earlier pivot, whatever their entries.
            uniform = isinstance(piece, Polynomial) and len({row.reach for row in piece.rows}) == 1
            period = 1 if uniform else common_period([piece])
            groups.append(_witnesses(start, stop, period, (piece.width or 0) + (period or 0)))
        asked = _flatten(groups, "this recurrence is reduced")
    row_at = lookup(rows)
    for a in asked:
        row = row_at(a)
        pivots = {lag + length(row_at(a - lag)) for lag in range(1, length(row) + 1)}
        if any(lag in pivots for lag, _ in row):
            return a
    return None


def implies(reduction: Reduction[E], rows: Rows[E], a: int) -> bool:
    """Whether every solution of the first recurrence satisfies row `a` of the second."""
    divisor = reduction.rows_up_to(a)
    return quotient_row(rows.pieces[0].field, a, rows.at(a).row(a), lookup(divisor), injective=True) is not None


def first_not_implied(reduction: Reduction[E], rows: Rows[E]) -> int | None:
    """A row of `rows` that some solution of the other recurrence fails.

    Along one residue class of a periodic interval, the residuals satisfy the characteristic polynomial of
    the monodromy. So if `width + 1` of them vanish, all do.
    """
    groups = []
    for start, stop, (ours, theirs) in aligned(reduction.rows, rows):
        if not same_piece(ours, theirs):
            period = common_period([ours, theirs])
            enough = widest_bounded(rows) + ((ours.width or 0) + 1) * (period or 0)
            groups.append(_witnesses(start, stop, period, enough))
    witnesses = _flatten(groups, "one kernel lies in the other")
    return next((a for a in witnesses if not implies(reduction, rows, a)), None)
