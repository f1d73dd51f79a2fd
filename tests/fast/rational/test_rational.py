"""Polynomial rows over QQ, by single steps, by blocks and by trees, against a loop on fractions."""

import random
from fractions import Fraction
from itertools import islice
from math import comb

import pytest
from gmpy2 import mpq, mpz

from zseq import QQ, limits, solve
from zseq.errors import LimitError
from zseq.fast import thresholds
from zseq.fast.varying import ONE, ZERO, Coefficient, VaryingRow, VaryingSteps


def polynomial(coefficients):
    return Coefficient(lambda n: sum(c * n**i for i, c in enumerate(coefficients)), len(coefficients) - 1)


def random_row(rng, order, affine):
    def entry():
        return polynomial([rng.randint(-4, 4) for _ in range(rng.randint(1, 3))])

    lags = (*(lag for lag in range(1, order) if rng.random() < 0.7), order)
    lead = polynomial(rng.choice([[1], [-3], [1, 2], [-1, 0, -1]]))
    return VaryingRow(lead, lags, tuple(entry() for _ in lags), entry() if affine else ZERO)


def looped(rows, n, window, count):
    terms = list(map(mpq, window))
    for m in range(n, n + count):
        row = rows[m % len(rows)]
        total = sum(terms[-lag] * entry.at(m) for lag, entry in zip(row.lags, row.entries, strict=True))
        terms.append((total + row.extra.at(m)) / row.lead.at(m))
    return terms


@pytest.mark.parametrize("setup", [0, 0.01, 10**9])
@pytest.mark.parametrize("seed", range(12))
def test_every_method_agrees_with_a_loop(monkeypatch, setup, seed):
    for name, value in {"SETUP": setup, "CHUNK": 64, "LEAF": 3, "CONTENT": 4, "WINOGRAD_BITS": 9}.items():
        monkeypatch.setattr(thresholds, name, value)
    rng = random.Random(seed)
    order, n, distance = [1, 2, 3, 7][seed % 4], rng.randint(-99, 99), rng.randint(1, 200)
    rows = [random_row(rng, order, rng.random() < 0.4) for _ in range(1 + seed % 3)]
    window = [QQ(Fraction(rng.randint(-5, 5), rng.randint(1, 3))) for _ in range(order)]
    steps, expected = VaryingSteps(QQ, rows, AssertionError), looped(rows, n, window, distance + 1)
    found = [*steps.jump(n, window, distance), steps.term(n, window, distance)]
    assert found == expected[distance:]
    assert [type(term) for term in found] == [mpz if term.denominator == 1 else mpq for term in found]
    assert list(islice(steps.stream(n, window), distance + 1)) == expected[order:]


def test_a_stream_takes_fractions_on_the_right_and_stops_at_a_singular_row():
    row = VaryingRow(polynomial([-40, 1]), (1, 2, 4), (ONE, polynomial([1, 1]), ONE), Coefficient(lambda n: mpq(1, n)))
    window = list(map(QQ, [1, 0, "1/2", 3]))
    terms = VaryingSteps(QQ, [row], KeyError).stream(1, window)
    assert list(islice(terms, 39)) == looped([row], 1, window, 39)[4:]
    with pytest.raises(KeyError, match="40"):
        next(terms)


def test_whole_terms_in_both_directions():
    x = solve("n*a(n) = (6n-3)a(n-1) - (n-1)a(n-2)", {0: 1, 1: 3, -1: 1})
    assert x[700] == x[-701] == sum(comb(700, k) ** 2 << k for k in range(701))


def test_small_terms_do_not_keep_the_denominators_of_earlier_ones():
    x = solve("n*a(n) = (n-1)a(n-1) + (n-2)a(n-2) - (n-3)a(n-3)", {1: 1, 2: "1/2", 3: "1/3"})
    with limits(max_bits=200):
        assert x[20000] == mpq(1, 20000)
    assert x[1:300] == [mpq(1, n) for n in range(1, 300)]


def test_a_term_that_will_be_too_large_is_refused_early():
    x = solve("(n+1)a(n) = n^2 a(n-1) + a(n-2) + 3a(n-3)", [1, 2, 3])
    with limits(max_bits=10**6), pytest.raises(LimitError, match="max_bits"):
        x[10**7]
    assert x[3] == mpq(32, 4)


def test_terms_that_depend_only_on_distant_ones():
    x = solve("n*a(n) = a(n-30)", [1] * 30)
    assert x[91] == mpq(1, 31 * 61 * 91)
    assert x[601] * 601 == x[571]
