"""Rules that follow the residue classes of the index, and so are stated by fewer numbers than their order suggests.

The terms may be a polynomial on each class; or the classes share one recurrence; or each has its own, in the terms of
its class or in those just before. Every class must predict a term, and the evidence of all is added up.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.formulas.guessing.ansatz import Rule, Sample, Shape, split
from zseq.formulas.guessing.evidence import USUAL, Fit, convinces_by_classes, silent_rows
from zseq.formulas.guessing.polynomial import Bounds

#: The most coefficients in the rule of one class.
_LARGEST = 20
#: A shape is tried with so many more rows than unknowns, and then on so many rows, in case most terms are 0.
_SPARE, _SCREENED = 8, 400


def _differences_needed(field: BaseField[E], terms: Sequence[E]) -> int | None:
    """How often to take differences until only zeros are left, and at least one."""
    for taken in range(min(len(terms), _LARGEST)):
        if all(map(field.is_zero, terms)):
            return taken
        terms = [field.normal(b - a) for a, b in pairwise(terms)]
    return None


def _quasi_polynomial(sample: Sample[E], modulus: int, confirm: int) -> Fit[E] | None:
    field, needed = sample.field, []
    for residue in range(modulus):
        taken = _differences_needed(field, sample.terms[residue::modulus])
        if taken is None:
            return None
        needed.append(taken)
    cost, order = sum(max(taken, 1) for taken in needed), max(needed)
    if not convinces_by_classes(sample, sample.count - cost, 0, confirm):
        return None
    shape = Shape(order, 0, modulus)
    binomials = [[field((-1) ** j * math.comb(order, j))] for j in range(order + 1)]
    return Fit(cost, [Rule(shape, binomials, range(shape.reach, sample.count))])


def _tops(shape: Shape, indices: range) -> range:
    return indices[len(range(indices.start, shape.reach, indices.step)) :]


def _not_refuted(sample: Sample[E], shapes: list[Shape], indices: range) -> list[Shape]:
    """Those that the terms could confirm. A shape with no solution takes all within it along."""
    refuted: list[Shape] = []
    left: list[Shape] = []
    p = sample.field.characteristic
    points = p // math.gcd(p, indices.step) if p else sample.count  # the values that the index takes in the field
    for shape in reversed(shapes):
        tops = _tops(shape, indices)
        if len(tops) < shape.size or shape.degree >= points:
            continue
        if not any(shape.order <= wider.order and shape.degree <= wider.degree for wider in refuted):
            rows = (tops[-shape.size - _SPARE :], tops[-_SCREENED:])
            (left if all(sample.solutions(shape, some) for some in rows) else refuted).append(shape)
    return left[::-1]


def _least_rule(sample: Sample[E], shapes: list[Shape], indices: range) -> tuple[Rule[E], int] | None:
    """The first rule that holds at all these indices, as far as its rows have terms; and the evidence for it."""
    field, terms = sample.field, sample.terms
    for shape in _not_refuted(sample, shapes, indices):
        tops = _tops(shape, indices)
        solution = sample.determined(shape, tops[:-1])
        if solution is None:
            continue
        rule = Rule(shape, split(solution, shape), tops)
        if all(map(field.is_zero, rule.polynomials[0])) or sample.holding(rule) != tops:
            continue
        empty = sum(all(map(field.is_zero, terms[i - shape.reach : i + 1 : shape.step])) for i in tops)
        idle = (shape.order + 1) * silent_rows(sample, rule) + (empty if shape.order else 0)
        if (evidence := len(tops) - idle - shape.size + 1) > 0:
            return rule, evidence
    return None


def _by_rules(sample: Sample[E], shapes: list[Shape], modulus: int, confirm: int) -> Fit[E] | None:
    rules, evidence = [], 0
    for residue in range(modulus):
        found = _least_rule(sample, shapes, range(residue, sample.count, modulus))
        if found is None:
            return None
        rules.append(found[0])
        evidence += found[1]
    return Fit(sample.count - evidence, rules) if convinces_by_classes(sample, evidence, modulus, confirm) else None


def class_fits(sample: Sample[E], bounds: Bounds, confirm: int) -> list[Fit[E]]:
    """The convincing ones, cheapest first."""
    return sorted(filter(None, _attempts(sample, bounds, confirm)), key=lambda fit: fit.cost)


def _attempts(sample: Sample[E], bounds: Bounds, confirm: int) -> Iterator[Fit[E] | None]:
    sizes = [Shape(order, degree) for order in range(_LARGEST) for degree in range(_LARGEST) if order or not degree]
    sizes = sorted((shape for shape in sizes if shape.size <= _LARGEST), key=lambda shape: shape.least_cost)
    for modulus in range(2, sample.count // 2 + 1):
        if fit := _quasi_polynomial(sample, modulus, confirm):
            yield fit
            break
    for modulus in range(2, min(sample.count // 2, USUAL) + 1):
        spread = [shape._replace(step=modulus) for shape in sizes]
        shared = [shape for shape in spread if not shape.degree]
        if found := _by_rules(sample, shared, 1, confirm):
            yield found if len(found.rules[0].tops) >= modulus else None
        for shapes in (sizes, spread) if 0 not in bounds else ():
            yield _by_rules(sample, [shape for shape in shapes if bounds.admit(shape)], modulus, confirm)
