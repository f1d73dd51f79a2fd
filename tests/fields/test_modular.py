"""Zmod(m), against plain loops on ints."""

import math
import pickle
import random
from itertools import islice

import pytest
import sympy

from zseq import GF, QQ, InputError, Recurrence, Subspace, UndefinedTermError, Zmod, ZVector, left_twist, plain
from zseq.fast import thresholds
from zseq.fields.linalg import determinant
from zseq.fields.polynomials import berlekamp_massey

MODULI = [4, 8, 9, 12, 30, 6**30]


@pytest.mark.parametrize("m", MODULI)
def test_terms(m):
    ring = Zmod(m)
    term = ring(-1)
    assert pickle.loads(pickle.dumps((ring, term))) == (ring, m - 1)
    assert plain(term) == m - 1
    assert {term: 1}[ring(m - 1)] == 1
    assert ring("3/7") * 7 == 3
    assert ring.power(ring(7), -2) * 49 == 1
    assert ring.to_sympy(term) == m - 1
    divisor = math.gcd(m, 6) if m != 6 else 2
    with pytest.raises(InputError, match=f"by {divisor} in Zmod.*not a unit"):
        ring.divide(1, divisor)
    with pytest.raises(ZeroDivisionError):
        ring(divisor) ** -1
    with pytest.raises(InputError, match="Cannot mix"):
        ring(Zmod(m * 5)(1))
    rows = [[2, 3, 4], [6, 2, 9], [3, 3, 8]]
    assert determinant(ring, [list(map(ring, row)) for row in rows]) == int(sympy.Matrix(rows).det())


def test_moduli():
    assert Zmod(7) is GF(7)
    assert Zmod(10**20000)(-1) + 1 == 0
    for refused, advice in [
        (lambda: Zmod(1), "at least 2"),
        (lambda: GF(6), r"Zmod\(6\)"),
        (lambda: GF(8), r"Zmod\(2\*\*3\)"),
        (lambda: Recurrence.constant([1], field=sympy.GF(6)), r"Zmod\(6\)"),
        (lambda: QQ(Zmod(6)(1)), r"Zmod\(6\)"),
    ]:
        with pytest.raises(InputError, match=advice):
            refused()


def test_a_zero_divisor_goes_only_forward():
    C = Recurrence.constant([3, 2], field=Zmod(4))
    x = C.solve({0: 0, 1: 1})
    assert [*x[0:5], x[10**18]] == [0, 1, 3, 3, 3, 3]
    for n in (-1, -(10**18)):
        with pytest.raises(UndefinedTermError, match=r"x\[-1\].*by 2, which is not a unit"):
            x[n]
    assert C.solve({0: 0, 4: 3})[0:5] == x[0:5]


@pytest.mark.parametrize("m", MODULI)
@pytest.mark.usefixtures("eager_fast_paths")
def test_random_rows_agree_with_a_loop(m):
    rng, ring = random.Random(m), Zmod(m)
    for trial in range(12):
        order, reversible = rng.randint(1, 4), trial % 2
        rows = [[rng.randrange(m) for _ in range(order)] for _ in range(rng.randint(1, 3))]
        for row in rows:
            row[-1] = rng.choice([1, -1, 7]) if reversible else rng.randrange(1, m)
        ratio, scale = rng.choice([1, 7]), rng.choice([0, 2, 3, 1])
        rhs = Recurrence.constant([ratio], field=ring).solve({0: scale}) if scale else None
        terms = [rng.randrange(m) for _ in range(order)]
        for n in range(order, 300):
            extra = scale * pow(ratio, n, m)
            terms.append((sum(c * terms[-j] for j, c in enumerate(rows[n % len(rows)], 1)) + extra) % m)
        periodic = Recurrence.periodic(rows, field=ring)
        rule = Recurrence(lambda n, rows=rows: rows[n % len(rows)], field=ring)
        for C in (periodic, rule, periodic.then(rule, 40)):
            x = C.solve(dict(enumerate(terms[:order])), rhs)
            assert x[299] == terms[299]
            assert list(islice(x.forward(0), 60)) == terms[:60]
            if reversible:
                y = C.solve({n: terms[n] for n in range(300 - order, 300)}, rhs)
                assert [y[0], *y[100:110]] == [terms[0], *terms[100:110]]


@pytest.mark.parametrize("m", [12, 6**30])
def test_sums_and_convolutions(m):
    def results(field):
        x = Recurrence.constant([3, 2], field=field).solve_from(0, [2, 3])
        y = Recurrence.constant([2, 1], field=field).solve({0: 4, 1: 6})
        made = [x + y, x * y, x.partial_sums(), x.convolve(y), x.convolve(y, binomial=True)]
        return [int(term) % m for z in made for term in (z[150], *z[0:20])]

    assert results(Zmod(m)) == results(QQ)


@pytest.mark.parametrize("m", [9, 30, 225, 2**48, 20092010])
def test_a_far_term_of_high_order(m):
    rng = random.Random(m)
    row = [rng.randrange(1, m) for _ in range(thresholds.HALVING_ORDER + 1)]
    alone, among_others = (Recurrence.constant(row, field=Zmod(m)).solve_from(0, row) for _ in range(2))
    assert alone[10**6] == next(islice(among_others.forward(10**6 - 5), 5, None))


def test_what_needs_a_field_says_so():
    ring = Zmod(4)
    C, twos = Recurrence.constant([3, 2], field=ring), ZVector(lambda n: 2, field=ring)
    for refused in (
        C.dimension,
        C.basis,
        C.solution_matrix,
        C.twisted,
        Recurrence(lambda n: [1, 1], field=ring).basis,
        lambda: C.is_equivalent(C),
        lambda: Subspace.kernel(C),
        lambda: Subspace.span([twos]),
        lambda: Subspace.cut_out([{0: 2}], field=ring),
        lambda: left_twist([twos]),
        lambda: berlekamp_massey(ring, twos[0:4]),
    ):
        with pytest.raises(InputError, match="needs a field"):
            refused()
    assert Recurrence.constant([2, 3], field=ring).dimension() == 2
