"""Formulas for constant coefficients (Kauers and Paule, The Concrete Tetrahedron, chapter 4).

Each irreducible factor of the characteristic polynomial has as many solutions as its degree, and a repeated one has
them times powers of `n` too. The terms fix their weights by linear algebra in the field.
"""

from __future__ import annotations

from collections.abc import Sequence

from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.linalg import dot, null_space
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import characteristic_polynomial
from zseq.fields.protocols import E
from zseq.formulas.closed.factors import irreducible_factors
from zseq.formulas.closed.formula import Formula
from zseq.formulas.closed.roots import Roots, Summand, factored, roots_of
from zseq.lazy.support import EVERYWHERE
from zseq.limits import check_count


def _roots(field: BaseField[E], recurrence: Sequence[E]) -> list[tuple[Roots[E], int]]:
    """With their multiplicities."""
    factors = irreducible_factors(field, characteristic_polynomial(field, recurrence)) if recurrence else ()
    return [(roots_of(field, monic), times) for monic, times in factors]


def constant_basis(field: BaseField[E], recurrence: Sequence[E], n: Expression) -> list[Expression]:
    """A basis of the solutions of `x[n] = c1·x[n-1] + … + ck·x[n-k]` on ℤ, where `ck` is not zero.

    The field has characteristic 0. The terms of a basic solution may lie in an extension of it.
    """
    check_count(len(recurrence) ** 2, "The size of this closed form")
    return [n**j * f for roots, times in _roots(field, recurrence) for j in range(times) for f in roots.basis(n)]


def constant_formula(
    field: BaseField[E], recurrence: Sequence[E], terms: Sequence[E], first: int, n: Expression, origin: int = 0
) -> Formula[E]:
    """The solution with these terms, as many as the order, from index `first` on. Exponents count from `origin`."""
    order = len(recurrence)
    check_count(order * order + abs(first - origin), "The size of this closed form")
    factors = _roots(field, recurrence)

    def row(index: int) -> list[E]:
        m = index - origin
        blocks = [(roots.values(m), times) for roots, times in factors]
        return [term * field(m**j) for block, times in blocks for j in range(times) for term in block]

    (solution,) = null_space(field, [[*row(m), -term] for m, term in enumerate(terms, first)], order + 1)
    weights, parts = iter(solution), []
    for roots, times in factors:
        by_power = [roots.summands([next(weights) for _ in range(roots.degree)], n - origin) for _ in range(times)]
        parts += _collected(by_power, n - origin)
    return Formula(_total(parts, n), EVERYWHERE, lambda m: field.normal(dot(field, solution[:order], row(m))))


def _collected(by_power: list[list[Summand]], n: Expression) -> list[Expression]:
    """Each function once, times its polynomial in `n`."""
    sympy = load_sympy()
    polynomials: dict[Expression, list[Expression]] = {}
    for j, summands in enumerate(by_power):
        for coefficient, function in summands:
            polynomials.setdefault(function, []).append(coefficient * n**j)
    parts = []
    for function, monomials in polynomials.items():
        polynomial = sympy.Add(*monomials)
        if len(monomials) > 1 and (function != 1 or len(monomials) > 3):
            polynomial = min(factored(polynomial), polynomial, key=sympy.count_ops)
        parts.append(polynomial * function)
    return parts


def _total(parts: list[Expression], n: Expression) -> Expression:
    """The sum, with common factors taken out."""
    sympy = load_sympy()
    total: Expression = sympy.Add(*parts)
    if total.free_symbols - n.free_symbols:
        return min(total, sympy.gcd_terms(total, fraction=False), key=sympy.count_ops)
    return _with_constant_outside(total, n)


def _with_constant_outside(total: Expression, n: Expression) -> Expression:
    """`(11**n - 1)/10`, if the weights are fractions with one denominator. A single digit is as short repeated."""
    sympy = load_sympy()
    weights = [term.as_independent(*n.free_symbols, as_Add=False)[0] for term in sympy.Add.make_args(total)]
    if len(weights) < 2 or not all(weight.is_Rational for weight in weights) or len({w.q for w in weights}) > 1:
        return total
    common, rest = sympy.Add.primitive(total)
    # Evaluated, the product would be multiplied out again.
    return total if common.q < 10 else sympy.Mul(common, rest, evaluate=False)
