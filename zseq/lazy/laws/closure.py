"""The laws of sums, products, powers and rearrangements, from those of the operands. No term is read.

ℤ is cut wherever an operand's law is, and the rules are combined on each piece. A piece too short for the combined
rule to say anything is left unknown, which keeps many nearby singular rows from costing a closure each.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from flint import fmpz_poly

from zseq.fields.base import BaseField
from zseq.fields.polynomials import reversal
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, as_operator, is_reversible, regular
from zseq.lazy.piecewise import runs
from zseq.lazy.support import Span, disjoint
from zseq.limits import check_steps
from zseq.operators import closure, constant
from zseq.operators.shift import ShiftOperator

_Known = Constant[E] | ShiftOperator
_Any = Constant[E] | ShiftOperator | Lawless


def is_zero(rule: _Any[E]) -> bool:
    return not isinstance(rule, Lawless) and not rule.order


def law_of(stretches: Iterable[Stretch[E]]) -> Law[E]:
    """From disjoint stretches in order. Empty ones are dropped, and neighbouring zeros are joined."""
    found: list[Stretch[E]] = []
    for stretch in stretches:
        if _within(stretch.span, 0):
            continue
        if found and is_zero(stretch.rule) and is_zero(found[-1].rule):
            before = found[-1].span
            if before.high is not None and before.high + 1 == stretch.span.low:
                stretch = Stretch(found.pop().span.join(stretch.span), stretch.rule)
        found.append(stretch)
    return Law(found)


def _within(span: Span, length: int) -> bool:
    return span.low is not None and span.high is not None and span.high - span.low < length


def _stretches(field: BaseField[E], span: Span, rule: Sequence[E] | ShiftOperator) -> list[Stretch[E]]:
    if isinstance(rule, ShiftOperator):
        return regular(field, span, rule)
    return [Stretch(span, Constant(tuple(rule)))]


def _combined(first: Law[E], second: Law[E], join: Callable[[Span, _Any[E], _Any[E]], list[Stretch[E]]]) -> Law[E]:
    return law_of(
        stretch for outer, a in first.stretches() for span, b in second.stretches(outer) for stretch in join(span, a, b)
    )


def _mapped(law: Law[E], change: Callable[[Span, _Known[E]], list[Stretch[E]]]) -> Law[E]:
    return law_of(
        stretch
        for span, rule in law.stretches()
        for stretch in ([Stretch(span, rule)] if isinstance(rule, Lawless) else change(span, rule))
    )


def of_entries(indices: Iterable[int]) -> Law[E]:
    """For a sequence that is zero but at these indices."""
    zeros: list[Span] = []
    low = None
    for run in runs(indices):
        zeros.append(Span(low, run.start - 1))
        low = run.stop
    return Law(Stretch(span, Constant(())) for span in (*zeros, Span(low)))


def _added(field: BaseField[E], span: Span, a: _Any[E], b: _Any[E]) -> list[Stretch[E]]:
    if is_zero(a) or is_zero(b):
        return [Stretch(span, a if is_zero(b) else b)]
    if isinstance(a, Lawless) or isinstance(b, Lawless) or _within(span, a.order + b.order):
        return [Stretch(span, Lawless.UNKNOWN)]
    if isinstance(a, Constant) and isinstance(b, Constant):
        return _stretches(field, span, constant.of_sum(field, a.recurrence, b.recurrence))
    return regular(field, span, closure.of_sum(as_operator(a), as_operator(b)))


def of_sum(field: BaseField[E], first: Law[E], second: Law[E]) -> Law[E]:
    def join(span: Span, a: _Any[E], b: _Any[E]) -> list[Stretch[E]]:
        return [Stretch(span, Lawless.UNDEFINED)] if Lawless.UNDEFINED in (a, b) else _added(field, span, a, b)

    return _combined(first, second, join)


def of_product(field: BaseField[E], first: Law[E], second: Law[E]) -> Law[E]:
    def join(span: Span, a: _Any[E], b: _Any[E]) -> list[Stretch[E]]:
        if Lawless.UNDEFINED in (a, b):
            return [Stretch(span, Lawless.UNDEFINED)]
        if is_zero(a) or is_zero(b):
            return [Stretch(span, Constant(()))]
        if isinstance(a, Lawless) or isinstance(b, Lawless) or _within(span, a.order * b.order):
            return [Stretch(span, Lawless.UNKNOWN)]
        if isinstance(a, Constant) and isinstance(b, Constant):
            return _stretches(field, span, constant.of_product(field, a.recurrence, b.recurrence))
        return regular(field, span, closure.of_product(as_operator(a), as_operator(b)))

    return _combined(first, second, join)


def of_power(field: BaseField[E], law: Law[E], exponent: int) -> Law[E]:
    """For an exponent that is not negative."""
    if not exponent:
        return _mapped(law, lambda span, _: [Stretch(span, Constant((field.one,)))])

    def change(span: Span, rule: _Known[E]) -> list[Stretch[E]]:
        if _within(span, rule.order):
            return [Stretch(span, Lawless.UNKNOWN)]
        if isinstance(rule, Constant):
            return _stretches(field, span, constant.of_power(field, rule.recurrence, exponent))
        return regular(field, span, closure.of_power(rule, exponent))

    return _mapped(law, change)


def of_shift(law: Law[E], k: int) -> Law[E]:
    return Law(
        Stretch(span.plus(Span(-k, -k)), rule.shift(k) if isinstance(rule, ShiftOperator) else rule)
        for span, rule in law.stretches()
    )


def of_reversal(field: BaseField[E], law: Law[E]) -> Law[E]:
    def turned(rule: _Any[E]) -> _Any[E]:
        if not is_reversible(field, rule):
            return Lawless.UNKNOWN
        if isinstance(rule, Constant):
            return Constant(tuple(reversal(field, rule.recurrence)))
        return rule if isinstance(rule, Lawless) else rule.reversal().primitive()

    return Law(Stretch(span.negated(), turned(rule)) for span, rule in reversed(list(law.stretches())))


def of_image(field: BaseField[E], law: Law[E], weights: Mapping[int, E]) -> Law[E]:
    """For `Σ weights[k]·x[n+k]`, whose order is at most that of `x`. The shifts should be close together."""
    used = [k for k, weight in weights.items() if not field.is_zero(weight)]
    found: Law[E] = Law.everywhere(Constant(()))
    if len(used) == 1:
        found = of_shift(law, used[0])
    elif used:
        applied = [weights.get(k, field.zero) for k in range(min(used), max(used) + 1)]
        found = law_of(_images(field, of_shift(law, min(used)), applied))
    return _undefined_on(found, [span.plus(Span(-k, -k)) for span in _undefined(law) for k in weights])


def _images(field: BaseField[E], law: Law[E], applied: Sequence[E]) -> Iterator[Stretch[E]]:
    for span, rule in law.stretches():
        if not isinstance(rule, ShiftOperator):
            yield Stretch(span.plus(Span(0, 1 - len(applied))), rule)
        elif not _within(inner := span.plus(Span(0, 1 - max(len(applied), rule.order))), rule.order):
            whole = RATIONALS.polynomial([RATIONALS(c) for c in applied]).numer()
            yield from regular(field, inner, closure.of_image(rule, [fmpz_poly([c]) for c in whole.coeffs()]))


def _undefined(law: Law[E]) -> list[Span]:
    return [span for span, rule in law.stretches() if rule is Lawless.UNDEFINED]


def _undefined_on(law: Law[E], spans: Sequence[Span]) -> Law[E]:
    if not spans:
        return law
    mask: Law[E] = Law(Stretch(span, Lawless.UNDEFINED) for span in disjoint(spans))
    return _combined(law, mask, lambda span, a, b: [Stretch(span, b if b is Lawless.UNDEFINED else a)])


def of_subsequence(field: BaseField[E], law: Law[E], step: int, offset: int) -> Law[E]:
    """For a positive step."""

    def stretches() -> Iterator[Stretch[E]]:
        for whole, rule in law.stretches():
            span = whole.preimage(step, offset)
            if isinstance(rule, Lawless):
                yield Stretch(span, rule)
            elif _within(span, rule.order):
                continue
            elif isinstance(rule, Constant):
                yield from _stretches(field, span, constant.of_subsequence(field, rule.recurrence, step))
            else:
                yield from regular(field, span, closure.of_subsequence(rule, step, offset))

    return law_of(stretches())


def of_interleaving(field: BaseField[E], laws: Sequence[Law[E]]) -> Law[E]:
    """It is the sum of the operands, each spread out with zeros. It is undefined only where all of them are."""
    step = len(laws)

    def spread(law: Law[E], offset: int) -> Iterator[Stretch[E]]:
        for whole, rule in law.stretches():
            span = whole.blocks(step)
            if isinstance(rule, Lawless):
                yield Stretch(span, rule)
                continue
            check_steps(20 * step * step * rule.order, "The law of this interleaving")
            if isinstance(rule, Constant):
                yield from _stretches(field, span, constant.spread(field, rule.recurrence, step))
            else:
                yield from regular(field, span, closure.spread(rule, step, offset))

    def join(span: Span, a: _Any[E], b: _Any[E]) -> list[Stretch[E]]:
        if Lawless.UNDEFINED in (a, b):
            return [Stretch(span, Lawless.UNDEFINED if a is b else Lawless.UNKNOWN)]
        return _added(field, span, a, b)

    total = law_of(spread(laws[0], 0))
    for offset in range(1, step):
        total = _combined(total, law_of(spread(laws[offset], offset)), join)
    return total
