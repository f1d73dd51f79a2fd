import copy
import pickle
from itertools import count, islice, repeat

import numpy
import pytest

from zseq import GF, InputError, LimitError, UndefinedProductError, UndefinedTermError, ZVector, limits


def identity(n):
    return n


def test_slices_are_positions_on_both_sides_of_zero():
    x = ZVector(identity)
    for key in (
        slice(-3, 4),
        slice(4, -3, -1),
        slice(-9, 9, 4),
        slice(9, -9, -5),
        slice(3, -3),
        slice(-5, -2),
    ):
        expected = list(range(key.start, key.stop, key.step or 1))
        assert x[key] == x.shift(0)[key] == expected
    assert x[numpy.int64(-2)] == -2
    assert x[10**30 : 10**30 + 1] == [10**30]


def test_terms_are_computed_once_and_only_on_demand():
    calls = []
    x = ZVector(lambda n: calls.append(n) or n)
    y = (x + x * x).shift(2)
    assert repr(y) == "<ZVector over QQ>"
    assert not calls
    assert (y[1], x[0:4], x[3]) == (12, [0, 1, 2, 3], 3)
    assert sorted(calls) == [0, 1, 2, 3]
    assert repr(x) == "<ZVector over QQ; x[0] = 0, x[1] = 1, x[2] = 2, x[3] = 3>"


def test_arithmetic_is_termwise_by_index_slice_and_stream():
    x, y = ZVector(lambda n: n * n), ZVector.periodic([1, 2, 3])
    z = (numpy.int64(2) * x - y * "1/2" + -(x * y)).shift(3).reversal()
    expected = [2 * m * m - (m % 3 + 1) * (m * m + 0.5) for m in range(8, -3, -1)]
    assert [z[n] for n in range(-5, 6)] == z[-5:6] == list(islice(z.forward(-5), 11)) == expected
    assert list(islice(z.backward(5), 11)) == expected[::-1]


def test_streams_are_independent():
    x = ZVector(identity)
    first, second = x.forward(), x.forward()
    assert [next(first), next(first), next(second)] == [0, 1, 0]


def test_long_chains_and_self_reference_do_not_recurse():
    total = doubled = x = ZVector(identity)
    for _ in range(3000):
        total = total + x
    for _ in range(200):
        doubled = doubled + doubled
    assert (total[2], total[3:5], next(doubled.forward(1))) == (6002, [9003, 12004], 2**200)
    triangular = ZVector(lambda n: triangular[n - 1] + n if n else 0)
    assert triangular[5000] == 5000 * 5001 // 2
    with pytest.raises(LimitError, match="base case"), limits(max_search=300):
        triangular[-1]


@pytest.mark.parametrize("cycle", [1, 2, 100])
def test_a_term_that_depends_on_itself(cycle):
    x = ZVector(lambda n: 7 if n < 0 else x[(n + 1) % cycle])
    with pytest.raises(InputError, match="depends on itself"):
        x[0]
    assert x[-1] == 7


def test_generators_are_pulled_once_each():
    pulled = []
    x = ZVector.from_generators((pulled.append(n) or n for n in count(5)), lambda: count(4, -1), origin=5)
    assert not pulled
    assert x[7:2:-1] + x[6:8] == [7, 6, 5, 4, 3, 6, 7]
    assert pulled == [5, 6, 7]
    assert copy.deepcopy(x)[8] == 8
    with pytest.raises(InputError, match="cannot be pickled"):
        pickle.dumps(x + x)


def test_a_generator_that_has_ended_or_died():
    x = ZVector.from_generators([1, 2], map(lambda n: 6 // n, count(2, -1)))  # noqa: C417
    with pytest.raises(UndefinedTermError, match="forward generator ended after 2"):
        x[0:5]
    with pytest.raises(ZeroDivisionError):
        x[-5]
    with pytest.raises(UndefinedTermError, match="died of ZeroDivisionError"):
        x[-3]
    assert x[-2:2] == [6, 3, 1, 2]


def test_a_generator_may_read_its_own_earlier_terms_only():
    def doubling(lag):
        yield 1
        for n in count(1):
            yield 2 * x[n - lag]

    x = ZVector.from_generators(doubling(1), repeat(0))
    assert x[600] == 2**600
    x = ZVector.from_generators(doubling(-1), repeat(0))
    with pytest.raises(InputError, match="yet to yield"):
        x[1]


def test_dot_needs_a_finite_sum():
    left, right = ZVector(identity, support=(None, 3)), ZVector(lambda n: 1, support=(1, None))
    assert (left.dot(right), left[4], left.shift(9).dot(right), left.reversal().dot(left)) == (6, 0, 0, -28)
    with pytest.raises(UndefinedProductError, match="to the left"):
        left.dot(left)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (iter, "never finish"),
        (len, "never finish"),
        (reversed, "never finish"),
        (numpy.array, "never finish"),
        (lambda x: 1 in x, "never finish"),
        (lambda x: x[3:], "forward"),
        (lambda x: x[:3], "backward"),
        (lambda x: x[0:3:0], "cannot be 0"),
        (lambda x: x[1.0], "integer"),
        (lambda x: x.forward("0"), "integer"),
        (lambda x: x * 0.5, "float"),
        (lambda x: x + ZVector(abs, field=GF(2)), r"QQ and GF\(2\)"),
        (lambda x: ZVector([1, 2]), "function"),
        (lambda x: ZVector(abs, support=3), "pair"),
        (lambda x: ZVector.periodic([]), "at least one"),
        (lambda x: ZVector.periodic(x), "list"),
        (lambda x: ZVector.from_generators(1, 2), "iterable"),
        (lambda x: ZVector.from_generators(*[count()] * 2), "same iterator"),
    ],
)
def test_misuse_is_a_type_error_at_once(call, message):
    x = ZVector(abs)
    with pytest.raises(TypeError, match=message):
        call(x)
    assert x
    assert x == x != ZVector(abs)
