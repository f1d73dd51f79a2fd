"""That two sides are equal on one residue class of the index, as the claim that one sequence is zero."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Generic, NoReturn

from zseq.errors import LimitError, UndecidableError, UndefinedTermError, UnderdeterminedError
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.kinds import Finer
from zseq.expressions.linear import Line
from zseq.expressions.printing import text
from zseq.expressions.tree import Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.formulas.equality import first_difference, term_if_defined
from zseq.formulas.proofs.explicit import value_at
from zseq.formulas.proofs.forms import INDEX, NoLaw, bounds_of, is_binder, is_empty, outside, parts, substituted
from zseq.formulas.proofs.models import merged, overlaid
from zseq.formulas.proofs.translation import Translator
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Law, Lawless
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count, current, limits
from zseq.text.identity_grammar import Identity

#: Where no law tells, so many terms of an infinite stretch are tried in the search for one that is defined.
_TRIED = 64
#: The limits on each term that is tried for a claim with no law.
_TRIAL_BITS, _TRIAL_STEPS = 2**20, 10**6
_LONGEST_QUOTE = 80


def _outermost_binders(tree: Node) -> Iterator[Node]:
    waiting = [tree]
    while waiting:
        part = waiting.pop()
        if is_binder(part):
            yield part
        else:
            waiting += part.args


def _no_term(_: int) -> NoReturn:
    raise UndefinedTermError("A side of the identity has no value here.")


class Claim(Generic[E]):
    """Term `t` of its sequence is the difference of the sides at `n = line(t)`. The offset is a least residue."""

    def __init__(self, identity: Identity, difference: Node, line: Line, field: BaseField[E]) -> None:
        """Raises `Finer` if the class should be split."""
        self._identity, self.line, self._field = identity, line, field
        self._tree = substituted(difference, {INDEX: line})
        self._binders = list(_outermost_binders(self._tree))
        self._translator = Translator(field)
        self._failure: NoLaw | LimitError | None = None
        self._model: Core[E] | None = None
        holes = list(self._backward())
        try:
            self._model, more = self._translator.model(self._tree)
            holes += more
        except (NoLaw, LimitError) as failure:
            self._failure = failure
        whole = Core(field, self._term, law=self._law, origin=0)
        self._core: Core[E] = overlaid(whole, merged(holes), _no_term, Lawless.UNDEFINED)

    def n(self, t: int) -> int:
        return self.line.slope * t + self.line.offset

    def _backward(self) -> Iterator[Span]:
        """Where a sum runs backward. With no range in the text, also where it has run out left of 0."""
        for binder in self._binders:
            with suppress(NoLaw, Undefined):
                bounds = bounds_of(binder)
                yield from outside(bounds.having(0))
                if not self._identity.has_range and bounds.low.slope != bounds.high.slope:
                    yield from (span.meet(Span(None, -1)) for span in outside(bounds.having(1)))

    def _law(self) -> Law[E]:
        return self._model.law() if self._model else Law.everywhere(Lawless.UNKNOWN)

    def _term(self, t: int) -> E:
        value = term_if_defined(self._model, t) if self._model and self._translator.knows_holes else None
        if value is not None:
            return value
        for binder in self._binders:  # its bounds may not be linear
            low = value_at(node("ceiling", binder.args[1]), RATIONALS, t)
            if value_at(node("floor", binder.args[2]), RATIONALS, t) < low - 1:
                _no_term(t)
        return value_at(self._tree, self._field, t)

    def first_failure(self, span: Span) -> int | None:
        """The `t` nearest to 0 at which the sides differ, in a span that lies on one side of 0. Both are proofs."""
        with suppress(UndecidableError):
            if self._model or all(span.bounded):
                return self._search(span)
            # Only a counterexample can settle this, and one is not worth huge terms.
            bits, steps = min(current().max_bits, _TRIAL_BITS), min(current().max_steps, _TRIAL_STEPS)
            with suppress(LimitError), limits(max_bits=bits, max_steps=steps):
                return self._search(span)
        raise self._lawless(span)

    def _search(self, span: Span) -> int | None:
        found = first_difference(self._core, span)
        if found is not None:  # it may have passed a stretch that it could not settle
            first_difference(self._core, span.meet(Span(None, found - 1) if found >= 0 else Span(found + 1)))
        return found

    def _lawless(self, span: Span) -> UndecidableError | LimitError:
        if isinstance(self._failure, LimitError):
            return self._failure
        part, reason = self._tree, "has no known equation"
        if self._failure:
            part, reason = self._failure.part, str(self._failure)
        else:
            seen = self._translator.seen
            part = next((tree for within in (span, EVERYWHERE) for tree, x in seen if _is_lawless(x, within)), part)
        source, index, sides = self._identity[:3]
        written = (p for side in sides for p in parts(side) if (p.op, p.at) == (part.op, part.at))
        quote = text(next(written, part), "", index)
        quote = quote if len(quote) <= _LONGEST_QUOTE else quote[:_LONGEST_QUOTE] + "..."
        message = (
            f"The identity cannot be decided, because {quote} {reason}, and finitely many terms prove nothing. "
            f'Rewrite that part, or check a bounded range, as in "for 0 <= {index} <= 100".'
        )
        return UndecidableError(str(source.error(part.at, message)))

    def is_defined_somewhere(self, span: Span) -> bool:
        """For a span on which no failure was found."""
        for stretch in self._core.law().stretches(span):
            if not isinstance(stretch.rule, Lawless) and self._translator.knows_holes:
                return True
            tried = stretch.window(stretch.length or _TRIED, 0)
            if stretch.rule is not Lawless.UNDEFINED and any(map(self._is_defined, tried)):
                return True
        return False

    def first_undefined(self, span: Span) -> int | None:
        """The `t` nearest to 0 at which a side has no value, in a span on one side of 0 with no failure."""
        step = 1 if span.low is not None and span.low >= 0 else -1
        for stretch in list(self._core.law().stretches(span))[::step]:
            if stretch.rule is Lawless.UNDEFINED:
                return stretch.window(1, 0).start
            if stretch.rule is Lawless.UNKNOWN:
                for t in stretch.span.indices()[::step]:
                    if not self._is_defined(t):
                        return t
        return None

    def _is_defined(self, t: int) -> bool:
        return term_if_defined(self._core, t) is not None

    def why_undefined(self, t: int) -> str:
        if any(span.holds(t) for span in self._backward()):
            return "a sum or product runs backward"
        with suppress(LimitError):
            try:
                evaluate(self._tree, t, self._field)
            except Undefined as error:
                return str(error)
            except UnderdeterminedError:
                return "a term is not determined"
        return "a side has no value"


def _is_lawless(core: Core[E], span: Span) -> bool:
    return any(s.rule is Lawless.UNKNOWN and s.length is None for s in core.law().stretches(span))


def claims_of(identity: Identity, left: Node, right: Node, field: BaseField[E]) -> Iterator[tuple[Claim[E], Span]]:
    """Claims that together say `left = right`, each with a span of its own index on one side of 0."""
    # The domains differ only in their spans.
    domain, difference = identity.domains[0], node("sum", left, node("negative", right))
    waiting = [Line(domain.modulus, residue) for residue in sorted(domain.residues)]
    for line in waiting:
        check_count(100 * len(waiting), "A hundred times the number of residue classes in this proof")
        try:
            claim = Claim(identity, difference, line, field)
        except Finer as finer:
            waiting += [Line(line.slope * finer.factor, line.offset + line.slope * j) for j in range(finer.factor)]
            continue
        for part, half in product(identity.domains, (Span(0), Span(None, -1))):
            if not is_empty(span := part.span.preimage(*line).meet(half)):
                yield claim, span
