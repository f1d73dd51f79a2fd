"""Proofs that a generating series diverges for every z but 0.

Either the rule lets no solution but 0 be bounded by a power. Or, from some row on, it gives each term as a sum of
earlier ones with weights that are not negative, and the terms there have one sign. Then nothing cancels, so a weight
that grows without bound makes the terms outgrow every power. The same goes for the differences of the terms,
whose weights come from summation by parts.
"""

from __future__ import annotations

from itertools import accumulate, pairwise

from flint import fmpq, fmpq_poly

from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.formulas.generating.problem import series_rule
from zseq.formulas.generating.tail import Tail
from zseq.lazy.laws.law import Stretch
from zseq.lazy.vector import ZVector
from zseq.operators.shift import ShiftOperator

#: The signs are looked at this far into the tail, where they have usually settled.
_SETTLED = 64


def _has_no_slow_solution(rule: ShiftOperator) -> bool:
    """Whether each term is ever smaller beside the next ones."""
    *others, last = (c.degree() for c in rule.coefficients)
    return last > max(others)


def _never_cancels(x: ZVector[E], rule: ShiftOperator, window: range, sign: int) -> bool:
    """For the terms `sign**n·x[n]`, from a window of as many as the order on."""
    lead, *others = (fmpq_poly(c)(fmpq_poly([window.stop - 1, 1])) for c in rule.coefficients)
    weights = [-(sign**lag) * c for lag, c in enumerate(others, 1)]
    terms = [sign ** (n % 2) * to_fmpq(RATIONALS(x[n])) for n in window]
    steps = [terms[0], *(after - before for before, after in pairwise(terms))]
    step_weights = [total - lead for total in accumulate(weights)]

    def is_positive(sides: list[fmpq_poly], values: list[fmpq]) -> bool:
        direction = lead.leading_coefficient()
        keeps_signs = all(c * direction >= 0 for side in (lead, *sides) for c in side.coeffs())
        return keeps_signs and all(value * values[0] > 0 for value in values)

    return is_positive(weights, terms) or is_positive(step_weights, steps)


def diverges(x: ZVector[E], tail: Tail[E], rule: ShiftOperator, exponential: bool) -> bool:
    """Whether it is proved. `rule` is that of the tail."""
    stretch, scaled = Stretch[E](tail.span, rule), series_rule(rule, tail.start, exponential)
    first = stretch.window(scaled.order, tail.start)
    if _has_no_slow_solution(scaled):
        return any(x[n] for n in first)
    if scaled.degree == scaled.coefficients[0].degree():
        return False
    window = stretch.window(rule.order, first.start + _SETTLED)
    return any(_never_cancels(x, rule, window, sign) for sign in (1, -1))
