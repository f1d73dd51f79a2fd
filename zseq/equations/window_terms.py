"""The terms of an equation: from the clusters of a window, and by stepping between and beyond them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import count
from typing import Any

from zseq.equations.row_table import Regime
from zseq.equations.window import Run, Window, separate
from zseq.errors import UndefinedTermError, UnderdeterminedError, brief, brief_list
from zseq.fields.linalg import Echelon
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.memo import Memo
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.recurrence.extension import Extension, Family, Terms
from zseq.recurrence.reduction import Reduction


class _ByIndex:
    """Terms that are looked up one at a time."""

    def __init__(self, term: Callable[[int], Any]) -> None:
        self.term = term

    def open(self, n: int, step: int) -> Iterator[Any]:
        return map(self.term, count(n, step))


class Later:
    """Terms whose set-up waits until one is read."""

    def __init__(self, build: Callable[[], Terms]) -> None:
        self._build = build

    @cached
    def _terms(self) -> Terms:
        return self._build()

    def term(self, n: int) -> Any:
        return self._terms.term(n)

    def open(self, n: int, step: int) -> Iterator[Any]:
        return self._terms.open(n, step)


def left_history(window: Window) -> tuple[Reduction, list[int]]:
    """For a steady far left whose rows collide: its reduction, and the history just left of the window."""
    reduction = Reduction(Piecewise([window.table.regimes.pieces[0].piece]))
    return reduction, list(reduction.left_shape.history(window.low - 1))


class WindowTerms:
    """A term is returned when all solutions agree on it.

    `widen(n)` makes a window that also covers `n`, and `excuse` says why terms may be out of the equation's reach.
    """

    def __init__(self, window: Window, given: Collection[int], widen: Callable[[int], Window], excuse: str) -> None:
        self._window, self._given, self._excuse = window, given, excuse
        self._table = table = window.table
        self._wider: Memo[int, WindowTerms] = Memo(
            lambda n: WindowTerms(widen(n), given, widen, excuse), forgetful=False
        )
        window.echelon.settle()
        inside = _ByIndex(self._from_window)
        zones: list[tuple[int | None, Terms]] = [(None, self._left_tail(table.regimes.pieces[0]))]
        for cluster in window.clusters:
            stop = min(cluster.stop, window.high + 1)
            zones += [(max(cluster.start, window.low), inside), (stop, self._right_of(stop))]
        self._zones = Piecewise.of(zones)

    def term(self, n: int) -> Any:
        return self._zones.at(n).term(n)

    def open(self, n: int, step: int) -> Iterator[Any]:
        cuts = self._zones.cuts
        if n >= cuts[-1] if step > 0 else n < cuts[0]:
            return self._zones.at(n).open(n, step)
        return self._open_across(n, step)

    def _open_across(self, n: int, step: int) -> Iterator[Any]:
        for cut in self._zones.cuts[::step]:
            end = cut if step > 0 else cut - 1
            if (end - n) * step > 0:
                terms = self._zones.at(n).open(n, step)
                yield from (next(terms) for _ in range(n, end, step))
                n = end
        yield from self.open(n, step)

    def _name(self, n: int) -> str:
        return f"{self._table.sequence}({brief(n)})"

    def _from_window(self, n: int) -> Any:
        form = self._window.echelon.value(n)
        if form.terms:
            raise self._unsettled(n, form.terms)
        return form.constant

    def _out_of_reach(self, n: int) -> Any:
        raise UndefinedTermError(f"{self._name(n)} is not defined: no value is given for it, and {self._excuse}")

    def _unsettled(self, n: int, free: Collection[int]) -> Exception:
        if not self._table.reaches(n):
            self._out_of_reach(n)
        names = brief_list(self._settling(free), show=self._name)
        wanted = f"A value for {names}" if len(free) == 1 else f"Values for {names}"
        return UnderdeterminedError(
            f"{self._name(n)} is not determined: solutions differ there. {wanted} would settle it."
        )

    def _settling(self, free: Collection[int]) -> list[int]:
        """Indices whose values fix these unknowns: those just after the given values if they do, as users expect."""
        after = max(self._given, default=-1) + 1
        echelon, found = Echelon(self._table.field), []
        for n in range(after, after + min(self._table.width, 64)):
            terms = self._window.echelon.value(n).terms
            if terms.keys() <= set(free) and echelon.add(terms, self._table.field.zero).terms:
                found.append(n)
        return found if len(found) == len(free) else sorted(free)

    def _family(
        self, indices: Callable[[], Collection[int]], make: Callable[[Mapping[int, Any], bool], Terms]
    ) -> Terms:
        """The solutions that continue the terms at these indices."""

        def build() -> Terms:
            particular, directions = separate(self._window.forms(indices()))
            check_steps(10 * len(directions) * len(particular), "Following so many free values")
            runs = {name: make(direction, True) for name, direction in directions.items()}
            terms = make(particular, False)
            return Family(self._table.field, terms, runs, self._unsettled) if runs else terms

        return Later(build)

    def _right_of(self, start: int) -> Terms:
        regime = self._table.regimes.at(start)
        if not regime.forward:
            return self._irregular(regime, 1)
        return self._family(
            lambda: range(start - regime.width, start), lambda x, plain: Run(regime, start, 1, x, plain)
        )

    def _left_tail(self, regime: Regime) -> Terms:
        low = self._window.low
        if regime.bijective:
            return self._family(
                lambda: range(low, low + regime.width), lambda x, plain: Run(regime, low - 1, -1, x, plain)
            )
        if not (regime.forward and regime.steady):
            return self._irregular(regime, -1)
        reduction, history = left_history(self._window)
        return self._family(
            lambda: history,
            lambda x, plain: Extension(reduction, low - 1, x, None, Piecewise([None if plain else regime.forcing])),
        )

    def _irregular(self, regime: Regime, side: int) -> Terms:
        """Rows that cannot be stepped through are eliminated, in windows that double in length."""
        if not regime.classes:
            return _ByIndex(self._out_of_reach)
        edge = self._window.high if side > 0 else self._window.low
        return _ByIndex(lambda n: self._wider(edge + side * (32 << (abs(n - edge) // 32).bit_length())).term(n))
