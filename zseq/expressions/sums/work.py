"""One budget of `max_steps` for a sum and all the sums within it.

A sum pays for its summands before it takes the first. Once a nest of sums has spent a share of the budget, it is also
judged by what it would cost if every outer summand were like the present one, so that a hopeless nest fails early.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from zseq.expressions.tree import Node
from zseq.limits import check_steps, current

#: The steps that a summand costs, and each node of its tree.
_SUMMAND, _NODE = 20, 5
_SHARE = 50


class Work:
    """What one outermost sum has spent, and the values of the sums within it."""

    def __init__(self) -> None:
        self.spent = 0
        self.values: dict[Hashable, object] = {}

    def spend(self, steps: int, repeats: int = 1) -> None:
        self.spent += steps
        is_judged = self.spent > current().max_steps // _SHARE
        check_steps(max(self.spent, steps * repeats) if is_judged else self.spent, "This sum or product")


class Scope(dict[str, int]):
    """The values of the variables around a summand."""

    work: Work
    #: The product of the lengths of the sums around it.
    repeats: int

    def within(self, name: str, value: int, count: int) -> Scope:
        """For one of `count` values of a further variable."""
        inner = Scope(self)
        inner[name], inner.work, inner.repeats = value, self.work, self.repeats * count
        return inner


def scope_of(bound: Mapping[str, int]) -> Scope:
    if isinstance(bound, Scope):
        return bound
    scope = Scope(bound)
    scope.work, scope.repeats = Work(), 1
    return scope


def summand_cost(binder: Node) -> int:
    nodes, waiting = 0, [binder.args[0], *binder.args[3:]]
    while waiting:
        tree = waiting.pop()
        is_binder = tree.op in ("sum over", "product over")
        nodes += 10 if is_binder else 1
        waiting += tree.args[1:3] if is_binder else tree.args
    return _SUMMAND + _NODE * nodes
