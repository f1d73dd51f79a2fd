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

UNREADABLE = (UndefinedTermError, UnderdeterminedError, InconsistentError)


def shrunk(core: Core[E], law: Law[E]) -> Law[E]:
    """The same law, with the least rule on each stretch whose terms are cheap to read."""
    return law_of(part for stretch in law.stretches() for part in _shrunk(core, stretch))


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
