"""The integral from 0 of a rational function, by Hermite's reduction and partial fractions (Bronstein, Symbolic
Integration I, chapter 2)."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.formulas.generating.ratios import irreducible, modular_quotient
from zseq.formulas.generating.stating import Power, added, applied, expanded, fraction, multiplied, number, root_sum
from zseq.operators.quotients import Quotient


def polar_part(lead: fmpq_poly, place: fmpq_poly, order: int) -> Quotient:
    """A fraction whose derivative begins as `lead / place**order` does, for an order of at least 2."""
    return Quotient(modular_quotient(lead, place.derivative() * (1 - order), place), place ** (order - 1))


def arc(place: fmpq_poly, z: Expression) -> tuple[Expression, Expression]:
    """A constant and an `atan` or `atanh`. Their product is the integral from 0 of `1/(1 + b·z + c·z²)`."""
    square = 4 * place[2] - place[1] ** 2
    root = applied("sqrt", number(abs(square)))
    argument = multiplied([root, fraction(Quotient(fmpq_poly([0, 1]), fmpq_poly([2, place[1]])), z)])
    return 2 / root, applied("atan" if square > 0 else "atanh", argument)


class Integral(NamedTuple):
    """`rational + Σ exponent·log(base) + ∫ Σ rest`. The denominators of `rest` are irreducible."""

    rational: Quotient
    logarithms: list[Power]
    rest: list[Quotient]

    @property
    def is_logarithm_of_rational(self) -> bool:
        return not self.rational and not self.rest and all(power.exponent.q == 1 for power in self.logarithms)

    def but_for_logarithms(self, z: Expression) -> Expression:
        sympy, parts = load_sympy(), [fraction(self.rational, z)]
        for part in self.rest:
            top, place = part.top / part.bottom[0], part.bottom / part.bottom[0]
            if place.degree() == 2:
                parts.append(multiplied([number(top[0]), *arc(place, z)]))
            else:
                alpha = sympy.Dummy("alpha", dummy_index=0)
                summand = expanded(modular_quotient(top, place.derivative(), place), alpha) * sympy.log(1 - z / alpha)
                parts.append(root_sum(expanded(place, alpha), summand, alpha))
        return added(parts)


def integral(f: Quotient) -> Integral:
    """There must be no pole at 0."""
    rational = Quotient((f.top // f.bottom).integral())
    f -= rational.derivative()
    logarithms, rest = [], []
    for place, count in irreducible(f.bottom):
        for order in range(count, 0, -1):
            scaled = f * Quotient(place**order)
            lead = modular_quotient(scaled.top, scaled.bottom, place)
            if order > 1:
                part = polar_part(lead, place, order)
                rational, f = rational + part, f - part.derivative()
                continue
            exponent, left = divmod(lead, place.derivative())
            if exponent:
                logarithms.append(Power(place, fmpq(exponent[0])))
            if left:
                rest.append(Quotient(left, place))
    return Integral(rational - Quotient(rational.top[0] / rational.bottom[0]), logarithms, rest)
