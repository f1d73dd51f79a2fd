"""Sets of indices: a range, and some residue classes within it."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpz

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

    def preimage(self, stride: int, shift: int) -> Domain:
        """The `n` for which it holds `stride·n + shift`. The stride is positive."""
        low, high = self.span
        span = Span(
            None if low is None else -((shift - low) // stride), None if high is None else (high - shift) // stride
        )
        residues = {r for r in range(self.modulus) if (stride * r + shift) % self.modulus in self.residues}
        return Domain.of(span, self.modulus, residues)

    @property
    def is_empty(self) -> bool:
        low, high = self.span
        if low is None or high is None:
            return not self.residues
        return all(low + (r - low) % self.modulus > high for r in self.residues)

    def text(self, index: str) -> str:
        parts = [] if self.span == EVERYWHERE else [span_text(self.span, index)]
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
    """Disjoint domains that cover every other `n`. Between two ends of spans, one sample tells for all."""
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
