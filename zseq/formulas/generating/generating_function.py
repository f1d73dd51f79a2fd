"""`generating_function`."""

from __future__ import annotations

from typing import Any

from zseq.errors import InputError, NoFormulaError
from zseq.fields.protocols import E
from zseq.formulas.generating.constant import exponential_function, ordinary_sides
from zseq.formulas.generating.divergence import diverges
from zseq.formulas.generating.elementary.search import elementary_function
from zseq.formulas.generating.given import given_function
from zseq.formulas.generating.problem import problem_of, series_rule
from zseq.formulas.generating.tail import tail_of, without_law
from zseq.formulas.regular import variable_for
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.vector import ZVector
from zseq.operators.shift import ShiftOperator


def _refusal(rule: ShiftOperator, exponential: bool, divergent: bool) -> NoFormulaError:
    kind, call = ("exponential", "x, exponential=True") if exponential else ("ordinary", "x")
    if divergent:
        cause = f"No {kind} generating function exists in closed form: the series diverges for every z but 0."
    else:
        cause = f"No algebraic or elementary {kind} generating function was found."
    if not exponential and rule.degree > rule.coefficients[0].degree():
        cause += " For terms that grow like n!, pass exponential=True."
    return NoFormulaError(f"{cause} differential_equation({call}) gives an equation that the series satisfies.")


def generating_function(
    x: ZVector[E], variable: object = None, start: int | None = None, exponential: bool = False
) -> Any:
    """`Σ x[n]·z**n` over `n ≥ start` as a SymPy expression; or `Σ x[n]·z**n/n!`, if `exponential`.

    A constant recurrence always has one, and its ordinary one is a fraction in lowest terms. With polynomial
    coefficients, an algebraic or elementary function is returned if one is found and proved. `start` is by default 0,
    or the first index of a sequence that starts later. Over GF(p), the coefficients are residues.

    >>> generating_function(Recurrence.constant([1, 1]).solve({0: 0, 1: 1}))
    z/(-z**2 - z + 1)
    >>> generating_function(solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"))
    (1 - sqrt(1 - 4*z))/(2*z)
    >>> generating_function(solve("a(n) = n*a(n-1) + (-1)^n, a(0) = 1"), exponential=True)
    exp(-z)/(1 - z)
    """
    if isinstance(variable, bool):
        raise InputError(f"The second argument is the variable, a SymPy Symbol. Write exponential={variable}.")
    tail = tail_of(x, start, exponential)
    if isinstance(tail.rule, Constant):
        if exponential:
            return exponential_function(x, tail, tail.rule, variable)
        (denominator,), numerator, _ = ordinary_sides(x, tail, tail.rule, variable)
        return numerator / denominator
    if isinstance(tail.rule, Lawless):
        refusal = without_law()
    else:
        z, rule = variable_for(x, variable, "z", []), series_rule(tail.rule, tail.start, exponential)
        divergent = diverges(x, tail, tail.rule, exponential)
        if not divergent:
            problem = problem_of(x, tail, tail.rule, exponential)
            if (found := elementary_function(problem, z, 0 if exponential else tail.start)) is not None:
                return found
        refusal = _refusal(rule, exponential, divergent)
    if (given := given_function(x, tail.start, exponential, variable)) is None:
        raise refusal
    return given
