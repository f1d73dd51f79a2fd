from fractions import Fraction

import pytest

from zseq import GF, QQ, LimitError, UndecidableError, ZVector, equal, equation_of, solve
from zseq.lazy.laws.law import Lawless, Stretch
from zseq.lazy.laws.least import satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of

QUICKSORT = "C(n) = n - 1 + (2/n)*Sum_{k=0..n-1} C(k), C(0) = 0"


def last_rule(x):
    """It is checked against the first terms, which are plain sums."""
    core = core_of(x)
    *_, (span, rule) = core.law().stretches()
    if not isinstance(rule, Lawless):
        assert satisfies(core, Stretch(Span(span.low, span.low + 16), Lawless.UNKNOWN), rule)
    return rule


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("a(n) = Sum_{k=1..n} (n - 1 + a(k-1) + a(n-k))/n, a(0) = 0", 2),
        ("a(n) = Sum_{k=0..n-1} a(k), a(0) = 1, a(7) = 3", 1),
        ("a(n) = Sum_{k=1..n} binomial(n-1, k-1)*k!*a(n-k), a(0) = 1", 2),
        ("a(n) = 2^n*Sum_{k=0..n-1} a(k)/2^k, a(0) = 1", 1),
        ("a(n) = Sum_{k=1..n-1} (n+k)^2*a(k), a(1) = 1", 3),
        ("a(n) = Sum_{k=1..n-1} (n*k - (n+k))^2*a(k), a(1) = 1", 3),
        ("a(n) = 1 + Sum_{k=-3..n-1} 2^(n+k)/4^k*a(k), a(-3) = 1", 2),
        ("a(n) = n + Sum_{k=0..n-1} binomial(3, k)*a(k), a(0) = 1", 2),
        ("a(n) = n for n <= 4; a(n) = Sum_{k=2..n-2} k*a(k) for n > 4", 2),
        ("a(n) = Sum_{k=0..n-1} a(k) + Sum_{k=1..2} k*a(n-k), a(0) = 1, a(1) = 1", 3),
        ("a(1) = 1, a(2) = 2; a(n+1) = a(n) + Sum_{i=1..n} (a(i) - a(1)) for n >= 2", 3),
        ("a(n) = 3a(n-1) + Sum_{k=1..floor(n/4)} 2a(n-4k), a(0) = 1", 5),
        ("a(n) = Sum_{k=0..(n-1)/2} k*a(n-1-2k), a(0) = 1", 4),
        ("a(n) = n + Sum_{k=1..n-1} (-1)^k*a(k), a(1) = 1", 2),
        ("a(n) = Sum_{k=1..n-1} (-1)^k*k*a(k), a(1) = 1", 2),
        ("(n-5)*a(n) = Sum_{k=0..n-1} a(k), a(0) = 1, a(5) = 1", 1),
    ],
)
def test_separable_sums_reduce_to_fixed_lags(text, order):
    assert last_rule(solve(text)).order == order


@pytest.mark.parametrize("field", [QQ, GF(7)])
@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("a(n) = Fibonacci(n)^2 + Sum_{k=1..n} (Fibonacci(2k) - k)*a(n-k), a(0) = 1", 5),
        ("a(n) = a(0)*n + a(n-1) + Sum_{k=0..n-3} (-1)^(n-k)*a(k), a(0) = 2", 5),
        ("a(n) = Sum_{k=1..n} floor(k/2)*a(n-k), a(0) = 1", 3),
        ("Sum_{k=0..n} (n-k+1)*a(k) = 2^n", 1),
    ],
)
def test_convolutions_have_constant_rules_over_any_field(text, order, field):
    assert len(last_rule(solve(text, field=field)).recurrence) == order


@pytest.mark.parametrize(
    "text",
    [
        "a(n+1) = Sum_{k=0..n} binomial(n, k)*a(k), a(0) = 1",
        "a(n) = Sum_{k=0..n-1} 2^k*a(k), a(0) = 1",
        "a(n) = Sum_{k=0..n-1} a(k)/(n+k), a(0) = 1",
        "a(n) = Sum_{k=0..n-1} 2^(k^2)*a(k), a(0) = 1",
        "a(n) = Sum_{k=1..n} a(n-k)/Fibonacci(k), a(0) = 1",
        "a(n) = Sum_{k=0..n-1} Sum_{j=0..k} a(j), a(0) = 1",
        "a(n) = Sum_{k=0..n-1} a(floor(k/2)), a(0) = 1",
        "a(n) = 1/(n-9) + Sum_{k=0..n-1} a(k), a(0) = 1",
        "(n-9)*a(n) = Sum_{k=0..n-1} a(k), a(0) = 1",
        "a(2n) = a(n); a(2n+1) = a(n) + 1; a(0) = 0",
    ],
)
def test_other_rows_have_no_rule(text):
    assert last_rule(solve(text)) is Lawless.UNKNOWN


def test_a_varying_weight_gives_no_rule_over_a_finite_field():
    for weight in ("k", "n", "(n-k)!"):
        x = solve(f"a(n) = 1 + Sum_{{k=0..n-1}} {weight}*a(k), a(0) = 1", field=GF(7))
        assert last_rule(x) is Lawless.UNKNOWN


def test_a_known_kernel_needs_a_law():
    text = "a(n) = Sum_{k=1..n} w(k)*a(n-k), a(0) = 1"
    assert last_rule(solve(text, known={"w": ZVector.periodic([1, 2])})).order == 2
    with pytest.raises(UndecidableError):
        equation_of(solve(text, known={"w": lambda k: 1}))


def test_quicksort_jumps_to_its_closed_form():
    n = 1000
    harmonic = sum(Fraction(1, k) for k in range(1, n + 1))
    assert solve(QUICKSORT)[n] == 2 * (n + 1) * harmonic - 4 * n
    assert equal(solve(QUICKSORT), solve("n*C(n) = (n+1)*C(n-1) + 2n - 2 for n >= 1, C(0) = 0"))


def test_far_terms_jump_over_a_finite_field():
    x = solve("a(n) = Sum_{k=0..n-1} a(k)", {0: 1}, field=GF(101))
    assert x[10**18] == pow(2, 10**18 - 1, 101)


def test_a_far_value_stops_the_law_and_not_the_terms():
    x = solve("a(n) = Sum_{k=0..n-1} a(k), a(0) = 1, a(10^9) = 1")
    with pytest.raises(LimitError):
        equation_of(x)
    assert x[400] == 2**399
