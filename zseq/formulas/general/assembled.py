"""A general solution as it is returned, compared with exact terms.

Its constants and parameters get arbitrary values. The terms that the formula then gives at the free places fix one
solution, whose other terms it must give too: those that the values tie down, and the next ones on both sides.
"""

from __future__ import annotations

from zseq.equations.fixed_lags.family import Family
from zseq.errors import NoFormulaError, UndefinedTermError, UnderdeterminedError, brief
from zseq.fields.borders import Expression
from zseq.fields.linalg import Echelon
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.closed.substitution import is_other, written_out
from zseq.lazy.support import Span

#: So many terms are compared on each side of those that fix a solution.
_SPARE = 2
#: Further from 0 than this, or at a higher order, SymPy takes too long. The parts were still compared one by one.
_FURTHEST, _MOST_ORDER = 100, 12


def _terms(family: Family[E], indices: list[int]) -> dict[int, list[E]]:
    """At each index where all are defined, the terms of the particular solution and of the directions."""
    rows, found = family.rows, {}
    solutions = [
        rows.solution(rows.regime.field, dict(zip(family.indices, values, strict=True)), homogeneous=i > 0)
        for i, values in enumerate([family.particular, *family.directions])
    ]
    for m in indices:
        try:
            found[m] = [x[m] for x in solutions]
        except (UndefinedTermError, UnderdeterminedError):
            continue
    return found


def _differences(formula: Expression, n: Expression, family: Family[E], indices: list[int]) -> list[int]:
    """The unknowns are the weights of the directions, and above them `formula - particular` at each index."""
    sympy, field = load_sympy(), family.rows.regime.field
    echelon, excess, wrong = Echelon(field), {}, []
    symbols = sorted(formula.free_symbols - {n}, key=str)
    point = {symbol: sympy.Rational(37 + 6 * i * i, 101) for i, symbol in enumerate(symbols)}
    formula = formula.xreplace(point)
    for key, (m, (particular, *directions)) in enumerate(_terms(family, indices).items()):
        value, term = written_out(formula.subs(n, m)), field.to_sympy(particular).xreplace(point)
        excess[key] = value - term
        weights = {len(indices) + i: c for i, c in enumerate(directions)}
        tie = echelon.reduce({**weights, key: -field.one}, field.zero).terms
        if max(tie) >= len(indices):
            echelon.add(tie, field.zero)
            continue
        term += sympy.Add(*(field.to_sympy(c).xreplace(point) * excess[j] for j, c in tie.items() if j != key))
        if not term.has(sympy.nan, sympy.zoo) and is_other(value, term):
            wrong.append(m)
    return wrong


def confirmed(formula: Expression, n: Expression, family: Family[E], start: int | None) -> Expression:
    """The formula, unless it is seen to leave the family."""
    span, width = family.rows.span.meet(Span(start)), len(family.indices)
    first = family.indices.start if start is None else max(family.indices.start, start)
    if max(abs(first), first - family.indices.start) > _FURTHEST or width > _MOST_ORDER:
        return formula
    near = [*range(first, first + width + _SPARE), *range(first - _SPARE, first)]
    if wrong := _differences(formula, n, family, list(filter(span.holds, near))):
        raise NoFormulaError(
            f"No general solution was found: the one that was derived fails its check at index {brief(wrong[0])}. "
            "Give enough values to fix one solution."
        )
    return formula
