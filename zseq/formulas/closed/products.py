"""One hypergeometric term, as a person would write it.

The ratio fixes a term up to a constant factor. So the shape is chosen first, from factorials, binomials, powers and a
factored rational function, and the constant is then found from the value of each of them at the first index.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import comb, factorial, gcd, prod

from flint import fmpq, fmpq_poly
from gmpy2 import remove

from zseq.fields.algebraic.composita import inverse
from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import monic_factors
from zseq.fields.rationals import to_fmpq, to_fraction
from zseq.formulas.closed.factorials import Factorial, Piece, Run, gathered
from zseq.formulas.radicals import polynomial_at
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.terms import Factor, HypergeometricTerm

#: From a first index further from 0 than this, exponents and rising factorials count from that index.
NEAR_ZERO = 32
#: A larger factorial is not multiplied into the constant.
_MOST_FACTORIAL = 100
#: More consecutive linear factors than this are a binomial.
_LONGEST_RUN = 8


def _rising(start: Fraction, count: int) -> Fraction:
    if count < 0:
        return 1 / _rising(start + count, -count)
    return prod((start + k for k in range(count)), start=Fraction(1))


class _Writer:
    """The term is `number·scale` times `factors` times what is still to be written."""

    def __init__(self, term: HypergeometricTerm, n: Expression, first: int, root: Expression | None) -> None:
        self._sympy, self._n, self._first, self._root = load_sympy(), n, first, root
        self._origin = 0 if abs(first) <= NEAR_ZERO else first
        self._modulus, self._base = term.modulus, term.constant
        self._sides = {1: term.numerator, -1: term.denominator}
        self._number, self._scale = fmpq_poly([1]), Fraction(1)
        self._factors: list[Expression] = []
        self._gammas: Counter[Fraction] = Counter()
        self._countdowns: Counter[int] = Counter()

    def _element(self, value: fmpq_poly) -> Expression:
        if value.degree() < 1:
            return sympy_rational(value[0])
        assert self._root is not None
        found = polynomial_at(value, self._root)
        return self._sympy.expand(found) if self._modulus.degree() == 2 else found

    def _polynomial(self, polynomial: FieldPolynomial, n: Expression) -> Expression:
        total: Expression = self._sympy.Add(*(self._element(c) * n**k for k, c in enumerate(polynomial.coefficients())))
        return total

    def times(self, value: fmpq_poly, exponent: int = 1) -> None:
        """Multiply by a power of a number of the field."""
        if exponent < 0:
            value = inverse(value, self._modulus)
        for _ in range(abs(exponent)):
            self._number = self._number * value % self._modulus

    def take(self, factor: Factor) -> None:
        """Multiply by the product of a factor of the ratio, over the indices after the first."""
        polynomial, exponent = factor
        plain = polynomial.rational_divisor()
        for monic, _ in monic_factors(plain):
            if monic.degree() > 1:
                self._take_irrational(FieldPolynomial.of(monic, self._modulus), exponent)
            elif (a := to_fraction(monic[0])).denominator == 1 and -a > self._first:
                self._countdowns[int(-a) - 1] -= exponent
            else:
                self._gammas[a + 1] += exponent
        if plain.degree() < polynomial.degree():
            self._take_irrational(polynomial // FieldPolynomial.of(plain, self._modulus), exponent)

    def _absorbing(self, polynomial: FieldPolynomial, exponent: int) -> FieldPolynomial:
        """Shift a factor of the ratio for as long as its product then takes in a part of the rational function."""
        for step in (1, -1):
            side = step if exponent > 0 else -step
            while True:
                end = polynomial.shifted(max(step, 0))
                quotient, rest = divmod(self._sides[side], end ** abs(exponent))
                if rest:
                    break
                self._sides[side], polynomial = quotient, polynomial.shifted(step)
                self.times(end(self._first), step * exponent)
        return polynomial

    def _take_irrational(self, polynomial: FieldPolynomial, exponent: int) -> None:
        sympy, origin, polynomial = self._sympy, self._origin, self._absorbing(polynomial, exponent)
        for k in range(min(origin, self._first), max(origin, self._first)):
            self.times(polynomial(k + 1), -exponent if origin < self._first else exponent)
        moved = polynomial.shifted(origin + 1)
        if moved.degree() == 1:
            starts = [self._element(moved.coefficient(0))]
        elif moved.degree() == 2 and (plain := moved.as_rational()) is not None:
            half = sympy_rational(plain[1] / 2)
            starts = [half + sign * sympy.sqrt(half**2 - sympy_rational(plain[0])) for sign in (1, -1)]
        else:
            k = sympy.Symbol(next(name for name in "kji" if name not in map(str, self._n.free_symbols)), integer=True)
            self._factors.append(sympy.Product(self._polynomial(polynomial, k), (k, origin + 1, self._n)) ** exponent)
            return
        self._factors += [sympy.RisingFactorial(start, self._n - origin) ** exponent for start in starts]

    def _write_side(self, polynomial: FieldPolynomial, sign: int) -> None:
        """Linear factors over ℚ join the gammas, where a factorial may take them in."""
        self.times(polynomial.leading_coefficient(), sign)
        plain = polynomial.rational_divisor()
        if plain.degree() < polynomial.degree():
            rest = polynomial.monic() // FieldPolynomial.of(plain, self._modulus)
            self._factors.append(self._polynomial(rest, self._n) ** sign)
        for part, times in plain.numer().factor()[1]:
            if part.degree() > 1:
                self._factors.append(polynomial_at(fmpq_poly(part), self._n) ** (sign * times))
                self._scale /= Fraction(int(part.leading_coefficient())) ** (sign * times)
            else:
                s = Fraction(int(part[0]), int(part[1]))
                self._gammas.update({s + 1: sign * times, s: -sign * times})
                self._scale *= (self._first + s or Fraction(1)) ** (sign * times)

    def _put(self, factor: Expression, at_first: Fraction | int, exponent: int) -> None:
        """Zeros at the first index cancel among the linear factors, so they count as 1 here and in `_write_side`."""
        self._factors.append(factor**exponent)
        self._scale /= Fraction(at_first or 1) ** exponent

    def _argument(self, part: Factorial) -> Expression:
        return part.slope * self._n + sympy_rational(part.offset)

    def _write_factorial(self, part: Factorial, exponent: int) -> None:
        sympy, n, first = self._sympy, self._n, self._first
        if part.offset.denominator != 1:
            start = part.at(self._origin) + 1
            rising = sympy.RisingFactorial(sympy_rational(start), n - self._origin)
            self._put(rising, _rising(start, first - self._origin), exponent)
        elif (size := int(part.at(first))) <= _MOST_FACTORIAL:
            self._put(sympy.factorial(self._argument(part)), factorial(size), exponent)
        elif part.slope > 0:
            self._put(sympy.RisingFactorial(size + 1, part.slope * (n - first)), 1, exponent)
        else:
            self._put(sympy.FallingFactorial(size, n - first), 1, -exponent)

    def _write_piece(self, piece: Piece) -> None:
        for part, exponent in piece.factorials():
            self._base = self._base / fmpq(part.slope or 1) ** (part.slope * exponent)
        sizes = [int(part.at(self._first)) for part in piece.parts]
        if len(sizes) == 2 and min(sizes) <= _MOST_FACTORIAL:
            low = min(piece.parts, key=lambda part: (part.slope < 0, abs(part.slope), abs(part.offset)))
            written = self._sympy.binomial(self._argument(piece.top), self._argument(low))
            self._put(written, comb(sum(sizes), min(sizes)), piece.exponent)
        else:
            for part, exponent in piece.factorials():
                if part.slope:
                    self._write_factorial(part, exponent)

    def _write_run(self, run: Run) -> None:
        below = Factorial(1, run.start - 1)
        if run.length <= _LONGEST_RUN or (run.start.denominator == 1 and below.at(self._first) < 0):
            for s in (run.start + k for k in range(run.length)):
                self._put(s.denominator * self._n + s.numerator, s.denominator * (self._first + s), run.exponent)
        elif run.start.denominator == 1:
            self._write_piece(Piece((below, Factorial(0, Fraction(run.length))), run.exponent))
        else:
            self._write_factorial(Factorial(1, run.stop - 1), run.exponent)
            self._write_factorial(below, -run.exponent)

    def _write_power(self, base: int, sign: int) -> None:
        """`base**(sign·n)`, with as much of the constant in its exponent as leaves the rest prime to the base."""
        shift = 0
        for side, whole in ((1, self._scale.numerator), (-1, self._scale.denominator)):
            if abs(base) > 1 and gcd(int((removed := remove(whole, abs(base)))[0]), base) == 1:
                shift += side * removed[1]
        if base == -1 and self._scale < 0:
            shift = 1
        self._scale /= Fraction(base) ** shift
        exponent = sign * (self._n - self._origin) + shift
        if base == -1:  # only the parity of the exponent counts
            constant, rest = self._sympy.S(exponent).as_coeff_Add()
            exponent = -rest + -constant % 2 if rest.could_extract_minus_sign() else rest + constant % 2
        self._factors.append(self._sympy.Integer(base) ** exponent)

    def written(self) -> Expression:
        for sign, polynomial in self._sides.items():
            self._write_side(polynomial, sign)
        pieces, runs = gathered(self._gammas, self._countdowns, self._first)
        for piece in pieces:
            self._write_piece(piece)
        for run in runs:
            self._write_run(run)
        self.times(self._base, self._origin - self._first)
        if self._number.degree() < 1:
            self._scale *= to_fraction(self._number[0])
        else:
            self._factors.append(self._element(self._number * to_fmpq(self._scale)))
            self._scale = Fraction(1)
        if self._base.degree() > 0:
            self._factors.append(self._element(self._base) ** (self._n - self._origin))
        else:
            self._write_power(int(self._base[0].q), -1)
            self._write_power(int(self._base[0].p), 1)
        scale, rest = sympy_rational(self._scale), self._sympy.Mul(*self._factors)
        found: Expression = self._sympy.Mul(scale, rest, evaluate=not rest.is_Add or abs(self._scale) == 1)
        return found


def term_expression(
    term: HypergeometricTerm, n: Expression, first: int, root: Expression | None = None, scale: fmpq_poly | None = None
) -> Expression:
    """`scale·numerator(n)/denominator(n)·h(n)`, where `h(first) = 1`. It is exact at each index from `first` on, up to
    the first pole of the rational function or of the ratio of `h`.

    `root` is written for α, if the field is not ℚ. `scale` is a number of the field. The numerator need not be monic,
    and `n` may be any expression that stands for an integer.
    """
    if not term.numerator or (scale is not None and scale.is_zero()):
        return sympy_rational(Fraction(0))
    writer = _Writer(term, n, first, root)
    if scale is not None:
        writer.times(scale)
    for factor in term.factors:
        writer.take(factor)
    return writer.written()
