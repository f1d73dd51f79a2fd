"""The value of an expression at one n, exactly and within the limits."""

from __future__ import annotations

from typing import Any

from gmpy2 import bincoef, double_fac, fac, iroot

from zseq.errors import brief
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits, check_count, check_steps

_factorials: dict[tuple[BaseField, int], tuple[int, Any]] = {}


class Undefined(Exception):
    """An expression has no value at this n."""

    def __init__(self, tree: Node, reason: str) -> None:
        super().__init__(reason)
        self.at = tree.at


def argument_field(tree: Node, i: int, field: BaseField) -> BaseField:
    """The field in which `evaluate` takes argument `i` of an expression."""
    stays = tree.op in ("sum", "negative", "product", "inverse") or (tree.op == "power" and i == 0)
    return field if stays else RATIONALS


def evaluate(tree: Node, n: int, field: BaseField) -> Any:
    """Sums, products and powers are taken in the field. Exponents, and arguments of functions, are rationals."""
    op, args = tree.op, tree.args
    if op == "number":
        return field(tree.value)
    if op == "index":
        return field(n)
    if op == "constant":
        return tree.value[1]
    if op == "negative":
        return -evaluate(args[0], n, field)
    if op == "sum":
        value = field.zero
        for arg in args:
            value = value + evaluate(arg, n, field)
        return field.normal(value)
    if op == "product":
        value = field.one
        for arg in args:
            value = field.multiply(value, evaluate(arg, n, field))
        return value
    if op == "inverse":
        return _inverse(tree, evaluate(args[0], n, field), field)
    if op == "power":
        exponent = evaluate(args[1], n, RATIONALS)
        if exponent.denominator == 1:
            base = evaluate(args[0], n, field)
        else:
            base = _element(tree, _root(tree, n, int(exponent.denominator)), field)
        return field.power(_inverse(tree, base, field) if exponent < 0 else base, abs(int(exponent.numerator)))
    values = []
    for arg in args:
        values.append(evaluate(arg, n, RATIONALS))
    if op == "factorial" and field.finite and values[0] >= 0 and values[0].denominator == 1:
        return _finite_factorial(field, int(values[0]), tree.at)
    return _element(tree, _function(tree, *values), field)


def _finite_factorial(field: BaseField, n: int, place: int) -> Any:
    """In the field, from the last one at this place in a text, so a walk pays one product for each row."""
    if n >= (field.characteristic or 0):
        return field.zero
    known, value = _factorials.get((field, place), (0, field.one))
    if known > 2 * n:
        known, value = 0, field.one
    check_steps(abs(n - known), "This factorial")
    for k in range(known + 1, n + 1):
        value = value * field(k)
    for k in range(n + 1, known + 1):
        value = field.quotient(value, field(k))
    _factorials[field, place] = (n, value)
    return value


def _inverse(tree: Node, value: Any, field: BaseField) -> Any:
    if field.is_zero(value):
        raise Undefined(tree, "it divides by zero" + (f" in {field!r}" if field.characteristic else ""))
    return field.quotient(field.one, value)


def _element(tree: Node, value: Any, field: BaseField) -> Any:
    if value.denominator == 1:
        return field(value)
    return field.multiply(field(value.numerator), _inverse(tree, field(value.denominator), field))


def _root(tree: Node, n: int, degree: int) -> Any:
    base = None if "constant" in tree.holds else evaluate(tree.args[0], n, RATIONALS)
    if base is not None and base >= 0 and degree < 2**32:
        (top, exact), (bottom, also_exact) = iroot(base.numerator, degree), iroot(base.denominator, degree)
        if exact and also_exact:
            return RATIONALS.divide(top, bottom)
    raise Undefined(tree, "it takes a root that is not rational")


def _function(tree: Node, x: Any, y: Any = None) -> Any:
    if tree.op == "floor":
        return x.numerator // x.denominator
    if tree.op == "ceiling":
        return -(-x.numerator // x.denominator)
    if tree.op == "mod":
        quotient = RATIONALS.multiply(x, _inverse(tree, y, RATIONALS))
        return RATIONALS.normal(x - y * (quotient.numerator // quotient.denominator))
    if tree.op == "binomial":
        return _binomial(tree, x, y)
    if x.denominator != 1 or x < (0 if tree.op == "factorial" else -1):
        raise Undefined(tree, f"it takes the factorial of {brief(x)}")
    check_bits(int(x) * max(x.bit_length() - 2, 1) // (1 if tree.op == "factorial" else 2), "A factorial")
    return (fac if tree.op == "factorial" else double_fac)(max(int(x), 0))


def _binomial(tree: Node, top: Any, bottom: Any) -> Any:
    """`top·(top-1)···/bottom!`. For integers with `bottom ≤ top < 0`, conventions differ, so there is no value."""
    whole = top.denominator == 1
    if bottom.denominator != 1 or (whole and bottom <= top < 0):
        raise Undefined(tree, f"binomial({brief(top)}, {brief(bottom)}) has no agreed value")
    count = int(min(bottom, top - bottom) if whole and top >= 0 else bottom)
    if count < 0:
        return RATIONALS.zero
    if not whole:
        check_count(count, "The length of this binomial")
        value = RATIONALS.one
        for i in range(count):
            value = RATIONALS.multiply(value, RATIONALS.divide(top - i, i + 1))
        return value
    sign, top = (1, top) if top >= 0 else (-1 if count % 2 else 1, count - top - 1)
    count = min(count, int(top) - count)
    check_bits(min(int(top), count * top.bit_length()), "A binomial")
    return bincoef(top, count) * sign
