"""Streams of polynomial equations modulo m, against the loops that one would write on ints."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from ratios import P, last
from timing import Race

from zseq import Zmod, solve

LENGTH = 2 * 10**5


def factorials(m: int) -> Iterator[int]:
    a = 1
    for n in count(1):
        yield a
        a = a * n % m


def derangements(m: int) -> Iterator[int]:
    a, sign = 1, -1
    for n in count(1):
        yield a
        a, sign = (a * n + sign) % m, -sign


def with_powers(m: int) -> Iterator[int]:
    a, power = 1, 2
    for n in count(1):
        yield a
        a, power = (a * n + power) % m, 2 * power % m


def involutions(m: int) -> Iterator[int]:
    a, b = 1, 1
    for n in count(2):
        yield a
        a, b = b, (b + (n - 1) * a) % m


def motzkin(m: int) -> Iterator[int]:
    a, b = 1, 1
    for n in count(2):
        yield a
        a, b = b, ((2 * n + 1) * b + (3 * n - 3) * a) * pow(n + 2, -1, m) % m


def apery(m: int) -> Iterator[int]:
    a, b = 1, 5
    for n in count(2):
        yield a
        a, b = b, ((((34 * n - 51) * n + 27) * n - 5) * b - (n - 1) ** 3 * a) * pow(n**3, -1, m) % m


def fourth_order(m: int) -> Iterator[int]:
    a, b, c, d = 1, 2, 3, 4
    for n in count(4):
        yield a
        a, b, c, d = b, c, d, (n * d + (n * n + 1) * c + 3 * b + (2 * n - 1) * a) % m


def by_parity(m: int) -> Iterator[int]:
    a, b = 1, 1
    for n in count(2):
        yield a
        a, b = b, (b + (n + 1) * a if n % 2 else n * b + a) % m


def leftward(m: int) -> Iterator[int]:
    a, b = 1, 1
    for n in count(1, -1):
        yield b
        a, b = (b - n * a) % m, a


def race(name: str, text: str, start: list[int], by_hand: Callable[[int], Iterator[int]], m: int = P) -> Race:
    def terms() -> Iterator[Any]:
        x = solve(text, start, field=Zmod(m))
        return x.backward(1) if by_hand is leftward else x.forward()

    modulus = {P: "p", 2**127 - 1: "2^127 - 1", 10**9: "10^9"}[m]
    work = f"stream 2·10^5 terms, {name} mod {modulus}"
    return Race(work, "int generator", 2.0, last(terms, LENGTH), last(lambda: by_hand(m), LENGTH))


MOTZKIN = "(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2)"
PARITY = "a(n) = n*a(n-1) + a(n-2) for n even; a(n) = a(n-1) + (n+1)a(n-2) for n odd"

RACES = [
    race("n!", "a(n) = n*a(n-1)", [1], factorials),
    race("n!", "a(n) = n*a(n-1)", [1], factorials, 2**127 - 1),
    race("derangements", "a(n) = n*a(n-1) + (-1)^n", [1], derangements),
    race("order 1 with 2^n on the right", "a(n) = n*a(n-1) + 2^n", [1], with_powers),
    race("involutions", "a(n) = a(n-1) + (n-1)a(n-2)", [1, 1], involutions, 10**9),
    race("Motzkin", MOTZKIN, [1, 1], motzkin),
    race("Motzkin", MOTZKIN, [1, 1], motzkin, 2**127 - 1),
    race("Apéry", "n^3 a(n) = (34n^3 - 51n^2 + 27n - 5)a(n-1) - (n-1)^3 a(n-2)", [1, 5], apery),
    race("order 4", "a(n) = n*a(n-1) + (n^2+1)a(n-2) + 3a(n-3) + (2n-1)a(n-4)", [1, 2, 3, 4], fourth_order),
    race("cases by parity", PARITY, [1, 1], by_parity),
    race("order 2 backward", "a(n) = n*a(n-1) + a(n-2)", [1, 1], leftward),
]
