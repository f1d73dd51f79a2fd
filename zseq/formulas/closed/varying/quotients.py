"""How the factors of rational functions of n relate under shifts of n."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import fmpq_poly

from zseq.fields.polynomials import monic_factors
from zseq.operators.quotients import Quotient

#: Factors further apart than this count as unrelated, since a rational function that joins them has that degree.
MOST_SHIFT = 64
UNIT = Quotient(1)


def moved(polynomial: fmpq_poly, k: int) -> fmpq_poly:
    """`n ↦ polynomial(n + k)`."""
    return polynomial(fmpq_poly([k, 1]))


def distance(first: fmpq_poly, second: fmpq_poly) -> int | None:
    """The small `k` with `first(n) = second(n + k)`, for monic polynomials that are not constant."""
    degree = first.degree()
    k = (first[degree - 1] - second[degree - 1]) / degree
    if k.q == 1 and abs(k) <= MOST_SHIFT and first == moved(second, int(k.p)):
        return int(k.p)
    return None


def linear_part(function: Quotient, is_wanted: Callable[[int], bool]) -> Quotient:
    """The factors that belong to some of its integer zeros and poles."""
    part = UNIT
    for side, sign in ((function.top, 1), (function.bottom, -1)):
        for root, times in side.roots():
            if root.q == 1 and is_wanted(int(root.p)):
                part *= Quotient(fmpq_poly([-root, 1])) ** (sign * times)
    return part


def with_ratio(ratio: Quotient) -> Quotient | None:
    """A rational function `r` with `r(n) / r(n-1) = ratio`, or None if the factors do not pair off."""
    if ratio.top.degree() != ratio.bottom.degree() or ratio.top.leading_coefficient() != 1:
        return None
    unpaired = [factor for factor, times in monic_factors(ratio.bottom) for _ in range(times)]
    found = UNIT
    for factor in (factor for factor, times in monic_factors(ratio.top) for _ in range(times)):
        for other in unpaired:
            if (k := distance(factor, other)) is not None:
                break
        else:
            return None
        unpaired.remove(other)
        for j in range(1, k + 1):
            found *= Quotient(moved(other, j))
        for j in range(k + 1, 1):
            found /= Quotient(moved(other, j))
    return found


class PartialFraction(NamedTuple):
    """`top / base**power`, with `base` monic and irreducible, and `top` of lower degree than it."""

    top: fmpq_poly
    base: fmpq_poly
    power: int

    def quotient(self) -> Quotient:
        return Quotient(self.top, self.base**self.power)


def partial_fractions(function: Quotient) -> Iterator[PartialFraction]:
    """They add up to the function, less its polynomial part."""
    for base, times in monic_factors(function.bottom):
        block = base**times
        _, inverse, _ = (function.bottom // block).xgcd(block)
        rest = function.top * inverse % block
        for power in range(times, 0, -1):
            rest, top = divmod(rest, base)
            if top:
                yield PartialFraction(top, base, power)


def polynomial_sum(polynomial: fmpq_poly) -> fmpq_poly:
    """The polynomial `s` with `s(n) - s(n-1) = polynomial(n)` and `s(0) = 0`."""
    total = fmpq_poly()
    while polynomial:
        part = fmpq_poly([polynomial.leading_coefficient() / (polynomial.degree() + 1)])
        part = part.left_shift(polynomial.degree() + 1)
        total, polynomial = total + part, polynomial - part + moved(part, -1)
    return total
