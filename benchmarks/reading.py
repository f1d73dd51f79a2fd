"""How time grows when terms are read with a stride, in reverse, at random, or to be summed."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from growth import FIELD
from timing import best

from zseq import QQ, Recurrence, ZVector, solve

Vector = Callable[[], ZVector[Any]]


def motzkin() -> ZVector[Any]:
    return solve("(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2), a(0) = 1, a(1) = 1")


def factorials() -> ZVector[Any]:
    return solve("a(n) = n*a(n-1), a(0) = 1")


def bare(field: Any) -> Vector:
    return lambda: Recurrence(lambda n: [n % 3 + 1, 1], field=field).solve({0: 0, 1: 1})


def scattered(size: int) -> list[int]:
    return random.Random(size).choices(range(size), k=size)


def grown(size: int, work: Callable[[int], object]) -> Callable[[int], float]:
    return lambda scale: best(lambda: work(size * scale))


def one_by_one(vector: Vector, size: int, indices: Callable[[int], Iterable[int]]) -> Callable[[int], float]:
    return grown(size, lambda n: deque(map(vector().__getitem__, indices(n)), 0))


STREAM = "up to 100: n terms of n digits"
JUMP = "10 to 30: quasi-linear"
TIMES: list[tuple[str, Callable[[int], float], str]] = [
    ("Motzkin, a stream of 10^4 terms", grown(10**4, lambda n: deque(islice(motzkin().forward(), n), 0)), STREAM),
    ("Motzkin, x[0:10^4:1000]", grown(10**4, lambda n: motzkin()[0:n:1000]), STREAM),
    ("Motzkin, x[10^4:0:-1000]", grown(10**4, lambda n: motzkin()[n:0:-1000]), STREAM),
    ("Motzkin, x[i] from 2,000 down", one_by_one(motzkin, 2000, lambda n: range(n, 0, -1)), STREAM),
    ("bare rule mod p, x[i] from -2,000 up", one_by_one(bare(FIELD), 2000, lambda n: range(-n, 0)), "10: linear"),
    ("bare rule mod p, 3,000 random reads", one_by_one(bare(FIELD), 3000, scattered), "10: linear"),
    ("bare rule over ℚ, 3,000 random reads", one_by_one(bare(QQ), 3000, scattered), STREAM),
    ("sum of n! to 3,000, by partial_sums", grown(3000, lambda n: factorials().partial_sums()[n]), JUMP),
    ("sum of n! to 3,000, by a recurrence", grown(3000, lambda n: solve("a(n) = a(n-1) + n!, a(0) = 1")[n]), JUMP),
    ("sum of n! to 3,000, by Sum", grown(3000, lambda n: solve("a(n) = Sum_{k=0..n} k!")[n]), JUMP),
]
