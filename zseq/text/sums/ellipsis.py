"""`f(1) + f(2) + ... + f(n)` as a sum, and likewise a product.

The terms on either side of the dots must differ only in places that step through a range together. The step is 1 or
-1, or what a further term beside them shows. Every neighbour of the same form must then fit, or the text is refused.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from zseq.expressions.algebra import is_whole, linear_in, plus, scaled, substituted, value_of
from zseq.expressions.source import Source
from zseq.expressions.tree import Binder, Node, node, number
from zseq.fields.rationals import RATIONALS


class _Place(NamedTuple):
    """Where two trees differ."""

    path: tuple[int, ...]
    first: Node
    last: Node


def _places(first: Node, last: Node, path: tuple[int, ...] = ()) -> list[_Place]:
    if _is_line(first) and _is_line(last):
        return [] if _gap(first, last) == 0 else [_Place(path, first, last)]
    if (first.op, first.value, len(first.args)) != (last.op, last.value, len(last.args)):
        return [_Place(path, first, last)]
    return [place for i, arg in enumerate(first.args) for place in _places(arg, last.args[i], (*path, i))]


def _is_line(tree: Node) -> bool:
    """Whether it is linear in the index, with integer coefficients."""
    if tree.op == "power" or not is_whole(tree) or not all(map(_is_line, tree.args)) or tree.free:
        return False
    return tree.op in ("number", "index", "sum", "negative", "product") and linear_in(tree, None) is not None


def _slope_and_offset(tree: Node) -> tuple[int, int]:
    line = linear_in(tree, None)
    assert line is not None
    return int(line.slope), int(value_of(line.rest) or 0)


def _gap(first: Node, last: Node) -> int | None:
    """`last - first`, if that is a number."""
    (slope, offset), (other_slope, other_offset) = _slope_and_offset(first), _slope_and_offset(last)
    return other_offset - offset if slope == other_slope else None


def _steps(places: list[_Place], first: Node, second: Node) -> list[int] | None:
    """How far each place moves from one term to the next, if they differ in just these places, and by numbers."""
    found = _places(first, second)
    if [place.path for place in found] != [place.path for place in places]:
        return None
    gaps = [_gap(a, b) if _is_line(a) and _is_line(b) else None for _, a, b in found]
    return [gap for gap in gaps if gap] if all(gaps) else None


def _replaced(tree: Node, path: tuple[int, ...], new: Node) -> Node:
    if not path:
        return new
    args = [_replaced(arg, path[1:], new) if i == path[0] else arg for i, arg in enumerate(tree.args)]
    return node(tree.op, *args, value=tree.value, at=tree.at)


def _line(slope: int, offset: int, unknown: Node) -> Node:
    return plus(scaled(unknown, slope), number(offset)) if slope else number(offset)


def filled(source: Source, op: Binder, before: list[Node], after: list[Node], name: str, at: int) -> list[Node]:
    """The terms, with one sum in `name` in the place of the dots and of the neighbours that belong to them."""
    unclear = source.error(
        at, "It is unclear which terms these dots stand for. Write a sum or product, as in Sum_{k=0..n-1} a(k)."
    )
    places = _places(before[-1], after[0])
    if not places or not all(_is_line(place.first) and _is_line(place.last) for place in places):
        raise unclear
    spans = [_slope_and_offset(plus(last, scaled(first, -1))) for _, first, last in places]
    left = _run(places, before[::-1], -1)
    right = _run(places, after, 1)
    shown = left + right
    steps = shown[0] if shown else [1 if span > (0, 0) else -1 for span in spans]
    if any(other != steps for other in shown) or (not shown and any(abs(slope) > 1 for slope, _ in spans)):
        raise unclear
    # In a(1) - a(2) - ... - a(n), only the first term is added.
    subtracts = len(before) == len(left) + 2 and before[-1].op == "negative"
    if (_alternates(before[::-1][len(left) :]) and not subtracts) or _alternates(after[len(right) :]):
        raise unclear
    counts = {
        tuple(RATIONALS.divide(RATIONALS(x), RATIONALS(step)) for x in span)
        for span, step in zip(spans, steps, strict=True)
    }
    slope, offset = min(counts)
    if len(counts) > 1 or slope.denominator != 1 or offset.denominator != 1 or (int(slope), int(offset)) < (0, 1):
        raise unclear
    body, variable, index = before[-1], node("variable", value=name, at=at), node("index", at=at)
    for (path, first, _), step in zip(places, steps, strict=True):
        body = _replaced(body, path, plus(first, number(-step * len(left)), scaled(variable, step)))
    kept, low = before[: -1 - len(left)], 0
    if kept and not body.holds and (value := value_of(kept[-1])) is not None:  # as the 1 of 1 + 1/2 + ... + 1/n
        if value == value_of(substituted(body, name, number(-1))):
            kept, low = kept[:-1], -1
        elif not shown:
            raise unclear
    high = _line(int(slope), int(offset) + len(shown), index)
    return [*kept, node(op, body, number(low), high, value=name, at=at), *after[1 + len(right) :]]


def _alternates(terms: list[Node]) -> bool:
    """Whether the first two are alike but for a sign or a division, as in a(1) - a(2) + ..., which may go on so."""
    sizes = [term.args[0] if term.op in ("negative", "inverse") else term for term in terms[:2]]
    if len(sizes) < 2 or (sizes[0] is terms[0]) == (sizes[1] is terms[1]):
        return False
    places = _places(sizes[0], sizes[1])
    return bool(_steps(places, sizes[0], sizes[1]))


def _run(places: list[_Place], terms: list[Node], direction: int) -> list[list[int]]:
    """The steps to each further term of the same form, going away from the dots."""
    found = []
    for near, far in pairwise(terms):
        steps = _steps(places, near, far)
        if steps is None:
            break
        found.append([direction * step for step in steps])
    return found
