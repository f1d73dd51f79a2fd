"""Each rule of a law is checked on the terms."""

import random
from fractions import Fraction

import pytest
from flint import fmpz_poly

from zseq import GF, QQ, Equation, Recurrence, ZVector
from zseq.errors import LimitError, UndefinedTermError
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless
from zseq.lazy.laws.solutions import of_polynomial_rows
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of, vector_of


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


def spliced_right_side(field):
    left, right = Recurrence.constant([1, 1], field=field), Recurrence.periodic([[2, 1], [1, 3]], field=field)
    return left.then(right, 700).then(left, 1500).solve({0: 1, 1: 3})


@pytest.mark.parametrize("rows", [[[2, 3]], [[1, 2], [3, 1], [1, 1]], [[1, 2], [3]]])
def test_a_spliced_right_side_is_jumped_over_both_ways(rows):
    field = GF(101)
    C, rhs = Recurrence.periodic(rows, field=field), spliced_right_side(field)
    x, walked = (C.extend(-1, lambda a: 1, side) for side in (rhs, lambda n: rhs[n]))
    for n in (2500, -2500, 1499, 702):
        assert x[n] == walked[n]
    for n in (10**18, -(10**18)):
        assert (C @ x)[n : n + 4] == rhs[n : n + 4]


def test_far_values_and_one_sided_solutions_jump_over_a_right_side():
    field = GF(101)
    C, rhs, far = Recurrence.constant([2], field=field), spliced_right_side(field), 10**15
    x = C.solve({0: 5}, rhs)
    assert C.solve_from(0, [5], rhs)[far] == x[far]
    assert C.solve({0: 5, far: x[far], -far: x[-far]}, rhs)[1] == x[1]


def test_only_far_terms_ask_for_the_law_and_one_too_large_is_walked():
    asked = []

    def law():
        asked.append(True)
        raise LimitError("too large")

    field = core_of(ZVector.unit(0)).field
    x = Recurrence.constant([1]).solve({0: 0}, vector_of(Core(field, lambda n: field.one, law=law)))
    assert (x[50], x[-50], x[0:2000][-1], asked) == (50, -50, 1999, [])
    assert x[5000] == 5000
    assert asked
