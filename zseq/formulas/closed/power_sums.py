"""Sums of powers of the roots of a polynomial, without finding the roots.

Newton's identities give the first sums. All of them solve the recurrence whose characteristic polynomial it is, so a
far one, on either side of 0, is a jump by repeated squaring.
"""

from __future__ import annotations

from zseq.fields.base import BaseField
from zseq.fields.polynomials import recurrence_of, root_power_sums
from zseq.fields.protocols import E
from zseq.lazy.vector import ZVector
from zseq.recurrence.recurrence import Recurrence


def power_sums(field: BaseField[E], monic: list[E]) -> ZVector[E]:
    """`n ↦ Σ α**n` over the roots, none of which is 0. The coefficients run from the constant term up."""
    recurrence = recurrence_of(monic)
    sums = [field(len(recurrence)), *root_power_sums(field, recurrence, len(recurrence) - 1)]
    return Recurrence.constant(recurrence, field=field.public).solve(dict(enumerate(sums)))
