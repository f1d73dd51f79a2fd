"""Growing a solution to the right: row `n` gives `x[n]`. This needs no promise about the shape.

This is forward substitution. Each piece of the rows becomes one leg of a `Walk`. Before row `a` of a rule is
read, `recent[i]` is `x[a - 1 - i]`.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from zseq.fast.steps import Forcing, Steps, Window, length
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.recurrence.pieces import Piece, Regular, Rows, Rule
from zseq.recurrence.right_side import Forcings

Term = Callable[[int], E]


def carrier(field: BaseField[E]) -> Callable[[E], Any]:
    """The form of an element in the inner loops of a rule: over GF(p) an int, since rules return ints.

    So the result is an `int` or an element, as the field decides at run time. Either kind multiplies with ints.
    """
    as_int: Callable[[Any], int] = int  # FLINT's residues have `__int__`, which `E` does not promise
    return as_int if field.prime else lambda element: element


class _RuleSteps(Steps[E]):
    """Rows of any length. The window grows when a row outreaches it."""

    exact_window = False

    def __init__(self, rule: Rule[E], forcing: Forcing[E] | None, walk: Callable[[], Walk[E]], before: Term[E]) -> None:
        self._rule, self._forcing, self._walk, self._before = rule, forcing, walk, before
        self.width = rule.width or 4

    def stream(self, n: int, window: Window[E]) -> Iterator[E]:
        walk, field = self._walk(), self._rule.field
        rule, parse, lists = self._rule.raw, self._rule.parse, self._rule.lists
        extra, zero, normal, p = self._forcing and self._forcing.at, field.zero, field.normal, field.prime
        lift = carrier(field)
        nothing = lift(zero)
        recent = deque(map(lift, reversed(window[-walk.width :])), walk.width)  # newest first
        for a in count(n):
            raw: Any = rule(a)  # mypy cannot carry the test of its type through `quick`
            total, done = nothing, 0
            quick = lists and (type(raw) is list or type(raw) is tuple) and len(raw) <= len(recent)
            if quick:  # a list of ints needs no conversion
                for c in raw:
                    if type(c) is not int:
                        quick = False
                        break
                    total += c * recent[done]
                    done += 1
            if not quick:
                row = parse(raw, a)
                held = a - walk.start
                needed = length(row) if length(row) <= held else max((j for j, _ in row if j <= held), default=0)
                if needed > len(recent):
                    walk.widen(needed)
                    recent = deque(map(lift, reversed(walk.recent(a)[-walk.width :])), walk.width)
                total = nothing
                for lag, c in row:
                    total = total + (recent[lag - 1] if lag <= held else lift(self._before(a - lag))) * lift(c)
            if extra:
                total = total + lift(extra(a))
            total = total % p if p else normal(total)
            recent.appendleft(total)
            yield zero + total if p else total


def forward_walk(
    rows: Rows[E], forcings: Forcings[E], start: int, before: Term[E], filler: Term[E] | None = None
) -> Walk[E]:
    """The terms from `start` on, given those before it.

    A periodic piece reads its whole first window, whether its rows need it or not. It reads from `filler`,
    if there is one.
    """

    def leg(pair: tuple[Piece[E], Forcing[E] | None]) -> Steps[E]:
        piece, forcing = pair
        if isinstance(piece, Regular):
            return piece.steps(forcing)
        assert isinstance(piece, Rule)
        return _RuleSteps(piece, forcing, lambda: walk, before)

    legs = Piecewise.of(rows.zip(forcings).starts(start)).map(leg)
    walk: Walk[E] = Walk(start, legs, filler or before, rows.pieces[0].field.bits)
    return walk
