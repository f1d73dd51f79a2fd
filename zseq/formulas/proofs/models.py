"""Sequences that stand for expressions.

Invariant: a model equals its expression outside its holes, and the expression has no value within them. The core has
terms in the holes too, so that sums may run across them. On a stretch with no law, a term may yet be undefined.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import pairwise
from typing import Generic, NamedTuple

from zseq.expressions.linear import Line
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.formulas.equality import term_if_defined
from zseq.formulas.proofs.forms import outside
from zseq.lazy import arithmetic
from zseq.lazy.core import Core
from zseq.lazy.laws.closure import law_of
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.support import EVERYWHERE, Span, disjoint

#: On a stretch with no law and at most so many terms, each is tried to see whether it is defined.
_PROBED = 256


class Model(NamedTuple, Generic[E]):
    core: Core[E]
    holes: Sequence[Span] = ()

    def along(self, line: Line) -> Model[E]:
        """`n ↦ self[line(n)]`."""
        if not line.slope:
            inside = any(hole.holds(line.offset) for hole in self.holes)
            return Model(along(self.core, line), [EVERYWHERE] if inside else [])
        holes = [hole.preimage(abs(line.slope), line.offset) for hole in self.holes]
        return Model(along(self.core, line), merged(hole if line.slope > 0 else hole.negated() for hole in holes))


def merged(spans: Iterable[Span]) -> list[Span]:
    return list(disjoint(spans))


def steady(field: BaseField[E], value: E) -> Core[E]:
    rule: Constant[E] = Constant(() if field.is_zero(value) else (field.one,))
    core = Core(field, lambda _: value, law=lambda: Law.everywhere(rule))
    core.cheap = EVERYWHERE
    return core


def nowhere(field: BaseField[E]) -> Model[E]:
    return Model(steady(field, field.zero), [EVERYWHERE])


def along(core: Core[E], line: Line) -> Core[E]:
    if not line.slope:
        rule = Constant((core.field.one,))
        return Core(core.field, lambda _: core.term(line.offset), law=lambda: Law.everywhere(rule))
    if line.slope == 1:
        return arithmetic.shifted(core, line.offset) if line.offset else core
    return arithmetic.subsequence(core, *line)


def _balanced(cores: Sequence[Core[E]], operation: Callable[[E, E], E]) -> Core[E]:
    if len(cores) <= 3:
        return reduce(lambda x, y: arithmetic.termwise(x, y, operation), cores)
    half = len(cores) // 2
    return arithmetic.termwise(_balanced(cores[:half], operation), _balanced(cores[half:], operation), operation)


def added(field: BaseField[E], cores: Sequence[Core[E]]) -> Core[E]:
    return _balanced(cores, operator.add) if cores else steady(field, field.zero)


def multiplied(field: BaseField[E], cores: Sequence[Core[E]]) -> Core[E]:
    return _balanced(cores, operator.mul) if cores else steady(field, field.one)


def overlaid(core: Core[E], spans: Iterable[Span], term: Callable[[int], E], rule: Constant[E] | Lawless) -> Core[E]:
    """With other terms and another rule on some spans."""
    covered = merged(spans)
    if not covered:
        return core

    def law() -> Law[E]:
        found: list[Stretch[E]] = []
        for span, mark in Law[E](Stretch(span, Lawless.UNDEFINED) for span in covered).stretches():
            found += [Stretch(span, rule)] if mark is Lawless.UNDEFINED else core.law().stretches(span)
        return law_of(found)

    result = Core(core.field, lambda n: term(n) if any(s.holds(n) for s in covered) else core.term(n), law=law)
    result.settle_near([core])
    return result


def zeroed(core: Core[E], spans: Iterable[Span]) -> Core[E]:
    return overlaid(core, spans, lambda _: core.field.zero, Constant(()))


def restricted(core: Core[E], span: Span) -> Core[E]:
    return zeroed(core, outside(span))


def may_hide_holes(stretch: Stretch[E]) -> bool:
    return stretch.rule is Lawless.UNKNOWN and (stretch.length is None or stretch.length > _PROBED)


def model_of(core: Core[E], holes: Sequence[Span] = ()) -> Model[E]:
    """From a sequence that need not be defined everywhere."""
    found = []
    for stretch in core.law().stretches():
        if stretch.rule is Lawless.UNDEFINED:
            found.append(stretch.span)
        elif stretch.rule is Lawless.UNKNOWN and not may_hide_holes(stretch):
            found += [Span(n, n) for n in stretch.span.indices() if term_if_defined(core, n) is None]
    return Model(zeroed(core, found), merged([*holes, *found]))


def interleaved(models: Sequence[Model[E]]) -> Model[E] | None:
    """None if the holes of the result are not a few spans."""
    size = len(models)
    spans = [hole for model in models for hole in model.holes]
    cuts = {s.low for s in spans if s.low is not None} | {s.high + 1 for s in spans if s.high is not None}
    ends: list[int | None] = [None, *sorted(cuts), None]
    holes = []
    for low, stop in pairwise(ends):
        sample = (stop or 0) - 1 if low is None else low
        missing = [r for r, model in enumerate(models) if any(hole.holds(sample) for hole in model.holes)]
        if len(missing) == size:
            holes.append(Span(low, None if stop is None else stop - 1).blocks(size))
        elif missing:
            if low is None or stop is None or stop - low > _PROBED:
                return None
            holes += [Span(size * t + r, size * t + r) for t in range(low, stop) for r in missing]
    return Model(arithmetic.interleaving([model.core for model in models]), merged(holes))
