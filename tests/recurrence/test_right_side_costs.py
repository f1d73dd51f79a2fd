"""A jump by a law must not cost much more than the walk. Work is counted, and terms are compared with plain loops."""

import random
from functools import reduce
from operator import mul

import pytest

import zseq
from zseq import GF, QQ, Recurrence, ZVector
from zseq.fast import periodic
from zseq.fields import polynomials
from zseq.fields.rationals import RATIONALS
from zseq.lazy.vector import core_of
from zseq.operators import constant
from zseq.recurrence import reduction

P = GF(10**9 + 7)


def digits(count, seed=0):
    return random.Random(seed).choices(range(1, 10), k=count)


def calls(monkeypatch, owner, name):
    made, original = [], getattr(owner, name)

    def counted(*args, **options):
        made.append(args)
        return original(*args, **options)

    monkeypatch.setattr(owner, name, counted)
    return made


def looped(rows, extras, n, modulus=None):
    """Term `n` from x[0] = 0 and x[1] = 1, for rows that end in 1."""
    a, b = 0, 1
    for i in range(2, n + 1):
        a, b = b, rows[i % len(rows)][0] * b + a + int(extras(i))
        b = b % modulus if modulus else b
    for i in range(1, n, -1):
        a, b = b - rows[i % len(rows)][0] * a - int(extras(i)), a
    term = b if n > 0 else a if n == 0 else b
    return term % modulus if modulus else term


def forced(rows, rhs, field):
    return Recurrence.periodic(rows, field=field).solve({0: 0, 1: 1}, rhs=rhs)


@pytest.mark.parametrize("field", [QQ, P])
@pytest.mark.parametrize("n", [200, 4000, -4000])
def test_a_periodic_right_side_adds_to_the_period_only(monkeypatch, field, n):
    values, relations = digits(150), calls(monkeypatch, periodic, "first_relation")
    x = forced([[1, 1]], ZVector.periodic(values, field=field), field)
    assert x[n] == looped([[1, 1]], lambda i: values[i % 150], n, field.characteristic)
    assert [len(states) for _, states in relations] == ([] if n == 200 else [4])


@pytest.mark.parametrize("field", [P, GF(2)])
@pytest.mark.parametrize("rows", [[[1, 1]], [[1, 1], [2, 1], [5, 1]]])
@pytest.mark.parametrize("n", [2000, -2000])
def test_a_long_rule_is_jumped_without_elimination(monkeypatch, field, rows, n):
    values, relations = digits(50), calls(monkeypatch, periodic, "first_relation")
    rhs = ZVector.periodic(values, field=field) + ZVector.polynomial([0, 0, 1], field=field)
    x, reads = forced(rows, rhs, field), calls(monkeypatch, periodic.PeriodicSteps, "term")
    assert x[n] == looped(rows, lambda i: values[i % 50] + i * i, n, field.characteristic)
    assert reads
    assert all(len(states) < 8 for _, states in relations)


def test_a_costly_law_is_not_worked_out_for_a_short_walk(monkeypatch):
    orders = calls(monkeypatch, constant, "_from_power_sums")
    rhs = reduce(mul, [Recurrence.constant([c, 1], field=P).solve({0: 1, 1: 3}) for c in range(1, 11)])
    terms = rhs[0:401]
    assert forced([[1, 1]], rhs, P)[400] == looped([[1, 1]], terms.__getitem__, 400, P.characteristic)
    assert max(len(sums) for _, sums in orders) < 400


def test_partial_sums_walk_where_a_long_rule_would_not_repay(monkeypatch):
    values, jumps = digits(60), calls(monkeypatch, periodic.PeriodicSteps, "term")
    sums = ZVector.periodic(values).partial_sums()
    assert sums[1199] == 20 * sum(values)
    assert not jumps
    assert sums[6 * 10**10 - 1] == 10**9 * sum(values)


@pytest.mark.parametrize("field", [QQ, P])
def test_going_left_through_colliding_rows_needs_few_long_multipliers(monkeypatch, field):
    rows, multipliers = [[1], *(digits(2, seed) for seed in range(199))], calls(monkeypatch, reduction, "quotient_row")
    terms = Recurrence.periodic(rows, field=field).extend(0, abs, rhs=lambda n: n % 7)[-900:1]
    for n in range(-898, 1):
        assert terms[n + 900] == sum(c * terms[n + 900 - j] for j, c in enumerate(rows[n % 200], 1)) + n % 7
    assert len(multipliers) < 40


def test_going_left_ignores_a_fault_in_a_row_that_is_not_needed():
    C = Recurrence.periodic([[1], *(digits(2, seed) for seed in range(39))], field=P)
    assert C.extend(0, abs, rhs=lambda n: 1 if n > -200 else 1 // 0)[-120] == C.extend(0, abs, rhs=1)[-120]


def test_the_law_of_wide_periodic_rows():
    x = Recurrence.periodic([digits(150, seed) for seed in range(2)], field=P).extend(0, abs)
    recurrence = core_of(x).law().at(0).rule.recurrence
    assert x[400] == sum(c * term for c, term in zip(recurrence, x[0:400][::-1], strict=False))


def test_a_long_period_has_a_generating_function_without_berlekamp_massey(monkeypatch):
    sympy, searches = pytest.importorskip("sympy"), calls(monkeypatch, polynomials, "shortest_recurrences")
    x, z = Recurrence.periodic([digits(2, seed) for seed in range(30)]).solve({0: 1, 1: 2}), sympy.Symbol("z")
    top, bottom = (sympy.Poly(part, z) for part in sympy.fraction(zseq.generating_function(x, z)))
    rest = bottom * sympy.Poly([int(term) for term in x[0:130][::-1]], z) - top
    assert min(rest.monoms()) >= (130,)
    assert not searches


def test_a_rule_in_whole_periods_is_strided_without_powers():
    """The law of a large system has this form."""
    rule = [QQ(c) for c in digits(20)]
    assert constant.of_subsequence(RATIONALS, constant.spread(RATIONALS, rule, 100), 100) == rule
