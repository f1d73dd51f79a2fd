import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from zseq import GF, QQ, LimitError, Recurrence, Subspace, UndefinedTermError, ZMatrix, ZVector, limits
from zseq.lazy.vector import core_of


def kept(*vectors):
    return [next(i for i, v in enumerate(vectors) if v is x) for x in Subspace.span(vectors).basis()]


@pytest.mark.parametrize("field", [QQ, GF(2)])
@pytest.mark.parametrize("row", [3, -3, 10**6])
def test_a_transposed_kernel_that_vanishes_on_the_left_has_a_basis(field, row):
    C = Recurrence.constant([1], field=field).with_rows({row: []})
    (y,) = pickle.loads(pickle.dumps(Subspace.transpose_kernel(C))).basis()
    assert y[row - 2 : row + 2] == [0, 0, 1, 1]
    assert (y @ C)[row - 4 : row + 4] == [0] * 8


def test_vectors_that_differ_only_on_the_right_or_far_away_are_independent():
    assert kept(ZVector(lambda n: int(n > 200)), ZVector(lambda n: max(n, 0)), ZVector(abs)) == [0, 1, 2]
    assert kept(ZVector(abs, support=(10**12, None)), ZVector(abs, support=(None, -(10**12)))) == [0, 1]
    assert kept(ZVector.unit(10**12), ZVector.unit(0), ZVector.from_dict({0: 2, 10**12: 3})) == [0, 1]


def test_a_known_dependence_is_found_beside_a_function():
    f = ZVector(abs)
    assert kept(ZVector.unit(5), f, 2 * ZVector.unit(5), f, ZVector.from_dict({})) == [0, 1]


def test_one_sided_vectors_are_compared_where_they_are_defined():
    two, three = (Recurrence.constant([c]).solve_from(0, [1]) for c in (2, 3))
    assert kept(two, three) == [0, 1]
    with limits(max_search=100), pytest.raises(UndefinedTermError):
        kept(two, 2 * two)


def test_no_function_is_dropped_on_a_sample():
    vectors = ZVector(lambda n: 1), ZVector(lambda n: 1 + (n == 300))
    with limits(max_search=200), pytest.raises(LimitError, match="leave it out"):
        kept(*vectors)
    assert kept(*vectors) == [0, 1]


BITS = st.lists(st.integers(0, 1), min_size=1, max_size=3)
VECTORS = st.one_of(
    BITS.map(lambda bits: ZVector.periodic(bits, field=GF(2))),
    st.dictionaries(st.integers(-4, 4), st.just(1), max_size=2).map(lambda d: ZVector.from_dict(d, field=GF(2))),
    st.builds(lambda c, b: Recurrence.constant(c, field=GF(2)).adjugate().column(b), BITS, st.integers(-3, 3)),
)


@given(st.lists(VECTORS, min_size=1, max_size=4), st.booleans())
def test_the_basis_agrees_with_ranks_on_a_wide_window(vectors, with_sum):
    # Nothing is known about the far left of a periodic vector plus one that starts somewhere.
    if with_sum and (core_of(vectors[0]).support.low is None) == (core_of(vectors[-1]).support.low is None):
        vectors = [*vectors, vectors[0] + vectors[-1]]
    matrix = ZMatrix(lambda i, n: vectors[i][n], field=GF(2))
    ranks = [matrix.rank(range(k), range(-25, 25)) for k in range(len(vectors) + 1)]
    with limits(max_search=100):
        assert kept(*vectors) == [k for k in range(len(vectors)) if ranks[k + 1] > ranks[k]]
