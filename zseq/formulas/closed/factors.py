"""The factors of a characteristic polynomial, over any field of characteristic 0."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from zseq.fields.base import BaseField
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, are_rational


def _flattened(domain: Any) -> Any:
    """QQ(t, s) for QQ(t)(s), over which SymPy cannot factor."""
    symbols: list[Any] = []
    while domain.is_FractionField or domain.is_PolynomialRing:
        symbols += domain.symbols
        domain = domain.domain
    return domain.frac_field(*symbols) if symbols else domain


def _symbolic_factors(coefficients: list[Any]) -> list[tuple[list[Any], int]]:
    """Factors over the algebraic numbers and the parameters that the coefficients hold."""
    sympy = load_sympy()
    root = sympy.Dummy()
    top = sympy.numer(sympy.together(sympy.Add(*(c * root**k for k, c in enumerate(coefficients)))))
    factors = sympy.Poly(top, extension=True).factor_list()[1]
    return [(sympy.Poly(f.as_expr(), root).all_coeffs()[::-1], times) for f, times in factors if f.degree(root)]


def irreducible_factors(field: BaseField[E], monic: list[E]) -> Iterator[tuple[list[E], int]]:
    """The monic irreducible factors, from the constant term up, with their multiplicities."""
    if are_rational(monic, field):
        found = [(factor.coeffs(), times) for factor, times in RATIONALS.polynomial(monic).factor()[1]]
    elif field.symbolic:
        found = _symbolic_factors([field.to_sympy(c) for c in monic])
    else:
        sympy, domain = load_sympy(), _flattened(field.public)
        polynomial = sympy.Poly([field.to_sympy(c) for c in reversed(monic)], sympy.Dummy(), domain=domain)
        found = [(factor.all_coeffs()[::-1], times) for factor, times in polynomial.factor_list()[1]]
    for factor, times in found:
        yield [field.divide(c, factor[-1]) for c in factor], times
