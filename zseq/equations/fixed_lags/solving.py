"""Solving a statement: where its equation holds, and the vector of its terms.

The rows and the values are eliminated together in a `Window`. If they conflict, the values are consecutive and no range
is stated, the equation is taken to start later. Leaving rows out never makes a conflict, so the smallest start that
works is found by doubling and bisection. Given values are never changed.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.laws import law_of, origin_of
from zseq.equations.fixed_lags.nearby import NearFirst, near_zone
from zseq.equations.fixed_lags.row_table import RowTable
from zseq.equations.fixed_lags.window import Conflict, Window
from zseq.equations.fixed_lags.window_terms import Later, WindowTerms, widening
from zseq.equations.notices import warn
from zseq.errors import InconsistentError, LimitError, brief, brief_list
from zseq.expressions.domains import span_text
from zseq.expressions.functions import FunctionName
from zseq.expressions.statement import Statement
from zseq.expressions.tree import uses
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.core import Core
from zseq.lazy.laws.shortcut import is_far, jumping
from zseq.lazy.support import EVERYWHERE, Span
from zseq.lazy.vector import ZVector, vector_of
from zseq.limits import current, limits
from zseq.recurrence.extension import Terms

_FACTORIALS: tuple[FunctionName, ...] = ("factorial", "double factorial", "binomial", "Catalan")

#: Far places are looked at before `solve` returns only if that takes less than this, for an equation of order 1.
_QUICK_STEPS, _QUICK_BITS = 20000, 2**20


class _Settled(NamedTuple, Generic[E]):
    window: Window[E]
    #: If the equation holds only from some row on, the row before.
    failing: Conflict[E] | None = None


def _row_text(statement: Statement[E], conflict: Conflict[E]) -> str:
    """The failing row, with numbers for its coefficients."""
    rows = conflict.rows
    terms, constant = conflict.row
    indices = [conflict.top - lag for lag in rows.entries]
    zero = rows.field.zero
    parts = [
        f"{brief(terms.get(i, zero) if i == indices[0] else -terms.get(i, zero))}*{statement.sequence}({brief(i)})"
        for i in indices[:6]
    ]
    right = parts[1:]
    if len(indices) > len(parts):
        right.append("...")
    if not right or not rows.field.is_zero(constant):
        right.append(brief(-constant))
    equation = f" {parts[0]} = {' + '.join(right)}".replace("+ -", "- ").replace(" 1*", " ")
    return f"at {statement.index_name} = {brief(rows.n(conflict.top))} the equation reads{equation}"


def _inconsistent(statement: Statement[E], conflict: Conflict[E]) -> InconsistentError:
    return InconsistentError(
        f"There is no solution: {_row_text(statement, conflict)}, which contradicts the given values and the other "
        "rows. Correct a value, or state a range that leaves this row out."
    )


def _retreat(
    table: RowTable[E], statement: Statement[E], values: Mapping[int, E], conflict: Conflict[E]
) -> _Settled[E]:
    """The window for the smallest start that does not contradict a run of values, and the row just before it."""
    good = max(values) + 1
    try:
        window = Window(table.starting(good), values)
    except Conflict as lasting:
        raise _inconsistent(statement, lasting) from None
    # Double the retreat until it fails, then bisect. The rows from `conflict.top` on fail together with earlier ones.
    bad, stride = None, 1
    while bad is None or good - bad > 1:
        start = good - stride if bad is None else (good + bad) // 2
        try:
            window, good, stride = Window(table.starting(start), values, outward=True), start, 2 * stride
        except Conflict as found:
            bad, conflict = start, found
    failing = next((Conflict(bad, rows, row) for rows, row in table.rows(bad)), conflict)
    return _Settled(window, failing)


def _mirrored(statement: Statement[E], width: int, given: Collection[int]) -> list[tuple[int, int]]:
    """Pairs of indices that the symmetry ties together, enough to imply the others."""
    symmetry, start = statement.symmetry, statement.start
    if symmetry is None:
        return []
    # The two sides differ by a solution of a recurrence of twice the order, so that many zeros make it zero.
    centre = (symmetry.mirror - symmetry.shift) // 2
    pairs = [(n + symmetry.shift, symmetry.mirror - n) for n in range(centre, centre + 2 * width + 1)]
    if start is None:
        return pairs
    pairs += [(symmetry.mirror + symmetry.shift - i, i) for i in given if i < start]
    return [(i, j) for i, j in pairs if all(k >= start or k in given for k in (i, j)) and (i != j or symmetry.sign < 0)]


def solved_window(
    statement: Statement[E], table: RowTable[E], values: Mapping[int, E], extra: Collection[int] = ()
) -> Window[E]:
    """The rows, the values and the symmetry, eliminated together. `extra` are more indices to cover."""
    symmetry, sequence, field = statement.symmetry, statement.sequence, table.field
    if symmetry is None:
        return Window(table, values, extra)
    pairs = _mirrored(statement, table.width, values)
    window = Window(table, values, [*extra, *(i for pair in pairs for i in pair)])
    for i, j in pairs:
        terms = {i: field(1 - symmetry.sign)} if i == j else {i: field.one, j: field(-symmetry.sign)}
        if not window.require(terms, field.zero):
            minus = "-" if symmetry.sign < 0 else ""
            raise InconsistentError(
                f"There is no solution: {sequence}({brief(i)}) = {minus}{sequence}({brief(j)}) "
                "contradicts the recurrence and the given values. Correct a value, or drop the symmetry."
            )
    return window


def _where(statement: Statement[E], table: RowTable[E], failing: Conflict[E] | None) -> str:
    """Where the equation holds."""
    index = statement.index_name
    spans = list(dict.fromkeys(case.domain.span for case in statement.cases))
    if failing and len(statement.cases) == 1:
        where = f"for {span_text(Span(failing.rows.n(failing.top) + 1, None), index)}"
    elif failing:
        where = f"for the terms from {statement.sequence}({brief(failing.top + 1)}) on"
    elif statement.start is not None and spans == [EVERYWHERE]:
        where = f"from {statement.sequence}({brief(statement.start)}) on"
    elif spans == [EVERYWHERE]:
        where = "on ℤ" if table.zone == EVERYWHERE else f"at least for {span_text(table.zone, index)}"
    else:
        where = f"for {span_text(spans[0], index)}" if len(spans) == 1 else "in the ranges that it states"
    poles = sorted(
        {rows.n(top) for rows in table.classes for top in rows.undefined if table.start is None or top >= table.start}
    )
    poles = sorted({*poles, *table.overruled})
    if not all(rows.total for rows in table.classes):
        return f"{where} wherever it is defined"
    return f"{where} except at {index} = {brief_list(poles)}" if poles else where


def _settle(statement: Statement[E], table: RowTable[E], values: Mapping[int, E], may_retreat: bool) -> _Settled[E]:
    try:
        return _Settled(Window(table, values, outward=True) if may_retreat else solved_window(statement, table, values))
    except Conflict as found:
        conflict = found
    if not may_retreat:
        raise _inconsistent(statement, conflict)
    try:
        return _retreat(table, statement, values, conflict)
    except InconsistentError as error:
        raise error from None


def _window_terms(statement: Statement[E], settled: _Settled[E], values: Mapping[int, E]) -> WindowTerms[E]:
    window, failing = settled
    widen = widening(window, values, lambda conflict: _inconsistent(statement, conflict))
    where = _where(statement, window.table, failing)
    excuse = f"no row of the equation, which holds {where}, reaches it. Give a value, or a wider range."
    if statement.start is not None:
        excuse = f"the sequence starts at {brief(statement.start)}. Before that, or where no row reaches, give a value."
    if failing:
        reason = f"{_row_text(statement, failing)}, which the given values rule out"
        excuse = f"the equation holds only {where}, because {reason}."
    return WindowTerms(window, values, widen, excuse)


def _may_retreat(statement: Statement[E], values: Mapping[int, E]) -> bool:
    is_run = bool(values) and max(values) - min(values) < len(values)
    return is_run and not (statement.has_range or statement.symmetry)


def _settled_terms(
    statement: Statement[E], table: RowTable[E], values: Mapping[int, E]
) -> tuple[_Settled[E], Terms[E]]:
    """The terms, and the window that was solved for them at once: all of it, or the part near the values."""
    may_retreat = _may_retreat(statement, values)
    zone = None if statement.symmetry else near_zone(table, values)
    if zone is None:
        settled = _settle(statement, table, values, may_retreat)
        return settled, _window_terms(statement, settled, values)
    steps, bits = max(_QUICK_STEPS // (table.width + 1), 1), min(_QUICK_BITS, current().max_bits)
    with suppress(LimitError), limits(max_steps=min(steps, current().max_steps), max_bits=bits):
        settled = _settle(statement, table, values, may_retreat)
        return settled, _window_terms(statement, settled, values)
    near_values = {n: value for n, value in values.items() if zone.span.holds(n)}
    near = _settle(statement, table.within(zone.span), near_values, may_retreat)

    def whole() -> Terms[E]:
        settled = _settle(statement, table, values, may_retreat)
        relied_on = near.window.table.zone.meet(Span(near.window.table.start)).low
        if settled.failing and (relied_on is None or settled.failing.top >= relied_on):
            raise _inconsistent(statement, settled.failing)
        return _window_terms(statement, settled, values)

    return near, NearFirst(zone, _window_terms(statement, near, near_values), Later(whole))


def _warn_if_zero(statement: Statement[E], table: RowTable[E], window: Window[E]) -> None:
    """With no values, the only terms that a homogeneous equation can settle are zeros."""
    if not (table.width and all(rows.is_homogeneous for rows in table.classes)):
        return
    settles = any(not window.echelon.value(i).terms for cluster in window.clusters for i in cluster)
    if settles or table.tops(lambda rows: rows.short) != window.table.tops(lambda rows: rows.short):
        warn(
            "No values are given, and a vanishing coefficient forces terms of this equation to be 0. "
            f"If that is not meant, give a value, as in {statement.sequence}(0) = 1."
        )


def _jumps_only_by_law(table: RowTable[E], values: Collection[int]) -> bool:
    """Whether a right side holds sums, known sequences or factorials that rows cannot jump. Far values need rows."""
    sides = [rows.rest for rows in table.classes if rows.extra_order is None]
    if not sides or is_far(max(values, default=0) - min(values, default=0)):
        return False
    if table.field is RATIONALS and table.width and any(uses(side, *_FACTORIALS) for side in sides):
        return True
    from zseq.expressions.laws import is_composite

    return any(map(is_composite, sides))


def _from_start(statement: Statement[E], table: RowTable[E], values: Mapping[int, E]) -> RowTable[E]:
    if (start := statement.start) is None:
        return table
    table = table.beginning(start, values)
    if _may_retreat(_with_symmetry_in_force(statement, table, values), values) and min(values) > start:
        return table.overruled_by(values)  # the first terms need the first rows
    return table


def _with_symmetry_in_force(statement: Statement[E], table: RowTable[E], values: Mapping[int, E]) -> Statement[E]:
    return statement if _mirrored(statement, table.width, values) else statement._replace(symmetry=None)


def rows_in_force(statement: Statement[E], table: RowTable[E], values: Mapping[int, E]) -> RowTable[E]:
    """The rows that `solve` takes to hold beside these values. With no values, all from the start on."""
    table = _from_start(statement, table, values)
    if not values:
        return table
    may_retreat = _may_retreat(_with_symmetry_in_force(statement, table, values), values)
    return _settle(statement, table, values, may_retreat).window.table


def solve(statement: Statement[E], table: RowTable[E], values: Mapping[int, E]) -> ZVector[E]:
    table = _from_start(statement, table, values)
    statement = _with_symmetry_in_force(statement, table, values)
    (window, failing), terms = _settled_terms(statement, table, values)
    if not values and not statement.symmetry:
        _warn_if_zero(statement, table, window)
    where = _where(statement, window.table, failing)
    table = table if window.table.start is None else table.starting(window.table.start)
    cases = statement.cases
    if len({case.domain.span for case in cases}) == 1:  # then `where` says it
        cases = [case._replace(domain=case.domain._replace(span=EVERYWHERE)) for case in cases]
    text = statement._replace(cases=cases, everywhere=False, checks=()).equations_text()
    label = f"{text if len(text) <= 120 else text[:117] + '...'} {where}"
    # Far rows on the left that were put off may still force a retreat.
    sure_from = window.table.zone.low if table.start is None and _may_retreat(statement, values) else None
    law = partial(law_of, table, values, terms.term, sure_from)
    term: Callable[[int], E] = terms.term
    origin = origin_of(table, values)
    if _jumps_only_by_law(table, values):
        has_sums = any(uses(rows.rest, "sum over", "product over") for rows in table.classes)
        term = jumping(table.field, term, law, origin or 0, cheap_steps=not has_sums)
    core = Core(table.field, term, terms.open, law=law, origin=origin, label=label, stepped=table.width > 0)
    return vector_of(core)
