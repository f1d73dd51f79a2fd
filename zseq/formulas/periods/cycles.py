"""The cycle that a solution of a constant recurrence over a finite ring runs into.

With the characteristic polynomial `f`, write `Σ x[n]/t^(n+1) = N/f`. A shift multiplies the state `N` by `t` modulo
`f`, which needs no division. Modulo `p^e` the preperiod is at most `e·order`, and the period divides a power of `p`
times the `p^d - 1` for the degrees `d` of the factors of `f` over GF(p). That multiple is kept in cyclotomic pieces,
and only those that the period needs are factored.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from math import prod

from flint import fmpz_mod_poly_ctx, fmpz_poly

from zseq.expressions.sums.divisors import prime_factors
from zseq.fields.borders import FlintPolynomial
from zseq.fields.protocols import Residue
from zseq.limits import check_steps

Polynomial = FlintPolynomial[Residue]
_WHAT = "Finding this period"


def modulo(modulus: int, coefficients: Sequence[int]) -> Polynomial:
    return fmpz_mod_poly_ctx(modulus)(list(coefficients))  # type: ignore[return-value]  # as in `field.polynomial`


class Orbit:
    """The shifts of one solution, over a ring of `bits` bits. `depth` is the largest exponent in its modulus."""

    def __init__(self, monic: Polynomial, last_first: Polynomial, bits: int, depth: int) -> None:
        """The coefficients of `last_first` are the first terms, as many as the order, in reverse."""
        self.order = monic.degree()
        self._bits = bits
        self.monic = monic
        one = monic.right_shift(self.order)
        self._t, self._one = one.left_shift(1) % monic, one % monic
        self.state = (monic * last_first).right_shift(self.order)
        #: The cycle is reached within so many steps.
        self.transient = depth * self.order

    def _power(self, base: Polynomial, exponent: int) -> Polynomial:
        check_steps(exponent.bit_length() * self.order * (1 + self._bits // 64) * 10, _WHAT)
        found = self._one
        for digit in format(exponent, "b"):
            found = found * found % self.monic
            if digit == "1":
                found = found * base % self.monic
        return found

    def _after(self, steps: int) -> Polynomial:
        return self._power(self._t, steps) * self.state % self.monic

    def term(self, n: int) -> object:
        return self._after(n)[max(self.order - 1, 0)]

    def length(self, pieces: Counter[int], counts: Callable[[Polynomial], bool] | None = None) -> int:
        """The least period, from the factors of some period. They need not be prime.

        `counts` replaces the test of whether a power of `t` is a return. Those that pass must form a group.
        """
        state = self._after(self.transient)

        def returns(shift: Polynomial) -> bool:
            return counts(shift) if counts else bool(shift * state % self.monic == state)

        length = prod(piece**times for piece, times in pieces.items())
        check_steps(len(pieces) * length.bit_length() * self.order * (1 + self._bits // 64) * 10, _WHAT)
        needed = []
        for piece in sorted(pieces, reverse=True):
            if returns(self._power(self._t, length // piece ** pieces[piece])):
                length //= piece ** pieces[piece]
            else:
                needed.append(piece)
        primes = Counter[int]()
        for piece in needed:
            for prime, times in prime_factors(piece, "Factoring a multiple of this period").items():
                primes[prime] += times * pieces[piece]
        for prime, times in primes.items():
            length //= prime**times
            shift = self._power(self._t, length)
            while not returns(shift):
                shift, length = self._power(shift, prime), length * prime
        return length

    def preperiod(self, length: int) -> int:
        change = self._after(length) - self.state
        if change.is_zero():
            return 0
        return bisect_left(
            range(self.transient), True, key=lambda n: (self._power(self._t, n) * change % self.monic).is_zero()
        )


def multiple_over_field(monic: Polynomial, p: int, degree: int = 1) -> Counter[int]:
    """Factors of a number that is a period of every solution over GF(p, degree)."""
    check_steps(monic.degree() ** 2 * degree * (10 + p.bit_length()), _WHAT)
    pieces = Counter[int]()
    for factor, times in monic.factor()[1]:
        if factor[0] == 0:
            continue
        size = factor.degree() * degree
        values = Counter(int(fmpz_poly.cyclotomic(d)(p)) for d in range(1, size + 1) if size % d == 0)
        reach = 1
        while reach < times:
            reach *= p
            values[p] += 1
        pieces |= values
    del pieces[1]
    return pieces


def multiple_modulo(monic: Sequence[int], primes: Counter[int]) -> Counter[int]:
    """The same, modulo a number with these prime factors."""
    pieces = Counter[int]()
    for p, times in primes.items():
        pieces |= multiple_over_field(modulo(p, monic), p) + Counter({p: times - 1})
    return pieces
