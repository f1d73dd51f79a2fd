"""The laws of the solutions of periodic and polynomial rows, and of the left sides of such rows.

One period of periodic rows acts on a window by the monodromy, so its characteristic polynomial in the shift by a
period takes every homogeneous solution to zero (Floquet). A right-hand side adds its own factor. For polynomial rows,
the shifts of a solution are written over ℚ(n) in a window of it and one of the right-hand side, once for each residue
class of n. A relation common to all classes holds at every n. That divides only by leads, which do not vanish.

The stretches come in order, as `Law` takes them. They reach as far left of the rows as those read, and leave out
what is not known.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import count, islice

from flint import fmpz_poly

from zseq.fast.periodic import PeriodicSteps
from zseq.fast.steps import Row, dense, length
from zseq.fields.base import BaseField
from zseq.fields.linalg import first_relation, matrix_polynomial
from zseq.fields.polynomials import Polynomial, characteristic_polynomial, multiply, recurrence_of
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, as_operator, constant_on, regular
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators import constant
from zseq.operators.closure import shifts
from zseq.operators.dependency import Fractions, check_closure, combination, dependency
from zseq.operators.shift import ONE, ZERO, ShiftOperator, shifted

#: Row `n` has the left side `Σ rows[n % len(rows)][j](n)·x[n-j]`.
PolynomialRows = Sequence[Sequence[fmpz_poly]]


def of_periodic_rows(
    field: BaseField[E], rows: Sequence[Row[E]], tops: Span, forcing: Law[E] | None
) -> list[Stretch[E]]:
    """For `x[n] = Σ c·x[n-lag] + forcing[n]`, with the row `rows[n % len(rows)]`, for each `n` in `tops`."""
    period, width = len(rows), max(map(length, rows))
    own = cache(lambda: _floquet(field, rows))
    found: list[Stretch[E]] = []
    for span, rule in _ruled(forcing, tops, period):
        if isinstance(rule, ShiftOperator):
            found += _solved(field, _as_polynomials(field, rows), span, rule, scaled=True)
        else:
            monic = multiply(field, own(), _by_periods(field, rule, period))
            found.append(_spread(field, span.plus(Span(-width, 0)), monic, period))
    return found


def of_polynomial_rows(
    field: BaseField[E], rows: PolynomialRows, tops: Span, forcing: Law[E] | None, *, scaled: bool = False
) -> list[Stretch[E]]:
    """For left sides that equal `forcing[n]`, times the lead if `scaled`. Only QQ has such laws."""
    if not _is_rational(field):
        return []
    parts = _ruled(forcing, tops, len(rows))
    return [stretch for span, rule in parts for stretch in _solved(field, rows, span, as_operator(rule), scaled=scaled)]


def of_periodic_image(field: BaseField[E], rows: Sequence[Row[E]], tops: Span, law: Law[E]) -> list[Stretch[E]]:
    """For `n ↦ x[n] - Σ c·x[n-lag]` on `tops`, given the law of `x`."""
    found: list[Stretch[E]] = []
    for span, rule in _read_by(law, tops, max(map(length, rows)), len(rows)):
        if isinstance(rule, ShiftOperator):
            found += _applied(field, _as_polynomials(field, rows), span, rule)
        else:
            found.append(_spread(field, span, _by_periods(field, rule, len(rows)), len(rows)))
    return found


def of_polynomial_image(field: BaseField[E], rows: PolynomialRows, tops: Span, law: Law[E]) -> list[Stretch[E]]:
    """For the left sides on `tops`, each divided by its lead, given the law of `x`."""
    if not _is_rational(field):
        return []
    parts = _read_by(law, tops, max(map(len, rows)) - 1, len(rows))
    return [stretch for span, rule in parts for stretch in _applied(field, rows, span, as_operator(rule))]


def _is_rational(field: BaseField[E]) -> bool:
    return field is RATIONALS


def _longer(span: Span, period: int) -> bool:
    return span.low is None or span.high is None or span.high - span.low >= period


def _ruled(law: Law[E] | None, within: Span, period: int) -> Iterator[tuple[Span, Constant[E] | ShiftOperator]]:
    """The stretches that have a rule, and are longer than a period. No law stands for zero."""
    if _longer(within, period):
        for span, rule in (law or Law.everywhere(Constant(()))).stretches(within):
            if not isinstance(rule, Lawless) and _longer(span, period):
                yield span, rule


def _read_by(law: Law[E], tops: Span, width: int, period: int) -> Iterator[tuple[Span, Constant[E] | ShiftOperator]]:
    """The runs of rows that read a single stretch, with its rule."""
    for span, rule in _ruled(law, tops.plus(Span(-width, 0)), period + width):
        yield span.plus(Span(width, 0)), rule


def _floquet(field: BaseField[E], rows: Sequence[Row[E]]) -> Polynomial[E]:
    """The characteristic polynomial of the monodromy."""
    if len(rows) == 1:
        return characteristic_polynomial(field, dense(rows[0], field.zero))
    steps = PeriodicSteps(field, rows, None)
    width = steps.width
    polynomial = width**4 // 4 if not field.matrix else width**3 // 10 if field.finite else width**4 // 400
    check_steps(polynomial + width * (width + len(rows) + sum(map(len, rows))), "The law of these rows")
    if not field.is_field:
        return characteristic_polynomial(field, constant.of_matrix(field, steps.monodromy(0)))
    return matrix_polynomial(field, steps.monodromy(0))


def _by_periods(field: BaseField[E], rule: Constant[E], period: int) -> Polynomial[E]:
    """The least monic polynomial in the shift by a period that takes every solution of a rule to zero."""
    order = rule.order
    if period == 1 or not order:
        return characteristic_polynomial(field, rule.recurrence)
    if constant.has_one_lag(field, rule.recurrence):
        return characteristic_polynomial(field, constant.of_subsequence(field, rule.recurrence, period))
    check_steps(order * order * (period + order // 20), "The law of this sequence")
    if not field.is_field:
        strided = constant.of_subsequence(field, rule.recurrence, period)
        return characteristic_polynomial(field, strided)
    row = tuple((lag, c) for lag, c in enumerate(rule.recurrence, 1) if not field.is_zero(c))
    impulse = [*[field.zero] * (order - 1), field.one]  # its shifts span the solutions
    terms = [*impulse, *islice(PeriodicSteps(field, [row], None).stream(0, impulse), order * period)]
    return first_relation(field, [terms[k * period : k * period + order] for k in range(order + 1)])


def _spread(field: BaseField[E], span: Span, monic: Polynomial[E], period: int) -> Stretch[E]:
    """For a polynomial in the shift by a period."""
    spread = [field.zero] * ((len(monic) - 1) * period + 1)
    spread[::period] = monic
    return constant_on(field, span, [field.normal(c) for c in recurrence_of(spread)])


def _as_polynomials(field: BaseField[E], rows: Sequence[Row[E]]) -> PolynomialRows:
    return [as_operator(Constant(tuple(dense(row, field.zero)))).coefficients for row in rows]


def _joined(first: Fractions, second: Fractions) -> Fractions:
    left = [c * second.denominator for c in first.numerators]
    right = [c * first.denominator for c in second.numerators]
    return Fractions(left + right, first.denominator * second.denominator).reduced()


def _common(field: BaseField[E], span: Span, classes: Sequence[Iterator[Fractions]]) -> list[Stretch[E]]:
    """From consecutive terms, as they are written when the first lies in each residue class."""
    relation = dependency(reduce(_joined, parts) for parts in zip(*classes, strict=True))
    unused = next(i for i, c in enumerate(relation) if c)
    operator = ShiftOperator.forward([shifted(c, -unused) for c in relation[unused:]])
    return _within(field, span.plus(Span(unused, 0)), operator)


def _within(field: BaseField[E], span: Span, operator: ShiftOperator) -> list[Stretch[E]]:
    return regular(field, span, operator) if _longer(span, 0) else []


def _check(rows: PolynomialRows, order: int, operator: ShiftOperator) -> None:
    check_closure(order * len(rows), max(operator.degree, *(c.degree() for row in rows for c in row)) // len(rows))


def _solved(
    field: BaseField[E], rows: PolynomialRows, tops: Span, forcing: ShiftOperator, *, scaled: bool
) -> list[Stretch[E]]:
    width = max(j for row in rows for j, c in enumerate(row) if c)
    span, size = tops.plus(Span(-width, 0)), width + forcing.order
    if len(rows) == 1 and not (scaled and forcing.order and rows[0][0].degree()):
        return _within(field, span, forcing * ShiftOperator(rows[0][: width + 1]))
    _check(rows, size, forcing)

    def terms(residue: int) -> Iterator[Fractions]:
        """`x[n], x[n+1], …` in the first `width` of them, and the forcing from row `n + width` on."""
        recent = deque((Fractions([ONE if i == j else ZERO for i in range(size)]) for j in range(width)), width)
        yield from tuple(recent)
        extras = shifts(forcing.shift(width))
        for k in count(width):
            lead, *others = (shifted(c, k) for c in rows[(residue + k) % len(rows)])
            weighted = [(-c, term) for c, term in zip(others, reversed(recent), strict=False)]
            if forcing.order:
                numerators, denominator = next(extras)
                weighted.append((lead if scaled else ONE, Fractions([*[ZERO] * width, *numerators], denominator)))
            term = combination(weighted, size, lead)
            recent.append(term)
            yield term

    return _common(field, span, [terms(residue) for residue in range(len(rows))])


def _applied(field: BaseField[E], rows: PolynomialRows, tops: Span, operator: ShiftOperator) -> list[Stretch[E]]:
    if not operator.order:
        return [Stretch(tops, Constant(()))]
    width = max(map(len, rows)) - 1
    _check(rows, operator.order, operator)

    def terms(residue: int) -> Iterator[Fractions]:
        """The rows from `n` on, in the terms from `x[n - width]` on."""
        source = shifts(operator.shift(-width))
        recent = deque(islice(source, width), width + 1)
        for k, term in enumerate(source):
            recent.append(term)
            row = [shifted(c, k) for c in rows[(residue + k) % len(rows)]]
            yield combination(zip(row, reversed(recent), strict=False), operator.order, row[0])

    return _common(field, tops, [terms(residue) for residue in range(len(rows))])
