"""What each kind of rule hands to `closed_form`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, NamedTuple

from zseq.fields.borders import Expression
from zseq.fields.protocols import E
from zseq.lazy.support import Span


class Formula(NamedTuple, Generic[E]):
    """A formula for the terms of one stretch."""

    #: In the variable that was asked for. At each index of `span`, `subs` gives the term, with no pole on the way.
    expression: Expression
    #: Where it is proved to equal the terms. It may leave out finitely many indices at either end of the stretch.
    span: Span
    #: The exact value at an index of `span`, from the parts of the formula: it reads no term and simplifies nothing.
    value: Callable[[int], E]
