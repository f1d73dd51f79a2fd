"""Sums over terms and scaled indices, against plain loops, SymPy and published terms."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import cache
from math import comb, factorial, gcd

import pytest

from zseq import (
    GF,
    Equation,
    InconsistentError,
    InputError,
    LimitError,
    NotARecurrenceError,
    ParseError,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    limits,
    solve,
    solve_system,
)
from zseq.equations.long_rows import terms

BELL = "a(n+1) = Sum_{k=0..n} binomial(n,k)*a(k), a(0) = 1"
BERNOULLI = "Sum_{k=0..n} binomial(n+1,k)*B(k) = 0 for n >= 1, B(0) = 1"
QUICKSORT = "C(n) = n + 1 + (2/n)*Sum_{k=0..n-1} C(k), C(0) = 0"
STERN = "a(2n) = a(n), a(2n+1) = a(n) + a(n+1), a(0) = 0, a(1) = 1"
COLLATZ = "a(n) = 1 + (n mod 2)*a(3n+1) + ((n+1) mod 2)*a(n/2)"
P = 10007


def exact(x):
    return Fraction(int(x.numerator), int(x.denominator))


def divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


#: Right sides for n >= 1, with a(0) = 2.
ROWS = {
    "Sum_{k=1..n} binomial(2n,2k)^2*a(n-k)": lambda a, n: sum(
        comb(2 * n, 2 * k) ** 2 * a(n - k) for k in range(1, n + 1)
    ),
    "Sum_{k=0..n-1} binomial(n-1,2k-1)*a(k) + 1": lambda a, n: (
        1 + sum(comb(n - 1, 2 * k - 1) * a(k) for k in range(1, n))
    ),
    "Sum_{k=0..n-1} binomial(n+k,k)*a(k)": lambda a, n: sum(comb(n + k, k) * a(k) for k in range(n)),
    "Sum_{k=0..n-1} binomial(100n,k)*a(k)": lambda a, n: sum(comb(100 * n, k) * a(k) for k in range(n)),
    "Sum_{k=0..n-1} (-2)^(n-2k)*a(k)": lambda a, n: sum(Fraction(-2) ** (n - 2 * k) * a(k) for k in range(n)),
    "Sum_{k=0..n-1} (3^(n-k) - k!)*a(k)": lambda a, n: sum((3 ** (n - k) - factorial(k)) * a(k) for k in range(n)),
    "Sum_{k=0..n-1} n^k*a(k)/(n-k)": lambda a, n: sum(n**k * a(k) / (n - k) for k in range(n)),
    "Sum_{k=0..n-1} (k^2*a(k) + k - a(0))": lambda a, n: sum(k * k * a(k) + k - a(0) for k in range(n)),
    "Sum_{k=0..n-1} (a(k) + 1/(n+k))": lambda a, n: sum(a(k) + Fraction(1, n + k) for k in range(n)),
    "Sum_{k=1..n} (a(k-1) + a(n-k))/n": lambda a, n: sum(a(k - 1) + a(n - k) for k in range(1, n + 1)) / n,
    "Sum_{k=1..n} k*a(n-k)": lambda a, n: sum(k * a(n - k) for k in range(1, n + 1)),
    "1 + 3*Sum_{k=0..n} a(k)": lambda a, n: -(1 + 3 * sum(map(a, range(n)))) / 2,
    "1 + 3*Sum_{k=0..n} (k+1)*a(n-k)": lambda a, n: -(1 + 3 * sum((k + 1) * a(n - k) for k in range(1, n + 1))) / 2,
    "Sum_{k=0..n-1} a(k) - a(n-1) + 1": lambda a, n: sum(map(a, range(n - 1))) + 1,
    "Sum_{k=0..n-1} (a(k) + 1)": lambda a, n: sum(map(a, range(n))) + n,
    "Sum_{k=1..n-1, k != 2} a(floor(n/(k+1)))": lambda a, n: sum(a(n // (k + 1)) for k in range(1, n) if k != 2),
    "Sum_{k=2..n, k != 3} a(floor(n/k))": lambda a, n: sum(a(n // k) for k in range(2, n + 1) if k != 3),
    "Sum_{k=0..(n-1)/2} a(2k)": lambda a, n: sum(map(a, range(0, n, 2))),
    "Sum_{k=floor(n/2)..n-1} a(k)": lambda a, n: sum(map(a, range(n // 2, n))),
    "Sum_{k=0..n-1} Sum_{j=0..k} (k-j+1)*a(j)": lambda a, n: sum(
        (k - j + 1) * a(j) for k in range(n) for j in range(k + 1)
    ),
    "Sum_{k=0..n-1} k*Sum_{j=0..k} a(j) + 1": lambda a, n: 1 + sum(k * a(j) for k in range(n) for j in range(k + 1)),
    "Sum_{k=2..2n} a(floor(n/k))": lambda a, n: sum(a(n // k) for k in range(2, 2 * n + 1)),
    "1 + Sum_{k=2..n} (-1)^k*a(ceiling(n/k))": lambda a, n: 1 + sum((-1) ** k * a(-(-n // k)) for k in range(2, n + 1)),
    "Sum_{k=1..n} gcd(n,k)*a(floor(k/2))": lambda a, n: sum(gcd(n, k) * a(k // 2) for k in range(1, n + 1)),
    "Sum_{d|n} d*a(d-1)": lambda a, n: sum(d * a(d - 1) for d in divisors(n)),
    "1 + Sum_{d|n, d>1} a(n/d)": lambda a, n: 1 + sum(a(n // d) for d in divisors(n)[1:]),
    "Sum_{k=0..n, k != n} a(k)": lambda a, n: sum(map(a, range(n))),
    "Sum_{k=0..n} (n-k)*a(k)": lambda a, n: sum((n - k) * a(k) for k in range(n)),
    "Sum_{k=0..n-1} ((k+1) mod 2)*a(k/2)": lambda a, n: sum(a(k // 2) for k in range(0, n, 2)),
    "a(n-1) + n*a(floor(2(n-1)/3))": lambda a, n: a(n - 1) + n * a(2 * (n - 1) // 3),
    "(n mod 2)*a((n-1)/2) + a(0)": lambda a, n: (a(n // 2) if n % 2 else 0) + a(0),
}


@pytest.mark.parametrize("right", ROWS)
def test_rows_agree_with_plain_recursion_in_any_order_and_modulo_p(right):
    a = cache(lambda n: Fraction(ROWS[right](a, n)) if n else Fraction(2))
    text, expected = f"a(n) = {right} for n >= 1; a(0) = 2", list(map(a, range(20)))
    x = solve(text)
    assert [exact(x[n]) for n in (5, 9, 18)] == [expected[n] for n in (5, 9, 18)]
    assert list(map(exact, x[0:20])) == expected
    assert solve(text, field=GF(P))[0:12] == list(map(GF(P), expected[:12]))


def test_bell_numbers():
    assert solve(BELL)[0:8] == [1, 1, 2, 5, 15, 52, 203, 877]
    modulo_five = solve(BELL, field=GF(5))
    assert all(modulo_five[n + 5] == modulo_five[n] + modulo_five[n + 1] for n in range(40))  # Touchard
    assert pickle.loads(pickle.dumps(solve(BELL)))[7] == 877


def test_touchard_polynomials_over_a_sympy_field():
    sympy = pytest.importorskip("sympy")
    x = sympy.Symbol("x")
    field = sympy.QQ.frac_field(x)
    term = solve("a(n+1) = x*Sum_{k=0..n} binomial(n,k)*a(k), a(0) = 1", field=field)[5]
    assert field.to_sympy(term) == sympy.bell(5, x)


@pytest.mark.parametrize("text", [BERNOULLI, "B(n) = Sum_{k=0..n} binomial(n,k)*B(k) for n >= 2, B(0) = 1"])
def test_a_row_is_solved_for_its_highest_term(text):
    assert " ".join(map(str, solve(text)[0:7])) == "1 -1/2 1/6 0 -1/30 0 1/42"
    with pytest.raises(InconsistentError, match=r"B\(4\) has no possible value"):
        solve(text, field=GF(5))[4]


def test_quicksort_takes_linearly_many_steps():
    harmonic = sum(Fraction(1, k) for k in range(1, 302))
    with limits(max_steps=3000):
        assert exact(solve(QUICKSORT)[300]) == 2 * 301 * (harmonic - 1)


def test_sums_over_divisors_and_quotients():
    totient = solve("Sum_{d|n} a(n/d) = n")
    assert totient[1:9] == [1, 1, 2, 2, 4, 2, 6, 4]
    assert totient[4 * (2**521 - 1)] == 2 * (2**521 - 2)
    assert solve("Sum_{k=1..n} a(floor(n/k)) = 1")[10**4] == -23  # Mertens


def test_far_terms_of_scaled_indices():
    n, (a, b) = 10**300, (1, 0)
    for digit in reversed(format(n, "b")):
        a, b = (a, a + b) if digit == "1" else (a + b, b)
    assert solve(STERN)[n] == b
    assert solve("J(2n) = 2J(n) - 1, J(2n+1) = 2J(n) + 1, J(1) = 1")[n] == 2 * n - 2 ** n.bit_length() + 1
    merge_sort = solve("T(n) = T(floor(n/2)) + T(ceiling(n/2)) + n - 1, T(1) = 0")
    assert merge_sort[n] == n * n.bit_length() - 2 ** n.bit_length() + 1


def test_a_long_chain_with_little_memory(monkeypatch):
    monkeypatch.setattr(terms, "_MOST_OPEN_ROWS", 3)
    monkeypatch.setattr(terms, "_MOST_REMEMBERED_BITS", 10**4)
    expected = [1]
    for n in range(600):
        expected.append(expected[n] + expected[n // 2])
    x = solve("a(n+1) = a(n) + a(floor(n/2)), a(0) = 1")
    assert [x[600], x[100]] == [expected[600], expected[100]]


def test_threads_share_a_vector():
    x, alone = solve(QUICKSORT), solve(QUICKSORT)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(x.__getitem__, range(80, 0, -1))) == alone[80:0:-1]


def test_given_values_stand_and_rows_may_rise():
    assert solve(STERN, {3: 10})[5:8] == [11, 10, 11]
    assert solve(COLLATZ, {1: 0})[27] == 111
    assert solve("a(n) = a(2n), a(2n+1) = n", start=1)[12] == 1
    assert solve("a(n) = a(n+1) - a(floor(n/2)), a(0) = 1")[0:5] == [1, 2, 3, 5, 7]
    assert solve("a(n) = a(n-1) + a(floor(n/2) - 1) for n >= 1; a(n) = 1 for n <= 0")[-2:4] == [1, 1, 1, 2, 3, 4]


def test_a_known_function_is_called_only_where_it_is_needed():
    known = {"p": [0, 2, 3, 5].__getitem__}
    assert solve("a(n) = Sum_{k=1..n-1} p(k)*a(k), a(1) = 1", known=known)[1:5] == [1, 2, 8, 48]


def test_several_sequences():
    found = solve_system("a(n) = Sum_{k=0..n-1} b(k), b(n) = a(n) + b(floor(n/2))", {"a": [1], "b": [1]})
    assert found["a"][0:6] == [1, 1, 3, 8, 18, 41]
    assert found["b"][0:5] == [1, 2, 5, 10, 23]


@pytest.mark.parametrize(
    ("text", "start", "n", "error", "missing"),
    [
        ("T(n) = 2T(n/2) + n, T(1) = 0", None, 6, UndefinedTermError, 3),
        ("a(n) = Sum_{k=0..n-1} a(k/2), a(0) = 1", None, 2, UndefinedTermError, 2),
        ("a(n) = Sum_{k=0..n-1} a(k)/(k+n-3), a(0) = 1", None, 2, UndefinedTermError, 2),
        (BELL, None, -1, UndefinedTermError, -1),
        ("a(n+1) = Sum_{k=0..n} binomial(n,k)*a(k)", 0, 4, UnderdeterminedError, 0),
        ("a(2n) = a(n), a(2n+1) = n", 0, 0, UnderdeterminedError, 0),
        ("a(2n) = a(n), a(2n+1) = a(n) + a(n+1)", None, 5, UnderdeterminedError, 1),
        ("a(2n) = a(n) + 1, a(2n+1) = n", 0, 0, InconsistentError, 0),
        ("a(2n) = a(n), a(1) = 1", None, 12, UnderdeterminedError, 3),
        ("a(n) = n*a(n-1) + a(floor(n/2)) + a(n)/2", 0, 3, UnderdeterminedError, 0),
        ("a(n) = a(floor(n/2)) + a(n-3), a(0) = a(1) = 1", None, 2, UnderdeterminedError, 2),
        ("(n-3)*a(n) = Sum_{k=0..n-1} a(k), a(0) = 1", None, 5, UnderdeterminedError, 3),
        ("(n-3)*a(n) = 1 + Sum_{k=0..n-1} k*a(k), a(0) = 1", None, 5, InconsistentError, 3),
        (COLLATZ, 1, 1, UnderdeterminedError, 1),
    ],
)
def test_an_error_names_the_value_that_settles_it(text, start, n, error, missing):
    with pytest.raises(error, match=rf"Give a value for \w\({missing}\)"):
        solve(text, start=start)[n]
    assert solve(text, {missing: 7}, start=start)[n] is not None


def test_rows_for_the_same_term_must_agree():
    assert solve("a(2n) = a(n), a(3n) = a(n), a(6n+1) = n, a(6n+5) = -n", start=1)[6 * 7] == 1
    with pytest.raises(InconsistentError):
        solve("a(2n) = a(n) + 1, a(3n) = 2a(n), a(1) = 1")[6]
    with pytest.raises(InconsistentError, match="and another"):
        solve("Sum_{k=1..n} a(k) = n, Sum_{d|n} a(d) = n", start=1)[3]


@pytest.mark.parametrize(
    ("text", "n"),
    [
        (BELL, 10**6),
        (QUICKSORT, 10**15),
        ("a(n) = a(2n) + 1, a(1) = 1", 3),
        ("a(n) = a(n^2) + 1, a(1) = 1", 3),
        (COLLATZ.replace("3n", "5n") + ", a(1) = 0", 7),
        ("a(n) = a(n-1) + a(floor(n/2)), a(0) = 1", 10**12),
        ("a(n) = Sum_{k=1..10^15} a(n-k), a(0) = 1", 1),
        ("a(n) = " + "".join(f"Sum_{{k{i}=0..n-1}} " for i in range(30)) + "a(k29), a(0) = 1", 5),
        ("Sum_{k=1..n} a(floor(n/k)) = 1", 10**14),
        ("Sum_{d|n} a(d) = n", (2**521 - 1) * (2**127 - 1)),
        ("Sum_{d|n} a(d) = n", 2**10**4),
    ],
    ids=range(11),
)
def test_work_without_end_is_refused(text, n):
    with limits(max_search=1000), pytest.raises(LimitError):
        solve(text)[n]


def test_equations_that_are_refused():
    for text in ("a(n^2) = a(n) + 1", "Sum_{k=0..n/2} a(k) = n"):
        with pytest.raises(ParseError, match="which term"):
            Equation(text)
    with pytest.raises(ParseError, match="one-sided"):
        Equation("a(n) = a(floor(n/2)) + 1 for all n in Z")


def test_column_one_of_the_adjugate_is_the_moebius_function():
    matrix = Equation("Sum_{d|n} a(d) = 0", start=1).recurrence()
    assert matrix.adjugate().column(1)[-1:11] == [0, 0, 1, -1, -1, 0, -1, 1, -1, 0, 0, 1]


@pytest.mark.parametrize("text", [BELL, BERNOULLI, "a(2n) = a(n), a(2n+1) = 2a(n), a(1) = 1"])
def test_the_recurrence_is_trivial_at_given_values(text):
    equation = Equation(text)
    (first,) = equation.values
    assert equation.recurrence().adjugate().column(first)[first:12] == equation.solve()[first:12]


def test_questions_without_an_answer():
    equation = Equation(BELL)
    assert equation.structure == "other"
    assert Equation(str(equation)) == equation
    with pytest.raises(InputError, match="no order"):
        _ = equation.order
    for question in (equation.dimension, equation.basis):
        with pytest.raises(UndecidableError):
            question()
    with pytest.raises(NotARecurrenceError, match=r"ends with a\(0\)"):
        Equation(BERNOULLI.replace("B", "a"), field=GF(5)).recurrence()[4, 0]
    with pytest.raises(NotARecurrenceError, match="Several"):
        Equation("a(n) = b(floor(n/2)), b(n) = a(n-1)").recurrence()
    assert Equation("a(2n) = a(n)", start=0).recurrence()[3, 2] == 0
