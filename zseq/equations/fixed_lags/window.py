"""Exact elimination around the places where an equation cannot simply be stepped through.

Those places are the given values, the ends of ranges and the singular rows. They form clusters. Within a
cluster every row enters one elimination, whose unknowns are the terms themselves. Between clusters the rows
are regular, and the last terms of one cluster are carried to the next by the fast layer.

The echelon always describes exactly the solutions of the values and rows entered so far. The method is Gaussian
elimination on a band, in which a singular row is one more linear constraint.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.residue_rows import ResidueRows
from zseq.equations.fixed_lags.row_table import Regime, RowTable
from zseq.errors import UndefinedTermError
from zseq.fields.congruences import echelon_for
from zseq.fields.linalg import Form
from zseq.fields.protocols import E
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_count, check_steps

#: Clusters closer than this are merged.
_GAP = 64
#: With no value to go by and no roots to be found, the rows this near 0 are tried.
_NEAR_ZERO = 8
#: From this order on, constant rows among the given values are checked all at once.
_LONG_ROW = 16


class Conflict(Exception, Generic[E]):
    """A row contradicts the values and the rows before it."""

    def __init__(self, top: int, rows: ResidueRows[E], row: Form[E]) -> None:
        self.top, self.rows, self.row = top, rows, row


class Run(Generic[E]):
    """One solution of a regime, from the terms just before `start`, read by index."""

    def __init__(self, regime: Regime[E], start: int, sign: int, before: Mapping[int, E], homogeneous: bool) -> None:
        field, self._sign = regime.field, sign
        steps = Piecewise([regime.steps(homogeneous=homogeneous, sign=sign)])
        self._walk = Walk(sign * start, steps, lambda m: before.get(sign * m, field.zero), field.bits)

    def term(self, n: int) -> E:
        return self._walk.term(self._sign * n)

    def open(self, n: int, step: int) -> Iterator[E]:
        return (self._walk.ascending if step == self._sign else self._walk.descending)(self._sign * n)

    def last(self, indices: range) -> list[E]:
        """The terms at a few indices, ascending, at the far end of a forward run."""
        return list(islice(self.open(indices.start, 1), len(indices)))


class Separated(NamedTuple, Generic[E]):
    """A family of solutions, each given by its terms at the same few indices."""

    particular: dict[int, E]
    #: A homogeneous solution for each free unknown.
    directions: dict[int, dict[int, E]]


def separate(forms: Mapping[int, Form[E]]) -> Separated[E]:
    """The family of solutions that these forms, by index, describe."""
    directions: dict[int, dict[int, E]] = {}
    for index, form in forms.items():
        for name, weight in form.terms.items():
            directions.setdefault(name, {})[index] = weight
    return Separated({index: form.constant for index, form in forms.items()}, directions)


def margin(regime: Regime[E]) -> int:
    """After this many rows from a free start, colliding rows have had their full effect."""
    return (regime.width + 2) * regime.period + regime.width


def _places(table: RowTable[E], given: Iterable[int]) -> list[range]:
    """Intervals that the clusters must cover."""
    width = table.width
    places = [range(i, i + 1) for i in given]
    if not table.is_decided:  # then take every row that touches a value
        places = [range(place.start - width, place.stop + width) for place in places]
    if not places and not all(rows.has_known_zeros for rows in table.classes):
        places = [range(-_NEAR_ZERO - width, _NEAR_ZERO)]
    places += [range(top - width, top + 1) for top in (*table.regimes.cuts, *table.tops(lambda r: r.singular))]
    # A short row stops only a walk to the left. Far right of everything else, it is stepped over.
    short = table.tops(lambda rows: rows.short)
    edge = max((place.stop for place in places), default=short[0] if short else 0) + 4 * _GAP
    places += [range(top - width, top + 1) for top in short if top <= edge]
    return places or [range(1)]


class Window(Generic[E]):
    """The solutions on the clusters. `extra` are more indices to cover.

    With `outward`, the rows are entered away from a run of values. Each then brings one new unknown, where rows that
    come from the left make a dense system. The solutions are the same, but a `Conflict` need not be the leftmost.
    """

    def __init__(
        self, table: RowTable[E], values: Mapping[int, E], extra: Iterable[int] = (), *, outward: bool = False
    ) -> None:
        self.table, self._values = table, values
        self._turn = max(values) if outward and table.field.is_field else None
        places = sorted(_places(table, [*values, *extra]), key=lambda place: place.start)
        left, right = table.regimes.pieces[0], table.regimes.pieces[-1]
        #: The indices outside these bounds belong to the tails.
        self.low = places[0].start
        self.high = max(self.low + table.width, *(place.stop for place in places)) - 1
        first = self.low - (margin(left) if left.classes and not left.bijective else 0)
        last = self.high + (margin(right) if right.classes and not right.forward else 0)
        self.clusters: list[range] = []
        for place in [range(first, self.low + table.width), *places, range(self.high, last + 1)]:
            if self.clusters and place.start <= self.clusters[-1].stop + _GAP + 2 * table.width:
                self.clusters[-1] = range(self.clusters[-1].start, max(self.clusters[-1].stop, place.stop))
            else:
                self.clusters.append(place)
        #: Modulo m, free unknowns with lower names than this stand for no term.
        self.lowest = first - 2 * table.width - 1
        self.echelon = echelon_for(table.field, self.lowest)
        self._eliminate()

    def _eliminate(self) -> None:
        field, planned = self.table.field, self.clusters
        for i, value in self._values.items():
            self.echelon.add({i: field.one}, -value)
        self.clusters = []
        satisfied = self._satisfied()
        for cluster in planned:
            if self.clusters and not self._carry(self.clusters[-1].stop, cluster.start):
                tops = range(self.clusters[-1].stop, cluster.stop)
                check_count(tops.stop - tops.start, "The number of rows to eliminate one by one")
                self.clusters[-1] = range(self.clusters[-1].start, cluster.stop)
            else:
                tops = cluster
                check_steps(100 * (tops.stop - tops.start), "Eliminating these rows")
                self.clusters.append(cluster)
            for top in self._in_order(tops):
                if top not in satisfied:
                    self._add_rows(top, planned[0].start)

    def _in_order(self, tops: range) -> Iterable[int]:
        if self._turn is None or self._turn not in tops:
            return tops
        return chain(range(self._turn, tops.start - 1, -1), range(self._turn + 1, tops.stop))

    def _satisfied(self) -> range:
        """Tops of long constant rows that hold only given values, and hold. One product of polynomials checks all."""
        field, values = self.table.field, self._values
        if not (field.polynomial and _LONG_ROW <= self.table.width < len(values)):
            return range(0)
        low, high = min(values), max(values)
        regime = self.table.regimes.at(high)
        if high - low >= len(values) or regime.period > 1 or not (regime.steady and regime.forward):
            return range(0)
        (rows,) = regime.classes
        if not rows.is_homogeneous:
            return range(0)
        by_lag = [field.zero] * (rows.reach + 1)
        for lag, tree in rows.entries.items():
            by_lag[lag] = rows.steady_value(tree)
        given = field.polynomial([values[i] for i in range(low, high + 1)])
        last_failure = low + given.mul_low(field.polynomial(by_lag), len(values)).degree()
        cuts = [cut for cut in self.table.regimes.cuts if cut <= high]
        return range(max(low + rows.reach, last_failure + 1, *cuts), high + 1)

    def _add_rows(self, top: int, first: int) -> None:
        regime = self.table.regimes.at(top)
        if all(top - rows.reach < first for rows in regime.at(top)):
            return  # the left tail will use them
        for rows, row in self.table.rows(top):
            if top - rows.reach >= first and not self.require(row.terms, row.constant):
                raise Conflict(top, rows, row)

    def require(self, terms: Mapping[int, E], constant: E) -> bool:
        """Add an equation, and say whether it is consistent with the others."""
        form = self.echelon.add(terms, constant)
        return bool(form.terms) or self.table.field.is_zero(form.constant)

    def forms(self, indices: Iterable[int]) -> dict[int, Form[E]]:
        return {i: self.echelon.value(i) for i in indices}

    def _carry(self, start: int, stop: int) -> bool:
        """Express the terms just before `stop` by those just before `start`, if the rows between allow."""
        regime, field = self.table.regimes.at(start), self.table.field
        if not regime.classes or not regime.forward:
            return not regime.classes
        particular, directions = separate(self.forms(range(start - regime.width, start)))
        ends = range(stop - self.table.width, stop)
        try:
            constants = Run(regime, start, 1, particular, homogeneous=False).last(ends)
            weights = {name: Run(regime, start, 1, d, homogeneous=True).last(ends) for name, d in directions.items()}
        except UndefinedTermError:
            return False
        for k, i in enumerate(ends):
            self.require({i: -field.one, **{name: found[k] for name, found in weights.items()}}, constants[k])
        return True
