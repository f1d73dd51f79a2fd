"""The values that the variable of a sum takes. Divisors come from a factorization, and not from trying each."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from zseq.equations.long_rows.columns import Bound, scalar
from zseq.expressions.evaluation import Undefined, evaluate, rounded
from zseq.expressions.sums.divisors import divisors_within
from zseq.expressions.tree import Node
from zseq.fields.rationals import RATIONALS
from zseq.lazy.streams import size
from zseq.limits import check_steps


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
            candidates = divisors_within(int(whole), span)
            tests = tuple(test for test in tests if test is not dividing)
        else:
            check_steps(size(span), "This sum")
        for test in tests:
            candidates = [k for k in candidates if evaluate(test, n, RATIONALS, {**bound, binder.name: k}) == 1]
        return candidates

    return values
