"""A solution that is held against a second equation for the same terms.

The first terms are checked at once, and every other term when it is read. So no term is returned on which the two
disagree. Where the second says nothing, or cannot be worked out within the limits, the first stands alone.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import count
from typing import Generic, TypeVar

from zseq.equations.solver import Solver, Wrapper
from zseq.errors import InconsistentError, LimitError, UndefinedTermError, UnderdeterminedError, brief
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.printing import text
from zseq.expressions.statement import Statement
from zseq.expressions.tree import Known, Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Element
from zseq.lazy.core import Core
from zseq.lazy.vector import ZVector, core_of, vector_of

F = TypeVar("F", bound=Element)

#: So many terms past the given values are checked before the solution is returned.
_FIRST = 8
_SILENT = (Undefined, UndefinedTermError, UnderdeterminedError, LimitError)


def _with_known_terms(tree: Node, solution: Known) -> Node:
    if tree.op == "term":
        return node("known", *tree.args, value=solution, at=tree.at)
    if "term" not in tree.holds:
        return tree
    return node(tree.op, *[_with_known_terms(arg, solution) for arg in tree.args], value=tree.value, at=tree.at)


class _Checker(Generic[E]):
    """It is also the `Known` that stands for the solution within the second equation."""

    def __init__(self, statement: Statement[E], core: Core[E], given: Collection[int]) -> None:
        self._statement, self._core, self._given = statement, core, given
        self.name = statement.sequence
        self._rows = [
            (case, _with_known_terms(case.left, self), _with_known_terms(case.right, self)) for case in statement.checks
        ]

    def over(self, field: BaseField[F], /) -> Core[F]:
        return Core(field, lambda n: field(self._core.term(n)))

    def _fail(self, i: int, value: E, other: str) -> InconsistentError:
        return InconsistentError(
            f"The text contradicts itself: its first equation gives {self.name}({brief(i)}) = {brief(value)}, but "
            f"{other}. Correct one of them, or leave one out."
        )

    def check(self, i: int, value: E) -> E:
        field, index = self._core.field, self._statement.index_name
        for case, left, right in () if i in self._given else self._rows:
            assert case.head
            n, remainder = divmod(i - case.head.line.offset, case.head.line.slope)
            if remainder or not case.domain.span.holds(n) or n % case.domain.modulus not in case.domain.residues:
                continue
            with suppress(*_SILENT):
                if not field.equal(evaluate(left, n, field), evaluate(right, n, field)):
                    written = " = ".join(text(side, self.name, index) for side in (case.left, case.right))
                    raise self._fail(i, value, f"then {brief(written)} fails at {index} = {brief(n)}")
        return value

    def term(self, i: int) -> E:
        return self.check(i, self._core.term(i))

    def open(self, i: int, step: int) -> Iterator[E]:
        return map(self.check, count(i, step), self._core.open(i, step))


class CheckedRows(Wrapper[E]):
    """For a statement with `checks`."""

    def __init__(self, statement: Statement[E], solver: Solver[E]) -> None:
        super().__init__(solver)
        self._statement = statement

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        core = core_of(self._solver.solve(values))
        checker = _Checker(self._statement, core, values)
        first = max(values, default=self._statement.start or 0)
        for i in range(first, first + _FIRST + 1):
            with suppress(*_SILENT):
                checker.term(i)
        return vector_of(
            Core(core.field, checker.term, checker.open, law=core.law, origin=core.origin, label=core.label)
        )
