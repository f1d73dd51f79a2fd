"""Rules with constant coefficients.

A rule of order k from the term f on is a Padé approximant to the series of the terms, with a denominator of degree k
and a numerator of degree below f. Euclid's algorithm meets them all, and a long quotient marks one that fits more
terms than it costs. Modulo a prime, FLINT's `minpoly` first finds the usual one in quasi-linear time.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpz_mod_poly_ctx

from zseq.fields.base import BaseField
from zseq.fields.linalg import residue
from zseq.fields.polynomials import berlekamp_massey, shortest_recurrences
from zseq.fields.protocols import E
from zseq.formulas.guessing.ansatz import Rule, Sample, Shape
from zseq.limits import check_steps
from zseq.progress import pulse

_WHAT = "Guessing from so many terms"


def _rule(sample: Sample[E], coefficients: Sequence[E], first: int = 0) -> Rule[E]:
    """From coefficients by lag, which may end in zeros."""
    order = next(j for j in reversed(range(len(coefficients))) if not sample.field.is_zero(coefficients[j]))
    return Rule(Shape(order, 0), [[c] for c in coefficients[: order + 1]], range(max(order, first), sample.count))


def _extended(sample: Sample[E], coefficients: Sequence[E]) -> Rule[E]:
    """The rule with these coefficients, from as early on as it holds."""
    rule = _rule(sample, coefficients)
    return rule._replace(tops=sample.holding(rule))


def annihilator(field: BaseField[E], terms: Sequence[E]) -> list[E]:
    """The coefficients by lag of the shortest recurrence, if there are twice as many terms as its length."""
    if not field.prime:
        return [field.one, *(-c for c in berlekamp_massey(field, terms))]
    found = fmpz_mod_poly_ctx(field.prime).minpoly(list(map(residue, terms)))
    return [field(int(c)) for c in reversed(found.coeffs())]


def shortest_rule(sample: Sample[E]) -> Rule[E]:
    """That of Berlekamp and Massey, which exists for any terms."""
    check_steps(sample.count**2 // 4, _WHAT)
    recurrence = berlekamp_massey(sample.field, sample.terms)
    return _rule(sample, [sample.field.one, *(-c for c in recurrence)], len(recurrence))


def constant_rules(sample: Sample[E], confirm: int) -> Iterator[Rule[E]]:
    """Those that fit `confirm` more terms than they cost."""
    field, count = sample.field, sample.count
    pulse("systems")
    if field.prime:
        rule = _extended(sample, annihilator(field, sample.terms))
        if 2 * rule.tops.start + confirm <= count:
            yield rule
            return
    if not (field.finite and field.polynomial):
        check_steps(count**2 // 4, _WHAT)
        # Read backward, the terms show their irregular start last.
        profile = map(len, shortest_recurrences(field, sample.terms[::-1]))
        for order in sorted({k for seen, k in enumerate(profile, 1) if seen - 2 * k >= confirm}):
            yield _extended(sample, annihilator(field, sample.terms[max(count - 2 * order, 0) :]))
        return
    check_steps(count**2 // 64, _WHAT)
    one = field.polynomial([field.one])
    before, numerator = one.left_shift(count), field.polynomial(sample.terms)
    earlier, denominator = field.polynomial([]), one
    while True:
        pulse()
        order = denominator.degree()
        first = max(numerator.degree() + 1, order)
        if order + first + confirm <= count and not field.is_zero(denominator[0]):
            yield _rule(sample, denominator.coeffs(), first)
        if numerator.degree() < 0 or 2 * order > count:
            return
        quotient = before // numerator
        before, numerator = numerator, before - quotient * numerator
        earlier, denominator = denominator, earlier - quotient * denominator
