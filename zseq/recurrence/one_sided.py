"""ℕ-indexed solutions: given values stand, and every other term follows from its row.

The row of a given index becomes `x[n] = value`, so one forward walk makes all the terms.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import count

from zseq.errors import (
    InconsistentError,
    IrreversibleError,
    NotAUnitError,
    UndefinedTermError,
    UnderdeterminedError,
    brief,
    brief_list,
)
from zseq.fast.steps import length
from zseq.fields.congruences import Congruences
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.piecewise import runs
from zseq.lazy.vector import ZVector, vector_of
from zseq.limits import check_steps
from zseq.recurrence import laws
from zseq.recurrence.extension import OneSided, forced
from zseq.recurrence.forward import forward_walk
from zseq.recurrence.pieces import Periodic, Regular, Rows, lookup, widest_bounded, width_of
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


def _before_start(n: int, start: int) -> UndefinedTermError:
    return UndefinedTermError(
        f"x[{brief(n)}] is not defined: this sequence starts at index {brief(start)}. "
        "For a solution on all of ℤ, use solve."
    )


def solve_from(
    rows: Rows[E],
    start: int,
    values: dict[int, E],
    rhs: RightSide[E],
    refuse: Callable[[int, int], UndefinedTermError] = _before_start,
) -> ZVector[E]:
    """`refuse(n, start)` is the error for a term before the start."""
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
            raise refuse(n, start)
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
            stepped=True,
        )
    )


def _irreversible(n: int, start: int) -> UndefinedTermError:
    return IrreversibleError(
        f"x[{brief(n)}] is not defined: a step back would divide by a non-unit, so the solution runs only "
        f"forward from x[{brief(start)}]. Give values further left, or use a modulus coprime to the coefficients."
    )


def solve_forward(rows: Rows[E], values: dict[int, E], rhs: RightSide[E], obstacle: NotAUnitError) -> ZVector[E]:
    """Where a non-unit bars a solution on ℤ: solve the rows that read nothing left of the first given value."""
    if width_of(rows) is None:
        raise obstacle
    field, row, start = rows.pieces[0].field, lookup(rows), min(values, default=0)
    seeds = [n for n in range(start, start + widest_bounded(rows)) if n - length(row(n)) < start]
    lacking = [n for n in seeds if n not in values]
    check_steps(len(lacking) * (len(values) + len(seeds)), "Solving for these values")
    zeros = dict.fromkeys(seeds, field.zero)
    known = {n: values.get(n, field.zero) for n in seeds}
    trial = solve_from(rows, start, known, rhs)
    directions = {a: solve_from(rows, start, {**zeros, a: field.one}, RightSide()) for a in lacking}
    echelon = Congruences(field, start)
    for i in sorted(values.keys() - known.keys()):
        form = echelon.add({a: direction[i] for a, direction in directions.items()}, trial[i] - values[i])
        if not form.terms and not field.is_zero(form.constant):
            raise InconsistentError(
                f"No solution has x[{brief(i)}] = {brief(values[i])} with the values before it. "
                "Correct or drop one of them, or use solve_from, where given values stand."
            )
    forms = {a: echelon.value(a) for a in lacking}
    if free := [a for a, form in forms.items() if form.terms]:
        remedy = f"To go forward without that division, also give x at {brief_list(free)}."
        raise NotAUnitError(f"{obstacle} {remedy}", obstacle.element) from None
    return solve_from(rows, start, {**known, **{a: form.constant for a, form in forms.items()}}, rhs, _irreversible)
