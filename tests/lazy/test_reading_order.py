"""The work that each order of reading takes, counted in rows, and the terms against plain loops."""

import math
import random
from collections import Counter
from itertools import accumulate, islice

import pytest

from zseq import GF, QQ, Recurrence, UndefinedTermError, ZVector, solve
from zseq.expressions import functions
from zseq.fast.periodic import PeriodicSteps
from zseq.fast.varying import VaryingSteps
from zseq.lazy.memory import grid, walk
from zseq.lazy.memory.grid import Grid

P = 10**9 + 7
MOTZKIN = "(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2), a(0) = 1, a(1) = 1"
N = 6000


@pytest.fixture(scope="module")
def motzkin():
    terms = [1, 1]
    for n in range(2, N + 1):
        terms.append(((2 * n + 1) * terms[-1] + (3 * n - 3) * terms[-2]) // (n + 2))
    return terms


@pytest.fixture
def work(monkeypatch):
    """The jumps, and the rows that they pass over."""
    done = Counter()

    def count(steps, name):
        original = getattr(steps, name)

        def counted(self, n, window, distance):
            done.update(jumps=1, rows=distance)
            return original(self, n, window, distance)

        monkeypatch.setattr(steps, name, counted)

    count(VaryingSteps, "jump")
    count(PeriodicSteps, "jump")
    count(PeriodicSteps, "term")
    return done


@pytest.mark.parametrize("key", [slice(0, N, 600), slice(N, 0, -600), slice(N, 5, -7), slice(N, 0, -1)])
def test_a_slice_passes_over_each_row_about_once(motzkin, work, key):
    assert solve(MOTZKIN)[key.start : key.stop : key.step] == motzkin[key]
    assert work["rows"] < 1.2 * N


def test_a_loop_to_the_left_does_not_start_each_jump_afresh(motzkin, work):
    x = solve(MOTZKIN)
    assert [x[n] for n in range(N, 0, -9)] == motzkin[N:0:-9]
    assert work["rows"] < 6 * N


def test_a_stream_to_the_left_does_not_start_each_jump_afresh(motzkin, work, monkeypatch):
    monkeypatch.setattr(walk, "_BLOCK", 100)
    assert list(islice(solve(MOTZKIN).backward(N), N)) == motzkin[:0:-1]
    assert work["rows"] < 12 * N


@pytest.mark.parametrize("step", [150, -150, 5, -5])
@pytest.mark.parametrize("start", [10**15, -(10**15)])
def test_a_short_stride_far_away_is_mostly_stepped(work, start, step):
    x, indices = Recurrence.constant([3], field=GF(P)).solve({0: 1}), range(start, start + 60 * step, step)
    assert [int(x[n]) for n in indices] == [pow(3, n, P) for n in indices]
    assert work["jumps"] < 20


@pytest.mark.parametrize(("step", "jumps"), [(100, range(2)), (150, range(30, 42))])
def test_a_periodic_slice_is_streamed_or_leaps_to_each_term(work, step, jumps):
    rows, terms = [[1, 1], [2, 1], [1, 3]], [0, 1]
    for n in range(2, N):
        terms.append(rows[n % 3][0] * terms[-1] + rows[n % 3][1] * terms[-2])
    assert Recurrence.periodic(rows).solve({0: 0, 1: 1})[0:N:step] == terms[::step]
    assert work["jumps"] in jumps


def test_a_column_with_a_short_step_is_one_stream(monkeypatch):
    matrix = Recurrence.constant([3], field=GF(P)).adjugate()
    monkeypatch.delattr(walk.Walk, "term")
    assert [int(term) for term in matrix.column(0)[0:700:7]] == [pow(3, n, P) for n in range(0, 700, 7)]


@pytest.mark.parametrize("field", [GF(P), QQ])
@pytest.mark.parametrize("side", [1, -1])
def test_random_reads_of_a_rule_take_a_few_steps_each(field, side):
    calls = []
    x = Recurrence(lambda n: calls.append(n) or [2, -1], field=field, regular_below=0).solve({0: 5, 1: 8})
    indices = [side * n for n in random.Random(0).sample(range(N // 2), 600)]
    assert [x[n] for n in indices] == [field(5 + 3 * n) for n in indices]
    assert len(calls) < N + 6 * len(indices)


def test_a_row_that_outreaches_the_grid_is_still_right(monkeypatch):
    monkeypatch.setattr(grid, "_MOST_BITS", 2**17)
    x = Recurrence(lambda n: [1] + [0] * (n // 40) + [1] if n > 1 else [1], field=GF(101)).solve({0: 1})
    terms = [1, 1]
    for n in range(2, 900):
        terms.append((terms[-1] + terms[n - 2 - n // 40]) % 101)
    indices = [300, 20, 250, *random.Random(1).sample(range(900), 150)]
    assert [int(x[n]) for n in indices] == [terms[n] for n in indices]


def test_the_grid_keeps_to_its_budget():
    marks = Grid()
    for n in range(-4000, 4000):
        if n % marks.spacing == 0:
            marks.add(n, (n,), 2**22)
    kept = {marks.latest(n, n - 200) for n in range(-4000, 4000)} - {None}
    assert 16 <= len(kept) <= 64
    assert all(snapshot == (n,) for n, snapshot in kept)


@pytest.mark.parametrize("step", [1, -1, 3, -3, 70, -70])
def test_slices_across_the_origin_keep_their_order(step):
    x = Recurrence.constant([2], field=GF(P)).solve({7: 128})
    start = -400 if step > 0 else 400
    for y, term in [(x, lambda n: pow(2, n, P)), (x + x * x, lambda n: (pow(2, n, P) + pow(4, n, P)) % P)]:
        for stop in (-start, start // 40):
            assert [int(value) for value in y[start:stop:step]] == [term(n) for n in range(start, stop, step)]


def test_a_slice_names_the_first_missing_term_in_its_own_order():
    x = 1 / (solve("a(n) = a(n-1), a(0) = 1") * ZVector.polynomial([20000, -300, 1]))
    with pytest.raises(UndefinedTermError, match="200"):
        x[400:0:-2]
    assert len(x[401:0:-2]) == 201


@pytest.mark.parametrize(
    ("text", "summand"), [("n!", math.factorial), ("binomial(2n, n)", lambda n: math.comb(2 * n, n))]
)
def test_a_right_side_with_factorials_is_jumped_over(work, text, summand):
    x = solve(f"a(n) = a(n-1) + {text}, a(0) = 1")
    assert x[700] == sum(map(summand, range(701)))
    assert x[3000] - x[2999] == summand(3000)
    assert work["rows"] > 2000


def test_factorials_in_a_row_come_from_each_other(monkeypatch):
    calls, fac = [], functions.fac
    monkeypatch.setattr(functions, "fac", lambda n: calls.append(n) or fac(n))
    x = solve("a(n) = (2n)! + n!")
    table = list(accumulate(range(1, 1400), lambda a, b: a * b, initial=1))
    for indices in (range(600, 650), range(690, 651, -1)):
        assert [x[n] for n in indices] == [table[2 * n] + table[n] for n in indices]
    assert len([n for n in calls if n >= 600]) <= 4
