"""Floors and ceilings of formulas with irrational roots, against sixty decimal digits."""

import math
from decimal import Decimal, localcontext

import pytest

from zseq import ZseqError, solve

#: Each text, and its value from `n` and the square root.
FORMULAS = {
    "100/sqrt(n)": lambda n, r: 100 / r(n),
    "100/(sqrt(2) - n)": lambda n, r: 100 / (r(2) - n),
    "-sqrt(n)*sqrt(1/101)": lambda n, r: -r(n) * r(Decimal(1) / 101),
    "(sqrt(2) - n)^3": lambda n, r: (r(2) - n) ** 3,
    "(sqrt(2) - n)^2": lambda n, r: (r(2) - n) ** 2,
    "1000*(sqrt(2) - n)^(-3)": lambda n, r: 1000 / (r(2) - n) ** 3,
    "sqrt(n + sqrt(2))": lambda n, r: r(n + r(2)),
    "min(sqrt(n), 9 - sqrt(2n))": lambda n, r: min(r(n), 9 - r(2 * n)),
    "max(sqrt(n), 9 - sqrt(2n))": lambda n, r: max(r(n), 9 - r(2 * n)),
    "1/(sqrt(10^44 + n) - 10^22)": lambda n, r: (r(10**44 + n) + 10**22) / n,
    "(sqrt(10^44 + n) - 10^22 - 1/10^30)^(-1)": lambda n, r: 1 / (n / (r(10**44 + n) + 10**22) - Decimal("1e-30")),
}


@pytest.mark.parametrize("text", FORMULAS)
@pytest.mark.parametrize("rounding", [math.floor, math.ceil])
def test_rounding_agrees_with_decimals(text, rounding):
    with localcontext(prec=60):
        expected = [rounding(FORMULAS[text](Decimal(n), lambda a: Decimal(a).sqrt())) for n in range(1, 14)]
    assert solve(f"a(n) = {rounding.__name__}({text})")[1:14] == expected


@pytest.mark.parametrize("text", ["1/(sqrt(n) - sqrt(n))", "sqrt(1 - sqrt(n))"])
def test_a_formula_with_no_real_value_is_not_rounded(text):
    with pytest.raises(ZseqError):
        solve(f"a(n) = floor({text})")[2]
