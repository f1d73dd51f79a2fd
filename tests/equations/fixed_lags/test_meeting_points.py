"""Where two mechanisms meet: finite fields and binomials, powers, poles, ranges, jumps and far places."""

import math
import warnings
from fractions import Fraction
from itertools import islice

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import RATIONALS, Numbers

from zseq import (
    GF,
    Equation,
    InconsistentError,
    LimitError,
    Recurrence,
    UndefinedTermError,
    UnderdeterminedError,
    ZseqError,
    limits,
    solve,
)


def choose(n, k):
    return math.prod(range(n - k + 1, n + 1)) // math.factorial(k)


def power(N, base, exponent):
    return N(base**exponent) if exponent >= 0 else over(N, 1, base**-exponent)


def over(N, top, bottom):
    if not N(bottom):
        raise ZeroDivisionError
    return N.divide(N(top), N(bottom))


#: Each text, and its value by plain arithmetic.
FUNCTIONS = {
    "1": lambda N, n: 1,
    "2": lambda N, n: 2,
    "(n + 1)": lambda N, n: n + 1,
    "(n^2 + 1)": lambda N, n: n * n + 1,
    "(1 + binomial(n, 2))": lambda N, n: 1 + choose(n, 2),
    "binomial(n + 1, 3)": lambda N, n: choose(n + 1, 3),
    "(1/binomial(n, 2))": lambda N, n: over(N, 1, choose(n, 2)),
    "floor(n/2)": lambda N, n: n // 2,
    "(n mod 3)": lambda N, n: n % 3,
    "2^n": lambda N, n: power(N, 2, n),
    "3^(4 - n)": lambda N, n: power(N, 3, 4 - n),
    "(n*6^(n + 3) + (-1)^n)": lambda N, n: n * power(N, 6, n + 3) + power(N, -1, n),
    "((n^3 - 1)/(n - 1))": lambda N, n: over(N, n**3 - 1, n - 1),
    "(2/(1 + 1/(2n + 1)))": lambda N, n: over(N, 2, 1 + over(N, 1, 2 * n + 1)),
}
functions = st.sampled_from(list(FUNCTIONS))
constants = st.sampled_from(["1", "2"])
fields = st.sampled_from([Numbers(2), Numbers(3), Numbers(998244353)])
ranges = st.sampled_from([(-99, 99), (0, 99), (-99, 3), (-4, 6)])


def text_of(coefficients, rest):
    return " + ".join(f"{c}*a(n-{lag})" for lag, c in enumerate(coefficients)) + f" = {rest}"


def dense_rows(N, coefficients, rest, columns, tops):
    for n in tops:
        try:
            entries = {n - lag: FUNCTIONS[c](N, n) for lag, c in enumerate(coefficients)}
            yield [entries.get(i, 0) for i in columns] + [-FUNCTIONS[rest](N, n) if rest != "0" else 0]
        except ZeroDivisionError:
            continue


@settings(max_examples=150)
@given(fields, st.lists(functions | constants, min_size=2, max_size=3), functions, ranges, st.integers(-3, 3))
def test_each_term_that_is_returned_is_settled_by_elimination(N, coefficients, rest, span, first):
    columns, order = range(-16, 17), len(coefficients) - 1
    values = {first + i: i + 1 for i in range(order)}
    tops = range(max(span[0], columns.start + order), min(span[1] + 1, columns.stop))
    rows = list(dense_rows(N, coefficients, rest, columns, tops))
    rows += [[int(i == n) for i in columns] + [-value] for n, value in values.items()]
    space = N.null_space(rows, len(columns) + 1)
    solvable = bool(space and space[-1][-1])
    try:
        x = solve(f"{text_of(coefficients, rest)} for {span[0]} <= n <= {span[1]}", values, field=N.field)
    except ZseqError:
        return
    # Far rows can settle more, so the window must only agree; where it has no solution, it cannot judge.
    for i, n in enumerate(columns if solvable else ()):
        try:
            term = N(x[n])
        except (UnderdeterminedError, UndefinedTermError, InconsistentError):
            continue
        assert term == space[-1][i] or any(direction[i] for direction in space[:-1])


@settings(max_examples=80)
@given(
    st.sampled_from([Numbers(2), Numbers(3)]),
    st.sampled_from(list(FUNCTIONS)[:9]),
    st.sampled_from(list(FUNCTIONS)[:6]),
)
def test_the_rows_over_a_small_field_are_those_of_the_equation(N, first, second):
    try:
        C = Equation(f"a(n) = {first}*a(n-1) + {second}*a(n-2)", field=N.field).recurrence()
    except ZseqError:
        assert "/" in first
        return
    for n in range(-30, 30):
        assert [N(-C[n, n - 1]), N(-C[n, n - 2])] == [N(FUNCTIONS[c](N, n)) for c in (first, second)]


@pytest.mark.usefixtures("eager_fast_paths")
class TestJumps:
    @settings(max_examples=120)
    @given(
        fields | st.just(RATIONALS),
        constants,
        st.sampled_from(["1", "(1 + 6(n mod 2))"]),
        functions,
        st.sampled_from([-70, 0, 70]),
    )
    def test_a_jump_agrees_with_a_plain_loop(self, N, first, last, rest, start):
        text = f"a(n) = {first}*a(n-1) + {last}*a(n-2) + {rest} for all n in Z"
        terms = {start - 1: N(1), start: N(1)}
        for step in (1, -1):
            for n in range(start + (step > 0), start + 140 * step, step):
                c = 1 if last == "1" else 1 + 6 * (n % 2)
                try:
                    extra = FUNCTIONS[rest](N, n)
                except ZeroDivisionError:
                    break
                if step > 0:
                    terms[n] = N(int(first) * terms[n - 1] + c * terms[n - 2] + extra)
                else:
                    terms[n - 2] = N.divide(N(terms[n] - int(first) * terms[n - 1] - extra), N(c))
        for n in (min(terms), max(terms), sorted(terms)[len(terms) // 3]):
            assert N(solve(text, {start - 1: 1, start: 1}, field=N.field)[n]) == terms[n]


def test_binomials_have_longer_periods_than_p():
    assert Equation("a(n) = (1+binomial(n,2))*a(n-1)", field=GF(2)).dimension() == 0
    assert Equation("a(n) = (1+binomial(n,3))*a(n-1)", field=GF(3)).dimension() == 0
    assert solve("a(n) = a(n-1)/binomial(n,2)", {1: 1}, field=GF(2))[2:4] == [1, 1]


def test_a_base_that_vanishes_in_the_field():
    x = solve("a(n) = a(n-1) + 2^n, a(1000)=0", field=GF(2))
    assert (x[-1], x[0], x[10**18]) == (1, 0, 0)
    with pytest.raises(UndefinedTermError):
        x[-2]


def test_a_jump_does_not_read_a_pole_that_it_does_not_pass():
    assert (
        solve("a(n) = a(n-1) + (n^3-1)/(n-1), a(0)=0")[-1000]
        == -332335000
        == -sum(n * n + n + 1 for n in range(-999, 1))
    )
    x = solve("a(n) = a(n-1) + (n^40*(n-200))/(n-200), a(0)=0")
    assert x[199] == sum(n**40 for n in range(200))


def test_a_solution_that_can_only_be_zero_is_warned_of():
    for text in ("a(n) = n*a(n-1)", "a(n) = (n + 10^9)a(n-1)"):
        with pytest.warns(UserWarning, match=r"give a value, as in a\(0\) = 1") as caught:
            x = solve(text)
        assert (x[0:3], caught[0].filename) == ([0, 0, 0], __file__)
    with warnings.catch_warnings(action="error"):
        assert solve("a(n) = n*a(n-1), a(0) = 1")[3] == 6
        assert solve("a(n) = n*a(n-1) + 1")[2] == 5
        assert solve("a(n) = 0")[2] == 0
        solve("a(n) = a(n-1) + a(n-2)")


@pytest.mark.parametrize("far", [10**5, 10**7, 10**9, 10**30])
def test_near_terms_do_not_wait_for_far_places(far):
    with limits(max_steps=30000, max_bits=2**21):
        x = solve(f"a(n) = (n+{far})*a(n-1), a(0)=1")
        assert x[-1:3] == [Fraction(1, far), 1, far + 1, (far + 1) * (far + 2)]
        assert solve(f"a(n) = a(n-1) + a(n-2) for 2 <= n <= {far}", [0, 1])[10] == 55
        assert solve(f"a(n) = 3a(n-1) for -{far} <= n <= {far}", [1])[-2:2] == [Fraction(1, 9), Fraction(1, 3), 1, 3]
        assert solve(f"a(n) = a(n-1) + 1/(n - {far})", [0])[1] == Fraction(1, 1 - far)
        assert solve(f"(n - {far})a(n) = n(n - {far})a(n-1) for n > 0", {0: 1, far: 7})[4] == 24
        assert solve(f"a(n) = 2a(n-1) for n < {far}, a(n) = 3a(n-1) for n >= {far}", [1])[5] == 32
        with pytest.raises(UndefinedTermError):
            solve(f"a(n) = a(n-1) + a(n-2) for 2 <= n <= {far}", [0, 1])[-1]
        with pytest.raises(UnderdeterminedError):
            solve(f"a(n) = a(n-1) + a(n-2) for 2 <= n <= {far}", [0])[5]


def test_far_places_still_count_for_the_terms_that_need_them():
    x = solve("(n - 30000)a(n) = (n - 30000)(n + 1)/n*a(n-1) for n > 0", {0: 1, 30000: 0})
    assert x[29990:30002] == [*range(29991, 30001), 0, 0]
    assert list(islice(x.backward(30000), 3)) == [0, 30000, 29999]
    contradicted = solve("(n - 30000)a(n) = (n^2 + 1)a(n-1) for n > 0", [1])
    assert contradicted[1] == Fraction(-2, 29999)
    with pytest.raises(InconsistentError, match="n = 30000"):
        contradicted[30001]
    with pytest.raises(InconsistentError):
        solve("(n - 2000)a(n) = a(n-1) for n > 0", [1])
    with limits(max_steps=10**5), pytest.raises(LimitError):
        solve("a(n) = n*a(n-1) for 0 < n < 10^7, a(n) = a(n-1) for n >= 10^7", {0: 1, 10**8: 2})


@pytest.mark.parametrize("rows", [[[0] * 50 + [1, 2, 3]], [[0, 0, 1, 2], [0, 0, 3, -1]]])
def test_jumps_from_symbolic_values(rows):
    symbols = sympy.symbols("x y z")
    C, plain = Recurrence.periodic(rows, field=sympy.QQ.frac_field(*symbols)), Recurrence.periodic(rows)
    indices = range(C.dimension())
    parts = [plain.solve({i: int(i == k) for i in indices})[1000] for k in range(3)]
    term = C.solve({i: symbols[i] if i < 3 else 0 for i in indices})[1000]
    assert term.as_expr() == sum(int(part) * symbol for part, symbol in zip(parts, symbols, strict=True))
