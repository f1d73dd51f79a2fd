"""The law of the solution of an equation, from its rows.

Each regime is cut at its poles, at its singular rows, and where its right-hand side changes its rule. Between those
cuts the rows give a rule that every solution obeys. So `order` consecutive terms of a stretch show whether the values
determine it, and those are the only terms that are read.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from itertools import pairwise
from math import lcm
from typing import Generic, NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from zseq.equations.fixed_lags.residue_rows import ResidueRows, UndefinedRowError
from zseq.equations.fixed_lags.row_table import Regime, RowTable, StuckError
from zseq.errors import InconsistentError, LimitError, UndefinedTermError, UnderdeterminedError
from zseq.expressions.evaluation import Undefined, reciprocal
from zseq.fast.steps import Row
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Law, Lawless, Rule, Stretch
from zseq.lazy.piecewise import Piecewise, runs
from zseq.lazy.support import Span
from zseq.operators.shift import cleared, integer_roots
from zseq.recurrence.rows import to_row

#: Terms are probed only this near a given value, and so many more of them than the order.
_NEAR, _PROBES = 1000, 8
#: Polynomial rows that repeat modulo m give a constant rule, if its order is at most this.
_MOST_ORDER = 10_000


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
    from zseq.expressions.laws import centre, of_exponential_polynomials

    orders = [(rows.extra_order or 0) * (d + 1) for rows, d in zip(_by_residue(regime), degrees, strict=True)]
    near = max((rows.top(centre(rows.rest)) for rows in regime.classes), key=abs)
    near = max((rows.tops.span.low or 0 for rows in regime.classes if rows.one_sided), default=near)
    return Law.everywhere(of_exponential_polynomials(regime.field, term, orders, near))


def _scaled_rest(regime: Regime[E], factors: list[fmpq_poly]) -> Law[E] | None:
    """Over QQ, the law by top of `rest` times a polynomial in n for each residue."""
    from zseq.expressions.laws import Branch, of_formulas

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
    from zseq.expressions.laws import Branch, of_formulas
    from zseq.lazy.laws.solutions import of_periodic_rows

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
    from zseq.lazy.laws.solutions import of_polynomial_rows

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


def _repeating_rows(regime: Regime[E], first: int) -> _Rows[E] | None:
    """In characteristic m, polynomial rows are periodic. Only those from `first` on are spoken of.

    Their singular rows recur without end, so that further left than the given values they may fail unforeseen.
    """
    from zseq.expressions.laws import of_exponential_polynomials
    from zseq.lazy.laws.solutions import of_periodic_rows

    field, m, classes = regime.field, regime.field.characteristic, regime.classes
    if not m or regime.forcing_order is None or not all(rows.is_repeating for rows in classes):
        return None
    period = lcm(*(rows.period_modulo(m) for rows in classes))
    if period * (regime.width + regime.forcing_order) > _MOST_ORDER:
        return None

    @cache
    def solved(residue: int) -> tuple[Row[E], E]:
        """The row, and what its `rest` is multiplied by."""
        top = first + (residue - first) % period
        terms = regime.at(top)[0].row(top).terms
        scale = reciprocal(regime.at(top)[0].entries[0], -terms.pop(top, field.zero), field)
        return to_row({top - i: field.multiply(scale, c) for i, c in terms.items()}), scale

    def extra(top: int) -> E:
        (rows,) = regime.at(top)
        return field.multiply(solved(top % period)[1], rows.value(rows.rest, top))

    try:
        table, scales = zip(*map(solved, range(period)), strict=True)
    except (UndefinedRowError, Undefined):
        return None
    forcing = None
    if not all(rows.is_homogeneous for rows in classes):
        steady = all(field.equal(scale, scales[i % regime.period]) for i, scale in enumerate(scales))
        step = regime.period if steady else period
        orders = [regime.at(top)[0].extra_order or 0 for top in range(step)]
        forcing = Law.everywhere(of_exponential_polynomials(field, extra, orders, first))

    def stretches(tops: Span) -> list[Stretch[E]]:
        return of_periodic_rows(field, table, tops.meet(Span(first)), forcing)

    return _Rows(stretches, forcing)


def _rows(regime: Regime[E], first: int) -> _Rows[E] | None:
    if not regime.forward:
        return None
    if regime.steady:
        return _steady_rows(regime)
    return _polynomial_rows(regime) if regime.field is RATIONALS else _repeating_rows(regime, first)


def _of_regime(regime: Regime[E], tops: Span, after: int) -> Iterator[Stretch[E]]:
    """The indices that rows reach as UNKNOWN stretches, and the rules among them. No value is given from `after` on."""
    rows = _rows(regime, after if tops.low is None else max(after, tops.low))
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


def _last_stuck(term: Callable[[int], E], first: int, width: int) -> int | None:
    """Where a non-unit bars the way back: the index near `first` from which down no term follows."""
    stuck = None
    for n in range(first - 2 * width - _PROBES, first):
        try:
            term(n)
        except StuckError:
            stuck = n
        except (UndefinedTermError, UnderdeterminedError):
            if stuck is None:
                break
            stuck = n
        else:
            break
    return stuck


def law_of(table: RowTable[E], given: Collection[int], term: Callable[[int], E], sure_from: int | None) -> Law[E]:
    """For the solution with these terms. The rows before `sure_from` may yet turn out not to hold."""
    stretches: list[Stretch[E]] = [Stretch(_span(run.start, run.stop), Lawless.UNKNOWN) for run in runs(given)]
    left = table.regimes.pieces[0]
    if left.classes and not table.field.is_field and not (left.bijective and left.obstacle is None):
        first = min(given, default=0) + table.width  # no step leads further back
        sure_from = first if sure_from is None else max(sure_from, first)
    if sure_from is not None:
        is_barred = left.classes and left.bijective and left.obstacle is not None
        stuck = _last_stuck(term, min(given, default=0), table.width + left.period) if is_barred else None
        stretches.append(Stretch(_span(None if stuck is None else stuck + 1, sure_from), Lawless.UNKNOWN))
        table = table.starting(sure_from)
    for tops, regime in _regimes(table):
        stretches += _of_regime(regime, tops, max(given, default=-1) + 1)
    return Law(_probed(stretch, term, given) for stretch in _layered(stretches).stretches())
