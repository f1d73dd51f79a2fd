"""`LongRows`: the solver for sums over terms and for scaled indices."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Generic, NoReturn

from zseq.equations.long_rows.definitions import Definitions, Failure, name_of
from zseq.equations.long_rows.laws.derivation import with_law
from zseq.equations.long_rows.rows import Term, entries
from zseq.equations.long_rows.rules import Rule
from zseq.equations.long_rows.terms import Terms
from zseq.equations.solver import Structure
from zseq.errors import InputError, NotARecurrenceError, UndecidableError, brief
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement
from zseq.fast.steps import Row
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, vector_of
from zseq.recurrence import pieces
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows
from zseq.recurrence.rows import to_row

#: Terms this close to the start are cheap, even if each row holds all those before it.
_CHEAP_TERMS = 200
_LONGEST_LABEL = 120


class LongRows(Generic[E]):
    """One-sided sequences, each term of which is solved from one row."""

    def __init__(self, statement: Statement[E], field: BaseField[E], source: Source) -> None:
        if statement.symmetry or statement.everywhere:
            what = "have a symmetry" if statement.symmetry else "hold for all n in Z"
            message = f"An equation with a sum over terms or a scaled index is one-sided, so it cannot {what}."
            raise source.error(statement.cases[0].left.at, message)
        self._statement, self._field = statement, field
        self._given = {statement.sequence: statement.values, **statement.others}
        self._rules = [Rule(case, field, source, list(self._given)) for case in statement.cases]

    @property
    def order(self) -> int:
        raise InputError(
            "This equation has no order: the terms of its rows are not a fixed distance apart. "
            "For the length of each row, use recurrence().shape."
        )

    @property
    def structure(self) -> Structure:
        return "other"

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        return self.solve_all({self._statement.sequence: values})[self._statement.sequence]

    def solve_all(self, values: Mapping[str, Mapping[int, E]]) -> dict[str, ZVector[E]]:
        """Each sequence by name. `values` adds to those of the statement."""
        given = {name: {**own, **values.get(name, {})} for name, own in self._given.items()}
        definitions = Definitions(self._statement, self._field, self._rules, given)
        terms, start, text = Terms(definitions), definitions.start, self._statement.equations_text()
        if len(text) > _LONGEST_LABEL:
            text = text[: _LONGEST_LABEL - 3] + "..."
        vectors = {}
        for name in given:
            label = f"{text}, from {name}({brief(start)}) on"
            core = Core(self._field, partial(terms.term, name), origin=start, label=label)
            core.cheap = Span(start, start + _CHEAP_TERMS)
            vectors[name] = vector_of(with_law(self._statement._replace(values=given[name]), core))
        return vectors

    def recurrence(self) -> Recurrence[E]:
        """It is trivial left of the start, at the given values, and at each term that the rows leave free."""
        if self._statement.others:
            raise NotARecurrenceError(
                "Several sequences with sums or scaled indices have no single matrix. Use solve_system."
            )
        field, definitions = self._field, Definitions(self._statement, self._field, self._rules, self._given)
        rule = pieces.Rule.computed(field, partial(self._matrix_row, definitions))
        return recurrence_of_rows(Piecewise([pieces.Periodic(field, [()]), rule], [definitions.start]))

    def _matrix_row(self, definitions: Definitions[E], place: int) -> Row[E]:
        field, term = self._field, Term(self._statement.sequence, place)
        if place in self._statement.values:
            return ()
        for rule, n in definitions.defining(term):
            row = definitions.row(rule, n, term, None)
            weights = {} if isinstance(row, Failure) else entries(row, field)
            if not weights or any(map(definitions.is_outside, weights)):
                continue
            if max(weights) != term:
                raise NotARecurrenceError(
                    f"Row {brief(place)} is not that of a recurrence matrix: {definitions.where(n)} the equation "
                    f"ends with {name_of(max(weights))}. Give a value for {name_of(term)} in the text."
                )
            lead = weights.pop(term)
            return to_row({place - other.place: field.divide(-weight, lead) for other, weight in weights.items()})
        return ()

    def _undecidable(self, what: str) -> NoReturn:
        raise UndecidableError(
            f"The {what} of an equation with a sum over terms or a scaled index depends on infinitely many rows. "
            "Use solve: where a term is free, its error names the value that is missing."
        )

    def dimension(self) -> int:
        self._undecidable("dimension")

    def basis(self) -> list[ZVector[E]]:
        self._undecidable("basis")
