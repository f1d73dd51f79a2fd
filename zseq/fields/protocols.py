"""The types that users see: a field, its elements, and the elements of the built-in fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, Protocol, Self, SupportsFloat, TypeVar, overload, runtime_checkable


class Element(Protocol):
    """What zseq asks of a field's elements: `+`, `-` and `*` among themselves."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


class _Number(Protocol):
    def __add__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __radd__(self, other: int, /) -> Self: ...
    def __rsub__(self, other: int, /) -> Self: ...
    def __rmul__(self, other: int, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __int__(self) -> int: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...


_SmallExponent = Literal[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25]


class Rational(_Number, Protocol):
    """The static type of a term over `QQ`: a gmpy2 `mpz` when it is whole, else an `mpq`.

    It has no `/`, because `mpz / mpz` is a float. Divide with `QQ.divide`. `mpz ** -1` is a float too, so
    a power is a `Rational` only if its exponent is a literal from 0 to 25.

    >>> term: Rational = QQ("6/4")
    >>> int(term.numerator), int(term.denominator)
    (3, 2)
    """

    @property
    def numerator(self) -> Rational: ...
    @property
    def denominator(self) -> Rational: ...
    @overload
    def __pow__(self, exponent: _SmallExponent, /) -> Self: ...
    @overload
    def __pow__(self, exponent: int, /) -> SupportsFloat: ...
    def __pow__(self, exponent: int, /) -> SupportsFloat: ...
    def __floordiv__(self, other: Self | int, /) -> Self: ...
    def __mod__(self, other: Self | int, /) -> Self: ...
    def __abs__(self) -> Self: ...
    def __float__(self) -> float: ...
    def __lt__(self, other: Self | int, /) -> bool: ...
    def __le__(self, other: Self | int, /) -> bool: ...
    def __gt__(self, other: Self | int, /) -> bool: ...
    def __ge__(self, other: Self | int, /) -> bool: ...


class Residue(_Number, Protocol):
    """The static type of a term over `GF(p)`, `GF(p, k)` or `Zmod(m)`: a FLINT element.

    Test for zero with `term == 0` or `field.is_zero(term)`. FLINT's own `is_zero` and truth value are not reliable.

    >>> term: Residue = GF(7)(-1)
    >>> int(term)
    6
    """

    def __truediv__(self, other: Self | int, /) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


if TYPE_CHECKING:
    # The default makes `Recurrence.constant([1, 1])`, with no field, a `Recurrence[Rational]`.
    import typing_extensions

    T = typing_extensions.TypeVar("T", bound=Element, default=Rational)
else:
    T = TypeVar("T", bound=Element)

#: The same inside the library, where leaving it out is an error.
E = TypeVar("E", bound=Element)


@runtime_checkable
class Field(Protocol[T]):
    """An exact field. Any object with these five members can be passed as `field=`.

    >>> from fractions import Fraction
    >>> class Fractions:
    ...     zero, one = Fraction(0), Fraction(1)
    ...     def __call__(self, value): return Fraction(value)
    ...     def divide(self, a, b): return a / b
    ...     def is_zero(self, a): return a == 0
    >>> Recurrence.constant([2], field=Fractions()).solve({0: 1})[-3]
    Fraction(1, 8)
    """

    @property
    def zero(self) -> T:
        """The additive identity."""

    @property
    def one(self) -> T:
        """The multiplicative identity."""

    def __call__(self, value: Any, /) -> T:
        """Convert an `int`, an element of the field, or anything else that the field understands."""

    def divide(self, a: T, b: T, /) -> T:
        """Return `a / b` exactly."""

    def is_zero(self, a: T, /) -> bool:
        """Say whether `a` is zero."""
