"""Generating functions, as SymPy expressions (Kauers and Paule, The Concrete Tetrahedron, chapter 4)."""

from __future__ import annotations

from typing import Any

from zseq.errors import InputError, integer
from zseq.fields.polynomials import multiply
from zseq.fields.protocols import E
from zseq.formulas.regular import (
    defined_indices,
    polynomial_expression,
    regular_part,
    shortest_solution,
    variable_for,
)
from zseq.lazy.infinite import field_of
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector


def generating_function(x: ZVector[E], variable: object = None, start: int | None = None) -> Any:
    """`Σ x[n]·z**n` over `n ≥ start`, in lowest terms, for a solution of a constant recurrence.

    `start` is by default 0, or the first index of a sequence that starts later. Over GF(p), the coefficients are
    residues. Periodic recurrences serve too, as do sums, shifts, multiples and products of such solutions.

    >>> generating_function(Recurrence.constant([1, 1]).solve({0: 0, 1: 1}))
    z/(-z**2 - z + 1)
    """
    regular = regular_part(x)
    if regular.span.high is not None:
        raise InputError(
            "This vector solves a constant recurrence only up to the end of a range, so its series is not known. "
            "Use closed_form, or state a range with no upper end."
        )
    if start is None:
        low = max(regular.span.low or 0, 0)
        start = next(defined_indices(x, Span(0, low - 1)), low) if low else 0
    field, start = field_of(x), integer(start, "start")
    recurrence, first, _ = shortest_solution(x, regular, start)
    denominator, terms = [field.one, *(-c for c in recurrence)], x[start : first + len(recurrence)]
    z = variable_for(x, variable, "zxw", [*recurrence, *terms])
    numerator = multiply(field, denominator, terms)[: len(terms)] if terms else []
    return polynomial_expression(field, numerator, z, start) / polynomial_expression(field, denominator, z)
