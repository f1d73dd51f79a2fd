"""`series`."""

from __future__ import annotations

from functools import partial

from zseq.equations.choice import solver_for
from zseq.errors import InputError, brief, require
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.infinite import built_by
from zseq.lazy.vector import ZVector
from zseq.text.series_from_sympy import read_series
from zseq.text.series_grammar import parse_series


def series(f: object, exponential: bool = False, *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
    """The coefficients of the Laurent series at 0 of `f`, which is text or SymPy; times n! if `exponential`.

    >>> print(*series("(1 - sqrt(1-4x))/(2x)")[-2:7])
    0 0 1 1 2 5 14 42 132
    >>> print(*series("exp(exp(x) - 1)", exponential=True)[0:7])
    1 1 2 5 15 52 203
    """
    require(exponential, bool, "exponential", "True or False")
    base, source = as_field(field), Source(f if isinstance(f, str) else None)
    if isinstance(f, str):
        stated = parse_series(source, f, exponential, base)
    elif hasattr(f, "free_symbols"):
        stated = Statement("a", "n", [], {}, series=read_series(f, exponential, base))
    else:
        raise InputError(f'A series must be text such as "1/(1-x)", or a SymPy expression, not {brief(f)}.')
    vector = solver_for(stated, base, source).solve({})
    return built_by(vector, partial(series, field=field), f, exponential)
