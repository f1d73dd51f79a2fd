"""An expression over QQ as a sum of hypergeometric terms, along a line `n = slope·k + offset` and on a span of `k`.

Each term is a rational function times a power and some factorials (Petkovšek, Wilf and Zeilberger, A = B, chapter 3).
Invariant: the sum equals the expression at every `k` of the span, where no factorial has a pole and no denominator
vanishes. Where a form would hold on only a part of the span, `Split` asks for it to be cut.
"""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.expressions.evaluation import ROUNDINGS, Irrational, Undefined, evaluate
from zseq.expressions.kinds import Classifier, Finer, Ratio
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node, number
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators.shift import integer_roots

_ONE = fmpq_poly([1])


class Split(Exception):
    """The span should be cut just before `at`."""

    def __init__(self, at: int) -> None:
        self.at = at


class NotHypergeometric(Exception):
    """No such form is known."""


class Factorial(NamedTuple):
    """`x·(x - step)·(x - 2·step)···` at `x = slope·k + offset`; by the gamma function if `x` is not an integer."""

    slope: int
    offset: fmpq
    step: int = 1


class Growth(NamedTuple):
    """`base^k` times factorials, each with its exponent. It is never zero."""

    base: fmpq = fmpq(1)
    factorials: frozenset[tuple[Factorial, int]] = frozenset()

    def times(self, other: Growth) -> Growth:
        exponents = Counter(dict(self.factorials))
        exponents.update(dict(other.factorials))
        return Growth(self.base * other.base, frozenset(pair for pair in exponents.items() if pair[1]))

    def inverse(self) -> Growth:
        return Growth(1 / self.base, frozenset((factorial, -e) for factorial, e in self.factorials))

    def quotient(self) -> Ratio:
        """Its value at `k` over that at `k - 1`."""
        degree = sum(abs(factorial.slope * e) for factorial, e in self.factorials)
        check_steps(degree**3 // 10, "The law of these factorials")
        top, bottom = _ONE * self.base, _ONE
        for (slope, offset, step), e in self.factorials:
            larger = fmpq_poly([offset - min(slope, 0), slope])
            factor = math.prod((larger - i for i in range(0, abs(slope), step)), start=_ONE) ** abs(e)
            top, bottom = (top * factor, bottom) if slope * e > 0 else (top, bottom * factor)
        return Ratio(top, bottom)


#: The rational function that goes with each growth. None of them is zero.
Terms = dict[Growth, Ratio]


def _term(top: fmpq_poly, bottom: fmpq_poly = _ONE, growth: Growth | None = None) -> Terms:
    if top.is_zero():
        return {}
    check_steps((top.degree() + bottom.degree()) ** 3 // 10, "The law of this formula")
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return {growth or Growth(): Ratio(top // common, bottom // common)}


def _plus(first: Terms, second: Terms) -> Terms:
    total = dict(first)
    for growth, (top, bottom) in second.items():
        other = total.pop(growth, Ratio(fmpq_poly([]), _ONE))
        total |= _term(top * other.bottom + other.top * bottom, bottom * other.bottom, growth)
    return total


def _times(first: Terms, second: Terms) -> Terms:
    check_steps(1000 * len(first) * len(second) ** 2, "The law of this product")
    products = (
        _term(a.top * b.top, a.bottom * b.bottom, g.times(h)) for g, a in first.items() for h, b in second.items()
    )
    return reduce(_plus, products, {})


def _line(terms: Terms) -> fmpq_poly:
    """The terms as a polynomial of degree at most 1."""
    top, bottom = terms.get(Growth(), Ratio(fmpq_poly([]), _ONE))
    if terms.keys() - {Growth()} or bottom.degree() > 0 or top.degree() > 1:
        raise NotHypergeometric
    return top


def _whole_slope(line: fmpq_poly, step: int = 1) -> int:
    if (factor := int((line[1] / step).q)) > 1:
        raise Finer(factor)
    return int(line[1].p)


def _factorial(line: fmpq_poly, exponent: int = 1, step: int = 1) -> Terms:
    factorial = Factorial(_whole_slope(line, step), line[0], step)
    return _term(_ONE, growth=Growth(factorials=frozenset({(factorial, exponent)})))


def _exponential(base: fmpq, exponent: fmpq_poly) -> Terms:
    """For a base that is not zero. Raises `Undefined` if its root is not rational."""

    def power(e: fmpq) -> fmpq:
        return to_fmpq(evaluate(node("power", number(RATIONALS(base)), number(RATIONALS(e))), 0, RATIONALS))

    growth = Growth(power(fmpq(_whole_slope(exponent))))
    return _term(_ONE * power(exponent[0]), growth=growth)


class Expansion:
    """Raises `Split`, `Finer` and `NotHypergeometric`, and `Undefined` if there is no value anywhere on the span."""

    def __init__(self, line: Line, span: Span) -> None:
        self._line, self._span = line, span
        self._n = fmpq_poly([line.offset, line.slope])

    def _cut_before(self, k: int) -> None:
        if self._span.holds(k - 1) and self._span.holds(k):
            raise Split(k)

    def avoid_roots(self, polynomial: fmpq_poly) -> None:
        """The span must be longer than one index."""
        for root in integer_roots(polynomial):
            self._cut_before(root)
            self._cut_before(root + 1)

    def _is_negative(self, line: fmpq_poly) -> bool:
        if line.degree() > 0:
            root = -line[0] / line[1]
            self._cut_before(int(root.ceil()) if line[1] > 0 else int(root.floor()) + 1)
        return bool(line(next((end for end in self._span if end is not None), 0)) < 0)

    def scaled(self, tree: Node, factor: fmpq_poly) -> Terms:
        """Times a polynomial in `n`."""
        return _times(self.terms(tree), _term(factor(self._n)))

    def terms(self, tree: Node) -> Terms:
        classifier = Classifier(RATIONALS, self._line.slope, self._line.offset % self._line.slope)
        try:
            ratio = classifier.facts(tree).ratio
        except Finer:
            with suppress(NotHypergeometric):  # (-1)^n needs no classes
                return self._from_arguments(tree)
            raise
        if ratio and classifier.total:
            for pole in classifier.poles:
                self.avoid_roots(pole(self._n))
            return _term(ratio.top(self._n), ratio.bottom(self._n))
        return self._from_arguments(tree)

    def _from_arguments(self, tree: Node) -> Terms:
        if tree.op in ("sum over", "product over"):  # an empty one has a value even where its summand has none
            return self._fixed(tree)
        try:
            args = [self.terms(arg) for arg in tree.args]
        except Irrational:
            if tree.op not in ROUNDINGS:
                raise
            return self._fixed(tree)
        if tree.op in ("abs", "min", "max") and not tree.is_fixed:
            first, second = args[0], _times(args[0], _term(-_ONE)) if tree.op == "abs" else args[1]
            is_less = self._is_negative(_line(_plus(first, _times(second, _term(-_ONE)))))
            return first if is_less == (tree.op == "min") else second
        if tree.op == "Catalan":
            line = _line(args[0])
            _whole_slope(line)
            if line[0].q != 1 or self._is_negative(line):
                raise Undefined(tree, "this Catalan number has no agreed value")
            return _times(self._binomial(tree, 2 * line, line), _term(_ONE, line + 1))
        if tree.op == "round" and not tree.is_fixed:
            line = _line(args[0])
            _whole_slope(line)
            sign = -1 if self._is_negative(line) else 1
            return _term(line - line[0] + sign * (sign * line[0] + fmpq(1, 2)).floor())
        if tree.op == "sum":
            return reduce(_plus, args)
        if tree.op == "product":
            return reduce(_times, args)
        if tree.op == "negative":
            return _times(args[0], _term(-_ONE))
        if tree.op == "inverse":
            return self._inverse(tree, args[0])
        if tree.op == "power":
            return self._power(tree, args[0], _line(args[1]))
        if tree.op == "binomial":
            return self._binomial(tree, _line(args[0]), _line(args[1]))
        if tree.op in ("factorial", "double factorial"):
            line, step = _line(args[0]), 1 if tree.op == "factorial" else 2
            found = _factorial(line, step=step)
            if line[0].q != 1 or self._is_negative(line + step - 1):
                raise Undefined(tree, "this factorial has no value")
            return found
        return self._fixed(tree)

    def _fixed(self, tree: Node) -> Terms:
        if tree.is_fixed:
            return _term(_ONE * to_fmpq(evaluate(tree, 0, RATIONALS)))
        raise NotHypergeometric

    def _inverse(self, tree: Node, terms: Terms) -> Terms:
        if not terms:
            raise Undefined(tree, "it divides by zero")
        if len(terms) > 1:
            raise NotHypergeometric
        ((growth, (top, bottom)),) = terms.items()
        self.avoid_roots(top)
        return _term(bottom, top, growth.inverse())

    def _power(self, tree: Node, base: Terms, exponent: fmpq_poly) -> Terms:
        if exponent.degree() < 1 and exponent[0].q == 1:
            count = int(exponent[0].p)
            check_steps(1000 * abs(count), "The law of this power")
            return reduce(_times, [self._inverse(tree, base) if count < 0 else base] * abs(count), _term(_ONE))
        if not base:
            if self._is_negative(exponent):
                raise Undefined(tree, "it divides by zero")
            self.avoid_roots(exponent)
            return {}
        constant = _line(base)
        if constant.degree() > 0:
            raise NotHypergeometric
        return _exponential(constant[0], exponent)

    def _binomial(self, tree: Node, top: fmpq_poly, bottom: fmpq_poly) -> Terms:
        _whole_slope(top)
        _whole_slope(bottom)
        negative = top[0].q == 1 and self._is_negative(top)
        if bottom[0].q != 1 or (negative and not self._is_negative(top - bottom)):
            raise Undefined(tree, "this binomial has no agreed value")
        if self._is_negative(bottom):
            return {}
        sign = _term(_ONE)
        if negative:
            sign, top = _exponential(fmpq(-1), bottom), bottom - top - 1
        elif top[0].q == 1 and self._is_negative(top - bottom):
            return {}
        return reduce(_times, [_factorial(top), _factorial(bottom, -1), _factorial(top - bottom, -1)], sign)
