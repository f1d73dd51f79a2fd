"""What the form of an exponent, or of the inside of a bracket, says about its values."""

from __future__ import annotations

from typing import NamedTuple

from zseq.expressions.functions import FUNCTIONS
from zseq.expressions.tree import Node, is_function, node, number, product


class LinearPart(NamedTuple):
    #: It does not vary, but may hold parameters.
    weight: Node
    #: The index or the variable of a sum. None for a constant summand.
    variable: Node | None


def linear_parts(tree: Node) -> list[LinearPart] | None:
    """The summands of an expression that is written as a linear one, with its brackets multiplied out."""
    if tree.is_fixed:
        return [LinearPart(tree, None)]
    if tree.op in ("index", "variable"):
        return [LinearPart(number(1, tree.at), tree)]
    if tree.op == "sum":
        found = [linear_parts(arg) for arg in tree.args]
        return [part for parts in found for part in parts or ()] if all(found) else None
    varying = [arg for arg in tree.args if not arg.is_fixed]
    if tree.op not in ("negative", "product") or len(varying) != 1 or (parts := linear_parts(varying[0])) is None:
        return None
    if tree.op == "negative":
        return [part._replace(weight=node("negative", part.weight, at=tree.at)) for part in parts]
    scales = [arg for arg in tree.args if arg.is_fixed]
    return [part._replace(weight=product([*scales, part.weight])) for part in parts]


def is_fractional(tree: Node) -> bool:
    """Whether a quotient, a decimal, a root or a negative power could give a floor something to round."""
    if tree.op == "constant":
        return tree.constant.text.startswith("sqrt(")
    if tree.op == "power":
        base, exponent = tree.args
        size = base.args[0] if base.op == "negative" else base
        if size.op == "number" and size.value == 1:
            return False
        return is_fractional(base) or is_fractional(exponent) or _falls(exponent)
    if tree.op in ("sum over", "product over"):
        return is_fractional(tree.args[0])
    if tree.op in ("sum", "negative", "product") or (is_function(tree.op) and not FUNCTIONS[tree.op].whole):
        return any(map(is_fractional, tree.args))
    return tree.op == "inverse"


def _falls(exponent: Node) -> bool:
    """Whether an exponent is negative as -2 and 1 - n are, rather than only at first, as n - 1 is."""
    if exponent.op in ("sum", "product"):
        varies = exponent.op == "sum" and "index" in exponent.holds
        return any(_falls(arg) for arg in exponent.args if not varies or "index" in arg.holds)
    return exponent.op == "negative"
