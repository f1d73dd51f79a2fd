import random

import pytest
from flint import fmpq, fmpz_poly

from zseq.errors import LimitError
from zseq.operators.hypergeometric.rational import (
    antidifference,
    parametrised_solutions,
    polynomial_solutions,
    rational_solutions,
)
from zseq.operators.quotients import Quotient
from zseq.operators.shift import ONE, N, ShiftOperator, shifted

DIFFERENCE = ShiftOperator([ONE, -ONE])
quotient = Quotient


def value(function, n):
    return function.top(n) / function.bottom(n)


def image(operator, top, bottom):
    numerator, denominator = ONE * 0, ONE
    for j, c in enumerate(operator.coefficients):
        numerator = numerator * shifted(bottom, -j) + c * shifted(top, -j) * denominator
        denominator = denominator * shifted(bottom, -j)
    return quotient(numerator, denominator)


@pytest.mark.parametrize("seed", range(30))
def test_a_planted_solution_is_found(seed):
    rng = random.Random(seed)

    def polynomial():
        return fmpz_poly([rng.randint(-4, 4) for _ in range(rng.randint(0, 2))] + [rng.choice([-1, 1, 2])])

    operator = ShiftOperator(polynomial() for _ in range(rng.randint(1, 4)))
    top, bottom = polynomial(), polynomial() * (N + rng.randint(-3, 3)) ** rng.randint(0, 2)
    right = image(operator, top, bottom)
    particular, basis = rational_solutions(operator, right)
    assert sum(c(50) * value(particular, 50 - j) for j, c in enumerate(operator.coefficients)) == value(right, 50)
    assert basis or particular == quotient(top, bottom)


def test_sums_of_powers():
    assert polynomial_solutions(DIFFERENCE, N**3) == (quotient((N * (N + 1)) ** 2, 4), [quotient(1)])


def test_a_rational_solution_is_no_polynomial():
    operator = ShiftOperator([N + 2, -N])
    assert rational_solutions(operator) == (quotient(0), [quotient(1, (N + 1) * (N + 2))])
    assert polynomial_solutions(operator).basis == []


def test_harmonic_numbers_are_not_rational():
    assert rational_solutions(DIFFERENCE, quotient(1, N)).particular is None


def test_only_some_combinations_telescope():
    constant, telescoped = parametrised_solutions(DIFFERENCE, [quotient(1, N), quotient(1, N**2), quotient(1, N + 1)])
    assert constant == (quotient(1), [0, 0, 0])
    assert telescoped.weights == [-1, 0, 1]
    assert value(telescoped.function, 5) - value(telescoped.function, 4) == fmpq(1, 6) - fmpq(1, 5)


def test_antidifferences():
    assert antidifference(N**2, N - 1) == quotient(N + 1, N)  # Σ k·k! = (n+1)!
    assert antidifference(2 * N - 1, 2 * N) == quotient(2 * N + 1)  # Σ binomial(2k, k)/4^k
    assert antidifference(N, ONE) is None
    assert antidifference(N - 1, N) is None


def test_what_is_too_long_is_refused_at_once():
    for operator in (ShiftOperator([N, -N - 10**6]), ShiftOperator([N + 10**30, -N])):
        with pytest.raises(LimitError, match="max_search"):
            rational_solutions(operator)
