"""An equation as `Σ coefficient·a(stride·n + shift) + rest = 0`, or the reason why it is not one."""

from __future__ import annotations

from typing import Any, NamedTuple

from zseq.expressions.evaluation import Undefined, argument_field, evaluate
from zseq.expressions.source import Source
from zseq.expressions.tree import Node, node, product, total
from zseq.fields.base import BaseField
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_count

_Parts = list[tuple[Node | None, list[Node]]]


class Linear(NamedTuple):
    stride: int
    #: By shift.
    coefficients: dict[int, Node]
    rest: Node


def constant(source: Source, tree: Node, field: BaseField) -> Any:
    """The value of an expression without the index."""
    try:
        return evaluate(tree, 0, field)
    except Undefined as error:
        raise source.error(error.at, f"This has no value: {error}.") from None


def _affine(source: Source, tree: Node) -> tuple[Any, Any] | None:
    """`(k, s)` if the expression is `k·n + s`."""
    if tree.holds - {"index"}:
        return None
    if not tree.holds:
        return RATIONALS.zero, constant(source, tree, RATIONALS)
    if tree.op == "index":
        return RATIONALS.one, RATIONALS.zero
    if tree.op not in ("negative", "sum", "product"):
        return None
    slope, offset = RATIONALS.zero, RATIONALS(tree.op == "product")
    for arg in tree.args:
        part = _affine(source, arg)
        if part is None or (tree.op == "product" and slope and part[0]):
            return None
        if tree.op == "product":
            slope = RATIONALS.multiply(slope, part[1]) + RATIONALS.multiply(offset, part[0])
            offset = RATIONALS.multiply(offset, part[1])
        else:
            slope, offset = slope + part[0], offset + part[1]
    sign = -1 if tree.op == "negative" else 1
    return RATIONALS.normal(slope * sign), RATIONALS.normal(offset * sign)


def integer_line(source: Source, tree: Node) -> tuple[int, int] | None:
    """The same, if `k` and `s` are integers."""
    form = _affine(source, tree)
    return None if form is None or any(part.denominator != 1 for part in form) else (int(form[0]), int(form[1]))


def position(source: Source, term: Node) -> tuple[int, int]:
    """The stride and shift of a term."""
    form = integer_line(source, term.args[0])
    if form is None:
        raise source.error(
            term.args[0].at,
            "An index must be an integer shift of n or of a multiple of n, as in a(n-2) or a(2n+1). "
            "For other rows, give a function to Recurrence.",
        )
    return form


def _parts(source: Source, tree: Node) -> _Parts:
    """Pairs of a term, or None, and the factors that it is multiplied by."""
    if "term" not in tree.holds:
        return [(None, [tree])]
    if tree.op == "term":
        return [(tree, [])]
    parts: _Parts = []
    if tree.op == "sum":
        for arg in tree.args:
            parts += _parts(source, arg)
        return parts
    if tree.op == "negative":
        return [(term, [node("negative", product(factors))]) for term, factors in _parts(source, tree.args[0])]
    inner = [arg for arg in tree.args if "term" in arg.holds]
    if tree.op != "product":
        what = {"inverse": "divides by", "power": "takes a power with"}.get(tree.op, f"applies {tree.op} to")
        hint = " To work modulo a prime, leave the mod out and use GF(p)." * (tree.op == "mod")
        raise source.error(inner[0].at, f"This {what} a term of the sequence, so the equation is not linear.{hint}")
    parts = _parts(source, inner[0])
    if len(inner) > 1:
        _parts(source, inner[1])
        raise source.error(inner[1].at, "This multiplies terms of the sequence, so the equation is not linear.")
    others = product([arg for arg in tree.args if arg is not inner[0]])
    return [(term, [others, *factors]) for term, factors in parts]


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


def require_defined(source: Source, tree: Node, field: BaseField) -> None:
    """Refuse an expression with a constant part that has no value, or is too large."""
    if not tree.holds - {"constant"}:
        constant(source, tree, field)
        return
    for i, arg in enumerate(tree.args):
        require_defined(source, arg, argument_field(tree, i, field))
