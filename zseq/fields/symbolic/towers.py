"""The ring that a term is written in: some parameters over a number field.

Its polynomials have one variable for each parameter, in the order of their names, and a last one for the primitive
element γ of the number field. Towers never change. Two terms meet in the join of their towers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from zseq.errors import InputError
from zseq.fields.algebraic.fields import RATIONALS, NumberField
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.borders import Expression
from zseq.fields.opaque.independence import check_independent
from zseq.fields.optional import load_sympy


class Parameter(NamedTuple):
    """A bare name, or else a SymPy symbol with assumptions, or an expression such as pi or cos(theta)."""

    text: str
    expression: Expression | None = None

    @property
    def is_symbol(self) -> bool:
        return self.expression is None or self.expression.is_Symbol

    def to_sympy(self) -> Expression:
        result: Expression = load_sympy().Symbol(self.text) if self.expression is None else self.expression
        return result


class Monomial(NamedTuple):
    coefficient: Algebraic
    powers: tuple[tuple[Parameter, int], ...]


class Tower:
    """Made by `tower_of`."""

    def __init__(self, parameters: tuple[Parameter, ...], numbers: NumberField) -> None:
        self.parameters, self.numbers = parameters, numbers
        self.places = {parameter.text: place for place, parameter in enumerate(parameters)}
        self.ring = fmpq_mpoly_ctx.get(("v", len(parameters) + 1), "deglex")
        self.one = self.ring.constant(1)
        self.is_algebraic = numbers.degree > 1
        self._modulus = self.number(numbers.modulus)

    def __reduce__(self) -> tuple[object, ...]:
        return tower_of, (self.parameters, self.numbers)

    def number(self, value: fmpq_poly) -> fmpq_mpoly:
        """A polynomial in γ alone."""
        zeros = (0,) * len(self.parameters)
        return self.ring.from_dict({(*zeros, k): c for k, c in enumerate(value.coeffs()) if c != 0})

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial % self._modulus if self.is_algebraic else polynomial

    def monomials(self, polynomial: fmpq_mpoly) -> list[Monomial]:
        """The terms, with their coefficients in the number field, highest degree first."""
        gathered: dict[tuple[int, ...], fmpq_poly] = defaultdict(fmpq_poly)
        for exponents, coefficient in polynomial.terms():
            gathered[tuple(map(int, exponents[:-1]))][int(exponents[-1])] = coefficient
        return [
            Monomial(
                Algebraic(self.numbers, gathered[key]),
                tuple((parameter, k) for parameter, k in zip(self.parameters, key, strict=True) if k),
            )
            for key in sorted(gathered, key=lambda key: (sum(key), key), reverse=True)
        ]

    def layers(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The coefficients of 1, γ, γ², …"""
        gamma, layers = self.ring.gen(len(self.parameters)), []
        while not polynomial.is_zero():
            polynomial, layer = divmod(polynomial, gamma)
            layers.append(layer)
        return layers

    def trace(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """The sum of the conjugates."""
        numbers, total = self.numbers, self.ring.constant(0)
        for k, layer in enumerate(self.layers(polynomial)):
            total += layer * (numbers.mean(fmpq_poly([1]).left_shift(k)) * numbers.degree)
        return total

    def lifted(self, polynomial: fmpq_mpoly, source: Tower) -> fmpq_mpoly:
        """A polynomial of another tower, whose numbers and whose parameters in use are among ours."""
        if polynomial.is_constant():
            return self.ring.constant(constant_of(polynomial))
        last = len(self.parameters)
        places: dict[str | int, str | int] = {old: self.places.get(text, last) for text, old in source.places.items()}
        moved = polynomial.project_to_context(self.ring, {**places, len(places): last})
        if polynomial.degrees()[-1] == 0 or source.numbers == self.numbers:
            return moved
        gamma, total = self.number(self.numbers.primitive_of(source.numbers)), self.ring.constant(0)
        for layer in reversed(self.layers(moved)):
            total = self.reduced(total * gamma + layer)
        return total


def constant_of(polynomial: fmpq_mpoly) -> fmpq:
    """The value of a constant polynomial."""
    return fmpq(0) if polynomial.is_zero() else polynomial.leading_coefficient()


def tower_of(parameters: Iterable[Parameter], numbers: NumberField = RATIONALS) -> Tower:
    """The tower on these parameters, if they are unrelated. A bare name stands for any symbol of that name."""
    named: dict[str, Parameter] = {}
    for parameter in parameters:
        known = named.setdefault(parameter.text, parameter)
        if known.expression is None and parameter.is_symbol:
            named[parameter.text] = parameter
        elif known != parameter and not (parameter.expression is None and known.is_symbol):
            raise InputError(
                f"Two different things are named {parameter.text}, such as SymPy symbols whose assumptions differ. "
                "Use one of them throughout, or rename the other."
            )
    return _tower(tuple(named[text] for text in sorted(named)), numbers)


@lru_cache(maxsize=4096)
def _tower(parameters: tuple[Parameter, ...], numbers: NumberField) -> Tower:
    if any(parameter.expression is not None for parameter in parameters):
        check_independent(parameter.to_sympy() for parameter in parameters)
    return Tower(parameters, numbers)


@lru_cache(maxsize=4096)
def join(first: Tower, second: Tower) -> Tower:
    return tower_of(first.parameters + second.parameters, first.numbers.join(second.numbers))


GROUND = tower_of(())
