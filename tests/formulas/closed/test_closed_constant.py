"""How the formulas for constant coefficients are written."""

import pickle

import pytest
import sympy
from sympy import I, Rational, cos, pi, sin, sqrt

from zseq import QQ, Recurrence, Symbolic, ZVector, closed_form, solve
from zseq.fields.choice import as_field
from zseq.formulas.closed.constant import constant_basis

a, c, n, r = sympy.symbols("a c n r")
ALPHA, BETA = a / 2 + sqrt(a**2 - 4) / 2, a / 2 - sqrt(a**2 - 4) / 2


def stepped(coefficients, first, count):
    terms = list(map(sympy.S, first))
    while len(terms) < count:
        terms.append(sum(c * term for c, term in zip(coefficients, terms[::-1], strict=False)).expand())
    return terms


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("x(n) = -x(n-2), x(0) = 1, x(1) = 3", cos(pi * n / 2) + 3 * sin(pi * n / 2)),
        ("x(n) = 2x(n-1) - 2x(n-2), x(0) = 1, x(1) = 1", 2 ** (n / 2) * cos(pi * n / 4)),
        ("x(n) = x(n-2), x(0) = 2, x(1) = 0", 1 + (-1) ** n),
        ("x(n) = x(n-1) + n^2, x(0) = 0", n * (n + 1) * (2 * n + 1) / 6),
        ("x(n) = r*x(n-1) + c, x(0) = 0", c * (r**n - 1) / (r - 1)),
        ("x(n) = a*x(n-1) - x(n-2), x(0) = 1, x(1) = a", (ALPHA ** (n + 1) - BETA ** (n + 1)) / sqrt(a**2 - 4)),
        ("x(n) = a*x(n-1) - x(n-2), x(0) = 2, x(1) = a", ALPHA**n + BETA**n),
    ],
)
def test_formulas_as_a_person_writes_them(text, formula):
    assert closed_form(solve(text, field=Symbolic())) == formula


@pytest.mark.parametrize(
    ("coefficients", "real"),
    [
        ([Rational(6, 5), -1], True),
        ([-3, -3], True),
        ([sqrt(2) / 3, -1], True),
        ([0, -2, 0, -1], True),
        ([1, -2], False),
        ([0, -4 * a**2], False),
        ([sqrt(2), a], False),
    ],
)
def test_substitution_gives_exact_terms(coefficients, real):
    first = [1, 3, 0, 2][: len(coefficients)]
    formula = closed_form(Recurrence.constant(coefficients, field=Symbolic()).solve(dict(enumerate(first))))
    assert [formula.subs(n, k).expand() for k in range(6)] == stepped(coefficients, first, 6)
    assert (formula.has(cos) and not formula.has(I)) == real


@pytest.mark.parametrize("period", [5, 7, 9, 15])
def test_roots_of_unity_are_cosines_that_cancel(period):
    terms = [1, 2] + [0] * (period - 2)
    formula = pickle.loads(pickle.dumps(closed_form(ZVector.periodic(terms))))
    assert formula.has(cos) and not formula.has(I, sympy.RootSum)
    for k in (-1, 0, 1, 3, 10**20):
        assert formula.subs(n, k).expand() == terms[k % period]
    assert abs(sympy.N(formula, subs={n: 1}) - 2) < 1e-9
    assert abs(sympy.lambdify(n, formula, "math")(1) - 2) < 1e-9
    assert r"\cos" in sympy.latex(formula)


def test_too_many_cosines_become_a_sum_over_roots():
    terms = [k**3 for k in range(37)]
    formula = closed_form(ZVector.periodic(terms))
    assert formula.has(sympy.RootSum)
    assert formula.subs(n, -1) == 36**3


def test_a_sum_over_roots_has_digits_before_the_index_is_put_in():
    formula = closed_form(Recurrence.constant([1] * 6).solve(dict(enumerate([0] * 5 + [1]))))
    assert len(formula.atoms(sympy.RootSum)) == 1
    assert abs(sympy.N(formula, 30).subs(n, 20).expand() - stepped([1] * 6, [0] * 5 + [1], 21)[20]) < 1e-20


@pytest.mark.parametrize("coefficients", [[1, 1], [2, -1], [0, -2, 0, -1], [1, 1, 1], [0, 0, 0, 0, 1]])
def test_a_basis_is_independent_and_solves_the_recurrence(coefficients):
    field, order = as_field(QQ), len(coefficients)
    basis = constant_basis(field, list(map(field, coefficients)), n)
    rows = sympy.Matrix([[f.subs(n, k).evalf() for k in range(order + 1)] for f in basis])
    assert (rows * sympy.Matrix([*coefficients[::-1], -1])).norm() < 1e-9
    assert abs(rows[:, :order].det()) > 1e-3
