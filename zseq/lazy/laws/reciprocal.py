"""The law of `1/x`. It has one where `x` has a rule of order 1, or is periodic up to a factor and never zero."""

from __future__ import annotations

from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.closure import law_of
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.laws.least import first_order
from zseq.lazy.laws.shrinking import UNREADABLE
from zseq.operators.constant import spread
from zseq.operators.shift import ShiftOperator

#: A period is looked for up to this many times the order.
_PERIODS = 32


def law_of_reciprocal(x: Core[E]) -> Law[E]:
    return law_of(part for stretch in x.law().stretches() for part in _inverted(x, stretch))


def _inverted(x: Core[E], stretch: Stretch[E]) -> list[Stretch[E]]:
    if isinstance(stretch.rule, Lawless):
        return [stretch]
    try:
        parts = [stretch] if stretch.rule.order <= 1 else first_order(x, stretch)
        if parts is None:
            return [Stretch(stretch.span, _inverted_period(x, stretch))]
        return [Stretch(part.span, _inverted_ratio(x, part)) for part in parts]
    except UNREADABLE:
        return [Stretch(stretch.span, Lawless.UNKNOWN)]


def _inverted_ratio(x: Core[E], stretch: Stretch[E]) -> Constant[E] | ShiftOperator | Lawless:
    """Under a rule of order 1, either every term is zero or none is."""
    field, rule = x.field, stretch.rule
    if isinstance(rule, Lawless):
        return rule
    (n,) = stretch.window(1, x.origin or 0)
    if not rule.order or (x.cheap.holds(n) and field.is_zero(x.term(n))):
        return Lawless.UNDEFINED
    if isinstance(rule, Constant):
        return Constant((field.divide(field.one, rule.recurrence[0]),))
    return ShiftOperator(reversed(rule.coefficients)).primitive()


def _inverted_period(x: Core[E], stretch: Stretch[E]) -> Constant[E] | Lawless:
    """`x[n+p] - c·x[n]` satisfies the same constant rule as `x`, so one window of zeros proves it zero."""
    field, rule = x.field, stretch.rule
    if not isinstance(rule, Constant):
        return Lawless.UNKNOWN
    window = stretch.window((_PERIODS + 1) * rule.order, x.origin or 0)
    if not x.cheap.holds(window.start):
        return Lawless.UNKNOWN
    terms = x.read(window)
    if any(map(field.is_zero, terms)):
        return Lawless.UNKNOWN
    for period in range(1, len(terms) - rule.order + 1):
        if all(field.equal(terms[period + i] * terms[0], terms[i] * terms[period]) for i in range(1, rule.order)):
            return Constant(tuple(spread(field, [field.divide(terms[0], terms[period])], period)))
    return Lawless.UNKNOWN
