"""A long row as a sum of convolutions `outer(n)·Σ kernel(n-j)·inner(j)·a(j)`, and a rest that holds no unknown term.

Each sum is rewritten in the index `j` of its term. A part of its weight that depends on just one of `n`, `j` and
`n - j` stays whole, and any other is multiplied out. Invariant: the parts agree with the weight wherever all of them
are defined.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from math import comb
from typing import NamedTuple

from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.tree import Node, node, number, product, total
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_steps

_INDEX = node("index")


class Irreducible(Exception):
    """The row is not seen to reduce to fixed lags."""


class Weight(NamedTuple):
    """The factors of a product, each a formula in its own index: `n`, `j` and `n - j`."""

    outer: tuple[Node, ...] = ()
    inner: tuple[Node, ...] = ()
    kernel: tuple[Node, ...] = ()

    def times(self, other: Weight) -> Weight:
        return Weight(self.outer + other.outer, self.inner + other.inner, self.kernel + other.kernel)


class Convolution(NamedTuple):
    """`outer(n)·Σ kernel(n-j)·inner(j)·a(j)`, for `first ≤ j ≤ n - lag`."""

    outer: Node
    inner: Node
    kernel: Node
    first: int
    lag: int


class Row(NamedTuple):
    """All its parts add up to zero."""

    #: Each `coefficient(n)·a(n - lag)`, by lag.
    near: dict[int, list[Node]]
    convolutions: list[Convolution]
    #: Convolutions with 1 in the place of `a(j)`.
    sums: list[Convolution]
    rest: list[Node]


class _Plane(NamedTuple):
    """`n·index + k·variable + offset`."""

    n: Rational
    k: Rational
    offset: Rational


def _is_linear(tree: Node) -> bool:
    if tree.is_fixed:
        return not tree.holds
    if tree.op == "product" and sum(not arg.is_fixed for arg in tree.args) > 1:
        return False
    return tree.op in ("index", "variable", "sum", "negative", "product") and all(map(_is_linear, tree.args))


def _plane(tree: Node) -> _Plane | None:
    """For an expression with at most one free variable."""
    if not _is_linear(tree):
        return None
    try:
        offset, along_n, along_k = (
            evaluate(tree, n, RATIONALS, dict.fromkeys(tree.free, k)) for n, k in ((0, 0), (1, 0), (0, 1))
        )
    except Undefined:
        return None
    return _Plane(along_n - offset, along_k - offset, offset)


def _whole_plane(tree: Node) -> tuple[int, int, int]:
    """The integer coefficients of the index, of the variable and of 1."""
    plane = _plane(tree)
    if plane is None or any(c.denominator != 1 for c in plane):
        raise Irreducible
    return int(plane.n), int(plane.k), int(plane.offset)


def _line(slope: Rational | int, offset: Rational | int, variable: Node = _INDEX) -> Node:
    return total([product([number(slope), variable]), number(offset)]) if slope else number(offset)


def _replaced(tree: Node, name: str, variable: Node, index: Node = _INDEX) -> Node:
    if tree.op == "index":
        return index
    if tree.op == "variable" and tree.name == name:
        return variable
    if tree.op in ("sum over", "product over") and not tree.is_fixed:
        raise Irreducible
    if tree.is_fixed:
        return tree
    return node(tree.op, *(_replaced(arg, name, variable, index) for arg in tree.args), value=tree.value, at=tree.at)


def _directions(tree: Node) -> set[str]:
    """Which of `n`, `j` and `n - j` it is written in."""
    if tree.is_fixed:
        return set()
    if plane := _plane(tree):
        if not plane.k:
            return {"outer"}
        return {"inner"} if not plane.n else {"kernel"} if plane.n == -plane.k else {"outer", "inner"}
    return set[str]().union(*map(_directions, tree.args))


def _multiplied(first: list[Weight], second: list[Weight]) -> list[Weight]:
    check_steps(10**5 * len(first) * len(second), "The law of this sum")
    return [a.times(b) for a in first for b in second]


def _power_of_plane(plane: _Plane, exponent: int) -> list[Weight]:
    line, slope = _line(plane.n, plane.offset), number(plane.k)
    return [
        Weight((number(comb(exponent, i)), *[slope] * i, *[line] * (exponent - i)), (_INDEX,) * i)
        for i in range(exponent + 1)
    ]


def _separated(tree: Node, name: str) -> list[Weight]:
    """Weights that add up to an expression in the index `n` and the variable `j`."""
    op, args, directions = tree.op, tree.args, _directions(tree)
    if directions <= {"outer"}:
        return [Weight(outer=(_replaced(tree, name, number(0)),))]
    if directions == {"inner"}:
        return [Weight(inner=(_replaced(tree, name, _INDEX, number(0)),))]
    if directions == {"kernel"}:
        return [Weight(kernel=(_replaced(tree, name, number(0)),))]
    if plane := _plane(tree):
        return _power_of_plane(plane, 1)
    if op == "sum":
        return [weight for arg in args for weight in _separated(arg, name)]
    if op == "product":
        return reduce(_multiplied, (_separated(arg, name) for arg in args))
    if op == "negative":
        return _multiplied([Weight(outer=(number(-1),))], _separated(args[0], name))
    if op == "inverse" and len(found := _separated(args[0], name)) == 1:
        return [Weight(*(tuple(node("inverse", factor) for factor in factors) for factors in found[0]))]
    if op == "binomial":
        top, bottom, other = (node("factorial", x) for x in (*args, total([args[0], node("negative", args[1])])))
        if _plane(args[0]) and _plane(args[1]):
            return _separated(product([top, node("inverse", bottom), node("inverse", other)]), name)
    if op == "power":
        n, j, offset = _whole_plane(args[1])
        if args[0].is_fixed:
            return [Weight((node("power", args[0], _line(n, offset)),), (node("power", args[0], _line(j, 0)),))]
        if not (n or j):
            check_steps(10**6 * abs(offset), "The law of this sum")
            if offset >= 0 and (plane := _plane(args[0])):
                return _power_of_plane(plane, offset)
            base = _separated(node("inverse", args[0]) if offset < 0 else args[0], name)
            return reduce(_multiplied, [base] * abs(offset), [Weight()])
    raise Irreducible


def _summands(tree: Node) -> Iterator[tuple[list[Node], Node | None]]:
    """Products that add up to it: the factors, and a term or a sum over terms if there is one."""
    if "term" not in tree.holds:
        yield [tree], None
    elif tree.op in ("term", "sum over"):
        yield [], tree
    elif tree.op == "sum":
        for arg in tree.args:
            yield from _summands(arg)
    else:
        holders = [arg for arg in tree.args if "term" in arg.holds]
        if tree.op not in ("negative", "product") or len(holders) > 1:
            raise Irreducible
        others = [number(-1)] if tree.op == "negative" else [arg for arg in tree.args if "term" not in arg.holds]
        for factors, holder in _summands(holders[0]):
            yield others + factors, holder


def _end(bound: Node, rounding: str) -> _Plane:
    """The variable takes integers only, so rounding a bound inward changes nothing."""
    plane = _plane(bound.args[0] if bound.op == rounding else bound)
    if plane is None:
        raise Irreducible
    return plane


def _multiples(step: int, offset: int) -> Node:
    """1 where `n - offset` is a multiple of `step`, and 0 elsewhere."""
    now, before = (node("floor", _line(RATIONALS.divide(1, step), RATIONALS.divide(-offset - i, step))) for i in (0, 1))
    return total([now, node("negative", before)])


def _convolutions(binder: Node, weight: Node, index: tuple[int, int, int]) -> Iterator[Convolution]:
    """For a sum whose term has the index `j = slope·n + step·k + offset`."""
    slope, step, offset = index
    if not step or (abs(step) > 1 and slope != 1):
        raise Irreducible
    low, high = _end(binder.args[1], "ceiling"), _end(binder.args[2], "floor")
    if step < 0:
        low, high = high, low
    if slope + step * low.n != 0 or slope + step * high.n != 1:
        raise Irreducible
    first, lag = -int(-(offset + step * low.offset) // 1), -int((offset + step * high.offset) // 1)
    j = node("variable", value=binder.name)
    variable = product([total([j, _line(-slope, -offset)]), node("inverse", number(step))])
    skips = [_multiples(abs(step), -offset)] if abs(step) > 1 else []
    alike: dict[tuple[tuple[Node, ...], tuple[Node, ...]], list[Node]] = {}
    for outer, inner, kernel in _separated(_replaced(weight, binder.name, variable), binder.name):
        alike.setdefault((inner, kernel), []).append(product([*outer]))
    for (inner, kernel), outers in alike.items():
        yield Convolution(total(outers), product([*inner]), product([*kernel, *skips]), first, lag)


def _add_sum(row: Row, binder: Node, outer: list[Node], value: Callable[[int], Node]) -> None:
    body, low, high, *tests = binder.args
    if tests:
        raise Irreducible
    if _end(low, "ceiling").n == _end(high, "floor").n:
        (slope, _, first), (_, _, last) = _whole_plane(low), _whole_plane(high)
        check_steps(10**5 * (last - first), "The law of this sum")
        for k in range(first, last + 1):
            _add(row, product([*outer, _replaced(body, binder.name, _line(slope, k))]), value)
        return
    for factors, term in _summands(body):
        weight = product(outer + factors)
        if term is None:
            row.sums.extend(_convolutions(binder, weight, (0, 1, 0)))
        elif term.op == "term" and term.args[0].is_fixed:
            row.sums.extend(_convolutions(binder, product([value(_whole_plane(term.args[0])[2]), weight]), (0, 1, 0)))
        elif term.op == "term":
            row.convolutions.extend(_convolutions(binder, weight, _whole_plane(term.args[0])))
        else:
            raise Irreducible


def _add(row: Row, tree: Node, value: Callable[[int], Node]) -> None:
    for factors, holder in _summands(tree):
        if holder is None:
            row.rest.append(product(factors))
        elif holder.op == "sum over":
            _add_sum(row, holder, factors, value)
        else:
            slope, _, offset = _whole_plane(holder.args[0])
            if slope == 0:
                row.rest.append(product([value(offset), *factors]))
            elif slope == 1:
                row.near.setdefault(-offset, []).append(product(factors))
            else:
                raise Irreducible


def row_of(left: Node, right: Node, value: Callable[[int], Node]) -> Row:
    """For an equation in one sequence. `value` gives the term at a fixed index. Raises `Irreducible`."""
    row = Row({}, [], [], [])
    _add(row, total([left, node("negative", right)]), value)
    return row
