from math import comb, factorial

import pytest

from zseq import QQ
from zseq.operators.differential import (
    DifferentialOperator,
    of_coefficients,
    of_generating_function,
    of_series_product,
    of_series_sum,
)
from zseq.operators.shift import ONE, ZERO, N, ShiftOperator

EXP = DifferentialOperator([-ONE, ONE])
SINE = DifferentialOperator([ONE, ZERO, ONE])


def test_known_equations_of_elementary_functions():
    assert of_series_product(SINE, SINE) == DifferentialOperator([ZERO, 4 * ONE, ZERO, ONE])
    assert of_series_product(EXP, SINE) == DifferentialOperator([2 * ONE, -2 * ONE, ONE])
    assert of_series_sum(EXP, SINE) == DifferentialOperator([-ONE, ONE, -ONE, ONE])
    assert of_coefficients(EXP) == ShiftOperator([N, -ONE])
    assert of_generating_function(ShiftOperator([ONE, -ONE]), lambda n: QQ(1), exponential=True) == EXP


@pytest.mark.parametrize("exponential", [False, True])
def test_the_recurrence_of_a_sum_of_series_holds_with_a_changed_term(exponential):
    def x(n):
        return QQ(9 if n == 3 else comb(2 * n, n))

    def y(n):
        return QQ(factorial(n))

    first = of_generating_function(ShiftOperator([N, 2 - 4 * N]), x, [3, 4], exponential=exponential)
    second = of_generating_function(ShiftOperator([ONE, -N]), y, exponential=exponential)
    found = of_coefficients(of_series_sum(first, second), exponential=exponential)
    terms = [x(n) + y(n) for n in range(found.order + 20)]
    assert all(found.residual(n, terms[: n + 1]) == 0 for n in range(found.order, len(terms)))
