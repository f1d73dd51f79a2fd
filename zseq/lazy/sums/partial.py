"""Partial sums: the `s` with `s[n] - s[n-1] = x[n]` and `s[start-1] = 0`, on both sides.

Where `L` annihilates `x`, `L` after a difference annihilates `s`. That divides by nothing, so the stretches of `s` are
those of `x`, as far as the first undefined term on each side.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic

from zseq.fast.steps import Steps, Window
from zseq.fields.base import BaseField
from zseq.fields.polynomials import characteristic_polynomial, multiply, recurrence_of
from zseq.fields.protocols import E
from zseq.lazy.core import MOST_STREAMS, Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.laws.shortcut import Shortcut
from zseq.lazy.laws.shrinking import shrunk
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Span
from zseq.operators.shift import ONE, ShiftOperator

_DIFFERENCE = ShiftOperator([ONE, -ONE])


def _running(x: Core[E], n: int, total: E, step: int) -> Iterator[E]:
    """The sums after `s[n] = total`, in either direction."""
    normal = x.field.normal
    if step > 0:
        for term in x.open(n + 1, 1):
            total = normal(total + term)
            yield total
    else:
        for term in x.open(n, -1):
            total = normal(total - term)
            yield total


class _Adding(Steps[E]):
    """Position `n` is the index `direction·n`."""

    width = 1

    def __init__(self, x: Core[E], direction: int) -> None:
        self._x, self._direction = x, direction

    def stream(self, n: int, window: Window[E]) -> Iterator[E]:
        return _running(self._x, self._direction * (n - 1), window[-1], self._direction)


class _Side(Generic[E]):
    """The sums on one side of the index `zero`, where the sum is empty."""

    def __init__(self, x: Core[E], zero: int, direction: int) -> None:
        field, first = x.field, direction * zero + 1
        adding: Steps[E] = _Adding(x, direction)
        self._plain = Walk(first, Piecewise([adding]), lambda _: field.zero, field.bits)
        self._shortcut = Shortcut(
            field, lambda: _law(x, zero + 1), adding, lambda _: field.zero, first, direction, cheap_steps=True
        )

    def term(self, position: int) -> E:
        return (self._shortcut.to(position) or self._plain).term(position)


def _summed(field: BaseField[E], stretch: Stretch[E], start: int) -> Constant[E] | ShiftOperator | Lawless:
    span, rule = stretch
    if isinstance(rule, Lawless):
        return rule
    if isinstance(rule, ShiftOperator):
        return rule * _DIFFERENCE
    if not rule.order and (span.holds(start) or span.holds(start - 1)):
        return rule
    monic = multiply(field, characteristic_polynomial(field, rule.recurrence), [-field.one, field.one])
    return Constant(tuple(map(field.normal, recurrence_of(monic))))


def _law(x: Core[E], start: int) -> Law[E]:
    law = x.law()
    left = [span.high for span, rule in law.stretches(Span(None, start - 1)) if rule is Lawless.UNDEFINED]
    right = [span.low for span, rule in law.stretches(Span(start)) if rule is Lawless.UNDEFINED]
    low, stop = left[-1] if left else None, right[0] if right else None
    if low == start - 1 and stop == start:
        return Law([Stretch(Span(low, low), Constant(()))], Lawless.UNDEFINED)
    summed = Span(None if low is None else low + 1, None if stop is None else stop - 1)
    first, *others = (Stretch(stretch.span, _summed(x.field, stretch, start)) for stretch in law.stretches(summed))
    # The sum at the last undefined term on the left does not read that term.
    return Law([Stretch(Span(low, first.span.high), first.rule), *others], Lawless.UNDEFINED)


def partial_sums(x: Core[E], start: int) -> Core[E]:
    right, left = _Side(x, start - 1, 1), _Side(x, start - 1, -1)
    low, high = x.support
    support = Span(
        low if low is not None and low >= start else None, high - 1 if high is not None and high < start else None
    )

    def term(n: int) -> E:
        if n == start - 1 or not support.holds(n):
            return x.field.zero
        return right.term(n) if n >= start else left.term(-n)

    def opener(n: int, step: int) -> Iterator[E]:
        total = core.term(n)
        yield total
        yield from _running(x, n, total, step)

    chosen = opener if x.streams < MOST_STREAMS else None
    core: Core[E] = Core(x.field, term, chosen, support=support, law=lambda: shrunk(core, _law(x, start)), origin=start)
    core.cheap, core.stepped = core.cheap.meet(x.cheap), True
    core.streams = min(x.streams + 1, MOST_STREAMS)
    return core
