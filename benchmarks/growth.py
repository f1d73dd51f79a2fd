"""How time grows with the size of the work, and what memory a long stream takes."""

from __future__ import annotations

import math
import random
import resource
import sys
from collections import deque
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context

from timing import best

from zseq import GF, Recurrence

FIELD = GF(10**9 + 7)


def random_rows(period: int, lengths: range) -> list[list[int]]:
    rng = random.Random(period)
    return [[rng.randrange(1, 10**9) for _ in range(rng.choice(lengths))] for _ in range(period)]


def reduction(scale: int) -> float:
    """Rows of lengths up to 20, so that they collide."""
    rows = random_rows(100 * scale, range(15, 21))
    return best(lambda: Recurrence.periodic(rows, field=FIELD).reduced().dimension())


def window(scale: int) -> float:
    rows, side = random_rows(7, range(5, 6)), math.isqrt(40000 * scale)
    return best(lambda: len(Recurrence.periodic(rows, field=FIELD).solution_matrix()[0:side, 0:side]))


def far_term(scale: int) -> float:
    rows = random_rows(7, range(5, 6))
    return best(lambda: Recurrence.periodic(rows, field=FIELD).extend(0, abs)[10**17 * scale])


TIMES: list[tuple[str, Callable[[int], float], str]] = [
    ("reduction, period 100, rows of length up to 20", reduction, "10: linear"),
    ("window of Sol, 40,000 entries", window, "10: linear"),
    ("periodic x[n], n = 10^17", far_term, "1.06: logarithmic"),
]
STREAMS = [
    (kind, direction, count)
    for kind, count in (("constant", 10**7), ("bare rule", 10**6))
    for direction in ("forward", "backward")
]


def _peak() -> float:
    """In MB. Linux counts kilobytes, and macOS bytes."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _stream(kind: str, direction: str, count: int) -> float:
    row = [2, 3, 5]
    C = Recurrence.constant(row, field=FIELD) if kind == "constant" else Recurrence(lambda n: row, field=FIELD)
    before = _peak()
    deque(islice(getattr(C.solve({0: 0, 1: 1, 2: 2}), direction)(), count), 0)
    return _peak() - before


def added_megabytes(kind: str, direction: str, count: int) -> float:
    """In a child of a small server process, whose peak owes nothing to the earlier benchmarks."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(_stream, kind, direction, count).result()
