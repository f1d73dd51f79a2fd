"""The formula of a vector that has no law, such as one with parameters, from the equation that it solves."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from zseq.equations.equation import Posed, equation_from, solved_by
from zseq.equations.fixed_lags.family import Family, has_fixed_lags, regular_rows, table_in_force
from zseq.errors import NoFormulaError, UndefinedTermError, UnderdeterminedError, brief
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.formulas.general.comparing import agrees
from zseq.formulas.general.parameters import over_symbolic
from zseq.formulas.general.products import vanishes_before
from zseq.formulas.general.stretches import ByLaw, Solutions
from zseq.formulas.general.translation import parameter_names, variable_among
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Lawless, Stretch
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of

#: The terms of a stretch are listed, if it has at most so many and is not the last.
_MOST_LISTED = 4


class _Piece(NamedTuple):
    span: Span
    formula: Expression


def _is_defined(x: ZVector[E], index: int) -> bool:
    try:
        x[index]
    except (UndefinedTermError, UnderdeterminedError):
        return False
    return True


def _assembled(
    x: ZVector[E], pieces: list[_Piece], loose: set[int], given: Collection[int], n: Expression
) -> Expression | None:
    """With a case for each loose term that the pieces miss."""
    sympy, ((low, _), last) = load_sympy(), pieces[-1]

    def is_covered(index: int) -> bool:
        return any(span.holds(index) for span, _ in pieces)

    ranges = [(formula, n <= span.high) for span, formula in pieces[:-1] if span.high is not None]
    if low is not None and vanishes_before(last, n, low) and all(formula == 0 for formula, _ in ranges):
        ranges = []
    whole = sympy.Piecewise(*ranges, (last, True))
    if not agrees(whole, n, x, filter(is_covered, given)):
        return None  # a value starts the sequence anew, after a singular row that could not be foreseen
    missed = [i for i in sorted({*loose, *given}) if not (is_covered(i) or agrees(whole, n, x, [i]))]
    cases = [(field_of(x).to_sympy(x[i]), sympy.Eq(n, i)) for i in missed]
    result: Expression = sympy.Piecewise(*cases, *ranges, (last, True))
    return result


def _by_stretches(x: ZVector[E], posed: Posed[E], variable: object, wanted: Span, by_law: ByLaw) -> Expression | None:
    """One formula between each two singular rows."""
    statement, field = posed
    taken, table = parameter_names(statement, field), table_in_force(statement, field)
    n, near = variable_among(variable, taken), min(statement.values, key=abs, default=0)
    stretches, loose = list(regular_rows(statement, table)), set(table.tops(lambda rows: rows.singular))
    pieces: list[_Piece] = []
    for rows in stretches:
        (low, high), width = rows.span, rows.regime.width
        if high is not None and not wanted.holds(high):
            continue
        given = [i for i in statement.values if rows.span.holds(i)]
        first = min(given, key=abs) if given and width == 1 else rows.anchor(near)
        indices = range(first, first + width)
        if low is None and width == 1 and first == high and not _is_defined(x, first - 1):
            low = first  # the rows before it have no value, as when they hold n!
        most = 0 if rows is stretches[-1] else _MOST_LISTED
        if low is not None and high is not None and high - low < max(most, width):
            loose.update(range(low, high + 1))
        elif not rows.regime.forward:
            return None
        elif all(_is_defined(x, i) for i in indices):
            pieces.append(_Piece(rows.span, Solutions(rows, indices, n, taken, by_law, wanted.low).formula(x)))
        else:
            # The terms that it shares with the rows to its right may be settled by those.
            shared = range(0) if high is None else range(high + 2 - width, high + 1)
            probes = [*given, *filter(rows.span.holds, range(first - 2 * width, indices.stop + width))]
            if any(_is_defined(x, i) for i in probes if i not in shared):
                return None
            loose.update(shared)
    loose, given = set(filter(wanted.holds, loose)), list(filter(wanted.holds, statement.values))
    return _assembled(x, pieces, loose, given, n) if pieces else None


def _by_equation(
    x: ZVector[E], posed: Posed[E], variable: object, start: int | None, by_law: ByLaw
) -> Expression | None:
    if (wider := over_symbolic(posed)) is None:
        return _by_stretches(x, posed, variable, Span(start), by_law)
    n = variable_among(variable, parameter_names(*posed))
    formula = _by_stretches(equation_from(*wider).solve(), wider, n, Span(start), by_law)
    near = {i + step for i in posed.statement.values for step in (-1, 1)}
    return formula if formula is not None and agrees(formula, n, x, filter(Span(start).holds, near)) else None


def _lacks_law(stretch: Stretch[E]) -> bool:
    return stretch.rule is Lawless.UNKNOWN and (stretch.length is None or stretch.length > _MOST_LISTED)


def formula_of(x: ZVector[E], variable: object, start: int | None, by_law: ByLaw) -> Expression:
    """From the law of a vector or, failing that, from the equation that it solves."""
    try:
        return by_law(x, variable, start)
    except NoFormulaError as error:
        refusal, posed = error, solved_by(x)
    if posed is None or posed.field.characteristic != 0 or not has_fixed_lags(posed.statement):
        raise refusal
    family = Family(*posed)
    regime = family.rows.regime
    if family.directions and regime.forward:
        refusal = NoFormulaError(
            f"No formula was found: the values do not fix the terms from index {brief(family.indices.start)} on. Give "
            "more, or pass the equation with its values to closed_form, which writes constants for what is free."
        )
    needs_law = posed.field is RATIONALS and regime.width > 1 and not regime.steady
    if needs_law or not any(map(_lacks_law, core_of(x).law().stretches(Span(start)))):
        raise refusal
    if (formula := _by_equation(x, posed, variable, start, by_law)) is None:
        raise refusal
    return formula
