"""Evenly spaced snapshots of the ground that a walk has had to cover twice.

A reader who came back once is likely to come back again, so a place that is retraced is left with snapshots a few
steps apart. When they outgrow their budget the spacing doubles, and every other one goes.
"""

from __future__ import annotations

from typing import Generic

from zseq.lazy.memory.checkpoints import Snapshot, V

_FINEST = 8
_MOST_BITS = 2**28
_MOST_PROBES = 512


class Grid(Generic[V]):
    """Snapshots at multiples of `spacing`. Each is true by itself, so a race or an interruption can only lose some."""

    def __init__(self) -> None:
        self.spacing = _FINEST
        self._snapshots: dict[int, tuple[Snapshot[V], int]] = {}
        self._load = 0

    def latest(self, position: int, after: int) -> tuple[int, Snapshot[V]] | None:
        """The last snapshot up to `position`, if one is near it and later than `after`."""
        snapshots, spacing = self._snapshots, self.spacing
        if snapshots:
            for n in range(position - position % spacing, after, -spacing)[:_MOST_PROBES]:
                if n in snapshots:
                    return n, snapshots[n][0]
        return None

    def add(self, position: int, snapshot: Snapshot[V], bits: int) -> None:
        """Keep a snapshot of about `bits` bits, at a multiple of the spacing."""
        _, replaced = self._snapshots.get(position, ((), 0))
        self._snapshots[position] = snapshot, bits
        self._load += bits - replaced
        if self._load > _MOST_BITS or self.spacing < 2 * len(snapshot):
            self._thin(len(snapshot))

    def _thin(self, width: int) -> None:
        kept, spacing = self._snapshots.copy(), self.spacing
        while True:
            spacing *= 2
            kept = {n: entry for n, entry in kept.items() if n and n % spacing == 0}
            load = sum(bits for _, bits in kept.values())
            if load <= _MOST_BITS and spacing >= 2 * width:
                self.spacing, self._snapshots, self._load = spacing, kept, load
                return
