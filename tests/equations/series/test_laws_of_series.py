from math import comb

import pytest

from zseq import GF, LimitError, equal, equation_of, solve
from zseq.equations.series.laws.derivation import differential_equation
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Lawless, Stretch
from zseq.lazy.laws.least import satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of
from zseq.text.parser import parse

CATALAN = "(1-sqrt(1-4x))/(2x)"


def last_rule(x):
    """Every rule is checked against the first terms, which come from the expansion."""
    core = core_of(x)
    for span, rule in core.law().stretches(Span(-8, 30)):
        assert isinstance(rule, Lawless) or satisfies(core, Stretch(span, Lawless.UNKNOWN), rule)
    return rule


@pytest.mark.parametrize(
    ("text", "order"),
    [
        (f"G.f.: {CATALAN}", 1),
        ("G.f.: 2/(1+sqrt(1-4x))", 1),
        (f"G.f.: 1/(1-x*{CATALAN})", 1),
        (f"G.f.: sqrt({CATALAN})", 1),
        ("G.f.: (1-x-sqrt(1-2x-3x^2))/(2x^2)", 2),
        ("G.f.: sqrt(4-4x)/x^3", 1),
        ("G.f.: sqrt(1/(1-x)) + x^5", 1),
        ("G.f.: sqrt(1-4x)*sqrt(1-4x)", 0),
        ("G.f.: sqrt((x-1)^2) + sqrt(1/(x-1)^2)", 1),
        ("G.f.: 1/(sqrt(1-x)*sqrt(1+x) + sqrt(1-x^2))", 2),
        ("G.f.: log((1+sqrt(1-4x))/2)", 1),
        ("E.g.f.: exp(-x)/(1-x)", 2),
        ("E.g.f.: 1/exp(x)", 1),
        ("E.g.f.: 1/(1-x)", 1),
        ("E.g.f.: sqrt(exp(2x)/(1-x))", 2),
        ("E.g.f.: exp(log(1+x)/3)", 1),
        ("E.g.f.: exp(1-sqrt(1-2x))", 2),
        ("E.g.f.: sin(x)^2 + cos(x)^2", 0),
        ("E.g.f.: sinh(x)*cosh(2x)", 4),
        ("E.g.f.: sin(asin(x)/3)", 2),
        ("E.g.f.: exp(atan(x))", 2),
        ("E.g.f.: log(1-x)^3", 3),
        ("E.g.f.: atanh(x)", 2),
        ("E.g.f.: asinh(x)", 2),
        ("E.g.f.: Sum_{k=1..3} exp(k*x)/k", 3),
    ],
)
def test_the_law_holds_and_is_short(text, order):
    assert last_rule(solve(text)).order == order


@pytest.mark.parametrize(
    "text", ["exp(exp(x)-1)", "tan(x)", "1/(2-exp(x))", "(1+x)^x", "log(1+log(1+x))", "x/log(1+x)"]
)
def test_other_functions_have_no_rule(text):
    assert last_rule(solve(f"E.g.f.: {text}")) is Lawless.UNKNOWN


def test_an_infinite_product_has_no_rule():
    assert last_rule(solve("G.f.: Product_{k>=1} (1 - x^k)")) is Lawless.UNKNOWN


def test_dependent_roots_give_no_wrong_rule():
    x = solve("G.f.: 1/(sqrt((1+sqrt(1-x))^2) + 1 + sqrt(1-x))")
    assert last_rule(x) is Lawless.UNKNOWN
    assert equal(solve("G.f.: sqrt((1+sqrt(1-x))^2)"), solve("G.f.: 1 + sqrt(1-x)"))


def test_far_terms_jump():
    n = 20_000
    assert solve(f"G.f.: {CATALAN}")[n] == comb(2 * n, n) // (n + 1)


def test_a_finite_field_has_terms_but_no_rule():
    x = solve(f"G.f.: {CATALAN}", field=GF(7))
    assert last_rule(x) is Lawless.UNKNOWN
    assert x[500] == comb(1000, 500) // 501 % 7


def test_the_annihilator_is_homogeneous():
    tree = parse("G.f.: log(1+x)", RATIONALS).series.tree
    assert [c.coeffs() for c in differential_equation(tree).annihilator.coefficients] == [[], [1], [1, 1]]


@pytest.mark.parametrize("text", ["exp(x)/(1-x^(10^12))", "log(1+x)^100"])
def test_a_large_law_stops_by_the_limits(text):
    with pytest.raises(LimitError):
        equation_of(solve(f"G.f.: {text}"))
