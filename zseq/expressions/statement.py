"""What a text says, once it is read: cases that hold for certain n, and given values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic, NamedTuple

from gmpy2 import mpz

from zseq.errors import InconsistentError, brief
from zseq.expressions.domains import Domain
from zseq.expressions.linear import Linear, linear_form, require_defined
from zseq.expressions.printing import text
from zseq.expressions.series import Series
from zseq.expressions.source import Source
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import element_text
from zseq.lazy.support import EVERYWHERE
from zseq.limits import check_count


class Case(NamedTuple):
    left: Node
    right: Node
    #: None unless its terms are of one sequence, and a fixed distance apart.
    lags: Linear | None
    domain: Domain = Domain()

    @property
    def linear(self) -> Linear:
        assert self.lags
        return self.lags

    @property
    def tops(self) -> Domain:
        """The indices of the rightmost term."""
        return self.domain.image(self.linear.stride, max(self.linear.coefficients))


def first_overlap(cases: list[Case]) -> Case | None:
    """A case whose rightmost term is also that of an earlier case."""
    check_count(len(cases) ** 2, "The square of the number of cases")
    tops = [case.tops for case in cases]
    return next((cases[i] for i, own in enumerate(tops) if not all(own.meet(t).is_empty for t in tops[:i])), None)


class Symmetry(NamedTuple):
    """`a(n + shift) = sign·a(mirror - n)` for all `n`."""

    shift: int
    mirror: int
    sign: int
    #: The right side, as written.
    tree: Node


class Statement(NamedTuple, Generic[E]):
    sequence: str
    index_name: str
    cases: list[Case]
    values: dict[int, E]
    #: Whether the text says "for all n in Z".
    everywhere: bool = False
    symmetry: Symmetry | None = None
    #: The name of the sequence in `text`, where its own would not read back.
    stand_in: str | None = None
    #: The index at which the sequence begins, if that is stated.
    start: int | None = None
    #: In a system, each other sequence with its given values.
    others: Mapping[str, dict[int, E]] = {}
    #: The generating function. Beside cases, it is only checked.
    series: Series | None = None

    @property
    def has_range(self) -> bool:
        return self.everywhere or any(case.domain.span != EVERYWHERE for case in self.cases)

    def equations_text(self) -> str:
        lines = []
        for case in self.cases:
            sides = [case.left, self.symmetry.tree, case.right] if self.symmetry else [case.left, case.right]
            line = " = ".join(text(side, self.sequence, self.index_name) for side in sides)
            if condition := case.domain.text(self.index_name):
                line += f" if {condition}" if case.domain.modulus > 1 else f" for {condition}"
            lines.append(line)
        equations = "; ".join(lines)
        return f"{equations} for all {self.index_name} in Z" if self.everywhere else equations

    def text(self, field: BaseField[E]) -> str:
        name = self.stand_in or self.sequence
        equations = self._replace(sequence=name).equations_text()
        values = [f"{name}({mpz(n)}) = {element_text(field, value)}" for n, value in sorted(self.values.items())]
        return f"{equations}; {', '.join(values)}" if values else equations


def add_value(field: BaseField[E], values: dict[int, E], sequence: str, n: int, value: E) -> None:
    if not field.equal(values.setdefault(n, value), value):
        raise InconsistentError(
            f"{sequence}({brief(n)}) is given twice, as {brief(values[n])} and as {brief(value)}. Keep one of them."
        )


def make_case(source: Source, left: Node, right: Node, field: BaseField[E]) -> Case:
    linear = linear_form(source, left, right)
    for side in (left, right):
        require_defined(source, side, field)
    return Case(left, right, linear)
