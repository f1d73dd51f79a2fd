"""Rounding an expression that holds irrational roots, as in floor(sqrt(n)) or the bound k <= sqrt(n).

The value is enclosed between two rationals, ever more tightly, until both round to the same integer. Each root is
enclosed by an integer root, so nothing is approximate. A value such as sqrt(2)*sqrt(2) is never decided.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from gmpy2 import iroot

from zseq.expressions.functions import FUNCTIONS, FunctionName
from zseq.expressions.tree import Node
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits

_ROUNDS = 6
_ENCLOSED = ("sum", "negative", "product", "inverse", "power", "min", "max")


class _Interval(NamedTuple):
    low: Rational
    high: Rational


class _TooWide(Exception):
    """An interval holds zero, where it must not."""


def _times(x: _Interval, y: _Interval) -> _Interval:
    corners = [RATIONALS.multiply(a, b) for a in x for b in y]
    return _Interval(min(corners), max(corners))


def _reciprocal(x: _Interval) -> _Interval:
    if x.low <= 0 <= x.high:
        raise _TooWide
    return _Interval(RATIONALS.divide(RATIONALS.one, x.high), RATIONALS.divide(RATIONALS.one, x.low))


def _root(x: _Interval, degree: int, bits: int) -> _Interval:
    if x.low < 0:
        raise _TooWide
    check_bits(bits * degree, "This root")
    low, high = (iroot((int(end.numerator) << bits * degree) // int(end.denominator), degree)[0] for end in x)
    unit = RATIONALS(1 << bits)
    return _Interval(RATIONALS.divide(RATIONALS(low), unit), RATIONALS.divide(RATIONALS(high + 1), unit))


def _power(x: _Interval, exponent: Rational, bits: int) -> _Interval:
    if exponent.denominator != 1:
        x = _root(x, int(exponent.denominator), bits)
    if x.low < 0 < x.high:
        raise _TooWide
    ends = [RATIONALS.power(end, abs(int(exponent.numerator))) for end in x]
    x = _Interval(min(ends), max(ends))
    return _reciprocal(x) if exponent < 0 else x


def _enclosed(tree: Node, exact: Callable[[Node], Rational | None], bits: int) -> _Interval:
    if (value := exact(tree)) is not None:
        return _Interval(value, value)
    if tree.op not in _ENCLOSED:
        raise _TooWide
    if tree.op == "power":
        if (exponent := exact(tree.args[1])) is None:
            raise _TooWide
        return _power(_enclosed(tree.args[0], exact, bits), exponent, bits)
    parts = [_enclosed(arg, exact, bits) for arg in tree.args]
    if tree.op == "negative":
        return _Interval(-parts[0].high, -parts[0].low)
    if tree.op == "inverse":
        return _reciprocal(parts[0])
    if tree.op == "product":
        return reduce(_times, parts)
    lows, highs = [part.low for part in parts], [part.high for part in parts]
    if tree.op == "sum":
        return _Interval(sum(lows, RATIONALS.zero), sum(highs, RATIONALS.zero))
    return _Interval(min(lows), min(highs)) if tree.op == "min" else _Interval(max(lows), max(highs))


def rounded_root(how: FunctionName, tree: Node, exact: Callable[[Node], Rational | None]) -> Rational | None:
    """None if it is not decided. `exact` gives the value of a part, or None where that needs an irrational root."""
    rounding, bits = FUNCTIONS[how].value, 64
    for _ in range(_ROUNDS):
        try:
            low, high = _enclosed(tree, exact, bits)
        except _TooWide:
            bits *= 2
            continue
        if (value := rounding([low])) == rounding([high]):
            return value
        bits = 2 * max(bits, int(value).bit_length())
    return None
