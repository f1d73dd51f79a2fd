"""The one memo.

It takes no lock. Values are pure, so two threads may compute the same one, and a computation that is
interrupted leaves nothing behind. What is being computed is recorded in a copy of the context, which is
discarded however the computation ends.

A function may ask for its own values. Requests that nest too deep are unwound and finished from the far end, so the
interpreter's stack stays bounded whatever the index.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextvars import ContextVar, copy_context
from typing import Any, Generic, TypeVar

from zseq.errors import InputError, brief
from zseq.limits import check_bits, current, search_failed

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
#: A memo and a key. Memos of every type share one chain of requests.
_Request = tuple["Memo[Any, Any]", Hashable]

#: Requests may nest this deep on the interpreter's stack. Deeper ones are unwound and tried again.
_DEPTH = 24
#: A forgetful memo keeps two generations. Each ends at this many bits, counting `_ENTRY_BITS` for an entry.
_GENERATION_BITS = 2**25
_ENTRY_BITS = 2**11

_MISSING: Any = object()
#: The chain of requests in progress, and the values of those that were finished while unwinding.
_open: ContextVar[tuple[tuple[_Request, ...], dict[_Request, Any]] | None] = ContextVar("open", default=None)


class _TooDeep(BaseException):
    """Unwinds nested requests. It is no `Exception`, so that a user's rule does not catch it."""

    def __init__(self, chain: tuple[_Request, ...]) -> None:
        self.chain = chain


class Memo(Generic[K, V]):
    """A pure function with its values remembered: all of them or, if `forgetful`, the recent ones."""

    def __init__(
        self, compute: Callable[[K], V], bits: Callable[[V], int] = lambda value: 0, *, forgetful: bool = True
    ) -> None:
        self._compute, self._bits, self._forgetful = compute, bits, forgetful
        self._young: dict[K, V] = {}
        self._old: dict[K, V] = {}
        self._load = 0

    def __call__(self, key: K) -> V:
        value = self._young.get(key, _MISSING)
        if value is _MISSING:
            value = self._old.get(key, _MISSING)
            if value is _MISSING:
                value = _request(self, key)
            self._store(key, value)
        return value

    def peek(self, key: K) -> V:
        """The value, which is not kept for good if it is new. Streams read this way, to leave no trail."""
        if self._forgetful:
            return self(key)
        value = self._young.get(key, _MISSING)
        return self._compute(key) if value is _MISSING else value

    def glance(self, key: K) -> V:
        """The value, which is not kept at all if it is new."""
        value = self._young.get(key, _MISSING)
        return _request(self, key) if value is _MISSING else value

    def known(self) -> dict[K, V]:
        return self._old.copy() | self._young.copy()

    def _store(self, key: K, value: V) -> None:
        if self._forgetful:
            if self._load > _GENERATION_BITS and len(self._young) > 2:
                self._old, self._young, self._load = self._young, {}, 0
            self._load += _ENTRY_BITS + self._bits(value)
        self._young[key] = value


def _circular(key: object) -> InputError:
    return InputError(
        f"The value at {brief(key)} depends on itself. Let the function refer only to other indices, "
        "and give it a base case."
    )


def _evaluate(chain: tuple[_Request, ...], finished: dict[_Request, Any]) -> Any:
    _open.set((chain, finished))
    memo, key = chain[-1]
    return memo._compute(key)


def _request(memo: Memo[K, V], key: K) -> V:
    request, outer = (memo, key), _open.get()
    value: V
    if outer is None:
        try:
            value = copy_context().run(_evaluate, (request,), {})
        except _TooDeep as deep:
            chain = deep.chain
        else:
            return value
        value = _unwound(chain)
        return value
    chain, finished = outer
    if finished and request in finished:
        value = finished[request]
    elif request in chain:
        raise _circular(key)
    elif len(chain) >= _DEPTH:
        raise _TooDeep((*chain, request))
    else:
        value = copy_context().run(_evaluate, (*chain, request), finished)
    return value


def _unwound(chain: tuple[_Request, ...]) -> Any:
    """Finish a chain of requests from its far end, with a stack of our own."""
    waiting = dict.fromkeys(chain)
    finished: dict[_Request, Any] = {}
    while waiting:
        request = next(reversed(waiting))
        try:
            finished[request] = copy_context().run(_evaluate, (request,), finished)
        except _TooDeep as deep:
            for deeper in deep.chain[1:]:
                if deeper in waiting:
                    _, key = deeper
                    raise _circular(key) from None
                waiting[deeper] = None
            if len(waiting) > current().max_search:
                _, key = chain[0]
                raise search_failed(f"the base case of the value at {brief(key)}") from None
        else:
            waiting.popitem()
            memo, key = request
            memo._store(key, finished[request])
    return finished[chain[0]]


def never_unwound(action: Callable[[], V]) -> V:
    """Run something that cannot be tried twice, such as pulling from a generator."""

    def run() -> V:
        _open.set(None)
        return action()

    return copy_context().run(run)


def within_limit(compute: Callable[[K], V], bits: Callable[[V], int]) -> Callable[[K], V]:
    """`compute`, with its results held to `max_bits`."""

    def checked(key: K) -> V:
        value = compute(key)
        check_bits(bits(value))
        return value

    return checked
