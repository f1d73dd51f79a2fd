"""Adjoin a root of a polynomial to a number field ℚ[γ], without choosing among the conjugates.

For a squarefree `f`, the algebra `K[y]/f` is a product of fields. Some `δ = y + s·γ` generates it over ℚ, and the
factors of the minimal polynomial of `δ` are those fields (Trager, "Algebraic factoring and rational function
integration"). The embeddings of all of them into ℂ are the pairs of an embedding of `K` and a root of `f`, once each.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from flint import fmpq_mat, fmpq_poly

from zseq.fields.algebraic.composita import inverse
from zseq.fields.algebraic.roots import check_degree
from zseq.fields.polynomials import monic_factors

#: An element of ℚ[γ], as a polynomial in γ.
Number = fmpq_poly
ZERO, ONE, GENERATOR = fmpq_poly([]), fmpq_poly([1]), fmpq_poly([0, 1])


class Extension(NamedTuple):
    """The field ℚ[δ]/modulus, with the old generator and the new root in it."""

    modulus: fmpq_poly
    old_generator: Number
    root: Number

    def embed(self, number: Number) -> Number:
        return number(self.old_generator) % self.modulus


def _divide(top: Sequence[Number], bottom: Sequence[Number], modulus: fmpq_poly) -> tuple[list[Number], list[Number]]:
    """The quotient and the remainder of two polynomials over the field."""
    rest, quotient, scale = list(top), [], inverse(bottom[-1], modulus)
    while len(rest) >= len(bottom):
        factor = rest.pop() * scale % modulus
        quotient.append(factor)
        for i, c in enumerate(bottom[:-1], len(rest) + 1 - len(bottom)):
            rest[i] = (rest[i] - factor * c) % modulus
    while rest and not rest[-1]:
        rest.pop()
    return quotient[::-1], rest


def _squarefree(polynomial: Sequence[Number], modulus: fmpq_poly) -> list[Number]:
    common, rest = list(polynomial), [k * c for k, c in enumerate(polynomial)][1:]
    while rest:
        common, rest = rest, _divide(common, rest, modulus)[1]
    return _divide(polynomial, common, modulus)[0]


def _columns(elements: Sequence[Sequence[Number]], degree: int, length: int) -> fmpq_mat:
    """Elements of `K[y]/f`, in the basis of the `γ**i·y**j`."""
    padded = [[*element, *[ZERO] * (length - len(element))] for element in elements]
    return fmpq_mat([[c[i] for c in element for i in range(degree)] for element in padded]).transpose()


def adjoin(polynomial: Sequence[Number], modulus: fmpq_poly) -> list[Extension]:
    """One extension for each irreducible factor. The coefficients start with the constant one."""
    simple = _squarefree(polynomial, modulus)
    degree, length, generator = modulus.degree(), len(simple) - 1, GENERATOR % modulus
    if length == 1:
        return [Extension(modulus, generator, -simple[0] * inverse(simple[1], modulus) % modulus)]
    size = degree * length
    check_degree(size, "The growth of this sequence")
    shifts = count()
    while True:
        shift, powers = next(shifts), [[ONE]]
        for _ in range(size):
            pairs = zip([ZERO, *powers[-1]], [*powers[-1], ZERO], strict=True)
            powers.append(_divide([(a + shift * generator * b) % modulus for a, b in pairs], simple, modulus)[1])
        basis = _columns(powers[:-1], degree, length)
        if basis.rank() == size:
            break
    solved = basis.solve(_columns([powers[-1], [generator], [ZERO, ONE]], degree, length))
    top, old, root = (fmpq_poly([solved[i, j] for i in range(size)]) for j in range(3))
    factors = [factor for factor, _ in monic_factors(GENERATOR**size - top)]
    return [Extension(factor, old % factor, root % factor) for factor in factors]
