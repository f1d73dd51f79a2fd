"""What kind of function a coefficient is, on one residue class of n.

`floor(n/2)`, `n mod 3` and `(-1)^n` are polynomials on each class of a suitable modulus. The analysis starts
with a coarse modulus, and asks for a finer one whenever that would turn such a function into a polynomial.
Facts are derived from the leaves up, never from samples: each holds at every n of the class where the expression has
a value. Orders add under sums and multiply under products (Kauers and Paule, The Concrete Tetrahedron, §4.2).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from itertools import chain, combinations, count, islice
from typing import Generic, NamedTuple, TypeVar, assert_never

from flint import fmpq, fmpq_poly

from zseq.errors import LimitError
from zseq.expressions.evaluation import ROUNDINGS, Irrational, NonUnit, Undefined, evaluate, is_in_field
from zseq.expressions.functions import FUNCTIONS, FunctionName
from zseq.expressions.parametric import parametric_zeros
from zseq.expressions.sums.jumps import constant_order
from zseq.expressions.tree import Node, is_function, uses
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Element
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import limits

#: Beyond these, a function counts as "other", which is slower but just as exact.
_MOST_DEGREE = 128
_MOST_HEIGHT = 2**14
_MOST_ORDER = 256
_MOST_MODULUS = 840

_ONE, _N = fmpq_poly([1]), fmpq_poly([0, 1])

#: An element of the field that a part is taken in: that of the equation, or ℚ for an exponent or an argument.
_P = TypeVar("_P", bound=Element)


class Finer(Exception):
    """The modulus should be multiplied by `factor`."""

    def __init__(self, factor: int) -> None:
        self.factor = factor


class VanishingBase(Exception):
    """The base of this power is zero in the field, so its value depends on the sign of the linear `exponent`."""

    def __init__(self, power: Node, exponent: fmpq_poly) -> None:
        self.power, self.exponent = power, exponent


class Cut(Exception):
    """A power of a non-unit has a value from `at` on, so the range should be cut there."""

    def __init__(self, at: int) -> None:
        self.at = at


class Ratio(NamedTuple):
    """A rational function in lowest terms. `bottom` is monic."""

    top: fmpq_poly
    bottom: fmpq_poly


class Facts(NamedTuple):
    """What is known of a function of n. The default is nothing."""

    #: The function itself, if it is a rational function over ℚ.
    ratio: Ratio | None = None
    #: Whether it is the same for each n of the class.
    steady: bool = False
    #: Along the class, it solves a constant recurrence of at most this order.
    order: int | None = None
    #: A polynomial that vanishes wherever it does.
    zeros: fmpq_poly | None = None

    @property
    def is_zero(self) -> bool:
        return self.zeros is not None and self.zeros.is_zero()

    @property
    def polynomial(self) -> fmpq_poly | None:
        return self.ratio.top if self.ratio and self.ratio.bottom.degree() == 0 else None


def _is_too_large(p: fmpq_poly) -> bool:
    return p.degree() > _MOST_DEGREE or p.numer().height_bits() + p.denom().bit_length() > _MOST_HEIGHT


def _rational(top: fmpq_poly, bottom: fmpq_poly = _ONE) -> Facts:
    if _is_too_large(top) or (bottom is not _ONE and _is_too_large(bottom)):
        return Facts()
    if bottom is _ONE:
        return Facts(Ratio(top, bottom), steady=top.degree() < 1, order=top.degree() + 1, zeros=top)
    if bottom.degree() > 0:
        common = top.gcd(bottom)
        top, bottom = top // common, bottom // common
    lead = bottom[bottom.degree()]
    top, bottom = top / lead, bottom / lead
    whole = bottom.degree() == 0
    # Over a primitive integer denominator, the numerator also shows the zeros modulo a prime.
    zeros = top * bottom.denom()
    return Facts(
        Ratio(top, bottom), steady=whole and top.degree() < 1, order=top.degree() + 1 if whole else None, zeros=zeros
    )


def _bounded(order: int | None) -> int | None:
    return order if order is not None and order <= _MOST_ORDER else None


class Classifier(Generic[E]):
    """The class `n ≡ residue (mod modulus)`, and where the expressions seen so far are undefined on it."""

    def __init__(self, field: BaseField[E], modulus: int, residue: int, span: Span = EVERYWHERE) -> None:
        self._field, self._modulus, self._residue, self._span = field, modulus, residue, span
        #: An expression is undefined at the roots of these.
        self.poles: list[fmpq_poly] = []
        #: Those poles that are divided by in the field, and so count modulo its characteristic.
        self.divisors: list[fmpq_poly] = []
        #: Near the roots of these, a factorial or the like starts to be defined.
        self.edges: list[fmpq_poly] = []
        #: Whether the poles are the only places where an expression is undefined.
        self.total = True
        #: A common denominator of the polynomials that stand for functions, such as the 2 of binomial(n, 2).
        self.denominator = 1
        #: Whether to raise `VanishingBase`. If not, such a power counts as "other".
        self.splits_powers = False
        #: Whether an order counts a power of a non-unit, whose recurrence runs only forward.
        self.one_sided = False

    def facts(self, tree: Node) -> Facts:
        """Raises `Undefined` if the expression has no value anywhere on the class."""
        try:
            return self._facts(tree, self._field)
        except NonUnit:
            if tree.is_fixed:
                raise
            self.total = False
            return Facts()

    def _reduced(self, tree: Node) -> Facts | None:
        """For a polynomial over ℚ whose values all lie in the ring. By Newton's formula, the first few show that."""
        if "constant" in tree.holds or uses(tree, "known"):
            return None
        rational = Classifier(RATIONALS, self._modulus, self._residue)
        polynomial = rational.facts(tree).polynomial
        if polynomial is None or rational.poles or not rational.total:
            return None
        order = max(polynomial.degree(), 0) + 1
        values = (polynomial(self._residue + k * self._modulus) for k in range(order))
        if not all(self._field.is_unit(self._field(int(value.q))) for value in values):
            return None
        return self._constant(tree, self._field) if order == 1 else Facts(order=order)

    def _facts(self, tree: Node, field: BaseField[_P]) -> Facts:
        op = tree.op
        if op == "index":
            return _rational(_N)
        if op == "term":
            return Facts()
        if op == "number" or op == "constant" or tree.is_fixed:
            return self._constant(tree, field)
        if op == "known":
            return self._known(tree, field)
        if op in ("sum over", "product over", "variable", "elementary", "divides", "equals", "differs"):
            self.total = False
            return Facts()
        args = []
        try:
            for i, arg in enumerate(tree.args):
                args.append(self._facts(arg, field) if is_in_field(tree, i) else self._facts(arg, RATIONALS))
        except NonUnit:
            if op in ("sum", "product") and (reduced := self._reduced(tree)):
                return reduced
            raise
        except Irrational:
            if op not in ROUNDINGS:
                raise
            self.total = False
            return Facts()
        if all(arg.steady for arg in args) and not (op in ("sum", "product") and all(arg.ratio for arg in args)):
            return self._constant(tree, field)
        if op == "negative":
            return _times(args[0], _rational(-_ONE))
        if op == "sum":
            facts = reduce(_plus, args)
            zeros = parametric_zeros(tree, field) if facts.zeros is None else None
            if zeros is None:
                return facts
            return _rational(zeros) if zeros.is_zero() else facts._replace(zeros=zeros)
        if op == "product":
            return reduce(_times, args)
        if op == "inverse":
            return self._inverse(tree, args[0], field)
        if op == "power":
            return self._power(tree, args[0], args[1], field)
        if is_function(op):
            facts = self._function(tree, op, args)
            if facts.ratio and self._is_own(field):
                self.denominator = math.lcm(self.denominator, int(facts.ratio.top.denom()))
            return self._constant(tree, field) if facts.steady else facts
        assert_never(op)

    def _known(self, tree: Node, field: BaseField[_P]) -> Facts:
        index = self._facts(tree.args[0], RATIONALS)
        if index.steady:
            return self._constant(tree, field)
        line = index.polynomial
        is_line = line is not None and line.degree() == 1 and self._fraction(line) == 0
        order = _bounded(constant_order(tree.known, field)) if is_line else None
        self.total = self.total and order is not None
        return Facts(order=order)

    def _is_own(self, field: object) -> bool:
        return field is self._field

    def sample(self) -> int:
        """An `n` of the class that is no pole, and makes no divisor zero in the field unless all do."""

        def candidates() -> Iterator[int]:
            return (n for n in count(self._residue, self._modulus) if all(pole(n) != 0 for pole in self.poles))

        tried = islice(candidates(), 1 + sum(divisor.degree() for divisor in self.divisors))
        return next(chain((n for n in tried if not self.divides_by_zero(n)), candidates()))

    def divides_by_zero(self, n: int) -> bool:
        p = self._field.characteristic
        return any(divisor(n).p % p == 0 if p else divisor(n) == 0 for divisor in self.divisors)

    def _constant(self, tree: Node, field: BaseField[_P]) -> Facts:
        """The facts of an expression that is known to be steady."""
        if tree.op == "number" and (integer := tree.integer).bit_length() < _MOST_HEIGHT:
            return _rational(fmpq_poly([integer]))
        n = self.sample() if "index" in tree.holds else 0
        zero = field.is_zero(evaluate(tree, n, field))
        if "constant" not in tree.holds and (field is RATIONALS or not uses(tree, "known")):
            # Over GF(p), a power that is too large for the rationals still has a value.
            with suppress(LimitError), limits(max_bits=_MOST_HEIGHT):
                facts = _rational(fmpq_poly([to_fmpq(evaluate(tree, n, RATIONALS))]))
                if facts.ratio:
                    return facts
        return _rational(fmpq_poly([])) if zero else Facts(steady=True, order=1, zeros=_ONE)

    def _inverse(self, tree: Node, facts: Facts, field: BaseField[_P]) -> Facts:
        if not field.is_field and not (facts.order == 1 and self.total and self._is_unit(tree.args[0], field)):
            self.total = False
            return Facts()
        if facts.zeros is None:
            self.total = False
            return Facts(zeros=_ONE)
        if facts.is_zero:
            raise Undefined(tree, "it divides by zero")
        if facts.zeros != _ONE:
            self.poles.append(facts.zeros)
            if self._is_own(field):
                self.divisors.append(facts.zeros)
        if facts.ratio:
            return _rational(facts.ratio.bottom, facts.ratio.top)
        geometric = facts.order == 1 and facts.zeros.degree() == 0
        return Facts(steady=facts.steady, order=1 if geometric else None, zeros=_ONE)

    def _is_unit(self, tree: Node, field: BaseField[_P]) -> bool:
        """For a constant times a power, which is a unit everywhere if it is at two places in a row."""
        try:
            values = [evaluate(tree, self.sample() + k * self._modulus, field) for k in range(2)]
        except Undefined:
            return False
        return not self.one_sided and all(map(field.is_unit, values))

    def _power_of_non_unit(self, exponent: fmpq_poly) -> Facts:
        """It obeys its recurrence where a rising exponent is not negative."""
        if self.splits_powers and exponent.degree() == 1 and exponent[1] > 0:
            first, (low, high) = int((-exponent[0] / exponent[1]).ceil()), self._span
            if low is not None and low >= first:
                self.one_sided = True
                return Facts(order=1)
            if high is None or high >= first:
                raise Cut(first)
        self.total = False
        return Facts()

    def _fraction(self, polynomial: fmpq_poly) -> fmpq | None:
        """The fractional part of a polynomial, if it is the same along the class or can be made so."""
        along = polynomial(fmpq_poly([self._residue, self._modulus]))
        needed = int(along.right_shift(1).denom())
        if needed > 1 and self._modulus * needed <= _MOST_MODULUS:
            raise Finer(needed)
        return along[0] - along[0].floor() if needed == 1 else None

    def _power(self, tree: Node, base: Facts, exponent: Facts, field: BaseField[_P]) -> Facts:
        power = exponent.polynomial
        if power is None or self._fraction(power) != 0:
            self.total = False
            return Facts(zeros=base.zeros if base.steady and not base.is_zero else None)
        if exponent.steady:
            k = int(power[0].p)
            if k < 0:
                base, k = self._inverse(tree, base, field), -k
            if k > _MOST_DEGREE:
                return Facts(zeros=base.zeros)
            return reduce(_times, [base] * k, _rational(_ONE))
        if base.steady and not field.is_field and not field.is_unit(evaluate(tree.args[0], self.sample(), field)):
            return self._power_of_non_unit(power)
        vanishes = base.steady and field.is_zero(evaluate(tree.args[0], self.sample(), field))
        if vanishes and not base.is_zero and self.splits_powers and power.degree() == 1:
            raise VanishingBase(tree, power)
        if vanishes or not base.steady:
            self.total = False
            self.edges += [power, base.zeros or _ONE]
            return Facts()
        if base.polynomial in (_ONE, -_ONE):
            half = 0 if base.polynomial == _ONE else self._fraction(power / 2)
            if half is not None:
                return _rational(-_ONE if half else _ONE)
        return Facts(order=1 if power.degree() == 1 else None, zeros=_ONE)

    def _function(self, tree: Node, op: FunctionName, args: list[Facts]) -> Facts:
        x, y = args[0], args[-1]
        top = x.polynomial
        if op == "mod":
            quotient = _times(x, self._inverse(tree, y, RATIONALS)).polynomial
            part = self._fraction(quotient) if quotient is not None else None
            return Facts() if part is None else _times(y, _rational(fmpq_poly([part])))
        if op in ("floor", "ceiling"):
            sign = 1 if op == "floor" else -1
            part = self._fraction(top * sign) if top is not None else None
            return Facts() if top is None or part is None else _rational(top - part * sign)
        if op == "binomial" and y.steady and top is not None and y.polynomial is not None:
            k = y.polynomial[0]
            if k.q == 1 and 0 <= k.p * top.degree() <= _MOST_DEGREE:
                falling = math.prod((top - i for i in range(int(k.p))), start=_ONE)
                return _rational(falling / math.factorial(int(k.p)))
        if op == "round" and top is not None and (part := self._fraction(top)) is not None and 2 * part != 1:
            return _rational(top - part + int(2 * part > 1))
        if op == "gcd" and (found := self._gcd(x, y) or self._gcd(y, x)):
            return found
        self.total = self.total and op in ("abs", "min", "max", "round")
        polynomials = [arg.polynomial for arg in args if arg.polynomial is not None]
        self.edges += polynomials
        self.edges += [first - second for first, second in combinations(polynomials, 2)]
        return Facts(zeros=_ONE if FUNCTIONS[op].never_zero else None)

    def _gcd(self, x: Facts, y: Facts) -> Facts | None:
        """The gcd of a polynomial and a number depends only on the remainder."""
        top, fixed = x.polynomial, y.polynomial
        if top is None or fixed is None or fixed.degree() != 0 or fixed[0].q != 1:
            return None
        part = self._fraction(top / fixed[0])
        remainder = None if part is None else part * fixed[0]
        return None if remainder is None or remainder.q != 1 else _rational(_ONE * remainder.p.gcd(fixed[0].p))


def _plus(a: Facts, b: Facts) -> Facts:
    if a.ratio and b.ratio:
        return _rational(a.ratio.top * b.ratio.bottom + b.ratio.top * a.ratio.bottom, a.ratio.bottom * b.ratio.bottom)
    if a.is_zero or b.is_zero:
        return b if a.is_zero else a
    return Facts(order=None if a.order is None or b.order is None else _bounded(a.order + b.order))


def _times(a: Facts, b: Facts) -> Facts:
    if a.ratio and b.ratio:
        return _rational(a.ratio.top * b.ratio.top, a.ratio.bottom * b.ratio.bottom)
    zeros = None if a.zeros is None or b.zeros is None else _rational(a.zeros * b.zeros).polynomial
    if a.is_zero or b.is_zero:
        return _rational(fmpq_poly([]))
    order = None if a.order is None or b.order is None else _bounded(a.order * b.order)
    return Facts(steady=a.steady and b.steady, order=order, zeros=zeros)
