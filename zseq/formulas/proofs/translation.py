"""From the tree of one side of an identity to a sequence with a law, from the leaves up."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Generic

from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.kinds import Finer
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.formulas.proofs import explicit
from zseq.formulas.proofs.expansion import Expansion
from zseq.formulas.proofs.forms import (
    INDEX,
    NOWHERE,
    Bounds,
    NoLaw,
    Plane,
    along_one_direction,
    bounds_of,
    guards_of,
    is_binder,
    is_explicit,
    outside,
    parts,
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
    zeroed,
)
from zseq.formulas.proofs.summation import Total
from zseq.lazy import arithmetic
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.support import EVERYWHERE, Span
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
        if op in ("equals", "differs"):
            return self._test(tree)
        if is_explicit(tree) and (core := explicit.of_formula(tree, field)):
            return self._model_of(core)
        if op == "known":
            return self._term(tree)
        if is_binder(tree):
            core, holes = self._binder(tree)
            return Model(core, merged([*holes, *(h for guard in guards_of(tree) for h in self.model(guard).holes)]))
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

    def _test(self, tree: Node) -> Model[E]:
        """For a test that compares its first argument with 0."""
        (slope, offset), one = slope_and_offset(tree.args[0]), steady(self.field, self.field.one)
        roots = [Span(0, 0).preimage(abs(slope), int(offset))] if slope else [] if offset else [EVERYWHERE]
        roots = [root if slope >= 0 else root.negated() for root in roots if offset.denominator == 1]
        if tree.op == "differs":
            return Model(zeroed(one, roots))
        return Model(restricted(one, roots[0] if roots else NOWHERE))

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
            powers = model_of(explicit.geometric(self.field, value))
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
        field, bounds, tests = self.field, bounds_of(tree), tree.args[3:]
        if tests and tree.op == "product over":
            raise NoLaw(tree, "has a condition on its variable")
        low, high = bounds
        if not tests and low.slope == high.slope and high.offset - low.offset < _MOST_UNROLLED:
            values = [Line(low.slope, k) for k in range(low.offset, high.offset + 1)]
            terms = [substituted(tree.args[0], {tree.name: value}) for value in values]
            return self.model(node("sum" if tree.op == "sum over" else "product", *terms, at=tree.at))
        holes: list[Span] = []
        if tree.op == "sum over":
            expansion = Expansion(field, self.on_classes, tree, bounds)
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
