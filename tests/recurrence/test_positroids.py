"""From a matrix to its recurrence, and the periods of rows and of solutions."""

import pickle
import random
from fractions import Fraction

import pytest

from zseq import GF, QQ, InputError, Recurrence, Symbolic, UndecidableError, Zmod, least_quasiperiod, quasiperiod


def rank(vectors, p):
    """By plain elimination, on fractions or modulo p."""
    rest, found = [[c % p if p else Fraction(c) for c in vector] for vector in vectors], 0
    while rest := [vector for vector in rest if any(vector)]:
        top = rest.pop()
        j = next(j for j, c in enumerate(top) if c)
        rest = [[a * top[j] - b * vector[j] for a, b in zip(vector, top, strict=True)] for vector in rest]
        rest = [[c % p for c in vector] for vector in rest] if p else rest
        found += 1
    return found


def random_columns(rng):
    k, columns = rng.randint(1, 4), []
    for _ in range(rng.randint(1, 7)):
        if columns and rng.random() < 0.4:
            factor = rng.choice([0, 1, -2])
            columns.append([factor * c for c in rng.choice(columns)])
        else:
            columns.append([rng.randint(-2, 2) for _ in range(k)])
    return columns


@pytest.mark.parametrize("p", [None, 2, 5])
def test_the_kernel_is_the_row_space_and_the_shape_is_the_bounded_affine_permutation(p):
    rng, field = random.Random(p or 0), GF(p) if p else QQ
    for _ in range(25):
        columns, factor = random_columns(rng), rng.choice([1, -1, 3])
        n, A = len(columns), list(zip(*columns, strict=True))
        C = Recurrence.from_matrix(A, factor, field=field)
        assert C.is_reduced() and C.dimension() == rank(columns, p) and n % C.period == 0
        for row in A:
            x = C.solve(row)
            assert x[n : 2 * n] == [field(factor * c) for c in row] and x[-1] * factor == field(row[-1])
        twice = columns * 2
        for a in range(n):
            lands = next(c for c in range(a, a + n + 1) if rank(twice[a : c + 1], p) == rank(twice[a + 1 : c + 1], p))
            assert C.shape.preimage(a) == lands


def test_loops_coloops_and_empty_matrices():
    assert Recurrence.from_matrix([[1, 0, 0, 0], [0, 0, 1, 2]]).shape.siteswap() == "4013"
    assert Recurrence.from_matrix([]) == Recurrence.from_matrix([[0, 0]]) == Recurrence.constant([])


def test_matrices_of_sympy_and_numpy():
    sympy, numpy = pytest.importorskip("sympy"), pytest.importorskip("numpy")
    A = [[1, 0, -1, 2**62], [0, 1, 1, 3]]
    C = Recurrence.from_matrix(A)
    assert Recurrence.from_matrix(sympy.Matrix(A)) == C == Recurrence.from_matrix(numpy.array(A))
    K, t = Symbolic(), sympy.Symbol("t")
    D = Recurrence.from_matrix(sympy.Matrix([[1, 0, t], [0, 1, 1]]), "q", field=K)
    assert D.solve([1, 0])[5] == K("q*t") and least_quasiperiod(D) == (3, K("q"))
    assert pickle.loads(pickle.dumps(D)) == D


@pytest.mark.parametrize(
    ("arguments", "field", "message"),
    [
        (([1, 2],), QQ, "Row 0 .* must be a list"),
        (([[]],), QQ, "at least one column"),
        (([[1, 2], [3]],), QQ, "Row 1 .* has 1 entries"),
        (([[1], [0.5]],), QQ, "Row 1 .* not exact"),
        (([[1]], 5), GF(5), "multiplier is zero"),
        (([[1]],), Zmod(6), "needs a field"),
    ],
)
def test_bad_matrices_are_named(arguments, field, message):
    with pytest.raises(InputError, match=message):
        Recurrence.from_matrix(*arguments, field=field)


def test_the_period_is_that_of_the_rows_however_they_were_built():
    C = Recurrence.periodic([[1], [2, 1]] * 3)
    assert C.period == C.then(C, 10**30).period == C.with_rows({4: [1, 0]}).period == 2
    assert C.with_rows({10**30: [3]}).period is Recurrence(lambda n: [1]).period is None
    with pytest.raises(InputError, match="not known to repeat"):
        C.with_rows({0: [3]}).monodromy()


@pytest.mark.parametrize("b", [0, -4, 10**20])
def test_the_monodromy_moves_a_history_one_period_on(b):
    C = Recurrence.periodic([[1, 1], [0, 0, 1], [2, 3, 1]], field=GF(101))
    history = sorted(C.history(b))
    x = C.solve({a: 7 + i for i, a in enumerate(history)})
    moved = [sum(c * x[a] for c, a in zip(row, history, strict=True)) for row in C.monodromy(b)]
    assert history and moved == [x[a + 3] for a in history]


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3), GF(2, 2), Zmod(4), Zmod(6)], ids=repr)
def test_the_least_quasiperiod_is_the_first_that_a_search_finds(field):
    rng = random.Random(1)
    for _ in range(8):
        rows = [[rng.randint(-1, 1), rng.choice([1, -1])] for _ in range(rng.randint(1, 2))]
        C = Recurrence.periodic(rows, field=field)
        first = next(((n, c) for n in range(1, 25) if (c := quasiperiod(C, n)) is not None), None)
        assert least_quasiperiod(C) == first


def test_long_quasiperiods_are_derived():
    cyclotomic = [Recurrence.constant([-(2**j) for j in range(1, p)]) for p in (5, 7, 11)]
    assert least_quasiperiod(cyclotomic[0] @ cyclotomic[1] @ cyclotomic[2]) == (385, 2**385)
    C = Recurrence.constant([1, 1], field=GF(10**9 + 7))
    assert least_quasiperiod(C) == (10**9 + 8, quasiperiod(C, 10**9 + 8))


def test_quasiperiods_of_special_recurrences():
    C = Recurrence.constant([1, -1])
    assert least_quasiperiod(Recurrence.constant([2, -1])) is least_quasiperiod(C.with_rows({9: [1]})) is None
    assert least_quasiperiod(C.then(C, 5)) == (3, -1)
    assert least_quasiperiod(Recurrence.periodic([[1], []])) == (1, 1)
    with pytest.raises(UndecidableError):
        least_quasiperiod(Recurrence(lambda n: [1]))


def test_quasiperiods_with_symbols_and_algebraic_numbers():
    K = Symbolic()
    assert least_quasiperiod(Recurrence.constant(["a*(1 + sqrt(5))/2", "-a^2"], field=K)) == (5, K("-a^5"))
    assert least_quasiperiod(Recurrence.constant(["a", -1], field=K)) is None
    assert least_quasiperiod(Recurrence.constant(["sqrt(5)", -1], field=K)) is None


def test_quasiperiods_over_sympy_domains():
    sympy = pytest.importorskip("sympy")
    t = sympy.Symbol("t")
    assert least_quasiperiod(Recurrence.constant([t, -(t**2)], field=sympy.QQ.frac_field(t)))[0] == 3
    assert least_quasiperiod(Recurrence.constant([1, 1], field=sympy.GF(7)))[0] == 8


class Fractions:
    zero, one = Fraction(0), Fraction(1)
    __call__ = staticmethod(Fraction)
    divide = staticmethod(Fraction.__truediv__)

    def is_zero(self, a):
        return a == 0


def test_over_an_unknown_field_a_quasiperiod_is_found_but_never_ruled_out():
    assert least_quasiperiod(Recurrence.constant([1, -1], field=Fractions())) == (3, -1)
    with pytest.raises(UndecidableError, match="cannot be ruled out"):
        least_quasiperiod(Recurrence.constant([1, 1], field=Fractions()))
