"""Algebraic numbers as values. Two of them meet in the compositum of their fields. Roots are principal, as in SymPy."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from flint import acb, fmpq_poly

from zseq.fields.algebraic.fields import RATIONALS, NumberField, Term, number_field
from zseq.fields.algebraic.generators import (
    Generator,
    Unity,
    Wave,
    product_text,
    root_text,
    small_factors,
    split_surd,
    sympy_rational,
)
from zseq.fields.algebraic.roots import Root, check_degree
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import to_fmpq, to_fraction
from zseq.limits import check_bits

_HALF = Fraction(1, 2)


class Algebraic:
    """An element of a number field: `value` is a polynomial in its primitive element."""

    __slots__ = ("field", "value")

    def __init__(self, field: NumberField, value: fmpq_poly) -> None:
        self.field, self.value = field, value

    @staticmethod
    def of(number: Algebraic | Generator | Fraction | int) -> Algebraic:
        if isinstance(number, Algebraic):
            return number
        if isinstance(number, Generator):
            field = number_field([number])
            return Algebraic(field, field.value(number))
        return Algebraic(RATIONALS, fmpq_poly([to_fmpq(number)]))

    def __reduce__(self) -> tuple[object, ...]:
        return _from_coefficients, (self.field, [to_fraction(c) for c in self.value.coeffs()])

    def as_fraction(self) -> Fraction | None:
        return to_fraction(self.value[0]) if self.value.degree() < 1 else None

    def _beside(self, other: Algebraic | Fraction | int) -> tuple[NumberField, fmpq_poly, fmpq_poly]:
        other = Algebraic.of(other)
        field = self.field.join(other.field)
        return field, field.embed(self.value, self.field), field.embed(other.value, other.field)

    def __add__(self, other: Algebraic | Fraction | int) -> Algebraic:
        field, left, right = self._beside(other)
        return Algebraic(field, left + right)

    def __sub__(self, other: Algebraic | Fraction | int) -> Algebraic:
        return self + -other

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, -self.value)

    def __mul__(self, other: Algebraic | Fraction | int) -> Algebraic:
        field, left, right = self._beside(other)
        return Algebraic(field, left * right % field.modulus)

    def __truediv__(self, other: Algebraic | Fraction | int) -> Algebraic:
        return self * Algebraic.of(other) ** -1

    def __pow__(self, exponent: Fraction | int) -> Algebraic:
        if exponent.denominator != 1:
            return _fractional_power(self, Fraction(exponent))
        base = self.field.inverse(self.value) if exponent < 0 else self.value
        result = fmpq_poly([1])
        for bit in f"{abs(exponent.numerator):b}":
            check_bits(2 * self.field.degree * (result.numer().height_bits() + result.denom().bit_length()))
            result = result * result * (base if bit == "1" else 1) % self.field.modulus
        return Algebraic(self.field, result)

    def __bool__(self) -> bool:
        return not self.value.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic | Fraction | int):
            return NotImplemented
        return not self - other

    def __hash__(self) -> int:
        exact = self.as_fraction()
        if exact is not None:
            return hash(exact)
        return hash((self.field.mean(self.value), self.field.mean((self * self).value)))

    def ball(self) -> acb:
        return self.field.ball(self.value)

    def terms(self) -> list[Term]:
        return self.field.terms(self.value)

    def written_terms(self) -> list[tuple[Fraction, list[str]]]:
        """Each term's coefficient and the texts of its other factors: the rational term first, imaginary ones last."""
        written = []
        for coefficient, powers in self.terms():
            whole, factors = product_text(powers)
            written.append((to_fraction(coefficient) * whole, factors))
        return sorted(written, key=lambda term: ("I" in term[1], len("".join(term[1])), term[1]))

    def __repr__(self) -> str:
        return sum_text(self.written_terms())

    def to_sympy(self) -> Expression:
        return _sympy_sum((to_fraction(coefficient), powers) for coefficient, powers in self.terms())


def _from_coefficients(field: NumberField, coefficients: list[Fraction]) -> Algebraic:
    return Algebraic(field, fmpq_poly([to_fmpq(c) for c in coefficients]))


def _sympy_sum(terms: Iterable[tuple[Fraction, Iterable[tuple[Generator, int]]]]) -> Expression:
    sympy = load_sympy()
    result: Expression = sympy.Add(
        *(sympy.Mul(sympy_rational(c), *(g.to_sympy() ** k for g, k in powers)) for c, powers in terms)
    )
    return result


def sum_text(terms: Iterable[tuple[Fraction, list[str]]]) -> str:
    text = ""
    for coefficient, factors in terms:
        size = to_fmpq(abs(coefficient))
        product = "*".join(factors if factors and size.p == 1 else [str(size.p), *factors])
        if text:
            text += " - " if coefficient < 0 else " + "
        elif coefficient < 0:
            text = "-"
        text += product if size.q == 1 else f"{product}/{size.q}"
    return text or "0"


class Radical(Generator):
    """The principal root of an irrational number."""

    def __init__(self, base: Algebraic, index: int) -> None:
        self.base, self.index = base, index
        used = {generator for term in base.terms() for generator, _ in term.powers}
        self.needs = tuple({needed for generator in used for needed in (generator, *generator.needs)})
        self.rank = (5, len(self.needs), index)
        self.text = root_text(repr(base), Fraction(1, index))

    def as_radical(self) -> tuple[list[Term], int]:
        return self.base.terms(), self.index

    def find_root(self) -> Root:
        check_degree(self.index, self.text)
        # As a `Root`, a negative base lies exactly on the branch cut, where a mere ball would straddle it.
        base = self.base.field.root(self.base.value)
        check_degree(self.index * base.minimal.degree(), self.text, most=256)
        return Root(base.minimal(fmpq_poly([1]).left_shift(self.index)), lambda: base.ball().root(self.index))

    def to_sympy(self) -> Expression:
        return self.base.to_sympy() ** sympy_rational(Fraction(1, self.index))


def _fractional_power(base: Algebraic, exponent: Fraction) -> Algebraic:
    exact = base.as_fraction()
    if exact is None:
        return Algebraic.of(Radical(base, exponent.denominator)) ** exponent.numerator
    if exact == 0:
        return base**exponent.numerator
    if exact < 0:
        return _fractional_power(-base, exponent) * exp_pi_i(exponent)
    check_bits(int(abs(exponent) * (exact.numerator * exact.denominator).bit_length()))
    exponents = {p: exponent * times for p, times in small_factors(exact.numerator).items()}
    exponents |= {p: -exponent * times for p, times in small_factors(exact.denominator).items()}
    whole, surd = split_surd(exponents)
    return Algebraic.of(surd or 1) * whole


def exp_pi_i(half_turns: Fraction) -> Algebraic:
    """exp(πi·half_turns)."""
    turns = half_turns / 2 % 1
    if turns.denominator <= 2:
        return Algebraic.of(-1 if turns else 1)
    return Algebraic.of(Unity(turns.denominator)) ** turns.numerator


def cos_pi(half_turns: Fraction) -> Algebraic:
    """cos(π·half_turns), in square roots for the angles that are known by heart."""
    angle = min(half_turns % 2, -half_turns % 2)
    if angle > _HALF:
        return -cos_pi(1 - angle)
    squares = {Fraction(0): 4, Fraction(1, 6): 3, Fraction(1, 4): 2, Fraction(1, 3): 1, _HALF: 0}
    if angle in squares:
        return Algebraic.of(squares[angle]) ** _HALF / 2
    if angle.denominator == 5:
        return (Algebraic.of(5) ** _HALF + (1 if angle.numerator == 1 else -1)) / 4
    if angle.denominator % 4 == 2:
        return Algebraic.of(Wave("sin", _HALF - angle))
    return Algebraic.of(Wave("cos", angle))


def sin_pi(half_turns: Fraction) -> Algebraic:
    return cos_pi(_HALF - half_turns)
