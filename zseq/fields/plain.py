"""`plain`: terms as the values that other libraries expect."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeVar, overload

from flint import fmpq, fmpz, fmpz_mod, fq_default, nmod
from gmpy2 import mpq, mpz

from zseq.errors import InputError, brief
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import Rational, Residue
from zseq.fields.rationals import inexact
from zseq.fields.sympy_domains.converters import Formula
from zseq.fields.sympy_domains.field import number_field_of

K = TypeVar("K")


@overload
def plain(value: Rational, field: object = None) -> int | Fraction: ...
@overload
def plain(value: Residue, field: object = None) -> int: ...
@overload
def plain(value: list[Rational], field: object = None) -> list[int | Fraction]: ...
@overload
def plain(value: list[Residue], field: object = None) -> list[int]: ...
@overload
def plain(value: list[list[Rational]], field: object = None) -> list[list[int | Fraction]]: ...
@overload
def plain(value: list[list[Residue]], field: object = None) -> list[list[int]]: ...
@overload
def plain(value: Iterator[Rational], field: object = None) -> Iterator[int | Fraction]: ...
@overload
def plain(value: Iterator[Residue], field: object = None) -> Iterator[int]: ...
@overload
def plain(value: Mapping[K, Rational], field: object = None) -> dict[K, int | Fraction]: ...
@overload
def plain(value: Mapping[K, Residue], field: object = None) -> dict[K, int]: ...
@overload
def plain(value: object, field: object = None) -> Any: ...
def plain(value: object, field: object = None) -> object:
    """Convert a term to an `int`, a `Fraction` or a SymPy expression. A residue becomes an `int`.

    Lists, tuples and the values of mappings are converted at any depth, and a stream lazily. An element of
    `GF(p, k)` is an `int` if it lies in `GF(p)`, and otherwise a SymPy polynomial in `z`. `field` is needed only to
    tell apart SymPy number fields whose generators have the same minimal polynomial.

    >>> x = Recurrence.constant([2]).solve({0: 1})
    >>> plain(x[-1:3]), next(plain(x.forward(10))), plain(GF(7)(-1))
    ([Fraction(1, 2), 1, 2, 4], 1024, 6)
    """
    if isinstance(value, mpz | int | nmod | fmpz_mod | fmpz):
        return int(value)
    if isinstance(value, Formula):
        exact = value.as_fraction()
        return value.as_expr() if exact is None else plain(exact)
    if isinstance(value, list):
        return [plain(item, field) for item in value]
    if isinstance(value, tuple):
        return tuple(plain(item, field) for item in value)
    if isinstance(value, Iterator):
        return map(lambda item: plain(item, field), value)  # noqa: C417  # a generator would die of an exception
    if isinstance(value, fq_default):
        return _polynomial_in_z([int(c) for c in value.to_list()])
    if (expression := _expression(value, field)) is not None:
        return expression
    if isinstance(value, mpq | fmpq | numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        return top if bottom == 1 else Fraction(top, bottom)
    if isinstance(value, Mapping):  # after SymPy's polynomials, which are dicts
        return {key: plain(item, field) for key, item in value.items()}
    raise inexact(value) or InputError(
        f"plain cannot convert the {type(value).__name__} {brief(value)}. Give it a term of QQ, GF or a SymPy field, "
        "a list such as x[0:10], or a stream such as x.forward()."
    )


def _polynomial_in_z(coefficients: list[int]) -> int | Expression:
    if not any(coefficients[1:]):
        return coefficients[0]
    sympy = load_sympy()
    polynomial: Expression = sympy.Poly(coefficients[::-1], sympy.Symbol("z")).as_expr()
    return polynomial


def _expression(value: object, field: object) -> object:
    """The expression for one of SymPy's objects, or None for anything else."""
    sympy = sys.modules.get("sympy")
    if sympy is None:
        return None
    if isinstance(value, sympy.Expr):
        return value
    if isinstance(value, sympy.polys.polyclasses.ANP):
        return number_field_of(value, field).to_sympy(value)
    if isinstance(value, sympy.polys.domains.domainelement.DomainElement):
        return value.parent().to_sympy(value)
    return None
