"""A `RootSum` of powers that turns into its exact value as soon as the exponent is an integer.

SymPy's own expands a symmetric function of all the roots, which does not finish for a large exponent. Importing this
module imports SymPy, so it is imported only when a closed form needs it.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import dropwhile
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_poly

from zseq.fields.algebraic.roots import precision
from zseq.fields.borders import Expression
from zseq.fields.choice import as_field
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import RATIONALS
from zseq.formulas.closed.power_sums import power_sums
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector

sympy = load_sympy()

#: One bound variable for all, so that equal closed forms compare equal.
ROOT = sympy.Dummy("alpha", dummy_index=0)
_GUARD_DIGITS = 5


def _domain(coefficients: tuple[Any, ...]) -> Any:
    """An exact SymPy field that holds these expressions."""
    parts = [part for c in coefficients for part in c.as_numer_denom()]
    generators = sympy.parallel_poly_from_expr([*parts, ROOT])[1].gens
    algebraic = [g for g in generators if g.is_number and g.is_algebraic]
    free = [g for g in generators if g != ROOT and g not in algebraic]
    if sympy.I not in algebraic and any(c.has(sympy.I) for c in coefficients):
        algebraic.append(sympy.I)
    ground = sympy.QQ.algebraic_field(*algebraic) if algebraic else sympy.QQ
    return ground.frac_field(*free) if free else ground


@lru_cache(maxsize=16)
def _sums(coefficients: tuple[Any, ...]) -> ZVector[Any]:
    """The power sums for these coefficients, from the constant term up. Neither end is 0."""
    field = RATIONALS if all(c.is_Rational for c in coefficients) else as_field(_domain(coefficients))
    return power_sums(field, [field.divide(c, coefficients[-1]) for c in coefficients])


def power_sum(coefficients: tuple[Expression, ...], exponent: int) -> Expression:
    """`Σ α**exponent` over the roots of the polynomial with these coefficients, from the constant term up."""
    if exponent == 0:
        degree: Expression = sympy.Integer(len(coefficients) - 1)
        return degree
    rest = tuple(dropwhile(lambda c: c == 0, coefficients))  # a value put in for a parameter can make a root 0
    if len(rest) == 1 or (exponent < 0 and rest != coefficients):
        degenerate: Expression = sympy.zoo if exponent < 0 else sympy.S.Zero
        return degenerate
    floats = {number: sympy.Rational(number) for c in rest for number in c.atoms(sympy.Float)}
    sums = _sums(tuple(sympy.S(c.xreplace(floats)) for c in rest))
    value = field_of(sums).to_sympy(sums[exponent])
    return value.evalf() if floats else value


def _whole(exponent: Expression) -> int | None:
    """`evalf(subs=…)` puts in floats."""
    number = sympy.Rational(exponent) if isinstance(exponent, sympy.Float) else sympy.S(exponent)
    return int(number) if number.is_Integer else None


def _monomials(summand: Expression, root: Expression) -> list[tuple[Expression, int]] | None:
    """The coefficients and exponents, if it is a sum of whole powers of the root."""
    if any(power.base == root and _whole(power.exp) is None for power in summand.atoms(sympy.Pow)):
        return None
    found = []
    for term in sympy.Add.make_args(sympy.expand_mul(summand)):
        coefficient, power = term.as_independent(root, as_Add=False)
        base, exponent = (root, sympy.S.Zero) if power == 1 else power.as_base_exp()
        if base != root or (whole := _whole(exponent)) is None:
            return None
        found.append((coefficient, whole))
    return found


class RootSum(sympy.RootSum):  # type: ignore[misc,name-defined]
    """`Σ function(α)` over the roots. It keeps the name of its base class, which LaTeX prints."""

    __slots__ = ()

    def __new__(cls, polynomial: Any, function: Any, root: Any) -> Any:
        summand, poly = function(root), sympy.PurePoly(polynomial, root)
        if (monomials := _monomials(summand, root)) is not None:
            coefficients = tuple(poly.all_coeffs()[::-1])
            return sympy.Add(*(c * power_sum(coefficients, exponent) for c, exponent in monomials))
        if summand.is_rational_function(root):
            return sympy.RootSum(polynomial, function, root)
        return cls._new(poly, function)

    def _eval_evalf(self, prec: int) -> Expression:
        """SymPy's iteration for the roots is slow, and may not converge. FLINT isolates them."""
        (root,), summand = self.fun.args
        factor, rest = summand.as_independent(*self.free_symbols, as_Add=False)
        polynomial, weight = _over_rationals(self.poly), _over_rationals(factor.as_poly(root))
        if polynomial is None:
            inherited: Expression = super()._eval_evalf(prec)
            return inherited
        if weight is None:
            weight, rest = fmpq_poly([1]), summand
        digits = prec // 3 + _GUARD_DIGITS
        with precision(4 * digits + weight.numer().height_bits()):
            roots: list[Any] = polynomial.complex_roots()  # FLINT's stubs leave out the multiplicities.
            pairs = [(z, times * acb_poly(weight.coeffs())(z)) for z, times in roots]
        total: Expression = sympy.Add(
            *(_decimal(c, digits) * rest.xreplace({root: _decimal(z, digits)}) for z, c in pairs)
        )
        return total


def _over_rationals(poly: Any) -> fmpq_poly | None:
    if poly is None or not all(c.is_Rational for c in poly.coeffs()):
        return None
    return fmpq_poly([fmpq(c.p, c.q) for c in poly.all_coeffs()[::-1]])


def _decimal(ball: acb, digits: int) -> Expression:
    parts = (part.mid().man_exp() for part in (ball.real, ball.imag))
    real, imaginary = (sympy.Float(int(mantissa) * sympy.S(2) ** int(power), digits) for mantissa, power in parts)
    number: Expression = real + sympy.I * imaginary
    return number
