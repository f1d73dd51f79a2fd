"""What the solution of an equation is known to satisfy, for jumps and closed forms. No term is computed here.

Past its last singular row, a regime with periodic coefficients, and a right-hand side that solves a constant
recurrence, has only solutions that solve one too (Kauers and Paule, The Concrete Tetrahedron, chapter 4). The bound on
its order comes from the rows, never from terms.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Generic, NamedTuple

from zseq.equations.fixed_lags.row_table import Regime, RowTable
from zseq.equations.fixed_lags.window import Run
from zseq.fields.protocols import E
from zseq.lazy.core import ConstantTail, Continuation, Core
from zseq.lazy.infinite import field_of
from zseq.lazy.memory.memo import Memo
from zseq.lazy.outline import Outline
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.recurrence.solving import constant_tail


class _Stretch(NamedTuple, Generic[E]):
    """An interval of tops on which one regime holds."""

    tops: Span
    regime: Regime[E]

    def rank(self) -> tuple[bool, float]:
        """A stretch that goes on to the right comes first, and then the longest."""
        low, high = self.tops
        return high is None, math.inf if low is None or high is None else high - low

    def reach(self) -> Span:
        return self.tops.plus(Span(-self.regime.width, 0))


def _continued(x: ZVector[E], regime: Regime[E], last: int, tail: ConstantTail) -> Core[E]:
    """`x` up to `last`, and beyond it what the rows would give if their range did not end."""

    def run(start: int) -> Run[E]:
        return Run(regime, start, 1, {n: x[n] for n in range(start - regime.width, start)}, homogeneous=False)

    runs: Memo[int, Run[E]] = Memo(run)
    return Core(field_of(x), lambda n: x[n] if n <= last else runs(last + 1).term(n), tail=tail)


def with_regularity(x: ZVector[E], table: RowTable[E], given: Collection[int]) -> ZVector[E]:
    """Tell `x`, the new solution of a table, where it may be defined and where it solves a constant recurrence."""
    stretches = [
        _Stretch(Span(low, None if stop is None else stop - 1), regime)
        for low, stop, regime in table.regimes.segments()
        if regime.classes
    ]
    core_of(x).outline = Outline.of((stretch.reach() for stretch in stretches), given, None)
    if not stretches:
        return x
    main = max(stretches, key=_Stretch.rank)
    core_of(x).outline = core_of(x).outline._replace(
        origin=min(filter(main.reach().holds, given), key=abs, default=None)
    )
    tops, regime = main
    if not (regime.forward and regime.steady) or regime.forcing_order is None:
        return x
    start = max((top + 1 for top in table.tops(lambda rows: rows.singular) if tops.holds(top)), default=tops.low)
    forcing = ConstantTail(None, regime.forcing_order * regime.period)
    tail = constant_tail(Piecewise([regime.piece]), forcing, start)
    if tops.high is None:
        core_of(x).tail = tail
    elif tail:
        core_of(x).continuation = Continuation(_continued(x, regime, tops.high, tail), tops.high)
    return x
