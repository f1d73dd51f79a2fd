"""One expression from the formulas of the stretches of a law.

The main formula is that of the right tail, or of the longest stretch if the sequence ends. Each other stretch takes a
formula that is proved to hold on it, or gets its own. What is left, such as a term at a singular row, is compared
with the formula in whose range it falls, and has a case of its own only if it differs.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import comb
from typing import Generic, NamedTuple

from zseq.errors import InputError, NoFormulaError, brief
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.closed.pieces import NEAR_ZERO, Piece, Pieces
from zseq.formulas.regular import defined_indices
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.laws.least import least
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count
from zseq.operators.shift import ShiftOperator

#: A range too short to show its rule has a polynomial through its terms, if they are at most this many.
_MOST_INTERPOLATED = 16
#: A stretch with at most this many terms beyond its order is listed, unless a formula from elsewhere covers it.
_FEW = 4
#: A stretch with a rule and no formula is listed only if it is no longer than this.
_MOST_LISTED = 1000


class _Case(NamedTuple, Generic[E]):
    span: Span
    piece: Piece[E]


def _from_left(case: _Case[E]) -> tuple[bool, int]:
    return case.span.low is not None, case.span.low or 0


def _no_rule() -> NoFormulaError:
    return NoFormulaError(
        "This vector is not known to solve a constant recurrence, or one over QQ with polynomial coefficients. "
        "Build it from such an equation, or try guess on its terms."
    )


def _no_left_tail(high: int) -> NoFormulaError:
    return NoFormulaError(
        f"This vector goes on to the left of index {brief(high + 1)}, and no closed form was found for those terms. "
        f"Pass start={brief(high + 1)} for one that holds from there on."
    )


def _no_middle(low: int, high: int) -> NoFormulaError:
    return NoFormulaError(
        f"No closed form was found for the terms from index {brief(low)} to {brief(high)}. "
        f"Pass start={brief(high + 1)} for one that holds after them."
    )


class Assembly(Generic[E]):
    """The closed form of a vector from `start` on, or on all of ℤ."""

    def __init__(self, pieces: Pieces[E], start: int | None) -> None:
        self._pieces, self._wanted = pieces, Span(start)
        self._cases: list[_Case[E]] = []
        #: The defined indices that lie in no case.
        self._loose: list[int] = []

    def expression(self) -> Expression:
        stretches = [part for part in self._stretches() if self._is_wanted(part.span)]
        if not stretches:
            raise InputError("No term of this vector is defined there. Pass a start= at or before its last term.")
        stretches.remove(self._place_main(stretches))
        for stretch in reversed(stretches):
            self._place(stretch)
        return self._piecewise()

    def _is_wanted(self, span: Span) -> bool:
        return span.high is None or self._wanted.holds(span.high)

    def _stretches(self) -> Iterator[Stretch[E]]:
        """By least rules. They reach back to the given values, so that `start` does not change a formula."""
        core, origin, start = self._pieces.core, self._pieces.origin, self._wanted.low
        for stretch in core.law().stretches(Span(None if start is None else min(start, origin))):
            if stretch.rule is Lawless.UNDEFINED or not self._is_wanted(stretch.span):
                continue
            for span, rule in least(core, stretch) if isinstance(stretch.rule, ShiftOperator) else [stretch]:
                if span == EVERYWHERE and isinstance(rule, ShiftOperator):
                    middle = origin if abs(origin) > NEAR_ZERO else 0
                    yield from (Stretch(Span(None, middle - 1), rule), Stretch(Span(middle), rule))
                else:
                    yield Stretch(span, rule)

    def _place_main(self, stretches: list[Stretch[E]]) -> Stretch[E]:
        ranked = stretches[-1:]
        if stretches[-1].span.high is not None:
            ranked = sorted(stretches, key=lambda stretch: (stretch.length is None, stretch.length))[::-1]
        for stretch in ranked:
            if not isinstance(stretch.rule, Lawless):
                self._add(stretch.span, self._pieces.of(stretch.span, stretch.rule))
                return stretch
        longest, field = ranked[0], self._pieces.field
        if longest.length is None or longest.length > _MOST_INTERPOLATED:
            raise _no_rule()
        differences = (field((-1) ** (j + 1) * comb(longest.length, j)) for j in range(1, longest.length + 1))
        self._add(longest.span, self._pieces.of(longest.span, Constant(tuple(differences))))
        return longest

    def _place(self, stretch: Stretch[E]) -> None:
        (low, high), rule = stretch
        assert high is not None
        if isinstance(rule, Lawless):
            if low is None:
                raise _no_left_tail(high)
            return self._list(stretch.span)
        if stretch.length is not None and stretch.length <= rule.order + _FEW:
            return self._list(stretch.span)
        if self._reuse(stretch):
            return None
        try:
            found = self._pieces.of(stretch.span, rule)
        except NoFormulaError as error:
            if low is None:
                raise _no_left_tail(high) from error
            if high - low > _MOST_LISTED:
                raise _no_middle(low, high) from error
            return self._list(stretch.span)
        return self._add(stretch.span, found)

    def _reuse(self, stretch: Stretch[E]) -> bool:
        """Give it the main formula, or the one last placed, if that holds there."""
        for _, piece in [self._cases[0], *self._cases[1:][-1:]]:
            if self._pieces.covers(piece, stretch):
                self._cases.append(_Case(stretch.span, piece))
                return True
        return False

    def _add(self, span: Span, piece: Piece[E]) -> None:
        """Take the formula for a stretch, and list the indices that it leaves out."""
        self._cases.append(_Case(piece.formula.span, piece))
        first, last = piece.formula.span
        if first is not None:
            self._list(Span(span.low, first - 1))
        if last is not None:
            self._list(Span(last + 1, span.high))

    def _list(self, span: Span) -> None:
        low, high = span.meet(self._wanted)
        assert low is not None and high is not None
        if low <= high:
            check_count(len(self._loose) + high - low + 1, "The number of irregular terms")
            self._loose += defined_indices(self._pieces.x, Span(low, high))

    def _merged(self) -> list[_Case[E]]:
        """From left to right. Neighbours become one if a formula serves both."""
        merged: list[_Case[E]] = []
        for case in sorted((case for case in self._cases if self._is_wanted(case.span)), key=_from_left):
            while merged and (shared := self._shared(merged[-1], case)):
                case = _Case(merged.pop().span.join(case.span), shared)
            merged.append(case)
        return merged or self._cases[:1]

    def _shared(self, left: _Case[E], right: _Case[E]) -> Piece[E] | None:
        if left.piece.formula.expression == right.piece.formula.expression:
            return right.piece
        for zero, other in ((left, right), (right, left)):
            may_vanish = zero.piece.rule == Constant(()) and other.piece.rule is None
            if may_vanish and self._pieces.covers(other.piece, Stretch(zero.span, Constant(()))):
                return other.piece
        return None

    def _cut(self, left: _Case[E], right: _Case[E], loose: set[int]) -> int:
        """Where the right formula starts. It takes the indices between them, unless only the left one holds."""
        assert left.span.high is not None
        agrees, cut = self._pieces.agrees, left.span.high + 1
        while cut in loose and not agrees(right.piece, cut) and agrees(left.piece, cut):
            cut += 1
        return cut

    def _piecewise(self) -> Expression:
        sympy, pieces, n = load_sympy(), self._pieces, self._pieces.n
        cases, loose = self._merged(), set(self._loose)
        cuts = [self._cut(left, right, loose) for left, right in pairwise(cases)]
        irregular = [m for m in sorted(loose) if not pieces.agrees(cases[bisect_right(cuts, m)].piece, m)]
        pieces.elements += [pieces.x[m] for m in irregular]
        points = [(pieces.field.to_sympy(pieces.x[m]), sympy.Eq(n, m)) for m in irregular]
        conditions = [*(n < cut for cut in cuts), True]
        ranges = zip((case.piece.formula.expression for case in cases), conditions, strict=True)
        whole: Expression = sympy.Piecewise(*points, *ranges)
        return whole
