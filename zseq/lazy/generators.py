"""The terms of a vector that come from two generators."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from itertools import islice
from threading import RLock

from zseq.errors import InputError, UndefinedTermError, brief
from zseq.lazy.memory.memo import never_unwound
from zseq.limits import check_steps, check_total_bits

Supply = Iterable[object] | Callable[[], Iterable[object]]

#: Terms are pulled this many at a time, with an estimate of their size after each batch.
_BATCH = 256

_pulling: ContextVar[tuple[_Side, ...]] = ContextVar("pulling", default=())


class _Side:
    def __init__(self, name: str, source: Supply) -> None:
        if not isinstance(source, Iterable) and callable(source):
            source = source()
        if not isinstance(source, Iterable):
            raise InputError(f"{name} must be a generator or another iterable, not {brief(source)}.")
        self.name = name
        self.source = iter(source)
        # An islice stays finished after an error. A `map` would go on, with every later term out of place.
        self.rest = islice(self.source, None)
        self.terms: list[object] = []
        self.fate = "ended"


class Generators:
    """`x[origin], x[origin+1], …` from one source and `x[origin-1], …` from another, each pulled once."""

    def __init__(self, forward: Supply, backward: Supply, origin: int) -> None:
        self._forward, self._backward = _Side("forward", forward), _Side("backward", backward)
        if self._forward.source is self._backward.source:
            raise InputError("forward and backward are the same iterator. Give each side its own.")
        self._origin = origin
        self._lock = RLock()

    def __call__(self, n: int) -> object:
        side, k = (self._forward, n - self._origin) if n >= self._origin else (self._backward, self._origin - 1 - n)
        if k >= len(side.terms):
            if side in _pulling.get():
                raise InputError(
                    f"The {side.name} generator asks for x[{brief(n)}], which it has yet to yield. "
                    "Let it refer only to earlier terms."
                )
            check_steps(k + 1 - len(side.terms), f"Reaching x[{brief(n)}]")
            with self._lock:
                never_unwound(lambda: self._pull(side, k + 1))
        if k >= len(side.terms):
            raise UndefinedTermError(
                f"x[{brief(n)}] is not defined: the {side.name} generator {side.fate} after "
                f"{len(side.terms)} terms. Build the vector again from an endless generator, or from a function."
            )
        return side.terms[k]

    @staticmethod
    def _pull(side: _Side, count: int) -> None:
        _pulling.set((*_pulling.get(), side))
        total = 0
        while len(side.terms) < count:
            wanted = min(count, len(side.terms) + _BATCH)
            try:
                # One call into C pulls a term and keeps it, so Ctrl-C cannot fall between the two.
                side.terms.extend(islice(side.rest, wanted - len(side.terms)))
            except BaseException as error:
                side.fate = f"died of {type(error).__name__}"
                raise
            if len(side.terms) < wanted:
                return
            total += _BATCH * 8 * side.terms[-1].__sizeof__()
            check_total_bits(total // 4, "Remembering the terms up to this one")
