"""The linear forms within a tree, and changes of its variables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from zseq.expressions.evaluation import Irrational, Undefined, evaluate
from zseq.expressions.kinds import Classifier, Finer, Ratio
from zseq.expressions.linear import Line
from zseq.expressions.tree import Node, node, number
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS
from zseq.lazy.support import EVERYWHERE, Span

#: Among the names of variables, these stand for the index and for the number 1.
INDEX, _UNIT = "<index>", "<unit>"
NOWHERE = Span(1, 0)


class NoLaw(Exception):
    """A part of an identity is outside what closure can reach. The message says why, as in "is not linear"."""

    def __init__(self, part: Node, reason: str) -> None:
        super().__init__(reason)
        self.part = part


class Plane(NamedTuple):
    """`n·index + k·variable + offset`."""

    n: int
    k: int
    offset: int = 0

    def minus(self, other: Plane) -> Plane:
        return Plane(self.n - other.n, self.k - other.k, self.offset - other.offset)

    def at(self, variable: Line) -> Line:
        return Line(self.n + self.k * variable.slope, self.offset + self.k * variable.offset)


class Bounds(NamedTuple):
    """The first and the last value of the variable of a sum or product."""

    low: Line
    high: Line

    def having(self, count: int) -> Span:
        """The `n` with at least so many values."""
        return at_least(Line(self.high.slope - self.low.slope, self.high.offset - self.low.offset + 1), count)

    def of(self, argument: Plane) -> Bounds:
        """The least and the greatest value of an argument."""
        first, last = argument.at(self.low), argument.at(self.high)
        return Bounds(first, last) if argument.k >= 0 else Bounds(last, first)

    def reaching(self, argument: Plane, span: Span) -> Span:
        """The `n` at which the values of an argument meet a span, or step over it."""
        found, (least, greatest) = self.having(1), self.of(argument)
        if span.low is not None:
            found = found.meet(at_least(greatest, span.low))
        if span.high is not None:
            found = found.meet(at_most(least, span.high))
        return found


def at_least(line: Line, value: int) -> Span:
    """The `n` at which a line has at least this value."""
    if not line.slope:
        return EVERYWHERE if line.offset >= value else NOWHERE
    found = Span(value).preimage(abs(line.slope), line.offset)
    return found if line.slope > 0 else found.negated()


def at_most(line: Line, value: int) -> Span:
    return at_least(Line(-line.slope, -line.offset), -value)


def is_empty(span: Span) -> bool:
    return span.low is not None and span.high is not None and span.high < span.low


def outside(span: Span) -> list[Span]:
    if is_empty(span):
        return [EVERYWHERE]
    left = [] if span.low is None else [Span(None, span.low - 1)]
    return left if span.high is None else [*left, Span(span.high + 1)]


def parts(tree: Node) -> Iterator[Node]:
    waiting = [tree]
    while waiting:
        part = waiting.pop()
        yield part
        waiting += reversed(part.args)


def is_binder(tree: Node) -> bool:
    return tree.op in ("sum over", "product over")


def is_explicit(tree: Node) -> bool:
    return not any(part.op == "known" or is_binder(part) for part in parts(tree))


def substituted(tree: Node, lines: Mapping[str, Line]) -> Node:
    """With a line in the index for each of these variables. Every part keeps its place in the text."""
    name = INDEX if tree.op == "index" else tree.name if tree.op == "variable" else None
    if name is not None and name in lines:
        slope, offset = lines[name]
        if not slope:
            return number(offset, tree.at)
        index = node("index", at=tree.at)
        scaled = index if slope == 1 else node("product", number(slope, tree.at), index)
        return node("sum", scaled, number(offset)) if offset else scaled
    inner = {name: line for name, line in lines.items() if not (is_binder(tree) and name == tree.name)}
    args = []
    for i, arg in enumerate(tree.args):
        args.append(substituted(arg, lines if i in (1, 2) else inner))
    return node(tree.op, *args, value=tree.value, at=tree.at)


def ratio_of(tree: Node) -> Ratio | None:
    """The rational function of the index that a tree is at every n. Raises `Finer` if it is one only on classes."""
    if tree.is_fixed:
        return Ratio(RATIONALS.polynomial([evaluate(tree, 0, RATIONALS)]), RATIONALS.polynomial([RATIONALS.one]))
    classifier = Classifier(RATIONALS, 1, 0)
    ratio = classifier.facts(tree).ratio if is_explicit(tree) else None
    return ratio if classifier.total and all(pole.degree() < 1 for pole in classifier.poles) else None


def slope_and_offset(tree: Node) -> tuple[int, Rational]:
    """Raises `Finer` until the slope is whole."""
    ratio = ratio_of(tree)
    if ratio is None or ratio.bottom.degree() > 0 or ratio.top.degree() > 1:
        raise NoLaw(tree, "is not linear in the index")
    if ratio.top[1].q != 1:
        raise Finer(int(ratio.top[1].q))
    return int(ratio.top[1].p), RATIONALS(ratio.top[0])


def _is_guarded(bound: Node) -> bool:
    """A sum with no end in the text has a bound times binomial(x, x), which is 1 where the sum is finite."""
    if bound.op != "product" or bound.args[-1].op != "binomial":
        return False
    top, bottom = bound.args[-1].args
    return top == bottom


def guards_of(binder: Node) -> list[Node]:
    return [bound.args[-1] for bound in binder.args[1:3] if _is_guarded(bound)]


def bounds_of(binder: Node) -> Bounds:
    """They hold where its guards have a value."""
    ends = [node("product", *end.args[:-1]) if _is_guarded(end) else end for end in binder.args[1:3]]
    try:
        (low, first), (high, last) = map(slope_and_offset, ends)
    except Irrational:
        raise NoLaw(binder, "has an irrational bound") from None
    return Bounds(Line(low, -int(-first // 1)), Line(high, int(last // 1)))


def _form(tree: Node) -> dict[str, Rational] | None:
    """The coefficient of each variable, if the tree is linear in them."""
    if tree.op in ("index", "variable"):
        return {INDEX if tree.op == "index" else tree.name: RATIONALS.one}
    if tree.is_fixed and not tree.holds and is_explicit(tree):
        try:
            return {_UNIT: evaluate(tree, 0, RATIONALS)}
        except Undefined:
            return None
    if tree.op not in ("sum", "negative", "product"):
        return None
    found = {} if tree.op == "sum" else {_UNIT: RATIONALS(-1 if tree.op == "negative" else 1)}
    for arg in tree.args:
        form = _form(arg)
        if form is None:
            return None
        if tree.op == "sum":
            found = {name: found.get(name, RATIONALS.zero) + form.get(name, RATIONALS.zero) for name in found | form}
            continue
        scalar, other = (found, form) if found.keys() == {_UNIT} else (form, found)
        if scalar.keys() != {_UNIT}:
            return None
        found = {name: scalar[_UNIT] * value for name, value in other.items()}
    return found


def plane_of(tree: Node, variable: str) -> Plane | None:
    """The tree as a linear form with integers, if it is one."""
    form = _form(tree)
    if form is None or any(value.denominator != 1 for value in form.values()):
        return None
    return Plane(*(int(form.get(name, 0)) for name in (INDEX, variable, _UNIT)))


def primitive(n: int, k: int) -> Plane:
    """The direction of a form that is not zero. It falls with `k`, unless it is `k` or `n` itself."""
    if not n or not k:
        return Plane(int(n != 0), int(k != 0))
    common = math.gcd(n, k) * (1 if k < 0 else -1)
    return Plane(n // common, k // common)


def _directions(tree: Node, variable: str) -> set[Plane]:
    form = _form(tree)
    if form is None:
        found: set[Plane] = set()
        for i, arg in enumerate(tree.args):
            hidden = is_binder(tree) and tree.name == variable and i not in (1, 2)
            found |= _directions(arg, "" if hidden else variable)
        return found
    n, k = form.get(INDEX, RATIONALS.zero), form.get(variable, RATIONALS.zero)
    return {primitive(int(n.numerator * k.denominator), int(k.numerator * n.denominator))} if n or k else set()


def along_one_direction(tree: Node, variable: str) -> tuple[Plane, Node] | None:
    """A form of the index and a variable on which alone the tree depends, and the tree with that form as its index."""
    direction, *others = _directions(tree, variable) or {Plane(1, 0)}
    if others:
        return None
    # A point at which the form is 1.
    n = pow(direction.n, -1, abs(direction.k)) if direction.k else 1
    k = (1 - n * direction.n) // direction.k if direction.k else 0
    return direction, substituted(tree, {INDEX: Line(n, 0), variable: Line(k, 0)})
