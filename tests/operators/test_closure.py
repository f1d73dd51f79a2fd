from fractions import Fraction

import pytest
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from zseq import QQ, LimitError
from zseq.operators import closure
from zseq.operators.shift import ShiftOperator

WINDOW = range(-12, 40)
#: Odd values, so that the ends of an operator never vanish.
ends = st.builds(lambda a, b: fmpz_poly([2 * a + 1, 2 * b]), st.integers(-3, 3), st.integers(-1, 1))
middles = st.lists(st.lists(st.integers(-2, 2), max_size=2).map(fmpz_poly), max_size=1)
operators = st.builds(lambda a, middle, b: ShiftOperator([a, *middle, b]), ends, middles, ends)


def solution(operator, seed=1):
    x = {WINDOW.start + i: Fraction(seed + i * i) for i in range(operator.order)}
    for n in WINDOW[operator.order :]:
        lead, *others = (int(c(n)) for c in operator.coefficients)
        x[n] = -sum(c * x[n - j] for j, c in enumerate(others, 1)) / lead
    return x


def holds(operator, x):
    rows = [n for n in x if n - operator.order in x]
    assert rows
    return not any(operator.residual(n, [QQ(x[i]) for i in range(n - operator.order, n + 1)]) for n in rows)


@given(operators, operators)
def test_closures_hold_on_solutions_from_a_plain_loop(first, second):
    x, y = solution(first), solution(second, 2)
    assert holds(closure.of_sum(first, second), {n: x[n] + y[n] for n in WINDOW})
    assert holds(closure.of_product(first, second), {n: x[n] * y[n] for n in WINDOW})
    assert holds(closure.of_interleaving([first, second]), {n: (y if n % 2 else x)[n // 2] for n in WINDOW})
    assert holds(closure.of_subsequence(first, 3, -2), {n: x[3 * n - 2] for n in range(-3, 13)})
    image = closure.of_image(first, [fmpz_poly([0, 1]), fmpz_poly([2])])
    assert holds(image, {n: n * x[n] + 2 * x[n + 1] for n in WINDOW[:-1]})
    assert holds(first.shift(4), {n - 4: term for n, term in x.items()})
    assert holds(first.reversal(), {-n: term for n, term in x.items()})
    assert holds(second * first, x)
    assert not holds(first, x | {5: x[5] + 1})


def test_a_closure_that_is_too_large_is_refused():
    wide = ShiftOperator([fmpz_poly([k, 1]) for k in range(1, 30)])
    with pytest.raises(LimitError):
        closure.of_product(wide, wide.shift(1))
