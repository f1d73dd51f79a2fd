"""A derived rule holds from some index on, and for other sequences too. The terms often prove a better one."""

from __future__ import annotations

from contextlib import suppress

from zseq.errors import LimitError
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.laws.least import satisfies
from zseq.lazy.laws.shrinking import UNREADABLE, shrunk_if_small
from zseq.lazy.support import Span


def tidied(core: Core[E], law: Law[E], first: int) -> Law[E]:
    """The same law, with the least rules that are quickly proved. The terms before `first` are left alone."""
    return _widened(core, shrunk_if_small(core, law), first)


def _widened(core: Core[E], law: Law[E], first: int) -> Law[E]:
    """The last stretch begins as early as its rows hold and are regular."""
    *_, (span, rule) = law.stretches()
    low = span.low
    if isinstance(rule, Lawless) or low is None or not core.cheap.holds(low):
        return law
    with suppress(LimitError, *UNREADABLE):
        while low > first:
            top = low - 1 + rule.order
            if not isinstance(rule, Constant) and not (rule.coefficients[0](top) and rule.coefficients[-1](top)):
                break
            if not satisfies(core, Stretch(Span(low - 1, top), Lawless.UNKNOWN), rule):
                break
            low -= 1
    return Law([*law.stretches(Span(None, low - 1)), Stretch(Span(low), rule)])
