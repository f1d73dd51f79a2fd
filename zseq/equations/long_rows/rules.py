"""Which term each row defines, and where the sequences begin.

A term that stands alone on the left is the one defined, unless the rows reach a fixed distance beyond it or it cancels.
Otherwise it is the highest. Where terms stand in sums, a few rows are written out to see which that is. This only
pairs terms with rows: a term is always worked out from its own row, as that row stands.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Generic, NamedTuple

from zseq.equations.long_rows.columns import INDEX, Affine, affine
from zseq.equations.long_rows.rows import NotWhole, Term, entries
from zseq.equations.long_rows.writer import RowWriter
from zseq.errors import InputError, LimitError
from zseq.expressions.evaluation import Undefined
from zseq.expressions.linear import parts
from zseq.expressions.source import Source
from zseq.expressions.statement import Case
from zseq.expressions.tree import Node, node, number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.limits import limits

#: Rows are sampled in three runs of this length, this many periods of the case apart.
_RUN, _GAP = 2, 6
#: How far past the first row sampling begins. Each is tried until the highest terms lie on a line.
_DISTANCES = (12, 0, 240, 6000)
_SAMPLE_STEPS, _SAMPLE_BITS = 20000, 2**18
_ARBITRARY = 23


class Head(NamedTuple):
    """Row n defines the term at `(slope·n + offset) / divisor`."""

    sequence: str
    slope: int
    offset: int
    divisor: int = 1


class _Sample(NamedTuple):
    n: int
    terms: list[Term]


def _is_homogeneous(source: Source, tree: Node) -> bool:
    for subject, factors in parts(source, tree):
        if subject is None and not (factors[0].op == "number" and factors[0].value == 0):
            return False
        if subject and subject.op != "term" and not _is_homogeneous(source, subject.args[0]):
            return False
    return True


def _without_known(tree: Node) -> Node:
    """With an arbitrary number for each known sequence, so that reading an equation need not call a user's function."""
    if tree.op == "known":
        return number(_ARBITRARY)
    return node(tree.op, *map(_without_known, tree.args), value=tree.value, at=tree.at)


def _sampled(writer: RowWriter[E], field: BaseField[E], rows: Iterable[int]) -> list[_Sample]:
    found = []
    with suppress(LimitError), limits(max_steps=_SAMPLE_STEPS, max_bits=_SAMPLE_BITS):
        for n in rows:
            with suppress(Undefined, NotWhole):
                found.append(_Sample(n, list(entries(writer.write(n), field))))
    return found


def _line_through(samples: Sequence[_Sample], sequence: str, gap: int) -> Head | None:
    """The highest rising line on which the last terms of three rows lie, each `gap` after the other."""
    tops = {n: max(places) for n, terms in samples if (places := [t.place for t in terms if t.sequence == sequence])}
    lines = []
    for n, top in tops.items():
        rise = tops.get(n + gap, top) - top
        if rise > 0 and tops.get(n + 2 * gap) == top + 2 * rise:
            lines.append(Head(sequence, rise, top * gap - rise * n, gap))
    whole = [line for line in lines if all((line.slope * n + line.offset) % gap == 0 for n in tops)]
    return max(whole, default=None)


class Rule(Generic[E]):
    """A case, with the term that each of its rows defines."""

    def __init__(self, case: Case, field: BaseField[E], source: Source, sequences: Sequence[str]) -> None:
        self.domain, self._case, self._field, self._source, self._main = case.domain, case, field, source, sequences[0]
        self.writer = RowWriter(source, case.left, case.right, field, self._main)
        #: The terms outside all sums whose index is a line in n.
        self.lines: list[tuple[str, Affine]] = [
            (self.writer.sequence_of(term), form) for term in self.writer.plain_terms if (form := affine(term.args[0]))
        ]
        self.is_homogeneous = all(_is_homogeneous(source, side) for side in (case.left, case.right))
        written = self._lone_term(case.right if case.is_swapped else case.left)
        #: Whether it reads `a(n) = …`.
        self.is_solved = written is not None
        #: Whether it lists values, as `a(n) = 0 for n < 8` does. Those count as given.
        self.is_data = self.is_solved and "term" not in case.right.holds and case.domain.span.high is not None
        #: For each sequence whose sums begin at the same index in every row, that index.
        self.first_summed: dict[str, int] = {}
        self.head = self._find_head(written, sequences)

    def row_for(self, place: int) -> int | None:
        """The n whose row defines the term at this index."""
        _, slope, offset, divisor = self.head
        n, remainder = divmod(place * divisor - offset, slope)
        span, modulus, residues = self.domain
        return n if not remainder and n % modulus in residues and span.holds(n) else None

    @property
    def first_defined(self) -> int | None:
        """No term before this one is defined by it, if its range says so."""
        low, (_, slope, offset, divisor) = self.domain.span.low, self.head
        return None if low is None else -(-(slope * low + offset) // divisor)

    def _lone_term(self, side: Node) -> Head | None:
        subjects = [subject for subject, _ in parts(self._source, side) if subject]
        form = affine(subjects[0].args[0]) if len(subjects) == 1 and subjects[0].op == "term" else None
        if form is None or form.slopes.get(INDEX, 0) <= 0:
            return None
        return Head(self.writer.sequence_of(subjects[0]), form.slopes[INDEX], form.offset)

    def _samples(self, distance: int, gap: int) -> list[_Sample]:
        """Over QQ if that can be done, since in a finite field a coefficient often vanishes by chance."""
        (low, _), modulus, residues = self.domain
        first = max(low or 0, 0) + distance + 1
        run = sorted(first + (r - first) % modulus + i * modulus for r in residues for i in range(_RUN))[:_RUN]
        rows = [n + i * gap for i in range(3) for n in run]
        left, right = self._case.left, self._case.right
        if self.is_solved:
            left, right = _without_known(left), _without_known(right)
        if self._field.characteristic and "constant" not in left.holds | right.holds:
            with suppress(InputError):
                return _sampled(RowWriter(self._source, left, right, RATIONALS, self._main), RATIONALS, rows)
        return _sampled(RowWriter(self._source, left, right, self._field, self._main), self._field, rows)

    def _find_head(self, written: Head | None, sequences: Sequence[str]) -> Head:
        if written and "term" not in self._case.right.holds:
            return written
        gap = _GAP * self.domain.modulus
        for distance in _DISTANCES:
            samples = self._samples(distance, gap)
            self._note_first_summed(samples, sequences)
            if written:
                found = _line_through(samples, written.sequence, gap)
                return found if found and found.slope == written.slope * gap else written
            on_left = [self.writer.sequence_of(term) for term in _terms(self._case.left)]
            lines = [line for name in on_left or sequences if (line := _line_through(samples, name, gap))]
            if lines:
                return max(lines, key=lambda line: (line.slope, line.offset))
        raise self._source.error(
            self._case.left.at,
            "It does not show which term this equation defines. Its highest index must be like n, n+1 or 2n+1, "
            "or such a term must stand alone on the left.",
        )

    def _note_first_summed(self, samples: Sequence[_Sample], sequences: Sequence[str]) -> None:
        for sequence in sequences:
            lows = {min((t.place for t in terms if t.sequence == sequence), default=None) for _, terms in samples}
            if len(samples) > _RUN and len(lows) == 1 and (low := lows.pop()) is not None:
                self.first_summed[sequence] = low


def _terms(tree: Node) -> list[Node]:
    if tree.op == "term":
        return [tree]
    return [term for arg in tree.args if "term" in arg.holds for term in _terms(arg)]


def inferred_start(rules: Sequence[Rule[E]], given: Iterable[int]) -> int:
    """The first index that a value, a range or a sum names. With none of 1 or less, and no sum to say, it is 0."""
    named = [*given, *(first for rule in rules if (first := rule.first_defined) is not None)]
    summed = [first for rule in rules for first in rule.first_summed.values()]
    if named and (summed or min(named) <= 1):
        return min(named + summed)
    return min(*summed, 1) if summed else 0
