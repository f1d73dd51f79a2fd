"""Arithmetic on reduced fractions of polynomials.

The top lies in ℚ(γ)[parameters]. The bottom is the least monic polynomial over ℚ that makes it so, which is unique. So
equal values have equal parts, and every gcd is taken over ℚ. Sums and products cancel as in Henrici (1956). An inverse
multiplies by the other conjugates, whose product comes from traces by the Faddeev–LeVerrier recurrence.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from flint import fmpq, fmpq_mpoly

from zseq.errors import InputError
from zseq.fields.algebraic.fields import RATIONALS
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.rationals import to_fraction
from zseq.fields.symbolic import sizes
from zseq.fields.symbolic.towers import GROUND, Parameter, Tower, constant_of, join, tower_of
from zseq.limits import check_bits


class ZeroDenominatorError(InputError, ZeroDivisionError):
    """A term was divided by zero."""


class Quotient:
    """`top / bottom` in lowest terms. It is never changed."""

    __slots__ = ("bottom", "top", "tower")

    def __init__(self, tower: Tower, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.tower, self.top, self.bottom = tower, top, bottom

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self.tower, _listed(self.top), _listed(self.bottom))

    @property
    def parameters(self) -> list[Parameter]:
        """Those that the value depends on."""
        degrees = zip(self.tower.parameters, self.top.degrees(), self.bottom.degrees(), strict=False)
        return [parameter for parameter, above, below in degrees if above > 0 or below > 0]

    def as_fraction(self) -> Fraction | None:
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        value = constant_of(self.top)
        return to_fraction(value)

    def as_number(self) -> Algebraic | None:
        if self.parameters:
            return None
        return self.tower.monomials(self.top)[0].coefficient if self else Algebraic.of(0)

    def within(self, tower: Tower) -> Quotient:
        if tower is self.tower:
            return self
        bottom = tower.one if self.bottom.is_one() else tower.lifted(self.bottom, self.tower)
        return Quotient(tower, tower.lifted(self.top, self.tower), bottom)

    def trimmed(self) -> Quotient:
        """The same value, in a tower without the parameters that have cancelled."""
        return self.within(tower_of(self.parameters, self.tower.numbers if self.top.degrees()[-1] > 0 else RATIONALS))

    def parts(self) -> tuple[Quotient, Quotient]:
        """The top and the bottom, scaled to whole coefficients."""
        tower = self.tower
        numbers = (monomial.coefficient for part in (self.top, self.bottom) for monomial in tower.monomials(part))
        scale = lcm(*(int(term.coefficient.q) for number in numbers for term in number.terms()))
        return Quotient(tower, self.top * scale, tower.one), Quotient(tower, self.bottom * scale, tower.one)

    def size(self) -> int:
        return sizes.size(self.top) + (0 if self.bottom.is_one() else sizes.size(self.bottom))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Quotient:
        return Quotient(self.tower, -self.top, self.bottom)

    def __add__(self, other: Quotient) -> Quotient:
        a, b = _together(self, other)
        if a.bottom.is_one() and b.bottom.is_one():
            return Quotient(a.tower, a.top + b.top, a.bottom)
        shared = sizes.common_factor(a.bottom, b.bottom)
        left, right = a.bottom / shared, b.bottom / shared
        top, shared = _cancelled(sizes.product(a.top, right) + sizes.product(b.top, left), shared)
        return Quotient(a.tower, top, sizes.product(sizes.product(left, right), shared))

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        a, b = _together(self, other)
        tower = a.tower
        if a.bottom.is_one() and b.bottom.is_one():
            return Quotient(tower, tower.reduced(sizes.product(a.top, b.top)), a.bottom)
        (a_top, b_bottom), (b_top, a_bottom) = _cancelled(a.top, b.bottom), _cancelled(b.top, a.bottom)
        top, bottom = sizes.product(a_top, b_top), sizes.product(a_bottom, b_bottom)
        if tower.is_algebraic:  # conjugate factors may have met
            top, bottom = _cancelled(tower.reduced(top), bottom)
        return Quotient(tower, top, bottom)

    def __truediv__(self, other: Quotient) -> Quotient:
        return self * other.inverse()

    def inverse(self) -> Quotient:
        if not self:
            raise ZeroDenominatorError("Cannot divide by zero: the divisor is 0 for all values of the parameters.")
        tower, top, norm = self.tower, self.bottom, self.top
        if tower.is_algebraic and norm.degrees()[-1] > 0:
            if (number := self.as_number()) is not None:
                return of_number(number**-1).within(tower)
            cofactor, step = tower.one, 1
            while norm.degrees()[-1] > 0:
                cofactor = norm - tower.trace(norm) / step
                norm, step = tower.reduced(sizes.product(self.top, cofactor)), step + 1
            top, norm = _cancelled(sizes.product(top, cofactor), norm)
        lead = norm.leading_coefficient()
        return Quotient(tower, top / lead, norm / lead)

    def __pow__(self, exponent: int) -> Quotient:
        if exponent < 0:
            return self.inverse() ** -exponent
        tower = self.tower
        result = Quotient(tower, tower.one, tower.one)
        if exponent == 0:
            return result
        if exponent == 1 or not self:
            return self
        if self.top.degrees()[-1] == 0:
            return Quotient(tower, sizes.power(self.top, exponent), sizes.power(self.bottom, exponent))
        for digit in format(exponent, "b"):
            check_bits(2 * result.size(), "A power")
            result = result * result * self if digit == "1" else result * result
        return result

    def equals(self, other: Quotient) -> bool:
        a, b = _together(self, other)
        return a.top == b.top and a.bottom == b.bottom


def _together(a: Quotient, b: Quotient) -> tuple[Quotient, Quotient]:
    if a.tower is b.tower:
        return a, b
    try:
        tower = join(a.tower, b.tower)
    except InputError:  # the parameters that clash may have cancelled
        a, b = a.trimmed(), b.trimmed()
        tower = join(a.tower, b.tower)
    return a.within(tower), b.within(tower)


def _cancelled(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if bottom.is_one():
        return top, bottom
    shared = sizes.common_factor(top, bottom)
    return (top, bottom) if shared.is_one() else (top / shared, bottom / shared)


_Listed = dict[tuple[int, ...], tuple[int, int]]


def _listed(polynomial: fmpq_mpoly) -> _Listed:
    return {tuple(map(int, exponents)): (int(c.p), int(c.q)) for exponents, c in polynomial.terms()}


def _restored(tower: Tower, *parts: _Listed) -> Quotient:
    top, bottom = (tower.ring.from_dict({key: fmpq(*c) for key, c in part.items()}) for part in parts)
    return Quotient(tower, top, bottom)


def of_rational(value: fmpq | int, tower: Tower = GROUND) -> Quotient:
    return Quotient(tower, tower.ring.constant(value), tower.one)


def of_number(number: Algebraic) -> Quotient:
    tower = tower_of((), number.field)
    return Quotient(tower, tower.number(number.value), tower.one)


def of_parameter(parameter: Parameter) -> Quotient:
    tower = tower_of([parameter])
    return Quotient(tower, tower.ring.gen(0), tower.one)


def total(terms: Iterable[Quotient]) -> Quotient:
    """The sum, taken in pairs so that a long one is not quadratic."""
    level = list(terms) or [of_rational(0)]
    while len(level) > 1:
        level = [a + b for a, b in zip(level[::2], level[1::2], strict=False)] + level[len(level) // 2 * 2 :]
    return level[0]
