"""An equation as `Σ coefficient·a(stride·n + shift) + rest = 0`, or the reason why it is not one.

Products are distributed over just those sums that hold a term. What holds no term is kept as it was written, so a
coefficient is undefined exactly where its text is.
"""

from __future__ import annotations

from typing import NamedTuple

from zseq.expressions.evaluation import Undefined, evaluate, is_in_field
from zseq.expressions.source import Source
from zseq.expressions.tree import Node, node, product, total
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_count


class Line(NamedTuple):
    """`slope·n + offset`."""

    slope: int
    offset: int


class _RationalLine(NamedTuple):
    slope: Rational
    offset: Rational


class _Part(NamedTuple):
    """A term of the sequence, or None, and the factors that it is multiplied by."""

    term: Node | None
    factors: list[Node]


class Linear(NamedTuple):
    stride: int
    #: By shift.
    coefficients: dict[int, Node]
    rest: Node


def constant(source: Source, tree: Node, field: BaseField[E]) -> E:
    """The value of an expression without the index."""
    try:
        return evaluate(tree, 0, field)
    except Undefined as error:
        raise source.error(error.at, f"This has no value: {error}.") from None


def _rational_line(source: Source, tree: Node) -> _RationalLine | None:
    zero, one = RATIONALS.zero, RATIONALS.one
    if tree.holds - {"index"}:
        return None
    if not tree.holds:
        return _RationalLine(zero, constant(source, tree, RATIONALS))
    if tree.op == "index":
        return _RationalLine(one, zero)
    if tree.op not in ("negative", "sum", "product"):
        return None
    slope, offset = zero, (one if tree.op == "product" else zero)
    for arg in tree.args:
        part = _rational_line(source, arg)
        if part is None or (tree.op == "product" and slope and part.slope):
            return None
        if tree.op == "product":
            slope = RATIONALS.multiply(slope, part.offset) + RATIONALS.multiply(offset, part.slope)
            offset = RATIONALS.multiply(offset, part.offset)
        else:
            slope, offset = slope + part.slope, offset + part.offset
    if tree.op == "negative":
        slope, offset = -slope, -offset
    return _RationalLine(RATIONALS.normal(slope), RATIONALS.normal(offset))


def integer_line(source: Source, tree: Node) -> Line | None:
    """The expression as `slope·n + offset`, if it is one with integers."""
    line = _rational_line(source, tree)
    if line is None or line.slope.denominator != 1 or line.offset.denominator != 1:
        return None
    return Line(int(line.slope), int(line.offset))


def position(source: Source, term: Node) -> Line:
    """The index of a term."""
    form = integer_line(source, term.args[0])
    if form is None:
        raise source.error(
            term.args[0].at,
            "An index must be an integer shift of n or of a multiple of n, as in a(n-2) or a(2n+1). "
            "For other rows, give a function to Recurrence.",
        )
    return form


def _parts(source: Source, tree: Node) -> list[_Part]:
    if "term" not in tree.holds:
        return [_Part(None, [tree])]
    if tree.op == "term":
        return [_Part(tree, [])]
    parts: list[_Part] = []
    if tree.op == "sum":
        for arg in tree.args:
            parts += _parts(source, arg)
        return parts
    if tree.op == "negative":
        return [_Part(term, [node("negative", product(factors))]) for term, factors in _parts(source, tree.args[0])]
    inner = [arg for arg in tree.args if "term" in arg.holds]
    if tree.op != "product":
        what = {"inverse": "divides by", "power": "takes a power with"}.get(tree.op, f"applies {tree.op} to")
        hint = " To work modulo a prime, leave the mod out and use GF(p)." if tree.op == "mod" else ""
        raise source.error(inner[0].at, f"This {what} a term of the sequence, so the equation is not linear.{hint}")
    parts = _parts(source, inner[0])
    if len(inner) > 1:
        _parts(source, inner[1])
        raise source.error(inner[1].at, "This multiplies terms of the sequence, so the equation is not linear.")
    others = product([arg for arg in tree.args if arg is not inner[0]])
    return [_Part(term, [others, *factors]) for term, factors in parts]


def linear_form(source: Source, left: Node, right: Node) -> Linear:
    stride = None
    coefficients: dict[int, list[Node]] = {}
    rest = []
    for term, factors in _parts(source, node("sum", left, node("negative", right))):
        if term is None:
            rest.append(product(factors))
            continue
        step, shift = position(source, term)
        stride = stride or step
        if step <= 0 or step != stride:
            problem = "a fixed index" if step == 0 else "a lag that changes with n"
            raise source.error(
                term.at,
                f"This term has {problem}. All terms of an equation must be a fixed distance apart, with "
                "indices that grow with n. For other rows, give a function to Recurrence.",
            )
        coefficients.setdefault(shift, []).append(product(factors))
    if stride is None:
        raise source.error(left.at, "This equation holds no term of the sequence.")
    check_count(max(coefficients) - min(coefficients), "The longest lag in this equation")
    return Linear(stride, {shift: total(parts) for shift, parts in coefficients.items()}, total(rest))


def require_defined(source: Source, tree: Node, field: BaseField[E]) -> None:
    """Refuse an expression with a constant part that has no value, or is too large."""
    if tree.is_fixed:
        constant(source, tree, field)
        return
    for i, arg in enumerate(tree.args):
        if is_in_field(tree, i):
            require_defined(source, arg, field)
        else:
            require_defined(source, arg, RATIONALS)
