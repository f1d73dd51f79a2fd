import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import numpy
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from oracle import numbers

from zseq import GF, QQ, InputError, LimitError, Recurrence, Symbolic, ZMatrix, ZVector
from zseq.errors import abbreviate, brief
from zseq.fields import linalg
from zseq.fields.choice import as_field


class Fractions:
    """A user's own field."""

    zero, one = Fraction(0), Fraction(1)

    def __call__(self, value):
        return Fraction(value)

    def divide(self, a, b):
        return a / b

    def is_zero(self, a):
        return a == 0

    def __repr__(self):
        return "Fractions()"


t = sympy.Symbol("t")
FIELDS = [
    QQ,
    GF(5),
    GF(2**64 - 59),
    GF(2**127 - 1),
    GF(5, 3),
    GF(2**89 - 1, 2),
    Fractions(),
    Symbolic(),
    Symbolic("t, sqrt(5)"),
    sympy.QQ,
    sympy.GF(7),
    sympy.QQ_I,
    sympy.QQ.frac_field(t),
    sympy.QQ.algebraic_field(sympy.sqrt(5)),
]


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_every_field_solves_jumps_reduces_and_pickles(field):
    convert = as_field(field)
    C = Recurrence.periodic([[1, 1], [0, 0, 1]], field=field)
    assert C.field is field
    assert C.reduced().coefficients(1) == [convert(1), convert(-1)]
    for rows in ([[3, 2]], [[1, 1], [2, 0, 3]], [[0, 0, 1, 2]]):
        exact = Recurrence.periodic(rows).extend(0, lambda a: 1, rhs=2)
        x = Recurrence.periodic(rows, field=field).extend(0, ZVector.periodic([1], field=field), rhs=2)
        for y in (x, pickle.loads(pickle.dumps(x))):
            for n in (400, -300, 7):
                assert y[n] == convert(Fraction(int(exact[n].numerator), int(exact[n].denominator)))
        assert x[150:160] == [x[n] for n in range(150, 160)]
    fib = Recurrence.constant([1, 1], field=field).solve({0: 0, 1: 1})
    assert fib[0:300][-1] == fib[299] == convert(int(gmpy2.fib(299)))
    assert pickle.loads(pickle.dumps(fib[9])) == fib[9]
    assert ZMatrix(lambda a, b: b**a, field=field).det([0, 1, 2], [2, 1, 4]) == convert(-6)
    assert ZMatrix(lambda a, b: a + b, field=field).rank(range(4), range(4)) == 2
    assert str(fib.show(0, 3)).count("\n") == 2


@pytest.mark.parametrize(
    "value",
    [
        Fraction(-3, 2),
        Decimal("-1.50"),
        "-3/2",
        " −6 / 4\n",
        "-15e-1",
        "-.15E1",
        gmpy2.mpq(-3, 2),
        flint.fmpq(-3, 2),
        sympy.Rational(-3, 2),
        sympy.QQ(-3, 2),
        Fraction(gmpy2.mpq(-3, 2)),
    ],
)
def test_spellings_of_a_rational(value):
    assert type(QQ(value)) is gmpy2.mpq
    assert QQ(value) == Fraction(-3, 2)
    assert int(GF(7)(value)) == 2


@pytest.mark.parametrize("value", [4, "4", "8/2", Fraction(4), gmpy2.mpq(4), flint.fmpz(4), numpy.int8(4), sympy.S(4)])
def test_whole_numbers_are_mpz(value):
    assert type(QQ(value)) is gmpy2.mpz
    assert QQ(value) == 4


def test_terms_are_mpz_whenever_they_are_whole():
    x = Recurrence.constant(["1/2", "1/2"]).solve({0: 0, 1: 64})
    for terms in (x[-5:9], (x + x)[0:9], (x * x)[0:9], (x * "2/3")[0:9], [x[-999], x[999]]):
        assert all(type(term) is (gmpy2.mpz if term.denominator == 1 else gmpy2.mpq) for term in terms)


@pytest.mark.parametrize("value", [0.1, numpy.float64(0.1), gmpy2.mpfr(0.1), sympy.Float(0.1)])
@pytest.mark.parametrize("field", [QQ, GF(7), sympy.QQ.frac_field(t)])
def test_a_float_is_refused_with_its_exact_spelling(field, value):
    with pytest.raises(InputError, match=r'"0\.1" or "1/10"'):
        Recurrence.constant([value], field=field)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: QQ(2.0), "write 2"),
        (lambda: QQ(float("nan")), "finite"),
        (lambda: QQ(Decimal("inf")), "not a rational"),
        (lambda: QQ("1/0"), "zero"),
        (lambda: QQ("1,5"), "not a rational"),
        (lambda: QQ(None), "NoneType"),
        (lambda: QQ(1j), "complex"),
        (lambda: QQ(sympy.sqrt(2)), "field="),
        (lambda: QQ.divide(1, 0), "by zero"),
        (lambda: QQ(GF(7)(1)), r"GF\(7\) and QQ"),
        (lambda: GF(5)(GF(7)(1)), r"GF\(7\) and GF\(5\)"),
        (lambda: GF(5, 2)(GF(5, 3)("z")), "Cannot mix"),
        (lambda: GF(7)("1/14"), "denominator"),
        (lambda: GF(8), r"GF\(2, 3\)"),
        (lambda: GF(2**127 + 1), "not prime"),
        (lambda: GF(0), "not prime"),
        (lambda: GF(-7), "not prime"),
        (lambda: GF(7.0), "integer"),
        (lambda: GF(7, 0), "at least 1"),
        (lambda: ZVector(abs, field=7), "not a field"),
        (lambda: ZVector(abs, field=GF), "not a field"),
        (lambda: ZVector(abs, field=sympy.RR), "not exact"),
        (lambda: ZVector(abs, field=sympy.ZZ), "get_field"),
        (lambda: ZVector(abs, field=sympy.EX), "tell zero"),
        (lambda: ZVector.periodic([0.5], field=Fractions()), "float"),
        (lambda: ZVector.periodic([t], field=sympy.QQ), "not an element"),
        (lambda: ZVector.periodic([t + 0.5], field=sympy.QQ.frac_field(t)), "float"),
        (
            lambda: ZVector.periodic([sympy.QQ.algebraic_field(sympy.sqrt(2)).one], field=FIELDS[-1]),
            "Cannot mix",
        ),
    ],
)
def test_bad_elements_and_fields_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_oversized_input_is_refused():
    for call in (lambda: QQ("1e99999999999"), lambda: QQ(Decimal("1e-99999999999")), lambda: GF(2, 10**8)):
        with pytest.raises(LimitError):
            call()


def test_extension_fields():
    K = GF(3, 2)
    z = K("z")
    assert K is GF(3, 2)
    assert K([1, 2]) == 1 + 2 * z
    assert K(GF(3)(2)) == K(2)
    assert K.is_zero(z**8 - 1)
    assert Recurrence.constant([z, 0], field=K).dimension() == 1


def test_messages_stay_short():
    assert abbreviate(10**5000) == "10000000…00000000 (5001 digits)"
    assert abbreviate(1 - 10**5000) == "-99999999…99999999 (5000 digits)"
    assert len(brief([10**5000])) < 80
    assert len(brief(Fraction(10**5000, 3))) < 80


@given(
    numbers,
    st.integers(1, 5).flatmap(
        lambda n: st.lists(st.lists(st.integers(-1, 2), min_size=n, max_size=n), min_size=n, max_size=n)
    ),
)
def test_both_eliminations_agree_with_a_third(N, rows):
    for field in (N.field, as_field(sympy.GF(N.p, symmetric=False) if N.p else Fractions())):
        entries = [list(map(field, row)) for row in rows]
        assert linalg.rank(field, entries) == N.rank(rows)
        assert N(linalg.determinant(field, entries)) == N.det(rows)
        assert N.all(linalg.null_space(field, entries, len(rows))) == N.null_space(rows, len(rows))
