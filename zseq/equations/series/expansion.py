"""The Laurent series at 0 of an expression, exactly, to a given precision.

Every part of the tree is expanded to a working number of coefficients from its first. Each result carries the power
up to which it is right, so cancellation costs precision and never truth. If the whole falls short, or a divisor shows
no coefficient yet, the work is done again with more. A divisor that is identically zero would never show one, so that
search is bounded.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Generic, NamedTuple

from zseq.equations.series.arithmetic import WHAT, Arithmetic, Poly
from zseq.equations.series.elementary import DIRECT, OF_RECIPROCAL, QUOTIENTS, apply
from zseq.errors import InputError, brief
from zseq.expressions.evaluation import Undefined, bindings, evaluate
from zseq.expressions.tree import Node, node, number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS, is_rationals
from zseq.limits import check_count, check_steps, current, search_failed

Bound = Mapping[str, int]
#: A coefficient counts as this many steps.
_STEPS = 20
#: A summand, and a coefficient that cancels, count as this many of `max_search`.
_SUMMAND, _CANCELLED = 10, 128


class Laurent(NamedTuple):
    """`x^low·unit + O(x^stop)`. The constant term of `unit` is not zero, unless `unit` is zero and `low == stop`."""

    low: int
    unit: Poly
    stop: int

    @property
    def length(self) -> int:
        return self.stop - self.low


class _Imprecise(Exception):
    """Too few coefficients are known to go on."""


def is_plain(tree: Node) -> bool:
    """Whether it is a rational that `evaluate` can work out, given its free variables."""
    return not tree.holds and tree.op != "elementary" and all(map(is_plain, tree.args))


class Summands:
    """Runs through sums and products, and holds all of them together to a limit."""

    def __init__(self) -> None:
        self._count = 0

    def of(self, binder: Node, bound: Bound) -> Iterator[Bound]:
        if not all(map(is_plain, binder.args[1:])):
            raise Undefined(binder, "the range of a sum or product depends on the variable of the series")
        low, high = (evaluate(end, 0, RATIONALS, bound) for end in binder.args[1:3])
        self._count += max(int((high - low) // 1), 0) + 1
        check_count(_SUMMAND * self._count, f"{_SUMMAND} times the number of summands and factors of this series")
        return bindings(binder, 0, bound)


def constant(tree: Node, field: BaseField[E], bound: Bound) -> E:
    """The value of a part that is neither arithmetic nor an elementary function."""
    if "index" in tree.holds:
        name = tree.known.name if tree.op == "known" else tree.op
        raise Undefined(tree, f"{name} is a function of numbers, and cannot take the variable of a series")
    return evaluate(tree, 0, field, bound)


class _Pass(Generic[E]):
    """One expansion of a tree, in which a number or the variable has `length` coefficients."""

    def __init__(self, ring: Arithmetic[E], length: int) -> None:
        self._ring, self._field, self._length, self._summands = ring, ring.field, length, Summands()

    def of(self, tree: Node, bound: Bound) -> Laurent:
        op, args = tree.op, tree.args
        if op == "index":
            return Laurent(1, self._ring.one, 1 + self._length)
        if op == "negative":
            f = self.of(args[0], bound)
            return f._replace(unit=-f.unit)
        if op == "inverse":
            return self._inverse(args[0], self.of(args[0], bound))
        if op == "power":
            return self._power(tree, bound)
        if op == "elementary":
            return self._function(tree, tree.name, self.of(args[0], bound))
        if op in ("sum", "product"):
            parts = ((arg, bound) for arg in args)
        elif op in ("sum over", "product over"):
            parts = ((args[0], inner) for inner in self._summands.of(tree, bound))
        else:
            return self._constant(constant(tree, self._field, bound))
        adds, result = op in ("sum", "sum over"), None
        for part, inner in parts:
            f = self.of(part, inner)
            result = f if result is None else self._plus(result, f) if adds else self._times(result, f)
        return result or self._constant(self._field.zero if adds else self._field.one)

    def _constant(self, value: E) -> Laurent:
        return self._normal(0, self._ring.of([value]), self._length)

    def _normal(self, low: int, f: Poly, stop: int) -> Laurent:
        f = f.truncate(stop - low)
        if f.degree() < 0:
            return Laurent(stop, f, stop)
        zeros = self._ring.valuation(f)
        return Laurent(low + zeros, f.right_shift(zeros), stop)

    def _window(self, f: Laurent, low: int, stop: int) -> Poly:
        """The coefficients from `low` up to `stop`. None may lie left of `low`."""
        return f.unit.truncate(stop - f.low).left_shift(f.low - low) if f.low < stop else self._ring.zero

    def _plus(self, f: Laurent, g: Laurent) -> Laurent:
        low, stop = min(f.low, g.low), min(f.stop, g.stop)
        return self._normal(low, self._window(f, low, stop) + self._window(g, low, stop), stop)

    def _times(self, f: Laurent, g: Laurent) -> Laurent:
        low, length = f.low + g.low, min(f.length, g.length)
        return self._normal(low, self._ring.times(f.unit, g.unit, length), low + length)

    def _lead(self, tree: Node, f: Laurent) -> E:
        if not f.length:
            if is_plain(tree):
                raise Undefined(tree, "it divides by zero, or takes a root or logarithm of it")
            raise _Imprecise
        return self._ring.at(f.unit, 0)

    def _inverse(self, tree: Node, f: Laurent) -> Laurent:
        self._lead(tree, f)
        return Laurent(-f.low, self._ring.inverse(f.unit, f.length), f.length - f.low)

    def _power(self, tree: Node, bound: Bound) -> Laurent:
        ring, (base, exponent) = self._ring, tree.args
        f = self.of(base, bound)
        if not is_plain(exponent):
            return self._function(tree, "exp", self._times(self.of(exponent, bound), self._log(base, f)))
        value = evaluate(exponent, 0, RATIONALS, bound)
        top, degree = int(value.numerator), int(value.denominator)
        if not top:
            return self._constant(self._field.one)
        if top > 0 and not f.length and (degree == 1 or is_plain(base)):
            return Laurent(f.low * top, f.unit, f.low * top)
        lead = self._lead(base, f)
        if f.low % degree:
            raise Undefined(tree, "a root gives a fractional power of the variable")
        scale = self._field.power(lead if degree == 1 else self._root(tree, lead, degree), top)
        unit = ring.scaled(f.unit, self._field.divide(self._field.one, lead))
        if unit.degree():
            unit = self._unit_power(unit, value, f.length)
        low = f.low * top // degree
        return Laurent(low, ring.scaled(unit, scale), low + f.length)

    def _unit_power(self, f: Poly, exponent: Rational, length: int) -> Poly:
        ring, top, degree = self._ring, int(exponent.numerator), int(exponent.denominator)
        if degree == 1:
            whole = ring.power(f, abs(top), length)
            return whole if top > 0 else ring.inverse(whole, length)
        whole_part = max(-(-top // degree), 0)
        root = ring.power(ring.inverse_root(f, degree, length), whole_part * degree - top, length)
        return ring.times(ring.power(f, whole_part, length), root, length)

    def _root(self, tree: Node, lead: E, degree: int) -> E:
        field = self._field
        if field.equal(lead, field.one):
            return lead
        with suppress(Undefined, InputError):
            if field.characteristic == 0:
                rational = RATIONALS(lead if is_rationals(field) else field.to_sympy(lead))
                return evaluate(node("power", number(rational), number(RATIONALS.divide(1, degree))), 0, field)
        raise Undefined(tree, f"it takes a root of {brief(lead)} that is not rational")

    def _log(self, tree: Node, f: Laurent) -> Laurent:
        lead = self._lead(tree, f)
        if f.low:
            raise Undefined(tree, f"it takes the logarithm of a {'zero' if f.low > 0 else 'pole'}")
        if not self._field.equal(lead, self._field.one):
            raise Undefined(tree, f"it holds log({brief(lead)}), which is not rational")
        return self._normal(0, self._ring.log(f.unit, f.stop), f.stop)

    def _function(self, tree: Node, name: str, f: Laurent) -> Laurent:
        if name == "log":
            return self._log(tree.args[0], f)
        if name in OF_RECIPROCAL:
            return self._function(tree, OF_RECIPROCAL[name], self._inverse(tree.args[0], f))
        if name not in DIRECT and name not in QUOTIENTS:
            raise Undefined(tree, f"{name} is irrational or has a branch point there. Write it with asin or asinh")
        if f.low <= 0:
            if not f.length:
                raise _Imprecise
            if f.low:
                raise Undefined(tree, f"the argument of {name} has a pole, which makes an essential singularity")
            raise Undefined(tree, f"it holds {name}({brief(self._ring.at(f.unit, 0))}), which is not rational")
        if name in QUOTIENTS:
            top, bottom = QUOTIENTS[name]
            inverse = self._inverse(tree, self._function(tree, bottom, f))
            return self._times(self._function(tree, top, f), inverse) if top else inverse
        starts_at_one = name in ("exp", "cos", "cosh")  # the others are f + O(f²)
        stop = min(f.stop, self._length + (0 if starts_at_one else f.low))
        if not starts_at_one and stop <= 2 * f.low:
            return Laurent(f.low, f.unit.truncate(stop - f.low), stop)
        return self._normal(0, apply(self._ring, name, self._window(f, 0, stop), stop), stop)


class Expander(Generic[E]):
    """Raises `Undefined` at once if the tree has no Laurent series over the field."""

    def __init__(self, tree: Node, field: BaseField[E]) -> None:
        self._tree, self.ring = tree, Arithmetic(field)
        self._least = 4
        while True:
            try:
                self.first = _Pass(self.ring, self._least).of(tree, {})
                return
            except _Imprecise:
                self._least *= 2
                if self._least * _CANCELLED > current().max_search:
                    raise search_failed("a nonzero term of a divisor, radicand or argument of log") from None

    def to(self, stop: int) -> Laurent:
        """The series, right at least up to the power `stop`, which is left out."""
        found, length = self.first, self._least
        while found.stop < stop:
            length += stop - found.stop
            check_steps(_STEPS * length, WHAT)
            found = _Pass(self.ring, length).of(self._tree, {})
        return found


def expand(tree: Node, field: BaseField[E], precision: int) -> tuple[int, list[E]]:
    """A power with no term left of it, and the coefficients from there up to `precision`, which is left out."""
    expander = Expander(tree, field)
    found = expander.to(precision)
    return found.low, [expander.ring.at(found.unit, i) for i in range(precision - found.low)]
