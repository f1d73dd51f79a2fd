"""The formulas for one stretch of a vector, each checked against its terms."""

from __future__ import annotations

from typing import Generic, NamedTuple

from zseq.errors import NoFormulaError, brief
from zseq.fields.borders import Expression
from zseq.fields.protocols import E
from zseq.formulas.closed.constant import constant_formula
from zseq.formulas.closed.formula import Formula
from zseq.formulas.closed.substitution import is_other, is_same, substituted, vanishes_on
from zseq.formulas.closed.varying.stretches import varying_formula
from zseq.formulas.regular import Regular, shortest_solution
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.laws.least import satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.operators.shift import ShiftOperator
from zseq.recurrence.recurrence import Recurrence

#: With values given further from 0 than this, the exponents count from them.
NEAR_ZERO = 32
#: A term further than this from a formula's span is not compared with it, which spares a jump.
_WORTH_COMPARING = 1000
#: SymPy is not asked for the value of a factorial or a sum further from 0 than this.
_WORTH_SUBSTITUTING = 64
#: A formula is checked on this many terms beyond those that fixed it, on each side.
_SPARE = 2


class Piece(NamedTuple, Generic[E]):
    formula: Formula[E]
    #: The constant rule that the formula satisfies on all of ℤ, if it has one.
    rule: Constant[E] | None = None


class Pieces(Generic[E]):
    """Makes and compares the formulas of one vector, in the variable `n`."""

    def __init__(self, x: ZVector[E], n: Expression) -> None:
        self.x, self.n, self.core, self.field = x, n, core_of(x), core_of(x).field
        self.origin = self.core.origin or 0
        #: The elements that the formulas were made from.
        self.elements: list[E] = []

    def of(self, span: Span, rule: Constant[E] | ShiftOperator) -> Piece[E]:
        """For a stretch. An operator is a rule only over QQ."""
        if isinstance(rule, Constant):
            return self._constant(span, rule)
        found = varying_formula(self.core, span, rule, self.n)
        formula = Formula(found.expression, found.span, lambda m: self.field(found.value(m)))
        return self._checked(Piece(formula), rule.order)

    def _constant(self, span: Span, rule: Constant[E]) -> Piece[E]:
        origin = self.origin if span.high is None else min(self.origin, span.high)
        if span.low is not None and origin < span.low - rule.order:
            origin = span.low
        recurrence, first, terms = shortest_solution(self.x, Regular(span, rule), origin)
        self.elements += [*recurrence, *terms]
        if recurrence and NEAR_ZERO < abs(first - self.origin) <= _WORTH_COMPARING:
            # Behind one irregular term, the solution may go on that the given values began.
            model = Recurrence.constant(recurrence, field=self.field.public).solve(dict(enumerate(terms, first)))
            earlier = model[self.origin : self.origin + len(terms)]
            if sum(map(self.field.bits, earlier)) < sum(map(self.field.bits, terms)):
                origin, first, terms = self.origin, self.origin, earlier
        origin = origin if abs(origin) > NEAR_ZERO else 0
        formula = constant_formula(self.field, recurrence, terms, first, self.n, origin)
        return self._checked(Piece(formula._replace(span=span), Constant(tuple(recurrence))), len(recurrence))

    def _checked(self, piece: Piece[E], order: int) -> Piece[E]:
        """Compare the exact value on both sides of the given terms, and what is written at one index."""
        formula = piece.formula
        window = Stretch[E](formula.span, Lawless.UNKNOWN).window(order + 2 * _SPARE, self.origin - _SPARE)
        terms = dict(zip(window, self.core.read(window), strict=True))
        wrong = [m for m, term in terms.items() if not self.field.equal(formula.value(m), term)]
        for m in window[-1:]:
            has_parameters = bool(formula.expression.free_symbols - {self.n})
            if self._can_substitute(piece, m) and not has_parameters:
                value = substituted(formula.expression, self.n, m)
                wrong += [m] if is_other(value, self.field.to_sympy(terms[m])) else []
        if wrong:
            raise NoFormulaError(
                f"No closed form was found: the one that was derived fails its check at index {brief(wrong[0])}. "
                "Try generating_function or equation_of."
            )
        return piece

    def _can_substitute(self, piece: Piece[E], m: int) -> bool:
        return piece.rule is not None or abs(m) <= _WORTH_SUBSTITUTING

    def agrees(self, piece: Piece[E], m: int) -> bool:
        """Whether the formula is seen to give the term at an index that may lie outside its span."""
        formula = piece.formula
        if piece.rule is None:
            if not self._can_substitute(piece, m):
                return False
            return is_same(substituted(formula.expression, self.n, m), self.field.to_sympy(self.x[m]))
        near = not piece.rule.order or formula.span.plus(Span(-_WORTH_COMPARING, _WORTH_COMPARING)).holds(m)
        return near and self.field.equal(formula.value(m), self.x[m])

    def covers(self, piece: Piece[E], stretch: Stretch[E]) -> bool:
        """Whether the formula is proved to hold on another stretch, which has a rule."""
        span = piece.formula.span
        if piece.rule is not None:
            window = stretch.window(piece.rule.order, span.low or span.high or 0)
            return all(self.agrees(piece, m) for m in window) and satisfies(self.core, stretch, piece.rule)
        if stretch.length is None:
            return stretch.rule == Constant(()) and vanishes_on(piece.formula.expression, self.n, stretch.span)
        return stretch.length <= _WORTH_SUBSTITUTING and all(self.agrees(piece, m) for m in stretch.span.indices())
