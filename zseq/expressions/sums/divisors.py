"""The divisors of an integer, from its factors, within the limits."""

from __future__ import annotations

from collections import Counter

from flint import fmpz
from gmpy2 import remove

from zseq.limits import check_steps, check_total_bits

_TRIAL_PRIMES = [p for p in range(2, 100) if all(p % q for q in range(2, p))]
#: Factors of this many bits are looked for before the cost of the rest is judged.
_SMOOTH_BITS = 32
_WHAT = "Factoring the number whose divisors are asked for"


def prime_factors(n: int, what: str = _WHAT) -> Counter[int]:
    """Those of a positive number. FLINT cannot be interrupted, so the effort is judged before it is spent."""
    if n.bit_length() <= 2 * _SMOOTH_BITS:
        return Counter({int(prime): int(times) for prime, times in fmpz(n).factor()})
    found = Counter[int]()
    for p in _TRIAL_PRIMES:
        if n % p == 0:
            rest, found[p] = remove(n, p)
            n = int(rest)
    check_steps(10 * n.bit_length() ** 2, what)
    for part, exponent in fmpz(n).factor_smooth(_SMOOTH_BITS):
        if part.is_probable_prime():
            found[int(part)] += exponent
            continue
        check_steps(2 ** (part.bit_length() // 6 + 1), what)
        for prime, times in part.factor():
            found[int(prime)] += exponent * times
    return found


def divisors_within(n: int, span: range) -> list[int]:
    """Those of either sign that lie in a span, in order. `n` is not zero."""
    factors, largest = prime_factors(abs(n)), max(-span.start, span.stop - 1)
    found = [1]
    for prime, exponent in factors.items():
        layer = found
        for _ in range(exponent):
            layer = [d * prime for d in layer if d * prime <= largest]
            if not layer:
                break
            found.extend(layer)
            check_steps(100 * len(found), "Listing these divisors")
            check_total_bits(len(found) * layer[-1].bit_length(), "The list of these divisors")
    return sorted(d for size in found for d in (size, -size) if span.start <= d < span.stop)
