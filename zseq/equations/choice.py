"""Which solver takes which statement."""

from __future__ import annotations

from zseq.equations.fixed_lags.solver import FixedLags
from zseq.equations.solver import Solver
from zseq.equations.systems.solver import system_for
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.protocols import E


def solver_for(statement: Statement[E], field: BaseField[E], source: Source) -> Solver[E]:
    if not statement.others and all(case.lags for case in statement.cases):
        return FixedLags(statement, field, source)
    if statement.others and (system := system_for(statement, field, source)):
        return system
    raise source.error(
        next((case.right.at for case in statement.cases if not case.lags), 0),
        "All terms of an equation must be a fixed distance apart. For other rows, give a function to Recurrence.",
    )
