"""What a picture of a matrix can mark: boxes, a schedule, and the pattern that the matrix carries."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from zseq.errors import brief

#: When a ball is thrown, and when it lands: None if it leaves for good, the same beat if the beat is empty.
Throw = tuple[int, int | None]
#: The row and the column of a matrix entry.
Entry = tuple[int, int]
#: As users give them: boxes `(a, b, c, d)`, and a schedule as its indices or as `(start, steps)`.
GivenBoxes = Iterable[Sequence[int | None]]
GivenSchedule = tuple[int, Iterable[str]] | Iterable[int] | None


class Overlay(NamedTuple):
    """The pattern of a matrix: a juggling pattern by its `throws` near some rows, or a rank matrix's `defects`."""

    name: str
    schedule: Callable[[int, Iterable[str]], list[int]] | None = None
    throws: Callable[[range], list[Throw]] | None = None
    defects: Callable[[int, int], list[Entry]] | None = None


class Box(NamedTuple):
    """The rows `top` to `bottom` and the columns `left` to `right`, inclusive. None is an open end."""

    top: int | None
    bottom: int | None
    left: int | None
    right: int | None

    def label(self) -> str:
        return f"{_interval(self.top, self.bottom)} × {_interval(self.left, self.right)}"


class Schedule(NamedTuple):
    """Its indices and, if known, the growing intervals `[a, b]` that gave it."""

    indices: Sequence[int]
    path: Sequence[Entry] = ()
    name: str = "schedule"

    def label(self) -> str:
        interval = f" for {_interval(*self.path[-1])}" if self.path else ""
        return f"{self.name} {{{', '.join(map(index_text, self.indices))}}}{interval}"


class Marks(NamedTuple):
    boxes: Sequence[Box] = ()
    schedule: Schedule | None = None

    @property
    def path(self) -> Sequence[Entry]:
        return self.schedule.path if self.schedule else ()

    def above(self) -> int:
        """How far above the diagonal the corners of the boxes lie."""
        return max([0, *(right - top for top, _, _, right in self.boxes if top is not None and right is not None)])

    def below(self) -> int:
        return max([0, *(end - left for _, end, left, _ in self.boxes if end is not None and left is not None)])

    def depth(self) -> int:
        """How far from the diagonal a picture must reach to hold them."""
        return max(len(self.path) - 1, self.above(), self.below())


NO_MARKS = Marks()


def index_text(index: int) -> str:
    return brief(index).replace("-", "−")


def _interval(low: int | None, high: int | None) -> str:
    opening = "(−∞" if low is None else f"[{index_text(low)}"
    closing = "∞)" if high is None else f"{index_text(high)}]"
    return f"{opening}, {closing}"
