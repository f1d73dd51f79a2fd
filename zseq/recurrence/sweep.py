"""The sweep of a reduction: each row is cleared under the pivots of the reduced rows before it.

A reduced row depends only on the solutions' values just before it. So where solutions jump, the sweep does too: it
carries a basis of them across, and reads the rows off the relations that they satisfy there.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Generic, NamedTuple

from zseq.fast import thresholds
from zseq.fast.steps import Row, Steps, Window, length
from zseq.fields.linalg import dot, null_space
from zseq.fields.protocols import E
from zseq.juggling.throws import Throws, first_collision
from zseq.lazy.memory.cached import cached
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.limits import check_steps
from zseq.progress import SHORT, stage
from zseq.recurrence.pieces import Periodic, Piece, Regular, Rows, Rule, width_of
from zseq.recurrence.rows import RowAt, clear, read_coefficients, same_row


class Settling(NamedTuple, Generic[E]):
    swept: dict[int, Row[E]]
    #: The rows from there on, if the sweep came to repeat.
    continuation: Periodic[E] | None


def settle(piece: Periodic[E], indices: Iterable[int], earlier: Callable[[int], Row[E] | None]) -> Settling[E]:
    """Sweep periodic rows until the result repeats.

    A row depends only on the `width` rows before it, so `width` repeated rows repeat for ever.
    """
    field, period = piece.field, piece.period
    swept: dict[int, Row[E]] = {}
    repeats = 0
    with stage(None, "rows") as report:
        for n in indices:
            check_steps(len(swept), "Reducing this recurrence")
            if report and swept and len(swept) % SHORT == 0:
                report(len(swept))
            swept[n] = clear(field, n, piece.row(n), lambda c: swept[c] if c in swept else earlier(c))
            repeats = repeats + 1 if n - period in swept and same_row(field, swept[n], swept[n - period]) else 0
            if repeats >= max(piece.width, 1):
                start = n + 1 - period
                return Settling(swept, Periodic.starting(field, start, [swept[c] for c in range(start, n + 1)]))
    return Settling(swept, None)


def settled_form(piece: Periodic[E]) -> Periodic[E]:
    """The reduced form. From a free start, the states that remain shrink to the eventual image of the monodromy."""
    settled = settle(piece, count(), lambda c: None).continuation
    assert settled
    return settled


def settling_time(piece: Piece[E]) -> int:
    """So many rows into a periodic piece, every solution satisfies its `settled_form`."""
    return ((piece.width or 0) + 2) * ((piece.period or 1) + 2)


class _Sweep(Steps[Row[E]]):
    """The reduced rows of one piece as the terms of a walk, so that they share its checkpoints and bounded memory."""

    exact_window = False

    def __init__(self, piece: Piece[E], left: RowAt[E], walk: Callable[[], Walk[Row[E]]]) -> None:
        self._piece, self._field, self._left, self._walk = piece, piece.field, left, walk
        self.width = piece.width or 0

    def stream(self, n: int, window: Window[Row[E]]) -> Iterator[Row[E]]:
        walk = self._walk()
        recent = deque(window, walk.width)
        for a in count(n):
            row = self._piece.row(a)
            needed = min(length(row), a - walk.start)
            if needed > len(recent):
                walk.widen(needed)
                recent = deque(walk.recent(a), walk.width)

            def earlier(c: int, a: int = a, recent: deque[Row[E]] = recent) -> Row[E]:
                return recent[c - a] if c >= walk.start else self._left(c)

            recent.append(clear(self._field, a, row, earlier))
            yield recent[-1]

    @cached
    def _solutions(self) -> Steps[E] | None:
        return self._piece.steps(None) if isinstance(self._piece, Regular) and self._field.is_field else None

    def jumps(self, distance: int) -> bool:
        return distance > self.width and self._solutions is not None and self._solutions.jumps(distance - self.width)

    def jump(self, n: int, window: Window[Row[E]], distance: int) -> Window[Row[E]]:
        field, width, steps = self._field, self.width, self._solutions
        assert steps
        stop = n + distance
        before = [window[c - n] if n - c <= len(window) else self._left(c) for c in range(n - width, n)]
        basis = [steps.jump(n, values, distance - width) for values in self._basis(before)]
        # A row that reaches out of the window is absent. No later row can reach its pivot.
        found: dict[int, Row[E]] = {}
        for relation in null_space(field, basis, width):
            while field.is_zero(relation[-1]):
                relation.pop()
            a = stop - 2 * width + len(relation) - 1
            found[a] = clear(field, a, read_coefficients(field, [-c for c in relation[-2::-1]]), found.get)
        for a in range(stop - width, stop):
            found[a] = clear(field, a, self._piece.row(a), found.get)
        return [found[a] for a in range(stop - width, stop)]

    def _basis(self, rows: list[Row[E]]) -> Iterator[list[E]]:
        """The solutions on the indices of these rows. A value is free if its row reaches further left."""
        field = self._field
        for free in (i for i, row in enumerate(rows) if length(row) > i):
            values: list[E] = []
            for i, row in enumerate(rows):
                if length(row) > i:
                    values.append(field.one if i == free else field.zero)
                else:
                    values.append(dot(field, (c for _, c in row), (values[i - lag] for lag, _ in row)))
            yield values


class _Lossless(Rule[E]):
    """Reduced rows so deep in a regular piece that no solution dies out any more. They need not repeat."""

    def __init__(self, row: RowAt[E], original: Regular[E], *, collides: bool) -> None:
        super().__init__(original.field, row, lambda raw, n: raw, width=original.width)
        self._original, self._collides = original, collides

    def throws(self) -> Throws:
        return super().throws()._replace(lossless=True)

    @cached
    def _bijective(self) -> Regular[E]:
        original = self._original
        return settled_form(original) if self._collides and isinstance(original, Periodic) else original

    def retraced(self) -> Regular[E]:
        return self._bijective


def swept_rows(rows: Rows[E], left: RowAt[E], start: int) -> Rows[E]:
    """The reduced rows from `start` on, given equivalent rows with an injective shape before it."""
    field = rows.pieces[0].field
    legs: Piecewise[Steps[Row[E]]] = Piecewise.of(rows.starts(start)).map(lambda p: _Sweep(p, left, lambda: walk))
    walk: Walk[Row[E]] = Walk(start, legs, left, lambda row: sum(field.bits(c) for _, c in row))
    rule = Rule.computed(field, walk.term, width_of(rows))
    patches: list[tuple[int | None, Piece[E]]] = [(None, rule)]
    for low, stop, piece in rows.segments(start) if field.is_field else ():
        assert low is not None
        if isinstance(piece, Regular) and (stop is None or stop - low > thresholds.JUMP):
            collides = first_collision(Piecewise([piece.throws()])) is not None
            inner = low + (settling_time(piece) if collides else piece.width)
            if (isinstance(piece, Periodic) or not collides) and (stop is None or inner < stop):
                patches.append((inner, _Lossless(walk.term, piece, collides=collides)))
                if stop is not None:
                    patches.append((stop, rule))
    return Piecewise.of(patches)
