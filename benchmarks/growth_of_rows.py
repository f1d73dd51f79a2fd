"""Growth with many splices, along a row of a matrix, right of a splice, and with a long band of equations."""

from __future__ import annotations

import pickle
import random
from collections.abc import Callable
from functools import partial
from typing import Any

from timing import best

from zseq import GF, Recurrence, Subspace

FIELD = GF(10**9 + 7)


def constant(*coefficients: int) -> Recurrence[Any]:
    return Recurrence.constant(coefficients, field=FIELD)


def use(C: Recurrence[Any], end: int) -> object:
    return C.reduced().coefficients(end), C.dimension(), list(C.history(end)), C.solve({-2: 1, -1: 1})[end]


def scattered(scale: int) -> object:
    rng, count = random.Random(0), 1000 * scale
    rows = {10 * i + rng.randrange(5): [rng.randrange(1, 99), 1] for i in range(count)}
    return use(constant(1, 1).with_rows(rows), 10 * count)


def chained_then(scale: int) -> object:
    C = constant(1, 1)
    for i in range(500 * scale):
        C = C.then(constant(i + 1, 1), at=3 * i)
    return use(pickle.loads(pickle.dumps(C)), 1500 * scale)


def chained_rows(scale: int) -> object:
    C, end = constant(1, 1), 5000 * scale
    for n in random.Random(0).sample(range(0, end, 10), end // 10):
        C = C.with_rows({n: [n + 1, 1]})
    return use(C, end)


def matrix_rows(scale: int) -> object:
    C, half = Recurrence(lambda n: [n, 1], field=FIELD), 500 * scale
    return [M[half, -half:half] for M in (C.adjugate(), C.solution_matrix(), C.splitting_matrix())]


def unsettled(scale: int) -> object:
    C, far = constant(1, 1).then(constant(1, 2, 3), at=0), 10**17 * scale
    return use(C, far), C.solution_matrix()[0, far]


def band(scale: int) -> object:
    rng, count = random.Random(0), 2000 * scale
    equations = [{i + i // 2 + j: rng.randrange(1, 10**9) for j in range(5)} for i in range(count)]
    return Subspace.cut_out(equations, field=FIELD).rank(0, count)


def measure(work: Callable[[int], object], scale: int) -> float:
    return best(partial(work, scale), turns=2)


TIMES: list[tuple[str, Callable[[int], float], str]] = [
    (name, partial(measure, work), expected)
    for name, work, expected in [
        ("with_rows, 1,000 scattered rows: reduce and solve", scattered, "10: linear"),
        ("500 chained then: pickle, reduce and solve", chained_then, "14: n log n"),
        ("500 chained with_rows: reduce and solve", chained_rows, "14: n log n"),
        ("1,000 entries along a row of Adj, Sol and Spl, bare rule", matrix_rows, "10: linear"),
        ("reduced row, history and Sol at 10^17, right of a splice", unsettled, "1.06: logarithmic"),
        ("cut_out, 2,000 banded equations", band, "10: linear"),
    ]
]
