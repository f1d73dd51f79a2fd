import pytest
from hypothesis import given
from hypothesis import strategies as st

from zseq import InputError, UndefinedProductError, ZMatrix, ZVector
from zseq.lazy.vector import core_of

#: How a support is declared, and where such a matrix is nonzero.
KINDS = {
    "full": ({}, lambda a, b: True),
    "lower": ({"band": (None, 0)}, lambda a, b: b <= a),
    "upper": ({"band": (1, None)}, lambda a, b: b > a),
    "banded": ({"band": (-2, 1)}, lambda a, b: -2 <= b - a <= 1),
    "row-finite": ({"row_support": lambda a: (-abs(a), 1)}, lambda a, b: -abs(a) <= b <= 1),
    "column-finite": ({"column_support": lambda b: (-b, 2 - b)}, lambda a, b: -b <= a <= 2 - b),
}
kinds = st.sampled_from(sorted(KINDS))
FAR = range(-25, 26)


def pair(kind):
    """A matrix, and its entries as a plain function."""
    options, nonzero = KINDS[kind]
    return ZMatrix(lambda a, b: 3 * a - b + 1, **options), lambda a, b: (3 * a - b + 1) * nonzero(a, b)


def times(f, g):
    return lambda a, b: sum(f(a, j) * g(j, b) for j in FAR if f(a, j))


@pytest.mark.parametrize("first", KINDS)
@pytest.mark.parametrize("second", KINDS)
def test_a_product_exists_exactly_when_its_sums_are_finite(first, second):
    (A, f), (B, g) = pair(first), pair(second)
    rows_end = {"banded", "row-finite"}
    columns_end = {"banded", "column-finite"}
    if first in rows_end or second in columns_end or first == second in ("lower", "upper"):
        assert (A @ B)[-3:4, -3:4] == [[times(f, g)(a, b) for b in range(-3, 4)] for a in range(-3, 4)]
    else:
        with pytest.raises(UndefinedProductError):
            A @ B


@given(kinds, kinds, st.sampled_from(["sum", "product", "transpose", "reversal"]))
def test_derived_supports_hold_every_nonzero_entry(first, second, operation):
    (A, f), (B, g) = pair(first), pair(second)
    try:
        M, h = {
            "sum": lambda: (A - 2 * B, lambda a, b: f(a, b) - 2 * g(a, b)),
            "product": lambda: (A @ B, times(f, g)),
            "transpose": lambda: (-A.T, lambda a, b: -f(b, a)),
            "reversal": lambda: (A.reversal(), lambda a, b: f(-b, -a)),
        }[operation]()
    except UndefinedProductError:
        return
    for i in (-2, 3):
        assert all(core_of(M.row(i)).support.holds(j) or not h(i, j) for j in range(-12, 13))
        assert all(core_of(M.column(i)).support.holds(j) or not h(j, i) for j in range(-12, 13))
        assert M[i, -2:2] == [h(i, j) for j in range(-2, 2)]
    x = ZVector.from_dict({-1: 2, 2: 5})
    assert (M @ x)[-4:4] == [2 * h(a, -1) + 5 * h(a, 2) for a in range(-4, 4)]
    assert (x @ M)[-4:4] == [2 * h(-1, b) + 5 * h(2, b) for b in range(-4, 4)]
    assert all(core_of(M @ x).support.holds(a) or not (M @ x)[a] for a in range(-12, 13))


def test_row_finite_matrices_are_closed_under_products():
    (A, f), ones = pair("row-finite"), ZVector(lambda n: 1)
    assert ((A @ A + A) @ ones)[3] == sum(times(f, f)(3, b) + f(3, b) for b in FAR)
    assert "row-finite" in repr(A @ A)


@pytest.mark.parametrize("band", [(None, 0), (0, None), (-2, 0)])
def test_the_adjugate_is_the_inverse(band):
    M = ZMatrix(lambda a, b: 1 + (a - b) * (a + 3), band=band)
    assert (M @ M.adjugate())[-4:4, -4:4] == (M.adjugate() @ M)[-4:4, -4:4] == ZMatrix.identity()[-4:4, -4:4]
    assert ZMatrix(lambda a, b: 1, band=(-1, 0)).adjugate()[3001, 0] == -1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda M: M[0], "two indices"),
        (lambda M: M[0:, 0:1], "both ends"),
        (lambda M: M.adjugate(), "band="),
        (lambda M: ZMatrix(lambda a, b: 2, band=(None, 0)).adjugate()[1, 0], "diagonal is 1"),
        (lambda M: M.det([0, 1], [0]), "as many rows"),
        (lambda M: M * M, "`@`"),
        (lambda M: M.show(0, 3, depth=-1), "at least 0"),
        (lambda M: ZMatrix(max, row_support=lambda a: (None, 0))[0, 0], "integer"),
    ],
)
def test_misuse_of_a_matrix(call, message):
    M = ZMatrix(max)
    with pytest.raises(InputError, match=message):
        call(M)
    assert (M.det([], []), M.rank([], [1]), M.rank([0], [])) == (1, 0, 0)
