"""From the coefficients of a homogeneous recurrence to an `Equation`, written as a person would write it."""

from __future__ import annotations

import math
from fractions import Fraction

from gmpy2 import gcd, lcm, mpz

from zseq.equations.equation import Equation, equation_from
from zseq.expressions.domains import Domain
from zseq.expressions.source import Source
from zseq.expressions.statement import Case, Statement, make_case
from zseq.expressions.tree import Node, node, number, product, total
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, are_rational, is_rational
from zseq.fields.sympy_domains.text import element_text, names_in
from zseq.lazy.support import Span
from zseq.text.from_sympy import element
from zseq.text.names import free_names


def _index_power(k: int) -> list[Node]:
    """The factors that write n**k: none for k = 0."""
    if k == 0:
        return []
    return [node("index") if k == 1 else node("power", node("index"), number(k))]


def _polynomial(field: BaseField[E], coefficients: list[E]) -> Node:
    terms = []
    for k, c in reversed(list(enumerate(coefficients))):
        if not field.is_zero(c):
            terms.append(_signed(field, c, _index_power(k)))
    return total(terms)


def _has_minus(field: BaseField[E], c: E) -> bool:
    """Whether a formula is written with a leading minus, and its negative without."""
    return bool(field.symbolic) and field.text(c).startswith("-") and not field.text(-c).startswith("-")


def _signed(field: BaseField[E], c: E, factors: list[Node]) -> Node:
    if is_rational(c, field) and c < 0:
        return node("negative", _signed(RATIONALS, -c, factors))
    if _has_minus(field, c):
        return node("negative", _signed(field, -c, factors))
    if field.equal(c, field.one):
        return product(factors)
    return product([element(field, c), *factors])


def _times_term(field: BaseField[E], polynomial: list[E], lag: int) -> Node:
    index = [node("index"), number(-lag)] if lag else [node("index")]
    term = node("term", total(index))
    nonzero = [(k, c) for k, c in enumerate(polynomial) if not field.is_zero(c)]
    k, c = nonzero[-1]
    if _has_minus(field, c) or (is_rational(c, field) and c < 0):
        return node("negative", _times_term(field, [-entry for entry in polynomial], lag))
    if not k:
        return _signed(field, c, [term])
    factor = _polynomial(field, polynomial)
    return product([*factor.args, term] if factor.op == "product" else [factor, term])


def _nearest_zero(field: BaseField[E], coefficients: list[E]) -> list[int] | None:
    """In characteristic p, the integers nearest 0 that these elements are, if all are integers."""
    p = field.characteristic
    texts = [element_text(field, c) for c in coefficients]
    if not p or not all(text.removeprefix("-").isdigit() for text in texts):
        return None
    residues = [int(mpz(text) % p) for text in texts]
    return [r - p if 2 * r > p else r for r in residues]


def _small_multiple(field: BaseField[E], entries: list[E]) -> E:
    """In characteristic p, a factor that clears what look like denominators: n + (p+1)/2 is half of 2n + 1."""
    p, plain = field.characteristic, _nearest_zero(field, entries)
    if not p or plain is None:
        return field.one
    scale = 1
    for c in plain:
        scale = scale * Fraction(c * scale % p, p).limit_denominator(math.isqrt(p // 2)).denominator % p
    height = max(min(c * scale % p, -c * scale % p) for c in plain)
    return field(scale) if height**2 < max(map(abs, plain)) else field.one


def _written(field: BaseField[E], polynomial: list[E], lag: int) -> Node:
    """One term of a row. Modulo p, a polynomial is written as n - 1, not as n + (p - 1) with its far root."""
    lifted = _nearest_zero(field, polynomial) if field.characteristic and len(polynomial) > 1 else None
    if lifted is None:
        return _times_term(field, polynomial, lag)
    return _times_term(RATIONALS, [RATIONALS(c) for c in lifted], lag)


def written_case(field: BaseField[E], coefficients: list[list[E]], rows: Span) -> Case:
    """`Σ coefficients[j](n)·a(n - j) = 0` for `n` in `rows`. It is scaled by a constant, and nothing is cancelled."""
    lead = next(c for c in reversed(coefficients[0]) if not field.is_zero(c))
    polynomials = [[field.divide(c, lead if j == 0 else -lead) for c in p] for j, p in enumerate(coefficients)]
    entries, scale = [c for polynomial in polynomials for c in polynomial], field.one
    if are_rational(entries, field):
        scale = field.divide(lcm(*(c.denominator for c in entries)), gcd(*(c.numerator for c in entries)))
    elif field.characteristic and len(polynomials[0]) > 1:
        scale = _small_multiple(field, entries)
    polynomials = [[field.multiply(c, scale) for c in polynomial] for polynomial in polynomials]
    left, *right = (_written(field, p, lag) for lag, p in enumerate(polynomials) if not all(map(field.is_zero, p)))
    return make_case(Source(None), left, total(right), field)._replace(domain=Domain(rows))


def _constants(tree: Node) -> list[object]:
    if tree.op == "constant":
        return [tree.constant.element]
    return [c for arg in tree.args if "constant" in arg.holds for c in _constants(arg)]


def written_statement(field: BaseField[E], cases: list[Case], values: dict[int, E]) -> Statement[E]:
    constants = [field(c) for case in cases for side in (case.left, case.right) for c in _constants(side)]
    sequence, index, _ = free_names(field, "a", "n", names_in(field, [*constants, *values.values()]))
    return Statement(sequence, index, cases, values)


def written_equation(field: BaseField[E], cases: list[Case], values: dict[int, E]) -> Equation[E]:
    return equation_from(written_statement(field, cases, values), field)
