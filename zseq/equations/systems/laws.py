"""The law of one sequence of a system, by level, from the rows of those that it depends on.

Those rows are a system of their own, whose law is that of the fixed lags, and the sequence is a subsequence of it. A
sequence that no row reads is just a sum of products of coefficients and other sequences, and has the law of that sum.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import reduce
from typing import Generic

from zseq.equations.fixed_lags.laws import law_of
from zseq.equations.fixed_lags.residue_rows import ResidueRows, residue_rows
from zseq.equations.systems.naming import SystemTable
from zseq.expressions.domains import Domain
from zseq.expressions.laws import Branch, of_formulas
from zseq.expressions.linear import Linear
from zseq.expressions.statement import Case
from zseq.expressions.tree import Node, node, number, product
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.laws import closure
from zseq.lazy.laws.law import Law, Lawless, Stretch
from zseq.lazy.memory.memo import Memo
from zseq.lazy.support import Span, disjoint


class Laws(Generic[E]):
    """For the solution with these terms. The rows before `sure_from` may yet turn out not to hold."""

    def __init__(
        self, table: SystemTable[E], given: Collection[int], term: Callable[[int], E], sure_from: int | None
    ) -> None:
        self._table, self._given, self._term, self._sure_from = table, given, term, sure_from
        self._field, self._size = table.field, table.layout.size
        self._rows: list[list[ResidueRows[E]]] = [[] for _ in range(self._size)]
        self._reads: list[set[int]] = [set() for _ in range(self._size)]
        for rows in table.classes:
            place = rows.top(0) % self._size
            self._rows[place].append(rows)
            self._reads[place].update((place - lag) % self._size for lag in rows.entries if lag)
        self._interleaved = Memo(self._law_of_places, forgetful=False)

    def _needed_by(self, place: int) -> frozenset[int]:
        needed, waiting = {place}, [place]
        while waiting:
            new = self._reads[waiting.pop()] - needed
            needed |= new
            waiting += new
        return frozenset(needed)

    def _law_of_places(self, places: frozenset[int]) -> Law[E]:
        """With zeros for the other sequences."""
        field, size, zero = self._field, self._size, number(0)
        spans = [rows.tops.span for place in places for rows in self._rows[place]]
        levels = Domain(reduce(Span.join, spans).plus(Span(-size, size)).preimage(size, 0)) if spans else Domain()
        classes: list[ResidueRows[E]] = []
        for place, own in enumerate(self._rows):
            vanishing = Case(zero, zero, Linear(size, {place: number(1)}, zero), levels)
            classes += own if place in places else residue_rows(field, vanishing, "n")
        return law_of(
            SystemTable(field, classes, self._table.layout),
            self._given,
            lambda i: self._term(i) if i % size in places else field.zero,
            self._sure_from,
        )

    def _by_rows(self, place: int) -> Law[E]:
        """The rows of the other sequences may settle a term that they read, though its own do not."""
        size, needed = self._size, self._needed_by(place)
        law = closure.of_subsequence(self._field, self._interleaved(needed), size, place)
        read = [
            rows.tops.span.plus(Span(-lag, -lag)).preimage(size, place)
            for other in set(range(size)) - needed
            for rows in self._rows[other]
            for lag in rows.entries
            if (other - lag) % size == place
        ]
        mask: Law[E] = Law((Stretch(span, Lawless.UNKNOWN) for span in disjoint(read)), Lawless.UNDEFINED)
        stretches: list[Stretch[E]] = []
        for stretch in law.stretches():
            stretches += mask.stretches(stretch.span) if stretch.rule is Lawless.UNDEFINED else [stretch]
        return Law(stretches)

    def _by_formula(self, place: int, rows: ResidueRows[E]) -> Law[E]:
        field, layout, top = self._field, self._table.layout, rows.top(0)

        def of_ratio(tree: Node) -> Law[E]:
            ratio = product([tree, node("inverse", rows.entries[0])])
            return closure.of_shift(of_formulas(field, [Branch(ratio)]), -layout.level(top))

        summands = [of_ratio(rows.rest)]
        for lag, tree in rows.entries.items():
            if lag:
                other = closure.of_shift(self._by_rows((place - lag) % self._size), layout.level(place - lag))
                summands.append(closure.of_product(field, of_ratio(tree), other))
        law = reduce(lambda first, second: closure.of_sum(field, first, second), summands)
        stretches = list(law.stretches(rows.tops.span.preimage(self._size, place)))
        return Law(stretches, Lawless.UNDEFINED)

    def _needs_formula(self, place: int) -> bool:
        """Whether it has one row for all n, which no other reads, and whose coefficients are not polynomials."""
        if self._field is not RATIONALS or self._sure_from is not None or len(self._rows[place]) != 1:
            return False
        (rows,) = self._rows[place]
        is_read = any(place in places for places in self._reads)
        return rows.tops.modulus == self._size and not (is_read or rows.hollow or rows.is_polynomial)

    def of(self, place: int) -> Law[E]:
        if not self._needs_formula(place):
            return self._by_rows(place)
        law = self._by_formula(place, self._rows[place][0])
        for level in (i // self._size for i in self._given if i % self._size == place):
            if law.at(level).rule is Lawless.UNDEFINED:
                own: Stretch[E] = Stretch(Span(level, level), Lawless.UNKNOWN)
                law = Law([*law.stretches(Span(None, level - 1)), own, *law.stretches(Span(level + 1))])
        return law
