"""The law of an explicit formula, from its tree.

Over QQ the formula is split into residue classes and spans, until it is a sum of hypergeometric terms on each. Each
term has an operator of order 1, and closure does the rest. Over any field, polynomials times powers come with a bound
on their order, and then twice as many values give the least recurrence (Massey, "Shift-register synthesis").
Known sequences and partial sums bring their own laws, which closure combines with the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import count, pairwise
from typing import NamedTuple

from flint import fmpq_poly

from zseq.errors import GapError, LimitError, UndefinedTermError
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.hypergeometric import Expansion, NotHypergeometric, Split
from zseq.expressions.kinds import Classifier, Finer
from zseq.expressions.linear import Line
from zseq.expressions.sums.laws import along, of_binder
from zseq.expressions.tree import Node, number, product, total, uses
from zseq.fields.base import BaseField
from zseq.fields.congruences import annihilator
from zseq.fields.linalg import dot
from zseq.fields.polynomials import berlekamp_massey, characteristic_polynomial, multiply, recurrence_of
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws import closure
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, regular
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_steps, limits
from zseq.operators.closure import IDENTITY, of_sum
from zseq.operators.shift import ShiftOperator, cleared

_BACK = fmpq_poly([-1, 1])


class Branch(NamedTuple):
    """The sequence `k ↦ factor(n)·tree(n)`, where `n` runs along a line of positive slope."""

    tree: Node
    line: Line = Line(1, 0)
    factor: fmpq_poly = fmpq_poly([1])

    def along(self, step: int, offset: int) -> Branch:
        return self._replace(line=Line(self.line.slope * step, self.line.offset + self.line.slope * offset))


def _operator(branch: Branch, span: Span) -> ShiftOperator:
    expansion, found = Expansion(branch.line, span), IDENTITY
    for growth, (top, bottom) in expansion.scaled(branch.tree, branch.factor).items():
        expansion.avoid_roots(top)
        expansion.avoid_roots(fmpq_poly(found.coefficients[0]))  # closure divides by it
        rise, fall = growth.quotient()
        own = ShiftOperator(cleared([top(_BACK) * bottom * fall, -top * bottom(_BACK) * rise]))
        found = of_sum(found, own.primitive())
    return found


def _on_span(field: BaseField[E], branch: Branch, span: Span) -> list[Stretch[E]]:
    try:
        if span.low is not None and span.low == span.high:
            return [Stretch(span, _at_point(branch, span.low))]
        return regular(field, span, _operator(branch, span))
    except Undefined:
        return [Stretch(span, Lawless.UNDEFINED)]
    except NotHypergeometric:
        return [Stretch(span, Lawless.UNKNOWN)]


def _at_point(branch: Branch, k: int) -> Lawless:
    """A far value may be too large to compute, and a lone one needs no rule."""
    n = branch.line.slope * k + branch.line.offset
    with suppress(LimitError), limits(max_bits=2**16):
        evaluate(branch.tree, n, RATIONALS)
    return Lawless.UNKNOWN


def _of_parts(field: BaseField[E], tree: Node, line: Line) -> Law[E]:
    """For a formula with a sum, a product or a known sequence in it."""
    op, args = tree.op, tree.args
    if op == "known":
        return along(field, tree.known.over(field).law(), args[0], line)
    if op == "sum over" or op == "product over":
        return of_binder(field, tree, line, lambda summand: of_formulas(field, [Branch(summand)]))
    if op == "negative" or (op == "power" and args[1].op == "number" and args[1].integer):
        law = _of_branch(field, Branch(args[0], line))
        return law if op == "negative" else closure.of_power(field, law, args[1].integer)
    if op == "sum" or op == "product":
        plain = [arg for arg in args if not is_composite(arg)]
        parts = [arg for arg in args if is_composite(arg)]
        parts += [total(plain) if op == "sum" else product(plain)] if plain else []
        combine = partial(closure.of_sum if op == "sum" else closure.of_product, field)
        return reduce(combine, [_of_branch(field, Branch(part, line)) for part in parts])
    return Law.everywhere(Lawless.UNKNOWN)


def is_composite(tree: Node) -> bool:
    """Whether its law rests on those of other sequences."""
    return not tree.is_fixed and uses(tree, "known", "sum over", "product over")


def _is_rational(field: object) -> bool:
    return field is RATIONALS


def _by_order(field: BaseField[E], tree: Node, line: Line) -> Law[E] | None:
    """For a formula with no pole, and a bound on its order."""
    classifier = Classifier(field, line.slope, line.offset % line.slope)
    try:
        order = classifier.facts(tree).order
    except Undefined:
        return Law.everywhere(Lawless.UNDEFINED)
    if order is None or not classifier.total or classifier.poles:
        return None

    def term(k: int) -> E:
        return evaluate(tree, line.slope * k + line.offset, field)

    return Law.everywhere(of_exponential_polynomials(field, term, [order], (centre(tree) - line.offset) // line.slope))


def _of_branch(field: BaseField[E], branch: Branch) -> Law[E]:
    tree, line, factor = branch
    if is_composite(tree):
        law = _by_order(field, tree, line) or _of_parts(field, tree, line)
        if factor.degree() < 1:
            return law
        return closure.of_product(field, law, _of_branch(field, branch._replace(tree=number(1))))
    if not _is_rational(field):
        return _by_order(field, tree, line) or Law.everywhere(Lawless.UNKNOWN)
    waiting, found = [EVERYWHERE], []
    while waiting:
        span = waiting.pop()
        try:
            found += _on_span(field, branch, span)
        except Split as split:
            waiting += [Span(split.at, span.high), Span(span.low, split.at - 1)]
    return Law(found)


def of_formulas(field: BaseField[E], branches: Sequence[Branch]) -> Law[E]:
    """The law of the sequence that takes its terms from each branch in turn. Only over QQ may it have factors."""
    first = branches[0]
    if first.line.slope % len(branches) == 0:
        whole = first._replace(line=Line(first.line.slope // len(branches), first.line.offset))
        if all(branch == whole.along(len(branches), j) for j, branch in enumerate(branches)):
            branches = [whole]
    while True:
        check_steps(1000 * len(branches), "The law of this formula")
        try:
            laws = [_of_branch(field, branch) for branch in branches]
        except Finer as finer:
            branches = [branch.along(finer.factor, j) for j in range(finer.factor) for branch in branches]
        else:
            return laws[0] if len(laws) == 1 else closure.of_interleaving(field, laws)


def _run(term: Callable[[int], E], indices: Iterator[int], length: int) -> list[E]:
    """The first `length` values in a row with no pole among them."""
    values: list[E] = []
    while len(values) < length:
        try:
            values.append(term(next(indices)))
        except GapError:
            raise
        except UndefinedTermError:
            values = []
    return values


def _annihilator(field: BaseField[E], values: list[E]) -> list[E]:
    """The least one, from twice as many values as a bound on its order. Differences find a polynomial sooner."""
    differences, monic = values, [field.one]
    while 2 * len(differences) >= len(values):
        if all(map(field.is_zero, differences)):
            return monic
        differences = [field.normal(b - a) for a, b in pairwise(differences)]
        monic = multiply(field, monic, [-field.one, field.one])
    if not field.is_field:
        return annihilator(field, values)
    return characteristic_polynomial(field, berlekamp_massey(field, values))


def centre(tree: Node) -> int:
    """An `n` near which the powers in a formula are small: about where the first varying exponent vanishes."""
    waiting = [tree]
    while waiting:
        part = waiting.pop()
        if part.op == "power" and not part.args[1].is_fixed:
            with suppress(Undefined):
                first, second = (evaluate(part.args[1], n, RATIONALS) for n in (0, 1))
                if first != second:
                    return int(RATIONALS.divide(first, first - second))
        waiting += part.args
    return 0


def of_exponential_polynomials(
    field: BaseField[E], term: Callable[[int], E], orders: Sequence[int], near: int
) -> Constant[E]:
    """The rule of a formula that has at most `orders[r]` as its order on each class `r` modulo `len(orders)`.

    It may have finitely many poles, and the rule holds between them.
    """
    period, common = len(orders), [field.one]
    for residue, order in enumerate(orders):
        check_steps((order + len(common)) ** 2, "The law of this formula")
        values = _run(term, count(near + (residue - near) % period, period), 2 * order + len(common) - 1)
        left = [dot(field, common, values[i : i + len(common)]) for i in range(2 * order)]
        common = multiply(field, common, _annihilator(field, left))
    bound = period * (len(common) - 1)
    if period == 1:
        return Constant(tuple(recurrence_of(common)))
    if not field.is_field:
        spread = [field.zero] * (bound + 1)
        spread[::period] = common
        return Constant(tuple(recurrence_of(spread)))
    check_steps(bound**2 // 10, "The law of this formula")
    return Constant(tuple(berlekamp_massey(field, _run(term, count(near), 2 * bound))))
