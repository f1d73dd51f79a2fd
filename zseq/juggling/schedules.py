"""Schedules: index sets that keep pace with the rank while an interval grows one index at a time.

A new end joins the schedule exactly when it brings a new ball, so the schedule always has as many indices as the
interval has balls. Source: Muller, "Linear recurrences indexed by Z".
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Set

from zseq.errors import InputError, brief, integer
from zseq.lazy.arguments import listed
from zseq.limits import check_steps


def interval(a: int, b: int) -> range:
    """The paper's interval `[a, b]`, checked."""
    a, b = integer(a), integer(b)
    check_steps(b - a + 1, "This interval")
    return range(a, b + 1)


def _lands_after(lands: Mapping[int, int], a: int, b: int) -> bool:
    """Whether the ball thrown at `a` is still in the air after `b`."""
    return a not in lands or lands[a] > b


def _thrown_before(thrown: Mapping[int, int], a: int, b: int) -> bool:
    """Whether the ball caught at `b` was thrown before `a`."""
    return b not in thrown or thrown[b] < a


def grow(start: int, steps: Iterable[str], defects: Callable[[int, int], Iterable[tuple[int, int]]]) -> list[int]:
    """The schedule along a path of steps, given `defects(a, b)`, the pairs `(S(c), c)` within `[a, b]`."""
    a = b = integer(start, "start")
    moves = list(steps.upper()) if isinstance(steps, str) else listed(steps, "steps")
    for move in moves:
        if move not in ("L", "R"):
            raise InputError(f'A step is "L" or "R", not {brief(move)}. Write steps such as "LLRL".')
    lands = dict(defects(a - moves.count("L"), b + moves.count("R")))
    thrown = {c: index for index, c in lands.items()}
    found = [] if thrown.get(a) == a else [a]
    for move in moves:
        if move == "L":
            a -= 1
            if _lands_after(lands, a, b):
                found.append(a)
        else:
            b += 1
            if _thrown_before(thrown, a, b):
                found.append(b)
    return sorted(found)


def is_schedule(chosen: Set[int], indices: range, lands: Mapping[int, int]) -> bool:
    """Whether some path yields `chosen`. `lands` maps `S(c)` to `c` within the interval.

    The interval is shrunk from both ends. An end may go if it is chosen exactly when it adds a ball.
    """
    thrown = {c: index for index, c in lands.items()}
    if not all(index in indices for index in chosen):
        return False
    starts, work = {indices.start}, 0
    for size in range(len(indices), 0, -1):
        work += len(starts)
        check_steps(work, "This test")
        shrunk = set()
        for a in starts:
            b = a + size - 1
            if (a in chosen) == _lands_after(lands, a, b):
                shrunk.add(a + 1)
            if (b in chosen) == _thrown_before(thrown, a, b):
                shrunk.add(a)
        starts = shrunk
    return bool(starts)
