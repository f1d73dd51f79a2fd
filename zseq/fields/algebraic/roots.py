"""One complex root of a polynomial over ℚ, told from the others by ball arithmetic.

A ball always holds the number that it stands for. So a candidate that misses the ball is ruled out for certain, and
precision is doubled until one candidate is left. Precision decides how long that takes, never the answer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from threading import RLock
from typing import Any, TypeVar

from flint import acb, ctx, fmpq, fmpq_poly

from zseq.errors import LimitError
from zseq.fields.polynomials import monic_factors

_V = TypeVar("_V")

Approximation = Callable[[], acb]
"""Gives a ball around one number, which shrinks to it as the working precision grows."""

MAX_DEGREE = 64
_PRECISIONS = [64 << doublings for doublings in range(13)]
_precision_lock = RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """FLINT has one working precision for the process: change it in one thread at a time, and put it back."""
    with _precision_lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def check_degree(degree: int, what: str, most: int = MAX_DEGREE) -> None:
    if degree > most:
        raise LimitError(
            f"{what} needs a number field that is too large: zseq works up to degree {MAX_DEGREE} over QQ. "
            "Use fewer or simpler algebraic numbers, or put a parameter for one and substitute it afterwards."
        )


def ball_of(polynomial: fmpq_poly, point: acb) -> acb:
    value = acb(0)
    for coefficient in reversed(polynomial.coeffs()):
        value = value * point + acb(coefficient)
    return value


def only_one(candidates: Callable[[], Sequence[_V]]) -> _V:
    """Raise the precision until a single candidate survives."""
    for bits in _PRECISIONS:
        with precision(bits):
            survivors = candidates()
        if len(survivors) == 1:
            return survivors[0]
    raise LimitError(f"Two algebraic numbers agree to {_PRECISIONS[-1]} bits, so zseq cannot tell them apart.")


def vanishing_factor(polynomial: fmpq_poly, root: Approximation) -> fmpq_poly:
    """The minimal polynomial of a root of `polynomial`."""
    factors = [factor for factor, _ in monic_factors(polynomial)]
    if len(factors) == 1:
        return factors[0]

    def candidates() -> list[fmpq_poly]:
        point = root()
        return [factor for factor in factors if ball_of(factor, point).contains(acb(0))]

    return only_one(candidates)


@lru_cache(maxsize=256)
def _isolated(coefficients: tuple[fmpq, ...], bits: int) -> list[acb]:
    with precision(bits):
        roots: list[Any] = fmpq_poly(list(coefficients)).complex_roots()  # FLINT's stubs leave out the multiplicities.
    return [root for root, _ in roots]


class Root:
    """An algebraic number: its monic minimal polynomial, and a ball that holds no other root of it."""

    def __init__(self, polynomial: fmpq_poly, near: Approximation) -> None:
        """The root of `polynomial`, which need not be irreducible, that `near` closes in on."""
        self.minimal = vanishing_factor(polynomial, near)
        self._bits, self._ball = only_one(lambda: self._meeting(near()))

    def _meeting(self, ball: acb) -> list[tuple[int, acb]]:
        return [(ctx.prec, root) for root in _isolated(tuple(self.minimal.coeffs()), ctx.prec) if root.overlaps(ball)]

    @classmethod
    def all_of(cls, irreducible: fmpq_poly) -> list[Root]:
        """Every root. The real ones come first, in ascending order."""
        minimal, bits, roots = irreducible / irreducible.leading_coefficient(), _PRECISIONS[0], []
        for ball in _isolated(tuple(minimal.coeffs()), bits):
            root = cls.__new__(cls)
            root.minimal, root._bits, root._ball = minimal, bits, ball
            roots.append(root)
        return roots

    @property
    def is_real(self) -> bool:
        return self._ball.imag.is_zero()

    def ball(self) -> acb:
        """The number at the working precision or better. A real number has an imaginary part of exactly zero."""
        with _precision_lock:
            wanted = ctx.prec
            if self._bits < wanted:
                self._bits, self._ball = only_one(lambda: self._meeting(self._ball) if ctx.prec >= wanted else [])
            return self._ball
