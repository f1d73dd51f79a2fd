"""Rows of the form x[k] = ratio(k)·x[k-1] + extra(k), whatever the two expressions are.

If h is the product of the ratios, x/h is the sum of extra/h (Graham, Knuth and Patashnik, Concrete Mathematics, 2.2).
Where a ratio may vanish, each extra is multiplied by the later ratios instead. SymPy's sums and products run backward
by Karr's convention, so one formula holds on both sides of the index at which it starts.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, Generic

from zseq.equations.fixed_lags.family import RegularRows
from zseq.equations.fixed_lags.residue_rows import ResidueRows
from zseq.errors import InputError, NoFormulaError, UndefinedTermError, UnderdeterminedError, brief
from zseq.fields.borders import Expression
from zseq.fields.linalg import null_space
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.formulas.general.products import product_of
from zseq.formulas.general.translation import Translator, fresh_name
from zseq.lazy.infinite import field_of
from zseq.lazy.vector import ZVector

#: So many terms are compared on each side of the first.
_COMPARED = 4
#: A polynomial solution is looked for up to this degree.
_MOST_DEGREE = 12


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
            term, value = field_of(x).to_sympy(x[index]), value_at(formula, n, index)
            try:
                is_equal = not Symbolic()(term - value)
            except InputError:  # a pole, or constants that no field of ours holds
                is_equal = sympy.cancel(term - value) == 0
            if not is_equal:
                return False
    return True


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
        self._translator = Translator(rows.regime.field, k, rows.tops, taken | {str(k), str(j)})
        ratio, extra = (self._by_residue(k, lag) for lag in (1, None))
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

    def _by_residue(self, k: Expression, lag: int | None) -> Expression:
        """What the term at a lag, or else 1, is multiplied by on the right side of the row with top `k`."""
        sympy, regime = load_sympy(), self._rows.regime

        def quotient(rows: ResidueRows[E], top: int) -> Expression:
            index = {"": rows.n(top) + (k - top) * rows.line(regime.period, top).slope / regime.period}
            tree = rows.rest if lag is None else rows.entries.get(lag)
            numerator = self._translator(tree, index) if tree else sympy.S.Zero
            return -numerator / self._translator(rows.entries[0], index)

        *others, last = (quotient(regime.at(top)[0], top) for top in range(regime.period))
        cases = [(found, sympy.Eq(k % regime.period, top)) for top, found in enumerate(others) if found != last]
        result: Expression = sympy.Piecewise(*cases, (last, True))
        return result

    def formula(self, x: ZVector[E]) -> Expression:
        """For a solution that is defined at `first`. It is compared with the terms."""
        sympy, n, first = load_sympy(), self._n, self._first
        formula = self.particular
        if self._rows.regime.width:
            gap = field_of(x).to_sympy(x[first]) - value_at(formula, n, first)
            formula += sympy.factor(gap / value_at(self.homogeneous, n, first)) * self.homogeneous
        near = range(first - _COMPARED, first + _COMPARED + self._rows.regime.period)
        if not agrees(formula, n, x, filter(self._rows.span.holds, near)):
            raise NoFormulaError(
                f"No formula was found: as a product and a sum, this solution differs from its terms near index "
                f"{brief(first)}. Use solve for the terms."
            )
        return formula
