"""Formulas look as a person would write them, and refusals say what is known."""

import pytest

from zseq import InputError, NoFormulaError, Symbolic, Zmod, closed_form, generating_function, series, solve
from zseq.formulas.general.stretches import Solutions

sympy = pytest.importorskip("sympy")
n, t = sympy.symbols("n t")


@pytest.mark.parametrize("text", ["sin(x)", "exp(x)*cos(x)", "atan(x)", "x*sin(2x) + cos(2x)", "log(1 + x + x^2)"])
def test_a_complex_pair_is_written_in_waves(text):
    x = series(text)
    formula = closed_form(x)
    assert not formula.has(sympy.I)
    assert [formula.subs(n, m).expand() for m in range(-2, 9)] == [sympy.Rational(str(a)) for a in x[-2:9]]


def test_a_pair_at_another_angle_keeps_its_roots():
    x = series("exp(x)*cos(2x)")
    assert closed_form(x).subs(n, 5).expand() == sympy.Rational(41, 120)


def test_a_cosine_in_the_equation_gives_its_multiples():
    text = "a(n) = 2cos(t)*a(n-1) - a(n-2)"
    assert closed_form(text + ", a(0) = 1, a(1) = cos(t)") == sympy.cos(n * t)
    assert closed_form(text + ", a(0) = 0, a(1) = 1") == sympy.sin(n * t) / sympy.sin(t)


def test_a_sign_has_the_plainest_exponent():
    assert closed_form(solve("a(n) = (n-4)*a(n-1), a(0) = 1")) == 6 * (-1) ** n / sympy.factorial(3 - n)


def test_a_ring_is_not_sent_to_a_finite_field():
    with pytest.raises(InputError, match="Solve over QQ"):
        closed_form(solve("a(n) = a(n-1) + a(n-2)", [0, 1], field=Zmod(6)))


@pytest.mark.parametrize(
    ("text", "exponential"),
    [
        ("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", False),
        ("a(n) = n*a(n-1) + 1, a(0) = 1", False),
        ("a(n) = -a(n-1) + (n-1)a(n-2), a(0) = 1, a(1) = -1", False),
        ("a(n) = n^2*a(n-1) + 1, a(0) = 1", True),
    ],
)
def test_terms_that_never_cancel_diverge(text, exponential):
    with pytest.raises(NoFormulaError, match="diverges"):
        generating_function(solve(text), exponential=exponential)


def test_a_slow_solution_beside_a_fast_one_does_not_diverge():
    z = sympy.Symbol("z")
    assert generating_function(solve("a(n) = (n+1)a(n-1) - (n-1)a(n-2) - 1, a(0) = 1, a(1) = 1")).subs(z, 2) == -1


@pytest.mark.parametrize(
    ("text", "error"),
    [("a(n) = r*a(n-1) + c", n), ("a(n) = 3a(n-1) - 2a(n-2), a(0) = 1", 1), ("a(n) = n*a(n-1) + 1", 1)],
)
def test_a_general_solution_is_checked_as_a_whole(monkeypatch, text, error):
    general = Solutions.general

    def spoiled(self, family):
        found = general(self, family)
        return found._replace(particular=found.particular + error)

    monkeypatch.setattr(Solutions, "general", spoiled)
    with pytest.raises(NoFormulaError, match="fails its check"):
        closed_form(text)


def test_a_root_in_an_exponent_has_a_formula():
    formula = closed_form(solve("a(n) = a(n-1) + 2^(n/2), a(0) = 0", field=Symbolic()))
    assert formula.subs(n, 3).expand() == 2 + 3 * sympy.sqrt(2)


def test_a_sum_against_multiples_of_an_angle():
    formula = closed_form("a(n) = 2cos(t)*a(n-1) - a(n-2) + 1/n, a(0) = 0, a(1) = 1")
    assert abs(formula.subs({n: 2, t: 1}).doit() - 2 * sympy.cos(1) - sympy.S.Half).n() < 1e-12


def test_a_pole_at_the_end_of_a_stretch():
    x = solve("a(n) = (n-9)*a(n-1) + 1, a(0) = 1").partial_sums().partial_sums()
    formula = closed_form(x, start=0)
    assert [formula.subs(n, m).doit() for m in (0, 7, 8, 10)] == [int(x[m]) for m in (0, 7, 8, 10)]


def test_a_hidden_singular_row_at_zero_leaves_a_constant():
    formula = closed_form("a(n) = (1 - q^n)*a(n-1) + 1")
    q, constant = sympy.symbols("q C0")
    assert (formula.subs(n, 1).doit() - (1 - q) * constant - 1).expand() == 0


def test_a_sum_against_multiples_of_a_number():
    assert closed_form("a(n) = 2cos(1)*a(n-1) - a(n-2) + 1/n").has(sympy.cos(n))
