"""`x in V` and `V.dimension()`."""

import pytest

from zseq import GF, InputError, Recurrence, Subspace, UndecidableError, ZVector, limits, solve

FIBONACCI = Recurrence.constant([1, 1])
FIB, LUCAS = FIBONACCI.solve([0, 1]), solve("a(n) = a(n-1) + a(n-2)", [2, 1])


@pytest.mark.parametrize("V", [Subspace.kernel(FIBONACCI), Subspace.span([FIB, FIB.shift(1), FIB * 2])])
def test_laws_decide_membership(V):
    assert V.dimension() == 2
    assert FIB in V and LUCAS in V and FIB - FIB in V
    assert FIB * FIB not in V and LUCAS + ZVector.unit(-5000) not in V and ZVector(lambda n: n) not in V
    with pytest.raises(UndecidableError, match="no known equation"):
        ZVector(lambda n: FIB[n]) in V  # noqa: B015
    with pytest.raises(UndecidableError, match="not defined"):
        FIBONACCI.solve_from(0, [0, 1]) in V  # noqa: B015
    for stranger in ([0, 1], ZVector.periodic([1], field=GF(5))):
        with pytest.raises(InputError):
            stranger in V  # noqa: B015


def test_a_splice_and_polynomial_coefficients():
    C = Recurrence.constant([1]).then(FIBONACCI, 1000)
    V = Subspace.kernel(C.reduced())
    assert C.solve([3]) * 2 in V and ZVector.periodic([1]) not in V
    catalan = solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1")
    assert ZVector.unit(10**12) not in Subspace.span([FIB])
    W = Subspace.span([catalan, FIB])
    assert catalan * 3 - FIB in W and catalan + ZVector.unit(-1) not in W


def test_without_laws_only_what_is_proved_is_answered():
    C, square = Recurrence(lambda n: [n, 1]), ZVector(lambda n: n * n)
    assert C.solve([0, 1]) in Subspace.kernel(C) and C.solve([0, 1], rhs=1) not in Subspace.kernel(C)
    D = Recurrence(lambda n: [n, 1], dimension=2)
    assert all(x in Subspace.kernel(D) for x in D.basis()) and FIBONACCI.basis()[0] not in Subspace.kernel(D)
    V = Subspace.span([square, FIB])
    assert square in V and FIB * 2 in V and LUCAS not in V and V.dimension() == 2
    with limits(max_search=100), pytest.raises(UndecidableError, match="no known equation"):
        Subspace.span([square, square * 2]).dimension()


def test_finitely_many_equations_decide_any_vector():
    V = Subspace.cut_out([{-2: 1, 2: -1}])
    assert ZVector(lambda n: n * n) in V and ZVector(lambda n: n) not in V
    with pytest.raises(UndecidableError, match="infinite dimension"):
        V.dimension()
