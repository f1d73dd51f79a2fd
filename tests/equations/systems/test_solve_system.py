import pickle
import re
from math import factorial

import pytest

from zseq import (
    GF,
    Equation,
    InconsistentError,
    InputError,
    LimitError,
    NotARecurrenceError,
    ParseError,
    UndefinedTermError,
    UnderdeterminedError,
    closed_form,
    equal,
    equation_of,
    solve,
    solve_system,
)

FIBONACCI = "a(n) = a(n-1) + b(n-1), b(n) = a(n-1)"
START = {"a": [1], "b": [0]}
SIX = "a(n) = f(n-1) + a(n-1), b(n) = a(n-1), c(n) = b(n-1), d(n) = c(n-1), e(n) = d(n-1), f(n) = e(n-1)"


def test_values_come_from_the_text_and_by_name():
    vectors = solve_system(FIBONACCI + ", b(1) = 1", {"a": {1: 1}})
    assert list(vectors) == ["a", "b"]
    assert vectors["b"][-2:6] == [-1, 1, 0, 1, 1, 2, 3, 5]
    assert solve(FIBONACCI + ", b(0) = 0", [1])[0:5] == [1, 1, 2, 3, 5]
    assert solve_system("u(n) = 2u(n-1)", {"u": [1]})["u"][5] == 32


def test_components_jump_pickle_and_have_laws():
    single = "a(n) = a(n-1) + a(n-2)"
    b = pickle.loads(pickle.dumps(solve_system(FIBONACCI, START)))["b"]
    assert equal(b, solve(single, [0, 1]))
    for n in (10**18, -(10**18)):
        assert solve_system(FIBONACCI, START, field=GF(101))["b"][n] == solve(single, [0, 1], field=GF(101))[n]


def test_a_component_has_a_closed_form():
    sympy = pytest.importorskip("sympy")
    form = closed_form(solve_system("a(n) = 2a(n-1) + b(n), b(n) = 3b(n-1)", {"a": [1], "b": [1]})["a"])
    assert sympy.expand(form.subs(form.free_symbols.pop(), 5)) == 3**6 - 2**6


def test_a_scaled_sequence_has_the_law_of_a_product():
    text = "a(n) = n!*b(n), where b(n) = (3b(n-2) + 2b(n-3))/(n*(n-1)), b(0) = b(1) = b(2) = 1"
    vectors = solve_system(text, {"a": {-3: 7}}, start=0)
    assert vectors["a"][0:9] == [factorial(n) * vectors["b"][n] for n in range(9)]
    assert equal(vectors["a"], solve("a(n) = 3a(n-2) + 2(n-2)a(n-3)", [1, 1, 2]), start=0)
    assert equation_of(vectors["b"]).order == 3


def test_cases_may_reverse_the_order_of_the_references():
    a, b = [1], [1]
    for n in range(1, 12):
        first = a[-1] + 1 if n % 2 else b[-1] + a[-1]
        a.append(first)
        b.append(2 * first if n % 2 else first)
    text = "a(2n) = b(2n), a(2n+1) = a(2n) + 1, b(n) = b(n-1) + a(n-1) if n is even, b(n) = 2a(n) if n is odd"
    assert solve_system(text, {"a": [1], "b": [1]})["b"][0:12] == b
    assert Equation(text).structure == "periodic"


def test_rows_of_two_strides_combine_where_the_stride_is_zero():
    text = "a(2n) + b(2n) = n, a(2n+1) + b(2n+1) = n, a(n) = a(n-1) + n*b(n)"
    vectors = solve_system("a(2n) + b(2n) = n, a(2n+1) + b(2n+1) = n, b(n) - 2a(n) = b(n-1)", {"b": [0]}, field=GF(2))
    assert vectors["a"][0:8] == [0, 0, 1, 1, 0, 0, 1, 1]
    a, b = solve_system(text, {"a": [0]}, start=0).values()
    assert all(a[n] + b[n] == n // 2 and a[n] == a[n - 1] + n * b[n] for n in range(1, 9))


def test_each_equation_begins_just_past_its_own_values():
    vectors = solve_system(FIBONACCI + ", c(n) = a(n) + b(n)", {"a": [1, 7], "b": [1]})
    assert [vectors[name][0:4] for name in "abc"] == [[1, 7, 8, 15], [1, 1, 7, 8], [2, 8, 15, 23]]
    assert "as far left as the values allow" in repr(vectors["b"])
    with pytest.raises(UndefinedTermError, match=re.escape("at n = 1 the equations give a(1) = b(0) + a(0)")):
        vectors["b"][-1]


def test_a_hidden_constraint_holds_from_just_past_the_values():
    vectors = solve_system("a(n) + b(n) = n, a(n) + b(n) = a(n-1) + 1", {"a": [0], "b": [5]})
    assert (vectors["a"][0:4], vectors["b"][0:4]) == ([0, 1, 2, 3], [5, 0, 0, 0])
    with pytest.raises(InconsistentError):
        solve_system("a(n) + b(n) = n, a(n) + b(n) = a(n-1) + 1", {"a": [3], "b": [5]})


def test_a_start_leaves_out_the_rows_that_read_before_it():
    b = solve_system(FIBONACCI, START, start=3)["b"]
    assert b[3:8] == [0, 1, 1, 2, 3]
    with pytest.raises(UndefinedTermError, match=r"b\(2\) is not defined"):
        b[2]
    assert solve_system(FIBONACCI, {"a": {2: 1}, "b": {2: 0}}, start=3)["b"][3:6] == [1, 1, 2]


def test_a_far_end_of_a_range_costs_nothing():
    b = solve_system(FIBONACCI + " for 1 <= n <= 10^12", START)["b"]
    assert b[10] == 55
    b = solve_system(FIBONACCI + " for 1 <= n <= 10^12", START, field=GF(2))["b"]
    assert b[10**12] == 1
    with pytest.raises(UndefinedTermError, match=r"b\(1000000000001\)"):
        b[10**12 + 1]


def test_a_large_system_on_a_range_has_a_law():
    values = {name: [1] for name in "abcdef"}
    a = solve_system(SIX + " for n >= 1", values)["a"]
    single = solve("a(n) = a(n-1) + a(n-6) for n >= 6", [1, 2, 3, 4, 5, 6])
    assert a[0:60] == single[0:60]
    assert a[50:10:-1] == single[50:10:-1]
    assert equal(a, single)


def test_a_large_system_with_too_few_values_gives_what_they_settle():
    vectors = solve_system(SIX, {"a": [1], "b": [2]})
    assert (vectors["f"][4], vectors["a"][-1]) == (2, 2)
    for read in (lambda: vectors["f"][0:9], lambda: vectors["f"][100]):
        with pytest.raises(UnderdeterminedError, match=r"f\(\d+\) is not determined"):
            read()


@pytest.mark.parametrize(
    ("text", "values", "error", "message"),
    [
        (FIBONACCI, {"c": [1]}, InputError, "'c', which names no sequence of this text. Its sequences are a, b"),
        (FIBONACCI, [1, 0], InputError, "a dict by name"),
        (FIBONACCI + ", b(0) = 1", START, InconsistentError, "b(0) is given twice"),
        (FIBONACCI, {"a": {0: 1, 2: 9}, "b": [0]}, InconsistentError, "at n = 2 the equations give a(2) = b(1) + a(1)"),
        ("a(n) + b(n) = 1, 2a(n) + 2b(n) = 3", None, InconsistentError, "the equations give 0 = 1"),
        (FIBONACCI + ", b(n) = 2b(n-1)", {"a": [1], "b": [1]}, InconsistentError, "There is no solution"),
        ("a(n) + b(n) + c(n) = a(n-1), a(n) - b(n) = c(n-1)", None, ParseError, "too few equations"),
    ],
)
def test_bad_input_is_named(text, values, error, message):
    with pytest.raises(error, match=re.escape(message)):
        solve_system(text, values)


def test_errors_of_terms_use_the_names_and_indices_of_the_text():
    with pytest.raises(UnderdeterminedError, match=r"b\(3\) is not determined.* b\(0\) would"):
        solve_system(FIBONACCI, {"a": [1]})["b"][3]
    with pytest.raises(UnderdeterminedError, match=r"solved for b\(101\)"):
        solve_system("a(n) = b(n-1), n*b(n) = a(n-1)", {"a": {1: 1}, "b": {1: 1}}, field=GF(101), start=1)["b"][150]


def test_too_many_sequences_are_refused():
    with pytest.raises(LimitError, match="number of sequences"):
        solve_system(", ".join(f"s{i}(n) = n" for i in range(2000)))


def test_a_system_with_sums_is_solved_as_long_rows():
    vectors = solve_system("a(n) = Sum_{k=0..n-1} b(k) for n >= 1, b(n) = a(n) + 1 for n >= 1", {"a": [0], "b": [1]})
    assert vectors["b"][0:5] == [1, 2, 4, 8, 16]


@pytest.mark.parametrize(
    ("text", "structure"),
    [
        (FIBONACCI + " for n >= 1", "constant"),
        ("a(n) = a(n-1) + b(n) + n, b(n) = a(n-1) + b(n-1)", "constant"),
        ("a(n) = n*a(n-1) + b(n-1), b(n) = a(n-1)", "polynomial"),
    ],
)
def test_the_basis_is_interleaved_and_solves_the_recurrence(text, structure):
    equation = Equation(text)
    assert (equation.order, equation.structure, equation.dimension()) == (1, structure, 2)
    assert Equation(str(equation)) == equation
    first, second = equation.basis()
    assert first[0] * second[1] != first[1] * second[0]
    for x in (first, second):
        assert (equation.recurrence() @ x)[-6:6] == [0] * 12


def test_a_vanishing_lead_is_no_recurrence_matrix():
    with pytest.raises(NotARecurrenceError, match="This system"):
        Equation("n*a(n) = b(n-1), b(n) = a(n-1)").recurrence()


def test_a_law_keeps_a_term_that_only_another_equation_settles():
    b = solve_system("a(n) = b(n-2), b(n) = 2b(n-1) for n >= 1", {"a": {1: 7}, "b": [1]})["b"]
    assert b[-1:3] == equation_of(b).solve()[-1:3] == [7, 1, 2, 4]
