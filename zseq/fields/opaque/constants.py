"""The sets of constants that are proved to be algebraically independent.

- Lindemann and Weierstrass: the exp(α), for algebraic α that are linearly independent over ℚ. So also one logarithm,
  or one inverse circular function, of an algebraic number.
- Gelfond and Schneider: one α^β, for algebraic α other than 0 and 1, and an algebraic irrational β.
- Nesterenko: π with exp(π√d); with gamma(1/4) too if d = 1, and with gamma(1/3) if d = 3.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from zseq.fields.algebraic.expressions import algebraic
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.borders import Expression
from zseq.fields.opaque.forms import INVERSES, argument_of, exponent_of, radicand_of, rank_over_rationals
from zseq.fields.optional import load_sympy


def constants_are_independent(constants: Sequence[Expression]) -> bool:
    constants = [_under_roots(constant) for constant in constants]
    if len(constants) == 1 and _is_transcendental(constants[0]):
        return True
    return _by_lindemann(constants) or _by_nesterenko(constants)


def _under_roots(constant: Expression) -> Expression:
    while (radicand := radicand_of(constant)) is not None:
        constant = radicand
    return constant


def _number(expression: Expression | None) -> Algebraic | None:
    return None if expression is None else algebraic(expression)


def _over_pi(constant: Expression) -> Algebraic | None:
    """The β of exp(πβ)."""
    sympy = load_sympy()
    exponent = exponent_of(constant)
    return None if exponent is None else algebraic(sympy.expand(exponent / sympy.pi))


def _is_transcendental(node: Any) -> bool:
    sympy = load_sympy()
    if (argument := _number(argument_of(node, "log", *INVERSES))) is not None:
        # The function is zero or infinite only at 0, ±1 and ±i, where SymPy evaluates it unless they are disguised.
        return bool(argument) and argument**4 != 1
    if node.is_Pow and (base := algebraic(node.base)) is not None and (exponent := algebraic(node.exp)) is not None:
        return bool(base) and base != 1 and exponent.as_fraction() is None
    multiple = _over_pi(node)
    unit = algebraic(sympy.I)
    return multiple is not None and unit is not None and (multiple * unit).as_fraction() is None


def _by_lindemann(constants: Sequence[Expression]) -> bool:
    exponents = [_number(exponent_of(constant)) for constant in constants]
    return rank_over_rationals([[exponent] for exponent in exponents if exponent is not None]) == len(constants)


def _by_nesterenko(constants: Sequence[Expression]) -> bool:
    sympy = load_sympy()
    gammas = {sympy.gamma(sympy.Rational(1, 4)): 1, sympy.gamma(sympy.Rational(1, 3)): 3}
    orders = [gammas[constant] for constant in constants if constant in gammas]
    others = [constant for constant in constants if constant not in gammas and constant is not sympy.pi]
    if len(set(constants)) < len(constants) or len(orders) > 1 or len(others) > 1:
        return False
    if not others:
        return True
    multiple = _over_pi(others[0])
    square = None if multiple is None else (multiple * multiple).as_fraction()
    if square is None or square <= 0:
        return False
    return not orders or bool(sympy.sqrt(sympy.Rational(square.numerator, square.denominator * orders[0])).is_Rational)
