"""Where the solutions of an operator can have zeros and poles.

Follow a solution along q + ε + ℤ. The least order in ε among any `order` neighbouring terms changes only at a row
whose first or last coefficient vanishes. Carrying all solutions across those rows, from the left and from the right,
bounds the order of each of them at every point. A hypergeometric term gains a fixed order from far left to far right,
its growth, which is the exponent of Γ(n - q + 1) in it. Apparent singularities allow only the growth 0.
Source: van Hoeij, "Finite singularities and hypergeometric solutions of linear recurrence equations" (1999).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.fields.polynomials import monic_factors
from zseq.operators.shift import ShiftOperator, shifted

#: Singular rows further apart are crossed separately, which is quick, and gives a bound that is weaker but as sound.
_NEAR = 24

#: By how much an order changes at each position k, which stands for the point q + k.
Jumps = dict[int, int]


def root_sum(monic: fmpq_poly) -> fmpq:
    return -monic[monic.degree() - 1]


class Singularity(NamedTuple):
    """The points q + ℤ, for each root q of the monic irreducible `polynomial`.

    With order 0 far to the left, a solution has at least the order that `from_left` has added up to at each point.
    `from_right` holds the same bound for order 0 far to the right, also as changes from left to right.
    """

    polynomial: fmpq_poly
    from_left: Jumps
    from_right: Jumps

    def growths(self) -> range:
        return range(sum(self.from_left.values()), sum(self.from_right.values()) + 1)

    def jumps(self, growth: int) -> Jumps:
        """The greater of the two bounds, for a solution of this growth."""
        left, right = 0, growth - sum(self.from_right.values())
        jumps, before = {}, 0
        for position in sorted(self.from_left.keys() | self.from_right.keys()):
            left += self.from_left.get(position, 0)
            right += self.from_right.get(position, 0)
            if (bound := max(left, right)) != before:
                jumps[position], before = bound - before, bound
        return jumps

    def parts(self, gap: int) -> list[Singularity]:
        """Each cluster of positions, as if it were alone."""
        return [
            Singularity(
                self.polynomial,
                {k: self.from_left.get(k, 0) for k in cluster},
                {k: self.from_right.get(k, 0) for k in cluster},
            )
            for cluster in clusters(self.from_left.keys() | self.from_right.keys(), gap)
        ]


class _Rows(NamedTuple):
    """The multiplicities of q + k as a root of the first and of the last coefficient, by k."""

    polynomial: fmpq_poly
    first: Jumps
    last: Jumps


def _singular_rows(operator: ShiftOperator) -> list[_Rows]:
    classes: dict[tuple[fmpq, ...], _Rows] = {}
    for is_first, coefficient in ((True, operator.coefficients[0]), (False, operator.coefficients[-1])):
        for monic, times in monic_factors(fmpq_poly(coefficient)):
            position = int((root_sum(monic) / monic.degree()).floor())
            base = monic(fmpq_poly([position, 1]))
            rows = classes.setdefault(tuple(base.coeffs()), _Rows(base, {}, {}))
            (rows.first if is_first else rows.last)[position] = times
    return list(classes.values())


def clusters(positions: Iterable[int], gap: int) -> list[list[int]]:
    """The positions in ascending order, cut wherever two are more than `gap` apart."""
    found: list[list[int]] = []
    for position in sorted(positions):
        if not found or position - found[-1][-1] > gap:
            found.append([])
        found[-1].append(position)
    return found


def _least_order(entries: Iterable[fmpq_poly], prime: fmpq_poly, least: int, most: int) -> int:
    """The highest power of `prime` in all the entries, which is known to lie between `least` and `most`."""
    power = prime**most
    for entry in entries:
        while most > least and entry % power:
            most, power = most - 1, power // prime
        if most == least:
            break
    return most


def _crossed(coefficients: Sequence[fmpz_poly], prime: fmpq_poly, rows: range, first: Jumps, last: Jumps) -> Jumps:
    """How the least order of all solutions changes at each of these rows, solved in turn for the first term.

    The transfer matrix is kept free of fractions. Then the order of its determinant bounds that of its entries.
    """
    size = len(coefficients) - 1
    most = sum((size - 1) * first.get(k, 0) + last.get(k, 0) for k in rows) // size
    if not most:
        return {k: -first[k] for k in rows if k in first}
    modulus = prime**most
    columns = [[fmpq_poly([int(i == j)]) for j in range(size)] for i in range(size)]
    changes, before = {}, 0
    for k in rows:
        lead, *others = (fmpq_poly(shifted(c, k)) % modulus for c in coefficients)
        for column in columns:
            newest = -sum((c * entry for c, entry in zip(others, column, strict=True) if entry), fmpq_poly())
            column[:] = [newest % modulus, *(entry * lead % modulus if entry else entry for entry in column[:-1])]
        if k in first or k in last:
            order = _least_order((entry for column in columns for entry in column), prime, before, most)
            changes[k], before = order - before - first.get(k, 0), order
    return changes


def singularities(operator: ShiftOperator) -> list[Singularity]:
    """For an operator of positive order."""
    found = []
    forward, backward = operator.coefficients, operator.coefficients[::-1]
    for prime, first, last in _singular_rows(operator):
        from_left: Jumps = {}
        from_right: Jumps = defaultdict(int)
        for cluster in clusters(first.keys() | last.keys(), _NEAR):
            rows = range(cluster[0], cluster[-1] + 1)
            from_left |= _crossed(forward, prime, rows, first, last)
            for k, change in _crossed(backward, prime, rows[::-1], last, first).items():
                from_right[k - operator.order + 1] -= change
        found.append(Singularity(prime, from_left, from_right))
    return found


def poles(operator: ShiftOperator) -> list[Singularity]:
    """Coarser bounds, which hold with a polynomial on the right side too: each singular row may add its poles."""
    return [
        Singularity(
            prime,
            {k: -times for k, times in first.items()},
            {k - operator.order + 1: times for k, times in last.items()},
        )
        for prime, first, last in _singular_rows(operator)
    ]


class Run(NamedTuple):
    """Neighbouring positions with the same order."""

    positions: range
    order: int


def runs(jumps: Jumps) -> list[Run]:
    """Where the order is not zero, for jumps that add up to zero."""
    positions = sorted(jumps)
    orders = accumulate(jumps[k] for k in positions)
    return [Run(range(a, b), order) for a, b, order in zip(positions, positions[1:], orders, strict=False) if order]
