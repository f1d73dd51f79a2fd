"""Long sums of polynomials times powers, without their summands.

The form of a summand bounds the order of a constant recurrence that it solves. Its partial sums need one more, and
twice as many of them give that recurrence (Massey, "Shift-register synthesis"), which jumps.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import bincoef

from zseq.errors import ZseqError
from zseq.expressions.tree import Known, Node
from zseq.fields.base import BaseField
from zseq.fields.congruences import annihilator
from zseq.fields.linalg import dot
from zseq.fields.polynomials import berlekamp_massey, recurrence_of
from zseq.fields.protocols import E
from zseq.lazy.laws.law import Constant
from zseq.lazy.laws.shortcut import steps_of
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import EVERYWHERE
from zseq.limits import check_bits, check_steps, current, limits

_MOST_ORDER = 200
#: The law of a known sequence is not worth more, where it only makes things faster.
_LAW_STEPS = 10**6


class _Shape(NamedTuple):
    """A polynomial, or a sum of at most `powers` powers that each have a polynomial as their factor."""

    degree: int
    powers: int | None = None

    @property
    def order(self) -> int:
        return (self.degree + 1) * (self.powers or 1)


class _NoShape(Exception):
    """The summand is of another form."""


def constant_order(known: Known, field: BaseField[E]) -> int | None:
    """The order of a constant recurrence that a known sequence solves on all of ℤ, if its law shows one."""
    core = known.over(field)
    try:
        with limits(max_steps=min(current().max_steps, _LAW_STEPS)):
            span, rule = core.law().at(0)
    except ZseqError:
        return None
    return max(rule.order, 1) if span == EVERYWHERE and isinstance(rule, Constant) else None


def _plus(a: _Shape, b: _Shape) -> _Shape:
    return _Shape(max(a.degree, b.degree), (a.powers or 1) + (b.powers or 1) if a.powers or b.powers else None)


def _times(a: _Shape, b: _Shape) -> _Shape:
    shape = _Shape(a.degree + b.degree, (a.powers or 1) * (b.powers or 1) if a.powers or b.powers else None)
    if shape.order > _MOST_ORDER:
        raise _NoShape
    return shape


def _shape(tree: Node, name: str, field: BaseField[E], value: Callable[[Node], E]) -> _Shape:
    def shape(part: Node) -> _Shape:
        return _shape(part, name, field, value)

    op, args = tree.op, tree.args
    if name not in tree.free or op == "variable":
        return _Shape(int(name in tree.free))
    if op in ("negative", "sum", "product"):
        return reduce(_times if op == "product" else _plus, map(shape, args))
    if op == "inverse" and args[0].op == "power" and name not in args[0].args[0].free:
        if field.is_field or field.is_unit(value(args[0].args[0])):
            return shape(args[0])
        raise _NoShape
    if op in ("power", "binomial") and args[1].op == "number":
        base, count = shape(args[0]), args[1].integer
        if count <= _MOST_ORDER and (op == "power" or base.powers is None):
            return reduce(_times, [base] * count, _Shape(0))
    elif op == "power" and name not in args[0].free and _is_linear(args[1], name):
        ratio = value(args[0])
        if field.is_unit(ratio) or (not field.is_zero(ratio) and _rises(args[1], name)):
            return _Shape(0, 1)
    elif op == "known" and _is_linear(args[0], name) and (order := constant_order(tree.known, field)):
        return _Shape(0, order)
    raise _NoShape


def _is_linear(tree: Node, name: str) -> bool:
    parts = [arg for arg in tree.args if name in arg.free]
    is_linear = tree.op in ("variable", "negative", "sum") or (tree.op == "product" and len(parts) == 1)
    return is_linear and all(_is_linear(part, name) for part in parts)


def _rises(tree: Node, name: str) -> bool:
    """Whether a linear exponent plainly grows with the variable, as that of a non-unit must."""
    if tree.op == "product":
        return all(
            _rises(arg, name) if name in arg.free else arg.op == "number" and arg.integer > 0 for arg in tree.args
        )
    return tree.op == "variable" or (tree.op == "sum" and all(_rises(a, name) for a in tree.args if name in a.free))


def summand_order(body: Node, name: str, field: BaseField[E], value: Callable[[Node], E]) -> int | None:
    """A bound on the order of a summand in its variable. `value` evaluates the parts without that variable.

    A summand that has one is defined everywhere if it is at so many consecutive places, and one more.
    """
    try:
        order = _shape(body, name, field, value).order
    except _NoShape:
        return None
    return order if order <= _MOST_ORDER else None


def far_sum(field: BaseField[E], summand: Callable[[int], E], order: int, count: int) -> E:
    """`summand(0) + … + summand(count - 1)`, for a count of more than `2·order + 2`."""
    sums = [field.zero]
    for k in range(2 * order + 2):
        sums.append(field.normal(sums[-1] + summand(k)))
    differences, leading = sums, []
    for _ in range(order + 1):
        leading.append(differences[0])
        differences = [field.normal(b - a) for a, b in pairwise(differences)]
    if all(map(field.is_zero, differences)):  # a polynomial, by Newton's formula
        check_bits(order * count.bit_length(), "This sum")
        return dot(field, leading, [field(bincoef(count, j)) for j in range(order + 1)])
    check_steps(order**3 * max(map(field.bits, sums)) // 10, "The recurrence of this sum")
    rule = Constant(tuple(berlekamp_massey(field, sums) if field.is_field else recurrence_of(annihilator(field, sums))))
    return Walk(len(sums), Piecewise([steps_of(field, rule)]), sums.__getitem__, field.bits).term(count)
