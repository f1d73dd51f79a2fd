"""Fields that users bring."""

from __future__ import annotations

from fractions import Fraction

from gmpy2 import mpq

from zseq.errors import brief
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Field
from zseq.fields.rationals import inexact


class ForeignField(BaseField[E]):
    """A user's object with the members of the `Field` protocol."""

    def __init__(self, source: Field[E]) -> None:
        self._source = source
        self.zero = source.zero
        self.one = source.one

    def __call__(self, value: object, /) -> E:
        if isinstance(value, float) and (error := inexact(value)):
            raise error
        return self._source(value)

    def quotient(self, a: E, b: E) -> E:
        return self._source.divide(a, b)

    def is_zero(self, a: E, /) -> bool:
        return bool(self._source.is_zero(a))

    def text(self, a: E) -> str:
        if isinstance(a, int | Fraction) and type(a) in (int, Fraction):  # their own str refuses more than 4,300 digits
            return str(mpq(a.numerator, a.denominator))
        return str(a)

    @property
    def public(self) -> Field[E]:
        return self._source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ForeignField) and bool(self._source == other._source)

    def __hash__(self) -> int:
        return hash(type(self._source))

    def __repr__(self) -> str:
        return brief(self._source)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._source,)
