"""`equal`: whether two sequences are the same, decided from the law of their difference.

Within a stretch, `order` consecutive terms determine all the others. So a stretch is zero exactly when that many
are, and otherwise its first nonzero term, from either end, is among them. Stretches are visited outward, so a near
difference needs no far term. What cannot be settled is put aside, and is an error only if no difference turns up.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from heapq import merge
from itertools import count
from typing import Generic, NamedTuple

from zseq.errors import (
    LimitError,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    ZseqError,
    brief,
    integer,
    require,
)
from zseq.expressions.domains import span_text
from zseq.fields.protocols import E, T
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Lawless, Stretch, is_reversible
from zseq.lazy.laws.linear import cancelled
from zseq.lazy.support import EVERYWHERE, Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count

#: So many terms on each side are compared before any law is worked out.
_GLANCE = 4
#: So many terms are tried on a stretch that they cannot prove to be zero, since one of them may show that it is not.
_TRIED = 64


def term_if_defined(core: Core[E], n: int) -> E | None:
    try:
        return core.term(n)
    except (UndefinedTermError, UnderdeterminedError):
        return None


def span_from(start: int | None) -> Span:
    """What a user's `start=` asks about."""
    return EVERYWHERE if start is None else Span(integer(start, "start"))


def no_law(core: Core[E], span: Span) -> UndecidableError:
    """The error for an infinite stretch of which nothing is known."""
    where = "" if span == EVERYWHERE else f" for {span_text(span, 'n')}"
    start = "start= cannot help" if span.high is None else f"pass start={brief(span.high + 1)} to leave those terms out"
    remedy = "Build the sequence from an equation, or let guess(terms) suggest one."
    origin = core.origin or 0
    sample = Stretch[E](span, Lawless.UNKNOWN).window(2 * _GLANCE, origin)
    try:
        if abs(sample.start - origin) <= _TRIED:  # a far term is too costly for the sake of a message
            with suppress(LimitError):
                core.read(sample)
    except (UndefinedTermError, UnderdeterminedError) as error:
        remedy = f"Not all of them can be read. {error}"
    return UndecidableError(
        f"No equation is known for the terms{where}, and finitely many of them prove nothing: {start}. {remedy}"
    )


def _outward(span: Span, step: int) -> Iterator[int]:
    """The indices of a span, from its low end for a step of 1 and from its high end for -1."""
    first, last = span if step > 0 else (span.high, span.low)
    assert first is not None
    return count(first, step) if last is None else iter(range(first, last + step, step))


class _Visit(NamedTuple):
    """An index is announced before its term is read, so that two sides can be merged without reading ahead."""

    n: int
    is_nonzero: bool = False


class _Search(Generic[E]):
    def __init__(self, core: Core[E], span: Span, near: int) -> None:
        self._core, self._span = core, span
        self._centre = Stretch[E](span, Lawless.UNKNOWN).window(1, near).start
        #: Why some stretches could not be settled, by an index of each.
        self._obstacles: dict[int, ZseqError] = {}

    def run(self) -> int | None:
        visits = merge(self._side(1), self._side(-1), key=lambda visit: self._distance(visit.n))
        found = self._glance()
        if found is None:
            found = next((visit.n for visit in visits if visit.is_nonzero), None)
        if found is None and self._obstacles:
            raise self._obstacles[max(self._obstacles)]
        return found

    def _distance(self, n: int) -> tuple[int, bool]:
        return abs(n - self._centre), n < self._centre

    def _glance(self) -> int | None:
        nearby = filter(self._span.holds, range(self._centre - _GLANCE, self._centre + _GLANCE + 1))
        try:
            return next(filter(self._is_nonzero, sorted(nearby, key=self._distance)), None)
        except LimitError:
            return None  # the law may do without these terms

    def _is_nonzero(self, n: int) -> bool:
        term = term_if_defined(self._core, n)
        return term is not None and not self._core.field.is_zero(term)

    def _side(self, step: int) -> Iterator[_Visit]:
        first = self._centre if step > 0 else self._centre - 1
        if not self._span.holds(first):
            return
        half = self._span.meet(Span(first) if step > 0 else Span(None, first))
        for stretch in list(self._core.law().stretches(half))[::step]:
            try:
                if stretch.rule is Lawless.UNKNOWN:
                    yield from self._term_by_term(stretch, step)
                elif step < 0 and not is_reversible(self._core.field, stretch.rule):
                    yield from self._against_rule(stretch)
                elif not isinstance(stretch.rule, Lawless):
                    yield from self._by_rule(stretch.span, stretch.rule.order, step)
            except LimitError as error:
                self._obstacles[next(_outward(stretch.span, step))] = error

    def _term_by_term(self, stretch: Stretch[E], step: int) -> Iterator[_Visit]:
        for done, n in enumerate(_outward(stretch.span, step)):
            if done == _TRIED:
                if stretch.length is None:
                    self._obstacles[n] = no_law(self._core, self._core.law().at(n).span.meet(self._span))
                    return
                check_count(stretch.length, "The number of terms to compare one by one")
            yield _Visit(n)
            yield _Visit(n, self._is_nonzero(n))

    def _against_rule(self, stretch: Stretch[E]) -> Iterator[_Visit]:
        """Leftward, by a rule with no inverse. Modulo m, all but its first `order·log m` terms lie on a cycle."""
        rule, (low, high), modulus = stretch.rule, stretch.span, self._core.field.modulus
        assert not isinstance(rule, Lawless) and high is not None and modulus is not None
        yield from self._by_rule(stretch.span, rule.order, -1)
        if low is not None:
            for n in range(min(high, low + rule.order * modulus.bit_length()), low - 1, -1):
                yield _Visit(n)
                yield _Visit(n, self._is_nonzero(n))

    def _by_rule(self, span: Span, order: int, step: int) -> Iterator[_Visit]:
        zeros, unsettled = 0, None
        for done, n in enumerate(_outward(span, step)):
            if zeros == order:
                return
            if unsettled and done > 2 * order + _TRIED:
                self._obstacles[n] = _left_open(unsettled, self._core.law().at(n).span)
                return
            yield _Visit(n)
            try:
                is_zero = self._core.field.is_zero(self._core.term(n))
            except (UndefinedTermError, UnderdeterminedError) as error:
                zeros, unsettled = 0, unsettled or error
            else:
                zeros += 1
                yield _Visit(n, not is_zero)


def _left_open(error: ZseqError, span: Span) -> ZseqError:
    if span.high is None:
        return error
    return UndefinedTermError(
        f"The terms for {span_text(span, 'n')} cannot all be compared. "
        f"Pass start={brief(span.high + 1)} to leave them out. {error}"
    )


def first_difference(core: Core[E], span: Span, near: int = 0) -> int | None:
    """The index in a span nearest to `near`, the right one of two, whose term is defined and is not zero.

    None is a proof that there is none. If a part of the span cannot be settled, the answer is the nearest that was
    found elsewhere, or else an error.
    """
    if span.low is not None and span.high is not None and span.high < span.low:
        return None
    return _Search(core, span, near).run()


def _last_mismatch(x: Core[E], y: Core[E], span: Span) -> Span | None:
    """The rightmost indices at which only one of two sequences is defined."""
    pairs = [(a.rule, b) for a in x.law().stretches(span) for b in y.law().stretches(a.span)]
    for rule, stretch in reversed(pairs):
        rules = (rule, stretch.rule)
        if Lawless.UNKNOWN in rules and stretch.length is not None:
            for done, n in enumerate(_outward(stretch.span, -1)):
                check_count(done, "The number of terms to compare one by one")
                if (term_if_defined(x, n) is None) != (term_if_defined(y, n) is None):
                    return Span(n, n)
        elif rules.count(Lawless.UNDEFINED) == 1:
            return stretch.span
    return None


def equal(x: ZVector[T], y: object, start: int | None = None) -> bool:
    """Whether `x[n] = y[n]` on all of ℤ, or from `start` on. `y` is a vector or a constant. True is a proof.

    A difference where both are defined gives False. Without one, it is an `UndefinedTermError` if only one of them
    is defined somewhere, and an `UndecidableError` if infinitely many terms have no known equation.

    >>> fib = solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")
    >>> equal(fib.shift(1) * fib.shift(-1) - fib * fib, ZVector.periodic([1, -1]))
    True
    >>> changed = fib + ZVector.unit(-1000)
    >>> equal(fib, changed), equal(fib, changed, start=0)
    (False, True)
    """
    require(x, ZVector, "The first argument of equal", "a ZVector")
    span, first = span_from(start), core_of(x)
    other = y if isinstance(y, ZVector) else ZVector.periodic([y], field=first.field.public)
    difference = cancelled(core_of(x - other))
    for operand in (first, core_of(other)):
        with suppress(LimitError):  # a near difference needs no law
            if operand.origin is None and operand.law().at(0) == Stretch(EVERYWHERE, Lawless.UNKNOWN):
                raise no_law(operand, EVERYWHERE)
    if first_difference(difference, span, difference.origin or 0) is not None:
        return False
    mismatch = _last_mismatch(first, core_of(other), span)
    if mismatch is None:
        return True
    if mismatch.high is None:
        remedy = "No start= leaves that out. Give both the same range, or compare slices."
    else:
        remedy = f"Pass start={brief(mismatch.high + 1)} to compare the terms after that."
    raise UndefinedTermError(
        "The sequences agree wherever both are defined, but only one of them is defined for "
        f"{span_text(mismatch, 'n')}. {remedy}"
    )
