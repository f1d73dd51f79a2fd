"""The interface of everything that produces terms from the terms before them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from zseq.fields.protocols import E

# `V` is what a walk produces: usually an element of a field, but it may be a whole row.
V = TypeVar("V")

#: `x[n] = Σ c·x[n-lag]` as `(lag, c)` pairs: lags ascending, no zero coefficient.
Row = tuple[tuple[int, E], ...]
#: The terms just before some index, oldest first.
Window = Sequence[V]


def length(row: Row[E]) -> int:
    """The longest lag in a row."""
    return row[-1][0] if row else 0


def dense(row: Row[E], zero: E) -> list[E]:
    """A row as the list `[c1, c2, …]`."""
    entries = dict(row)
    return [entries.get(lag, zero) for lag in range(1, length(row) + 1)]


class Forcing(NamedTuple, Generic[E]):
    """A right-hand side: `at(n)` is added to row `n`.

    With a `state` it can be jumped over. Then `state(n + period)`, and `at(n + i)` for each `i`, must be
    linear functions of the vector `state(n)` that depend only on `n % period`. The state has `order` entries,
    and reads only the `order * period` rows from `n` on.
    """

    at: Callable[[int], E]
    state: Callable[[int], Sequence[E]] | None = None
    period: int = 1
    order: int = 0
    #: Constant coefficients `[c1, …, ck]` that `at` obeys, if they are known. They spare the search for a relation.
    recurrence: Sequence[E] = ()


class Steps(Generic[V]):
    """A way to continue a sequence to the right."""

    #: How many earlier terms a step reads.
    width: int = 0
    #: Whether a window must hold exactly `width` terms. If not, it holds whatever is at hand.
    exact_window = True
    #: Whether a jump raises to a power, so that a long one costs little more than a short one to the same place.
    leaps = False

    def stream(self, n: int, window: Window[V]) -> Iterator[V]:
        """Yield `x[n], x[n+1], …` without end."""
        raise NotImplementedError

    def jumps(self, distance: int) -> bool:
        """Whether `jump` and `term` can cover this distance, and faster than `stream`."""
        return False

    def jump(self, n: int, window: Window[V], distance: int) -> Window[V]:
        """The window before `n + distance`."""
        raise NotImplementedError

    def term(self, n: int, window: Window[V], distance: int) -> V:
        """`x[n + distance]` alone."""
        return next(self.stream(n + distance, self.jump(n, window, distance)))

    def mirror(self) -> Steps[V]:
        """The steps of `m ↦ x[-m]`. The shape must be a bijection."""
        raise NotImplementedError
