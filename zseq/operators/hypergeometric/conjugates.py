"""Terms in which conjugate singularities grow differently, such as Γ(n + √2) without Γ(n - √2), and their fields.

Fuchs' relation says that c + Σ growth·q is an integer, over all singular points q. Few choices of growths pass it,
and balls rule out the others for certain. The Galois group permutes those that are left. So a number θ that tells them
apart has a polynomial with integer coefficients, which balls determine. Each factor of it is an orbit, and gives the
least field of its choices. No splitting field is built, and nothing is factored over a number field.
Compare Cluzeau and van Hoeij, "Computing hypergeometric solutions of linear recurrence equations" (2006).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import gcd, isqrt, lcm, prod
from typing import NamedTuple

from flint import acb, acb_poly, arb, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly, nmod_poly

from zseq.errors import LimitError
from zseq.fields.algebraic.composita import inverse
from zseq.fields.algebraic.roots import Root, ball_of, precision
from zseq.limits import check_count
from zseq.operators.hypergeometric.infinity import Number, Rate
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.sieve import Weight, check_combinations, matches
from zseq.operators.hypergeometric.singularities import Singularity

_PRECISIONS = [256 << doublings for doublings in range(8)]
_RESIDUES = 1 << 96
_PRIMES = [p for p in range(101, 300) if all(p % d for d in range(2, 18))]


class Share(NamedTuple):
    """The growth at those points of a singularity that are the roots of `polynomial`."""

    singularity: Singularity
    polynomial: FieldPolynomial
    growth: int


class Splitting(NamedTuple):
    """λ, and the growth at every irrational singular point, over the field that they define."""

    constant: Number
    shares: list[Share]


class _TooCoarseError(Exception):
    """The balls are too wide to decide."""


class _Choice(NamedTuple):
    """A value of λ, and for each singularity the growth at each of its points."""

    constant: acb
    growths: list[list[int]]


def may_split(irreducible: fmpq_poly, room: int) -> bool:
    """False proves that the polynomial stays irreducible over every field of degree up to `room`.

    The conjugates of a factor cover the roots evenly, which restricts its degree. Also, some power up to `room` of
    each Frobenius map fixes the factor, whose roots are then a union of the cycles of that power.
    """
    size = irreducible.degree()
    degrees = {degree for degree in range(1, size) if size // gcd(size, degree) <= room}
    for prime in _PRIMES:
        if not degrees:
            break
        factors = nmod_poly(irreducible.numer(), prime).factor()[1]
        if sum(factor.degree() for factor, _ in factors) == size:  # Otherwise the prime is a bad one.
            reached = 0
            for power in range(1, room + 1):
                unions = 1  # Bit d says that some cycles have d roots in all.
                for factor, _ in factors:
                    for _ in range(cycles := gcd(factor.degree(), power)):
                        unions |= unions << (factor.degree() // cycles)
                reached |= unions
            degrees = {degree for degree in degrees if reached >> degree & 1}
    return bool(degrees)


def _balls(irreducible: fmpq_poly) -> list[acb]:
    return [root.ball() for root in Root.all_of(irreducible)]


def _norm_factors(polynomial: FieldPolynomial) -> list[fmpq_poly]:
    """The minimal polynomials of the roots of all the conjugates."""
    ring = fmpq_mpoly_ctx.get(("a", "n"))
    lifted = ring.from_dict({(k, i): c for k, part in enumerate(polynomial.parts) for i, c in enumerate(part.coeffs())})
    modulus = ring.from_dict({(k, 0): c for k, c in enumerate(polynomial.modulus.coeffs())})
    norm = modulus.resultant(lifted, "a")
    return [factor for factor, _ in fmpq_poly([norm[0, i] for i in range(norm.total_degree() + 1)]).factor()[1]]


def _residue(point: acb, scale: int) -> int:
    """A map that is additive, to within 2 each time, and takes the multiples of 1/scale to 0 modulo `_RESIDUES`."""
    stretched = (point.real + arb.pi() * point.imag) * (scale * _RESIDUES)
    if not stretched.rad() < 1:
        raise _TooCoarseError
    mantissa, exponent = map(int, stretched.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


def _choices(
    rate: Rate, exponents: FieldPolynomial, split: Sequence[Singularity], others: Sequence[Singularity]
) -> Iterator[_Choice]:
    """Those that treat some conjugates differently, and that the other singularities may complete."""
    scale = lcm(*(int(other.polynomial[other.polynomial.degree() - 1].q) for other in others))
    least = sum(other.growths()[0] * other.polynomial.degree() for other in others)
    most = sum(other.growths()[-1] * other.polynomial.degree() for other in others)
    points = [(singularity.growths(), point) for singularity in split for point in _balls(singularity.polynomial)]
    options = [[Weight(e, _residue(e * point, scale)) for e in growths] for growths, point in points]
    slack = 2 * len(points) + 2
    candidates = [c for factor in _norm_factors(exponents) for c in _balls(factor)]
    for constant in _balls(rate.minimal):
        embedded = acb_poly([ball_of(c, constant) for c in exponents.coefficients()])
        residues = [-_residue(c, scale) for c in candidates if embedded(c).contains(acb(0))]
        slopes = range(rate.slope - most, rate.slope - least + 1)
        targets = [Weight(slope, residue) for slope in slopes for residue in residues]
        for indices in matches(options, targets, _RESIDUES, slack):
            flat = (growths[i] for (growths, _), i in zip(points, indices, strict=True))
            grouped = [[next(flat) for _ in range(singularity.polynomial.degree())] for singularity in split]
            if any(len(set(growths)) > 1 for growths in grouped):
                yield _Choice(constant, grouped)


def _coordinates(choice: _Choice, rate: Rate, split: Sequence[Singularity]) -> list[acb]:
    """Algebraic integers that determine the choice: λ and the coefficients of each share, without denominators."""
    coordinates = [choice.constant * rate.minimal.denom()]
    for singularity, growths in zip(split, choice.growths, strict=True):
        points, scale = _balls(singularity.polynomial), singularity.polynomial.denom()
        for growth in singularity.growths():
            share = acb_poly.from_roots([q for q, e in zip(points, growths, strict=True) if e == growth])
            coordinates += [share[i] * scale for i in range(len(points) + 1)]
    return coordinates


def _separating(members: Sequence[Sequence[acb]]) -> list[acb]:
    """An integer combination of the coordinates that differs between any two members; a short one if possible."""

    def attempts() -> Iterator[list[acb]]:
        columns = [list(column) for column in zip(*members, strict=True)]
        yield from columns
        varying = [column for column in columns if not all(column[0].overlaps(c) for c in column)]
        for first, second in combinations(varying[:6], 2):
            yield [a + b for a, b in zip(first, second, strict=True)]
        for base in range(2, 40):
            yield [sum((c * pow(base, i, 1009) for i, c in enumerate(member)), acb(0)) for member in members]

    for values in attempts():
        if not any(a.overlaps(b) for a, b in combinations(values, 2)):
            return values
    raise _TooCoarseError


def _rounded(polynomial: acb_poly) -> fmpq_poly:
    exact: fmpz_poly | None = polynomial.unique_fmpz_poly()
    if exact is None:
        raise _TooCoarseError
    return fmpq_poly(exact)


def _orbits(members: Sequence[list[acb]], room: int) -> Iterator[list[list[acb]]]:
    values = _separating(members)
    for factor, _ in _rounded(acb_poly.from_roots(values)).factor()[1]:
        if factor.degree() <= room:
            orbit = [m for m, value in zip(members, values, strict=True) if ball_of(factor, value).contains(acb(0))]
            if len(orbit) != factor.degree():
                raise _TooCoarseError
            yield orbit


def _exactly(orbit: Sequence[list[acb]], rate: Rate, split: Sequence[Singularity]) -> Splitting:
    """Each coordinate as a polynomial in θ, by Lagrange's formula."""
    values = _separating(orbit)
    modulus = _rounded(acb_poly.from_roots(values))
    unit = inverse(modulus.derivative(), modulus)
    cofactors = [acb_poly.from_roots(values[:i] + values[i + 1 :]) for i in range(len(values))]
    numbers = (
        _rounded(sum((cofactor * c for cofactor, c in zip(cofactors, column, strict=True)), acb_poly([])))
        * unit
        % modulus
        for column in zip(*orbit, strict=True)
    )
    constant = Number(modulus, next(numbers) / rate.minimal.denom())
    shares = []
    for singularity in split:
        for growth in singularity.growths():
            coefficients = [next(numbers) for _ in range(singularity.polynomial.degree() + 1)]
            share = FieldPolynomial.from_coefficients(coefficients, modulus)
            if share.degree() > 0:
                shares.append(Share(singularity, share.monic(), growth))
    return Splitting(constant, shares)


def splittings(
    rate: Rate, exponents: FieldPolynomial, split: Sequence[Singularity], others: Sequence[Singularity]
) -> list[Splitting]:
    """One from each orbit that fits in the room of the rate. `exponents` is the polynomial of c, over ℚ(λ).

    `split` holds the singularities whose points may differ in growth, and `others` the rest.
    """
    check_combinations(isqrt(prod(len(s.growths()) ** s.polynomial.degree() for s in split)))
    for bits in _PRECISIONS:
        try:
            with precision(bits):
                choices = list(_choices(rate, exponents, split, others))
                check_count(len(choices) ** 2 // 2, "The number of pairs of candidates with algebraic parameters")
                members = [_coordinates(choice, rate, split) for choice in choices]
                return [_exactly(orbit, rate, split) for orbit in _orbits(members, rate.room)] if members else []
        except _TooCoarseError:
            continue
    raise LimitError(f"The algebraic parameters of a term could not be told apart with {_PRECISIONS[-1]} bits.")
