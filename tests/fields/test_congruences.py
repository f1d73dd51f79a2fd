import random
from itertools import product

import pytest

from zseq import Zmod
from zseq.fields.congruences import Congruences, annihilator


@pytest.mark.parametrize("m", [4, 6, 8, 9])
def test_the_solved_forms_describe_exactly_the_solutions(m):
    ring, rng = Zmod(m), random.Random(m)
    for _ in range(15):
        echelon, solutions = Congruences(ring, 0), list(product(range(m), repeat=3))
        for _ in range(4):
            a, b, c, d = (rng.randrange(m) for _ in range(4))
            left = [x for x in solutions if (a * x[0] + b * x[1] + c * x[2] + d) % m == 0]
            form = echelon.add({0: ring(a), 1: ring(b), 2: ring(c)}, ring(d))
            assert bool(left) == (bool(form.terms) or form.constant == 0)
            solutions = left or solutions
            for i in range(3):
                values, (terms, constant) = {x[i] for x in solutions}, echelon.value(i)
                assert int(constant) in values
                assert bool(terms) == (len(values) > 1)


def test_an_annihilator_runs_backward_if_the_sequence_does():
    ring = Zmod(12)
    for base, reversible in ((5, True), (2, False)):
        values = [ring(base**n + 6 * n) for n in range(20)]
        found = annihilator(ring, values[:8])
        assert found[-1] == 1
        assert ring.is_unit(found[0]) == reversible
        assert all(sum(c * x for c, x in zip(found, values[i:], strict=False)) == 0 for i in range(12))
