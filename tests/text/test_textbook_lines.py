from fractions import Fraction
from math import comb, isqrt

import pytest

from zseq import GF, ParseError, plain, solve


@pytest.mark.parametrize(
    ("text", "term"),
    [
        (r"a_n = \sum_{k=0}^n {n \choose k}^2", lambda n: comb(2 * n, n)),
        (r"a_n = \frac1{2n \choose n}", lambda n: Fraction(1, comb(2 * n, n))),
        (r"a_n = {1 \over n+1}{2n \choose n}", lambda n: comb(2 * n, n) // (n + 1)),
        (r"a_n = 2^{4n \over 2}", lambda n: 4**n),
        (r"a_n = \frac12 n + \binom n2 + \frac{n}3", lambda n: Fraction(5 * n, 6) + comb(n, 2)),
        (r"a_n = \frac2n a_{n-1}, a_1 = 2", lambda n: Fraction(2**n, [1, 1, 2, 6, 24, 120][n])),
        (r"\sum_{k=1}^n a_k = n^2", lambda n: 2 * n - 1),
        (r"\sum_{k=1}^{m} a_k = m^2", lambda n: 2 * n - 1),
        ("sum(k=1, n, a(k)) = n^2", lambda n: 2 * n - 1),
        ("a(n) = 2a(n-1), given that a(0) = 1", lambda n: 2**n),
        ("a(n) = b(n) = a(n-1) + 2b(n-1), a(0) = 1, b(0) = 4", lambda n: 3 ** (n + 1)),
        ("a(n) = floor(n*sqrt(2))", lambda n: isqrt(2 * n * n)),
        ("a(n) = floor(n*(1 + sqrt(5))/2)", lambda n: (n + isqrt(5 * n * n)) // 2),
        ("a(n) = round(((1 + sqrt(5))/2)^n/sqrt(5))", [0, 1, 1, 2, 3, 5].__getitem__),
    ],
)
def test_lines(text, term):
    assert plain(solve(text)[1:6]) == [term(n) for n in range(1, 6)]


@pytest.mark.parametrize(
    "text",
    [r"a_n = n \choose 2", r"a_n = (n \over 2)", r"a_n = {n \over 2 \over 3}", r"a_n = \frac{n}10", r"a_n = \frac"],
)
def test_unclear_arguments_are_refused(text):
    with pytest.raises(ParseError):
        solve(text)


def test_a_known_term_that_is_not_determined_is_no_term():
    x = solve("a(n) = a(n-1) + H(n), a(0) = 0", known={"H": solve("a(n) = 1/n")}, field=GF(7))
    assert plain(x[0:3]) == [0, 1, 5]


def test_a_remainder_needs_no_large_dividend():
    far = 10**18 + 3
    assert solve("a(n) = (3*2^n - n) mod 7")[far] == (3 * pow(2, far, 7) - far) % 7
    near = plain(solve("a(n) = Fibonacci(n) + Lucas(n)^2")[-3:60])
    x = solve("a(n) = (Fibonacci(n) + Lucas(n)^2) mod 10")
    assert plain(x[-3:60]) == [term % 10 for term in near]
    assert x[far] == x[far % 60]
    assert plain(solve("a(n) = (2^n + n/2) mod 3")[-1:3]) == [0, 1, Fraction(5, 2), 2]


@pytest.mark.parametrize("p", [2, 3])
def test_a_constant_divisor_cancels_modulo_a_prime(p):
    terms = [1]
    for n in range(1, 200):
        terms.append((n * (n + 1) * (2 * n + 1) // 6 * terms[-1] + n * (n + 1) // 2) % p)
    x = solve(f"a(n) = n(n+1)(2n+1)/6*a(n-1) + n(n+1)/2 (mod {p}), a(0) = 1")
    assert plain([x[199], *x[0:40]]) == [terms[199], *terms[:40]]
    with pytest.raises(ParseError, match="divides by zero"):
        solve(f"a(n) = a(n-1) + n/{p}", field=GF(p))


@pytest.mark.parametrize("m", [2, 4, 6])
@pytest.mark.parametrize(
    "side",
    [
        "a(floor(n/2)) + n(n-1)/2",
        "1 + Sum_{k=0..n-1} k(k+1)/2*a(k)",
        "1 - Sum_{k=0..n-1} (n-k)(n+k+1)/2*a(k)",
        "1 + n(n+1)/2*Sum_{k=0..n-1} a(k)",
    ],
)
def test_a_constant_divisor_cancels_in_a_long_row(side, m):
    exact = solve(f"a(n) = {side}, a(0) = 1")[0:20]
    assert solve(f"a(n) = {side} (mod {m}), a(0) = 1")[0:20] == [term % m for term in exact]
