"""Growing a solution to the left, through rows with an injective shape.

Either `a = S(c)` for some `c ≤ b`, and row `c` gives `x[a]`; or `a` is in `T_b`, and its value is data.
The walk runs in the mirror, where position `-a` holds `x[a]`.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from itertools import count
from operator import mul
from typing import Any

from zseq.fast.steps import Steps, Window, length
from zseq.juggling.throws import broken_promise
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.walk import Walk
from zseq.recurrence.forward import Term, all_ints
from zseq.recurrence.pieces import Piece, Regular, Rows, Rule, lookup
from zseq.recurrence.right_side import Forcings, value_at


class _Scan(Steps):
    """Reads each row as it is passed, and holds it until its pivot is reached: the balls in the air."""

    exact_window = False

    def __init__(self, piece: Piece, rows: Rows, extra: Term | None, data: Term, walk: Callable[[], Walk]) -> None:
        self._piece, self._row, self._extra, self._data, self._walk = piece, lookup(rows), extra, data, walk
        self.width = piece.width or 0

    def stream(self, n: int, window: Window) -> Iterator[Any]:
        walk, piece, extra = self._walk(), self._piece, self._extra
        field, quotient = piece.field, piece.field.quotient
        modulus = field.characteristic
        rule, lists = (piece.raw, piece.lists) if isinstance(piece, Rule) else (piece.row, False)
        parse = piece.parse if isinstance(piece, Rule) else None
        recent = deque(reversed(window[-walk.width :]), walk.width)  # recent[i] is x[a + 1 + i]
        # pivot ↦ (its row's index, the row); or, for a list of ints, (index, the others in reverse, the last)
        pending: dict[int, tuple[Any, ...]] = {}
        for c in range(1 - n, 1 - n + len(recent)):
            row = self._row(c)
            if c - length(row) <= -n:
                pending[c - length(row)] = (c, row)
        for a in count(-n, -1):
            raw: Any = rule(a)
            if lists and all_ints(raw) and raw and (raw[-1] % modulus if modulus else raw[-1]):
                reach, held = len(raw), (a, raw[-2::-1], raw[-1])
            else:
                row = parse(raw, a) if parse else raw
                reach, held = length(row), (a, row)  # type: ignore[assignment]
            if pending.setdefault(a - reach, held) is not held:
                raise broken_promise(pending[a - reach][0], a, a - reach)
            if reach > (recent.maxlen or 0):
                walk.widen(reach)
                recent = deque(recent, walk.width)
            found = pending.pop(a, None)
            if found is None:
                value = self._data(a)
            elif found[0] == a:
                value = extra(a) if extra else field.zero
            else:
                c = found[0]
                rest = recent[c - a - 1] - extra(c) if extra else recent[c - a - 1]
                if len(found) == 3:
                    value = quotient(rest - sum(map(mul, recent, found[1]), field.zero), found[2])
                else:
                    for lag, entry in found[1][:-1]:
                        rest = rest - recent[c - a - 1 - lag] * entry
                    value = quotient(rest, found[1][-1][1])
            recent.appendleft(value)
            yield value


def backward_walk(rows: Rows, forcings: Forcings, b: int, data: Term) -> Walk:
    """The terms from `b` down, given `data` on `T_b`."""
    field = rows.pieces[0].field
    extra = value_at(field, forcings) if any(forcings.pieces) else None
    segments: list[tuple[int | None, Steps]] = []
    reach: int | None = 0  # of the rows passed so far
    for start, stop, (piece, forcing) in reversed(list(rows.zip(forcings).segments(None, b + 1))):
        assert stop is not None
        segments.append((1 - stop, _Scan(piece, rows, extra, data, lambda: walk)))
        reach = None if reach is None or piece.width is None else max(reach, piece.width)
        if reach is not None and isinstance(piece, Regular):
            # Past the reach of later rows, a long regular piece is a bijection, and has a mirror image.
            inner = stop - 1 - reach
            if start is None or inner - start > piece.period + piece.width:
                segments.append((-inner, piece.mirror(forcing)))
    walk = Walk(-b, Piecewise.of(segments), data, field.bits)
    return walk
