"""`Tails`: what the formulas in a long row satisfy for large n, and how large that is."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, NamedTuple

from flint import fmpz_poly

from zseq.equations.long_rows.laws.kernels import Convolution, Irreducible
from zseq.expressions.evaluation import evaluate
from zseq.expressions.hypergeometric import Expansion, Split, Terms
from zseq.expressions.laws import Branch, of_formulas
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.polynomials import multiply
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless, Rule, Stretch
from zseq.lazy.laws.least import least
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators.shift import integer_roots


class Filter(NamedTuple, Generic[E]):
    """The sum `s` of a convolution with `b` obeys `Σ bottom[i]·s(n-i) = Σ top[i]·b(n-lag-i)`, and `bottom[0]` is 1."""

    top: list[E]
    bottom: list[E]
    lag: int


class Tails(Generic[E]):
    """Whatever it has answered holds from `low` on."""

    def __init__(self, field: BaseField[E], start: int) -> None:
        self.field, self._start, self.low = field, start, max(start, 0)

    def start_at(self, n: int) -> None:
        """The terms up to there will be read, at a cost that may be quadratic."""
        self.low = max(self.low, n)
        check_steps(10 * (self.low - self._start) ** 2, "The law of these rows")

    def pass_roots(self, polynomials: Iterable[fmpz_poly]) -> None:
        for polynomial in polynomials:
            self.start_at(max(integer_roots(polynomial), default=self.low - 1) + 1)

    def _last_stretch(self, tree: Node) -> Stretch[E]:
        *_, stretch = of_formulas(self.field, [Branch(tree)]).stretches(Span(0))
        self.start_at(stretch.span.low or 0)
        return least(Core(self.field, lambda n: evaluate(tree, n, self.field)), stretch)[-1]

    def rule(self, tree: Node) -> Rule[E]:
        span, rule = self._last_stretch(tree)
        if isinstance(rule, Lawless):
            raise Irreducible
        self.start_at(span.low or 0)
        return rule

    def terms(self, tree: Node) -> Terms:
        """Over QQ, as a sum of hypergeometric terms."""
        while True:
            try:
                return Expansion(Line(1, 0), Span(self.low)).terms(tree)
            except Split as split:
                self.start_at(split.at)

    def filter(self, convolution: Convolution) -> Filter[E]:
        """The generating function of the kernel. Its rule leaves only the first terms in the numerator."""
        field, lag = self.field, convolution.lag
        span, rule = self._last_stretch(convolution.kernel)
        if not isinstance(rule, Constant):
            raise Irreducible
        bottom = [field.one, *(field.normal(-c) for c in rule.recurrence)]
        stop = max(span.low or 0, lag) + rule.order
        check_steps(10 * (stop - lag) ** 2, "The law of these rows")
        values = [evaluate(convolution.kernel, m, field) for m in range(lag, stop)]
        self.start_at(convolution.first + stop)
        return Filter(multiply(field, values, bottom)[: len(values)] if values else [], bottom, lag)
