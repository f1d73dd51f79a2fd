"""The field as the library sees it: the public protocol, and the hooks that the fast paths need."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic

from zseq.errors import InputError, brief
from zseq.fields.protocols import E
from zseq.limits import check_bits


class BaseField(Generic[E]):
    """A field. Its elements stay raw; the field converts, divides and tests them."""

    zero: Any
    one: Any
    #: None where it is not known.
    characteristic: int | None = None
    #: Whether elements multiply with, and are divided by, Python ints as they are.
    takes_ints = False
    #: For GF(p), `p`: an inner loop may then work on ints, and add the result to `zero`.
    prime: int | None = None
    #: Whether elements have a bounded size.
    finite = False
    #: FLINT's polynomials and matrices over this field, from lists of elements, where they exist.
    polynomial: Callable[[Sequence[Any]], Any] | None = None
    matrix: Callable[[Sequence[Sequence[Any]]], Any] | None = None

    def __call__(self, value: Any, /) -> Any:
        raise NotImplementedError

    def quotient(self, a: Any, b: Any) -> Any:
        """`divide` without its checks, for inner loops."""
        return a / b

    def divide(self, a: Any, b: Any, /) -> Any:
        """Return `a / b` exactly."""
        a, b = self(a), self(b)
        if self.is_zero(b):
            raise InputError(f"Cannot divide {brief(a)} by zero in {self!r}.")
        return self.quotient(a, b)

    def is_zero(self, a: Any, /) -> bool:
        """Say whether `a` is zero."""
        return not a

    @property
    def public(self) -> Any:
        """The object that the user passed as `field=`."""
        return self

    @property
    def generators(self) -> Mapping[str, Any]:
        """The elements that equation text may use by name."""
        return {}

    def normal(self, a: Any) -> Any:
        """Put the result of raw arithmetic in the form that users see."""
        return a

    def bits(self, a: Any) -> int:
        """The size of an element, or 0 where sizes are bounded or not known."""
        return 0

    def equal(self, a: Any, b: Any) -> bool:
        return self.is_zero(a - b)

    def multiply(self, a: Any, b: Any) -> Any:
        """Return `a * b` in normal form, within the limit on size."""
        check_bits(self.bits(a) + self.bits(b) - 1, "A product")
        return self.normal(a * b)

    def power(self, a: Any, exponent: int) -> Any:
        """Return `a ** exponent`, within the limit on size."""
        if exponent < 0:
            a, exponent = self.divide(self.one, a), -exponent
        result = self.one
        for digit in format(exponent, "b"):
            result = self.multiply(result, result)
            if digit == "1":
                result = result * a
        return self.normal(result)

    def text(self, a: Any) -> str:
        """An element in full, as equation text reads it."""
        return str(a)

    def latex(self, a: Any) -> str | None:
        """An element as LaTeX, or None where its text will do."""
        return None

    def to_sympy(self, a: Any) -> Any:
        raise InputError(f"SymPy has no expressions for the elements of {self!r}. Use QQ or a SymPy field.")


def same_field(first: BaseField, second: BaseField) -> BaseField:
    """Return the field that two operands share."""
    if first != second:
        raise InputError(f"Cannot mix the fields {first!r} and {second!r}. Build both with the same field=.")
    return first
