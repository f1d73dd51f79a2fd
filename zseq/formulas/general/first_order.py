"""Rows of the form x[k] = ratio(k)·x[k-1] + extra(k), whatever the two expressions are.

If h is the product of the ratios, x/h is the sum of extra/h (Graham, Knuth and Patashnik, Concrete Mathematics, 2.2).
Where a ratio may vanish, each extra is multiplied by the later ratios instead. SymPy's sums and products run backward
by Karr's convention, so one formula holds on both sides of the index at which it starts.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Generic

from zseq.equations.fixed_lags.family import RegularRows
from zseq.errors import InputError
from zseq.fields.borders import Expression
from zseq.fields.linalg import null_space
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.formulas.general.comparing import compared, value_at
from zseq.formulas.general.products import product_of
from zseq.formulas.general.translation import fresh_name, right_side
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector

#: A polynomial solution is looked for up to this degree.
_MOST_DEGREE = 12


def _polynomial_solution(ratio: Any, extra: Any, k: Expression) -> Expression | None:
    """By undetermined coefficients."""
    sympy, field = load_sympy(), Symbolic()
    if not (ratio.is_rational_function(k) and extra.is_rational_function(k)):
        return None
    (top, bottom), (right, divisor) = ratio.as_numer_denom(), extra.as_numer_denom()
    lead, trail, right = (sympy.Poly(p, k) for p in (bottom * divisor, top * divisor, right * bottom))
    degree = right.degree() - max(lead.degree(), trail.degree()) + 1
    if not 0 <= degree <= _MOST_DEGREE:
        return None
    columns = [*(lead * k**d - trail * (k - 1) ** d for d in range(degree + 1)), -right]
    with suppress(InputError):
        rows = [[field(column.nth(i)) for column in columns] for i in range(right.degree() + 2)]
        for *weights, last in null_space(field, rows, len(columns)):
            if last:
                found: Expression = sympy.factor(sympy.Add(*(c.as_expr() * k**d for d, c in enumerate(weights))))
                return found
    return None


class FirstOrder(Generic[E]):
    """The solutions of rows that step forward and have a width of at most 1, from the index `first`."""

    def __init__(self, rows: RegularRows[E], first: int, n: Expression, taken: set[str]) -> None:
        sympy, classes = load_sympy(), rows.regime.classes
        self._rows, self._first, self._n = rows, first, n
        taken = taken | {str(n)}
        k = sympy.Symbol(fresh_name(taken, "kji"), integer=True)
        j = sympy.Symbol(fresh_name(taken | {str(k)}, "jil"), integer=True)
        ratio, extra = (right_side(rows, lag, k, taken | {str(j)}) for lag in (1, None))
        #: The solutions are `particular` plus the multiples of `homogeneous`, which is not 0 at `first`.
        self.homogeneous: Expression
        self.particular: Expression
        if not rows.regime.width:
            self.homogeneous, self.particular = sympy.S.Zero, extra.subs(k, n)
            return
        may_vanish = not (rows.regime.bijective and all(found.has_known_zeros for found in classes))
        self.homogeneous = sympy.Product(ratio, (k, first + 1, n)) if may_vanish else product_of(ratio, k, first, n)
        if extra == 0:
            self.particular = sympy.S.Zero
        elif (polynomial := _polynomial_solution(ratio, extra, k)) is not None:
            self.particular = polynomial.subs(k, n)
        elif may_vanish or self.homogeneous.has(sympy.Product):
            self.particular = sympy.Sum(extra * sympy.Product(ratio.subs(k, j), (j, k + 1, n)), (k, first + 1, n))
        else:
            summand = sympy.powsimp(extra / self.homogeneous.subs(n, k), combine="exp")
            constant, summand = summand.as_independent(k, as_Add=False)
            self.particular = constant * self.homogeneous * sympy.Sum(summand, (k, first + 1, n))

    def formula(self, x: ZVector[E]) -> Expression:
        """For a solution that is defined at `first`. It is compared with the terms."""
        sympy, n, first = load_sympy(), self._n, self._first
        formula = self.particular
        if self._rows.regime.width:
            gap = field_of(x).to_sympy(x[first]) - value_at(formula, n, first)
            formula += sympy.factor(gap / value_at(self.homogeneous, n, first)) * self.homogeneous
        return compared(formula, n, x, self._rows, first)
