"""Terms on demand: each is solved from its row, once the others in that row are known.

The requests wait on a stack of our own. A dense run of terms is served from the lowest up, which keeps the stack short.
Scattered ones are served from the highest down, so that a chain which is too long shows at once. Every term is
remembered, since any later row may need it. The general memo would forget terms that a long row is about to read.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from itertools import accumulate
from operator import mul
from typing import Generic, NamedTuple

from zseq.equations.long_rows.definitions import Definitions, Failure, name_of
from zseq.equations.long_rows.rows import ENTRY_BITS, Block, Memory, Row, Term
from zseq.errors import InconsistentError, UnderdeterminedError, brief
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.limits import check_bits, check_steps, check_total_bits, current, search_failed
from zseq.progress import SHORT, Report, stage

#: Once the remembered terms fill this many bits, the next request starts afresh.
_MOST_REMEMBERED_BITS = 2**32
#: A summand counts as one more step for each this many bits of the term.
_STEP_BITS = 2**12
#: The work that is left is estimated once in this many terms, or levels of the stack.
_STRIDE = 256
#: Deeper in the stack, a request gives up its row while it waits, and writes it again.
_MOST_OPEN_ROWS = 4096
#: A run is dense if it has more terms than this, and its mean gap is no greater.
_DENSE = 16


class _Waiting(NamedTuple):
    """A request on the stack, with what it still needs. The last of those is next."""

    term: Term
    needed: list[Term]


#: Yields the terms that it lacks, highest first, and gives the value.
_Attempt = Generator[list[Term], None, E | Failure]


class _Request(Generic[E]):
    """The work for one term."""

    def __init__(self, definitions: Definitions[E], memory: Memory[E], asked: Term) -> None:
        self._definitions, self._field, self._memory, self._asked = definitions, definitions.field, memory, asked
        self._failures: dict[Term, Failure] = {}
        self._open: set[Term] = set()
        self._stack: list[_Waiting] = []
        #: What is left of the outermost dense run. Each of its terms will cost no less than the latest.
        self._run: list[Term] = []
        self._steps = self._bits = self._count = self._rises = 0

    def run(self, report: Report | None) -> E:
        stack, known = self._stack, self._memory.terms
        attempts: dict[Term, _Attempt[E]] = {}
        self._push(self._asked)
        while stack:
            term, needed = stack[-1]
            if needed:
                other = needed.pop()
                if other.place not in known[other.sequence] and other not in self._failures:
                    self._push(other)
                continue
            attempt, before = attempts.pop(term, None) or self._attempt(term), self._steps
            try:
                needed += next(attempt)
            except StopIteration as stop:
                self._open.remove(stack.pop().term)
                self._record(term, stop.value, self._steps - before)
                if report and self._count and self._count % SHORT == 0:
                    report(self._count)
            else:
                self._watch_rise(term, needed)
                is_dense = len(needed) > _DENSE and needed[0].place - needed[-1].place <= _DENSE * len(needed)
                if not is_dense:
                    needed.reverse()
                elif not self._run:
                    self._run = needed
                if len(stack) <= _MOST_OPEN_ROWS:
                    attempts[term] = attempt
        if failure := self._failures.get(self._asked):
            raise failure.error(self._asked)
        return known[self._asked.sequence][self._asked.place]

    def _push(self, term: Term) -> None:
        self._open.add(term)
        self._stack.append(_Waiting(term, []))
        if len(self._stack) % _STRIDE == 0:
            self._estimate_descent()

    def _estimate_descent(self) -> None:
        """Refuse a chain that, at its present pace, is too far from any given value."""
        (sequence, place), earlier = self._stack[-1].term, self._stack[-_STRIDE].term
        if place < earlier.place:
            floor = max([self._definitions.start, *(i for i in self._definitions.given[sequence] if i < place)])
            left = (place - floor) * _STRIDE // (earlier.place - place) - len(self._memory.terms[sequence])
            what = f"The chain of terms that leads to {name_of(self._asked)}"
            check_steps(len(self._stack) + left, what)
            check_total_bits((len(self._stack) + left) * (ENTRY_BITS + place.bit_length()), what)

    def _watch_rise(self, term: Term, needed: list[Term]) -> None:
        highest = max(term.place, self._asked.place)
        if needed[0].place > highest:
            self._rises += sum(other.place > highest for other in needed)
            growth = needed[0].place.bit_length() - 2 * self._asked.place.bit_length()
            if max(2 * self._rises, 32 * growth) > current().max_search:
                raise search_failed(f"a base case of {name_of(self._asked)}, whose rows need ever larger indices,")

    def _record(self, term: Term, outcome: E | Failure, steps: int) -> None:
        if isinstance(outcome, Failure):
            self._failures[term] = outcome
            return
        bits = self._field.bits(outcome)
        check_bits(bits)
        self._memory.terms[term.sequence][term.place] = outcome
        cost = bits + ENTRY_BITS + term.place.bit_length()
        self._memory.bits += cost
        self._bits += cost
        self._steps += steps * (bits // _STEP_BITS)
        self._count += 1
        if self._stack and (self._count % _STRIDE == 0 or bits > _STEP_BITS):
            left, what = len(self._run), f"{name_of(self._asked)}, with the terms before it,"
            check_steps(self._steps + left * steps * (1 + bits // _STEP_BITS), what)
            check_total_bits(self._bits + (left + len(self._stack) // 2) * cost, what)

    def _attempt(self, term: Term) -> _Attempt[E]:
        """Every row that defines the term must agree."""
        found: list[tuple[E, int]] = []
        failure = None
        for rule, n in self._definitions.defining(term):
            row = self._definitions.row(rule, n, term, self._memory)
            outcome = row if isinstance(row, Failure) else (yield from self._solved(row, term))
            if isinstance(outcome, Failure):
                failure = failure or outcome
            else:
                found.append((outcome, n))
        if not found:
            return failure or self._definitions.unreached(term)
        (value, first), where = found[0], self._definitions.where
        for other, n in found[1:]:
            if not self._field.equal(value, other):
                reason = f"one row, {where(first)}, gives {brief(value)}, and another, {where(n)}, {brief(other)}"
                return Failure(term, InconsistentError, reason)
        return value

    def _solved(self, row: Row[E], term: Term) -> _Attempt[E]:
        field, lead, rest = self._field, self._field.zero, row.constant
        self._steps += row.steps + len(row.blocks)
        check_steps(self._steps, "This term, with those that it needs,")
        postponed = []
        for block in row.blocks:
            if block.sequence == term.sequence and term.place in block.places:
                own, block = _without(block, term.place, field)
                lead = lead + own
            if block.places:
                try:
                    rest = rest + self._total(block, map(self._memory.terms[block.sequence].__getitem__, block.places))
                except KeyError:
                    postponed.append(block)
        if postponed:
            weights = self._unknown(postponed)
            missing = [other for other, weight in weights.items() if not field.is_zero(weight)]
            # An earlier term that drops out of this row may be free, but its own row must be able to hold.
            passed = [
                other for other, weight in weights.items() if other.place < term.place or not field.is_zero(weight)
            ]
            if wanted := [other for other in passed if other not in self._open and other not in self._failures]:
                yield wanted
            for other in reversed(passed):
                if (failure := self._failures.get(other)) and failure.kind is InconsistentError:
                    return failure
            if failure := self._obstacle(term, row.n, missing):
                return self._dropped(term, row.n) if field.is_zero(lead) else failure
            rest = rest + self._late_total(postponed)
        if not field.is_zero(lead):
            if not field.is_unit(lead):
                where = self._definitions.where(row.n)
                reason = f"its coefficient {where} is {brief(lead)}, which is not a unit in {field!r}"
                return Failure(term, UnderdeterminedError, reason)
            return field.normal(field.quotient(field.normal(-rest), field.normal(lead)))
        if field.is_zero(rest):
            return self._dropped(term, row.n)
        where = self._definitions.where(row.n)
        reason = f"it drops out of its row, {where}, which then reads {brief(field.normal(rest))} = 0"
        return Failure(term, InconsistentError, reason)

    def _dropped(self, term: Term, n: int) -> Failure:
        return Failure(term, UnderdeterminedError, f"it drops out of its row, {self._definitions.where(n)}")

    def _total(self, block: Block[E], values: Iterable[E]) -> E:
        products = map(mul, block.weights, values)
        if block.partial_sums is None:
            total: E = sum(products, self._field.zero)
        else:
            sums = list(accumulate(products, initial=block.partial_sums[block.done]))
            block.partial_sums.update(enumerate(sums, block.done))
            total = sums[-1]
        return block.scale * total

    def _late_total(self, blocks: Sequence[Block[E]]) -> E:
        """The terms that are still unknown cancel in the row. A partial sum that holds one is not kept."""
        field, known = self._field, self._memory.terms
        absent = {(block.sequence, i) for block in blocks for i in block.places if i not in known[block.sequence]}
        total = field.zero
        for block in blocks:
            sequence, places, weights, _, sums, done = block
            pairs = zip(places, weights, strict=True)
            if sums and any((sequence, i) in absent and not field.is_zero(weight) for i, weight in pairs):
                block = block._replace(partial_sums={done: sums[done]})
            values = (field.zero if (sequence, i) in absent else known[sequence][i] for i in places)
            total = total + self._total(block, values)
        return total

    def _unknown(self, blocks: Sequence[Block[E]]) -> dict[Term, E]:
        """The unknown terms with their coefficients, highest first."""
        field = self._field
        weights: dict[Term, E] = {}
        for block in blocks:
            known = self._memory.terms[block.sequence]
            for place, weight in zip(block.places, block.weights, strict=True):
                if place not in known:
                    term = Term(block.sequence, place)
                    weights[term] = weights.get(term, field.zero) + block.scale * weight
        ordered = sorted(weights, key=lambda term: -term.place)
        return {term: weights[term] for term in ordered}

    def _obstacle(self, term: Term, n: int, needed: Sequence[Term]) -> Failure | None:
        for other in reversed(needed):
            if other.place in self._memory.terms[other.sequence]:
                continue
            if self._definitions.is_outside(other):
                return self._definitions.reaching_out(term, n, other)
            if other in self._failures:
                return self._failures[other]
            return Failure(other, UnderdeterminedError, f"it needs itself, by way of {name_of(term)}")
        return None


def _without(block: Block[E], place: int, field: BaseField[E]) -> tuple[E, Block[E]]:
    """The coefficient of one of its terms, and the block of the others."""
    sequence, places, weights, scale, _, _ = block
    if len(places) == 1:
        return scale * weights[0], Block(sequence, (), (), scale)
    if isinstance(places, range) and place == places[-1]:
        return scale * weights[-1], Block(sequence, places[:-1], weights[:-1], scale)
    own = sum((weight for i, weight in zip(places, weights, strict=True) if i == place), field.zero)
    others = [weight for i, weight in zip(places, weights, strict=True) if i != place]
    return scale * own, Block(sequence, [i for i in places if i != place], others, scale)


class Terms(Generic[E]):
    """The terms of all the sequences."""

    def __init__(self, definitions: Definitions[E]) -> None:
        self._definitions, self._memory = definitions, Memory(definitions.given)

    def term(self, sequence: str, place: int) -> E:
        memory = self._memory
        if place in memory.terms[sequence]:
            return memory.terms[sequence][place]
        if memory.bits > _MOST_REMEMBERED_BITS:
            memory = self._memory = Memory(self._definitions.given)
        with stage(None, "terms") as report:
            return _Request(self._definitions, memory, Term(sequence, place)).run(report)
