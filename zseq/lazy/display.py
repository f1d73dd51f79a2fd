"""The terms that a plot or a notebook shows, with the missing ones marked."""

from __future__ import annotations

import time
from typing import Any

from zseq.errors import (
    GapError,
    InconsistentError,
    InputError,
    UndefinedTermError,
    UnderdeterminedError,
    ZseqError,
    brief,
)
from zseq.fields.protocols import E
from zseq.lazy.core import Core
from zseq.limits import current, limits
from zseq.progress import progress
from zseq.render.cells import Cell, cell, integer_cell, latex_text
from zseq.render.plots import plot_terms, require_axes
from zseq.render.svg import escape
from zseq.render.views import View, html_of

#: A preview shows so many terms before the given values, and from them on.
_BEFORE, _AFTER = 3, 9
#: What a preview may spend, and the characters in its row of terms and in its heading.
_SECONDS, _BITS, _STEPS = 0.5, 2**16, 10**5
_WIDTH, _HEADING = 100, 200
_UNDEFINED, _FREE, _CONTRADICTED, _UNKNOWN = (
    Cell(word, latex_text(word)) for word in ("undefined", "not determined", "inconsistent", "?")
)


def plot(core: Core[E], indices: range, ax: Any, log: bool) -> Any:
    if not indices:
        raise InputError(f"x[{brief(indices.start)}:{brief(indices.stop)}] has no terms to plot. Give a < b.")
    require_axes(ax)
    terms: list[E | None]
    try:
        terms = list(core.read(indices))
    except (UndefinedTermError, UnderdeterminedError):
        terms = [_term_or_none(core, n) for n in indices]
        if all(term is None for term in terms):
            raise
    return plot_terms(core.field, indices, terms, ax, log)


def _term_or_none(core: Core[E], n: int) -> E | None:
    try:
        return core.term(n)
    except (UndefinedTermError, UnderdeterminedError):
        return None


def _cell(core: Core[E], n: int) -> Cell:
    try:
        return cell(core.field, core.term.glance(n))
    except GapError:
        return _FREE
    except UndefinedTermError:
        return _UNDEFINED
    except UnderdeterminedError:
        return _FREE
    except InconsistentError:
        return _CONTRADICTED
    except (ZseqError, ArithmeticError, TimeoutError, RecursionError):
        return _UNKNOWN


def _preview(core: Core[E]) -> View[E] | None:
    """Terms are taken outward from the given values, for as long as they are cheap and there is room."""
    origin, deadline = core.origin or 0, time.monotonic() + _SECONDS

    def watch(done: int, total: int | None) -> None:
        if time.monotonic() > deadline:
            raise TimeoutError

    cells: dict[int, Cell] = {}
    width = 0
    with limits(max_bits=min(_BITS, current().max_bits), max_steps=min(_STEPS, current().max_steps)), progress(watch):
        for n in sorted(range(origin - _BEFORE, origin + _AFTER), key=lambda n: abs(n - origin - 2)):
            if time.monotonic() > deadline or width > _WIDTH:
                break
            cells[n] = _cell(core, n)
            width += max(len(cells[n].text), len(brief(n)))
    if all(entry is _UNKNOWN for entry in cells.values()):
        return None
    dots, shown = Cell("…", r"\cdots"), sorted(cells)
    grid = [
        [Cell("n", "n"), dots, *map(integer_cell, shown), dots],
        [Cell("x", "x"), dots, *(cells[n] for n in shown), dots],
    ]
    return View(core.field, grid, list)


def html_preview(core: Core[E]) -> str | None:
    """None if no term is at hand. The notebook then shows the plain `repr`."""
    view = _preview(core)
    heading = "; ".join(filter(None, [f"ZVector over {core.field!r}", core.label]))
    if len(heading) > _HEADING:
        heading = heading[:_HEADING] + "…"
    return None if view is None else f"<div><code>{escape(heading)}</code>\n{html_of(view)}</div>"


def latex_preview(core: Core[E]) -> str | None:
    view = _preview(core)
    return None if view is None else f"$${view.latex()}$$"
