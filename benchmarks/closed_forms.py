"""Hypergeometric solutions, from the equation and its first values to a SymPy formula."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable
from fractions import Fraction
from importlib import import_module
from typing import Any

from timing import AbsentPeerError, Race, Timed, fingerprint

import zseq


def cold(find: Callable[[Any], Any]) -> Timed:
    """`find` takes the SymPy module. Its formula is evaluated at n = 12 after the clock has stopped."""

    def timed() -> tuple[float, Any]:
        try:
            sympy = import_module("sympy")
        except ImportError:
            raise AbsentPeerError("SymPy is not installed") from None
        sympy.core.cache.clear_cache()
        gc.collect()
        start = time.perf_counter()
        formula = find(sympy)
        seconds = time.perf_counter() - start
        value = sympy.simplify(formula.subs(dict.fromkeys(formula.free_symbols, 12)))
        return seconds, fingerprint(Fraction(int(value.p), int(value.q)))

    return timed


def hypergeometric(name: str, row: Callable[[Any, Any], Any], text: str, start: list[int]) -> Race:
    def theirs(sympy: Any) -> Any:
        a, n = sympy.Function("a"), sympy.Symbol("n", integer=True)
        return sympy.rsolve(row(a, n), a(n), {a(k): value for k, value in enumerate(start)})

    ours = cold(lambda _: zseq.closed_form(zseq.solve(text, start)))
    return Race(f"closed form, order {len(start)}, {name}", "SymPy rsolve", 0.3, ours, cold(theirs))


RACES = [
    hypergeometric(
        "(2^n + 3^n)·n!",
        lambda a, n: a(n) - 5 * n * a(n - 1) + 6 * n * (n - 1) * a(n - 2),
        "a(n) = 5*n*a(n-1) - 6*n*(n-1)*a(n-2) for n >= 2",
        [2, 5],
    ),
    hypergeometric(
        "(1 + (-1)^n + 2^n + (-2)^n)·n!",
        lambda a, n: a(n) - 5 * n * (n - 1) * a(n - 2) + 4 * n * (n - 1) * (n - 2) * (n - 3) * a(n - 4),
        "a(n) = 5*n*(n-1)*a(n-2) - 4*n*(n-1)*(n-2)*(n-3)*a(n-4) for n >= 4",
        [4, 0, 20, 0],
    ),
]
