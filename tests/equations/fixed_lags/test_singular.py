import math
from fractions import Fraction
from itertools import islice

import gmpy2
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import RATIONALS, Numbers, models

from zseq import (
    GF,
    Equation,
    InconsistentError,
    NotARecurrenceError,
    Recurrence,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    ZVector,
    solve,
)

APERY = "n³a(n) = (34n³-51n²+27n-5)a(n-1) - (n-1)³a(n-2)"


def test_catalan():
    x = solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1")
    assert x[-3:4] == [0, 0, Fraction(-1, 2), 1, 1, 2, 5]
    assert x[-(10**15)] == 0
    assert x[30000] == gmpy2.bincoef(60000, 30000) // 30001
    assert "on ℤ" in repr(x)


def test_the_factorial_holds_from_one():
    x = solve("a(n) = n*a(n-1), a(0) = 1")
    assert x[0:6] == [1, 1, 2, 6, 24, 120]
    assert "for n >= 1" in repr(x)
    with pytest.raises(UndefinedTermError, match=r"at n = 0 the equation reads a\(0\) = 0\*a\(-1\)"):
        x[-1]
    with pytest.raises(InconsistentError, match="n = 0"):
        solve("a(n) = n*a(n-1) for all n in Z, a(0) = 1")


def test_singular_rows_tie_the_initial_values():
    equation = Equation("(n+1)a(n) + (n+3)a(n+1) + (n+5)a(n+2) = 0")
    assert equation.dimension() == 2
    assert all(2 * x[1] == -x[0] for x in equation.basis())
    assert equation.solve({0: 2})[1] == -1
    x = equation.solve([1, 1])
    assert x[2] == Fraction(-4, 5)
    assert "for n >= 0" in repr(x)


def test_a_vanishing_lead_frees_a_term():
    equation = Equation("(n-5)a(n+1) = a(n)")
    assert equation.dimension() == 1
    assert equation.solve({6: 6})[-3:10] == [0] * 9 + [6, 6, 3, 1]
    with pytest.raises(InconsistentError, match="n = 5"):
        equation.solve({0: 1})
    with pytest.raises(NotARecurrenceError, match=r"a\(6\)"):
        equation.recurrence()


def test_apery():
    equation = Equation(APERY)
    x = equation.solve({0: 1})
    assert equation.dimension() == 2
    assert x[0:30] == [sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(30)]
    with pytest.raises(UnderdeterminedError, match=r"a\(-1\) is not determined.*would settle"):
        x[-1]
    symmetric = equation.solve({0: 1, -1: 1})
    assert symmetric[-3001] == x[3000]


def test_which_value_would_settle_a_term():
    x = solve("a(n) = a(n-1) + a(n-2), a(0) = 1")
    with pytest.raises(UnderdeterminedError, match=r"A value for a\(1\) would"):
        x[50]
    with pytest.raises(UnderdeterminedError, match=r"Values for a\(0\), a\(1\) would"):
        solve("a(n) = a(n-1) + a(n-2)")[-9]
    assert solve("a(n) = 2a(n-2), a(0) = 1")[-4:5:2] == [0.25, 0.5, 1, 2, 4]


def test_ranges_and_irregular_values():
    x = solve("a(n) = 2a(n-1) for 3 <= n <= 500, a(0) = 9, a(2) = 1")
    assert (x[0], x[500]) == (9, 2**498)
    assert "3 <= n <= 500" in repr(x)
    for n in (1, -1, 501, 10**9):
        with pytest.raises(UndefinedTermError, match="3 <= n <= 500"):
            x[n]
    y = solve("a(n) = 2a(n-1)", [7, 7, 1, 2, 4])
    assert "for n >= 3" in repr(y)
    assert y[0:7] == [7, 7, 1, 2, 4, 8, 16]
    assert "from a(2) on" in repr(solve("a(2n) = a(2n-1), a(2n+1) = 2a(2n)", [1, 1]))
    assert solve("a(n) = 2a(n-1) for n <= 0, a(n) = a(n-1) + 1 for n > 0, a(0) = 4")[-2:3] == [1, 2, 4, 5, 6]
    with pytest.raises(InconsistentError):
        solve("a(n) = 2a(n-1)", {0: 1, 2: 5})
    with pytest.raises(InconsistentError):
        solve("a(n) = 2a(n-1) for n > 0", [1, 3])


def test_an_equation_says_nothing_where_it_is_undefined():
    x = solve("a(n) = a(n-1) + 1/n, a(0) = 0")
    assert (x[3], "except at n = 0" in repr(x)) == (Fraction(11, 6), True)
    with pytest.raises(UnderdeterminedError):
        x[-1]
    assert Equation("a(n) = a(n-1)*(n-1)/(n-1)").dimension() == 2
    left = solve("a(n) = a(n-1) + n!, a(0) = 1")
    assert (left[-1], left[3], "wherever it is defined" in repr(left)) == (0, 10, True)
    for n in (-2, -500):
        with pytest.raises((UndefinedTermError, UnderdeterminedError)):
            left[n]
    assert solve("a(n) = a(n-1) + 0*n!", {-300: 1, 1: 5})[-1] == 5
    assert solve("a(n) = a(n-1)/(n mod 2), a(0) = 3")[1] == 3


def test_sums_of_fractions_and_of_factorials():
    assert solve("a(n) = a(n-1) + 1/n, a(0) = 0")[3000] == sum(Fraction(1, n) for n in range(1, 3001))
    x = solve("a(n) = n! + (2n)!", field=GF(101))
    for n in (40, 30, 3, 60, 101):
        assert int(x[n]) == (math.factorial(n) + math.factorial(2 * n)) % 101


def test_values_far_apart():
    assert solve("a(n) = 2a(n-1) - a(n-2)", {0: 0, 10**20: 1})[10**19] == Fraction(1, 10)
    x = solve("n*a(n) = (n+1)a(n-1)", {5000: 5001, 0: 1})
    assert x[4990:5010] + x[2500:2400:-1] == [*range(4991, 5011), *range(2501, 2401, -1)]
    assert solve("a(n) = (n - 10^12)a(n-1), a(0) = 1")[1] == 1 - 10**12


def test_over_a_prime_field_a_vanishing_lead_stops_that_term():
    x = solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1", field=GF(101))
    assert [int(term) for term in x[0:100]] == [math.comb(2 * n, n) // (n + 1) % 101 for n in range(100)]
    assert x[-1] == GF(101)("-1/2")
    for n in (100, 150):
        with pytest.raises(UnderdeterminedError, match=r"a\(100\).*leading coefficient.*GF\(101\)"):
            x[n]
    assert int(x[99]) == math.comb(198, 99) // 100 % 101
    catalan = [math.comb(2 * n, n) // (n + 1) for n in range(201)]
    assert solve("(n+1)a(n) = (4n-2)a(n-1)", {0: 1, 100: catalan[100]}, field=GF(101))[200] == catalan[200] % 101
    assert solve("7a(n) + a(n-1) = 2a(n-2), a(0) = 1", field=GF(7))[-1:3] == [4, 1, 2, 4]
    assert solve("a(n) = a(n-1) + 2^n, a(0) = 2", field=GF(101))[10**18] == pow(2, 10**18 + 1, 101)
    assert solve("a(n) = 3^(10^30) a(n-1), a(0) = 1", field=GF(101))[1] == pow(3, 10**30, 101)
    assert solve("a(n) = z*a(n-1), a(0) = z + 1", field=GF(2, 3))[7] == GF(2, 3)([1, 1])
    with pytest.raises(UndefinedTermError, match=r"a\(7\)"):
        solve("a(n)/n = a(n-1), a(0) = 1 for n > 0", field=GF(7))[7]


@pytest.mark.parametrize("p", [2, 3])
@pytest.mark.parametrize("rest", ["(n mod 6)", "floor(n/6) + n!", "floor(6/(2n+1))", "binomial(n, 3)", "(n mod 2)*5^n"])
def test_arguments_of_functions_are_not_reduced_modulo_p(p, rest):
    for text in (f"a(n) = a(n-1) + {rest} for n >= 1", f"a(n) = (1 + {rest})a(n-1) + 1 for n >= 1"):
        assert solve(text, [1], field=GF(p))[0:25] == list(map(GF(p), solve(text, [1])[0:25]))


def test_a_value_that_is_not_in_the_field_is_undefined():
    x = solve("a(n) = 2*(n mod 1.5)", field=GF(2))  # the remainder is 1/2 for n = 2
    assert x[0:2] == [0, 0]
    with pytest.raises(UndefinedTermError):
        x[2]
    assert solve("a(n) = z*(n/n)", field=GF(2, 2))[1] == GF(2, 2)("z")


def test_structures_and_recurrences():
    structures = {
        "2a(n+2) = a(n) + n!": "constant",
        "a(2n) = a(2n-1), a(2n+1) = a(2n)": "constant",
        "a(n) = (-1)^n a(n-1) + a(n-2)": "periodic",
        "a(n) = floor(n/2)a(n-1) + a(n-2)/(n^2+1)": "polynomial",
        "a(n) = 2^n a(n-1) + 3^n a(n-2)": "other",
    }
    for text, structure in structures.items():
        equation = Equation(text)
        assert equation.structure == structure
        assert equation.recurrence().dimension() == equation.dimension() == equation.order == len(equation.basis())
    factorial = Equation("a(n) = n*a(n-1) for n > 0").recurrence()
    assert (factorial.dimension(), list(factorial.history(5))) == (1, [-1])
    assert factorial.solve_from(0, [1])[3000] == math.factorial(3000)
    bessel = Equation("a(n) = n*a(n-1) + a(n-2)").recurrence()
    rule = Recurrence(lambda n: [n, 1])
    assert bessel.is_reduced()
    assert bessel.solution_matrix()[-900, 3] == rule.solution_matrix()[-900, 3]
    assert bessel.solve({0: 0, 1: 1}, rhs=1)[-9:9] == rule.solve({0: 0, 1: 1}, rhs=1)[-9:9]
    assert Equation("a(n) = a(n-1) for n < 0, a(n) = a(n-1) + a(n-2) for 0 <= n <= 9").recurrence().dimension() == 1


def test_dimensions_that_can_and_cannot_be_decided():
    assert Equation("a(n) = n*a(n-1)", field=GF(5)).dimension() == 0
    assert len(Equation("a(n) = (n^2+1)a(n-1)", field=GF(10007)).basis()) == 1
    for equation in (
        Equation("a(n) = n*a(n-1)", field=GF(10007)),
        Equation("a(n) = (2^n - 3)a(n-1)"),
        Equation("a(2n) = n*a(2n-1) + a(2n-2), a(2n+1) = a(2n)"),
        Equation("a(2n) = a(2n-2)"),
    ):
        with pytest.raises(UndecidableError):
            equation.dimension()
    with pytest.raises(UndecidableError):
        Equation("a(2n) = (2n+1)a(2n-1) + a(2n-2), a(2n+1) = a(2n)").recurrence().solve({0: 1})
    for equation in (Equation("n*a(n) = a(n-1)", field=GF(10007)), Equation("a(2n) = a(2n-2)")):
        with pytest.raises(NotARecurrenceError):
            equation.recurrence()


def test_rows_that_cannot_be_stepped_through():
    even = solve("a(2n) = 2a(2n-2), a(0) = 1")
    assert (even[400], even[-300], even[2]) == (2**200, Fraction(1, 2**150), 2)
    with pytest.raises(UndefinedTermError):
        even[301]
    colliding = solve("a(2n) = (2n+1)a(2n-1) + a(2n-2), a(2n+1) = a(2n), a(0) = 1")
    assert colliding[1:5] == [1, 4, 4, 24]
    assert colliding[-1] == colliding[-2] == Fraction(1, 2)
    halving = solve("a(2n) = (n^2+1)a(2n-1) + a(2n-2), a(2n+1) = a(2n), a(0) = 1")
    assert halving[-200] == Fraction(1, math.prod(n * n + 2 for n in range(100)))


@st.composite
def polynomial_equations(draw):
    """The coefficients by lag and the inhomogeneous term, each a scalar and a list of integer roots."""
    factored = st.tuples(st.sampled_from([1, -1, 2, 3]), st.lists(st.integers(-4, 4), max_size=2))
    coefficients = [draw(factored) for _ in range(draw(st.integers(1, 4)))]
    return coefficients, draw(st.one_of(st.just((0, [])), factored))


def spelled(polynomial):
    return f"({polynomial[0]})" + "".join(f"(n - {root})" for root in polynomial[1])


def at(polynomial, n):
    return polynomial[0] * math.prod(n - root for root in polynomial[1])


def text_of(coefficients, rest):
    return " + ".join(f"{spelled(c)}a(n-{lag})" for lag, c in enumerate(coefficients)) + f" = {spelled(rest)}"


LOW, HIGH = -14, 12


def dense_rows(coefficients, rest, start=LOW):
    """On the columns LOW..HIGH and a last one that stands for 1."""
    return [
        [at(coefficients[n - i], n) if 0 <= n - i < len(coefficients) else 0 for i in range(LOW, HIGH + 1)]
        + [-at(rest, n)]
        for n in range(max(start, LOW + len(coefficients) - 1), HIGH + 1)
    ]


def dense_solutions(rows, values):
    """The terms on which all solutions agree, or None if there is no solution."""
    rows = rows + [[int(i == n) for i in range(LOW, HIGH + 1)] + [-value] for n, value in values.items()]
    space = RATIONALS.null_space(rows, HIGH - LOW + 2)
    if not space or not space[-1][-1]:
        return None
    return {n: space[-1][n - LOW] for n in range(LOW, HIGH + 1) if not any(v[n - LOW] for v in space[:-1])}


@given(polynomial_equations())
def test_dimension_and_basis_against_a_dense_null_space(problem):
    equation = Equation(text_of(*problem))
    space = RATIONALS.null_space([row[:-1] for row in dense_rows(*problem)], HIGH - LOW + 1)
    basis = [x[LOW : HIGH + 1] for x in equation.basis()]
    assert equation.dimension() == len(space) == RATIONALS.rank(basis) == RATIONALS.rank(space + basis)


runs = st.builds(
    lambda start, terms: dict(enumerate(terms, start)), st.integers(-5, 5), st.lists(st.integers(0, 2), max_size=4)
)
scattered = st.dictionaries(st.integers(-7, 7), st.integers(0, 2), max_size=3)


@given(polynomial_equations(), st.one_of(runs, scattered))
def test_the_four_rules_against_a_dense_null_space(problem, values):
    is_run = bool(values) and max(values) - min(values) < len(values)
    starts = range(LOW, max(values) + 2) if is_run else [LOW]
    candidates = (dense_solutions(dense_rows(*problem, start), values) for start in starts)
    expected = next((found for found in candidates if found is not None), None)
    if expected is None:
        with pytest.raises(InconsistentError):
            solve(text_of(*problem), values)
        return
    x = solve(text_of(*problem), values)
    for n in range(LOW, HIGH + 1):
        if n in expected:
            assert x[n] == expected[n]
        else:
            with pytest.raises((UnderdeterminedError, UndefinedTermError)):
                x[n]


@pytest.mark.usefixtures("eager_fast_paths")
class TestFastPaths:
    @given(models(spliced=False), st.sampled_from(["0", "n^2 + 1", "(-1)^n 3^n + floor(n/2)"]))
    def test_periodic_equations_agree_with_recurrences(self, model, rest):
        N, period, C = model.numbers, len(model.left), model.build()
        cases = [
            f"a(n) = {''.join(f'{c}*a(n-{j}) + ' for j, c in enumerate(row, 1))}{rest} if n = {r} (mod {period})"
            for r, row in enumerate(model.left)
        ]
        equation = Equation("; ".join(cases).replace(" if n = 0 (mod 1)", ""), field=N.field)
        rhs = solve(f"a(n) = {rest}", field=N.field)
        expected = C.extend(0, lambda a: a, ZVector(rhs.__getitem__, field=N.field))
        x = equation.solve({a: a for a in C.history(0)})
        assert [x[n] for n in (90, -90, 7, -8)] == [expected[n] for n in (90, -90, 7, -8)]
        assert x[-60:60] == expected[-60:60]
        assert equation.dimension() == len(equation.basis()) == C.dimension()
        assert equation.recurrence().is_equivalent(C)

    @given(
        st.lists(st.tuples(st.integers(-3, 3), st.integers(-2, 2)), min_size=1, max_size=3),
        st.sampled_from(["0", "n^2 - 1/3", "1/(2n+1)", "2^n"]),
        st.sampled_from(["1", "(n^2+1)", "(2n+1)/3", "(2 + (-1)^n)(2n-1)"]),
        st.sampled_from([RATIONALS, RATIONALS, Numbers(998244353)]),
    )
    def test_binary_splitting_agrees_with_stepping(self, inner, rest, lead, N):
        coefficients = [f"({a}*n + {b})" for a, b in inner[1:]] + [f"({2 * inner[0][0]}n + 1)"]
        right = " + ".join(f"{c}a(n-{lag})" for lag, c in enumerate(coefficients, 1))
        text, values = f"({lead})a(n) = {right} + {rest}", ["1/2", 3, -1][: len(inner)]
        terms = [N(term) for term in solve(text, values, field=N.field)[-120:121]]
        tables = [solve(f"a(n) = {c}")[-120:121] for c in (lead, rest, *coefficients)]
        for i in range(3, 241):
            first, extra, *others = (N(table[i]) for table in tables)
            assert N(first * terms[i]) == N(extra + sum(c * terms[i - lag] for lag, c in enumerate(others, 1)))
        x = solve(text, values, field=N.field)
        assert [N(x[n]) for n in (120, -120, 77, -51)] == [terms[n + 120] for n in (120, -120, 77, -51)]
        assert N.all(islice(solve(text, values, field=N.field).backward(120), 241)) == terms[::-1]


@pytest.mark.parametrize(("extra", "reason"), [("2^(n/2)", "not rational"), ("1/(n-1)", "divides by zero")])
def test_a_term_beyond_an_undefined_row_names_the_row(extra, reason):
    x = solve(f"a(n) = a(n-1) + {extra}, a(0) = 1")
    with pytest.raises(UnderdeterminedError, match=f"says nothing at n = 1, where .*{reason}"):
        x[1]
