"""Rows under splicing: a balanced tree of pieces, which shares all but one path with the trees that it came from.

So a splice costs O(log pieces) in time and memory, however long the chain of splices before it. A leaf is a piece. At
each fork the heights of the two sides differ by at most one, as in an AVL tree, and `_joined` restores that.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic

from zseq.fields.protocols import E
from zseq.lazy.piecewise import Piecewise
from zseq.recurrence.pieces import Piece, Rows


class Fork(Generic[E]):
    """The rows of `left` before `cut`, and those of `right` from there on."""

    __slots__ = ("cut", "height", "left", "right", "width")

    def __init__(self, left: Tree[E], cut: int, right: Tree[E]) -> None:
        self.left, self.cut, self.right = left, cut, right
        self.height: int = 1 + max(_height(left), _height(right))
        #: No row is longer.
        self.width: int | None = None if left.width is None or right.width is None else max(left.width, right.width)


Tree = Fork[E] | Piece[E]


def _height(tree: Tree[E]) -> int:
    return tree.height if isinstance(tree, Fork) else 0


def _balanced(left: Tree[E], cut: int, right: Tree[E]) -> Fork[E]:
    """A fork of two trees whose heights differ by at most two."""
    if isinstance(left, Fork) and left.height > _height(right) + 1:
        inner = left.right
        if isinstance(inner, Fork) and inner.height > _height(left.left):
            return Fork(Fork(left.left, left.cut, inner.left), inner.cut, Fork(inner.right, cut, right))
        return Fork(left.left, left.cut, Fork(inner, cut, right))
    if isinstance(right, Fork) and right.height > _height(left) + 1:
        inner = right.left
        if isinstance(inner, Fork) and inner.height > _height(right.right):
            return Fork(Fork(left, cut, inner.left), inner.cut, Fork(inner.right, right.cut, right.right))
        return Fork(Fork(left, cut, inner), right.cut, right.right)
    return Fork(left, cut, right)


def _joined(left: Tree[E], cut: int, right: Tree[E]) -> Fork[E]:
    """Every cut of `left` must lie before `cut`, and every cut of `right` after it."""
    if isinstance(left, Fork) and left.height > _height(right) + 1:
        return _balanced(left.left, left.cut, _joined(left.right, cut, right))
    if isinstance(right, Fork) and right.height > _height(left) + 1:
        return _balanced(_joined(left, cut, right.left), right.cut, right.right)
    return Fork(left, cut, right)


def _before(tree: Tree[E], stop: int) -> Tree[E]:
    if not isinstance(tree, Fork):
        return tree
    if stop <= tree.cut:
        return _before(tree.left, stop)
    right = _before(tree.right, stop)
    return tree if right is tree.right else _joined(tree.left, tree.cut, right)


def _onward(tree: Tree[E], start: int) -> Tree[E]:
    if not isinstance(tree, Fork):
        return tree
    if start >= tree.cut:
        return _onward(tree.right, start)
    left = _onward(tree.left, start)
    return tree if left is tree.left else _joined(left, tree.cut, tree.right)


def spliced(left: Tree[E], right: Tree[E], at: int) -> Tree[E]:
    """The rows of `left` before `at`, and those of `right` from there on."""
    return _joined(_before(left, at), at, _onward(right, at))


def patched(tree: Tree[E], patches: Sequence[tuple[int, int, Piece[E]]]) -> Tree[E]:
    """Replace intervals `(start, stop, piece)` that are in order and do not touch."""
    if not patches:
        return tree
    middle = len(patches) // 2
    start, stop, piece = patches[middle]
    left = patched(_before(tree, start), patches[:middle])
    return _joined(_joined(left, start, piece), stop, patched(_onward(tree, stop), patches[middle + 1 :]))


def piece_at(tree: Tree[E], n: int) -> Piece[E]:
    while isinstance(tree, Fork):
        tree = tree.left if n < tree.cut else tree.right
    return tree


def tree_of(rows: Rows[E]) -> Tree[E]:
    def grown(low: int, high: int) -> Tree[E]:
        middle = (low + high) // 2
        return rows.pieces[low] if low == high else Fork(grown(low, middle), rows.cuts[middle], grown(middle + 1, high))

    return grown(0, len(rows.cuts))


def rows_of(tree: Tree[E]) -> Rows[E]:
    pieces: list[Piece[E]] = []
    cuts: list[int] = []

    def visit(part: Tree[E]) -> None:
        if isinstance(part, Fork):
            visit(part.left)
            cuts.append(part.cut)
            visit(part.right)
        else:
            pieces.append(part)

    visit(tree)
    return Piecewise(pieces, cuts)
