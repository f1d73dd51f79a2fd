"""What a text says, once it is read: cases that hold for certain n, and given values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Generic, NamedTuple

from gmpy2 import mpz

from zseq.errors import InconsistentError, brief
from zseq.expressions.domains import Domain
from zseq.expressions.linear import Line, Linear, Part, equation_parts, integer_line, linear_form, require_defined
from zseq.expressions.printing import text
from zseq.expressions.series import Series
from zseq.expressions.source import Source
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import element_text
from zseq.lazy.support import EVERYWHERE
from zseq.limits import check_count


class Head(NamedTuple):
    """The term that an equation is there to define."""

    #: None for the main one.
    sequence: str | None
    line: Line


class Case(NamedTuple):
    left: Node
    right: Node
    #: None unless its terms are of the main sequence, and a fixed distance apart.
    lags: Linear | None
    domain: Domain = Domain()
    #: None where it does not show, as when every term stands in a sum.
    left_head: Head | None = None
    #: In `a(n) = a(2n)`, where the sides could as well be swapped, the later term on the right.
    right_head: Head | None = None

    @property
    def is_swapped(self) -> bool:
        """Whether it defines the term on its right. A case for one residue, such as odd n, never does."""
        return self.right_head is not None and self.domain.modulus == 1

    @property
    def head(self) -> Head | None:
        return self.right_head if self.is_swapped else self.left_head

    @property
    def linear(self) -> Linear:
        assert self.lags
        return self.lags

    @property
    def is_explicit(self) -> bool:
        """Whether it gives a term without the help of another."""
        if self.lags:
            return len(self.lags.coefficients) == 1
        return self.left.op == "term" and "term" not in self.right.holds


def first_overlap(cases: list[Case]) -> Case | None:
    """A case that defines a term which an earlier case defines too."""
    check_count(len(cases) ** 2, "The square of the number of cases")
    earlier: list[tuple[str | None, Domain]] = []
    for case in cases:
        if case.head:
            own = case.domain.image(*case.head.line)
            if any(name == case.head.sequence and not own.meet(tops).is_empty for name, tops in earlier):
                return case
            earlier.append((case.head.sequence, own))
    return None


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
    #: Further equations for terms that `cases` define. They are only checked.
    checks: Sequence[Case] = ()
    #: Over the rationals, the number modulo which the equations hold.
    modulus: int | None = None
    #: If it came from SymPy, the user's symbol for the index.
    symbol: Expression | None = None
    #: A warning about how the text was read.
    notice: str | None = None

    @property
    def has_range(self) -> bool:
        return self.everywhere or any(case.domain.span != EVERYWHERE for case in self.cases)

    def equations_text(self) -> str:
        lines: list[str] = []
        ranged = [case.domain for case in self.cases if case.domain.span != EVERYWHERE]
        mixed = any(self.others or domain.modulus == 1 for domain in ranged)
        for case in [*self.cases, *self.checks]:
            sides = [case.left, case.right]
            if self.symmetry and not lines:
                sides.insert(1, self.symmetry.tree)
            line = " = ".join(text(side, self.sequence, self.index_name) for side in sides)
            if condition := case.domain.text(self.index_name):
                line += f" if {condition}" if case.domain.modulus > 1 else f" for {condition}"
            # Without these words, it would read as sharing the range of another case.
            if mixed and case.domain.span == EVERYWHERE and (self.others or case.domain.modulus == 1):
                line += f" for all {self.index_name} in Z"
            lines.append(line)
        equations = "; ".join(lines)
        return f"{equations} for all {self.index_name} in Z" if self.everywhere else equations

    def text(self, field: BaseField[E]) -> str:
        name = self.stand_in or self.sequence
        equations = self._replace(sequence=name).equations_text()
        if self.modulus:
            is_plain = len(self.cases) == 1 and self.cases[0].domain == Domain() and not self.everywhere
            equations += f"{'' if is_plain and not self.checks else ';'} (mod {mpz(self.modulus)})"
        values = [
            f"{sequence}({mpz(n)}) = {element_text(field, value)}"
            for sequence, given in [(name, self.values), *self.others.items()]
            for n, value in sorted(given.items())
        ]
        series = self.series.text() if self.series else ""
        offset = "" if self.start is None else f"offset {mpz(self.start)}"
        return "; ".join(filter(None, [equations, series, ", ".join(values), offset]))


def add_value(field: BaseField[E], values: dict[int, E], sequence: str, n: int, value: E) -> None:
    if not field.equal(values.setdefault(n, value), value):
        raise InconsistentError(
            f"{sequence}({brief(n)}) is given twice, as {brief(values[n])} and as {brief(value)}. Keep one of them."
        )


def _head(source: Source, left: Node, summands: list[Part]) -> Head | None:
    """A term that stands alone on the left, or one of its sequence a fixed distance beyond it."""
    own = integer_line(source, left.args[0]) if left.op == "term" else None
    if own is None or own.slope <= 0:
        return None
    terms = [term for term, _ in summands if term and term.op == "term" and term.value == left.value]
    lines = [line for term in terms if (line := integer_line(source, term.args[0]))]
    return Head(None if left.value is None else left.name, max(line for line in lines if line.slope == own.slope))


def _right_head(source: Source, left: Node, right: Node) -> Head | None:
    if not (left.op == right.op == "term" and left.value == right.value):
        return None
    own, other = (integer_line(source, side.args[0]) for side in (left, right))
    if own and other and own.slope == 1 and other > own:
        return Head(None if left.value is None else left.name, other)
    return None


def make_case(source: Source, left: Node, right: Node, field: BaseField[E]) -> Case:
    """Refuses an equation that is not linear."""
    summands = equation_parts(source, left, right)
    lags = linear_form(source, summands)
    for side in (left, right):
        require_defined(source, side, field)
    head = Head(None, Line(lags.stride, max(lags.coefficients))) if lags else _head(source, left, summands)
    return Case(left, right, lags, left_head=head, right_head=None if lags else _right_head(source, left, right))
