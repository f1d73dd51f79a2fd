"""From a differential equation to an algebraic or elementary function.

The singular points suggest a few functions. The series is fitted as a combination of their products over QQ(z), and the
fit is then proved: it satisfies the equation exactly, and agrees in the terms that single out a solution.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement, islice
from math import comb, prod

from flint import fmpq, fmpq_poly

from zseq.fields.borders import Expression
from zseq.formulas.generating.elementary import functions
from zseq.formulas.generating.elementary.functions import Combination, Function, Monomial, monomial
from zseq.formulas.generating.elementary.integrals import integral
from zseq.formulas.generating.elementary.places import Place, Singularities
from zseq.formulas.generating.problem import Problem, deciding_terms
from zseq.formulas.generating.ratios import (
    NOUGHT,
    UNIT,
    Z,
    expansion,
    irreducible,
    log,
    modular_quotient,
    over,
    times,
    valuation,
)
from zseq.formulas.generating.relations import MOST_UNKNOWNS, length_for, relation
from zseq.formulas.generating.stating import applied
from zseq.operators.quotients import Quotient, over_one_denominator

#: The most products in one ansatz, and the most ansatzes of one kind.
_MOST_PRODUCTS, _MOST_ANSATZES = 36, 10
_MOST_RADICANDS, _MOST_AMPLITUDES = 6, 8
#: Every ansatz is tried with few unknowns, before any is tried with many.
_SIZES = (MOST_UNKNOWNS // 4, MOST_UNKNOWNS)
#: So many terms are compared even where fewer decide.
_COMPARED = 24
#: The highest degree of a root that stands over a square root.
_MOST_NESTED = 8


def _solves(problem: Problem, candidate: Combination) -> bool:
    terms, power = [(monomial(), Quotient(-problem.right))], candidate
    for j, c in enumerate(problem.coefficients):
        power = functions.derivative(power) if j else power
        terms += [(product, ratio * Quotient(c)) for product, ratio in power.items()]
    if functions.collected(terms):
        return False
    tops, bottom = over_one_denominator(candidate.values())
    length = max(deciding_terms(problem.coefficients), _COMPARED) + valuation(bottom)
    difference = times(bottom, problem.series(length), length)
    for top, product in zip(tops, candidate, strict=True):
        difference -= times(top, functions.monomial_series(product, length), length)
    return not difference


def _fitted(f: fmpq_poly, products: Sequence[Monomial], unknowns: int) -> Combination | None:
    found = relation([f, *(functions.monomial_series(p, length_for(unknowns)) for p in products)], unknowns)
    if not found or not found[0]:
        return None
    return {product: Quotient(-top, found[0]) for product, top in zip(products, found[1:], strict=True) if top}


def _distinct(rates: Iterable[Quotient], modulo: Sequence[Quotient] = (NOUGHT,)) -> list[list[Function]]:
    """A function for each rate, as a list of factors, but for those that are rational multiples of earlier ones."""
    kept: list[Quotient] = []
    for rate in islice(rates, _MOST_PRODUCTS):
        if not any(integral(rate - other - shift).is_logarithm_of_rational for other in kept for shift in modulo):
            kept.append(rate)
    return [[functions.hyperexponential(rate)] if rate else [] for rate in kept]


def _products(
    bases: Sequence[Sequence[Function]], logarithms: Sequence[Function], most: int
) -> Iterator[list[Monomial]]:
    """The bases times the polynomials in the logarithms, for each degree from 1 on."""
    for degree in range(1, most + 1):
        if logarithms and 0 < len(bases) * comb(len(logarithms) + degree, degree) <= _MOST_PRODUCTS:
            powers = [p for k in range(degree + 1) for p in combinations_with_replacement(logarithms, k)]
            yield [monomial(*base, *power) for power in powers for base in bases]


def _radicands(places: Sequence[Place], most_degree: int) -> Iterator[fmpq_poly]:
    for count in range(min(len(places), most_degree), 0, -1):
        for chosen in combinations(places, count):
            radicand = prod((place.polynomial for place in chosen), start=UNIT)
            if radicand.degree() <= most_degree:
                yield radicand


def _is_branched(place: Place, problem: Problem) -> bool:
    """Whether a square root may vanish there."""
    exponents = [behaviour.exponent for behaviour in place.behaviours] + ([fmpq()] if problem.right else [])
    is_ramified = sum(behaviour.solutions for behaviour in place.behaviours) + 2 <= problem.order
    return is_ramified or any((a - b).q == 2 for a, b in combinations(exponents, 2))


def _is_apparent(place: Place, problem: Problem) -> bool:
    """Whether every solution may well be regular there."""
    whole = [b for b in place.behaviours if not b.rate and b.exponent.q == 1 and b.exponent >= 0]
    return sum(behaviour.solutions for behaviour in whole) == problem.order


def _with_logarithms(
    problem: Problem, points: Singularities, bases: Sequence[Sequence[Function]]
) -> Iterator[list[Monomial]]:
    repeated = [p for p in points.places if any(b.solutions + bool(problem.right) > 1 for b in p.behaviours)]
    certain = [place for place in repeated if not _is_apparent(place, problem)]
    small = [place for place in repeated if place in certain or place.polynomial.degree() <= 2]
    choices = [certain, small, repeated, *([place] for place in small)]
    for places in (choice for i, choice in enumerate(choices) if choice not in choices[:i]):
        logarithms = [functions.logarithm(place.polynomial) for place in places]
        logarithms += [functions.arctangent(place.polynomial) for place in places if place.polynomial.degree() == 2]
        yield from _products(bases, logarithms, problem.depth)


def _with_arcsines(problem: Problem, points: Singularities, rates: Sequence[Quotient]) -> Iterator[list[Monomial]]:
    """Integrals of a square root, and waves with such an angle. Some of those are algebraic, as `sin(asin(z)/3)`."""
    branched = [place for place in points.places if _is_branched(place, problem)]
    for radicand in islice(_radicands(branched, 2), _MOST_RADICANDS):
        root = functions.square_root(radicand)
        modulo = (NOUGHT, root.derivative[monomial(root)])
        both = [[*base, *extra] for base in _distinct(rates, modulo) for extra in ([], [root])]
        arcs = [functions.arcsine(radicand, root)] if radicand.degree() == 2 else []
        yield from _products(both, arcs, problem.depth)
        logarithms = [functions.logarithm(p) for p, _ in irreducible(radicand)]
        yield from _products(both, [*arcs, functions.root_logarithm(radicand, root), *logarithms], problem.depth)
        for frequency in points.frequencies() if arcs else ():
            pair = functions.arcsine_waves(radicand, root, frequency * radicand[2])
            for base in _distinct(islice(points.amplitudes(), _MOST_AMPLITUDES), modulo):
                products = [monomial(*base, *extra, wave) for extra in ([], [root]) for wave in pair]
                yield [monomial(), *products] if problem.right else products


def _by_quadrature(problem: Problem) -> Iterator[list[Monomial]]:
    """Variation of the constant, for an equation of order 1 whose homogeneous solution is rational."""
    first, lead = problem.coefficients
    power = -first[valuation(lead) - 1] / lead[valuation(lead)] if lead[0] == 0 else fmpq()
    rate = Quotient(-first, lead) - Quotient(power, Z)
    if power.q == 1 and rate.bottom[0] and (parts := integral(rate)).is_logarithm_of_rational:
        slope = Quotient(problem.right, lead)
        for base, exponent in (*parts.logarithms, (Z, power)):
            slope *= Quotient(base ** max(-int(exponent.p), 0), base ** max(int(exponent.p), 0))
        low = valuation(slope.bottom)
        bottom = slope.bottom.right_shift(low)
        regular = Quotient(modular_quotient(slope.top, Z**low, bottom), bottom)
        yield [monomial(), monomial(functions.rational_integral(regular))]


def _ansatzes(problem: Problem, points: Singularities) -> Iterator[list[Monomial]]:
    """Lists of products that are likely to be independent over QQ(z), the simplest first."""
    rates = [NOUGHT] if problem.right else []
    if problem.order == 1:
        rate = Quotient(-problem.coefficients[0], problem.coefficients[1])
        if rate.bottom[0] and integral(rate).rest:
            rates.append(rate)
    rates += islice(points.rates(), _MOST_PRODUCTS)
    bases = _distinct(rates)
    if bases:
        yield [monomial(*base) for base in bases]
    for growth, rate, square in points.waves:
        pair, amplitudes = functions.waves(rate, square), islice(points.amplitudes(), _MOST_AMPLITUDES)
        bases += [[*base, wave] for base in _distinct(a + growth for a in amplitudes) for wave in pair]
    if points.waves:
        yield [monomial(*base) for base in bases]
    yield from islice(_with_logarithms(problem, points, bases), _MOST_ANSATZES)
    yield from islice(_with_arcsines(problem, points, rates), _MOST_ANSATZES)
    if problem.order == 1 and problem.right:
        yield from _by_quadrature(problem)


def _radicand_of(f: fmpq_poly, unknowns: int) -> fmpq_poly | None:
    """The `d` for which `f` seems to lie in QQ(z, sqrt(d)), if there is one other than 1."""
    found = relation([UNIT, f, times(f, f, length_for(unknowns))], unknowns)
    if not found or not found[2] or not (discriminant := found[1] ** 2 - 4 * found[0] * found[2]):
        return None
    radicand = prod((p for p, count in irreducible(discriminant) if count % 2), start=UNIT)
    return radicand if radicand[0] and radicand.degree() else None


def _over_a_root(problem: Problem, unknowns: int) -> Iterator[Combination | None]:
    """Where `f'/f` is quadratic: a hyperexponential function times a root, or the exponential, of a quadratic one."""
    length = length_for(unknowns)
    if not (f := problem.series(length)):
        return
    low = valuation(f)
    unit = problem.series(length + low + 1).right_shift(low) / f[low]
    slope = over(unit.derivative(), unit, length)
    if (radicand := _radicand_of(slope, unknowns)) is None:
        return
    root, scale = functions.square_root(radicand), Quotient(UNIT.left_shift(low) * f[low])
    plain, basis = monomial(), [monomial(), monomial(root)]
    logarithm, power = log(unit, length), unit
    for degree in range(2, _MOST_NESTED + 1):
        power = times(power, unit, length)
        if (base := _fitted(power, basis, unknowns)) and len(base) == 2:
            yield {monomial(functions.nested_root(base[plain], base[monomial(root)], root, degree)): scale}
    rate = (_fitted(slope, basis, unknowns) or {}).get(plain, NOUGHT)
    if rate.bottom[0] and (argument := _fitted(logarithm - expansion(rate, length).integral(), basis, unknowns)):
        factors = [functions.exponential(argument), *([functions.hyperexponential(rate)] if rate else [])]
        yield {monomial(*factors): scale}


def _candidates(problem: Problem, points: Singularities) -> Iterator[Combination | None]:
    if problem.order == 1 and not problem.right and (f := problem.series(deciding_terms(problem.coefficients))):
        low = valuation(f)
        rate = Quotient(-problem.coefficients[0], problem.coefficients[1]) - Quotient(low, UNIT.left_shift(1))
        yield {monomial(functions.hyperexponential(rate)): Quotient(UNIT.left_shift(low) * f[low])}
    ansatzes = list(_ansatzes(problem, points))
    for unknowns in _SIZES:
        f = problem.series(length_for(unknowns))
        yield from (_fitted(f, products, unknowns) for products in ansatzes)
        if problem.order > 1:
            yield from _over_a_root(problem, unknowns)


def _solution(problem: Problem, points: Singularities) -> Combination | None:
    return next((found for found in _candidates(problem, points) if found and _solves(problem, found)), None)


def elementary_function(problem: Problem, z: Expression, lowest: int) -> Expression | None:
    """`z**lowest` times the series, or None if nothing is found."""
    if not problem.order:
        return functions.expression({monomial(): Quotient(problem.right, problem.coefficients[0])}, z, z**lowest)
    points = Singularities(problem)
    if found := _solution(problem, points):
        return functions.expression(found, z, z**lowest)
    if _is_branched(points.origin, problem):  # an even function of sqrt(z), such as sin(sqrt(z))/sqrt(z)
        even = problem.of_square()
        if found := _solution(even, Singularities(even)):
            return functions.expression(found, applied("sqrt", z), z**lowest)
    return None
