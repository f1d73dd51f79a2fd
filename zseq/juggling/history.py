"""`History`: the throwing history T_b."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Set

from zseq.errors import UndecidableError, brief, brief_list
from zseq.juggling.throws import Pattern, extra_ball, in_the_air, is_periodic_in_pieces, preimage
from zseq.lazy.infinite import Rebuilt


class _UnknownLengthError(UndecidableError, TypeError):
    """Also a `TypeError`, as `len` raises for anything else that has no length."""


class History(Rebuilt):
    """`T_b`: when the balls in the air just after time `b` were thrown. Values there determine a solution.

    It supports `in`, iterates downward lazily, and has a `len` where the number of balls is known.

    >>> T = Recurrence.periodic([[1, -1], [2, -1, 0, 1]]).history(0)
    >>> list(T), len(T), -2 in T
    ([0, -1, -3], 3, False)
    """

    def __init__(self, pattern: Pattern, b: int, count: int | None) -> None:
        self._pattern, self._b, self._count = pattern, b, count

    def __contains__(self, index: object) -> bool:
        if not hasattr(index, "__index__"):
            return False
        a = operator.index(index)
        if a > self._b or preimage(self._pattern, a, self._b) is not None:
            return False
        promised = self._count is not None and self._pattern.pieces[0].period is None
        if promised and not any(found == a for found in self):
            raise extra_ball(len(self), a, self._b)
        return True

    def __eq__(self, other: object) -> bool:
        """A history whose length is known equals the set of its elements."""
        if self._count is None or not isinstance(other, Set | History):
            return self is other
        return len(other) == self._count and all(a in other for a in self)

    def __iter__(self) -> Iterator[int]:
        return in_the_air(self._pattern, self._b, self._count)

    def _no_length(self, kind: type[UndecidableError]) -> UndecidableError:
        return kind(
            f"The history T_{brief(self._b)} of a bare rule may be infinite, so it has no length and cannot be "
            "listed. Promise dimension=d, or take its first elements with itertools.islice."
        )

    def __len__(self) -> int:
        if self._count is None:
            raise self._no_length(_UnknownLengthError)
        return self._count

    def __length_hint__(self) -> int:
        """`list` and `sorted` ask this when `len` fails. Refusing stops them before they start to search."""
        raise self._no_length(UndecidableError)

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __repr__(self) -> str:
        if is_periodic_in_pieces(self._pattern):
            return f"<History T_{brief(self._b)}: {{{brief_list(self, 12)}}}>"
        length = "" if self._count is None else f" of length {self._count}"
        return f"<History T_{brief(self._b)}{length}>"
