import pickle

import pytest
import sympy
from sympy import Rational, sqrt

from zseq import GF, InputError, Recurrence, ZVector, closed_form, generating_function, solve

n, s, t, z = sympy.symbols("n s t z")
TRIBONACCI = "a(n) = a(n-1) + a(n-2) + a(n-3)"
RUIN = "p(n) = p(n-1)/2 + p(n+1)/2 for 0 < n < 10, p(0)=0, p(10)=1"


def values(x, indices):
    formula = closed_form(x, n)
    return [formula.subs(n, k).expand() for k in indices]


def stepped(coefficients, first, k):
    """Term `k` from the terms at 0, 1, …, by a plain loop."""
    terms = [sympy.S(term) for term in first]
    for _ in range(k):
        terms = [*terms[1:], sum(c * term for c, term in zip(coefficients, terms[::-1], strict=True)).expand()]
    for _ in range(-k):
        rest = sum(c * term for c, term in zip(coefficients, terms[-2::-1], strict=False))
        terms = [((terms[-1] - rest) / coefficients[-1]).expand(), *terms[:-1]]
    return terms[0]


@pytest.mark.parametrize("far", [-3, -2000, -(10**15)])
def test_a_value_beyond_a_gap_has_its_case(far):
    x = solve(f"a(n) = 2a(n-1) for n >= 1, a(0)=1, a({far})=5")
    assert closed_form(x) == sympy.Piecewise((5, sympy.Eq(n, far)), (2**n, True))
    assert closed_form(Recurrence.constant([2]).solve_from(0, {0: 1, far: 5})) == closed_form(x)
    assert values((3 * x + ZVector.periodic([1])).shift(2), [far - 2, -2, 1]) == [16, 4, 25]


def test_a_one_sided_right_side_gives_a_one_sided_formula():
    rhs = solve("a(n) = a(n-1) for n >= 2, a(0) = 7, a(1) = 1")
    assert values(Recurrence.constant([2]).solve({0: 1}, rhs=rhs), range(-1, 4)) == [-3, 1, 3, 7, 15]


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        (RUIN, n / 10),
        ("d(n) = 1 + d(n-1)/2 + d(n+1)/2 for 0 < n < 10, d(0)=0, d(10)=0", 10 * n - n**2),
        ("d(n) = 1 + d(n-1)/2 + d(n+1)/2 for 0 < n < 2, d(0)=0, d(2)=0", 2 * n - n**2),
        ("p(n) = p(n-1)/2 + p(n+1)/2 for 0 < n < 10^9, p(0)=0, p(10^9)=1", n / 10**9),
        ("p(n) = 2p(n-1)/3 + p(n+1)/3 for 0 < n < 3, p(0)=0, p(3)=1", (2**n - 1) / 7),
        ("a(n) = 2a(n-1) + 1 for n <= 5, a(0) = 1", 2 * 2**n - 1),
        ("a(n) = 2a(n-1) for n <= -100, a(-100) = 1", 2 ** (n + 100)),
        ("a(n) = 2a(n-1) for n <= 5, a(0) = 1, a(9000) = 3", sympy.Piecewise((3, sympy.Eq(n, 9000)), (2**n, True))),
    ],
)
def test_a_range_may_end(text, formula):
    assert closed_form(solve(text)) == formula


def test_arithmetic_keeps_the_formula_of_a_bounded_range():
    p = solve(RUIN)
    assert closed_form(10 * p.shift(1) * p - ZVector.periodic([1])) == n**2 / 10 + n / 10 - 1


@pytest.mark.parametrize("last", [2, 5, 30])
def test_periodic_rows_on_a_bounded_range(last):
    x = solve(
        f"a(n) = 2a(n-1) if n is even and 0 < n <= {last}; a(n) = a(n-1) + 1 if n is odd and 0 < n <= {last}", [1]
    )
    terms = [1]
    for k in range(1, last + 1):
        terms.append(terms[-1] + 1 if k % 2 else 2 * terms[-1])
    assert values(x, range(last + 1)) == terms


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generating_function(solve(RUIN)), "end of a range"),
        (lambda: closed_form(solve(RUIN, field=GF(3))), "characteristic 0"),
    ],
)
def test_what_a_range_rules_out(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("year", [2025, -2025, 10**12])
def test_exponents_count_from_far_values(year):
    formula = 3500 * Rational(51, 50) ** (n - year) - 2500
    rule = Recurrence.constant(["51/50"])
    for x in (
        solve(f"u(n+1) = 1.02u(n) + 50, u({year}) = 1000"),
        solve(f"u(n+1) = 1.02u(n) + 50 for n >= {year}, u({year}) = 1000"),
        solve("u(n+1) = 1.02u(n) + 50, u(0) = 1000").shift(-year),
        rule.solve({year: 1000}, rhs=50),
        rule.solve_from(year, [1000], rhs=50),
    ):
        assert closed_form(x) == formula


def test_a_series_starts_at_a_far_first_term():
    assert generating_function(solve("a(n) = 2a(n-1) for n > 10^6, a(10^6) = 1")) == z ** (10**6) / (1 - 2 * z)


def test_a_sum_over_roots_is_a_sympy_expression_that_evaluates_exactly():
    formula = closed_form(solve(TRIBONACCI, [0, 0, 1]))
    copy = pickle.loads(pickle.dumps(formula))
    assert copy == formula == closed_form(solve(TRIBONACCI, [0, 0, 1]))
    for same in (copy, formula.expand(), formula.subs(n, s + 1).subs(s, n - 1)):
        assert same.subs(n, 100) == 53324762928098149064722658
    assert abs(sympy.N(formula, subs={n: 10}) - 81) < 1e-9
    assert abs(formula.doit().evalf(subs={n: 10}) - 81) < 1e-9
    assert formula.free_symbols == {n}
    assert formula.has(sympy.RootSum)
    assert "RootSum" in sympy.latex(formula)


@pytest.mark.parametrize(
    ("coefficients", "field"),
    [
        ([1, 0, 0, 0, 0, -2, Rational(1, 3)], sympy.QQ),
        ([sqrt(2), 0, 1], sympy.QQ.algebraic_field(sqrt(2))),
        ([sympy.I, 0, 2], sympy.QQ_I),
        ([t, 0, 1], sympy.QQ.frac_field(t)),
    ],
)
def test_sums_over_roots_are_exact_on_both_sides(coefficients, field):
    first = [1] + [0] * (len(coefficients) - 1)
    x = Recurrence.constant(coefficients, field=field).solve(dict(enumerate(first)))
    formula = closed_form(x, n)
    for k in (-12, 0, 1, 15):
        assert sympy.cancel(formula.subs(n, k) - stepped(coefficients, first, k)).expand() == 0


def test_a_parameter_in_a_sum_over_roots_can_be_given_a_value():
    x = Recurrence.constant([1, 1, t], field=sympy.QQ.frac_field(t)).solve({0: 3, 1: 1, 2: 3})
    formula = closed_form(x, n)
    assert formula.subs(t, 0).subs(n, 10) == 123
    assert formula.subs(t, 0).subs(n, -1) == sympy.zoo
    assert formula.subs(t, 0.5).subs(n, 4) == 9.0
    assert formula.subs(t, sympy.pi).subs(n, 4) == 7 + 4 * sympy.pi


def test_a_tower_of_fraction_fields():
    x = Recurrence.constant([s + t, -s * t], field=sympy.QQ.frac_field(t).frac_field(s)).solve({0: 2, 1: s + t})
    assert closed_form(x) == s**n + t**n


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("a(n) = 3a(n-1) + 1, a(0) = 0", "3**n/2 - 1/2"),
        ("a(n) = 100a(n-1) + 7, a(0) = 0", "7*(100**n - 1)/99"),
        ("a(n) = 3a(n-1) + 4, a(0) = 4", "6*3**n - 2"),
        ("a(n) = 2a(n-1) + 1, a(0) = 1/2", "3*2**n/2 - 1"),
    ],
)
def test_a_common_fraction_is_written_once(text, printed):
    x = solve(text)
    assert str(closed_form(x)) == printed
    assert values(x, range(-3, 4)) == [Rational(str(x[k])) for k in range(-3, 4)]
    assert closed_form(text) == closed_form(x)
