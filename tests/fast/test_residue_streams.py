import random
from itertools import islice

import pytest

from zseq import GF, UndefinedTermError, Zmod, solve
from zseq.fast.varying import ONE, Coefficient, VaryingRow, VaryingSteps

pytestmark = pytest.mark.usefixtures("eager_fast_paths")

RINGS = [GF(5), GF(101), GF(10**9 + 7), GF(2**127 - 1), GF(31, 2), Zmod(37 * 41), Zmod(43 * 2**70 + 43), Zmod(10**9)]


def polynomial(rng, degree):
    coefficients = [rng.choice([0, 1, 1, -1, 2, 7, 30]) for _ in range(degree + 1)]
    return Coefficient(lambda n: sum(c * n**i for i, c in enumerate(coefficients)), degree)


def random_row(rng, field):
    lags = tuple(sorted(rng.sample(range(1, 6), rng.randrange(4)))) if rng.random() < 0.7 else (1,)
    lead, guard = (rng.choice([ONE, polynomial(rng, rng.randrange(3))]) for _ in range(2))
    extra = rng.choice([polynomial(rng, 0), polynomial(rng, 2), Coefficient(lambda n: field(abs(n) // 3))])
    return VaryingRow(lead, lags, tuple(polynomial(rng, rng.randrange(4)) for _ in lags), extra, guard)


def by_a_loop(field, rows, start, window, count):
    """The terms, and the first singular row if there is one."""
    x = list(window)
    for n in range(start, start + count):
        row = rows[n % len(rows)]
        if not field.is_unit(field(row.lead.at(n) * row.guard.at(n))):
            return x[len(window) :], n
        total = sum((x[-lag] * c.at(n) for lag, c in zip(row.lags, row.entries, strict=True)), field(row.extra.at(n)))
        x.append(field.divide(total, row.lead.at(n)))
    return x[len(window) :], None


@pytest.mark.parametrize("field", RINGS, ids=repr)
def test_random_rows_agree_with_a_loop_and_stop_with_it(field):
    rng = random.Random(repr(field))
    for _ in range(40):
        rows = [random_row(rng, field) for _ in range(rng.choice([1, 1, 2, 3]))] * rng.choice([1, 2])
        steps, start = VaryingSteps(field, rows, LookupError), rng.choice([-20, 3, 10**30])
        window = [field(rng.randrange(100)) for _ in range(steps.width)]
        expected, singular = by_a_loop(field, rows, start, window, 40)
        terms = steps.stream(start, window)
        assert list(islice(terms, len(expected))) == expected
        if singular is not None:
            with pytest.raises(LookupError) as caught:
                next(terms)
            assert caught.value.args == (singular,)
            assert next(terms, None) is None


def test_a_right_side_is_not_read_ahead():
    field, asked = GF(101), []

    def extra(n):
        asked.append(n)
        return field(12 // (3 - n))

    row = VaryingRow(Coefficient(lambda n: n + 1, 1), (1,), (ONE,), Coefficient(extra))
    terms = VaryingSteps(field, [row], LookupError).stream(0, [field(0)])
    assert list(islice(terms, 2)) == [4, 5] and asked == [0, 1]
    with pytest.raises(ZeroDivisionError):
        list(terms)
    assert next(terms, None) is None


def test_motzkin_numbers_stop_where_the_lead_vanishes():
    text = "(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2)"
    terms = solve(text, [1, 1], field=GF(211)).forward()
    assert list(islice(terms, 209)) == [int(term) % 211 for term in solve(text, [1, 1])[0:209]]
    for _ in range(2):
        with pytest.raises(UndefinedTermError, match=r"a\(209\)"):
            next(terms)


@pytest.mark.parametrize("side", ["2^n", "n^2*3^(1-2n) - 5^n/7", "(n+1)^3*(-2)^n + 1", "2^(n^2)", "2^n/(n^2+1)"])
@pytest.mark.parametrize("m", [10**9 + 7, 10007 * 10039])
def test_powers_on_the_right_in_both_directions(side, m):
    text, field = f"a(n) = (2n+1)/(3n+1)*a(n-1) + {side}", Zmod(m)
    x, exact = solve(text, [1], field=field), solve(text, [1])
    assert x[-20:20] == [field(term) for term in exact[-20:20]]


def test_powers_of_a_non_unit():
    text = "a(n) = n*a(n-1) + 2^n + 6^(n-3) for n >= 3"
    assert solve(text, {2: 1}, field=Zmod(1000))[2:30] == [int(term) % 1000 for term in solve(text, {2: 1})[2:30]]


@pytest.mark.parametrize("right", ["n*a(n-1)", "n*a(n-1) + a(n-2)", "a(n-1) + n*a(n-2)", "n*a(n-1) - n^2*a(n-2)"])
def test_low_orders_agree_with_the_integers(right):
    text, start = f"a(n) = {right}", [1, 1] if "n-2" in right else [1]
    assert solve(text, start, field=Zmod(10**9))[0:30] == [int(term) % 10**9 for term in solve(text, start)[0:30]]
