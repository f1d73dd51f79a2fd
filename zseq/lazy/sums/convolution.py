"""Convolutions: `Σ x[k]·y[n-k]` over `0 ≤ k ≤ n`, with or without `binomial(n, k)`.

A near term is a plain sum, which reads nothing beyond its index. A far one jumps by the law. A stream multiplies the
first terms of the operands in blocks that double, so all its blocks cost about twice the last.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Generic

from zseq.errors import ZseqError
from zseq.fast import thresholds
from zseq.fields.base import same_field
from zseq.fields.protocols import E
from zseq.lazy.core import MOST_STREAMS, Core
from zseq.lazy.laws.law import Law
from zseq.lazy.laws.shortcut import Shortcut, TermSteps, is_far
from zseq.lazy.laws.shrinking import shrunk_if_small
from zseq.lazy.memory.memo import Memo
from zseq.lazy.sums.cauchy import first_terms, multiplies_fast, plain_sum, sum_by_laws, summed_over
from zseq.lazy.sums.convolution_law import convolution_law
from zseq.lazy.support import Span
from zseq.limits import check_steps

#: Sums of up to this many products are quicker than blocks.
_SHORT_SUM = 8


class _Convolution(Generic[E]):
    def __init__(self, x: Core[E], y: Core[E], binomial: bool) -> None:
        self.x, self.y, self.binomial = x, y, binomial
        field = self.field = same_field(x.field, y.field)
        # Shrinking reads terms, so the terms jump by the law as it is derived.
        derived: Memo[str, Law[E]] = Memo(lambda _: convolution_law(x, y, binomial), forgetful=False)
        streams = 1 + x.streams + y.streams
        self.core: Core[E] = Core(
            field,
            self._term,
            self._open if streams <= MOST_STREAMS else None,
            support=x.support.meet(Span(0)).plus(y.support.meet(Span(0))),
            law=lambda: shrunk_if_small(self.core, derived("law")),
            origin=0,
        )
        self.core.cheap = self.core.cheap.meet(x.cheap).meet(y.cheap)
        self.core.streams = min(streams, MOST_STREAMS)
        self._shortcut = Shortcut(field, lambda: derived("law"), TermSteps(self._sum), lambda _: field.zero, 0)

    def _products(self, n: int) -> int:
        span = summed_over(self.x, self.y, n)
        return 0 if span is None or span.low is None or span.high is None else span.high - span.low + 1

    def _term(self, n: int) -> E:
        walk = self._shortcut.to(n) if is_far(self._products(n)) else None
        return walk.term(n) if walk else self._sum(n)

    def _sum(self, n: int) -> E:
        span = summed_over(self.x, self.y, n)
        if span is None:
            return self.field.zero
        if not self.binomial and is_far(self._products(n) // 16):
            with suppress(ZseqError):  # the plain sum meets the fault too, unless it lay only in a law
                return sum_by_laws(self.x, self.y, n, span)
        return plain_sum(self.x, self.y, n, span, self.binomial)

    def _block(self, stop: int) -> list[E]:
        """The terms from 0 up to `stop`, or none if they are better found one by one."""
        if not multiplies_fast(self.field, stop, self.binomial):
            return []
        try:
            check_steps(stop, "This convolution")
            return first_terms(self.field, self.x.read(range(stop)), self.y.read(range(stop)), self.binomial)
        except Exception:  # a block reads ahead, and a fault must wait for the term that it belongs to
            return []

    def _suits_blocks(self, n: int) -> bool:
        """For a stream that opens at `n`."""
        products = self._products(n)
        return not is_far(n) or (products > max(_SHORT_SUM, n // 64) and not self._shortcut.to(n))

    def _open(self, n: int, step: int) -> Iterator[E]:
        if step < 0:
            if n >= 0 and self._suits_blocks(n):
                block = self._block(n + 1)
                yield from reversed(block)
                n -= len(block)
        elif self._suits_blocks(n):
            while n < 0:
                yield self.field.zero
                n += 1
            stop = n + thresholds.FIRST_BLOCK // 4 + 1
            while block := self._block(stop):
                yield from block[n:]
                n, stop = stop, 2 * stop
        yield from map(self.core.term, count(n, step))


def convolve(x: Core[E], y: Core[E], binomial: bool) -> Core[E]:
    """It is 0 left of 0."""
    return _Convolution(x, y, binomial).core
