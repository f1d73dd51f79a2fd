"""The law of a sum of multiples of shifts.

The whole expression is first written in the sequences that it is made from, so terms that cancel cost nothing, and
many nearby shifts of one sequence keep its order. What is left is added in pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from heapq import heappop, heappush

from zseq.errors import LimitError, UndefinedTermError, UnderdeterminedError
from zseq.fields.linalg import dot
from zseq.fields.protocols import E
from zseq.lazy.core import Core, Part
from zseq.lazy.laws import closure
from zseq.lazy.laws.law import Law, Lawless, is_reversible
from zseq.lazy.laws.shortcut import is_far
from zseq.lazy.laws.shrinking import shrunk
from zseq.lazy.support import EVERYWHERE, Span

#: A sum that is used at more shifts than this is not written out, since their number could double at each level.
_MOST_SHIFTS = 64
#: Shifts further apart than this are treated as different sequences.
_WIDEST_GAP = 16


def law_of_combination(core: Core[E]) -> Law[E]:
    found = [_image(base, cluster) for base, weights in _expanded(core) for cluster in _clusters(weights)]
    while len(found) > 1:
        found = [_sum(*found[i : i + 2]) if i + 1 < len(found) else found[i] for i in range(0, len(found), 2)]
    return found[0].law()


def cancelled(core: Core[E]) -> Core[E]:
    """The same sequence. Its far terms leave out what cancels, if that is known to be defined everywhere."""
    field = core.field

    @cache
    def remaining() -> list[Part[E]]:
        try:
            return [
                Part(base, weight, k)
                for base, weights in _expanded(core)
                for k, weight in weights.items()
                if not (field.is_zero(weight) and _is_total(base))
            ]
        except LimitError:
            return [Part(core, field.one)]

    def term(n: int) -> E:
        if not is_far(abs(n - (core.origin or 0))):
            return core.term(n)
        parts = remaining()
        return dot(field, [part.weight for part in parts], [part.core.term(n + part.shift) for part in parts])

    return Core(field, term, law=core.law, origin=core.origin)


def _is_total(core: Core[E]) -> bool:
    """Whether one rule, which runs both ways, carries some readable terms over all of ℤ."""
    stretch = core.law().at(0)
    if stretch.span != EVERYWHERE or isinstance(stretch.rule, Lawless) or not is_reversible(core.field, stretch.rule):
        return False
    try:
        core.read(stretch.window(stretch.rule.order, core.origin or 0))
    except (UndefinedTermError, UnderdeterminedError):
        return False
    return True


def _expanded(core: Core[E]) -> list[tuple[Core[E], dict[int, E]]]:
    """Sequences, each with the weights of its shifts. A sum is opened only after all that use it."""
    field = core.field
    weights = {core: {0: field.one}}
    waiting, bases = [(-core.height, 0, core)], []
    while waiting:
        *_, node = heappop(waiting)
        if not node.parts or len(weights[node]) > _MOST_SHIFTS:
            node.law()  # here, so that little is done twice if the memo has to unwind a long chain
            bases.append((node, weights[node]))
            continue
        for part in node.parts:
            if part.core not in weights:
                weights[part.core] = {}
                heappush(waiting, (-part.core.height, len(weights), part.core))
            total = weights[part.core]
            for k, weight in weights[node].items():
                added = field.multiply(weight, part.weight)
                total[k + part.shift] = field.normal(total.get(k + part.shift, field.zero) + added)
    return bases


def _clusters(weights: dict[int, E]) -> Iterator[dict[int, E]]:
    cluster: dict[int, E] = {}
    for k in sorted(weights):
        if cluster and k - next(reversed(cluster)) > _WIDEST_GAP:
            yield cluster
            cluster = {}
        cluster[k] = weights[k]
    yield cluster


def _image(base: Core[E], weights: dict[int, E]) -> Core[E]:
    field, first = base.field, min(weights)

    def law() -> Law[E]:
        found = closure.of_image(field, base.law(), weights)
        return shrunk(image, found) if len(weights) > 1 else found

    image: Core[E] = Core(
        field,
        lambda n: dot(field, weights.values(), [base.term(n + k) for k in weights]),
        law=law,
        origin=None if base.origin is None else base.origin - first,
    )
    image.cheap = base.cheap.plus(Span(-first, -max(weights)))
    return image


def _sum(x: Core[E], y: Core[E]) -> Core[E]:
    field = x.field
    total: Core[E] = Core(
        field,
        lambda n: field.normal(x.term(n) + y.term(n)),
        law=lambda: shrunk(total, closure.of_sum(field, x.law(), y.law())),
    )
    total.settle_near([x, y])
    return total
