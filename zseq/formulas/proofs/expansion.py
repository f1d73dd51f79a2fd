"""The body of a sum as a sum of products, whose factors each depend on one linear form of `n` and `k`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Generic

from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node, number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.formulas.proofs import explicit
from zseq.formulas.proofs.forms import (
    Bounds,
    NoLaw,
    Plane,
    along_one_direction,
    plane_of,
    substituted,
)
from zseq.formulas.proofs.models import (
    Model,
    added,
    model_of,
    steady,
)
from zseq.formulas.proofs.summation import Binomial, Factor, Summand, Total, summed
from zseq.lazy import arithmetic
from zseq.lazy.sums import partial_sums
from zseq.lazy.support import Span
from zseq.limits import check_steps

_NEGATIVE = Span(None, -1)
#: What the law of one more summand counts for, in steps.
_STEPS_OF_A_SUMMAND = 500_000
_WHAT = "Expanding this sum"


class Expansion(Generic[E]):
    def __init__(self, field: BaseField[E], model: Callable[[Node], Model[E]], binder: Node, bounds: Bounds) -> None:
        """`model` translates a tree in the index alone."""
        self._field, self._model, self._binder, self._bounds = field, model, binder, bounds
        #: The `n` at which some summand has no value, and those at which the expansion may not hold.
        self.holes: list[Span] = []
        self._gaps: list[Span] = []
        #: Whether the sum reads its factors at every value of the variable, so that their holes are its own.
        self._reads_all = len(binder.args) == 3

    def total(self) -> Total[E]:
        cores = []
        body, _, _, *tests = self._binder.args
        for summand in reduce(self._times, map(self._expanded, [body, *map(self._indicator, tests)])):
            total = summed(self._field, summand, self._bounds)
            if total is None and summand.binomials and explicit.is_rational(self._field):
                factors = [factor for binomial in summand.binomials for factor in self._factorials(binomial, 1)]
                total = summed(self._field, Summand([*summand.factors, *factors]), self._bounds)
            if total is None:
                raise NoLaw(self._binder, "is neither a partial sum nor a convolution")
            cores.append(total.core)
            self._gaps += total.gaps
        return Total(added(self._field, cores), self._gaps)

    def _indicator(self, test: Node) -> Node:
        """The test, as a comparison with 0 of a value that depends on one linear form."""
        left, right = test.args
        if test.op != "divides":
            found = node(test.op, node("sum", left, node("negative", right)), number(0))
        else:
            found = node("equals", node("mod", right, left), number(0))
        if not along_one_direction(found, self._binder.name) or (test.op == "divides" and not left.is_fixed):
            raise NoLaw(self._binder, "has a condition that is neither linear nor a congruence")
        return found

    def _inner_sum(self, tree: Node) -> list[Summand[E]]:
        """A sum that holds both outer variables, as a difference of partial sums of the factors in its own."""
        body, *ends = tree.args
        factors = body.args if body.op == "product" else (body,)
        own = node("product", *(factor for factor in factors if tree.name in factor.free))
        low, high = (plane_of(end, self._binder.name) for end in ends[:2])
        if low is None or high is None or len(ends) > 2 or "index" in own.holds or own.free - {tree.name}:
            raise NoLaw(tree, "does not separate into factors that each depend on one variable")
        core, holes = self._model(substituted(own, {tree.name: Line(1, 0)}))
        before, reaching = low.minus(Plane(0, 0, 1)), self._bounds.reaching
        self._gaps.append(reaching(high.minus(before), _NEGATIVE))
        self._gaps += [reaching(high, Span(hole.low)).meet(reaching(low, Span(None, hole.high))) for hole in holes]
        sums = partial_sums(core, core.origin or 0)
        found = [Summand([Factor(high, sums)]), Summand([Factor(before, arithmetic.scaled(sums, self._field(-1)))])]
        self._reads_all, outer = False, self._reads_all
        rest = [self._expanded(factor) for factor in factors if tree.name not in factor.free]
        self._reads_all = outer
        return reduce(self._times, rest, found)

    def _factorials(self, binomial: Binomial, exponent: int) -> list[Factor[E]]:
        top, bottom = binomial
        above, below = (model_of(explicit.factorial(self._field, e)).core for e in (exponent, -exponent))
        return [Factor(top, above), Factor(bottom, below), Factor(top.minus(bottom), below)]

    def _binomial(self, tree: Node) -> Binomial:
        top, bottom = (plane_of(arg, self._binder.name) for arg in tree.args)
        if top is None or bottom is None:
            raise NoLaw(tree, "does not have linear arguments with whole coefficients")
        self._gaps.append(self._bounds.reaching(top, _NEGATIVE))
        return Binomial(top, top.minus(bottom) if bottom.n == top.n and not top.k else bottom)

    def _expanded(self, tree: Node) -> list[Summand[E]]:
        op, args = tree.op, tree.args
        if single := along_one_direction(tree, self._binder.name):
            return [Summand([self._factor(*single)])]
        if op == "sum":
            return [summand for arg in args for summand in self._expanded(arg)]
        if op == "negative":
            minus = Summand([Factor(Plane(1, 0), steady(self._field, self._field(-1)))])
            return [summand.times(minus) for summand in self._expanded(args[0])]
        if op == "product":
            return reduce(self._times, map(self._expanded, args))
        if op == "sum over":
            return self._inner_sum(tree)
        if op == "binomial":
            return [Summand((), [self._binomial(tree)])]
        if op == "inverse":
            return self._inverted(args[0])
        exponent = plane_of(args[1], self._binder.name) if op == "power" else None
        if exponent and exponent.offset and not exponent.n and not exponent.k:
            check_steps(_STEPS_OF_A_SUMMAND * abs(exponent.offset), _WHAT)
            base = self._expanded(args[0]) if exponent.offset > 0 else self._inverted(args[0])
            return reduce(self._times, [base] * abs(exponent.offset))
        raise NoLaw(tree, "does not separate into factors that each depend on one linear form of the variables")

    def _inverted(self, tree: Node) -> list[Summand[E]]:
        if along_one_direction(tree, self._binder.name):
            return self._expanded(node("inverse", tree))
        if tree.op == "product":
            return reduce(self._times, map(self._inverted, tree.args))
        if tree.op == "power":
            return self._expanded(node("power", tree.args[0], node("negative", tree.args[1])))
        if tree.op != "binomial" or not explicit.is_rational(self._field):
            raise NoLaw(tree, "is a divisor that does not separate into factors")
        factors = self._factorials(self._binomial(tree), -1)
        self._gaps += [self._bounds.reaching(factor.argument, _NEGATIVE) for factor in factors]
        return [Summand(factors)]

    def _factor(self, argument: Plane, tree: Node) -> Factor[E]:
        core, holes = self._model(tree)
        for hole in holes:
            may_step_over = not self._reads_all or (abs(argument.k) > 1 and all(hole.bounded))
            (self._gaps if may_step_over else self.holes).append(self._bounds.reaching(argument, hole))
        return Factor(argument, core)

    @staticmethod
    def _times(first: Sequence[Summand[E]], second: Sequence[Summand[E]]) -> list[Summand[E]]:
        check_steps(_STEPS_OF_A_SUMMAND * len(first) * len(second), _WHAT)
        return [ours.times(theirs) for ours in first for theirs in second]
