"""An equation as `Σ coefficient·a(stride·n + shift) + rest = 0`, or the reason why it is not one.

Products are distributed over just those sums that hold a term. What holds no term is kept as it was written, so a
coefficient is undefined exactly where its text is. A sum with a fixed number of summands is written out first.
"""

from __future__ import annotations

from typing import NamedTuple

from zseq.errors import ParseError
from zseq.expressions.evaluation import ROUNDINGS, Irrational, Undefined, evaluate, is_in_field
from zseq.expressions.source import Source
from zseq.expressions.tree import Node, node, number, product, total, uses
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_count

#: Sums are written out only while the summands have at most this many nodes in all.
_MOST_NODES = 25000


class Line(NamedTuple):
    """`slope·n + offset`."""

    slope: int
    offset: int


class _RationalLine(NamedTuple):
    slope: Rational
    offset: Rational


class Part(NamedTuple):
    """A term, a "sum over" that holds terms, or None, and the factors that it is multiplied by."""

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
    if tree.holds - {"index"} or tree.free:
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
        raise source.error(term.args[0].at, "Expected an integer as the index here.")
    return form


def substituted(tree: Node, variable: str, value: Node) -> Node:
    """The value must hold no variable."""
    if variable not in tree.free:
        return tree
    if tree.op == "variable":
        return value._replace(at=tree.at)
    return node(tree.op, *[substituted(arg, variable, value) for arg in tree.args], value=tree.value, at=tree.at)


def _fixed_range(source: Source, binder: Node) -> tuple[Line, int] | None:
    """The first value of the variable and how many it takes, if that does not depend on n."""
    _, low, high, *tests = binder.args
    first, last = integer_line(source, low), integer_line(source, high)
    if first is None or last is None or first.slope != last.slope:
        return None
    if tests and (first.slope or any(test.holds for test in tests)):
        return None
    return first, max(last.offset - first.offset + 1, 0)


def _size(tree: Node) -> int:
    return 1 + sum(map(_size, tree.args))


def unrolled(source: Source, whole: Node) -> Node:
    """With each sum over terms written out, if it has a fixed and moderate number of summands."""
    left = _MOST_NODES

    def written_out(tree: Node) -> Node:
        nonlocal left
        if "term" not in tree.holds or tree.op == "term":
            return tree
        if tree.op != "sum over":
            args = list(map(written_out, tree.args))
            same = all(new is old for new, old in zip(args, tree.args, strict=True))
            return tree if same else node(tree.op, *args, value=tree.value, at=tree.at)
        found = _fixed_range(source, tree)
        if found is None:
            return tree
        (slope, first), count = found
        cost = count * sum(map(_size, (tree.args[0], *tree.args[3:])))
        if cost > left:
            return tree
        left -= cost
        summands = []
        for k in range(first, first + count):
            value = node("sum", product([number(slope), node("index")]), number(k)) if slope else number(k)
            if all(constant(source, substituted(test, tree.name, value), RATIONALS) for test in tree.args[3:]):
                summands.append(written_out(substituted(tree.args[0], tree.name, value)))
        return total(summands)

    return written_out(whole)


def _not_linear(source: Source, at: Node, what: str, hint: str = "") -> ParseError:
    return source.error(at.at, f"This {what}, so the equation is not linear.{hint}")


def parts(source: Source, tree: Node) -> list[Part]:
    """The summands of an expression, which is refused unless it is linear in the terms."""
    if "term" not in tree.holds:
        return [Part(None, [tree])]
    inner = [arg for arg in tree.args if "term" in arg.holds]
    if tree.op == "term":
        if inner:
            raise _not_linear(source, inner[0], "index holds a term of the sequence")
        return [Part(tree, [])]
    found: list[Part] = []
    if tree.op == "sum":
        for arg in tree.args:
            found += parts(source, arg)
        return found
    if tree.op == "negative":
        return [Part(term, [node("negative", product(factors))]) for term, factors in parts(source, tree.args[0])]
    if tree.op == "sum over":
        if inner[-1] is not tree.args[0]:
            raise _not_linear(source, inner[-1], "sum runs over a range that depends on a term of the sequence")
        parts(source, tree.args[0])
        return [Part(tree, [])]
    if tree.op != "product":
        verbs = {"inverse": "divides by", "power": "takes a power with", "product over": "takes a product with"}
        name = tree.known.name if tree.op == "known" else tree.name if tree.op == "elementary" else tree.op
        hint = " A fixed modulus may cover the whole right side, as in (a(n-1) + n) mod 7." if tree.op == "mod" else ""
        raise _not_linear(source, inner[0], f"{verbs.get(tree.op, f'applies {name} to')} a term of the sequence", hint)
    found = parts(source, inner[0])
    if len(inner) > 1:
        parts(source, inner[1])
        raise _not_linear(source, inner[1], "multiplies terms of the sequence")
    others = product([arg for arg in tree.args if arg is not inner[0]])
    return [Part(term, [others, *factors]) for term, factors in found]


def equation_parts(source: Source, left: Node, right: Node) -> list[Part]:
    """The summands of `left - right`, with sums written out where they can be."""
    difference = node("sum", left, node("negative", right))
    found = parts(source, difference)
    if any(term and term.op == "sum over" for term, _ in found):
        found = parts(source, unrolled(source, difference))
    if not any(term for term, _ in found):
        raise source.error(left.at, "This equation holds no term of the sequence.")
    return found


def linear_form(source: Source, summands: list[Part]) -> Linear | None:
    """None unless all terms are of the main sequence, a fixed distance apart, at indices that grow with n."""
    stride = 0
    coefficients: dict[int, list[Node]] = {}
    rest = []
    for term, factors in summands:
        if term is None:
            rest.append(product(factors))
            continue
        line = integer_line(source, term.args[0]) if term.op == "term" and term.value is None else None
        if line is None or line.slope <= 0 or line.slope != (stride or line.slope):
            return None
        stride = line.slope
        coefficients.setdefault(line.offset, []).append(product(factors))
    check_count(max(coefficients) - min(coefficients), "The longest lag in this equation")
    return Linear(stride, {shift: total(found) for shift, found in coefficients.items()}, total(rest))


def _has_irrational(tree: Node) -> bool:
    """Whether a constant part is an irrational root, as in n*sqrt(2)."""
    if not tree.is_fixed:
        return any(map(_has_irrational, tree.args))
    try:
        evaluate(tree, 0, RATIONALS)
    except Undefined as error:
        return isinstance(error, Irrational)
    return False


def _is_whole(tree: Node, field: BaseField[E]) -> bool:
    """Whether the factors that hold no term have a value at the first few indices."""
    factors = product([arg for arg in tree.args if "term" not in arg.holds])
    if factors.free or uses(factors, "known", "sum over", "product over"):
        return False
    try:
        for n in range(1, 5):
            evaluate(factors, n, field)
    except Undefined:
        return False
    return True


def require_defined(source: Source, tree: Node, field: BaseField[E]) -> None:
    """Refuse an expression with a constant part that has no value, or is too large."""
    if tree.is_fixed:
        constant(source, tree, field)
        return
    # Modulo a number, another factor may cancel a divisor that is no unit, as in n(n+1)/2.
    varies = any(not arg.is_fixed and "term" not in arg.holds for arg in tree.args)
    may_cancel = (
        varies and tree.op == "product" and (not field.is_field or (bool(field.modulus) and _is_whole(tree, field)))
    )
    for i, arg in enumerate(tree.args):
        is_rounded = tree.op in ROUNDINGS or (tree.op in ("sum over", "product over") and i in (1, 2))
        if is_rounded and _has_irrational(arg):
            continue
        if is_in_field(tree, i) and not (
            may_cancel and arg.op == "inverse" and arg.is_fixed and not uses(arg, "known")
        ):
            require_defined(source, arg, field)
        else:
            require_defined(source, arg, RATIONALS)
