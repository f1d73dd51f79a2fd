"""From conditions on several variables to nested sums, each with its own bounds.

The innermost variable takes every condition that mentions it. One that is linear in it is a bound, and any other is a
test. That each lower bound is below each upper one is then a spare bound for the outer variables (Fourier–Motzkin).
"""

from __future__ import annotations

from typing import Literal, NamedTuple

from zseq.errors import brief
from zseq.expressions.algebra import is_whole, linear_in, plus, scaled, value_of
from zseq.expressions.source import Source
from zseq.expressions.tree import Binder, Node, Test, node, number
from zseq.limits import check_count
from zseq.text.sums.vanishing import last_nonzero


class Limit(NamedTuple):
    """A condition on variables. A "spare" is a `<=` that follows from the others."""

    relation: Literal["<", "<=", "spare", Test]
    left: Node
    right: Node


class Range(NamedTuple):
    """As in `k=low..high`."""

    low: Node
    high: Node | None


class _Bounds(NamedTuple):
    lows: list[Node]
    highs: list[Node]


def _add_bound(bounds: _Bounds, name: str, limit: Limit) -> bool:
    """Whether the condition is linear in the variable, and so could be added."""
    left, right = linear_in(limit.left, name), linear_in(limit.right, name)
    if left is None or right is None or left.slope == right.slope:
        return False
    if left.slope > right.slope:
        edge = scaled(plus(right.rest, scaled(left.rest, -1)), 1, left.slope - right.slope)
        if limit.relation == "<":
            edge = plus(edge if is_whole(edge) else node("ceiling", edge), number(-1))
    else:
        edge = scaled(plus(left.rest, scaled(right.rest, -1)), 1, right.slope - left.slope)
        if limit.relation == "<":
            edge = plus(edge if is_whole(edge) else node("floor", edge), number(1))
    if left.slope > right.slope or limit.relation == "equals":
        bounds.highs.append(edge)
    if left.slope < right.slope or limit.relation == "equals":
        bounds.lows.append(edge)
    return True


def _tests(limit: Limit) -> list[Node]:
    relation, left, right = limit
    if relation == "spare":
        return []
    if relation == "<" or relation == "<=":
        at_most = node("equals", node("max", left, right), right)
        return [at_most, node("differs", left, right)] if relation == "<" else [at_most]
    return [node(relation, left, right)]


def _tightest(op: Literal["min", "max"], edges: list[Node]) -> Node:
    best = edges[0]
    for edge in edges[1:]:
        both = node(op, best, edge)
        value = value_of(both)
        best = both if value is None else number(value)
    return best


def _multiple(name: str, limits: list[Limit]) -> Node | None:
    """What the variable is said to divide."""
    for relation, left, right in limits:
        base = left.args[0] if left.op == "power" and (value_of(left.args[1]) or 0) >= 1 else left
        if relation == "divides" and base.op == "variable" and base.name == name and name not in right.free:
            return right
    return None


def _bounds(name: str, stated: Range | None, limits: list[Limit], tests: list[Node]) -> _Bounds:
    """What is no bound is added to `tests`."""
    bounds, spare = _Bounds([], []), _Bounds([], [])
    if stated:
        bounds.lows.append(stated.low)
        bounds.highs.extend([stated.high] if stated.high else [])
    for limit in limits:
        is_test = limit.relation in ("divides", "differs") or (limit.relation == "equals" and stated and stated.high)
        if is_test or not _add_bound(spare if limit.relation == "spare" else bounds, name, limit):
            tests += _tests(limit)
    if multiple := _multiple(name, limits):
        spare = _Bounds([], [multiple])
        bounds.lows.extend([] if stated else [number(1)])
    return _Bounds(bounds.lows or spare.lows, bounds.highs or spare.highs)


def nested(
    source: Source,
    op: Binder,
    body: Node,
    variables: dict[str, Range | None],
    limits: list[Limit],
    at: int,
    endless: Node | None,
) -> Node:
    """The first variable is the outermost. `endless` is the upper bound of an infinite range, where one is allowed."""
    for depth, name in reversed(list(enumerate(variables))):
        own = [limit for limit in limits if name in limit.left.free | limit.right.free or depth == 0]
        limits = [limit for limit in limits if name not in limit.left.free | limit.right.free]
        if name == "p" and not variables[name] and _multiple(name, own):
            raise source.error(at, "By custom, p may run over primes only. For all divisors, name the variable d.")
        tests: list[Node] = []
        lows, highs = _bounds(name, variables[name], own, tests)
        if not lows:
            raise source.error(at, f"{brief(name)} has no lower bound. Give its range, as in {name}=0..n.")
        if not highs:
            last = last_nonzero(body, name) if op == "sum over" else None
            if last is None and endless is None:
                raise source.error(
                    at,
                    f"{brief(name)} has no upper bound, and nothing shows that only finitely many terms count. "
                    f"Give its range, as in {name}=0..n.",
                )
            highs = [last] if last else []
        check_count(100 * (len(limits) + len(lows) * len(highs)), "The work to sort the conditions of this sum")
        limits += [Limit("spare", low, high) for low in lows for high in highs]
        high = endless if endless and not highs else _tightest("min", highs)
        body = node(op, body, _tightest("max", lows), high, *tests, value=name, at=at)
    return body
