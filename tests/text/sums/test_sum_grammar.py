"""Each spelling of a sum or product, against a plain loop."""

from fractions import Fraction
from math import comb, factorial, gcd, prod

import pytest

from zseq import Equation, ParseError, UndefinedTermError, solve
from zseq.expressions.evaluation import evaluate
from zseq.fields.rationals import RATIONALS
from zseq.text.parser import parse


def shape(tree):
    return tree.op, tree.value, [shape(arg) for arg in tree.args]


def check(formula, expected):
    statement = parse(f"a(n) = {formula}", RATIONALS)
    tree = statement.cases[0].right
    assert [evaluate(tree, n, RATIONALS) for n in (1, 2, 6, 9)] == [RATIONALS(expected(n)) for n in (1, 2, 6, 9)]
    assert shape(parse(statement.text(RATIONALS), RATIONALS).cases[0].right) == shape(tree)


def upto(n):
    return range(1, n + 1)


def divisors(n):
    return [d for d in upto(n) if n % d == 0]


@pytest.mark.parametrize(
    "formula",
    [
        "Sum_{k=1..n} k^2",
        "sum_(k=1 to n) k^2",
        "Sum{k=1..n} k^2",
        "sum{k=1..n, k^2}",
        "Sum_{0<k<=n} k^2",
        "Sum_{n+1 > k >= 1} k^2",
        "Sum_{k=1,n} k^2",
        "Sum_{k=1,2,...,n} k^2",
        "Sum_{k=1,...,n} k^2",
        r"\sum_{k=1}^{n} k^2",
        r"\sum_{k=1}^n k^2",
        "Sum(k^2, (k, 1, n))",
        "sum(k^2, k=1..n)",
        "add(k^2, k=1..n)",
        "Sum[k^2, {k, 1, n}]",
        "Sum[k^2, {k, n}]",
        "sum(k=1, n, k^2)",
        "Sum_{n=1..n} n^2",
        "1^2 + 2^2 + ... + n^2",
        "n^2 + (n-1)^2 + ... + 1^2",
        "1*1 + ... + (n-1)*(n-1) + n*n",
    ],
)
def test_spellings(formula):
    check(formula, lambda n: sum(k * k for k in upto(n)))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("Sum_{k=n..2} k", lambda n: sum(range(n, 3))),
        ("Sum_{0<k<n/2} k", lambda n: sum(k for k in upto(n) if 2 * k < n)),
        ("Sum_{n/3<k, 2k<=n+3} k", lambda n: sum(k for k in upto(9) if n < 3 * k and 2 * k <= n + 3)),
        ("Sum_{k=1..n, k odd} k", lambda n: sum(range(1, n + 1, 2))),
        ("Sum_{k=1,3,...,n} k", lambda n: sum(range(1, n + 1, 2))),
        ("Sum[k, {k, 1, n, 2}]", lambda n: sum(range(1, n + 1, 2))),
        ("Sum_{k=1..n, k == 1 (mod 3)} k", lambda n: sum(range(1, n + 1, 3))),
        ("Sum_{k=1..n, k = 1 mod 3} k", lambda n: sum(range(1, n + 1, 3))),
        ("Sum_{k=1..n, gcd(k,n)=1, k != 5} k", lambda n: sum(k for k in upto(n) if gcd(k, n) == 1 and k != 5)),
        ("Sum_{d|n, d<n} d", lambda n: sum(divisors(n)) - n),
        ("Sum_{d divides n, d>1} d", lambda n: sum(divisors(n)) - 1),
        ("Sum_{d|n, d^2<n} d", lambda n: sum(d for d in divisors(n) if d * d < n)),
        ("Sum_{d^2|n} d", lambda n: sum(d for d in upto(n) if n % d**2 == 0)),
        ("sumdiv(n, d, d)", lambda n: sum(divisors(n))),
        ("Sum_{d|n} (Product_{d|n} d)/d", lambda n: sum(prod(divisors(n)) // d for d in divisors(n))),
        ("Sum_{1<=i<j<=n} ij", lambda n: sum(i * j for j in upto(n) for i in range(j))),
        ("Sum_{i=1..n, j=1..i} j", lambda n: comb(n + 2, 3)),
        ("Sum_{i,j=1..n} min(i,j)", lambda n: sum(min(i, j) for i in upto(n) for j in upto(n))),
        ("Sum_{i+j=n, i,j>=0} i*j^2", lambda n: sum(i * (n - i) ** 2 for i in upto(n))),
        ("Sum_{k=1..n} k + 1", lambda n: sum(upto(n)) + 1),
        ("Sum_{k=1..n} k + 1 - k^2 + n", lambda n: sum(k + 1 - k * k for k in upto(n)) + n),
        ("Sum_{k=1..n} k + 1 + Sum_{k=1..n} k", lambda n: n * n + n + 1),
        ("Sum_{k=1..n} k + 1 + (Sum_{k=1..n} k) + sum(k, k=1..n)", lambda n: 3 * sum(upto(n)) + 1),
        ("Sum_{k=1..n} n mod k", lambda n: sum(n % k for k in upto(n))),
        (r"\sum_{k=1}^3 \sum_{j=1}^k n", lambda n: 6 * n),
        ("Product_{k=1..n} (1 + 1/k)/2", lambda n: Fraction(n + 1, 2**n)),
        ("1 + 1/2 + ... + 1/n", lambda n: sum(Fraction(1, k) for k in upto(n))),
        ("n - (n+1) - ... - 2n", lambda n: n - sum(range(n + 1, 2 * n + 1))),
        ("|n - 3| + Sum_{k=1..n} 1", lambda n: abs(n - 3) + n),
        ("1*2*...*n", factorial),
        ("5 + 1/1 + 1/3 + ... + 1/(2n+1)", lambda n: 5 + sum(Fraction(1, 2 * k + 1) for k in range(n + 1))),
        ("Sum_{k>=0} C(n,2k)*2^k/k!", lambda n: sum(Fraction(comb(n, 2 * k) << k, factorial(k)) for k in range(n))),
        ("Sum_{k=0..oo} binomial(k,n-k)^2", lambda n: sum(comb(k, n - k) ** 2 for k in range(n + 1))),
        (r"\sum_{k=1}^{\infty} (floor(n/2^k) - floor(n/k))", lambda n: sum(n // 2**k - n // k for k in upto(n))),
    ],
)
def test_meanings(formula, expected):
    check(formula, expected)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("Sum_{k>=0} n/2^k", "no upper bound"),
        ("Sum_{k>=0} binomial(n-k,k)", "no upper bound"),
        ("Sum_{k>=0} binomial(n,k)/(n+1-k)", "no upper bound"),
        ("Sum_{k>=0} binomial(n,k)*(n-k)!", "no upper bound"),
        ("Product_{k>=0} binomial(n,k)", "no upper bound"),
        ("Sum_{k<n} k", "no lower bound"),
        ("(Sum_{k=0..n} k) + k", "outside its sum"),
        ("Sum_{k=1..n} k^2 mod n", "Add brackets"),
        ("Product_{k=1..n} k * Sum_{j=1..n} j", "Add brackets"),
        (r"\sum_{k=0}^n-1 k", "Use braces"),
        ("Sum[k, {k, 1, n, 0}]", "positive integer"),
        ("Sum_{k=1..n, k=1..3} k", "end of this part"),
        ("Sum_{n>1} 1", "no variable"),
        ("Sum n", "needs a variable"),
        ("sumdiv(n, 2*d, d)", "as in sumdiv|is not the index"),
        ("1 + 2 + 4 + ... + n", "dots"),
        ("1 + 2 + 4 + ... + 2^n", "dots"),
        ("1 + ... + (2n-1)", "dots"),
        ("1 - 2 + 3 + ... + n", "dots"),
        ("1 + ... + n + ... + 1", "second ellipsis"),
        ("1 + 1/3 + ... + 1/n", "dots"),
        ("Product_{p|n} (1 - 1/p)", "primes"),
        ("prime(n)", "known="),
    ],
)
def test_refusals(formula, cause):
    with pytest.raises(ParseError, match=cause):
        parse(f"a(n) = {formula}", RATIONALS)


def test_an_infinite_sum_is_undefined_where_its_summand_never_vanishes():
    x = solve("a(n) = Sum_{k>=0} binomial(n, k)")
    assert x[5] == 32
    with pytest.raises(UndefinedTermError):
        x[-1]


@pytest.mark.parametrize("name", ["sum", "max", "Fibonacci", "Catalan", "product", "to"])
def test_a_texts_own_names_come_first(name):
    assert solve(f"{name}(n) = 3*{name}(n-1), {name}(0) = 1")[4] == 81
    assert Equation(f"a({name}) = 2*a({name}-1)").solve([1])[4] == 16


def test_a_sum_may_begin_an_equation():
    assert str(Equation("Sum_{0<=k<=n} a(k) = n^2")) == "Sum_{k=0..n} (a(k)) = n^2"


def test_dots_among_terms():
    assert list(solve("a(n) = a(n-1) + ... + a(n-3)", [0, 0, 1])[0:8]) == [0, 0, 1, 1, 2, 4, 7, 13]
