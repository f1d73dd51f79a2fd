"""The laws of known sequences, partial sums and products along a line, from the laws of what they are made of."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq_poly

from zseq.errors import UndefinedTermError
from zseq.expressions.algebra import substituted, value_of
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.kinds import Classifier, Finer
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.core import Core
from zseq.lazy.laws.closure import law_of, of_reversal, of_subsequence
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, regular
from zseq.lazy.sums.partial import partial_sums
from zseq.lazy.support import Span
from zseq.operators.shift import ShiftOperator, cleared, integer_roots


def along(field: BaseField[E], law: Law[E], index: Node, line: Line, rounds: bool = False) -> Law[E]:
    """The law of a sequence at an index that is linear in n, and rounded down if it `rounds`. Raises `Finer`."""
    classifier = Classifier(RATIONALS, line.slope, line.offset % line.slope)
    polynomial = classifier.facts(node("floor", index) if rounds else index).polynomial
    if polynomial is None or polynomial.degree() != 1 or not classifier.total or classifier.poles:
        return Law.everywhere(Lawless.UNKNOWN)
    offset, slope = polynomial(fmpq_poly([line.offset, line.slope])).coeffs()
    if slope.q != 1:
        raise Finer(int(slope.q))
    if offset.q != 1:
        return Law.everywhere(Lawless.UNDEFINED)
    law = of_subsequence(field, law, abs(int(slope.p)), int(offset.p))
    return law if slope > 0 else of_reversal(field, law)


def _of_products(field: BaseField[E], factor: Node, first: int) -> list[Stretch[E]]:
    """From `first - 1` on, for a factor that is a rational function with no zero or pole from `first` on."""
    classifier = Classifier(RATIONALS, 1, 0)
    try:
        ratio = classifier.facts(factor).ratio if field is RATIONALS else None
    except (Finer, Undefined):
        return []
    if not (ratio and ratio.top and classifier.total):
        return []
    if any(root >= first for pole in classifier.poles for root in integer_roots(pole)):
        return []
    zero = min((root for root in integer_roots(ratio.top) if root >= first), default=None)
    span = Span(first - 1, None if zero is None else zero - 1)
    found = regular(field, span, ShiftOperator(cleared([ratio.bottom, -ratio.top])))
    return found if zero is None else [*found, Stretch(Span(zero), Constant(()))]


def of_binder(field: BaseField[E], binder: Node, line: Line, law_of_formula: Callable[[Node], Law[E]]) -> Law[E]:
    """For a sum or product in which only the upper bound holds n. Raises `Finer`."""
    body, low, high, *tests = binder.args
    start = value_of(low)
    if tests or start is None or "index" in body.holds:
        return Law.everywhere(Lawless.UNKNOWN)
    first, summand = int(-(-start // 1)), substituted(body, binder.name, node("index"))

    def term(k: int) -> E:
        try:
            return evaluate(summand, k, field)
        except Undefined as error:
            raise UndefinedTermError(f"This summand has no value: {error}.") from None

    if binder.op == "sum over":
        sums = partial_sums(Core(field, term, law=lambda: law_of_formula(summand), origin=first), first)
        stretches = [Stretch(Span(None, first - 1), Constant[E](())), *sums.law().stretches(Span(first))]
    else:
        stretches = [Stretch(Span(None, first - 2), Constant((field.one,))), *_of_products(field, summand, first)]
    return along(field, law_of(stretches), high, line, rounds=True)
