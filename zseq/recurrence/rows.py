"""Single rows: reading them from users, and combining them.

A row is combined with earlier ones as a sparse sum by lags. Adding a multiple of an earlier row changes no
solution, and every `Row` returned has ascending lags and no zero coefficient.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping

from zseq.errors import InputError, brief, integer, require
from zseq.fast.steps import Row, length
from zseq.fields.base import BaseField
from zseq.fields.linalg import Sparse, add_multiple
from zseq.fields.protocols import E
from zseq.juggling.throws import broken_promise
from zseq.lazy.arguments import listed
from zseq.limits import check_bits, check_steps, current, search_failed

RowAt = Callable[[int], Row[E]]


def to_row(entries: Sparse[E]) -> Row[E]:
    return tuple(sorted(entries.items(), key=lambda entry: entry[0]))


def read_coefficients(field: BaseField[E], raw: object, n: int | None = None) -> Row[E]:
    """A row from `[c1, c2, …]` or `{lag: c}`. Errors name row `n`."""
    try:
        if type(raw) is list or not isinstance(raw, Mapping):  # the first test is the quicker
            values = raw if type(raw) is list else listed(raw, "The coefficients, such as [1, 1] or {2: 1},")
            return tuple((lag, c) for lag, c in enumerate(map(field, values), 1) if not field.is_zero(c))
        entries = {}
        for key, value in raw.items():
            lag, c = integer(key, "A lag"), field(value)
            if lag < 1:
                raise InputError(f"A lag must be at least 1, not {brief(lag)}: {{j: c}} stands for c·x[n-j].")
            if not field.is_zero(c):
                check_steps(lag, "A row with this lag")
                entries[lag] = c
        return to_row(entries)
    except InputError as error:
        if n is None:
            raise
        raise InputError(f"Row {brief(n)}: {error}") from None


def read_matrix_row(field: BaseField[E], raw: object, a: int) -> Row[E]:
    """A row from the paper's convention `{b: C[a, b]}`."""
    require(raw, Mapping, f"Row {brief(a)}", "a mapping from columns to entries")
    assert isinstance(raw, Mapping)
    entries = {}
    for key, value in raw.items():
        b, entry = integer(key, f"A column of row {brief(a)}"), field(value)
        if b < a:
            entries[a - b] = -entry
        elif not field.equal(entry, field.one if b == a else field.zero):
            raise InputError(
                f"The entry [{brief(a)}, {brief(b)}] is {brief(entry)}, but a recurrence matrix has 1 on the "
                "diagonal and 0 right of it. Scale the row, or use Equation."
            )
    return read_coefficients(field, entries, a)


def coefficient(row: Row[E], lag: int) -> E | None:
    """The coefficient at a lag, or None if it is zero."""
    i = bisect_left(row, (lag,))
    return row[i][1] if i < len(row) and row[i][0] == lag else None


def same_row(field: BaseField[E], first: Row[E], second: Row[E]) -> bool:
    return len(first) == len(second) and all(
        i == j and field.equal(a, b) for (i, a), (j, b) in zip(first, second, strict=True)
    )


def _factor_text(c: object) -> str:
    text = brief(c)
    return f"({text})" if " + " in text or " - " in text else text


def row_text(row: Row[E]) -> str:
    """The equation of a row, shortened."""
    shown = [f"{_factor_text(c)}*x[n-{brief(lag)}]" for lag, c in row[:4]]
    if len(row) > 4:
        shown.append("...")
    text = " + ".join(shown).replace("+ -", "- ")
    return f"x[n] = {text or 0}".replace(" 1*", " ").replace(" -1*", " -")


def add_row(field: BaseField[E], entries: Sparse[E], lag: int, row: Row[E], factor: E) -> None:
    """Add `factor·(x[n-lag] - the right side of its row)`, which is zero on solutions, to a sum by lags."""
    add_multiple(field, entries, [(lag, field.one), *((lag + j, -c) for j, c in row)], factor)


def clear(field: BaseField[E], a: int, row: Row[E], earlier: Callable[[int], Row[E] | None]) -> Row[E]:
    """Clear row `a` under the pivots of the earlier rows, leftmost first. None stands for an absent row."""
    reach = length(row)
    pivots: dict[int, tuple[int, Row[E]]] = {}  # the lag of a pivot ↦ (the lag of its row, that row)
    for lag in range(1, reach + 1):
        other = earlier(a - lag)
        if other is not None:
            rival, _ = pivots.setdefault(lag + length(other), (lag, other))
            if rival != lag:
                raise broken_promise(a - rival, a - lag, a - lag - length(other))
    inside = sorted((column for column in pivots if column <= reach), reverse=True)
    if not inside:
        return row
    entries = dict(row)
    for column in inside:
        if column in entries:
            lag, other = pivots[column]
            factor = field.quotient(entries[column], other[-1][1]) if other else -entries[column]
            check_bits(field.bits(factor), "An entry of the reduced form")
            add_row(field, entries, lag, other, factor)
    return to_row(entries)


def product_row(field: BaseField[E], a: int, row: Row[E], other: RowAt[E]) -> Row[E]:
    """Row `a` of a product, whose left factor has this row."""
    entries = dict(other(a))
    for lag, c in row:
        add_row(field, entries, lag, other(a - lag), c)
    return to_row(entries)


def quotient_row(field: BaseField[E], a: int, row: Row[E], divisor: RowAt[E], *, injective: bool) -> Row[E] | None:
    """Row `a` of `D`, where `D @ divisor` has this row; None if there is none.

    A divisor with an injective shape can contribute only its rows within the reach of `row`. For any other,
    the caller must know that the quotient exists.
    """
    rest = dict(row)
    add_multiple(field, rest, divisor(a), -field.one)
    found = []
    while rest:
        lag = min(rest)
        if injective and lag > length(row):
            return None
        if lag > length(row) + current().max_search:
            raise search_failed(f"the left end of row {brief(a)} of the factor")
        found.append((lag, rest[lag]))
        add_row(field, rest, lag, divisor(a - lag), -rest[lag])
    return tuple(found)
