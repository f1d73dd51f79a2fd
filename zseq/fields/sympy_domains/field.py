"""SymPy's exact fields.

SymPy cancels common factors of a fraction, but fixes its constant factor only over the integers and rationals. Over
other ground fields equal elements would differ and grow without bound, so there `normal` makes denominators monic.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeGuard

from zseq.errors import InputError, brief
from zseq.fields.borders import Expression
from zseq.fields.foreign import ForeignField
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import inexact, to_rational
from zseq.fields.sympy_domains.pickles import teach_pickle
from zseq.fields.sympy_domains.printers import expression_latex, expression_text
from zseq.fields.sympy_domains.protocols import AlgebraicNumber, Domain


class SympyField(ForeignField[E]):
    """An exact SymPy domain that is a field."""

    def __init__(self, domain: Any) -> None:
        if not domain.is_Exact:
            raise InputError(f"The SymPy domain {domain} is not exact. Use QQ, or an exact SymPy field.")
        if domain.is_FiniteField and not domain.is_Field:
            raise InputError(
                f"The SymPy domain {domain} is not a field: its modulus is not prime. Use zseq.Zmod({domain.mod})."
            )
        if not domain.is_Field:
            raise InputError(f"The SymPy domain {domain} is not a field. Pass its .get_field() instead.")
        if domain.is_EX or domain.is_EXRAW:
            raise InputError(
                f"The SymPy domain {domain} cannot always tell zero. "
                "Use sympy.QQ.frac_field(...) or sympy.QQ.algebraic_field(...)."
            )
        super().__init__(domain)
        self._domain: Domain = domain
        self.characteristic = int(domain.characteristic())
        self.finite = bool(domain.is_FiniteField)
        self._rescales = _needs_rescaling(domain)
        if self._rescales:
            _check_arithmetic(domain)
        teach_pickle()
        if domain.is_AlgebraicField:
            _number_fields.setdefault(tuple(domain.one.mod_to_list()), {})[domain.ext.as_expr()] = domain

    def __call__(self, value: object, /) -> E:
        if self._domain.of_type(value) and self._is_ours(value):
            return self.normal(value)
        return self.normal(self._convert(value))

    def _convert(self, value: object) -> E:
        domain, sympy = self._domain, load_sympy()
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
        top: E = domain.convert(int(number.numerator))
        if number.denominator == 1:
            return top
        return self.divide(top, domain.convert(int(number.denominator)))

    def _is_ours(self, value: Any) -> TypeGuard[E]:
        """SymPy's `of_type` lets the elements of one number field, or prime field, pass for another's."""
        if self._domain.is_AlgebraicField:
            return bool(value.mod_to_list() == self._domain.one.mod_to_list())
        if self.finite:
            return _mixes(self.one, value)
        return True

    def _from_expression(self, expression: Expression) -> E:
        sympy = load_sympy()
        for number in expression.atoms(sympy.Float):
            raise inexact(number) or AssertionError
        failures = (sympy.polys.CoercionFailed, sympy.polys.NotAlgebraic, ValueError)
        with suppress(*failures):
            element: E = self._domain.from_sympy(expression)
            return element
        try:  # over some ground rings, SymPy reads only whole coefficients
            top, bottom = map(self._domain.from_sympy, expression.as_numer_denom())
        except failures:
            raise InputError(
                f"{brief(expression)} is not an element of {self!r}. Pass a field= that holds it."
            ) from None
        return self.divide(top, bottom)

    def quotient(self, a: E, b: E) -> E:
        return self.normal(self._domain.quo(a, b))

    def normal(self, a: E) -> E:
        return _monic(self._domain, a) if self._rescales else a

    def is_zero(self, a: E, /) -> bool:
        return not a

    def bits(self, a: E) -> int:
        return _size(a)

    @property
    def generators(self) -> Mapping[str, E]:
        sympy, domain = load_sympy(), self._domain
        named: dict[str, Expression] = {}
        while domain.is_FractionField or domain.is_PolynomialRing:
            named |= {str(symbol): symbol for symbol in domain.symbols if symbol.is_Symbol}
            domain = domain.domain
        if domain.is_QQ_I or (domain.is_AlgebraicField and sympy.I in domain):
            named.setdefault("I", sympy.I)
        return {name: self._domain.from_sympy(symbol) for name, symbol in named.items()}

    def text(self, a: E) -> str:
        return expression_text(self.to_sympy(a))

    def latex(self, a: E) -> str:
        return expression_latex(self.to_sympy(a))

    def to_sympy(self, a: E) -> Expression:
        return self._domain.to_sympy(a)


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


def _mixes(a: E, b: E) -> bool:
    """FLINT shows that two residues have different moduli by refusing to add them."""
    try:
        a + b
    except ValueError:
        return False
    return True


def _needs_rescaling(domain: Domain) -> bool:
    """Whether SymPy may leave a constant factor in both parts of a fraction."""
    if not isinstance(domain, load_sympy().polys.domains.FractionField):
        return False
    ground = domain.domain
    if ground.is_QQ or ground.is_QQ_I:
        return False
    while ground.is_PolynomialRing:
        ground = ground.domain
    return bool(ground.is_Field)


def _check_arithmetic(domain: Domain) -> None:
    """SymPy builds towers such as GF(p)(s)(t), but cannot compute in them."""
    try:
        domain.one * domain.one
    except load_sympy().polys.CoercionFailed:
        raise InputError(
            f"SymPy cannot compute in {domain}. Name all the variables at once, as in sympy.GF(7).frac_field(s, t)."
        ) from None


def _monic(domain: Domain, a: Any) -> Any:
    """Scale a fraction so that its denominator is monic, and so on within its coefficients."""
    ground, lead = domain.domain, a.denom.LC
    while ground.is_PolynomialRing:
        ground, lead = ground.domain, lead.LC
    nested = _needs_rescaling(ground)
    if lead == ground.one and not nested:
        return a
    scale = ground.quo(ground.one, lead)

    def scaled(polynomial: Any) -> Any:
        if polynomial.ring.domain.is_PolynomialRing:
            return polynomial.new({power: scaled(c) for power, c in polynomial.items()})
        if nested:
            return polynomial.new({power: _monic(ground, c * scale) for power, c in polynomial.items()})
        return polynomial.mul_ground(scale)

    return a.raw_new(scaled(a.numer), scaled(a.denom))


#: The number fields in use, by minimal polynomial and then generator. Their elements hold only the polynomial.
_number_fields: dict[tuple[object, ...], dict[object, Domain]] = {}


def number_field_of(element: AlgebraicNumber, field: Any = None) -> Domain:
    """The number field of `element`: `field` if it is given, or else the only one in use that can hold it."""
    modulus = element.mod_to_list()
    candidates = list(_number_fields.get(tuple(modulus), {}).values()) if field is None else [field]
    if len(candidates) == 1:
        domain = candidates[0]
        if getattr(domain, "is_AlgebraicField", False) and domain.one.mod_to_list() == modulus:
            return domain
    raise InputError(f"Cannot tell the number field of {brief(element)}. Pass it, as in plain(x[n], x.field).")
