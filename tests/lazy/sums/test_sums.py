from itertools import islice, pairwise
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zseq import GF, QQ, LimitError, UndefinedTermError, ZVector, solve
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, regular
from zseq.lazy.sums import convolve, partial_sums
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of
from zseq.operators.shift import N, ShiftOperator


def pieces(field, *parts):
    """From `(span, function, rule)`. A rule is a list of constants, an operator or None. The rest is undefined."""

    def term(n):
        for span, function, _ in parts:
            if span.holds(n):
                return field(function(n))
        raise UndefinedTermError(f"no term {n}")

    stretches = []
    for span, _, rule in parts:
        if isinstance(rule, ShiftOperator):
            stretches += regular(field, span, rule)
        else:
            stretches.append(Stretch(span, Lawless.UNKNOWN if rule is None else Constant(tuple(map(field, rule)))))
    return Core(field, term, law=lambda: Law(stretches, Lawless.UNDEFINED))


def catalan(n):
    return comb(2 * n, n) // (n + 1)


def changed(field, at):
    line = (lambda n: n, [2, -1])
    return pieces(field, (Span(None, at - 1), *line), (Span(at, at), lambda n: n + 5, None), (Span(at + 1), *line))


def operands(field):
    found = [
        pieces(field, (Span(0), lambda n: 2**n, [2])),
        changed(field, 2),
        pieces(field, (Span(None, 19), lambda n: 1, [1]), (Span(20), lambda n: (-1) ** n, [-1])),
        pieces(field, (Span(-3, 29), lambda n: n + 1, [2, -1])),
    ]
    if field is QQ:
        rule = ShiftOperator([N + 1, 2 - 4 * N])
        singular = ShiftOperator([N - 4, -N])
        found += [
            pieces(field, (Span(0), catalan, rule)),
            pieces(field, (Span(0, 33), catalan, rule)),
            pieces(field, (Span(0), lambda n: comb(n, 4), singular)),
        ]
    return found


def plain_partial_sums(x, start):
    return lambda n: sum(map(x.term, range(start, n + 1))) - sum(map(x.term, range(n + 1, start)))


def plain_convolution(x, y, binomial):
    return lambda n: sum(x.term(k) * y.term(n - k) * (comb(n, k) if binomial else 1) for k in range(n + 1))


def check(core, expected, indices):
    """The terms, the streams and the law all agree with a plain function."""
    terms = {}
    for n in indices:
        try:
            terms[n] = expected(n)
        except UndefinedTermError:
            assert core.law().at(n).rule is Lawless.UNDEFINED
            with pytest.raises(UndefinedTermError):
                core.term(n)
    for n in reversed(terms):
        assert core.term(n) == terms[n]
        span, rule = core.law().at(n)
        assert rule is not Lawless.UNDEFINED
        if rule is Lawless.UNKNOWN:
            assert None not in span
        elif span.holds(n - rule.order) and n - rule.order in terms:
            window = [terms[k] for k in range(n - rule.order, n + 1)]
            if isinstance(rule, Constant):
                assert window[-1] == sum(c * window[-1 - lag] for lag, c in enumerate(rule.recurrence, 1))
            else:
                assert rule.residual(n, window) == 0
    assert list(islice(core.open(min(terms), 1), len(terms))) == list(terms.values())
    assert list(islice(core.open(max(terms), -1), len(terms))) == list(terms.values())[::-1]


EQUATIONS = [
    "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1",
    "a(n) = n*a(n-1) for n >= 1, a(0) = 1",
    "a(n) = a(n-1) + 1/n for n >= 1, a(0) = 0",
    "(n-20)a(n) = 2(n-20)a(n-1) for n >= 1, a(0) = 1, a(20) = 7",
    "(n+1)a(n) = (4n-2)a(n-1) for n >= 1, a(0) = 1",
]
SMALL = st.integers(-2, 2)


@st.composite
def vectors(draw, field):
    choices = [
        st.lists(SMALL, min_size=1, max_size=3).map(lambda values: ZVector.periodic(values, field=field)),
        st.dictionaries(st.integers(-5, 40), SMALL, max_size=2).map(lambda d: ZVector.from_dict(d, field=field)),
    ]
    if field is QQ:
        choices.append(st.sampled_from(EQUATIONS).map(solve))
    x = draw(st.one_of(choices)).shift(draw(st.integers(0, 2)))
    return core_of(x + ZVector.from_dict(draw(st.dictionaries(st.integers(-9, 9), SMALL, max_size=1)), field=field))


@pytest.mark.usefixtures("eager_fast_paths")
class TestAgainstPlainLoops:
    @settings(max_examples=settings().max_examples // 4)
    @given(st.data(), st.sampled_from([QQ, GF(2)]), st.booleans())
    def test_sums_of_random_vectors(self, data, field, binomial):
        x, y = data.draw(vectors(field)), data.draw(vectors(field))
        start = data.draw(st.integers(0, 9))
        check(partial_sums(x, start), plain_partial_sums(x, start), range(-15, 50))
        check(convolve(x, y, binomial), plain_convolution(x, y, binomial), range(-2, 60))

    @pytest.mark.parametrize("field", [QQ, GF(3)], ids=str)
    @pytest.mark.parametrize("start", [-5, 0, 7])
    def test_partial_sums(self, field, start):
        for x in operands(field):
            check(partial_sums(x, start), plain_partial_sums(x, start), range(-25, 45))

    @pytest.mark.parametrize("field", [QQ, GF(3)], ids=str)
    @pytest.mark.parametrize("binomial", [False, True])
    def test_convolutions(self, field, binomial):
        found = operands(field)
        for x, y in [*pairwise(found), *((x, x) for x in found[:2] + found[4:5])]:
            check(convolve(x, y, binomial), plain_convolution(x, y, binomial), range(-2, 50))


@pytest.mark.parametrize("field", [QQ, GF(101)], ids=str)
def test_far_sums_jump_past_a_changed_term(field):
    n = 10**18
    assert partial_sums(changed(field, 10**9), 0).term(n) == field(n * (n + 1) // 2 + 5)
    assert partial_sums(changed(field, -(10**9)), 0).term(-n) == field(n * (n - 1) // 2 - 5)
    x = changed(field, 10**9)
    expected = [field(comb(m + 1, 3) + 10 * (m - 10**9)) for m in (n, n + 1)]
    assert convolve(x, x, False).read(range(n, n + 2)) == expected


def test_a_far_binomial_convolution_jumps_in_characteristic_p():
    x = changed(GF(7), -1)
    n = 10**18 + 2
    assert convolve(x, x, True).term(n) == n * (n - 1) * pow(2, n - 2, 7) % 7


def test_polynomial_laws_jump_without_reading_far_terms():
    x = pieces(QQ, (Span(0), catalan, ShiftOperator([N + 1, 2 - 4 * N])))
    sums, square = partial_sums(x, 0), convolve(x, x, False)
    assert sums.term(5000) - sums.term(4999) == catalan(5000)
    assert square.term(5000) == catalan(5001)
    assert max(x.term.known()) < 100


def test_with_no_law_sums_step_or_refuse():
    x = Core(QQ, lambda n: QQ(n))
    assert partial_sums(x, 0).term(1000) == 500500
    assert convolve(x, x, False).read(range(998, 1000)) == [comb(999, 3), comb(1000, 3)]
    for core in (partial_sums(x, 0), convolve(x, x, False), convolve(x, x, True)):
        with pytest.raises(LimitError):
            core.term(10**18)
