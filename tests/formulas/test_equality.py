import pytest

from zseq import (
    GF,
    QQ,
    InputError,
    LimitError,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    ZVector,
    equal,
    limits,
    solve,
)
from zseq.formulas.equality import first_difference
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.support import EVERYWHERE, Span
from zseq.lazy.vector import core_of

FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
POWERS = "a(n) = 2a(n-1), a(0) = 1"


@pytest.mark.parametrize("field", [QQ, GF(3), GF(3, 2)], ids=repr)
def test_cassinis_identity_holds_on_all_of_z(field):
    fib = solve(FIBONACCI, field=field)
    left = fib.shift(1) * fib.shift(-1) - fib * fib
    assert equal(left, ZVector.periodic([1, -1], field=field))
    assert equal(left * left, 1)
    assert not equal(left, 1)


def test_a_free_term_at_a_singular_row_is_compared():
    text = "(n-20)a(n) = 2(n-20)a(n-1) for n >= 1"
    assert not equal(solve(text, {0: 1, 20: 7}), solve(POWERS))
    assert equal(solve(text, {0: 1, 20: 2**20}), solve(POWERS), start=0)
    with pytest.raises(UndefinedTermError, match="n >= 20"):
        equal(solve(text, {0: 1}), solve(POWERS), start=0)


def test_undetermined_terms_prove_nothing():
    with pytest.raises(UndecidableError, match="would settle"):
        equal(solve("a(n) = a(n-2), a(0) = 1"), 1)
    assert not equal(solve("a(n) = a(n-2), a(0) = 1"), 2)


def test_a_rule_proves_nothing_of_terms_that_cannot_be_read():
    unsettled = core_of(solve("a(n) = a(n-2), a(0) = 0"))
    rule = Constant((0, 1))
    whole = Core(unsettled.field, unsettled.term, law=lambda: Law.everywhere(rule))
    with pytest.raises(UnderdeterminedError, match="would settle"):
        first_difference(whole, EVERYWHERE)
    stretches = [Stretch(Span(None, 6), rule), Stretch(Span(7), Lawless.UNDEFINED)]
    with pytest.raises(UndefinedTermError, match="start=7 "):
        first_difference(Core(unsettled.field, unsettled.term, law=lambda: Law(stretches)), EVERYWHERE)


@pytest.mark.parametrize("n", [-(10**4), 10**4])
def test_one_far_term_makes_a_difference(n):
    fib = solve(FIBONACCI)
    changed = fib + ZVector.unit(n)
    assert not equal(fib, changed)
    assert not equal(fib, changed, start=n)
    assert equal(fib, changed, start=n + 1)


def test_a_near_difference_needs_no_far_term():
    fib = solve(FIBONACCI)
    assert not equal(fib, fib + ZVector.from_dict({-(10**12): 1, 500: 1, 10**12: 1}))


def test_a_term_out_of_reach_is_an_error_and_not_a_verdict():
    fib = solve(FIBONACCI)
    with pytest.raises(LimitError):
        equal(fib, fib + fib * ZVector.unit(10**12))


def test_sequences_given_far_away_are_compared_there():
    far = 10**12
    x = solve("a(n) = 2a(n-1)", {far: 1})
    assert equal(x, solve("a(n) = 4a(n-2)", {far: 1, far + 1: 2}))
    assert not equal(x, solve("a(n) = 3a(n-1)", {far: 1}))


def test_different_domains_name_the_start_that_works():
    late = solve("a(n) = 2a(n-1) for n >= 4, a(3) = 8")
    for x, y in [(late, solve(POWERS)), (solve(POWERS), late)]:
        with pytest.raises(UndefinedTermError, match="start=3 "):
            equal(x, y)
        assert equal(x, y, start=3)
    assert equal(late, late)
    assert not equal(late, 8)
    with pytest.raises(UndefinedTermError, match="No start="):
        equal(late.reversal(), solve(POWERS).reversal())


def test_a_function_can_differ_but_is_never_proved_equal():
    squares = ZVector.polynomial([0, 0, 1])
    with pytest.raises(UndecidableError, match="guess"):
        equal(ZVector(lambda n: n * n + 1), squares)
    assert not equal(ZVector(lambda n: n * n + (n == -30), support=(None, 99)), squares)
    with pytest.raises(UndecidableError, match=r"start=.*guess"):
        equal(ZVector(lambda n: n * n), squares)
    left = ZVector(lambda n: 0, support=(None, 6))
    assert not equal(left, ZVector.unit(1000))
    with pytest.raises(UndecidableError, match="start=7 "):
        equal(left, 0)
    assert equal(left, 0, start=7)


def test_a_function_of_finite_support_is_read_term_by_term():
    x = ZVector(lambda n: int(n == 200), support=(-300, 300))
    assert equal(x, ZVector.unit(200))
    assert not equal(x, 0)
    with limits(max_search=100), pytest.raises(LimitError):
        equal(x, 0)


@pytest.mark.parametrize(
    ("span", "expected"),
    [(EVERYWHERE, 40), (Span(None, 39), -40), (Span(41), 90), (Span(-39, 39), None), (Span(40, 39), None)],
)
def test_the_first_difference_is_the_nearest_to_zero(span, expected):
    assert first_difference(core_of(ZVector.from_dict({-70: 1, -40: 1, 40: 1, 90: 1})), span) == expected


def test_bad_arguments_are_refused():
    x = ZVector.unit(0)
    for arguments in [(1, x), (x, 0.5), (x, x, 1.5), (x, ZVector.unit(0, field=GF(5)))]:
        with pytest.raises(InputError):
            equal(*arguments)
