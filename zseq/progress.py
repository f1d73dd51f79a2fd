"""Reports on long work.

A long loop opens a `stage`, and reports once for each block. Stages nest: the listener hears of the outermost one that
has made headway, so its figures stay steady while inner loops run, and it can still cancel them. A loop reports only
where it could as well be interrupted, so cancelling is as safe as Ctrl-C. No stage may stay open across a `yield`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from contextvars import ContextVar, copy_context
from typing import NamedTuple

from zseq.errors import user_function
from zseq.fields.optional import load_tqdm

#: Takes how much of a stage is done.
Report = Callable[[int], None]

#: A stage with fewer units than this is not reported.
SHORT = 32
#: The seconds that a stage must last before it gets a bar.
_DELAY = 0.5
#: tqdm computes with floats, so a total beyond this is shown as unknown.
_MOST_SHOWN = 10**24


class _Stage:
    def __init__(self, total: int | None, unit: str) -> None:
        self.done, self.total, self.unit = 0, total, unit


class _Listener(NamedTuple):
    hear: Callable[[_Stage], object]
    #: The open stages, outermost first.
    stages: tuple[_Stage, ...] = ()

    def tell(self) -> None:
        self.hear(next((outer for outer in self.stages if outer.done), self.stages[-1]))


_listener: ContextVar[_Listener | None] = ContextVar("zseq.progress", default=None)
_SILENT = nullcontext()


def progress(callback: Callable[[int, int | None], object] | None = None) -> AbstractContextManager[None]:
    """Show a tqdm bar on long work inside a `with` block, or call `callback(done, total)`, for this thread or task.

    Work comes in stages, such as a walk or a slice. In each, `done` counts up to `total`, which is None where it is
    not known. To cancel, raise an exception in the callback: every object stays usable.

    >>> reports = []
    >>> with progress(lambda done, total: reports.append((done, total))):
    ...     squares = ZVector(lambda n: n * n)[0:5000]
    >>> reports[-1]
    (5000, 5000)
    """
    if callback is None:
        return _with_bar(_Bar())
    return _with_callback(user_function(callback, "The argument of progress", "a function of done and total"))


@contextmanager
def _listening(listener: _Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def _with_callback(callback: Callable[[int, int | None], object]) -> Iterator[None]:
    outside = copy_context()  # there the callback may itself read terms, and is not told of that work
    with _listening(_Listener(lambda shown: outside.copy().run(callback, shown.done, shown.total))):
        yield


@contextmanager
def _with_bar(bar: _Bar) -> Iterator[None]:
    with closing(bar), _listening(_Listener(bar.show)):
        yield


class _Bar:
    """One tqdm bar at a time, for the stage that was last heard of."""

    def __init__(self) -> None:
        self._tqdm = load_tqdm().tqdm
        self._stage: _Stage | None = None

    def show(self, shown: _Stage) -> None:
        if shown is not self._stage:
            self.close()
            total = shown.total if shown.total and shown.total <= _MOST_SHOWN else None
            unit = f" {shown.unit}"
            self._bar = self._tqdm(total=total, unit=unit, unit_scale=True, leave=False, delay=_DELAY, miniters=0)
            self._stage = shown
        self._bar.update(min(shown.done, _MOST_SHOWN) - self._bar.n)

    def close(self) -> None:
        if self._stage:
            self._stage = None
            self._bar.close()


def stage(total: int | None, unit: str) -> AbstractContextManager[Report | None]:
    """For a `with` around a loop. It gives None if nobody listens, or if the loop is short."""
    listener = _listener.get()
    if listener is None or (total is not None and total < SHORT):
        return _SILENT
    return _opened(listener, _Stage(total, unit))


@contextmanager
def _opened(listener: _Listener, own: _Stage) -> Iterator[Report]:
    inner = _Listener(listener.hear, (*listener.stages, own))

    def report(done: int) -> None:
        own.done = done
        inner.tell()

    with _listening(inner):
        yield report
    if own.total is not None and own.done < own.total:
        report(own.total)


def pulse(unit: str | None = None) -> None:
    """Give the listener a chance to cancel, from deep within a stage. If the stage counts this unit, one is done."""
    listener = _listener.get()
    if listener and listener.stages:
        if listener.stages[-1].unit == unit:
            listener.stages[-1].done += 1
        listener.tell()
