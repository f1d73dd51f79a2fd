"""`DifferentialOperator`: the equation of a generating function, its closure, and the way to and from a recurrence.

On ordinary generating functions `n` acts as `t·D` and a lag as `t`. On exponential ones `n` acts as `t·D` and a step
forward as `D`. A sum or product has its derivatives written in those of the operands, over ℚ(t), and the first relation
among them is the answer (Stanley, "Differentiably finite power series"). Series have no zero divisors, so unlike a
shift operator this one may always lose a common factor.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product, zip_longest
from math import factorial, prod

from flint import fmpq_poly, fmpz_poly

from zseq.fields.protocols import Rational
from zseq.fields.rationals import to_fmpq
from zseq.operators.dependency import Fractions, check_closure, dependency
from zseq.operators.shift import ONE, ZERO, N, Operator, ShiftOperator, shifted, without_common_factor


class DifferentialOperator(Operator):
    """It says `Σ coefficients[j](t)·f⁽ʲ⁾(t) = 0`. The last coefficient is not the zero polynomial."""

    def __init__(self, coefficients: Iterable[fmpz_poly]) -> None:
        self.coefficients = tuple(coefficients)
        assert self.coefficients[-1]

    def primitive(self) -> DifferentialOperator:
        """With no common factor, and a positive lead."""
        reduced = without_common_factor(self.coefficients)
        return DifferentialOperator(reduced if reduced[-1].leading_coefficient() > 0 else [-c for c in reduced])

    def homogeneous(self, right: fmpz_poly) -> DifferentialOperator:
        """The operator of the series that this one takes to a multiple of `right`."""
        if not right:
            return self.primitive()
        pairs = zip([*self.coefficients, ZERO], [ZERO, *self.coefficients], strict=True)
        slope = right.derivative()
        return DifferentialOperator(right * (c.derivative() + lower) - slope * c for c, lower in pairs).primitive()

    def __repr__(self) -> str:
        return f"DifferentialOperator({', '.join(c.str(var='t') for c in self.coefficients)})"


#: The derivative of one basis element, times a common denominator, as `(position, coefficient)` pairs.
_Derivative = list[tuple[int, fmpz_poly]]


def _basis_derivatives(operator: DifferentialOperator, scale: fmpz_poly) -> list[_Derivative]:
    """For the basis `f, f', …`. The denominator is `scale` times the lead."""
    *lower, lead = (c * scale for c in operator.coefficients)
    return [*([(j, lead)] for j in range(1, operator.order)), [(j, -c) for j, c in enumerate(lower)]]


def _annihilator(basis: Sequence[_Derivative], lead: fmpz_poly, ones: set[int]) -> DifferentialOperator:
    """The operator of the sum of the basis elements at the positions `ones`."""

    def derivatives() -> Iterator[Fractions]:
        vector = Fractions([ONE if i in ones else ZERO for i in range(len(basis))])
        while True:
            yield vector
            tops, bottom = vector
            found = [(c.derivative() * bottom - c * bottom.derivative()) * lead for c in tops]
            for c, derivative in zip(tops, basis, strict=True):
                for position, entry in derivative:
                    found[position] = found[position] + c * entry * bottom
            vector = Fractions(found, bottom * bottom * lead).reduced()

    return DifferentialOperator(dependency(derivatives())).primitive()


def of_series_sum(first: DifferentialOperator, second: DifferentialOperator) -> DifferentialOperator:
    """The least common left multiple."""
    if first == second or not second.order:
        return first
    if not first.order:
        return second
    check_closure(first.order + second.order, max(first.degree, second.degree))
    ours, theirs = first.coefficients[-1], second.coefficients[-1]
    moved = [[(first.order + j, c) for j, c in derivative] for derivative in _basis_derivatives(second, ours)]
    return _annihilator([*_basis_derivatives(first, theirs), *moved], ours * theirs, {0, first.order})


def of_series_product(first: DifferentialOperator, second: DifferentialOperator) -> DifferentialOperator:
    """The symmetric product."""
    if not (first.order and second.order):
        return DifferentialOperator([ONE])
    square = first == second  # products of two solutions are spanned by squares of solutions
    pairs = list(product(range(first.order), range(second.order)))
    if square:
        pairs = list(combinations_with_replacement(range(first.order), 2))
    check_closure(len(pairs), first.degree + second.degree)
    position = {pair: i for i, pair in enumerate(pairs)}
    if square:
        position |= {(j, i): place for (i, j), place in position.items()}
    ours, theirs = first.coefficients[-1], second.coefficients[-1]
    left, right = _basis_derivatives(first, theirs), _basis_derivatives(second, ours)
    basis = [[(position[k, j], c) for k, c in left[i]] + [(position[i, k], c) for k, c in right[j]] for i, j in pairs]
    return _annihilator(basis, ours * theirs, {0})


def falling(top: fmpz_poly, count: int) -> fmpz_poly:
    return prod((top - i for i in range(count)), start=ONE)


def vanishing_at(rows: Iterable[int], operator: ShiftOperator) -> ShiftOperator:
    """The same operator, but with nothing to say in these rows."""
    factor = prod((N - row for row in rows), start=ONE)
    return ShiftOperator(c * factor for c in operator.coefficients)


def of_coefficients(operator: DifferentialOperator, *, exponential: bool = False) -> ShiftOperator:
    """The recurrence of `x`, where the operator annihilates `Σ x[n]·tⁿ`, or `Σ x[n]·tⁿ/n!`.

    It holds in every row that reads no negative index. In the ordinary case it holds in all, with zeros left of 0.
    """
    by_shift: defaultdict[int, fmpz_poly] = defaultdict(fmpz_poly)
    for j, polynomial in enumerate(operator.coefficients):
        for i, c in enumerate(polynomial.coeffs()):
            if c:
                by_shift[j - i] += c * (falling(N, i) if exponential else falling(N + (j - i), j))
    low, high = min(by_shift), max(by_shift)
    found = ShiftOperator(shifted(by_shift[shift], -high) for shift in range(high, low - 1, -1))
    # A negative power of t has no coefficient to compare, though its row may read only the terms from 0 on.
    return vanishing_at(range(high - low, high), found) if exponential else found


def _in_derivatives(polynomial: fmpz_poly) -> list[fmpz_poly]:
    """The coefficients of `polynomial(t·D)`. Since `tʲ·Dʲ` is a falling power of `t·D`, this is Newton's series."""
    found: list[fmpz_poly] = []
    while polynomial:
        polynomial, remainder = divmod(polynomial, N - len(found))
        found.append(remainder.left_shift(len(found)))
    return found


def of_rows(operator: ShiftOperator, *, exponential: bool = False) -> DifferentialOperator:
    """The operator that takes the generating function of `x` to that of the left sides of the rows."""
    order, total = operator.order, [ZERO]
    for lag, c in enumerate(operator.coefficients):
        if exponential:
            part = [ZERO] * (order - lag) + _in_derivatives(shifted(c, order))
        else:
            part = [entry.left_shift(lag) for entry in _in_derivatives(shifted(c, lag))]
        total = [a + b for a, b in zip_longest(total, part, fillvalue=ZERO)]
    while not total[-1]:
        total.pop()
    return DifferentialOperator(total)


def of_generating_function(
    operator: ShiftOperator,
    term: Callable[[int], Rational],
    irregular: Iterable[int] = (),
    *,
    exponential: bool = False,
) -> DifferentialOperator:
    """The operator of `Σ term(n)·tⁿ`, or of `Σ term(n)·tⁿ/n!`, over `n ≥ 0`.

    `operator` must hold in every row from its order on, but for the `irregular` ones. Only those rows, and the first
    terms, are read: they make a polynomial right-hand side, which one more derivative removes.
    """
    order = operator.order
    right = fmpq_poly([])
    for n in {*range(order), *irregular}:
        if exponential and n < order:
            continue
        residual = to_fmpq(operator.residual(n, [term(k) for k in range(max(n - order, 0), n + 1)]))
        if exponential:
            right[n - order] = residual / factorial(n - order)
        else:
            right[n] = residual
    return of_rows(operator, exponential=exponential).homogeneous(right.numer())
