import pytest
import sympy
from sympy import QQ, I, cos, pi, sqrt

from zseq import GF, Equation, guess, solve

t, s, n, a, x_1, a_1 = sympy.symbols("t s n a x_1 a_1")
CUBE_ROOT = sympy.cbrt(2)
ROOT = sympy.CRootOf(t**3 - t - 1, 0)
FIELDS = [
    (QQ.frac_field(t), t),
    (QQ.frac_field(t).frac_field(s), s / t),
    (sympy.GF(7).frac_field(t), t),
    (sympy.QQ_I, I),
    (QQ.frac_field(n, a), n * a),
    (QQ.frac_field(x_1, a_1), x_1 * a_1),
    (QQ.frac_field(pi, cos(t)), pi * cos(t)),
    (QQ.algebraic_field(sqrt(2)), sqrt(2)),
    (QQ.algebraic_field(sqrt(2) * I), sqrt(2) * I),
    (QQ.algebraic_field(CUBE_ROOT), CUBE_ROOT),
    (QQ.algebraic_field(ROOT, alias="w"), ROOT),
    (QQ.algebraic_field(sqrt(2)).frac_field(t), sqrt(2) * t),
]


def assert_reads_back(equation, terms, field):
    again = Equation(str(equation), field=field)
    assert again == equation
    assert all(x - y == 0 * y for x, y in zip(again.solve([terms[0]])[0 : len(terms)], terms, strict=True))


@pytest.mark.parametrize(("field", "generator"), FIELDS, ids=str)
def test_equations_over_sympy_fields_read_back(field, generator):
    g = field.from_sympy(generator)
    terms = [field.one / (g + g + field.one)]
    for _ in range(5):
        terms.append(-terms[-1] * g * g * g / (field.one + field.one))
    assert_reads_back(guess(terms, field=field), terms, field)
    y, k = sympy.Function("a"), sympy.Symbol("k")
    equation = Equation.from_sympy(y(k + 1) - (generator - 1) * y(k), y(k), field=field)
    assert_reads_back(equation, [field.one, g - field.one], field)
    assert not equation.solve({y(0): 1})[0] - field.one


def test_a_guess_over_an_extension_field_reads_back():
    field = GF(2, 3)
    terms = [field("z") ** (2 * k + 1) for k in range(12)]
    assert_reads_back(guess(terms, field=field), terms, field)


def test_a_constant_is_read_whole_where_its_factors_are_outside_the_field():
    field, y = QQ.algebraic_field(sqrt(-3)), sympy.Function("y")
    equation = Equation.from_sympy(y(n + 1) - sqrt(-3) * y(n), y(n), field=field)
    assert_reads_back(equation, [field.one, field.from_sympy(sqrt(-3)), field.convert(-3)], field)


def test_an_alias_does_not_hide_the_binomial():
    field = QQ.algebraic_field(CUBE_ROOT, alias="C")
    assert solve("a(n) = C(n, 2) + C1^3", field=field)[4] == field.convert(8)


def test_long_numbers_read_back():
    equation = Equation("a(n) = a(n-1), a(0) = 1/3^10000 - 10^5000*t", field=QQ.frac_field(t))
    assert Equation(str(equation), field=equation.field).values == equation.values


def test_added_names_give_way_to_the_sequence():
    assert solve("w(n) = 2w(n-1), w(0) = 1", field=FIELDS[10][0])[3] == FIELDS[10][0].convert(8)
    assert solve("x_n = 2x_{n-1}, x_1 = 1", field=QQ.frac_field(x_1))[3] == 4
