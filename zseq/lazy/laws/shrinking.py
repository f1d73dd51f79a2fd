"""Closure gives a rule for all solutions of the operands' rules. The terms at hand often satisfy a shorter one."""

from __future__ import annotations

from functools import partial

from zseq.errors import InconsistentError, UndefinedTermError, UnderdeterminedError
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.closure import law_of
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.laws.least import least
from zseq.lazy.memory.memo import never_unwound
from zseq.operators.shift import ShiftOperator

UNREADABLE = (UndefinedTermError, UnderdeterminedError, InconsistentError)
#: The search for a shorter rule can take seconds once a rule holds more integers than this.
_LARGEST_SHRUNK = 40


def shrunk(core: Core[E], law: Law[E]) -> Law[E]:
    """The same law, with the least rule on each stretch whose terms are cheap to read."""
    return law_of(part for stretch in law.stretches() for part in _shrunk(core, stretch))


def shrunk_if_small(core: Core[E], law: Law[E]) -> Law[E]:
    sizes = ((rule.order + 1) * (rule.degree + 1) for _, rule in law.stretches() if isinstance(rule, ShiftOperator))
    return shrunk(core, law) if max(sizes, default=0) <= _LARGEST_SHRUNK else law


def _shrunk(core: Core[E], stretch: Stretch[E]) -> list[Stretch[E]]:
    rule = stretch.rule
    if isinstance(rule, Lawless) or rule.order < (1 if isinstance(rule, Constant) else 2):
        return [stretch]
    if not core.cheap.holds(stretch.window(1, core.origin or 0).start):
        return [stretch]
    try:
        return never_unwound(partial(least, core, stretch))
    except UNREADABLE:
        return [stretch]
