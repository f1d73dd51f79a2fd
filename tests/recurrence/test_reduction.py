from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given
from oracle import Model, Numbers, bijective_models, models, reduced_row

from zseq import GF, BrokenPromiseError, InputError, LimitError, Recurrence, UndecidableError, limits


@pytest.mark.parametrize(
    ("rows", "reduced", "dimension"),
    [
        ([[1, 1], [0, 0, 1]], [[1, 1], [1, -1]], 2),
        ([[1, 1], [1]], [[2], [1]], 1),
        ([[2, 3], [0, 1, 1], [1]], [[5], [Fraction(2, 5)], [1]], 1),
        ([[1], []], [[], []], 0),
    ],
)
def test_known_periodic_reductions(rows, reduced, dimension):
    C = Recurrence.periodic(rows)
    assert C.dimension() == dimension
    for n in (*range(-7, 7), 10**18, -(10**18)):
        assert C.reduced().coefficients(n) == reduced[n % len(reduced)]


def test_a_periodic_right_tail_need_not_stay_periodic():
    C = Recurrence.constant([1]).then(Recurrence.constant([1, 1]), at=0)
    assert C.dimension() == 1
    assert [C.reduced().coefficients(n) for n in range(4)] == [
        [2],
        [Fraction(3, 2)],
        [Fraction(5, 3)],
        [Fraction(8, 5)],
    ]
    fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
    for n in (900, 500, 501, 17):
        assert C.reduced().coefficients(n)[0] * fib[n + 2] == fib[n + 3]


@pytest.mark.parametrize("far", [-5000, -(10**15)])
def test_one_far_row_decides_the_reduced_rows_at_zero(far):
    C = Recurrence.constant([1]).with_rows({far: []})
    assert C.reduced().coefficients(0) == C.reduced().coefficients(10**18) == []
    assert C.reduced().coefficients(far - 1) == [1]
    # The ball thrown at far - 1 leaves for good: …, 1, 1, 0, 0, … satisfies every row.
    assert C.dimension() == 1
    assert list(C.history(0)) == [far - 1]
    (x,) = C.basis()
    assert x[far - 2 : far + 2] == [1, 1, 0, 0]
    assert x[0] == 0


@given(models())
def test_dimension_and_reduced_rows_agree_with_dense_linear_algebra(model):
    C, kernel = model.build(), model.kernel(-30, 45)
    assert C.dimension() == len(kernel)
    for a in (44, -12, 3, *range(-9, 14), 30):
        assert model.numbers.all(C.reduced().coefficients(a)) == reduced_row(model.numbers, kernel, a)
    assert C.reduced().is_reduced(rows=range(-10, 10))


@given(models())
def test_history_is_the_first_basis_from_the_right(model):
    C, kernel = model.build(), model.kernel(-30, 40)
    for b in (-9, 0, 4, 40):
        columns = range(b, -31, -1)
        pivots = model.numbers.rref([[x[n] for n in columns] for x in kernel])[1]
        assert list(C.history(b)) == [columns[j] for j in pivots]
        assert [a for a in range(b + 2, -20, -1) if a in C.history(b)] == list(C.history(b))


@given(models(), bijective_models())
def test_a_rule_is_reduced_exactly_from_regular_below_on(model, left):
    left.numbers = model.numbers
    model.left, model.right, model.at = left.left, model.right or model.left, -5
    model.patches = {n: row for n, row in model.patches.items() if n >= -5}
    kernel = model.kernel(-30, 20)
    C = Recurrence(model.row, field=model.numbers.field, regular_below=-5)
    for a in (19, *range(-9, 9)):
        assert model.numbers.all(C.reduced().coefficients(a)) == reduced_row(model.numbers, kernel, a, 12)
    assert list(islice(C.history(7), len(kernel))) == list(model.build().history(7))


def test_rows_of_unbounded_length_are_swept():
    C = Recurrence.constant([1]).then(Recurrence(lambda n: [1] * (n + 1)), at=0)
    assert [C.reduced().coefficients(n) for n in (200, 0, 1, 77)] == [[2], [1], [2], [2]]


def test_a_long_period_is_reduced():
    model = Model(Numbers(101), [[(n * j * j + n // 3) % 7 for j in range(1, 3 + n % 4)] for n in range(60)])
    kernel, C = model.kernel(-20, 70), model.build()
    assert C.dimension() == len(kernel)
    assert all(
        model.numbers.all(C.reduced().coefficients(a)) == reduced_row(model.numbers, kernel, a) for a in range(60)
    )


def test_a_bare_rule_has_no_known_dimension():
    C = Recurrence(lambda n: [1, 1])
    for question in (C.dimension, C.basis, C.is_trivial, C.is_reduced, lambda: sorted(C.history(0))):
        with pytest.raises(UndecidableError):
            question()
    with pytest.raises(TypeError):
        len(C.history(0))
    assert list(islice(C.history(0), 2)) == [0, -1]
    assert C.history(0)


def test_a_promised_dimension_gives_a_basis():
    C = Recurrence(lambda n: [n, 1], dimension=2)
    assert sorted(C.history(3)) == [2, 3]
    assert [x[2:4] for x in C.basis(3)] == [[1, 3], [0, 1]]


def test_broken_promises_name_the_rows():
    colliding = Recurrence(lambda n: [1, 1] if n == -4 else [1])
    with pytest.raises(BrokenPromiseError, match=r"Rows -4 and -5 .* regular_below"):
        colliding.solve({0: 1})[-10]
    with pytest.raises(BrokenPromiseError, match="Rows -4 and -5"):
        colliding.reduced().coefficients(-4)
    with pytest.raises(BrokenPromiseError, match="Rows -4 and -5"):
        list(islice(colliding.history(0), 2))
    with pytest.raises(BrokenPromiseError, match="dimension=1"):
        Recurrence(lambda n: [1, 1], dimension=1).solve({0: 1})[5]
    with pytest.raises(LimitError, match="max_search"), limits(max_search=500):
        Recurrence(lambda n: [1, 1], dimension=3).basis()


@pytest.mark.parametrize("promise", [0, 1])
def test_a_dimension_that_is_too_small_shows_in_the_history(promise):
    C = Recurrence(lambda n: [1, 1], dimension=promise)
    for question in (C.basis, lambda: list(C.history(0)), lambda: -1 in C.history(0), lambda: C.shape.landing(0)):
        with pytest.raises(BrokenPromiseError, match=f"dimension={promise}"):
            question()
    assert Recurrence(lambda n: [1, 1], dimension=2).history(0) == Recurrence.constant([1, 1]).history(0) == {-1, 0}
    assert Recurrence(lambda n: [], dimension=0).is_trivial()


def test_constructors_call_no_rule():
    def rule(n):
        raise AssertionError

    C = Recurrence(rule, field=GF(5), regular_below=3)
    D = C.then(Recurrence.constant([1], field=GF(5)), at=9).with_rows({0: [1]})
    for lazy in (
        D.reduced(),
        D @ C,
        D.shape,
        D.solution_matrix(),
        D.adjugate(),
        D.history(4),
        D.extend(0, abs),
    ):
        assert repr(lazy).startswith("<")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Recurrence.constant([0.5]), '"1/2"'),
        (lambda: Recurrence.constant({0: 1}), "lag must be at least 1"),
        (lambda: Recurrence.constant(3), "must be a list"),
        (lambda: Recurrence.constant("11"), "must be a list"),
        (lambda: Recurrence.periodic([]), "at least one row"),
        (lambda: Recurrence.periodic([1, 1]), "Row 0"),
        (lambda: Recurrence([1, 1]), "Recurrence.constant"),
        (lambda: Recurrence(abs, dimension=-1), "at least 0"),
        (lambda: Recurrence(lambda n: None)[3, 1], "Row 3"),
        (lambda: Recurrence(lambda n: [1, 0.5]).solve_from(0, [1, 1])[9], "Row 2: The float"),
        (lambda: Recurrence.from_rows(lambda a: {a: 2})[0, -1], "1 on the diagonal"),
        (lambda: Recurrence.from_rows(lambda a: {a + 1: 2})[0, -1], "0 right of it"),
        (lambda: Recurrence.constant([1]).then(Recurrence.constant([1], field=GF(3)), 0), r"QQ and GF\(3\)"),
        (lambda: Recurrence.constant([1]).with_rows([[1]]), "mapping"),
    ],
)
def test_bad_recurrences_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
