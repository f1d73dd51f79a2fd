"""Images of the terms modulo a large prime, where a search is cheap; and the way back to the field itself.

Parameters take random values, and algebraic numbers go to a root of their polynomial. A rule of the terms is one of
the image too. The converse can fail, so a rule of the image is only a hint, which is solved for and checked exactly.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce

from flint import fmpq_mpoly, nmod_poly
from gmpy2 import next_prime

from zseq.fields.base import BaseField
from zseq.fields.finite import WordPrimeField
from zseq.fields.protocols import E, Rational, Residue
from zseq.fields.rationals import are_rational
from zseq.fields.symbolic.quotients import Quotient
from zseq.fields.symbolic.term import SymbolicTerm
from zseq.fields.symbolic.towers import GROUND, join
from zseq.formulas.guessing.ansatz import Rule, Sample, Shape, shifted, split
from zseq.formulas.guessing.constant import annihilator
from zseq.operators.fitting import inverse, lift, residues_of, whole_multiple


class UnluckyError(Exception):
    """A rule of the image is none of the terms."""


def _sample_modulo(prime: int, residues: Sequence[int]) -> Sample[Residue]:
    field = WordPrimeField(prime, 1)
    return Sample(field, [field.zero + residue for residue in residues])


def _specialised(values: Sequence[Quotient], prime: int) -> list[int]:
    """It raises `ZeroDivisionError` if this prime will not do."""
    tower, rng = reduce(join, (value.tower for value in values), GROUND), random.Random(prime)
    point = [rng.randrange(prime) for _ in tower.parameters]
    roots = nmod_poly(tower.numbers.modulus.numer(), prime).roots()
    if not roots:
        raise ZeroDivisionError
    point.append(int(roots[0][0]))

    def at_point(polynomial: fmpq_mpoly) -> int:
        total = 0
        for exponents, c in polynomial.terms():
            powers = (pow(x, int(k), prime) for x, k in zip(point, exponents, strict=True))
            total += int(c.p % prime) * inverse(int(c.q % prime), prime) * math.prod(powers)
        return total % prime

    joined = (value.within(tower) for value in values)
    return [at_point(value.top) * inverse(at_point(value.bottom), prime) % prime for value in joined]


def _primes(seed: int) -> Iterator[int]:
    rng = random.Random(seed)
    while True:
        yield int(next_prime(rng.randrange(2**59, 2**60)))


def images(sample: Sample[E]) -> Iterator[Sample[Residue]]:
    """Endlessly many, in which no term becomes 0 or infinite; or none, if the field has no such images."""
    field, terms = sample.field, sample.terms
    residues: Callable[[int], list[int]]
    if are_rational(terms, field):
        residues, seed = partial(residues_of, terms), hash(tuple(terms))
    elif field.symbolic:
        residues, seed = partial(_specialised, [t.quotient for t in terms if isinstance(t, SymbolicTerm)]), 0
    else:
        return
    for prime in _primes(seed):
        try:
            found = residues(prime)
        except ZeroDivisionError:
            continue
        if all(residue or field.is_zero(term) for residue, term in zip(found, terms, strict=True)):
            yield _sample_modulo(prime, found)


def _deciding_tops(image: Sample[Residue], rule: Rule[Residue]) -> range:
    """Early rows, whose terms are the smallest, that leave one solution."""
    taken = rule.shape.size + 1
    while taken < len(rule.tops) and len(image.solutions(rule.shape, rule.tops[:taken])) > 1:
        taken *= 2
    return rule.tops[:taken]


def _solution(sample: Sample[E], shape: Shape, tops: range) -> list[E]:
    """The coefficients by lag, or nothing."""
    if not shape.degree and shape.step == tops.step == 1:
        found = annihilator(sample.field, sample.terms[tops.start - shape.order : tops.start + shape.order])
        return found if len(found) == shape.size else []
    if len(solutions := sample.solutions(shape, tops)) != 1:
        return []
    return solutions[0]


def _lifted(terms: Sequence[Rational], shape: Shape, tops: range) -> list[int]:
    """The same over QQ, from Chinese remainders."""

    def relation(prime: int, residues: Sequence[int]) -> list[int] | None:
        found = _solution(_sample_modulo(prime, residues), shape, tops)
        while found and not found[-1]:
            found.pop()
        return [int(c / found[-1]) for c in found] or None

    found = lift(partial(residues_of, terms[: tops.stop]), relation)
    return found + [0] * (shape.size - len(found)) if found else []


def _at_sight(field: BaseField[E], image: Sample[Residue], rule: Rule[Residue]) -> list[list[E]]:
    """The polynomials, if one image shows them: as functions of the top, they mostly have short whole coefficients."""
    shape, small = rule.shape, image.field
    vector = [c for j, p in enumerate(rule.polynomials) for c in shifted(small, p, -j * shape.step)]
    unit = next(filter(None, vector))
    whole = whole_multiple([int(c / unit) for c in vector], small.prime or 1)
    if whole is None:
        return []
    return [shifted(field, p, j * shape.step) for j, p in enumerate(split(list(map(field, whole)), shape))]


def exact_rule(sample: Sample[E], image: Sample[Residue], rule: Rule[Residue]) -> Rule[E]:
    """The rule of the terms that has this image, checked on all its rows. It raises `UnluckyError` if there is none."""
    field, terms, shape = sample.field, sample.terms, rule.shape

    def candidates() -> Iterator[list[E]]:
        yield [c for polynomial in _at_sight(field, image, rule) for c in polynomial]
        is_plain = not shape.degree and shape.step == rule.tops.step == 1
        tops = rule.tops[: shape.order] if is_plain else _deciding_tops(image, rule)
        if are_rational(terms, field):
            yield list(map(field, _lifted(terms, shape, tops)))
        yield _solution(Sample(field, terms[: tops.stop]), shape, tops)

    for vector in filter(None, candidates()):
        exact = Rule(shape, split(vector, shape), rule.tops)
        if sample.holding(exact) == rule.tops:
            return exact
    raise UnluckyError
