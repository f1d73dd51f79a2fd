"""General solutions.

An equation is regular right of its last singular row. There the values leave an affine space of solutions, and each
solution that spans it gets a formula of its own, which is compared with its terms. So a general solution is never
partial: if one of them has no formula, there is none. Their combination is compared with terms once more.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from zseq.equations.equation import Equation, equation_from, posed_by
from zseq.equations.fixed_lags.family import Family, has_fixed_lags
from zseq.errors import InputError, NoFormulaError, UndefinedTermError, UnderdeterminedError
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.formulas.general.assembled import confirmed
from zseq.formulas.general.parameters import over_symbolic
from zseq.formulas.general.stretches import ByLaw, Solutions
from zseq.formulas.general.translation import parameter_names, variable_among
from zseq.formulas.general.vectors import formula_of

#: So many terms show whether the values fix a solution of an equation that has no fixed lags.
_PROBED = 4


def equation_of(text: str) -> Equation[Any]:
    """Over QQ if that will do, and else with its unknown names as parameters."""
    try:
        return Equation(text)
    except InputError:
        pass
    return Equation(text, field=Symbolic())


def _not_general(reason: str) -> NoFormulaError:
    return NoFormulaError(f"No general solution was found: {reason}. Give enough values to fix one solution.")


def _of_one_solution(equation: Equation[E], n: Expression, start: int | None, by_law: ByLaw) -> Expression:
    """For a system, a series or long rows."""
    try:
        x = equation.solve()
        first = max(equation.values, default=posed_by(equation).statement.start or 0)
        x[first : first + _PROBED]
        return by_law(x, n, start)
    except (UnderdeterminedError, UndefinedTermError):
        raise _not_general("that needs one sequence, whose terms are a fixed distance apart") from None


def _of_fixed_solution(
    equation: Equation[E], low: int | None, n: Expression, start: int | None, by_law: ByLaw
) -> Expression:
    """The values fix the terms from `low` on. The formula holds further left too, if those terms have one."""
    x = equation.solve()
    try:
        return formula_of(x, n, start, by_law)
    except NoFormulaError:
        if low is None or start is not None:
            raise
    return formula_of(x, n, low, by_law)


def general_solution(equation: Equation[E], variable: object, start: int | None, by_law: ByLaw) -> Expression:
    """With the constants C0, C1, … for what the values leave free."""
    sympy, (statement, field) = load_sympy(), posed_by(equation)
    if field.characteristic != 0:
        raise InputError(f"A closed form needs QQ or a field of symbols of characteristic 0, not {field!r}.")
    taken = parameter_names(statement, field)
    n = variable_among(statement.symbol if variable is None else variable, taken)
    if not has_fixed_lags(statement):
        return _of_one_solution(equation, n, start, by_law)
    if not statement.checks and (wider := over_symbolic(posed_by(equation))):
        return general_solution(equation_from(*wider), n, start, by_law)
    family = Family(statement, field, start)
    if not family.rows.regime.forward or family.rows.is_empty:
        return _of_one_solution(equation, n, start, by_law)
    if not family.directions:
        return _of_fixed_solution(equation, family.rows.span.low, n, start, by_law)
    if statement.checks:
        raise _not_general("two equations define the same terms")
    low = family.rows.span.low
    if start is None and low is None and not family.rows.regime.steady:
        start = min(family.indices.start, *statement.values, 0)  # factorials have no value further left
    particular, basis = Solutions(family.rows, family.indices, n, taken, by_law, start).general(family)
    constants = (sympy.Symbol(f"C{i}") for i in count() if f"C{i}" not in {*taken, str(n)})
    formula: Expression = sympy.Add(particular, *(c * term for term, c in zip(basis, constants, strict=False)))
    return confirmed(formula, n, family, start)
