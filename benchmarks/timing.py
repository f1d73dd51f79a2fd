"""Clocks for zseq and for its peers. Each returns its time in seconds, and the value that it found."""

from __future__ import annotations

import gc
import shutil
import subprocess
import time
from collections.abc import Callable
from typing import Any, NamedTuple

Timed = Callable[[], tuple[float, Any]]

#: Huge values are compared modulo this prime.
CHECK = 2**61 - 1


class AbsentPeerError(Exception):
    """A peer is not installed."""


def fingerprint(value: Any) -> tuple[int, int]:
    if hasattr(value, "denominator"):
        return int(value.numerator % CHECK), int(value.denominator % CHECK)
    return int(value) % CHECK, 1


def _clock(work: Callable[[], object]) -> tuple[float, object]:
    gc.collect()
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def python(work: Callable[[], Any]) -> Timed:
    """`work` builds everything that it uses, so each run starts with cold caches."""

    def timed() -> tuple[float, Any]:
        seconds, value = _clock(work)
        return seconds, fingerprint(value)

    return timed


def best(work: Callable[[], object], turns: int = 3) -> float:
    """The least time of a few turns, for work that has no peer to compare its value with."""
    return min(_clock(work)[0] for _ in range(turns))


def pari(setup: str, expression: str, repeat: int = 1) -> Timed:
    """Timed by GP's own clock, which counts milliseconds, so its start and the setup are left out."""
    script = (
        f"{setup}; t = getwalltime(); for(i = 1, {repeat}, v = {expression}); t = getwalltime() - t;"
        f'print(t, " ", numerator(v) % {CHECK}, " ", denominator(v) % {CHECK})'
    )

    def timed() -> tuple[float, Any]:
        if not shutil.which("gp"):
            raise AbsentPeerError("PARI/GP (gp) is not installed")
        command = ["gp", "-q", "-f", "-s", "2000000000"]
        output = subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout
        milliseconds, top, bottom = map(int, output.split())
        return milliseconds / 1000 / repeat, (top, bottom)

    return timed


class Race(NamedTuple):
    work: str
    peer: str
    target: float
    ours: Timed
    theirs: Timed

    def run(self) -> tuple[float, float]:
        """Both times, from the turn with the median ratio. The two take up to fifteen turns, alternately."""
        turns: list[tuple[float, float]] = []
        while len(turns) < 15 and sum(map(sum, turns)) < 8:
            (their_time, expected), (our_time, found) = self.theirs(), self.ours()
            if found != expected:
                raise SystemExit(f"{self.work}: zseq found {found}, but {self.peer} found {expected}")
            turns.append((our_time, their_time))
        return sorted(turns, key=lambda turn: turn[0] / turn[1])[len(turns) // 2]
