"""The terms of an equation: from the clusters of a window, and by stepping between and beyond them.

Outside the clusters, one particular solution is stepped along with a homogeneous one for each free unknown. By
superposition, a term is the same in all solutions exactly when those homogeneous ones vanish there.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import count
from typing import Generic, NamedTuple, NoReturn

from zseq.equations.fixed_lags.row_table import Regime, StuckError
from zseq.equations.fixed_lags.window import Conflict, Run, Window, separate
from zseq.errors import GapError, UndefinedTermError, UnderdeterminedError, brief, brief_list
from zseq.fields.congruences import Congruences
from zseq.fields.linalg import Echelon
from zseq.fields.protocols import E
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.memo import Memo
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.recurrence.extension import Extension, Family, Terms
from zseq.recurrence.reduction import Reduction

#: A window is first widened by this many rows.
_FIRST_REACH = 32


class _ByIndex(Generic[E]):
    """Terms that are looked up one at a time."""

    def __init__(self, term: Callable[[int], E]) -> None:
        self.term = term

    def open(self, n: int, step: int) -> Iterator[E]:
        return map(self.term, count(n, step))


class _Unlinked(Generic[E]):
    """The terms of rows that read no other term, so that stepping can start anywhere."""

    def __init__(self, regime: Regime[E]) -> None:
        self._steps = {sign: regime.steps(homogeneous=False, sign=sign) for sign in (1, -1)}

    def term(self, n: int) -> E:
        return next(self.open(n, 1))

    def open(self, n: int, step: int) -> Iterator[E]:
        return self._steps[step].stream(step * n, ())


class Later(Generic[E]):
    """Terms whose set-up waits until one is read."""

    def __init__(self, build: Callable[[], Terms[E]]) -> None:
        self._build = build

    @cached
    def _terms(self) -> Terms[E]:
        return self._build()

    def term(self, n: int) -> E:
        return self._terms.term(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        return self._terms.open(n, step)


class LeftHistory(NamedTuple, Generic[E]):
    """The reduction of a steady far left whose rows collide, and its history just left of a window."""

    reduction: Reduction[E]
    indices: list[int]


def left_history(window: Window[E]) -> LeftHistory[E]:
    reduction = Reduction(Piecewise([window.table.regimes.pieces[0].piece]))
    return LeftHistory(reduction, list(reduction.left_shape.history(window.low - 1)))


def _doubled_reach(distance: int) -> int:
    """The first of 32, 64, 128, ... that exceeds the distance, so that few windows serve all indices."""
    doublings = (distance // _FIRST_REACH).bit_length()
    return _FIRST_REACH << doublings


def _partial_formula(regime: Regime[E]) -> Terms[E] | None:
    """An explicit formula that may be undefined at unknown places is read by index, as a walk would stop at them."""
    if regime.width or not regime.forward or all(rows.total for rows in regime.classes):
        return None
    if regime.steady:
        return _ByIndex(regime.forcing.at) if regime.forcing else None
    return _Unlinked(regime) if regime.field.finite else None


def widening(
    window: Window[E], values: Mapping[int, E], inconsistent: Callable[[Conflict[E]], Exception]
) -> Callable[[int], Window[E]]:
    """From an index to a window that covers it too. `inconsistent` words a conflict that comes to light there."""

    def widen(n: int) -> Window[E]:
        if not window.table.zone.holds(n):
            raise UnderdeterminedError("The rows near the given values do not settle this term.")
        try:
            return Window(window.table, values, [n, window.low, window.high])
        except Conflict as conflict:
            raise inconsistent(conflict) from None

    return widen


class WindowTerms(Generic[E]):
    """The terms on which all the solutions of a window agree.

    `widen(n)` makes a window that also covers `n`, and `excuse` says why terms may be out of the equation's reach.
    """

    def __init__(
        self, window: Window[E], given: Collection[int], widen: Callable[[int], Window[E]], excuse: str
    ) -> None:
        self._window, self._given, self._excuse = window, given, excuse
        self._table = table = window.table
        self._wider: Memo[int, WindowTerms[E]] = Memo(
            lambda n: WindowTerms(widen(n), given, widen, excuse), forgetful=False
        )
        window.echelon.settle()
        inside = _ByIndex(self._from_window)
        zones: list[tuple[int | None, Terms[E]]] = [(None, self._left_tail(table.regimes.pieces[0]))]
        for cluster in window.clusters:
            stop = min(cluster.stop, window.high + 1)
            zones += [(max(cluster.start, window.low), inside), (stop, self._right_of(stop))]
        self._zones = Piecewise.of(zones)

    def term(self, n: int) -> E:
        return self._zones.at(n).term(n)

    def open(self, n: int, step: int) -> Iterator[E]:
        cuts = self._zones.cuts
        if n >= cuts[-1] if step > 0 else n < cuts[0]:
            return self._zones.at(n).open(n, step)
        return self._open_across(n, step)

    def _open_across(self, n: int, step: int) -> Iterator[E]:
        for cut in self._zones.cuts[::step]:
            end = cut if step > 0 else cut - 1
            if (end - n) * step > 0:
                terms = self._zones.at(n).open(n, step)
                yield from (next(terms) for _ in range(n, end, step))
                n = end
        yield from self.open(n, step)

    def _name(self, n: int) -> str:
        return f"{self._table.sequence}({brief(n)})"

    def _from_window(self, n: int) -> E:
        form = self._window.echelon.value(n)
        if form.terms:
            raise self._unsettled(n, form.terms)
        return form.constant

    def _out_of_reach(self, n: int) -> NoReturn:
        raise UndefinedTermError(f"{self._name(n)} is not defined: no value is given for it, and {self._excuse}")

    def _unsettled(self, n: int, free: Collection[int]) -> Exception:
        if not self._table.reaches(n):
            self._out_of_reach(n)
        echelon = self._window.echelon
        if isinstance(echelon, Congruences) and min(free) < self._window.lowest:
            pivot = echelon.non_units[min(echelon.non_units, key=lambda i: abs(i - n))]
            return UnderdeterminedError(
                f"{self._name(n)} is not determined by the rows around it: they would have to be divided by "
                f"{brief(pivot)}, which is not a unit in {self._table.field!r}. Give a value for it. If the terms over "
                "QQ are whole, you can also solve there and reduce."
            )
        names = brief_list(self._settling(free), show=self._name)
        wanted = f"A value for {names}" if len(free) == 1 else f"Values for {names}"
        message = f"{self._name(n)} is not determined: solutions differ there. {wanted} would settle it."
        nearest = sorted(free, key=lambda i: abs(i - n))[:_FIRST_REACH]
        reason = next(filter(None, map(self._table.gap, [*nearest, n])), None)
        return GapError(f"{message} {reason}.") if reason else UnderdeterminedError(message)

    def _settling(self, free: Collection[int]) -> list[int]:
        """Indices whose values fix these unknowns: those just after the given values if they do, as users expect."""
        if not self._table.field.is_field:
            return sorted(free)
        after = max(self._given, default=-1) + 1
        echelon, found = Echelon(self._table.field), []
        for n in range(after, after + min(self._table.width, 64)):
            terms = self._window.echelon.value(n).terms
            if terms.keys() <= set(free) and echelon.add(terms, self._table.field.zero).terms:
                found.append(n)
        return found if len(found) == len(free) else sorted(free)

    def _family(
        self, indices: Callable[[], Collection[int]], make: Callable[[Mapping[int, E], bool], Terms[E]]
    ) -> Terms[E]:
        """The solutions that continue the terms at these indices. `make(terms, homogeneous)` continues one."""

        def build() -> Terms[E]:
            particular, directions = separate(self._window.forms(indices()))
            check_steps(10 * len(directions) * len(particular), "Following so many free values")
            runs = {name: make(direction, True) for name, direction in directions.items()}
            terms = make(particular, False)
            return Family(self._table.field, terms, runs, self._unsettled) if runs else terms

        return Later(build)

    def _right_of(self, start: int) -> Terms[E]:
        regime = self._table.regimes.at(start)
        if not regime.forward:
            return self._irregular(regime, 1)
        if formula := _partial_formula(regime):
            return formula
        return self._family(
            lambda: range(start - regime.width, start), lambda x, homogeneous: Run(regime, start, 1, x, homogeneous)
        )

    def _left_tail(self, regime: Regime[E]) -> Terms[E]:
        low = self._window.low
        if formula := _partial_formula(regime):
            return formula
        if regime.bijective and regime.obstacle is not None:
            return _ByIndex(lambda n: self._barred(regime, low - 1))
        if regime.bijective:
            return self._family(
                lambda: range(low, low + regime.width), lambda x, homogeneous: Run(regime, low - 1, -1, x, homogeneous)
            )
        if not (regime.forward and regime.steady and self._table.field.is_field):
            return self._irregular(regime, -1)
        reduction, history = left_history(self._window)
        return self._family(
            lambda: history,
            lambda x, homogeneous: Extension(
                reduction, low - 1, x, None, Piecewise([None if homogeneous else regime.forcing])
            ),
        )

    def _barred(self, regime: Regime[E], n: int) -> NoReturn:
        raise StuckError(
            f"The terms from {self._name(n)} down do not follow: a step back would divide by the trailing coefficient "
            f"{brief(regime.obstacle)}, which is not a unit in {regime.field!r}. Give values further left, or use a "
            "modulus that is coprime to it."
        )

    def _irregular(self, regime: Regime[E], side: int) -> Terms[E]:
        """Rows that cannot be stepped through are eliminated, in windows that double in length."""
        if not regime.classes:
            return _ByIndex(self._out_of_reach)
        edge = self._window.high if side > 0 else self._window.low
        return _ByIndex(lambda n: self._wider(edge + side * _doubled_reach(abs(n - edge))).term(n))
