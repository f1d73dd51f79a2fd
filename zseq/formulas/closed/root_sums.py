"""A `RootSum` of powers that turns into its exact value as soon as the exponent is an integer.

SymPy's own expands a symmetric function of all the roots, which does not finish for a large exponent. Importing this
module imports SymPy, so it is imported only when a closed form needs it.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from zseq.fields.choice import as_field
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import RATIONALS
from zseq.formulas.closed.power_sums import power_sums
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector

sympy = load_sympy()

#: One bound variable for all, so that equal closed forms compare equal.
ROOT = sympy.Dummy("alpha", dummy_index=0)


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


def _evaluate(polynomial: Any, exponent: int) -> Any:
    if exponent == 0:
        return sympy.Integer(polynomial.degree())
    (zeros,), rest = polynomial.terms_gcd()  # a value put in for a parameter can make a root 0
    if zeros and exponent < 0:
        return sympy.zoo
    if rest.degree() == 0:
        return sympy.S.Zero
    coefficients = rest.all_coeffs()[::-1]
    floats = {number: sympy.Rational(number) for c in coefficients for number in c.atoms(sympy.Float)}
    sums = _sums(tuple(sympy.S(c.xreplace(floats)) for c in coefficients))
    value = field_of(sums).to_sympy(sums[exponent])
    return value.evalf() if floats else value


class RootSum(sympy.RootSum):  # type: ignore[misc,name-defined]
    """`Σ function(α)` over the roots. It keeps the name of its base class, which LaTeX prints."""

    __slots__ = ()

    def __new__(cls, polynomial: Any, function: Any, root: Any) -> Any:
        summand, poly = function(root), sympy.PurePoly(polynomial, root)
        base, exponent = (root, sympy.S.Zero) if summand == 1 else summand.as_base_exp()
        if base == root and exponent.is_Integer:
            return _evaluate(poly, int(exponent))
        if summand.is_rational_function(root):
            return sympy.RootSum(polynomial, function, root)
        return cls._new(poly, function)
