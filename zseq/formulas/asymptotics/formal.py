"""A basis of formal solutions at +∞ of a shift operator, exactly (Birkhoff and Trjitzinsky).

Each is `G(n)·n**α·Σ t**j·p_j(log n)`, with `t = n**(-1/ρ)` and `G = (n/e)**(μn)·λ**n·exp(Q(n))`. The Newton polygon of
the degrees gives `μ` and `λ`. Once `G` is divided out, the shift is `exp(D)`, and the operator is `Σ B_k(t)·D**k`. The
slopes below 1 of the polygon of the `B_k` give the terms of `Q`, one after another. What is left is regular singular,
and Frobenius's method gives `α` and the series.

A solution lives in an abstract number field, and stands for as many solutions as that has embeddings into ℂ.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count
from math import factorial, lcm
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.fields.algebraic.composita import inverse
from zseq.fields.rationals import to_fmpq
from zseq.formulas.asymptotics.extensions import GENERATOR, ONE, ZERO, Extension, Number, adjoin
from zseq.limits import check_steps
from zseq.operators.shift import ShiftOperator

#: The first coefficients of a power series in t, or those of a polynomial in log n.
Series = list[Number]


class Growth(NamedTuple):
    """`(n/e)**(factorials·n) · base**n · exp(Σ c·n**power)`, over ℚ[γ]/modulus."""

    modulus: fmpq_poly
    factorials: Fraction
    base: Number
    #: Each `(power, c)`, with powers that fall and lie between 0 and 1.
    exponent: tuple[tuple[Fraction, Number], ...]

    @property
    def ramification(self) -> int:
        return lcm(self.factorials.denominator, *(power.denominator for power, _ in self.exponent))

    def within(self, field: Extension) -> Growth:
        exponent = tuple((power, field.embed(c)) for power, c in self.exponent)
        return Growth(field.modulus, self.factorials, field.embed(self.base), exponent)


class _Edge(NamedTuple):
    slope: Fraction
    #: The abscissas of the points on it, from left to right.
    points: list[int]


def _lower_hull(heights: Mapping[int, Fraction]) -> Iterator[_Edge]:
    left, last = min(heights), max(heights)
    while left < last:
        slopes = {k: (height - heights[left]) / (k - left) for k, height in heights.items() if k > left}
        least = min(slopes.values())
        points = [left, *sorted(k for k, slope in slopes.items() if slope == least)]
        yield _Edge(least, points)
        left = points[-1]


def _exp(series: Series, modulus: fmpq_poly) -> Series:
    """For a series with no constant term."""
    derivative = [(k, k * c) for k, c in enumerate(series) if c]
    found = [ONE]
    for j in range(1, len(series)):
        found.append(sum((c * found[j - k] for k, c in derivative if k <= j), ZERO) % modulus / j)
    return found


def _shift_ratio(growth: Growth, i: int, length: int) -> Series:
    """`G(n + i)/G(n)`, without its factor `n**(μi)·λ**i`."""
    rho, logarithm = growth.ramification, [ZERO] * length
    for k, place in enumerate(range(rho, length, rho), 1):
        logarithm[place] += to_fmpq(growth.factorials) * fmpq((-i) ** (k + 1), k * (k + 1))
    for power, c in growth.exponent:
        term = c
        for k, place in enumerate(range(int(rho * (1 - power)), length, rho)):
            term = term * to_fmpq((power - k) * i / (k + 1))
            logarithm[place] += term
    return _exp(logarithm, growth.modulus)


def _weights(coefficients: Sequence[fmpz_poly], growth: Growth, length: int) -> dict[int, Series]:
    """The coefficient of each shift, once the growth and the highest power of n are divided out."""
    rho, modulus = growth.ramification, growth.modulus
    degrees = {i: c.degree() + growth.factorials * i for i, c in enumerate(coefficients) if c}
    top, weights = max(degrees.values()), {}
    for i, degree in degrees.items():
        ratio, total = _shift_ratio(growth, i, length), [ZERO] * length
        places = range(int(rho * (top - degree)), length, rho)
        for place, c in zip(places, reversed(coefficients[i].coeffs()), strict=False):
            for j in range(place, length):
                total[j] += c * ratio[j - place]
        power = growth.base**i % modulus
        weights[i] = [c * power % modulus for c in total]
    return weights


def _moment(weights: Mapping[int, Series], k: int, j: int) -> Number:
    """The coefficient of `t**j` in `B_k`."""
    return sum((i**k * series[j] for i, series in weights.items()), ZERO) / factorial(k)


def _lowest_terms(coefficients: Sequence[fmpz_poly], growth: Growth) -> dict[int, tuple[int, Number]]:
    """The first term of each `B_k` that can lie on the polygon. The last `k` is the multiplicity of `λ`."""
    leading = _weights(coefficients, growth, 1)
    multiplicity = next(k for k in count() if _moment(leading, k, 0))
    length = growth.ramification * multiplicity + 1
    weights, lowest = _weights(coefficients, growth, length), {}
    for k in range(multiplicity + 1):
        for j in range(length):
            if c := _moment(weights, k, j):
                lowest[k] = (j, c)
                break
    return lowest


def _times_derivative(s: Number, p: Series, modulus: fmpq_poly) -> Series:
    """`n·D` on `n**s·p(log n)`."""
    return [(s * c + (k + 1) * (p[k + 1] if k + 1 < len(p) else ZERO)) % modulus for k, c in enumerate(p)]


def _taylor(polynomial: Sequence[Number], point: Number, modulus: fmpq_poly) -> list[Number]:
    """The coefficients of `y ↦ polynomial(point + y)`."""
    found = list(polynomial)
    for stop in range(len(found) - 1):
        for k in range(len(found) - 2, stop - 1, -1):
            found[k] = (found[k] + point * found[k + 1]) % modulus
    return found


def _integrate(operator: Sequence[Number], right: Series, modulus: fmpq_poly) -> Series:
    """The polynomial `p` with `Σ operator[k]·p^(k) = right` that has no term which the operator kills."""
    order = next(k for k, c in enumerate(operator) if c)
    scale, p = inverse(operator[order], modulus), [ZERO] * (len(right) + order)
    for d in reversed(range(len(right))):
        known = sum((c * p[d + k] * factorial(d + k) for k, c in enumerate(operator[: len(p) - d])), ZERO)
        p[d + order] = (right[d] * factorial(d) - known) * scale % modulus / factorial(d + order)
    while p and not p[-1]:
        p.pop()
    return p


class FormalSolution(NamedTuple):
    """The one that starts with `G(n)·n**power·log(n)**logarithms`."""

    #: Those of `x[n], x[n+1], …` in the equation.
    coefficients: Sequence[fmpz_poly]
    growth: Growth
    power: Number
    logarithms: int
    indicial: Sequence[Number]
    #: On a power of n, the operator gains this power of t.
    gain: int

    def series(self, length: int) -> list[Series]:
        """The polynomials `p_j`, for `j < length`."""
        rho, modulus, gain = self.growth.ramification, self.growth.modulus, self.gain
        check_steps(length**3 * modulus.degree() ** 2 // rho, "The asymptotic series")
        stop = length + gain
        weights = _weights(self.coefficients, self.growth, stop)
        moments = [[_moment(weights, k, j) for j in range(stop - k * rho)] for k in range((stop - 1) // rho + 1)]
        residual: list[Series] = []  # for each power of log n, what the operator makes of the terms so far
        found: list[Series] = []
        for j in range(length):
            s = self.power - fmpq(j, rho)
            if j:
                right = [-series[j + gain] % modulus for series in residual]
                p = _integrate(_taylor(self.indicial, s, modulus), right, modulus)
            else:
                p = [*[ZERO] * self.logarithms, ONE]
            found.append(p)
            residual += [[ZERO] * stop for _ in range(len(residual), len(p))]
            for k, moment in enumerate(moments):
                for series, c in zip(residual, p, strict=False):
                    for place in range(j + k * rho, stop if c else 0):
                        series[place] += moment[place - j - k * rho] * c
                p = _times_derivative(s - k, p, modulus)
        return found


def _regular_solutions(
    coefficients: Sequence[fmpz_poly], growth: Growth, lowest: Mapping[int, tuple[int, Number]]
) -> Iterator[FormalSolution]:
    gains = {k: j + k * growth.ramification for k, (j, _) in lowest.items()}
    gain = min(gains.values())
    degree = max(k for k in gains if gains[k] == gain)
    indicial, falling = [ZERO] * (degree + 1), ONE
    for k in range(degree + 1):
        if gains.get(k) == gain:
            indicial = [c + lowest[k][1] * falling[d] for d, c in enumerate(indicial)]
        falling = falling * (GENERATOR - k)
    for field in adjoin(indicial, growth.modulus) if degree else ():
        embedded = [field.embed(c) for c in indicial]
        multiplicity = next(k for k, c in enumerate(_taylor(embedded, field.root, field.modulus)) if c)
        for logarithms in range(multiplicity):
            yield FormalSolution(coefficients, growth.within(field), field.root, logarithms, embedded, gain)


def _refinements(coefficients: Sequence[fmpz_poly], growth: Growth) -> Iterator[FormalSolution]:
    """The solutions whose `Q` starts with that of `growth`."""
    lowest = _lowest_terms(coefficients, growth)
    yield from _regular_solutions(coefficients, growth, lowest)
    last = growth.exponent[-1][0] if growth.exponent else 1
    for slope, points in _lower_hull({k: Fraction(j, growth.ramification) for k, (j, _) in lowest.items()}):
        power = 1 + slope
        if 0 < power < last:
            edge = [lowest[k][1] if k in points else ZERO for k in range(points[0], points[-1] + 1)]
            for field in adjoin(edge, growth.modulus):
                wider = growth.within(field)
                exponent = (*wider.exponent, (power, field.root / to_fmpq(power)))
                yield from _refinements(coefficients, wider._replace(exponent=exponent))


def formal_solutions(operator: ShiftOperator) -> list[FormalSolution]:
    """The degrees of their fields add up to the order."""
    coefficients = operator.forward_coefficients()
    found: list[FormalSolution] = []
    for slope, points in _lower_hull({i: Fraction(-c.degree()) for i, c in enumerate(coefficients) if c}):
        span = range(points[0], points[-1] + 1)
        edge = [ONE * coefficients[i].leading_coefficient() if i in points else ZERO for i in span]
        for field in adjoin(edge, GENERATOR):
            found += _refinements(coefficients, Growth(field.modulus, slope, field.root, ()))
    return found
