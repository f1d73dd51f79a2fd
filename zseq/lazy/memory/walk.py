"""One half of a sequence, grown from its start: by steps, by jumps, and from checkpoints.

A term depends only on a window of the terms before it, so a walk can resume from any window that it has kept. It
keeps the latest one, in a cursor, and a bounded number of older ones. Every window that is kept ends just before its
position, so the order of reading changes the cost of a term and never its value. Reading in reverse recomputes blocks
from checkpoints, as in reverse-mode differentiation (Griewank, 1992). Single terms that are read out of order leave
a grid of windows on the ground that they retrace. Streams leave none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Generic, NamedTuple

from zseq.fast import thresholds
from zseq.fast.steps import Steps, V, Window
from zseq.lazy.memory.checkpoints import Checkpoints
from zseq.lazy.memory.grid import Grid
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_bits, check_steps, current
from zseq.progress import SHORT, Report, stage

#: Terms are taken in batches of at most this many terms and bits, with a check of their size after each.
_BATCH, _BATCH_BITS = 256, 2**22
#: A walk in reverse holds a block of at most this many terms and bits.
_BLOCK, _BLOCK_BITS = 8192, 2**27
#: A leap is worth one of the shortest jumps in steps for so many bits of its length, and at most `_SLACK` of them.
_LEAP_BITS, _SLACK = 12, 6


class _Cursor(Generic[V]):
    """A walk in progress: `recent` ends just before position `n`, and `terms` goes on from there."""

    def __init__(self, n: int, recent: Window[V]) -> None:
        self.n = self.saved = n
        self.recent = list(recent)
        self.terms: Iterator[V] | None = None


def _slack() -> int:
    return min(_SLACK * thresholds.JUMP, current().max_steps // 2)


class _Reader(NamedTuple):
    """The single terms that a walk has had to travel to, as a guess at the next ones."""

    last: int
    furthest: int
    #: The distance between the last two, and how many in a row lay left of the one before.
    stride: int = 0
    retreats: int = 0

    def after(self, n: int) -> _Reader:
        return _Reader(n, max(n, self.furthest), abs(n - self.last), self.retreats + 1 if n < self.last else 0)

    @property
    def goes_left(self) -> bool:
        return self.retreats > 1

    def leaps(self, leg: Steps[V], distance: int) -> bool:
        """Whether a leap over this distance to each term costs less than the steps from the term before."""
        if not leg.leaps:
            return False
        worth = thresholds.JUMP * distance.bit_length() // _LEAP_BITS
        return self.stride > _slack() or (self.stride > worth and leg.jumps(self.stride))

    def run_up(self, leg: Steps[V], distance: int) -> int:
        """How many of the rows before a term to step through. Landing early leaves terms at hand on its left."""
        if leg.leaps and (self.goes_left or distance <= _slack()):
            return _slack()
        if self.goes_left and not leg.jumps(max(self.stride, distance // 2)):
            return min(distance, current().max_steps // 2)
        return thresholds.JUMP if self.stride <= thresholds.JUMP else 0


class Walk(Generic[V]):
    """The terms from position `start` on, where `legs.at(n)` makes term `n` from the terms before it.

    `before(n)` supplies the terms left of `start`. A cursor belongs to one call at a time: it is parked only
    when that call has succeeded, so neither a fault nor another thread can see it half moved.
    """

    def __init__(
        self, start: int, legs: Piecewise[Steps[V]], before: Callable[[int], V], bits: Callable[[V], int]
    ) -> None:
        self.start, self.legs, self.before, self._bits = start, legs, before, bits
        #: How many terms a snapshot holds.
        self.width = max(1, *(leg.width for _, _, leg in legs.segments(start)))
        self._checkpoints: Checkpoints[V] = Checkpoints()
        self._parked: list[_Cursor[V]] = []
        self._grid: Grid[V] = Grid()
        self._reader = _Reader(start, start)

    def term(self, n: int) -> V:
        cursor = self._unpark()
        if not (cursor and cursor.n - len(cursor.recent) <= n < cursor.n):
            return self._travel(self._nearest(n, cursor), n)
        term = cursor.recent[n - cursor.n]
        self._parked[:] = [cursor]
        return term

    def _travel(self, cursor: _Cursor[V], n: int) -> V:
        """Term `n`, by the way that best serves a reader who goes on as before."""
        is_new_ground = n - self.start > 4 * (self._reader.furthest - self.start)
        reader = self._reader.after(n)
        *_, (low, _, leg) = self.legs.segments(cursor.n, n + 1)
        assert low is not None
        if not leg.jumps(n - low):
            cursor = self._move(cursor, n + 1, retracing=n < reader.furthest)
            term = cursor.recent[-1]
        elif is_new_ground or reader.leaps(leg, n - self.start):
            # One far term is cheaper than a far window. A second request nearby suggests that more will come.
            cursor = _Cursor(low, self._move(cursor, low).recent)
            term = leg.term(low, self._window(leg, low, cursor.recent), n - low)
        else:
            cursor = self._move(cursor, low)
            if reader.goes_left:
                cursor = self._approach(cursor, n, reader.stride)
            cursor = self._move(cursor, max(cursor.n, n - reader.run_up(leg, n - cursor.n)))
            self._step(cursor, n + 1, retracing=reader.goes_left)
            term = cursor.recent[-1]
        self._reader = reader
        self._parked[:] = [cursor]
        return term

    def _approach(self, cursor: _Cursor[V], n: int, stride: int) -> _Cursor[V]:
        """Jump half the way to `n`, again and again, which leaves checkpoints for a reader who strides left."""
        leg = self.legs.at(n)
        while not leg.leaps and (half := (n - cursor.n) // 2) >= stride and leg.jumps(half):
            cursor = self._move(cursor, n - half)
        return cursor

    def recent(self, n: int) -> Window[V]:
        """The terms before position `n`: at least `width` of them, unless `start` is nearer."""
        cursor = self._move(self._nearest(n, self._unpark()), n)
        recent = tuple(cursor.recent)
        self._parked[:] = [cursor]
        return recent

    def widen(self, width: int) -> None:
        """Keep at least `width` terms from now on. Doubling keeps the total cost of widening linear."""
        if width > self.width:
            self.width = max(width, 2 * self.width)

    def ascending(self, n: int) -> Iterator[V]:
        """Terms `n, n+1, …` without end."""
        return self._run(n, self.recent(n))

    def descending(self, n: int) -> Iterator[V]:
        """Terms `n, n-1, …` down to `start`, in blocks that are each computed upward."""
        size, top = 1, n
        while n >= self.start:
            low = max(self.start, n + 1 - size)
            if top - n > _BATCH:
                self._parked[:] = [self._approach(self._nearest(low, self._unpark()), low, size)]
            block = list(islice(self.ascending(low), n + 1 - low))
            yield from reversed(block)
            n, size = low - 1, max(1, min(16 * size, _BLOCK, _BLOCK_BITS // (self._bits(block[-1]) + 1)))

    def _unpark(self) -> _Cursor[V] | None:
        try:
            return self._parked.pop()
        except IndexError:
            return None

    def _usable(self, n: int, recent: Window[V]) -> bool:
        return len(recent) >= min(self.width, n - self.start)

    def _nearest(self, n: int, parked: _Cursor[V] | None) -> _Cursor[V]:
        """The best place from which to reach position `n`."""
        if parked and (parked.n > n or not self._usable(parked.n, parked.recent)):
            parked = None
        marked = self._grid.latest(n, parked.n if parked else self.start)
        if marked and self._usable(*marked):
            parked = _Cursor(*marked)
        if parked and n - parked.n < thresholds.JUMP:
            return parked
        position, snapshot = self._checkpoints.latest(n, self._usable) or (self.start, ())
        return parked if parked and parked.n >= position else _Cursor(position, snapshot)

    def _window(self, leg: Steps[V], n: int, recent: Window[V]) -> Window[V]:
        if not leg.exact_window:
            return recent
        missing = leg.width - len(recent)
        if missing <= 0:
            return recent[-missing:]
        return [*map(self.before, range(n - leg.width, n - len(recent))), *recent]

    def _run(self, n: int, recent: Window[V]) -> Iterator[V]:
        if not self.legs.cuts or n >= self.legs.cuts[-1]:
            leg = self.legs.pieces[-1]
            return leg.stream(n, self._window(leg, n, recent))
        return self._run_across(n, list(recent))

    def _run_across(self, n: int, recent: list[V]) -> Iterator[V]:
        for _, stop, leg in self.legs.segments(n):
            if stop is not None:
                terms = leg.stream(n, self._window(leg, n, recent[:]))
                for _ in range(n, stop):
                    recent.append(next(terms))
                    yield recent[-1]
                    if len(recent) > 2 * self.width:
                        del recent[: -self.width]
                n = stop
        yield from self._run(n, recent)

    def _move(self, cursor: _Cursor[V], target: int, *, retracing: bool = False) -> _Cursor[V]:
        """Bring a cursor forward to `target`, jumping where a leg can."""
        walked = 0
        for _, stop, leg in self.legs.segments(cursor.n, target):
            assert stop is not None
            # A jump lands with only the leg's own window. The steps after it fill the rest.
            distance = stop - cursor.n - (self.width - leg.width)
            if distance >= leg.width and leg.jumps(distance):
                window = leg.jump(cursor.n, self._window(leg, cursor.n, cursor.recent), distance)
                saved, cursor = cursor.saved, _Cursor(cursor.n + distance, window)
                cursor.saved = saved
            walked += stop - cursor.n
            check_steps(walked, "Reaching this term")
            self._step(cursor, stop, retracing=retracing)
        return cursor

    def _step(self, cursor: _Cursor[V], stop: int, *, retracing: bool, report: Report | None = None) -> None:
        if stop - cursor.n >= SHORT and not report:  # a reader of one term after another does not pay for the `with`
            with stage(stop - cursor.n, "rows") as report:
                if report:
                    return self._step(cursor, stop, retracing=retracing, report=report)
        recent, batch, grid, first = cursor.recent, 4, self._grid, cursor.n
        while True:
            bits = self._bits(recent[-1]) if recent else 0
            check_bits(bits)
            # Checkpoints come closer together near the goal, which serves a reader who goes on to the left.
            is_due = cursor.n - cursor.saved >= max(64, self.width, min(stop - cursor.n, _BLOCK))
            if is_due and not (retracing and grid.spacing <= 64):
                self._checkpoints.add(cursor.n, tuple(recent[-self.width :]), (bits + 512) * self.width)
                cursor.saved = cursor.n
            if retracing and cursor.n % grid.spacing == 0:
                grid.add(cursor.n, tuple(recent[-self.width :]), (bits + 512) * self.width + 2048)
            if cursor.n == stop:
                return
            batch = max(1, min(2 * batch, _BATCH, _BATCH_BITS // (bits + 1), stop - cursor.n))
            if retracing:
                batch = min(batch, -cursor.n % grid.spacing or grid.spacing)
            if len(recent) > 2 * self.width + min(_BATCH, _BATCH_BITS // (bits + 1)):
                del recent[: -self.width]
            if cursor.terms is None:
                cursor.terms = self._run(cursor.n, tuple(recent))
            recent.extend(islice(cursor.terms, batch))
            cursor.n += batch
            if report:
                report(cursor.n - first)


def two_sided(left: Callable[[], Walk[V]], right: Callable[[], Walk[V]], first: int, n: int, step: int) -> Iterator[V]:
    """Stream from index `n` a sequence whose index `i` is `right` at `i` from `first` on, else `left` at `-i`."""
    if step < 0:
        left, right, first, n = right, left, 1 - first, -n
    if n >= first:
        return right().ascending(n)

    def parts() -> Iterator[Iterator[V]]:
        yield left().descending(-n)
        yield right().ascending(first)

    return chain.from_iterable(parts())
