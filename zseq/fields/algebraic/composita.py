"""A primitive element of ℚ(α, β), from power sums.

The numbers γ = α' + cβ', over all conjugates α' and β', have power sums that are binomial convolutions of those of α
and cβ. Newton's identities give their polynomial R, a resultant. If R is squarefree, α + cβ generates ℚ(α, β), its
minimal polynomial is a factor of R, and β = N(γ)/R'(γ), where N/R = Σ β'/(z − γ). Sources: Trager (1976) for the
choice of c, and Rouillier's rational univariate representation (1999) for N.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from math import factorial
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from zseq.fields.algebraic.roots import Approximation, check_degree, vanishing_factor

_SMALL_DEGREE = 8


class Compositum(NamedTuple):
    """ℚ(γ) for γ = α + weight·β, with the minimal polynomial of γ, and β as a polynomial in γ."""

    weight: int
    modulus: fmpq_poly
    beta: fmpq_poly


def power_sums(monic: fmpq_poly, length: int) -> list[fmpq]:
    """The sums of the k-th powers of the roots, for k below `length`: the expansion of p'/p at infinity."""
    quotient = monic.derivative().left_shift(length) // monic
    return [quotient[length - 1 - k] for k in range(length)]


def with_power_sums(sums: Sequence[fmpq]) -> fmpq_poly:
    """The monic polynomial of degree `len(sums) - 1` whose roots have these power sums."""
    falling = [fmpq(1)]
    for k in range(1, len(sums)):
        falling.append(-sum((falling[k - j] * sums[j] for j in range(1, k + 1)), fmpq(0)) / k)
    return fmpq_poly(falling[::-1])


def inverse(value: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """1/value, for a value that is not zero modulo the irreducible `modulus`."""
    if modulus.degree() <= _SMALL_DEGREE:
        return value.xgcd(modulus)[1]
    return _quotient(fmpq_poly([1]), value, modulus)


def _quotient(top: fmpq_poly, bottom: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """As a linear system, whose cost follows the size of the answer. That of Euclid's algorithm follows a resultant."""
    size, columns = modulus.degree(), [bottom]
    while len(columns) < size:
        columns.append(columns[-1].left_shift(1) % modulus)
    matrix = fmpq_mat([[column[k] for column in columns] for k in range(size)])
    return fmpq_poly(matrix.solve(fmpq_mat([[top[k]] for k in range(size)])).entries())


def _convolved(left: Sequence[fmpq], right: Sequence[fmpq], weight: int) -> list[fmpq]:
    """Entry k is Σ binomial(k, j)·left[k − j]·weight^j·right[j]."""
    first = fmpq_poly([entry / factorial(k) for k, entry in enumerate(left)])
    second = fmpq_poly([entry * weight**k / factorial(k) for k, entry in enumerate(right)])
    product = first.mul_low(second, len(left))
    return [product[k] * factorial(k) for k in range(len(left))]


class Sums(NamedTuple):
    """Σ γ^k for k up to the number of conjugates, and Σ β'·γ^k for k below it."""

    plain: list[fmpq]
    weighted: list[fmpq]


def sums_over_rationals(first: fmpq_poly, second: fmpq_poly, weight: int) -> Sums:
    """For α and β with these minimal polynomials."""
    size = first.degree() * second.degree()
    of_alpha, of_beta = power_sums(first, size + 1), power_sums(second, size + 2)
    return Sums(_convolved(of_alpha, of_beta[:-1], weight), _convolved(of_alpha, of_beta[1:], weight)[:size])


def sums_of_radical(first: fmpq_poly, base: fmpq_poly, index: int, weight: int) -> Sums:
    """For β^index = base(α), which leaves far fewer conjugates. They are traces in ℚ(α)[β]."""
    traces = power_sums(first, first.degree())

    def trace(value: fmpq_poly) -> fmpq:
        return index * sum((value[k] * entry for k, entry in enumerate(traces)), fmpq(0))

    sums = Sums([], [])
    power = [fmpq_poly([1])] + [fmpq_poly()] * (index - 1)
    for _ in range(first.degree() * index + 1):
        times_beta = [power[-1] * base % first, *power[:-1]]
        sums.plain.append(trace(power[0]))
        sums.weighted.append(trace(times_beta[0]))
        power = [(old.left_shift(1) + weight * new) % first for old, new in zip(power, times_beta, strict=True)]
    return Sums(sums.plain, sums.weighted[:-1])


def compositum(sums_for: Callable[[int], Sums], alpha: Approximation, beta: Approximation, what: str) -> Compositum:
    """ℚ(α, β), given the sums for each weight."""
    for weight in count(1):  # Only finitely many weights make two conjugates meet.
        sums = sums_for(weight)
        resultant = with_power_sums(sums.plain)
        if resultant.gcd(resultant.derivative()).degree() == 0:
            break
    modulus = vanishing_factor(resultant, lambda: alpha() + weight * beta())
    check_degree(modulus.degree(), what)
    numerator = (resultant * fmpq_poly(sums.weighted[::-1])).right_shift(resultant.degree()) % modulus
    return Compositum(weight, modulus, _quotient(numerator, resultant.derivative() % modulus, modulus))
