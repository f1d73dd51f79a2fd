"""A rational series as one quotient of polynomials, from which its constant recurrence is read.

If `x^low·top/bottom` has `bottom(0) = 1`, then `bottom` annihilates the coefficients past the degree of the numerator.
Powers of x are kept apart, so `x^(10^12)/(1-x)` stays small.
"""

from __future__ import annotations

from typing import Generic, NamedTuple

from zseq.equations.series.arithmetic import PLAIN_STEPS, Arithmetic, Poly, height
from zseq.equations.series.expansion import Laurent
from zseq.equations.series.parts import Bound, Summands, constant, is_endless, is_plain
from zseq.expressions.evaluation import Undefined, evaluate, reciprocal
from zseq.expressions.tree import Node
from zseq.fields.polynomials import coefficients
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws.law import Constant, Law, Stretch
from zseq.lazy.support import Span
from zseq.limits import check_count, check_steps

_WHAT = "Writing this series as one fraction"


class Quotient(NamedTuple):
    """`x^low·top/bottom`. Neither constant term is zero, unless `top` is."""

    low: int
    top: Poly
    bottom: Poly

    def expansion(self, ring: Arithmetic[E], stop: int) -> Laurent:
        length = max(stop - self.low, 1)
        check_steps(20 * length, "The expansion of this series")
        return Laurent(self.low, ring.over(self.top, self.bottom, length), self.low + length)

    def law(self, ring: Arithmetic[E]) -> Law[E]:
        if self.top.degree() < 0:
            return Law.everywhere(Constant(()))
        lead, *others = ring.coefficients(self.bottom)
        rule = Constant(tuple(ring.field.divide(-c, lead) for c in others))
        first = self.low + max(self.top.degree() + 1 - rule.order, 0)
        return Law([Stretch(Span(None, self.low - 1), Constant(())), Stretch(Span(first), rule)])


class _NotRational(Exception):
    pass


class _Builder(Generic[E]):
    def __init__(self, ring: Arithmetic[E]) -> None:
        self._ring, self._summands, self._work = ring, Summands(), 0

    def of(self, tree: Node, bound: Bound) -> Quotient:
        op, args, ring = tree.op, tree.args, self._ring
        if op == "index":
            return Quotient(1, ring.one, ring.one)
        if op == "negative":
            f = self.of(args[0], bound)
            return f._replace(top=-f.top)
        if op == "inverse":
            return self._inverse(tree, self.of(args[0], bound))
        if op == "power":
            return self._power(tree, bound)
        if op == "elementary" or is_endless(tree):
            raise _NotRational
        if op in ("sum", "product"):
            parts = ((arg, bound) for arg in args)
        elif op in ("sum over", "product over"):
            parts = ((args[0], inner) for inner in self._summands.of(tree, bound))
        else:
            return Quotient(0, ring.of([constant(tree, ring.field, bound)]), ring.one)
        adds = op in ("sum", "sum over")
        result = Quotient(0, ring.zero if adds else ring.one, ring.one)
        for part, inner in parts:
            f = self.of(part, inner)
            result = self._plus(result, f) if adds else self._product(result, f)
        return result

    def _spend(self, length: int, bits: int) -> None:
        check_count(length - 1, "The degree of this series as one fraction")
        self._work += length * (bits + (8 if self._ring.field.ring_polynomial else 40 * PLAIN_STEPS))
        check_steps(self._work, _WHAT)

    def _times(self, f: Poly, g: Poly) -> Poly:
        length = f.degree() + g.degree() + 1
        self._spend(length, height(f) + height(g))
        return self._ring.times(f, g, length)

    def _product(self, f: Quotient, g: Quotient) -> Quotient:
        top = self._times(f.top, g.top)
        zeros = self._ring.valuation(top) if top.degree() >= 0 else 0  # zero divisors may cancel the constant term
        return Quotient(f.low + g.low + zeros, top.right_shift(zeros), self._times(f.bottom, g.bottom))

    def _plus(self, f: Quotient, g: Quotient) -> Quotient:
        if f.top.degree() < 0 or g.top.degree() < 0:
            return g if f.top.degree() < 0 else f
        low = min(f.low, g.low)
        self._spend(abs(f.low - g.low), 0)
        if (f.bottom - g.bottom).degree() >= 0:
            bottom = self._times(f.bottom, g.bottom)
            f, g = (Quotient(a.low, self._times(a.top, b.bottom), bottom) for a, b in ((f, g), (g, f)))
        top = f.top.left_shift(f.low - low) + g.top.left_shift(g.low - low)
        zeros = self._ring.valuation(top) if top.degree() >= 0 else 0
        return Quotient(low + zeros, top.right_shift(zeros), f.bottom)

    def _inverse(self, tree: Node, f: Quotient) -> Quotient:
        if f.top.degree() < 0:
            field = self._ring.field
            raise Undefined(tree, "it divides by zero" + (f" in {field!r}" if field.characteristic else ""))
        reciprocal(tree, self._ring.at(f.top, 0), self._ring.field)  # raises unless it is a unit
        return Quotient(-f.low, f.bottom, f.top)

    def _power(self, tree: Node, bound: Bound) -> Quotient:
        base, exponent = tree.args
        value = evaluate(exponent, 0, RATIONALS, bound) if is_plain(exponent) else None
        if value is None or value.denominator != 1:
            raise _NotRational
        f, count = self.of(base, bound), abs(int(value))
        f = self._inverse(tree, f) if value < 0 else f
        check_count(count * max(f.top.degree(), f.bottom.degree()), "The degree of this series as one fraction")
        check_count(count.bit_length() * 10, "Ten times the length of this exponent")
        result = Quotient(0, self._ring.one, self._ring.one)
        for digit in format(count, "b"):
            result = self._product(result, result)
            if digit == "1":
                result = self._product(result, f)
        return result


def quotient_of(tree: Node, ring: Arithmetic[E]) -> Quotient | None:
    """None if the tree holds a root or an elementary function. It is in lowest terms where FLINT has the field."""
    try:
        f = _Builder(ring).of(tree, {})
    except _NotRational:
        return None
    field = ring.field
    if not field.polynomial or min(f.top.degree(), f.bottom.degree()) < 1:
        return f
    top, bottom = field.polynomial(ring.coefficients(f.top)), field.polynomial(ring.coefficients(f.bottom))
    common = top.gcd(bottom)
    return Quotient(f.low, *(ring.of(coefficients(field, part // common, 0)) for part in (top, bottom)))
