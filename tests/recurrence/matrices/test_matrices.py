"""The paper's figures, and its theorems about Adj, P, Sol and Spl."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import bijective_models, models

from zseq import GF, InputError, Recurrence, UndefinedProductError, ZMatrix, ZVector, dual, quasiperiod

WINDOW = (slice(-7, 8), slice(-7, 8))
IDENTITY = [[int(a == b) for b in range(15)] for a in range(15)]
ZERO = [[0] * 15] * 15
any_models = st.one_of(models(), bijective_models())


def escaping_ball():
    left = Recurrence.constant([1, 1]).then(Recurrence.constant([1]), at=1)
    return left.with_rows({1: [], 2: [0, 1]})


def escaping_rule():
    return Recurrence(lambda n: [1, 1] if n <= 0 else [] if n == 1 else [0, 1] if n == 2 else [1], dimension=2)


@pytest.mark.parametrize("name", ["fibonacci", "period_two", "escaping_ball", "varying_length", "title_page"])
@pytest.mark.parametrize("bare", [False, True])
def test_figures_of_the_paper(figures, name, bare):
    figure = figures[name]
    if "periodic" not in figure:
        C = escaping_rule() if bare else escaping_ball()
    elif bare:
        C = Recurrence(lambda n: figure["periodic"][n % len(figure["periodic"])], dimension=figure["dimension"])
    else:
        C = Recurrence.periodic(figure["periodic"])
    matrices = {
        "matrix": C,
        "adjugate": C.adjugate(),
        "solution_matrix": C.solution_matrix(),
        "splitting_matrix": C.splitting_matrix(),
    }
    for key, matrix in matrices.items():
        assert [[a, b, matrix[a, b]] for a, b, _ in figure.get(key, [])] == figure.get(key, [])
    assert C.dimension() == figure["dimension"]
    if "history_at_0" in figure:
        assert sorted(C.history(0)) == figure["history_at_0"]


def test_the_solution_of_varying_length(figures):
    figure = figures["varying_length"]
    x = Recurrence.periodic(figure["periodic"]).solve({-3: 0, -1: 0, 0: 1})
    assert x[-12:12] == figure["one_period_of_a_solution_from_0"] * 4


def test_the_dual_of_the_title_page(figures):
    figure = figures["title_page"]
    C, n = Recurrence.periodic(figure["periodic"]), figure["quasiperiod"]
    assert quasiperiod(C, n) == figure["multiplier"]
    D = dual(C, n)
    assert [D.coefficients(a) for a in range(8)] == figure["dual_periodic"]
    assert D.is_reduced()
    assert [dual(D, n).coefficients(a) for a in range(8)] == figure["periodic"]
    assert all(D.shape(a) == C.shape.preimage(a) - n for a in range(8))


@given(any_models)
def test_columns_of_sol_solve_the_recurrence(model):
    C = model.build()
    Sol = C.solution_matrix()
    assert (C @ Sol)[WINDOW] == ZERO
    assert Sol[WINDOW] == [[C.reduced().solution_matrix()[a, b] for b in range(-7, 8)] for a in range(-7, 8)]
    assert model.residuals(Sol @ ZVector.from_dict({-2: 1, 3: 5}, field=C.field), range(-9, 9)) == [0] * 18


@given(any_models)
def test_spl_is_a_row_finite_right_inverse(model):
    C = model.build()
    Spl = C.splitting_matrix()
    assert (C @ Spl)[WINDOW] == IDENTITY
    rhs = ZVector(lambda n: n * n + 1, field=C.field)
    x = Spl @ rhs
    assert (C @ x)[-9:9] == rhs[-9:9]
    assert all(x[a] == 0 for a in C.history(-1))
    assert [Spl.row(a).dot(rhs) for a in (-8, 0, 5)] == [x[-8], x[0], x[5]]


@given(any_models)
def test_sol_and_spl_are_made_of_the_two_adjugates(model):
    C = model.build().reduced()
    Adj, P = C.adjugate(), C.pivot_matrix()
    upper = P @ (C @ P).adjugate()
    assert C.solution_matrix()[WINDOW] == (Adj - upper)[WINDOW]
    assert C.splitting_matrix()[-7:8, 0:8] == Adj[-7:8, 0:8]
    assert C.splitting_matrix()[-7:8, -7:0] == upper[-7:8, -7:0]
    assert (C.solution_matrix() @ (C @ P))[WINDOW] == ZERO


@given(any_models)
def test_cp_is_upper_unitriangular_exactly_when_c_is_reduced(model):
    C = model.build()
    CP = C @ (1 * C.pivot_matrix())
    unitriangular = all(CP[a, b] == int(a == b) for a in range(-16, 20) for b in range(a - 9, a + 1))
    assert C.is_reduced() == unitriangular


@given(any_models, any_models)
def test_adjugate_identities(model, other):
    other.numbers = model.numbers
    C, D = model.build(), other.build()
    Adj = C.adjugate()
    assert (Adj @ C)[WINDOW] == (C @ Adj)[WINDOW] == IDENTITY
    assert Adj.adjugate()[WINDOW] == C[WINDOW]
    assert (C @ D).adjugate()[WINDOW] == (D.adjugate() @ Adj)[WINDOW]
    assert C.T.adjugate()[WINDOW] == Adj.T[WINDOW]


@given(any_models, st.integers(-6, 3), st.data())
def test_minors_of_adj_are_complementary_minors(model, low, data):
    N, C, indices = model.numbers, model.build(), range(low, low + 6)
    size = data.draw(st.integers(1, 5))
    rows, columns = (sorted(data.draw(st.permutations(indices))[:size]) for _ in range(2))
    rest = [[C[a, b] for b in indices if b not in rows] for a in indices if a not in columns]
    assert N(C.adjugate().det(rows, columns)) == N((-1) ** (sum(rows + columns) % 2) * N.det(rest))


@given(any_models)
def test_vanishing_patterns(model):
    C = model.build().reduced()
    S, Sol = C.shape, C.solution_matrix()
    for a in range(-7, 8):
        landing = S.preimage(a)
        assert Sol[a, a] == int(S(a) != a)
        assert not any(Sol[S(a) + 1 : a, a])
        assert not any(Sol[a, a + 1 : 20 if landing is None else landing])
        if S(a) == a:
            assert not any(Sol[a, -9:9] + Sol[-9:9, a])


@given(any_models, st.integers(-7, 7))
def test_determinant_formulas_for_sol(model, a):
    N, C = model.numbers, model.build().reduced()
    S, Sol = C.shape, C.solution_matrix()
    for b in range(a - 5, a + 1) if S(a) != a else ():
        minor = N.det([[C[i, j] for j in range(b, a)] for i in range(b + 1, a + 1)])
        assert N(Sol[a, b]) == N(C.adjugate()[a, b]) * (S(b) != b) == N((-1) ** ((a + b) % 2) * minor) * (S(b) != b)
    landing = S.preimage(a)
    for b in range(a + 1, a + 8):
        if landing is None or landing > b:
            assert Sol[a, b] == 0
            continue
        rows = range(landing, b + 1)
        value = N.det([[C[i, S(j)] for j in rows[1:]] for i in rows[:-1]]) * (-1) ** ((landing + b + 1) % 2)
        for i in rows:
            value = N.divide(value, N(C[i, S(i)]))
        assert N(Sol[a, b]) == value


@given(any_models, st.lists(st.integers(-7, 7), min_size=4, max_size=4))
def test_the_rank_of_a_box_is_its_number_of_balls(model, corners):
    C = model.build().reduced()
    (a, b), (c, d) = sorted(corners[:2]), sorted(corners[2:])
    rank = C.solution_matrix().rank(range(a, b + 1), range(c, d + 1))
    assert rank == model.numbers.rank(C.solution_matrix()[a : b + 1, c : d + 1])
    balls = len(C.shape.balls_in_box(a, b, c, d))
    assert rank == balls if b - c >= -1 and min(a - c, b - d) <= 0 else rank >= balls


@given(any_models, st.integers(-4, 4), st.text("LR", max_size=10))
def test_schedules_give_two_isomorphisms(model, start, steps):
    N, C = model.numbers, model.build().reduced()
    a, b = start - steps.count("L"), start + steps.count("R")
    J, kernel = C.shape.schedule(start, steps), model.kernel(-30, 20)
    assert C.shape.is_schedule(J, a, b)
    dimension = N.rank([[x[n] for n in range(a, b + 1)] for x in kernel])
    assert len(J) == len(C.shape.balls(a, b)) == dimension == N.rank([[x[n] for n in J] for x in kernel])
    assert N.rank([C.combine({j: 1})[a : b + 1] for j in J]) == dimension


def test_combining_columns_is_not_the_inverse_of_restriction():
    fib = Recurrence.constant([1, 1])
    assert fib.combine({0: 1, 1: 1})[0:2] == [1, 2]
    assert fib.combine({})[0:2] == [0, 0]


@given(bijective_models())
def test_bijective_shapes_can_be_reversed(model):
    C = model.build().reduced()
    R, Sol, P = C.reversal(), C.solution_matrix(), C.pivot_matrix()
    assert R.is_reduced()
    assert all(R.shape(a) == C.shape.reversal()(a) == -C.shape.preimage(-a) for a in range(-6, 6))
    assert R.solution_matrix()[WINDOW] == Sol.reversal()[WINDOW]
    assert (Sol @ C)[WINDOW] == ZERO
    upper = ZMatrix(lambda a, b: (P @ C)[a, b], field=C.field, band=(0, None))
    assert (upper.adjugate() @ P)[-3:3, -3:3] == (P @ (C @ P).adjugate())[-3:3, -3:3]
    bare = Recurrence(model.row, field=C.field, dimension=C.dimension()).reduced().reversal()
    assert bare[WINDOW] == R[WINDOW]
    assert bare.dimension() == C.dimension()


def test_sol_times_c_is_not_zero_when_a_ball_escapes():
    C = escaping_ball()
    assert (C.solution_matrix() @ C)[WINDOW] != ZERO
    with pytest.raises(InputError, match="-1 leaves for good"):
        C.shape.reversal()


def test_multiplication_is_not_associative():
    C = Recurrence.constant([1, 1])
    fib = C.solve({0: 0, 1: 1})
    assert (C @ fib)[-5:5] == [0] * 10
    # Adj @ (C @ fib) is 0 and (Adj @ C) @ fib is fib. With the supports declared, both can be computed.
    zero = ZVector(lambda n: (C @ fib)[n], support=(0, 0))
    identity = ZMatrix(lambda a, b: (C.adjugate() @ C)[a, b], band=(0, 0))
    assert ((C.adjugate() @ zero)[10], (identity @ fib)[10]) == (0, 55)
    with pytest.raises(UndefinedProductError):
        C.adjugate() @ fib


def test_a_window_reads_each_row_about_once_for_each_column():
    calls = []
    C = Recurrence(lambda n: calls.append(n) or [n, 1, 1], field=GF(101))
    C.solution_matrix()[0:40, 0:40]
    assert len(calls) < 4 * 40 * 40


@given(any_models)
def test_adj_times_a_left_bounded_vector(model):
    C = model.build()
    x = ZVector(lambda n: n * n + 1, field=C.field, support=(-3, None))
    assert (C.adjugate() @ x)[-6:12] == ((1 * C.adjugate()) @ x)[-6:12]


def test_sparse_vectors_are_not_summed_over_their_gaps():
    far = 10**12
    x = ZVector.from_dict({0: 1, far: 2})
    assert x.dot(ZVector(abs)) == ZVector(abs).dot(x) == 2 * far
    assert (Recurrence.constant([1]).adjugate() @ x)[far - 1 : far + 1] == [1, 3]
    assert (Recurrence.constant([2, -1]).solution_matrix() @ x)[0] == 1 + 2 * (1 - far)


def test_far_entries_jump():
    C = Recurrence.constant([1, 1], field=GF(10**9 + 7))
    fib, far = C.solve({0: 0, 1: 1}), 10**18
    assert C.adjugate()[far, 0] == C.solution_matrix()[2 * far, far] == fib[far + 1]
    assert C.solution_matrix()[0, far] == fib[1 - far]
    assert C.adjugate().column(0)[3:-3:-1] == [3, 2, 1, 1, 0, 0]
    assert C.adjugate()[0:2, 0:0] == [[], []]
