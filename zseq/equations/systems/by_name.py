"""`solve_system`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic

from zseq.equations.choice import solver_for
from zseq.equations.equation import KnownSequences, Values
from zseq.equations.solver import SolvesAll
from zseq.errors import InputError, brief, brief_list, integer, require
from zseq.expressions.source import Source
from zseq.expressions.statement import add_value
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.arguments import initial_values
from zseq.lazy.infinite import Rebuilt, built_by
from zseq.lazy.vector import ZVector
from zseq.text.parser import parse


class _Solved(Rebuilt, Generic[T]):
    """The vectors of one call, so that they are solved once when they are unpickled together."""

    def __init__(
        self, text: str, values: Mapping[str, Values], field: Field[T], start: int | None, known: KnownSequences
    ) -> None:
        base = as_field(field)
        statement = parse(text, base, start=start, known=known)
        merged = {name: dict(own) for name, own in {statement.sequence: statement.values, **statement.others}.items()}
        given = {}
        for name, own in values.items():
            if name not in merged:
                raise InputError(
                    f"values has the key {brief(name)}, which names no sequence of this text. Its sequences are "
                    f"{brief_list(merged, show=str)}: write values as in {{{statement.sequence!r}: [0, 1]}}."
                )
            given[name] = initial_values(base, {} if own is None else own, statement.start or 0)
            for n, value in given[name].items():
                add_value(base, merged[name], name, n, value)
        statement = statement._replace(others={name: merged[name] for name in statement.others})
        self.vectors: dict[str, ZVector[T]] = {}
        if statement.others:
            solver = solver_for(statement._replace(series=None), base, Source(text))
            assert isinstance(solver, SolvesAll)
            self.vectors = solver.solve_all(merged)
        if statement.series or not statement.others:  # a generating function is checked against the main sequence
            main = statement.sequence
            self.vectors[main] = solver_for(statement, base, Source(text)).solve(merged[main])
        built_by(self, _Solved, text, given, field, start, dict(known or {}))


def _named(solved: _Solved[T], name: str) -> ZVector[T]:
    return built_by(solved.vectors[name], _named, solved, name)


def solve_system(
    text: str,
    values: Mapping[str, Values] | None = None,
    *,
    field: Field[T] = DEFAULT_FIELD,
    start: int | None = None,
    known: KnownSequences = None,
) -> dict[str, ZVector[T]]:
    """The sequences of a system of equations, by name. `values` holds a list or a mapping for each name.

    >>> pell = solve_system("p(n) = p(n-1) + 2q(n-1), q(n) = p(n) - q(n-1)", {"p": [1], "q": [0]})
    >>> print(*pell["q"][-3:6])
    5 -2 1 0 1 2 5 12 29
    """
    require(text, str, "A system", 'text such as "a(n) = a(n-1) + b(n-1), b(n) = a(n-1)"')
    values = {} if values is None else values
    require(values, Mapping, "values", 'a dict by name, such as {"a": [1], "b": {0: 1}}')
    solved = _Solved(text, values, field, None if start is None else integer(start, "start"), known)
    return {name: _named(solved, name) for name in solved.vectors}
