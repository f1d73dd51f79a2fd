"""Formulas for the solutions of regular rows: from their laws if they have them, and else as products and sums."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Generic

from zseq.equations.fixed_lags.family import Family, RegularRows
from zseq.errors import NoFormulaError
from zseq.fields.borders import Expression
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.formulas.closed.constant import constant_basis
from zseq.formulas.closed.varying.stretches import basis_formulas
from zseq.formulas.general.comparing import compared
from zseq.formulas.general.constant_rows import constant_recurrence, convolved, forced_terms
from zseq.formulas.general.first_order import FirstOrder
from zseq.formulas.general.parameters import rational_parts
from zseq.formulas.general.summands import General, collected, reduced, summands
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector

#: The closed form of a vector over any field in a variable and from a start, by its law.
ByLaw = Callable[[ZVector[Any], object, int | None], Expression]
#: Exponents count from 0, unless the terms that stand for a solution are further from it than this.
_NEAR_ZERO = 32


class Solutions(Generic[E]):
    """Formulas for the solutions of some regular rows, each of which is given by its terms at `indices`."""

    def __init__(
        self, rows: RegularRows[E], indices: range, n: Expression, taken: set[str], by_law: ByLaw, start: int | None
    ) -> None:
        self._rows, self._indices, self._n, self._taken, self._by_law = rows, indices, n, taken, by_law
        self._field, self._start, self._recurrence = rows.regime.field, start, constant_recurrence(rows)
        self._origin = 0 if abs(indices.start) <= _NEAR_ZERO else indices.start
        self._rational_parts = rational_parts(rows)

    def _solution(self, terms: Sequence[E], homogeneous: bool) -> ZVector[E]:
        return self._rows.solution(self._field, dict(zip(self._indices, terms, strict=True)), homogeneous=homogeneous)

    def _over_rationals(self, rows: RegularRows[E], terms: Sequence[object], homogeneous: bool) -> Expression:
        values = dict(zip(self._indices, map(RATIONALS, terms), strict=True))
        return self._by_law(rows.solution(RATIONALS, values, homogeneous=homogeneous), self._n, self._start)

    def by_laws(self, terms: Sequence[E], homogeneous: bool) -> Expression:
        """Only over QQ do rows that vary give laws, so parameters in the values and on the right become weights."""
        field, rows, n = self._field, self._rows, self._n
        homogeneous = homogeneous or rows.is_homogeneous
        if homogeneous and all(map(field.is_zero, terms)):
            return field.to_sympy(field.zero)
        if field is RATIONALS or rows.regime.steady or self._rational_parts is None:
            return self._by_law(self._solution(terms, homogeneous), n, self._start)
        zeros, formula = [0] * len(terms), field.to_sympy(field.zero)
        for weight, part in () if homogeneous else self._rational_parts:
            formula += field.to_sympy(weight) * self._over_rationals(part, zeros, homogeneous=False)
        for i, term in enumerate(terms):
            if not field.is_zero(term):
                unit = [*zeros[:i], 1, *zeros[i + 1 :]]
                formula += field.to_sympy(term) * self._over_rationals(rows, unit, homogeneous=True)
        return collected(summands(formula, n), n)

    def _refusal(self, error: NoFormulaError) -> NoFormulaError:
        regime = self._rows.regime
        if regime.steady or (self._rational_parts and all(rows.is_polynomial for rows in regime.classes)):
            return error
        return NoFormulaError(
            "No formula was found: above order 1, coefficients that vary must be rational functions of the index with "
            "no parameters, and a parameter on the right must be a constant factor. Give the parameters values, or "
            "use solve for the terms."
        )

    def _convolved(self, terms: Sequence[E], recurrence: Sequence[E]) -> Expression:
        """For constant coefficients and a right side with no formula of its own."""
        rows, first, n = self._rows, self._indices.start, self._n
        forced = convolved(rows, recurrence, first, n, self._taken)
        formula = self.by_laws(terms, homogeneous=True) + forced
        return compared(formula, n, self._solution(terms, homogeneous=False), rows, first)

    def _particular(self, terms: Sequence[E]) -> Expression:
        try:
            return self.by_laws(terms, homogeneous=False)
        except NoFormulaError:
            if self._recurrence is None or len(self._recurrence) <= 1:
                raise
        return self._convolved(terms, self._recurrence)

    def formula(self, x: ZVector[E]) -> Expression:
        """For a solution whose terms at `indices` are defined."""
        try:
            return self._particular([x[i] for i in self._indices])
        except NoFormulaError as error:
            if len(self._indices) > 1:
                raise self._refusal(error) from None
        return FirstOrder(self._rows, self._indices.start, self._n, self._taken).formula(x)

    def _whole_basis(self) -> list[Expression] | None:
        """Of the homogeneous rows, if one operator gives them all and the formulas hold wherever they are wanted."""
        rows, first = self._rows, self._indices.start
        if self._recurrence is not None:
            return constant_basis(self._field, self._recurrence, self._n - self._origin)
        if rows.regime.steady or rows.span.high is not None or (operator := rows.operator()) is None:
            return None
        low = rows.span.meet(Span(self._start)).low
        formulas = basis_formulas(operator, self._n, first)
        if low is not None and all(formula.span.holds(low) for formula in formulas):
            return [formula.expression for formula in formulas]
        return None

    def _general_by_laws(self, family: Family[E]) -> General:
        basis, terms = self._whole_basis() if family.is_free else None, family.particular
        if basis and self._recurrence is not None:
            if not self._rows.is_homogeneous:
                x = self._solution(terms, homogeneous=False)
                terms = forced_terms(x, self._recurrence, self._indices, self._origin)
            if self._rows.is_homogeneous or self._rows.regime.forcing_order is not None:
                return General(self._particular(terms), basis)
        spanning = basis or [self.by_laws(direction, homogeneous=True) for direction in family.directions]
        return reduced(General(self._particular(terms), spanning), self._n, keeps_basis=bool(basis))

    def general(self, family: Family[E]) -> General:
        try:
            return self._general_by_laws(family)
        except NoFormulaError as error:
            if len(self._indices) > 1:
                raise self._refusal(error) from None
        solver = FirstOrder(self._rows, self._indices.start, self._n, self._taken)
        for term in (self._field.zero, self._field.one):  # two solutions span them all
            solver.formula(self._solution([term], homogeneous=False))
        return General(solver.particular, [solver.homogeneous])
