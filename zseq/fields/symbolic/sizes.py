"""Estimates of the size of polynomials, taken before FLINT is asked for one that it cannot hold."""

from __future__ import annotations

from math import comb, lcm, log2, prod

from flint import fmpq_mpoly

from zseq.limits import check_bits

#: What a monomial costs besides the digits of its coefficient.
_MONOMIAL_BITS = 512
#: A product of fewer pairs of monomials is hardly larger than its factors.
_FEW_PAIRS = 64


def size(polynomial: fmpq_mpoly) -> int:
    """Roughly the bits that it fills, judged in constant time from its first, middle and last coefficients."""
    length = len(polynomial)
    if length <= 1:
        return polynomial.leading_coefficient().height_bits() if length else 0
    height = max(polynomial.coefficient(place).height_bits() for place in (0, length // 2, length - 1))
    return length * height + (length - 1) * _MONOMIAL_BITS


def _height(polynomial: fmpq_mpoly) -> int:
    return max(coefficient.height_bits() for coefficient in polynomial.coeffs())


def _check(length: int, height: int, what: str) -> None:
    check_bits(length * height + (length - 1) * _MONOMIAL_BITS, what)


def product(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    pairs = len(a) * len(b)
    if pairs > _FEW_PAIRS and min(len(a), len(b)) > 1:
        degrees = [int(i + j) for i, j in zip(a.degrees(), b.degrees(), strict=True) if i + j]
        simplex = comb(int(a.total_degree() + b.total_degree()) + len(degrees), len(degrees))
        _check(min(pairs, simplex, prod(degree + 1 for degree in degrees)), _height(a) + _height(b), "A product")
    return a * b


def power(a: fmpq_mpoly, exponent: int) -> fmpq_mpoly:
    """A power of a polynomial that is not zero."""
    coefficients = a.coeffs()
    scale = lcm(*(int(c.q) for c in coefficients))
    norm = sum(abs(int((c * scale).p)) for c in coefficients)
    height = int(1024 * log2(norm * scale)) * exponent // 1024
    check_bits(height, "A power")
    box = prod(int(degree) * exponent + 1 for degree in a.degrees())
    _check(min(box, comb(exponent + len(a) - 1, len(a) - 1)), height, "A power")
    return a**exponent


def common_factor(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    """The monic gcd. FLINT works densely, and a cofactor may be dense, as in (r^n - 1)/(r - 1)."""
    if len(a) > 1 and len(b) > 1:
        *_, second, first = sorted([0, *map(int, map(max, a.degrees(), b.degrees()))])
        check_bits(first * max(_MONOMIAL_BITS, 16 * second), "Cancelling a fraction")
    return a.gcd(b)
