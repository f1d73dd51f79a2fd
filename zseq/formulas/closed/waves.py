"""A cosine and a sine that give exact terms where SymPy's own stay as they are.

At `k·acos(c)` they are Chebyshev polynomials in `c`. At a rational multiple of π the cosine is written in one basis of
all cyclotomic fields, the products of the power bases for each prime, so that a sum with a rational value cancels.
Importing this module imports SymPy.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from typing import Any

from flint import fmpz

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.formulas.closed.root_sums import power_sum

sympy = load_sympy()

#: A prime `p` in the order of a root of unity can make `p - 1` terms of one. Beyond this order, SymPy's value is kept.
MOST_ORDER = 1000


def _in_basis(turn: Fraction) -> Counter[Fraction]:
    """`exp(2πi·turn)` as a sum of basic roots of unity. One that is not basic is minus the rest of a regular p-gon."""
    found = Counter({turn % 1: 1})
    for prime, times in fmpz(turn.denominator).factor():
        p, power = int(prime), int(prime) ** times
        part = turn.numerator * pow(turn.denominator // power, -1, power) % power
        if part * p >= (p - 1) * power:
            found = Counter({(r - Fraction(j, p)) % 1: -sign for r, sign in found.items() for j in range(1, p)})
    return found


def _chebyshev(c: Expression, k: int) -> Expression:
    """`cos(k·acos(c))`."""
    return power_sum((sympy.S.One, -2 * c, sympy.S.One), k) / 2


class cos(sympy.cos):  # type: ignore[misc,name-defined]
    """It keeps the name of its base class, by which it is printed and evaluated."""

    @classmethod
    def eval(cls, angle: Any) -> Expression | None:
        if not angle.is_number:
            return None
        k, unit = angle.as_coeff_Mul()
        if k.is_Integer and isinstance(unit, sympy.acos):
            return _chebyshev(unit.args[0], int(k))
        value: Expression = sympy.cos(angle)
        if k.is_Rational and unit == sympy.pi and k.q <= MOST_ORDER:
            turn = Fraction(k.p, 2 * k.q)
            roots = [*_in_basis(turn).items(), *_in_basis(-turn).items()]
            value = sympy.Add(*(sign * sympy.cos(2 * sympy.pi * sympy.Rational(r)) / 2 for r, sign in roots))
        return value


class sin(sympy.sin):  # type: ignore[misc,name-defined]
    """It keeps the name of its base class, by which it is printed and evaluated."""

    @classmethod
    def eval(cls, angle: Any) -> Expression | None:
        if not angle.is_number:
            return None
        k, unit = angle.as_coeff_Mul()
        value: Expression = sympy.sin(angle)
        if k.is_Integer and isinstance(unit, sympy.acos):
            c = unit.args[0]
            value = (_chebyshev(c, int(k) - 1) - c * _chebyshev(c, int(k))) / sympy.sin(unit)
        return value
