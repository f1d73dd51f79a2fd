"""From printed rows to a frieze.

Text may have lost its indentation, so how each row stands under the one above is only a guess until the diamonds
confirm it. A reading is accepted if a periodic frieze agrees with every entry typed. If there is none, the layout under
which most diamonds hold says which entry is wrong.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, product
from typing import Generic, NamedTuple

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.spaces.diamonds import Strip
from zseq.spaces.printed.lines import Line, read_lines, without_caption
from zseq.spaces.printed.window import Place, Repair, Window

#: Up to so many steps from row to row, every way to stagger them is tried.
_MOST_FREE_STEPS = 4
#: A wrong entry is looked for with these values of `k`, under so many layouts.
_USUAL_SIZES, _USUAL_LAYOUTS = (*range(2, 13), 1), 6
#: Where this share of the diamonds hold, no other layout is tried.
_CONVINCING = 0.8


class Reading(NamedTuple, Generic[E]):
    strip: Strip[E]
    k: int


def _count(field: BaseField[E], line: Line[E], value: E) -> int:
    return sum(field.equal(entry, value) for entry in line.entries)


def _within_borders(field: BaseField[E], lines: list[Line[E]]) -> list[Line[E]]:
    """Without the rows of 1s, and the rows of 0s beyond them, at whichever ends they are printed."""
    for _ in range(2):
        outside = 0
        while outside < len(lines) and _count(field, lines[outside], field.zero) == len(lines[outside].entries):
            outside += 1
        if outside < len(lines) and _count(field, lines[outside], field.one) == len(lines[outside].entries):
            outside += 1
        lines = lines[outside:][::-1]
    return lines


def _step(upper: Sequence[int], lower: Sequence[int]) -> int | None:
    """The step of a `Window` from one row to the next, from the places of their entries, if they are staggered."""
    if lower[0] > upper[0]:
        return sum(place < lower[0] for place in upper)
    return None if lower[0] == upper[0] else 1 - sum(place < upper[0] for place in lower)


def _unimodular_steps(field: BaseField[E], rows: list[list[E]]) -> list[int]:
    """Row by row, the step under which the rule of an SL(2) frieze, `left·right - top·bottom = 1`, fits best."""
    steps: list[int] = []
    above = dict.fromkeys(range(len(rows[0])), field.one)
    for row, below in pairwise(rows):
        scores = dict.fromkeys((1, 0, 2, -1), 0)
        for step, i in product(list(scores), range(len(row) - 1)):
            if i in above and 0 <= i + 1 - step < len(below):
                holds = field.equal(row[i] * row[i + 1] - above[i] * below[i + 1 - step], field.one)
                scores[step] += 1 if holds else -1
        steps.append(max(scores, key=scores.__getitem__))
        above = dict(enumerate(row, -steps[-1]))
    return steps


def _layouts(field: BaseField[E], lines: list[Line[E]], printed: list[int] | None) -> Iterator[Window[E]]:
    """As printed; as SL(2) suggests; a rectangle or a parallelogram; and, for a few rows, any way at all."""
    rows, count = [line.entries for line in lines], len(lines) - 1
    guesses: list[Sequence[int]] = [] if printed is None else [printed]
    guesses.append(_unimodular_steps(field, rows))
    guesses += [(pair * count)[:count] for pair in ((0, 1), (1, 0), (0, 0), (1, 1))]
    if count <= _MOST_FREE_STEPS:
        guesses += product((0, 1), repeat=count)
    return (Window(field, rows, steps) for steps in dict.fromkeys(map(tuple, guesses)))


def _reading(window: Window[E], k: int | None, origin: int) -> Reading[E] | None:
    for strip in window.strips(origin):
        size = strip.find_k() if k is None else k
        if size and (k is None or strip.is_frieze(k)):
            return Reading(strip, size)
    return None


def _are_alike(first: Strip[E], second: Strip[E]) -> bool:
    places = product(range(first.period + second.period), range(first.height))
    return all(first.field.equal(first.entry(a, a - j), second.entry(a, a - j)) for a, j in places)


def _wrong_border(field: BaseField[E], lines: list[Line[E]]) -> InputError | None:
    for line, value in product((lines[0], lines[-1]), (field.one, field.zero)):
        if _count(field, line, value) == len(line.entries) - 1 > 2:
            i = next(i for i, entry in enumerate(line.entries) if not field.equal(entry, value))
            return InputError(
                f"This is no frieze: line {line.number}, entry {i + 1} is {brief(line.entries[i])}, "
                f"in a border of {brief(value)}s."
            )
    return None


class _Fit(NamedTuple, Generic[E]):
    """A layout and a `k`, with whether each diamond in view holds."""

    window: Window[E]
    k: int
    diamonds: dict[Place, bool]

    @property
    def share(self) -> float:
        """Of the diamonds that hold. A few count for less than many."""
        return sum(self.diamonds.values()) / (len(self.diamonds) + 2)

    @property
    def repairs(self) -> list[Repair[E]]:
        return [] if all(self.diamonds.values()) else self.window.repairs(self.k, self.diamonds)


def _best_fit(windows: Iterator[Window[E]], k: int | None) -> _Fit[E]:
    """One in which a change to a single entry gives a frieze, or else one in which most diamonds hold."""
    fits = []
    for size, window in product([k] if k else _USUAL_SIZES, islice(windows, _USUAL_LAYOUTS)):
        fit = _Fit(window, size, window.diamonds(size))
        if fit.share > _CONVINCING or any(_reading(window.repaired(repair), size, 0) for repair in fit.repairs):
            return fit
        fits.append(fit)
    return max(fits, key=lambda fit: fit.share)


def _fault(lines: list[Line[E]], fit: _Fit[E]) -> InputError:
    window, size, diamonds = fit
    if all(diamonds.values()):
        return InputError(
            "These rows do not show one whole period of a frieze. Type more columns, or pass k= if it is over 12."
        )

    def named(place: Place) -> str:
        a, b = place
        count = a - window.starts[a - b - 1] + 1
        return f"line {lines[a - b - 1].number}, entry {count} is {brief(window.entries[place])}"

    if repairs := fit.repairs:
        changes = ", or ".join(f"{named(place)}, where the diamonds need {brief(value)}" for place, value in repairs)
        return InputError(f"This is no SL({size}) frieze: {changes}.")
    first = next(place for place, holds in diamonds.items() if not holds)
    return InputError(
        f"This is no SL({size}) frieze: {named(first)}, and the {size}×{size} diamond that has it as its left corner "
        "does not have determinant 1. Check the entries there, and that none is left out. For another size, pass k=."
    )


def read_frieze(field: BaseField[E], text: str, k: int | None) -> Reading[E]:
    """The one frieze of which the text shows a window."""
    text, stated = without_caption(text)
    k = k or stated
    everything, heading = read_lines(field, text)
    lines = _within_borders(field, everything)
    if not lines:
        ones = [line.entries for line in everything if _count(field, line, field.one)]
        if len(ones) < 2:
            raise InputError("This text holds no frieze. Type its rows, one on each line, with spaces between entries.")
        strip = Strip(field, [ones[0], ones[0]])
        return Reading(strip, k or strip.nearest_miss())
    origin = heading.first + (_step(heading.places, lines[0].places) or 0) if heading else 0
    steps = [step for upper, lower in pairwise(lines) if (step := _step(upper.places, lower.places)) is not None]
    printed = steps if len(steps) == len(lines) - 1 else None
    found: list[Reading[E]] = []
    for i, window in enumerate(_layouts(field, lines, printed)):
        if reading := _reading(window, k, origin):
            if reading.k == 2 or (i == 0 and printed is not None):
                return reading
            found.append(reading)
    if not found:
        raise _wrong_border(field, lines) or _fault(lines, _best_fit(_layouts(field, lines, printed), k))
    if not all(_are_alike(found[0].strip, other.strip) for other in found[1:]):
        raise InputError("These rows can be staggered into different friezes. Indent them as they are printed.")
    return found[0]
