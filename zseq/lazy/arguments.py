"""Checks on the collections that users pass in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set, Sized
from itertools import islice
from typing import TypeVar, overload

from zseq.errors import InputError, brief, integer, require
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.infinite import Infinite
from zseq.lazy.streams import size
from zseq.limits import check_steps, current, search_failed

V = TypeVar("V")


@overload
def listed(values: Iterable[V], what: str, *, ordered: bool = True) -> list[V]: ...
@overload
def listed(values: object, what: str, *, ordered: bool = True) -> list[object]: ...
def listed(values: object, what: str, *, ordered: bool = True) -> list[V] | list[object]:
    """A finite collection as a list."""
    unordered = isinstance(values, Mapping | Set)
    if isinstance(values, str | bytes | Infinite) or not isinstance(values, Iterable) or (ordered and unordered):
        raise InputError(f"{what} must be a list, not the {type(values).__name__} {brief(values)}.")
    if isinstance(values, range):
        check_steps(size(values), f"Listing {what}")
    if isinstance(values, Sized):
        return list(values)
    items = list(islice(values, current().max_search + 1))
    if len(items) > current().max_search:
        raise search_failed(f"the last item of {what}")
    return items


def indices(values: object, what: str) -> list[int]:
    return [integer(value) for value in listed(values, what, ordered=False)]


def indexed_values(field: BaseField[E], values: object, what: str) -> dict[int, E]:
    """A mapping from indices to elements of the field."""
    require(values, Mapping, what, "a mapping from indices to values, such as {0: 0, 1: 1}")
    assert isinstance(values, Mapping)
    return {integer(n): field(value) for n, value in values.items()}


def initial_values(field: BaseField[E], values: object, start: int) -> dict[int, E]:
    """The same from a mapping, or from a list that begins at `start`."""
    table = values if isinstance(values, Mapping) else dict(enumerate(listed(values, "values"), start))
    return indexed_values(field, table, "values")
