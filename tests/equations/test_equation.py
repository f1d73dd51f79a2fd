"""Where a sequence starts, what else its text may use or say, and the round trips of all that."""

import pickle
from math import comb

import pytest

from zseq import (
    GF,
    Equation,
    InconsistentError,
    InputError,
    ParseError,
    UndefinedTermError,
    UnderdeterminedError,
    solve,
)

FIBONACCI = "a(n) = a(n-1) + a(n-2)"


def test_a_list_begins_at_the_start_in_the_text_or_the_argument():
    for x in (solve(FIBONACCI, [1, 3], start=5), solve(f"{FIBONACCI} for n > 6, starting 1, 3", start=5)):
        assert x[5:10] == [1, 3, 4, 7, 11]
        with pytest.raises(UndefinedTermError, match="starts at 5"):
            x[4]
    assert solve(FIBONACCI, [1, 3], start=-2, field=GF(5))[10**20] == solve(FIBONACCI, [4, 7], field=GF(5))[10**20]


def test_a_row_applies_only_if_its_written_terms_are_given_or_lie_from_the_start_on():
    with pytest.raises(UnderdeterminedError):
        solve("a(n) = n*a(n-1) + 1", start=0)[0]
    assert solve("a(n) = n*a(n-1) + 1", {-1: 9}, start=0)[-1:4] == [9, 1, 2, 5, 16]
    assert solve(FIBONACCI, {4: 3, 5: 5}, start=1)[1:4] == [1, 1, 2]
    x = solve("a(n) = a(n-3) + 1", {-3: 0, -1: 10, 1: 20}, start=0)
    assert x[0:6] == [1, 20, 11, 2, 21, 12]
    with pytest.raises(UndefinedTermError):
        x[-2]


def test_with_a_start_only_the_rows_that_the_values_contradict_give_way():
    assert solve("a(n) = 2a(n-1)", [5, 1], start=0)[0:4] == [5, 1, 2, 4]
    x = solve("a(n) = 2a(n-1)", {1: 2, 2: 7}, start=0)
    assert x[0:5] == [1, 2, 7, 14, 28]
    assert "except at n = 2" in repr(x)


def test_a_symmetry_ties_only_terms_from_the_start_on():
    assert solve("a(n) = a(-n) = 3a(n-1) - a(n-2)", [1, 5], start=0)[2] == 14
    assert solve("a(n) = a(1-n) = 3a(n-1) - a(n-2)", [1], start=0)[0:4] == [1, 1, 2, 5]


def test_a_sum_too_large_to_write_out_is_taken_row_by_row():
    x = solve("a(n) = Sum_{k=1..6000} a(n-k)", [1] * 6000)
    assert x[6000:6002] == [6000, 11999]


def test_the_start_is_part_of_the_text():
    equation = Equation(FIBONACCI, start=-1)
    assert str(equation) == f"{FIBONACCI}; offset -1"
    assert equation == Equation(str(equation), start=-1) == pickle.loads(pickle.dumps(equation)) != Equation(FIBONACCI)
    assert equation.dimension() == 2
    assert Equation(f"{FIBONACCI}, with offset = -1.") == equation
    assert Equation(f"{FIBONACCI} # ; offset 3") == Equation(FIBONACCI)
    with pytest.raises(ParseError, match="also given as 0"):
        Equation(str(equation), start=0)
    with pytest.raises(InputError, match="start"):
        Equation(FIBONACCI, start=0.5)
    with pytest.raises(ParseError, match="start="):
        Equation(f"{FIBONACCI} for n > 6, starting 1, 3")


def test_known_sequences_are_part_of_the_equation():
    text, fibonacci = "a(n) = a(n-1) + F(n)", solve(FIBONACCI, [0, 1])
    equation = Equation(text, known={"F": fibonacci})
    assert pickle.loads(pickle.dumps(equation.solve([0])))[0:6] == [0, 1, 2, 4, 7, 12]
    assert equation == pickle.loads(pickle.dumps(equation)) == Equation(str(equation), known={"F": fibonacci})
    for other in (solve(FIBONACCI, [2, 1]), abs, lambda n: n):
        assert equation != Equation(text, known={"F": other})
    assert "known={'F': <ZVector" in repr(equation)


def test_a_sum_with_a_fixed_number_of_terms_jumps_and_runs_backward():
    plain = solve("a(n) = a(n-1) + a(n-2) + a(n-3)", [0, 0, 1], field=GF(101))
    for total in ("Sum_{k=1..3} a(n-k)", "Sum_{k=n-3..n-1} a(k)", "Sum_{k=1..4, k != 4} Sum_{j=k..k} a(n-j)"):
        x = solve(f"a(n) = {total}", [0, 0, 1], field=GF(101))
        assert (x[-9], x[10**30]) == (plain[-9], plain[10**30])


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a(n) = a(n-1) + n = n(n+1)/2, a(0) = 0", [0, 1, 3, 6, 10, 15]),
        ("a(0) = 3, a(n) = 5a(n-1) + 8; a(n) = 5*5^n - 2", [3, 23, 123, 623, 3123, 15623]),
        ("a(n) = a(n) = 2a(n-1), a(0) = 1", [1, 2, 4, 8, 16, 32]),
        ("a(n) = 7 for n = 3, a(2n) = n, a(2n+1) = a(n) + 1, a(0) = 0", [0, 1, 1, 7, 2, 2]),
        ("a(0) = 1; thereafter a(n) = a(n-1) + b(n), b(n) = n", [1, 2, 4, 7, 11, 16]),
        ("a(n) = 1 for n < 1, otherwise b(n-1); b(n) = 2 for n < 1, b(n) = 3a(n-1)", [1, 2, 3, 6, 9, 18]),
        ("a(n) = n!*b(n), where b(n) = b(n-1) + b(n-2) for n > 1, b(0..1) = 1, 1", [1, 1, 4, 18, 120, 960]),
        ("a(0) = 0, a(3n) = a(n), a(2n) = a(n), a(6n+1) = n + 4, a(6n+5) = 3n + 7", [0, 4, 4, 4, 4, 7]),
        ("a(0) = 2; thereafter a(3n+1) = 5, a(3n) = a(3n+2) = a(n)", [2, 5, 2, 5, 5, 5]),
        ("a(2n) = a(2n+1) = n", [0, 0, 1, 1, 2, 2]),
        ("a(n+1) = a(n) + a(n-1); a(0) = 1, a(n) = 2 for 0 < n < 3", [1, 2, 2, 4, 6, 10]),
        ("For 0 <= n <= 2, a(n) = n; thereafter a(2n) = a(2n-1), a(2n+1) = 2a(2n)", [0, 1, 2, 4, 4, 8]),
    ],
)
def test_chains_and_base_cases(text, terms):
    equation = Equation(text)
    assert Equation(str(equation)) == equation
    assert pickle.loads(pickle.dumps(equation.solve()))[0:6] == terms


def test_no_term_is_returned_on_which_two_equations_disagree():
    with pytest.raises(InconsistentError, match=r"gives a\(3\) = 8"):
        solve("a(n) = 2a(n-1) = (n^2 + n + 2)/2, a(0) = 1")
    x = solve("a(n) = a(n-1) + 1 = n + floor(n/50), a(0) = 0")
    assert x[49] == 49
    for read in (lambda: x[10**9], lambda: x[40:60]):
        with pytest.raises(InconsistentError, match="contradicts itself"):
            read()


def test_sums_products_and_scaled_indices_from_sympy():
    sympy = pytest.importorskip("sympy")
    y, (n, k, j) = sympy.Function("y"), sympy.symbols("n k long_name")
    total = sympy.Sum(y(n - k), (k, 1, 2)) + sympy.Sum(j, (j, 0, k), (k, 0, n)) + sympy.Product(2, (k, 1, n))
    equation = Equation.from_sympy(sympy.Eq(y(n), total + sympy.fibonacci(n)), y(n), start=0)
    terms = [1, 1]
    for m, fibonacci in enumerate([1, 2, 3, 5], 2):
        terms.append(terms[-1] + terms[-2] + comb(m + 2, 3) + 2**m + fibonacci)
    assert equation.solve([1, 1])[0:6] == terms
    assert Equation(str(equation)) == equation == pickle.loads(pickle.dumps(equation))
    assert Equation.from_sympy(sympy.Eq(y(n), 2 * y(n / 2) + n), y(n), start=1).solve([0])[2**70] == 70 * 2**70
    bell = sympy.Eq(y(n + 1), sympy.Sum(sympy.binomial(n, k) * y(k), (k, 0, n)))
    assert Equation.from_sympy(bell, y(n)).solve([1])[0:6] == [1, 1, 2, 5, 15, 52]
    with pytest.raises(ParseError, match="infinite"):
        Equation.from_sympy(y(n) - sympy.Sum(y(k), (k, n, sympy.oo)), y(n))
