"""Generating functions of constant recurrences, over any field (Kauers and Paule, The Concrete Tetrahedron, chapter 4).

The ordinary one is rational. The exponential one is a polynomial, for the irregular terms, plus a combination of the
functions `zʲ·Σ αⁱ·exp(α·z)`, summed over the roots of an irreducible factor. Their coefficients lie in the field, and
they are a basis of the solutions, so as many terms as the order give the weights.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial, perm
from typing import NamedTuple

from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.linalg import dot, null_space
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import characteristic_polynomial, multiply
from zseq.fields.protocols import E
from zseq.formulas.closed.factors import irreducible_factors
from zseq.formulas.closed.power_sums import power_sums
from zseq.formulas.generating.stating import paired, root_sum
from zseq.formulas.generating.tail import Tail, first_terms
from zseq.formulas.regular import Regular, polynomial_expression, shortest_solution, variable_for
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Constant
from zseq.lazy.vector import ZVector
from zseq.limits import check_steps


class Sides(NamedTuple):
    """It says `Σ coefficients[j]·f⁽ʲ⁾(z) = right`."""

    coefficients: Sequence[Expression]
    right: Expression
    z: Expression


def ordinary_sides(x: ZVector[E], tail: Tail[E], rule: Constant[E], variable: object) -> Sides:
    """The denominator and the numerator, in lowest terms."""
    field, start = field_of(x), tail.start
    recurrence, first, _ = shortest_solution(x, Regular(tail.span, rule), start)
    denominator, terms = [field.one, *(-c for c in recurrence)], x[start : first + len(recurrence)]
    z = variable_for(x, variable, "zxw", [*recurrence, *terms])
    numerator = multiply(field, denominator, terms)[: len(terms)] if terms else []
    return Sides([polynomial_expression(field, denominator, z)], polynomial_expression(field, numerator, z, start), z)


def _from_zero(x: ZVector[E], tail: Tail[E], rule: Constant[E]) -> tuple[list[E], list[E]]:
    """The characteristic polynomial, and the terms from 0 on. The last of them, as many as its degree, are regular."""
    recurrence, first, _ = shortest_solution(x, Regular(tail.span, rule), tail.start)
    terms = first_terms(x, tail.start, range(first + len(recurrence)))
    return characteristic_polynomial(field_of(x), recurrence), terms


def _over_factorials(field: BaseField[E], terms: list[E], z: Expression) -> Expression:
    found: Expression = polynomial_expression(field, [field.divide(c, factorial(n)) for n, c in enumerate(terms)], z)
    return found


def exponential_sides(x: ZVector[E], tail: Tail[E], rule: Constant[E], variable: object) -> Sides:
    field, (monic, terms) = field_of(x), _from_zero(x, tail, rule)
    z = variable_for(x, variable, "zxw", [*monic, *terms])
    rows = [dot(field, monic, terms[n : n + len(monic)]) for n in range(len(terms) + 1 - len(monic))]
    return Sides([field.to_sympy(field.normal(c)) for c in monic], _over_factorials(field, rows, z), z)


def _over_roots(field: BaseField[E], monic: list[E], weights: list[list[E]], z: Expression) -> Expression:
    """`Σ weights[i](z)·αⁱ·exp(α·z)` over the roots, for polynomials `weights[i]`."""
    sympy = load_sympy()
    found: Expression
    if len(monic) == 2:
        found = polynomial_expression(field, weights[0], z) * sympy.exp(field.to_sympy(field.normal(-monic[0])) * z)
    elif len(monic) == 3:
        middle = field.divide(-monic[1], 2)
        square = field.normal(middle * middle - monic[0])
        even = [field(2) * (a + middle * b) for a, b in zip(*weights, strict=True)]
        odd = polynomial_expression(field, [field(2) * b for b in weights[1]], z)
        stated = field.to_sympy(square)
        if sympy.S(stated).could_extract_minus_sign():
            root = sympy.sqrt(-stated)
            cosine, sine = sympy.cos(root * z), -sympy.sin(root * z)
        else:
            root = sympy.sqrt(stated)
            cosine, sine = sympy.cosh(root * z), sympy.sinh(root * z)
        waves = polynomial_expression(field, even, z) * cosine + odd * root * sine
        found = waves * sympy.exp(field.to_sympy(middle) * z)
    else:
        alpha = sympy.Dummy("alpha", dummy_index=0)
        weight = sympy.Add(*(polynomial_expression(field, w, z) * alpha**i for i, w in enumerate(weights)))
        found = root_sum(polynomial_expression(field, monic, alpha), weight * sympy.exp(alpha * z), alpha)
    return found


def exponential_function(x: ZVector[E], tail: Tail[E], rule: Constant[E], variable: object) -> Expression:
    field, (whole, terms) = field_of(x), _from_zero(x, tail, rule)
    z, order = variable_for(x, variable, "zxw", [*whole, *terms]), len(whole) - 1
    check_steps(order**4, "This exponential generating function")
    factors = list(irreducible_factors(field, whole)) if order else []
    columns: list[list[E]] = []
    for monic, count in factors:
        sums = power_sums(field, monic)
        for i in range(len(monic) - 1):
            columns += [[sums[n - j + i] * field(perm(n, j)) for n in range(len(terms))] for j in range(count)]
    rows = list(zip(*columns, [-term for term in terms], strict=True))
    (solution,) = null_space(field, rows[len(rows) - order :], order + 1)
    weights, parts = iter(solution), [_over_factorials(field, [-dot(field, row, solution) for row in rows], z)]
    for monic, count in factors:
        parts.append(_over_roots(field, monic, [[next(weights) for _ in range(count)] for _ in monic[1:]], z))
    return paired(parts)
