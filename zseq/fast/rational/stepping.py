"""Fraction-free steps: a window of rationals as integers over one denominator.

A sum of fractions pays a long gcd for each summand. Here a step takes only the gcd with its lead, and the denominator
grows by what the lead leaves undivided. So a sequence of integers keeps the denominator 1.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import bit_length, divexact, gcd, lcm, mpz

from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS

#: One row, as `(lags, (lead, extra, *entries))`: all whole but perhaps the extra. A NamedTuple would slow every step.
RowValues = tuple[Sequence[int], Sequence[int]]


class WholeRows(NamedTuple):
    """Polynomial rows with no zero lead. `start(k)` gives them from the `k`-th on."""

    start: Callable[[int], Iterator[RowValues]]
    #: For each residue class, the greatest degree in its row.
    degrees: Sequence[int]
    #: Whether any extra is not zero.
    affine: bool


class Cleared:
    """The terms `numerators[i] / common`, oldest first."""

    def __init__(self, window: Sequence[Rational]) -> None:
        self.common = lcm(*(term.denominator for term in window))
        whole = (mpz(t.numerator) * divexact(self.common, t.denominator) for t in window)
        self.numerators = deque(whole, len(window))

    def bits(self) -> int:
        return max(map(bit_length, [self.common, *self.numerators]))

    def term(self, i: int) -> Rational:
        """One term in lowest terms, for the price of a long gcd unless it is whole."""
        return RATIONALS.quotient(self.numerators[i], self.common)

    def terms(self) -> list[Rational]:
        return [RATIONALS.quotient(numerator, self.common) for numerator in self.numerators]

    def cancel(self) -> None:
        """Make the denominator the least."""
        factor = gcd(self.common, *self.numerators)
        if factor != 1:
            self.common = divexact(self.common, factor)
            self.numerators.extend([divexact(numerator, factor) for numerator in self.numerators])

    def _expand(self, factor: mpz) -> None:
        self.common *= factor
        self.numerators.extend([numerator * factor for numerator in self.numerators])

    def step(self, rows: Iterable[RowValues]) -> None:
        """Pass these rows."""
        recent, zero = self.numerators, mpz(0)
        for lags, (lead, extra, *entries) in rows:
            total = zero
            if extra:
                if extra.denominator != 1:
                    self._expand(divexact(extra.denominator, gcd(extra.denominator, self.common)))
                total = extra.numerator * divexact(self.common, extra.denominator)
            for lag, entry in zip(lags, entries):  # noqa: B905 - the keyword would slow every step
                total += recent[-lag] * entry
            if lead != 1:
                quotient, remainder = divmod(total, lead)
                if remainder:
                    shared = gcd(remainder, lead)
                    self._expand(divexact(lead, shared))
                    quotient = divexact(total, shared)
                total = quotient
            recent.append(total)

    def stream(self, rows: Iterable[RowValues]) -> Iterator[Rational]:
        """The term of each row. The denominator is cut down whenever it has doubled in length."""
        allowed = 2 * bit_length(self.common) + 64
        for row in rows:
            self.step((row,))
            if self.common == 1:
                yield self.numerators[-1]
                continue
            yield self.term(-1)
            if bit_length(self.common) > allowed:
                self.cancel()
                allowed = 2 * bit_length(self.common) + 64
