"""ℕ-indexed solutions: given values stand, and every other term follows from its row.

The row of a given index becomes `x[n] = value`, so one forward walk makes all the terms.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count

from zseq.errors import UndefinedTermError, UnderdeterminedError, brief
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.piecewise import runs
from zseq.lazy.vector import ZVector, vector_of
from zseq.recurrence import laws
from zseq.recurrence.extension import OneSided, forced
from zseq.recurrence.forward import forward_walk
from zseq.recurrence.pieces import Periodic, Regular, Rows
from zseq.recurrence.right_side import Forcings, RightSide, with_values


def _check_reach(rows: Rows[E], start: int, values: Mapping[int, E]) -> None:
    """Refuse at once if a row that is known as data needs a term before `start`."""
    for low, stop, piece in rows.segments(start):
        if isinstance(piece, Regular) and low is not None:
            end = start + piece.width
            for n in range(low, end if stop is None else min(end, stop)):
                if n in values:
                    continue
                for lag, _ in piece.row(n):
                    if n - lag < start and n - lag not in values:
                        raise UnderdeterminedError(
                            f"Row {brief(n)} needs x[{brief(n - lag)}], which lies before the start, "
                            f"{brief(start)}. Give a value for x[{brief(n)}]."
                        )


def solve_from(rows: Rows[E], start: int, values: dict[int, E], rhs: RightSide[E]) -> ZVector[E]:
    field = rows.pieces[0].field
    _check_reach(rows, start, values)
    first = next(n for n in count(start) if n not in values)
    later = {n: value for n, value in values.items() if n > first}
    given = Periodic(field, [()])
    rows = rows.overlay((run.start, run.stop, given) for run in runs(later))

    def needed(n: int) -> E:
        if n not in values:
            raise UnderdeterminedError(
                f"A row needs x[{brief(n)}], which lies before the start, {brief(start)}. Give more initial values."
            )
        return values[n]

    def before(n: int) -> E:
        if n not in values:
            raise UndefinedTermError(
                f"x[{brief(n)}] is not defined: this sequence starts at index {brief(start)}. "
                "For a solution on all of ℤ, use solve."
            )
        return values[n]

    def grown(forcings: Forcings[E]) -> OneSided[E]:
        walk = forward_walk(rows, with_values(forcings, later), first, needed, lambda n: values.get(n, field.zero))
        return OneSided(walk, before)

    terms = forced(rhs, first, grown)
    label = f"a solution for n >= {brief(start)}"
    return vector_of(
        Core(
            field,
            terms.term,
            terms.open,
            law=lambda: laws.of_one_sided(rows, rhs.law(), first, values),
            origin=start,
            label=label,
        )
    )
