"""Generating functions and closed forms, as SymPy expressions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import Any

from zseq.errors import InputError, UndefinedTermError, brief, integer, require
from zseq.fields.base import BaseField
from zseq.fields.linalg import dot, null_space
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import berlekamp_massey, characteristic_polynomial, multiply, recurrence_of
from zseq.fields.rationals import RATIONALS
from zseq.lazy.vector import ZVector
from zseq.limits import check_count, check_steps

#: A one-sided sequence must begin within so many terms of its regular part to have a closed form.
_LOOK_BACK = 1000


def _recurrence(x: ZVector[Any], start: int) -> tuple[list[Any], int]:
    """The shortest recurrence of the regular terms of `x`, and an index from `start` on where they have begun."""
    assert x._recurrent
    regular, order = x._recurrent
    first = start if regular is None else max(start, regular)
    check_steps(order * order, "Finding the shortest recurrence")
    check_count(first - start, "The number of irregular terms")
    return berlekamp_massey(x._field, x[first : first + 2 * order]), first


def _symbol(x: ZVector[Any], given: Any, names: str) -> Any:
    """Check the arguments, and return the variable."""
    sympy = load_sympy()
    require(x, ZVector, "x", "a ZVector, such as the result of solve")
    if x._recurrent is None:
        raise InputError(
            "This vector is not known to solve a constant recurrence. Build it from Recurrence.constant or an "
            "equation with constant coefficients, or try guess on its terms."
        )
    taken = x._field.generators
    if given is None:
        return sympy.Symbol(next(name for name in (*names, "index") if name not in taken))
    require(given, sympy.Symbol, "The variable", "a SymPy Symbol")
    if str(given) in taken:
        raise InputError(f"{brief(given)} is a generator of the field. Choose another variable.")
    return given


def _is_defined(x: ZVector[Any], n: int) -> bool:
    try:
        x[n]
    except UndefinedTermError:
        return False
    return True


def _expression(field: BaseField, coefficients: list[Any], variable: Any, lowest: int = 0) -> Any:
    return load_sympy().Add(
        *(field.to_sympy(field.normal(c)) * variable**k for k, c in enumerate(coefficients, lowest))
    )


def generating_function(x: ZVector[Any], variable: Any = None, start: int | None = None) -> Any:
    """`Σ x[n]·z**n` over `n ≥ start`, in lowest terms, for a solution of a constant recurrence.

    `start` is by default 0, or the first index of a sequence that starts later. Over GF(p), the coefficients are
    residues. Periodic recurrences serve too, as do sums, shifts, multiples and products of such solutions.

    >>> generating_function(Recurrence.constant([1, 1]).solve({0: 0, 1: 1}))
    z/(-z**2 - z + 1)
    """
    z = _symbol(x, variable, "zxw")
    if start is None:
        regular = x._recurrent and x._recurrent.start
        check_count(regular or 0, "The number of irregular terms")
        start = next((n for n in range(regular or 0) if _is_defined(x, n)), max(regular or 0, 0))
    field, start = x._field, integer(start, "start")
    recurrence, first = _recurrence(x, start)
    denominator, terms = [field.one, *(-c for c in recurrence)], x[start : first + len(recurrence)]
    numerator = multiply(field, denominator, terms)[: len(terms)] if terms else []
    return _expression(field, numerator, z, start) / _expression(field, denominator, z)


def _factors(field: BaseField, monic: list[Any]) -> Iterator[tuple[list[Any], int]]:
    """The monic irreducible factors, from the constant term up, with their multiplicities."""
    if field is RATIONALS:
        found = [(factor.coeffs(), times) for factor, times in RATIONALS.polynomial(monic).factor()[1]]
    else:
        sympy = load_sympy()
        polynomial = sympy.Poly([field.to_sympy(c) for c in reversed(monic)], sympy.Dummy(), domain=field.public)
        found = [(factor.all_coeffs()[::-1], times) for factor, times in polynomial.factor_list()[1]]
    for factor, times in found:
        yield [field.divide(c, factor[-1]) for c in factor], times


def _power_sums(field: BaseField, monic: list[Any], low: int, stop: int) -> dict[int, Any]:
    """`Σ α**n` over the roots, for `low ≤ n < stop`, by Newton's identities and then the recurrence."""
    degree, recurrence = len(monic) - 1, recurrence_of(monic)
    sums = {0: field(degree)}
    for n in range(1, max(stop, degree)):
        earlier = [sums[n - j] if j < n else field(n) for j in range(1, min(n, degree) + 1)]
        sums[n] = dot(field, recurrence, earlier)
    for n in range(-1, low - 1, -1):
        sums[n] = field.divide(-dot(field, monic[1:], (sums[n + j] for j in count(1))), monic[0])
    return sums


def _over_roots(field: BaseField, monic: list[Any], weights: list[Any], n: Any) -> Any:
    """`Σ weights[i]·α**(n - i)` over the roots: in radicals up to degree 2, and as a `RootSum` beyond."""
    sympy = load_sympy()
    root = sympy.Dummy("alpha")
    polynomial = _expression(field, monic, root)
    weight = sympy.Add(*(field.to_sympy(c) * root**-i for i, c in enumerate(weights)))
    if len(monic) > 3:
        parts = (
            field.to_sympy(c) * sympy.RootSum(polynomial, sympy.Lambda(root, root ** (n - i)), root)
            for i, c in enumerate(weights)
        )
        return sympy.Add(*parts)
    roots = sympy.roots(sympy.Poly(polynomial, root), multiple=True)
    return sympy.Add(*(sympy.expand(sympy.radsimp(weight.subs(root, alpha))) * alpha**n for alpha in roots))


def closed_form(x: ZVector[Any], variable: Any = None) -> Any:
    """`x[n]` as a sum of polynomials times powers, for a solution of a constant recurrence. It holds on all of ℤ.

    Roots of degree above 2 stay in a `RootSum`. For a one-sided sequence it holds where the terms are defined,
    and is a `Piecewise` if some of them are irregular.

    >>> closed_form(Recurrence.constant([4, -4]).solve({0: 1, 1: 6}))
    2*2**n*n + 2**n
    """
    n = _symbol(x, variable, "nkm")
    sympy, field = load_sympy(), x._field
    if field.characteristic != 0:
        raise InputError(f"A closed form needs QQ or a SymPy field of characteristic 0, not {field!r}.")
    assert x._recurrent
    recurrence, first = _recurrence(x, x._recurrent.start or 0)
    order = len(recurrence)
    check_count(order * order + abs(first), "The size of this closed form")
    factors = list(_factors(field, characteristic_polynomial(field, recurrence))) if order else []
    # The sequences n**j · Σ α**(n - i) have their terms in the field, and are a basis of the solutions.
    indices, columns = range(first, first + order), []
    for monic, times in factors:
        sums = _power_sums(field, monic, first - len(monic), first + order)
        columns += [[sums[m - i] * field(m**j) for m in indices] for j in range(times) for i in range(len(monic) - 1)]
    (solution,) = null_space(
        field, list(zip(*columns, [-term for term in x[first : first + order]], strict=True)), order + 1
    )
    weights, parts = iter(solution), []
    for monic, times in factors:
        parts += [n**j * _over_roots(field, monic, [next(weights) for _ in monic[1:]], n) for j in range(times)]
    formula = sympy.Add(*parts)
    if x._recurrent.start is None:
        return formula
    return sympy.Piecewise(
        *((field.to_sympy(term), sympy.Eq(n, m)) for m, term in _irregular(x, recurrence, first)), (formula, True)
    )


def _irregular(x: ZVector[Any], recurrence: list[Any], first: int) -> list[tuple[int, Any]]:
    """The terms left of `first` that differ from the regular solution. The sequence must have a first term."""
    field = x._field
    found: list[tuple[int, Any]] = []
    recent = x[first : first + len(recurrence)]
    for m in range(first - 1, first - 1 - _LOOK_BACK, -1):
        expected = field.zero
        if recurrence:
            expected = field.divide(recent[-1] - dot(field, recurrence, recent[-2::-1]), recurrence[-1])
            recent = [expected, *recent[:-1]]
        if _is_defined(x, m) and not field.equal(x[m], expected):  # a given value may lie beyond a gap
            found.append((m, x[m]))
    if not _is_defined(x, first - _LOOK_BACK):
        return found[::-1]
    raise InputError(
        f"This vector is known to solve a constant recurrence only from index {brief(first)} on, and it goes on to "
        "the left, so no one closed form is known to hold. Use generating_function."
    )
