"""Identities modulo a number, and periods that are counted from far away."""

import pytest

from zseq import GF, ParseError, UndecidableError, UndefinedTermError, Zmod, period, prove, solve

F = solve("a(n) = a(n-1) + a(n-2)", [0, 1])
POWERS = solve("a(n) = 2a(n-1)", [1])


@pytest.mark.parametrize(
    ("text", "counterexample"),
    [
        ("F(n+60) = F(n) (mod 10)", None),
        ("F(n+30) = F(n) (mod 10)", 1),
        ("F(n+60) ≡ F(n) mod 10", None),
        ("F(n+60) = F(n) modulo 10", None),
        ("F(n+60) = F(n) mod 10", 0),
        (r"F_{5n} \equiv 0 \pmod 5 for n >= 0", None),
        ("F(n) == 0 mod 2 for n == 0 mod 3", None),
        ("n mod 2 == (n+2) mod 2", None),
        ("n^5 = n (mod 30)", None),
        ("n^2 = n (mod 4)", -1),
        ("6^n = 6 (mod 10) for n >= 1", None),
        ("6^n = 6 (mod 10)", 0),
        ("P(n) = 0 (mod 8) for n >= 3", None),
        ("P(n) = 0 (mod 8) for n >= 2", 2),
        ("P(n) = 0 (mod 2) for n >= 1", None),
        ("R(n) = F(n) (mod 10)", None),
    ],
)
def test_a_congruence_is_read_modulo_its_modulus(text, counterexample):
    remainders = solve("a(n) = (a(n-1) + a(n-2)) mod 10", [0, 1])
    assert prove(text, F=F, P=POWERS, R=remainders).counterexample == counterexample


def test_congruences_that_are_refused():
    with pytest.raises(UndecidableError, match="Multiply it out"):
        prove("n^2/n = 1 (mod 2)")
    with pytest.raises(ParseError, match="one modulus"):
        prove("n^3 = n (mod 2) (mod 3)")
    with pytest.raises(ParseError, match="does not agree"):
        prove("n^3 = n (mod 2)", field=GF(3))
    assert prove("n^3 = n (mod 3)", field=GF(3))


def test_a_rounded_root_is_not_taken_for_undefined():
    assert prove("floor(2^(n/2)) = 2^floor(n/2) for n >= 0").counterexample == 5
    assert prove("floor(n*sqrt(2)) = floor(7n/5) for n >= 0").counterexample == 17
    assert prove("Sum_{k=0..sqrt(2)*n} 1 = n + 1").counterexample == 3
    assert prove("Sum_{k=1..sqrt(n)} 1 = ceiling(sqrt(n)) for n >= 0").counterexample == 2


def test_a_period_from_far_away_needs_no_far_term():
    assert period(F, 10, start=10**18) == period(F, 10, start=-(10**18)) == (0, 60)
    assert period(POWERS, 1000, start=10**18) == (0, 100)
    assert period(POWERS, 7, start=-(10**18)) == (0, 3)


def test_the_remedies_of_period():
    lucas = solve("a(n) = a(n-1) + a(n-2)", [1, 3], start=1)
    with pytest.raises(UndefinedTermError, match="pass start="):
        period(lucas, 10)
    assert period(lucas, 10, start=1) == (0, 12)
    text = "a(n) = (2n+1)*a(n-1) + 4a(n-2) + n^2, a(0) = 0, a(1) = 0"
    with pytest.raises(UndecidableError, match=r"field=Zmod\(2\)"):
        period(solve(text), 2)
    assert period(solve(text, field=Zmod(2))) == (1, 4)  # 0, 0, 0, 1, 1, 0, 0, 1, 1
