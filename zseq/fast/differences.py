"""A polynomial is tabulated by finite differences (Knuth, TAOCP 4.6.4), so that each value takes only additions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from math import factorial
from typing import Protocol, Self, TypeVar

from flint import fmpz, fmpz_poly


class _Additive(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...


_A = TypeVar("_A", bound=_Additive)


def _differences(samples: Sequence[_A]) -> list[_A]:
    """The first sample, the first of their differences, the first of the differences of those, and so on."""
    heads = []
    while samples:
        heads.append(samples[0])
        samples = [b - a for a, b in pairwise(samples)]
    return heads


def tabulate(samples: Sequence[_A]) -> Iterator[_A]:
    """The values at 0, 1, 2, … of the polynomial of least degree whose first values are `samples`."""
    heads = _differences(samples)
    values: Iterator[_A] = repeat(heads.pop())
    while heads:
        values = accumulate(values, initial=heads.pop())
    return values


def interpolate(samples: Sequence[fmpz]) -> fmpz_poly:
    """That polynomial itself, by Newton's formula. It must have integer coefficients."""
    polynomial = fmpz_poly()
    for k, head in reversed(list(enumerate(_differences(samples)))):
        polynomial = polynomial * fmpz_poly([-k, 1]) + head // factorial(k)
    return polynomial
