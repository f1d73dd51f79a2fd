"""Equality modulo a composite number, where a rule may have no inverse, against plain loops."""

import pytest

from zseq import Zmod, ZVector, equal, solve


@pytest.mark.parametrize(("m", "c"), [(8, 2), (12, 6), (12, 2), (81, 3), (10, 3)])
@pytest.mark.parametrize("first", [0, -400])
def test_a_sequence_that_dies_out_is_zero_only_from_there(m, c, first):
    ring = Zmod(m)
    x = solve(f"a(n) = {c}*a(n-1) for n > 0", {0: 1}, field=ring).shift(-first)
    assert x[first] == ring(1)
    for skipped in range(6):
        dead = all(pow(c, k, m) == 0 for k in range(skipped, 99))
        assert equal(x, 0, start=first + skipped) == dead
        assert equal(ZVector.periodic([1], field=ring) + x, 1, start=first + skipped) == dead


@pytest.mark.parametrize("m", [10, 22, 35])
def test_dividing_by_a_power_of_a_unit(m):
    x = solve("a(n) = a(n-1) + 1/(9*3^n), a(0) = 0", field=Zmod(m))
    terms = [sum(pow(3, -k - 2, m) for k in range(1, n + 1)) % m for n in range(61)]
    assert [int(term) for term in x[0:61]] == terms
    assert int(x[60 * 10**15 * m + 7]) == terms[7]
    assert int(x[-3]) == -(pow(3, -2, m) + pow(3, -1, m) + 1) % m
