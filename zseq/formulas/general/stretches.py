"""Formulas for the solutions of regular rows: from their laws if they have them, and else as products and sums."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Generic

from zseq.equations.fixed_lags.family import Family, RegularRows
from zseq.errors import NoFormulaError
from zseq.fields.borders import Expression
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.formulas.general.first_order import FirstOrder
from zseq.formulas.general.summands import General, collected, reduced, summands
from zseq.lazy.vector import ZVector

#: The closed form of a vector over any field in a variable, from its law.
ByLaw = Callable[[ZVector[Any], object], Expression]


class Solutions(Generic[E]):
    """Formulas for the solutions of some regular rows, each of which is given by its terms at `indices`."""

    def __init__(self, rows: RegularRows[E], indices: range, n: Expression, taken: set[str], by_law: ByLaw) -> None:
        self._rows, self._indices, self._n, self._taken, self._by_law = rows, indices, n, taken, by_law
        self._field = rows.regime.field

    def _solution(self, terms: Sequence[E], homogeneous: bool) -> ZVector[E]:
        return self._rows.solution(self._field, dict(zip(self._indices, terms, strict=True)), homogeneous=homogeneous)

    def _over_rationals(self, terms: Sequence[object], homogeneous: bool) -> Expression:
        values = dict(zip(self._indices, map(RATIONALS, terms), strict=True))
        return self._by_law(self._rows.solution(RATIONALS, values, homogeneous=homogeneous), self._n)

    def by_laws(self, terms: Sequence[E], homogeneous: bool) -> Expression:
        """Only over QQ do polynomial rows give laws, so parameters in the values become weights."""
        field, regime, n = self._field, self._rows.regime, self._n
        trees = [tree for rows in regime.classes for tree in (rows.rest, *rows.entries.values())]
        if (homogeneous or self._rows.is_homogeneous) and all(map(field.is_zero, terms)):
            return field.to_sympy(field.zero)
        if field is RATIONALS or regime.steady or any("constant" in tree.holds for tree in trees):
            return self._by_law(self._solution(terms, homogeneous), n)
        weights = list(map(field.to_sympy, terms))
        formula = self._over_rationals([weight if weight.is_Rational else 0 for weight in weights], homogeneous)
        if all(weight.is_Rational for weight in weights):
            return formula
        for i, weight in enumerate(weights):
            if not weight.is_Rational:
                formula += weight * self._over_rationals([int(i == j) for j in range(len(terms))], True)
        return collected(summands(formula, n), n)

    def _first_order(self, refusal: NoFormulaError) -> FirstOrder[E]:
        regime = self._rows.regime
        if regime.width <= 1:
            return FirstOrder(self._rows, self._indices.start, self._n, self._taken)
        if regime.steady or (self._field is RATIONALS and all(rows.is_polynomial for rows in regime.classes)):
            raise refusal
        raise NoFormulaError(
            "No formula was found: above order 1, coefficients that vary must be rational functions of the index "
            "with no parameters. Give the parameters values, or use solve for the terms."
        )

    def formula(self, x: ZVector[E]) -> Expression:
        try:
            return self.by_laws([x[i] for i in self._indices], homogeneous=False)
        except NoFormulaError as error:
            return self._first_order(error).formula(x)

    def general(self, family: Family[E]) -> General:
        try:
            basis = [self.by_laws(direction, homogeneous=True) for direction in family.directions]
            return reduced(General(self.by_laws(family.particular, homogeneous=False), basis), self._n)
        except NoFormulaError as error:
            solver = self._first_order(error)
        for term in (self._field.zero, self._field.one):  # two solutions span them all
            solver.formula(self._solution([term], homogeneous=False))
        return General(solver.particular, [solver.homogeneous])
