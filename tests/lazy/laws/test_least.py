from math import comb, factorial

import pytest

from zseq import GF, QQ
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless, Stretch, as_operator, regular
from zseq.lazy.laws.least import first_order, least, satisfies
from zseq.lazy.support import EVERYWHERE, Span
from zseq.operators.closure import of_sum
from zseq.operators.shift import ONE, N, ShiftOperator

FACTORIAL = ShiftOperator([ONE, -N])
CATALAN = ShiftOperator([N + 1, 2 - 4 * N])
APERY = ShiftOperator([N**3, -(2 * N - 1) * (17 * N**2 - 17 * N + 5), (N - 1) ** 3])


def core(term, field=QQ, origin=None):
    return Core(field, lambda n: field(term(n)), origin=origin)


def constant(*recurrence, field=QQ):
    return Constant(tuple(map(field, recurrence)))


def apery(n):
    return sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1))


def tail(operator):
    return regular(QQ, Span(0), operator)[-1]


@pytest.mark.parametrize("field", [QQ, GF(5)])
@pytest.mark.parametrize("span", [EVERYWHERE, Span(None, -7), Span(3, 4)])
def test_a_constant_rule_loses_the_roots_that_are_absent(field, span):
    x = core(lambda n: field.power(field(2), n), field)
    stretch = Stretch(span, constant(5, -6, field=field))
    assert least(x, stretch) == [Stretch(span, constant(2, field=field))]
    assert satisfies(x, stretch, constant(2, field=field))
    assert not satisfies(x, stretch, constant(3, field=field))


@pytest.mark.parametrize("degree", [1, 5, 150])
def test_constant_coefficients_win_even_at_a_higher_order(degree):
    (found,) = least(core(lambda n: comb(n + degree, degree)), tail(ShiftOperator([N, -N - degree])))
    assert found.rule == constant(*(-((-1) ** j) * comb(degree + 1, j) for j in range(1, degree + 2)))


@pytest.mark.parametrize(("term", "operator"), [(factorial, FACTORIAL), (apery, APERY)])
@pytest.mark.parametrize("span", [Span(40), Span(40, 45), Span(40, 10**9)])
def test_a_right_factor_is_found_and_proved(term, operator, span):
    large = of_sum(of_sum(operator, CATALAN), ShiftOperator([ONE, -3 * ONE]))
    assert least(core(term), Stretch(span, large)) == [Stretch(span, operator)]


def test_a_least_rule_stays():
    stretch = tail(of_sum(APERY, FACTORIAL))
    x = core(lambda n: apery(n) + factorial(n))
    assert least(x, stretch) == [stretch]
    assert first_order(x, stretch) is None
    assert not satisfies(x, stretch, APERY)


def test_a_rule_that_ends_on_the_right_is_run_to_the_left():
    stretch = Stretch(Span(None, -9), of_sum(FACTORIAL, CATALAN).reversal())
    assert least(core(lambda n: factorial(-n)), stretch) == [Stretch(stretch.span, FACTORIAL.reversal())]


def test_many_matching_rows_are_no_proof():
    vanishing = ONE
    for k in range(30):
        vanishing *= N - k
    rule = ShiftOperator([ONE, vanishing - 2])
    assert not satisfies(core(lambda n: 2**n), Stretch(Span(0), constant(2)), rule)
    assert satisfies(core(lambda n: 2**n), Stretch(Span(0, 29), constant(2)), rule)


def test_a_polynomial_times_a_power_has_order_one_between_its_zeros():
    x = core(lambda n: (n + 1) * QQ.power(QQ(2), n))
    parts = first_order(x, Stretch(EVERYWHERE, constant(4, -4)))
    assert [part.span for part in parts] == [Span(None, -2), Span(-1, -1), Span(0)]
    for n in (-9, -2, 1, 9):
        assert as_operator(parts[0].rule).residual(n, x.read(range(n - 1, n + 1))) == 0
    assert first_order(core(lambda n: 2**n + 3**n), Stretch(Span(0), constant(5, -6))) is None


def test_zeros_short_stretches_and_unknown_ones():
    x, unknown = core(lambda n: n), Stretch(Span(1, 9), Lawless.UNKNOWN)
    assert least(core(lambda n: 0), tail(APERY))[0].rule == constant()
    assert [part.length for part in first_order(x, Stretch(Span(1, 2), constant(1, 1, 1)))] == [1, 1]
    assert least(x, unknown) == [unknown]
    assert first_order(x, unknown) is None
    assert satisfies(x, unknown, constant(2, -1))
    assert not satisfies(x, Stretch(Span(1), Lawless.UNKNOWN), constant(2, -1))
