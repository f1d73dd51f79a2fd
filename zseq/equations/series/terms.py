"""The sequence of coefficients of a series.

Near terms are read from an expansion, which is made half as long again whenever it runs out. Far ones jump by the law,
where there is one. Roots and elementary functions divide by every integer, so over a field of another characteristic
they are expanded over QQ, and each term is then reduced.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Generic

from zseq.equations.series.arithmetic import WHAT, Arithmetic, height
from zseq.equations.series.expansion import Expander, Laurent
from zseq.equations.series.laws.derivation import law_of_series
from zseq.equations.series.parts import is_endless, is_plain
from zseq.equations.series.rational import Quotient, quotient_of
from zseq.errors import LimitError, UndefinedTermError, brief
from zseq.expressions.evaluation import NonUnit, Undefined, evaluate
from zseq.expressions.series import Series
from zseq.expressions.tree import Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS, is_rationals
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.laws.shortcut import Shortcut, TermSteps
from zseq.lazy.memory.cached import cached
from zseq.lazy.support import Span
from zseq.limits import check_steps, check_total_bits
from zseq.progress import stage

_FACTORIAL = node("factorial", node("index"))
#: The size of a long expansion is foretold from those of this length and half of it.
_SAMPLE = 256


def looks_rational(tree: Node) -> bool:
    """Whether it has no elementary function, no infinite range, and no exponent that is plainly not whole."""
    if is_endless(tree):
        return False
    if tree.op == "power":
        base, exponent = tree.args
        whole = is_plain(exponent) and (exponent.free or evaluate(exponent, 0, RATIONALS).denominator == 1)
        return bool(whole) and looks_rational(base)
    return tree.op != "elementary" and all(map(looks_rational, tree.args))


class _Coefficients(Generic[E]):
    """The terms, worked out within the field itself."""

    def __init__(self, series: Series, field: BaseField[E]) -> None:
        self._series, self._field, self._ring = series, field, Arithmetic(field)
        self._exact: Quotient | None = None
        with suppress(LimitError):  # the first terms of a huge fraction are still within reach
            self._exact = quotient_of(series.tree, self._ring)
        self._known = self._exact.expansion(self._ring, self._exact.low) if self._exact else self._expander.first
        self._low = low = self._known.low
        if series.exponential and low < 0:
            found = self._expansion(0)
            if found.low < 0 and found.unit.degree() >= 0:
                raise Undefined(series.tree, "it has a pole, and there is no n! for a negative n")
        self._plain: Core[E] = Core(field, self._coefficient, support=Span(low), origin=low)
        self.core: Core[E] = Core(field, self._term, self._open, support=Span(low), law=self._law, origin=low)
        self._shortcut = Shortcut(field, self.core.law, TermSteps(self._coefficient), lambda _: field.zero, low)

    @cached
    def _expander(self) -> Expander[E]:
        return Expander(self._series.tree, self._field)

    def _law(self) -> Law[E]:
        if not self._series.exponential and looks_rational(self._series.tree):
            exact = self._exact or quotient_of(self._series.tree, self._ring)
            if exact:
                return exact.law(self._ring)
        return self._plain.law() if is_endless(self._series.tree) else law_of_series(self._series, self._plain)

    def _expansion(self, stop: int) -> Laurent:
        return self._exact.expansion(self._ring, stop) if self._exact else self._expander.to(stop)

    @cached
    def _growth(self) -> int:
        """How many bits the coefficients gain over `_SAMPLE` terms."""
        short, long = (height(self._expansion(self._low + length).unit) for length in (_SAMPLE // 2, _SAMPLE))
        return 2 * (long - short)

    def _reaching(self, n: int) -> Laurent:
        length = n + 1 - self._low
        check_steps(length, WHAT)
        if length > 16 * _SAMPLE and is_rationals(self._field):
            check_total_bits(2 * length * length * self._growth // _SAMPLE, WHAT)
        ahead = self._low + max(3 * (self._known.stop - self._low) // 2, 16)
        if ahead > n:
            with suppress(LimitError, Undefined):  # reading ahead must not cost a term that is within the limits
                return self._expansion(ahead)
        try:
            return self._expansion(n + 1)
        except Undefined as error:  # a late summand of an infinite sum
            raise UndefinedTermError(f"This series cannot be expanded to term {brief(n)}: {error}.") from None

    def _coefficient(self, n: int) -> E:
        known = self._known
        if n >= known.stop:
            with stage(None, "doublings"):
                known = self._known = self._reaching(n)
        value = self._ring.at(known.unit, n - known.low)
        if self._series.exponential and not self._field.is_zero(value):
            return self._field.multiply(value, evaluate(_FACTORIAL, n, self._field))
        return value

    def _term(self, n: int) -> E:
        walk = self._shortcut.to(n) if n >= self._known.stop else None
        return walk.term(n) if walk else self._coefficient(n)

    def _open(self, n: int, step: int) -> Iterator[E]:
        while True:
            walk = self._shortcut.to(n) if n >= self._known.stop else None
            if walk and step > 0:
                yield from walk.ascending(n)
            elif walk:
                yield from walk.descending(n)
                n = self._low - 1
            yield self._coefficient(n)
            n += step


def _converted(core: Core[Rational], field: BaseField[E]) -> Core[E]:
    def convert(n: int, value: Rational) -> E:
        bottom = field(value.denominator)
        if not field.is_unit(bottom):
            fault = "zero" if field.is_zero(bottom) else "not a unit"
            raise UndefinedTermError(
                f"Term {brief(n)} of this series is {brief(value)}, whose denominator is {fault} in {field!r}. "
                "Use QQ, or a field of another characteristic."
            )
        return field.divide(field(value.numerator), bottom)

    def stream(n: int, step: int) -> Iterator[E]:
        return (convert(n + k * step, value) for k, value in enumerate(core.open(n, step)))

    def law() -> Law[E]:
        return Law(
            Stretch(
                span, Constant(tuple(map(field, rule.recurrence))) if isinstance(rule, Constant) else Lawless.UNKNOWN
            )
            for span, rule in core.law().stretches()
        )

    return Core(
        field,
        lambda n: convert(n, core.term(n)),
        stream,
        support=core.support,
        law=law if field.characteristic == 0 else None,
        origin=core.origin,
    )


def core_of_series(series: Series, field: BaseField[E]) -> Core[E]:
    """Raises `Undefined` if there is no Laurent series at 0."""
    rational = looks_rational(series.tree)
    if "constant" in series.tree.holds:
        if field.characteristic and not rational:
            raise Undefined(series.tree, f"only a rational function may hold a generator of {field!r}")
        return _Coefficients(series, field).core
    if is_rationals(field) or (field.characteristic != 0 and rational and not series.exponential):
        with suppress(NonUnit):  # over QQ it may cancel
            return _Coefficients(series, field).core
    return _converted(_Coefficients(series, RATIONALS).core, field)
