"""Equations, systems and series modulo composite numbers, against plain loops and matrix powers."""

import random
from math import comb, factorial, gcd

import pytest

from zseq import (
    Equation,
    InconsistentError,
    InputError,
    UndefinedTermError,
    UnderdeterminedError,
    Zmod,
    series,
    solve,
    solve_system,
)

MODULI = [4, 8, 9, 12, 30]
FAR = 10**18


def ints(x, indices):
    return [int(x[n]) for n in indices]


def applied(matrix, count, state, m):
    """`matrix**count · state`, modulo m."""
    while count:
        if count & 1:
            state = [sum(a * b for a, b in zip(row, state, strict=True)) % m for row in matrix]
        columns = list(zip(*matrix, strict=True))
        matrix = [[sum(a * b for a, b in zip(r, c, strict=True)) % m for c in columns] for r in matrix]
        count >>= 1
    return state


def test_fibonacci_and_a_congruential_generator():
    assert solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1", field=Zmod(10**9))[FAR] == 560546875
    a, m = 25214903917, 2**48
    x = solve(f"x(n+1) = {a}x(n) + 11, x(0) = 42", field=Zmod(m))
    assert x[1] == 1059025964525
    assert int(x[FAR]) == applied([[a, 11], [0, 1]], FAR, [42, 1], m)[0]
    assert applied([[a, 11], [0, 1]], FAR, [int(x[-FAR]), 1], m)[0] == 42


def test_a_trailing_non_unit_bars_only_the_way_back():
    x = solve("a(n) = 3a(n-1) + 2a(n-2), a(0) = 0, a(1) = 1", field=Zmod(4))
    assert ints(x, [0, 1, 2, 3, 4, FAR]) == [0, 1, 3, 3, 3, 3]
    with pytest.raises(UndefinedTermError, match="coefficient 2, which is not a unit"):
        x[-1]


def test_a_power_of_a_zero_divisor_jumps():
    x = solve("a(n) = 2a(n-1) + 2^n + n, a(0) = 1", field=Zmod(1000))
    step = [[2, 2, 1, 1], [0, 2, 0, 0], [0, 0, 1, 1], [0, 0, 0, 1]]
    for n in (1, 2, 3, 50, FAR):
        assert int(x[n]) == applied(step, n, [1, 1, 0, 1], 1000)[0]


def test_a_far_value_reaches_back_to_where_a_power_is_not_yet_zero():
    x = solve(f"a(n) = a(n-1) + 2^n, a({FAR}) = 0", field=Zmod(2**48))
    assert ints(x, [30, 5, 60]) == [2**31, 2**6, 0]


SIDES = {
    "0": lambda n: 0,
    "n^2": lambda n: n * n,
    "n(n+1)/2": lambda n: n * (n + 1) // 2,
    "floor(n/3)": lambda n: n // 3,
    "binomial(n, 2)": lambda n: n * (n - 1) // 2,
    "2^n": lambda n: 2**n,
    "n*6^(n-1)": lambda n: n * 6 ** (n - 1),
    "(3^n - 1)/2": lambda n: (3**n - 1) // 2,
    "n!": factorial,
    "binomial(2n, n)/(n+1)": lambda n: comb(2 * n, n) // (n + 1),
    "sum(k*2^k, k=0..n)": lambda n: (n - 1) * 2 ** (n + 1) + 2,
}
FACTORS = {"n": lambda n: n, "(-1)^n": lambda n: (-1) ** (n % 2), "2^n": lambda n: 2**n, "(n mod 3)": lambda n: n % 3}


def check_random_equation(m, side, rng):
    cs = [rng.randrange(1, m) for _ in range(rng.randint(1, 3))]
    factor = rng.choice(["1", "1", "1", *FACTORS])
    weight, order = FACTORS.get(factor, lambda n: 1), len(cs)
    terms = [rng.randrange(m) for _ in cs]
    right = f"{factor}*" + " + ".join(f"{c}*a(n-{lag})" for lag, c in enumerate(cs, 1))
    text = f"a(n) = {right} + {side}, " + ", ".join(f"a({i}) = {value}" for i, value in enumerate(terms))
    x = solve(text, field=Zmod(m))

    def row(n, term):
        return (sum(c * (weight(n) if k == 1 else 1) * term(n - k) for k, c in enumerate(cs, 1)) + SIDES[side](n)) % m

    for n in range(order, 70):
        terms.append(row(n, terms.__getitem__))
    assert int(x[69]) == terms[69], text
    assert ints(x, range(70)) == terms, text
    if side in list(SIDES)[:5] and factor in ("1", "(-1)^n") and gcd(cs[-1], m) == 1:
        for n in (order - 1, 0, -7, -FAR, FAR):
            assert int(x[n]) == row(n, lambda i: int(x[i])), text
    return x, text


@pytest.mark.parametrize("side", SIDES)
def test_random_equations(side):
    rng = random.Random(side)
    for m in MODULI:
        check_random_equation(m, side, rng)


def check_random_system(m, size, rng):
    names = "uvwxyz"[:size]
    matrix = [[rng.randrange(m) for _ in range(size + 1)] for _ in names] + [[0] * size + [1]]
    state = [rng.randrange(m) for _ in names] + [1]
    rows = [
        f"{name}(n) = "
        + " + ".join(f"{c}*{other}(n-1)" for c, other in zip(row, names, strict=False))
        + f" + {row[-1]}"
        for name, row in zip(names, matrix, strict=False)
    ]
    text = ", ".join([*rows, *(f"{name}(0) = {value}" for name, value in zip(names, state, strict=False))])
    found = solve_system(text, field=Zmod(m))
    for n in (1, 2, 9, FAR):
        assert [int(found[name][n]) for name in names] == applied(matrix, n, state, m)[:-1], text
    for n in (1, 3, 40):
        try:
            before = [int(found[name][-n]) for name in names]
        except (UndefinedTermError, UnderdeterminedError):
            continue
        assert applied(matrix, n, [*before, 1], m) == state, text


@pytest.mark.parametrize("m", MODULI)
def test_random_systems(m):
    rng = random.Random(m)
    for size in (2, 2, 3):
        check_random_system(m, size, rng)


def test_a_system_of_zero_divisors_with_a_unit_determinant_jumps_back():
    found = solve_system("x(n) = 2x(n-1) + 3y(n-1), y(n) = 3x(n-1) + 4y(n-1), x(0) = 1, y(0) = 5", field=Zmod(12))
    for n in (1, 30, FAR):
        assert applied([[2, 3], [3, 4]], n, [int(found["x"][-n]), int(found["y"][-n])], 12) == [1, 5]


def test_simultaneous_equations_without_a_unit_pivot():
    found = solve_system("2x(n) + 3y(n) = x(n-1), 3x(n) + 4y(n) = y(n-1), x(0) = 1, y(0) = 5", field=Zmod(12))
    for n in (1, 2, 20):
        assert applied([[2, 3], [3, 4]], n, [int(found["x"][n]), int(found["y"][n])], 12) == [1, 5]


def test_values_apart_settle_what_they_can():
    ring, text = Zmod(12), "a(n) = a(n-1) + a(n-2), a(0) = 0, "
    assert solve(text + "a(5) = 5", field=ring)[1] == 1
    x = solve(text + "a(3) = 2", field=ring)
    assert x[6] == 8
    with pytest.raises(UnderdeterminedError, match="not a unit"):
        x[1]
    with pytest.raises(InconsistentError):
        solve(text + "a(3) = 1", field=ring)


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("2a(n) = 2a(n-1), a(0) = 1", 2),
        ("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1", 9),
        ("2a(n) = sum(a(k), k=0..n-1), a(0) = 2", 1),
        ("a(n) = a(n-1) + 1/n, a(0) = 0", 2),
    ],
)
def test_a_division_by_a_non_unit_is_named(text, n):
    with pytest.raises((UnderdeterminedError, UndefinedTermError), match="not a unit"):
        solve(text, field=Zmod(12))[n]


def test_long_and_scaled_rows():
    assert solve("a(n) = sum(a(k), k=0..n-1), a(0) = 1", field=Zmod(1000))[40] == 2**39 % 1000
    assert solve("a(n) = 2a(floor(n/2)) + n, a(1) = 0", field=Zmod(1000))[2**40] == 40 * 2**40 % 1000


def test_dimension_is_right_or_needs_a_field():
    equation = Equation("a(n) = 2a(n-1) + 5a(n-2)", field=Zmod(12))
    assert equation.dimension() == 2
    assert [ints(x, range(3)) for x in equation.basis()] == [[1, 0, 5], [0, 1, 2]]
    for text in ("a(n) = a(n-1) + 2a(n-2)", "a(n) = n*a(n-1)", "2a(n) = a(n-1)"):
        with pytest.raises(InputError, match="field"):
            Equation(text, field=Zmod(12)).dimension()


@pytest.mark.parametrize("text", ["(2+3x)(6+x)/(1-x-2x^2)", "(2+2x)/(2-4x)", "(1-sqrt(1-4x))/(2x)", "1/(1-x)^3"])
def test_series_are_those_over_the_rationals(text):
    assert ints(series(text, field=Zmod(12)), range(25)) == [int(c) % 12 for c in series(text)[0:25]]


def test_a_rational_series_jumps_and_a_fraction_is_refused():
    assert series("1/(1-2x)", field=Zmod(1000))[FAR] == pow(2, FAR, 1000)
    with pytest.raises(UndefinedTermError, match="not a unit"):
        series("1/(2-x)", field=Zmod(12))[0]
