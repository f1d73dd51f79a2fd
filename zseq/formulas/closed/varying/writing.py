"""A `Combination` as a SymPy expression."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import RATIONALS
from zseq.formulas.closed.constant import constant_formula
from zseq.formulas.closed.products import NEAR_ZERO, term_expression
from zseq.formulas.closed.varying.nested import Combination, Conjugates, Convolution, Frame, Key, Product, Sum, Trace
from zseq.formulas.closed.varying.quotients import UNIT
from zseq.formulas.radicals import polynomial_at
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.terms import HypergeometricTerm
from zseq.operators.quotients import Quotient
from zseq.operators.shift import integer_roots


class Index(NamedTuple):
    """`slope·variable + offset`, which is an integer wherever the formula is used."""

    variable: Expression
    slope: fmpq = fmpq(1)
    offset: fmpq = fmpq(0)

    def expression(self) -> Expression:
        return sympy_rational(self.slope) * self.variable + sympy_rational(self.offset)


def _rational_factors(rational: Quotient, index: Index) -> list[Expression]:
    """A constant, and powers of irreducible polynomials with integer coefficients."""
    line, constant, factors = fmpq_poly([index.offset, index.slope]), fmpq(1), []
    for side, sign in ((rational.top(line), 1), (rational.bottom(line), -1)):
        content, found = side.numer().factor()
        constant *= fmpq(content, side.denom()) ** sign
        factors += [polynomial_at(fmpq_poly(factor), index.variable) ** (sign * times) for factor, times in found]
    return [sympy_rational(constant), *factors]


def _hypergeometric(rational: Quotient, ratio: Quotient) -> HypergeometricTerm:
    term = HypergeometricTerm.with_ratio(ratio.top, ratio.bottom)
    return term._replace(numerator=FieldPolynomial.of(rational.top), denominator=FieldPolynomial.of(rational.bottom))


def _unmirrored(rational: Quotient, ratio: Quotient, index: Index) -> Expression | None:
    """A term in `-n` written in `n`, if that takes only powers and rising factorials, which hold on both sides of 0."""
    sympy = load_sympy()
    if integer_roots((ratio.top * ratio.bottom * rational.bottom).numer()):
        return None
    term = _hypergeometric(rational.mirrored(), UNIT / ratio.mirrored().shift(-1))
    found = term_expression(term, -index.expression(), 0)
    return None if found.has(sympy.factorial, sympy.binomial, sympy.FallingFactorial, sympy.Product) else found


def _in_waves(conjugates: Conjugates, weight: fmpq_poly, n: Expression) -> Expression | None:
    """The sum over a complex pair, in cosines and sines. The product must be a rational one times a power `β**n`.

    Each rational part of the numerator then multiplies a trace of `β**n`, which solves a constant recurrence.
    """
    term, anchor = conjugates.term, conjugates.anchor
    modulus, base = term.modulus, term.constant
    if term.conjugates != 2 or modulus[1] ** 2 > 4 * modulus[0] or base.degree() < 1:
        return None
    polynomials = [term.denominator, *(factor.polynomial for factor in term.factors)]
    if any(polynomial.as_rational() is None for polynomial in polynomials):
        return None

    def trace(number: fmpq_poly) -> fmpq:
        rest = number % modulus
        return 2 * rest[0] - modulus[1] * rest[1]

    recurrence = [RATIONALS(trace(base)), RATIONALS((trace(base**2) - trace(base) ** 2) / 2)]
    origin = 0 if abs(anchor) <= NEAR_ZERO else anchor
    sympy, summands = load_sympy(), []
    for power in range(2):
        numerator = fmpq_poly([c[power] for c in term.numerator.coefficients()])
        terms = [RATIONALS(trace(weight.left_shift(power) * base**k)) for k in range(2)]
        wave = constant_formula(RATIONALS, recurrence, terms, anchor, n, origin).expression
        if wave.has(sympy.I):
            return None
        rest = term._replace(constant=fmpq_poly([1]), numerator=FieldPolynomial.of(numerator, modulus))
        summands.append(wave * term_expression(rest, n, anchor))
    total: Expression = sympy.Add(*summands)
    return total


class _Writer:
    def __init__(self, frame: Frame, taken: set[str], first: int) -> None:
        """`taken` has the names that the variable of a sum cannot have. No index is less than `first`."""
        self._sympy, self._frame, self._taken, self._first = load_sympy(), frame, taken, first

    def _term(self, rational: Quotient, product: Product, index: Index) -> list[Expression]:
        if product.ratio == UNIT:
            return _rational_factors(rational, index)
        first = max(self._frame.start({Key(product): rational}), min(self._first, 0))
        rational *= Quotient(self._frame.at(product, first))
        if first == 0 and index.slope == -1 and (two_sided := _unmirrored(rational, product.ratio, index)) is not None:
            return [two_sided]
        return [term_expression(_hypergeometric(rational, product.ratio), index.expression(), first)]

    def _sum(self, atom: Sum | Convolution, index: Index) -> Expression:
        total, powers = (atom, None) if isinstance(atom, Sum) else atom
        sympy, (rational, key, lower) = self._sympy, total
        power = rational.bottom.degree()
        if powers is None and self._frame.is_harmonic(total):
            found: Expression = sympy.harmonic(index.expression() + 1 - lower, *([power] if power > 1 else []))
            return found
        names = (*"kjil", *(f"k{number}" for number in range(1, len(self._taken) + 1)))
        k = sympy.Symbol(next(name for name in names if name not in self._taken), integer=True)
        summand = _Writer(self._frame, self._taken | {k.name}, lower).combination({key: rational}, Index(k))
        if powers is not None:
            summand *= self._conjugates(powers, fmpq_poly([1]), Index(index.expression() - k))
        constant, rest = sympy.Mul(summand).as_coeff_Mul()
        if rest.has(sympy.Sum):
            from zseq.formulas.closed.varying import inner_sums

            rest = rest.xreplace({inner: inner_sums.Sum(*inner.args) for inner in rest.atoms(sympy.Sum)})
        whole: Expression = constant * sympy.Sum(rest, (k, lower, index.expression()))
        return whole

    def _conjugates(self, conjugates: Conjugates, weight: fmpq_poly, index: Index) -> Expression:
        """The sum of `weight(α)` times the term, over the roots α."""
        sympy, term = self._sympy, conjugates.term

        def at(root: Expression) -> Expression:
            return term_expression(term, index.expression(), conjugates.anchor, root, weight)

        if (real := _in_waves(conjugates, weight, index.expression())) is not None:
            return real
        if term.conjugates == 2:
            centre: Expression = sympy_rational(-term.modulus[1] / 2)
            radius = sympy.sqrt(centre**2 - sympy_rational(term.modulus[0]))
            return at(centre + radius) + at(centre - radius)
        from zseq.formulas.closed.root_sums import ROOT
        from zseq.formulas.closed.varying.inner_sums import RootSum

        found: Expression = RootSum(polynomial_at(term.modulus, ROOT), sympy.Lambda(ROOT, at(ROOT)), ROOT)
        return found

    def _parts(self, combination: Combination, index: Index) -> Iterator[list[Expression]]:
        """The factors of each summand. Traces that differ only by a constant factor are written together."""
        weights: dict[tuple[Quotient, Product, Conjugates], fmpq_poly] = {}
        for (product, atom), rational in combination.items():
            if isinstance(atom, Trace):
                scale = rational.top.leading_coefficient()
                place = rational / Quotient(scale), product, atom.conjugates
                weights[place] = weights.get(place, fmpq_poly()) + fmpq_poly([scale]).left_shift(atom.power)
            else:
                yield self._term(rational, product, index) + ([self._sum(atom, index)] if atom else [])
        for (rational, product, conjugates), weight in weights.items():
            yield [*self._term(rational, product, index), self._conjugates(conjugates, weight, index)]

    def combination(self, combination: Combination, index: Index) -> Expression:
        total: Expression = self._sympy.Add(*(self._sympy.Mul(*part) for part in self._parts(combination, index)))
        return total


def written(frame: Frame, combination: Combination, index: Index, first: int) -> Expression:
    """With `subs` and then `doit`, it has the value of the combination at each index from `first` on."""
    return _Writer(frame, set(map(str, index.variable.free_symbols)), first).combination(combination, index)
