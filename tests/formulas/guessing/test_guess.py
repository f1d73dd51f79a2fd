import math
import random
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from zseq import GF, Equation, InputError, Recurrence, guess

SEQUENCES = {
    "Catalan": (1, lambda n: math.comb(2 * n, n) // (n + 1)),
    "Motzkin": (2, lambda n: sum(math.comb(n, 2 * k) * math.comb(2 * k, k) // (k + 1) for k in range(n + 1))),
    "Apéry": (2, lambda n: sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1))),
    "factorial": (1, math.factorial),
    "harmonic": (2, lambda n: sum(Fraction(1, k) for k in range(1, n + 1))),
}


@pytest.mark.parametrize("name", SEQUENCES)
@pytest.mark.parametrize("field", [{}, {"field": GF(10**9 + 7)}])
def test_polynomial_recurrences_from_forty_terms(name, field):
    order, term = SEQUENCES[name]
    equation = guess(map(term, range(40)), **field)
    assert (equation.structure, equation.order) == ("polynomial", order)
    assert equation.solve()[100] == equation.field(term(100))
    assert Equation(str(equation), **field) == equation


@given(
    st.lists(st.integers(-4, 4), max_size=5), st.lists(st.integers(-9, 9), min_size=5, max_size=5), st.integers(-9, 9)
)
def test_constant_recurrences_extend_in_both_directions(coefficients, first, start):
    C = Recurrence.constant(coefficients)
    x = C.solve(dict(enumerate(first[: C.dimension()])))
    equation = guess(x[start : start + 24], start)
    assert equation.solve()[-30:60] == x[-30:60]
    assert equation.values == dict(enumerate(x[start : start + 24], start))


def test_zeros():
    assert guess([0] * 6).solve()[-9:9] == [0] * 18
    assert guess([0] * 12 + [1, 1, 2, 3, 5, 8, 13, 21, 34]).solve()[21] == 55
    assert guess([3, 1, 4] + [0] * 9).solve()[0:20] == [3, 1, 4] + [0] * 17
    assert guess([1, 0, 0, 0, 0, 0, 0] * 3).solve()[21:23] == [1, 0]
    assert "for n >= 4" in str(guess([7, -2, 50, 1, 2, 4, 8, 16, 32, 64]))


def test_long_runs_are_not_taken_for_polynomial_coefficients():
    x = Recurrence.constant({8: 1, 9: 1}).solve_from(0, [2] * 9)
    assert guess(x[0:24]).solve()[0:60] == x[0:60]


def test_no_guess_without_evidence():
    rng = random.Random(5)
    noise = [[rng.randrange(size) for _ in range(count)] for size in (2, 3, 10, 10**9) for count in (12, 25, 40)]
    primes = list(sympy.primerange(400))
    for terms in [[], [1], [1, 1, 2, 3, 5], [0] * 20 + [1, 5, 7], primes[:20], primes, *noise]:
        assert guess(terms) is None
        assert guess(terms, field=GF(101)) is None
    assert guess([rng.randrange(2) for _ in range(60)], field=GF(2)) is None
    assert guess(map(SEQUENCES["Apéry"][1], range(40)), max_degree=2, max_order=2) is None


def test_terms_that_hide_from_one_prime():
    p = 2**61 - 1
    assert guess([p * 3**n for n in range(8)]).solve()[-1] == Fraction(p, 3)
    assert guess([Fraction(1, p**n) for n in range(8)]).solve()[-1] == p


def test_other_fields_and_bad_input():
    t = sympy.Symbol("t")
    K = sympy.QQ.frac_field(t)
    x = Recurrence.constant([t, 1], field=K).solve({0: 0, 1: 1})
    assert guess(x[0:9], field=K).solve()[-2] == K(-t)
    assert guess([0, 1, 1] * 7, field=GF(2)).order == 2
    with pytest.raises(InputError, match="float"):
        guess([1.0, 2.0])
    with pytest.raises(InputError, match="max_order"):
        guess([1], max_order=-1)


@pytest.mark.parametrize("field", [GF(10**9 + 7), GF(2**89 - 1), GF(10**9 + 7, 2), sympy.GF(10**9 + 7)], ids=str)
@pytest.mark.parametrize(
    ("term", "text"),
    [
        (math.factorial, "a(n) = (n - 1)*a(n-1)"),
        (lambda k: Fraction(math.factorial(k), math.prod(range(1, 2 * k + 2, 2))), "(2*n - 1)*a(n) = (n - 1)*a(n-1)"),
    ],
)
def test_polynomials_modulo_a_prime_are_written_with_small_integers(field, term, text):
    equation = guess(map(term, range(20)), start=1, field=field)
    assert str(equation).startswith(text)
    assert Equation(str(equation), field=field) == equation
    assert equation.solve()[31] == Equation(f"a(n) = {term(30)}", field=field).solve()[0]
