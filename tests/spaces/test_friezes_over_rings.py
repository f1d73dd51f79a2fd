"""Friezes and their pictures need no division, so zero divisors do no harm."""

import pytest

from zseq import Frieze, Zmod


@pytest.mark.parametrize("m", [4, 6, 6 * 2**70])
def test_a_frieze_over_a_ring_is_the_image_of_the_integer_one(m):
    diagonals = [(0, 2), (0, 3), (0, 4)]
    whole, reduced = Frieze.from_triangulation(6, diagonals), Frieze.from_triangulation(6, diagonals, field=Zmod(m))
    for exact, frieze in ((whole, reduced), (whole.dual(), reduced.dual())):
        assert [list(map(int, row)) for row in frieze.rows] == [[int(a) % m for a in row] for row in exact.rows]
        assert frieze.is_tame()
        assert "<svg" in frieze.draw()._repr_svg_()
    assert "<svg" in reduced.recurrence().draw(0, 6, solution=True)._repr_svg_()
