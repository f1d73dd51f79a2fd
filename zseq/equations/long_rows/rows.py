"""A row of an equation at one n, as `constant + Σ weight·term = 0`, and the memory that it may draw on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Generic, NamedTuple

from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.limits import check_steps

#: What it costs to remember a term, beyond its own size.
ENTRY_BITS = 2**10


class Term(NamedTuple):
    sequence: str
    place: int


class NotWhole(Exception):
    """A row needs a term whose index is not an integer."""

    def __init__(self, sequence: str, place: Rational) -> None:
        self.sequence, self.place = sequence, place


class Block(NamedTuple, Generic[E]):
    """`scale·Σ weights[i]·sequence(places[i])`."""

    sequence: str
    places: Sequence[int]
    weights: Sequence[E]
    scale: E
    #: If it goes on with a running sum, the partial sums by their length. The one of length `done` is part of it.
    partial_sums: dict[int, E] | None = None
    done: int = 0


class Memory(Generic[E]):
    """The terms and the partial sums that are known. An entry never changes, so threads may share it."""

    def __init__(self, given: Mapping[str, Mapping[int, E]]) -> None:
        self.terms = {sequence: dict(values) for sequence, values in given.items()}
        self.partial_sums: dict[object, dict[int, E]] = {}
        self.bits = 0


class Row(Generic[E]):
    """A row as it is being written. With a `memory`, what is summed there goes into the constant."""

    def __init__(self, n: int, constant: E, head: Term | None = None, memory: Memory[E] | None = None) -> None:
        self.n, self.constant, self.head, self.memory = n, constant, head, memory
        self.blocks: list[Block[E]] = []
        self.steps = 0
        #: The product of the lengths of the sums that are open.
        self.repeats = 1

    def spend(self, count: int) -> None:
        self.steps += count
        check_steps(max(self.steps, self.repeats * count), "This sum")


def entries(row: Row[E], field: BaseField[E]) -> dict[Term, E]:
    """The coefficients that are not zero."""
    found: dict[Term, E] = {}
    for block in row.blocks:
        for place, weight in zip(block.places, block.weights, strict=True):
            term = Term(block.sequence, place)
            found[term] = found.get(term, field.zero) + block.scale * weight
    return {term: field.normal(weight) for term, weight in found.items() if not field.is_zero(weight)}
