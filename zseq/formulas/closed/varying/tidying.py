"""Among equal ways to write a `Combination`, the shortest: where a sum starts, and where a harmonic number ends."""

from __future__ import annotations

from collections.abc import Iterator

from zseq.formulas.closed.varying.nested import Combination, Frame, Key, Sum, combined, harmonic_sum
from zseq.operators.quotients import Quotient

#: A bound of a sum is moved by at most this.
_MOST_MOVE = 8


def _size(combination: Combination) -> int:
    return sum(2 + rational.degree for rational in combination.values())


def _equal_sums(frame: Frame, total: Sum) -> Iterator[tuple[Sum, Quotient]]:
    """Other sums, each with the rational function that must be added to it."""
    extra = Quotient(0)
    if not frame.is_harmonic(total):
        stop = total.lower + _MOST_MOVE if frame.last is None else min(total.lower + _MOST_MOVE, frame.last)
        for lower in range(total.lower + 1, stop):
            yield total._replace(lower=lower), Quotient(frame.at(total, lower - 1))
        return
    power = total.rational.bottom.degree()
    for k in range(1, _MOST_MOVE):
        extra += total.rational.shift(1 - k)
        yield harmonic_sum(frame, total.lower + k, power), extra
    extra = Quotient(0)
    for k in range(1, _MOST_MOVE):
        extra += -total.rational.shift(k)
        yield harmonic_sum(frame, total.lower - k, power), extra


def _with_moved_bounds(frame: Frame, combination: Combination, key: Key) -> Iterator[Combination]:
    yield combination
    if isinstance(key.atom, Sum) and key in combination:
        rational, others = combination[key], [part for part in combination.items() if part[0] != key]
        for total, extra in _equal_sums(frame, key.atom):
            yield combined([*others, (Key(key.product, total), rational), (Key(key.product), rational * extra)])


def _begun_early(frame: Frame, combination: Combination) -> Combination:
    parts = []
    for (product, atom), rational in combination.items():
        if product != frame.one:
            rational, product = frame.tidied(rational, product)
        parts.append((Key(product, atom), rational))
    return combined(parts)


def shortest(frame: Frame, combination: Combination, first: int) -> Combination:
    """The same function. Its start comes as near to `first` as can be, and then it is as short as can be."""

    def cost(candidate: Combination) -> tuple[int, int, int]:
        below_zero = sum(isinstance(atom, Sum) and atom.lower < 0 for _, atom in candidate)
        return max(first, frame.start(_begun_early(frame, candidate))), _size(candidate), below_zero

    for key in list(combination):
        combination = min(_with_moved_bounds(frame, combination, key), key=cost)
    return _begun_early(frame, combination)
