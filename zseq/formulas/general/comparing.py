"""Formulas with sums and products, compared with exact terms."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from zseq.equations.fixed_lags.family import RegularRows
from zseq.errors import InputError, NoFormulaError, UndefinedTermError, UnderdeterminedError, brief
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.formulas.closed.substitution import written_out
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector

#: So many terms are compared on each side of the first.
_COMPARED = 4


def value_at(formula: Expression, n: Expression, index: int) -> Expression:
    """With every sum, product and binomial written out."""
    sympy = load_sympy()
    value: Expression = written_out(formula.subs(n, index)).replace(
        sympy.binomial, lambda top, bottom: sympy.ff(top, bottom) / sympy.factorial(bottom)
    )
    return value


def agrees(formula: Expression, n: Expression, x: ZVector[E], indices: Iterable[int]) -> bool:
    """Whether it gives those of these terms that are defined."""
    sympy = load_sympy()
    for index in indices:
        with suppress(UndefinedTermError, UnderdeterminedError):
            term = field_of(x).to_sympy(x[index])
            try:
                value = value_at(formula, n, index)
            except ZeroDivisionError:  # SymPy's remainder by 0
                return False
            difference = term - value
            if any(not (wave.args[0] / sympy.pi).is_Rational for wave in difference.atoms(sympy.sin, sympy.cos)):
                difference = sympy.S(difference).rewrite(sympy.sin, sympy.cos, sympy.exp)  # which relates t and 2t
            try:
                is_equal = not Symbolic()(difference)
            except InputError:  # a pole, or constants that no field of ours holds
                is_equal = sympy.cancel(difference) == 0
            if not is_equal:
                return False
    return True


def compared(formula: Expression, n: Expression, x: ZVector[E], rows: RegularRows[E], first: int) -> Expression:
    """The formula, if it gives the terms of these rows around `first`."""
    near = range(first - _COMPARED, first + _COMPARED + rows.regime.period + rows.regime.width - 1)
    if not agrees(formula, n, x, filter(rows.span.holds, near)):
        raise NoFormulaError(
            "No formula was found: written with products and sums, this solution could not be confirmed near index "
            f"{brief(first)}. Use solve for the terms."
        )
    return formula
