"""Elementary functions that are regular at 0, and polynomials in them over QQ(z).

Each function has a series with rational coefficients, and a derivative that is again such a polynomial. So a
differential operator can be applied to a polynomial exactly, and one that comes out as zero term by term is zero.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from flint import fmpq, fmpq_poly

from zseq.fields.borders import Expression
from zseq.formulas.generating.elementary.integrals import arc, integral
from zseq.formulas.generating.ratios import NOUGHT, UNIT, Z, exp, expansion, log, over, times, valuation
from zseq.formulas.generating.stating import (
    Power,
    Term,
    added,
    applied,
    expanded,
    fraction,
    multiplied,
    number,
    radical,
    stated,
    with_one_exponential,
)
from zseq.operators.quotients import Quotient, over_one_denominator

#: Functions with their exponents.
Monomial = frozenset[tuple["Function", int]]
Combination = dict[Monomial, Quotient]


class Function:
    """It is written as the product of `powers` and `factors(z)`."""

    def __init__(
        self,
        expand: Callable[[int], fmpq_poly],
        factors: Callable[[Expression], list[Expression]],
        powers: Sequence[Power] = (),
    ) -> None:
        self._expand, self.factors, self.powers = expand, factors, powers
        self._length, self._known = 0, fmpq_poly()
        self.derivative: Combination = {}
        #: For a square root, what it is the root of.
        self.square: Quotient | None = None

    def series(self, length: int) -> fmpq_poly:
        if length > self._length:
            self._length, self._known = length, self._expand(length)
        return self._known.truncate(length)


def monomial(*functions: Function) -> Monomial:
    return frozenset(Counter(functions).items())


def functions_in(product: Monomial) -> list[Function]:
    return [function for function, count in product for _ in range(count)]


def monomial_series(product: Monomial, length: int) -> fmpq_poly:
    found = UNIT
    for function in functions_in(product):
        found = times(found, function.series(length), length)
    return found


def collected(terms: Iterable[tuple[Monomial, Quotient]]) -> Combination:
    """Like terms are added, and squares of square roots are taken."""
    total: Combination = {}
    for product, ratio in terms:
        functions, weight = functions_in(product), ratio
        for function, count in product:
            if function.square and count == 2:
                functions, weight = [f for f in functions if f is not function], weight * function.square
        key = monomial(*functions)
        total[key] = total.get(key, NOUGHT) + weight
    return {product: ratio for product, ratio in total.items() if ratio}


def derivative(combination: Combination) -> Combination:
    terms = [(product, ratio.derivative()) for product, ratio in combination.items()]
    for product, ratio in combination.items():
        for function, count in product:
            others = functions_in(product)
            others.remove(function)
            for inner, slope in function.derivative.items():
                terms.append((monomial(*others, *functions_in(inner)), ratio * slope * Quotient(count)))
    return collected(terms)


def expression(combination: Combination, z: Expression, extra: Expression) -> Expression:
    """The combination times `extra`."""
    terms = []
    for product, ratio in combination.items():
        functions = functions_in(product)
        powers = [power for function in functions for power in function.powers]
        others = multiplied(factor for function in functions for factor in function.factors(z))
        constant, rest = with_one_exponential(others).as_coeff_mul()
        terms.append(Term(ratio * Quotient(fmpq(int(constant.p), int(constant.q))), powers, rest))
    return stated(terms, z, extra)


def hyperexponential(rate: Quotient) -> Function:
    """`exp(∫ rate)`."""
    parts = integral(rate)
    found = Function(
        lambda length: exp(expansion(rate, length).integral(), length),
        lambda z: [applied("exp", parts.but_for_logarithms(z))],
        parts.logarithms,
    )
    found.derivative = {monomial(found): rate}
    return found


def square_root(radicand: fmpq_poly) -> Function:
    """The radicand is 1 at 0."""
    found = hyperexponential(Quotient(radicand.derivative(), 2 * radicand))
    found.square = Quotient(radicand)
    return found


def _antiderivative(slope: Combination, factors: Callable[[Expression], list[Expression]]) -> Function:
    found = Function(lambda length: series_of(slope, length).integral().truncate(length), factors)
    found.derivative = slope
    return found


def logarithm(place: fmpq_poly) -> Function:
    slope = {monomial(): Quotient(place.derivative(), place)}
    return _antiderivative(slope, lambda z: [applied("log", expanded(place, z))])


def arctangent(place: fmpq_poly) -> Function:
    """`∫ 1/place`, for a quadratic."""
    return _antiderivative({monomial(): Quotient(1, place)}, lambda z: list(arc(place, z)))


def rational_integral(slope: Quotient) -> Function:
    """`∫ slope`, with a sum over roots where it needs one."""
    parts = integral(slope)

    def factors(z: Expression) -> list[Expression]:
        logarithms = (number(exponent) * applied("log", expanded(base, z)) for base, exponent in parts.logarithms)
        return [added([parts.but_for_logarithms(z), *logarithms])]

    return _antiderivative({monomial(): slope}, factors)


def arcsine(radicand: fmpq_poly, root: Function) -> Function:
    """`∫ 1/root`, for a quadratic radicand."""

    def factors(z: Expression) -> list[Expression]:
        b, c = radicand[1], radicand[2]
        scale, w = applied("sqrt", number(abs(c))), applied("sqrt", expanded(radicand, z))
        if not b:
            return [1 / scale, applied("asin" if c < 0 else "asinh", scale * z)]
        if c > 0:
            top = 2 * scale * w + expanded(radicand.derivative(), z)
            return [1 / scale, applied("log", top / (2 * scale + number(b)))]
        width = applied("sqrt", number(b * b - 4 * c))
        angle = applied("asin", expanded(-radicand.derivative(), z) / width) + applied("asin", number(b) / width)
        return [1 / scale, angle]

    return _antiderivative({monomial(root): Quotient(1, radicand)}, factors)


def root_logarithm(radicand: fmpq_poly, root: Function) -> Function:
    """`∫ (1 - 1/root)/z`, for a radicand of degree 1 or 2."""

    def factors(z: Expression) -> list[Expression]:
        w = applied("sqrt", expanded(radicand, z))
        if radicand.degree() == 1:
            return [number(fmpq(2)), applied("log", (1 + w) / 2)]
        return [applied("log", (1 + number(radicand[1] / 2) * z + w) / 2)]

    return _antiderivative({monomial(): Quotient(1, Z), monomial(root): Quotient(-1, Z * radicand)}, factors)


def waves(rate: Quotient, square: fmpq) -> tuple[Function, Function]:
    """`cosh(s·g)` and `sinh(s·g)/s`, where `g' = rate` and `s² = square`. For a negative square they are circular."""

    def expand(length: int, odd: bool) -> fmpq_poly:
        top, bottom = rate.top.coeffs(), rate.bottom.coeffs()
        pair = [fmpq(1)], [fmpq()]
        for n in range(length - 1):
            for own, other, scale in ((pair[0], pair[1], square), (pair[1], pair[0], fmpq(1))):
                total = scale * sum((c * other[n - i] for i, c in enumerate(top[: n + 1])), fmpq())
                total -= sum((c * (n + 1 - i) * own[n + 1 - i] for i, c in enumerate(bottom[1 : n + 1], 1)), fmpq())
                own.append(total / (bottom[0] * (n + 1)))
        return fmpq_poly(pair[odd])

    angle = _antiderivative({monomial(): rate}, lambda z: [fraction(integral(rate).rational, z)])
    return _waves(angle, square, expand)


def arcsine_waves(radicand: fmpq_poly, root: Function, square: fmpq) -> tuple[Function, Function]:
    """As `waves`, for `g = ∫ 1/root`. Both solve `radicand·y'' + radicand'·y'/2 = square·y`."""

    def expand(length: int, odd: bool) -> fmpq_poly:
        terms = [fmpq(int(not odd)), fmpq(int(odd))]
        for n in range(length - 2):
            total = (square - radicand[2] * n * n) * terms[n] - radicand[1] * (n + 1) * (2 * n + 1) / 2 * terms[n + 1]
            terms.append(total / ((n + 1) * (n + 2)))
        return fmpq_poly(terms)

    return _waves(arcsine(radicand, root), square, expand)


def _waves(angle: Function, square: fmpq, expand: Callable[[int, bool], fmpq_poly]) -> tuple[Function, Function]:
    def factors(z: Expression, odd: bool) -> list[Expression]:
        root = applied("sqrt", number(abs(square)))
        name = ("sin" if odd else "cos") + ("h" if square > 0 else "")
        wave = applied(name, multiplied([root, *angle.factors(z)]))
        return [1 / root, wave] if odd else [wave]

    cosine = Function(lambda length: expand(length, False), lambda z: factors(z, False))
    sine = Function(lambda length: expand(length, True), lambda z: factors(z, True))
    for product, slope in angle.derivative.items():
        cosine.derivative[monomial(sine, *functions_in(product))] = slope * Quotient(square)
        sine.derivative[monomial(cosine, *functions_in(product))] = slope
    return cosine, sine


def series_of(combination: Combination, length: int) -> fmpq_poly:
    """The sum must have no pole at 0, though its terms may."""
    tops, bottom = over_one_denominator(combination.values())
    low = valuation(bottom)
    parts = zip(tops, combination, strict=True)
    total = sum((times(top, monomial_series(product, length + low), length + low) for top, product in parts), UNIT * 0)
    return over(total.right_shift(low), bottom.right_shift(low), length)


def exponential(argument: Combination) -> Function:
    """`exp(argument - argument(0))`."""
    constant = series_of(argument, 1)[0]
    vanishing = collected([*argument.items(), (monomial(), Quotient(-constant))])
    found = Function(
        lambda length: exp(series_of(vanishing, length), length),
        lambda z: [applied("exp", expression(vanishing, z, number(fmpq(1))))],
    )
    found.derivative = {monomial(found, *functions_in(p)): ratio for p, ratio in derivative(vanishing).items()}
    return found


def nested_root(plain: Quotient, weight: Quotient, root: Function, degree: int) -> Function:
    """`(plain + weight·root)^(1/degree)`, for a base that is 1 at 0."""
    assert root.square
    base = {monomial(): plain, monomial(root): weight}
    found = Function(
        lambda length: exp(log(series_of(base, length), length) / degree, length),
        lambda z: [radical(expression(base, z, number(fmpq(1))), degree)],
    )
    norm = (plain * plain - weight * weight * root.square) * Quotient(degree)
    found.derivative = collected(
        (monomial(found, *functions_in(product), *conjugate), slope * ratio / norm)
        for product, slope in derivative(base).items()
        for conjugate, ratio in (((), plain), ((root,), -weight))
    )
    return found
