"""How the formulas of several stretches are put together, and checked."""

import pytest
import sympy
from sympy import Eq, Piecewise, Rational, binomial, factorial

from zseq import InputError, NoFormulaError, Symbolic, ZVector, closed_form, series, solve
from zseq.formulas.closed import pieces
from zseq.formulas.closed.substitution import is_other, substituted, vanishes_on
from zseq.lazy.support import Span

k, n = sympy.symbols("k n")
MOTZKIN = "(n+2)a(n) = (2n+1)a(n-1) + 3(n-1)a(n-2)"


def assert_holds(formula, x, indices):
    assert [formula.subs(n, m).doit().expand() for m in indices] == [Rational(str(x[m])) for m in indices]


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("1/(1-2x)", Piecewise((0, n < 0), (2**n, True))),
        ("1 + 1/(1-2x)", Piecewise((2, Eq(n, 0)), (0, n < 0), (2**n, True))),
        ("1 + 2x + x^5", Piecewise((1, Eq(n, 0)), (2, Eq(n, 1)), (1, Eq(n, 5)), (0, True))),
        ("exp(x)", 1 / factorial(n)),
        ("1/sqrt(1-4x)", binomial(2 * n, n)),
    ],
)
def test_a_series_is_zero_to_the_left(text, formula):
    assert_holds(closed_form(series(text)), series(text), range(-3, 7))
    assert closed_form(series(text)).count_ops() <= formula.count_ops()


@pytest.mark.parametrize(
    "text",
    [
        "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1",
        "a(n) = (2n-1)a(n-1), a(0) = 1",
        "n*a(n) = (9-n)a(n-1), a(0) = 1",
        "a(n) = 2a(n-1) for n > 0; a(n) = a(n-1) for n <= 0; a(0) = 1",
        "a(n) = 2a(n-1) for n > 8; a(n) = a(n-1) + 1 for 0 < n <= 8; a(n) = -a(n-1) for n <= 0; a(0) = 1",
        "a(n) = 2a(n-1) for n > 3; a(n) = n*a(n-1) for 0 < n <= 3; a(n) = a(n-1) for n <= 0; a(0) = 1",
    ],
)
def test_a_formula_holds_on_both_sides_of_singular_rows_and_splices(text):
    assert_holds(closed_form(solve(text)), solve(text), range(-4, 12))


def test_a_splice_may_lie_far_away():
    x = solve("a(n) = -a(n-1) for n > 10^9; a(n) = a(n-1) + 1 for n <= 10^9; a(0) = 1")
    assert [closed_form(x).subs(n, m) for m in (-5, 10**9, 10**9 + 1)] == [-4, 10**9 + 1, -(10**9) - 1]


def test_one_far_exception_does_not_move_the_exponents():
    x = solve("a(n) = 2a(n-1), a(0) = 1") + ZVector.unit(90)
    assert closed_form(x) == Piecewise((2**90 + 1, Eq(n, 90)), (2**n, True))


@pytest.mark.parametrize(
    "x",
    [
        series("1/(1-2x)") + ZVector(abs, support=(None, -1)),
        series("1/(1-2x)") + series("(1-x-sqrt(1-2x-3x^2))/(2x)").reversal(),
    ],
)
def test_start_leaves_out_a_left_tail_that_has_no_formula(x):
    with pytest.raises(NoFormulaError, match=r"to the left.*start=") as caught:
        closed_form(x)
    start = int(str(caught.value).partition("start=")[2].split()[0])
    assert_holds(closed_form(x, start=start), x, range(start, 4))
    assert closed_form(x, start=10**12) == 2**n


def test_a_stretch_with_no_formula_is_listed_unless_it_is_long():
    text = MOTZKIN + " for 1 < n <= {0}; a(n) = a(n-1) for n > {0}; a(0) = 1, a(1) = 1"
    short, long = solve(text.format(12)), solve(text.format(1100))
    assert_holds(closed_form(short), short, [0, 5, 12, 20])
    with pytest.raises(NoFormulaError, match="start=110"):
        closed_form(long)
    assert closed_form(long, start=1101) == int(long[1100])


@pytest.mark.parametrize(("start", "message"), [(9, "No term"), ("1", "integer")])
def test_a_bad_start(start, message):
    with pytest.raises(InputError, match=message):
        closed_form(solve("a(n) = 2a(n-1) for n <= 5, a(0) = 1"), start=start)


def test_the_variable_avoids_a_name_in_an_irregular_term():
    x = solve("a(k) = 2a(k-1) for k > 1, a(0) = n, a(1) = 2", field=Symbolic())
    assert closed_form(x) == Piecewise((n, Eq(k, 0)), (2**k, True))


@pytest.mark.parametrize("fault", [{"expression": 3**n}, {"expression": 1 / (n - 2)}, {"value": lambda m: 1}])
def test_a_formula_that_fails_its_check_is_not_returned(monkeypatch, fault):
    derive = pieces.constant_formula
    monkeypatch.setattr(pieces, "constant_formula", lambda *given: derive(*given)._replace(**fault))
    with pytest.raises(NoFormulaError, match="fails its check"):
        closed_form(solve("a(n) = 2a(n-1), a(0) = 1"))


def test_what_substitution_cannot_give():
    assert substituted(sympy.Sum(k, (k, 1, n)), n, 3) == 6
    assert substituted(sympy.Sum(k, (k, 1, n)), n, -3) is None
    assert substituted(sympy.factorial2(n), n, -2) is None
    assert is_other(sympy.sqrt(2), Rational(141421, 100000))
    assert not is_other(1 / (1 + sympy.sqrt(2)), sympy.sqrt(2) - 1)


@pytest.mark.parametrize(
    ("formula", "tail", "vanishes"),
    [
        (binomial(2 * n, n) / (n + 1), Span(None, -2), True),
        (binomial(2 * n, n) / (n + 1), Span(None, -1), False),
        (2**n * binomial(8, n), Span(9), True),
        (binomial(8, n), Span(8), False),
        (binomial(-8, n), Span(9), False),
        (factorial(n) / factorial(2 * n), Span(None, -1), False),
        (factorial(-n) / factorial(n), Span(None, -1), True),
        (1 / factorial(n / 2), Span(None, -2), False),
        (sympy.harmonic(n) / factorial(n), Span(None, -1), False),
    ],
)
def test_where_a_product_is_proved_to_vanish(formula, tail, vanishes):
    assert vanishes_on(formula, n, tail) == vanishes
    edge = tail.high if tail.low is None else tail.low
    assert all(formula.subs(n, m) == 0 for m in range(edge - 3, edge + 4) if tail.holds(m)) == vanishes
