"""What `Equation` asks of the solver for each kind of statement."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, Protocol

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
