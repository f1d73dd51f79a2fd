import pickle

import pytest
import sympy
from facts import KNOWN

from zseq import (
    GF,
    QQ,
    Equation,
    InputError,
    LimitError,
    UndecidableError,
    UndefinedTermError,
    ZVector,
    equal,
    equation_of,
    solve,
)
from zseq.lazy.core import Core

FACTS = KNOWN["closure"]
FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
CATALAN = "(n + 1)*a(n) = (4*n - 2)*a(n-1); a(0) = 1"
EXPRESSIONS = {
    "x(n) + y(n)": lambda x, y: x + y,
    "x(n)^2": lambda x: x**2,
    "x(n)*y(n)": lambda x, y: x * y,
    "x(3*n+1)": lambda x: x.subsequence(3, 1),
    "Sum(x(k)*x(n-k), (k, 0, n))": lambda x: x.convolve(x),
    "Sum(x(k), (k, 0, n))": lambda x: x.partial_sums(),
    "Sum(binomial(n,k)*x(k), (k, 0, n))": lambda x: x.convolve(ZVector.periodic([1]), binomial=True),
}


def solution(entry):
    return solve(entry["recurrence"], {int(n): value for n, value in entry["values"].items()})


@pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact["id"])
def test_known_closures_have_their_least_orders(fact):
    x = EXPRESSIONS[fact["expression"]](*map(solution, fact["operands"].values()))
    equation, expected = equation_of(x), solution(fact["result"])
    assert equation.order == fact["minimal_order"]
    assert fact["among"].startswith(equation.structure)
    assert Equation(str(equation)).solve()[0:40] == expected[0:40]
    assert equal(x, expected, start=0)


def test_a_sum_of_many_shifts_keeps_its_order():
    fib = solve(FIBONACCI)
    equation = equation_of(sum((fib.shift(k) for k in range(1, 100)), fib))
    assert equation.order == 2
    assert equation.solve()[-3] == sum(fib[-3:97])


def test_building_an_expression_computes_no_law(monkeypatch):
    x, y = solve(FIBONACCI), solve(CATALAN)
    monkeypatch.setattr(Core, "law", lambda core: pytest.fail("a law was computed"))
    built = ((x * y + 1) ** 2 / 2 - x / y).shift(3).reversal().subsequence(2).partial_sums().convolve(x)
    assert isinstance(ZVector.interleave([built, x]), ZVector)


def test_a_closure_that_is_too_large_is_refused():
    x, y = (solve(f"n*a(n) = a(n-1) + a(n-{k}) for n >= {k}", [1] * k) for k in (40, 41))
    with pytest.raises(LimitError):
        equation_of(x * y)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CATALAN, CATALAN),
        ("a(n) = n*a(n-1), a(0) = 1", "a(n) = n*a(n-1) for n >= 1; a(0) = 1"),
        ("a(n) = a(n-1) + 1, a(0) = 0", "a(n) = 2*a(n-1) - a(n-2); a(0) = 0, a(1) = 1"),
        ("a(n) = 4a(n-2), a(0) = 1, a(1) = 2", "a(n) = 2*a(n-1); a(0) = 1"),
        ("(n-5)a(n+1) = a(n), a(6) = 1", "(n - 6)*a(n) = a(n-1); a(6) = 1"),
        ("a(n) = 2a(n-1) for n >= 2, a(0) = 5, a(1) = 1", "a(n) = 2*a(n-1) for n >= 2; a(0) = 5, a(1) = 1"),
        ("a(n) = 2a(n-1) for 1 <= n <= 50, a(0) = 1", "a(n) = 2*a(n-1) for 1 <= n <= 50; a(0) = 1"),
        (
            "(n-20)a(n) = 2(n-20)a(n-1) for n >= 1, a(0) = 1, a(20) = 7",
            "a(n) = 2*a(n-1) for n >= 21; a(n) = 2*a(n-1) for 1 <= n <= 19; a(0) = 1, a(20) = 7",
        ),
        ("(n-20)a(n) = 2(n-20)a(n-1), a(0) = 1, a(20) = 2^20", "a(n) = 2*a(n-1); a(0) = 1"),
    ],
)
def test_the_equation_is_the_plainest_that_is_true(text, expected):
    assert str(equation_of(solve(text))) == expected


@pytest.mark.parametrize("values", [{0: 3}, {0: 3, 1: 5, 2: 1}, {0: 3, 1: 0}])
def test_a_few_terms_are_listed(values):
    cases = "; ".join(f"a(n) = {value} for n = {n}" for n, value in values.items())
    found = Equation(str(equation_of(solve(cases)))).solve()
    assert found[0 : len(values)] == list(values.values())
    with pytest.raises(UndefinedTermError, match="no defined term from start=9"):
        equation_of(solve(cases), start=9)


@pytest.mark.parametrize("field", [GF(2), GF(5), GF(3, 2), sympy.QQ.frac_field(sympy.Symbol("a"))], ids=str)
def test_constant_rules_are_derived_over_any_field(field):
    fib = solve("x(n) = x(n-1) + x(n-2)", [0, 1], field=field)
    x = fib * fib + ZVector.unit(-20, field=field)
    equation = equation_of(x)
    assert Equation(str(equation), field=field).solve()[-40:20] == x[-40:20]
    assert pickle.loads(pickle.dumps(equation)) == equation


def test_start_leaves_out_what_has_no_law():
    x = solve(FIBONACCI) + ZVector(lambda n: n**3, support=(None, 4))
    with pytest.raises(UndecidableError, match=r"start=5 .*guess"):
        equation_of(x)
    assert str(equation_of(x, start=5)) == "a(n) = a(n-1) + a(n-2) for n >= 7; a(5) = 5, a(6) = 8"
    assert equation_of(x, start=0).solve()[0:30] == x[0:30]


def test_undetermined_terms_are_left_out_or_reported():
    x = solve("n*a(n) = n*a(n-1) + n*a(n-2), a(0) = 1, a(-1) = 2")
    found = equation_of(x).solve()
    assert found[-1:20] == x[-1:20]
    with pytest.raises(UndefinedTermError):
        found[-2]
    assert equal(x, found)
    with pytest.raises(UndecidableError, match="would settle"):
        equation_of(solve("a(n) = a(n-2), a(0) = 1"))


def test_an_unsettled_far_side_is_refused_without_reading_it():
    x = solve("a(n) = (n + 10^9)*a(n-1), a(0) = 1")
    with pytest.raises(UndecidableError, match="pass start="):
        equation_of(x)
    assert equation_of(x, start=0).solve()[0:9] == x[0:9]


def test_values_stay_where_they_were_given():
    assert equation_of(solve("a(n) = 2a(n-1)", {10**12: 3})).values == {10**12: QQ(3)}


def test_only_a_vector_has_an_equation():
    with pytest.raises(InputError, match="ZVector"):
        equation_of([1, 2, 3])
