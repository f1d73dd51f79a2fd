"""Asymptotics with polynomial coefficients, against known expansions and exact far terms."""

from fractions import Fraction

import pytest
from facts import KNOWN
from flint import fmpz_poly

from zseq import GF, InputError, LimitError, NoFormulaError, ZVector, asymptotics, limits, solve
from zseq.formulas.asymptotics.formal import formal_solutions
from zseq.operators.closure import of_sum
from zseq.operators.shift import ShiftOperator

sympy = pytest.importorskip("sympy")
n = sympy.Symbol("n")

FACTS = KNOWN["asymptotics"]
CATALAN = "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"
MOTZKIN = "(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2), a(0) = 1, a(1) = 1"


def at(formula, index):
    return formula.xreplace({n: sympy.Float(index, 60)}).evalf(60)


def error(formula, x, index):
    term = x[index]
    return abs(at(formula, index) * int(term.denominator) / int(term.numerator) - 1)


@pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact["id"])
def test_known_expansions(fact):
    x = solve(fact["sequence"]["recurrence"], {int(k): int(v) for k, v in fact["sequence"]["values"].items()})
    leading, correction, power = (sympy.sympify(fact[key]) for key in ("leading", "correction", "correction_power"))
    found = asymptotics(x, terms=3 if fact["id"] == "harmonic" else 2)
    assert abs(at(found, 50) / at(leading * (1 + correction / n**power), 50) - 1) < 1e-14


def test_fifty_digits():
    constant, rest = asymptotics(solve(MOTZKIN), terms=2, digits=50).as_coeff_Mul()
    assert abs(constant - sympy.sqrt(27 / sympy.pi).evalf(60) / 2) < 1e-49
    assert rest == 3**n * (1 - 39 / (16 * n)) / n ** sympy.Rational(3, 2)


@pytest.mark.parametrize(
    ("text", "terms", "bound"),
    [
        ("n a(n) = (n+1)a(n-1) + 2(n-1), a(0) = 0", 5, 1e-9),
        ("a(n) = a(n-1) + (n-1)(n-2)a(n-3), a(0) = 1, a(1) = 1, a(2) = 1", 3, 1e-3),
        ("a(n) = n a(n-2), a(0) = 1, a(1) = 1", 2, 1e-6),
        ("a(n) = n a(n-3), a(0) = 1, a(1) = 1, a(2) = 2", 2, 1e-6),
        ("a(n) = -2n(n-1)a(n-2), a(0) = 1, a(1) = 1", 1, 1e-3),
        ("n a(n) = (2n-1)/3 a(n-1) - (n-1)a(n-2), a(0) = 1, a(1) = 1/3", 2, 1e-5),
        ("n a(n) = (2n-2)a(n-1) - (n-1)a(n-2), a(0) = 1, a(1) = 0", 2, 1e-3),
        ("n^2 a(n) = (2n^2-n)a(n-1) - (n^2-n+1)a(n-2), a(0) = 1, a(1) = 1", 2, 1e-4),
        ("n a(n) = n a(n-1) + (n+1)a(n-2) + n a(n-3), a(0) = 1, a(1) = 1, a(2) = 1", 1, 1e-3),
    ],
)
def test_formulas_are_real_and_match_far_terms(text, terms, bound):
    x = solve(text)
    formula = asymptotics(x, terms)
    assert not formula.has(sympy.I)
    assert max(error(formula, x, index) for index in (700, 701)) < bound


def test_terms_that_are_zero_do_not_count():
    exact = sympy.log(n) + 1 / (2 * n) - 1 / (12 * n**2) + 1 / (120 * n**4)
    assert asymptotics(solve("a(n) = a(n-1) + 1/n, a(0) = 0"), terms=5).has(exact)
    sparse = solve("(n^9 + 1)a(n) = ((n-1)^9 + 1)a(n-1), a(1) = 1")
    assert asymptotics(sparse, terms=3).has(1 - n**-9 + n**-18)


def test_powers_of_logarithms():
    harmonic = solve("a(n) = a(n-1) + 1/n, a(0) = 0")
    square = harmonic * harmonic
    assert abs(at(asymptotics(square, terms=3), 9) / at((sympy.log(n) + sympy.EulerGamma) ** 2, 9) - 1) < 1e-14


def test_a_sequence_that_is_zero_at_odd_indices():
    formula = asymptotics(solve("n a(n) = -(n-1)a(n-2), a(0) = 1, a(1) = 0"))
    assert formula.subs(n, 7) == 0
    assert abs(at(formula, 8) - at(sympy.sqrt(2 / (sympy.pi * n)), 8)) < 1e-14


def test_a_dominant_solution_that_is_absent_or_tiny():
    catalan, powers = solve(CATALAN), solve("a(n) = 5a(n-1), a(0) = 1")
    assert str(asymptotics(catalan + powers - powers)) == "0.564189583547756*4**n/n**(3/2)"
    assert str(asymptotics(catalan + powers / 10**300)) == "1.0e-300*5**n"


def test_a_dominant_solution_that_the_least_equation_keeps():
    parts = solve(CATALAN) * solve("9a(n) = 2a(n-1), a(0) = 1")
    one = solve("a(n) = a(n-1), a(0) = 1")
    rest = one * Fraction(3, 2) - parts.partial_sums()  # the whole sum is 3/2
    with limits(max_steps=10_000_000):
        assert error(asymptotics(rest, terms=3), rest, 3000) < 1e-6
    with limits(max_steps=400_000):
        for x in (rest, rest + one / 10**2000):
            with pytest.raises(NoFormulaError, match="cannot tell"):
                asymptotics(x)


def test_far_singular_rows():
    x = solve("(n-400)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2), a(400) = 1, a(401) = 803")
    assert error(asymptotics(x, terms=25), x, 50_000) < 1e-6
    factorial = solve(f"a(n) = (n - {10**9})a(n-1), a({10**9}) = 1")
    assert abs(asymptotics(factorial).as_coeff_Mul()[0] - sympy.sqrt(2 * sympy.pi)) < 1e-14
    with pytest.raises(LimitError, match="max_steps"):
        asymptotics(solve(MOTZKIN).shift(-(10**9)))


@pytest.mark.parametrize("text", ["a(n) = (2n+1)a(n-1), a(0) = 1", "a(n) = (2n+1)a(n-1) + a(n-2), a(0) = 1, a(1) = 1"])
def test_to_the_left(text):
    x = solve(text)
    formula = asymptotics(x, terms=3, direction=-1)
    assert max(error(formula, x, index) for index in (-500, -501)) < 1e-6


def test_zero_and_the_variable():
    k = sympy.Symbol("k")
    assert asymptotics(solve(CATALAN), direction=-1) == 0
    assert asymptotics(solve(CATALAN), variable=k).free_symbols == {k}


def test_there_are_as_many_formal_solutions_as_the_order():
    rows = [[[0, 1], [2, -2], [-1, 1]], [[0, 1], [0, -2], [-2, 1]], [[1], [-1], [1, -1]], [[1, 0, 1], [0], [0, 0, -2]]]
    operators = [ShiftOperator(map(fmpz_poly, row)) for row in rows]
    for operator in [*operators, of_sum(*operators[:2]), operators[3] * operators[3]]:
        assert sum(solution.growth.modulus.degree() for solution in formal_solutions(operator)) == operator.order


def test_refusals():
    catalan = solve(CATALAN)
    for options in ({"terms": 0}, {"digits": 10**6}, {"direction": 0}, {"terms": 1.5}, {"variable": "n"}):
        with pytest.raises(InputError, match=next(iter(options))):
            asymptotics(catalan, **options)
    with pytest.raises(InputError, match="no size"):
        asymptotics(solve("a(n) = n a(n-1), a(0) = 1", field=GF(7)))
    with pytest.raises(NoFormulaError, match="not known to solve"):
        asymptotics(ZVector(lambda index: index))
    with pytest.raises(NoFormulaError, match="not defined"):
        asymptotics(solve("a(n) = n a(n-1), a(0) = 1"), direction=-1)
