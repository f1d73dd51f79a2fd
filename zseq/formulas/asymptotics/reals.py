"""Real algebraic numbers that compare exactly, and the real numbers that describe a complex one.

If `z` is an eigenvalue of `M`, then `z + z̄`, `z - z̄` and `z·z̄` are eigenvalues of Kronecker sums and products of `M`
with itself. Balls pick the factor and the root. Two numbers are equal if they are the same root of the same factor.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import total_ordering
from itertools import product
from typing import Any, NamedTuple

from flint import acb, arb, fmpq, fmpq_mat, fmpq_poly

from zseq.fields.algebraic.generators import rational, sympy_rational
from zseq.fields.algebraic.roots import Root, ball_of, check_degree, only_one, precision
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.formulas.asymptotics.extensions import GENERATOR, Number

#: The largest degree of a number whose real and imaginary parts are worked out.
_MOST_DEGREE = 24


def root_balls(polynomial: fmpq_poly) -> list[acb]:
    """The real roots come first, in increasing order."""
    roots: list[Any] = polynomial.complex_roots()  # FLINT's stubs leave out the multiplicities.
    return [root for root, _ in roots]


@total_ordering
class Real:
    """The real root of a polynomial that `near` closes in on."""

    def __init__(self, polynomial: fmpq_poly, near: Callable[[], arb]) -> None:
        self._root = root = Root(polynomial, lambda: acb(near()))
        self.minimal = root.minimal
        self.index = only_one(lambda: [i for i, z in enumerate(root_balls(root.minimal)) if z.overlaps(root.ball())])

    @staticmethod
    def of(value: fmpq) -> Real:
        return Real(GENERATOR - value, lambda: arb(value))

    def ball(self) -> arb:
        return self._root.ball().real

    def __bool__(self) -> bool:
        return bool(self.minimal != GENERATOR)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real) and (self.minimal, self.index) == (other.minimal, other.index)

    def __hash__(self) -> int:
        return hash((self.minimal.degree(), self.index))

    def __lt__(self, other: Real) -> bool:
        if self.minimal == other.minimal:
            return self.index < other.index
        return only_one(lambda: [] if self.ball().overlaps(other.ball()) else [self.ball() < other.ball()])

    def __sub__(self, amount: Fraction | int) -> Real:
        step = rational(Fraction(amount))
        return Real(self.minimal(GENERATOR + step), lambda: self.ball() - step) if amount else self

    def to_sympy(self) -> Expression:
        """In radicals if a power of it is at most quadratic."""
        sympy, minimal = load_sympy(), self.minimal
        if minimal.degree() == 1:
            return sympy_rational(-minimal[0])
        inner, index = minimal.numer().deflation()
        if index > 1 and inner.degree() <= 2:
            sign = -1 if self < Real.of(fmpq(0)) else 1
            power = Real(fmpq_poly(inner)(sign**index * GENERATOR), lambda: abs(self.ball()) ** index)
            written: Expression = sign * power.to_sympy() ** sympy.Rational(1, index)
        elif minimal.degree() == 2:
            middle = -minimal[1] / 2
            radius = sympy.sqrt(sympy_rational(middle**2 - minimal[0]))
            written = sympy_rational(middle) + (radius if self.index else -radius)
        else:
            coefficients = [int(c) for c in reversed(minimal.numer().coeffs())]
            written = sympy.CRootOf(sympy.Poly(coefficients, sympy.Symbol("x")), self.index)
        return written


def _multiplication(number: Number, modulus: fmpq_poly) -> fmpq_mat:
    degree = modulus.degree()
    rows = (number.left_shift(i) % modulus for i in range(degree))
    return fmpq_mat([[row[j] for j in range(degree)] for row in rows])


def _of_pairs(minimal: fmpq_poly, combine: Callable[[fmpq, fmpq, int, int], fmpq]) -> fmpq_poly:
    """The characteristic polynomial of a sum of Kronecker products of the companion matrix and the identity."""
    degree = minimal.degree()
    check_degree(degree, "The real part of a term of this expansion", most=_MOST_DEGREE)
    matrix, pairs = _multiplication(GENERATOR, minimal), list(product(range(degree), repeat=2))
    rows = [[combine(matrix[i, k], matrix[j, m], i == k, j == m) for k, m in pairs] for i, j in pairs]
    return fmpq_mat(rows).charpoly()


class Complex(NamedTuple):
    """An element of a number field, under the embedding that takes its generator to `root`."""

    number: Number
    root: Root

    def ball(self) -> acb:
        return ball_of(self.number, self.root.ball())

    def _minimal(self) -> fmpq_poly:
        return _multiplication(self.number, self.root.minimal).minpoly()

    def is_real(self) -> bool:
        if self.number.degree() < 1 or self.root.ball().imag.is_zero():
            return True
        return bool(Root(self._minimal(), self.ball).ball().imag.is_zero())

    def real(self) -> Real:
        minimal = self._minimal()
        polynomial = minimal if self.is_real() else _of_pairs(minimal, lambda a, b, i, j: (a * j + b * i) / 2)
        return Real(polynomial, lambda: self.ball().real)

    def imaginary(self) -> Real:
        if self.is_real():
            return Real.of(fmpq(0))
        # Its roots come in pairs ±iy, so only every other power occurs.
        halves = _of_pairs(self._minimal(), lambda a, b, i, j: (a * j - b * i) / 2)
        return Real(fmpq_poly([c * (-1) ** (k // 2) for k, c in enumerate(halves.coeffs())]), lambda: self.ball().imag)

    def modulus(self) -> Real:
        minimal = self._minimal()
        if self.is_real():
            return Real(minimal * minimal(-GENERATOR), lambda: abs(self.ball()))
        return Real(_of_pairs(minimal, lambda a, b, i, j: a * b)(GENERATOR**2), lambda: abs(self.ball()))

    def argument(self) -> Expression:
        """For a number that is not real. If it is a fraction of π, a power is real, and the degree bounds which."""
        sympy, field = load_sympy(), self.root.minimal
        half_turns = only_one(lambda: [z.arg() / arb.pi() for z in [self.ball()] if z.imag.rel_accuracy_bits() > 60])
        with precision(64):
            guess = Fraction(float(half_turns)).limit_denominator(8 * field.degree() ** 2)
            close = abs(float(half_turns) - guess) < 1e-12
        if close and Complex(self.number**guess.denominator % field, self.root).is_real():
            angle: Expression = sympy.pi * sympy_rational(guess)
        else:
            angle = sympy.acos(self.real().to_sympy() / self.modulus().to_sympy()) * (1 if half_turns > 0 else -1)
        return angle
