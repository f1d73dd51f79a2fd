"""One far term modulo an odd number, by the algorithm of Bostan and Mori.

The term is a coefficient of N(x)/Q(x). Multiplying above and below by Q(-x) leaves an even denominator, so only
the even or the odd part of the numerator matters, and the index halves. A step costs four products of half the
order, where squaring modulo Q costs three of the whole order. Throughout, the term is coefficient `index`
of `top / bottom`. Source: "A simple and fast algorithm for computing the N-th term of a linearly recurrent sequence".
"""

from __future__ import annotations

from collections.abc import Sequence

from zseq.fields.base import BaseField
from zseq.fields.borders import FlintPolynomial
from zseq.fields.protocols import E
from zseq.progress import stage


def halving_term(field: BaseField[E], recurrence: Sequence[E], first: Sequence[E], index: int) -> E:
    """The modulus must be odd, and fit a word. Then the one divisor, a power of 2, is a unit."""
    assert field.ring_polynomial
    variable = field.ring_polynomial([field.zero, field.one])
    negated = -variable

    def in_the_square(even: FlintPolynomial[E]) -> FlintPolynomial[E]:
        """`p`, from `p(x²)`."""
        deflated, step = even.deflation()
        return deflated.compose(variable ** (step // 2)) if step > 2 else deflated

    def parts(polynomial: FlintPolynomial[E]) -> tuple[FlintPolynomial[E], FlintPolynomial[E]]:
        """Twice the even and the odd part. The factor is the same above and below, so it cancels."""
        mirrored = polynomial.compose(negated)
        return in_the_square(polynomial + mirrored), in_the_square((polynomial - mirrored).right_shift(1))

    bottom = 1 - field.ring_polynomial(recurrence).left_shift(1)
    top = bottom.mul_low(field.ring_polynomial(first), len(recurrence))
    halvings = index.bit_length()
    with stage(halvings, "halvings") as report:
        while index:
            if index < len(recurrence):
                top, bottom = top.truncate(index + 1), bottom.truncate(index + 1)
            (a, b), (c, d) = parts(top), parts(bottom)
            top = b * c - a * d if index % 2 else a * c - (b * d).left_shift(1)
            bottom = c * c - (d * d).left_shift(1)
            index //= 2
            if report:
                report(halvings - index.bit_length())
    return field.quotient(top[0], bottom[0])
