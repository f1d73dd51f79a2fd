"""Sequences given by finitely many numbers. Their terms are as cheap far away as near."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb

from zseq.fields.base import BaseField
from zseq.fields.polynomials import evaluate
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law
from zseq.lazy.support import EVERYWHERE, Span
from zseq.operators.constant import spread


def sparse(field: BaseField[E], entries: dict[int, E]) -> Core[E]:
    """The entries must not be zero."""
    from zseq.lazy.laws.closure import of_entries

    core = Core(
        field,
        lambda n: entries.get(n, field.zero),
        support=Span(min(entries, default=0), max(entries, default=-1)),
        law=lambda: of_entries(entries),
        origin=min(entries, key=abs, default=None),
    )
    core.entries, core.cheap = entries, EVERYWHERE
    return core


def periodic(field: BaseField[E], values: Sequence[E]) -> Core[E]:
    period = len(values)
    return _recurrent(field, lambda n: values[n % period], period, lambda: spread(field, [field.one], period))


def polynomial(field: BaseField[E], coefficients: Sequence[E]) -> Core[E]:
    order = len(coefficients)
    return _recurrent(
        field,
        lambda n: evaluate(field, coefficients, field(n)),
        order,
        lambda: [field(-((-1) ** lag) * comb(order, lag)) for lag in range(1, order + 1)],
    )


def _recurrent(field: BaseField[E], term: Callable[[int], E], order: int, recurrence: Callable[[], list[E]]) -> Core[E]:
    from zseq.lazy.laws.shrinking import shrunk

    core: Core[E] = Core(
        field,
        term,
        law=lambda: shrunk(core, Law.everywhere(Constant(tuple(recurrence())))),
    )
    core.cheap = EVERYWHERE
    return core
