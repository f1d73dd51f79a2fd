"""Whether one sequence lies in a span or a kernel.

A window on which it does not is a proof, whatever is known of the sequence. That it does needs laws, which name
finitely many terms that stand for all, or else that it was built as a member.
"""

from __future__ import annotations

from contextlib import suppress

from zseq.errors import LimitError, UndecidableError, UndefinedTermError, UnderdeterminedError
from zseq.fields.base import BaseField
from zseq.fields.linalg import Echelon
from zseq.fields.protocols import E
from zseq.lazy.infinite import arguments_of, field_of
from zseq.lazy.matrix import ZMatrix
from zseq.lazy.vector import ZVector, core_of
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows, structure_of
from zseq.spaces.stretches import deciding_columns, deciding_law, parts_of

#: So many indices on each side of a landmark are tried for a counterexample.
_GLANCE = 32


def _undecidable() -> UndecidableError:
    return UndecidableError(
        "No counterexample was found, but membership depends on infinitely many terms that have no known equation, "
        "or are not defined. Build the sequence and the subspace from equations or data, on all of ℤ."
    )


def _nearby(vectors: list[ZVector[E]]) -> list[int]:
    """Indices around 0, the origins of the vectors and the ends of their supports, the closest first."""
    cores = list(map(core_of, vectors))
    landmarks = {0, *(n for core in cores for n in (core.origin, *core.support) if n is not None)}
    offsets = sorted(range(-_GLANCE, _GLANCE + 1), key=abs)
    return [n + offset for n in sorted(landmarks, key=abs) for offset in offsets]


def _is_combination(field: BaseField[E], vectors: list[ZVector[E]], x: ZVector[E], *, proof: bool) -> bool:
    """Whether some combination agrees with `x` on the deciding columns; or, for no proof, on those nearby."""
    echelon = Echelon(field)

    def is_absent(i: int) -> bool:
        """Whether this vector's weight is already zero, so that its far terms need not be read."""
        weight = echelon.value(i)
        return not weight.terms and field.is_zero(weight.constant)

    def fails(n: int) -> bool:
        form = echelon.add({i: vector[n] for i, vector in enumerate(vectors) if not is_absent(i)}, -x[n])
        return not form.terms and not field.is_zero(form.constant)

    if proof:
        return not any(map(fails, deciding_columns(parts_of([*vectors, x]) or [])))
    for n in _nearby([x, *vectors]):
        with suppress(LimitError, UndefinedTermError, UnderdeterminedError):
            if fails(n):
                return False
    return True


def in_span(field: BaseField[E], vectors: list[ZVector[E]], x: ZVector[E]) -> bool:
    """Whether `x` is a combination of the vectors."""
    if any(x is vector for vector in vectors):
        return True
    if deciding_law(x):
        known = [vector for vector in vectors if deciding_law(vector)]
        if _is_combination(field, known, x, proof=True):
            return True
        if len(known) == len(vectors):
            return False
    if _is_combination(field, vectors, x, proof=False):
        raise _undecidable()
    return False


def _was_solved_from(C: Recurrence[E], x: ZVector[E]) -> bool:
    for method in (Recurrence.solve, Recurrence.extend):
        if (arguments := arguments_of(x, method)) and arguments[0] == C and arguments[-1] is None:
            return True
    if column := arguments_of(x, ZMatrix.column):
        return isinstance(column[0], ZMatrix) and arguments_of(column[0], Recurrence.solution_matrix) == (C,)
    return False


def in_kernel(C: Recurrence[E], x: ZVector[E]) -> bool:
    """Whether `C @ x` is zero."""
    if _was_solved_from(C, x):
        return True
    image = recurrence_of_rows(structure_of(C).kernel.rows) @ x
    return in_span(field_of(image), [], image)
