import pytest
from oracle import RATIONALS

from zseq import GF, Frieze, InputError, NotARecurrenceError, Recurrence, UndecidableError, dual, quasiperiod


def triangulations(vertices):
    if len(vertices) < 4:
        yield []
        return
    for i in range(1, len(vertices) - 1):
        sides = [part for part in (vertices[: i + 1], vertices[i:]) if len(part) > 2]
        for left in triangulations(vertices[: i + 1]):
            for right in triangulations(vertices[i:]):
                yield left + right + [(part[0], part[-1]) for part in sides]


def sl3_frieze(**options):
    """From seven vectors in ℤ³ whose consecutive triples have determinant 1."""
    v = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, -4, 6), (1, -3, 3), (3, -7, 4), (1, -2, 1)]
    return Frieze([[RATIONALS.det([v[i - j - 2], v[i - j - 1], v[i]]) for i in range(7)] for j in range(5)], **options)


def test_the_frieze_of_the_paper(figures):
    figure = figures["sl2_frieze"]
    F = Frieze.from_quiddity(figure["quiddity"])
    assert [[a, b, F[a, b]] for a, b, _ in figure["matrix"]] == figure["matrix"]
    assert (F.k, F.is_tame(), F.period) == (2, True, figure["quasiperiod"])
    assert quasiperiod(F.recurrence(), 8) == figure["multiplier"]
    assert Frieze(F.rows).k == 2


def test_all_triangulations_of_the_octagon():
    seen = set()
    for diagonals in triangulations(list(range(8))):
        F = Frieze.from_triangulation(8, diagonals)
        seen.add(tuple(F.rows[1]))
        assert F.is_tame()
        assert all(entry > 0 and entry.denominator == 1 for row in F.rows for entry in row)
        assert quasiperiod(F.recurrence(), 8) == -1
        x = F.recurrence().solve(dict(enumerate([3, 1, 4, 1, 5, 9])))
        assert x[8:24] == [-term for term in x[0:16]]
    assert len(seen) == 132


@pytest.mark.parametrize("field", [{}, {"field": GF(101)}])
def test_sl3_friezes(field):
    for F in (Frieze.from_triangulation(5, [(0, 2), (0, 3)], **field).dual(), sl3_frieze(**field)):
        assert (Frieze(F.rows, **field).k, F.is_tame()) == (3, True)
        assert quasiperiod(F.recurrence(), F.period) == 1
        assert F.dual().k == len(F.rows) - 1
        assert F.dual().dual().rows == F.rows


def test_a_wild_frieze_has_no_dual():
    F = Frieze([[1], [0], [-1], [0, 5, 0, 7], [1]], 2)
    assert not F.is_tame()
    with pytest.raises(NotARecurrenceError, match="tame"):
        F.dual()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: Frieze([[1], [1, 2, 2, 1, 3], [2, 1, 3, 1, 4], [1]]),
            r"SL\(2\).*rows 3 to 4 and columns 2 to 3",
        ),
        (lambda: Frieze([[1], [2, 2]]), r"rows\[1\]\[0\] is 2"),
        (lambda: Frieze([[1]]), "top and a bottom"),
        (lambda: Frieze([[1], [1]], 0), "at least 1"),
        (lambda: Frieze.from_quiddity([1, 2, 3, 4]), "diamond"),
        (lambda: Frieze.from_quiddity([1, 2]), "at least 3"),
        (lambda: Frieze.from_triangulation(5, [(0, 2)]), "n - 3"),
        (lambda: Frieze.from_triangulation(5, [(0, 2), (1, 3)]), "cross"),
        (lambda: Frieze.from_triangulation(5, [(0, 2), (2, 0)]), "coincide"),
        (lambda: Frieze.from_triangulation(5, [(0, 2), (0, 4)]), "no diagonal"),
    ],
)
def test_invalid_friezes_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_quasiperiods():
    assert quasiperiod(Recurrence.constant([2]), 3) == 8
    assert quasiperiod(Recurrence.constant([1, 1]), 5) is None
    assert quasiperiod(Recurrence.constant([1, 1], field=GF(11)), 10) == 1
    assert quasiperiod(Recurrence.periodic([[2], [3]]), 3) is None
    assert quasiperiod(Recurrence.periodic([[1, 1], [1]]), 2) == 2
    assert quasiperiod(Recurrence.constant([1]).with_rows({9: [2]}), 1) is None
    assert quasiperiod(Recurrence.constant([]), 1) == 1
    with pytest.raises(UndecidableError):
        quasiperiod(Recurrence(lambda n: [1]), 1)
    with pytest.raises(InputError):
        quasiperiod(Recurrence.constant([1]), 0)
    with pytest.raises(NotARecurrenceError, match="no dual"):
        dual(Recurrence.constant([1, 1]), 5)
