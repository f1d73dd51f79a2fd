"""Which solver takes which statement. Each but the commonest is imported when it is first needed."""

from __future__ import annotations

from zseq.equations.fixed_lags.solver import FixedLags
from zseq.equations.solver import Solver
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.protocols import E


def solver_for(statement: Statement[E], field: BaseField[E], source: Source) -> Solver[E]:
    if statement.modulus:
        from zseq.equations.remainders import Remainders

        return Remainders(statement, field, source, solver_for)
    if statement.series:
        from zseq.equations.series.solver import Checked, SeriesSolver

        series = SeriesSolver(statement, field, source)
        if not statement.cases:
            return series
        return Checked(statement, solver_for(statement._replace(series=None), field, source), series)
    if statement.checks:
        from zseq.equations.checking import CheckedRows

        return CheckedRows(statement, solver_for(statement._replace(checks=()), field, source))
    if not statement.others and all(case.lags for case in statement.cases):
        return FixedLags(statement, field, source)
    if statement.others:
        from zseq.equations.systems.solver import system_for

        if system := system_for(statement, field, source):
            return system
    from zseq.equations.long_rows.solver import LongRows

    return LongRows(statement, field, source)
