"""Far terms of equations with polynomial coefficients over ℚ."""

from __future__ import annotations

import random
from operator import mul
from typing import Any

from gmpy2 import mpq, mpz
from timing import Race, pari, python

from zseq import solve


def second_order(name: str, target: float, lead: str, first: str, second: str, start: list[int]) -> Race:
    text = f"({lead})*a(n) = ({first})*a(n-1) + ({second})*a(n-2)"
    steps = f"vecprod(vector(N - 1, k, my(n = N + 1 - k); [{first}, {second}; {lead}, 0]))"
    value = f"({steps} * {start[::-1]}~)[1] / vecprod(vector(N - 1, k, my(n = k + 1); {lead}))"
    ours = python(lambda: solve(text, start)[10**5])
    return Race(f"{name} numbers, n = 10^5", "PARI vecprod", target, ours, pari("N = 10^5", value))


def linear_rows(order: int, index: int) -> Race:
    rng = random.Random(order)
    lead, *row = [(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(order + 1)]
    right = " + ".join(f"({a}*n + {b})*a(n-{lag})" for lag, (a, b) in enumerate(row, 1))
    text, start = f"({lead[0]}*n + {lead[1]})*a(n) = {right}", list(range(1, order + 1))

    def by_hand() -> Any:
        recent, common = [mpz(term) for term in reversed(start)], mpz(1)
        for n in range(order, index + 1):
            scale = lead[0] * n + lead[1]
            total: Any = sum(map(mul, recent, [a * n + b for a, b in row]))
            recent = [total, *[term * scale for term in recent[:-1]]]
            common *= scale
        return mpq(recent[0], common)

    work = f"order {order} over ℚ, linear coefficients and lead, n = {index:,}"
    return Race(work, "fraction-free loop", 1.0, python(lambda: solve(text, start)[index]), python(by_hand))


RACES = [
    second_order("Apéry", 0.7, "n^3", "34*n^3 - 51*n^2 + 27*n - 5", "-(n-1)^3", [1, 5]),
    second_order("Delannoy", 0.8, "n", "6*n - 3", "-(n-1)", [1, 3]),
    second_order("Motzkin", 0.9, "n + 2", "2*n + 1", "3*n - 3", [1, 1]),
    linear_rows(5, 10**4),
    linear_rows(20, 3000),
    linear_rows(60, 3000),
]
