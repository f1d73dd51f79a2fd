"""Sums that may stand under a sum sign. Importing this module imports SymPy.

`Sum.doit` calls `doit` on its summand before it puts in the indices. SymPy would then search for a symbolic sum, or
write out radicals, where exact values are wanted. Each class keeps the name of its base class, which LaTeX prints.
"""

from __future__ import annotations

from typing import Self

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.formulas.closed import root_sums

sympy = load_sympy()


class RootSum(root_sums.RootSum):
    """It becomes its exact value as soon as the indices are integers, so `doit` has nothing to do."""

    __slots__ = ()

    def doit(self, **hints: object) -> Self:
        return self


class Sum(sympy.Sum):  # type: ignore[misc,name-defined]
    """It waits until its bounds are numbers."""

    __slots__ = ()

    def doit(self, **hints: object) -> Expression:
        total: Expression = self if self.free_symbols else sympy.Sum(*self.args).doit(**hints)
        return total
