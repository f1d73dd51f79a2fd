"""Closed forms, as SymPy expressions."""

from __future__ import annotations

from typing import Any

from zseq.equations.equation import Equation
from zseq.errors import InputError, integer, require
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.closed.assembly import Assembly
from zseq.formulas.closed.pieces import Pieces
from zseq.formulas.general.solutions import equation_of, general_solution
from zseq.formulas.general.vectors import formula_of
from zseq.formulas.regular import variable_for
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector


def closed_form(x: ZVector[E] | Equation[E] | str, variable: object = None, start: int | None = None) -> Any:
    """`x[n]` as a formula that is right wherever `x` is defined, or for `n ≥ start`; a `Piecewise` if need be.

    It is derived from a recurrence with constant or polynomial coefficients, and checked against exact terms. If there
    is none, `NoFormulaError` says whether none exists or none was found.

    >>> closed_form(Recurrence.constant([4, -4]).solve({0: 1, 1: 6}))
    2**n*(2*n + 1)
    >>> closed_form(solve("a(n) = n*a(n-1), a(0) = 1"))
    factorial(n)

    An `Equation` or a text gives the general solution right of the last singular row, with constants `C0, C1, …` for
    what its values leave free. Unknown names in a text are parameters.

    >>> closed_form("a(n) = r*a(n-1) + c")
    C0*r**n - c/(r - 1)
    """
    start = None if start is None else integer(start, "start")

    if isinstance(x, Equation | str):
        return general_solution(equation_of(x) if isinstance(x, str) else x, variable, start, _of_vector)
    require(x, ZVector, "x", "a ZVector, such as the result of solve, an Equation or the text of one")
    return formula_of(x, variable, start, _of_vector)


def _of_vector(x: ZVector[E], variable: object, start: int | None) -> Expression:
    field = field_of(x)
    if field.characteristic != 0:
        raise InputError(f"A closed form needs QQ or a SymPy field of characteristic 0, not {field!r}. Solve over QQ.")
    field.require_field("A closed form")
    n = variable_for(x, variable, "nkm", [])
    if field.symbolic != "open":
        return Assembly(Pieces(x, n), start).expression()
    # The names that are taken are known only once the formula is.
    pieces = Pieces(x, load_sympy().Dummy())
    expression = Assembly(pieces, start).expression()
    return expression.xreplace({pieces.n: variable_for(x, variable, "nkm", pieces.elements)})
