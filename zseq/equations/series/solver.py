"""The solvers for a generating function: alone, or as a check on a recurrence."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count
from operator import sub
from typing import Generic

from zseq.equations.series.terms import core_of_series
from zseq.equations.solver import Solver, Structure, Wrapper
from zseq.errors import (
    InconsistentError,
    LimitError,
    NotARecurrenceError,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    brief,
)
from zseq.expressions.evaluation import Undefined
from zseq.expressions.series import Series
from zseq.expressions.source import Source, TextLimitError
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.arithmetic import termwise
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.memory.cached import cached
from zseq.lazy.support import EVERYWHERE, Span
from zseq.lazy.vector import ZVector, core_of, vector_of
from zseq.limits import check_count, current
from zseq.operators.shift import ShiftOperator
from zseq.recurrence.recurrence import Recurrence

#: So many terms are compared where no law says how many are enough.
_COMPARED = 48


class StatedCore(Core[E]):
    """The terms of a series that was written down."""

    series: Series | None
    #: With the terms before the start too.
    whole: Core[E]


class SeriesSolver(Generic[E]):
    """The series determines every term, so given values are only checked."""

    def __init__(self, statement: Statement[E], field: BaseField[E], source: Source) -> None:
        assert statement.series
        self._statement, self._field, self._label = statement, field, statement.series.text()
        try:
            self.core = core_of_series(statement.series, field)
        except Undefined as error:
            message = f"This has no Laurent series at 0 with coefficients in {field!r}: {error}."
            raise source.error(error.at, message) from None
        except RecursionError:
            raise source.error(0, "This series is nested too deeply. Expand it.", TextLimitError) from None

    @property
    def last_stretch(self) -> Stretch[E]:
        *_, last = self.core.law().stretches()
        return last

    @property
    def order(self) -> int:
        rule = self.last_stretch.rule
        if isinstance(rule, Lawless):
            raise UndecidableError(
                "No recurrence is known for this series, so it has no order. Try guess on its terms."
            )
        return rule.order

    @property
    def structure(self) -> Structure:
        rule = self.last_stretch.rule
        return (
            "constant" if isinstance(rule, Constant) else "polynomial" if isinstance(rule, ShiftOperator) else "other"
        )

    @cached
    def _recurrence(self) -> Recurrence[E]:
        rule = self.last_stretch.rule
        if not isinstance(rule, Constant):
            raise NotARecurrenceError(
                "Only a rational generating function stands for one recurrence on all of ℤ. "
                "For an equation of its terms, where one is known, use equation_of(equation.solve(), start=0)."
            )
        return Recurrence.constant(rule.recurrence, field=self._field.public)

    def recurrence(self) -> Recurrence[E]:
        return self._recurrence

    def dimension(self) -> int:
        return self._recurrence.dimension()

    def basis(self) -> list[ZVector[E]]:
        return self._recurrence.basis()

    def require(self, n: int, value: E, claim: str) -> None:
        """`claim` says where the value comes from."""
        if not self._field.equal(value, own := self.core.term(n)):
            raise InconsistentError(
                f"{claim} {self._statement.sequence}({brief(n)}) = {brief(value)}, but the generating function gives "
                f"{brief(own)}. Term n belongs to the n-th power: if the sequence begins at another index, pass start=."
            )

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        for n, value in sorted(values.items()):
            self.require(n, value, "The values say")
        core, start = self.core, self._statement.start
        defined = EVERYWHERE if start is None else Span(start)
        early = {n: value for n, value in sorted(values.items()) if not defined.holds(n)}

        def term(n: int) -> E:
            if defined.holds(n) or n in early:
                return core.term(n)
            raise UndefinedTermError(
                f"Term {brief(n)} lies before the start, {brief(start)}. Leave out start= to read it."
            )

        def stream(n: int, step: int) -> Iterator[E]:
            terms = core.open(n, step)
            for i in count(n, step):
                yield next(terms) if defined.holds(i) and defined.holds(n) else term(i)

        def law() -> Law[E]:
            given: list[Stretch[E]] = [Stretch(Span(n, n), Lawless.UNKNOWN) for n in early]
            return Law([*given, *core.law().stretches(defined)], Lawless.UNDEFINED)

        support = core.support if start is None else EVERYWHERE
        origin = core.origin if start is None else max(start, core.origin or 0)
        stated = StatedCore(self._field, term, stream, support=support, law=law, origin=origin, label=self._label)
        stated.series, stated.whole = self._statement.series, core
        return vector_of(stated)


class Checked(Wrapper[E]):
    """A recurrence with its generating function. The series supplies the first terms if nothing else does."""

    def __init__(self, statement: Statement[E], solver: Solver[E], series: SeriesSolver[E]) -> None:
        super().__init__(solver)
        self._start, self._series = statement.start, series
        self._has_order = all(case.lags for case in statement.cases) and not statement.others

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        series = self._series.core
        first = min(values, default=min(series.origin or 0, 0)) if self._start is None else self._start
        if self._start is None:  # a value left of the series belongs to the recurrence alone
            first = max(first, min(series.origin or 0, 0))
        try:
            return self._checked(values, first)
        except UnderdeterminedError:
            pass
        except InconsistentError:
            if values or not self._needed:  # else a singular row may have forced zeros, as in a(n) = n*a(n-1)
                raise
        span, rule = self._series.last_stretch
        settled = series.origin if isinstance(rule, Lawless) else span.low
        stop = max(first, settled or 0) + max(self._needed, 1)
        check_count(stop - first, "The number of values that the generating function must supply")
        supplied = dict(enumerate(series.read(range(first, stop)), first))
        return self._checked({**supplied, **values}, first)

    @property
    def _needed(self) -> int:
        """How many values a solution takes. Long rows have no order, and begin from one."""
        return self.order if self._has_order else 1

    def _checked(self, values: Mapping[int, E], first: int) -> ZVector[E]:
        solution = self._solver.solve(values)
        core = core_of(solution)
        self._compare(core, range(first, first + _COMPARED))
        with suppress(LimitError):  # where both have laws, these terms decide all from `first` on
            for stretch in termwise(core, self._series.core, sub).law().stretches(Span(first)):
                rule = stretch.rule
                needed = (
                    min(stretch.length or _COMPARED, current().max_search) if isinstance(rule, Lawless) else rule.order
                )
                self._compare(core, stretch.window(needed, first))
        return solution

    def _compare(self, core: Core[E], indices: range) -> None:
        for n in indices:
            with suppress(UndefinedTermError):
                self._series.require(n, core.term(n), "The recurrence gives")
