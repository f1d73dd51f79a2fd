"""The values of a sum of polynomials times powers along a progression, by running sums and products."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, repeat
from operator import add, mul

from zseq.equations.long_rows.columns import affine
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.tree import Node
from zseq.fast.residue_streams import termwise
from zseq.fields.base import BaseField
from zseq.fields.protocols import E


class _OtherKindError(Exception):
    """A part of the expression has to be evaluated at each n."""


def running_values(tree: Node, n: int, step: int, field: BaseField[E], scale: E) -> Iterator[E] | None:
    """`scale` times what `evaluate` gives in a finite ring at `n, n + step, …`, or None for another kind of tree."""

    def values(tree: Node, scale: E) -> Iterator[E]:
        if tree.is_fixed:
            return repeat(evaluate(tree, n, field) * scale)
        if tree.op == "index":
            return accumulate(repeat(field(step) * scale), initial=field(n) * scale)
        if tree.op == "negative":
            return values(tree.args[0], -scale)
        if tree.op == "sum":
            return termwise(add, [values(arg, scale) for arg in tree.args])
        if tree.op == "product":
            scale = reduce(mul, (evaluate(arg, n, field) for arg in tree.args if arg.is_fixed), scale)
            first, *others = (arg for arg in tree.args if not arg.is_fixed)
            return termwise(mul, [values(first, scale), *(values(arg, field.one) for arg in others)])
        if tree.op == "power" and (exponent := affine(tree.args[1])):
            base, rise = tree.args[0], exponent.at(step, {}) - exponent.offset
            if not exponent.slopes and exponent.offset >= 0:
                return map(mul, map(field.power, values(base, field.one), repeat(exponent.offset)), repeat(scale))
            if base.is_fixed and (field.is_unit(root := evaluate(base, n, field)) or rise >= 0):
                return accumulate(repeat(field.power(root, rise)), mul, initial=evaluate(tree, n, field) * scale)
        raise _OtherKindError

    try:
        return values(tree, scale)
    except (_OtherKindError, Undefined):
        return None
