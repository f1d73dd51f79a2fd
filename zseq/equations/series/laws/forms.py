"""`Form`: a function of x, as a sum over ℚ(x) of products of roots, integrals and one exponential.

A root is a fractional power of an algebraic form. An integral, and the argument of an exponential, has an algebraic
derivative. So all the derivatives of a form lie in the span of finitely many monomials, and the first relation among
them is a differential equation (Stanley, "Differentiably finite power series").

Invariant: only identities that hold for the functions are used, and no two symbols are taken to be independent. Roots
that depend on each other can make an equation longer, or an inverse impossible to find, but never make either wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import fmpz_poly

from zseq.limits import check_bits, check_steps
from zseq.operators.dependency import Fractions, check_closure, dependency
from zseq.operators.shift import ONE, ZERO, without_common_factor

_WHAT = "The law of this series"


class NoForm(Exception):
    """The function is not seen to satisfy a linear differential equation."""


class Symbol(NamedTuple):
    """A root of `inner`, or else the function `name` of it."""

    name: str
    inner: Form
    #: The derivative of its logarithm for a root, and its own for an integral.
    slope: Form
    is_root: bool


class Monomial(NamedTuple):
    #: The exponent of a root lies strictly between 0 and 1. That of an integral is a positive integer.
    powers: frozenset[tuple[Symbol, Fraction]] = frozenset()
    #: The argument of the exponential, if it is not zero.
    exponent: Form | None = None

    @property
    def is_algebraic(self) -> bool:
        return self.exponent is None and all(symbol.is_root for symbol, _ in self.powers)


UNIT = Monomial()


class Form:
    """`Σ tops[m]·m / bottom`, in lowest terms."""

    def __init__(self, tops: Mapping[Monomial, fmpz_poly], bottom: fmpz_poly = ONE) -> None:
        tops = {monomial: top for monomial, top in tops.items() if top}
        reduced = without_common_factor([bottom, *tops.values()])
        if reduced[0].leading_coefficient() < 0:
            reduced = [-c for c in reduced]
        self.bottom, self.tops = reduced[0], dict(zip(tops, reduced[1:], strict=True))
        self.degree = max(c.degree() for c in reduced)

    @staticmethod
    def number(value: Fraction | int) -> Form:
        return Form({UNIT: ONE * value.numerator}, ONE * value.denominator)

    @cached_property
    def _key(self) -> frozenset[tuple[Monomial | None, tuple[int, ...]]]:
        parts = [(None, self.bottom), *self.tops.items()]
        return frozenset((monomial, tuple(map(int, c.coeffs()))) for monomial, c in parts)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Form) and self._key == other._key)

    @property
    def is_algebraic(self) -> bool:
        return all(monomial.is_algebraic for monomial in self.tops)

    @property
    def _bits(self) -> int:
        return max(c.height_bits() for c in (self.bottom, *self.tops.values()))

    def __neg__(self) -> Form:
        return Form({monomial: -top for monomial, top in self.tops.items()}, self.bottom)

    def __add__(self, other: Form) -> Form:
        return total([self, other])

    def __sub__(self, other: Form) -> Form:
        return total([self, -other])

    def __mul__(self, other: Form) -> Form:
        pairs, degree = len(self.tops) * len(other.tops), self.degree + other.degree
        check_steps(pairs * (20_000 + degree * degree), _WHAT)
        check_bits(16 * pairs * (degree + 1) * (self._bits + other._bits), _WHAT)
        parts = (_times(m, n).scaled(a * b) for m, a in self.tops.items() for n, b in other.tops.items())
        return total(parts).scaled(ONE, self.bottom * other.bottom)

    def __pow__(self, exponent: int) -> Form:
        check_steps(exponent.bit_length() ** 3, _WHAT)
        base, found = self.inverse if exponent < 0 else self, Form.number(1)
        for bit in bin(abs(exponent))[2:]:
            found = found * found * base if bit == "1" else found * found
        return found

    def scaled(self, top: fmpz_poly, bottom: fmpz_poly = ONE) -> Form:
        return Form({monomial: c * top for monomial, c in self.tops.items()}, self.bottom * bottom)

    @cached_property
    def derivative(self) -> Form:
        bottom, slope = self.bottom, self.bottom.derivative()
        own = Form({m: c.derivative() * bottom - c * slope for m, c in self.tops.items()}, bottom * bottom)
        return total([own, *(_derivative(m).scaled(c, bottom) for m, c in self.tops.items())])

    def factored(self) -> tuple[Form, Form]:
        """Algebraic `a`, and `g`, such that it is `a·exp(g)`."""
        exponents = {monomial.exponent for monomial in self.tops}
        if len(exponents) == 1:
            algebraic = Form({Monomial(monomial.powers): top for monomial, top in self.tops.items()}, self.bottom)
            if algebraic.is_algebraic:
                return algebraic, exponents.pop() or Form({})
        raise NoForm

    @cached_property
    def inverse(self) -> Form:
        algebraic, exponent = self.factored()
        if exponent.tops:
            return algebraic.inverse * exponential(-exponent)
        if len(self.tops) == 1:
            ((monomial, top),) = self.tops.items()
            found = Form({UNIT: self.bottom}, top)
            for symbol, power in monomial.powers:
                found = found * symbol.inner.inverse * of_symbol(symbol, 1 - power)
            return found
        images = _closed([UNIT], lambda monomial: self * Form({monomial: ONE}))
        check_closure(len(images), self.degree // len(images))
        basis = list(images)
        *tops, bottom = dependency(form.coordinates(basis) for form in [*images.values(), Form.number(-1)])
        if len(tops) < len(basis):  # a zero divisor, since some roots depend on each other
            raise NoForm
        return Form(dict(zip(basis, tops, strict=True)), bottom)

    def coordinates(self, basis: Sequence[Monomial]) -> Fractions:
        return Fractions([self.tops.get(monomial, ZERO) for monomial in basis], self.bottom)

    def span_of_derivatives(self) -> list[Monomial]:
        """Monomials in which it, all its derivatives and the constants can be written."""
        return list(_closed([UNIT, *self.tops], _derivative))


def total(forms: Iterable[Form]) -> Form:
    tops: dict[Monomial, fmpz_poly] = {}
    bottom = ONE
    for form in forms:
        ours, theirs = without_common_factor([bottom, form.bottom])
        if theirs != ONE:
            check_steps((len(tops) + 1) * (bottom.degree() + theirs.degree()) ** 2, _WHAT)
            tops, bottom = {monomial: top * theirs for monomial, top in tops.items()}, bottom * theirs
        for monomial, top in form.tops.items():
            tops[monomial] = tops.get(monomial, ZERO) + top * ours
    return Form(tops, bottom)


def of_symbol(symbol: Symbol, power: Fraction = Fraction(1)) -> Form:
    return Form({Monomial(frozenset({(symbol, power)})): ONE})


def exponential(argument: Form) -> Form:
    if not argument.derivative.is_algebraic:
        raise NoForm
    return Form({Monomial(exponent=argument if argument.tops else None): ONE})


def _times(first: Monomial, second: Monomial) -> Form:
    powers, whole = dict(first.powers), []
    for symbol, power in second.powers:
        powers[symbol] = powers.get(symbol, 0) + power
        if symbol.is_root and powers[symbol] >= 1:
            powers[symbol] -= 1
            whole.append(symbol.inner)
    exponent = first.exponent or second.exponent
    if first.exponent and second.exponent:
        both = first.exponent + second.exponent
        exponent = both if both.tops else None
    found = Form({Monomial(frozenset(pair for pair in powers.items() if pair[1]), exponent): ONE})
    for inner in whole:
        found = found * inner
    return found


def _derivative(monomial: Monomial) -> Form:
    parts = [Form({monomial: ONE}) * monomial.exponent.derivative] if monomial.exponent else []
    for symbol, power in monomial.powers:
        powers = monomial.powers
        if not symbol.is_root:
            powers = powers - {(symbol, power)} | ({(symbol, power - 1)} if power > 1 else set())
        factor = Form({monomial._replace(powers=powers): ONE * power.numerator}, ONE * power.denominator)
        parts.append(factor * symbol.slope)
    return total(parts)


def _closed(first: Iterable[Monomial], image: Callable[[Monomial], Form]) -> dict[Monomial, Form]:
    """The image of each monomial, of the least set that holds the first ones and all those of its own images."""
    waiting, found = list(first), dict[Monomial, Form]()
    while waiting:
        monomial = waiting.pop()
        if monomial not in found:
            check_closure(len(found) // 2, 1)
            found[monomial] = image(monomial)
            waiting += found[monomial].tops
    return found
