"""Every fast path, with its threshold lowered, against plain stepping in Python's own numbers."""

from fractions import Fraction
from itertools import islice

import gmpy2
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import RATIONALS, Model, Numbers, models

from zseq import GF, Recurrence, ZVector

pytestmark = pytest.mark.usefixtures("eager_fast_paths")

numbers = st.sampled_from([RATIONALS, RATIONALS, Numbers(5), Numbers(998244353), Numbers(2**127 - 1)])
scalars = st.sampled_from([0, 0, 1, 1, -1, -1, 2, 3, -7, Fraction(1, 2), Fraction(-2, 3)])
integers = st.integers(-3, 3)
FAR = 70


def stepped(N, row, start, rhs=lambda n: 0):
    """Terms on [-FAR, FAR] from `start`, the terms at 0, 1, …"""
    x, order = dict(enumerate(N.all(start))), len(row)
    for n in range(order, FAR + 1):
        x[n] = N(sum(N(c) * x[n - j] for j, c in enumerate(row, 1)) + rhs(n))
    for a in range(-1, -FAR - 1, -1):
        n = a + order
        rest = x[n] - rhs(n) - sum(N(c) * x[n - j] for j, c in enumerate(row[:-1], 1)) if row else 0
        x[a] = N.divide(rest, N(row[-1])) if row else N(rhs(a))
    return x


def check(N, build, expected):
    for n in (FAR, -FAR, 33, -34, 12, -9):
        assert N(build()[n]) == expected[n]
    x = build()
    assert N.all(x[50:60] + x[-50:-60:-1] + x[45:40:-1]) == [
        expected[n] for n in (*range(50, 60), *range(-50, -60, -1), *range(45, 40, -1))
    ]
    assert N.all(islice(build().forward(-FAR), 2 * FAR)) == [expected[n] for n in range(-FAR, FAR)]
    assert N.all(islice(build().backward(FAR), 2 * FAR)) == [expected[n] for n in range(FAR, -FAR, -1)]


def without_trailing_zeros(row):
    return row[: max((j for j, c in enumerate(row, 1) if c), default=0)]


@given(numbers, st.one_of(st.lists(scalars, max_size=6), st.lists(integers, max_size=4)), st.data())
def test_constant_coefficients(N, coefficients, data):
    row = without_trailing_zeros(coefficients)
    start = data.draw(st.lists(st.one_of(integers, scalars), min_size=len(row), max_size=len(row)))
    C = Recurrence.constant(coefficients, field=N.field)
    check(N, lambda: C.solve(dict(enumerate(start))), stepped(N, row, start))


@pytest.mark.parametrize("p", [1, -1, 0, 3, Fraction(1, 2)])
@pytest.mark.parametrize("q", [1, -1, -2, 5])
def test_second_order(p, q):
    C = Recurrence.constant([p, q])
    check(RATIONALS, lambda: C.solve({0: 4, 1: -7}), stepped(RATIONALS, [p, q], [4, -7]))


@pytest.mark.parametrize("N", [RATIONALS, Numbers(101)])
@pytest.mark.parametrize("row", [[j % 5 - 1 for j in range(34)], [0] * 8 + [Fraction(1, 2)]])
def test_large_orders(N, row):
    start = list(range(len(row)))
    C = Recurrence.constant(row, field=N.field)
    check(N, lambda: C.solve(dict(enumerate(start))), stepped(N, row, start))


@given(numbers, st.lists(scalars, max_size=3), st.lists(integers, max_size=4), st.integers(0, 2))
def test_right_sides_that_jump(N, coefficients, polynomial, extra):
    row = without_trailing_zeros(coefficients)
    powers = Recurrence.constant([3], field=N.field).solve({0: extra})
    rhs = ZVector.polynomial(polynomial, field=N.field) + powers
    expected = stepped(
        N,
        row,
        [1] * len(row),
        lambda n: N(sum(c * n**i for i, c in enumerate(polynomial)) + extra * Fraction(3) ** n),
    )
    C = Recurrence.constant(coefficients, field=N.field)
    check(N, lambda: C.solve(dict.fromkeys(range(len(row)), 1), rhs), expected)


@given(models(), st.sampled_from([None, 2, [1, 0, 1], {-50: 1, 30: 2}]), st.integers(-8, 8))
def test_periodic_and_spliced_rows(model, rhs, b):
    N, C = model.numbers, model.build()
    vector = (
        ZVector.polynomial(rhs, field=N.field)
        if isinstance(rhs, list)
        else ZVector.periodic([rhs or 0], field=N.field)
        if not isinstance(rhs, dict)
        else ZVector.from_dict(rhs, field=N.field)
    )
    walked = C.extend(b, lambda a: a, lambda n: vector[n])  # a bare function cannot be jumped over
    expected = dict(zip(range(-FAR - 9, FAR + 1), N.all(walked[-FAR - 9 : FAR + 1]), strict=True))
    assert model.residuals(expected, range(-FAR, FAR)) == N.all(vector[-FAR:FAR])
    for given_rhs in (vector, vector if isinstance(rhs, list) else rhs):
        check(N, lambda given_rhs=given_rhs: C.extend(b, lambda a: a, given_rhs), expected)


def test_a_jump_into_longer_rows_and_into_a_rule():
    model = Model(RATIONALS, [[2]], [[1, 0, 0, 0, 0, 0, 1]], at=40)
    for right in (Recurrence.constant(model.right[0]), Recurrence(lambda n: model.right[0])):
        x = Recurrence.constant([2]).then(right, at=40).solve({0: 1})
        assert x[41] == 2**39 + 2**33 + 2**34
        assert model.residuals(x, range(30, 60)) == [0] * 30


def test_far_terms_against_independent_routines():
    fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
    assert fib[10**6 + 1] == fib[-(10**6) - 1] == gmpy2.fib(10**6 + 1)
    p = 10**9 + 7
    x = Recurrence.constant([5, -6], field=GF(p)).solve({0: 2, 1: 5})
    assert int(x[-(10**40)]) == (pow(2, -(10**40), p) + pow(3, -(10**40), p)) % p
    y = Recurrence.periodic([[2], [3]], field=GF(p)).solve({0: 1})
    assert int(y[10**18]) == pow(6, 10**18 // 2, p)
    assert Recurrence.constant([1]).solve({0: 0}, ZVector.polynomial([0, 1]))[10**20] == 10**20 * (10**20 + 1) // 2
