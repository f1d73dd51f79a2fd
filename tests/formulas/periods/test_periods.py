import random

import pytest
from facts import KNOWN

from zseq import GF, InputError, LimitError, UndecidableError, Zmod, ZVector, equal, period, solve

FIB = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"


def walked(step, state):
    seen = {}
    while state not in seen:
        seen[state] = len(seen)
        state = step(state)
    return seen[state], len(seen) - seen[state]


def test_known_periods():
    for fact in KNOWN["periods"]:
        values = ", ".join(f"a({n}) = {v}" for n, v in fact["sequence"]["values"].items())
        x = solve(f"{fact['sequence']['recurrence']}; {values}")
        assert period(x, fact["modulus"]) == (fact["preperiod"], fact["period"])


@pytest.mark.parametrize("m", [4, 8, 9, 12, 30])
def test_against_a_loop(m):
    draw = random.Random(m)
    for _ in range(6):
        a, b, c, u, v = (draw.randrange(1, m) for _ in range(5))
        text = f"a(n) = {a}a(n-1) + {b}a(n-2) + {c}, a(0) = {u}, a(1) = {v}"
        expected = walked(lambda s, a=a, b=b, c=c: (s[1], (a * s[1] + b * s[0] + c) % m), (u, v))
        assert period(solve(text), m) == period(solve(text, field=Zmod(m))) == expected


def test_long_periods():
    assert period(solve(FIB), 10**30) == (0, 15 * 10**29)
    assert period(solve("x(n+1) = 25214903917x(n) + 11, x(0) = 42"), 2**48) == (0, 2**48)
    values = ", ".join(f"a({n}) = 1" for n in range(127))
    assert period(solve(f"a(n) = a(n-126) + a(n-127), {values}", field=GF(2))) == (0, 2**127 - 1)
    assert period(solve("a(n) = z*a(n-1), a(0) = 1", field=GF(2, 4))) == (0, 15)


def test_irregular_terms_and_varying_rows():
    assert period(solve(FIB) + ZVector.unit(500), 10) == (501, 60)
    assert period(solve(FIB) + 10 * ZVector.unit(500), 10, start=3) == (0, 60)
    assert period(solve("a(n) = n*a(n-1), a(0) = 1"), 100) == (10, 1)
    assert period(solve("a(n) = n*a(n-1) + (-1)^n, a(0) = 1"), 7) == (0, 14)
    assert period(solve("a(n) = a(n-1) - a(n-2), a(0) = 0, a(1) = 1")) == (0, 6)
    assert period(ZVector.unit(4), 5) == period(ZVector.unit(4)) == (5, 1)


def test_refusals():
    with pytest.raises(InputError, match="not periodic"):
        period(solve(FIB))
    with pytest.raises(InputError, match="no inverse"):
        period(solve("a(n) = a(n-1)/2, a(0) = 1"), 4)
    with pytest.raises(UndecidableError):
        period(ZVector(lambda n: n), 4)
    with pytest.raises(UndecidableError, match="solve over QQ"):
        period(solve("a(n) = n*a(n-1), a(0) = 1", field=GF(1000003)))
    with pytest.raises(LimitError):
        period(solve(FIB), (2**127 - 1) * (2**107 - 1))


def test_laws_modulo_a_composite_number():
    fib = solve(FIB, field=Zmod(1000))
    assert period(fib * fib, 10) == (0, 30)
    assert equal(fib.shift(1) * fib.shift(-1) - fib * fib, ZVector.periodic([1, -1], field=Zmod(1000)))


def test_huge_exact_terms_are_refused_with_a_remedy_that_works():
    with pytest.raises(LimitError, match=r"field=Zmod\(10\)"):
        period(solve(FIB) + ZVector.unit(10**9), 10)
    assert period(solve(FIB, field=Zmod(10)) + ZVector.unit(10**9, field=Zmod(10))) == (10**9 + 1, 60)
    with pytest.raises(InputError, match="no inverse modulo 1000"):
        period(solve("a(n) = 2a(n-1), a(0) = 1"), 1000, start=-(10**9))
