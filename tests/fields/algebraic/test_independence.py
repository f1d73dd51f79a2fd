import pytest
import sympy
from sympy import Abs, E, I, Rational, acos, atan, cos, cosh, exp, floor, gamma, log, pi, sin, sqrt, tan

from zseq import InputError, Symbolic
from zseq.fields.opaque.independence import check_independent
from zseq.fields.opaque.powers import as_product

x, y, t = sympy.symbols("x y t")
k = sympy.Symbol("k", integer=True)
f, a = sympy.Function("f"), sympy.IndexedBase("a")
ZERO = (1 + sqrt(2)) ** 2 - 3 - 2 * sqrt(2)

INDEPENDENT = [
    [t, cos(t)],
    [cos(x), cos(y), cos(x * y)],
    [cos(t), cosh(t), cos(sqrt(2) * t), cos(pi * t), pi],
    [exp(t), exp(t**2), log(t), log(t + 1), t],
    [2**k, 3**k, k],
    [x**t, y**t, x, y, log(x), 2**t],
    [sqrt(x), y, exp(x)],
    [sqrt(x + y), sqrt(x - y)],
    [f(t), f(t + 1), f(0), a[0], a[1], t],
    [gamma(x), acos(y), x, y],
    [(1 + sqrt(2)) ** t, pi**x, (-1) ** y],
    [E, exp(sqrt(2)), cos(1)],
    [pi, exp(pi), gamma(Rational(1, 4))],
    [sqrt(pi), x],
    [log(2), 2**t],
    [2 ** sqrt(2)],
    [atan(2)],
    [cos(sqrt(2) * pi)],
]
REFUSED = [
    [sin(t), cos(t)],
    [cos(t), cos(2 * t)],
    [tan(t), exp(I * t + 1)],
    [cos(x), cos(y), cos(x + y)],
    [exp(t), exp(t / 2)],
    [2**t, 3**t, 6**t],
    [(-1) ** t, cos(pi * t)],
    [x**t, x ** (t + 1)],
    [x**t, (x**2) ** t],
    [log(x), log(y), log(x * y)],
    [sqrt(x), x],
    [sqrt(x * y), x, y],
    [gamma(x), gamma(x + 1)],
    [f(x * (x + 1)), f(x**2 + x)],
    [log(2), log(4)],
    [log(2), log(3)],
    [pi, E],
    [pi, sqrt(pi)],
    [cos(1), sin(1)],
    [exp(pi), gamma(Rational(1, 3))],
    [sympy.EulerGamma],
    [sympy.zeta(3)],
    [Abs(x)],
    [floor(x)],
    [(-1) ** k],
    [cos(pi * k / 3)],
    [exp((x + 1) ** 2 - x**2 - 2 * x)],
    [exp(sin(t) ** 2 + cos(t) ** 2)],
    [exp(1 / ((x + 1) ** 2 - x**2 - 2 * x - 1))],
    [exp(ZERO)],
    [log(1 + ZERO)],
    [(1 + ZERO) ** t],
    [2 ** (1 + ZERO)],
    [x ** (1 + ZERO)],
    [exp(pi**2 * t)],
]


@pytest.mark.parametrize("generators", INDEPENDENT, ids=str)
def test_a_set_that_a_theorem_covers_is_accepted(generators):
    assert check_independent(generators) is None


@pytest.mark.parametrize("generators", REFUSED, ids=str)
def test_any_other_set_is_refused_by_name(generators):
    with pytest.raises(InputError, match="plain parameter") as caught:
        check_independent([*generators, sympy.Symbol("bystander")])
    assert all(str(generator).replace("**", "^") in str(caught.value) for generator in generators)
    assert "bystander" not in str(caught.value)


def test_symbols_must_be_told_apart_and_free_to_vary():
    with pytest.raises(InputError, match="Two different SymPy symbols are named x"):
        check_independent([x, cos(sympy.Symbol("x", positive=True))])
    with pytest.raises(InputError, match="assumptions on z"):
        check_independent([sympy.Symbol("z", zero=True)])


@pytest.mark.parametrize(
    "power",
    [exp(2 * t - x / 3 + I * pi / 3), 12 ** (t / 2 + 1), (x + 1) ** (t - 2), sqrt(x) ** 3, log(8), cos(t), E, x],
    ids=str,
)
def test_a_product_over_families_has_the_same_value_off_the_real_line(power):
    coefficient, plain, members = as_product(power)
    product = sympy.Mul(coefficient.to_sympy(), *(b**n for b, n in plain), *(g.member(c) for g, c in members))
    assert abs((product - power).evalf(40, subs={x: -3 - I, t: 2 + 5 * I})) < 1e-30


@pytest.mark.parametrize("pair", [(exp(t), exp(-t / 2)), (x, sqrt(x)), (4**t, 2**-t), (log(2), log(4)), (E, exp(2))])
def test_related_powers_share_a_family(pair):
    first, second = ([family for family, _ in as_product(power).members] for power in pair)
    assert first == second
    assert len(first) == 1


def test_symbolic_relates_whole_powers_of_one_family():
    F = Symbolic()
    assert F(6**t) * F(2**t) - F(4**t) * F(3**t) == 0
    assert F(log(8)) / F(log(2)) == 3
    assert F((x + 1) ** (t + 1)) / F((x + 1) ** t) == F(x + 1)
    assert F(sin(t).rewrite(exp)) ** 2 + F(cos(t).rewrite(exp)) ** 2 == 1


@pytest.mark.parametrize("pair", [(sin(t), cos(t)), (pi, E), (x, sqrt(x)), (exp(t), exp(t / 2))], ids=str)
def test_related_terms_of_an_open_field_do_not_meet(pair):
    first, second = map(Symbolic(), pair)
    with pytest.raises(InputError, match="plain parameter"):
        first + second


def test_a_repeated_generator_is_refused():
    with pytest.raises(InputError, match="two ways"):
        check_independent([x, x])
