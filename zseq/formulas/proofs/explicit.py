"""The sequences of explicit formulas, and of products of rational functions."""

from __future__ import annotations

from flint import fmpq_poly

from zseq.errors import UndefinedTermError, brief
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.kinds import Classifier, Finer
from zseq.expressions.laws import Branch, centre, of_exponential_polynomials, of_formulas
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node, number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.formulas.proofs.forms import INDEX, Bounds, NoLaw, Plane, is_explicit, substituted
from zseq.formulas.proofs.models import along, multiplied
from zseq.formulas.proofs.summation import Total
from zseq.lazy.arithmetic import reciprocal
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch, regular
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators.shift import ShiftOperator, cleared, integer_roots


def is_rational(field: BaseField[E]) -> bool:
    return field is RATIONALS


def value_at(tree: Node, field: BaseField[E], n: int) -> E:
    try:
        return evaluate(tree, n, field)
    except Undefined as error:
        raise UndefinedTermError(f"There is no value at {brief(n)}, because {error}.") from None


def _evaluated(tree: Node, field: BaseField[E], law: Law[E], origin: int) -> Core[E]:
    return Core(field, lambda n: value_at(tree, field, n), law=lambda: law, origin=origin)


def _orders(tree: Node, field: BaseField[E]) -> list[int] | None:
    """On each residue class, a bound on the order of a constant rule, if there is one and a value at every n."""
    modulus, orders = 1, list[int]()
    while len(orders) < modulus:
        classifier = Classifier(field, modulus, len(orders))
        try:
            order = classifier.facts(tree).order
        except Finer as finer:
            modulus, orders = modulus * finer.factor, []
            check_steps(1000 * modulus, "The law of this formula")
            continue
        except Undefined:
            return None
        if order is None or not classifier.total or any(pole.degree() > 0 for pole in classifier.poles):
            return None
        orders.append(order)
    return orders


def of_formula(tree: Node, field: BaseField[E]) -> Core[E] | None:
    """None if the formula has no law as a whole. Its parts may have."""
    near = centre(tree)
    if orders := _orders(tree, field):
        rule = of_exponential_polynomials(field, lambda n: value_at(tree, field, n), orders, near)
        return _evaluated(tree, field, Law.everywhere(rule), near)
    return _evaluated(tree, field, of_formulas(field, [Branch(tree)]), near) if is_rational(field) else None


def geometric(field: BaseField[E], base: E) -> Core[E]:
    """For a base that is not zero. If it is no unit, there are no terms left of 0."""
    if not field.is_unit(base):
        powers = node("power", number(int(base)), node("index"))  # type: ignore[call-overload]
        return _evaluated(powers, field, Law([Stretch(Span(0), Constant((base,)))], Lawless.UNDEFINED), 0)
    inverse = field.divide(field.one, base)
    law = Law.everywhere(Constant((base,)))
    return Core(field, lambda n: field.power(inverse if n < 0 else base, abs(n)), law=lambda: law, origin=0)


def of_product(field: BaseField[E], binder: Node, factor: Node, bounds: Bounds) -> Total[E]:
    """The product of a rational function, given as a tree in the index, between two bounds."""
    classifier = Classifier(RATIONALS, 1, 0)
    try:
        ratio = classifier.facts(factor).ratio if is_rational(field) and is_explicit(factor) else None
    except Finer:
        ratio = None
    if ratio is None or not classifier.total:
        raise NoLaw(binder, "has a factor that is neither a constant nor a rational function over QQ")
    poles = [root for pole in classifier.poles for root in integer_roots(pole)]
    low, high = bounds
    if (low.slope and not high.slope) or max(low.slope, high.slope) < 0:
        return of_product(field, binder, substituted(factor, {INDEX: Line(-1, 0)}), bounds.of(Plane(0, -1)))
    start = max([*poles, *integer_roots(ratio.top)], default=0) + 1 if low.slope else low.offset
    stop = min((pole for pole in poles if pole >= start), default=None)
    span = Span(start - 1, None if stop is None else stop - 1)
    operator = ShiftOperator(cleared([ratio.bottom, -ratio.top] if ratio.top != fmpq_poly([]) else [ratio.bottom]))
    stretches = regular(field, span, operator) if operator.order else [Stretch[E](Span(start, span.high), Constant(()))]
    law = Law([Stretch(Span(None, start - 2), Lawless.UNKNOWN), *stretches])

    def term(n: int) -> E:
        check_steps(n - start, "This product")
        value = field.one
        for k in range(start, n + 1):
            value = field.multiply(value, value_at(factor, field, k))
        return value

    running = Core(field, term, law=lambda: law, origin=start)
    core = along(running, high)
    if not low.slope:
        return Total(core, [])
    before = reciprocal(along(running, Line(low.slope, low.offset - 1)))
    return Total(multiplied(field, [core, before]), [bounds.reaching(Plane(0, 1), Span(None, start - 1))])


def factorial(field: BaseField[E], exponent: int) -> Core[E]:
    """`n!` or its inverse, over QQ. It is undefined left of 0."""
    tree = node("factorial", node("index"))
    tree = tree if exponent > 0 else node("inverse", tree)
    return _evaluated(tree, field, of_formulas(field, [Branch(tree)]), 0)
