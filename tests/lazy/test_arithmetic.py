import operator
import pickle
import random
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from math import comb

import pytest
from flint import fmpz_poly

from zseq import GF, QQ, InputError, LimitError, UndefinedTermError, ZVector
from zseq.fields.choice import as_field
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, regular
from zseq.lazy.support import Span
from zseq.lazy.vector import core_of, vector_of
from zseq.operators.shift import ShiftOperator


def recurrent(recurrence, field=QQ):
    """The solution with x[0] = 0 and x[1] = 1, by a plain loop."""
    field = as_field(field)
    p, q = map(field, recurrence)

    def term(n):
        a, b = field.zero, field.one
        for _ in range(abs(n)):
            a, b = (b, p * b + q * a) if n > 0 else (field.divide(b - p * a, q), a)
        return field(a)

    return vector_of(Core(field, term, law=lambda: Law.everywhere(Constant((p, q))), origin=0))


def catalan():
    field = as_field(QQ)

    def term(n):
        if n < 0:
            raise UndefinedTermError("no such term")
        return field(comb(2 * n, n) // (n + 1))

    stretches = regular(field, Span(0), ShiftOperator([fmpz_poly([1, 1]), fmpz_poly([2, -4])]))
    return vector_of(Core(field, term, law=lambda: Law(stretches, Lawless.UNDEFINED), origin=0))


def order(x, n=500):
    return core_of(x).law().at(n).rule.order


def assert_law_holds(x, reach=25):
    field = core_of(x).field
    for (low, high), rule in core_of(x).law().stretches(Span(-reach, reach)):
        if rule is Lawless.UNDEFINED:
            for n in range(low, high + 1):
                with pytest.raises(UndefinedTermError):
                    x[n]
        elif rule is not Lawless.UNKNOWN:
            for n in range(low + rule.order, high + 1):
                row = [-field.one, *rule.recurrence] if isinstance(rule, Constant) else rule.row(n)
                assert not field.is_zero(row[0]) and not field.is_zero(row[-1])
                with suppress(UndefinedTermError):  # zero times a lawless quotient has a rule, and may have gaps
                    assert field.is_zero(sum((c * x[n - j] for j, c in enumerate(row)), field.zero))


def expression(rng, field, depth):
    if not depth:
        leaves = [
            recurrent([rng.randint(-2, 2), rng.choice([1, -1])], field),
            ZVector.periodic([rng.randint(0, 2) for _ in range(3)], field=field),
            ZVector.polynomial([rng.randint(-3, 3), 1], field=field),
            ZVector.from_dict({rng.randint(-9, 9): 1, 4: 2}, field=field),
        ]
        if field is QQ:
            leaves += [catalan(), 1 / ZVector.polynomial([rng.randint(-5, 5), 1])]
        return rng.choice(leaves)
    x, y = expression(rng, field, depth - 1), expression(rng, field, rng.randrange(depth))
    k = rng.choice([-3, -2, 2, 3])
    shapes = [x + y, x - y, x * y, 1 - x, x.shift(k) - 2 * x, x.reversal(), x.subsequence(k, 1), x**2, x**0, x / y]
    return rng.choice([*shapes, ZVector.interleave([x, y])])


@pytest.mark.parametrize("field", [QQ, GF(2), GF(101), GF(3, 2)], ids=str)
def test_the_law_of_a_random_expression_holds(field):
    for seed in range(60 if field is QQ else 20):
        assert_law_holds(expression(random.Random(seed), field, 2))


def test_new_arithmetic_agrees_with_fractions_in_terms_streams_and_pickles():
    x = ZVector.polynomial([1, 2])
    cases = [
        (x + 1, lambda n: 2 * n + 2),
        (3 - x, lambda n: 2 - 2 * n),
        (x.partial_sums(), lambda n: (n + 1) ** 2),
        (x.convolve(ZVector.periodic([1])), lambda n: max(n + 1, 0) ** 2),
        (x / 2, lambda n: Fraction(2 * n + 1, 2)),
        (2 / x, lambda n: Fraction(2, 2 * n + 1)),
        (x.shift(1) / x, lambda n: Fraction(2 * n + 3, 2 * n + 1)),
        (x**-3, lambda n: Fraction(2 * n + 1) ** -3),
        ((x + 0).subsequence(-3, 2), lambda n: 5 - 6 * n),
        (x.subsequence(10**20), lambda n: 2 * 10**20 * n + 1),
        (ZVector.interleave([x, -x]), lambda n: -n if n % 2 else n + 1),
    ]
    for y, term in cases:
        expected = [term(n) for n in range(-5, 5)]
        assert [y[n] for n in range(-5, 5)] == expected == pickle.loads(pickle.dumps(y))[-5:5]
        assert list(islice(y.backward(4), 10)) == expected[::-1]
        assert order(y) <= 4
        assert_law_holds(y)


def test_a_zero_divisor_spoils_only_its_own_term():
    y = 1 / ZVector.periodic([2, 0])
    with pytest.raises(UndefinedTermError, match="no term at 1"):
        y[0:2]
    assert y.subsequence(2)[0:3] == [Fraction(1, 2)] * 3
    law = core_of(1 / ZVector.polynomial([-7, 1])).law()
    assert law.at(7) == Stretch(Span(7, 7), Lawless.UNDEFINED)


def test_a_reciprocal_has_a_law_if_it_is_periodic_but_not_in_general():
    y = 1 / ZVector.periodic([1, 2, 3])
    assert order(y) == 3
    assert_law_holds(y)
    assert core_of(1 / recurrent([1, 1])).law().at(50).rule is Lawless.UNKNOWN


def test_orders_are_least():
    f, c = recurrent([1, 1]), catalan()
    assert [order(f**k) for k in (1, 2, 3, 10)] == [2, 3, 4, 11]
    assert order(f.shift(1) * f.shift(-1) - f**2) == 1
    assert order(sum(f.shift(k) for k in range(100))) == 2
    assert order(sum(c.shift(k) for k in range(30))) == order(c**3) == 1


def test_a_product_of_long_periods_has_at_most_their_common_period():
    x, y = (ZVector.periodic([1, -1] + [0] * zeros) for zeros in (58, 88))
    assert order(x * y) <= 180
    assert_law_holds(x * y, 100)


def test_far_terms_are_not_read():
    f = recurrent([1, 1])
    assert order(f + f.shift(10**9)) == order(f + ZVector.unit(10**9), 2 * 10**9) == 2
    assert order(recurrent([1, 1], GF(101)).subsequence(10**18 + 1)) == 2


def test_a_long_chain_does_not_recurse():
    x = ZVector.periodic([1, 2])
    for _ in range(600):
        x = (x + 1).reversal()
    assert order(x) == 2


def test_a_closure_that_is_too_large_is_refused():
    f = recurrent([1, 1])
    for x in (f**10**6, f.subsequence(10**18), (catalan() + f) ** 30):
        with pytest.raises(LimitError):
            core_of(x).law()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: x / 0, "zero"),
        (lambda x: x**0.5, "exponent"),
        (lambda x: x.subsequence(0), "cannot be 0"),
        (lambda x: ZVector.interleave([]), "at least one"),
        (lambda x: ZVector.interleave([x, 1]), "a ZVector"),
        (lambda x: ZVector.interleave([x, ZVector.unit(0, field=GF(2))]), "mix"),
        (lambda x: operator.add(x, 0.5), "float"),
    ],
)
def test_bad_operands_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call(ZVector.unit(0))
