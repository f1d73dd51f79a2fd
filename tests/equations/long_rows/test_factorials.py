from fractions import Fraction
from math import comb, factorial

import pytest

from zseq import GF, QQ, UndefinedTermError, plain, solve

WEIGHTS = {
    "(n-1)!/(k!*(n-1-k)!)": lambda n, k: comb(n - 1, k),
    "n!/k!/(n-k)!": comb,
    "1/(2*(n-k)!*(k+1)*k!)": lambda n, k: Fraction(1, 2 * factorial(n - k) * (k + 1) * factorial(k)),
    "(2n)!/((2k)!*(2n-2k)!)": lambda n, k: comb(2 * n, 2 * k),
    "1/(k!*(n+k)!)": lambda n, k: Fraction(1, factorial(k) * factorial(n + k)),
    "binomial(2n,2n-2k)": lambda n, k: comb(2 * n, 2 * k),
    "binomial(n,k)/(n-k+1)": lambda n, k: Fraction(comb(n, k), n - k + 1),
}


@pytest.mark.parametrize("field", [QQ, GF(101)], ids=repr)
@pytest.mark.parametrize("weight", WEIGHTS)
def test_written_binomials_agree_with_a_loop(weight, field):
    terms = [1]
    for n in range(1, 14):
        terms.append(sum(WEIGHTS[weight](n, k) * terms[k] for k in range(n)))
    assert solve(f"a(n) = Sum_{{k=0..n-1}} {weight}*a(k)", [1], field=field)[0:14] == list(map(field, terms))


def test_a_factorial_that_vanishes_or_does_not_exist_is_still_refused():
    x = solve("a(n) = Sum_{k=0..n-1} (n-1)!/(k!*(n-1-k)!)*a(k)", [1], field=GF(5))
    assert plain(x[0:6]) == [1, 1, 2, 0, 0, 2]
    with pytest.raises(UndefinedTermError):
        x[6]
    with pytest.raises(UndefinedTermError):
        solve("a(n) = Sum_{k=0..n-1} a(k)/(k!*(4-k)!)", [1])[6]
