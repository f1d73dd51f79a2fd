"""Rational functions and truncated power series over QQ, on FLINT's polynomials."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpq_poly

from zseq.equations.series.arithmetic import Arithmetic, Poly
from zseq.fields.rationals import RATIONALS

UNIT, Z = fmpq_poly([1]), fmpq_poly([0, 1])
_SERIES = Arithmetic(RATIONALS)


def _own(f: Poly) -> fmpq_poly:
    assert isinstance(f, fmpq_poly)
    return f


def times(f: fmpq_poly, g: fmpq_poly, length: int) -> fmpq_poly:
    return _own(_SERIES.times(f, g, length))


def over(f: fmpq_poly, g: fmpq_poly, length: int) -> fmpq_poly:
    """The constant term of `g` must not be zero."""
    return _own(_SERIES.over(f, g, length))


def exp(f: fmpq_poly, length: int) -> fmpq_poly:
    """The constant term must be 0."""
    return _own(_SERIES.exp(f, length))


def log(f: fmpq_poly, length: int) -> fmpq_poly:
    """The constant term must be 1."""
    return _own(_SERIES.log(f, length))


def valuation(f: fmpq_poly) -> int:
    """The least power in a polynomial that is not zero."""
    return _SERIES.valuation(f)


def split_off(f: fmpq_poly, factor: fmpq_poly) -> tuple[int, fmpq_poly]:
    """How often the factor divides `f`, which is not zero, and what is left."""
    count = 0
    while not f % factor:
        count, f = count + 1, f // factor
    return count, f


def irreducible(f: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
    """The factors with their multiplicities, each with 1 as its lowest coefficient."""
    return [(p / p[valuation(p)], count) for p, count in f.factor()[1]]


def modular_quotient(f: fmpq_poly, g: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    _, inverse, _ = (g % modulus).xgcd(modulus)
    quotient: fmpq_poly = f * inverse % modulus
    return quotient


class Ratio:
    """A rational function in lowest terms, with a monic denominator."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_poly | fmpq | int, bottom: fmpq_poly = UNIT) -> None:
        top = UNIT * top
        common = top.gcd(bottom) * bottom.leading_coefficient()
        self.top: fmpq_poly = top // common
        self.bottom: fmpq_poly = bottom // common

    def __bool__(self) -> bool:
        return bool(self.top)

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: Ratio) -> Ratio:
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Ratio) -> Ratio:
        return Ratio(self.top * other.bottom, self.bottom * other.top)

    def derivative(self) -> Ratio:
        return Ratio(self.top.derivative() * self.bottom - self.top * self.bottom.derivative(), self.bottom**2)

    def at(self, inner: Ratio) -> Ratio:
        """The composition."""

        def value(f: fmpq_poly) -> Ratio:
            total = NOUGHT
            for c in reversed(f.coeffs()):
                total = total * inner + Ratio(c)
            return total

        return value(self.top) / value(self.bottom)

    def series(self, length: int) -> fmpq_poly:
        """There must be no pole at 0."""
        return over(self.top, self.bottom, length)


NOUGHT = Ratio(0)


def over_one_denominator(ratios: Iterable[Ratio]) -> tuple[list[fmpq_poly], fmpq_poly]:
    """The numerators, and the least common denominator."""
    listed, bottom = list(ratios), UNIT
    for ratio in listed:
        bottom *= ratio.bottom // ratio.bottom.gcd(bottom)
    return [ratio.top * (bottom // ratio.bottom) for ratio in listed], bottom
