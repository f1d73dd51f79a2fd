"""The indefinite sum of a `Combination`, with as few sum signs as can be found.

A rational function is cut into partial fractions, and all the shifts of one are summed through a single `Sum`
(Abramov). Any other term either has a hypergeometric sum (Gosper) or stays under a sum sign. What is summable is
summed by parts against an inner sum.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq_poly

from zseq.fields.algebraic.composita import inverse
from zseq.formulas.closed.varying.nested import Combination, Conjugates, Convolution, Frame, Key, Product, Sum, combined
from zseq.formulas.closed.varying.quotients import MOST_SHIFT, UNIT, moved, partial_fractions, polynomial_sum
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.rational import antidifference, parametrised_solutions
from zseq.operators.hypergeometric.terms import HypergeometricTerm
from zseq.operators.quotients import Quotient
from zseq.operators.shift import ShiftOperator, cleared


def _split_rational(frame: Frame, function: Quotient) -> tuple[Quotient, list[Quotient]]:
    """`g` and fractions with `function(n) = g(n) - g(n-1) + Σ fractions`."""
    summed = Quotient(polynomial_sum(function.top // function.bottom))
    left: dict[tuple[Quotient, int], Quotient] = {}
    # The pole that is furthest right is met first, so that its sum starts where the function does.
    for top, base, power in sorted(partial_fractions(function), key=lambda part: part.base[part.base.degree() - 1]):
        chosen, k = frame.base_for(base)
        fraction = Quotient(moved(top, -k), chosen**power)
        for j in range(1, k + 1):
            summed += fraction.shift(j)
        for j in range(k + 1, 1):
            summed += -fraction.shift(j)
        place = Quotient(chosen), power
        left[place] = left.get(place, Quotient(0)) + fraction
    return summed, [fraction for fraction in left.values() if fraction]


def _split(frame: Frame, rational: Quotient, product: Product) -> tuple[Quotient, list[Quotient]]:
    """As `_split_rational`, with every part times the product."""
    if product == frame.one:
        return _split_rational(frame, rational)
    ratio = product.ratio * rational.ratio()
    found = antidifference(ratio.top, ratio.bottom)
    if found is not None:
        return found * rational, []
    if any(factor.degree() > 1 for factor, _ in rational.bottom.factor()[1]):
        return _with_plain_summand(rational, product)
    return Quotient(0), [rational]


def _with_plain_summand(rational: Quotient, product: Product) -> tuple[Quotient, list[Quotient]]:
    """Reduction of order divides by a polynomial solution. This takes its factors out of the sum again, if it can."""
    lead, trail = cleared([product.ratio.top, -product.ratio.bottom])
    for plain in (UNIT, Quotient(1, fmpq_poly([-product.anchor, 1]))):
        rights = [Quotient(part.top * lead, part.bottom) for part in (plain, rational)]
        for function, (weight, own) in parametrised_solutions(ShiftOperator([lead, trail]), rights):
            if own:
                return function, [plain * Quotient(-weight)]
    return Quotient(0), [rational]


def _under_sum_sign(frame: Frame, rational: Quotient, key: Key) -> tuple[Sum, Quotient]:
    if key.product != frame.one:
        rational, product = frame.tidied(rational, key.product)
        key = Key(product, key.atom)
    scale = Quotient(rational.top.leading_coefficient())
    total = Sum(rational / scale, key, frame.start({key: rational}))
    for pole, _ in rational.bottom.roots():
        if pole.q == 1 and 0 < total.lower - pole <= MOST_SHIFT:
            from_pole = total._replace(lower=int(pole.p) + 1)
            total = from_pole if frame.is_harmonic(from_pole) else total
    return total, scale


def _summed_parts(frame: Frame, combination: Combination) -> Iterator[tuple[Key, Quotient]]:
    corrections: list[tuple[Key, Quotient]] = []
    for key, rational in combination.items():
        product, atom = key
        summed, left = _split(frame, rational, product) if isinstance(atom, Sum | None) else (Quotient(0), [rational])
        yield key, summed
        for part in left:
            total, scale = _under_sum_sign(frame, part, key)
            yield Key(frame.one, total), scale
        if summed and isinstance(atom, Sum):
            # Σ (T(k) - T(k-1))·S(k) = T(n)·S(n) - Σ T(k-1)·(S(k) - S(k-1)), up to a constant.
            factor, both = frame.times(product, atom.key.product)
            before = summed.shift(-1) / product.ratio
            corrections.append((Key(both, atom.key.atom), -before * factor * atom.rational))
    if corrections:
        yield from _summed_parts(frame, combined(corrections))


def indefinite_sum(frame: Frame, combination: Combination) -> Combination:
    """Some `s` with `s(n) - s(n-1) = combination(n)`, wherever all three have values."""
    return combined(_summed_parts(frame, combination))


def convolved(frame: Frame, combination: Combination, characteristic: fmpq_poly) -> Combination:
    """Some `s` that the constant operator with this monic irreducible polynomial takes to the combination."""
    degree = characteristic.degree()
    weight = inverse(characteristic.derivative(), characteristic).left_shift(degree - 1) % characteristic
    one = FieldPolynomial.of(1, characteristic)
    powers = Conjugates(HypergeometricTerm(characteristic, fmpq_poly([0, 1]), (), one.scaled(weight), one), 0)
    sums = [_under_sum_sign(frame, rational, key) for key, rational in combination.items()]
    return combined((Key(frame.one, Convolution(total, powers)), scale) for total, scale in sums)
