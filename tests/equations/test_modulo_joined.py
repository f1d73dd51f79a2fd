"""Where a modulus meets values, series, periods and colliding rows."""

import pickle
import random
import warnings

import pytest

from zseq import (
    GF,
    Equation,
    InconsistentError,
    InputError,
    ParseError,
    Recurrence,
    Symbolic,
    UndecidableError,
    UndefinedTermError,
    Zmod,
    ZVector,
    equal,
    period,
    prove,
    series,
    solve,
    solve_system,
)

FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = "


def walked(terms):
    """The preperiod and period of a list whose second half repeats at least twice."""
    half = len(terms) // 2
    length = next(k for k in range(1, half // 2) if terms[half:-k] == terms[half + k :])
    return max((n + 1 for n in range(half) if terms[n] != terms[n + length]), default=0), length


def test_the_mod_of_a_value_warns_and_both_remedies_work():
    with pytest.warns(UserWarning, match=r"that value alone.*\(mod m\)"):
        assert solve(FIBONACCI + "1 mod 1000")[20] == 6765
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(FIBONACCI + "1 (mod 1000)")[20] == 765
        assert solve(FIBONACCI + "mod(1, 1000)")[20] == 6765


@pytest.mark.parametrize("modulus", [" (mod 10)", " mod 10", ", modulo 10", r" \pmod{10}"])
def test_a_modulus_on_a_series(modulus):
    expected = [term % 10 for term in series("x/(1-x-x^2)")[0:30]]
    equation = Equation("G.f.: x/(1-x-x^2)" + modulus)
    assert Equation(str(equation)).solve()[0:30] == equation.solve()[0:30] == expected
    assert series("x/(1-x-x^2)" + modulus)[0:30] == expected
    assert period(equation.solve()) == (0, 60)
    with pytest.raises(ParseError, match="does not agree"):
        series("x/(1-x-x^2)" + modulus, field=GF(7))


def test_a_seed_outside_the_range():
    x = solve("a(n) = 3a(n-1) mod 10, a(0) = 13")
    assert period(x) == walked(x[0:40]) == (1, 4)
    assert period(x, start=1) == period(x, 10) == (0, 4)


@pytest.mark.parametrize("m", [7, 8, 12])
@pytest.mark.parametrize(
    "text",
    [
        "a(n) = n*a(n-1), a(0) = 1",
        "a(n) = n*a(n-1), a(3) = 1, n > 3",
        "a(n) = n*a(n-1) + (-1)^n, a(0) = 1",
        "a(n) = (n-1)(a(n-1) + a(n-2)), a(0) = 1, a(1) = 0",
        "a(n) = binomial(n, 2)*a(n-1) + 2^n, a(0) = 1",
    ],
)
def test_periods_with_polynomial_coefficients(text, m):
    x = solve(text, field=Zmod(m))
    assert period(x, start=3) == walked(x[3:300])


def test_periods_with_a_lead_that_varies():
    x = solve("(n^2+1)a(n) = a(n-1) + 1, a(0) = 1", field=GF(7))
    assert period(x) == walked(x[0:300])


@pytest.mark.parametrize("taps", [(32, 22, 2, 1), (64, 63, 61, 60)])
def test_maximal_shift_registers(taps):
    x = Recurrence.constant(dict.fromkeys(taps, 1), field=GF(2)).solve({i: int(i == 0) for i in range(taps[0])})
    assert period(x) == (0, 2 ** taps[0] - 1)


def test_periods_of_components_splices_and_symbols():
    parts = solve_system("a(n) = a(n-1) + b(n-1), b(n) = a(n-1) (mod 10)", {"a": [0], "b": [1]})
    assert period(parts["a"]) == period(parts["b"]) == (0, 60)
    x = solve("a(n) = a(n-1) + 1 for n < 9; a(n) = 3a(n-1) for n >= 9; a(0) = 0", field=Zmod(20))
    assert period(x) == walked(x[0:80])
    assert period(solve("a(n) = a(n-1) - a(n-2), a(0) = p, a(1) = q", field=Symbolic())) == (0, 6)
    assert period(solve("a(n) = I*a(n-1), a(0) = p", field=Symbolic())) == (0, 4)


def test_terms_that_no_step_reaches_are_undefined_for_equal():
    ring = Zmod(4)
    text = solve("a(n) = 3a(n-1) + 2a(n-2)", [0, 1], field=ring)
    again = solve("a(n) = -a(n-1) - 2a(n-2)", [0, 1], field=ring)
    rows = Recurrence.constant([3, 2], field=ring).solve({0: 0, 1: 1})
    assert equal(text, again)
    assert equal(text, rows)
    assert equal(rows, Recurrence.constant([3, 2], field=ring).solve({0: 0, 1: 1}))
    assert not equal(rows, text + ZVector.unit(50, field=ring))


def test_periodic_rows_always_go_forward():
    rng = random.Random(14)
    for _ in range(60):
        m = rng.choice([4, 8, 9, 12, 30])
        rows = [[rng.randrange(m) for _ in range(rng.randint(1, 3))] for _ in range(rng.randint(2, 3))]
        terms, rhs = [rng.randrange(m) for _ in range(3)], rng.randrange(2)
        for n in range(3, 100):
            terms.append((rhs + sum(c * terms[-lag] for lag, c in enumerate(rows[n % len(rows)], 1))) % m)
        x = Recurrence.periodic(rows, field=Zmod(m)).solve({n: terms[n] for n in range(60, 63)}, rhs=rhs)
        assert list(map(int, x[60:100])) == terms[60:], (m, rows, rhs)


def test_rows_that_collide_on_a_non_unit():
    C = Recurrence.periodic([[1, 1, 2], [1, 2]], field=Zmod(4))
    x = C.solve({0: 1, 1: 2, 2: 3})
    assert C.solve({0: 1, 1: 2, 3: x[3]})[2] == pickle.loads(pickle.dumps(x))[2] == 3
    assert x[10**18] == C.solve_from(0, {0: 1, 1: 2, 2: 3})[10**18]
    with pytest.raises(UndefinedTermError, match="only forward"):
        x[-1]
    with pytest.raises(InputError, match="also give x at 1"):
        C.solve({0: 1})
    with pytest.raises(InconsistentError):
        C.solve({0: 1, 1: 2, 2: 3, 3: x[3] + 1})


def test_the_remedy_for_a_parameter_in_an_identity():
    text = "Sum_{k=0..n} r^k = (r^(n+1)-1)/(r-1)"
    with pytest.raises(UndecidableError, match=r"pass field=Symbolic\(\)"):
        prove(text)
    assert prove(text, field=Symbolic())
    assert prove(text, one=ZVector.periodic([1], field=Symbolic()))
