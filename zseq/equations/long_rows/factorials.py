"""Binomials that are written out: 1/(b!·c!) is binomial(b + c, b) / (b + c)!, which Pascal's triangle gives quickly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from zseq.equations.long_rows.columns import LONGEST_PASCAL_ROW, Affine, Bound, affine
from zseq.expressions.tree import Node, node


class Binomial(NamedTuple):
    """The product of `factors` over `divisor` is a summand's weight, where it `applies`."""

    factors: list[Node]
    divisor: Node
    variable: str
    top: Affine
    bottom: Affine

    def applies(self, n: int, bound: Bound, ks: Sequence[int]) -> bool:
        """Whether both factorials exist all along the sum, and it is long enough to pay for a row of the triangle."""
        top, ends = self.top.at(n, bound), (self.bottom.at(n, {**bound, self.variable: k}) for k in (ks[0], ks[-1]))
        return all(0 <= end <= top for end in ends) and bool(ks[top // LONGEST_PASCAL_ROW :])


def _apart(factors: Sequence[Node]) -> Iterator[Node]:
    for factor in factors:
        if factor.op == "inverse" and factor.args[0].op == "product":
            yield from _apart([node("inverse", arg, at=factor.at) for arg in factor.args[0].args])
        else:
            yield factor


def written_binomial(factors: Sequence[Node], variable: str) -> Binomial | None:
    """For a product that divides by two factorials, the sum of whose arguments does not hold the variable."""
    apart = list(_apart(factors))
    below = [
        (i, factor.args[0].args[0], form)
        for i, factor in enumerate(apart)
        if factor.op == "inverse" and factor.args[0].op == "factorial"
        if (form := affine(factor.args[0].args[0])) and variable in form.slopes
    ]
    for (i, first, bottom), (j, second, other) in combinations(below, 2):
        top = bottom.plus(other)
        if variable not in top.slopes:
            total = node("sum", first, second)
            kept = [factor for place, factor in enumerate(apart) if place not in (i, j)]
            return Binomial([node("binomial", total, first), *kept], node("factorial", total), variable, top, bottom)
    return None
