"""The errors that zseq raises, and the helpers that keep their messages short."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, Iterable
from itertools import islice
from types import UnionType
from typing import TypeVar

from gmpy2 import mpq, mpz

_V = TypeVar("_V")


class ZseqError(Exception):
    """The base of every error that zseq raises.

    >>> issubclass(LimitError, ZseqError)
    True
    """


class InputError(ZseqError, ValueError, TypeError):
    """An argument has the wrong type or an impossible value.

    >>> GF(6)
    Traceback (most recent call last):
    zseq.errors.InputError: GF(6) is not a field: 6 is not prime. For arithmetic modulo 6, use Zmod(6).
    """


class ParseError(InputError):
    """The text of an equation is unreadable, ambiguous or not linear. `position` is the offending character.

    >>> Equation("a(n) = a(n-1)*a(n-2)")
    Traceback (most recent call last):
    zseq.errors.ParseError: This multiplies terms of the sequence, so the equation is not linear.
        a(n) = a(n-1)*a(n-2)
                      ^
    """

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


class NotAUnitError(InputError):
    """A division by `element`, which has no inverse modulo a composite number."""

    def __init__(self, message: str, element: int | None = None) -> None:
        super().__init__(message)
        self.element = element


class NoFormulaError(InputError):
    """There is no formula to return. The message says whether none of that class exists, or none was found.

    >>> closed_form(ZVector(lambda n: n))
    Traceback (most recent call last):
    zseq.errors.NoFormulaError: This vector is not known to solve ...
    """


class InconsistentError(ZseqError, ValueError):
    """No solution has the given values.

    >>> Recurrence.constant([2]).solve({0: 1, 1: 3})
    Traceback (most recent call last):
    zseq.errors.InconsistentError: No solution has x[1] = 3: the rows and other values force x[1] = 2. ...
    """


class UnderdeterminedError(ZseqError, ValueError):
    """More than one solution has the given values.

    >>> Recurrence.constant([1, 1]).solve({0: 0})
    Traceback (most recent call last):
    zseq.errors.UnderdeterminedError: Too few values: ...
    """


class UndecidableError(ZseqError, ValueError):
    """The answer depends on infinitely many rows.

    >>> Recurrence(lambda n: [1, 1]).dimension()
    Traceback (most recent call last):
    zseq.errors.UndecidableError: The dimension of a bare rule depends on infinitely many rows. ...
    """


class BrokenPromiseError(ZseqError, ValueError):
    """A row contradicts what was promised about a bare rule.

    >>> Recurrence(lambda n: [1, 1] if n % 2 else [1]).solve({0: 1})[-9]
    Traceback (most recent call last):
    zseq.errors.BrokenPromiseError: Rows -1 and -2 both reach back to index -3, ...
    """


class UndefinedTermError(ZseqError, IndexError, ValueError):
    """The term lies outside a one-sided sequence, or the equation does not define it.

    >>> Recurrence.constant([2]).solve_from(0, {0: 1})[-1]
    Traceback (most recent call last):
    zseq.errors.UndefinedTermError: x[-1] is not defined: this sequence starts at index 0. ...
    """


class GapError(UnderdeterminedError, UndefinedTermError):
    """A term is left open, and the equation is undefined at a row that would have held it."""


class IrreversibleError(UndefinedTermError, NotAUnitError):
    """The term lies left of a row whose last coefficient is not a unit."""


class UndefinedProductError(ZseqError, ValueError, ArithmeticError):
    """An entry of the product would be an infinite sum.

    >>> ones = ZVector(lambda n: 1)
    >>> ones.dot(ones)
    Traceback (most recent call last):
    zseq.errors.UndefinedProductError: This product is an infinite sum: ...
    """


class NotARecurrenceError(ZseqError, ValueError):
    """No recurrence matrix has the required kernel or rows.

    >>> Subspace.span([ZVector.unit(0)]).recurrence()
    Traceback (most recent call last):
    zseq.errors.NotARecurrenceError: This subspace holds a nonzero sequence that is zero left of index 0, ...
    """


class LimitError(ZseqError, OverflowError, RuntimeError):
    """The request passes one of the `limits`.

    >>> Recurrence.constant([2]).solve({0: 1})[10**18]
    Traceback (most recent call last):
    zseq.errors.LimitError: ... max_bits ...
    """


def abbreviate(number: int | mpz, keep: int = 8) -> str:
    """Write an integer in full, or as its first and last `keep` digits and their count."""
    whole = mpz(number)
    count = whole.num_digits()
    if count <= 2 * keep + 16:
        return str(whole)
    size = abs(whole)
    head = str(size // mpz(10) ** (count - keep - 1))
    count += len(head) - keep - 1  # num_digits may be one too large
    tail = str(size % mpz(10) ** keep).zfill(keep)
    return f"{'-' if whole < 0 else ''}{head[:keep]}…{tail} ({count} digits)"


def brief(value: object) -> str:
    """Describe any value in a few dozen characters."""
    if isinstance(value, int | mpz) and not isinstance(value, bool):
        return abbreviate(value)
    if isinstance(value, mpq):
        return f"{abbreviate(value.numerator)}/{abbreviate(value.denominator)}".removesuffix("/1")
    try:
        text = reprlib.repr(value) if isinstance(value, str | list | tuple | dict) else str(value)
    except ValueError:  # it holds an int too long for str()
        return f"a {type(value).__name__}"
    return text if len(text) <= 70 else text[:67] + "..."


def brief_list(values: Iterable[_V], most: int = 6, show: Callable[[_V], str] = brief) -> str:
    """Join the first few values with commas."""
    shown = [show(value) for value in islice(values, most + 1)]
    if len(shown) > most:
        shown[most] = "..."
    return ", ".join(shown)


def _wrong_type(value: object, what: str, expected: str) -> InputError:
    return InputError(f"{what} must be {expected}, not the {type(value).__name__} {brief(value)}.")


def integer(value: object, what: str = "An index") -> int:
    """Return `value` as an `int`, or raise `InputError` about `what`."""
    try:
        return operator.index(value)  # type: ignore[arg-type]  # its TypeError is the check
    except TypeError:
        raise _wrong_type(value, what, "an integer") from None


def require(value: object, kind: type | UnionType | tuple[type, ...], what: str, expected: str) -> None:
    """Raise `InputError` unless `value` is an instance of `kind`."""
    if not isinstance(value, kind):
        raise _wrong_type(value, what, expected)


def require_callable(value: object, what: str, expected: str) -> None:
    """Raise `InputError` unless `value` can be called."""
    if not callable(value):
        raise _wrong_type(value, what, expected)


def user_function(function: Callable[..., _V], what: str, expected: str) -> Callable[..., _V]:
    """Check that it can be called. As in a generator, its `StopIteration` becomes a `RuntimeError`: it would
    otherwise pass for the end of a stream of terms."""
    require_callable(function, what, expected)

    def call(*arguments: int) -> _V:
        try:
            return function(*arguments)
        except StopIteration as error:
            raise RuntimeError("A function given to zseq raised StopIteration.") from error

    return call
