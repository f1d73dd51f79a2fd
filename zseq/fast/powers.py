"""Powers of t modulo a characteristic polynomial, refused early if they will not fit the limits.

The exponent is read from its highest bit (Knuth, TAOCP 4.6.3): after each squaring, the power in hand is `t**k`
for the bits `k` read so far. Its size predicts the size of the result, so a refusal comes before the long products.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

from flint import fmpq_poly, fmpz_poly
from gmpy2 import divexact, mpz

from zseq.fast import thresholds
from zseq.fields.base import BaseField
from zseq.fields.polynomials import characteristic_polynomial, coefficients, multiply
from zseq.fields.protocols import E
from zseq.limits import check_bits, check_total_bits
from zseq.progress import stage

#: With more points than this, interpolation costs more than it saves.
_MOST_POINTS = 48

_Power = TypeVar("_Power")
_Polynomial = TypeVar("_Polynomial", fmpz_poly, fmpq_poly)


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


def _square_up(
    one: _Power, exponent: int, step: Callable[[_Power, bool], _Power], watch: Callable[[_Power, int], None]
) -> _Power:
    """`t**exponent`. `step(power, odd)` squares, and multiplies by `t` if `odd`. `watch` sees each `t**k` and `k`."""
    power, reached = one, 0
    with stage(exponent, "rows") as report:
        for digit in format(exponent, "b"):
            if reached:
                watch(power, reached)
            odd = digit == "1"
            power = step(power, odd)
            reached = 2 * reached + 1 if odd else 2 * reached
            if report:
                report(reached)
    return power


def _squaring_by_interpolation(modulus: fmpz_poly) -> Callable[[fmpz_poly], fmpz_poly]:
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

    def square(power: fmpz_poly) -> fmpz_poly:
        parts = (polynomial * power(x) ** 2 for x, polynomial in zip(points, basis, strict=True))
        return sum(parts, fmpz_poly()) / denominator

    return square


def _height(polynomial: fmpz_poly | fmpq_poly) -> int:
    """The bits in the longest coefficient."""
    if isinstance(polynomial, fmpz_poly):
        return int(polynomial.height_bits())
    return int(polynomial.numer().height_bits() + polynomial.denom().bit_length())


def rational_power(modulus: _Polynomial, exponent: int, final: int) -> _Polynomial:
    """`t**exponent` modulo a monic polynomial over ℤ or ℚ, on the way to the term `final`."""
    order = modulus.degree()
    few_points = 2 * order <= _MOST_POINTS
    interpolator = cache(lambda: _squaring_by_interpolation(fmpq_poly(modulus).numer()))

    def step(power: _Polynomial, odd: bool) -> _Polynomial:
        if isinstance(power, fmpz_poly) and few_points and _height(power) > thresholds.INTERPOLATION_BITS * order:
            square = interpolator()(power)
        else:
            square = power * power
        return (square.left_shift(1) if odd else square) % modulus

    repeated, entries = modulus.gcd(modulus.derivative()).degree(), modulus.coeffs()
    # A polynomial whose roots are roots of unity reads the same backward, up to sign.
    tame = not entries[0] or entries[::-1] in (entries, [-c for c in entries])
    growth = Growth(order, _height(modulus), repeated, final, may_be_tame=tame)
    return _square_up(type(modulus)([1]), exponent, step, lambda power, k: growth.check(_height(power), k))


def field_power(field: BaseField[E], recurrence: Sequence[E], exponent: int, final: int) -> list[E]:
    """The coefficients of `t**exponent` modulo `t**d - c1·t**(d-1) - … - cd`, over a field other than QQ."""
    order = len(recurrence)
    if field.ring_polynomial:
        modulus = field.ring_polynomial(characteristic_polynomial(field, recurrence))
        variable = field.ring_polynomial([field.zero, field.one]) % modulus
        return coefficients(field, variable.pow_mod(exponent, modulus), order)

    def step(power: list[E], odd: bool) -> list[E]:
        square = multiply(field, power, power)
        if odd:
            square.insert(0, field.zero)
        while len(square) > order:
            top = square.pop()
            for lag, c in enumerate(recurrence, 1):
                square[-lag] = square[-lag] + top * c
        return square

    growth = Growth(order, max(map(field.bits, recurrence)), order, final)
    one = [field.one] + [field.zero] * (order - 1)
    return list(_square_up(one, exponent, step, lambda power, k: growth.check(max(map(field.bits, power)), k)))


#: `(a, b, norm)`: `a + b·t` and its norm. A named tuple would slow the squarings of small numbers.
_Quadratic = tuple[mpz, mpz, mpz]


def second_order_term(p: mpz, q: mpz, first: Sequence[mpz], index: int) -> mpz:
    """Term `index` of `u[n] = p·u[n-1] + q·u[n-2]` over ℤ, with `p, q ≠ 0`, from `u[0]` and `u[1]`.

    Write `t**k = a + b·t`. Its norm `a² + p·a·b - q·b²` is `(-q)**k`, which gives `a·b` from the two squares.
    The norm also turns the last doubling, a quadratic form in `a` and `b`, into a single product.
    """

    def step(power: _Quadratic, odd: bool) -> _Quadratic:
        a, b, norm = power
        aa, bb = a * a, b * b
        qbb = bb * q
        a, b, norm = aa + qbb, divexact((norm - aa + qbb) * 2, p) + bb * p, norm * norm
        return (b * q, a + b * p, norm * -q) if odd else (a, b, norm)

    def watch(power: _Quadratic, exponent: int) -> None:
        _, b, _ = power
        growth.check(b.bit_length(), exponent)

    growth = Growth(2, max(p.bit_length(), q.bit_length()), 1, index)
    start = (mpz(1), mpz(0), mpz(1))
    a, b, norm = _square_up(start, index // 2, step, watch)
    u, v = (first[1], first[1] * p + first[0] * q) if index % 2 else first
    w = v * p + u * q
    return divexact(a * (a * (u * q + w) + b * (v * q * 2 + w * p)) - norm * w, q)
