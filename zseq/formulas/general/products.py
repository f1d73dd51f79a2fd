"""The product of a ratio that may hold parameters, as powers, rising factorials and binomials.

Each linear factor k + c of the ratio gives a rising factorial. Two whose c differ by an integer telescope, and one with
a parameter over one with an integer is a binomial. What is neither linear nor a power stays in a `Product`.
"""

from __future__ import annotations

from typing import Any

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy

#: Factors further apart than this do not telescope, and a factorial or a power starts at most this far from 0.
_MOST_SHIFT = 16


class _Factors:
    """`constant · Π (k + c)**shifts[c] · Π base**exponents[base] · rest`."""

    def __init__(self, ratio: Expression, k: Expression) -> None:
        sympy = load_sympy()
        self.constant = self.rest = sympy.S.One
        self.shifts: dict[Any, int] = {}
        self.exponents: dict[Any, Expression] = {}
        for part in sympy.Mul.make_args(ratio):
            is_rational = part.has(k) and part.is_rational_function(k)
            for factor in sympy.Mul.make_args(sympy.factor(part) if is_rational else part):
                base, exponent = factor.as_base_exp()
                if not factor.has(k):
                    self.constant *= factor
                elif not base.has(k) and exponent.is_polynomial(k):
                    self.exponents[base] = self.exponents.get(base, 0) + exponent
                elif exponent.is_Integer and base.is_polynomial(k) and sympy.degree(base, k) == 1:
                    slope, offset = sympy.Poly(base, k).all_coeffs()
                    shift = sympy.expand(offset / slope)
                    self.constant *= slope**exponent
                    self.shifts[shift] = self.shifts.get(shift, 0) + int(exponent)
                else:
                    self.rest *= factor


def _is_negative(shift: Expression) -> bool:
    """Whether each of its terms that has a parameter has a minus sign."""
    terms = [term for term in load_sympy().Add.make_args(shift) if not term.is_number]
    return bool(terms) and all(term.could_extract_minus_sign() for term in terms)


def _polynomial_sum(polynomial: Expression, k: Expression, first: int, n: Expression) -> Expression:
    """Over `first < k ≤ n`, by Faulhaber's formula."""
    sympy = load_sympy()
    parts = (
        c * (sympy.bernoulli(d + 1, n + 1) - sympy.bernoulli(d + 1, first + 1)) / (d + 1)
        for (d,), c in sympy.Poly(polynomial, k).terms()
    )
    result: Expression = sympy.factor(sympy.expand(sympy.Add(*parts)))
    return result


def _telescoped(shifts: dict[Any, int], n: Expression) -> Expression:
    """Cancel the factors that are an integer apart, and return what they leave, up to a constant."""
    left: Expression = load_sympy().S.One
    for top in shifts:
        for bottom in shifts:
            times, gap = min(shifts[top], -shifts[bottom]), top - bottom
            if times > 0 and gap.is_Integer and abs(gap) <= _MOST_SHIFT:
                shifts[top] -= times
                shifts[bottom] += times
                for i in range(1, abs(gap) + 1):
                    left *= (n + bottom + i) ** times if gap > 0 else (n + top + i) ** -times
    return left


def product_of(ratio: Expression, k: Expression, first: int, n: Expression) -> Expression:
    """A constant multiple of the product over `first < k ≤ n`, on the stretch around `first` with no zero or pole."""
    sympy, factors = load_sympy(), _Factors(ratio, k)
    shifts, constant, count = factors.shifts, factors.constant, n - first
    result = _telescoped(shifts, n)
    whole = [c for c in shifts if c.is_Integer and 0 <= first + c <= _MOST_SHIFT]
    parametric = [c for c in shifts if shifts[c] and not c.is_number]
    for c in (c for c in parametric if len(parametric) == 1 or _is_negative(c)):
        for d in whole:
            sign = 1 if shifts[c] > 0 else -1
            if (times := sign * min(sign * shifts[c], -sign * shifts[d])) * sign > 0:
                shifts[c] -= times
                shifts[d] += times
                constant *= (-1) ** abs(times) if _is_negative(c) else 1
                result *= sympy.binomial(d - c - 1 if _is_negative(c) else n + c, n + d) ** times
    for c, times in shifts.items():
        if c in whole:
            result *= sympy.factorial(n + c) ** times
        elif _is_negative(c):
            constant *= (-1) ** abs(times)
            result *= sympy.ff(-c - first - 1, count) ** times
        else:
            result *= sympy.rf(c + first + 1, count) ** times
    for base, exponent in factors.exponents.items():
        result *= base ** _polynomial_sum(exponent, k, first, n)
    if factors.rest != 1:
        result *= sympy.Product(factors.rest, (k, first + 1, n))
    return result * constant ** (n if abs(first) <= _MOST_SHIFT else count) if constant != 1 else result


def vanishes_before(term: Expression, n: Expression, first: int) -> bool:
    """Whether a product is 0 at every n below `first`: one factor is, and none can have a pole."""
    sympy, vanishes = load_sympy(), False
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        is_binomial = isinstance(base, sympy.binomial) and exponent > 0 and base.args[1] == n - first
        if is_binomial or (base == sympy.factorial(n - first) and exponent < 0):
            vanishes = True
        elif base.has(n) and not (isinstance(base, sympy.rf | sympy.ff) and not base.args[0].is_Integer):
            return False
    return vanishes
