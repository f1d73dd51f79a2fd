"""Recurrences and shapes as values."""

import pickle
import random
from itertools import combinations

from zseq import GF, Equation, Recurrence, Shape, Symbolic, ZVector, dual

constant, periodic = Recurrence.constant, Recurrence.periodic


def assert_same(first, second):
    assert first == second and second == first and hash(first) == hash(second)


def test_equality_is_that_of_the_rows():
    rng = random.Random(0)

    def table():
        return periodic([rng.choice([[1], [1], [2], [1, 1]]) for _ in range(rng.randint(1, 2))])

    built = [table().then(table(), rng.randint(-1, 1)).with_rows({rng.randint(0, 1): [1]}) for _ in range(40)]
    read = [(C, [C.coefficients(n) for n in range(-6, 7)]) for C in built]
    for (C, ours), (D, theirs) in combinations(read, 2):
        assert (C == D) == (ours == theirs) == (hash(C) == hash(D))
        assert (C.shape == D.shape) == (list(map(len, ours)) == list(map(len, theirs)))
        assert C.shape != D.shape or hash(C.shape) == hash(D.shape)


def test_one_value_built_in_many_ways():
    for field in (GF(7), GF(5, 2), GF(2**89 - 1), Symbolic()):
        C = periodic([[1, 1], [3, 1]], field=field)
        doubled = periodic([[1, 1, 0], {1: 3, 2: 1}] * 2, field=field)
        for other in (doubled, C.then(doubled, 10**40), C.reduced(), pickle.loads(pickle.dumps(C))):
            assert_same(C, other)
        assert C not in (periodic([[1, 1], [3, 1]]), periodic([[3, 1], [1, 1]], field=field), 1)
    C = Recurrence.from_matrix([[1, 0, 2, 3, 1, 0, 4, 1], [0, 1, 1, 5, 2, 7, 1, 3]])
    assert_same(dual(dual(C, 8), 8), C)
    assert_same(Shape.from_siteswap("22"), constant([1, 1]).shape)
    assert Shape.from_siteswap("441") not in (Shape.from_siteswap("414"), "441")


def test_rules_equal_only_themselves_and_are_not_called():
    def rule(n):
        raise AssertionError

    C, S = Recurrence(rule), Shape(rule)
    assert len({C, C, Recurrence(rule), C.then(constant([1]), 0), constant([1]), S, S, Shape(rule), C.shape}) == 7
    assert Recurrence(rule) != C != constant([1]) and Shape(rule) != S
    assert ZVector.periodic([1]) != ZVector.periodic([1])


def test_a_swept_reduced_form_survives_pickling():
    C = constant([1]).then(constant([1, 1]), 0).reduced()
    assert_same(C, pickle.loads(pickle.dumps(C)))
    assert_same(C.shape, pickle.loads(pickle.dumps(C.shape)))
    assert constant([1]).then(constant([1, 1]), 1).reduced() != C


def test_polynomial_coefficients_are_compared_as_functions():
    C = Equation("a(n) = (n^2+1)a(n-1)").recurrence()
    assert_same(C, Equation("2a(n+1) = 2(n^2+2n+2)a(n)").recurrence().then(C, 7))
    assert C not in (Equation("a(n) = (2n^2+n+1)a(n-1)").recurrence(), constant([1]), Recurrence(lambda n: [1]))


def test_the_repr_of_a_splice_says_which_rows_are_where():
    C = periodic([[1], [2]]).then(constant([3]).then(periodic([[4], [5]]), 9), 0).with_rows({3: [], 4: [6]})
    assert repr(C) == (
        "<Recurrence over QQ; {n < 0: period 2, from n = 0 mod 2: x[n] = x[n-1]; x[n] = 2*x[n-1]} "
        "{0 <= n < 3: x[n] = 3*x[n-1]} {3 <= n < 5: x[n] = 0; x[n] = 6*x[n-1]} {5 <= n < 9: x[n] = 3*x[n-1]} "
        "{n >= 9: period 2, from n = 1 mod 2: x[n] = 5*x[n-1]; x[n] = 4*x[n-1]}>"
    )
    many = constant([1]).with_rows({2 * n: [] for n in range(50)})
    assert repr(many).endswith("{n = 4: x[n] = 0} ... 94 more ... {n >= 99: x[n] = x[n-1]}>")
    assert "(a + 1)*x[n-1]" in repr(constant(["a + 1"], field=Symbolic()))
