"""Laws are checked against the terms themselves."""

import random
from fractions import Fraction

import pytest

from zseq import GF, InconsistentError, UndefinedTermError, UnderdeterminedError, solve
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of


def read(x, n):
    try:
        return x[n]
    except (UndefinedTermError, UnderdeterminedError):
        return None


def checked_law(x, reach=30):
    core = core_of(x)
    for (low, high), rule in core.law().stretches(Span(-reach, reach)):
        terms = [read(x, n) for n in range(low, high + 1)]
        if rule is Lawless.UNDEFINED:
            assert all(term is None for term in terms), (x, low, high)
        elif rule is not Lawless.UNKNOWN:
            assert all(term is not None for term in terms), (x, low, high)
            for n in range(low + rule.order, high + 1):
                if isinstance(rule, Constant):
                    total = sum((c * x[n - j] for j, c in enumerate(rule.recurrence, 1)), core.field.zero)
                    assert core.field.equal(x[n], total), (x, n)
                else:
                    row = rule.row(n)
                    assert row[0] and row[-1], (x, n)
                    assert sum(c * x[n - j] for j, c in enumerate(row)) == 0, (x, n)
    return core.law()


def shape(law, n):
    rule = law.at(n).rule
    return rule.value if isinstance(rule, Lawless) else rule.order


@pytest.mark.parametrize(
    ("text", "left", "right"),
    [
        ("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1", 2, 2),
        ("a(n) = a(n-1) + a(n-2), a(5) = 1", "unknown", "unknown"),
        ("a(n) = n*a(n-1), a(0) = 1", "undefined", 1),
        ("a(n) = 2a(n-1) + n, a(0) = 1", 3, 3),
        ("a(n) = a(n-1) + 1/n, a(0) = 0", "undefined", 2),
        ("a(n) = n*a(n-1) + (-1)^n for n >= 1, a(0) = 1", "undefined", 2),
        ("n^3 a(n) = (34n^3-51n^2+27n-5)a(n-1) - (n-1)^3 a(n-2), a(0) = 1, a(1) = 5", "undefined", 2),
        ("(n-20)a(n) = 2(n-20)a(n-1) for n >= 1, a(0) = 1, a(20) = 7", "undefined", 1),
        ("a(n) = 2^n a(n-1), a(0) = 1", "unknown", "unknown"),
        ("a(n) = binomial(2n,n)/(n+1)", 0, 1),
        ("a(n) = binomial(n,5)", 6, 6),
        ("a(n) = binomial(1/2,n)", 0, 1),
        ("a(n) = binomial(-3,n)", "undefined", 1),
        ("a(n) = binomial(12,n)", 0, 0),
        ("a(n) = (5-n)!", 1, "undefined"),
        ("a(n) = 0^n", "undefined", 0),
        ("a(n) = 1/n!", "undefined", 1),
        ("a(n) = n!^2/(2n)!*4^n", "undefined", 1),
        ("a(n) = n! + 2^n + 1/(n-3)", "undefined", 3),
        ("a(n) = (2n-1)!!", "undefined", 1),
        ("a(n) = n!!", "undefined", 2),
        ("a(n) = binomial(n, floor(n/2))", 0, 4),
        ("a(n) = (-1)^n/n!", "undefined", 1),
        ("a(n) = 2^n*n/n", 1, 1),
        ("a(n) = 0^(2n-3)*0^n", "undefined", 0),
        ("a(n) = (-2n-3)!", 1, "undefined"),
        ("a(n) = a(n-1) + n^100, a(0) = 0", 102, 102),
        ("a(n) = n^n", "unknown", "unknown"),
        ("a(n) = 1/(2^n + 1)", "unknown", "unknown"),
    ],
)
def test_each_side_has_the_order_that_the_equation_gives(text, left, right):
    law = checked_law(solve(text))
    assert (shape(law, -100), shape(law, 100)) == (left, right)


def test_a_bounded_range_keeps_its_rule_and_a_lone_value_is_defined():
    law = checked_law(solve("a(n) = 3a(n-1) for 1 <= n <= 3, a(0) = 1, a(9) = 4"))
    assert law.at(2) == (Span(0, 3), Constant((3,)))
    assert [shape(law, n) for n in (-1, 4, 9, 10)] == ["undefined", "undefined", "unknown", "undefined"]


def test_polynomials_times_powers_have_constant_rules_over_a_finite_field():
    for text in ["a(n) = n*3^n + floor(n/2)", "a(n) = a(n-1) + binomial(n,5), a(0) = 1", "a(n) = 5^n + n"]:
        assert isinstance(checked_law(solve(text, field=GF(5))).at(100).rule, Constant)


def test_no_rule_claims_far_rows_that_a_retreat_may_drop():
    law = core_of(solve("a(n) = (n + 10^9)*a(n-1), a(0) = 1")).law()
    assert (shape(law, -2 * 10**9), shape(law, 10**12)) == ("unknown", 1)


def test_a_formula_that_starts_between_two_integers_has_its_terms():
    assert list(solve("a(n) = (2n-7)!")[4:7]) == [1, 6, 120]


def test_an_unforeseen_pole_of_a_formula_hides_no_other_term():
    x = solve("a(n) = 1/(2^n - 1024)")
    assert [read(x, n) for n in (10, 11)] == [None, Fraction(1, 1024)]


def test_a_far_power_is_sampled_where_it_is_small():
    law = core_of(solve("a(n) = 2^(n - 10^12) for n >= 10^12")).law()
    assert law.at(10**12) == (Span(10**12), Constant((2,)))


def random_formula(rng, depth):
    line = f"({rng.choice([-2, -1, 1, 1, 2])}*n + {rng.randint(-4, 6)})"
    if not depth:
        other = f"({rng.randint(-1, 2)}*n + {rng.randint(-3, 3)})"
        powers = [f"(-2)^{line}", f"0^{line}", f"4^({line}/2)"]
        return rng.choice([line, f"{line}!", f"{line}!!", f"binomial({line}, {other})", f"floor({line}/2)", *powers])
    return f"({random_formula(rng, depth - 1)} {rng.choice('+-**/')} {random_formula(rng, rng.randrange(depth))})"


def test_random_formulas_obey_their_laws(count=40):
    rng = random.Random(1)
    laws = [checked_law(solve(f"a(n) = {random_formula(rng, 1)}"), 15) for _ in range(count)]
    assert sum(shape(law, 100) != "unknown" for law in laws) > 0.8 * count


def test_random_equations_with_singular_rows_obey_their_laws(count=40):
    rng, solved = random.Random(2), 0
    for _ in range(count):
        factors = [rng.choice(["1", "2", f"(n - {rng.randint(-6, 6)})", "(2n + 1)", "(2 + (-1)^n)"]) for _ in range(3)]
        right = rng.choice(["0", "0", "n", "2^n", "1/(n - 3)", "n!"])
        where = rng.choice(["", "", " for n >= 2", " for -9 <= n <= 12"])
        text = "{}*a(n) = {}*a(n-1) + {}*a(n-2) + {}{}".format(*factors, right, where)
        try:
            x = solve(text, [1, 2])
        except InconsistentError:
            continue
        checked_law(x, 15)
        solved += 1
    assert solved > count // 2
