"""The elements of `Symbolic`, as users see them."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias, TypeGuard, TypeVar

from flint import fmpq, fmpz

from zseq.errors import InputError, brief
from zseq.fields.borders import Expression
from zseq.fields.optional import MissingDependencyError, load_sympy
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS, inexact, to_fmpq
from zseq.fields.symbolic.expressions import from_sympy, substituted, to_sympy
from zseq.fields.symbolic.formulas import raised, read, written
from zseq.fields.symbolic.quotients import Quotient, of_parameter, of_rational
from zseq.fields.sympy_domains.converters import Formula
from zseq.fields.sympy_domains.printers import expression_latex

if TYPE_CHECKING:
    Operand: TypeAlias = "SymbolicTerm | int | Fraction | Rational | Expression"

K = TypeVar("K")


class _Held(Formula):
    """The value of a term, which is for this package alone."""

    __slots__ = ("quotient",)
    quotient: Quotient


class SymbolicTerm(_Held):
    """A term over `Symbolic`: a formula in lowest terms, which mixes with exact numbers and SymPy's expressions.

    >>> r = Symbolic()("r")
    >>> term = (r**3 - 1) / (r - 1)
    >>> term, term.subs(r=2), (1 / term).denominator == term
    (r^2 + r + 1, 7, True)
    """

    __slots__ = ()

    def __init__(self, quotient: Quotient) -> None:
        if not isinstance(quotient, Quotient):
            raise InputError(f"Terms are made by their field. Write Symbolic()({brief(quotient)}).")
        self.quotient = quotient

    def __reduce__(self) -> tuple[object, ...]:
        return SymbolicTerm, (self.quotient,)

    @property
    def numerator(self) -> SymbolicTerm:
        """The top of the fraction in lowest terms."""
        return SymbolicTerm(self.quotient.parts()[0])

    @property
    def denominator(self) -> SymbolicTerm:
        """The bottom of the fraction in lowest terms: a polynomial with integer coefficients."""
        return SymbolicTerm(self.quotient.parts()[1])

    def subs(self, old: Mapping[K, object] | object = (), new: object = None, /, **named: object) -> SymbolicTerm:
        """Replace parameters, all at once: `subs(r=2)`, `subs("r", 2)`, `subs({r: 2})` or `subs([(r, 2)])`.

        >>> Symbolic()("r/s").subs(r="s + 1", s=2)
        s/2 + 1/2
        """
        pairs = [(old, new)] if new is not None else old.items() if isinstance(old, Mapping) else old
        given = list(pairs) if isinstance(pairs, Iterable) else [pairs]
        listed = [pair for pair in given if isinstance(pair, tuple) and len(pair) == 2]
        if len(listed) < len(given):
            raise InputError(f'subs needs a value for {brief(old)}. Write subs(r=2), subs("r", 2) or subs({{r: 2}}).')
        known = {parameter.text: of_parameter(parameter) for parameter in self.quotient.parameters}
        images = {}
        for key, value in [*listed, *named.items()]:
            target = quotient_of(key, known)
            parameters = target.parameters
            if len(parameters) != 1 or not target.equals(of_parameter(parameters[0])):
                raise InputError(f"{brief(key)} is not a parameter. For other patterns, use plain(term).subs.")
            images[parameters[0].text] = quotient_of(value, known)
        return SymbolicTerm(substituted(self.quotient, images))

    def as_fraction(self) -> Fraction | None:
        """The term as a `Fraction`, or None if it is not a rational number.

        >>> Symbolic()("r/(2r)").as_fraction()
        Fraction(1, 2)
        """
        return self.quotient.as_fraction()

    def as_expr(self) -> Expression:
        """The term as a SymPy expression.

        >>> Symbolic()("r^2 - 1").as_expr().factor()
        (r - 1)*(r + 1)
        """
        return to_sympy(self.quotient)

    def _repr_latex_(self) -> str | None:
        try:
            return f"${expression_latex(self.as_expr())}$"
        except MissingDependencyError:
            return None

    def __repr__(self) -> str:
        return written(self.quotient)

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __bool__(self) -> bool:
        return not self.quotient.top.is_zero()

    def __int__(self) -> int:
        exact = self.quotient.as_fraction()
        if exact is None or exact.denominator != 1:
            raise InputError(f"{brief(self)} is not an integer. Give values to its parameters, or use plain(term).")
        return exact.numerator

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SymbolicTerm):
            return self.quotient.equals(other.quotient)
        if is_expression(other):
            try:
                return self.quotient.equals(from_sympy(other))
            except InputError:  # no field holds both, so this is as much as SymPy's own == tells
                sympy = load_sympy()
                return not other.has(sympy.Float) and bool(sympy.expand(self.as_expr() - other) == 0)
        if isinstance(other, numbers.Rational | fmpz | fmpq):
            return self.quotient.equals(quotient_of(other, {}))
        return NotImplemented

    def __hash__(self) -> int:
        value = self.quotient
        if (number := value.as_number()) is not None:
            return hash(number)
        monomials = (monomial for part in (value.top, value.bottom) for monomial in value.tower.monomials(part))
        return hash(tuple((c, *((parameter.text, k) for parameter, k in powers)) for c, powers in monomials))

    def _operand(self, other: object) -> Quotient | None:
        if isinstance(other, SymbolicTerm):
            return other.quotient
        if isinstance(other, numbers.Rational | fmpz | fmpq):
            return of_rational(to_fmpq(RATIONALS(other)), self.quotient.tower)
        if error := inexact(other):
            raise error
        return from_sympy(other) if is_expression(other) else None

    def __neg__(self) -> SymbolicTerm:
        return SymbolicTerm(-self.quotient)

    def __pos__(self) -> SymbolicTerm:
        return self

    def __add__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(self.quotient + value)

    def __radd__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(value + self.quotient)

    def __sub__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(self.quotient - value)

    def __rsub__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(value - self.quotient)

    def __mul__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(self.quotient * value)

    def __rmul__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(value * self.quotient)

    def __truediv__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(self.quotient / value)

    def __rtruediv__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(value / self.quotient)

    def __pow__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(raised(self.quotient, value))

    def __rpow__(self, other: Operand, /) -> SymbolicTerm:
        value = self._operand(other)
        return NotImplemented if value is None else SymbolicTerm(raised(value, self.quotient))


def is_expression(value: object) -> TypeGuard[Expression]:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr) and not value.is_Matrix


def quotient_of(value: object, known: Mapping[str, Quotient]) -> Quotient:
    """The value of a term, a formula, an exact number, or one of SymPy's expressions or polynomials."""
    if isinstance(value, SymbolicTerm):
        return value.quotient
    if isinstance(value, str):
        return read(value, known)
    if is_expression(value):
        return from_sympy(value)
    if callable(as_expr := getattr(value, "as_expr", None)) and is_expression(expression := as_expr()):
        return from_sympy(expression)
    if isinstance(value, complex):
        raise InputError(f'The complex number {value} is not exact. Write it as a formula, such as "1 + 2*I".')
    return of_rational(to_fmpq(RATIONALS(value)))
