"""Terms that leave zseq: for SymPy, through `plain`, as text and as pickles."""

import json
import pickle
import statistics
import subprocess
import sys
from fractions import Fraction

import flint
import gmpy2
import numpy
import pytest
import sympy

from zseq import GF, QQ, InputError, Recurrence, ZVector, plain
from zseq.fields.choice import as_field
from zseq.fields.sympy_domains import converters

t, s, z = sympy.symbols("t s z")
fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})

EXACT = """
fib = zseq.Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
assert sympy.Matrix([[fib[101], fib[100]], [fib[100], fib[99]]]).det() is sympy.S.One
big, ratio, t = 354224848179261915075, zseq.QQ.divide(fib[100], 7), sympy.Symbol("t")
assert sympy.Integer(fib[100]) == big and sympy.Rational(ratio) == sympy.Rational(big, 7)
assert fib[100] * t + ratio == big * t + sympy.Rational(big, 7)
assert sympy.S.Half + fib[100] == fib[100] + sympy.S.Half == sympy.Rational(2 * big + 1, 2)
assert sympy.Matrix([zseq.GF(2**89 - 1)(-1), zseq.GF(2**61 - 1)(-1)]) == sympy.Matrix([2**89 - 2, 2**61 - 2])
assert "zseq" not in repr(sys.modules["sympy.core.sympify"].__spec__.loader.__class__)
"""


@pytest.mark.parametrize(
    "imports", ["import sympy, zseq", "import zseq; assert 'sympy' not in sys.modules; import sympy"]
)
def test_terms_reach_sympy_exactly_in_either_order_of_import(imports):
    subprocess.run([sys.executable, "-c", f"import sys; {imports}{EXACT}"], check=True)


def test_the_hook_registers_once_the_module_has_run(tmp_path, monkeypatch):
    (tmp_path / "has_converter.py").write_text("converter = {}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    monkeypatch.setattr(converters, "_MODULE", "has_converter")
    converters.install_converters()
    assert sys.meta_path[0].find_spec("has_converter", []) is None
    table = __import__("has_converter").converter
    del sys.modules["has_converter"]
    assert table[gmpy2.mpq](QQ("2/3")) == sympy.Rational(2, 3)


@pytest.mark.parametrize(
    ("field", "value", "expected"),
    [
        (QQ, 10**30, 10**30),
        (QQ, "-2/3", Fraction(-2, 3)),
        (GF(7), -1, 6),
        (GF(2**89 - 1), -1, 2**89 - 2),
        (GF(3, 2), 2, 2),
        (GF(3, 2), [1, 2], 1 + 2 * z),
        (sympy.QQ, 4, 4),
        (sympy.QQ, "1/4", Fraction(1, 4)),
        (sympy.GF(7), -1, 6),
        (sympy.QQ_I, 1 + sympy.I / 2, 1 + sympy.I / 2),
        (sympy.QQ.frac_field(t), 1 / (t + 1), 1 / (t + 1)),
        (sympy.QQ.algebraic_field(sympy.sqrt(11)), 1 + sympy.sqrt(11), 1 + sympy.sqrt(11)),
    ],
    ids=str,
)
def test_plain_converts_terms_containers_and_streams(field, value, expected):
    x = ZVector.periodic([value], field=field)
    for result in (plain(x[0]), plain([x[0:2]])[0][1], next(plain(x.forward())), plain({5: (x[0],)})[5][0]):
        assert result == plain(result) == expected
        assert type(result) is type(expected)


def test_plain_terms_work_in_other_libraries():
    assert type(plain(Fraction(gmpy2.mpq(2, 3))).numerator) is int
    assert json.loads(json.dumps(plain(fib[99:101]))) == [218922995834555169026, 354224848179261915075]
    assert statistics.mean(plain(fib[1:4])) == 4 / 3
    assert (numpy.array(plain(fib[90:92]), dtype=object) ** 2).sum() == fib[181]


def test_plain_refuses_what_it_cannot_convert():
    for value, remedy in ((fib, r"x\[0:10\]"), ("12", "str"), (fib[4] / fib[3], "QQ.divide")):
        with pytest.raises(InputError, match=remedy):
            plain(value)


def test_plain_does_not_guess_between_conjugate_fields():
    roots = [sympy.sqrt(13), -sympy.sqrt(13)]
    for root, x in [(root, ZVector.periodic([root], field=sympy.QQ.algebraic_field(root))) for root in roots]:
        for field in (None, QQ):
            with pytest.raises(InputError, match=r"plain\(x\[n\], x.field\)"):
                plain(x[0], field)
        assert plain(x[0:1], x.field) == [root]


ROOT3 = sympy.QQ.algebraic_field(sympy.sqrt(3), alias="w")


@pytest.mark.parametrize(
    "domain",
    [
        ROOT3,
        ROOT3.frac_field(t),
        sympy.GF(2**89 - 1),
        sympy.GF(2**107 - 1, symmetric=False).frac_field(t),
        sympy.QQ_I.frac_field(t),
        sympy.QQ.frac_field(t).frac_field(s),
        sympy.QQ[t].frac_field(s, z, order="grevlex"),
    ],
    ids=str,
)
def test_sympy_fields_and_their_terms_pickle_faithfully(domain):
    x = Recurrence.constant([getattr(domain, "symbols", [5])[0], 3], field=domain).solve({0: 1, 1: 2})
    expression = domain.to_sympy(x[-2])
    copied_domain, term, y = pickle.loads(pickle.dumps((domain, x[-2], x)))
    assert copied_domain == domain and str(copied_domain) == str(domain)
    assert term == y[-2] == x[-2]
    assert copied_domain.to_sympy(term) == expression


def test_other_peoples_pickles_are_unharmed():
    as_field(ROOT3)
    data = pickle.dumps(ROOT3)
    assert b"zseq" not in data
    assert pickle.loads(data).ext.alias == sympy.Symbol("w")
    residue = flint.fmpz_mod_ctx(10**30)(-7)
    assert pickle.loads(pickle.dumps(residue)) + residue == 10**30 - 14


@pytest.mark.parametrize("domain", [sympy.QQ, sympy.QQ_I, sympy.QQ.frac_field(t), ROOT3], ids=str)
def test_huge_terms_are_written_in_full(domain):
    field, digits = as_field(domain), "1" + "0" * 5000
    for value in (field(10**5000), field(Fraction(-3, 10**5000))):
        for factor in (field.one, *field.generators.values()):
            assert digits in field.text(value * factor) and digits in field.latex(value * factor)
    assert "5001" in str(ZVector.periodic([10**5000], field=domain).show(0, 1))
    small = field("-2/3")
    assert (field.text(small), field.latex(small)) == ("-2/3", sympy.latex(sympy.Rational(-2, 3)))
