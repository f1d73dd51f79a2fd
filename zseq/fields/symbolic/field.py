"""The field `Symbolic`. Its terms carry their own towers, so the field only says which of them are let in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from flint import fmpq_mat, fmpq_poly
from gmpy2 import mpq, mpz

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import MissingDependencyError
from zseq.fields.rationals import to_fmpq
from zseq.fields.symbolic.formulas import named, read_all
from zseq.fields.symbolic.quotients import Quotient, of_parameter, of_rational
from zseq.fields.symbolic.term import SymbolicTerm, quotient_of
from zseq.fields.symbolic.towers import GROUND, Tower, join
from zseq.fields.sympy_domains.printers import expression_latex
from zseq.fields.sympy_domains.text import is_name


class SymbolicField(BaseField[SymbolicTerm]):
    """What the library uses of `Symbolic`."""

    characteristic = 0
    takes_ints = True

    def __init__(self, *names: str | Expression | SymbolicTerm | Iterable[str | Expression | SymbolicTerm]) -> None:
        values = [value for name in names for value in _listed(name)]
        #: Whether it takes every name.
        self.is_open = not values
        self._settle(reduce(join, (value.tower for value in values), GROUND))

    def _settle(self, tower: Tower) -> None:
        self._tower = tower
        self.symbolic = "open" if self.is_open else "closed"
        self.zero, self.one = SymbolicTerm(of_rational(0, tower)), SymbolicTerm(of_rational(1, tower))
        self._known = {parameter.text: of_parameter(parameter).within(tower) for parameter in tower.parameters}
        self._named = {name: SymbolicTerm(value) for name, value in self._known.items() if is_name(name)}
        if tower.numbers.degree % 2 == 0 and self._has_numbers(i := named("I")):
            self._named.setdefault("I", SymbolicTerm(i))

    def __getstate__(self) -> tuple[bool, Tower]:
        return self.is_open, self._tower

    def __setstate__(self, state: tuple[bool, Tower]) -> None:
        self.is_open = state[0]
        self._settle(state[1])

    def _key(self) -> tuple[object, ...]:
        return self.is_open, self._tower.parameters, self._tower.numbers

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SymbolicField) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return "Symbolic()" if self.is_open else _spelled(self._tower)

    def __call__(self, value: object, /) -> SymbolicTerm:
        if type(value) is SymbolicTerm and (self.is_open or value.quotient.tower is self._tower):
            return value
        if isinstance(value, int | mpz | mpq):
            return SymbolicTerm(of_rational(to_fmpq(value), self._tower))
        quotient = quotient_of(value, self._known)
        return SymbolicTerm(quotient if self.is_open else self._admitted(quotient.trimmed()))

    def _admitted(self, value: Quotient) -> Quotient:
        wider = join(self._tower, value.tower)
        if len(wider.parameters) > len(self._tower.parameters) or not self._has_numbers(value):
            raise InputError(
                f"{brief(SymbolicTerm(value))} is not an element of {self!r}. "
                f"Pass field={_spelled(wider)}, or field=Symbolic() to take every name."
            )
        return value.within(wider)

    def _has_numbers(self, value: Quotient) -> bool:
        """Whether its coefficients lie in our number field, however they are written."""
        ours, theirs = self._tower.numbers, value.tower.numbers
        both = ours.join(theirs)
        if both.degree == ours.degree:
            return True
        rows = [both.embed(fmpq_poly([1]).left_shift(k), ours) for k in range(ours.degree)]
        rows += [both.embed(monomial.coefficient.value, theirs) for monomial in value.tower.monomials(value.top)]
        return fmpq_mat([[row[k] for k in range(both.degree)] for row in rows]).rank() == ours.degree

    @property
    def generators(self) -> Mapping[str, SymbolicTerm]:
        return self._named

    def adopt(self, name: str) -> SymbolicTerm | None:
        return SymbolicTerm(named(name)) if self.is_open else None

    def joined(self, other: object) -> SymbolicField | None:
        if not isinstance(other, SymbolicField):
            return None
        if self.is_open or other.is_open:
            return self if self.is_open else other
        return Symbolic(self.one, other.one)

    def rational_divisor(self, coefficients: Sequence[SymbolicTerm]) -> fmpq_poly:
        tower = reduce(join, (c.quotient.tower for c in coefficients), GROUND)
        values = [c.quotient.within(tower) for c in coefficients]
        common = tower.one
        for value in values:
            common *= value.bottom / common.gcd(value.bottom)
        parts: dict[tuple[int, ...], fmpq_poly] = {}
        for k, value in enumerate(values):
            for exponents, c in (value.top * (common / value.bottom)).terms():
                parts.setdefault(tuple(map(int, exponents)), fmpq_poly())[k] = c
        return reduce(fmpq_poly.gcd, parts.values(), fmpq_poly())

    def quotient(self, a: SymbolicTerm, b: SymbolicTerm) -> SymbolicTerm:
        return a / b

    def power(self, a: SymbolicTerm, exponent: int) -> SymbolicTerm:
        return a**exponent

    def equal(self, a: SymbolicTerm, b: SymbolicTerm) -> bool:
        return a == b

    def bits(self, a: SymbolicTerm) -> int:
        return a.quotient.size()

    def latex(self, a: SymbolicTerm) -> str | None:
        try:
            return expression_latex(a.as_expr())
        except MissingDependencyError:
            return None

    def to_sympy(self, a: SymbolicTerm) -> Expression:
        return a.as_expr()


class Symbolic(SymbolicField):
    """The field of formulas in some parameters and algebraic numbers. With no names, it takes any that it meets.

    >>> F = Symbolic("r, sqrt(2)")
    >>> Recurrence.constant(["r*sqrt(2)"], field=F).solve({0: 1})[-1:3]
    [sqrt(2)/(2*r), 1, sqrt(2)*r, 2*r^2]
    """


def _listed(names: object) -> list[Quotient]:
    if isinstance(names, str):
        return read_all(names, {}) if names.strip() else []
    if isinstance(names, Iterable) and not hasattr(names, "as_expr"):
        return [value for name in names for value in _listed(name)]
    return [quotient_of(names, {})]


def _spelled(tower: Tower) -> str:
    names = dict.fromkeys([*tower.places, *(generator.text for generator in tower.numbers.generators)])
    return f'Symbolic("{", ".join(names) or 1}")'
