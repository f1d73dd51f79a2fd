"""Formulas as sums of constants times functions of n, in which a general solution is brought to echelon form.

Only constant multiples of the basis are ever added, so the set of solutions stays the same, even where two functions
that are written differently are equal.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from zseq.errors import InputError
from zseq.fields.borders import Expression
from zseq.fields.linalg import Echelon
from zseq.fields.optional import load_sympy
from zseq.fields.symbolic.field import Symbolic

#: The constant before each function.
Summands = dict[Expression, Expression]
#: A constant part of an exponent is taken out, if it is at most this.
_SMALL = 32


class General(NamedTuple):
    """The solutions are `particular` plus the combinations of `basis`."""

    particular: Expression
    basis: list[Expression]


def summands(formula: Expression, n: Expression) -> Summands:
    sympy = load_sympy()
    one = sympy.S.One
    pairs: list[tuple[Expression, Expression]] = []
    if not formula.has(n):
        pairs = [(one, formula)]
    elif isinstance(formula, sympy.Add):
        pairs = [pair for term in formula.args for pair in summands(term, n).items()]
    elif isinstance(formula, sympy.Mul):
        pairs = [(one, one)]
        for factor in formula.args:
            pairs = [(f * g, c * d) for g, d in summands(factor, n).items() for f, c in pairs]
    elif isinstance(formula, sympy.Pow) and not formula.base.has(n):
        offset, exponent = formula.exp.as_coeff_Add()
        is_small = offset.is_Integer and abs(offset) <= _SMALL
        pairs = [(formula.base**exponent, formula.base**offset) if is_small else (formula, one)]
    else:
        pairs = [(formula, one)]
    found: Summands = {}
    for function, constant in pairs:
        found[function] = found.get(function, 0) + constant
    return {function: constant for function, constant in found.items() if constant != 0}


def collected(parts: Summands, n: Expression) -> Expression:
    """Their sum, in which each function that is not rational stands once."""
    sympy = load_sympy()
    groups: Summands = {}
    for function, constant in parts.items():
        factors = sympy.Mul.make_args(function)
        rational = sympy.Mul(*(factor for factor in factors if factor.is_rational_function(n)))
        groups[function / rational] = groups.get(function / rational, 0) + constant * rational
    result: Expression = sympy.Add(
        *(
            weight if rest == 1 and sympy.denom(sympy.together(weight)).is_number else sympy.factor(weight) * rest
            for rest, weight in groups.items()
        )
    )
    return result


def _rank(function: Expression) -> tuple[int, object]:
    """Simple functions come first."""
    sympy = load_sympy()
    return sympy.count_ops(function), sympy.default_sort_key(function)


def reduced(general: General, n: Expression, *, keeps_basis: bool) -> General:
    """With a particular solution that has no multiple of the basis, which is made as short as can be, or is kept."""
    particular, rows = summands(general.particular, n), [summands(formula, n) for formula in general.basis]
    functions = sorted({function for row in rows for function in row}, key=_rank)
    if len(functions) == len(rows):  # then they span the same space
        rest = {function: c for function, c in particular.items() if function not in functions}
        return General(general.particular if rest == particular else collected(rest, n), functions)
    functions = [*(function for function in particular if function not in functions), *functions]
    places, field = {function: i for i, function in enumerate(functions)}, Symbolic()
    with suppress(InputError):  # no field of ours holds these constants
        echelon = Echelon(field)
        for row in rows:
            echelon.add({places[function]: field(c) for function, c in row.items()}, field.zero)
        echelon.settle()
        remainder = echelon.reduce({places[function]: field(c) for function, c in particular.items()}, field.zero)
        basis = [
            collected({functions[top]: field.one.as_expr()} | {functions[i]: -c.as_expr() for i, c in terms.items()}, n)
            for top, (terms, _) in sorted(echelon.solved.items())
        ]
        return General(
            collected({functions[i]: c.as_expr() for i, c in remainder.terms.items()}, n),
            [formula.as_independent(n, as_Add=False)[1] for formula in (general.basis if keeps_basis else basis)],
        )
    return general
