"""Streams of rows with polynomial coefficients over a finite ring, with the arithmetic left to iterators.

Each coefficient is a column of residues, made by running sums of its differences (Knuth, TAOCP 4.6.4). The terms are
the sum of these columns times delayed copies of the terms themselves. A lead that varies is inverted a block at a
time, with one division and three products for each row (Montgomery's trick).

Only polynomials are read ahead. So a right-hand side is called, and a row found singular, exactly as in stepping.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, chain, cycle, islice, repeat, takewhile
from operator import add, mul, sub
from typing import Generic, NamedTuple

from zseq.fast import thresholds
from zseq.fast.differences import tabulate
from zseq.fast.steps import Window
from zseq.fields.base import BaseField
from zseq.fields.protocols import E


class Column(NamedTuple, Generic[E]):
    """The endless values of one coefficient in successive rows. With a `degree`, they are those of a polynomial."""

    values: Iterator[E]
    degree: int | None


class Columns(NamedTuple, Generic[E]):
    """The rows `lead·x[n] = Σ entries[lag]·x[n - lag] + extra` of one residue class, valid where `guard` is a unit.

    All but `extra` are polynomials.
    """

    guard: Column[E]
    lead: Column[E]
    extra: Column[E]
    entries: dict[int, Column[E]]


def residue_stream(
    field: BaseField[E], classes: Sequence[Columns[E]], window: Window[E], stuck: Callable[[int], Exception]
) -> Iterator[E]:
    """The terms after `window`, from the classes in turn. Where row `i`, from 0, is singular, `stuck(i)` is raised."""
    guards = _merged(field, [rows.guard for rows in classes])
    leads = _merged(field, [rows.lead for rows in classes])
    guard, lead = _constant(guards), _constant(leads)
    scale, inverses = field.one, None
    if guard is not None and lead is not None and field.is_unit(guard * lead):
        scale = field.quotient(field.one, lead)
    else:
        checked = None if guard is not None and field.is_unit(guard) else guards.values
        inverses = chain.from_iterable(_inverses(field, leads.values, checked, stuck))
    absent = Column(repeat(field.zero), 0)
    lags = sorted({lag for rows in classes for lag in rows.entries})
    entries = {lag: _merged(field, [rows.entries.get(lag, absent) for rows in classes], scale) for lag in lags}
    extra = _merged(field, [rows.extra for rows in classes], scale)
    extras = None if _is(field, extra, field.zero) and lags else extra.values

    if lags == [1] and inverses is None:
        ratios = entries[1].values
        return _products(window[-1], ratios) if extras is None else _first_order(window[-1], ratios, extras)
    factors = {lag: None if _is(field, entry, field.one) else entry.values for lag, entry in entries.items()}
    if lags == [1, 2] and any(factors.values()) and inverses is None and extras is None:
        return _second_order(window[-2], window[-1], factors[1], factors[2])
    return _any_order(window, factors, extras, inverses)


def _products(term: E, ratios: Iterator[E]) -> Iterator[E]:
    for ratio in ratios:
        yield (term := term * ratio)


def _first_order(term: E, ratios: Iterator[E], extras: Iterator[E]) -> Iterator[E]:
    for ratio, extra in zip(ratios, extras, strict=False):
        yield (term := term * ratio + extra)


def _second_order(a: E, b: E, first: Iterator[E] | None, second: Iterator[E] | None) -> Iterator[E]:
    """For one of the two columns, None may stand for factors that are all 1."""
    if first and second:
        for p, q in zip(first, second, strict=False):
            a, b = b, b * p + a * q
            yield b
    elif first:
        for p in first:
            a, b = b, b * p + a
            yield b
    elif second:
        for q in second:
            a, b = b, b + a * q
            yield b


def _any_order(
    window: Window[E], factors: dict[int, Iterator[E] | None], extras: Iterator[E] | None, inverses: Iterator[E] | None
) -> Iterator[E]:
    """For each lag, an iterator trails the end of the growing list of terms. None stands for factors that are all 1."""
    recent, width = list(window), len(window)
    while True:
        columns = [] if extras is None else [extras]
        for lag, column in factors.items():
            earlier = iter(recent)
            next(islice(earlier, width - lag, width - lag), None)
            columns.append(earlier if column is None else map(mul, column, earlier))
        sums = termwise(add, columns)
        terms = sums if inverses is None else map(mul, sums, inverses)
        for term in islice(terms, max(thresholds.LAST_BLOCK, width)):
            recent.append(term)
            yield term
        recent = recent[len(recent) - width :]


def termwise(operation: Callable[[E, E], E], columns: list[Iterator[E]]) -> Iterator[E]:
    """The sum or product of columns. It is taken by halves, so that the iterators nest only to a logarithmic depth."""
    half = len(columns) // 2
    if not half:
        return columns[0]
    return map(operation, termwise(operation, columns[:half]), termwise(operation, columns[half:]))


def _constant(column: Column[E]) -> E | None:
    return next(column.values) if column.degree == 0 else None


def _is(field: BaseField[E], column: Column[E], value: E) -> bool:
    constant = _constant(column)
    return constant is not None and field.equal(constant, value)


def _merged(field: BaseField[E], columns: Sequence[Column[E]], scale: E | None = None) -> Column[E]:
    """The values of these columns in turn, times `scale`."""
    degrees = [column.degree for column in columns if column.degree is not None]
    if len(degrees) < len(columns):
        values = map(next, cycle([column.values for column in columns])) if columns[1:] else columns[0].values
        return Column(values if scale is None or scale == field.one else map(mul, values, repeat(scale)), None)
    period, degree = len(columns), max(degrees)
    sample = [next(column.values) for _ in range(degree + 1) for column in columns]
    if scale is not None:
        sample = [value * scale for value in sample]
    # If one polynomial gives the whole sample, it meets that of each class at `degree + 1` points, and so everywhere.
    if single := _tabulated(field, sample, degree):
        return single
    if not degree:
        return Column(cycle(sample), None)
    parts = [_tabulated(field, sample[i::period], degree) for i in range(period)]
    return Column(chain.from_iterable(zip(*(part.values for part in parts if part), strict=False)), None)


def _tabulated(field: BaseField[E], line: list[E], degree: int) -> Column[E] | None:
    """The polynomial of at most this degree whose first values are `line`, if there is one."""
    differences = line
    for found in range(degree + 1):
        differences = list(map(sub, differences[1:], differences))
        if all(map(field.is_zero, differences)):
            return Column(tabulate(line[: found + 1]), found)
    return None


def _inverses(
    field: BaseField[E], leads: Iterator[E], guards: Iterator[E] | None, stuck: Callable[[int], Exception]
) -> Iterator[Iterator[E]]:
    """The inverses of the leads, in blocks of doubling size, up to the first row with a non-unit."""
    done, size = 0, thresholds.FIRST_INVERSES
    while True:
        block = list(islice(leads, size))
        checks = [] if guards is None else list(islice(guards, size))
        before = list(accumulate(block, mul, initial=field.one))
        if not field.is_unit(reduce(mul, checks, before[-1])):
            units = list(takewhile(field.is_unit, map(mul, block, checks) if checks else block))
            yield map(field.quotient, repeat(field.one), block[: len(units)])
            raise stuck(done + len(units))
        through = list(accumulate(block[:0:-1], mul, initial=field.quotient(field.one, before[-1])))
        yield map(mul, before, reversed(through))  # the product before a lead, over the product through it
        done, size = done + size, min(2 * size, thresholds.LAST_BLOCK)
