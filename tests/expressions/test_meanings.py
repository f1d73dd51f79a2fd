"""Texts whose meaning depends on two mechanisms at once."""

from math import isqrt

import pytest

from zseq import GF, QQ, Equation, InconsistentError, ParseError, Symbolic, ZseqError, equation_of, series, solve


def test_collatz_steps():
    x = solve("a(n)=a(n/2)+1 if n is even, a(n)=a(3n+1)+1 if n is odd, a(1)=0")
    assert [*x[1:8], x[27]] == [0, 1, 7, 2, 5, 8, 16, 111]


def test_no_term_past_a_row_that_cannot_hold():
    x = solve("Sum_{k=0..n} binomial(n+1,k)*B(k) = 0 for n >= 1, B(0) = 1", field=GF(5))
    for n in (6, 4, 5, 12):
        with pytest.raises(InconsistentError, match=r"B\(4\)"):
            x[n]
    assert x[2] == 1


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("floor(sqrt(n))", isqrt),
        ("ceiling(sqrt(n))", lambda n: isqrt(n - 1) + 1),
        ("round(sqrt(n))", lambda n: (isqrt(4 * n) + 1) // 2),
        ("floor((n+sqrt(5n^2))/2)", lambda n: (n + isqrt(5 * n * n)) // 2),
        ("floor(-n^2/sqrt(2n^2))", lambda n: -isqrt(n * n // 2) - 1),
        ("Sum_{1 <= k <= sqrt(n)} k", lambda n: isqrt(n) * (isqrt(n) + 1) // 2),
    ],
)
def test_rounded_roots(formula, expected):
    x = solve(f"a(n) = {formula} for n >= 1")
    for n in [*range(1, 18), 10**60 - 1, 10**60 + 1]:
        assert x[n] == expected(n)


def test_a_root_as_the_bound_of_a_long_row():
    x, terms = solve("a(n) = Sum_{k=1..sqrt(n)} a(k) for n >= 2, a(1) = 1"), [0, 1]
    for n in range(2, 30):
        terms.append(sum(terms[1 : isqrt(n) + 1]))
    assert x[1:30] == terms[1:]


def test_an_undecided_rounding_is_refused():
    with pytest.raises(ZseqError):
        solve("a(n) = floor(sqrt(n)*sqrt(n)) for n >= 1")[2]


def test_backward_ranges_keep_the_meaning_of_sympy():
    sympy = pytest.importorskip("sympy")
    n, k = sympy.symbols("n k", integer=True)
    y = sympy.Function("y")
    for right in (sympy.Sum(k**2, (k, 3, n)), sympy.Product(2 * k + 1, (k, 3, n))):
        equation = Equation.from_sympy(sympy.Eq(y(n), right), y(n))
        assert equation.solve()[-3:6] == [QQ(right.subs(n, i).doit()) for i in range(-3, 6)]
        assert Equation(str(equation)) == equation
    assert series(sympy.Sum(n**k, (k, 4, 1)))[0:5] == [0, 0, -1, -1, 0]


def test_sums_from_sympy_keep_their_laws():
    sympy = pytest.importorskip("sympy")
    n, k = sympy.symbols("n k", integer=True)
    y = sympy.Function("y")
    x = Equation.from_sympy(sympy.Eq(y(n), sympy.Sum(y(k), (k, 0, n - 1))), y(n)).solve({y(0): 1})
    assert equation_of(x, start=0).solve()[0:6] == [1, 1, 2, 4, 8, 16]
    x = Equation.from_sympy(sympy.Eq(y(n), sympy.Sum(k, (k, 1, n))), y(n)).solve()
    assert equation_of(x).solve()[-5:6] == [i * (i + 1) // 2 for i in range(-5, 6)]


def test_a_law_begins_where_a_shrinking_sum_is_empty():
    x = solve("a(n) = Sum_{k=0..n-1} a(k) + Sum_{k=n..9} k for n >= 1, a(0) = 1")
    terms = [1]
    for n in range(1, 20):
        terms.append(sum(terms) + sum(range(n, 10)))
    assert equation_of(x, start=0).solve()[0:20] == terms


@pytest.mark.parametrize("field", [QQ, GF(3)])
@pytest.mark.parametrize(
    "text",
    [
        "a(0)=1; thereafter a(2n)=n*a(2n-1), b(2n+1)=a(2n)+(n mod 3)",
        "a(n) = Product_{k=1..n} (2)",
        "a(n)=b(n-1); b(n)=a(n-1); a(n)=1 for n=0; a(n)=1 for n=0",
    ],
)
def test_reading_back(text, field):
    equation = Equation(text, field=field)
    assert Equation(str(equation), field=field) == equation


@pytest.mark.parametrize(
    "words",
    [
        "Odd terms",
        "Even-indexed terms",
        "Bisection",
        "First differences",
        "Partial sums",
        "Mod 7",
        "Except at squares",
        "Eventually",
        "Numerators",
        "Asymptotically",
        "Wrong",
        "Every other one",
        "Ignoring signs",
        "Backwards",
    ],
)
def test_words_that_name_nothing_are_no_title(words):
    with pytest.raises(ParseError):
        Equation(f"{words}: a(n) = a(n-1) + a(n-2)")


@pytest.mark.parametrize("words", ["Bisection of the sequence", "Sums of these numbers", "Squares of the terms"])
def test_words_that_derive_another_sequence_are_no_title(words):
    with pytest.raises(ParseError):
        Equation(f"{words}: a(n) = a(n-1) + a(n-2)")
    assert Equation("Definition of the sequence: a(n) = a(n-1) + a(n-2)").order == 2


def test_an_inner_range_of_a_series_may_run_backward():
    sympy = pytest.importorskip("sympy")
    x, n, k = sympy.symbols("x n k")
    for inner in (sympy.Sum(k**2, (k, 3, n)), sympy.Product(k + 1, (k, 3, n)), sympy.Sum(k, (k, 1, n))):
        found = series(sympy.Sum(inner * x**n, (n, 0, sympy.oo)))
        assert list(map(sympy.Rational, map(str, found[0:6]))) == [inner.subs(n, i).doit() for i in range(6)]


def test_a_word_of_prose_is_a_parameter_only_if_listed():
    text = "a(n) = 2a(n-1) - corrected, a(0) = 0"
    with pytest.raises(ParseError, match=r'Symbolic\("corrected"\)'):
        solve(text, field=Symbolic())
    assert str(solve(text, field=Symbolic("corrected"))[1]) == "-corrected"
    assert str(solve("a(n) = 2a(n-1) - payment, a(0) = 0", field=Symbolic())[1]) == "-payment"
