import pickle
import random
from math import comb

import pytest
from facts import KNOWN

from zseq import (
    GF,
    QQ,
    InputError,
    ParseError,
    UndecidableError,
    UndefinedTermError,
    Verdict,
    ZVector,
    prove,
    solve,
)

FACTS = KNOWN["identities"]
FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
F = solve(FIBONACCI)
NAMED = {
    "F": F,
    "L": solve("a(n) = a(n-1) + a(n-2), a(0) = 2, a(1) = 1"),
    "G": solve("a(n) = a(n-1) + a(n-2) for n >= 2, a(0) = 0, a(1) = 1"),
    "H": solve("a(n) = a(n-1) + 1/n for n >= 1, a(0) = 0"),
    "D": solve("a(n) = n*a(n-1) + (-1)^n for n >= 1, a(0) = 1"),
    "c": solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"),
    "f": lambda n: n * n,
}


@pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact["id"])
@pytest.mark.parametrize("condition", ["", " for n >= 0"])
def test_recorded_identities(fact, condition):
    operands = {
        name: solve(operand["recurrence"], {int(n): int(value) for n, value in operand["values"].items()})
        for name, operand in fact["operands"].items()
    }
    verdict = prove(f"{fact['left']} = {fact['right']}{condition}", **operands)
    assert (bool(verdict), verdict.counterexample) == (fact["holds"], fact["first_counterexample"])


TEXTBOOK = """
F(n+7)F(n+1) - F(n+8)F(n) = (-1)^n*F(7)
F(-n) = (-1)^(n+1)F(n) for all integers n
F(2n) = F(n)L(n) = Fibonacci(n+1)^2 - Fibonacci(n-1)^2
for even n, F(n) = F(floor(n/2))*L(n/2)
n >= 1: c(n)/c(n-1) = (4n-2)/(n+1)
c(n)^-2*c(n)^3 = binomial(2n, n)/(n+1)
F(3)^n = 2^n
Sum_{k=1..n} k^3 = (Sum_{k=1..n} k)^2
Sum_{k=1..10^15} k = 10^15*(10^15 + 1)/2
n*Sum_{d|6} d = 12n
Sum_{k=0..n, k even} binomial(n, k) = 2^(n-1) for n > 0
Sum_{k>=0} binomial(n, k)*k = n*2^(n-1)
Sum_{k=0..2n+1} G(floor(k/2)) = 2G(n+2) - 2
Sum_{k=0..n, 3|k} 1 = floor(n/3) + 1
Sum_{k=1..n+1, k != n} k = n(n+1)/2 + 1
Sum_{k=0..n} Sum_{j=0..n} F(j)F(k) = (F(n+2) - 1)^2
Sum_{k=0..n} Sum_{j=k..n} F(j) = Sum_{j=0..n} (j+1)F(j)
Sum_{k=0..n} Catalan(k)Catalan(n-k) = Catalan(n+1)
n/n = 1 for n >= -5 and n != 0
Sum_{k=1..n} H(k) = (n+1)H(n) - n
Sum_{k=1..n} 1/(n+k) = H(2n) - H(n)
Sum_{k=1..n} F(floor(k/2)) = F(floor(n/2) + 2) + F(floor((n+3)/2)) - 2
Sum_{k=0..n} Sum_{j=2..k} 1 = n(n-1)/2
Sum_{k=0..n} Sum_{j=0..k} F(j) = F(n+4) - n - 3
Sum_{k=0..n} (F(k) - n)^2 = F(n)F(n+1) - 2n(F(n+2) - 1) + n^2*(n+1)
D(n) = n!*Sum_{k=0..n} (-1)^k/k!
Sum_{k=0..n} c(k)c(n-k) = c(n+1)
Sum_{k=1..n-1} F(k)F(n-k) = (n*L(n) - F(n))/5
Sum_{k=0..n} binomial(5, k)binomial(7, n-k) = binomial(12, n)
Sum_{k=0..3} binomial(n, k)binomial(n, 3-k) = binomial(2n, 3)
Sum_{k=0..n} binomial(n, k)G(n+k) = F(3n)
Sum_{k=0..n} binomial(n, n-k)D(k) = n!
Sum_{k=0..n} (n-2k)^2*binomial(n, k) = n*2^n
Sum_{k=1..n} (-1)^(k+1)*binomial(n, k)/k = H(n)
Sum_{k=0..n} binomial(n, 2k) = 2^(n-1) for n >= 1
Sum_{k=-n..n} binomial(2n, n+k) = 4^n
Sum_{k=0..n} binomial(n, k)^2 = binomial(2n, n)
Sum_{k=0..2n} (-1)^k*binomial(2n, k)^3 = (-1)^n*(3n)!/n!^3
Sum_{k=0..n} n!/(k!*(n-k)!) = 2^n
Sum_{k=0..n} 1/binomial(n, k) = (n+1)/2^(n+1)*Sum_{k=1..n+1} 2^k/k
Product_{k=1..n} (2k-1) = (2n)!/(2^n*n!)
Product_{k=2..n} (1 - 1/k^2) = (n+1)/(2n)
Product_{k=1..n} (n+k) = (2n)!/n!
Product_{k=n..2n} 3 = 3^(n+1)
F(n^2) mod F(n) = 0 for 1 <= n <= 20
f(n) = n^2 for -80 <= n <= 80
f(n+1) - f(n+1) = 0
"""


@pytest.mark.parametrize("text", TEXTBOOK.strip().splitlines())
def test_textbook_identities(text):
    assert prove(text, **NAMED)


@pytest.mark.parametrize(
    ("text", "counterexample"),
    [
        ("F(-n) = F(n)", 2),
        ("F(-n) = F(n) for n <= 0", -2),
        ("F(-n) = F(n) for n >= 1000", 1000),
        ("F(-n) = F(n) for n = 1 or 2 (mod 3) and n < 2", -2),
        ("F(n) = F(n) = n", -1),
        ("F(n)*binomial(n, 30) = 0 for n >= 0", 30),
        ("Sum_{k=0..n} binomial(n, k) = 2^n for n >= -1", -1),
        ("Sum_{k=0..n-1} 2^k = 2^n - 1 + 0^n", 0),
        ("Product_{k=1..n} (k-40)^2 = 0 for n >= 39", 39),
        ("F(n^2) = F(n)", 2),
        ("f(n) = n^2 + floor(n/50) for n >= 0", 50),
        ("Sum_{k=2..n^2} 1 = 7", 1),
        ("1 = 2", 0),
        ("F(n) = n for n >= 0, n != 2", 3),
    ],
)
def test_the_counterexample_is_the_nearest_to_zero(text, counterexample):
    assert prove(text, **NAMED).counterexample == counterexample


@pytest.mark.parametrize("field", [QQ, GF(7)])
@pytest.mark.parametrize("place", [10**4, -(10**4)])
def test_one_changed_term_far_out(field, place):
    x = solve(FIBONACCI, field=field) + ZVector.unit(place, field=field)
    assert prove("x(n) = Fibonacci(n)", x=x).counterexample == place
    assert prove("x(-2n) = -Fibonacci(2n)", x=x).counterexample == -place // 2
    assert prove("x(n) = Fibonacci(n) for odd n", x=x)
    assert prove("Sum_{k=0..n} x(k) = Fibonacci(n+2) - 1", x=x).counterexample == (place if place > 0 else None)


def test_a_free_term_at_a_singular_row_is_found_through_a_sum():
    x = solve("(n-30)a(n) = 2(n-30)a(n-1) for n >= 1, a(0) = 1, a(30) = 7")
    assert prove("Sum_{k=0..n} binomial(n, k)x(k) = 3^n", x=x).counterexample == 30
    assert prove("Sum_{k=0..n} x(k)x(n-k) = (n+1)2^n for n < 30 and n >= 0", x=x)


SUMS = [
    ("Sum_{k=A..n+B} x(k)F(n-k+C)", lambda x, n, k, c: x[k] * F[n - k + c]),
    ("Sum_{k=A..n+B} F(k)x(n-k+C)", lambda x, n, k, c: F[k] * x[n - k + c]),
    ("Sum_{k=A..n+B} n*x(n+k+C)", lambda x, n, k, c: n * x[n + k + c]),
    ("Sum_{k=A..n+B} x(2k+C)*(n+k)", lambda x, n, k, c: x[2 * k + c] * (n + k)),
    ("Sum_{k=A..n+B} binomial(n+2, k+C)x(n-k)", lambda x, n, k, c: comb(n + 2, k + c) * x[n - k] if k + c >= 0 else 0),
]


@pytest.mark.parametrize("seed", range(10))
def test_sums_fail_where_plain_loops_do(seed):
    rng = random.Random(seed)
    (text, summand), (a, b, c) = SUMS[seed % len(SUMS)], (rng.randint(-1, 1) for _ in range(3))
    text = text.replace("A", f"({a})").replace("B", f"({b})").replace("C", f"({c})")
    changed = F + ZVector.unit(rng.randint(9, 14))

    def total(x, n):
        return sum(summand(x, n, k, c) for k in range(a, n + b + 1))

    expected = next((n for n in range(1, 20) if total(changed, n) != total(F, n)), None)
    identity = f"({text}) = ({text.replace('x', 'F')}) for n >= 1"
    assert prove(identity, x=changed, F=F).counterexample == expected
    # The values of the sum itself, as far as a table of them goes.
    table = ZVector.from_dict({n: total(changed, n) for n in range(1, 20)})
    assert prove(f"{text} = t(n) for n >= 1", x=changed, F=F, t=table).counterexample == 20


def test_finite_fields():
    x = solve(FIBONACCI, field=GF(5))
    assert prove("x(n) = n*3^(n-1)", x=x)
    assert prove("x(n+20) = x(n) + 5n", x=x)
    assert prove("x(n+10) = x(n)", x=x).counterexample == 1
    assert prove("Sum_{k=0..n} binomial(n, k)x(k) = x(2n)", x=x)
    assert prove("x(n)*5^n = 0", x=x)
    assert prove("binomial(n+4, 2) = binomial(n, 2) + 0*x(n)", x=solve(FIBONACCI, field=GF(2)))
    for text in ["x(n)*n/n = x(n)", "x(n)*n! = n!*x(n)", "Sum_{k=0..n} binomial(n, k)^2 = binomial(2n, n)"]:
        with pytest.raises(UndecidableError):
            prove(text, x=x)


def test_a_field_with_a_parameter():
    sympy = pytest.importorskip("sympy")
    u = solve("a(n) = t*a(n-1) - a(n-2), a(0) = 0, a(1) = 1", field=sympy.QQ.frac_field(sympy.Symbol("t")))
    assert prove("u(n)^2 - u(n+1)u(n-1) = 1", u=u)
    assert prove("Sum_{k=0..n} binomial(n, k)*t^k = (1+t)^n", u=u)
    assert prove("u(n) = t^(n-1) for n >= 1", u=u).counterexample == 3


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("F(m+n) = F(m)F(n+1) + F(m-1)F(n)", "m is a second free variable"),
        ("F(n^2) = F(n*n)", r"n\^2 is not linear"),
        ("F(2^n) = F(2^(n-1))L(2^(n-1)) for n >= 1", "is not linear"),
        ("Sum_{k=0..n} 0*F(k/2) = 0 for n >= 0", "only some residue classes"),
        ("f(n) = n^2", r"f\(n\) has no known equation"),
        ("F(2n)/F(n) = L(n)", r"1/F\(n\) has no known equation"),
        ("F(n)^n = F(n)^n", "both its base and its exponent"),
        ("Sum_{k=0..n} 1^(k*n) = n + 1", "does not separate"),
        ("Sum_{k=0..n} binomial(n-k, k) = F(n+1)", "neither a partial sum nor a convolution"),
        ("Sum_{d|n} d = Sum_{d|n} n/d for n >= 1", "has a condition"),
        ("Product_{k=1..n} F(k) = F(n)*Product_{k=1..n-1} F(k)", "rational function"),
    ],
)
def test_what_cannot_be_decided_is_named(text, part):
    with pytest.raises(UndecidableError, match=part):
        prove(text, **NAMED)


def test_a_counterexample_beyond_a_lawless_stretch_is_checked_to_be_nearest():
    x = F + ZVector(lambda n: n == -90, support=(None, -1))
    assert prove("x(n) = F(n)", x=x + ZVector.unit(100), F=F).counterexample == -90
    assert prove("x(n) = F(n)", x=x + ZVector.unit(80), F=F).counterexample == 80


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H(n) = H(-n-1)", "no n at which both sides are defined"),
        ("F(n + 1/2) = 0", "no n at which"),
        ("F(n) = 1/0", "divides by zero"),
        ("H(n) = H(n) for n >= -3", r"at n = -1 H\(-1\) is not defined"),
        ("n/n = 1 for all integers n", "at n = 0 it divides by zero"),
        ("F(n^2)/n = F(n^2)/n for -3 <= n <= 3", "at n = 0"),
        ("Sum_{k=0..n} F(k) = F(n+2) - 1 for n >= -5", "at n = -2 a sum or product runs backward"),
    ],
)
def test_no_truth_is_vacuous(text, message):
    with pytest.raises(UndefinedTermError, match=message):
        prove(text, **NAMED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F(n)", 'Expected "="'),
        ("for n >= 0", "no identity here"),
        ("F(n) <= L(n)", "Only equalities"),
        ("F(n) = F(n), L(n) = L(n)", "one chain"),
        ("y(n) = 1", r"Pass it as y=\.\.\."),
        ("Pell(n) = 1", r"Pass it as Pell=\.\.\."),
        ("F(n) = 0 for n > 0, n < 0", "No integer"),
    ],
)
def test_bad_text(text, message):
    with pytest.raises(ParseError, match=message):
        prove(text, **NAMED)


def test_bad_arguments():
    with pytest.raises(InputError, match="identity"):
        prove(F)
    with pytest.raises(InputError, match="ZVector"):
        prove("x(n) = 1", x=[1, 1])
    with pytest.raises(InputError, match="mix"):
        prove("x(n) = F(n)", F=F, x=solve(FIBONACCI, field=GF(5)))


def test_verdicts_print_and_pickle():
    verdicts = [prove("text(n) = text(n)", text=F), prove("n = 1")]
    assert list(map(repr, verdicts)) == ["Verdict(True)", "Verdict(False, counterexample=0)"]
    assert pickle.loads(pickle.dumps(verdicts)) == verdicts == [Verdict(None), Verdict(0)]
