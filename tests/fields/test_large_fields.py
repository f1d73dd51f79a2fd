"""Fields that are costly to set up or to compute in, and the advice for what is not a field."""

import re

import flint
import gmpy2
import pytest
import sympy

from zseq import GF, QQ, InputError, LimitError, Recurrence, limits
from zseq.fields import finite
from zseq.fields.choice import as_field

t, s = sympy.symbols("t s")
ROOT2 = sympy.QQ.algebraic_field(sympy.sqrt(2))


@pytest.mark.parametrize(
    "domain",
    [
        ROOT2.frac_field(t),
        ROOT2.frac_field(t, s),
        sympy.GF(7).frac_field(t),
        sympy.GF(7).frac_field(s, t),
        sympy.GF(7)[s].frac_field(t),
        sympy.QQ.frac_field(s).frac_field(t),
        sympy.QQ[s].frac_field(t),
        sympy.QQ_I.frac_field(t),
        sympy.QQ.frac_field(t),
        sympy.ZZ.frac_field(t),
    ],
    ids=str,
)
def test_equal_fractions_compare_equal(domain):
    field = as_field(domain)
    u, v = field(t), field.generators.get("s", field(5))
    fraction = field.divide(u + v, 2 * u * v + 1)
    for factor in (field(-3), 2 * v + 1, field.divide(3 * u + 2, 4 * v)):
        assert field.divide((u + v) * factor, (2 * u * v + 1) * factor) == fraction
    assert field(field.to_sympy(fraction)) == fraction
    C = Recurrence.constant([t, 3], field=domain)
    x = C.solve({0: 1, 1: 1})
    assert C.solve({-4: x[-4], -3: x[-3]})[0:2] == [domain.one] * 2


def test_far_terms_over_a_number_field_stay_small():
    domain = ROOT2.frac_field(t)
    term = Recurrence.constant([t, 3], field=domain).solve({0: 1, 1: 1})[-40]
    a = b = sympy.Poly(1, t, domain="QQ")
    for _ in range(40):
        a, b = (b - t * a) * sympy.Rational(1, 3), a
    assert term.denom == domain.one.denom
    assert domain.to_sympy(term) == a.as_expr()


def test_a_tower_that_sympy_cannot_compute_in_is_refused():
    with pytest.raises(InputError, match=r"frac_field\(s, t\)"):
        Recurrence.constant([t], field=sympy.GF(7).frac_field(s).frac_field(t))


def test_residues_of_two_large_sympy_fields_do_not_mix():
    with pytest.raises(InputError, match="Cannot mix"):
        as_field(sympy.GF(2**89 - 1))(sympy.GF(2**107 - 1)(3))


def test_a_quadratic_extension_of_a_large_prime_field():
    p = 2**2203 - 1
    z = GF(p, 2)("z")
    assert z**p != z and (z**p) ** p == z


@pytest.mark.parametrize(("p", "k"), [(2, 8), (2, 500), (10**9 + 7, 5), (2**89 - 1, 3)])
def test_the_modulus_is_flints_default(p, k):
    assert str(GF(p, k)("z") ** k) == str(flint.fq_default_ctx(p, k).gen() ** k)


@pytest.mark.parametrize(
    ("p", "k"), [(2, 10000), (2**61 - 1, 1000), (2**521 - 1, 100), (2**44497 - 1, 1)], ids=range(4)
)
def test_a_field_that_would_stall_is_refused(p, k):
    with pytest.raises(LimitError, match="max_steps"):
        GF(p, k)


def test_a_raised_limit_allows_a_costly_field_and_a_lowered_one_a_cheap_field(monkeypatch):
    with limits(max_steps=1):
        assert GF(13, 5)("z") ** (13**5 - 1) == 1
    monkeypatch.setattr(finite, "_modulus_cost", lambda p, k: 10**9)
    with pytest.raises(LimitError, match="1000000000 steps"):
        GF(13, 7)
    with limits(max_steps=10**9):
        assert GF(13, 7)("z") ** (13**7 - 1) == 1


def test_a_huge_number_with_a_small_factor_is_simply_not_prime():
    with pytest.raises(InputError, match="not prime"):
        GF(10**20000)


@pytest.mark.parametrize(("p", "k"), [(2, 48), (2, 64), (3, 100), (10**9 + 7, 2)])
def test_the_advice_for_a_prime_power_gives_arithmetic_modulo_it(p, k):
    with pytest.raises(InputError, match=re.escape(f"not arithmetic modulo {p}^{k}")) as caught:
        GF(p**k)
    assert f"x[n] % {p}**{k}" in str(caught.value)
    assert Recurrence.constant([1, 1]).solve({0: 0, 1: 1})[500] % p**k == gmpy2.fib(500) % p**k


@pytest.mark.parametrize("value", [1e300, -1e300, 1e-300, 1.5e40, 1e22, 2.0, 0.1, 5e-324])
def test_the_spellings_offered_for_a_float_can_be_pasted(value):
    with pytest.raises(InputError) as caught:
        QQ(value)
    for spelling in re.search(r"write (.*)\.$", str(caught.value))[1].split(" or "):
        assert QQ(spelling.strip('"') if '"' in spelling else int(spelling)) == QQ(repr(value))
