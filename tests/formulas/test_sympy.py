import subprocess
import sys

import pytest
import sympy
from sympy import Eq, Function, binomial, factorial, floor, sqrt, symbols

from zseq import (
    GF,
    Equation,
    Frieze,
    InputError,
    ParseError,
    Recurrence,
    ZVector,
    closed_form,
    generating_function,
    left_twist,
    quasiperiod,
    right_twist,
    solve,
)

t, u, n, z = symbols("t u n z")
y = Function("y")
K = sympy.QQ.frac_field(t, u)
FIB = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})


def test_an_indeterminate():
    for x in (
        Recurrence.constant([t, 1], field=K).solve({0: 0, 1: 1}),
        solve("x[n] = t·x[n-1] + x[n-2]", [0, 1], field=K),
    ):
        assert (x[-2], x[4]) == (K(-t), K(t**3 + 2 * t))
        assert K.to_sympy(x[150]) == sympy.Add(*(sympy.binomial(149 - k, k) * t ** (149 - 2 * k) for k in range(75)))
    legendre = Equation("(n+1)P(n+1) = (2n+1)t P(n) - nP(n-1), P(0) = 1", field=K)
    assert K.to_sympy(legendre.solve()[7]).expand() == sympy.legendre(7, t)
    assert Equation(str(legendre), field=K) == legendre
    assert solve("a(n) = t^n a(n-1)/(1+u), a(0) = tu", field=K)[-2] == K(t**2 * u * (1 + u) ** 2)
    with pytest.raises(ParseError, match="argument of the term"):
        Equation("P_{n+1}(t) = t P_n(t) + 1", field=K)
    with pytest.raises(ParseError, match="both the index and a generator"):
        Equation("a(t) = a(t-1)", field=K)
    with pytest.raises(ParseError, match="cannot hold a generator"):
        Equation("a(n) = 2^t a(n-1)", field=K)


def test_a_number_field():
    L = sympy.QQ.algebraic_field(sqrt(5))
    golden = Equation("a(n) = (1 + sqrt(5))/2 * a(n-1), a(1) = sqrt(5)", field=L)
    assert L.to_sympy(golden.solve()[-1]) == (3 * sqrt(5) - 5) / 2
    assert Equation(str(golden), field=L) == golden
    with pytest.raises(ParseError, match="square root"):
        Equation("a(n) = sqrt(2)a(n-1)", field=L)
    assert solve("a(n) = I*a(n-1), a(0) = 1", field=sympy.QQ_I)[10**18 + 2] == sympy.QQ_I(-1)


def test_friezes_and_twists_with_indeterminates():
    F = Frieze.from_quiddity([t, (1 + u) / t, (1 + t) / u, u, (1 + t + u) / (t * u)], field=K)
    assert F.is_tame()
    assert quasiperiod(F.recurrence(), 5) == K(-1)
    assert F.dual().dual().rows == F.rows
    A = Recurrence.periodic([[t, 1], [1, u]], field=K).basis()
    assert [row[-2:3] for row in right_twist(left_twist(A))] == [row[-2:3] for row in A]


def test_equations_from_sympy():
    catalan = Equation.from_sympy(Eq((n + 2) * y(n + 1), (4 * n + 2) * y(n)), y(n))
    assert catalan.solve({y(0): 1})[-2:5] == [0, -0.5, 1, 1, 2, 5, 14]
    rest = binomial(2 * n, n) / (n + 1) - factorial(n) * floor(n / 2) + sympy.Mod(n, 3) * 2**-n
    b = sympy.IndexedBase("b")
    equation = Equation.from_sympy(b[n] - rest, b[n])
    assert equation.solve().show(0, 7).to_sympy() == sympy.Matrix([rest.subs(n, k) for k in range(7)])
    assert Equation(str(equation)) == equation
    assert Equation.from_sympy(y(n) - (t + 1) * y(n - 1), y(n), field=K).solve([1])[2] == K((t + 1) ** 2)


@pytest.mark.parametrize(
    ("expression", "term", "message"),
    [
        (y(n) - y(n - 1) ** 2, y(n), "not linear"),
        (y(n) - sympy.sin(n) * y(n - 1), y(n), "sin"),
        (y(n) - Function("w")(n), y(n), "not a term of y"),
        (y(n) - t * y(n - 1), y(n), "field="),
        (y(n) - 0.5 * y(n - 1), y(n), "float"),
        (y(n) == y(n - 1), y(n), "bool"),
        (y(n), y, "such as y"),
    ],
)
def test_bad_sympy_input(expression, term, message):
    with pytest.raises(InputError, match=message):
        Equation.from_sympy(expression, term)


def test_a_scaled_index_from_sympy():
    x = Equation.from_sympy(y(n) - 2 * y(n / 2) - n, y(n)).solve({y(1): 0})
    assert [x[2**k] for k in range(8)] == [k * 2**k for k in range(8)]


VECTORS = {
    "Fibonacci": lambda: FIB,
    "repeated roots": lambda: solve("x[n+3] = x[n+2] + x[n+1] - x[n]", [1, 4, 2]),
    "no radicals": lambda: solve("x[n+5] = -6x[n+2] + x[n+1] + x[n]", [1, 0, 0, 2, 0]),
    "complex roots, twice": lambda: solve("a(n) = -2a(n-2) - a(n-4)", [1, 2, 3, 5]),
    "affine": lambda: solve("2a(n) = a(n-1) + n + 3^n, a(0) = 1/3"),
    "periodic": lambda: Recurrence.periodic([[2], [1, 1]]).solve({0: 1}),
    "closure": lambda: FIB * FIB.shift(2) - 3 * FIB.reversal() + ZVector.polynomial([0, 1]),
    "zero": lambda: FIB - FIB,
    "indeterminate": lambda: Recurrence.constant([t + 1, -t], field=K).solve({0: 0, 1: 1}),
}


@pytest.mark.parametrize("name", VECTORS)
def test_closed_forms_hold_on_both_sides_of_zero(name):
    x = VECTORS[name]()
    formula = closed_form(x, n)
    for k, term in zip(range(-10, 11), x.show(-10, 11).to_sympy(), strict=True):
        assert abs((formula.subs(n, k) - term).subs(t, 7).evalf(40)) < 1e-25


@pytest.mark.parametrize("name", VECTORS)
def test_generating_functions(name):
    x = VECTORS[name]()
    top, bottom = sympy.fraction(generating_function(x))
    series = sum(term * z**k for k, term in enumerate(x.show(0, 30).to_sympy()))
    assert all(sympy.expand(series * bottom - top).coeff(z, k) == 0 for k in range(30))
    assert sympy.gcd(top, bottom).free_symbols == set()


def test_repeated_roots_give_independent_solutions():
    forms = [closed_form(x, n) for x in Equation("x[n+3] = x[n+2] + x[n+1] - x[n]").basis()]
    assert sympy.Matrix([[f.subs(n, k) for k in (10, 11, 20)] for f in forms]).rank() == 3


def test_closure_keeps_the_jump():
    p = GF(10**9 + 7)
    fib = Recurrence.constant([1, 1], field=p).solve({0: 0, 1: 1})
    assert (fib.shift(1) * fib.shift(-1) - fib * fib)[10**18 + 1] == -1
    assert generating_function(fib, u) == u / (1 + (10**9 + 6) * (u + u**2)).expand()


def test_one_sided_sequences():
    x = solve("a(n) = 2a(n-1) for n > 3, a(1) = 5, a(2) = 7, a(3) = 8")
    assert sympy.simplify(generating_function(x) - (5 * z + 7 * z**2 + 8 * z**3 / (1 - 2 * z))) == 0
    assert [closed_form(x, n).subs(n, k) for k in range(1, 6)] == [5, 7, 8, 16, 32]
    gapped = closed_form(solve("a(n) = 2a(n-1) for n > 2, a(0) = 9, a(2) = 4"), n)
    assert [gapped.subs(n, k) for k in (0, 2, 3)] == [9, 4, 8]
    assert closed_form(Recurrence.constant([3]).solve_from(0, [1])) == 3**n
    assert generating_function(ZVector.from_dict({-1: 2, 3: 1}), start=-1) == 2 / z + z**3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: generating_function(ZVector(abs)), "guess"),
        (lambda: closed_form(ZVector(abs)), "constant recurrence"),
        (lambda: closed_form(ZVector.periodic([1], field=GF(2))), "characteristic 0"),
        (lambda: closed_form(FIB * ZVector(lambda n: 1, support=(None, 0))), "goes on to the left"),
        (lambda: closed_form(FIB, "n"), "Symbol"),
        (lambda: closed_form(ZVector.periodic([1], field=K), t), "generator"),
        (lambda: generating_function(ZVector.periodic([1], field=GF(2, 2))), "no expressions"),
    ],
)
def test_what_has_no_formula(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_core_works_without_sympy_and_numpy():
    script = """
import sys
sys.modules["sympy"] = sys.modules["numpy"] = None
from zseq import *
x = solve("a(n) = a(n-1) + a(n-2)", [0, 1])
assert guess(x[0:12]).solve()[-8] == -21
for call in (lambda: closed_form(x), lambda: generating_function(x), lambda: Equation.from_sympy(1, 2),
             x.show(0, 2).to_sympy, x.show(0, 2).to_numpy):
    try:
        call()
    except ImportError as error:
        print(isinstance(error, ZseqError), str(error).rpartition("Run: ")[2])
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert output.splitlines() == ["True pip install sympy"] * 4 + ["True pip install numpy"]


def test_one_changed_term_has_its_case():
    assert closed_form(FIB + ZVector.unit(0)) == sympy.Piecewise((1, sympy.Eq(n, 0)), (closed_form(FIB), True))
