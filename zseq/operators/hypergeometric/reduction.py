"""Reduction of order: if y solves L, then L is a left multiple of the least operator F of y.

With `scale·L = Q·F`, the solutions of L are the x with `F(x) = z` for a solution z of Q. If F has order 1, that is one
summation. Repeating it gives the d'Alembertian solutions (Abramov and Petkovšek, 1994).
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpz_poly

from zseq.operators.dependency import Fractions, check_closure, dependency
from zseq.operators.hypergeometric.terms import HypergeometricTerm
from zseq.operators.hypergeometric.twisted import twisted
from zseq.operators.shift import ONE, ZERO, ShiftOperator, cleared, shifted, without_common_factor


class Quotient(NamedTuple):
    """`scale(n)·L = operator·F`, row by row."""

    operator: ShiftOperator
    scale: fmpz_poly


def operator_of(term: HypergeometricTerm) -> ShiftOperator:
    """The least operator over ℚ that the term solves. Its solutions are spanned by the conjugates of the term."""
    size, ratio = term.conjugates, term.ratio()
    check_closure(size, max(ratio.numerator.degree(), ratio.denominator.degree()) if size > 1 else 1)
    shifts = twisted(ShiftOperator([ONE] * (size + 1)), ratio)
    entries = cleared([part for shift in shifts for part in shift.parts])
    return ShiftOperator(dependency(Fractions(entries[i : i + size]) for i in range(0, len(entries), size))).primitive()


def right_quotient(operator: ShiftOperator, factor: ShiftOperator) -> Quotient | None:
    """None if `factor` is no right factor, that is, if one of its solutions does not solve the operator."""
    rest, scale = list(operator.coefficients), ONE
    quotient: list[fmpz_poly] = []
    for j in range(operator.order - factor.order + 1):
        row = [shifted(c, -j) for c in factor.coefficients]
        step, entry = without_common_factor([row[0], rest[j]]) if rest[j] else (ONE, ZERO)
        rest, scale = [c * step for c in rest], scale * step
        quotient = [*(c * step for c in quotient), entry]
        for i, c in enumerate(row):
            rest[j + i] = rest[j + i] - entry * c
    if any(rest):
        return None
    scale, *quotient = without_common_factor([scale, *quotient])
    return Quotient(ShiftOperator(quotient), scale)
