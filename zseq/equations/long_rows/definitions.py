"""The rows that define a term, given the values and the start, or the reason why there is none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Generic, NamedTuple

from zseq.equations.long_rows.rows import Memory, NotWhole, Row, Term
from zseq.equations.long_rows.rules import Rule, inferred_start
from zseq.errors import InconsistentError, UndefinedTermError, UnderdeterminedError, ZseqError, brief
from zseq.expressions.evaluation import Undefined
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.protocols import E


def name_of(term: Term) -> str:
    return f"{term.sequence}({brief(term.place)})"


class Failure(NamedTuple):
    """Why a term has no value. Giving it one would help."""

    term: Term
    kind: type[ZseqError]
    reason: str

    def error(self, asked: Term) -> ZseqError:
        name = name_of(self.term)
        subject = name if asked == self.term else f"{name_of(asked)} needs {name}, which"
        state = "is not defined" if self.kind is UndefinedTermError else "is not determined"
        if self.kind is InconsistentError:
            state = "has no possible value"
        return self.kind(f"{subject} {state}: {self.reason}. Give a value for {name}.")


class Definitions(Generic[E]):
    """The rules together with the given values: the rows that there are for each term."""

    def __init__(
        self,
        statement: Statement[E],
        field: BaseField[E],
        rules: Sequence[Rule[E]],
        given: Mapping[str, Mapping[int, E]],
    ) -> None:
        self.field, self.given, self._index, self._stated = field, given, statement.index_name, statement.start
        places = [place for values in given.values() for place in values]
        self.start = inferred_start(rules, places) if statement.start is None else statement.start
        self._rules = {name: [rule for rule in rules if rule.head.sequence == name] for name in given}

    def where(self, n: int) -> str:
        return f"at {self._index} = {brief(n)}"

    def defining(self, term: Term) -> list[tuple[Rule[E], int]]:
        """The rules that may define a term, each with its n."""
        found = [(rule, n) for rule in self._rules[term.sequence] if (n := rule.row_for(term.place)) is not None]
        data = [(rule, n) for rule, n in found if rule.is_data]
        return data or (found if term.place >= self.start else [])

    def is_outside(self, term: Term) -> bool:
        return term.place < self.start and term.place not in self.given[term.sequence] and not self.defining(term)

    def unreached(self, term: Term) -> Failure:
        if term.place < self.start:
            return Failure(term, UndefinedTermError, f"the sequence starts at index {brief(self.start)}")
        return Failure(term, UnderdeterminedError, "no row of the equation defines it")

    def reaching_out(self, term: Term, n: int, other: Term) -> Failure:
        reason = f"its row, {self.where(n)}, holds {name_of(other)}, and the sequence starts at {brief(self.start)}"
        return Failure(term, UnderdeterminedError, reason)

    def row(self, rule: Rule[E], n: int, term: Term, memory: Memory[E] | None) -> Row[E] | Failure:
        if self._stated is not None:
            for sequence, form in rule.lines:
                place = form.at(n, {})
                if place < self.start and self.is_outside(Term(sequence, place)):
                    return self.reaching_out(term, n, Term(sequence, place))
        try:
            row = rule.writer.write(n, term, memory)
        except Undefined as error:
            return Failure(term, UndefinedTermError, f"its row, {self.where(n)}, has no value, as {error}")
        except NotWhole as error:
            needed = f"{error.sequence}({brief(error.place)})"
            reason = f"its row, {self.where(n)}, holds {needed}, and an index is rounded only by floor or ceiling"
            return Failure(term, UndefinedTermError, reason)
        if term.place == self.start and rule.is_solved and rule.is_homogeneous and rule.first_summed:
            is_empty = len(row.blocks) == 1 and self.field.is_zero(row.constant)
            if is_empty and rule.domain.span.low is None and not any(self.given.values()):
                return Failure(term, UnderdeterminedError, f"its row, {self.where(n)}, is only an empty sum")
        return row
