"""A bound past which a summand is zero, proved from its form.

Some bounds hold only where an expression `x` is a natural number: binomial(x, k) never vanishes for x = -1. Such a
bound is multiplied by binomial(x, x), which is 1 there and has no value elsewhere, as the infinite sum has none.
"""

from __future__ import annotations

from zseq.expressions.algebra import is_whole, linear_in, plus, scaled, value_of
from zseq.expressions.tree import Node, node, number, product


def _if_natural(x: Node, bound: Node) -> Node:
    return product([bound, node("binomial", x, x)])


def _is_positive(tree: Node, name: str) -> bool:
    """Whether it is at least 1 wherever the variable is."""
    if tree.op in ("sum", "product"):
        return all(_is_positive(arg, name) for arg in tree.args)
    if tree.op == "power":
        return all(_is_positive(arg, name) for arg in tree.args)
    return tree.value == name or tree.op == "factorial" or (value_of(tree) or 0) >= 1


def _outgrows(tree: Node, name: str) -> bool:
    """Whether it is at least the variable, wherever that is positive."""
    if not _is_positive(tree, name) or name not in tree.free:
        return False
    if tree.op == "power" and (value_of(tree.args[0]) or 0) >= 2:
        return _outgrows(tree.args[1], name)
    return tree.op == "variable" or any(_outgrows(arg, name) for arg in tree.args[: 1 if tree.op == "power" else None])


def _stays_defined(tree: Node, name: str) -> bool:
    """Whether a growing variable leads it to no pole, which could cancel the zero of another factor."""
    if name not in tree.free:
        return True
    if tree.op in ("factorial", "double factorial"):
        line = linear_in(tree.args[0], name)
        return line is not None and line.slope > 0
    if tree.op == "inverse" and not _is_positive(tree.args[0], name):
        return False
    if tree.op == "power" and not (value_of(tree.args[0]) or _is_positive(tree.args[1], name)):
        return _is_positive(tree.args[0], name) or name not in tree.args[0].free
    return all(_stays_defined(arg, name) for arg in tree.args)


def _of_binomial(top: Node, bottom: Node, name: str) -> Node | None:
    upper, lower = linear_in(top, name), linear_in(bottom, name)
    if upper is None or lower is None or upper.slope < 0:
        return None
    if lower.slope < 0:
        return scaled(lower.rest, -1, lower.slope)
    if lower.slope > upper.slope and upper.slope.denominator == 1:
        last = scaled(plus(upper.rest, scaled(lower.rest, -1)), 1, lower.slope - upper.slope)
        return _if_natural(upper.rest, last if upper.slope == 0 else node("max", last, number(0)))
    return None


def last_nonzero(tree: Node, name: str) -> Node | None:
    """A bound on the values of the variable at which the tree is not zero."""
    op, args = tree.op, tree.args
    if op == "negative" or (op == "power" and (value_of(args[1]) or 0) > 0):
        return last_nonzero(args[0], name)
    if op == "sum" and len(args) <= 16:
        last = last_nonzero(args[0], name)
        for arg in args[1:]:
            other = last_nonzero(arg, name)
            last = last and other and node("max", last, other)
        return last
    if op == "product" and _stays_defined(tree, name):
        return next(filter(None, (last_nonzero(arg, name) for arg in args)), None)
    if op == "binomial":
        return _of_binomial(args[0], args[1], name)
    if op == "floor" and args[0].op == "product" and args[0].args[-1].op == "inverse":
        top, bottom = product(list(args[0].args[:-1])), args[0].args[-1].args[0]
        if name not in top.free and is_whole(top) and _outgrows(bottom, name):
            return _if_natural(top, top)
    return None
