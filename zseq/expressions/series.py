"""A generating function, as a text states it."""

from __future__ import annotations

from typing import NamedTuple

from zseq.expressions.printing import text
from zseq.expressions.tree import Node, node

#: The upper bound of an infinite sum or product. It is a variable that nothing binds, so `free` tells where it occurs.
INFINITY = node("variable", value="oo")


class Series(NamedTuple):
    """The variable is the "index" node. A function such as exp is an "elementary" node, and a root is a "power"."""

    tree: Node
    #: Whether term n is n! times the coefficient of the n-th power.
    exponential: bool = False
    variable: str = "x"

    def text(self) -> str:
        line = f"{'E.g.f.' if self.exponential else 'G.f.'}: {text(self.tree, '', self.variable)}"
        is_evident = "index" in self.tree.holds and self.variable in ("x", "z", "t", "q")
        return line if is_evident else f"{line} in powers of {self.variable}"
