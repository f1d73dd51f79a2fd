"""Each rule of a law is checked on the terms."""

import random
from fractions import Fraction

import pytest
from flint import fmpz_poly

from zseq import GF, QQ, Equation, Recurrence, ZVector
from zseq.errors import UndefinedTermError
from zseq.lazy.laws.law import Constant, Law, Lawless
from zseq.lazy.laws.solutions import of_polynomial_rows
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of


def check(x, law=None, ends=(-1, 1)):
    core = core_of(x)
    law = law or core.law()
    assert not any(isinstance(law.at(end * 10**9).rule, Lawless) for end in ends)
    for (low, high), rule in law.stretches(Span(-30, 40)):
        if rule is Lawless.UNDEFINED:
            with pytest.raises(UndefinedTermError):
                x[high]
        elif rule is not Lawless.UNKNOWN:
            terms = core.read(range(low, high + 1))
            for i in range(rule.order, len(terms)):
                if isinstance(rule, Constant):
                    assert terms[i] == sum(c * terms[i - lag] for lag, c in enumerate(rule.recurrence, 1))
                else:
                    assert rule.residual(low + i, terms[: i + 1]) == 0
                    assert rule.row(low + i)[0] and rule.row(low + i)[-1]


def random_recurrence(rng, field):
    rows = [[rng.randint(-2, 2) for _ in range(rng.randint(0, 3))] for _ in range(rng.randint(1, 3))]
    return Recurrence.periodic(rows, field=field)


@pytest.mark.parametrize("seed", range(30))
def test_every_vector_of_a_periodic_or_spliced_recurrence_obeys_its_law(seed):
    rng, field = random.Random(seed), [QQ, GF(3)][seed % 2]
    C = random_recurrence(rng, field)
    if seed % 3:
        C = C.then(random_recurrence(rng, field), rng.randint(-5, 5))
    fibonacci = Recurrence.constant([1, 1], field=field).solve({0: 0, 1: 1})
    for rhs in (None, 2, {-4: 1, 3: 2, 4: 1}, fibonacci):
        check(C.extend(-7, lambda a: a, rhs))
        check(C.solve_from(0, {0: 1, 1: 2, 2: 1, 9: 2}, rhs=rhs), ends=[1])
    for x in (C @ fibonacci, C.adjugate().column(2), C.splitting_matrix().column(3), C.solution_matrix().column(-1)):
        check(x)


@pytest.mark.parametrize("rows", [[[2]], [[1, 1], [3]], [[], [1, 2]]])
def test_polynomial_and_periodic_rows_force_each_other(rows):
    P, C = Equation("(2n+1)*a(n) = (n^2+1)*a(n-1)").recurrence(), Recurrence.periodic(rows)
    x, y = P.solve({0: 1}), C.extend(0, lambda a: 1, 1)
    for z in (x, C.extend(0, lambda a: 1, x), P.solve({0: 1}, rhs=y), C @ x, P @ y, P @ x):
        check(z)


def test_residue_classes_of_polynomial_rows_share_one_law():
    n = fmpz_poly([0, 1])
    rows, terms = [[n + 1, 5 - n], [n**0, 0 * n, -n]], [Fraction(1), Fraction(2)]
    for k in range(2, 41):
        lead, *others = (int(c(k)) for c in rows[k % 2])
        terms.append((1 - sum(c * term for c, term in zip(others, reversed(terms), strict=False))) / lead)
    x = ZVector(terms.__getitem__)
    field = core_of(x).field
    check(x, Law(of_polynomial_rows(field, rows, Span(2), Law.everywhere(Constant((field.one,))))), ends=[1])
