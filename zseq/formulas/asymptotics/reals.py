"""Real algebraic numbers that compare exactly, and the real numbers that describe a complex one.

Two numbers are equal if they are the same root of the same irreducible polynomial. Otherwise balls tell them apart.
"""

from __future__ import annotations

from fractions import Fraction
from functools import total_ordering
from typing import NamedTuple

from flint import acb, arb, fmpq, fmpq_mat, fmpq_poly

from zseq.fields.algebraic.roots import Root, ball_of, only_one
from zseq.fields.borders import Expression
from zseq.fields.rationals import to_fmpq
from zseq.formulas.asymptotics.extensions import GENERATOR, Number
from zseq.formulas.radicals import imaginary_part, modulus_of, place_of, polar_form, root_expression, twice_real_part


@total_ordering
class Real:
    """A root that is real."""

    def __init__(self, root: Root) -> None:
        self._root, self.minimal, self.index = root, root.minimal, place_of(root)

    @staticmethod
    def of(value: fmpq) -> Real:
        return Real(Root(GENERATOR - value, lambda: acb(value)))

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
        step = to_fmpq(Fraction(amount))
        return Real(Root(self.minimal(GENERATOR + step), lambda: self._root.ball() - step)) if amount else self

    def to_sympy(self) -> Expression:
        return root_expression(self._root)


def _multiplication(number: Number, modulus: fmpq_poly) -> fmpq_mat:
    degree = modulus.degree()
    rows = (number.left_shift(i) % modulus for i in range(degree))
    return fmpq_mat([[row[j] for j in range(degree)] for row in rows])


class Complex(NamedTuple):
    """An element of a number field, under the embedding that takes its generator to `root`."""

    number: Number
    root: Root

    def ball(self) -> acb:
        return ball_of(self.number, self.root.ball())

    def _value(self) -> Root:
        return Root(_multiplication(self.number, self.root.minimal).minpoly(), self.ball)

    def is_real(self) -> bool:
        return self.number.degree() < 1 or self.root.is_real or self._value().is_real

    def real(self) -> Real:
        value = self._value()
        if value.is_real:
            return Real(value)
        return Real(Root(twice_real_part(value).minimal(2 * GENERATOR), lambda: acb(value.ball().real)))

    def imaginary(self) -> Real:
        return Real(imaginary_part(self._value()))

    def modulus(self) -> Real:
        return Real(modulus_of(self._value()))

    def argument(self) -> Expression:
        return polar_form(self._value()).angle
