"""Sparse snapshots of a walk, to resume it from."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sortedcontainers import SortedDict

Snapshot = tuple[Any, ...]

_MOST = 128
_MOST_BITS = 2**29


class Checkpoints:
    """A bounded set of snapshots by position: dense near the latest, and even elsewhere.

    A thread takes the table out while it uses it. Another thread, or a call after an interruption, then finds
    none and starts afresh, so no lock is needed and a half-updated table is never read.
    """

    def __init__(self) -> None:
        self._shelf: list[SortedDict[int, Snapshot]] = []

    def _take(self) -> SortedDict[int, Snapshot] | None:
        try:
            return self._shelf.pop()
        except IndexError:
            return None

    def latest(self, position: int, usable: Callable[[int, Snapshot], bool]) -> tuple[int, Snapshot] | None:
        """The last usable snapshot at or before `position`."""
        table = self._take()
        if table is None:
            return None
        earlier = table.irange(maximum=position, reverse=True)
        found = next(((n, table[n]) for n in earlier if usable(n, table[n])), None)
        self._shelf[:] = [table]
        return found

    def add(self, position: int, snapshot: Snapshot, bits: int) -> None:
        """Keep a snapshot of about `bits` bits."""
        table = self._take() or SortedDict()
        table[position] = snapshot
        most = min(_MOST, max(4, _MOST_BITS // (bits + 1)))
        if len(table) > most:
            positions = list(table)
            spacing = (positions[-1] - positions[0]) * 4 // most
            kept = {position}
            for side in ([n for n in positions if n > position], [n for n in positions[::-1] if n < position]):
                last = position
                for n in side:
                    if abs(n - last) >= min(spacing, abs(last - position)):
                        kept.add(last := n)
            if len(kept) > most:
                kept = {position, *sorted(kept)[::2]}
            table = SortedDict({n: table[n] for n in kept})
        self._shelf[:] = [table]
