"""Growing a solution to the left, through rows with an injective shape.

Either `a = S(c)` for some `c ≤ b`, and row `c` gives `x[a]`; or `a` is in `T_b`, and its value is data.
The walk runs in the mirror, where position `-a` holds `x[a]`.

Before `x[a]` is made, `pending` holds every row passed whose pivot is not yet reached, and no two share a pivot.
Source: Muller, "Linear recurrences indexed by ℤ", on throwing histories.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from zseq.errors import IrreversibleError, NotAUnitError, brief
from zseq.fast.steps import Row, Steps, Window, length
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.juggling.throws import broken_promise
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.recurrence.forward import Term, carrier
from zseq.recurrence.pieces import Piece, Rows, Rule, lookup
from zseq.recurrence.right_side import Forcings, value_at

#: A row that waits for its pivot, as `(index, sparse, dense, last)`. Either `sparse` is the row, or the row is the
#: ints `[*dense, last]`. One is made for every term, which is too often for the cost of a NamedTuple.
_Held = tuple[int, Row[E], Sequence[int], int]


def _irreversible(field: BaseField[E], a: int, c: int, last: E) -> IrreversibleError:
    return IrreversibleError(
        f"x[{brief(a)}] is not defined: row {brief(c)} would give it by dividing by {brief(field(last))}, which is not "
        f"a unit in {field!r}. Give values further left, or use a modulus coprime to that coefficient."
    )


class _Scan(Steps[E]):
    """Reads each row as it is passed, and holds it until its pivot is reached: the balls in the air."""

    exact_window = False

    def __init__(
        self, piece: Piece[E], rows: Rows[E], extra: Term[E] | None, data: Term[E], walk: Callable[[], Walk[E]]
    ) -> None:
        self._piece, self._row, self._extra, self._data, self._walk = piece, lookup(rows), extra, data, walk
        self.width = piece.width or 0

    def stream(self, n: int, window: Window[E]) -> Iterator[E]:
        walk, piece, extra = self._walk(), self._piece, self._extra
        field, quotient = piece.field, piece.field.quotient
        modulus, p, zero, lift = field.characteristic, field.prime, field.zero, carrier(field)
        rule, lists = (piece.raw, piece.lists) if isinstance(piece, Rule) else (piece.row, False)
        parse = piece.parse if isinstance(piece, Rule) else None
        room = walk.width
        recent = deque(map(lift, reversed(window[-room:])), room)  # recent[i] is x[a + 1 + i]
        pending: dict[int, _Held[E]] = {}  # by pivot
        for c in range(1 - n, 1 - n + len(recent)):
            row = self._row(c)
            if c - length(row) <= -n:
                pending[c - length(row)] = (c, row, (), 0)
        for a in count(-n, -1):
            raw: Any = rule(a)  # a `Row`, unless there is a `parse`
            held: _Held[E] | None = None
            if lists and (type(raw) is list or type(raw) is tuple) and raw:
                for entry in raw:
                    if type(entry) is not int:
                        break
                else:  # a list of ints needs no conversion
                    if entry % modulus if modulus else entry:
                        reach, held = len(raw), (a, (), raw[:-1], entry)
            if held is None:
                row = parse(raw, a) if parse else raw
                reach, held = length(row), (a, row, (), 0)
            if pending.setdefault(a - reach, held) is not held:
                raise broken_promise(pending[a - reach][0], a, a - reach)
            if reach > room:
                walk.widen(reach)
                recent = deque(recent, room := walk.width)
            found = pending.pop(a, None)
            if found is None:
                value = lift(self._data(a))
            else:
                last: Any  # an int, or whatever `lift` gives
                c, sparse, dense, last = found
                i = c - a - 1
                if i < 0:
                    value = lift(extra(a) if extra else zero)
                else:
                    value = recent[i] - lift(extra(c)) if extra else recent[i]
                    for entry in dense:
                        i -= 1
                        value = value - recent[i] * entry
                    if sparse:
                        last = lift(sparse[-1][1])
                        for lag, entry in sparse[:-1]:
                            value = value - recent[i - lag] * lift(entry)
                    if not p:
                        try:
                            value = quotient(value, last)
                        except NotAUnitError:
                            raise _irreversible(field, a, c, last) from None
                    elif last == 1:
                        value %= p
                    else:
                        value = value * pow(last, -1, p) % p
            recent.appendleft(value)
            yield zero + value if p else value


def backward_walk(rows: Rows[E], forcings: Forcings[E], b: int, data: Term[E]) -> Walk[E]:
    """The terms from `b` down, given `data` on `T_b`."""
    field = rows.pieces[0].field
    extra = value_at(field, forcings) if any(forcings.pieces) else None
    segments: list[tuple[int | None, Steps[E]]] = []
    reach: int | None = 0  # of the rows passed so far
    for start, stop, (piece, forcing) in reversed(list(rows.zip(forcings).segments(None, b + 1))):
        assert stop is not None
        segments.append((1 - stop, _Scan(piece, rows, extra, data, lambda: walk)))
        reach = None if reach is None or piece.width is None else max(reach, piece.width)
        if reach is not None and (regular := piece.retraced()):
            # Past the reach of later rows, a long regular piece is a bijection, and has a mirror image.
            inner = stop - 1 - reach
            if start is None or inner - start > regular.period + regular.width:
                with suppress(NotAUnitError):  # then the scan stops at that row, within a period
                    segments.append((-inner, regular.mirror(forcing)))
    walk: Walk[E] = Walk(-b, Piecewise.of(segments), data, field.bits)
    return walk
