"""The streams and slices that users get: they keep to the limits, and survive a fault."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress, islice, repeat
from operator import length_hint
from types import GeneratorType

from zseq.errors import InputError, integer
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.limits import check_bits, check_steps, check_total_bits, current
from zseq.progress import stage

#: `(n, step) ↦` the terms at `n, n + step, …`, for a step of 1 or -1.
Opener = Callable[[int, int], Iterator[E]]

#: A stream checks the size of every term beyond this many bits.
_HUGE_BITS = 2**19
#: Terms up to this many bits are checked often, because their growth is not yet known.
_SMALL_BITS = 2**10
#: A slice is taken in batches of at most this many terms and bits.
_BATCH, _BATCH_BITS = 1024, 2**24


def _unchecked_run(bits: int) -> int:
    """How many terms may follow one of this size before the next check."""
    if bits > _HUGE_BITS:
        return 0
    return 255 if _SMALL_BITS < bits < current().max_bits // 8 else 15


def endless(field: BaseField[E], opener: Opener[E], start: int, step: int) -> Iterator[E]:
    """A stream that, after an exception, goes on from the term that failed.

    A generator that raises is finished, and would then end the stream in silence. Here `chain` moves on to a new
    attempt instead, and `compress` counts the terms delivered. The attempts are made by `map` alone: no Python
    code runs between them, where Ctrl-C could end the chain, and none runs for each term.
    """
    tickets = repeat(True, sys.maxsize)

    def batches(_: None) -> Iterator[Iterable[E]]:
        terms = opener(start + step * (sys.maxsize - length_hint(tickets)), step)
        if not isinstance(terms, GeneratorType):
            terms = islice(terms, None)  # so that it too stays finished after an error, and skips no term
        if field.finite:
            yield terms
        for term in terms:
            bits = field.bits(term)
            check_bits(bits)
            yield (term,)
            yield islice(terms, _unchecked_run(bits))

    attempts = map(chain.from_iterable, map(batches, repeat(None)))
    return compress(chain.from_iterable(attempts), tickets)


def collect(field: BaseField[E], terms: Iterator[E], count: int) -> list[E]:
    """The first `count` terms, unless one of them, or all together, would be too large."""
    found: list[E] = []
    with stage(count, "terms") as report:
        total, batch = 0, count if field.finite and not report else 2
        while len(found) < count:
            wanted = min(len(found) + batch, count)
            found.extend(islice(terms, wanted - len(found)))
            bits = max(map(field.bits, found[-2:]))
            total += bits * batch
            check_bits(bits)
            check_total_bits(total, "This slice")
            batch = max(1, min(2 * batch, _BATCH, _BATCH_BITS // (bits + 1)))
            if report:
                report(wanted)
    return found


def size(indices: range) -> int:
    """`len`, which itself fails beyond a machine word."""
    return max(0, -((indices.start - indices.stop) // indices.step))


def slice_range(key: slice) -> range:
    """The indices of a slice of ℤ, where negative bounds are positions."""
    if key.start is None or key.stop is None:
        raise InputError("A slice of ℤ needs both ends. For an endless stream, use x.forward(n) or x.backward(n).")
    step = 1 if key.step is None else integer(key.step, "The step of a slice")
    if not step:
        raise InputError("The step of a slice cannot be 0.")
    indices = range(integer(key.start), integer(key.stop), step)
    check_steps(size(indices), "This slice")
    return indices
