"""Operators that fit given terms. They are candidates: nothing here proves one.

The ansatz is solved modulo a word prime, where a failure costs one elimination. Its unknowns are ordered by degree, so
the first relation is the same modulo every lucky prime, and Chinese remainders and rational reconstruction lift it
(Kauers, Guessing Handbook; Wang, Guy and Davenport, "P-adic reconstruction of rational numbers").
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import count, islice
from math import isqrt

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_mat, nmod_poly

from zseq.fields.protocols import Rational
from zseq.operators.shift import ShiftOperator, shifted

#: Consecutive terms modulo a prime. It raises `ZeroDivisionError` for a prime that divides a denominator.
Residues = Callable[[int], Sequence[int]]

#: A fit has at least this many more equations than unknowns.
SPARE = 4
_MOST_PRIMES = 512
#: A fraction is believed when it is this many bits shorter than the modulus.
_MARGIN = 24


def inverse(a: int, prime: int) -> int:
    if not a % prime:
        raise ZeroDivisionError
    return pow(a, -1, prime)


def residues_of(terms: Iterable[Rational], prime: int) -> list[int]:
    return [int(t.numerator % prime) * inverse(int(t.denominator % prime), prime) % prime for t in terms]


def _images(residues: Residues) -> Iterator[tuple[int, Sequence[int]]]:
    for prime in filter(lambda n: fmpz(n).is_prime(), count(2**62 + 1, 2)):
        try:
            terms = residues(prime)
        except ZeroDivisionError:
            continue
        yield prime, terms


def _denominator(residue: int, modulus: int) -> int | None:
    """That of a short fraction with this residue."""
    bound = isqrt(modulus >> _MARGIN)
    before, remainder, earlier, factor = modulus, residue, 0, 1
    while remainder > bound:
        quotient = before // remainder
        before, remainder = remainder, before - quotient * remainder
        earlier, factor = factor, earlier - quotient * factor
    return abs(factor) if abs(factor) <= bound else None


def whole_multiple(vector: Sequence[int], modulus: int) -> list[int] | None:
    """Short integers that are a multiple of these residues, if there are any."""
    scale, half = 1, modulus // 2
    for entry in vector:
        denominator = _denominator(entry * scale % modulus, modulus)
        if denominator is None:
            return None
        scale *= denominator
    found = [(entry * scale + half) % modulus - half for entry in vector]
    return found if max(map(abs, found)) <= isqrt(modulus >> _MARGIN) else None


def lift(residues: Residues, relation: Callable[[int, Sequence[int]], list[int] | None]) -> list[int] | None:
    """The integer relation with these images, each of which ends in 1. An unlucky prime gives a shorter one."""
    vector: list[int] = []
    modulus = 1
    for prime, terms in islice(_images(residues), _MOST_PRIMES):
        image = relation(prime, terms)
        if image is None:
            return None
        if len(image) > len(vector):
            vector, modulus = [0] * len(image), 1
        if len(image) == len(vector):
            scale = inverse(modulus, prime)
            vector = [a + (b - a) * scale % prime * modulus for a, b in zip(vector, image, strict=True)]
            modulus *= prime
            if found := whole_multiple(vector, modulus):
                return found
    return None


def _operator(forward: Sequence[fmpz_poly]) -> ShiftOperator:
    """From forward coefficients, which may begin or end with zeros."""
    used = [i for i, c in enumerate(forward) if c]
    return ShiftOperator.forward([shifted(c, -used[0]) for c in forward[used[0] : used[-1] + 1]])


def _first_relation(prime: int, terms: Sequence[int], first: int, order: int, width: int) -> list[int] | None:
    """Among the first `width` columns, where column `d·(order+1) + i` is `n**d · x[n+i]`."""
    height = min(width + SPARE + order, len(terms) - order)
    entries: list[int] = []
    for k in range(height):
        n, block = (first + k) % prime, list(terms[k : k + order + 1])
        for _ in range(0, width, order + 1):
            entries += block
            block = [entry * n % prime for entry in block]
        del entries[(k + 1) * width :]
    reduced, rank = nmod_mat(height, width, entries, prime).rref()
    if rank == width:
        return None
    free = next(j for j in range(width) if j == rank or int(reduced[j, j]) == 0)
    return [*(-int(reduced[i, free]) % prime for i in range(free)), 1]


def terms_needed(order: int, degree: int) -> int:
    return (order + 1) * (degree + 1) + SPARE + 2 * order


def _width(known: int, order: int, degree: int) -> int:
    """The number of unknowns, cut down to what so many terms can check."""
    return max(min((order + 1) * (degree + 1), known - order - SPARE), 0)


def may_fit(residues: Residues, first: int, order: int, degree: int) -> bool:
    """False if no operator within these bounds fits the terms from index `first` on. It uses one prime."""
    prime, terms = next(_images(residues))
    width = _width(len(terms), order, degree)
    return width > 0 and _first_relation(prime, terms, first, order, width) is not None


def _skips_rows(prime: int, relation: list[int], order: int) -> bool:
    """Whether a long common factor hides the rows that fail, as it can where only every third row does."""
    polynomials = (nmod_poly(relation[i :: order + 1], prime) for i in range(order + 1))
    return reduce(nmod_poly.gcd, polynomials).degree() > 2 * SPARE


def fit(residues: Residues, first: int, order: int, degree: int) -> ShiftOperator | None:
    """An operator within these bounds, and of least degree, that fits the terms from index `first` on."""
    seen = 0

    def relation(prime: int, terms: Sequence[int]) -> list[int] | None:
        nonlocal seen
        width = _width(len(terms), order, degree)
        found = _first_relation(prime, terms, first, order, seen) if seen else None
        if found is None and width:
            found = _first_relation(prime, terms, first, order, width)
        seen = max(seen, len(found or ()))
        return None if found and _skips_rows(prime, found, order) else found

    whole = lift(residues, relation)
    return None if whole is None else _operator([fmpz_poly(whole[i :: order + 1]) for i in range(order + 1)])


def fit_constant(residues: Residues) -> ShiftOperator | None:
    """The shortest operator with constant coefficients, if the terms are enough to check it."""

    def relation(prime: int, terms: Sequence[int]) -> list[int] | None:
        found = [int(c) for c in fmpz_mod_poly_ctx(prime).minpoly(list(terms)).coeffs()]
        order = len(found) - 1
        if 2 * order + SPARE > len(terms):
            return None
        # FLINT answers even where the terms are too few for any recurrence, so try it on the last of them.
        miss = sum(c * term for c, term in zip(found, terms[-order - 1 :], strict=True))
        return None if miss % prime else found

    whole = lift(residues, relation)
    return None if whole is None else _operator([fmpz_poly([c]) for c in whole])
