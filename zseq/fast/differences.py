"""A polynomial is tabulated by finite differences (Knuth, TAOCP 4.6.4), so that each value takes only additions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from typing import Protocol, Self, TypeVar


class _Additive(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...


_A = TypeVar("_A", bound=_Additive)


def tabulate(samples: Sequence[_A]) -> Iterator[_A]:
    """The values at 0, 1, 2, … of the polynomial of least degree whose first values are `samples`."""
    heads = []
    while samples:
        heads.append(samples[0])
        samples = [b - a for a, b in pairwise(samples)]
    values: Iterator[_A] = repeat(heads.pop())
    while heads:
        values = accumulate(values, initial=heads.pop())
    return values
