"""The parts of a series that are numbers: exponents, coefficients and the ranges of sums."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import reduce

from zseq.expressions.evaluation import Undefined, bindings, evaluate
from zseq.expressions.series import INFINITY
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_count, check_steps

#: The values of the variables of the sums and products around a part.
Bound = Mapping[str, int]
#: A summand counts as this many of `max_search`, and each of its coefficients as this many steps.
_SUMMAND = 10
#: A lower bound needs no exponent beyond this.
_LARGEST_EXPONENT = 64


def is_endless(tree: Node) -> bool:
    """Whether it holds an infinite sum or product."""
    return INFINITY.name in tree.free


def is_plain(tree: Node) -> bool:
    """Whether it is a rational that `evaluate` can work out, given its free variables."""
    return not (tree.holds or tree.op == "elementary" or is_endless(tree)) and all(map(is_plain, tree.args))


def constant(tree: Node, field: BaseField[E], bound: Bound) -> E:
    """The value of a part that is neither arithmetic nor an elementary function."""
    if "index" in tree.holds or is_endless(tree):
        name = tree.known.name if tree.op == "known" else tree.op
        raise Undefined(tree, f"{name} is a function of numbers, and cannot take a series")
    return evaluate(tree, 0, field, bound)


def least(tree: Node, bound: Bound, rising: frozenset[str]) -> Rational | None:
    """A lower bound of a plain part, while the `rising` variables take all values from theirs on, if one shows."""
    if not tree.free & rising or tree.op == "variable":
        return evaluate(tree, 0, RATIONALS, bound)
    if tree.op not in ("sum", "product", "power", "floor", "ceiling", "factorial", "binomial"):
        return None
    found = [least(arg, bound, rising) for arg in tree.args]
    lows = [low for low in found if low is not None]
    if len(lows) < len(found):
        return None
    if tree.op == "sum":
        return RATIONALS.normal(sum(lows, RATIONALS.zero))
    if tree.op in ("floor", "ceiling"):
        return lows[0] // 1
    if min(lows) < 0:
        return None
    if tree.op == "product":
        return reduce(RATIONALS.multiply, lows)
    if tree.op == "power":
        return RATIONALS.power(lows[0], min(int(lows[1] // 1), _LARGEST_EXPONENT)) if lows[0] >= 1 else None
    if tree.op == "binomial" and (tree.args[1].free & rising or not 0 < lows[1] < lows[0]):
        return None
    return lows[0] // 1  # neither m! nor binomial(m, r), for 0 < r < m, is less than m


class Summands:
    """Runs through sums and products, and holds all of them together to the limits."""

    def __init__(self, length: int = 1) -> None:
        """`length` is the number of coefficients of each summand."""
        self._count, self._length = 0, length

    def spend(self, count: int) -> None:
        self._count += count
        check_count(_SUMMAND * self._count, f"{_SUMMAND} times the number of summands and factors of this series")
        check_steps(_SUMMAND * self._count * self._length, "Expanding the sums and products of this series")

    def of(self, binder: Node, bound: Bound) -> Iterator[Bound]:
        if not all(map(is_plain, binder.args[1:])):
            raise Undefined(binder, "the range of a sum or product depends on the variable of the series")
        low, high = (evaluate(end, 0, RATIONALS, bound) for end in binder.args[1:3])
        self.spend(max(int((high - low) // 1), 0) + 1)
        return bindings(binder, 0, bound)
