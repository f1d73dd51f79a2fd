"""Small exact rewritings of trees."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.functions import FUNCTIONS
from zseq.expressions.tree import Node, is_function, node, number, product, total
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS


class Slanted(NamedTuple):
    """`slope·variable + rest`."""

    slope: Rational
    rest: Node


def value_of(tree: Node) -> Rational | None:
    """Its value, if it is a plain rational."""
    if not tree.holds and not tree.free:
        with suppress(Undefined):
            return evaluate(tree, 0, RATIONALS)
    return None


def is_whole(tree: Node) -> bool:
    """Whether its form shows that each of its values is an integer."""
    if tree.op in ("sum", "negative", "product"):
        return all(map(is_whole, tree.args))
    if tree.op == "power":
        return is_whole(tree.args[0]) and tree.args[1].op == "number"
    return tree.op in ("number", "index", "variable") or (is_function(tree.op) and FUNCTIONS[tree.op].whole)


def plus(*trees: Node) -> Node:
    """The sum, with its numbers gathered at the end."""
    terms, constant = [], RATIONALS.zero
    for tree in trees:
        for term in tree.args if tree.op == "sum" else [tree]:
            value = value_of(term)
            if value is None:
                terms.append(term)
            else:
                constant = RATIONALS.normal(constant + value)
    return total([*terms, number(constant)] if constant else terms)


def scaled(tree: Node, top: Rational | int, bottom: Rational | int = 1) -> Node:
    """`tree·top/bottom`."""
    factor, value = RATIONALS.divide(RATIONALS(top), RATIONALS(bottom)), value_of(tree)
    if value is not None:
        return number(RATIONALS.multiply(value, factor))
    if tree.op == "negative":
        return scaled(tree.args[0], -factor)
    if factor == -1 and tree.op == "sum":
        return total([scaled(term, -1) for term in tree.args])
    if factor < 0:
        return node("negative", scaled(tree, -factor))
    before = [] if factor.numerator == 1 else [number(factor.numerator)]
    after = [] if factor.denominator == 1 else [node("inverse", number(factor.denominator))]
    return product([*before, tree, *after])


def linear_in(tree: Node, name: str | None) -> Slanted | None:
    """The tree as a rational multiple of a variable and a rest without it, if it is one. None names the index."""
    if not mentions(tree, name):
        return Slanted(RATIONALS.zero, tree)
    if tree.op in ("variable", "index"):
        return Slanted(RATIONALS.one, number(0))
    if tree.op == "sum":
        parts = [part for arg in tree.args if (part := linear_in(arg, name))]
        slope = RATIONALS.normal(sum((part.slope for part in parts), RATIONALS.zero))
        return Slanted(slope, plus(*(part.rest for part in parts))) if len(parts) == len(tree.args) else None
    if tree.op not in ("negative", "product"):
        return None
    inner = next(arg for arg in tree.args if mentions(arg, name))
    others = [arg for arg in tree.args if arg is not inner]
    factor = -RATIONALS.one if tree.op == "negative" else value_of(product(others))
    part = linear_in(inner, name)
    if factor is None or part is None or (tree.op == "product" and len(others) != len(tree.args) - 1):
        return None
    return Slanted(RATIONALS.multiply(part.slope, factor), scaled(part.rest, factor))


def mentions(tree: Node, name: str | None) -> bool:
    """None names the index."""
    return "index" in tree.holds if name is None else name in tree.free


def substituted(tree: Node, name: str | None, other: Node) -> Node:
    """With `other` in the place of a variable, or of the index. No sum within `tree` may bind a variable of `other`."""
    if not mentions(tree, name):
        return tree
    if tree.op in ("variable", "index"):
        return other
    args = [substituted(arg, name, other) for arg in tree.args]
    if tree.op in ("sum over", "product over") and tree.value == name:
        args = [tree.args[0], *args[1:3], *tree.args[3:]]
    return node(tree.op, *args, value=tree.value, at=tree.at)
