from math import prod
from random import Random

import pytest
from flint import fmpq, fmpq_poly

from zseq.formulas.closed.products import term_expression
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.terms import Factor, HypergeometricTerm

sympy = pytest.importorskip("sympy")
n = sympy.Symbol("n")
t, ONE = fmpq_poly([0, 1]), fmpq_poly([1])


def exact(value):
    return sympy.Rational(int(value.p), int(value.q))


def checked(top, bottom, first, numerator=ONE, denominator=ONE, count=5):
    """The formula, after comparing it with plain products."""
    term = HypergeometricTerm.with_ratio(top, bottom)
    term = term._replace(numerator=FieldPolynomial.of(numerator), denominator=FieldPolynomial.of(denominator))
    formula, product = term_expression(term, n, first), fmpq(1)
    for m in range(first, first + count):
        assert formula.subs(n, m).doit().expand() == exact(product * numerator(m) / denominator(m)), (formula, m)
        product *= top(m + 1) / bottom(m + 1)
    return formula


@pytest.mark.parametrize(
    ("top", "bottom", "first", "text"),
    [
        (t, ONE, 0, "factorial(n)"),
        (ONE, t, 0, "1/factorial(n)"),
        (t + 1, ONE, 0, "factorial(n + 1)"),
        (4 * t - 2, t + 1, 0, "binomial(2*n, n)/(n + 1)"),
        (4 * t + 2, t + 1, 0, "binomial(2*n + 1, n)"),
        (t, 4 * t - 2, 0, "1/binomial(2*n, n)"),
        (2 * t - 1, ONE, 0, "factorial(2*n)/(2**n*factorial(n))"),
        (3 * (3 * t - 1) * (3 * t - 2), 2 * t * (2 * t + 1), 0, "binomial(3*n, n)/(2*n + 1)"),
        (3 * (3 * t - 1) * (3 * t - 2), t**2, 0, "factorial(3*n)/factorial(n)**3"),
        ((4 * t - 2) ** 2, t**2, 0, "binomial(2*n, n)**2"),
        (11 - t, t, 0, "binomial(10, n)"),
        (2 * t, t - 1, 1, "2**(n - 1)*n"),
        (t, t + 1, 1, "2/(n + 1)"),
        (t + 1, t, 1, "(n + 1)/2"),
        (-t, t - 1, 1, "(-1)**(n + 1)*n"),
        (3 * t - 2, ONE, 0, "3**n*RisingFactorial(1/3, n)"),
        (t + 10**6, t, 0, "binomial(n + 1000000, 1000000)"),
        (t, ONE, 10**6, "RisingFactorial(1000001, n - 1000000)"),
        (t**2 + 1, ONE, 0, "RisingFactorial(1 - I, n)*RisingFactorial(1 + I, n)"),
        (t**3 + 2, ONE, 0, "Product(k**3 + 2, (k, 1, n))"),
    ],
)
def test_terms_are_written_as_in_books(top, bottom, first, text):
    assert str(checked(top, bottom, first, count=3)) == text


@pytest.mark.parametrize(
    ("top", "bottom", "first"),
    [
        (3 - t, t, 0),
        (2 * t - 1, ONE, -40),
        (3 * t - 1, ONE, -2),
        (3 * t + 100, 3 * t + 1, 0),
        (500 - t, t, 200),
        (4 * t - 2, t, 300),
        (ONE, t, -9),
        (t**2 - 2, t**2 + t + 1, -1),
    ],
)
def test_terms_that_end_or_start_far_away(top, bottom, first):
    checked(top, bottom, first)


def test_random_terms_equal_plain_products():
    random = Random(15)

    def linear(count):
        parts = (t + fmpq(random.randint(1, 9), random.choice([1, 1, 2, 2, 3, 4])) for _ in range(count))
        return prod(parts, start=ONE)

    for _ in range(12):
        top, bottom = linear(random.randint(0, 3)) * random.choice([1, -2, 6]), linear(random.randint(0, 3))
        numerator = (t - random.randint(0, 3)) * random.choice([ONE, 2 * t**2 + 1]) * linear(1)
        checked(top, bottom, random.randint(0, 2), numerator, linear(1), count=4)


def test_an_algebraic_parameter_takes_in_its_neighbours():
    modulus, root = t**2 - 2, sympy.sqrt(2)
    shifted, one = FieldPolynomial(modulus, [t, ONE]), FieldPolynomial.of(1, modulus)
    term = HypergeometricTerm(modulus, ONE, (Factor(shifted, 1),), one, shifted)
    assert term_expression(term, n, 0, root, scale=t) == sympy.RisingFactorial(root, n)
    assert term_expression(term, n, 0, root, scale=0 * t) == 0
    other = term._replace(constant=t + 1, numerator=shifted.shifted(3))
    value = (1 + root) ** 2 * (6 + root) * (2 + root)
    assert (term_expression(other, n, 1, root).subs(n, 3) - value).expand() == 0
