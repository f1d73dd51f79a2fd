"""Parameters and irrational constants in text, and in what is built from it."""

import pickle
import re

import pytest

from zseq import (
    Equation,
    Frieze,
    InputError,
    ParseError,
    Recurrence,
    Symbolic,
    ZVector,
    closed_form,
    equal,
    generating_function,
    guess,
    prove,
    series,
    solve,
)

sympy = pytest.importorskip("sympy")
c, p, r, t, x = sympy.symbols("c p r t x")


def same(vector, n, expected):
    return sympy.simplify(sympy.sympify(vector[n]) - expected) == 0


def test_a_first_order_recurrence_on_both_sides_of_zero():
    a = solve("a(n) = r*a(n-1) + c, a(0) = p", field=Symbolic())
    for vector in (a, pickle.loads(pickle.dumps(a))):
        assert all(same(vector, n, r**n * p + c * (r**n - 1) / (r - 1)) for n in (-2, 3))


@pytest.mark.parametrize(
    ("text", "family"),
    [
        ("T(n) = 2xT(n-1) - T(n-2), T(0) = 1, T(1) = x", sympy.chebyshevt_poly),
        ("H(n+1) = 2x H(n) - 2n H(n-1), H(0) = 1, H(1) = 2x", sympy.hermite_poly),
        ("(n+1)P(n+1) = (2n+1)x P(n) - nP(n-1), P(0) = 1, P(1) = x", sympy.legendre_poly),
    ],
)
def test_orthogonal_polynomials(text, family):
    assert sympy.expand(sympy.sympify(solve(text, field=Symbolic())[12])) == family(12, x)


def test_binet():
    a = solve("a(n) = (((1+sqrt(5))/2)^n - ((1-sqrt(5))/2)^n)/sqrt(5)", field=Symbolic())
    assert [a[n] for n in (-2, 0, 1, 10)] == [-1, 0, 1, 55]
    assert pickle.loads(pickle.dumps(a))[12] == 144


@pytest.mark.parametrize(
    ("right", "expected"),
    [
        ("a*D(n-1)", "a"),
        (r"\theta D(n-1) + \phi", "theta + phi"),
        ("x_1*D(n-1) + x_{2} + c1", "x_1 + x_2 + c1"),
        ("r(D(n-1) + 1)", "2*r"),
        ("rate*D(n-1) + r^n", "rate + r"),
        ("x*D(n-1) + y + xy", "x + y + x*y"),
        ("2cos(t)*D(n-1)", "2*cos(t)"),
        ("2^(1/3)*D(n-1) + I", "2**(1/3) + I"),
        ("π*D(n-1) + sqrt(4)", "pi + 2"),
    ],
)
def test_readings_and_their_texts(right, expected):
    a = solve(f"D(n) = {right}, D(0) = 1", field=Symbolic())
    assert same(a, 1, sympy.sympify(expected))
    text = str(Equation(f"D(n) = {right}", field=Symbolic()))
    assert str(Equation(text, field=Symbolic())) == text


@pytest.mark.parametrize(
    "right",
    [
        "2a(n-1) roughly",
        "c(n+1)*a(n-1)",
        "f(a(n-1) + 1)",
        "cos(n)*a(n-1)",
        "x*a(n-1) + xy",
        "a(n-1, x)",
        "sqrt(2^999)",
    ],
)
def test_doubtful_text_is_refused(right):
    with pytest.raises(ParseError):
        Equation(f"a(n) = {right}", field=Symbolic())


@pytest.mark.parametrize(
    ("right", "names", "field"),
    [
        ("r*a(n-1) + c + sqrt(2)", "r, c, sqrt(2)", {}),
        ("sqrt(5)*a(n-1) + 2^(1/3)", "sqrt(5), 2^(1/3)", {}),
        ("2cos(t)*a(n-1) + I", "cos(t), I", {}),
        ("pi*a(n-1)", "pi", {}),
        ("r*a(n-1) + c", "r, c", {"field": Symbolic("r")}),
    ],
)
def test_the_suggested_field_works(right, names, field):
    text = f"a(n) = {right}, a(0) = 1"
    with pytest.raises(InputError, match=re.escape(f'field=Symbolic("{names}")')):
        solve(text, **field)[1]
    assert same(solve(text, field=Symbolic(names)), 1, sympy.sympify(right.replace("a(n-1)", "1").replace("2c", "2*c")))


def test_the_variable_of_a_series_must_be_clear():
    with pytest.raises(ParseError, match="in powers of t"):
        series("1/(1-2*x*t+t^2)", field=Symbolic())
    assert same(series("1/(1-2*x*t+t^2)", field=Symbolic("x")), 4, sympy.chebyshevu(4, x))
    assert same(series("1/sqrt(1-2*x*t+t^2) in powers of t", field=Symbolic()), 4, sympy.legendre(4, x))
    assert same(series("1/(1-r*x)", field=Symbolic()), 3, r**3)


def test_from_sympy():
    y, n = sympy.Function("y"), sympy.Symbol("n")
    equation = Equation.from_sympy(y(n) - r * y(n - 1) - sympy.sqrt(2), y(n), field=Symbolic())
    assert same(equation.solve({0: p}), 1, r * p + sympy.sqrt(2))


def test_singular_rows_of_coefficients_with_parameters():
    assert Equation("D(n) = (n + a)*D(n-1)", field=Symbolic()).dimension() == 1
    assert Equation("(n - n^2 + a*n)*D(n) = (n + a)*D(n-1)", field=Symbolic()).dimension() == 1
    assert Equation("(a*n - 50a + n - 50)*D(n) = (n - 50)*(n + a)*D(n-1)", field=Symbolic()).dimension() == 2


def test_a_frieze_of_cluster_variables_is_laurent():
    frieze = Frieze.from_quiddity(["x", "(1+t)/x", "(1+x)/t", "t", "(1+x+t)/(x*t)"], field=Symbolic())
    entries = {sympy.cancel(sympy.sympify(entry) * x * t) for entry in pickle.loads(pickle.dumps(frieze)).rows[2]}
    assert entries == {x * x * t, t + t * t, x + x * x, x * t * t, 1 + x + t}


def test_formulas_keep_their_variable_apart_from_parameters():
    a = solve("a(k) = n*a(k-1) + z, a(0) = 0", field=Symbolic())
    k, n, z = sympy.symbols("k n z")
    assert sympy.cancel(closed_form(a).subs(k, 2)) == n * z + z
    assert sympy.cancel(generating_function(a) - z * x / (1 - x) / (1 - n * x)) == 0
    assert prove("A(n+1) - A(n) = c*r^n", A=solve("a(n) = r*a(n-1) + c, a(0) = 0", field=Symbolic()))
    guessed = guess(a[0:8], field=Symbolic())
    assert equal(Equation(str(guessed), field=Symbolic()).solve(), a)


@pytest.mark.parametrize("build", [Recurrence.constant, ZVector.periodic, guess])
@pytest.mark.parametrize("value", ["r", sympy.sqrt(2)])
def test_data_suggests_a_field_that_works(build, value):
    with pytest.raises(InputError, match=re.escape("field=Symbolic()")):
        build([value] * 6)
    assert build([value] * 6, field=Symbolic()).field == Symbolic()


@pytest.mark.parametrize(
    ("text", "third"),
    [
        ("2^(n/2)", "2*sqrt(2)"),
        ("2^(-(n-2)/2)", "1/sqrt(2)"),
        ("r^(n+k)", "r^3*r^k"),
        ("2^(k*(n-1))", "2^(2k)"),
        ("q^(n(n-1)/2 + k)", "q^3*q^k"),
        ("(-1)^(n(n-1)/2)", "-1"),
        ("Sum_{j=0..n} 2^(j/2)", "3 + 3*sqrt(2)"),
    ],
)
def test_linear_exponents(text, third):
    equation = Equation(f"a(n) = {text}", field=Symbolic())
    assert equation.solve()[3] == solve(str(equation), field=Symbolic())[3] == Symbolic()(third)


def test_a_power_without_its_root_keeps_its_whole_exponents():
    assert solve("a(n) = r*2^(n/2) + r^(n/2)", field=Symbolic("r"))[4] == Symbolic()("4r + r^2")
    with pytest.raises(ParseError, match="Put a number"):
        solve("a(n) = r^(k*n^2)", field=Symbolic())


@pytest.mark.parametrize("names", ["", "θ", "theta"])
def test_a_greek_letter_is_its_name(names):
    term = solve("a(n) = θ*a(n-1) + theta", ["θ"], field=Symbolic(names) if names else Symbolic())[1]
    assert str(term) == "theta^2 + theta"
    assert term.subs("θ", 2) == term.subs(theta=2) == 6
