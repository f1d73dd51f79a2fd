"""Exact comparison of the moduli of algebraic numbers.

Balls prove that two moduli differ. A tie is proved by a polynomial that has both numbers as roots and whose derivative
has no zero on a box around both: it is one-to-one there. The polynomials come from power sums. Digits only suggest
which one to try: most ties are between numbers whose quotient is a root of unity, and those have small polynomials.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cmp_to_key, lru_cache
from math import gcd

from flint import acb, arb, fmpq, fmpq_poly

from zseq.errors import LimitError
from zseq.fields.algebraic.composita import power_sums, with_power_sums
from zseq.fields.algebraic.roots import Approximation, Root, ball_of, only_one, precision
from zseq.fields.rationals import to_fmpq

#: The products of two roots of this degree have a polynomial of degree 120. SymPy is slow beyond.
MOST_PAIRED = 16
_MOST_TURNS = 5000
_BITS = 128


def roots_of(polynomial: fmpq_poly) -> list[tuple[Root, int]]:
    """The distinct complex roots, with their multiplicities."""
    return [(root, times) for factor, times in polynomial.factor()[1] for root in Root.all_of(factor)]


def squarefree(polynomial: fmpq_poly) -> fmpq_poly:
    return polynomial // polynomial.gcd(polynomial.derivative())


def of_powers(monic: fmpq_poly, exponent: int) -> fmpq_poly:
    """The monic polynomial whose roots are these powers of the roots, each once."""
    return _of_powers(tuple(monic.coeffs()), exponent)


@lru_cache(maxsize=256)
def _of_powers(coefficients: tuple[fmpq, ...], exponent: int) -> fmpq_poly:
    step = gcd(exponent, *(k for k, c in enumerate(coefficients) if c != 0))
    monic, exponent = fmpq_poly(list(coefficients[::step])), exponent // step
    if exponent > 1:
        monic = with_power_sums(power_sums(monic, monic.degree() * exponent + 1)[::exponent])
    return squarefree(monic)


def count_pairs(monic: fmpq_poly) -> int:
    """The number of pairs of roots, if it is within reach."""
    degree: int = monic.degree()
    if degree > MOST_PAIRED:
        raise LimitError(
            f"This needs the modulus of a root of degree {degree} that is not real, and zseq finds those up to degree "
            f"{MOST_PAIRED}. Ask for fewer terms, or use closed_form."
        )
    return degree * (degree - 1) // 2


def half_turns(ball: acb) -> Fraction | None:
    """A guess at the argument as a fraction of π, between -1 and 1. It proves nothing."""
    if ball.real < 0 and ball.imag.contains(arb(0)):
        return Fraction(1)
    angle = ball.arg() / arb.pi()
    guess = Fraction(float(angle.mid())).limit_denominator(_MOST_TURNS)
    return guess if angle.contains(arb(to_fmpq(guess))) else None


def are_equal(polynomial: fmpq_poly, first: Approximation, second: Approximation) -> bool:
    """Whether two roots of one polynomial are the same."""
    slope = squarefree(polynomial).derivative()

    def verdict() -> list[bool]:
        a, b = first(), second()
        if not a.overlaps(b):
            return [False]
        return [] if ball_of(slope, a.union(b)).contains(acb(0)) else [True]

    return only_one(verdict)


def _mirrored(root: Root) -> Approximation:
    return lambda: root.ball().conjugate()


def rational_angle(root: Root) -> Fraction | None:
    """The argument as a fraction of π, proved; or None if it is no fraction with a small denominator."""
    with precision(_BITS):
        guess = half_turns(root.ball())
    if guess is None or root.is_real:
        return guess
    k = guess.denominator
    real = are_equal(of_powers(root.minimal, k), lambda: root.ball() ** k, lambda: root.ball().conjugate() ** k)
    return guess if real else None


def of_squared_modulus(root: Root) -> fmpq_poly:
    """A polynomial that has `|root|²` as a root."""
    minimal = root.minimal
    if root.is_real:
        return of_powers(minimal, 2)
    if minimal.coeffs() == minimal.coeffs()[::-1] and are_equal(minimal, _mirrored(root), lambda: 1 / root.ball()):
        return fmpq_poly([-1, 1])
    size = count_pairs(minimal)
    sums = power_sums(minimal, 2 * size + 1)
    return with_power_sums([(sums[k] ** 2 - sums[2 * k]) / 2 for k in range(size + 1)])


def _differ_by_a_turn(first: Root, second: Root, ball: Approximation) -> bool:
    """Whether `first` is shown to be a root of unity times `ball`, which is a conjugate of `second`."""
    with precision(_BITS):
        guess = half_turns(first.ball() / ball())
    if guess is None:
        return False
    k = (guess / 2).denominator
    powers = of_powers(first.minimal, k)
    return powers == of_powers(second.minimal, k) and are_equal(powers, lambda: first.ball() ** k, lambda: ball() ** k)


def _tie(first: Root, second: Root) -> bool:
    if any(_differ_by_a_turn(first, second, ball) for ball in (_mirrored(second), second.ball)):
        return True
    both = of_squared_modulus(first) * of_squared_modulus(second)
    return are_equal(both, lambda: acb(abs(first.ball()) ** 2), lambda: acb(abs(second.ball()) ** 2))


def compare_moduli(first: Root, second: Root) -> int:
    """The sign of `|first| - |second|`."""

    def sign() -> list[int]:
        a, b = abs(first.ball()), abs(second.ball())
        return [] if a.overlaps(b) else [1 if a > b else -1]

    for bits in (_BITS // 2, _BITS):
        with precision(bits):
            if found := sign():
                return found[0]
    if first is second or first.minimal[0] == 0 == second.minimal[0]:
        return 0
    return 0 if first.minimal[0] != 0 != second.minimal[0] and _tie(first, second) else only_one(sign)


def largest(roots: Iterable[Root], direction: int = 1) -> list[Root]:
    """The roots of the greatest modulus, or of the least for `direction=-1`. Ties among the others are not examined."""
    with precision(_BITS // 2):
        sizes = [(direction * abs(root.ball()), root) for root in roots]
        near = [root for size, root in sizes if not any(other > size for other, _ in sizes)]
    if not near:
        return []
    best = (max if direction > 0 else min)(near, key=cmp_to_key(compare_moduli))
    return [root for root in near if compare_moduli(root, best) == 0]
