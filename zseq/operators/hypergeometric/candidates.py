"""The kinds of term that pass Fuchs' relation: the degree of y/h is c + Σ jump·point, and must be a natural number."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import lcm, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.operators.hypergeometric.conjugates import Share, Splitting
from zseq.operators.hypergeometric.infinity import Number
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.sieve import Weight, check_combinations, matches
from zseq.operators.hypergeometric.singularities import Singularity, root_sum
from zseq.operators.hypergeometric.terms import Factor, HypergeometricTerm
from zseq.operators.hypergeometric.twisted import rational_roots

#: A stretch without singular rows that is so long that an order along it makes the degree of y/h unaffordable.
_LONG = 100


class Candidate(NamedTuple):
    """A kind of term, and the degrees that y/h can have, from the highest down."""

    constant: Number
    shares: list[Share]
    degrees: list[int]


def _moved(singularity: Singularity, growth: int) -> int:
    """What the positions of the jumps add to Σ growth·q, for each point."""
    return sum(k * jump for k, jump in singularity.jumps(growth).items())


def _less_shares(exponents: FieldPolynomial, shares: Iterable[Share]) -> FieldPolynomial:
    """The polynomial of `c + Σ jump·point` over these shares, from that of c."""
    offset = fmpq_poly()
    for singularity, polynomial, growth in shares:
        size = polynomial.degree()
        offset += size * _moved(singularity, growth) - growth * polynomial.coefficient(size - 1)
    if not offset:
        return exponents
    line = FieldPolynomial.from_coefficients([-offset, fmpq_poly([1])], exponents.modulus)
    result = line * 0
    for coefficient in reversed(exponents.coefficients()):
        result = result * line + FieldPolynomial.from_coefficients([coefficient], exponents.modulus)
    return result


def completions(
    splitting: Splitting, slope: int, exponents: FieldPolynomial, free: Sequence[Singularity]
) -> Iterator[Candidate]:
    """The ways to meet Fuchs' relation, with one growth for all the conjugate points of each free singularity."""
    constant, shares = splitting
    roots = rational_roots(_less_shares(exponents, shares))
    if not roots:
        return
    slope -= sum(share.growth * share.polynomial.degree() for share in shares)
    scale = lcm(*(int(value.q) for value in [*roots, *(root_sum(s.polynomial) for s in free)]))

    def whole(value: fmpq) -> int:
        return int((value * scale).p)

    options = []
    for singularity in free:
        size, total = singularity.polynomial.degree(), root_sum(singularity.polynomial)
        options.append(
            [Weight(e * size, whole(e * total + size * _moved(singularity, e))) for e in singularity.growths()]
        )
    starts = sorted(map(whole, roots), reverse=True)
    polynomials = [FieldPolynomial.of(singularity.polynomial, constant.modulus) for singularity in free]
    for indices in matches(options, [Weight(slope, -start) for start in starts], scale):
        offset = sum(weights[i].residue for weights, i in zip(options, indices, strict=True))
        degrees = [(c + offset) // scale for c in starts if c + offset >= 0 and (c + offset) % scale == 0]
        if degrees:
            chosen = [Share(s, p, s.growths()[i]) for s, p, i in zip(free, polynomials, indices, strict=True)]
            yield Candidate(constant, shares + chosen, degrees)


def divisor(candidate: Candidate) -> HypergeometricTerm:
    """The term h, with the least order at every point."""
    factors = tuple(
        Factor(polynomial.shifted(-k), jump)
        for singularity, polynomial, growth in candidate.shares
        for k, jump in singularity.jumps(growth).items()
    )
    one = FieldPolynomial.of(1, candidate.constant.modulus)
    return HypergeometricTerm(*candidate.constant, factors, one, one)


def sharpened(candidate: Candidate, degree: int) -> Iterator[Candidate]:
    """Narrower kinds, for when y/h has this degree only because singular rows of one class lie far apart.

    Each cluster of rows gets a growth of its own, so that h has the long runs of zeros, and the polynomial doesn't.
    """
    options = []
    for singularity, polynomial, growth in candidate.shares:
        parts = singularity.parts(_LONG)
        check_combinations(prod(len(part.growths()) for part in parts))
        splits = (growths for growths in product(*(part.growths() for part in parts)) if sum(growths) == growth)
        options.append([[Share(p, polynomial, e) for p, e in zip(parts, split, strict=True)] for split in splits])
    check_combinations(prod(map(len, options)))

    def moved(shares: Iterable[Share]) -> int:
        return sum(share.polynomial.degree() * _moved(share.singularity, share.growth) for share in shares)

    for choice in product(*options):
        shares = [share for split in choice for share in split]
        if 0 <= (lowered := degree + moved(shares) - moved(candidate.shares)) < degree:
            yield Candidate(candidate.constant, shares, [lowered])
