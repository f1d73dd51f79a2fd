import math
from fractions import Fraction
from typing import get_args

import pytest
import sympy

from zseq import GF, Equation
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.functions import FUNCTIONS, FunctionName
from zseq.expressions.kinds import Classifier, Finer
from zseq.expressions.printing import text
from zseq.expressions.tree import node, number
from zseq.fields.rationals import RATIONALS
from zseq.text.parser import parse


def tree(expression):
    return parse(f"a(n) = {expression}", RATIONALS).cases[0].right


def facts(expression, modulus=1, residue=0):
    return Classifier(RATIONALS, modulus, residue).facts(tree(expression))


def test_each_function_name_has_a_row():
    assert set(get_args(FunctionName)) == set(FUNCTIONS)


@pytest.mark.parametrize("name", [name for name, function in FUNCTIONS.items() if function.sympy_name])
def test_each_function_agrees_with_sympy_and_reads_back(name):
    function, n, a = FUNCTIONS[name], sympy.Symbol("n"), sympy.Function("a")
    arguments = [{"Catalan": n, "abs": n - 3}.get(name, n if function.postfix else n / 2), 3][: function.arity]
    expression = getattr(sympy, function.sympy_name)(*arguments)
    written = str(Equation.from_sympy(sympy.Eq(a(n), expression), a(n)))
    read = parse(written, RATIONALS).cases[0].right
    assert read.op == name
    for k in range(9):
        value = evaluate(read, k, RATIONALS)
        assert value == RATIONALS(expression.subs(n, k))
        assert value.denominator == 1 or not function.whole
        assert value != 0 or not function.never_zero


@pytest.mark.parametrize(
    "written",
    ["-n + 1", "n - (n - 1)", "-(n + 1)*n", "n/(2*n)/3", "(-1)^n", "(n^2)^n", "2^(-n)", "(2*n)!!", "(n!)!", "(n!)^2"],
)
def test_printing_keeps_just_the_brackets_that_matter(written):
    assert text(tree(f"(({written}))"), "a", "n") == written


def test_an_inverse_outside_a_product_prints_as_a_quotient():
    assert text(node("power", node("inverse", number(2)), node("index")), "a", "k") == "(1/2)^k"


def test_binomials_are_falling_products_on_both_sides_of_zero():
    for k in range(6):
        for n in range(-9, 10):
            falling = math.prod(Fraction(n, 2) - i for i in range(k))
            assert evaluate(tree(f"binomial(n/2, {k})"), n, RATIONALS) == falling / math.factorial(k)


def test_a_factorial_in_a_finite_field_does_not_depend_on_the_order_of_reading():
    field, factorial = GF(101), tree("n!")
    for n in (50, 60, 40, 3, 100, 101, 0):
        assert evaluate(factorial, n, field) == math.factorial(n) % 101


@pytest.mark.parametrize(
    ("written", "n", "reason"),
    [
        ("1/n", 0, "divides by zero"),
        ("mod(3, n)", 0, "divides by zero"),
        ("n!", -1, "factorial of -1"),
        ("n!!", -2, "factorial of -2"),
        ("binomial(n, n)", -1, "no agreed value"),
        ("2^(n/2)", 1, "not rational"),
        ("a(n-1)", 1, "a term"),
    ],
)
def test_an_undefined_value_gives_its_reason(written, n, reason):
    with pytest.raises(Undefined, match=reason):
        evaluate(tree(written), n, RATIONALS)


def test_a_floor_is_a_polynomial_on_each_finer_class():
    with pytest.raises(Finer) as finer:
        facts("floor(n/3)")
    assert finer.value.factor == 3
    for n in range(-6, 7):
        assert facts("floor(n/3)", 3, n % 3).polynomial(n) == n // 3


def test_orders_add_under_sums_and_multiply_under_products():
    assert facts("n^2*2^n + 3^n").order == 4
    assert facts("n!").order is None


def test_a_cancelled_pole_is_remembered():
    classifier = Classifier(RATIONALS, 1, 0)
    assert classifier.facts(tree("(n^2 - 4)/(n - 2)")).polynomial.coeffs() == [2, 1]
    assert [pole.coeffs() for pole in classifier.poles] == [[-2, 1]]


def test_a_whole_power_of_a_fraction_has_a_factorial():
    assert evaluate(tree("((1/2)^n)!"), 0, RATIONALS) == 1
