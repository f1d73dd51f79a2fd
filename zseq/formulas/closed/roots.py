"""The solutions that belong to one irreducible factor of a characteristic polynomial, and how they are written.

Sums over all the roots, such as `Σ α**(n + i)`, have their terms in the field. So weights are found and checked there,
and radicals, cosines and `RootSum` appear only in the writing.
"""

from __future__ import annotations

from math import gcd
from typing import Generic, NamedTuple

from flint import fmpz_poly

from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.closed.power_sums import power_sums
from zseq.formulas.regular import polynomial_expression

#: Roots of unity are a `RootSum` where they would take more cosines than this.
_MOST_COSINES = 500
#: At these orders SymPy's own cosines are simple square roots, which cancel.
_ORDERS_IN_RADICALS = (5, 8, 10, 12)
#: A longer coefficient is not factored.
_MOST_OPERATIONS = 300


class Summand(NamedTuple):
    coefficient: Expression
    #: The part that depends on the index.
    function: Expression


def _has_parameters(expression: Expression) -> bool:
    """Constants such as `pi` count."""
    return bool(expression.free_symbols) or not load_sympy().S(expression).is_algebraic


def factored(coefficient: Expression) -> Expression:
    """A coefficient with parameters in factors, and a number as it is."""
    sympy = load_sympy()
    if _has_parameters(coefficient) and sympy.count_ops(coefficient) <= _MOST_OPERATIONS:
        coefficient = sympy.factor(coefficient)
    return coefficient


class Roots(Generic[E]):
    """The roots of a monic irreducible polynomial. Solution `i` is `Σ α**(n + i)`, for `i` below the degree."""

    def __init__(self, field: BaseField[E], monic: list[E]) -> None:
        self.field, self.monic, self.degree = field, monic, len(monic) - 1
        self._sums = power_sums(field, monic)

    def values(self, n: int) -> list[E]:
        """Term `n` of each solution."""
        return self._sums[n : n + self.degree]

    def summands(self, weights: list[E], n: Expression) -> list[Summand]:
        """The combination of the solutions with these weights."""
        sympy = load_sympy()
        from zseq.formulas.closed.root_sums import ROOT

        terms = (self._written(c) * ROOT**i for i, c in enumerate(weights))
        scale, weight = sympy.factor_terms(sympy.Add(*terms)).as_independent(ROOT, as_Add=False)
        return [Summand(scale, self._sum(weight * ROOT**n))]

    def basis(self, n: Expression) -> list[Expression]:
        """Solutions with the same span, as a person would choose them."""
        from zseq.formulas.closed.root_sums import ROOT

        return [self._sum(ROOT ** (n + i)) for i in range(self.degree)]

    def _sum(self, summand: Expression) -> Expression:
        from zseq.formulas.closed.root_sums import ROOT, RootSum

        polynomial = polynomial_expression(self.field, self.monic, ROOT)
        total: Expression = RootSum(polynomial, load_sympy().Lambda(ROOT, summand), ROOT)
        return total

    def _written(self, a: E) -> Expression:
        return factored(self.field.to_sympy(self.field.normal(a)))


class _Single(Roots[E]):
    def summands(self, weights: list[E], n: Expression) -> list[Summand]:
        return [Summand(self._written(weights[0]), *self.basis(n))]

    def basis(self, n: Expression) -> list[Expression]:
        return [self.field.to_sympy(self.field.normal(-self.monic[0])) ** n]


class _Pair(Roots[E]):
    """`α, β = (p ± √D)/2`. The solutions are Lucas's `α**n + β**n` and `(α**n - β**n)/√D`."""

    def __init__(self, field: BaseField[E], monic: list[E]) -> None:
        super().__init__(field, monic)
        self._trace = field.normal(-monic[1])
        self._discriminant = field.normal(monic[1] * monic[1] - field(4) * monic[0])
        self._radical = _square_root(field.to_sympy(self._discriminant))

    def values(self, n: int) -> list[E]:
        this, following = super().values(n)
        return [this, self.field.divide(following + following - self._trace * this, self._discriminant)]

    def summands(self, weights: list[E], n: Expression) -> list[Summand]:
        sympy, field = load_sympy(), self.field
        if _has_parameters(self._radical):
            for shift in (0, 1, -1, 2, -2):
                even, odd = self._shifted(weights, shift)
                first, second = self.basis(n + shift)
                if field.is_zero(even):
                    return [Summand(self._written(odd) / self._radical, first - second)]
                if field.is_zero(odd):
                    return [Summand(self._written(even), first + second)]
            plain, radical = self._written(weights[0]), self._written(weights[1]) / self._radical
        else:
            plain = self._written(weights[0])
            radical = self._written(field.divide(weights[1], self._discriminant)) * self._radical
        pair = [plain + radical, plain - radical]
        if not _has_parameters(plain + radical):
            pair = [sympy.expand(c) for c in pair]
        return list(map(Summand, pair, self.basis(n)))

    def _shifted(self, weights: list[E], shift: int) -> list[E]:
        """The weights for the exponent `n + shift`: the coefficient of `α**n` is multiplied by `α**-shift`."""
        (even, odd), (v, u), field = weights, self.values(-shift), self.field
        return [field.divide(even * v + odd * u, 2), field.divide(odd * v + even * u * self._discriminant, 2)]

    def basis(self, n: Expression) -> list[Expression]:
        middle = self.field.to_sympy(self._trace) / 2
        return [(middle + self._radical / 2) ** n, (middle - self._radical / 2) ** n]


def _square_root(square: Expression) -> Expression:
    """Either of the two, with the square factors taken out."""
    sympy = load_sympy()
    outside, inside = sympy.S.One, sympy.S.One
    if not _has_parameters(square):
        inside = square
    else:
        for factor in sympy.Mul.make_args(factored(square)):
            base, exponent = factor.as_base_exp()
            if factor.is_Rational and factor != -1:
                whole, rest = sympy.sqrt(abs(factor)).as_coeff_Mul()
                outside, inside = outside * whole, inside * rest**2 * sympy.sign(factor)
            elif exponent.is_Integer:
                outside, inside = outside * base ** (exponent // 2), inside * base ** (exponent % 2)
            else:
                inside *= factor
    root: Expression = outside * sympy.sqrt(sympy.expand(inside))
    return root


class _Rotation(_Pair[E]):
    """`α, β = ρ·exp(±iθ)`, so the solutions are `2·ρ**n·cos(θn)` and `ρ**(n - 1)·sin(θn)/sin(θ)`."""

    def __init__(self, field: BaseField[E], monic: list[E], angle: Expression) -> None:
        super().__init__(field, monic)
        self._modulus: Expression = load_sympy().sqrt(field.to_sympy(monic[0]))
        self._angle = angle

    def summands(self, weights: list[E], n: Expression) -> list[Summand]:
        height = self._modulus * load_sympy().sin(self._angle)
        sine = self._written(weights[1]) / height
        pair = [self._written(weights[0] + weights[0]), sine if _has_parameters(sine) else load_sympy().expand(sine)]
        return list(map(Summand, pair, self.basis(n)))

    def basis(self, n: Expression) -> list[Expression]:
        from zseq.formulas.closed import waves

        sympy = load_sympy()
        home = waves if self._angle.has(sympy.acos) else sympy
        return [self._modulus**n * wave(self._angle * n) for wave in (home.cos, home.sin)]


def _angle(field: BaseField[E], monic: list[E]) -> Expression | None:
    """The argument of complex roots, if it is a multiple of π/4 or π/6, or if their modulus is 1."""
    sympy = load_sympy()
    norm, trace = field.to_sympy(monic[0]), -field.to_sympy(monic[1])
    if norm == 1 and isinstance(half := trace / 2, sympy.cos) and _has_parameters(half):
        given: Expression = half.args[0]
        return given
    if not (norm.is_Rational and norm > 0) or _has_parameters(trace) or not sympy.S(trace).is_real:
        return None
    square = field.to_sympy(field.divide(monic[1] * monic[1], monic[0]))
    if square in (0, 1, 2, 3):
        angle: Expression = sympy.acos(sympy.sign(trace) * sympy.sqrt(square) / 2)
        return angle
    if norm == 1 and square < 4:
        arc: Expression = sympy.acos(trace / 2)
        return arc if arc.has(sympy.acos) else None
    return None


class _Unity(Roots[E]):
    """The primitive roots of unity of one order. A solution is twice a sum of cosines, one for each conjugate pair."""

    def __init__(self, field: BaseField[E], monic: list[E], order: int) -> None:
        super().__init__(field, monic)
        sympy = load_sympy()
        self._order = order
        self._angles = [2 * sympy.pi * k / order for k in range(1, (order + 1) // 2) if gcd(k, order) == 1]

    def summands(self, weights: list[E], n: Expression) -> list[Summand]:
        from zseq.formulas.closed import waves

        doubled = [self._written(c + c) for c in self._sparse(weights)]
        used = [(i if 2 * i <= self._order else i - self._order, c) for i, c in enumerate(doubled) if c != 0]
        if len(used) * len(self._angles) > _MOST_COSINES or self._order > waves.MOST_ORDER:
            return super().summands(weights, n)
        sympy = load_sympy()
        cos = sympy.cos if self._order in _ORDERS_IN_RADICALS else waves.cos
        return [Summand(c, cos(sympy.Mul(angle, n + i))) for i, c in used for angle in self._angles]

    def _sparse(self, weights: list[E]) -> list[E]:
        """For a prime order, the shifts over a whole period add up to 0. So the commonest weight can be taken off."""
        if self.degree < self._order - 1:
            return weights
        period = [self.field.zero, *weights]
        commonest = max(period, key=period.count)
        return [c - commonest for c in (*weights, self.field.zero)]

    def basis(self, n: Expression) -> list[Expression]:
        sympy = load_sympy()
        return [wave(angle * n) for angle in self._angles for wave in (sympy.cos, sympy.sin)]


def _order_of_unity(field: BaseField[E], monic: list[E]) -> int:
    """The order of the roots of a cyclotomic polynomial, and 0 for any other."""
    written = [field.to_sympy(c) for c in monic]
    if not all(c.is_Integer for c in written):
        return 0
    return int(fmpz_poly([load_sympy().S(c).p for c in written]).is_cyclotomic())


def roots_of(field: BaseField[E], monic: list[E]) -> Roots[E]:
    """For an irreducible polynomial, from the constant term up."""
    if len(monic) == 2:
        return _Single(field, monic)
    if len(monic) == 3:
        angle = _angle(field, monic)
        return _Pair(field, monic) if angle is None else _Rotation(field, monic, angle)
    order = _order_of_unity(field, monic)
    return _Unity(field, monic, order) if order else Roots(field, monic)
