import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import bijective_models, models

from zseq import InputError, LimitError, Recurrence, Subspace, ZVector, left_twist, limits, right_twist


def mixed_basis(C):
    basis = C.basis()
    assume(basis)
    return [sum(basis[:i], x) for i, x in enumerate(basis)]


def product(N, first, second, a, b):
    return N(sum(N(x[a]) * N(y[b]) for x, y in zip(first, second, strict=True)))


def test_the_fibonacci_twist_of_the_paper(figures):
    figure = figures["fibonacci_twist"]
    start = figure["first_column"]
    A = [Recurrence.constant([1, 1]).solve(dict(enumerate(row, start))) for row in figure["rows"]]
    assert [row[start : start + 12] for row in left_twist(A)] == figure["left_twist"]


@given(st.one_of(models(), bijective_models()))
def test_sol_is_a_basis_times_its_twist(model):
    N, C = model.numbers, model.build()
    A = mixed_basis(C)
    twist, Sol = left_twist(A), C.solution_matrix()
    assert all(N(Sol[a, b]) == product(N, A, twist, a, b) for a in range(-6, 7) for b in range(-6, 7))


@given(st.one_of(models(), bijective_models()), st.integers(-5, 5))
def test_sol_and_c_are_ratios_of_minors(model, b):
    N, C = model.numbers, model.build().reduced()
    A = mixed_basis(C)

    def minor(columns):
        return N.det([[x[n] for n in columns] for x in A])

    history = sorted(C.history(b))
    for a in range(-7, 8) if b in history else ():
        assert N(C.solution_matrix()[a, b]) == N.divide(minor([*history[:-1], a]), minor(history))
    for place, c in enumerate(history):
        sign = (-1) ** (len(history) - place)
        assert N(C[b + 1, c]) == N.divide(sign * minor([n for n in (*history, b + 1) if n != c]), minor(history))


@given(bijective_models())
def test_the_twists_are_inverse(model):
    A = mixed_basis(model.build())
    for first, second in ((left_twist, right_twist), (right_twist, left_twist)):
        assert [row[-5:6] for row in second(first(A))] == [row[-5:6] for row in A]


@given(bijective_models())
def test_the_twist_spans_the_kernel_of_the_transpose_and_of_the_twisted_recurrence(model):
    N, C = model.numbers, model.build().reduced()
    twist = left_twist(mixed_basis(C))
    assert all(not any((row @ C)[-6:6] + (C.twisted() @ row)[-6:6]) for row in twist)
    assert Subspace.span(twist).recurrence()[-5:5, -12:5] == C.twisted()[-5:5, -12:5]
    B = Subspace.transpose_kernel(C).basis()
    other = right_twist(B)
    assert all(N(C.solution_matrix()[a, b]) == product(N, other, B, a, b) for a in range(-4, 4) for b in range(-4, 4))


def test_dependent_rows_have_no_twist():
    x = ZVector.periodic([1, 2])
    with pytest.raises(InputError, match="rank 1"):
        left_twist([x, 2 * x])[0][0]
    with pytest.raises(LimitError), limits(max_search=100):
        right_twist([ZVector(abs), ZVector(abs)])[0][0]
    with pytest.raises(InputError, match="at least one"):
        left_twist([])
