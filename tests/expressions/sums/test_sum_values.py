"""Long sums, known sequences and the built-in functions: values, laws and limits."""

import math
import pickle
from fractions import Fraction

import pytest
import sympy

from zseq import GF, QQ, InputError, LimitError, UndefinedTermError, ZVector, limits, solve
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.vector import core_of

FIB = solve("f(n) = f(n-1) + f(n-2)", [0, 1])
CATALAN = solve("(n+1)c(n) = (4n-2)c(n-1) for n >= 1, c(0) = 1")


def test_long_sums_jump():
    n = 10**15
    assert solve("a(n) = Sum_{k=1..n} k*(n-k)")[n] == (n**3 - n) // 6
    assert solve("a(n) = Sum_{k=1..10^15} (binomial(k, 2) - binomial(k, 2))")[0] == 0
    assert solve("a(n) = Sum_{k=0..n} (n*3^k - 0/2^k)", field=GF(101))[n] == n * (pow(3, n + 1, 101) - 1) * 51 % 101
    assert solve("a(n) = Sum_{k=0..n} n*Lucas(k)", field=GF(7))[16 * n + 3] == (16 * n + 3) * 10 % 7
    assert solve("a(n) = Sum_{k=0..n} 0^(n-k)")[300] == 1


@pytest.mark.parametrize(
    "formula",
    [
        "Sum_{k=1..10^15} gcd(k, n)",
        "".join(f"Sum_{{k{i}=0..n}} " for i in range(50)) + "*".join(f"k{i}" for i in range(50)),
        "Sum_{d|(2^107-1)*(2^127-1)*n} d",
    ],
)
def test_hopeless_sums_are_refused(formula):
    with pytest.raises(LimitError), limits(max_steps=10**6):
        solve(f"a(n) = {formula}")[3]


def test_an_inner_sum_is_taken_once_for_each_value_that_it_uses():
    text = "a(n) = Sum_{k0=0..n} " + "".join(f"Sum_{{k{i + 1}=0..k{i}}} " for i in range(19)) + "1"
    assert solve(text)[5] == math.comb(25, 5)


@pytest.mark.parametrize("n", [720, 10**30, 1000003**2 * 1000033, 2**61 - 1])
def test_divisors_come_from_factors(n):
    assert solve("a(n) = Sum_{d|n, d<n} d")[n] == sympy.divisor_sigma(n) - n
    assert solve("a(n) = Sum_{d=-n..n, d|n} 1")[n] == 2 * sympy.divisor_count(n)


@pytest.mark.parametrize("field", [QQ, GF(2), GF(7)])
@pytest.mark.parametrize(("name", "peer"), [("Fibonacci", sympy.fibonacci), ("Lucas", sympy.lucas)])
def test_built_in_sequences(field, name, peer):
    x = solve(f"a(n) = {name}(n)", field=field)
    assert list(x[-6:7]) == [field(int(peer(n))) for n in range(-6, 7)]
    assert pickle.loads(pickle.dumps(x))[20] == field(int(peer(20)))


@pytest.mark.parametrize(
    ("formula", "peer"),
    [
        ("gcd(n^2, 6)", lambda n: math.gcd(n * n, 6)),
        ("abs(2n-3)", lambda n: abs(2 * n - 3)),
        ("max(n, 2) - min(0, n)", lambda n: max(n, 2) - min(0, n)),
        ("round(n/2)", lambda n: (abs(n) + 1) // 2 * (1 if n > 0 else -1)),
        ("round(n/3)", lambda n: round(Fraction(n, 3))),
        ("Catalan(abs(n))", lambda n: sympy.catalan(abs(n))),
        ("n*Fibonacci(3-2n)^2", lambda n: n * sympy.fibonacci(3 - 2 * n) ** 2),
        ("F(floor(n/2))", lambda n: sympy.fibonacci(n // 2)),
        ("2^n - Sum_{k=2..n} F(k)/k", lambda n: sympy.S(2) ** n - sum(sympy.fibonacci(k) / k for k in range(2, n + 1))),
        ("Sum_{k=0..-n/2} c(k)", lambda n: sum(sympy.catalan(k) for k in range(-n // 2 + 1))),
        ("Product_{k=0..n} (2k-3)", lambda n: math.prod(2 * k - 3 for k in range(n + 1))),
        ("Product_{k=0..n} (k-3)", lambda n: math.prod(k - 3 for k in range(n + 1))),
    ],
)
def test_values_and_laws(formula, peer):
    x = solve(f"a(n) = {formula}", known={"F": FIB, "c": CATALAN})
    terms = {n: QQ(peer(n)) for n in range(-24, 25)}
    assert list(x[-24:25]) == list(terms.values())
    law = core_of(x).law()
    assert not isinstance(law.at(100).rule, Lawless) and not isinstance(law.at(-100).rule, Lawless)
    for n in terms:
        span, rule = law.at(n)
        if not isinstance(rule, Lawless) and span.holds(n - rule.order) and n - rule.order in terms:
            row = [-1, *rule.recurrence] if isinstance(rule, Constant) else [int(c(n)) for c in rule.coefficients]
            assert sum(c * terms[n - lag] for lag, c in enumerate(row)) == 0


def test_functions_of_many_arguments_and_without_values():
    assert solve("a(n) = lcm(n, 4, 6) + gcd(n, 10, 15)")[-5] == 65
    for text in ("a(n) = Catalan(n)", "a(n) = gcd(n/2, 3)", "a(n) = Fibonacci(n/2)"):
        with pytest.raises(UndefinedTermError):
            solve(text)[-101]


@pytest.mark.parametrize("name", ["Fibonacci", "A000045"])
def test_a_known_right_side_jumps(name):
    x = solve(f"a(n) = a(n-1) + {name}(n), a(0) = 0", field=GF(7), known={"A000045": FIB})
    assert x[16 * 10**30 + 5] == 12 % 7
    assert x[-16 * 10**30 + 5] == 12 % 7


def test_a_partial_sum_on_the_right_side_jumps():
    x = solve("a(n) = a(n-1) + Sum_{k=1..n} k, a(0) = 0")
    assert x[10**12] == math.comb(10**12 + 2, 3)


def test_known_functions_and_fields():
    assert solve("a(n) = Sum_{k=1..n} prime(k)", known={"prime": sympy.prime})[4] == 17
    assert solve("a(n) = C(n) + C(n, 2)", known={"C": CATALAN})[4] == 20
    assert solve("F(n) = 2F(n-1), F(0) = 1", known={"F": FIB})[4] == 16
    modular = ZVector.periodic([1, 2], field=GF(3))
    assert solve("a(n) = v(n) + v(1)", field=GF(3), known={"v": modular})[0] == 0
    powers = solve("v(n) = 2v(n-1), v(0) = 1")  # its terms on the left are not in GF(2)
    assert solve("a(n) = a(n-1) + v(n), a(0) = 1", field=GF(2), known={"v": powers})[5] == 1


@pytest.mark.parametrize(
    ("known", "cause"),
    [
        ([FIB], "must map names"),
        ({1: FIB}, "must be a name"),
        ({"f": [1, 2]}, "ZVector or a function"),
        ({"f": lambda n: 0.5}, r"f\(-?\d+\) is not in"),
        ({"f": ZVector.periodic([1], field=GF(3))}, "is over GF"),
    ],
)
def test_bad_known_sequences(known, cause):
    with pytest.raises(InputError, match=cause):
        solve("a(n) = f(n)", known=known)[3]
