"""Growth with the size of a right-hand side or of a period."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial, reduce
from operator import mul
from typing import Any

from timing import best

import zseq
from zseq import GF, QQ, Recurrence, ZVector

FIELD = GF(10**9 + 7)


def _digits(count: int, seed: int = 0) -> list[int]:
    return random.Random(seed).choices(range(1, 10), k=count)


def _forced(rhs: ZVector[Any], field: Any, n: int) -> Any:
    return Recurrence.constant([1, 1], field=field).solve({0: 0, 1: 1}, rhs=rhs)[n]


def periodic(field: Any, near: int, per_length: int, scale: int) -> float:
    values = _digits(200 * scale)
    return best(lambda: _forced(ZVector.periodic(values, field=field), field, near + per_length * len(values)))


def product(field: Any, n: int, scale: int) -> float:
    def work() -> Any:
        factors = [Recurrence.constant([c, 1], field=field).solve({0: 1, 1: 3}) for c in range(1, scale + 1)]
        return _forced(reduce(mul, factors), field, n)

    return best(work)


def product_by_index(scale: int) -> float:
    return product(FIELD, 500 * scale, 10)


def generating(scale: int) -> float:
    rows = [_digits(2, seed) for seed in range(10 * scale)]
    return best(lambda: zseq.generating_function(Recurrence.periodic(rows).solve({0: 1, 1: 2})))


def leftward(scale: int) -> float:
    """One short row makes every other row of the period collide."""
    rows = [[1], *(_digits(2, seed) for seed in range(100 * scale - 1))]
    return best(lambda: Recurrence.periodic(rows, field=FIELD).extend(0, abs, rhs=1)[-3 * len(rows)])


def wide_law(scale: int) -> float:
    rows = [_digits(20 * scale, seed) for seed in range(3)]
    return best(lambda: zseq.equation_of(Recurrence.periodic(rows, field=FIELD).extend(0, abs)))


TIMES: list[tuple[str, Callable[[int], float], str]] = [
    ("x[200] over ℚ, periodic right-hand side of length 200", partial(periodic, QQ, 200, 0), "at most 10: linear"),
    ("the same, three periods out", partial(periodic, QQ, 0, 3), "10: linear"),
    ("the same mod p, n = 10^18", partial(periodic, FIELD, 10**18, 0), "10: linear"),
    (
        "x[200] over ℚ, right-hand side a product of 1 recurrence",
        partial(product, QQ, 200),
        "10: linear in the factors",
    ),
    ("x[500] mod p, right-hand side a product of 10 recurrences", product_by_index, "10: linear"),
    ("generating_function over ℚ, period 10", generating, "10: linear"),
    ("going left with a right-hand side through colliding rows, period 100", leftward, "10: linear"),
    ("equation_of mod p, periodic rows of length 20", wide_law, "100: quadratic"),
]
