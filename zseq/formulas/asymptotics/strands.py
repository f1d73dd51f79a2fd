"""A solution of a constant recurrence over a number field ℚ(γ), as sequences over ℚ.

It is cut twice: into its coordinates for the basis 1, γ, γ², …, and, where a period makes that simpler, into residue
classes of the index. The part of a root is the same combination of the parts of the coordinates.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from math import gcd

from flint import acb, fmpq_poly

from zseq.errors import LimitError, NoFormulaError, brief
from zseq.fields.algebraic.composita import compositum, sums_over_rationals
from zseq.fields.algebraic.expressions import algebraic
from zseq.fields.algebraic.fields import RATIONALS as GROUND
from zseq.fields.algebraic.fields import NumberField
from zseq.fields.algebraic.moduli import of_powers
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.algebraic.roots import Root, ball_of, precision
from zseq.fields.base import BaseField
from zseq.fields.polynomials import berlekamp_massey, common_multiple, monic_factors
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, are_rational, to_fmpq
from zseq.formulas.asymptotics.residues import Strand
from zseq.limits import check_count

_MOST_ROOTS = 400
_GAMMA = fmpq_poly([0, 1])


def _numbers(field: BaseField[E], elements: Sequence[E]) -> tuple[NumberField, list[fmpq_poly]]:
    if are_rational(elements, field):
        return GROUND, [fmpq_poly([to_fmpq(RATIONALS(element))]) for element in elements]
    found = []
    for element in elements:
        if (number := algebraic(field.to_sympy(element))) is None:
            raise NoFormulaError(
                f"No formula was found: asymptotics needs algebraic numbers, whose sizes it can compare, and "
                f"{brief(element)} is not one. Put numbers for any parameters, or use closed_form."
            )
        found.append(number)
    numbers = reduce(NumberField.join, (number.field for number in found))
    return numbers, [numbers.embed(number.value, number.field) for number in found]


class Strands:
    """`classes[r][i]` is the coordinate of `γ**i` in one residue class of the index."""

    def __init__(self, numbers: NumberField, classes: list[list[Strand]]) -> None:
        self.numbers, self.classes = numbers, classes
        self.bottom = reduce(common_multiple, (strand.bottom for strands in classes for strand in strands))
        self._weights: dict[str, list[list[list[fmpq_poly]]]] = {}

    @staticmethod
    def of(field: BaseField[E], recurrence: Sequence[E], terms: Sequence[E], first: int) -> Strands:
        """The solution that has these terms from the index `first` on."""
        numbers, values = _numbers(field, [*recurrence, *terms])
        order = len(recurrence)
        rule, values = values[:order], values[order:]
        if all(c.degree() < 1 for c in rule):
            monics = [fmpq_poly([*(-c[0] for c in reversed(rule)), 1])] * numbers.degree
        else:
            check_count(order * order * numbers.degree, "The size of this recurrence over QQ")
            while len(values) < 2 * order * numbers.degree:  # the norm of the recurrence holds for each coordinate
                products = (c * value for c, value in zip(rule, reversed(values), strict=False))
                values.append(sum(products, fmpq_poly()) % numbers.modulus)
            rules = (berlekamp_massey(RATIONALS, [RATIONALS(v[i]) for v in values]) for i in range(numbers.degree))
            monics = [fmpq_poly([*(-to_fmpq(c) for c in reversed(found)), 1]) for found in rules]
        return Strands(numbers, [[Strand.of(m, [v[i] for v in values], first, 1) for i, m in enumerate(monics)]])

    def deflation(self) -> int:
        """The greatest `k` for which the characteristic polynomial is one in `t**k`."""
        return gcd(*(k for k, c in enumerate(self.bottom.coeffs()) if c != 0))

    def factors(self) -> list[tuple[fmpq_poly, int]]:
        """The monic irreducible factors of the characteristic polynomial."""
        if (order := self.bottom.degree()) > _MOST_ROOTS:
            raise LimitError(
                f"The least recurrence of this vector has {order} roots, and asymptotics compares at most "
                f"{_MOST_ROOTS}. Read far terms instead, which is quick, or use generating_function."
            )
        return monic_factors(self.bottom)

    def split(self, parts: int) -> Strands:
        """With each residue class cut into so many. The roots become their powers."""
        if self.deflation() % parts == 0:
            monic = fmpq_poly(self.bottom.coeffs()[::parts])
        else:
            monic = reduce(common_multiple, (of_powers(factor, parts) ** times for factor, times in self.factors()))
        check_count(parts * len(self.classes) * monic.degree(), "The number of terms that this period needs")
        cut = (zip(*(strand.split(parts, monic) for strand in strands), strict=True) for strands in self.classes)
        return Strands(self.numbers, [list(strands) for several in cut for strands in several])

    def basis(self) -> list[Algebraic]:
        return [Algebraic(self.numbers, _GAMMA**i) for i in range(self.numbers.degree)]

    def weights(self, root: Root, power: int) -> list[list[fmpq_poly]]:
        """For each class, the coordinates of the weight of `n**power`, as polynomials in the root."""
        if (key := str(root.minimal)) not in self._weights:
            self._weights[key] = [[strand.weights(root.minimal) for strand in strands] for strands in self.classes]
        return [[w[power] if power < len(w) else fmpq_poly() for w in row] for row in self._weights[key]]

    def occurs(self, root: Root, power: int) -> bool:
        """Whether the terms have a part `n**power` times a power of this root."""
        return not all(self._vanishes(root, coordinates) for coordinates in self.weights(root, power))

    def _vanishes(self, root: Root, coordinates: list[fmpq_poly]) -> bool:
        if sum(map(bool, coordinates)) <= 1:
            return not any(coordinates)
        gamma = partial(self.numbers.ball, _GAMMA)
        with precision(128):
            if not sum((ball_of(c, root.ball()) * gamma() ** i for i, c in enumerate(coordinates)), acb(0)).contains(0):
                return False
        sums = partial(sums_over_rationals, self.numbers.modulus, root.minimal)
        both = compositum(sums, gamma, root.ball, "Comparing the roots of this recurrence")
        gamma_there = _GAMMA - both.weight * both.beta
        total = sum((c(both.beta) * gamma_there**i for i, c in enumerate(coordinates)), fmpq_poly())
        return (total % both.modulus).is_zero()
