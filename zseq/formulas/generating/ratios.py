"""Truncated power series and factors over QQ, on FLINT's polynomials."""

from __future__ import annotations

from flint import fmpq_poly

from zseq.equations.series.arithmetic import Arithmetic, Poly
from zseq.fields.rationals import RATIONALS
from zseq.operators.quotients import Quotient

UNIT, Z = fmpq_poly([1]), fmpq_poly([0, 1])
NOUGHT = Quotient(0)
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


def expansion(ratio: Quotient, length: int) -> fmpq_poly:
    """There must be no pole at 0."""
    return over(ratio.top, ratio.bottom, length)
