"""The choices of one option from each list whose weights add up to a target, by meeting in the middle."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

from zseq.limits import check_count


def check_combinations(count: int) -> None:
    check_count(count, "The number of combinations of singularities")


class Weight(NamedTuple):
    """Slopes are added exactly, and residues modulo some number."""

    slope: int
    residue: int


class _Sum(NamedTuple):
    slope: int
    residue: int
    indices: tuple[int, ...]


def _sums(options: Sequence[Sequence[Weight]], modulus: int) -> list[_Sum]:
    check_combinations(prod(map(len, options)))
    sums = [_Sum(0, 0, ())]
    for weights in options:
        sums = [
            _Sum(slope + weight.slope, (residue + weight.residue) % modulus, (*indices, i))
            for slope, residue, indices in sums
            for i, weight in enumerate(weights)
        ]
    return sums


def matches(
    options: Sequence[Sequence[Weight]], targets: Iterable[Weight], modulus: int, slack: int = 0
) -> list[tuple[int, ...]]:
    """The index of the option from each list, for the choices whose residue is within `slack` of its target."""
    sizes = [len(weights) for weights in options]
    middle = min(range(len(sizes) + 1), key=lambda cut: 2 * prod(sizes[:cut]) + prod(sizes[cut:]))
    heads, tails = _sums(options[:middle], modulus), _sums(options[middle:], modulus)
    tails += [tail._replace(residue=tail.residue + modulus) for tail in tails if tail.residue < 2 * slack]
    tails.sort()
    found: set[tuple[int, ...]] = set()
    for target in set(targets):
        for head in heads:
            slope, low = target.slope - head.slope, (target.residue - head.residue - slack) % modulus
            start, end = bisect_left(tails, (slope, low)), bisect_left(tails, (slope, low + 2 * slack + 1))
            if start < end:
                found.update(head.indices + tail.indices for tail in tails[start:end])
                check_combinations(len(found))
    return sorted(found)
