import math
import pickle
import random
from fractions import Fraction
from itertools import chain, product

import pytest
import sympy

from zseq import GF, QQ, Equation, InconsistentError, InputError, Symbolic, guess
from zseq.formulas.guessing import images

P = 10**9 + 7


def stepped(order, degree, count, height=9, modulus=None):
    rng = random.Random(order)
    rows = [[rng.randint(1, height) for _ in range(degree + 1)] for _ in range(order)]
    terms = [rng.randint(1, 9) for _ in range(order)]
    for n in range(order, count):
        term = sum(c * n**k * terms[n - lag] for lag, row in enumerate(rows, 1) for k, c in enumerate(row))
        terms.append(term % modulus if modulus else term)
    return terms


@pytest.mark.parametrize(("order", "degree", "height"), [(2, 14, 9), (14, 1, 9), (3, 6, 10**30), (3, 0, 10**30)])
def test_bounds_follow_the_number_of_terms(order, degree, height):
    needed = (order + 1) * (degree + 1) + order + 3
    terms = stepped(order, degree, needed + 3, height)
    equation = guess(terms[:needed], 5)
    assert equation.order == order
    assert equation.solve()[5 : 8 + needed] == terms
    assert guess(terms[: needed - 1]) is None
    if degree:
        assert guess(terms[:needed], max_order=order, max_degree=degree - 1) is None


def test_a_large_shape_after_an_irregular_start():
    terms = [7, 7, *stepped(2, 13, 70, modulus=P)]
    equation = guess(terms[:-2], field=GF(P))
    assert "for n >= 4" in str(equation)
    assert equation.solve()[0:72] == terms


def test_a_long_constant_rule_is_written_and_solved_on_demand():
    terms = stepped(110, 0, 230, modulus=P)
    equation = guess(terms[:224], field=GF(P))
    assert pickle.loads(pickle.dumps(equation)) == equation
    assert (equation.order, equation.solve()[0:230]) == (110, terms)


def test_long_rows_among_given_values_are_still_checked():
    values = [1, 2] * 20
    assert Equation("a(n) = a(n-16) for n >= 17").solve([9, *values])[41:43] == [1, 2]
    with pytest.raises(InconsistentError, match="n = 16"):
        Equation("a(n) = a(n-16) for n >= 16").solve([9, *values])


def test_confirm():
    assert guess([1, 2, 3, 4, 5, 6]) is None
    assert guess([1, 2, 3, 4, 5, 6], confirm=2).solve()[-3] == -2
    assert guess(range(9), confirm=6) is None
    assert guess([1, 2, 3, 5], confirm=0).solve()[4] == 8
    assert guess([0, 0, 1], confirm=0).solve()[0:3] == [0, 0, 1]
    with pytest.raises(InputError, match="confirm"):
        guess([1], confirm=-1)


def test_no_confirmation_gives_the_linear_complexity():
    def holds(terms, row):
        return all(terms[n] == sum(c * terms[n - j] for j, c in enumerate(row, 1)) % 2 for n in range(len(row), 5))

    for terms in product((0, 1), repeat=5):
        length = next(k for k in range(6) if any(holds(terms, row) for row in product((0, 1), repeat=k)))
        equation = guess(terms, field=GF(2), confirm=0)
        assert equation.order == length or f"for n >= {length};" in str(equation)
        assert equation.solve()[0:5] == list(terms)


@pytest.mark.parametrize(
    ("term", "count"),
    [
        (lambda n: [3, 1, 4, 15, 9, 2, 6][n % 7], 14),
        (lambda n: n * n * (n % 3 + 1) + n % 3, 13),
        (lambda n: [2, 7, 5, 11][n % 4] * 3 ** (n // 4), 9),
        (lambda n: math.prod([2, 3, -5, 7, 4][k % 5] for k in range(n)) + 0, 11),
        (lambda n: math.factorial(n // 2) if n % 2 else 3**n, 14),
    ],
)
@pytest.mark.parametrize("field", [QQ, GF(P)], ids=str)
def test_residue_classes_need_fewer_terms(term, count, field):
    equation = guess(map(term, range(count)), -4, field=field)
    assert equation.solve()[-4:36] == [field(term(n)) for n in range(40)]
    assert Equation(str(equation), field=field) == equation


@pytest.mark.parametrize(
    "terms", [[102**n + 1 for n in range(9)], [Fraction(1, 101)] * 8, [101 * 2**n for n in range(8)]]
)
def test_an_unlucky_prime_changes_nothing(terms, monkeypatch):
    expected, primes = guess(terms), images._primes
    monkeypatch.setattr(images, "_primes", lambda seed: chain([101], primes(seed)))
    assert expected is not None
    assert guess(terms) == expected


def test_parameters_and_algebraic_numbers():
    F, t = Symbolic("t, sqrt(2)"), sympy.Symbol("t")
    for field, x in [(F, F("t")), (F, F("sqrt(2)")), (sympy.QQ.frac_field(t), sympy.QQ.frac_field(t)(t))]:
        terms = [1 / (n + x) for n in range(10)]
        assert guess(terms[:9], field=field).solve()[9] == terms[9]


@pytest.mark.parametrize("field", [GF(2), GF(3), GF(2, 2), QQ], ids=str)
def test_noise_is_not_guessed(field):
    rng = random.Random(1)
    for count in (14, 22, 30):
        assert guess([rng.randrange(6) for _ in range(count)], field=field) is None
