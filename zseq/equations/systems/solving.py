"""The solution of a system, as one interleaved sequence and as a vector for each name.

The rows and the values meet in the window of the fixed lags. If they conflict and may start later, all equations start
in the same level, the first that works, but none later than just past the values of its own sequence. A large system
first solves only the rows right of its values: a term that those settle is the same in every solution.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.laws import origin_of
from zseq.equations.fixed_lags.nearby import NearFirst, near_zone
from zseq.equations.fixed_lags.row_table import RowTable
from zseq.equations.fixed_lags.window import Conflict, Window
from zseq.equations.fixed_lags.window_terms import Later, widening
from zseq.equations.systems.elimination import reversible
from zseq.equations.systems.laws import Laws
from zseq.equations.systems.naming import LARGE, SystemTable, SystemTerms, inconsistent, row_text
from zseq.equations.systems.orbits import Continued, Orbit, orbit_of
from zseq.errors import InconsistentError, LimitError, UndefinedTermError, UnderdeterminedError
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws import closure
from zseq.lazy.laws.law import Law, Lawless, Stretch
from zseq.lazy.laws.shortcut import is_far
from zseq.lazy.laws.shrinking import shrunk
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.memo import Memo
from zseq.lazy.support import Span
from zseq.recurrence.extension import Terms

#: So many levels left of the values are found by elimination, even if rows can be made to step there.
_NEAR = 16


class _Settled(NamedTuple, Generic[E]):
    table: SystemTable[E]
    terms: Terms[E]
    #: If the equations hold only from some level on, a row that fails before it.
    failing: Conflict[E] | None = None


class Solution(Generic[E]):
    """The interleaved sequence with these values, by position."""

    def __init__(self, table: SystemTable[E], values: Mapping[int, E], index: str, *, may_retreat: bool) -> None:
        self._table, self._values, self._index, self._may_retreat = table, values, index, may_retreat
        self._layout, self._field = table.layout, table.field
        self._is_large = bool(values) and self._layout.size >= LARGE and bool(table.regimes.pieces[0].classes)
        self._ahead = self._rows_ahead() if self._is_large else None
        self._levels = Memo(self._whole_level, lambda terms: sum(64 + self._field.bits(term) for term in terms))
        self.terms: Terms[E]
        if self._ahead:
            self.terms = _Either(self._ahead, min(values), Later(lambda: self._settled.terms))
        elif table.needs_reversal and values and not self._reverses_at_once:
            self.terms = _Either(self._settled.terms, min(values) - _NEAR * self._layout.size, Later(self._far_left))
        else:
            self.terms = self._settled.terms

    def _terms(self, table: RowTable[E], values: Mapping[int, E], failing: Conflict[E] | None) -> Terms[E]:
        """Raises `Conflict`."""
        window = Window(table, values)
        widen = widening(window, values, lambda conflict: inconsistent(self._layout, conflict, self._index))
        excuse = "no equation of the system reaches it. Give a value, or a wider range."
        if failing:
            row = row_text(self._layout, failing, self._index)
            excuse = f"the system does not hold so far to the left, because {row}, which the given values rule out."
        return SystemTerms(window, values, widen, excuse, self._layout)

    def _solved(self, table: SystemTable[E], failing: Conflict[E] | None = None) -> _Settled[E]:
        """Raises `Conflict`. Rows far from the values wait until a term needs them."""
        zone = near_zone(table, self._values)
        if zone is None:
            return _Settled(table, self._terms(table, self._values, failing), failing)

        def whole() -> Terms[E]:
            try:
                return self._terms(table, self._values, failing)
            except Conflict as conflict:
                raise inconsistent(self._layout, conflict, self._index) from None

        values = {i: value for i, value in self._values.items() if zone.span.holds(i)}
        near = self._terms(table.within(zone.span), values, failing)
        return _Settled(table, NearFirst(zone, near, Later(whole)), failing)

    def _from_level(self, level: int) -> SystemTable[E]:
        """A sequence without values begins with the first of the others."""
        layout = self._layout
        latest = [layout.level(min(self._values))] * layout.size
        for i in sorted(self._values):
            latest[i % layout.size] = layout.level(i) + 1
        return self._table.from_levels([min(level, own) for own in latest])

    def _retreat(self) -> _Settled[E]:
        """Some level must fail. Double the retreat until one does, and then bisect."""
        good, stride = self._layout.level(max(self._values)) + 1, 1
        self._solved(self._from_level(good))
        bad, failing = None, None
        while bad is None or good - bad > 1:
            level = good - stride if bad is None else (good + bad) // 2
            try:
                self._solved(self._from_level(level))
                good, stride = level, 2 * stride
            except Conflict as conflict:
                bad, failing = level, conflict
        return self._solved(self._from_level(good), failing)

    @property
    def _reverses_at_once(self) -> bool:
        return self._table.needs_reversal and all(rows.is_steady for rows in self._table.classes)

    @cached
    def _settled(self) -> _Settled[E]:
        try:
            if self._is_large and self._may_retreat and self._ahead is None:
                return self._retreat()
            try:
                return self._solved(reversible(self._table, self._index) if self._reverses_at_once else self._table)
            except Conflict:
                if not self._may_retreat:
                    raise
            return self._retreat()
        except Conflict as conflict:
            raise inconsistent(self._layout, conflict, self._index) from None

    def _rows_ahead(self) -> Terms[E] | None:
        with suppress(Conflict):
            return self._solved(self._from_level(self._layout.level(min(self._values)) + 1)).terms
        return None

    def _far_left(self) -> Terms[E]:
        """By equivalent rows that can be stepped through backward."""
        with suppress(LimitError, Conflict):
            return self._solved(reversible(self._settled.table, self._index)).terms
        return self._settled.terms

    @cached
    def _orbit(self) -> Orbit[E] | None:
        """For the terms right of every value and every end of a range."""
        table = self._settled.table if self._ahead is None else self._table
        places = [*self._values, *table.regimes.cuts, *table.tops(lambda rows: rows.singular)]
        if not places or is_far((max(places) - min(places)) // self._layout.size):
            return None
        with suppress(UndefinedTermError, UnderdeterminedError):
            terms = self._ahead or self.terms
            return orbit_of(table.regimes.pieces[-1], terms, max(places) + 1, self._layout.size)
        return None

    @cached
    def _continued(self) -> list[Continued[E]]:
        """By place, each indexed by the level."""
        assert self._orbit
        (rule, first, terms), size = self._orbit, self._layout.size
        skips = [(place - first) % size for place in range(size)]
        return [Continued(self._field, rule, (first + i) // size, terms[i::size][: rule.order]) for i in skips]

    @cached
    def _reaches_left(self) -> bool:
        """Whether the same rows hold on all of ℤ with these values, as far as the orbit can tell."""
        table, size = self._table, self._layout.size
        if table.regimes.cuts or table.tops(lambda rows: rows.singular) or not self._orbit:
            return False
        return all(self._field.equal(self._continued[i % size].term(i // size), x) for i, x in self._values.items())

    def _by_orbit(self, place: int, level: int) -> Continued[E] | None:
        """A sequence's own recurrence, where it holds and saves work. That takes about a period for each sequence."""
        if not self._values or (self._layout.size < LARGE and self._field.is_field):
            return None
        if level < self._layout.level(min(self._values)):
            is_near = level >= self._layout.level(min(self._values)) - 2 * self._layout.size
            return self._continued[place] if not is_near and self._reaches_left else None
        if self._layout.size < LARGE:
            return None
        if level > self._layout.level(max(self._values)) + 2 * self._layout.size and self._orbit:
            return self._continued[place] if level >= self._continued[place].first else None
        return None

    def _whole_level(self, level: int) -> list[E]:
        """Its terms, up to the first that cannot be read. The sequences of a large system share the work."""
        found: list[E] = []
        with suppress(UndefinedTermError, UnderdeterminedError, InconsistentError):
            found.extend(islice(self.terms.open(self._layout.size * level, 1), self._layout.size))
        return found

    def _term(self, place: int, level: int) -> E:
        if own := self._by_orbit(place, level):
            return own.term(level)
        if self._layout.size >= LARGE and place < len(found := self._levels(level)):
            return found[place]
        return self.terms.term(self._layout.size * level + place)

    def _open(self, place: int, level: int, step: int) -> Iterator[E]:
        size = self._layout.size
        if size < LARGE and (self._field.is_field or (step > 0 and not self._by_orbit(place, level))):
            # A term of another sequence may be unreadable. Then go on term by term, which raises if a wanted one is.
            with suppress(UndefinedTermError, UnderdeterminedError, InconsistentError):
                for term in islice(self.terms.open(size * level + place, step), 0, None, size):
                    yield term
                    level += step
        while True:
            own = self._by_orbit(place, level)
            if own and ((step > 0 and level >= own.first) or self._reaches_left):
                yield from own.open(level, step)
            yield self._term(place, level)
            level += step

    @cached
    def _laws(self) -> Laws[E]:
        table = self._settled.table
        zone = near_zone(table, self._values) if self._may_retreat else None
        return Laws(table, self._values, self.terms.term, zone.span.low if zone else None)

    def _law(self, place: int) -> Law[E]:
        """By level."""
        size = self._layout.size
        if self._reaches_left:
            assert self._orbit
            return Law.everywhere(self._orbit.rule)
        if size >= LARGE and self._orbit:
            stretches = [Stretch(Span(self._continued[place].first), self._orbit.rule)]
            return Law([*self._undefined_left(), *stretches])
        return self._laws.of(place)

    def _undefined_left(self) -> list[Stretch[E]]:
        table = self._settled.table
        if table.regimes.pieces[0].classes:
            return []
        first = min([table.regimes.cuts[0] - table.width, *self._values])
        return [Stretch(Span(None, self._layout.level(first) - 1), Lawless.UNDEFINED)]

    def core(self, name: str, label: str) -> Core[E]:
        offset, place = divmod(self._layout.position(name, 0), self._layout.size)
        origin = origin_of(self._table, self._values)
        core: Core[E] = Core(
            self._field,
            lambda n: self._term(place, n + offset),
            lambda n, step: self._open(place, n + offset, step),
            law=lambda: shrunk(core, closure.of_shift(self._law(place), offset)),
            origin=None if origin is None else self._layout.level(origin) - offset,
            label=label,
        )
        return core

    @property
    def starts_later(self) -> bool:
        """Whether the values are known, without more work, to rule out some rows on the left."""
        return self._ahead is None and self._settled.failing is not None


class _Either(Generic[E]):
    """The terms of `ahead` from position `first` on, where it has them, and otherwise those of `whole`."""

    def __init__(self, ahead: Terms[E], first: int, whole: Terms[E]) -> None:
        self._ahead, self._first, self._whole = ahead, first, whole

    def term(self, n: int) -> E:
        if n >= self._first:
            with suppress(UndefinedTermError, UnderdeterminedError):
                return self._ahead.term(n)
        return self._whole.term(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        if n >= self._first:
            with suppress(UndefinedTermError, UnderdeterminedError):
                for term in self._ahead.open(n, step):
                    yield term
                    n += step
                    if n < self._first:
                        break
        yield from self._whole.open(n, step)
