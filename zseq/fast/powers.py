"""Powers of t modulo a characteristic polynomial, refused early if they will not fit the limits."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from flint import fmpq_poly, fmpz_poly
from gmpy2 import divexact, mpz

from zseq.fast import thresholds
from zseq.fields.base import BaseField
from zseq.fields.polynomials import characteristic_polynomial, coefficients, multiply
from zseq.limits import check_bits, check_total_bits

#: With more points than this, interpolation costs more than it saves.
_MOST_POINTS = 48


class Growth:
    """Predicts the size of the result while a power is squared up to it.

    If every root is a root of unity, a squaring adds at most one bit for each repeated root. Otherwise
    whatever exceeds that allowance doubles with each squaring.
    """

    def __init__(self, order: int, height: int, repeated: int, final: int, *, may_be_tame: bool = True) -> None:
        self._order = order
        self._allowance = 2 * height + (1024 + 2 * order if may_be_tame else 256)
        self._repeated = repeated + 1
        self._final = final

    def check(self, bits: int, exponent: int) -> None:
        """Given the largest coefficient of `t**exponent`, refuse if the final power will be too large."""
        excess = bits - self._allowance - self._repeated * exponent.bit_length()
        if excess > 0:
            predicted = excess * self._final // exponent
            check_bits(predicted, "This term")
            check_total_bits(predicted * self._order // 2, "The jump to this term")


def _square_up(start: Any, exponent: int, step: Callable[[Any, bool], Any], watch: Callable[[Any, int], None]) -> Any:
    power, reached = start, 0
    for digit in format(exponent, "b"):
        if reached:
            watch(power, reached)
        power, reached = step(power, digit == "1"), 2 * reached + (digit == "1")
    return power


def _squaring_by_interpolation(modulus: fmpz_poly) -> Callable[[Any], Any]:
    """Square modulo a polynomial of degree `d` with `2d - 1` integer squarings, of the values at small points.

    For long coefficients and a small degree, this is quicker than a general polynomial product.
    """
    order = modulus.degree()
    points = range(1 - order, order)
    vanishing = math.prod((fmpq_poly([-x, 1]) for x in points), start=fmpq_poly([1]))
    others = [vanishing // fmpq_poly([-x, 1]) for x in points]
    lagrange = [other / other(x) % fmpq_poly(modulus) for x, other in zip(points, others, strict=True)]
    denominator = math.lcm(*(int(polynomial.denom()) for polynomial in lagrange))
    basis = [(polynomial * denominator).numer() for polynomial in lagrange]

    def square(power: Any) -> Any:
        total: Any = sum(polynomial * power(x) ** 2 for x, polynomial in zip(points, basis, strict=True))
        return total / denominator

    return square


def rational_power(modulus: fmpz_poly | fmpq_poly, exponent: int, final: int) -> Any:
    """`t**exponent` modulo a monic polynomial over ℤ or ℚ, on the way to the term `final`."""

    def height(polynomial: Any) -> int:
        if isinstance(polynomial, fmpz_poly):
            return int(polynomial.height_bits())
        return int(polynomial.numer().height_bits() + polynomial.denom().bit_length())

    def step(power: Any, odd: bool) -> Any:
        order = monic.degree()
        few_points = isinstance(power, fmpz_poly) and 2 * order <= _MOST_POINTS
        long = few_points and height(power) > thresholds.INTERPOLATION_BITS * order
        square = interpolator()(power) if long else power * power
        return (square.left_shift(1) if odd else square) % modulus

    monic: Any = modulus
    interpolator = cache(lambda: _squaring_by_interpolation(monic))
    repeated, entries = monic.gcd(monic.derivative()).degree(), monic.coeffs()
    # A polynomial whose roots are roots of unity reads the same backward, up to sign.
    tame = not entries[0] or entries[::-1] in (entries, [-c for c in entries])
    growth = Growth(monic.degree(), height(monic), repeated, final, may_be_tame=tame)
    return _square_up(type(modulus)([1]), exponent, step, lambda power, k: growth.check(height(power), k))


def field_power(field: BaseField, recurrence: Sequence[Any], exponent: int, final: int) -> list[Any]:
    """The coefficients of `t**exponent` modulo `t**d - c1·t**(d-1) - … - cd`, over a field other than QQ."""
    order = len(recurrence)
    if field.polynomial:
        modulus = field.polynomial(characteristic_polynomial(field, recurrence))
        variable = field.polynomial([field.zero, field.one]) % modulus
        return coefficients(field, variable.pow_mod(exponent, modulus), order)

    def step(power: list[Any], odd: bool) -> list[Any]:
        square = [field.zero] * odd + multiply(field, power, power)
        while len(square) > order:
            top = square.pop()
            for lag, c in enumerate(recurrence, 1):
                square[-lag] = square[-lag] + top * c
        return square

    growth = Growth(order, max(map(field.bits, recurrence)), order, final)
    one = [field.one] + [field.zero] * (order - 1)
    return list(_square_up(one, exponent, step, lambda power, k: growth.check(max(map(field.bits, power)), k)))


def second_order_term(p: mpz, q: mpz, first: Sequence[mpz], index: int) -> mpz:
    """Term `index` of `u[n] = p·u[n-1] + q·u[n-2]` over ℤ, with `p, q ≠ 0`, from `u[0]` and `u[1]`.

    Write `t**k = a + b·t`. Its norm `a² + p·a·b - q·b²` is `(-q)**k`, which gives `a·b` from the two squares.
    The norm also turns the last doubling, a quadratic form in `a` and `b`, into a single product.
    """

    def step(power: tuple[mpz, mpz, mpz], odd: bool) -> tuple[mpz, mpz, mpz]:
        a, b, norm = power
        aa, bb = a * a, b * b
        qbb = bb * q
        a, b, norm = aa + qbb, divexact((norm - aa + qbb) * 2, p) + bb * p, norm * norm
        return (b * q, a + b * p, norm * -q) if odd else (a, b, norm)

    growth = Growth(2, max(p.bit_length(), q.bit_length()), 1, index)
    start = (mpz(1), mpz(0), mpz(1))
    a, b, norm = _square_up(start, index // 2, step, lambda power, k: growth.check(power[1].bit_length(), k))
    u, v = (first[1], first[1] * p + first[0] * q) if index % 2 else first
    w = v * p + u * q
    return divexact(a * (a * (u * q + w) + b * (v * q * 2 + w * p)) - norm * w, q)
