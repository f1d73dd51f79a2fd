"""`Core`: the inside of a `ZVector`, as the library's own layers build and read it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, count, islice
from typing import Generic, NamedTuple

from zseq.errors import UndefinedTermError, UnderdeterminedError
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Residue
from zseq.lazy.laws.law import Constant, Law, Stretch
from zseq.lazy.memory.memo import Memo, within_limit
from zseq.lazy.streams import collect, size
from zseq.lazy.support import EVERYWHERE, Span

#: Terms this close to the origin are cheap enough to read for the sake of a shorter rule.
_NEAR = 2000
#: A sequence made of at most this many streams combines them. One made of more reads through the memo.
MOST_STREAMS = 32
#: Terms that lie further apart are read one by one, and so may jump.
_LONGEST_SKIP = 128
#: A slice that spans no more is read in the order given.
_SHORT = 256


class Part(NamedTuple, Generic[E]):
    """`n ↦ weight·core[n + shift]`."""

    core: Core[E]
    weight: E
    shift: int = 0


class Core(Generic[E]):
    """The terms of a sequence, and what is known of them. `opener(n, step)` streams them from `n` by 1 or -1."""

    def __init__(
        self,
        field: BaseField[E],
        term: Callable[[int], E],
        opener: Callable[[int, int], Iterator[E]] | None = None,
        *,
        support: Span = EVERYWHERE,
        law: Callable[[], Law[E]] | None = None,
        origin: int | None = None,
        label: str = "",
        forgetful: bool = True,
        stepped: bool = False,
    ) -> None:
        self.field, self._opener, self.support, self.label = field, opener, support, label
        self.term: Memo[int, E] = Memo(within_limit(term, field.bits), field.bits, forgetful=forgetful)
        find = law or self._law_of_support
        self._law: Memo[str, Law[E]] = Memo(lambda _: find(), forgetful=False)
        #: An index near the given values, if there are any. Terms are cheapest there.
        self.origin = origin
        #: Whether each term is made from its neighbours, so that a stream which skips some wastes nothing.
        self.stepped = stepped
        #: Where terms need no long walk or jump. It may be empty.
        self.cheap = Span((origin or 0) - _NEAR, (origin or 0) + _NEAR)
        #: What it is the sum of, if it was built so, and the depth of such sums below it.
        self.parts: Sequence[Part[E]] = ()
        self.height = 0
        #: How many streams one of its own is made of.
        self.streams = 1
        #: The nonzero terms, if they were given as a mapping.
        self.entries: dict[int, E] | None = None
        #: If the terms are the remainders of a sequence modulo m, that sequence over the integers modulo m.
        self.residues: Core[Residue] | None = None
        #: Among such remainders, the last index whose given value lies outside `range(m)`.
        self.last_unreduced: int | None = None

    def law(self) -> Law[E]:
        """It is worked out when it is first asked for. The memo keeps a long chain of operands from recursing."""
        return self._law("law")

    def settle_near(self, operands: Sequence[Core[E]]) -> None:
        """Take `origin` and `cheap` from operands that are read at the same index. Data is cheap everywhere."""
        self.cheap = EVERYWHERE
        for operand in operands:
            self.cheap = self.cheap.meet(operand.cheap)
        ranked = sorted(operands, key=lambda operand: (operand.origin is None, operand.cheap == EVERYWHERE))
        self.origin = ranked[0].origin

    def _law_of_support(self) -> Law[E]:
        low, high = self.support
        zeros = [] if low is None else [Span(None, low - 1)]
        if high is not None:
            zeros.append(Span(high + 1))
        return Law(Stretch(span, Constant(())) for span in zeros)

    def open(self, n: int, step: int) -> Iterator[E]:
        return self._opener(n, step) if self._opener else map(self.term.peek, count(n, step))

    def skipping(self, n: int, step: int) -> Iterator[E]:
        """The terms at `n, n + step, …`, picked from a stream if the step is short."""
        if self._opener and abs(step) <= _LONGEST_SKIP:
            # A skipped term may be undefined. Then go on term by term, which raises again if a wanted one is.
            with suppress(Exception):
                for term in islice(self._opener(n, 1 if step > 0 else -1), 0, None, abs(step)):
                    yield term
                    n += step
        yield from map(self.term.peek, count(n, step))

    def _along(self, indices: range) -> Iterator[E]:
        if self._opener and indices and abs(indices.step) == 1:
            return islice(self._opener(indices.start, indices.step), size(indices))
        if self.stepped and abs(indices.step) <= _LONGEST_SKIP:
            return islice(self.skipping(indices.start, indices.step), size(indices))
        return map(self.term, indices)

    def read(self, indices: range) -> list[E]:
        """A long slice is read away from the origin, as the terms are made, and then put in order."""
        if self.origin is not None and abs(indices.stop - indices.start) > _SHORT:
            inward = size(range(indices.start, self.origin, indices.step))
            first, rest = indices[:inward], indices[inward:]
            if first:
                # If several terms are missing, the error is that of the first one in the order asked for.
                with suppress(UndefinedTermError, UnderdeterminedError):
                    parts = chain.from_iterable(map(self._along, (first[::-1], rest)))
                    terms = collect(self.field, parts, size(indices))
                    terms[:inward] = reversed(terms[:inward])
                    return terms
        return collect(self.field, self._along(indices), size(indices))

    def nonzero_within(self, span: Span) -> Iterable[int]:
        """Indices that cover the nonzero terms within a span."""
        low, high = span
        if self.entries is not None and (low is None or high is None or len(self.entries) < high - low):
            return filter(span.holds, self.entries)
        return span.indices()
