"""The check on every `field=`."""

from __future__ import annotations

import sys

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.fields.protocols import Field, T


def as_field(field: Field[T]) -> BaseField[T]:
    """Check a `field=` argument, and return it with the hooks of `BaseField`."""
    if isinstance(field, BaseField):
        return field
    sympy = sys.modules.get("sympy")
    if sympy is not None and isinstance(field, sympy.polys.domains.Domain):
        from zseq.fields.sympy_domains.field import SympyField

        return SympyField(field)
    if isinstance(field, Field) and not isinstance(field, type):
        from zseq.fields.foreign import ForeignField

        return ForeignField(field)
    raise InputError(
        f"field={brief(field)} is not a field. Pass QQ, GF(p), an exact SymPy field, "
        "or an object with zero, one, __call__, divide and is_zero."
    )
