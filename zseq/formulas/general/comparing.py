"""Formulas with sums and products, compared with exact terms."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from zseq.equations.fixed_lags.family import RegularRows
from zseq.errors import InputError, NoFormulaError, UndefinedTermError, UnderdeterminedError, brief
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector

#: So many terms are compared on each side of the first.
_COMPARED = 4


def value_at(formula: Expression, n: Expression, index: int) -> Expression:
    """With every sum, product and binomial written out."""
    sympy = load_sympy()

    def written_out(part: Any) -> Any:
        if not part.has(sympy.Sum, sympy.Product):
            return part
        if not isinstance(part, sympy.Sum | sympy.Product):
            return part.func(*map(written_out, part.args))
        *inner, (k, low, high) = part.limits
        body, (low, high) = part.func(part.function, *inner) if inner else part.function, map(written_out, (low, high))
        parts = [written_out(body.subs(k, i)) for i in range(min(low, high + 1), max(low, high + 1))]
        if isinstance(part, sympy.Sum):
            return sympy.Add(*parts) * (1 if low <= high else -1)
        return sympy.Mul(*parts) ** (1 if low <= high else -1)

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
            try:
                is_equal = not Symbolic()(term - value)
            except InputError:  # a pole, or constants that no field of ours holds
                is_equal = sympy.cancel(term - value) == 0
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
