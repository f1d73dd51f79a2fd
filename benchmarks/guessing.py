"""Races for `guess`. Each side gives the order of the recurrence that it found."""

from __future__ import annotations

import random
import re
import shutil
import subprocess
from functools import cache
from typing import Any

from flint import fmpz_mod_poly_ctx
from gmpy2 import mpz
from timing import AbsentPeerError, Race, Timed, fingerprint, python

from zseq import GF, Equation, guess

P = 10**9 + 7


@cache
def polynomial_terms(order: int, degree: int, count: int) -> list[mpz]:
    rng = random.Random(order)
    others = [[rng.randint(-9, 9) for _ in range(degree + 1)] for _ in range(order)]
    terms = [mpz(rng.randint(1, 9)) for _ in range(order)]
    for n in range(order, count):
        values = [sum(c * n**k for k, c in enumerate(p)) for p in others]
        terms.append(sum((value * terms[n - lag] for lag, value in enumerate(values, 1)), mpz(0)))
    return terms


@cache
def constant_terms(order: int) -> list[int]:
    rng, ring, count = random.Random(order), fmpz_mod_poly_ctx(P), 2 * order + 10
    top, bottom = (ring([rng.randrange(1, P) for _ in range(length)]) for length in (order, order + 1))
    return [int(c) for c in top.mul_low(bottom.inverse_series_trunc(count), count).coeffs()]


def order_of(equation: Equation[Any] | None) -> int:
    return -1 if equation is None else equation.order


def after(prepare: Timed, work: Timed) -> Timed:
    def timed() -> tuple[float, object]:
        prepare()
        return work()

    return timed


def fricas(order: int, degree: int, count: int) -> Timed:
    """By FriCAS's own clock, for the call alone, after a small call has loaded its library."""

    def timed() -> tuple[float, object]:
        if not shutil.which("fricas"):
            raise AbsentPeerError("FriCAS (fricas) is not installed")
        terms = polynomial_terms(order, degree, count)
        lines = [")set messages autoload off", ")set output algebra off", "l : List INT := []"]
        lines += [f"l := cons({term}, l);" for term in reversed(terms)]
        lines += ["guessPRec(first(l, 12));", "guessPRec([1, 1, 2, 5, 14, 42, 132, 429, 1430]::List INT);"]
        lines += [")set messages time on", "r := guessPRec(l);", ")set messages time off"]
        lines += [")set output algebra on", ")set output length 245", "first(r)", ")quit", ""]
        command = ["fricas", "-nosman"]
        output = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True, check=True).stdout
        seconds = float(re.findall(r"([\d.]+) sec", output)[0])
        shifts = re.findall(r"f\(n \+ (\d+)\)", output)
        return seconds, fingerprint(max(map(int, shifts), default=0))

    return timed


def polynomial_race(order: int, degree: int, count: int) -> Race:
    ours = python(lambda: order_of(guess(polynomial_terms(order, degree, count))))
    work = f"`guess`, order {order} and degree {degree} from {count} terms"
    return Race(work, "FriCAS `guessPRec`", 1.0, ours, fricas(order, degree, count))


def constant_race(order: int) -> Race:
    ours = python(lambda: order_of(guess(constant_terms(order), field=GF(P))))
    theirs = python(lambda: fmpz_mod_poly_ctx(P).minpoly(constant_terms(order)).degree())
    prepare = python(lambda: len(constant_terms(order)))
    return Race(f"`guess`, constant order {order:,} modulo p", "FLINT `minpoly`", 2.0, ours, after(prepare, theirs))


RACES = [polynomial_race(6, 12, 200), polynomial_race(10, 30, 500), constant_race(10**3), constant_race(10**4)]
