"""The sum over `k` of a product of sequences, each taken at a linear form of `n` and `k`.

Factors in `n` alone come out. If the rest depends on `k` alone, the sum is a difference of partial sums. With one
more direction, `a·n - b·k`, it is a convolution, provided that each bound is fixed in its own direction or lies where
the summand vanishes. Three rewritings lead to those forms: a change of variable `k → ±k + s·n`; the addition formula
`x[u + v] = Σ x[u + i]·e_i[v]` of a constant recurrence with basic solutions `e_i`; and binomials as factorials.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Generic, NamedTuple

from zseq.expressions.linear import Line
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.formulas.proofs.forms import Bounds, Plane, at_least, at_most, is_empty, outside, primitive
from zseq.formulas.proofs.models import added, along, multiplied, restricted, steady
from zseq.lazy import arithmetic
from zseq.lazy.core import Core
from zseq.lazy.laws.closure import is_zero
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.sums import convolve, partial_sums
from zseq.lazy.support import EVERYWHERE, Span
from zseq.lazy.vector import core_of
from zseq.limits import check_steps
from zseq.recurrence.recurrence import Recurrence


class Factor(NamedTuple, Generic[E]):
    argument: Plane
    core: Core[E]


class Binomial(NamedTuple):
    top: Plane
    bottom: Plane


class Summand(NamedTuple, Generic[E]):
    factors: Sequence[Factor[E]] = ()
    binomials: Sequence[Binomial] = ()

    def times(self, other: Summand[E]) -> Summand[E]:
        return Summand([*self.factors, *other.factors], [*self.binomials, *other.binomials])


class Total(NamedTuple, Generic[E]):
    core: Core[E]
    #: The `n` at which the core may differ from the sum.
    gaps: list[Span]


def summed(field: BaseField[E], summand: Summand[E], bounds: Bounds) -> Total[E] | None:
    """None if no rewriting helps. A binomial whose top is negative is left to the caller."""
    if direct := _by_some_variable(field, summand, bounds):
        return direct
    pieces, gaps = _separated(field, summand, bounds)
    cores = []
    for piece in pieces:
        total = _by_some_variable(field, piece, bounds)
        if total is None:
            return None
        cores.append(total.core)
        gaps += total.gaps
    return Total(added(field, cores), gaps)


def _separated(field: BaseField[E], summand: Summand[E], bounds: Bounds) -> tuple[list[Summand[E]], list[Span]]:
    """Summands with the same total, in which no factor with a constant rule holds both variables; and the gaps."""
    choices: list[list[Summand[E]]] = []
    gaps = []
    for factor in summand.factors:
        (n, k, offset), core = factor
        span, rule = _settled(factor, bounds) if n and k else Stretch[E](EVERYWHERE, Lawless.UNKNOWN)
        if not isinstance(rule, Constant):
            choices.append([Summand([factor])])
            continue
        gaps += [bounds.reaching(factor.argument, rest) for rest in outside(span)]
        window = Stretch(span, rule).window(rule.order, core.origin or 0)
        solution = partial(_solution, field, rule)
        whole = solution(window.start, core.read(window)) if window else core
        units = [[field(i == j) for j in range(rule.order)] for i in range(rule.order)]
        choices.append(
            [
                Summand([Factor(Plane(n, 0, offset + i), whole), Factor(Plane(0, k), solution(0, unit))])
                for i, unit in enumerate(units)
            ]
        )
    check_steps(10**5 * math.prod(map(len, choices)), "Separating the variables of this sum")
    pieces = [Summand([f for part in parts for f in part.factors], summand.binomials) for parts in product(*choices)]
    return pieces, gaps


def _settled(factor: Factor[E], bounds: Bounds) -> Stretch[E]:
    """A stretch of its law that holds all the terms of a factor, for all but finitely many `n`."""
    for stretch in factor.core.law().stretches():
        if all(_is_finite(bounds.reaching(factor.argument, rest)) for rest in outside(stretch.span)):
            return stretch
    return Stretch(EVERYWHERE, Lawless.UNKNOWN)


def _solution(field: BaseField[E], rule: Constant[E], start: int, values: list[E]) -> Core[E]:
    return core_of(Recurrence.constant(rule.recurrence, field=field.public).solve(dict(enumerate(values, start))))


def _is_finite(span: Span) -> bool:
    return is_empty(span) or all(span.bounded)


def _changes(summand: Summand[E]) -> Iterator[tuple[int, int]]:
    """Each `(sign, s)` for which `k → sign·k + s·n` frees some argument of `n`."""
    arguments = [factor.argument for factor in summand.factors] + [binomial.bottom for binomial in summand.binomials]
    slopes = [-n // k for n, k, _ in arguments if k and n % k == 0]
    return ((sign, s) for s in dict.fromkeys([0, *slopes]) for sign in (1, -1))


def _changed(plane: Plane, sign: int, s: int) -> Plane:
    return Plane(plane.n + plane.k * s, plane.k * sign, plane.offset)


def _by_some_variable(field: BaseField[E], summand: Summand[E], bounds: Bounds) -> Total[E] | None:
    for way in (_as_partial_sums, _as_convolution):
        for sign, s in _changes(summand):
            factors = [Factor(_changed(argument, sign, s), core) for argument, core in summand.factors]
            binomials = [Binomial(*(_changed(plane, sign, s) for plane in pair)) for pair in summand.binomials]
            inner = Summand([factor for factor in factors if factor.argument.k], binomials)
            total = way(field, inner, bounds.of(Plane(-sign * s, sign)))
            if total and all(map(_is_finite, total.gaps)):
                outer = [along(core, Line(n, offset)) for (n, k, offset), core in factors if not k]
                return Total(multiplied(field, [*outer, total.core]), total.gaps)
    return None


def _in_variable(field: BaseField[E], factors: Sequence[Factor[E]]) -> Core[E]:
    return multiplied(field, [along(core, Line(k, offset)) for (n, k, offset), core in factors if not n])


def _as_partial_sums(field: BaseField[E], summand: Summand[E], bounds: Bounds) -> Total[E] | None:
    if summand.binomials or any(factor.argument.n for factor in summand.factors):
        return None
    terms, (low, high) = _in_variable(field, summand.factors), bounds
    if not low.slope:
        return Total(along(partial_sums(restricted(terms, Span(low.offset)), low.offset), high), [])
    sums = partial_sums(terms, (terms.origin or 0) if high.slope else high.offset + 1)
    before = arithmetic.scaled(along(sums, Line(low.slope, low.offset - 1)), field(-1))
    return Total(added(field, [along(sums, high), before]), [])


def _first_nonzero(core: Core[E]) -> int | None:
    """An index before which every term is zero."""
    span, rule = next(core.law().stretches())
    return span.high + 1 if span.high is not None and is_zero(rule) else None


def _direction(summand: Summand[E]) -> tuple[int, int] | None:
    """The `(a, b)`, with `b` positive, for which each factor may be one in `k` or in `a·n - b·k`."""
    if not summand.binomials:
        n, k, _ = next((primitive(n, k) for (n, k, _), _ in summand.factors if n), Plane(0, 0))
        return (n, -k) if k else None
    (top, bottom), *others = summand.binomials
    return None if others or top.k or bottom.n or bottom.k <= 0 else (top.n, bottom.k)


def _as_convolution(field: BaseField[E], summand: Summand[E], bounds: Bounds) -> Total[E] | None:
    """With `j = b·k + d` and `m = a·n + c`, it is a sum of `x[j]·y[m-j]` over `0 ≤ j ≤ m`."""
    direction = _direction(summand)
    if direction is None:
        return None
    a, b = direction
    mixed = [factor for factor in summand.factors if factor.argument.n]
    if any(k % b or n * b != -k * a for (n, k, _), _ in mixed):
        return None
    x = _in_variable(field, summand.factors)
    y = multiplied(field, [along(core, Line(-k // b, offset)) for (_, k, offset), core in mixed])
    low, last = bounds.low, Plane(a, -b).at(bounds.high)
    if summand.binomials:
        c, d = summand.binomials[0].top.offset, summand.binomials[0].bottom.offset
    else:
        x_start = _first_nonzero(x) if low.slope else low.offset
        y_start = _first_nonzero(y) if last.slope else last.offset
        if x_start is None or y_start is None:
            return None
        c, d = -b * x_start - y_start, -b * x_start
    gaps = []  # where a bound that moves cuts off terms of the convolution
    if low.slope:
        gaps.append(at_least(Line(b * low.slope, b * low.offset + d), b))
    elif b * low.offset + d > 0:
        x = restricted(x, Span(low.offset))
    if last.slope:
        gaps.append(at_most(Line(-last.slope, d - c - last.offset), -b))
    elif last.offset + c - d > 0:
        y = restricted(y, Span(last.offset))
    if b > 1:
        check_steps(1000 * b, "This convolution")
        x = arithmetic.interleaving([x, *[steady(field, field.zero)] * (b - 1)])
    whole = convolve(along(x, Line(1, -d)), along(y, Line(1, d - c)), bool(summand.binomials))
    return Total(along(whole, Line(a, c)), [gap.meet(bounds.having(1)) for gap in gaps])
