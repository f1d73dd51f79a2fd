"""How solutions of a differential operator behave at its singular points, and which functions that suggests.

A solution `exp(∫ rate)` has a pole of its rate only at a singular point. There, the leading term of the pole is a root
of an edge of the Newton polygon; it is divided out, and the next term is found likewise, down to an exponent. The
exponents at all points, infinity among them, add up to an integer (van Hoeij, "Formal solutions and factorization of
differential operators with power series coefficients"). What is found here is only a suggestion, so it may be partial.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.formulas.generating.elementary.integrals import polar_part
from zseq.formulas.generating.problem import Problem
from zseq.formulas.generating.ratios import NOUGHT, UNIT, Z, irreducible, modular_quotient, split_off
from zseq.operators.differential import falling
from zseq.operators.quotients import Quotient, over_one_denominator
from zseq.operators.shift import N

#: So many choices of one behaviour at each point are looked at.
_MOST_CHOICES = 4096


class Behaviour(NamedTuple):
    """`exp(∫ rate)·place**exponent`. So many solutions begin so, or with an exponent that is larger by an integer."""

    rate: Quotient
    exponent: fmpq
    solutions: int


class Wave(NamedTuple):
    """`exp(∫ growth ± sqrt(square)·∫ rate)`."""

    growth: Quotient
    rate: Quotient
    square: fmpq


class Place(NamedTuple):
    polynomial: fmpq_poly
    behaviours: list[Behaviour]
    waves: list[Wave]
    #: The squares of the differences between pairs of conjugate exponents.
    gaps: list[fmpq]


def _twisted(coefficients: Sequence[fmpq_poly], rate: Quotient) -> list[fmpq_poly]:
    """The operator of the solutions divided by `exp(∫ rate)`."""
    power, total = [Quotient(1)], [NOUGHT] * len(coefficients)
    for c in coefficients:
        total[: len(power)] = [a + Quotient(c) * b for a, b in zip(total, power, strict=False)]
        power = [a.derivative() + rate * a + b for a, b in zip([*power, NOUGHT], [NOUGHT, *power], strict=True)]
    return over_one_denominator(total)[0]


def _rational_part(terms: Sequence[tuple[fmpq_poly, fmpq_poly]], place: fmpq_poly) -> fmpq_poly:
    """For `Σ residue·polynomial(s)`, with residues modulo the place: its greatest factor over QQ."""
    common = fmpq_poly()
    for i in range(place.degree()):
        common = common.gcd(sum((residue[i] * polynomial for residue, polynomial in terms), fmpq_poly()))
    return common


def _edge_roots(edge: dict[int, fmpq_poly], place: fmpq_poly) -> Iterator[fmpq_poly | tuple[fmpq, fmpq]]:
    """Residues that are roots of `Σ edge[j]·cʲ`, and pairs `(a, d)` for the roots `a ± sqrt(d)`."""
    low, high = min(edge), max(edge)
    common = _rational_part([(residue, Z ** (j - low)) for j, residue in edge.items()], place)
    for factor, _ in common.factor()[1]:
        if factor.degree() == 1:
            yield UNIT * (-factor[0] / factor[1])
        elif factor.degree() == 2:
            middle = -factor[1] / (2 * factor[2])
            yield middle, middle**2 - factor[0] / factor[2]
    if common.degree() < 1 and high - 1 in edge:  # a single root, of any multiplicity, is the mean of the roots
        yield modular_quotient(-edge[high - 1], edge[high] * (high - low), place)


def _explore(coefficients: Sequence[fmpq_poly], place: Place, rate: Quotient, below: int | None) -> None:
    """Add what continues this rate by poles of an order below the given one."""
    p = place.polynomial
    parts = {j: split_off(c, p) for j, c in enumerate(coefficients) if c}

    def edge(order: int) -> dict[int, fmpq_poly]:
        least = min(power - order * j for j, (power, _) in parts.items())
        return {j: rest % p for j, (power, rest) in parts.items() if power - order * j == least}

    terms = [(residue * p.derivative() ** j % p, fmpq_poly(falling(N, j))) for j, residue in edge(1).items()]
    classes: dict[fmpq, list[fmpq]] = {}
    for factor, count in _rational_part(terms, p).factor()[1]:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            classes.setdefault(root - root.floor(), []).extend([root] * count)
        elif factor.degree() == 2:
            place.gaps.append((factor[1] ** 2 - 4 * factor[0] * factor[2]) / factor[2] ** 2)
    place.behaviours.extend(Behaviour(rate, min(roots), len(roots)) for roots in classes.values())
    for order in sorted({(parts[j][0] - parts[i][0]) // (j - i) for i, j in combinations(parts, 2)}):
        if order < 2 or (below is not None and order >= below) or len(edge(order)) < 2:
            continue
        for lead in _edge_roots(edge(order), p):
            if isinstance(lead, tuple):
                unit = polar_part(UNIT, p, order).derivative()
                place.waves.append(Wave(rate + unit * Quotient(lead[0]), unit, lead[1]))
            else:
                pole = polar_part(lead, p, order).derivative()
                _explore(_twisted(coefficients, pole), place, rate + pole, order)


def _place(coefficients: Sequence[fmpq_poly], polynomial: fmpq_poly) -> Place:
    place = Place(polynomial, [], [], [])
    _explore(coefficients, place, NOUGHT, None)
    return place


class Singularities:
    def __init__(self, problem: Problem) -> None:
        coefficients, inverse = problem.coefficients, Quotient(1, Z)
        self.origin = _place(coefficients, Z)
        #: Those other than 0 and infinity.
        self.places = [_place(coefficients, p) for p, _ in irreducible(coefficients[-1]) if p != Z]
        far = _place(problem.substituted(inverse)[0], Z)

        def back(rate: Quotient) -> Quotient:
            return rate.at(inverse) * inverse.derivative()

        self._gaps = far.gaps
        self._infinity = [behaviour._replace(rate=back(behaviour.rate)) for behaviour in far.behaviours]
        self.waves = [Wave(back(growth), back(rate), square) for growth, rate, square in far.waves]
        self.waves += [wave for place in self.places for wave in place.waves]

    def _choices(self, places: Sequence[Place]) -> Iterator[tuple[Quotient, fmpq]]:
        """Rates that have one behaviour at each place, with the sums of their exponents."""
        for choice in islice(product(*(place.behaviours for place in places)), _MOST_CHOICES):
            rate, total = NOUGHT, fmpq()
            for (p, *_), (pole, exponent, _) in zip(places, choice, strict=True):
                rate += pole
                if exponent.q != 1:
                    rate, total = rate + Quotient(p.derivative() * exponent, p), total + exponent * p.degree()
            yield rate, total

    def rates(self) -> Iterator[Quotient]:
        """Those of the possible hyperexponential solutions, but for rational factors."""
        for rate, total in self._choices(self.places):
            yield from (rate + far.rate for far in self._infinity if (total + far.exponent).q == 1)

    def frequencies(self) -> Iterator[fmpq]:
        """The squares of the `s` for which solutions may grow as `z**s` and `z**-s` do, times a common factor."""
        yield from (gap / 4 for gap in self._gaps)
        for first, second in combinations(self._infinity, 2):
            gap = first.exponent - second.exponent
            if gap.q > 2:
                gap -= gap.floor()
                yield from ((gap / 2) ** 2, ((1 - gap) / 2) ** 2)

    def amplitudes(self) -> Iterator[Quotient]:
        """The rates of what may multiply a wave."""
        return (rate for rate, _ in self._choices([place for place in self.places if place.behaviours]))
