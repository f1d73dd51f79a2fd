"""The function that a vector was made from, by `series` or from a "G.f." line."""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial

from zseq.equations.series.solver import StatedCore
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.regular import polynomial_expression, variable_for
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_steps

_PLAIN = {"number", "index", "constant", "sum", "negative", "product", "inverse", "power", "elementary"}


def _nodes(tree: Node) -> Iterator[Node]:
    yield tree
    for part in tree.args:
        yield from _nodes(part)


def _expression(tree: Node, field: BaseField[E], z: Expression) -> Expression:
    sympy = load_sympy()
    parts = [_expression(part, field, z) for part in tree.args]
    found: Expression
    match tree.op:
        case "number":
            found = sympy.Integer(int(tree.integer))
        case "index":
            found = z
        case "constant":
            found = field.to_sympy(field(tree.constant.element))
        case "sum":
            found = sympy.Add(*parts)
        case "product":
            found = sympy.Mul(*parts)
        case "negative":
            found = -parts[0]
        case "inverse":
            found = 1 / parts[0]
        case "power":
            found = parts[0] ** parts[1]
        case _:
            found = getattr(sympy, "LambertW" if tree.name == "lambertw" else tree.name)(*parts)
    return found


def given_function(x: ZVector[E], start: int, exponential: bool, variable: object) -> Expression | None:
    """It is None if none of this kind was given, or if that holds a sum or a product over a range."""
    core = core_of(x)
    if not isinstance(core, StatedCore) or not core.series or core.series.exponential != exponential:
        return None
    field, nodes, low = core.field, list(_nodes(core.series.tree)), core.whole.support.low
    if low is None or any(part.op not in _PLAIN for part in nodes):
        return None
    low = max(low, 0) if exponential else low
    check_steps(25 * max(start - low, 0) ** 2, "Reading the terms before the start")
    x[start]  # a start before the first term is an error
    before = core.whole.read(range(low, start))
    if exponential:
        before = [field.divide(c, factorial(n)) for n, c in enumerate(before, low)]
    z = variable_for(x, variable, "zxw", [field(part.constant.element) for part in nodes if part.op == "constant"])
    found: Expression = _expression(core.series.tree, field, z) - polynomial_expression(field, before, z, low)
    return found
