import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import bijective_models, models

from zseq import InputError, NotARecurrenceError, Recurrence, UndecidableError, ZMatrix

WINDOW = (slice(-16, 22), slice(-26, 22))


def over_one_field(*given):
    for model in given:
        model.numbers = given[0].numbers
    return [model.build() for model in given]


@given(models(), models())
def test_a_product_of_recurrences_is_a_periodic_recurrence_again(first, second):
    C, D = over_one_field(first, second)
    product = C @ D
    assert isinstance(product, Recurrence)
    assert product[WINDOW] == (C @ (1 * D))[WINDOW]
    assert product.dimension() == C.dimension() + D.dimension()
    assert product.is_reduced() == product.is_reduced(rows=range(-40, 40))


@given(models(), models())
def test_factor_undoes_a_product(first, second):
    C, D = over_one_field(first, second)
    assert (C @ D).factor(D)[WINDOW] == C[WINDOW]


@given(models())
def test_a_recurrence_and_its_reduced_form_differ_by_a_trivial_factor(model):
    C = model.build()
    for whole, part in ((C, C.reduced()), (C.reduced(), C)):
        D = whole.factor(part)
        assert D.is_trivial()
        assert (D @ part)[WINDOW] == whole[WINDOW]


@given(models(), models())
def test_kernels_are_nested_exactly_when_dense_linear_algebra_says_so(first, second):
    C, D = over_one_field(first, second)
    nested = not any(any(first.residuals(x, range(-25, 80))) for x in second.kernel(-30, 80))
    if nested:
        assert (C.factor(D) @ D)[WINDOW] == C[WINDOW]
    else:
        with pytest.raises(NotARecurrenceError, match=r"row -?\d+"):
            C.factor(D)
    assert C.is_equivalent(D) == (nested and C.dimension() == D.dimension())


@given(models(), st.integers(-8, 8), st.integers(1, 4))
def test_a_row_reduction_keeps_the_kernel(model, a, lag):
    C = model.build()
    D = C.row_reduce(a, a - lag)
    assert D[a, C.shape(a - lag)] == 0
    assert D.is_equivalent(C)
    assert D.is_equivalent(C.reduced(), rows=range(-9, 9))


def test_a_difference_that_shows_late_in_the_right_tail():
    delay = Recurrence.constant({9: 1}).then(Recurrence.constant({9: 1}), at=0)
    assert delay.is_equivalent(Recurrence.constant({9: 1}))
    start = Recurrence.constant([1]).then(Recurrence.constant([]), at=0).with_rows({8: {9: 1}})
    first, second = (start.then(Recurrence.constant({9: c}), at=9) for c in (1, 2))
    assert first.is_equivalent(second, rows=range(-5, 17))
    assert not first.is_equivalent(second)


def test_questions_about_a_rule_need_a_range_of_rows():
    C, fib = Recurrence(lambda n: [1, 1] if n != 50 else [2, 1]), Recurrence.constant([1, 1])
    assert C.is_reduced(rows=range(100))
    assert not C.is_trivial(rows=range(3))
    assert C.is_equivalent(fib, rows=range(50))
    assert not C.is_equivalent(fib, rows=range(51))
    assert C.is_equivalent(C.reduced())
    assert not C.is_equivalent(C.with_rows({0: [5, 5]}))
    with pytest.raises(UndecidableError, match="rows=range"):
        C.is_equivalent(fib)
    D = C.factor(fib)
    assert D.coefficients(49) == []
    with pytest.raises(NotARecurrenceError, match="row 50"):
        D.coefficients(50)
    with pytest.raises(InputError, match="earlier"):
        C.row_reduce(0, 1)


@given(st.one_of(models(), bijective_models()))
def test_reversal_and_twist_have_the_entries_of_their_definitions(model):
    C = model.build()
    assert C.reversal()[WINDOW] == ZMatrix.reversal(C)[WINDOW]
    R = C.reduced()
    transpose = (R @ R.pivot_matrix()).T
    rule = Recurrence.from_rows(lambda a: {b: transpose[a, b] for b in range(a - 9, a)}, field=C.field)
    assert C.twisted().is_equivalent(rule, rows=range(-10, 10))
    assert all(C.twisted().shape(a) == R.shape(a) for a in range(-10, 10))


def test_the_reversal_of_a_bare_rule_has_entries_but_no_rows():
    R = Recurrence(lambda n: [n, 1]).reversal()
    assert R[3, 2] == 2
    with pytest.raises(UndecidableError, match=r"reduced\(\)"):
        R.solve({0: 0, 1: 1})
