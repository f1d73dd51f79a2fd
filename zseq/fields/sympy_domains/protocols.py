"""What zseq uses of SymPy's domains and their elements. A domain's `is_…` flags tell which kind its elements are."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, Self

from zseq.fields.borders import Expression
from zseq.fields.protocols import Element


class Domain(Protocol):
    """A SymPy domain. The type of its elements is known only at run time."""

    is_Field: bool
    is_FractionField: bool
    is_PolynomialRing: bool
    is_AlgebraicField: bool
    is_ZZ: bool
    is_QQ: bool
    is_QQ_I: bool
    one: Any

    def of_type(self, value: object, /) -> bool: ...
    def convert(self, value: int, /) -> Any: ...
    def from_sympy(self, expression: Expression, /) -> Any: ...
    def to_sympy(self, a: object, /) -> Expression: ...
    def quo(self, a: Element, b: Element, /) -> Any: ...
    def get_field(self) -> Domain: ...
    def __contains__(self, value: object, /) -> bool: ...

    # Only for polynomial rings and fraction fields:
    domain: Domain
    symbols: tuple[Expression, ...]
    order: object
    ring: Ring
    field: Fractions

    # Only for number fields, whose elements have coefficients in it:
    dom: Domain


class Ring(Protocol):
    """SymPy's `PolyRing`."""

    domain: Domain
    symbols: tuple[Expression, ...]
    order: object

    def ground_new(self, coefficient: Element, /) -> RingElement: ...


class Fractions(Protocol):
    """SymPy's `FracField`."""

    ring: Ring

    def new(self, numerator: RingElement, /) -> Element: ...


class RingElement(Element, Protocol):
    """SymPy's `PolyElement`: a mapping from exponents to elements of the ground domain."""

    ring: Ring

    def items(self) -> Iterable[tuple[tuple[int, ...], Element]]: ...
    def new(self, terms: Mapping[tuple[int, ...], Element], /) -> Self: ...
    def mul_ground(self, factor: Element, /) -> Self: ...


class AlgebraicNumber(Protocol):
    """SymPy's `ANP`."""

    def mod_to_list(self) -> Sequence[object]: ...


class RationalNumber(Protocol):
    """SymPy's `Rational`."""

    p: int
    q: int
