from random import Random

import pytest
from flint import fmpq_poly

from zseq import LimitError, NoFormulaError, Recurrence, Symbolic, asymptotics

sympy = pytest.importorskip("sympy")
n, sqrt, pi = sympy.Symbol("n"), sympy.sqrt, sympy.pi
t = fmpq_poly([0, 1])


def solution(recurrence, values, first=0, **options):
    return Recurrence.constant(recurrence, **options).solve(dict(enumerate(values, first)))


def error(formula, x, m):
    return abs(complex(formula.subs(n, m)) - complex(sympy.S(x[m])))


def test_fibonacci_numbers_grow_both_ways():
    x = solution([1, 1], [0, 1])
    assert asymptotics(x) == ((1 + sqrt(5)) / 2) ** n / sqrt(5)
    assert asymptotics(x, direction=-1) == -(((1 - sqrt(5)) / 2) ** n) / sqrt(5)


def test_a_root_that_the_solution_lacks_is_left_out():
    assert asymptotics(solution([5, -6], [1, 2])) == 2**n
    assert asymptotics(solution([5, -6], [0, 0])) == 0
    assert asymptotics(solution([1, 1], [1, "(1 - sqrt(5))/2"], field=Symbolic()), 2) == ((1 - sqrt(5)) / 2) ** n


def test_terms_count_the_orders_of_magnitude_that_occur():
    x = solution([7, -18, 20, -8], [m * m * 2**m + 3 * 2**m + 5 for m in range(4)])
    assert [asymptotics(x, k) for k in (1, 2, 9)] == [n**2 * 2**n + rest for rest in (0, 3 * 2**n, 3 * 2**n + 5)]
    assert asymptotics(x, 2, -1) == 5 + n**2 * 2**n


def test_equally_large_roots_are_all_kept():
    assert asymptotics(solution([1, 4, -4], [3, 1, 9])) == 2**n + (-2) ** n
    assert asymptotics(solution([1, -1], [1, 2])) == sympy.cos(pi * n / 3) + sqrt(3) * sympy.sin(pi * n / 3)
    x = solution([6, -25], [1, 2]) + solution([5], [1])
    assert error(asymptotics(x), x, 6) < 1e-9


def test_tribonacci_numbers_are_exact():
    x = solution([1, 1, 1], [0, 0, 1])
    right, left = asymptotics(x), asymptotics(x, direction=-1)
    assert not (right + left).has(sympy.Float)
    assert error(right, x, 30) < 1e-3 and error(left, x, -30) < 1e-6


def test_all_orders_together_are_the_terms():
    random = Random(15)
    for _ in range(6):
        monic = t**0
        for factor in random.choices([t - 2, t + 2, t - 1, t**2 + 4, t**2 - t - 1, t**2 + t + 1], k=3):
            monic *= factor
        values = [random.randint(-5, 5) for _ in range(monic.degree())]
        x = solution([-int(c) for c in monic.coeffs()[-2::-1]], values, random.choice([-3, 2, 50]))
        formula = asymptotics(x, 9, random.choice([1, -1]))
        assert error(formula, x, 7) <= 1e-9 * (1 + abs(x[7]))


@pytest.mark.parametrize("period", [2, 11])
def test_periodic_coefficients_give_a_case_for_each_residue(period):
    x = Recurrence.periodic([[1 + k % 3, 1] for k in range(period)]).solve({0: 0, 1: 1})
    for direction in (1, -1):
        formula = asymptotics(x, direction=direction)
        assert isinstance(formula, sympy.Piecewise)
        assert all(error(formula, x, m) < 1e-9 * abs(x[m]) for m in (40 * direction, 41 * direction))


def test_a_period_below_the_leading_order():
    x = solution([1, 0, 0, 0, 1, -1], [m // 5 for m in range(6)])
    assert asymptotics(x) == n / 5
    assert [asymptotics(x, 2).subs(n, m) for m in range(5, 11)] == x[5:11]


def test_a_weight_of_high_degree_is_a_quotient():
    x = solution([1, 0, 0, 0, 0, 0, 1], [1] * 7)
    assert error(asymptotics(x), x, 300) < 1e-9 * x[300]


def test_algebraic_coefficients():
    assert asymptotics(solution(["I"], [2], field=Symbolic())) == 2 * sympy.I**n
    x = solution(["2*sqrt(2)", -1], [1, "I"], field=Symbolic())
    assert sympy.expand(asymptotics(x, 2).subs(n, 3)) == x[3].as_expr()


def test_what_cannot_be_done_is_said():
    with pytest.raises(NoFormulaError, match="Put numbers"):
        asymptotics(solution(["a", 1], [0, 1], field=Symbolic()))
    with pytest.raises(LimitError, match="fewer terms"):
        asymptotics(solution([1] * 17, [0] * 16 + [1]), 2)
    with pytest.raises(LimitError, match="401 roots"):
        asymptotics(solution([1] + [0] * 399 + [1], [1] * 401))
