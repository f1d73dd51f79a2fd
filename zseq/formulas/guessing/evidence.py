"""When a fit is believed.

Its cost is the count of the numbers needed to state it: coefficients, and the terms that it does not give. Each term
beyond its cost is evidence for it. Where terms take few values they agree by chance, so evidence is also counted in
bits, and more are asked for where more candidates are tried.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Generic, NamedTuple

from zseq.fields.base import BaseField
from zseq.fields.finite import FiniteField
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import element_text
from zseq.formulas.guessing.ansatz import Rule, Sample

#: Orders and degrees up to this are tried one by one. The many beyond it need twice the bits.
USUAL = 12
#: The bits of evidence for each term that is held back.
_BITS = 4
#: So many irregular first terms cost no further bits.
_IRREGULAR = 8
#: The values that terms take are counted among so many.
_SURVEYED = 200


class Fit(NamedTuple, Generic[E]):
    """One rule for all terms, or one for each residue class."""

    cost: int
    rules: list[Rule[E]]


def _frequencies(field: BaseField[E], terms: Sequence[E]) -> list[int]:
    return list(Counter(element_text(field, term) for term in terms[-_SURVEYED:]).values())


def _element_bits(field: BaseField[E]) -> float:
    return field.degree * math.log2(field.characteristic) if isinstance(field, FiniteField) else math.inf


def silent_rows(sample: Sample[E], rule: Rule[E]) -> int:
    """The number of rows whose leading coefficient vanishes, so that they predict nothing."""
    if not rule.shape.degree:
        return 0
    field, lead = sample.field, sample.function(rule.polynomials[0])
    return sum(field.is_zero(lead(field(i))) for i in rule.tops)


def leading_zeros(sample: Sample[E]) -> int:
    return next((i for i, term in enumerate(sample.terms) if not sample.field.is_zero(term)), 0)


def convincing(sample: Sample[E], rule: Rule[E], confirm: int) -> Fit[E] | None:
    """The fit of one rule for all terms, if there is enough evidence for it."""
    field, terms, count = sample.field, sample.terms, sample.count
    (order, degree, _), first = rule.shape, rule.tops.start
    if any(all(map(field.is_zero, rule.polynomials[j])) for j in (0, -1)):
        return None
    silent = silent_rows(sample, rule)
    cost = rule.shape.size - 1 + first + silent
    evidence, irregular = count - cost, max(first - order - leading_zeros(sample), 0)
    if evidence < confirm or irregular > max(evidence, count // 3):
        return None
    if degree:
        # Roots can be placed at the few rows where a run of equal terms ends, so a run counts only once.
        changes = [not field.equal(a, b) for a, b in pairwise(terms)]
        fresh = sum(any(changes[max(i - order - 1, 0) : i]) for i in rule.tops)
        if fresh - (order + 1) * (degree + 1 + silent) + 1 < confirm:
            return None
    bits = _element_bits(field)
    if degree or irregular:
        alphabet = len(_frequencies(field, terms))
        if 2 * alphabet <= min(count, _SURVEYED):
            bits = min(bits, math.log2(max(alphabet, 2)))
    needed = _BITS * confirm * (2 if degree and max(order, degree) > USUAL else 1)
    if evidence * bits < needed + 2 * math.log2(max(irregular / _IRREGULAR, 1)):
        return None
    return Fit(cost, [rule])


def _surprise(field: BaseField[E], terms: Sequence[E]) -> float:
    """The bits in the agreement of two of these terms, if they take few values."""
    counts = _frequencies(field, terms)
    total = sum(counts)
    return math.inf if 2 * len(counts) > total else math.log2(total**2 / sum(c * c for c in counts))


def convinces_by_classes(sample: Sample[E], evidence: int, choices: int, confirm: int) -> bool:
    """Whether the evidence of all classes together is enough. Each shape that was chosen freely costs some bits."""
    field, terms = sample.field, sample.terms
    if evidence < confirm:
        return False
    differences = [field.normal(b - a) for a, b in pairwise(terms)]
    bits = min(_element_bits(field), _surprise(field, terms), _surprise(field, differences))
    return evidence * bits >= _BITS * (confirm + choices)
