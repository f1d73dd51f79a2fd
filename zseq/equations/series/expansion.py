"""The Laurent series at 0 of an expression, exactly, to a given precision.

Every part of the tree is expanded to a working number of coefficients from its first. Each result carries the power
up to which it is right, so cancellation costs precision and never truth. If the whole falls short, or a divisor shows
no coefficient yet, the work is done again with more. A divisor that is identically zero would never show one, so that
search is bounded.

An infinite sum or product is cut at some K. Its body is then expanded once for all k ≥ K together: whatever depends on
k is an unknown number, O(1), and x^e(k) is O(x^m) for a lower bound m of e. If that shows the body to be O(x^m), or
1 + O(x^m), so is the whole tail.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Generic, NamedTuple

from zseq.equations.series.arithmetic import WHAT, Arithmetic, Poly
from zseq.equations.series.elementary import DIRECT, OF_RECIPROCAL, QUOTIENTS, apply
from zseq.equations.series.parts import Bound, Summands, constant, is_plain, least
from zseq.errors import InputError, brief
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.series import INFINITY
from zseq.expressions.tree import Node, node, number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS, is_rationals
from zseq.limits import check_steps, current, search_failed

#: A coefficient counts as this many steps.
_STEPS = 20
#: A coefficient that cancels counts as this many of `max_search`.
_CANCELLED = 128
#: Beyond this exponent, exp and log are quicker than repeated squaring.
_LARGEST_SQUARED = 2**8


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


class _Pass(Generic[E]):
    """One expansion of a tree, in which a number or the variable has `length` coefficients."""

    def __init__(self, ring: Arithmetic[E], length: int) -> None:
        self._ring, self._field, self._length, self._summands = ring, ring.field, length, Summands(length)
        #: The variables that stand for all values from theirs on.
        self._rising: frozenset[str] = frozenset()

    def of(self, tree: Node, bound: Bound) -> Laurent:
        op, args = tree.op, tree.args
        if op == "index":
            return Laurent(1, self._ring.one, 1 + self._length)
        if tree.free & self._rising and is_plain(tree):
            return self._unknown(0)
        if op in ("sum over", "product over") and (args[2] == INFINITY or self._range_rises(tree)):
            return self._endless(tree, bound)
        if op == "negative":
            f = self.of(args[0], bound)
            return f._replace(unit=-f.unit)
        if op == "inverse" and self._rising and args[0].op == "product":  # 1/k is a number, but 1/O(1) is not known
            return self.of(node("product", *(node("inverse", factor) for factor in args[0].args)), bound)
        if op == "inverse":
            return self._inverse(args[0], self.of(args[0], bound))
        if op == "power":
            return self._power(tree, bound)
        if op == "elementary":
            return self._function(tree, tree.name, self.of(args[0], bound))
        if op in ("sum", "product"):
            parts = ((arg, bound) for arg in args)
        elif op in ("sum over", "product over") and tree.name in self._rising:  # it hides a rising variable
            raise _Imprecise
        elif op in ("sum over", "product over"):
            parts = ((args[0], inner) for inner in self._summands.of(tree, bound))
        elif tree.free & self._rising:
            raise _Imprecise
        else:
            return self._constant(constant(tree, self._field, bound))
        adds, result = op in ("sum", "sum over"), None
        for part, inner in parts:
            f = self.of(part, inner)
            result = f if result is None else self._plus(result, f) if adds else self._times(result, f)
        return result or self._constant(self._field.zero if adds else self._field.one)

    def _unknown(self, power: int) -> Laurent:
        return Laurent(power, self._ring.zero, power)

    def _range_rises(self, binder: Node) -> bool:
        return any(arg.free & self._rising for arg in binder.args[1:])

    def _tail(self, binder: Node, bound: Bound, first: int) -> Laurent:
        """The sum or product over any values of its variable from `first` on."""
        self._summands.spend(1)
        outer, self._rising = self._rising, self._rising | {binder.name}
        try:
            body = self.of(binder.args[0], {**bound, binder.name: first})
        finally:
            self._rising = outer
        if binder.op == "product over":
            return self._any_power(body)
        if body.length and binder.args[2:] == (INFINITY,):  # every summand has the same first term
            raise _Imprecise
        return self._unknown(body.low)

    def _any_power(self, f: Laurent) -> Laurent:
        """What all products of series like `f` have in common."""
        if f.low < 0:
            raise _Imprecise
        one = self._constant(self._field.one)
        excess = self._plus(f, one._replace(unit=-one.unit))
        return self._plus(one, self._unknown(excess.low))

    def _endless(self, binder: Node, bound: Bound) -> Laurent:
        body, low, _, *tests = binder.args
        edge = least(low, bound, self._rising) if is_plain(low) else None
        if edge is None:
            raise Undefined(binder, "nothing shows where this sum or product begins")
        first = int(-(-edge // 1))
        if self._rising:
            return self._tail(binder, bound, first)
        count = 1
        while count <= 64 * self._length + 4 * abs(first):
            with suppress(_Imprecise, Undefined):
                tail = self._tail(binder, bound, first + count)
                if tail.stop >= self._length:
                    break
            count += count // 4 + 1
        else:
            raise Undefined(
                binder, "nothing shows that only finitely many terms of this infinite range reach each power"
            )
        head = self.of(node(binder.op, body, low, number(first + count - 1), *tests, value=binder.name), bound)
        return self._plus(head, tail) if binder.op == "sum over" else self._times(head, tail)

    def _rising_power(self, f: Laurent, exponent: Rational | None) -> Laurent:
        """`exponent` is a lower bound."""
        if f.low > 0 and exponent is not None and (f.length or exponent >= 0):
            return self._unknown(int(f.low * exponent // 1))
        if not f.low and (f.length or (exponent is not None and exponent >= 0)):
            return self._any_power(f)
        raise _Imprecise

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
        if exponent.free & self._rising:
            return self._rising_power(f, least(exponent, bound, self._rising))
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
        if max(abs(top), degree) > _LARGEST_SQUARED and self._field.characteristic == 0:
            return ring.exp(ring.scaled(ring.log(f, length), self._field(exponent)), length)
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
            if field.symbolic:
                return field(f"({field.text(lead)})^(1/{degree})")
            if field.characteristic == 0:
                rational = RATIONALS(lead if is_rationals(field) else field.to_sympy(lead))
                return evaluate(node("power", number(rational), number(RATIONALS.divide(1, degree))), 0, field)
        remedy = f" (for that, pass {tree.value})" if tree.value else ""
        raise Undefined(tree, f"it takes a root of {brief(lead)} that is not rational{remedy}")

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
        cost = _CANCELLED if field.polynomial else 16 * _CANCELLED
        while True:
            try:
                self.first = _Pass(self.ring, self._least).of(tree, {})
                return
            except _Imprecise:
                self._least *= 2
                if self._least * cost > current().max_search:
                    raise search_failed("a nonzero term of a divisor, radicand or argument of log") from None

    def to(self, stop: int) -> Laurent:
        """The series, right at least up to the power `stop`, which is left out."""
        found, length = self.first, self._least
        while found.stop < stop:
            length += stop - found.stop
            check_steps(_STEPS * length, WHAT)
            found = _Pass(self.ring, length).of(self._tree, {})
        return found
