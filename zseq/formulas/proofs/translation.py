"""From the tree of one side of an identity to a sequence with a law, from the leaves up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from typing import Generic

from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.kinds import Finer
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.formulas.proofs import explicit
from zseq.formulas.proofs.forms import (
    INDEX,
    Bounds,
    NoLaw,
    Plane,
    along_one_direction,
    bounds_of,
    is_binder,
    is_explicit,
    outside,
    parts,
    plane_of,
    slope_and_offset,
    substituted,
)
from zseq.formulas.proofs.models import (
    Model,
    added,
    along,
    interleaved,
    may_hide_holes,
    merged,
    model_of,
    multiplied,
    nowhere,
    overlaid,
    restricted,
    steady,
)
from zseq.formulas.proofs.summation import Binomial, Factor, Summand, Total, summed
from zseq.lazy import arithmetic
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.support import Span
from zseq.limits import check_steps

#: A sum or product of a fixed number of terms is written out, if they are at most so many.
_MOST_UNROLLED = 32
_NEGATIVE = Span(None, -1)
#: What one more sequence in a proof counts for, in steps.
_STEPS_OF_A_PART = 5000
_WHAT = "Expanding this identity"


class Translator(Generic[E]):
    """Raises `NoLaw`, and `Finer` if the index should be split into residue classes."""

    def __init__(self, field: BaseField[E]) -> None:
        self.field = field
        self._known: dict[str, Model[E]] = {}
        #: Each part with its sequence, after the parts within it.
        self.seen: list[tuple[Node, Core[E]]] = []
        #: Whether the holes are all the places where a part has no value.
        self.knows_holes = True

    def _model_of(self, core: Core[E], holes: Sequence[Span] = ()) -> Model[E]:
        self.knows_holes = self.knows_holes and not any(map(may_hide_holes, core.law().stretches()))
        return model_of(core, holes)

    def model(self, tree: Node) -> Model[E]:
        check_steps(_STEPS_OF_A_PART * len(self.seen), _WHAT)
        try:
            found = self._fixed(tree) if tree.is_fixed else self._varying(tree)
        except Undefined:
            found = nowhere(self.field)
        self.seen.append((tree, found.core))
        return found

    def _fixed(self, tree: Node) -> Model[E]:
        if any(map(is_binder, parts(tree))):
            try:
                return self._varying(tree)  # a long sum then jumps
            except NoLaw:
                pass
        return Model(steady(self.field, evaluate(tree, 0, self.field)))

    def _varying(self, tree: Node) -> Model[E]:
        field, op = self.field, tree.op
        if is_explicit(tree) and (core := explicit.of_formula(tree, field)):
            return self._model_of(core)
        if op == "known":
            return self._term(tree)
        if is_binder(tree):
            return self._binder(tree)
        if op == "power":
            return self._power(tree)
        if op not in ("sum", "product", "negative", "inverse"):
            raise NoLaw(tree, f"has no known equation over {field!r}")
        models = [self.model(arg) for arg in tree.args]
        cores, holes = [model.core for model in models], merged(hole for model in models for hole in model.holes)
        if op == "inverse":
            return self._model_of(arithmetic.reciprocal(cores[0]), holes)
        if op == "negative":
            return Model(arithmetic.scaled(cores[0], field(-1)), holes)
        return Model(added(field, cores) if op == "sum" else multiplied(field, cores), holes)

    def _term(self, tree: Node) -> Model[E]:
        slope, offset = slope_and_offset(tree.args[0])
        if offset.denominator != 1:
            return nowhere(self.field)
        if tree.known.name not in self._known:
            self._known[tree.known.name] = self._model_of(tree.known.over(self.field))
        return self._known[tree.known.name].along(Line(slope, int(offset)))

    def _power(self, tree: Node) -> Model[E]:
        base, (slope, offset) = tree.args[0], slope_and_offset(tree.args[1])
        if offset.denominator != 1:
            raise NoLaw(tree, "takes a root")
        if not slope:
            core, holes = self.model(node("inverse", base) if offset < 0 else base)
            return Model(arithmetic.power(core, abs(int(offset))), holes)
        if not base.is_fixed:
            raise NoLaw(tree, "has the index in both its base and its exponent")
        value = evaluate(base, 0, self.field)
        if self.field.is_zero(value):
            powers = Model(restricted(steady(self.field, self.field.one), Span(0, 0)), [_NEGATIVE])
        else:
            powers = Model(explicit.geometric(self.field, value))
        return powers.along(Line(slope, int(offset)))

    def on_classes(self, tree: Node) -> Model[E]:
        """As `model`, but it does the splitting itself."""
        try:
            return self.model(tree)
        except Finer as finer:
            size = finer.factor
        check_steps(_STEPS_OF_A_PART * size, _WHAT)
        found = interleaved([self.on_classes(substituted(tree, {INDEX: Line(size, r)})) for r in range(size)])
        if found is None:
            raise NoLaw(tree, "is defined on only some residue classes")
        return found

    def _binder(self, tree: Node) -> Model[E]:
        if len(tree.args) > 3:
            raise NoLaw(tree, "has a condition on its variable")
        field, bounds = self.field, bounds_of(tree)
        low, high = bounds
        if low.slope == high.slope and high.offset - low.offset < _MOST_UNROLLED:
            values = [Line(low.slope, k) for k in range(low.offset, high.offset + 1)]
            terms = [substituted(tree.args[0], {tree.name: value}) for value in values]
            return self.model(node("sum" if tree.op == "sum over" else "product", *terms, at=tree.at))
        holes: list[Span] = []
        if tree.op == "sum over":
            expansion = _Expansion(self, tree, bounds)
            (core, gaps), holes = expansion.total(), expansion.holes
            core = restricted(core, bounds.having(1))
        else:
            core, gaps = self._product(tree, bounds)
            core = overlaid(core, outside(bounds.having(1)), lambda _: field.one, Constant((field.one,)))
        if merged(gaps):
            return self._model_of(overlaid(core, gaps, partial(explicit.value_at, tree, field), Lawless.UNKNOWN), holes)
        return Model(core, merged(holes))

    def _product(self, tree: Node, bounds: Bounds) -> Total[E]:
        body, (low, high) = tree.args[0], bounds
        if body.is_fixed and not self.field.is_zero(value := evaluate(body, 0, self.field)):
            count = Line(high.slope - low.slope, high.offset - low.offset + 1)
            return Total(along(explicit.geometric(self.field, value), count), [])
        argument, factor = along_one_direction(body, tree.name) or (Plane(0, 0), body)
        if body.is_fixed or abs(argument.k) != 1:
            raise NoLaw(tree, "does not run through consecutive values of one rational function")
        core, gaps = explicit.of_product(self.field, tree, factor, bounds.of(argument))
        holes = self.model(factor).holes
        return Total(core, [*gaps, *(bounds.reaching(argument, hole) for hole in holes)])


class _Expansion(Generic[E]):
    """The body of a sum as a sum of products, whose factors each depend on one linear form."""

    def __init__(self, translator: Translator[E], binder: Node, bounds: Bounds) -> None:
        self._translator, self._binder, self._bounds = translator, binder, bounds
        self._field = translator.field
        #: The `n` at which some summand has no value, and those at which the expansion may not hold.
        self.holes: list[Span] = []
        self._gaps: list[Span] = []

    def total(self) -> Total[E]:
        cores = []
        for summand in self._expanded(self._binder.args[0]):
            total = summed(self._field, summand, self._bounds)
            if total is None and summand.binomials and self._field is RATIONALS:
                factors = [factor for binomial in summand.binomials for factor in self._factorials(binomial, 1)]
                total = summed(self._field, Summand([*summand.factors, *factors]), self._bounds)
            if total is None:
                raise NoLaw(self._binder, "is neither a partial sum nor a convolution")
            cores.append(total.core)
            self._gaps += total.gaps
        return Total(added(self._field, cores), self._gaps)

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
        if op == "binomial":
            return [Summand((), [self._binomial(tree)])]
        if op == "inverse":
            return self._inverted(args[0])
        exponent = plane_of(args[1], self._binder.name) if op == "power" else None
        if exponent and exponent.offset and not exponent.n and not exponent.k:
            check_steps(_STEPS_OF_A_PART * abs(exponent.offset), _WHAT)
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
        if tree.op != "binomial" or self._field is not RATIONALS:
            raise NoLaw(tree, "is a divisor that does not separate into factors")
        factors = self._factorials(self._binomial(tree), -1)
        self._gaps += [self._bounds.reaching(factor.argument, _NEGATIVE) for factor in factors]
        return [Summand(factors)]

    def _factor(self, argument: Plane, tree: Node) -> Factor[E]:
        core, holes = self._translator.on_classes(tree)
        for hole in holes:
            may_step_over = abs(argument.k) > 1 and all(hole.bounded)
            (self._gaps if may_step_over else self.holes).append(self._bounds.reaching(argument, hole))
        return Factor(argument, core)

    @staticmethod
    def _times(first: Sequence[Summand[E]], second: Sequence[Summand[E]]) -> list[Summand[E]]:
        check_steps(10 * _STEPS_OF_A_PART * len(first) * len(second), _WHAT)
        return [ours.times(theirs) for ours in first for theirs in second]
