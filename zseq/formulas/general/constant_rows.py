"""Rows with constant coefficients: the particular solution that a person would choose, and one for any right side.

If the right side has a constant recurrence, a solution is a combination of terms n^j·α^n, and those that solve the
homogeneous rows are left out. Otherwise the right side is convolved with the response to a single impulse.
"""

from __future__ import annotations

from collections.abc import Sequence

from zseq.equations.fixed_lags.family import RegularRows
from zseq.fields.borders import Expression
from zseq.fields.linalg import dot, null_space
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import characteristic_polynomial
from zseq.fields.protocols import E
from zseq.formulas.closed.constant import constant_formula
from zseq.formulas.closed.factors import irreducible_factors
from zseq.formulas.closed.roots import roots_of
from zseq.formulas.general.translation import fresh_name, right_side
from zseq.formulas.regular import Regular, shortest_solution
from zseq.lazy.laws.law import Constant
from zseq.lazy.vector import ZVector, core_of


def constant_recurrence(rows: RegularRows[E]) -> list[E] | None:
    """The homogeneous part, if it is the same in each row."""
    regime = rows.regime
    if not (regime.steady and regime.forward) or any(row != regime.piece.rows[0] for row in regime.piece.rows):
        return None
    weights = dict(regime.piece.rows[0])
    return [weights.get(lag, regime.field.zero) for lag in range(1, regime.width + 1)]


def forced_terms(x: ZVector[E], recurrence: Sequence[E], indices: range, origin: int) -> list[E]:
    """The terms at `indices` of a solution, less its part that solves the recurrence, if its law shows that part."""
    core = core_of(x)
    field, (span, rule) = core.field, core.law().at(indices.start)
    if not isinstance(rule, Constant):
        return core.read(indices)
    whole, first, terms = shortest_solution(x, Regular(span, rule), indices.start)
    own = list(irreducible_factors(field, characteristic_polynomial(field, recurrence)))
    factors = irreducible_factors(field, characteristic_polynomial(field, whole)) if whole else ()
    blocks = [
        (roots_of(field, monic), j, any(monic == other and j < count for other, count in own))
        for monic, times in factors
        for j in range(times)
    ]

    def row(index: int, *, forced: bool) -> list[E]:
        m = index - origin
        return [
            field.zero if forced and is_own else term * field(m**j)
            for roots, j, is_own in blocks
            for term in roots.values(m)
        ]

    table = [[*row(m, forced=False), -term] for m, term in enumerate(terms, first)]
    (weights,) = null_space(field, table, len(whole) + 1)
    return [dot(field, weights, row(index, forced=True)) for index in indices]


def convolved(rows: RegularRows[E], recurrence: Sequence[E], first: int, n: Expression, taken: set[str]) -> Expression:
    """The solution whose terms from `first` on are 0, as many as the order."""
    sympy, field, order = load_sympy(), rows.regime.field, len(recurrence)
    taken = taken | {str(n)}
    k = sympy.Symbol(fresh_name(taken, "kji"), integer=True)
    impulse = [*[field.zero] * (order - 1), field.one]
    response = constant_formula(field, recurrence, impulse, 1 - order, n).expression.xreplace({n: n - k})
    extra = right_side(rows, None, k, taken)
    # At the first indices the sum runs backward, over rows where the response is 0 but the right side may have a pole.
    last = sympy.Max(n, first + order - 1) if first == rows.span.low else n
    total: Expression = sympy.Sum(extra * response, (k, first + order, last))
    return total
