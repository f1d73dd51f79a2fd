"""The field as the library sees it: the public protocol, and the hooks that the fast paths need."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, Literal

from flint import fmpq_poly

from zseq.errors import InputError, brief
from zseq.fields.borders import Expression, FlintMatrix, FlintPolynomial
from zseq.fields.protocols import E, Field
from zseq.limits import check_bits

PolynomialMaker = Callable[[Sequence[E]], FlintPolynomial[E]]


class BaseField(Generic[E]):
    """A field. Its elements stay raw; the field converts, divides and tests them."""

    zero: E
    one: E
    #: None where it is not known.
    characteristic: int | None = None
    #: Whether elements multiply with, and are divided by, Python ints as they are.
    takes_ints = False
    #: For GF(p), `p`: an inner loop may then work on ints, and add the result to `zero`.
    prime: int | None = None
    #: For Zmod(m) and GF(m), `m`.
    modulus: int | None = None
    #: False for a composite modulus. Then a nonzero element need not be a unit, and a product of two may be zero.
    is_field = True
    #: Whether elements have a bounded size.
    finite = False
    #: For a field of symbols, whether it takes new ones as they come, or has only those that it lists.
    symbolic: Literal["open", "closed"] | None = None
    #: FLINT's polynomials and matrices over this field, from lists of elements, where they exist.
    #: A composite modulus has neither, since FLINT would abort on a non-unit.
    polynomial: Callable[[Sequence[E]], FlintPolynomial[E]] | None = None
    matrix: Callable[[Sequence[Sequence[E]]], FlintMatrix[E]] | None = None

    @property
    def ring_polynomial(self) -> PolynomialMaker[E] | None:
        """`polynomial`, also for a composite modulus. Only for sums, products, remainders by a monic polynomial,
        and inverses of series that start with ±1: never `gcd`, `factor`, `roots` or another division."""
        return self.polynomial

    def is_unit(self, a: E) -> bool:
        """Whether `a` can be divided by."""
        return not self.is_zero(a)

    def require_field(self, what: str) -> None:
        """Refuse a composite modulus. `what` is the subject of the message."""
        if not self.is_field:
            raise InputError(
                f"{what} needs a field, and {self!r} is not one: its modulus is not prime. "
                "Use GF(p) for a prime factor p of the modulus, or QQ."
            )

    def __call__(self, value: object, /) -> E:
        raise NotImplementedError

    def quotient(self, a: E, b: E) -> E:
        """`divide` without its checks, for inner loops."""
        raise NotImplementedError

    def divide(self, a: object, b: object, /) -> E:
        """Return `a / b` exactly."""
        top, bottom = self(a), self(b)
        if self.is_zero(bottom):
            raise InputError(f"Cannot divide {brief(top)} by zero in {self!r}.")
        return self.quotient(top, bottom)

    def is_zero(self, a: E, /) -> bool:
        """Say whether `a` is zero."""
        return not a

    @property
    def public(self) -> Field[E]:
        """The object that the user passed as `field=`."""
        return self

    @property
    def generators(self) -> Mapping[str, E]:
        """The elements that equation text may use by name."""
        return {}

    def adopt(self, name: str) -> E | None:
        """The element for a name that text uses and that is not a generator, if the field takes new names."""
        return None

    def joined(self, other: object) -> BaseField[E] | None:
        """A field that holds the elements of this and of a different one as they are, if there is one."""
        return None

    def rational_divisor(self, coefficients: Sequence[E]) -> fmpq_poly | None:
        """The greatest divisor over ℚ of the polynomial with these coefficients, or None where it is not known."""
        return None

    def normal(self, a: E) -> E:
        """Put the result of raw arithmetic in the form that users see."""
        return a

    def bits(self, a: E) -> int:
        """The size of an element, or 0 where sizes are bounded or not known."""
        return 0

    def equal(self, a: E, b: E) -> bool:
        return self.is_zero(a - b)

    def multiply(self, a: E, b: E) -> E:
        """Return `a * b` in normal form, within the limit on size."""
        check_bits(self.bits(a) + self.bits(b) - 1, "A product")
        return self.normal(a * b)

    def power(self, a: E, exponent: int) -> E:
        """Return `a ** exponent`, within the limit on size."""
        if exponent < 0:
            a, exponent = self.divide(self.one, a), -exponent
        result = self.one
        for digit in format(exponent, "b"):
            result = self.multiply(result, result)
            if digit == "1":
                result = result * a
        return self.normal(result)

    def text(self, a: E) -> str:
        """An element in full, as equation text reads it."""
        return str(a)

    def latex(self, a: E) -> str | None:
        """An element as LaTeX, or None where its text will do."""
        return None

    def to_sympy(self, a: E) -> Expression:
        raise InputError(f"SymPy has no expressions for the elements of {self!r}. Use QQ or a SymPy field.")


def same_field(first: BaseField[E], second: BaseField[E]) -> BaseField[E]:
    """Return the field that two operands share."""
    if first != second:
        if (wider := first.joined(second)) is not None:
            return wider
        raise InputError(f"Cannot mix the fields {first!r} and {second!r}. Build both with the same field=.")
    return first


def require_within(field: BaseField[E], other: BaseField[E]) -> None:
    """Check an operand, where the result stays over `field`."""
    wider = same_field(field, other)
    if wider != field:
        raise InputError(f"Cannot mix the fields {field!r} and {other!r}. Build both with field={wider!r}.")
