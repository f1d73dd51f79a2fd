"""The rows of one case on one residue class, where they all have the same shape.

A row is named by its *top*: the index of its rightmost term whose coefficient is not identically zero. A case is split
into finer classes until `Classifier` can describe each coefficient on the whole class, as (-1)^n is constant on the
even n. Within a class all rows have the same lags, and the exceptional ones lie at integer roots of known polynomials.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from copy import copy
from operator import mul
from typing import Generic, NamedTuple

from flint import fmpq_poly

from zseq.errors import UndefinedTermError, brief
from zseq.expressions.domains import Domain
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.kinds import Classifier, Cut, Facts, Finer, Ratio, VanishingBase
from zseq.expressions.linear import Line
from zseq.expressions.parametric import degree_in_field
from zseq.expressions.statement import Case
from zseq.expressions.tree import Node, node, number
from zseq.fast.steps import Row
from zseq.fast.varying import ONE, ZERO, Coefficient, Part, VaryingRow
from zseq.fields.base import BaseField
from zseq.fields.finite import finite_field
from zseq.fields.linalg import Form
from zseq.fields.polynomials import common_multiple
from zseq.fields.protocols import E
from zseq.lazy.memory.cached import cached
from zseq.lazy.support import Span
from zseq.operators.shift import integer_roots


class UndefinedRowError(UndefinedTermError):
    """The equation says nothing at this n."""

    #: Where and why, without the remedy.
    reason = ""


class WholeRow(NamedTuple):
    """A row times `factor`, so that its coefficients, by lag, are polynomials in n."""

    coefficients: dict[int, fmpq_poly]
    factor: fmpq_poly


class ResidueRows(Generic[E]):
    """The rows for `n ≡ residue (mod modulus)`: `Σ entries[lag]·x[top - lag] + rest = 0`."""

    def __init__(self, field: BaseField[E], case: Case, modulus: int, residue: int, index: str) -> None:
        self.field, self._index = field, index
        self._stride, coefficients, self.rest = case.linear.stride, case.linear.coefficients, case.linear.rest
        classifier = Classifier(field, modulus, residue, case.domain.span)
        facts = {shift: classifier.facts(tree) for shift, tree in coefficients.items()}
        classifier.splits_powers = True
        self._rest_facts = classifier.facts(self.rest)
        #: The power of the characteristic in the denominators of polynomials such as binomial(n, 2).
        self._hidden_power = _largest_power(field.characteristic, classifier.denominator)
        self._poles, self._edges, self.total = classifier.poles, classifier.edges, classifier.total
        self._divisors, self._divides_by_zero = classifier.divisors, classifier.divides_by_zero
        self._sample = classifier.sample()
        #: Whether `rest` holds a power of a non-unit, whose recurrence runs only forward.
        self.one_sided = classifier.one_sided
        shifts = sorted((s for s in facts if not self._vanishes(coefficients[s], facts[s])), reverse=True)
        #: Whether every coefficient vanishes, so that the rows only say `rest = 0`.
        self.hollow = not shifts
        if self.hollow:
            shifts = [max(facts)]
        self._shift = shifts[0]
        #: The lag of each term in the text, even if its coefficient vanishes.
        self.written = [self._shift - shift for shift in coefficients]
        self.entries = {self._shift - shift: coefficients[shift] for shift in shifts}
        self._facts = {self._shift - shift: facts[shift] for shift in shifts}
        #: Coefficients that vanish may still be undefined somewhere.
        self._dropped = [
            tree for shift, tree in coefficients.items() if not self.total and self._shift - shift not in self.entries
        ]
        self.reach = max(self.entries)
        self.tops = Domain(case.domain.span, modulus, frozenset({residue})).image(self._stride, self._shift)
        self.is_homogeneous = self.total and self._vanishes(self.rest, self._rest_facts)

    def within(self, tops: Span) -> ResidueRows[E]:
        """Those of these rows whose top lies in a span."""
        rows = copy(self)
        rows.tops = self.tops._replace(span=self.tops.span.meet(tops))
        for by_top in ("undefined", "singular", "short"):
            vars(rows).pop(by_top, None)
        return rows

    def _vanishes(self, tree: Node, facts: Facts) -> bool:
        p = self.field.characteristic
        reducible = self._hidden_power == 1 or facts.polynomial is not None
        numerator = facts.ratio.top if facts.ratio else None
        if numerator is not None and p and math.gcd(int(numerator.denom()), p) == 1 and reducible:
            return all(c % p == 0 for c in numerator.numer().coeffs())
        if facts.steady and p is None:
            return self.field.is_zero(evaluate(tree, self._sample, self.field))
        return facts.is_zero

    def n(self, top: int) -> int:
        return (top - self._shift) // self._stride

    def top(self, n: int) -> int:
        return self._stride * n + self._shift

    def line(self, period: int, top: int) -> Line:
        """The `n` of the rows at `top + k·period`, as a function of `k`."""
        return Line(period // self._stride, self.n(top))

    def holds(self, top: int) -> bool:
        return top % self.tops.modulus in self.tops.residues and self.tops.span.holds(top)

    def value(self, tree: Node, top: int) -> E:
        try:
            return evaluate(tree, self.n(top), self.field)
        except Undefined as error:
            reason = f"The equation says nothing at {self._index} = {brief(self.n(top))}, where {error}"
            undefined = UndefinedRowError(
                f"{reason}, so the terms beyond that do not follow. Give a value for the first term beyond it."
            )
            undefined.reason = reason
            raise undefined from None

    def row(self, top: int) -> Form[E]:
        """The equation at one top, as a form that is zero. Raises `UndefinedRowError`."""
        for tree in self._dropped:
            self.value(tree, top)
        if top in self.undefined or self._divides_by_zero(self.n(top)):
            self.value(Node("inverse", (number(0),)), top)
        terms = {top - lag: self.value(tree, top) for lag, tree in self.entries.items()}
        return Form({i: c for i, c in terms.items() if not self.field.is_zero(c)}, self.value(self.rest, top))

    def _tops_at_roots(self, polynomials: list[fmpq_poly | None]) -> list[int]:
        roots = {n for polynomial in polynomials if polynomial is not None for n in integer_roots(polynomial)}
        return [top for n in roots if self.holds(top := self.top(n))]

    def _beside_edges(self) -> Iterator[int]:
        """The tops on either side of an edge that falls between two rows, as that of (2n - 3)! does."""
        (residue,), step = self.tops.residues, self.tops.modulus
        for edge in self._edges:
            if edge.degree() == 1:
                root = self._shift - self._stride * edge[0] / edge[1]
                before = residue + step * int(((root - residue) / step).floor())
                if before != root:
                    yield from filter(self.holds, (before, before + step))

    @cached
    def undefined(self) -> list[int]:
        """The tops at which an expression has a pole."""
        return self._tops_at_roots([*self._poles])

    @cached
    def singular(self) -> list[int]:
        """The tops at which a row is not known to give its top, as far as they can be found."""
        return [*self.undefined, *self._tops_at_roots([self._facts[0].zeros, *self._edges]), *self._beside_edges()]

    @cached
    def short(self) -> list[int]:
        """The tops at which the leftmost coefficient vanishes, as far as they can be found."""
        return self._tops_at_roots([self._facts[self.reach].zeros])

    def roots_modulo_p(self, lag: int) -> bool:
        """Whether a polynomial coefficient, or a denominator, has a root in GF(p)."""
        p = self.field.characteristic or 0
        polynomials = [self._facts[lag].zeros, *self._divisors]
        return any(_has_root_modulo(polynomial, p) for polynomial in polynomials)

    def period_modulo(self, p: int) -> int:
        """Over GF(p), polynomial rows repeat after so many tops. For binomial(n, 2) modulo 2, that is 4."""
        return math.lcm(self.tops.modulus * p, self._stride * p * self._hidden_power)

    @property
    def is_steady(self) -> bool:
        """Whether the homogeneous part of all these rows is the same."""
        recurring = self.field.characteristic != 0 and any(divisor.degree() > 0 for divisor in self._divisors)
        return not (recurring or self._dropped) and all(facts.steady for facts in self._facts.values())

    @property
    def is_polynomial(self) -> bool:
        return not self._dropped and all(facts.ratio or facts.steady for facts in self._facts.values())

    @property
    def is_repeating(self) -> bool:
        """Whether the homogeneous rows repeat after `period_modulo` the characteristic."""
        if not self.field.is_field and any(divisor.degree() > 0 for divisor in self._divisors):
            return False  # a non-unit may cancel
        return self.is_polynomial

    @property
    def has_known_zeros(self) -> bool:
        """Whether the integers at which the leading and trailing coefficients vanish over QQ can be found."""
        return self._facts[0].zeros is not None and self._facts[self.reach].zeros is not None

    @property
    def is_decided(self) -> bool:
        """Whether `singular` and `short` are complete."""
        return self.total and (self.is_steady or (self.has_known_zeros and self.field.characteristic == 0))

    def steady_value(self, tree: Node) -> E:
        return self.value(tree, self.top(self._sample))

    def non_unit(self, lag: int) -> E | None:
        """The coefficient at a lag, if these rows are steady and it cannot be divided by."""
        if self.field.is_field or not self.is_steady:
            return None
        value = self.steady_value(self.entries[lag])
        return None if self.field.is_unit(value) else value

    def steady_row(self) -> Row[E]:
        field = self.field
        lead, *others = map(self.steady_value, self.entries.values())
        return tuple((lag, field.divide(-c, lead)) for lag, c in zip(list(self.entries)[1:], others, strict=True))

    def steady_scale(self) -> E:
        """What `rest` is multiplied by on the right-hand side of `steady_row`."""
        return self.field.divide(-self.field.one, self.steady_value(self.entries[0]))

    def steady_extra(self) -> Callable[[int], E]:
        """The right-hand side that goes with `steady_row`, by top."""
        field, scale = self.field, self.steady_scale()
        if self._rest_facts.steady:
            value = field.multiply(scale, self.steady_value(self.rest))
            return lambda top: value
        return lambda top: field.multiply(scale, self.value(self.rest, top))

    @property
    def extra_order(self) -> int | None:
        return self._rest_facts.order if self.total else None

    def _polynomial(self, polynomial: fmpq_poly) -> Coefficient[int]:
        coefficients = [int(c) for c in reversed(polynomial.numer().coeffs())]

        def at(top: int) -> int:
            n, value = self.n(top), 0
            for c in coefficients:
                value = value * n + c
            return value

        return Coefficient(at, max(polynomial.degree(), 0))

    def _function(self, tree: Node, sign: int) -> Coefficient[E]:
        return Coefficient(lambda top: self.value(tree, top) if sign > 0 else -self.value(tree, top))

    @cached
    def varying_row(self) -> VaryingRow[E]:
        """With integer polynomials for coefficients if they can be had, and functions if not."""
        return self._polynomial_row() or self._function_row()

    def without_denominators(self) -> WholeRow | None:
        """None unless the coefficients are all rational functions of n."""
        ratios = {lag: facts.ratio for lag, facts in self._facts.items() if facts.ratio}
        if len(ratios) < len(self._facts) or self._dropped:
            return None
        common = _common_denominator(list(ratios.values()))
        return WholeRow({lag: top * (common // bottom) for lag, (top, bottom) in ratios.items()}, common)

    def _polynomial_row(self) -> VaryingRow[E] | None:
        """The row times the common denominator of its coefficients, if they are all rational functions of n."""
        p = self.field.characteristic
        ratios = [facts.ratio for facts in self._facts.values() if facts.ratio]
        if len(ratios) < len(self._facts) or self._dropped or p is None or self._hidden_power != 1:
            return None
        rest_ratio = self._rest_facts.ratio if self.total else None
        if rest_ratio:
            ratios.append(rest_ratio)
        common = _common_denominator(ratios)
        cleared = [top * (common // bottom) for top, bottom in ratios]
        scale = math.lcm(*(int(polynomial.denom()) for polynomial in [*cleared, common]))
        if p and math.gcd(scale, p) > 1:
            return None
        lead = self._polynomial(cleared[0] * scale)
        entries = [self._polynomial(polynomial * -scale) for polynomial in cleared[1:]]
        extra: Part[E]
        if rest_ratio:
            extra = entries.pop()
        else:
            order = self.extra_order
            extra = self._scaled_rest(self._polynomial(common * -scale))
            extra = extra._replace(order=None if order is None else order * (common.degree() + 1))
        guard = self._polynomial(math.prod(self._divisors, start=fmpq_poly([1]))) if p else ONE
        return VaryingRow(lead, tuple(self.entries)[1:], tuple(entries), extra, guard)

    def _scaled_rest(self, factor: Coefficient[int]) -> Coefficient[E]:
        field = self.field

        def at(top: int) -> E:
            return self.value(self.rest, top) * field(factor.at(top))

        def running(top: int, step: int) -> Iterator[E] | None:
            from zseq.equations.fixed_lags.running import running_values

            n, scale = self.n(top), field.one if factor.degree else field(factor.at(top))
            values = running_values(self.rest, n, self.n(top + step) - n, field, scale)
            return map(mul, values, map(field, factor.values(top, step))) if values and factor.degree else values

        return Coefficient(at, running=running if field.finite and field.takes_ints else None)

    def _differences(self, lag: int) -> int | None:
        """The degree of a coefficient that is a polynomial in a finite field, but not one with integer coefficients."""
        facts = self._facts[lag]
        if not (self.field.finite and self.field.is_field and self.total):
            return None
        if facts.polynomial is not None:
            return max(facts.polynomial.degree(), 0)
        return 0 if facts.steady else degree_in_field(self.entries[lag], self.field)

    def _function_row(self) -> VaryingRow[E]:
        def one_if_defined(top: int) -> E:
            self.row(top)  # raises if it is not
            return self.field.one

        lead, *entries = (
            self._function(tree, -1 if lag else 1)._replace(differences=self._differences(lag))
            for lag, tree in self.entries.items()
        )
        rest = self._function(self.rest, -1)._replace(order=self.extra_order)
        extra: Part[E] = ZERO if self.is_homogeneous else rest
        may_be_undefined = self._dropped or (self.field.characteristic != 0 and self._divisors)
        guard: Part[E] = Coefficient(one_if_defined) if may_be_undefined else ONE
        return VaryingRow(lead, tuple(self.entries)[1:], tuple(entries), extra, guard)


def _common_denominator(ratios: list[Ratio]) -> fmpq_poly:
    return common_multiple(fmpq_poly([1]), *(bottom for _, bottom in ratios))


def _largest_power(p: int | None, number: int) -> int:
    """The largest divisor of a number that divides a power of `p`; 1 if there is no `p`."""
    return math.gcd(number, pow(p, number.bit_length(), number)) if p else 1


def _has_root_modulo(polynomial: fmpq_poly | None, p: int) -> bool:
    """Whether a polynomial may have a root modulo `p`. An unknown one may."""
    if polynomial is None:
        return True
    field = finite_field(p, 1)
    assert field.polynomial
    reduced = field.polynomial([field(int(c)) for c in polynomial.numer().coeffs()])
    is_zero = reduced.degree() < 0
    return is_zero or (reduced.degree() > 0 and bool(reduced.roots()))


def _replaced(tree: Node, old: Node, new: Node) -> Node:
    if tree is old:
        return new
    if "index" not in tree.holds or not tree.args:
        return tree
    return node(tree.op, *[_replaced(arg, old, new) for arg in tree.args], value=tree.value, at=tree.at)


def _by_sign_of_exponent(case: Case, power: Node, exponent: fmpq_poly) -> Iterator[Case]:
    """A power of zero is 0 where its exponent is positive and 1 where that is 0. Elsewhere it has no value."""
    root = -exponent[0] / exponent[1]
    below, above = int(root.ceil()) - 1, int(root.floor()) + 1
    positive = Span(above, None) if exponent[1] > 0 else Span(None, below)
    for span, value in ((positive, 1), (Span(below + 1, above - 1), 0)):
        domain = case.domain._replace(span=case.domain.span.meet(span))
        if not domain.is_empty:
            fixed = node("sum", node("product", number(0), power.args[1]), number(value))  # with the same poles
            rest = _replaced(case.linear.rest, power, node("power", power.args[0], fixed))
            yield case._replace(lags=case.linear._replace(rest=rest), domain=domain)


def residue_rows(field: BaseField[E], whole: Case, index: str) -> Iterator[ResidueRows[E]]:
    """Split a case into classes. A class on which an expression is never defined has no rows."""
    waiting = [(whole, whole.domain.modulus, residue) for residue in sorted(whole.domain.residues, reverse=True)]
    while waiting:
        case, modulus, residue = waiting.pop()
        try:
            rows = ResidueRows(field, case, modulus, residue, index)
        except Finer as finer:
            waiting += [(case, modulus * finer.factor, residue + modulus * k) for k in reversed(range(finer.factor))]
        except VanishingBase as found:
            waiting += [(part, modulus, residue) for part in _by_sign_of_exponent(case, found.power, found.exponent)]
        except Cut as cut:
            parts = [case.domain.meet(Domain(span)) for span in (Span(cut.at), Span(None, cut.at - 1))]
            waiting += [(case._replace(domain=part), modulus, residue) for part in parts if not part.is_empty]
        except Undefined:
            continue
        else:
            if not (rows.tops.is_empty or (rows.hollow and rows.is_homogeneous)):
                yield rows
