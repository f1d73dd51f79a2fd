"""Sparse snapshots of a walk, to resume it from."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from sortedcontainers import SortedDict

V = TypeVar("V")
Snapshot = tuple[V, ...]

_MOST = 128
_MOST_BITS = 2**29


class Checkpoints(Generic[V]):
    """A bounded set of snapshots by position: dense near the latest, and even elsewhere.

    A thread takes the table out while it uses it. Another thread, or a call after an interruption, then finds
    none and starts afresh, so no lock is needed and a half-updated table is never read.
    """

    def __init__(self) -> None:
        self._shelf: list[SortedDict[int, Snapshot[V]]] = []

    def _take(self) -> SortedDict[int, Snapshot[V]] | None:
        try:
            return self._shelf.pop()
        except IndexError:
            return None

    def latest(self, position: int, usable: Callable[[int, Snapshot[V]], bool]) -> tuple[int, Snapshot[V]] | None:
        """The last usable snapshot at or before `position`."""
        table = self._take()
        if table is None:
            return None
        earlier = table.irange(maximum=position, reverse=True)
        found = next(((n, table[n]) for n in earlier if usable(n, table[n])), None)
        self._shelf[:] = [table]
        return found

    def add(self, position: int, snapshot: Snapshot[V], bits: int) -> None:
        """Keep a snapshot of about `bits` bits."""
        table = self._take() or SortedDict()
        table[position] = snapshot
        most = min(_MOST, max(4, _MOST_BITS // (bits + 1)))
        while len(table) > most:
            # Drop the one that leaves the smallest gap, measured against its distance from the new one.
            positions = list(table)
            far = (positions[-1] - positions[0]) // 8 + 1
            gaps = [
                ((after - before) * 1024 // min(abs(n - position), far), n)
                for before, n, after in zip(positions, positions[1:], positions[2:], strict=False)
                if n != position
            ]
            _, least_missed = min(gaps)
            del table[least_missed]
        self._shelf[:] = [table]
