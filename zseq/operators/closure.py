"""The shift operator of a sum, product, subsequence or interleaving, from those of its operands.

Each shift of the result is written in the first shifts of the operands, over ℚ(n), and the first relation among them
is the answer (Stanley, "Differentiably finite power series"). That divides only by leading coefficients. So the
result holds on any interval on which the operands' rows hold and their leading coefficients do not vanish.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import combinations_with_replacement, islice
from math import comb, prod

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.limits import check_steps
from zseq.operators.dependency import Fractions, check_closure, dependency
from zseq.operators.shift import ONE, ZERO, ShiftOperator, cleared, shifted

#: The operator that only the zero sequence satisfies.
IDENTITY = ShiftOperator([ONE])


def shifts(operator: ShiftOperator, first: Fractions | None = None) -> Iterator[Fractions]:
    """`y[n], y[n+1], …` in the basis `x[n], …, x[n+order-1]`, where `y[n]` is `first` or else `x[n]`."""
    *lower, lead = operator.forward_coefficients()
    vector = first or Fractions([ONE, *[ZERO] * (operator.order - 1)])
    while True:
        yield vector
        *kept, top = (shifted(c, 1) for c in (ZERO, *vector.numerators))
        denominator = shifted(vector.denominator, 1)
        if top:
            vector = Fractions(
                [c * lead - top * d for c, d in zip(kept, lower, strict=True)], denominator * lead
            ).reduced()
        else:
            vector = Fractions(kept, denominator)


def _side_by_side(first: Fractions, second: Fractions) -> Fractions:
    left = [c * second.denominator for c in first.numerators]
    right = [c * first.denominator for c in second.numerators]
    return Fractions(left + right, first.denominator * second.denominator).reduced()


def _tensor(first: Fractions, second: Fractions) -> Fractions:
    products = [a * b for a in first.numerators for b in second.numerators]
    return Fractions(products, first.denominator * second.denominator).reduced()


@lru_cache(maxsize=64)
def of_sum(first: ShiftOperator, second: ShiftOperator) -> ShiftOperator:
    """The least common left multiple."""
    if first == second or not second.order:
        return first
    if not first.order:
        return second
    check_closure(first.order + second.order, min(first.degree, second.degree) // 2)
    return ShiftOperator.forward(dependency(map(_side_by_side, shifts(first), shifts(second))))


@lru_cache(maxsize=64)
def of_product(first: ShiftOperator, second: ShiftOperator) -> ShiftOperator:
    if not (first.order and second.order):
        return IDENTITY
    order = first.order * (first.order + 1) // 2 if first == second else first.order * second.order
    check_closure(order, first.degree + second.degree)
    return ShiftOperator.forward(dependency(map(_tensor, shifts(first), shifts(second))))


def of_power(operator: ShiftOperator, exponent: int) -> ShiftOperator:
    """For a positive exponent. The basis is that of the monomials of this degree in the first shifts."""
    if exponent == 1 or not operator.order:
        return operator
    if operator.order == 1:
        check_steps((operator.degree * exponent) ** 3 // 10, "The law of this power")
        lead, trail = operator.coefficients
        return ShiftOperator([lead**exponent, -((-trail) ** exponent)])
    check_closure(comb(operator.order + exponent - 1, operator.order - 1), operator.degree * exponent)
    monomials = list(combinations_with_replacement(range(operator.order), exponent))
    powers = (
        Fractions(
            [prod((v.numerators[i] for i in monomial), start=ONE) for monomial in monomials], v.denominator**exponent
        )
        for v in shifts(operator)
    )
    return ShiftOperator.forward(dependency(powers))


def of_image(operator: ShiftOperator, applied: Sequence[fmpz_poly]) -> ShiftOperator:
    """The operator of `y[n] = Σ applied[i](n)·x[n+i]`.

    It holds on the interval of `x`, less its last `max(order, len(applied)) - 1` indices.
    """
    if not operator.order:
        return IDENTITY
    total = Fractions([ZERO] * operator.order)
    for c, term in zip(applied, shifts(operator), strict=False):
        pairs = zip(total.numerators, term.numerators, strict=True)
        numerators = [a * term.denominator + b * c * total.denominator for a, b in pairs]
        total = Fractions(numerators, total.denominator * term.denominator).reduced()
    check_closure(operator.order, operator.degree)
    return ShiftOperator.forward(dependency(shifts(operator, total)))


@lru_cache(maxsize=64)
def of_subsequence(operator: ShiftOperator, step: int, offset: int) -> ShiftOperator:
    """The operator of `n ↦ x[step·n + offset]`, for a positive step."""
    if not operator.order:
        return IDENTITY
    check_closure(operator.order, operator.degree * step)
    check_steps(20 * (step * operator.order) ** 2 * max(operator.degree, 1), "The law of this subsequence")
    line = fmpz_poly([offset, step])
    relation = dependency(islice(shifts(operator), 0, None, step))
    return ShiftOperator.forward([c(line) for c in relation]).primitive()


def spread(operator: ShiftOperator, step: int, offset: int) -> ShiftOperator:
    """The operator of the sequence that has `x[m]` at `step·m + offset`, and zeros between."""
    line = fmpq_poly([fmpq(-offset, step), fmpq(1, step)])
    coefficients = [ZERO] * (step * operator.order + 1)
    coefficients[::step] = cleared([fmpq_poly(c)(line) for c in operator.coefficients])
    return ShiftOperator(coefficients)


def of_interleaving(operators: Sequence[ShiftOperator]) -> ShiftOperator:
    """The operator of `k·m + r ↦ x_r[m]`, for `k` operands."""
    parts = [spread(operator, len(operators), r) for r, operator in enumerate(operators)]
    return reduce(of_sum, parts).primitive()
