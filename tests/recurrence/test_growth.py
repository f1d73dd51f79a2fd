"""Long chains of splices, rows of the matrices, and jumps of the sweep: their values, and the work that they take."""

import pickle
import random
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import RATIONALS, Model, Numbers, models, reduced_row

from zseq import GF, BrokenPromiseError, Recurrence, Subspace
from zseq.recurrence import splices, sweep
from zseq.recurrence.matrices.rows import SplittingRow, adjugate_row, solution_row
from zseq.recurrence.recurrence import structure_of
from zseq.spaces import subspace

P = 10**9 + 7
F = GF(P)
MATRICES = [Recurrence.adjugate, Recurrence.solution_matrix, Recurrence.splitting_matrix]
fewer = settings(max_examples=settings().max_examples // 2)


def counted(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: calls.append(None) or function(*arguments))
    return calls


def test_random_splices_agree_with_a_table_and_stay_balanced():
    rng, indices = random.Random(1), range(-200, 200)
    made = [(Recurrence.constant([c]), dict.fromkeys(indices, c)) for c in (1, 2)]
    for step in range(3, 120):
        (C, table), (D, other) = made[-1], rng.choice(made[-4:])
        at, patch = rng.choice(indices), dict.fromkeys(rng.sample(indices, 12), step)
        if step % 3:
            made.append((C.with_rows({n: [c] for n, c in patch.items()}), table | patch))
        else:
            made.append((C.then(D, at), {n: table[n] if n < at else other[n] for n in indices}))
    for C, table in made[::7]:
        core = structure_of(C)
        assert [C.coefficients(n)[0] for n in indices] == list(table.values())
        assert [core.rows.at(n).row(n) for n in indices] == list(map(core.row, indices))
        assert list(core.rows.cuts) == sorted(set(core.rows.cuts))
        assert getattr(core.tree, "height", 0) <= 1.5 * len(core.rows.pieces).bit_length()


@pytest.mark.parametrize("kind", ["right", "left", "rows"])
def test_a_chain_of_splices_shares_its_links(monkeypatch, kind):
    joins, size = counted(monkeypatch, splices, "_joined"), 300
    C = Recurrence.constant([1], field=F)
    for i in range(1, size):
        n = {"right": i, "left": size - i, "rows": 7 * i % size}[kind]
        if kind == "rows":
            C = C.with_rows({n: [n]})
        else:
            link = Recurrence.constant([n], field=F)
            C = C.then(link, n) if kind == "right" else link.then(C, n + 1)
        assert C.coefficients(n) == [n]
    assert len(joins) < 50 * size
    factorial = 1
    for n in range(1, size):
        factorial = factorial * n % P
    assert pickle.loads(pickle.dumps(C)).reduced().solve({0: 1})[size - 1] == factorial


@fewer
@given(models(), st.integers(-9, 9))
def test_rows_of_the_matrices_are_what_the_columns_hold(model, a):
    C, columns = model.build(), range(-12, 12)
    core = structure_of(C)
    rows = [adjugate_row(core.rows, a), solution_row(core.reduction, a), SplittingRow(core.reduction, a)]
    for matrix, row in zip(MATRICES, rows, strict=True):
        M = matrix(C)
        assert list(map(row, columns)) == [M.column(b)[a] for b in columns]


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("a", [-150, 150])
def test_a_row_of_a_bare_rule_reads_each_row_a_few_times(matrix, a):
    calls = []

    def rule(n):
        calls.append(n)
        return [n, 1, n * n + 1]

    M = matrix(Recurrence(rule, field=F))
    row = M[a, -200:200]
    assert len(calls) < 5 * 400
    assert M[a : a + 1, -200:200] == [row]
    assert row[::57] == [M.column(b)[a] for b in range(-200, 200, 57)]


def test_a_far_row_of_a_periodic_recurrence_still_jumps():
    M = Recurrence.constant([2], field=F).then(Recurrence.constant([3], field=F), 0).adjugate()
    assert M[10**18 : 10**18 + 1, 0:10] == [[pow(3, 10**18 - b, P) for b in range(10)]]


def test_a_row_that_fails_leaves_the_answer_to_the_columns():
    M = Recurrence(lambda n: [1 // (n != -1)], field=F).solution_matrix()
    assert M[0, 1:5] == [1] * 4
    with pytest.raises(BrokenPromiseError):
        Recurrence(lambda n: [1, 1] if n == -2 else [1]).splitting_matrix()[-6, -5:0]


@pytest.mark.usefixtures("eager_fast_paths")
class TestEagerly:
    @fewer
    @given(models(), st.integers(40, 70))
    def test_a_jump_of_the_sweep_lands_on_the_reduced_rows(self, model, a):
        N, C, kernel = model.numbers, model.build(), model.kernel(-12, a)
        core = structure_of(C)
        rows = sweep.swept_rows(core.rows, core.reduction.injective.pieces[0].row, min([-6, *core.rows.cuts]))
        for n in (a, a - 1, a - 17):
            assert {j: N(c) for j, c in rows.at(n).row(n)} == {
                j: c for j, c in enumerate(reduced_row(N, kernel, n), 1) if c
            }


@pytest.mark.parametrize("N", [RATIONALS, Numbers(P)])
@pytest.mark.parametrize("right", [[[1, 2, 3]], [[1, 1, 2, 1], [2, 1, 1]]])
def test_rows_that_never_repeat_are_reached_by_jumps(monkeypatch, N, right):
    model = Model(N, [[1, 1, 1]], right, 0, {0: [2], 1: [1], 2: [3, 1]})
    C, far = model.build().then(Recurrence.periodic(right, field=N.field), 5), 10**12 if N.p else 1500
    cleared = counted(monkeypatch, sweep, "clear")
    row, T, column = C.reduced().coefficients(far), list(C.history(far)), C.solution_matrix().column(far)
    assert len(T) == C.dimension() == 3
    assert [column[a] for a in T] == [int(a == far) for a in T]
    for x in C.basis(-1):
        assert x[far] == sum(c * x[far - j] for j, c in enumerate(row, 1))
    assert model.residuals(column, range(-3, 60)) == [0] * 63
    assert C.solve({a: column[a] for a in (-3, -2, -1)})[far] == 1
    assert len(cleared) < 800


@pytest.mark.parametrize("N", [RATIONALS, Numbers(2)])
def test_banded_equations_have_the_ranks_of_dense_elimination(N):
    rng = random.Random(N.p)
    for count in (5, 9, 16):
        equations = [{i + j: rng.randrange(-1, 2) for j in range(4)} for i in rng.choices(range(9), k=count)]
        V = Subspace.cut_out(equations, field=N.field)
        kernel = N.null_space([[e.get(i, 0) for i in range(12)] for e in equations], 12)
        for a, b in islice(iter(lambda: sorted(rng.sample(range(12), 2)), None), 8):
            assert V.rank(a, b) == N.rank([x[a : b + 1] for x in kernel])


def test_a_band_does_not_fill_in(monkeypatch):
    steps, rng = counted(monkeypatch, subspace, "add_multiple"), random.Random(0)
    equations = [{i // 2 + j: rng.randrange(1, P) for j in range(4)} for i in range(300)]
    assert Subspace.cut_out(equations, field=F).rank(0, 100) == 0
    assert len(steps) < 8 * len(equations)
