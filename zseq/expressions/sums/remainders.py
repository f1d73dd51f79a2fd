"""The remainder of a formula in whole numbers, from the remainders of its parts, so that no part is ever large."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from gmpy2 import lucasu_mod, lucasv_mod, powmod

from zseq.expressions.known import BUILT_IN
from zseq.expressions.tree import Node
from zseq.fields.protocols import Rational
from zseq.limits import check_steps


class _NotWhole(Exception):
    """A part is a fraction."""


def residue(whole: Node, modulus: int, value: Callable[[Node], Rational]) -> int | None:
    """None if a part is a fraction. `value` gives the exact value of a part."""

    def integer(tree: Node) -> int:
        if (found := value(tree)).denominator != 1:
            raise _NotWhole
        return int(found)

    def count(tree: Node) -> int:
        if (found := integer(tree)) < 0:
            raise _NotWhole
        check_steps(found.bit_length() * (1 + modulus.bit_length() // 64), "This remainder")
        return found

    def reduced(tree: Node) -> int:
        if tree.op == "sum":
            return sum(map(reduced, tree.args)) % modulus
        if tree.op == "product":
            return prod(map(reduced, tree.args)) % modulus
        if tree.op == "negative":
            return -reduced(tree.args[0]) % modulus
        if tree.op == "power":
            exponent = count(tree.args[1])
            return int(powmod(reduced(tree.args[0]), exponent, modulus))
        if tree.op == "known" and tree.known in BUILT_IN.values():
            term = lucasv_mod if tree.known.name == "Lucas" else lucasu_mod
            return int(term(1, -1, count(tree.args[0]), modulus))
        return integer(tree) % modulus

    try:
        return reduced(whole)
    except _NotWhole:
        return None
