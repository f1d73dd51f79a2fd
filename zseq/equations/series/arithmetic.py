"""Power series cut off at a given length, over any field.

FLINT's polynomials do the work where the field has them, and plain lists elsewhere. Inverse, exponential, roots and
Lambert's W come from Newton's iteration, which doubles the correct length each round, so each costs a few products
(Brent and Kung, "Fast algorithms for manipulating formal power series"). FLINT's own series are not used: their length
is a global setting. Every product is sized before it is made.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Generic, Protocol, Self

from flint import fmpq_poly

from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.limits import check_steps, check_total_bits
from zseq.progress import pulse

WHAT = "The expansion of this series"
#: A product of two elements in a plain list counts as this many steps.
PLAIN_STEPS = 50


class Poly(Protocol):
    """What is used of a polynomial. Both operands are always of one kind."""

    def degree(self) -> int: ...
    def derivative(self) -> Self: ...
    def truncate(self, length: int, /) -> Self: ...
    def left_shift(self, places: int, /) -> Self: ...
    def right_shift(self, places: int, /) -> Self: ...
    def mul_low(self, other: Self, length: int, /) -> Self: ...
    def __getitem__(self, power: int, /) -> object: ...
    def __neg__(self) -> Self: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...


class _Plain(Generic[E]):
    """A `Poly` over a field that FLINT lacks."""

    def __init__(self, field: BaseField[E], coefficients: Sequence[E]) -> None:
        self._field, self._list = field, list(map(field.normal, coefficients))
        while self._list and field.is_zero(self._list[-1]):
            self._list.pop()

    def _like(self, coefficients: Sequence[E]) -> Self:
        return type(self)(self._field, coefficients)

    def _nonzero(self, length: int) -> list[tuple[int, E]]:
        return [(i, c) for i, c in enumerate(self._list[:length]) if not self._field.is_zero(c)]

    def degree(self) -> int:
        return len(self._list) - 1

    def derivative(self) -> Self:
        return self._like([c * self._field(i) for i, c in enumerate(self._list)][1:])

    def truncate(self, length: int, /) -> Self:
        return self._like(self._list[:length])

    def left_shift(self, places: int, /) -> Self:
        return self._like([self._field.zero] * places + self._list)

    def right_shift(self, places: int, /) -> Self:
        return self._like(self._list[places:])

    def mul_low(self, other: Self, length: int, /) -> Self:
        ours, theirs = self._nonzero(length), other._nonzero(length)
        check_steps(PLAIN_STEPS * len(ours) * len(theirs), WHAT)
        product = [self._field.zero] * min(length, len(self._list) + len(other._list))
        for i, a in ours:
            for j, b in theirs:
                if i + j >= length:
                    break
                product[i + j] = product[i + j] + self._field.multiply(a, b)
        return self._like(product)

    def __getitem__(self, power: int, /) -> E:
        return self._list[power] if power < len(self._list) else self._field.zero

    def __neg__(self) -> Self:
        return self._like([-c for c in self._list])

    def __add__(self, other: Self, /) -> Self:
        return self._like([a + b for a, b in zip_longest(self._list, other._list, fillvalue=self._field.zero)])

    def __sub__(self, other: Self, /) -> Self:
        return self + -other


def height(f: Poly) -> int:
    """The bits that each coefficient takes, where they grow and FLINT holds them."""
    return int(f.numer().height_bits()) + int(f.denom().bit_length()) if isinstance(f, fmpq_poly) else 0


def _doublings(length: int) -> list[int]:
    """The lengths that Newton's iteration passes through after 1."""
    lengths = []
    while length > 1:
        lengths.append(length)
        length = (length + 1) // 2
    return lengths[::-1]


class Arithmetic(Generic[E]):
    """Each result is right to `length` coefficients, if the operands are. Only `times`, `inverse` and `power` serve
    in a characteristic other than 0."""

    def __init__(self, field: BaseField[E]) -> None:
        self.field = field
        self.zero, self.one = self.of([]), self.of([field.one])

    def of(self, coefficients: Sequence[E]) -> Poly:
        if self.field.ring_polynomial:
            return self.field.ring_polynomial(coefficients)
        plain: _Plain[E] = _Plain(self.field, coefficients)
        return plain

    def at(self, f: Poly, power: int) -> E:
        return self.field(f[power]) if 0 <= power <= f.degree() else self.field.zero

    def coefficients(self, f: Poly) -> list[E]:
        return [self.at(f, power) for power in range(f.degree() + 1)]

    def valuation(self, f: Poly) -> int:
        """The least power in a polynomial that is not zero."""
        return next(power for power in range(f.degree() + 1) if not self.field.is_zero(self.at(f, power)))

    def times(self, f: Poly, g: Poly, length: int) -> Poly:
        f, g = f.truncate(length), g.truncate(length)
        length = min(length, f.degree() + g.degree() + 1)
        if length <= 0:
            return self.zero
        check_total_bits(4 * length * (height(f) + height(g) + 64), WHAT)
        return f.mul_low(g, length)

    def scaled(self, f: Poly, factor: E) -> Poly:
        return self.times(f, self.of([factor]), f.degree() + 1)

    def power(self, f: Poly, exponent: int, length: int) -> Poly:
        check_steps(exponent.bit_length() ** 2 * length, WHAT)
        result = self.one
        for digit in format(exponent, "b"):
            result = self.times(result, result, length)
            if digit == "1":
                result = self.times(result, f, length)
        return result

    def _refined(self, f: Poly, inverse: Poly, length: int) -> Poly:
        """The inverse of `f`, from its first half."""
        half = (length + 1) // 2
        error = self.times(f, inverse, length).right_shift(half)
        return inverse.truncate(half) - self.times(inverse, error, length - half).left_shift(half)

    def inverse(self, f: Poly, length: int) -> Poly:
        """The constant term must not be zero."""
        inverse = self.of([self.field.divide(self.field.one, self.at(f, 0))])
        for reached in _doublings(length if f.degree() else 1):
            pulse("doublings")
            inverse = self._refined(f, inverse, reached)
        return inverse

    def over(self, f: Poly, g: Poly, length: int) -> Poly:
        return self.times(f, self.inverse(g, length), length)

    def integral(self, f: Poly) -> Poly:
        if isinstance(f, fmpq_poly):
            return f.integral()
        field = self.field
        return self.of([field.zero, *(field.divide(c, i) for i, c in enumerate(self.coefficients(f), 1))])

    def log(self, f: Poly, length: int) -> Poly:
        """The constant term must be 1."""
        return self.integral(self.over(f.derivative(), f, length - 1))

    def exp(self, f: Poly, length: int) -> Poly:
        """The constant term must be 0. With `g` right to half the length, `f' - g'/g` starts halfway, so half of
        the inverse of `g` is enough."""
        g, inverse, slope = self.one, self.one, f.derivative()
        for reached in _doublings(length):
            pulse("doublings")
            half = (reached + 1) // 2
            if half > 1:
                inverse = self._refined(g, inverse, half)
            error = self.times(slope, g, reached - 1).right_shift(half - 1)
            step = self.integral(self.times(error, inverse, reached - half).left_shift(half - 1))
            g = g + self.times(g, step.right_shift(half), reached - half).left_shift(half)
        return g

    def inverse_root(self, f: Poly, degree: int, length: int) -> Poly:
        """`f^(-1/degree)`. The constant term must be 1."""
        g, share = self.one, self.field.divide(1, degree)
        for reached in _doublings(length):
            pulse("doublings")
            half = (reached + 1) // 2
            error = self.times(f, self.power(g, degree, reached), reached).right_shift(half)
            g = g - self.scaled(self.times(g, error, reached - half), share).left_shift(half)
        return g

    def cos_and_sin(self, f: Poly, length: int) -> tuple[Poly, Poly]:
        """The constant term must be 0. The pair is turned by the angle that is still missing, and brought back to
        the unit circle; both corrections are so small that their squares do not count."""
        cos, sin, one_half = self.one, self.zero, self.field.divide(1, 2)
        for n in _doublings(length):
            pulse("doublings")
            turning = self.times(cos, sin.derivative(), n - 1) - self.times(sin, cos.derivative(), n - 1)
            excess = self.times(cos, cos, n) + self.times(sin, sin, n) - self.one
            angle = f.truncate(n) - self.integral(turning - self.times(turning, excess, n - 1))
            shrink = self.scaled(excess, one_half)
            cos, sin = (
                cos - self.times(cos, shrink, n) - self.times(sin, angle, n),
                sin - self.times(sin, shrink, n) + self.times(cos, angle, n),
            )
        return cos, sin

    def lambert(self, f: Poly, length: int) -> Poly:
        """The `w` with `w·exp(w) = f`. The constant term must be 0."""
        w = self.zero
        for reached in _doublings(length):
            pulse("doublings")
            half = (reached + 1) // 2
            error = (self.times(f, self.exp(-w, reached), reached) - w).right_shift(half)
            w = w + self.over(error, self.one + w, reached - half).left_shift(half)
        return w
