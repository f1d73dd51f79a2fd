"""An equation with a modulus, over the rationals: it is solved over the residues, and its terms are read as integers.

The remainders do not obey the equation over the rationals, so they take no law from it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Generic

from zseq.equations.solver import Solver, SolvesAll, Structure
from zseq.errors import InputError, brief
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.choice import as_field
from zseq.fields.modular import Zmod
from zseq.fields.protocols import E, Residue
from zseq.lazy.core import Core
from zseq.lazy.vector import ZVector, core_of, vector_of
from zseq.recurrence.recurrence import Recurrence


def _residues_of(ring: BaseField[Residue], values: Mapping[int, E]) -> dict[int, Residue]:
    for value in values.values():
        if getattr(value, "denominator", 1) != 1:
            raise InputError(
                f"With a modulus the terms are whole numbers, and {brief(value)} is not. "
                f"To read it as a residue, pass field={ring!r}."
            )
    return {n: ring(value) for n, value in values.items()}


def over_residues(statement: Statement[E]) -> tuple[Statement[Residue], BaseField[Residue]]:
    """The same statement over the integers modulo its modulus, and that ring."""
    assert statement.modulus
    ring = as_field(Zmod(statement.modulus))
    reduced = Statement(
        statement.sequence,
        statement.index_name,
        statement.cases,
        _residues_of(ring, statement.values),
        statement.everywhere,
        statement.symmetry,
        statement.stand_in,
        statement.start,
        {name: _residues_of(ring, values) for name, values in statement.others.items()},
        statement.series,
        statement.checks,
    )
    return reduced, ring


def remainders(residues: ZVector[Residue], field: BaseField[E], given: Mapping[int, E]) -> ZVector[E]:
    """The least whole numbers that stand for these residues, except that given values stand as given."""
    inner = core_of(residues)

    def whole(residue: Residue) -> E:
        return field(int(residue))

    kept = {n: value for n, value in given.items() if not field.equal(value, whole(inner.field(value)))}

    def term(n: int) -> E:
        return kept[n] if n in kept else whole(inner.term(n))

    core = Core(
        field,
        term,
        lambda start, step: (kept.get(start + i * step, whole(r)) for i, r in enumerate(inner.open(start, step))),
        origin=inner.origin,
        label=f"{inner.label} (mod {brief(inner.field.modulus)})".lstrip(),
    )
    core.residues, core.last_unreduced = inner, max(kept, default=None)
    return vector_of(core)


class Remainders(Generic[E]):
    """The solver for a statement with a modulus."""

    def __init__(
        self,
        statement: Statement[E],
        field: BaseField[E],
        source: Source,
        choose: Callable[[Statement[Residue], BaseField[Residue], Source], Solver[Residue]],
    ) -> None:
        reduced, self._ring = over_residues(statement)
        self._field, self._solver = field, choose(reduced, self._ring, source)

    @property
    def order(self) -> int:
        return self._solver.order

    @property
    def structure(self) -> Structure:
        return self._solver.structure

    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        return remainders(self._solver.solve(_residues_of(self._ring, values)), self._field, values)

    def solve_all(self, values: Mapping[str, Mapping[int, E]]) -> dict[str, ZVector[E]]:
        assert isinstance(self._solver, SolvesAll)
        solved = self._solver.solve_all({name: _residues_of(self._ring, own) for name, own in values.items()})
        return {name: remainders(vector, self._field, values[name]) for name, vector in solved.items()}

    def _not_linear(self, what: str) -> InputError:
        return InputError(f"Remainders are not linear over QQ, so they have no {what}. Pass field={self._ring!r}.")

    def recurrence(self) -> Recurrence[E]:
        raise self._not_linear("Recurrence")

    def dimension(self) -> int:
        raise self._not_linear("dimension")

    def basis(self) -> list[ZVector[E]]:
        raise self._not_linear("basis")
