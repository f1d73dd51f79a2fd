"""One complex root of a polynomial over ℚ, told from the others by ball arithmetic.

A ball always holds the number that it stands for. So a candidate that misses the ball is ruled out for certain, and
precision is doubled until one candidate is left. Precision decides how long that takes, never the answer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from threading import RLock
from typing import Any, TypeVar

from flint import acb, ctx, fmpq_poly

from zseq.errors import LimitError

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
    factors = [factor / factor.leading_coefficient() for factor, _ in polynomial.factor()[1]]
    if len(factors) == 1:
        return factors[0]

    def candidates() -> list[fmpq_poly]:
        point = root()
        return [factor for factor in factors if ball_of(factor, point).contains(acb(0))]

    return only_one(candidates)


class Root:
    """An algebraic number: its monic minimal polynomial, and a ball that holds no other root of it."""

    def __init__(self, polynomial: fmpq_poly, near: Approximation) -> None:
        """The root of `polynomial`, which need not be irreducible, that `near` closes in on."""
        self.minimal = vanishing_factor(polynomial, near)
        self._bits, self._ball = only_one(lambda: self._meeting(near()))

    def _meeting(self, ball: acb) -> list[tuple[int, acb]]:
        roots: list[Any] = self.minimal.complex_roots()  # FLINT's stubs leave out the multiplicities.
        return [(ctx.prec, root) for root, _ in roots if root.overlaps(ball)]

    def ball(self) -> acb:
        """The number at the working precision or better. A real number has an imaginary part of exactly zero."""
        with _precision_lock:
            wanted = ctx.prec
            if self._bits < wanted:
                self._bits, self._ball = only_one(lambda: self._meeting(self._ball) if ctx.prec >= wanted else [])
            return self._ball
