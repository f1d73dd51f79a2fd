"""Closure gives a rule for all solutions of the operands' rules. The terms at hand often satisfy a shorter one."""

from __future__ import annotations

from zseq.errors import InconsistentError, UndefinedTermError, UnderdeterminedError
from zseq.fast.jumps import shortest
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.closure import law_of
from zseq.lazy.laws.law import Constant, Law, Stretch
from zseq.lazy.memory.memo import never_unwound

UNREADABLE = (UndefinedTermError, UnderdeterminedError, InconsistentError)


def shrunk(core: Core[E], law: Law[E]) -> Law[E]:
    """The same law, with the least rule on each stretch whose terms are cheap to read."""
    return law_of(part for stretch in law.stretches() for part in _shrunk(core, stretch))


def _shrunk(core: Core[E], stretch: Stretch[E]) -> list[Stretch[E]]:
    rule = stretch.rule
    if not isinstance(rule, Constant) or not rule.order:
        return [stretch]
    window = stretch.window(rule.order, (core.origin or 0) - rule.order // 2)
    if len(window) < rule.order or not core.cheap.holds(window[rule.order // 2]):
        return [stretch]
    try:
        terms = never_unwound(lambda: [core.term(n) for n in window])
    except UNREADABLE:
        return [stretch]
    return [Stretch(stretch.span, Constant(tuple(shortest(core.field, rule.recurrence, terms))))]
