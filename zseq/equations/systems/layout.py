"""The equations of a system, and where each of its terms lies when the sequences are interleaved.

Term `n` of a sequence lies in the *level* `n + offset`, at the sequence's own place. Offsets and places are chosen
so that an equation's own term comes after all that it reads: the offsets are longest paths in the graph of references
(Bellman and Ford), and the places follow the references within a level. Any layout is correct. A good one only spares
the elimination some work.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from zseq.errors import brief
from zseq.expressions.domains import Domain
from zseq.expressions.linear import equation_parts, integer_line
from zseq.expressions.source import Source
from zseq.expressions.statement import Case
from zseq.expressions.tree import Node, product, total


class Term(NamedTuple):
    sequence: str
    shift: int


class Coupling(NamedTuple):
    """`Σ coefficient·sequence(stride·n + shift) + rest = 0`, for each `n` of a domain."""

    stride: int
    coefficients: dict[Term, Node]
    rest: Node
    domain: Domain
    #: The last term of the sequence that the equation begins with.
    head: Term


def coupling_of(source: Source, case: Case, main: str) -> Coupling | None:
    """None unless all terms are a fixed distance apart, at indices that grow with n."""
    stride = 0
    coefficients: dict[Term, list[Node]] = {}
    rest = []
    for term, factors in equation_parts(source, case.left, case.right):
        if term is None:
            rest.append(product(factors))
            continue
        line = integer_line(source, term.args[0]) if term.op == "term" else None
        if line is None or line.slope <= 0 or line.slope != (stride or line.slope):
            return None
        stride = line.slope
        name = main if term.value is None else term.name
        coefficients.setdefault(Term(name, line.offset), []).append(product(factors))
    first = next(iter(coefficients)).sequence
    head = max(term for term in coefficients if term.sequence == first)
    summed = {term: total(found) for term, found in coefficients.items()}
    return Coupling(stride, summed, total(rest), case.domain, head)


class Layout:
    """`names` are in the order of their places within a level."""

    def __init__(self, names: Sequence[str], offsets: Mapping[str, int] | None = None) -> None:
        self.names, self.size = tuple(names), len(names)
        self._origins = {name: place + self.size * (offsets or {}).get(name, 0) for place, name in enumerate(names)}

    def position(self, name: str, n: int) -> int:
        return self._origins[name] + self.size * n

    def level(self, position: int) -> int:
        return position // self.size

    def term_at(self, position: int) -> Term:
        name = self.names[position % self.size]
        return Term(name, (position - self._origins[name]) // self.size)

    def text(self, position: int) -> str:
        """As the user writes the term."""
        name, n = self.term_at(position)
        return f"{name}({brief(n)})"


def _offsets(names: Sequence[str], couplings: Sequence[Coupling]) -> dict[str, int] | None:
    """The least that put no term in a later level than the head of its equation, if there are any."""
    offsets = dict.fromkeys(names, 0)
    for _ in names:
        before = dict(offsets)
        for coupling in couplings:
            last = max(offsets[name] + shift for name, shift in coupling.coefficients)
            offsets[coupling.head.sequence] = last - coupling.head.shift
        if offsets == before:
            return offsets
    return None


def _needed_first(needs: Mapping[str, list[str]]) -> Iterator[str]:
    """Each name after those that it needs, as far as circles allow."""
    seen = set()
    path = [("", iter(needs))]
    while path:
        name = next((name for name in path[-1][1] if name not in seen), None)
        if name is not None:
            seen.add(name)
            path.append((name, iter(needs[name])))
        elif finished := path.pop()[0]:
            yield finished


def layout_for(names: Sequence[str], couplings: Sequence[Coupling]) -> Layout:
    offsets = _offsets(names, couplings) or dict.fromkeys(names, 0)
    needs: dict[str, list[str]] = {name: [] for name in names}
    for coupling in couplings:
        own, level = coupling.head.sequence, offsets[coupling.head.sequence] + coupling.head.shift
        needs[own] += [name for name, shift in coupling.coefficients if offsets[name] + shift == level]
    return Layout(list(_needed_first(needs)), offsets)
