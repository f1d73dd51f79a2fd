"""The streams and slices that users get: they keep to the limits, and survive a fault."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress, islice, repeat
from operator import length_hint
from types import GeneratorType
from typing import Any

from zseq.errors import InputError, integer
from zseq.fields.base import BaseField
from zseq.limits import check_bits, check_steps, check_total_bits, current

#: `(n, step) ↦` the terms at `n, n + step, …`, for a step of 1 or -1.
Opener = Callable[[int, int], Iterator[Any]]


def endless(field: BaseField, opener: Opener, start: int, step: int) -> Iterator[Any]:
    """A stream that, after an exception, goes on from the term that failed.

    A generator that raises is finished, and would then end the stream in silence. Here `chain` moves on to a new
    attempt instead, and `compress` counts the terms delivered. The attempts are made by `map` alone: no Python
    code runs between them, where Ctrl-C could end the chain, and none runs for each term.
    """
    tickets = repeat(True, sys.maxsize)

    def batches(_: None) -> Iterator[Iterable[Any]]:
        terms = opener(start + step * (sys.maxsize - length_hint(tickets)), step)
        if not isinstance(terms, GeneratorType):
            terms = islice(terms, None)  # so that it too stays finished after an error, and skips no term
        if field.finite:
            yield terms
        for term in terms:
            bits = field.bits(term)
            check_bits(bits)
            yield (term,)
            yield islice(terms, 0 if bits > 2**19 else 255 if 2**10 < bits < current().max_bits // 8 else 15)

    attempts = map(chain.from_iterable, map(batches, repeat(None)))
    return compress(chain.from_iterable(attempts), tickets)


def collect(field: BaseField, terms: Iterator[Any], count: int) -> list[Any]:
    """The first `count` terms, unless one of them, or all together, would be too large."""
    found: list[Any] = []
    total, batch = 0, count if field.finite else 2
    while len(found) < count:
        wanted = min(len(found) + batch, count)
        found.extend(islice(terms, wanted - len(found)))
        bits = max(map(field.bits, found[-2:]))
        total += bits * batch
        check_bits(bits)
        check_total_bits(total, "This slice")
        batch = max(1, min(2 * batch, 1024, 2**24 // (bits + 1)))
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
