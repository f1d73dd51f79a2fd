"""The value of an expression at one n, exactly and within the limits.

Sums, products and powers are taken in the field, so 2^n stays small over GF(p). Exponents and the arguments of
functions are rationals, whatever the field. Modulo a composite number, a sum or product that divides by a non-unit, as
n(n+1)/2 may, is taken in ℚ and then reduced.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from types import MappingProxyType
from typing import assert_never

from gmpy2 import iroot

from zseq.errors import InputError, UndefinedTermError, UnderdeterminedError, brief
from zseq.expressions.functions import FUNCTIONS, FunctionName, NoValue
from zseq.expressions.sums.divisors import divisors_within
from zseq.expressions.sums.jumps import far_sum, summand_order
from zseq.expressions.sums.remainders import residue
from zseq.expressions.sums.rounding import rounded_root
from zseq.expressions.sums.work import Scope, scope_of, summand_cost
from zseq.expressions.tree import Node, is_function, uses
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits
from zseq.progress import SHORT, stage

_NO_VARIABLES: Mapping[str, int] = MappingProxyType({})
#: A sum may jump if it has this many summands for each unit of their order.
_LONG = 64
#: In a finite field, a binomial with more factors than this is not taken in ℤ.
_MANY_FACTORS = 10**4
#: These have a value at some irrational arguments.
ROUNDINGS = ("floor", "ceiling", "round")


class Undefined(Exception):
    """An expression has no value at this n."""

    def __init__(self, tree: Node, reason: str) -> None:
        super().__init__(reason)
        self.at = tree.at


class Irrational(Undefined):
    """An expression has a real value that may still be rounded."""


class NonUnit(Undefined):
    """Modulo a number, an expression divides by a non-unit. A larger one may still cancel it over ℚ."""


def is_in_field(tree: Node, i: int) -> bool:
    """Whether `evaluate` takes argument `i` of an expression in the field, and not as a rational."""
    return tree.op in ("sum", "negative", "product", "inverse") or (
        tree.op in ("power", "sum over", "product over") and i == 0
    )


def evaluate(tree: Node, n: int, field: BaseField[E], bound: Mapping[str, int] = _NO_VARIABLES) -> E:
    """Raises `Undefined` where there is no value. `bound` holds the values of the free variables."""
    op, args = tree.op, tree.args
    if op == "number":
        return field(tree.value)
    if op == "index":
        return field(n)
    if op == "variable":
        return field(bound[tree.name])
    if op == "constant":
        return field(tree.constant.element)
    if op == "negative":
        return -evaluate(args[0], n, field, bound)
    try:
        if op == "sum":
            value = field.zero
            for arg in args:
                value = value + evaluate(arg, n, field, bound)
            return field.normal(value)
        if op == "product":
            value = evaluate(args[0], n, field, bound)
            for arg in args[1:]:
                value = field.multiply(value, evaluate(arg, n, field, bound))
            return value
    except NonUnit:
        if "constant" not in tree.holds:
            with suppress(InputError):  # a known sequence may have no terms over QQ
                return _element(tree, evaluate(tree, n, RATIONALS, bound), field)
        raise
    if op == "inverse":
        return reciprocal(tree, evaluate(args[0], n, field, bound), field)
    if op == "power":
        exponent = evaluate(args[1], n, RATIONALS, bound)
        if exponent.denominator == 1:
            base = evaluate(args[0], n, field, bound)
        else:
            base = _element(tree, _root(tree, n, bound, int(exponent.denominator)), field)
        return field.power(reciprocal(tree, base, field) if exponent < 0 else base, abs(int(exponent.numerator)))
    if op == "term":
        raise Undefined(tree, "it holds a term of the sequence")
    if op == "elementary":
        raise Undefined(tree, f"it takes {tree.name}, which only a series may")
    if op == "known":
        return _known(tree, evaluate(args[0], n, RATIONALS, bound), field)
    if op == "sum over" or op == "product over":
        return _binder(tree, n, field, scope_of(bound))
    if op == "divides" or op == "equals" or op == "differs":
        left, right = evaluate(args[0], n, RATIONALS, bound), evaluate(args[1], n, RATIONALS, bound)
        if op == "divides":
            return field(right % left == 0 if left != 0 else right == 0)
        return field((left == right) == (op == "equals"))
    if op == "floor" or op == "ceiling" or op == "round":
        return field(rounded(op, args[0], n, bound))
    if op == "mod" and (remainder := _remainder(tree, n, bound)) is not None:
        return field(remainder)
    if is_function(op):
        values = []
        for arg in args:
            values.append(evaluate(arg, n, RATIONALS, bound))
        if field.finite and (residue := _modular(tree, values, field)) is not None:
            return residue
        try:
            return _element(tree, FUNCTIONS[op].value(values), field)
        except NoValue as error:
            raise Undefined(tree, str(error)) from None
    assert_never(op)


def _remainder(tree: Node, n: int, bound: Mapping[str, int]) -> int | None:
    """As in 2^n mod 7, without the large number. None where that would not help, or a part is a fraction."""
    dividend, divisor = tree.args
    if not uses(dividend, "power", "known") or uses(dividend, "mod") or uses(divisor, "mod"):
        return None
    modulus = evaluate(divisor, n, RATIONALS, bound)
    if modulus.denominator != 1 or modulus < 2:
        return None
    return residue(dividend, int(modulus), lambda part: evaluate(part, n, RATIONALS, bound))


def rounded(how: FunctionName, tree: Node, n: int, bound: Mapping[str, int]) -> int:
    """The floor, the ceiling or the nearest integer of an expression, which may hold irrational roots."""
    try:
        return int(FUNCTIONS[how].value([evaluate(tree, n, RATIONALS, bound)]))
    except Irrational:
        known: dict[int, Rational | None] = {id(tree): None}

    def exact(part: Node) -> Rational | None:
        if id(part) not in known:
            known[id(part)] = None
            with suppress(Irrational):
                known[id(part)] = evaluate(part, n, RATIONALS, bound)
        return known[id(part)]

    if (value := rounded_root(how, tree, exact)) is None:
        raise Undefined(tree, "it takes a root that is not rational, and the result could not be rounded exactly")
    return int(value)


def _span(binder: Node, n: int, bound: Mapping[str, int]) -> range:
    return range(rounded("ceiling", binder.args[1], n, bound), rounded("floor", binder.args[2], n, bound) + 1)


def _candidates(binder: Node, n: int, bound: Mapping[str, int]) -> Sequence[int]:
    """The span of the variable or, if it must divide a number and that is quicker, the divisors within the span."""
    span = _span(binder, n, bound)
    for test in binder.args[3:]:
        left, right = test.args
        left = left.args[0] if left.op == "power" and left.args[1].op == "number" and left.args[1].integer else left
        if test.op == "divides" and left.op == "variable" and left.name == binder.name not in right.free:
            multiple = evaluate(right, n, RATIONALS, bound) if span else RATIONALS.zero
            if multiple and multiple.denominator == 1 and span.stop - span.start > 2 * RATIONALS.bits(multiple):
                return divisors_within(int(multiple), span)
    return span


def bindings(binder: Node, n: int, bound: Mapping[str, int]) -> Iterator[Mapping[str, int]]:
    """The variables, for each value that the variable of a sum or product takes.

    Sums that are taken with these variables share one budget with this one.
    """
    outer, name, tests = scope_of(bound), binder.name, binder.args[3:]
    values = _candidates(binder, n, outer)
    count = max(values.stop - values.start, 0) if isinstance(values, range) else len(values)
    outer.work.spend(count * summand_cost(binder), outer.repeats)
    for k in values:
        inner = outer.within(name, k, count)
        if not tests or all(evaluate(test, n, RATIONALS, inner) == 1 for test in tests):
            yield inner


def _binder(tree: Node, n: int, field: BaseField[E], outer: Scope) -> E:
    """A sum that ignores some of the variables around it is taken once for each value of the others."""
    key = (id(tree), n, field, *(outer[name] for name in tree.free)) if len(tree.free) < len(outer) else None
    if key in outer.work.values:
        return field(outer.work.values[key])
    value = _far_sum(tree, n, field, outer)
    if value is None:
        # Parts of equal length are combined, as the digits of a binary counter carry, which keeps numbers small.
        combine = field.multiply if tree.op == "product over" else partial(_add, field)
        parts = [field.one if tree.op == "product over" else field.zero]
        with stage(None, "summands") as report:
            for count, inner in enumerate(bindings(tree, n, outer), 1):
                part = evaluate(tree.args[0], n, field, inner)
                if words := field.bits(part) >> 7:
                    outer.work.spend(words)
                if report and count % (32 * SHORT) == 0:
                    report(count)
                while not count & 1:
                    part, count = combine(parts.pop(), part), count >> 1
                parts.append(part)
        value = reduce(combine, reversed(parts))
    if key:
        outer.work.values[key] = value
    return value


def _add(field: BaseField[E], x: E, y: E) -> E:
    total = field.normal(x + y)
    check_bits(field.bits(total), "This sum")
    return total


def _far_sum(tree: Node, n: int, field: BaseField[E], outer: Scope) -> E | None:
    """A long sum by a jump, if its summand allows one."""
    if tree.op != "sum over" or len(tree.args) > 3:
        return None
    span, body = _span(tree, n, outer), tree.args[0]
    count = span.stop - span.start
    order = count > _LONG and summand_order(body, tree.name, field, lambda part: evaluate(part, n, field, outer))
    if not order or count <= _LONG * order:
        return None
    outer.work.spend(_LONG * order * summand_cost(tree), outer.repeats)

    def summand(k: int) -> E:
        return evaluate(body, n, field, outer.within(tree.name, span.start + k, 2 * order))

    return far_sum(field, summand, order, count)


def _known(tree: Node, index: Rational, field: BaseField[E]) -> E:
    if index.denominator == 1:
        with suppress(UndefinedTermError, UnderdeterminedError):
            return tree.known.over(field).term(int(index))
    raise Undefined(tree, f"{tree.known.name}({brief(index)}) is not defined")


def _modular(tree: Node, values: Sequence[Rational], field: BaseField[E]) -> E | None:
    """A factorial, or a large binomial or Catalan number, worked out in a finite field. None for any other call."""
    from zseq.fast.sampled.factorials import binomial, factorial

    if any(value.denominator != 1 for value in values):
        return None
    n, k = int(values[0]), int(values[-1])
    if tree.op == "factorial" and n >= 0:
        return factorial(field, n, tree.at)
    if not field.is_field or k <= _MANY_FACTORS:
        return None
    if tree.op == "Catalan":
        return binomial(field, 2 * n, n, tree.at) - binomial(field, 2 * n, n + 1, tree.at)
    if tree.op != "binomial":
        return None
    top = n if n >= 0 else k - n - 1
    if top - k <= _MANY_FACTORS:
        return None
    size = binomial(field, top, k, tree.at)
    return -size if n < 0 and k % 2 else size


def reciprocal(tree: Node, value: E, field: BaseField[E]) -> E:
    if not (field.is_field or field.is_unit(value)):
        raise NonUnit(tree, f"it divides by {brief(value)}, which is not a unit in {field!r}")
    if field.is_zero(value):
        kind = NonUnit if field.modulus and tree.is_fixed else Undefined  # the 2 of n(n+1)/2 cancels
        raise kind(tree, "it divides by zero" + (f" in {field!r}" if field.characteristic else ""))
    return field.quotient(field.one, value)


def _element(tree: Node, value: Rational, field: BaseField[E]) -> E:
    if value.denominator == 1:
        return field(value)
    return field.multiply(field(value.numerator), reciprocal(tree, field(value.denominator), field))


def _root(tree: Node, n: int, bound: Mapping[str, int], degree: int) -> Rational:
    base = None if "constant" in tree.holds else evaluate(tree.args[0], n, RATIONALS, bound)
    if base is not None and base >= 0 and degree < 2**32:
        (top, exact), (bottom, also_exact) = iroot(int(base.numerator), degree), iroot(int(base.denominator), degree)
        if exact and also_exact:
            return RATIONALS.divide(RATIONALS(top), RATIONALS(bottom))
        remedy = f" (for that, pass {tree.value})" if tree.value else ""
        raise Irrational(tree, f"it takes a root that is not rational{remedy}")
    raise Undefined(tree, "it takes a root that is not rational")
