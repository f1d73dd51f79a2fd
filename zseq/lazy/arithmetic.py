"""New sequences from old. Each has a rule for one term, and one for a stream.

None of them reads a term or works out a law until it is asked to. The laws come from `lazy/laws/closure.py`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import count, cycle, repeat

from zseq.errors import UndefinedTermError, brief
from zseq.fields.base import same_field
from zseq.fields.protocols import E
from zseq.lazy.core import MOST_STREAMS, Core, Part
from zseq.lazy.laws import closure
from zseq.lazy.laws.law import Law
from zseq.lazy.laws.linear import law_of_combination
from zseq.lazy.laws.reciprocal import law_of_reciprocal
from zseq.lazy.laws.shrinking import shrunk
from zseq.lazy.support import EVERYWHERE, Span


def _derived(
    operands: Sequence[Core[E]],
    term: Callable[[int], E],
    opener: Callable[[int, int], Iterator[E]],
    *,
    support: Span,
    law: Callable[[Core[E]], Law[E]],
) -> Core[E]:
    streams = 1 + sum(operand.streams for operand in operands)
    chosen = opener if streams <= MOST_STREAMS else None
    field = same_field(operands[0].field, operands[-1].field)
    core: Core[E] = Core(field, term, chosen, support=support, law=lambda: law(core))
    core.settle_near(operands)
    core.streams = min(streams, MOST_STREAMS)
    return core


def _made_of(core: Core[E], *parts: Part[E]) -> None:
    core.parts, core.height = parts, 1 + max(part.core.height for part in parts)
    core.stepped = all(part.core.stepped for part in parts)


def _law_of_product(x: Core[E], y: Core[E], product: Core[E]) -> Law[E]:
    return shrunk(product, closure.of_product(product.field, x.law(), y.law()))


def termwise(x: Core[E], y: Core[E], operation: Callable[[E, E], E]) -> Core[E]:
    """A sum, difference or product."""
    field = same_field(x.field, y.field)
    product = operation is operator.mul
    combine = field.multiply if product else lambda a, b: field.normal(operation(a, b))
    core = _derived(
        [x, y],
        lambda n: combine(x.term(n), y.term(n)),
        lambda n, step: map(combine, x.open(n, step), y.open(n, step)),
        support=x.support.meet(y.support) if product else x.support.join(y.support),
        law=partial(_law_of_product, x, y) if product else law_of_combination,
    )
    if not product:
        _made_of(core, Part(x, field.one), Part(y, combine(field.zero, field.one)))
    return core


def scaled(x: Core[E], scalar: E) -> Core[E]:
    scale = partial(x.field.multiply, scalar)
    core = _derived(
        [x],
        lambda n: scale(x.term(n)),
        lambda n, step: map(scale, x.open(n, step)),
        support=x.support,
        law=law_of_combination,
    )
    _made_of(core, Part(x, scalar))
    return core


def shifted(x: Core[E], k: int) -> Core[E]:
    core = _derived(
        [x],
        lambda n: x.term(n + k),
        lambda n, step: x.open(n + k, step),
        support=x.support.plus(Span(-k, -k)),
        law=law_of_combination,
    )
    _made_of(core, Part(x, x.field.one, k))
    core.origin, core.cheap = None if x.origin is None else x.origin - k, x.cheap.plus(Span(-k, -k))
    return core


def reflected(x: Core[E]) -> Core[E]:
    core = _derived(
        [x],
        lambda n: x.term(-n),
        lambda n, step: x.open(-n, -step),
        support=x.support.negated(),
        law=lambda _: closure.of_reversal(x.field, x.law()),
    )
    core.origin, core.cheap = None if x.origin is None else -x.origin, x.cheap.negated()
    core.stepped = x.stepped
    return core


def power(x: Core[E], exponent: int) -> Core[E]:
    if exponent < 0:
        return power(reciprocal(x), -exponent)
    field = x.field
    return _derived(
        [x],
        lambda n: field.power(x.term(n), exponent),
        lambda n, step: map(field.power, x.open(n, step), repeat(exponent)),
        support=x.support if exponent else EVERYWHERE,
        law=lambda core: shrunk(core, closure.of_power(field, x.law(), exponent)),
    )


def reciprocal(x: Core[E]) -> Core[E]:
    field = x.field

    def invert(n: int, term: E) -> E:
        if field.is_zero(term):
            raise UndefinedTermError(
                f"The quotient has no term at {brief(n)}, because the divisor is zero there. "
                "Read only terms where it is not."
            )
        return field.divide(field.one, term)

    return _derived(
        [x],
        lambda n: invert(n, x.term(n)),
        lambda n, step: map(invert, count(n, step), x.open(n, step)),
        support=EVERYWHERE,
        law=lambda _: law_of_reciprocal(x),
    )


def subsequence(x: Core[E], stride: int, offset: int) -> Core[E]:
    if stride < 0:
        return reflected(subsequence(x, -stride, offset))

    core = _derived(
        [x],
        lambda n: x.term(stride * n + offset),
        lambda n, step: x.skipping(stride * n + offset, stride * step),
        support=x.support.preimage(stride, offset),
        law=lambda core: shrunk(core, closure.of_subsequence(x.field, x.law(), stride, offset)),
    )
    core.origin = None if x.origin is None else (x.origin - offset) // stride
    # A window of several terms must fit, however long the stride.
    core.cheap = x.cheap.preimage(stride, offset).plus(Span(1, -1))
    return core


def interleaving(operands: Sequence[Core[E]]) -> Core[E]:
    field, size = reduce(same_field, (x.field for x in operands)), len(operands)

    def stream(n: int, step: int) -> Iterator[E]:
        streams = []
        for index in range(n, n + step * size, step):
            streams.append(operands[index % size].open(index // size, step))
            yield next(streams[-1])
        yield from map(next, cycle(streams))

    core = _derived(
        operands,
        lambda n: operands[n % size].term(n // size),
        stream,
        support=reduce(Span.join, (x.support for x in operands)).blocks(size),
        law=lambda core: shrunk(core, closure.of_interleaving(field, [x.law() for x in operands])),
    )
    core.origin, core.cheap = None if core.origin is None else core.origin * size, core.cheap.blocks(size)
    return core
