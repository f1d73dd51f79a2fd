"""An equation with fixed lags, from a row of convolutions.

A convolution whose kernel has a rational generating function obeys a short recurrence that reads a few terms. Its
hypergeometric factors must cancel, so that this recurrence is over ℚ(n). Then consecutive rows are written in a window
of each convolution, a window of the rest, and terms. The first combination that is free of both windows is the answer
(for the row of quicksort, this is the usual "multiply by n and subtract").
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.equations.long_rows.laws.kernels import Convolution, Irreducible, Row
from zseq.equations.long_rows.laws.tails import Filter, Tails
from zseq.expressions.evaluation import evaluate
from zseq.expressions.hypergeometric import Growth
from zseq.expressions.kinds import Ratio
from zseq.expressions.tree import Node, total
from zseq.fields.polynomials import common_multiple, multiply
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.lazy.laws.law import Constant, as_operator
from zseq.limits import check_steps
from zseq.operators.closure import of_product, of_sum
from zseq.operators.dependency import Fractions, check_closure, combination, dependency
from zseq.operators.shift import ONE, ZERO, ShiftOperator, cleared, shifted

_ONE = fmpq_poly([1])


class _Part(NamedTuple):
    """`weight·t(n)`, where `Σ own[i](n)·t(n-i) = Σ read[lag](n)·a(n-lag)`."""

    weight: Fractions
    own: Sequence[fmpz_poly]
    read: dict[int, fmpz_poly]
    #: Whether the weight has `(-1)^n` as a further factor.
    alternates: bool = False


def _times(*ratios: Ratio) -> Ratio:
    return Ratio(prod((r.top for r in ratios), start=_ONE), prod((r.bottom for r in ratios), start=_ONE))


def _back(ratio: Ratio, lag: int) -> Ratio:
    line = fmpq_poly([-lag, 1])
    return Ratio(ratio.top(line), ratio.bottom(line))


def _whole(ratios: Sequence[Ratio]) -> Fractions:
    bottom = common_multiple(_ONE, *(ratio.bottom for ratio in ratios))
    *tops, denominator = cleared([*(r.top * (bottom // r.bottom) for r in ratios), bottom])
    return Fractions(tops, denominator)


def _rational(growth: Growth) -> Ratio:
    """A growth whose factorials cancel, but for rational functions. A factor `(-1)^n` is left out."""
    found, left = [], dict[tuple[int, fmpq, int], int]()
    for (slope, offset, step), exponent in growth.factorials:
        count = int((offset / step).floor())
        check_steps(abs(count * exponent) ** 3, "The law of these factorials")
        base = offset - count * step
        left[slope, base, step] = left.get((slope, base, step), 0) + exponent
        lines = (fmpq_poly([base + step * i, slope]) for i in range(min(count, 0) + 1, max(count, 0) + 1))
        factor = prod(lines, start=_ONE) ** abs(exponent)
        found.append(Ratio(factor, _ONE) if count * exponent > 0 else Ratio(_ONE, factor))
    if abs(growth.base) != 1 or any(left.values()):
        raise Irreducible
    return _times(*found)


def _decay(growth: Growth, lag: int) -> Ratio:
    """Its value at `n - lag` over that at `n`."""
    if growth == Growth():
        return _times()
    check_steps(abs(lag) ** 4, "The law of these rows")
    top, bottom = growth.quotient()
    step = Ratio(bottom, top) if lag > 0 else Ratio(top, bottom)
    return _times(*(_back(step, i) for i in range(min(lag, 0), max(lag, 0))))


def _number(value: object) -> Ratio:
    return Ratio(_ONE * to_fmpq(RATIONALS(value)), _ONE)


def _parts(tails: Tails[E], convolution: Convolution) -> Iterator[_Part]:
    """Each `t` is the sum for one hypergeometric term of `inner`, over the growth of that term."""
    top, bottom, lag = tails.filter(convolution)
    # If `inner` is zero from some index on, its first values still leave a sum.
    for growth, inner in (tails.terms(convolution.inner) or {Growth(): _number(0)}).items():
        own = [_times(_number(c), _decay(growth, i)) for i, c in enumerate(bottom)]
        read = [_times(_number(c), _decay(growth, i), _back(inner, i)) for i, c in enumerate(top, lag)]
        row = _whole([*own, *read]).numerators
        for other, outer in tails.terms(convolution.outer).items():
            weight = _whole([_times(outer, _rational(growth.times(other)))])
            yield _Part(weight, row[: len(own)], dict(enumerate(row[len(own) :], lag)), growth.base * other.base < 0)


def _operator(tails: Tails[E], tree: Node) -> ShiftOperator:
    return _regular(tails, as_operator(tails.rule(tree)))


def _regular(tails: Tails[E], operator: ShiftOperator) -> ShiftOperator:
    tails.pass_roots(operator.coefficients[:1])
    return operator


def _of_rest(tails: Tails[E], row: Row) -> ShiftOperator:
    found = _operator(tails, total(row.rest))
    for part in row.sums:
        top, bottom, lag = tails.filter(part)
        summed = ShiftOperator.constant([-RATIONALS(c) for c in bottom[1:]])
        inner = _operator(tails, part.inner)
        tails.start_at(tails.low + max(lag + len(top), 0))
        images = (inner.shift(-i) for i, c in enumerate(top, lag) if not tails.field.is_zero(c))
        read = reduce(lambda a, b: _regular(tails, of_sum(a, _regular(tails, b))), images, ShiftOperator([ONE]))
        whole = of_product(_operator(tails, part.outer), read * summed)
        found = _regular(tails, of_sum(found, _regular(tails, whole)))
    return found


def _all_parts(tails: Tails[E], row: Row) -> list[_Part]:
    parts = [part for convolution in row.convolutions for part in _parts(tails, convolution)]
    for lag, coefficients in row.near.items():
        for growth, ratio in tails.terms(total(coefficients)).items():
            parts.append(_Part(_whole([_times(ratio, _rational(growth))]), [ONE], {lag: ONE}, growth.base < 0))
    parts.append(_Part(Fractions([ONE]), _of_rest(tails, row).coefficients, {}))
    tails.pass_roots(c for part in parts for c in (part.weight.denominator, part.own[0]))
    return parts


def _eliminated(tails: Tails[E], parts: Sequence[_Part], parity: int) -> tuple[int, ShiftOperator]:
    """From the rows that begin at an `n` of this parity: an operator, and first the parity of its last term."""
    lags = [0, *(lag for part in parts for lag in part.read)]
    states, behind = sum(len(part.own) - 1 for part in parts), max(lags)
    # The columns: the windows before n, and then the terms from a(n - behind) on.
    size = states + behind + states - min(lags) + 1
    check_closure(states, max(c.degree() for part in parts for c in part.own))
    check_steps(10 * size**2 * len(parts), "The law of these rows")

    def unit(column: int) -> Fractions:
        return Fractions([ONE if i == column else ZERO for i in range(size)])

    columns = iter(range(states))
    histories = [[unit(next(columns)) for _ in part.own[1:]] for part in parts]
    rows: list[Fractions] = []

    def windows() -> Iterator[Fractions]:
        for k in range(states + 1):
            weighted = []
            for (weight, own, read, alternates), history in zip(parts, histories, strict=True):
                known = [(-shifted(c, k), t) for c, t in zip(own[1:], reversed(history), strict=False)]
                known += [(shifted(c, k), unit(states + behind + k - lag)) for lag, c in read.items()]
                history.append(latest := combination(known, size, shifted(own[0], k)))
                divided = Fractions(latest.numerators, latest.denominator * shifted(weight.denominator, k))
                sign = -1 if alternates and (parity + k) % 2 else 1
                weighted.append((sign * shifted(weight.numerators[0], k), divided))
            rows.append(combination(weighted, size, ONE))
            yield Fractions(rows[-1].numerators[:states], rows[-1].denominator)

    relation = dependency(windows())
    found = combination(zip(relation, rows, strict=True), size, ONE).numerators[states:]
    used = [i for i, c in enumerate(found) if c]
    if not used:
        raise Irreducible
    operator = ShiftOperator.forward([shifted(c, behind - used[0]) for c in found[used[0] : used[-1] + 1]])
    tails.start_at(tails.low + size)
    return (parity + used[-1] - behind) % 2, _regular(tails, operator)


def polynomial_rules(tails: Tails[E], row: Row) -> list[ShiftOperator]:
    """Over QQ, one operator, or else one for the even rows and one for the odd.

    On return, `tails.low` is an index from which the terms obey them, and past their singular rows.
    """
    parts = _all_parts(tails, row)
    period = 2 if any(part.alternates for part in parts) else 1
    found = dict(_eliminated(tails, parts, parity) for parity in range(period))
    if len(found) < period:
        raise Irreducible
    return [found[parity] for parity in sorted(found)]


def constant_rule(tails: Tails[E], row: Row) -> Constant[E]:
    """Over any field, if all weights are kernels. The generating functions of the parts are added."""
    field = tails.field

    def fixed(tree: Node) -> E:
        if not tree.is_fixed:
            raise Irreducible
        return evaluate(tree, 0, field)

    rest = tails.rule(total(row.rest))
    if row.sums or not isinstance(rest, Constant):
        raise Irreducible
    parts = [(fixed(total(trees)), Filter([field.one], [field.one], lag)) for lag, trees in row.near.items()]
    parts += [(field.multiply(fixed(part.outer), fixed(part.inner)), tails.filter(part)) for part in row.convolutions]
    lags = [0, *(part.lag for _, part in parts)]
    size = max(lags) - min(lags) + sum(len(part.top) + len(part.bottom) for _, part in parts) + rest.order
    tails.start_at(tails.low + 2 * size)
    top, bottom = [field.zero] * size, [field.one]
    for weight, part in parts:
        top = [*multiply(field, top, part.bottom), *[field.zero] * size]
        for i, c in enumerate(multiply(field, part.top, bottom) if part.top else [], part.lag - min(lags)):
            top[i] = field.normal(top[i] + field.multiply(weight, c))
        bottom = multiply(field, bottom, part.bottom)
    whole = multiply(field, top, [field.one, *(field.normal(-c) for c in rest.recurrence)])
    used = [i for i, c in enumerate(whole) if not field.is_zero(c)]
    if not used:
        raise Irreducible
    return Constant(tuple(field.divide(-c, whole[used[0]]) for c in whole[used[0] + 1 : used[-1] + 1]))
