import pickle
from fractions import Fraction
from itertools import islice
from math import comb, factorial

import pytest
import sympy

from zseq import (
    GF,
    QQ,
    Equation,
    InconsistentError,
    InputError,
    LimitError,
    NotARecurrenceError,
    ParseError,
    UndecidableError,
    UndefinedTermError,
    equal,
    limits,
    plain,
    series,
    solve,
)

x, t, k = sympy.symbols("x t k")
FIBONACCI = "a(n) = a(n-1) + a(n-2)"


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("exp(exp(x) - 1)", [1, 1, 2, 5, 15, 52, 203, 877, 4140]),
        ("sec(x) + tan(x)", [1, 1, 1, 2, 5, 16, 61, 272, 1385]),
        ("x/(e^x - 1)", [1, Fraction(-1, 2), Fraction(1, 6), 0, Fraction(-1, 30), 0, Fraction(1, 42)]),
        ("-LambertW(-x)", [0, *(n ** (n - 1) for n in range(1, 40))]),
        ("-ln(1-x)", [0, *map(factorial, range(40))]),
        ("(1+x)^x", [1, 0, 2, -3, 20, -90, 594]),
        ("arcsin(x)", [0, 1, 0, 1, 0, 9, 0, 225]),
        ("sech(x) + tanh(x)", [1, 1, -1, -2, 5, 16, -61, -272]),
        ("(1/x + 1) - 1/x", [1, 0, 0]),
    ],
)
def test_exponential_series_have_their_published_terms(text, terms):
    assert plain(series(text, exponential=True)[-2 : len(terms)]) == [0, 0, *terms]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("asin(sin(x + x^2))", "x + x^2"),
        ("asinh(sinh(x/(1-x)))", "x/(1-x)"),
        ("atan(tan(x^3)) + atanh(tanh(2x))", "x^3 + 2x"),
        ("acot(cot(x))", "x"),
        ("csc(x)^2 - cot(x)^2", "1"),
        ("cosh(x)^2 - sinh(x)^2", "1"),
        ("((8 + x)^(2/3))^(-3/2)", "1/(8 + x)"),
        ("sqrt(x^2 + 2x^3 + x^4)", "x + x^2"),
        ("exp(log(1 + x + x^5))", "1 + x + x^5"),
        ("x^100/(1 - cos(x^20))*sin(x^20/2)^2/x^103", "1/(2x^3)"),
        ("(exp(x) - exp(x))^2 + sqrt(0) + exp(x)^0", "1"),
        ("(1 - exp(x))/(1 - exp(8x)) * Product_{k=0..2} (1 + exp(2^k*x))", "1"),
        ("Sum_{k=1..0} exp(x) + Sum_{k=0..3} binomial(3,k)*x^k", "(1+x)^3"),
    ],
)
def test_functions_satisfy_their_identities(left, right):
    assert series(left)[-5:30] == series(right)[-5:30]


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("Product_{k>=1} 1/(1 - x^k)", [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42]),
        ("Sum_{n>=0} x^n/Product_{j=1..n} (1 - x^j)", [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42]),
        ("exp(Sum_{k>0} x^k/(k*(1 - x^k)))", [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42]),
        ("Product_{k=1..oo} (1 - x^k)^(-k)", [1, 1, 3, 6, 13, 24, 48, 86]),
        ("Sum_{i>=1} Sum_{j>=1} x^(i*j)", [0, 1, 2, 2, 3, 2, 4, 2, 4, 3]),
        ("Sum_{k>=-2} x^((k+2)*(k+3)/2)", [1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 1]),
        ("Sum_{k>=0} (x^(2^k) + x^(k!) + x^binomial(k+2,2))", [0, 4, 2, 1, 1, 0, 2, 0, 1]),
        ("Sum_{k>=0} (k*x)^floor(k/2)", [2, 5, 41]),
    ],
)
def test_infinite_sums_and_products(text, terms):
    equation = Equation(f"G.f.: {text}")
    assert Equation(str(equation)) == equation
    assert equation.structure == "other"
    assert equation.solve()[0 : len(terms)] == terms


def test_far_terms_jump_and_agree_in_any_order():
    catalan = series("(1 - sqrt(1-4x))/(2x)")
    assert catalan[1500] == comb(3000, 1500) // 1501
    assert catalan[0:500] == [comb(2 * n, n) // (n + 1) for n in range(500)]
    field = GF(10**9 + 7)
    ours, theirs = series("x/(1-x-x^2)", field=field), solve(FIBONACCI, [0, 1], field=field)
    assert ours[10**18] == theirs[10**18]
    assert ours[0:600] == theirs[0:600]
    assert series("x/(1-x-x^2)", field=field)[600:-3:-1] == [*theirs[600:-1:-1], 0, 0]
    assert equal(ours, theirs, start=0)


def test_a_rational_series_has_its_least_recurrence():
    equation = Equation("G.f.: x^-2 + x^7 + (1+x)/((1-x^2)(1-2x))")
    assert (equation.order, equation.structure, equation.dimension(), len(equation.basis())) == (2, "constant", 2, 2)
    assert equation.recurrence().solve({0: 1, 1: 3})[5] == 63
    terms = equation.solve()
    assert plain(terms[-3:9]) == [0, 1, 0, 1, 3, 7, 15, 31, 63, 127, 256, 511]
    assert terms[2000] == 2**2001 - 1
    assert Equation("G.f.: x - x").order == Equation("G.f.: 1 + x").order == 0


def test_a_series_without_a_law_says_so():
    equation = Equation("E.g.f.: tan(x)")
    assert equation.structure == "other"
    with pytest.raises(UndecidableError):
        _ = equation.order
    with pytest.raises(NotARecurrenceError):
        equation.recurrence()


def test_other_series_are_reduced_over_a_finite_field():
    assert plain(series("exp(exp(x)-1)", True, field=GF(3))[0:9]) == [1, 1, 2, 2, 0, 1, 2, 1, 0]
    exp = series("exp(x)", field=GF(5))
    with pytest.raises(UndefinedTermError, match="denominator"):
        exp[5]
    assert exp[4] == 4
    field = GF(2, 2)
    assert series("1/(1-z*x)", field=field)[10**18] == field("z")
    with pytest.raises(ParseError, match="generator"):
        series("exp(z*x)", field=field)


def test_parameters():
    field = sympy.QQ.frac_field(t)
    legendre = series("1/sqrt(1 - 2*t*x + x^2)", field=field)
    assert [field.to_sympy(c).expand() for c in legendre[0:5]] == [sympy.legendre(n, t) for n in range(5)]
    assert series("(1+x)^t", field=field)[2] == field.from_sympy(t * (t - 1) / 2)
    assert series("sqrt(4 + t*x)", field=field)[1] == field.from_sympy(t / 4)
    assert series(1 / (1 - t * x), field=field)[7] == field.from_sympy(t**7)
    assert equal(series("x/(1-x-x^2)", field=field), solve(FIBONACCI, [0, 1], field=field), start=0)
    for ambiguous in ("1/(1-t)", "1/(1-t) in powers of t", 1 / (1 - t)):
        with pytest.raises(InputError, match="generator"):
            series(ambiguous, field=field)


def test_from_sympy():
    f = sympy.Sum(sympy.binomial(2, k) * x**k, (k, 0, 2)) * sympy.exp(x) / sympy.sqrt(1 - x)
    assert series(f)[0:9] == series("(1+x)^2*exp(x)/sqrt(1-x)")[0:9]
    assert series(sympy.Product(1 + x**k, (k, 1, sympy.oo)))[0:7] == [1, 1, 1, 2, 2, 3, 4]
    assert series(sympy.Poly(x**2 + 3, x))[0:4] == [3, 0, 1, 0]
    for bad in (x * t, sympy.gamma(1 + x), sympy.Sum(x**k, (k, -sympy.oo, 0)), 0.5 * x, sympy.Eq(x, 1), [1, 2]):
        with pytest.raises(InputError):
            series(bad)


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: 1/(1-2x).",
        "O.g.f. 1/(1-2*z)",
        "G.f. = 1/(1-2q)",
        "G.f.: A(x) = 1/(1-2x)",
        "GF: 1/(1-2y)",
        r"G.f.: \frac{1}{\sqrt{1-4x+4x^2}}",
        "Expansion of 1/(1-2 lam) in powers of lam.",
        "Expansion of the e.g.f.: exp(2x)",
        "The exponential generating function is e^(2t)",
        "Generating function: 1/(1-2x); b(0) = 1, b(3) = 8",
        "G.f.: 1/(1-2x), starting 1, 2, 4; offset 0",
        "a(n) = 2a(n-1). G.f.: 1/(1-2x)",
        "a(n) = 2a(n-1), a(0) = 1 (g.f. 1/(1-2x))",
        "E.g.f.: exp(2x)\na(n) = 2^n",
        "a(n) = 2a(n-1) with generating function 1/(1-2x)",
    ],
)
def test_lines_are_read_and_read_back(text):
    equation = Equation(text)
    assert Equation(str(equation)) == equation
    assert pickle.loads(pickle.dumps(equation.solve()))[0:5] == [1, 2, 4, 8, 16]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("G.f.: sqrt(x)", "fractional power"),
        ("G.f.: log(x)", "logarithm of a zero"),
        ("G.f.: exp(1/x)", "essential"),
        ("G.f.: exp(1+x)", r"exp\(1\)"),
        ("G.f.: 2^x", r"log\(2\)"),
        ("G.f.: sqrt(2-x)", "root of 2"),
        ("G.f.: acos(x)", "acos"),
        ("G.f.: floor(x)", "function of numbers"),
        ("G.f.: 1/((1+x)^2 - 1 - 2x - x^2)", "divides by zero"),
        ("G.f.: exp(x)/0", "divides by zero"),
        ("E.g.f.: 1/x", "pole"),
        ("G.f.: Sum_{k=0..x} k", "range"),
        ("G.f.: Sum_{k>=0} x^9", "finitely many"),
        ("G.f.: Sum_{k>=0} (1+x)^k/2^k", "finitely many"),
        ("G.f.: Sum_{k>=0} x^((k-20)^2*(30-k)^2 - k^5)", "finitely many"),
        ("G.f.: Product_{k>=1} (1 + x/k^2)", "finitely many"),
        ("G.f.: A(x) = 1 + x*A(x)^2", "not solved"),
        ("G.f.: 1/(1-x) = 1 + x", "second"),
        ("G.f.: 1/(1-x). E.g.f.: exp(x)", "second"),
        ("G.f.: 1/(1-x^2) in powers of x^2", "alone"),
        ("G.f.: A(z) = 1/(1-z) in powers of x", "variable"),
        ("G.f.: A000045", "variable"),
        ("G.f.: 1/(1-x) < 2", "end"),
        ("G.f. of column 2: 1/(1-x)", "words"),
        ("L.g.f.: 1/(1-x)", "words"),
        ("Dirichlet g.f.: 1/(1-x)", "words"),
        ("G.f.: 1/(1-x), doubled", "words"),
        ("G.f.: 1/(1-x), 2", "Only values"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(ParseError, match=cause):
        Equation(text)


def test_series_takes_a_label_but_no_clauses():
    assert pickle.loads(pickle.dumps(series("E.g.f.: exp(x).")))[5] == 1
    for text in ("G.f.: 1/(1-x)", "1/(1-x), a(0) = 1"):
        with pytest.raises(ParseError):
            series(text, exponential=True)


def test_values_are_checked_and_start_cuts():
    terms = solve("G.f.: 1/(1-2x)", {0: 1, 3: 8}, start=2)
    assert (terms[0], terms[2:5]) == (1, [4, 8, 16])
    assert equal(terms, solve("a(n) = 2^n"), start=2)
    with pytest.raises(UndefinedTermError):
        terms[1]
    with pytest.raises(InconsistentError, match="start="):
        solve("G.f.: x/(1-2x)", [1, 2, 4])
    assert solve("G.f.: x/(1-2x)", [1, 2, 4], start=1)[4] == 8


def test_a_recurrence_is_checked_against_its_series():
    equation = Equation(f"{FIBONACCI}. G.f.: x/(1-x-x^2)")
    assert equation.solve()[-2:3] == [-1, 1, 0, 1, 1]
    assert (equation.order, equation.structure, equation.dimension(), len(equation.basis())) == (2, "constant", 2, 2)
    assert equation.recurrence().solve({0: 2, 1: 1})[4] == 7
    assert solve("a(n) = a(n-1). G.f.: x^2/(1-x)")[0:4] == [0, 0, 1, 1]
    assert solve("a(n) = n*a(n-1). E.g.f.: 1/(1-x)")[5] == 120
    assert solve("a(n) = Sum_{k=0..n-1} binomial(n-1,k)*a(k) for n > 0. E.g.f.: exp(exp(x)-1)")[5] == 52
    with pytest.raises(InconsistentError):
        equation.solve([2, 1])
    with pytest.raises(InconsistentError, match=r"a\(1000\)"):
        solve(f"{FIBONACCI}. G.f.: x/(1-x-x^2) + x^1000", [0, 1])


def test_huge_inputs_get_an_answer_or_a_limit():
    sparse = series("1/(1-x^(10^12))")
    assert list(islice(sparse.forward(0), 3)) == [1, 0, 0]
    assert series("(1+x)^(10^12)")[2] == comb(10**12, 2)
    assert series("x^(10^12)/(1-2x)")[10**12 + 3] == 8
    with pytest.raises(LimitError):
        sparse[10**12]
    with pytest.raises(LimitError):
        series("tan(x)")[10**6]
    with pytest.raises(LimitError):
        series("Sum_{k=0..10^15} x^k")
    with limits(max_search=5000), pytest.raises(LimitError, match="divisor"):
        series("1/(sin(x)^2 + cos(x)^2 - 1)")
    assert series("exp(x)")[3] == QQ("1/6")
