"""Expressions in n, taken at another index."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from zseq.expressions.tree import Node, node, number, product, total


class _Move(NamedTuple):
    """An expression at `slope·n + offset`."""

    written: Node
    slope: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def tree(self) -> Node:
        """The index is whole where it is used. Its floor is taken in ℚ, even if the divisor is 0 in the field."""
        if self.slope == 1 and self.offset == 0:
            return self.written
        divisor = lcm(self.slope.denominator, self.offset.denominator)
        slope, offset = number(int(self.slope * divisor)), number(int(self.offset * divisor))
        index = total([product([slope, node("index")]), offset])
        if divisor > 1:
            index = node("floor", product([index, node("inverse", number(divisor))]))
        return _at(self.written, index)


def _at(tree: Node, index: Node) -> Node:
    if "index" not in tree.holds:
        return tree
    if tree.op == "index":
        return index
    return node(tree.op, *[_at(arg, index) for arg in tree.args], value=tree.value, at=tree.at)


class Moves:
    """An expression that comes to the same index by two ways is the same object, so that like terms can be merged."""

    def __init__(self) -> None:
        #: By the identity of each tree that was made.
        self._moves: dict[int, _Move] = {}
        self._trees: dict[tuple[int, Fraction, Fraction], Node] = {}

    def moved(self, tree: Node, slope: Fraction, offset: Fraction) -> Node:
        if tree.is_fixed:
            return tree
        before = self._moves.get(id(tree), _Move(tree))
        move = _Move(before.written, before.slope * slope, before.slope * offset + before.offset)
        key = (id(move.written), move.slope, move.offset)
        if key not in self._trees:
            self._trees[key] = move.tree()
            self._moves[id(self._trees[key])] = move
        return self._trees[key]


def size_of(trees: Iterable[Node]) -> int:
    waiting, count = list(trees), 0
    while waiting:
        waiting += waiting.pop().args
        count += 1
    return count
