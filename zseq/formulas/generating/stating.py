"""Polynomials, and sums of products of their powers, as a person would write them in SymPy.

Every base of a fractional power is positive at 0, so the principal branch is the right one there.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import common_multiple
from zseq.formulas.generating.ratios import UNIT, split_off, valuation
from zseq.operators.quotients import Quotient


class Power(NamedTuple):
    """The base is irreducible, and its lowest coefficient is 1."""

    base: fmpq_poly
    exponent: fmpq


class Term(NamedTuple):
    """The product of its three parts."""

    ratio: Quotient
    powers: Sequence[Power]
    others: Sequence[Expression]


def number(c: fmpq) -> Expression:
    found: Expression = load_sympy().Rational(int(c.p), int(c.q))
    return found


def added(terms: Iterable[Expression]) -> Expression:
    found: Expression = load_sympy().Add(*terms)
    return found


def multiplied(factors: Iterable[Expression]) -> Expression:
    found: Expression = load_sympy().Mul(*factors)
    return found


def applied(name: str, argument: Expression) -> Expression:
    found: Expression = getattr(load_sympy(), name)(argument)
    return found


def with_one_exponential(product: Expression) -> Expression:
    sympy = load_sympy()
    factors = sympy.Mul.make_args(product)
    argument = added(factor.args[0] for factor in factors if isinstance(factor, sympy.exp))
    return multiplied([applied("exp", argument), *(f for f in factors if not isinstance(f, sympy.exp))])


def root_sum(polynomial: Expression, summand: Expression, alpha: Expression) -> Expression:
    sympy = load_sympy()
    found: Expression = sympy.RootSum(polynomial, sympy.Lambda(alpha, summand), alpha)
    return found


def radical(base: Expression, degree: int) -> Expression:
    """A constant factor goes into a sum within the base, where SymPy does not take its root apart."""
    constant, factors = base.as_coeff_mul()
    inner = next((factor for factor in factors if isinstance(factor, load_sympy().Add)), None)
    if inner is not None:
        base = multiplied(constant * inner if factor is inner else factor for factor in factors)
    return base ** number(fmpq(1, degree))


def size(expression: Expression) -> int:
    """The number of nodes in its tree."""
    return sum(1 for _ in load_sympy().preorder_traversal(expression))


def expanded(f: fmpq_poly, z: Expression, lowest: int = 0) -> Expression:
    return added(number(c) * z**k for k, c in enumerate(f.coeffs(), lowest) if c)


def _whole(f: fmpq_poly) -> fmpq_poly:
    """The multiple with coprime integer coefficients, the lowest of them positive."""
    top = f.numer()
    return fmpq_poly(top) / (top.content() if f[valuation(f)] > 0 else -top.content())


def _factors(f: fmpq_poly, z: Expression) -> tuple[fmpq, list[Expression]]:
    """A constant and powers of polynomials. Factors with the same multiplicity are multiplied out, but for `z`."""
    low = valuation(f)
    scale, found = f[low], [z**low]
    for part, count in f.right_shift(low).factor_squarefree()[1]:
        whole = _whole(part)
        scale /= whole[0] ** count
        found.append(expanded(whole, z) ** count)
    return scale, found


def _quotient(ratio: Quotient, z: Expression) -> list[Expression]:
    above, tops = _factors(ratio.top, z)
    below, bottoms = _factors(ratio.bottom, z)
    scale = above / below
    sums = [i for i, top in enumerate(tops) if i and isinstance(top, load_sympy().Add)]
    if scale < 0 and sums and any(c < 0 for c in ratio.top.coeffs()) and any(c > 0 for c in ratio.top.coeffs()):
        scale, tops[sums[0]] = -scale, -tops[sums[0]]
    return [number(scale), *tops, *(1 / bottom for bottom in bottoms)]


def factored(f: fmpq_poly, z: Expression, lowest: int = 0) -> Expression:
    return multiplied([z**lowest, *_quotient(Quotient(f), z)]) if f else number(fmpq())


def fraction(ratio: Quotient, z: Expression) -> Expression:
    if ratio.bottom == UNIT:
        return expanded(ratio.top, z)
    whole, rest = divmod(ratio.top, ratio.bottom)
    together = multiplied(_quotient(ratio, z))
    return min(together, expanded(whole, z) + multiplied(_quotient(Quotient(rest, ratio.bottom), z)), key=size)


def _absorbed(term: Term) -> Term:
    """Whole powers of a base join its fractional one."""
    top, bottom, exponents = term.ratio.top, term.ratio.bottom, []
    bases: list[fmpq_poly] = []
    for base, _ in term.powers:
        if base not in bases:
            bases.append(base)
    for base in bases:
        exponent = sum((power.exponent for power in term.powers if power.base == base), fmpq())
        if exponent.q == 1:
            top, bottom = top * base ** max(int(exponent.p), 0), bottom * base ** max(-int(exponent.p), 0)
        else:
            (above, top), (below, bottom) = split_off(top, base), split_off(bottom, base)
            exponents.append(Power(base, exponent + above - below))
    return Term(Quotient(top, bottom), exponents, term.others)


def _product(term: Term, z: Expression) -> list[Expression]:
    """Bases with the same exponent stand under one radical."""
    ratio, factors = term.ratio, list(term.others)
    for exponent in sorted({power.exponent for power in term.powers}):
        base = UNIT
        for power in term.powers:
            base *= power.base if power.exponent == exponent else UNIT
        scale = base.denom()
        root = scale.root(int(exponent.q))
        if root**exponent.q == scale:
            base, ratio = base * scale, ratio * Quotient(fmpq(root) ** -int(exponent.p))
        factors.append(expanded(base, z) ** number(exponent))
    return [*_quotient(ratio, z), *factors]


def paired(terms: Sequence[Expression]) -> Expression:
    """The sum, with `cosh` or `sinh` for each pair `c·exp(u) ± c·exp(-u)`."""
    sympy = load_sympy()
    left, found = list(terms), []
    while left:
        term = left.pop()
        for factor in sympy.Mul.make_args(term):
            if isinstance(factor, sympy.exp):
                rest, (argument,) = term / factor, factor.args
                for sign, name in ((1, "cosh"), (-1, "sinh")):
                    if (mirror := sign * rest * sympy.exp(-argument)) in left:
                        left.remove(mirror)
                        term = multiplied([number(fmpq(2)), rest, applied(name, argument)])
                break
        found.append(term)
    return added(found)


def _over(terms: Sequence[Term], common: Term, z: Expression, extra: Expression) -> Expression:
    """The sum, with a factor taken out. Its powers and other parts must be those of every term, or none."""
    inner = [
        Term(
            term.ratio / common.ratio,
            [power for power in term.powers if power not in common.powers],
            [other for other in term.others if other not in common.others],
        )
        for term in terms
    ]
    parts = [multiplied(_product(term, z)) if term.powers or term.others else fraction(term.ratio, z) for term in inner]
    content, total = load_sympy().S(paired(parts)).primitive()
    if all(part.could_extract_minus_sign() for part in load_sympy().Add.make_args(total)):
        content, total = -content, -total
    return multiplied([extra, content, total, *_product(common, z)])


def _common_ratio(terms: Sequence[Term]) -> Quotient:
    top, bottom = fmpq_poly(), UNIT
    for term in terms:
        top, bottom = top.gcd(term.ratio.top), common_multiple(bottom, term.ratio.bottom)
    common = Quotient(_whole(top), _whole(bottom))
    rests = [(term.ratio / common).top for term in terms]
    scale = fmpq(gcd(*(int(rest.numer().content()) for rest in rests)))
    for rest in rests:
        scale /= (rest / scale).denom()
    return common * Quotient(scale)


def stated(terms: Sequence[Term], z: Expression, extra: Expression) -> Expression:
    """The sum times `extra`: term by term, or with what they have in common taken out, whichever is shorter."""
    terms = [_absorbed(term) for term in terms if term.ratio]
    apart = paired([multiplied([extra, *_product(term, z)]) for term in terms])
    if len(terms) < 2:
        return apart
    powers = [power for power in terms[0].powers if all(power in term.powers for term in terms)]
    others = [other for other in terms[0].others if all(other in term.others for term in terms)]
    together = _over(terms, Term(_common_ratio(terms), powers, others), z, extra)
    plain = _over(terms, Term(Quotient(1), powers, others), z, extra)
    return together if size(together) <= min(size(apart), size(plain)) + 2 else min(apart, plain, key=size)
