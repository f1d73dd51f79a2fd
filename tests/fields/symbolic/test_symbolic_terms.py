import operator
import pickle
import random
import re
from fractions import Fraction

import pytest
import sympy
from gmpy2 import mpq, mpz

from zseq import InputError, LimitError, Recurrence, Symbolic, SymbolicTerm, ZVector, limits, plain

F = Symbolic()
x, y, t = sympy.symbols("x y t")
ATOMS = [x, y, x + 1, x - y, sympy.sqrt(2), x + sympy.I, sympy.sqrt(3) * y, sympy.Rational(2, 3)]


@pytest.mark.parametrize("seed", range(8))
def test_arithmetic_agrees_with_sympy(seed):
    rng = random.Random(seed)
    expression = rng.choice(ATOMS)
    term = F(expression)
    for _ in range(4):
        operation = rng.choice([operator.add, operator.sub, operator.mul, operator.truediv])
        atom = rng.choice(ATOMS)
        expression, term = operation(expression, atom), operation(term, F(atom))
    point = {x: 7, y: -3}
    assert complex(plain(term.subs(point))) == pytest.approx(complex(expression.subs(point)))
    detour = (term + F("z - sqrt(2)")) * F("x - I") / F("x - I") - F("z - sqrt(2)")
    for same in (F(str(term)), F(plain(term)), pickle.loads(pickle.dumps(term)), detour):
        assert same == term
        assert hash(same) == hash(term)
    assert term.numerator / term.denominator == term


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("(r**3 - 1)/(r - 1)", "r^2 + r + 1"),
        ("2x² − 0.5", "2*x^2 - 1/2"),
        ("-x^-2", "-1/x^2"),
        ("1/(2x y)", "1/(2*x*y)"),
        ("1/(1 + √2)", "-1 + sqrt(2)"),
        ("1/(x - 2^(1/3))", "(x^2 + 2^(1/3)*x + 2^(2/3))/(x^3 - 2)"),
        ("(x + I)^2", "x^2 + 2*I*x - 1"),
        ("I^(10^18 + 2) + 0^0 + 0^2 + 0^(1/2)", "0"),
        ("exp(2t) exp(-t) + 1/cos(u)", "(cos(u)*exp(t) + 1)/cos(u)"),
        ("2^(2k + 1)", "2*(2^k)^2"),
        ("exp(2)", "E^2"),
        ("pi/+2", "pi/2"),
        ("CRootOf(x^3 - x - 1, 0)^3 - 1", "CRootOf(x^3 - x - 1, 0)"),
        ("r^(10^18)", "r^1000000000000000000"),
    ],
)
def test_formulas_print_and_read_back(text, shown):
    assert f"{F(text)}" == shown
    assert F(shown) == F(text)


@pytest.mark.parametrize(
    "value",
    [
        *("", "x +", "x y)", "2 3", "f(x)", "x; y", "1/(x - x)", "0^x", "(" * 200, "-" * 2000, "CRootOf(x, 3)"),
        *("sin(t) + cos(t)", 0.5, 1j, None, x / 2.0, sympy.oo, 1 / ((x + 1) ** 2 - x**2 - 2 * x - 1)),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_values_are_refused(value):
    with pytest.raises(InputError):
        F(value)


def test_terms_mix_with_numbers():
    r = F("r")
    for half in (Fraction(1, 2), mpq(1, 2), sympy.S.Half):
        assert r / (2 * r) == half == r * half / r
        assert (half - r) + (half + r) == 1
    assert {Fraction(1, 2): "half", 3: "three"}[r / (2 * r)] == "half"
    assert mpz(3) * r / +r == 3 == int(F("sqrt(9)"))
    assert 2**r == F("2^r")
    assert r != "r"
    assert plain([r / r, F("1/2"), r]) == [1, Fraction(1, 2), sympy.Symbol("r")]
    for bad in (lambda: r + 0.5, lambda: int(r), lambda: SymbolicTerm("r")):
        with pytest.raises(InputError):
            bad()
    with pytest.raises(TypeError):
        r + None


def test_terms_mix_with_sympy():
    term, square = F("x^2 + 2x + 1"), (x + 1) ** 2
    assert term == square
    assert square == term
    assert not square != term  # noqa: SIM202
    assert x != term != sympy.oo
    assert term / (x + 1) - x == 1
    assert sympy.expand(square - term) == 0 == sympy.expand(term) - square.expand()
    assert sympy.Matrix([[term, 1], [0, F("y")]]).det().expand() == (square * y).expand()
    assert F(sympy.Poly(square)) == term
    assert F("cos(t)") != sympy.sin(t)
    assert F("cos(t)") * 0 + F("sin(t)") == sympy.sin(t)
    assert F("x/y")._repr_latex_() == f"${F.latex(F('x/y'))}$" == r"$\frac{x}{y}$"


def test_symbols_keep_their_assumptions():
    positive = sympy.Symbol("x", positive=True)
    assert plain(Symbolic([positive, "y"])("x*y")) == positive * y
    assert plain(F("x") + positive) == 2 * positive
    with pytest.raises(InputError, match="assumptions"):
        Symbolic(positive, sympy.Symbol("x", integer=True))


def test_substitution():
    term = F("x/(y - 1)")
    assert term.subs(x="y", y="x") == F("y/(x - 1)")
    assert term.subs(y, 2) == term.subs([("y", 2)]) == term.subs({F("y"): 2}) == x
    assert F("cos(t) + x").subs(t="pi") == F("cos(t) + x").subs("cos(t)", -1) == x - 1
    for arguments in (("y", 1), ("y",), ("2y", 1), (3,)):
        with pytest.raises(InputError):
            term.subs(*arguments)


def test_a_closed_field_says_what_to_paste():
    closed = Symbolic("r, sqrt(6)")
    assert closed("sqrt(2)*sqrt(3) + s - s") == F("sqrt(6)")
    assert closed.adopt("s") is None
    assert F.adopt("s") == F("s")
    assert pickle.loads(pickle.dumps(closed)) == closed == Symbolic("sqrt(6)", "r") != F
    for outsider in ("r + s", "sqrt(2)", "I*r"):
        with pytest.raises(InputError) as caught:
            closed(outsider)
        wider = Symbolic(re.search(r'field=Symbolic\("(.*?)"\)', str(caught.value))[1])
        assert wider(outsider) == F(outsider)


def test_vectors_over_different_fields_combine():
    u, v, w = (
        ZVector.periodic([name], field=field) for name, field in zip("rst", (*map(Symbolic, "rs"), F), strict=True)
    )
    assert (u + v).field == Symbolic("r, s")
    assert (u + v - w)[5] == (v - w + u)[-5] == F("r + s - t")


def test_combined_vectors_jump_and_a_narrow_recurrence_says_what_to_paste():
    u, v = (Recurrence.constant([name], field=Symbolic(name)).solve({0: 1}) for name in "rs")
    assert (u + v)[10**12] == F("r^(10^12) + s^(10^12)")
    assert (u * v)[-(10**12)] == F("(r s)^-(10^12)")
    assert u.convolve(v)[1] == F("r + s")
    with pytest.raises(InputError, match=r'field=Symbolic\("r, s"\)'):
        Recurrence.constant(["r"], field=u.field).solve({0: 0}, rhs=v)
    assert Recurrence.constant(["r"], field=F).solve({0: 0}, rhs=v)[2] == F("r s + s^2")


def test_sizes_are_limited():
    for text in ("(x + y + z)^(10^6)", "(2r)^(10^18)", "(r^(10^18) - 1)/(r - 1)"):
        with pytest.raises(LimitError):
            F(text)
    assert Recurrence.constant(["r"], field=F).solve({0: 1})[-(10**18)] == F("r^-(10^18)")
    with limits(max_bits=10**5):
        for row in (["x", 1], ["x + I"], ["1/x", "y"]):
            with pytest.raises(LimitError):
                Recurrence.constant(row, field=F).solve(dict.fromkeys(range(len(row)), 1))[10**9]
