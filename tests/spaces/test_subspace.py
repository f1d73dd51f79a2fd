import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import RATIONALS, bijective_models, models

from zseq import (
    GF,
    InputError,
    LimitError,
    NotARecurrenceError,
    Recurrence,
    Subspace,
    UndecidableError,
    ZVector,
    limits,
)


def defects_from_ranks(V, low, high):
    R = V.rank
    pairs = [(a, b) for a in range(low, high + 1) for b in range(a, high + 1)]
    return [(a, b) for a, b in pairs if R(a, b) - R(a + 1, b) - R(a, b - 1) + R(a + 1, b - 1) == -1]


def test_the_rank_matrix_of_the_paper(figures):
    figure = figures["rank_matrix"]
    V = Subspace.cut_out([{int(i): c for i, c in equation.items()} for equation in figure["equations"]])
    assert [[a, b, V.rank_matrix()[a, b]] for a, b, _ in figure["ranks"]] == figure["ranks"]
    assert [list(defect) for defect in V.defects(-9, 9)] == figure["defects"]
    with pytest.raises(NotARecurrenceError):
        V.recurrence()
    with pytest.raises(UndecidableError):
        V.basis()


def test_fibonacci_ranks():
    V = Subspace.kernel(Recurrence.constant([1, 1]))
    assert all(V.rank(a, b) == min(b - a + 1, 2) for a in range(-3, 3) for b in range(-3, 5))
    assert V.rank(-(10**18), 10**18) == Subspace.span(V.basis()).rank(0, 10**18) == 2
    assert Subspace.kernel(Recurrence(lambda n: [1, 1])).rank(0, 9) == 2


@given(models(), st.text("LR", max_size=8))
def test_defects_of_a_kernel_are_the_pivots(model, steps):
    C, kernel = model.build(), model.kernel(-30, 12)
    assume(kernel)
    S = C.reduced().shape
    for V in (Subspace.kernel(C), Subspace.span(C.basis() * 2)):
        for a, b in ((-8, 8), (0, 2), (3, 3), (-5, -1)):
            assert V.rank(a, b) == model.numbers.rank([[x[n] for n in range(a, b + 1)] for x in kernel])
        pivots = sorted((S(b), b) for b in range(-6, 7) if S(b) >= -6)
        assert V.defects(-6, 6) == defects_from_ranks(V, -6, 6) == pivots
        assert V.schedule(0, steps) == S.schedule(0, steps)


@given(models())
def test_the_recurrence_of_a_kernel_is_the_reduced_form(model):
    C = model.build()
    assume(C.dimension())
    found = Subspace.span(C.basis(3)).recurrence()
    assert found[-9:9, -14:9] == Subspace.kernel(C).recurrence()[-9:9, -14:9]
    assert found.dimension() == C.dimension()
    assert found.is_reduced()


@given(st.lists(st.dictionaries(st.integers(-4, 4), st.integers(-2, 2), max_size=4), max_size=5))
def test_ranks_of_a_subspace_cut_out_by_equations(equations):
    V = Subspace.cut_out(equations)
    kernel = RATIONALS.null_space([[equation.get(n, 0) for n in range(-5, 6)] for equation in equations], 11)
    for a in range(-5, 6):
        for b in range(a, 6):
            assert V.rank(a, b) == RATIONALS.rank([x[a + 5 : b + 6] for x in kernel])
    assert V.defects(-5, 5) == defects_from_ranks(V, -5, 5)


@given(bijective_models())
def test_the_kernel_of_the_transpose_is_spanned_by_the_rows_of_sol(model):
    N, C = model.numbers, model.build().reduced()
    basis = Subspace.transpose_kernel(C).basis()
    assert all(not any((y @ C)[-9:9]) for y in basis)
    rows = C.solution_matrix()[-9:9, -9:9]
    assert N.rank(rows) == N.rank(rows + [y[-9:9] for y in basis]) == len(basis) == C.dimension()


def test_a_left_bounded_sequence_is_no_solution():
    one, step = ZVector(lambda n: 1), ZVector(lambda n: int(n >= 0))
    with pytest.raises(NotARecurrenceError, match="left of index 3"):
        Subspace.span([one, ZVector.unit(3)]).recurrence()
    with pytest.raises(LimitError, match="row 0"), limits(max_search=200):
        Subspace.span([one, step]).recurrence()[0, -1]
    assert len(Subspace.span([ZVector.unit(3), ZVector.unit(5), ZVector.from_dict({3: 1, 5: 2})]).basis()) == 2


def test_dependent_functions_still_have_a_recurrence():
    C = Subspace.span([ZVector(lambda n: 2 * n + 1), ZVector(lambda n: 4 * n + 2)]).recurrence()
    assert C.solve({0: 1})[-2:3] == [-3, -1, 1, 3, 5]
    with pytest.raises(UndecidableError):
        C.dimension()


def test_the_zero_subspace_and_bad_spans():
    assert Subspace.span([]).rank(0, 5) == Subspace.span([ZVector.from_dict({})]).rank(0, 5) == 0
    assert Subspace.span([ZVector.from_dict({})]).recurrence().coefficients(0) == []
    with pytest.raises(InputError, match="Cannot mix"):
        Subspace.span([ZVector.unit(0), ZVector.unit(0, field=GF(2))])
    with pytest.raises(InputError, match="ZVector"):
        Subspace.span([[1, 2]])
    with pytest.raises(TypeError, match="span"):
        Subspace()
