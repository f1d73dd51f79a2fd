"""New sequences from old. Each has a rule for one term, and one for a stream.

What is known of the operands carries over without reading a term. Solutions of constant recurrences of orders r and s
have a sum of order at most r + s, and a product of order at most r·s (Kauers and Paule, The Concrete Tetrahedron, 4.2).
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from zseq.fields.base import same_field
from zseq.fields.protocols import E
from zseq.lazy.core import ConstantTail, Continuation, Core, Part
from zseq.lazy.laws import closure
from zseq.lazy.laws.law import Law
from zseq.lazy.laws.linear import law_of_combination
from zseq.lazy.laws.shrinking import shrunk
from zseq.lazy.outline import NO_OUTLINE, Outline
from zseq.lazy.support import Span

#: Arithmetic on at most this many operands streams by combining their streams; on more, through the memo.
_MOST_STREAMS = 32


def _derived(
    operands: Sequence[Core[E]],
    term: Callable[[int], E],
    opener: Callable[[int, int], Iterator[E]],
    *,
    support: Span,
    law: Callable[[Core[E]], Law[E]],
    tail: ConstantTail | None = None,
    outline: Outline = NO_OUTLINE,
) -> Core[E]:
    streams = 1 + sum(operand.streams for operand in operands)
    chosen = opener if streams <= _MOST_STREAMS else None
    core: Core[E] = Core(
        operands[0].field, term, chosen, support=support, law=lambda: law(core), tail=tail, outline=outline
    )
    core.settle_near(operands)
    core.streams = min(streams, _MOST_STREAMS)
    return core


def _made_of(core: Core[E], *parts: Part[E]) -> None:
    core.parts, core.height = parts, 1 + max(part.core.height for part in parts)


def _law_of_product(x: Core[E], y: Core[E], product: Core[E]) -> Law[E]:
    return shrunk(product, closure.of_product(x.field, x.law(), y.law()))


def termwise(x: Core[E], y: Core[E], operation: Callable[[E, E], E]) -> Core[E]:
    """A sum, difference or product."""
    field = same_field(x.field, y.field)
    product = operation is operator.mul
    combine = field.multiply if product else lambda a, b: field.normal(operation(a, b))
    tail = None
    if x.tail and y.tail:
        order = x.tail.order * y.tail.order if product else x.tail.order + y.tail.order
        tail = ConstantTail(Span(x.tail.start).meet(Span(y.tail.start)).low, order)
    core = _derived(
        [x, y],
        lambda n: combine(x.term(n), y.term(n)),
        lambda n, step: map(combine, x.open(n, step), y.open(n, step)),
        support=x.support.meet(y.support) if product else x.support.join(y.support),
        tail=tail,
        law=partial(_law_of_product, x, y) if product else law_of_combination,
        outline=x.outline.meet(y.outline),
    )
    if not product:
        _made_of(core, Part(x, field.one), Part(y, combine(field.zero, field.one)))
    if not tail and (first := x.regular()) and (second := y.regular()):
        last = Span(None, first.last).meet(Span(None, second.last)).high
        core.continuation = Continuation(termwise(first.core, second.core, operation), last)
    return core


def scaled(x: Core[E], scalar: E) -> Core[E]:
    scale = partial(x.field.multiply, scalar)
    core = _derived(
        [x],
        lambda n: scale(x.term(n)),
        lambda n, step: map(scale, x.open(n, step)),
        support=x.support,
        tail=x.tail,
        law=law_of_combination,
        outline=x.outline,
    )
    _made_of(core, Part(x, scalar))
    if x.continuation:
        core.continuation = Continuation(scaled(x.continuation.core, scalar), x.continuation.last)
    return core


def shifted(x: Core[E], k: int) -> Core[E]:
    tail = x.tail
    if tail and tail.start is not None:
        tail = ConstantTail(tail.start - k, tail.order)
    core = _derived(
        [x],
        lambda n: x.term(n + k),
        lambda n, step: x.open(n + k, step),
        support=x.support.plus(Span(-k, -k)),
        tail=tail,
        law=law_of_combination,
        outline=x.outline.shift(k),
    )
    _made_of(core, Part(x, x.field.one, k))
    core.origin, core.cheap = None if x.origin is None else x.origin - k, x.cheap.plus(Span(-k, -k))
    if x.continuation and x.continuation.last is not None:
        core.continuation = Continuation(shifted(x.continuation.core, k), x.continuation.last - k)
    return core


def reflected(x: Core[E]) -> Core[E]:
    core = _derived(
        [x],
        lambda n: x.term(-n),
        lambda n, step: x.open(-n, -step),
        support=x.support.negated(),
        tail=x.tail if x.tail and x.tail.start is None else None,
        law=lambda _: closure.of_reversal(x.field, x.law()),
        outline=x.outline.reversal(),
    )
    core.origin, core.cheap = None if x.origin is None else -x.origin, x.cheap.negated()
    return core
