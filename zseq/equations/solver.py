"""What `Equation` asks of the solver for each kind of statement."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic, Literal, Protocol, runtime_checkable

from zseq.fields.protocols import E
from zseq.lazy.vector import ZVector
from zseq.recurrence.recurrence import Recurrence

Structure = Literal["constant", "periodic", "polynomial", "other"]


class Solver(Protocol[E]):
    """Each member is what `Equation` says of it. A question that has no answer for this kind raises a zseq error."""

    @property
    def order(self) -> int: ...
    @property
    def structure(self) -> Structure: ...
    def solve(self, values: Mapping[int, E]) -> ZVector[E]:
        """`values` holds all those of the main sequence: the statement's own, and the user's."""

    def recurrence(self) -> Recurrence[E]: ...
    def dimension(self) -> int: ...
    def basis(self) -> list[ZVector[E]]: ...


@runtime_checkable
class SolvesAll(Protocol[E]):
    def solve_all(self, values: Mapping[str, Mapping[int, E]]) -> dict[str, ZVector[E]]: ...


class Wrapper(Generic[E]):
    """The base of a solver that has a `solve` of its own, and leaves every other question to the one within."""

    def __init__(self, solver: Solver[E]) -> None:
        self._solver = solver

    @property
    def order(self) -> int:
        return self._solver.order

    @property
    def structure(self) -> Structure:
        return self._solver.structure

    def recurrence(self) -> Recurrence[E]:
        return self._solver.recurrence()

    def dimension(self) -> int:
        return self._solver.dimension()

    def basis(self) -> list[ZVector[E]]:
        return self._solver.basis()
