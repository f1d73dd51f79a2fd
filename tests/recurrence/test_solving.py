import tracemalloc
from collections import deque
from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import bijective_models, models

from zseq import (
    GF,
    InconsistentError,
    InputError,
    Recurrence,
    UndefinedTermError,
    UnderdeterminedError,
    ZVector,
)

weights = st.lists(st.integers(-3, 3), min_size=8, max_size=8)
index_sets = st.sets(st.integers(-14, 14), max_size=6)
right_sides = st.sampled_from([3, {-8: 1, 2: 5, 3: -1}, lambda n: n * n + 1])


def member(model, kernel, weights):
    return {n: model.numbers(sum(w * x[n] for w, x in zip(weights, kernel, strict=False))) for n in range(-30, 31)}


def values_of(model, rhs, rows):
    at = rhs if callable(rhs) else (lambda n: rhs.get(n, 0)) if isinstance(rhs, dict) else lambda n: rhs
    return model.numbers.all([at(n) for n in rows])


def test_published_terms_of_constant_recurrences(oeis):
    records = [record for record in oeis if "coefficients" in record]
    assert len(records) == 287
    for record in records:
        terms, offset, order = list(map(int, record["terms"])), record["offset"], len(record["coefficients"])
        first = max(order, record["given"]) - order
        C = Recurrence.constant(record["coefficients"])
        x = C.solve({offset + i: terms[i] for i in range(first, first + order)})
        assert x[offset + first : offset + len(terms)] == terms[first:], record["id"]
        assert C.solve_from(offset, terms[: first + order])[offset : offset + len(terms)] == terms, record["id"]
        for n, term in record.get("negative", {}).items():
            assert x[int(n)] == Fraction(term), record["id"]


@given(models(), weights, index_sets, st.permutations(range(-25, 26)))
def test_solutions_read_in_any_order_agree_with_dense_linear_algebra(model, weights, indices, order):
    N, C, kernel = model.numbers, model.build(), model.kernel(-30, 30)
    expected = member(model, kernel, weights)
    indices |= set(C.history(3)) if weights[-1] % 2 else set()
    values = {n: expected[n] for n in indices}
    if N.rank([[x[n] for n in indices] for x in kernel]) < len(kernel):
        with pytest.raises(UnderdeterminedError):
            C.solve(values)
        return
    x = C.solve(values)
    assert {n: N(x[n]) for n in order} == {n: expected[n] for n in order}
    window = [expected[n] for n in range(-25, 26)]
    assert N.all(C.solve(values)[-25:26]) == N.all(islice(x.forward(-25), 51)) == window
    assert N.all(islice(C.solve(values).backward(25), 51)) == window[::-1]


@given(models(), st.dictionaries(st.integers(-10, 10), st.integers(0, 1), max_size=6))
def test_values_are_inconsistent_exactly_when_the_dense_system_is(model, values):
    N, kernel = model.numbers, model.kernel(-30, 10)
    columns = [[x[n] for n in values] for x in kernel]
    try:
        model.build().solve(values)
        refused = False
    except (InconsistentError, UnderdeterminedError) as error:
        refused = isinstance(error, InconsistentError)
    assert refused == (N.rank([*columns, list(values.values())]) > N.rank(columns))


@given(models(), right_sides, st.integers(-9, 9))
def test_affine_solutions_have_the_right_residual(model, rhs, b):
    N, C, rows = model.numbers, model.build(), range(-40, 25)
    x = C.extend(b, lambda a: a + 1, rhs)
    assert model.residuals(x, rows) == values_of(model, rhs, rows)
    assert all(N(x[a]) == N(a + 1) for a in C.history(b))
    y = C.solve({a: x[a] for a in (*C.history(-b), 12)}, rhs)
    assert y[-30:30] == x[-30:30]


@given(models(), right_sides)
def test_the_reduced_form_has_affine_solutions_of_its_own(model, rhs):
    R, rows = model.build().reduced(), range(-15, 15)
    assert model.numbers.all((R @ R.extend(2, abs, rhs))[-15:15]) == values_of(model, rhs, rows)


@given(bijective_models(), weights, index_sets, st.permutations(range(-20, 21)))
def test_a_bare_rule_gives_exactly_the_terms_that_the_values_determine(model, weights, indices, order):
    N, kernel = model.numbers, model.kernel(-30, 30)
    expected = member(model, kernel, weights)
    x = Recurrence(model.row, field=N.field).solve({n: expected[n] for n in indices})
    given_rank = N.rank([[v[i] for i in indices] for v in kernel])
    for n in order:
        if N.rank([[v[i] for i in (*indices, n)] for v in kernel]) == given_rank:
            assert N(x[n]) == expected[n]
        else:
            with pytest.raises(UnderdeterminedError):
                x[n]


@given(bijective_models(), right_sides)
def test_a_bare_rule_solves_affine_problems(model, rhs):
    known, rows = model.build(), range(-20, 20)
    for options in ({}, {"dimension": known.dimension()}, {"regular_below": -3}):
        C = Recurrence(model.row, field=model.numbers.field, **options)
        x = C.solve(dict.fromkeys(known.history(4), 1), rhs)
        assert model.residuals(x, rows) == values_of(model, rhs, rows)


@given(models(), right_sides, st.dictionaries(st.integers(2, 12), st.integers(-3, 3), max_size=3))
def test_solve_from_keeps_given_values_and_follows_the_other_rows(model, rhs, later):
    N, values = model.numbers, {-4: 1, -3: 2, -2: 0, -1: 5, **later}
    rows = [n for n in range(30) if n not in values]
    for C in (model.build(), Recurrence(model.row, field=N.field)):
        x = C.solve_from(-4, values, rhs)
        assert model.residuals(x, rows) == values_of(model, rhs, rows)
        assert all(N(x[n]) == N(value) for n, value in values.items())
        assert x[20:-5:-1] == x[-4:21][::-1]


def test_a_one_sided_sequence_ends_with_an_error():
    x = Recurrence.constant([1, 1]).solve_from(0, [0, 1])
    stream = x.backward(2)
    assert list(islice(stream, 3)) == [1, 1, 0]
    for _ in range(2):
        with pytest.raises(UndefinedTermError, match="starts at index 0"):
            next(stream)
    with pytest.raises(UnderdeterminedError, match=r"Row 1 needs x\[-1\]"):
        Recurrence.constant([1, 1]).solve_from(0, {0: 1})
    with pytest.raises(UnderdeterminedError, match=r"needs x\[-1\]"):
        Recurrence(lambda n: [1, 1]).solve_from(0, {0: 1})[1]


def test_rows_may_grow_without_bound():
    compositions = Recurrence(lambda n: [1] * n).solve_from(0, {0: 1})
    assert (compositions[300], compositions[40], compositions[700]) == (2**299, 2**39, 2**699)
    halving = Recurrence(lambda n: {1: 1, n - n // 2: 1} if n > 2 else [2]).solve_from(0, {0: 1})
    expected = [1, 2, 4]
    for n in range(3, 3000):
        expected.append(expected[-1] + expected[n // 2])
    assert list(islice(halving.forward(), 3000)) == expected


def test_infinitely_many_balls():
    doubling = Recurrence(lambda n: {-n: 3} if n < 0 else {3 * n + 1: 1})  # x[n] = 3x[2n], then x[-2n-1]
    x = doubling.extend(-1, lambda a: a)
    assert (x[0], x[1], x[500]) == (-1, -3, -1001)
    assert list(islice(doubling.history(-1), 4)) == [-1, -3, -5, -7]
    assert (x[-7], x[-40], x[-1024]) == (-7, Fraction(-5, 27), Fraction(-1, 3**10))
    partial = doubling.solve({-1: 9, -6: 1})
    assert partial[-4:0] == [1, 3, 3, 9]
    with pytest.raises(UnderdeterminedError, match="give x at -5"):
        partial[-10]
    with pytest.raises(UnderdeterminedError):
        partial[-6:0]


def test_boundary_values_far_apart():
    x = Recurrence.constant([2, -1]).solve({0: 0, 10**30: 1})
    assert x[10**29] == Fraction(1, 10)
    p = GF(10**9 + 7)
    fib = Recurrence.constant([1, 1], field=p).solve({0: 0, 1: 1})
    assert Recurrence.constant([1, 1], field=p).solve({-(10**18): fib[-(10**18)], 10**17: fib[10**17]})[10] == 55


def test_values_on_a_history_need_no_elimination(monkeypatch):
    monkeypatch.setattr("zseq.fields.linalg.Echelon.add", None)
    p, order = 998244353, 10**4
    C = Recurrence.constant(range(1, order + 1), field=GF(p))
    assert int(C.solve(dict.fromkeys(range(order), 1))[order]) == order * (order + 1) // 2 % p
    assert C.solution_matrix()[2, 0] == 3
    spliced = Recurrence.constant({40: 1}).with_rows({0: [1]})
    values = {a: a for a in spliced.history(50)}
    assert all(spliced.solve(values)[a] == a for a in values)


def test_errors_name_the_index_and_the_remedy():
    fib = Recurrence.constant([1, 1])
    with pytest.raises(InconsistentError, match=r"x\[5\] = 6.*force x\[5\] = 5"):
        fib.solve({0: 0, 1: 1, 5: 6})
    with pytest.raises(UnderdeterminedError, match="give x at -1"):
        fib.solve({0: 0})
    with pytest.raises(UnderdeterminedError, match="dimension 100000"):
        Recurrence.constant({10**5: 1}).solve({0: 0})
    with pytest.raises(UnderdeterminedError, match="Index -1"):
        fib.extend(0, {0: 1})
    with pytest.raises(InputError, match="does not hold 4"):
        fib.extend(0, {0: 1, -1: 1, 4: 0})
    with pytest.raises(InputError, match="must be a list"):
        fib.solve({0, 1})
    assert fib.solve([0, 1])[10] == 55
    with pytest.raises(InputError, match="no indices"):
        fib.solve({0: 0, 1: 1}, rhs=[1])
    with pytest.raises(InputError, match="Cannot mix"):
        fib.solve({0: 0, 1: 1}, rhs=ZVector.unit(0, field=GF(2)))
    assert fib.extend(0, {0: 0, -1: 1})[10] == fib.extend(0, ZVector.unit(-1))[10] == 55


def test_later_changes_to_the_arguments_do_not_matter():
    values, rhs, coefficients = {0: 0, 1: 1}, {5: 1}, [1, 1]
    x = Recurrence.constant(coefficients).solve(values, rhs)
    values[1] = rhs[5] = coefficients[0] = 9
    assert x[0:7] == [0, 1, 1, 2, 3, 6, 9]


def test_solutions_may_be_stacked_as_right_sides():
    sums = ZVector.periodic([1])
    for _ in range(150):
        sums = Recurrence.constant([1]).solve({-1: 0}, rhs=sums)
    assert sums[2] == 152 * 151 // 2


def test_a_bare_rule_reaches_far_without_recursion():
    field = GF(10**9 + 7)
    x = Recurrence(lambda n: [1, 1], field=field).solve({0: 0, 1: 1})
    jumping = Recurrence.constant([1, 1], field=field).solve({0: 0, 1: 1})
    for n in (-100000, -99999, -50001, 20000, -70):
        assert x[n] == jumping[n]
    assert x[-60010:-60000] == jumping[-60010:-60000]


@pytest.mark.parametrize("direction", ["forward", "backward"])
@pytest.mark.parametrize("make", [Recurrence.constant, lambda row, field: Recurrence(lambda n: row, field=field)])
def test_a_stream_does_not_hold_its_past(make, direction):
    x = make([1, 2, 3], field=GF(10**9 + 7)).solve({0: 0, 1: 0, 2: 1})
    tracemalloc.start()
    try:
        deque(islice(getattr(x, direction)(), 40000), 0)
        x[30000 if direction == "forward" else -30000]
        assert tracemalloc.get_traced_memory()[1] < 800_000
    finally:
        tracemalloc.stop()
