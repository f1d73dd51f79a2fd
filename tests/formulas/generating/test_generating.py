from math import factorial

import pytest
import sympy
from facts import KNOWN
from sympy import asin, asinh, atan, cos, cosh, exp, log, sin, sinh, sqrt

from zseq import (
    GF,
    InputError,
    LimitError,
    NoFormulaError,
    Recurrence,
    Symbolic,
    ZVector,
    differential_equation,
    generating_function,
    series,
    solve,
)

z, t = sympy.symbols("z t")
f = sympy.Function("f")(z)
FACTS = KNOWN["generating_functions"]
CATALAN = "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"


def assert_sums_to(function, x, exponential=False, start=0):
    point, terms = sympy.Rational(-1, 100), x.show(start, 24).to_sympy()
    total = sum(c * point**n / (factorial(n) if exponential else 1) for n, c in enumerate(terms, start))
    assert abs((function.subs(z, point) - total).subs(t, 3).evalf(30, maxn=40)) < 1e-22


@pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact["id"])
def test_known_functions_and_their_equations(fact):
    x = solve(fact["sequence"]["recurrence"], {int(n): v for n, v in fact["sequence"]["values"].items()})
    exponential = fact["kind"] == "exponential"
    function = generating_function(x, exponential=exponential)
    assert series(function)[-1:30] == series(fact["function"])[-1:30]
    left, right = differential_equation(x, exponential).args
    rest = (left - right).xreplace({f: function, f.diff(z): function.diff(z)})
    assert not any(series(rest + z**30)[0:30])


@pytest.mark.parametrize(
    "function",
    [
        (1 - sqrt(1 - 4 * z)) / (2 * z),
        exp(z) + sqrt(1 - z),
        exp(z) * cos(2 * z) / (1 - z) ** 2,
        cos(z / (1 - z)),
        cosh(z) / (1 - z),
        exp(z / (1 + z**2)),
        exp(atan(z)),
        z + (1 - z) * log(1 - z),
        atan(z) ** 2,
        asin(z) / sqrt(1 - z**2),
        log((1 + sqrt(1 - 4 * z)) / 2),
        sin(asin(z) / 3),
        asinh(z),
        exp(z + 1 - sqrt(1 - z**2)),
        sqrt((sympy.S.Half - sqrt(1 - 4 * z) / 2) / z),
    ],
    ids=str,
)
def test_a_function_comes_back_from_its_law_alone(function):
    assert generating_function(series(function) * 1) == function


@pytest.mark.parametrize(
    "text",
    [
        "(2n)(2n+1)a(n) = 3(3n-1)(3n-2)a(n-1), a(0) = 1",
        "(4n-2)a(n) = n*a(n-1), a(0) = 1",
        "n*a(n) = (n-1)a(n-1) + (n-3)a(n-3) for n > 2, a(0) = 0, a(1) = 1, a(2) = 1/2",
        "n(n-1)a(n) = (n-1)(2n-3)/2*a(n-1) + (n-2)^2*a(n-2) for n > 1, a(0) = 0, a(1) = 1",
        "n(n-1)a(n) = (n-1)(2n-3)/2*a(n-1) - (n-2)^2*a(n-2) for n > 1, a(0) = 0, a(1) = 1",
        "(n+1)a(n) = (4n-2)a(n-1) for n > 3, a(0) = 7, a(1) = 0, a(2) = -1, a(3) = 2",
    ],
)
def test_functions_are_on_the_right_branch(text):
    x = solve(text)
    assert_sums_to(generating_function(x), x)


@pytest.mark.parametrize(
    "x",
    [
        Recurrence.constant([1, 1]).solve({0: 0, 1: 1}),
        Recurrence.constant([0, 0, 1]).solve({0: 1, 1: 5, 2: 0}),
        Recurrence.constant([0, -2, 0, -1]).solve({0: 1, 1: 5, 2: 0, 3: 2}),
        Recurrence.constant([1, 1, 1]).solve({0: 0, 1: 0, 2: 1}),
        solve("a(n) = t*a(n-1) - a(n-2), a(0) = 1, a(1) = t", field=Symbolic("t")),
        solve("a(n) = 2a(n-1) + n for n > 2, a(0) = 4, a(1) = 7, a(2) = 1"),
    ],
)
def test_exponential_functions_of_constant_recurrences(x):
    assert_sums_to(generating_function(x, exponential=True), x, exponential=True)


def test_tidy_forms():
    assert generating_function(ZVector.periodic([0, 1]), exponential=True) == sinh(z)
    assert generating_function(ZVector.periodic([0, 1, 0, -1]), t, exponential=True) == sin(t)
    assert generating_function(solve("a(n) = n*a(n-1), a(0) = 1"), exponential=True) == 1 / (1 - z)
    assert generating_function(solve("a(n) = a(n-1)/(2n(2n+1)), a(0) = 1")) == sinh(sqrt(z)) / sqrt(z)


def test_other_starts():
    x = series("sqrt(1-z)/z^3") * 1
    assert generating_function(x, start=-3) == sqrt(1 - z) / z**3
    assert differential_equation(x, start=-3) == sympy.Eq(2 * z * (1 - z) * f.diff(z) + (6 - 5 * z) * f, 0)
    assert_sums_to(generating_function(solve(CATALAN), start=3), solve(CATALAN), start=3)
    assert differential_equation(ZVector.periodic([1]), True, start=2) == sympy.Eq(f.diff(z) - f, z)


def test_equations_over_a_finite_field_have_order_zero():
    x = Recurrence.constant([1, 1], field=GF(3)).solve({0: 0, 1: 1})
    assert differential_equation(x) == sympy.Eq((1 + 2 * z + 2 * z**2) * f, z)


def test_a_series_with_no_law_gives_its_own_function():
    assert generating_function(solve("E.g.f.: exp(exp(x) - 1)"), exponential=True) == exp(exp(z) - 1)
    assert generating_function(series("1/(2 - exp(x))"), start=2) == 1 / (2 - exp(z)) - 1 - z
    assert generating_function(series("tan(x)^2", True), start=3, exponential=True) == sympy.tan(z) ** 2 - z**2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: generating_function(solve("a(n) = n*a(n-1), a(0) = 1")), NoFormulaError, "exists.*exponential=True"),
        (lambda: generating_function(solve(CATALAN), exponential=True), NoFormulaError, "found.*differential_eq"),
        (lambda: generating_function(series("exp(exp(x) - 1)", True)), NoFormulaError, "guess"),
        (lambda: generating_function(series("Product_{k>=1} (1 - x^k)")), NoFormulaError, "guess"),
        (lambda: differential_equation(ZVector(abs)), NoFormulaError, "guess"),
        (lambda: differential_equation(ZVector.periodic([1], field=GF(5)), True), InputError, "n!"),
        (lambda: differential_equation(solve(CATALAN), True, start=-1), InputError, "at least 0"),
        (lambda: differential_equation(solve(CATALAN), True, start=10**6), LimitError, "irregular"),
        (lambda: generating_function(solve(CATALAN), True), InputError, "exponential=True"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
