"""What closed forms and generating functions share: the regular terms of a vector, and the choice of a variable.

A vector's law gives its generating function as a fraction, whose lowest terms are the shortest recurrence. Where FLINT
has no gcd, Berlekamp–Massey on twice as many terms as the order finds that with proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Generic, NamedTuple

from zseq.errors import GapError, InputError, UndefinedTermError, brief, require
from zseq.fast.jumps import continued, shortest
from zseq.fields.base import BaseField
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import berlekamp_massey
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import names_in
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count, check_steps


class Regular(NamedTuple, Generic[E]):
    """The terms that a formula describes."""

    span: Span
    rule: Constant[E]


class Solution(NamedTuple, Generic[E]):
    recurrence: list[E]
    first: int
    #: As many as the order, from index `first` on.
    terms: list[E]


def shortest_solution(x: ZVector[E], regular: Regular[E], near: int) -> Solution[E]:
    """The regular terms, by their shortest recurrence. A span too short for its rule is continued by zeros."""
    field, order = field_of(x), regular.rule.order
    window = Stretch(regular.span, regular.rule).window(order, near)
    check_steps(order * order, "Finding the shortest recurrence")
    check_count(window.start - near, "The number of irregular terms")
    given = core_of(x).read(window) + [field.zero] * (order - len(window))
    if field.polynomial:
        recurrence = shortest(field, regular.rule.recurrence, given)
    else:
        recurrence = berlekamp_massey(field, continued(field, regular.rule.recurrence, given, 2 * order))
    return Solution(recurrence, window.start, given[: len(recurrence)])


def variable_for(x: ZVector[E], given: object, names: str, elements: list[E]) -> Any:
    """Check the variable, or choose one. It must differ from the parameters in the elements that the formula uses."""
    sympy = load_sympy()
    taken = names_in(field_of(x), elements)
    if given is None:
        return sympy.Symbol(next(name for name in (*names, "index") if name not in taken))
    require(given, sympy.Symbol, "The variable", "a SymPy Symbol")
    if str(given) in taken:
        raise InputError(f"{brief(given)} is a generator of the field. Choose another variable.")
    return given


def _is_defined(x: ZVector[E], n: int) -> bool:
    try:
        x[n]
    except GapError:
        raise
    except UndefinedTermError:
        return False
    return True


def defined_indices(x: ZVector[E], span: Span) -> Iterator[int]:
    """The indices of the defined terms within a span."""
    listed = 0
    for (low, high), rule in core_of(x).law().stretches(span):
        if rule is Lawless.UNDEFINED:
            continue
        assert low is not None and high is not None
        listed += high - low + 1
        check_count(listed, "The number of irregular terms")
        yield from (n for n in range(low, high + 1) if _is_defined(x, n))


def polynomial_expression(field: BaseField[E], coefficients: list[E], variable: Any, lowest: int = 0) -> Any:
    return load_sympy().Add(
        *(field.to_sympy(field.normal(c)) * variable**k for k, c in enumerate(coefficients, lowest))
    )
