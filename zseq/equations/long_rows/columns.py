"""Expressions compiled once: to a value for each row or, within a sum, to a column with a value for each summand.

Both agree with `evaluate`, which does whatever has no quicker way. A column works out only once what does not hold the
variable, takes binomials from Pascal's triangle and powers by running products, and remembers what holds nothing else.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, reduce
from itertools import accumulate, repeat
from operator import add, mul
from typing import Generic, NamedTuple

from zseq.expressions.evaluation import NonUnit, Undefined, evaluate, reciprocal
from zseq.expressions.tree import Node, product
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.memory.memo import Memo
from zseq.limits import check_bits, check_total_bits

#: The values of the variables of the sums around an expression.
Bound = Mapping[str, int]
Scalar = Callable[[int, Bound], E]
#: From n, the outer variables and the values of the innermost one, of which there is at least one.
Column = Callable[[int, Bound, Sequence[int]], Sequence[E]]

#: The name of n among the slopes of an `Affine`.
INDEX = ""
#: A row of Pascal's triangle is made by additions from one that is at most this far above it.
_MOST_PASCAL_STEPS = 6
#: A sum takes its binomials from a row that is at most so many times as long as itself.
LONGEST_PASCAL_ROW = 8
#: So many inverses of integers are kept for each divisor such as `n - k + 1`.
_MOST_INVERSES = 2**14


class Affine(NamedTuple):
    """An integer combination of n and the variables, with no slope that is zero."""

    slopes: Mapping[str, int]
    offset: int

    def plus(self, other: Affine, times: int = 1) -> Affine:
        slopes = dict(self.slopes)
        for name, slope in other.slopes.items():
            slopes[name] = slopes.get(name, 0) + times * slope
        return Affine({name: slope for name, slope in slopes.items() if slope}, self.offset + times * other.offset)

    def without(self, variable: str) -> Affine:
        return Affine({name: slope for name, slope in self.slopes.items() if name != variable}, self.offset)

    def at(self, n: int, bound: Bound) -> int:
        value = self.offset
        for name, slope in self.slopes.items():
            value += slope * (bound[name] if name else n)
        return value


_ZERO = Affine({}, 0)


def affine(tree: Node) -> Affine | None:
    if tree.op == "number":
        return Affine({}, int(evaluate(tree, 0, RATIONALS)))
    if tree.op == "index" or tree.op == "variable":
        return Affine({INDEX if tree.op == "index" else tree.name: 1}, 0)
    if tree.op not in ("sum", "negative", "product"):
        return None
    result = Affine({}, 1) if tree.op == "product" else _ZERO
    for part in map(affine, tree.args):
        if part is None or (tree.op == "product" and part.slopes and result.slopes):
            return None
        if tree.op != "product":
            result = result.plus(part, -1 if tree.op == "negative" else 1)
        elif part.slopes:
            result = _ZERO.plus(part, result.offset)
        else:
            result = _ZERO.plus(result, part.offset)
    return result


class Fraction(NamedTuple):
    top: Affine
    bottom: Affine


def fraction(tree: Node) -> Fraction | None:
    """For an expression such as `2(n-1)/3` or `n/k`."""
    if tree.op != "product" or tree.args[-1].op != "inverse":
        return None
    top, bottom = affine(product(list(tree.args[:-1]))), affine(tree.args[-1].args[0])
    return Fraction(top, bottom) if top and bottom else None


def progression(form: Affine, variable: str) -> Column[int]:
    """For a form that holds the variable. A range gives a range."""
    slope, rest = form.slopes[variable], form.without(variable)

    def values(n: int, bound: Bound, ks: Sequence[int]) -> Sequence[int]:
        offset = rest.at(n, bound)
        if isinstance(ks, range):
            return range(slope * ks.start + offset, slope * ks.stop + offset, slope * ks.step)
        return [slope * k + offset for k in ks]

    return values


def holds_only(tree: Node, variable: str) -> bool:
    return "index" not in tree.holds and tree.free <= {variable}


def must_cancel(tree: Node, field: BaseField[E]) -> bool:
    """Whether a product has a constant divisor that is no unit, as n(n+1)/2 modulo 4. It is then taken as a whole."""
    if not field.modulus or tree.op != "product":
        return False
    try:
        for arg in tree.args:
            if arg.is_fixed:
                evaluate(arg, 0, field)
    except Undefined as error:
        return isinstance(error, NonUnit)
    return False


def scalar(tree: Node, field: BaseField[E]) -> Scalar[E]:
    if tree.is_fixed:
        value = cache(lambda: evaluate(tree, 0, field))
        return lambda n, bound: value()
    if form := affine(tree):
        at = form.at
        return lambda n, bound: field(at(n, bound))
    if tree.op == "product" and not must_cancel(tree, field):
        first, *others = (scalar(arg, field) for arg in tree.args)

        def multiplied(n: int, bound: Bound) -> E:
            result = first(n, bound)
            for factor in others:
                result = field.multiply(result, factor(n, bound))
            return result

        return multiplied
    if tree.op == "floor" or tree.op == "ceiling":
        found, sign = fraction(tree.args[0]), 1 if tree.op == "floor" else -1
        if found and not found.bottom.slopes and found.bottom.offset:
            top, divisor = found.top.at, sign * found.bottom.offset
            return lambda n, bound: field(sign * (top(n, bound) // divisor))
    return lambda n, bound: evaluate(tree, n, field, bound)


class _Pascal(Generic[E]):
    """Rows of Pascal's triangle in a field. The last one is kept, since the next is usually just below it."""

    def __init__(self, field: BaseField[E]) -> None:
        self._field = field
        self._last = [field.one]

    def row(self, top: int) -> list[E]:
        row, field = self._last, self._field
        if 0 <= top + 1 - len(row) <= _MOST_PASCAL_STEPS:
            for length in range(len(row) + 1, top + 2):
                half = [field.one, *map(add, row, row[1 : (length + 1) // 2])]
                row = half + half[length // 2 - 1 :: -1]
        else:
            check_total_bits(top * top // 4, "This row of binomials")
            half, entry = [], RATIONALS.one
            for k in range(top // 2 + 1):
                half.append(field(entry))
                entry = entry * (top - k) // (k + 1)
            row = half + half[: (top + 1) // 2][::-1]
        self._last = row
        return row


def _one_by_one(tree: Node, variable: str, field: BaseField[E]) -> Column[E]:
    value = scalar(tree, field)
    if holds_only(tree, variable):
        remembered = Memo[int, E](lambda k: value(0, {variable: k}), field.bits)
        return lambda n, bound, ks: list(map(remembered, ks))
    return lambda n, bound, ks: [value(n, {**bound, variable: k}) for k in ks]


def _binomials(top: Affine, bottom: Column[int], field: BaseField[E], otherwise: Column[E]) -> Column[E]:
    pascal = _Pascal(field)

    def binomials(n: int, bound: Bound, ks: Sequence[int]) -> Sequence[E]:
        upper = top.at(n, bound)
        if not 0 <= upper <= LONGEST_PASCAL_ROW * len(ks):
            return otherwise(n, bound, ks)
        row, places = pascal.row(upper), bottom(n, bound, ks)
        if isinstance(places, range) and 0 <= places[0] <= upper and 0 <= places[-1] <= upper:
            if places.step < 0:  # a row is its own mirror image
                return row[upper - places.start : upper - places.stop : -places.step]
            return row[places.start : places.stop : places.step]
        return [row[k] if 0 <= k <= upper else field.zero for k in places]

    return binomials


def _geometric(base: Scalar[E], exponents: Column[int], field: BaseField[E], otherwise: Column[E]) -> Column[E]:
    def powers(n: int, bound: Bound, ks: Sequence[int]) -> Sequence[E]:
        wanted = exponents(n, bound, ks)
        if not isinstance(wanted, range) or min(wanted[0], wanted[-1]) < 0 or len(wanted) < 2:
            return otherwise(n, bound, ks)
        rising, root = wanted if wanted.step > 0 else wanted[::-1], base(n, bound)
        check_total_bits((field.bits(root) - 1) * rising[-1] * len(rising) // 2, "This row of powers")
        ratios = repeat(field.power(root, rising.step), len(rising) - 1)
        found = list(accumulate(ratios, mul, initial=field.power(root, rising[0])))
        return found if wanted.step > 0 else found[::-1]

    return powers


def _power(tree: Node, variable: str, field: BaseField[E], otherwise: Column[E]) -> Column[E]:
    base, exponent = tree.args[0], affine(tree.args[1])
    if exponent and variable in exponent.slopes and variable not in base.free:
        return _geometric(scalar(base, field), progression(exponent, variable), field, otherwise)
    if exponent and not exponent.slopes and exponent.offset > 0 and not holds_only(tree, variable):
        bases, degree = column(base, variable, field), exponent.offset
        return lambda n, bound, ks: [field.power(value, degree) for value in bases(n, bound, ks)]
    return otherwise


def _combined(tree: Node, variable: str, field: BaseField[E]) -> Column[E]:
    parts = [column(arg, variable, field) for arg in tree.args]

    def combine(left: Sequence[E], right: Sequence[E]) -> Sequence[E]:
        if tree.op == "sum":
            return list(map(add, left, right))
        check_bits(field.bits(left[-1]) + field.bits(right[-1]) - 1, "A product")
        return list(map(mul, left, right))

    return lambda n, bound, ks: reduce(combine, (part(n, bound, ks) for part in parts))


def _inverses(tree: Node, variable: str, field: BaseField[E]) -> Column[E]:
    if (form := affine(tree.args[0])) and variable in form.slopes:
        integers = progression(form, variable)
        inverse = lru_cache(_MOST_INVERSES)(lambda i: reciprocal(tree, field(i), field))
        return lambda n, bound, ks: list(map(inverse, integers(n, bound, ks)))
    inner = column(tree.args[0], variable, field)

    def inverses(n: int, bound: Bound, ks: Sequence[int]) -> Sequence[E]:
        values = inner(n, bound, ks)
        return [reciprocal(tree, value, field) for value in values]

    return inverses


def _rounded(tree: Node, variable: str, field: BaseField[E], otherwise: Column[E]) -> Column[E]:
    found, sign = fraction(tree.args[0]), 1 if tree.op == "floor" else -1
    if found is None or variable in found.top.slopes or variable not in found.bottom.slopes:
        return otherwise
    top, bottoms = found.top, progression(found.bottom, variable)

    def quotients(n: int, bound: Bound, ks: Sequence[int]) -> Sequence[E]:
        dividend, divisors = sign * top.at(n, bound), bottoms(n, bound, ks)
        return otherwise(n, bound, ks) if 0 in divisors else [field(sign * (dividend // d)) for d in divisors]

    return quotients


def column(tree: Node, variable: str, field: BaseField[E]) -> Column[E]:
    """Its entries need not be in normal form."""
    if variable not in tree.free:
        value = scalar(tree, field)
        return lambda n, bound, ks: [value(n, bound)] * len(ks)
    form = affine(tree)
    if form and variable in form.slopes:
        integers = progression(form, variable)
        return lambda n, bound, ks: list(map(field, integers(n, bound, ks)))
    if tree.op == "sum" or (tree.op == "product" and not must_cancel(tree, field)):
        return _combined(tree, variable, field)
    if tree.op == "inverse":
        return _inverses(tree, variable, field)
    if tree.op == "negative":
        inner = column(tree.args[0], variable, field)
        return lambda n, bound, ks: [-entry for entry in inner(n, bound, ks)]
    otherwise = _one_by_one(tree, variable, field)
    if tree.op == "floor" or tree.op == "ceiling":
        return _rounded(tree, variable, field, otherwise)
    if tree.op == "power":
        return _power(tree, variable, field, otherwise)
    if tree.op == "binomial":
        top, bottom = map(affine, tree.args)
        if top and bottom and variable not in top.slopes and variable in bottom.slopes:
            return _binomials(top, progression(bottom, variable), field, otherwise)
    return otherwise
