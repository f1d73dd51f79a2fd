"""The work that zseq and a peer both do."""

from __future__ import annotations

import os
import random
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import count, islice
from operator import add, mul
from typing import Any

import gmpy2
from flint import nmod_poly
from timing import AbsentPeerError, Race, Timed, fingerprint, pari, python

from zseq import GF, QQ, Recurrence, Symbolic, Zmod, solve

P = 10**9 + 7
ORDER_TEN = [1, 2, -1, 0, 3, 1, -2, 1, 1, 1]


def term(coefficients: list[int], n: int, p: int = 0) -> Timed:
    """Every race on constant coefficients starts from the terms 0, 1, 2, …"""
    field: Any = Zmod(p) if p else QQ
    return python(
        lambda: Recurrence.constant(coefficients, field=field).solve({i: i for i in range(len(coefficients))})[n]
    )


def pari_term(coefficients: list[int], n: int, p: int = 0) -> Timed:
    unit = f"Mod(1, {p})" if p else "1"
    setup = f"P = {unit} * Pol(concat([1], -{coefficients})); d = poldegree(P); u = vectorv(d, i, i - 1)"
    return pari(
        setup, f"lift(Vecrev(lift(Mod({unit} * x, P)^({n})), d) * u)", repeat=5 if len(coefficients) == 1000 else 1
    )


def sympy_term(coefficients: list[int], n: int) -> Timed:
    def timed() -> tuple[float, Any]:
        try:
            linrec = import_module("sympy.discrete.recurrences").linrec
        except ImportError:
            raise AbsentPeerError("SymPy is not installed") from None
        return python(lambda: linrec(coefficients, list(range(len(coefficients))), n))()

    return timed


def random_row(order: int, p: int) -> list[int]:
    rng = random.Random(order)
    return [rng.randrange(1, p) for _ in range(order)]


def composite_modulus(order: int, m: int) -> Race:
    row = random_row(order, m)

    def modulo_a_prime() -> tuple[float, Any]:
        """The time modulo the next prime. The answer to compare with comes from FLINT's powering modulo `m`."""
        seconds, _ = term(row, 10**18, int(gmpy2.next_prime(m)))()
        power = nmod_poly([0, 1], m).pow_mod(10**18, nmod_poly([*(-c for c in reversed(row)), 1], m))
        return seconds, fingerprint(sum(i * int(c) for i, c in enumerate(power.coeffs())) % m)

    work = f"order {order} mod {m}, n = 10^18"
    return Race(work, "zseq modulo the next prime", 2.0, term(row, 10**18, m), modulo_a_prime)


def far_terms() -> Iterator[Race]:
    for row in ([1, 1], [3, -1], [3, 2]):
        for n, name in ((10**7, "10^7"), (-(10**7), "-10^7")):
            yield Race(f"order 2 over ℤ, {row}, n = {name}", "PARI Mod(x,P)^n", 0.6, term(row, n), pari_term(row, n))
    fibonacci = term([1, 1], 10**7)
    yield Race("Fibonacci, n = 10^7", "gmpy2.fib", 1.3, fibonacci, python(lambda: gmpy2.fib(10**7)))
    tenth = term(ORDER_TEN, 10**6)
    yield Race("order 10 over ℤ, n = 10^6", "PARI Mod(x,P)^n", 0.8, tenth, pari_term(ORDER_TEN, 10**6))
    yield Race("Fibonacci, n = 10^7", "SymPy linrec", 0.02, fibonacci, sympy_term([1, 1], 10**7))
    yield Race("order 10 over ℤ, n = 10^6", "SymPy linrec", 0.02, tenth, sympy_term(ORDER_TEN, 10**6))
    yield composite_modulus(2000, 20092010)
    for p in (998244353, P):
        for order in (10**3, 10**4):
            row = random_row(order, p)
            work = f"order {order} mod {p}, n = 10^18"
            yield Race(work, "PARI Mod(x,P)^n", 1.0, term(row, 10**18, p), pari_term(row, 10**18, p))


def last(terms: Callable[[], Iterator[Any]], length: int) -> Timed:
    return python(lambda: deque(islice(terms(), length), 1)[0])


def fibonacci_by_hand() -> Iterator[Any]:
    a, b = gmpy2.mpz(0), gmpy2.mpz(1)
    while True:
        yield a
        a, b = b, a + b


def second_order_by_hand() -> Iterator[Any]:
    a, b = gmpy2.mpz(0), gmpy2.mpz(1)
    while True:
        yield a
        a, b = b, b * 3 + a * 2


def third_order_by_hand() -> Iterator[int]:
    a, b, c = 0, 1, 2
    while True:
        yield a
        a, b, c = b, c, (2 * c + 3 * b + 5 * a) % P


def any_order_by_hand(row: list[int]) -> Iterator[int]:
    recent = deque(reversed(range(len(row))), len(row))
    while True:
        yield recent[-1]
        recent.appendleft(sum(map(mul, row, recent)) % P)


def rule(n: int) -> list[int]:
    return [n % 7, 3, 1]


def rule_forward_by_hand() -> Iterator[int]:
    a, b, c = 0, 1, 2
    for n in count(3):
        yield a
        c1, c2, c3 = rule(n)
        a, b, c = b, c, (c1 * c + c2 * b + c3 * a) % P


def rule_backward_by_hand() -> Iterator[int]:
    a, b, c = 0, 1, 2
    for n in count(2, -1):
        yield c
        c1, c2, c3 = rule(n)
        a, b, c = (c - c1 * b - c2 * a) * pow(c3, -1, P) % P, a, b


def constant(row: list[int], field: Any) -> Callable[[], Iterator[Any]]:
    return lambda: Recurrence.constant(row, field=field).solve({i: i for i in range(len(row))}).forward()


def streams() -> Iterator[Race]:
    for row, by_hand in (([1, 1], fibonacci_by_hand), ([3, 2], second_order_by_hand)):
        work = f"stream 10^5 terms, order 2 over ℤ, {row}"
        yield Race(work, "gmpy2 generator", 1.3, last(constant(row, QQ), 10**5), last(by_hand, 10**5))
    ours = last(constant([2, 3, 5], GF(P)), 10**6)
    yield Race("stream 10^6 terms, order 3 mod p", "int generator", 1.5, ours, last(third_order_by_hand, 10**6))
    row = random_row(100, P)
    ours, theirs = last(constant(row, GF(P)), 10**5), last(lambda: any_order_by_hand(row), 10**5)
    yield Race("stream 10^5 terms, order 100 mod p", "int generator", 0.15, ours, theirs)

    def bare() -> Any:
        return Recurrence(rule, field=GF(P)).solve({0: 0, 1: 1, 2: 2})

    for direction, terms, by_hand in (
        ("forward", lambda: bare().forward(0), rule_forward_by_hand),
        ("backward", lambda: bare().backward(2), rule_backward_by_hand),
    ):
        work = f"stream 10^5 terms, bare rule of order 3 mod p, {direction}"
        yield Race(work, "loop on the same rule", 4, last(terms, 10**5), last(by_hand, 10**5))


def bell_numbers(spelling: str, text: str) -> Race:
    def by_hand() -> Any:
        bell, pascal = [gmpy2.mpz(1)], [gmpy2.mpz(1)]
        for _ in range(1000):
            bell.append(sum(map(mul, pascal, bell)))
            pascal = [pascal[0], *map(add, pascal, pascal[1:]), pascal[0]]
        return bell[-1]

    ours = python(lambda: solve(text)[0:1001][-1])
    return Race(f"Bell numbers to 1,000, from {spelling}", "loop with Pascal's rows", 2.0, ours, python(by_hand))


def legendre() -> Race:
    """The two polynomials are compared by their values at 3, found outside the timing."""

    def ours() -> tuple[float, Any]:
        start = time.perf_counter()
        polynomial = solve("(n+1)P(n+1) = (2n+1)x P(n) - n P(n-1)", [1, "x"], field=Symbolic())[300]
        return time.perf_counter() - start, fingerprint(int(polynomial.subs(x=3)))

    def theirs() -> tuple[float, Any]:
        try:
            sympy = import_module("sympy")
        except ImportError:
            raise AbsentPeerError("SymPy is not installed") from None
        start = time.perf_counter()
        polynomial = sympy.legendre_poly(300, sympy.Symbol("x"), polys=True)
        return time.perf_counter() - start, fingerprint(int(polynomial.eval(3)))

    return Race("Legendre's P(300), from text", "SymPy legendre_poly", 2.0, ours, theirs)


def importing(modules: str) -> Timed:
    """In a new interpreter, with bytecode cached as it is after an installation."""
    code = f"import time; start = time.perf_counter(); import {modules}; print(time.perf_counter() - start)"

    def timed() -> tuple[float, Any]:
        with tempfile.TemporaryDirectory() as cache:
            settings = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
            outputs = [subprocess.check_output([sys.executable, "-c", code], env=settings) for _ in range(4)]
        return min(map(float, outputs[1:])), fingerprint(0)

    return timed


RACES = [
    *far_terms(),
    *streams(),
    bell_numbers("text", "a(n+1) = Sum_{k=0..n} binomial(n,k)*a(k), a(0) = 1"),
    bell_numbers("text with factorials", "a(n) = Sum_{k=1..n} (n-1)!/((k-1)!(n-k)!)*a(n-k), a(0) = 1"),
    legendre(),
    Race("import zseq", "its three dependencies", 1.5, importing("zseq"), importing("gmpy2, flint, sortedcontainers")),
]
