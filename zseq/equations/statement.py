"""What a text says, once it is read: cases that hold for certain n, and given values."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

from gmpy2 import mpz

from zseq.equations.linear import Linear
from zseq.equations.tree import Node, text
from zseq.fields.base import BaseField
from zseq.fields.sympy_text import element_text
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count


def common_modulus(*moduli: int) -> int:
    modulus = math.lcm(*moduli)
    check_count(20 * modulus, "Twenty times the period of the cases")
    return modulus


class Domain(NamedTuple):
    """The `n` in `span` with `n % modulus` among `residues`."""

    span: Span = EVERYWHERE
    modulus: int = 1
    residues: frozenset[int] = frozenset({0})

    @staticmethod
    def of(span: Span, modulus: int, residues: set[int]) -> Domain:
        """With the least modulus."""
        least = next(
            m
            for m in range(1, modulus + 1)
            if modulus % m == 0 and all((r + m) % modulus in residues for r in residues)
        )
        return Domain(span, least, frozenset(r % least for r in residues))

    def lifted(self, modulus: int) -> set[int]:
        """The residues for a multiple of the modulus."""
        return {r + k for r in self.residues for k in range(0, modulus, self.modulus)}

    def meet(self, other: Domain) -> Domain:
        modulus = common_modulus(self.modulus, other.modulus)
        return Domain.of(self.span.meet(other.span), modulus, self.lifted(modulus) & other.lifted(modulus))

    def join(self, other: Domain) -> Domain:
        """The residues of both, on the span of this one."""
        modulus = common_modulus(self.modulus, other.modulus)
        return Domain.of(self.span, modulus, self.lifted(modulus) | other.lifted(modulus))

    def image(self, stride: int, shift: int) -> Domain:
        """The values of `stride·n + shift`."""
        span = Span(*(None if end is None else stride * end + shift for end in self.span))
        modulus = stride * self.modulus
        return Domain(span, modulus, frozenset((stride * r + shift) % modulus for r in self.residues))

    @property
    def is_empty(self) -> bool:
        low, high = self.span
        if low is None or high is None:
            return not self.residues
        return all(low + (r - low) % self.modulus > high for r in self.residues)

    def text(self, index: str) -> str:
        parts = [span_text(self.span, index)] * (self.span != EVERYWHERE)
        if self.modulus == 2:
            parts.append(f"{index} is {'even' if 0 in self.residues else 'odd'}")
        elif self.modulus > 1:
            parts.append(f"{index} = {' or '.join(map(str, sorted(self.residues)))} (mod {self.modulus})")
        return " and ".join(parts)


def span_text(span: Span, index: str) -> str:
    low, high = (None if end is None else mpz(end) for end in span)
    if low is None or high is None:
        return f"{index} >= {low}" if high is None else f"{index} <= {high}"
    return f"{index} = {low}" if low == high else f"{low} <= {index} <= {high}"


def complement(domains: list[Domain]) -> list[Domain]:
    """Disjoint domains that cover every other `n`."""
    modulus = common_modulus(*(domain.modulus for domain in domains))
    cuts = {d.span.low for d in domains} | {d.span.high + 1 for d in domains if d.span.high is not None}
    ends: list[int | None] = [None, *sorted(cut for cut in cuts if cut is not None), None]
    found = []
    for low, stop in pairwise(ends):
        sample = low if low is not None else (stop or 0) - 1
        taken = [domain.lifted(modulus) for domain in domains if domain.span.holds(sample)]
        span = Span(low, None if stop is None else stop - 1)
        found.append(Domain.of(span, modulus, set(range(modulus)).difference(*taken)))
    return [domain for domain in found if not domain.is_empty]


class Case(NamedTuple):
    left: Node
    right: Node
    linear: Linear
    domain: Domain = Domain()

    @property
    def tops(self) -> Domain:
        """The indices of the rightmost term."""
        return self.domain.image(self.linear.stride, max(self.linear.coefficients))


def first_overlap(cases: list[Case]) -> Case | None:
    """A case whose rightmost term is also that of an earlier case."""
    check_count(len(cases) ** 2, "The square of the number of cases")
    tops = [case.tops for case in cases]
    return next((cases[i] for i, own in enumerate(tops) if not all(own.meet(t).is_empty for t in tops[:i])), None)


class Symmetry(NamedTuple):
    """`a(n + shift) = sign·a(mirror - n)` for all `n`."""

    shift: int
    mirror: int
    sign: int
    #: The right side, as written.
    tree: Node


class Statement(NamedTuple):
    sequence: str
    index_name: str
    cases: list[Case]
    values: dict[int, Any]
    #: Whether the text says "for all n in Z".
    everywhere: bool = False
    symmetry: Symmetry | None = None
    #: The name of the sequence in `text`, where its own would not read back.
    stand_in: str | None = None

    @property
    def has_range(self) -> bool:
        return self.everywhere or any(case.domain.span != EVERYWHERE for case in self.cases)

    def equations_text(self) -> str:
        lines = []
        for case in self.cases:
            sides = [case.left, *[self.symmetry.tree if self.symmetry else case.left] * bool(self.symmetry), case.right]
            condition = case.domain.text(self.index_name)
            word = " if " if case.domain.modulus > 1 else " for "
            lines.append(
                " = ".join(text(side, self.sequence, self.index_name) for side in sides)
                + (condition and word + condition)
            )
        return "; ".join(lines) + f" for all {self.index_name} in Z" * self.everywhere

    def text(self, field: BaseField) -> str:
        name = self.stand_in or self.sequence
        equations = self._replace(sequence=name).equations_text()
        values = [f"{name}({mpz(n)}) = {element_text(field, value)}" for n, value in sorted(self.values.items())]
        return f"{equations}; {', '.join(values)}" if values else equations
