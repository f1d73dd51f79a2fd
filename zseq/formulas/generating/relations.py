"""Linear relations with polynomial coefficients among truncated series. They are candidates: nothing here proves one.

This is Hermite–Padé approximation by elimination modulo word primes. The unknowns are ordered by degree, so the first
relation has the least degree, and is the same modulo every lucky prime.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_poly, nmod_mat, nmod_poly

from zseq.operators import fitting

#: The most unknowns in an ansatz.
MOST_UNKNOWNS = 288


def length_for(unknowns: int) -> int:
    """So many coefficients of each series are compared, which leaves chance little room."""
    return unknowns + unknowns // 4 + 12


def relation(series: Sequence[fmpq_poly], unknowns: int) -> list[fmpq_poly] | None:
    """Polynomials `p`, not all zero, for which `Σ p[i]·series[i]` vanishes to `length_for(unknowns)` coefficients."""
    count, length = len(series), length_for(unknowns)
    width = unknowns // count

    def residues(prime: int) -> list[int]:
        found: list[int] = []
        for f in series:
            image = nmod_poly(f.numer().truncate(length), prime) * fitting.inverse(int(f.denom() % prime), prime)
            found += [*map(int, image.coeffs()), *[0] * (length - image.length())]
        return found

    def first(prime: int, terms: Sequence[int]) -> list[int] | None:
        nonlocal width
        entries: list[int] = []
        for power in range(width):
            for i in range(count):
                entries += [0] * power
                entries += terms[i * length : (i + 1) * length - power]
        reduced, rank = nmod_mat(width * count, length, entries, prime).transpose().rref()
        if rank == width * count:
            return None
        column = next((k for k in range(rank) if not int(reduced[k, k])), rank)
        width = min(width, column // count + 2)  # the later primes need no more
        return [*(-int(reduced[k, column]) % prime for k in range(column)), 1]

    whole = fitting.lift(residues, first) if width else None
    return None if whole is None else [fmpq_poly(whole[i::count]) for i in range(count)]
