"""The values that the variable of a sum takes. Divisors come from a factorization, and not from trying each."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from flint import fmpz

from zseq.equations.long_rows.columns import Bound, scalar
from zseq.errors import LimitError, brief
from zseq.expressions.evaluation import Undefined, evaluate, rounded
from zseq.expressions.tree import Node
from zseq.fields.rationals import RATIONALS
from zseq.lazy.streams import size
from zseq.limits import check_count, check_steps

#: A number of this many bits factors at once. A larger one must, but for a prime, have factors of `_SMOOTH_BITS`.
_EASY_BITS, _SMOOTH_BITS, _MOST_BITS = 128, 24, 2**13


def divisors(number: int) -> list[int]:
    """Those of a positive number, in order."""
    too_hard = LimitError(f"The sum runs over the divisors of {brief(number)}, which is too large to factor.")
    if number.bit_length() > _MOST_BITS:
        raise too_hard
    powers: dict[int, int] = {}
    rough = fmpz(number).factor_smooth(_SMOOTH_BITS) if number.bit_length() > _EASY_BITS else [(fmpz(number), 1)]
    for part, times in rough:
        is_easy = part.bit_length() <= _EASY_BITS
        if not is_easy and not part.is_probable_prime():
            raise too_hard
        for prime, exponent in part.factor() if is_easy else [(part, 1)]:
            powers[int(prime)] = powers.get(int(prime), 0) + int(exponent * times)
    check_count(math.prod(exponent + 1 for exponent in powers.values()), "The number of divisors in this sum")
    found = [1]
    for p, most in powers.items():
        found = [d * p**i for i in range(most + 1) for d in found]
    return sorted(found)


def _multiple(binder: Node) -> Node | None:
    """The test which says that the variable divides something else."""
    for test in binder.args[3:]:
        if test.op == "divides" and test.args[0].op == "variable" and test.args[0].name == binder.name:
            return None if binder.name in test.args[1].free else test
    return None


def values_of(binder: Node) -> Callable[[int, Bound], Sequence[int]]:
    """In order. Without conditions they are a range, of any length."""
    low, high = (scalar(end, RATIONALS) for end in binder.args[1:3])
    dividing = _multiple(binder)
    multiple = dividing and scalar(dividing.args[1], RATIONALS)

    def values(n: int, bound: Bound) -> Sequence[int]:
        try:
            span = range(-int(-low(n, bound) // 1), int(high(n, bound) // 1) + 1)
        except Undefined:  # an irrational end can still be rounded
            span = range(rounded("ceiling", binder.args[1], n, bound), rounded("floor", binder.args[2], n, bound) + 1)
        tests = binder.args[3:]
        if not tests or not span:
            return span
        whole = multiple(n, bound) if multiple else RATIONALS.zero
        candidates: Sequence[int] = span
        if whole != 0 and whole.denominator == 1 and span.start > 0:
            candidates = [d for d in divisors(abs(int(whole))) if d in span]
            tests = tuple(test for test in tests if test is not dividing)
        else:
            check_steps(size(span), "This sum")
        for test in tests:
            candidates = [k for k in candidates if evaluate(test, n, RATIONALS, {**bound, binder.name: k}) == 1]
        return candidates

    return values
