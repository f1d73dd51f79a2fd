"""Factorials modulo m, and binomials modulo a prime, without the integers themselves.

A factorial starts from the last one that the same caller asked for, so a walk pays one product for each row, and a
long product is a jump. A binomial is the product of those of the digits in base p (Lucas). What is remembered never
changes a value.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from gmpy2 import fac

from zseq.fast.sampled.steps import SampledSteps
from zseq.fast.varying import ONE, Coefficient, VaryingRow
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.limits import check_steps

#: A modulus with only small factors divides the factorial of this.
_EARLY = 1000
#: A product of fewer factors is not worth a look at jumping.
_SHORT = 4000
#: A binomial is one product over a factorial if its top is this many times its bottom.
_LOPSIDED = 256


class _Factorial(NamedTuple):
    n: int
    value: object


#: The last factorial for each finite field and each caller.
_last: dict[tuple[object, Hashable], _Factorial] = {}


def _product(field: BaseField[E], low: int, high: int) -> E:
    """`(low + 1)·(low + 2)···high`."""
    if high - low > _SHORT:
        row: VaryingRow[E] = VaryingRow(ONE, (1,), (Coefficient(int, 1),))
        return SampledSteps(field, [row], AssertionError).jump(low + 1, [field.one], high - low)[0]
    check_steps(high - low, "This factorial")
    value = field.one
    for k in range(low + 1, high + 1):
        value = value * field(k)
    return value


def factorial(field: BaseField[E], n: int, caller: Hashable) -> E:
    """`n!` in a finite field or Zmod(m), for `n ≥ 0`."""
    if n >= (field.characteristic or 0):
        return field.zero
    known, value = 0, field.one
    last = _last.get((field, caller))
    if last and last.n <= (2 * n if field.is_field else n):
        known, value = last.n, field(last.value)
    if not field.is_field and n - known > _EARLY and field.is_zero(field(fac(_EARLY))):
        return field.zero
    value = value * _product(field, known, n) if known <= n else field.quotient(value, _product(field, n, known))
    _last[field, caller] = _Factorial(n, value)
    return value


def binomial(field: BaseField[E], n: int, k: int, caller: Hashable) -> E:
    """`n` choose `k` in a finite field, for `n ≥ 0` and `k ≥ 0`."""
    p = field.characteristic
    assert p and field.is_field
    digits = []
    while k:
        (n, top), (k, bottom) = divmod(n, p), divmod(k, p)
        if bottom > top:
            return field.zero
        digits.append((top, min(bottom, top - bottom)))
    value = field.one
    for place, (top, bottom) in enumerate(digits):
        if top > _LOPSIDED * bottom:
            falling = _product(field, top - bottom, top)
        else:
            whole, rest = factorial(field, top, (caller, place, 0)), factorial(field, top - bottom, (caller, place, 1))
            falling = field.quotient(whole, rest)
        value = value * field.quotient(falling, factorial(field, bottom, (caller, place, 2)))
    return value
