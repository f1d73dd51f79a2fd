"""Limits that turn a hang, or an abort inside GMP or FLINT, into a `LimitError`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from zseq.errors import InputError, LimitError, brief, integer


class Limits(NamedTuple):
    max_bits: int = 2**30
    max_steps: int = 10**8
    max_search: int = 10**5


_DEFAULT = Limits()
_current: ContextVar[Limits] = ContextVar("zseq.limits", default=_DEFAULT)
current = _current.get

# GMP aborts at 2**37 bits whatever the memory, and a product needs room for twice its factors.
_MOST_BITS = 2**35


def limits(
    *, max_bits: int | None = None, max_steps: int | None = None, max_search: int | None = None
) -> AbstractContextManager[None]:
    """Change the limits inside a `with` block, for this thread or task only.

    `max_bits` (2**30) bounds the size of a term. `max_steps` (10**8) bounds the rows walked, or the entries
    listed, for one request. `max_search` (10**5) bounds a search for something that may not exist.

    >>> with limits(max_steps=10):
    ...     ZVector(lambda n: n)[0:11]
    Traceback (most recent call last):
    zseq.errors.LimitError: This slice needs 11 steps, more than max_steps = 10. ...
    """
    asked = {"max_bits": max_bits, "max_steps": max_steps, "max_search": max_search}
    changes = {name: integer(value, name) for name, value in asked.items() if value is not None}
    for name, value in changes.items():
        if value < 1:
            raise InputError(f"{name} must be positive, not {brief(value)}.")
    return _changed(changes)


@contextmanager
def _changed(changes: dict[str, int]) -> Iterator[None]:
    token = _current.set(current()._replace(**changes))
    try:
        yield
    finally:
        _current.reset(token)


def _passed(name: str, complaint: str) -> LimitError:
    return LimitError(
        f"{complaint} {name} = {brief(getattr(current(), name))}. To allow more, use `with zseq.limits({name}=...):`."
    )


def check_bits(bits: int, what: str = "A term") -> None:
    """Refuse a number of this size."""
    if bits > _MOST_BITS:
        raise LimitError(
            f"{what} needs about {brief(bits)} bits, more than GMP can hold, whatever max_bits is. "
            "For its remainder modulo a prime p, work over GF(p)."
        )
    if bits > current().max_bits:
        raise _passed("max_bits", f"{what} needs an estimated {brief(bits)} bits or more, beyond")


def is_about_size(error: LimitError) -> bool:
    """Whether numbers were too large, as opposed to a walk or a search too long. Each refusal names its limit."""
    return "max_bits" in str(error)


def check_total_bits(bits: int, what: str) -> None:
    """Refuse many numbers that together fill more than four terms of the largest size."""
    if bits > 4 * max(current().max_bits, _DEFAULT.max_bits):
        raise _passed("max_bits", f"{what} needs about {brief(bits)} bits in all, more than 4 times")


def check_steps(steps: int, what: str) -> None:
    """Refuse a walk or a list of this length."""
    if steps > current().max_steps:
        raise _passed("max_steps", f"{what} needs {brief(steps)} steps, more than")


def check_count(count: int, what: str) -> None:
    """Refuse something that is costly for each unit, and so is held to `max_search`."""
    if count > current().max_search:
        raise _passed("max_search", f"{what} is {brief(count)}, more than")


def search_failed(what: str) -> LimitError:
    return _passed("max_search", f"The search for {what} found no end, and there may be none. It stopped at")


def search(start: int, step: int, what: str) -> Iterator[int]:
    """Yield `start, start + step, …`, and raise `LimitError` if the caller has not stopped in time."""
    yield from range(start, start + step * current().max_search, step)
    raise search_failed(what)
