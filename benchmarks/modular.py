"""Far terms of equations with polynomial coefficients modulo a prime, against a loop in PARI."""

from __future__ import annotations

from timing import Race, pari, python

from zseq import GF, solve

P = 10**9 + 7


def far_term(name: str, text: str, loop: str, target: float) -> Race:
    ours = python(lambda: solve(text, field=GF(P))[10**8])
    theirs = pari(f"p = {P}; f = (N -> {loop})", "f(10^8)")
    return Race(f"{name} mod {P}, n = 10^8", "PARI loop", target, ours, theirs)


RACES = [
    far_term("n!", "a(n) = n*a(n-1), a(0) = 1", "my(a = 1); for(n = 1, N, a = a * n % p); a", 0.02),
    far_term(
        "derangements",
        "a(n) = n*a(n-1) + (-1)^n, a(0) = 1",
        "my(a = 1, s = 1); for(n = 1, N, a = (a * n + (s = -s)) % p); a",
        0.05,
    ),
    # The loop follows a(n)·(n+2)!, so that it divides only once.
    far_term(
        "Motzkin numbers",
        "(n+2)*a(n) = (2n+1)*a(n-1) + (3n-3)*a(n-2), a(0) = 1, a(1) = 1",
        "my(a = 2, b = 6, c, d = 6); for(n = 2, N, c = ((2*n + 1) * b + 3 * (n^2 - 1) * a) % p; a = b; b = c;"
        " d = d * (n + 2) % p); b / d % p",
        0.05,
    ),
]
