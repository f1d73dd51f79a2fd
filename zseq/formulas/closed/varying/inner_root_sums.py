"""A `RootSum` that may stand under a sum sign. Importing this module imports SymPy."""

from __future__ import annotations

from typing import Self

from zseq.formulas.closed import root_sums


class RootSum(root_sums.RootSum):
    """It keeps the name of its base class, which LaTeX prints."""

    __slots__ = ()

    def doit(self, **hints: object) -> Self:
        """`Sum.doit` calls this before it puts in the indices, which would leave radicals in place of exact values."""
        return self
