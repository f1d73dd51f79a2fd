"""The law of the solution of an equation, from its rows.

Each regime is cut at its poles, at its singular rows, and where its right-hand side changes its rule. Between those
cuts the rows give a rule that every solution obeys. So `order` consecutive terms of a stretch show whether the values
determine it, and those are the only terms that are read.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise
from typing import Generic, NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.equations.fixed_lags.residue_rows import ResidueRows
from zseq.equations.fixed_lags.row_table import Regime, RowTable
from zseq.errors import InconsistentError, LimitError, UndefinedTermError, UnderdeterminedError
from zseq.expressions.laws import Branch, centre, of_exponential_polynomials, of_formulas
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Law, Lawless, Rule, Stretch
from zseq.lazy.laws.solutions import of_periodic_rows, of_polynomial_rows
from zseq.lazy.piecewise import Piecewise, runs
from zseq.lazy.support import Span
from zseq.operators.shift import cleared, integer_roots

#: Terms are probed only this near a given value, and so many more of them than the order.
_NEAR, _PROBES = 1000, 8


def _span(low: int | None, stop: int | None) -> Span:
    return Span(low, None if stop is None else stop - 1)


def _without(span: Span, holes: Iterable[int]) -> Iterator[Span]:
    ends = [None if span.low is None else span.low - 1, *sorted(set(filter(span.holds, holes)))]
    for before, after in pairwise([*ends, None if span.high is None else span.high + 1]):
        if before is None or before + 1 != after:
            yield _span(None if before is None else before + 1, after)


def _regimes(table: RowTable[E]) -> list[tuple[Span, Regime[E]]]:
    return [(_span(low, stop), regime) for low, stop, regime in table.regimes.segments() if regime.classes]


def _reach(tops: Span, regime: Regime[E]) -> Span:
    return tops.plus(Span(-regime.width, 0))


def origin_of(table: RowTable[E], given: Collection[int]) -> int | None:
    """The given index nearest to 0, within the last regime if one is."""
    last = [n for tops, regime in _regimes(table)[-1:] for n in given if _reach(tops, regime).holds(n)]
    return min(last or given, key=abs, default=None)


class _Rows(NamedTuple, Generic[E]):
    """A regime, ready to give stretches on any interval of tops that avoids `singular`."""

    stretches: Callable[[Span], list[Stretch[E]]]
    forcing: Law[E] | None = None
    singular: Collection[int] = ()


def _by_residue(regime: Regime[E]) -> list[ResidueRows[E]]:
    return [regime.at(top)[0] for top in range(regime.period)]


def _exponential(regime: Regime[E], term: Callable[[int], E], degrees: Iterable[int]) -> Law[E]:
    """For right-hand sides that have a bound on their order, each times a polynomial of some degree."""
    orders = [(rows.extra_order or 0) * (d + 1) for rows, d in zip(_by_residue(regime), degrees, strict=True)]
    near = max((rows.top(centre(rows.rest)) for rows in regime.classes), key=abs)
    near = max((rows.tops.span.low or 0 for rows in regime.classes if rows.one_sided), default=near)
    return Law.everywhere(of_exponential_polynomials(regime.field, term, orders, near))


def _scaled_rest(regime: Regime[E], factors: list[fmpq_poly]) -> Law[E] | None:
    """Over QQ, the law by top of `rest` times a polynomial in n for each residue."""
    field, period, classes = regime.field, regime.period, _by_residue(regime)

    def term(top: int) -> E:
        rows = classes[top % period]
        return field.multiply(rows.value(rows.rest, top), field(factors[top % period](rows.n(top))))

    if all(rows.is_homogeneous for rows in classes):
        return None
    if regime.forcing_order is not None:
        return _exponential(regime, term, (factor.degree() for factor in factors))
    return of_formulas(field, [Branch(rows.rest, rows.line(period, r), factors[r]) for r, rows in enumerate(classes)])


def _steady_rows(regime: Regime[E]) -> _Rows[E] | None:
    field, forcing = regime.field, None
    if regime.forcing and regime.forcing_order is not None:
        forcing = _exponential(regime, regime.forcing.at, [0] * regime.period)
    elif regime.forcing and field is not RATIONALS:
        classes = enumerate(_by_residue(regime))
        forcing = of_formulas(field, [Branch(rows.rest, rows.line(regime.period, r)) for r, rows in classes])
    elif regime.forcing:
        scales = [RATIONALS.polynomial([RATIONALS(rows.steady_scale())]) for rows in _by_residue(regime)]
        forcing = _scaled_rest(regime, scales)
    return _Rows(lambda tops: of_periodic_rows(field, regime.piece.rows, tops, forcing), forcing)


def _polynomial_rows(regime: Regime[E]) -> _Rows[E] | None:
    polynomials: list[list[fmpz_poly]] = []
    factors, singular = [], []
    for residue, rows in enumerate(_by_residue(regime)):
        whole = rows.without_denominators()
        if whole is None:
            return None
        slope, offset = rows.line(regime.period, residue)
        n = fmpq_poly([offset - fmpq(slope * residue, regime.period), fmpq(slope, regime.period)])
        by_top = [whole.coefficients.get(lag, fmpq_poly([]))(n) for lag in range(rows.reach + 1)]
        *row, scale = cleared([*by_top, fmpq_poly([1])])
        polynomials.append(row)
        factors.append(whole.factor * scale)
        singular += [top for top in integer_roots(row[0]) if top % regime.period == residue]
    if all(row == polynomials[0] for row in polynomials):
        del polynomials[1:]
    forcing = _scaled_rest(regime, factors)
    return _Rows(lambda tops: of_polynomial_rows(regime.field, polynomials, tops, forcing), forcing, singular)


def _rows(regime: Regime[E]) -> _Rows[E] | None:
    if not regime.forward:
        return None
    if regime.steady:
        return _steady_rows(regime)
    return _polynomial_rows(regime) if regime.field is RATIONALS else None


def _of_regime(regime: Regime[E], tops: Span) -> Iterator[Stretch[E]]:
    """The indices that rows reach as UNKNOWN stretches, and the rules among them."""
    rows = _rows(regime)
    for defined in _without(tops, (top for found in regime.classes for top in found.undefined)):
        if rows is None:
            yield Stretch(_reach(defined, regime), Lawless.UNKNOWN)
            continue
        for span, rule in rows.forcing.stretches(defined) if rows.forcing else [(defined, None)]:
            if rule is not Lawless.UNDEFINED:
                yield Stretch(_reach(span, regime), Lawless.UNKNOWN)
            if not isinstance(rule, Lawless):
                for part in _without(span, rows.singular):
                    yield from rows.stretches(part)


def _layered(stretches: list[Stretch[E]]) -> Law[E]:
    """Rules lie over what is unknown, a longer rule over a shorter one, and what is left is undefined."""

    def rank(stretch: Stretch[E]) -> tuple[bool, bool, bool, int]:
        return (
            not isinstance(stretch.rule, Lawless),
            stretch.span.high is None,
            stretch.length is None,
            stretch.length or 0,
        )

    rules: Piecewise[Rule[E] | Lawless] = Piecewise([Lawless.UNDEFINED])
    for (low, high), rule in sorted(stretches, key=rank):
        if low is None or high is None or low <= high:
            before = [] if low is None else rules.starts(stop=low)
            rules = Piecewise.of([*before, (low, rule), *([] if high is None else rules.starts(high + 1))])
    return Law(Stretch(_span(low, stop), rule) for low, stop, rule in rules.segments())


def _is_determined(term: Callable[[int], E], n: int) -> bool:
    try:
        term(n)
    except (UndefinedTermError, UnderdeterminedError):
        return False
    return True


def _probed(stretch: Stretch[E], term: Callable[[int], E], given: Collection[int]) -> Stretch[E]:
    """A stretch near the values loses its rule if they do not determine it."""
    span, rule = stretch
    if rule is Lawless.UNDEFINED or (rule is Lawless.UNKNOWN and (stretch.length or _PROBES + 1) > _PROBES):
        return stretch
    order = _PROBES if isinstance(rule, Lawless) else rule.order
    near = min(given or [0], key=lambda n: abs(stretch.window(1, n).start - n))
    window = stretch.window(order, near)
    if not window or abs(window.start - near) > _NEAR + order:
        return stretch
    try:
        if all(_is_determined(term, n) for n in window):
            return stretch
        partly = any(_is_determined(term, n) for n in stretch.window(2 * order + _PROBES, near - order))
    except (LimitError, InconsistentError):  # far rows have a say, and reading a term will tell
        return stretch
    return Stretch(span, Lawless.UNKNOWN if partly else Lawless.UNDEFINED)


def law_of(table: RowTable[E], given: Collection[int], term: Callable[[int], E], sure_from: int | None) -> Law[E]:
    """For the solution with these terms. The rows before `sure_from` may yet turn out not to hold."""
    stretches: list[Stretch[E]] = [Stretch(_span(run.start, run.stop), Lawless.UNKNOWN) for run in runs(given)]
    left = table.regimes.pieces[0]
    if left.classes and not table.field.is_field and not (left.bijective and left.obstacle is None):
        first = min(given, default=0) + table.width  # no step leads further back
        sure_from = first if sure_from is None else max(sure_from, first)
    if sure_from is not None:
        stretches.append(Stretch(_span(None, sure_from), Lawless.UNKNOWN))
        table = table.starting(sure_from)
    for tops, regime in _regimes(table):
        stretches += _of_regime(regime, tops)
    return Law(_probed(stretch, term, given) for stretch in _layered(stretches).stretches())
