import pickle

import pytest
from facts import KNOWN

from zseq import GF, Equation, InconsistentError, InputError, NoFormulaError, ParseError, Symbolic, closed_form, solve

sympy = pytest.importorskip("sympy")

n, C0, C1, c, k, m, r, x = sympy.symbols("n C0 C1 c k m r x")
J = sympy.Symbol("k", integer=True)
FACTS = KNOWN
NUMBERS = {c: sympy.Rational(2, 7), k: sympy.Rational(1, 3), m: sympy.Rational(7, 2), x: 3, C0: 5}


def at(formula, index):
    return sympy.expand(formula.xreplace(NUMBERS).subs(n, index).doit())


@pytest.mark.parametrize("fact", FACTS["general_solutions"], ids=lambda fact: fact["id"])
def test_known_general_solutions(fact):
    formula = closed_form(fact["recurrence"])
    constants = sympy.symbols(f"C:{len(fact['basis'])}")
    assert formula.free_symbols == {n, *constants}
    assert sympy.expand(formula.subs(dict.fromkeys(constants, 0)) - sympy.S(fact["particular"])) == 0
    basis = [*map(formula.diff, constants), *map(sympy.S, fact["basis"])]
    indices = range(fact["valid_from"], fact["valid_from"] + 5)
    table = sympy.Matrix([[sympy.expand(f.subs(n, i)) for i in indices] for f in basis])
    assert table.rank() == table[: len(constants), :].rank() == len(constants)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(n) = r*a(n-1) + c", C0 * r**n - c / (r - 1)),
        ("a(n) = r*a(n-1) + r^n", C0 * r**n + n * r**n),
        ("a(n) = C0*a(n-1)", C1 * C0**n),
        ("a(k) = n*a(k-1)", C0 * n**k),
        ("a(n) = n*a(n-1)", C0 * sympy.factorial(n)),
        ("a(n) = n*a(n-1), a(0) = x", x * sympy.factorial(n)),
        ("(n-5)a(n) = a(n-1), a(0) = 0", C0 / sympy.factorial(n - 5)),
        ("a(n) = 3a(n-1) - 2a(n-2), a(0) = 1", C0 * (2**n - 1) + 1),
        ("a(n) = 2a(n-1) + 1 for 1 <= n <= 10", C0 * 2**n - 1),
        ("a(n) = (n+k)*a(n-1)", C0 * sympy.rf(k + 1, n)),
        ("a(n) = a(n-1)*(m-n+1)/n", C0 * sympy.binomial(m, n)),
        ("n*a(n) = (m-n+1)*a(n-1), a(0) = 1", sympy.binomial(m, n)),
        ("a(n) = (m-n)*a(n-1), a(0) = 1", sympy.ff(m - 1, n)),
        ("a(n) = (n+k)/(n+k-2)*a(n-1)", C0 * (n + k) * (n + k - 1)),
        ("a(n) = (n+k)/n*a(n-1) + 1", C0 * sympy.binomial(n + k, n) - (n + 1) / (k - 1)),
        ("a(n) = 2^n*a(n-1)", C0 * 2 ** (n * (n + 1) / 2)),
        ("a(n) = x^n/n", x**n / n),
        ("a(n) = (2^n-8)*a(n-1)", C0 * sympy.Product(2**J - 8, (J, 4, n))),
    ],
)
def test_formulas_as_a_person_writes_them(text, expected):
    assert closed_form(text) == expected


def test_a_general_first_order_solution_satisfies_its_rows():
    formula = closed_form("a(n) = x/n*a(n-1) + 1")
    assert formula.has(C0) and all(at(formula, i) == 3 * at(formula, i - 1) / i + 1 for i in (1, 2, 5))


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        ("a(n) = (n+k)*a(n-1) + 1, a(0) = 1", [-2, 0, 6]),
        ("a(n) = (n^2+k)*a(n-1) + round(n/2), a(0) = 1", [0, 3]),
        ("a(n) = (n-5)*x*a(n-1) + 1, a(0) = 1", [-1, 4, 5, 7]),
        ("a(n) = (1-x^n)*a(n-1), a(0) = 1", [0, 5]),
        ("a(n) = n!*a(n-1), a(0) = 1", [-1, 0, 5]),
        ("a(n) = x*n*a(n-1) if n even; a(n) = a(n-1) + Lucas(n) if n odd; a(1) = 1", [1, 4]),
        ("a(n) = (n+k)*a(n-1) + Sum_{d|n} d for n >= 1, a(0) = 1, a(-3) = 7", [-3, 0, 4]),
        ("a(n) = 3a(n-1) - 2a(n-2) + x^n/n, a(0) = 0, a(1) = c", [0, 1, 2, 5]),
        ("a(n) = (n-1)(a(n-1) + a(n-2)) + c*(n - x) for n >= 2, a(0) = 1, a(1) = k", [0, 1, 5]),
        ("a(n) = (n+1)*a(n-2) for n >= 2, a(0) = x, a(1) = c", [0, 1, 4, 5]),
    ],
)
def test_vectors_with_parameters(text, indices):
    vector = solve(text, field=Symbolic())
    formula = closed_form(pickle.loads(pickle.dumps(vector)))
    assert [at(formula, i) for i in indices] == [vector[i].as_expr().xreplace(NUMBERS) for i in indices]


def test_a_sympy_field_and_the_users_symbol():
    y, t = sympy.Function("y"), sympy.Symbol("t", integer=True)
    equation = Equation.from_sympy(y(t + 1) - (t + k) * y(t), y(t), field=sympy.QQ.frac_field(k))
    assert closed_form(equation) == C0 * sympy.rf(k, t)
    assert closed_form(equation.solve({0: 2}), t) == 2 * sympy.rf(k, t)


@pytest.mark.parametrize(
    "text", ["a(n) = a(n-1) + 2a(n-2), a(0) = 0, a(1) = 1", "a(n) = Sum_{k=0..n-1} a(k), a(0) = 1"]
)
def test_all_values_leave_no_constant(text):
    assert closed_form(text) == closed_form(solve(text))


@pytest.mark.parametrize(
    ("equation", "error", "words"),
    [
        ("(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2)", NoFormulaError, "no hypergeometric form exists"),
        ("a(n) = x*n*a(n-1) + a(n-2)", NoFormulaError, "above order 1"),
        ("a(n) = a(n-1) + a(floor(n/2))", NoFormulaError, "Give enough values"),
        ("a(n) = (n+k)*a(n-1) + gcd(n, 2^n)", NoFormulaError, "no expression for gcd"),
        ("a(n) = (n - 10^6)*x*a(n-1), a(0) = 1", NoFormulaError, "too far"),
        ("a(n) = a(n-1), a(0) = 1, a(2) = 2", InconsistentError, "no solution"),
        ("a(n) = r*a(n-1)^2", ParseError, "not linear"),
        (Equation("a(n) = 2a(n-1)", field=GF(7)), InputError, "characteristic 0"),
    ],
)
def test_refusals(equation, error, words):
    with pytest.raises(error, match=words):
        closed_form(equation)


def test_the_variable_is_no_parameter():
    with pytest.raises(InputError, match="another variable"):
        closed_form("a(n) = r*a(n-1)", r)


def test_symbols_keep_their_assumptions():
    y, rate = sympy.Function("y"), sympy.Symbol("rate", positive=True)
    assert closed_form(Equation.from_sympy(y(n) - 2 * rate * y(n - 1), y(n), field=Symbolic())) == C0 * (2 * rate) ** n


def test_a_particular_solution_has_no_sum_over_the_roots_of_the_equation():
    formula = closed_form("a(n) = a(n-1) + a(n-2) + a(n-3) + 1")
    assert formula.subs(dict.fromkeys(sympy.symbols("C:3"), 0)) == sympy.Rational(-1, 2)


def test_start_leaves_out_the_stretches_before_it():
    assert closed_form(solve("a(n) = (n-5)*x*a(n-1), a(0) = 1", field=Symbolic()), start=5) == 0


def test_a_vector_whose_values_leave_terms_free_points_to_the_general_solution():
    text = "(n-1)a(n+2) = (n^2+3n-2)a(n+1) - 2n(n+1)a(n), a(0) = 0, a(1) = 3"
    with pytest.raises(NoFormulaError, match="pass the equation with its values"):
        closed_form(solve(text))
    formula = closed_form(text)
    assert formula.free_symbols == {n, C0} and at(formula, 2) == solve(text)[2]


def test_terms_left_of_the_last_singular_row_need_no_formula():
    matchings = "a(n) = (n-1)*a(n-2), a(0) = 1"
    formula = closed_form(matchings)
    assert [at(formula, i) for i in range(9)] == [1, 0, 1, 0, 3, 0, 15, 0, 105]
    with pytest.raises(NoFormulaError, match="start=0"):
        closed_form(solve(matchings))
