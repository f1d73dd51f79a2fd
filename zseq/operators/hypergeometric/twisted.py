"""Operators over a number field: their twists by a hypergeometric term, and their polynomial solutions.

An operator is a list of coefficients, in the order of `ShiftOperator`. It raises the degree of n^d by a fixed amount,
unless d is a root of its indicial polynomial. So the images of 1, n, n², … are in echelon form but for those roots.
Source: Abramov, Bronstein and Petkovšek, "On polynomial solutions of linear operator equations" (1995).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.fields.algebraic.composita import inverse
from zseq.limits import check_count
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.terms import Ratio
from zseq.operators.shift import ShiftOperator

_N = fmpq_poly([0, 1])


def twisted(operator: ShiftOperator, ratio: Ratio) -> list[FieldPolynomial]:
    """The operator of y/h, where `h(n)/h(n-1)` is the ratio.

    Its row n is that of y, times `Π denominator(n - i)/h(n - order)` over the i below the order.
    """
    tops = [FieldPolynomial.of(1, ratio.numerator.modulus)]
    bottoms = tops.copy()
    for i in range(operator.order):
        tops.append(tops[-1] * ratio.numerator.shifted(i + 1 - operator.order))
        bottoms.append(bottoms[-1] * ratio.denominator.shifted(-i))
    return [top * bottom * c for c, top, bottom in zip(operator.coefficients, tops[::-1], bottoms, strict=True)]


class Indicial(NamedTuple):
    """The image of n^d begins with `polynomial(d)·n^(d + rise)`."""

    polynomial: FieldPolynomial
    rise: int


def indicial(coefficients: Sequence[FieldPolynomial]) -> Indicial:
    """By writing the operator in the backward difference, whose k-th power takes n^d to d(d-1)…(d-k+1)·n^(d-k) + …"""
    rest, top = list(coefficients), max(c.degree() for c in coefficients)
    best = Indicial(rest[0] * 0, -len(rest) - 1)
    falling = fmpq_poly([1])
    for k in range(len(rest)):
        if top - k < best.rise:
            break
        for j in reversed(range(k, len(rest) - 1)):
            rest[j] = rest[j] + rest[j + 1]
        if rest[k] and (rise := rest[k].degree() - k) >= best.rise:
            part = FieldPolynomial.of(falling, rest[k].modulus).scaled(rest[k].leading_coefficient())
            best = Indicial(best.polynomial + part if rise == best.rise else part, rise)
        falling = falling * (k - _N)
    return best


def rational_roots(polynomial: FieldPolynomial) -> list[fmpq]:
    divisor = polynomial.rational_divisor()
    return [root for root, _ in divisor.roots()] if divisor.degree() > 0 else []


def check_solution_degree(degree: int, conjugates: int = 1) -> None:
    """The work goes with the number of coefficients in the images of all the powers."""
    check_count((degree * conjugates) ** 2 // 10, "The size of the system for a polynomial of so high a degree")


class Preimage(NamedTuple):
    """The operator takes `polynomial` to `image + Σ weights_i·rights[i]`, where weights_i is a coefficient."""

    polynomial: FieldPolynomial
    weights: FieldPolynomial
    image: FieldPolynomial


def _reduced(row: Preimage, pivots: dict[int, Preimage]) -> Preimage:
    modulus = row.image.modulus
    while (pivot := pivots.get(row.image.degree())) is not None:
        factor = row.image.leading_coefficient() * inverse(pivot.image.leading_coefficient(), modulus) % modulus
        row = Preimage(*(ours - theirs.scaled(factor) for ours, theirs in zip(row, pivot, strict=True)))
    return row


def kernel(
    coefficients: Sequence[FieldPolynomial], degree: int, rights: Sequence[FieldPolynomial] = ()
) -> list[Preimage]:
    """A basis of the polynomials up to this degree, with weights, whose image is the weighted sum of `rights`.

    Those without weights come first, monic and by rising degree. In each of the others the last weight is 1.
    """
    modulus = coefficients[0].modulus
    check_solution_degree(max(degree, 0), modulus.degree())
    zero, one = FieldPolynomial.of(0, modulus), FieldPolynomial.of(1, modulus)
    pivots: dict[int, Preimage] = {}
    found = []

    def add(row: Preimage) -> None:
        row = _reduced(row, pivots)
        if row.image:
            pivots[row.image.degree()] = row
        else:
            found.append(row)

    power, images = one, list(coefficients)
    steps = [_N - j for j in range(len(images))]
    for _ in range(degree + 1):
        add(Preimage(power, zero, sum(images[1:], images[0])))
        power, images = power * _N, [image * step for image, step in zip(images, steps, strict=True)]
    for i, right in enumerate(rights):
        add(Preimage(zero, one * _N**i, -right))
    return found
