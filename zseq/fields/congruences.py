"""Linear equations modulo a composite number, where a pivot need not be a unit.

Unimodular changes of the free unknowns gather an equation in one of them, as for Smith's normal form. Then
`g·s + c = 0` has a solution only if gcd(g, m) divides c, and any two differ by a multiple of m/gcd(g, m). So the
solutions are always exactly the values of the solved forms as the free unknowns range over the ring, as over a field.
"""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd

from gmpy2 import gcdext

from zseq.fields.base import BaseField
from zseq.fields.linalg import Dense, Echelon, Form, first_relation, residue
from zseq.fields.protocols import E
from zseq.limits import check_steps


class Congruences(Echelon[E]):
    """An `Echelon` for any modulus. The unknowns that it brings in are named by the integers below `lowest`."""

    def __init__(self, field: BaseField[E], lowest: int) -> None:
        super().__init__(field)
        self._last_name = lowest
        #: The first pivot that was not a unit, by the unknown that it belonged to.
        self.non_units: dict[int, E] = {}

    def _fresh(self) -> int:
        self._last_name -= 1
        return self._last_name

    def _define(self, key: int, weights: Mapping[int, int], constant: int = 0) -> None:
        terms = {name: self.field(weight) for name, weight in weights.items()}
        self.solved[key] = Form({name: c for name, c in terms.items() if c != 0}, self.field(constant))

    def add(self, terms: Mapping[int, E], constant: E) -> Form[E]:
        """As for a field: an equation that has no solution is not added, and comes back as a constant."""
        field, form = self.field, self.reduce(terms, constant)
        if not form.terms or field.is_unit(form.terms[max(form.terms)]):
            return super().add(*form)
        assert field.modulus
        (key, lead), *others = sorted(((name, residue(c)) for name, c in form.terms.items()), reverse=True)
        common, rest = gcd(field.modulus, lead, *(c for _, c in others)), residue(form.constant)
        if rest % common:
            return Form({}, form.constant)
        self.non_units.setdefault(key, form.terms[key])
        for other, weight in others:
            divisor, u, v = map(int, gcdext(lead, weight))
            gathered, free = self._fresh(), self._fresh()
            self._define(key, {gathered: u, free: -weight // divisor})
            self._define(other, {gathered: v, free: lead // divisor})
            key, lead = gathered, divisor
        step = field.modulus // common
        self._define(key, {self._fresh(): step}, -rest // common * pow(lead // common, -1, step))
        return form


def echelon_for(field: BaseField[E], lowest: int) -> Echelon[E]:
    """The elimination that suits a field or ring, for unknowns from `lowest` on."""
    return Echelon(field) if field.is_field else Congruences(field, lowest)


def _combination(field: BaseField[E], target: list[E], vectors: Dense[E]) -> list[E] | None:
    """Weights with `target + Σ weight·vector = 0`, if there are any."""
    check_steps(len(target) * len(vectors) ** 2, "Solving these congruences")
    echelon = Congruences(field, 0)
    for i, entry in enumerate(target):
        form = echelon.add({j: vector[i] for j, vector in enumerate(vectors)}, entry)
        if not form.terms and not field.is_zero(form.constant):
            return None
    echelon.settle()
    return [echelon.value(j).constant for j in range(len(vectors))]


def orbit_relation(field: BaseField[E], states: Dense[E]) -> list[E]:
    """A monic polynomial that annihilates successive states of a linear map, the last of which depends on the others.

    Its constant term, which comes first, is a unit if the first state depends on the others too.
    """
    forward = first_relation(field, states)
    backward = None if field.is_unit(forward[0]) else _combination(field, list(states[0]), states[1 : len(forward)])
    if backward is None:
        return forward
    return [field.one, *(a + b for a, b in zip(forward, [*backward, field.zero], strict=True))]


def annihilator(field: BaseField[E], values: list[E]) -> list[E]:
    """The `orbit_relation` of a sequence, from twice as many terms as the order of a recurrence that it solves."""
    order = len(values) // 2
    return orbit_relation(field, [values[i : i + order] for i in range(order + 1)])
