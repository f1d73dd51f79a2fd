import pickle
import random

import pytest

from zseq import GF, QQ, NotARecurrenceError, Recurrence, Subspace, UndecidableError, ZVector, dual, quasiperiod, solve


def test_a_span_of_periodic_vectors_has_a_siteswap_a_quasiperiod_and_a_dual():
    vectors = [ZVector.periodic([1, 0, 1, 1]), ZVector.periodic([0, 1, 1, 2])]
    C = Subspace.span(vectors).recurrence()
    assert C.shape.siteswap() == Recurrence.periodic([C.coefficients(n) for n in range(4)]).shape.siteswap()
    assert quasiperiod(C, 4) == 1
    assert dual(C, 4).dimension() == 2
    assert all((C @ x)[10**12 : 10**12 + 8] == [0] * 8 for x in vectors)
    assert pickle.loads(pickle.dumps(C)).is_equivalent(C)


@pytest.mark.parametrize("field", [QQ, GF(3)])
@pytest.mark.parametrize("seed", range(15))
def test_the_span_of_a_basis_gives_the_recurrence_back(field, seed):
    draw = random.Random(seed)

    def periodic():
        rows = [[draw.randint(-2, 2) for _ in range(draw.randint(1, 3))] for _ in range(draw.randint(1, 3))]
        return Recurrence.periodic(rows, field=field)

    C = periodic()
    for at in (-7, 40)[: seed % 3]:
        C = C.then(periodic(), at=at)
    basis = C.basis() or [ZVector.from_dict({}, field=field)]
    found = Subspace.span(basis).recurrence()
    assert found.is_equivalent(C)
    assert all(found.coefficients(n) == C.reduced().coefficients(n) for n in range(-20, 60))


def test_a_period_may_exceed_the_order():
    x = ZVector.periodic([1, 2, 4, 8, 9]) + ZVector.periodic([1, 5, 2, 2, 3, 9, 7])
    assert quasiperiod(Subspace.span([x]).recurrence(), 35) == 1


def test_a_span_that_no_shift_keeps_gives_a_rule():
    x = Recurrence.constant([1, 1]).solve({0: 2, 1: 1})
    C = Subspace.span([x, 2 * x]).recurrence()
    assert C.dimension() == 1
    assert C.coefficients(4) == [QQ("7/4")]
    with pytest.raises(UndecidableError):
        quasiperiod(C, 1)


def test_laws_show_a_combination_that_vanishes_on_the_left():
    one = ZVector.periodic([1])
    with pytest.raises(NotARecurrenceError, match="left of index 500"):
        Subspace.span([one, one + ZVector.unit(500)]).recurrence()


def test_polynomial_laws_decide_a_basis():
    x, y = (solve(f"a(n) = (n^2 + {c})*a(n-1), a(0) = 1") for c in (1, 2))
    V = Subspace.span([x, y, x - 3 * y])
    assert len(V.basis()) == V.recurrence().dimension() == 2
