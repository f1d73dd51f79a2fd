import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import permutations
from random import Random

import pytest
import sympy
from flint import ctx
from sympy import CRootOf, GoldenRatio, I, Rational, cbrt, cos, exp, pi, sin, sqrt, tan

from zseq import LimitError
from zseq.fields.algebraic.expressions import algebraic
from zseq.fields.algebraic.numbers import Algebraic, cos_pi
from zseq.fields.algebraic.roots import precision

x = sympy.Symbol("x")
HALF = Fraction(1, 2)
LEAVES = [
    *(sqrt(2), sqrt(6), sqrt(-3), I, cbrt(2), cbrt(-2), GoldenRatio, sqrt(2 + sqrt(3)), sqrt(1 - sqrt(2))),
    *(sqrt(3 + 4 * I), exp(2 * pi * I / 5), cos(pi / 7), sin(pi / 14), tan(pi / 8), CRootOf(x**3 - x - 1, 0)),
]


def close(expression, number):
    with precision(400):
        centre = sympy.sympify(number.ball().real.str(50, radius=False)) + I * sympy.sympify(
            number.ball().imag.str(50, radius=False)
        )
    return abs(expression.evalf(50) - centre) < 1e-35


@pytest.mark.parametrize("seed", range(16))
def test_arithmetic_and_text_agree_with_fifty_digits(seed):
    random = Random(seed)
    first, second = LEAVES[seed % len(LEAVES)], random.choice(LEAVES)
    expression = (first + random.randint(1, 5)) ** 3 / (second - Rational(7, 3)) - first * second
    number = algebraic(expression)
    assert close(expression, number)
    assert algebraic(number.to_sympy()) == number
    assert algebraic(sympy.sympify(repr(number))) == number
    assert pickle.loads(pickle.dumps(number)) == number


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6))),
        (sqrt(3) - sqrt(2), sqrt(5 - 2 * sqrt(6))),
        (2 + I, sqrt(3 + 4 * I)),
        (cbrt(2 + sqrt(5)), GoldenRatio),
        (exp(2 * pi * I / 3), (sqrt(-3) - 1) / 2),
        (cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7), Rational(1, 2)),
        (CRootOf(x**3 - 2, 0), cbrt(2)),
        (CRootOf(x**2 + x + 1, 0, radicals=False), exp(-2 * pi * I / 3)),
        (sqrt(exp(2 * pi * I / 5) ** 2 + exp(2 * pi * I / 5) ** 3), I * sqrt(GoldenRatio)),
    ],
    ids=str,
)
def test_equal_numbers_of_different_fields_are_equal_and_hash_alike(left, right):
    left, right = algebraic(left), algebraic(right)
    assert left == right
    assert left != -right
    assert hash(left) == hash(right)


def test_the_order_of_meeting_changes_nothing():
    numbers = [algebraic(sqrt(2)), algebraic(sqrt(3)), algebraic(sqrt(5 + 2 * sqrt(6)))]
    assert {repr(a * b * c) for a, b, c in permutations(numbers)} == {"3*sqrt(2) + 2*sqrt(3)"}


def test_numbers_print_in_their_generators():
    assert repr(Algebraic.of(8) ** HALF) == "2*sqrt(2)"
    assert repr(algebraic(sqrt(2)) * algebraic(sqrt(3)) + algebraic(sqrt(2))) == "sqrt(2) + sqrt(6)"
    assert repr(algebraic(GoldenRatio)) == "1/2 + sqrt(5)/2"
    assert repr(Algebraic.of(-4) ** HALF + 3) == "3 + 2*I"
    assert repr(-(algebraic(cbrt(2)) ** -1)) == "-2^(2/3)/2"
    assert repr(Algebraic.of(0) ** HALF) == "0"


def test_cosines_are_right_in_every_quadrant():
    for angle in (Rational(p, q) for q in (4, 5, 6) for p in range(-1, 2 * q, 2)):
        assert close(cos(pi * angle), cos_pi(Fraction(angle.p, angle.q)))


def test_roots_that_agree_to_many_digits_are_told_apart():
    near = sqrt(10**80 + 1) - 10**40
    assert algebraic(sqrt(sympy.expand(near**2))) == algebraic(near)


@pytest.mark.parametrize("expression", [pi, x, cos(1), exp(I), 2 ** sqrt(2), sympy.Float(0.5), sqrt(x)], ids=str)
def test_other_expressions_are_not_algebraic(expression):
    assert algebraic(expression) is None


def test_a_disguised_zero_is_not_divided_by():
    with pytest.raises(ZeroDivisionError):
        algebraic(1 / (sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))))


@pytest.mark.parametrize(
    "expression",
    [2 ** Rational(1, 10**9), cos(pi / 10**9), exp(I * pi / 10**9), 2 ** Rational(1, 9) + 3 ** Rational(1, 8)],
)
def test_a_large_degree_is_a_limit(expression):
    with pytest.raises(LimitError, match="degree 64"):
        algebraic(expression)


def test_threads_leave_the_precision_of_flint_as_it_was():
    before = ctx.prec
    with ThreadPoolExecutor(4) as pool:
        squares = list(pool.map(lambda n: ((Algebraic.of(n) ** HALF + 1) ** HALF) ** 2 - 1, range(101, 109)))
    assert [square**2 for square in squares] == list(range(101, 109))
    assert ctx.prec == before
