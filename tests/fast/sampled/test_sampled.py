"""Jumps over polynomial rows modulo m, against stepping and plain loops."""

import math
import random
from itertools import islice

import pytest
from gmpy2 import bincoef

from zseq import GF, LimitError, UndefinedTermError, UnderdeterminedError, Zmod, limits, solve, solve_system
from zseq.fast import thresholds
from zseq.fast.sampled.steps import SampledSteps
from zseq.fast.varying import ONE, ZERO, Coefficient, VaryingRow, VaryingSteps
from zseq.fields.finite import finite_field
from zseq.fields.modular import residue_ring

P = 10**9 + 7
RINGS = [*map(residue_ring, (2, 3, 7, 101, P, 2**89 - 1, 12, 2**64, 101 * 103)), finite_field(3, 2), finite_field(P, 2)]
DERANGEMENTS = "a(n) = n*a(n-1) + (-1)^n, a(0) = 1"
MOTZKIN = "(n+2)*a(n) = (2n+1)*a(n-1) + (3n-3)*a(n-2), a(0) = 1, a(1) = 1"


def random_rows(rng, field):
    def polynomial():
        numbers = [rng.randint(-9, 9) for _ in range(rng.randint(1, 3))]
        return Coefficient(lambda n: sum(c * n**i for i, c in enumerate(numbers)), len(numbers) - 1)

    def exponential():
        base = rng.choice([b for b in map(field, (-1, 2, 5)) if field.is_unit(b)] + list(field.generators.values()))
        return Coefficient(lambda n: field.power(base, n) * field(n + 1), order=2)

    width = rng.choice([0, 1, 1, 2, 2, 3])
    extras = rng.choice([[lambda: ZERO], [polynomial], [polynomial, exponential, lambda: ZERO]])
    lags = tuple(lag for lag in range(1, width + 1) if lag == width or rng.random() < 0.7)
    return [
        VaryingRow(
            polynomial() if rng.random() < 0.3 else ONE,
            lags,
            tuple(polynomial() for _ in lags),
            rng.choice(extras)(),
            polynomial() if rng.random() < 0.1 else ONE,
        )
        for _ in range(rng.choice([1, 1, 2, 3]))
    ]


def outcome(compute):
    try:
        return compute()
    except ZeroDivisionError as error:
        return error.args


@pytest.mark.parametrize("field", RINGS, ids=repr)
def test_a_jump_ends_or_fails_as_stepping_does(field, monkeypatch):
    rng = random.Random(repr(field))
    for _ in range(12):
        monkeypatch.setattr(thresholds, "MOST_SAMPLES", rng.choice([1, 2**22]))
        monkeypatch.setattr(thresholds, "MATRIX_ORDER", rng.choice([1, 7]))
        rows = random_rows(rng, field)
        fast, plain = (kind(field, rows, ZeroDivisionError) for kind in (SampledSteps, VaryingSteps))
        if rng.random() < 0.3:
            fast, plain = fast.mirror(), plain.mirror()
        n, distance = rng.randint(-50, 50), rng.randint(60, 400)
        window = [field(rng.randint(0, 99)) for _ in range(fast.width)]
        stepped = outcome(lambda: [*window, *islice(plain.stream(n, window), distance)][distance:])  # noqa: B023
        assert outcome(lambda: fast.jump(n, window, distance)) == stepped  # noqa: B023


@pytest.mark.parametrize(
    "text",
    [
        MOTZKIN,
        "a(n) = (n^2+1)/(n^2+2)*a(n-1) + 3^n + n, a(0) = 1",
        "a(n) = a(n-1) + 1/(2n+1), a(0) = 0",
        "a(2n) = (n^2+1)*a(2n-1) + 2^n, a(2n+1) = 2*a(2n) + n*(-1)^n, a(0) = 1",
    ],
)
@pytest.mark.parametrize("p", [7, 163, P])
def test_typed_equations_jump_to_what_they_step_to(text, p, monkeypatch):
    assert_jumps_as_it_steps(text, GF(p), monkeypatch)


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("(n + z)*a(n) = (z*n^2 + 1)*a(n-1) + z^n, a(0) = 1", GF(5, 3)),
        ("(n + z)*a(n) = z*a(n-1) + (n - z)*a(n-2), a(0) = 1, a(1) = z", GF(P, 2)),
        ("a(n) = binomial(n, 4)*a(n-1) + a(n-2) + binomial(n, 2), a(0) = 1, a(1) = 1", GF(2)),
        ("a(n) = (n + 3^50000)*a(n-1), a(0) = 1", GF(P)),
    ],
)
def test_coefficients_need_not_be_integer_polynomials(text, field, monkeypatch):
    assert_jumps_as_it_steps(text, field, monkeypatch)
    monkeypatch.setattr(thresholds, "SAMPLING", 1)
    with limits(max_steps=10**5):
        solve(text, field=field)[3 * 10**5]


def assert_jumps_as_it_steps(text, field, monkeypatch):
    def read(n):
        try:
            return solve(text, field=field)[n]
        except (UndefinedTermError, UnderdeterminedError) as error:
            return type(error), str(error)

    monkeypatch.setattr(thresholds, "SAMPLING", 10**9)
    stepped = read(400), read(-400)
    monkeypatch.setattr(thresholds, "SAMPLING", 0)
    assert (read(400), read(-400)) == stepped


def test_wilsons_theorem_within_a_limit_that_stepping_would_pass():
    p = 10**7 + 19
    with limits(max_steps=10**5):
        assert solve("a(n) = n*a(n-1), a(0) = 1", field=GF(p))[p - 1] == p - 1


@pytest.mark.parametrize("m", [2, 10007, 10**4])
def test_derangements_repeat_with_twice_the_modulus(m):
    expected = 1
    for n in range(1, (10**18 + 77) % (2 * m) + 1):
        expected = (n * expected + (-1) ** n) % m
    assert solve(DERANGEMENTS, field=Zmod(m))[10**18 + 77] == expected


def test_the_limit_counts_the_work_of_a_jump():
    with pytest.raises(LimitError, match="max_steps"):
        solve(DERANGEMENTS, field=GF(2**61 - 1))[10**18]


def test_a_far_zero_of_the_lead_is_named_and_a_value_there_carries_on():
    p = 10**6 + 3
    text = f"n*a(n) = (n - {p})*a(n-1), a(0) = 1"
    with limits(max_steps=10**5):
        with pytest.raises(UndefinedTermError, match=rf"cannot be solved for a\({p}\)"):
            solve(text, field=GF(p))[10**18]
        assert solve(f"{text}, a({p}) = 3", field=GF(p))[2 * p - 1] == 3


def test_a_system_jumps():
    a, b = 1, 2
    for n in range(1, 20001):
        a, b = (n * a + b) % P, (a + 2 * n * b + 1) % P
    text = "a(n) = n*a(n-1) + b(n-1), b(n) = a(n-1) + 2n*b(n-1) + 1, a(0) = 1, b(0) = 2"
    with limits(max_steps=30000):
        assert solve_system(text, field=GF(P))["b"][20000] == b


@pytest.mark.parametrize("field", [GF(3), GF(10007), GF(P), GF(101, 2), Zmod(P * 100003)], ids=repr)
def test_factorials_and_binomials_agree_with_the_integers(field):
    formulas = {
        "n!": math.factorial,
        "binomial(2n+1, n)": lambda n: bincoef(2 * n + 1, n),
        "binomial(300n, n)": lambda n: bincoef(300 * n, n),
        "binomial(-n-2, n)": lambda n: bincoef(-n - 2, n),
        "Catalan(n)": lambda n: bincoef(2 * n, n) // (n + 1),
    }
    for text, value in formulas.items():
        x = solve(f"a(n) = {text} for n >= 0", field=field)
        for n in (19682, 10011):
            assert x[n] == field(value(n))


def test_a_far_factorial_in_a_formula_is_a_jump():
    p = 10**7 + 19
    with limits(max_steps=10**5):
        assert solve("a(n) = n!", field=GF(p))[p - 1] == p - 1
        assert solve(f"a(n) = binomial({p - 1}, n) for n >= 0", field=GF(p))[p // 3] == (-1) ** (p // 3) % p
        catalan = solve("(n+1)*a(n) = (4n-2)*a(n-1), a(0) = 1", field=GF(p))
        formula = solve("a(n) = binomial(2n, n)/(n+1)", field=GF(p))
        assert formula[10**6 : 10**6 + 2] == catalan[10**6 : 10**6 + 2]
        with pytest.raises(UndefinedTermError):
            formula[p - 1]
