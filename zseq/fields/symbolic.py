"""SymPy's exact fields."""

from __future__ import annotations

import copyreg
from collections.abc import Mapping
from typing import Any

from zseq.errors import InputError, brief
from zseq.fields.foreign import ForeignField
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import inexact, to_rational


class SympyField(ForeignField):
    """An exact SymPy domain that is a field."""

    def __init__(self, domain: Any) -> None:
        if not domain.is_Exact:
            raise InputError(f"The SymPy domain {domain} is not exact. Use QQ, or an exact SymPy field.")
        if not domain.is_Field:
            raise InputError(f"The SymPy domain {domain} is not a field. Pass its .get_field() instead.")
        if domain.is_EX or domain.is_EXRAW:
            raise InputError(
                f"The SymPy domain {domain} cannot always tell zero. "
                "Use sympy.QQ.frac_field(...) or sympy.QQ.algebraic_field(...)."
            )
        super().__init__(domain)
        self.characteristic = int(domain.characteristic())
        self.finite = bool(domain.is_FiniteField)
        _teach_pickle(domain)

    def __call__(self, value: Any, /) -> Any:
        domain, sympy = self._source, load_sympy()
        if domain.of_type(value) and self._is_ours(value):
            return value
        if isinstance(value, str) and value in self.generators:
            return self.generators[value]
        if isinstance(value, sympy.Expr) and not value.is_Rational:
            return self._from_expression(value)
        if isinstance(value, sympy.polys.domains.domainelement.DomainElement | sympy.polys.polyclasses.ANP):
            raise InputError(
                f"Cannot mix fields: {brief(value)} belongs to a SymPy domain other than {self!r}. "
                "Pass the same field= throughout, or give it as a SymPy expression."
            )
        number = to_rational(value, self)
        top, bottom = (domain.convert(int(part)) for part in (number.numerator, number.denominator))
        return top if number.denominator == 1 else self.divide(top, bottom)

    def _is_ours(self, value: Any) -> bool:
        """SymPy's `of_type` lets the elements of one number field, or prime field, pass for another's."""
        if self._source.is_AlgebraicField:
            return bool(value.mod_to_list() == self.one.mod_to_list())
        return not hasattr(value, "modulus") or value.modulus() == self.characteristic

    def _from_expression(self, expression: Any) -> Any:
        sympy = load_sympy()
        for number in expression.atoms(sympy.Float):
            raise inexact(number) or AssertionError
        try:
            return self._source.from_sympy(expression)
        except (sympy.polys.CoercionFailed, sympy.polys.NotAlgebraic, ValueError):
            raise InputError(
                f"{brief(expression)} is not an element of {self!r}. Pass a field= that holds it."
            ) from None

    def quotient(self, a: Any, b: Any) -> Any:
        return self._source.quo(a, b)

    def is_zero(self, a: Any, /) -> bool:
        return not a

    def bits(self, a: Any) -> int:
        return _size(a)

    @property
    def generators(self) -> Mapping[str, Any]:
        sympy, domain = load_sympy(), self._source
        named: dict[str, Any] = {}
        while domain.is_FractionField or domain.is_PolynomialRing:
            named |= {str(symbol): symbol for symbol in domain.symbols if symbol.is_Symbol}
            domain = domain.domain
        if domain.is_QQ_I or (domain.is_AlgebraicField and sympy.I in domain):
            named.setdefault("I", sympy.I)
        return {name: self._source.from_sympy(symbol) for name, symbol in named.items()}

    def text(self, a: Any) -> str:
        return str(self.to_sympy(a))

    def latex(self, a: Any) -> str:
        return str(load_sympy().latex(self.to_sympy(a)))

    def to_sympy(self, a: Any) -> Any:
        return self._source.to_sympy(a)


def _size(element: Any) -> int:
    """Roughly the bits in a SymPy domain element. A polynomial counts as dense, at a word for each term."""
    if hasattr(element, "numer") and hasattr(element, "field"):
        return _size(element.numer) + _size(element.denom)
    if hasattr(element, "ring"):
        degree = max(map(sum, element), default=0)
        return int(64 * degree + sum(map(_size, element.values())))
    if hasattr(element, "to_list"):
        return sum(map(_size, element.to_list()))
    if hasattr(element, "x"):
        return _size(element.x) + _size(element.y)
    if hasattr(element, "denominator"):
        return int(element.numerator.bit_length() + element.denominator.bit_length() - 1)
    return 0


def _teach_pickle(domain: Any) -> None:
    """Several of SymPy's domains, and their elements, fail to pickle. Send them as expressions instead."""
    if domain.is_FiniteField:
        copyreg.pickle(type(domain), lambda field: (_prime_field, (int(field.mod), field.sym)))
    elif domain.is_AlgebraicField:
        copyreg.pickle(type(domain), lambda field: (_number_field, (field.dom, field.orig_ext)))
    elif domain.is_FractionField or domain.is_PolynomialRing:
        copyreg.pickle(type(domain), lambda ring: (_over, (ring.domain, ring.symbols, ring.order, ring.is_Field)))
        _teach_pickle(domain.domain)
    if domain.is_FractionField or domain.is_QQ_I:
        copyreg.pickle(type(domain.one), lambda a: (_element, (a.parent(), a.parent().to_sympy(a))))


def _prime_field(p: int, symmetric: bool) -> Any:
    return load_sympy().GF(p, symmetric=symmetric)


def _number_field(ground: Any, generators: tuple[Any, ...]) -> Any:
    return ground.algebraic_field(*generators)


def _over(ground: Any, symbols: tuple[Any, ...], order: Any, fractions: bool) -> Any:
    return (ground.frac_field if fractions else ground.poly_ring)(*symbols, order=order)


def _element(domain: Any, expression: Any) -> Any:
    _teach_pickle(domain)
    return domain.from_sympy(expression)
