"""Pictures of juggling patterns, and of matrices in the paper's 45° layout."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise

from zseq.errors import InputError, brief
from zseq.limits import check_count
from zseq.render.cells import Cell
from zseq.render.svg import FAINT, INK, PAPER, Canvas, Picture, Point, colour

#: When a ball is thrown, and when it lands: None if it leaves for good, the same beat if the beat is empty.
Throw = tuple[int, int | None]
#: The row and the column of a matrix entry.
Entry = tuple[int, int]

_LEGEND_HEIGHT = 20
_NOTE_WIDTH = 260


def check_size(count: int) -> None:
    if not count:
        raise InputError("There is nothing to draw: the range is empty. Give a < b.")
    check_count(count, "The number of parts in this picture")


def _colours(throws: Iterable[Throw]) -> dict[int, str]:
    """The colour of the ball at each beat where one is thrown or caught."""
    found: dict[int, str] = {}
    balls = 0
    for thrown, landed in sorted(throws, key=lambda throw: throw[0]):
        if thrown != landed:
            if thrown not in found:
                found[thrown] = colour(balls)
                balls += 1
            if landed is not None:
                found[landed] = found[thrown]
    return found


def _span(indices: range) -> str:
    return f"{brief(indices[0])} to {brief(indices[-1])}"


def draw_pattern(beats: range, throws: list[Throw], moment: int | None, marked: Collection[int]) -> Picture:
    """Beats on a line, and an arc for each throw. `marked` is the history at `moment`."""
    pitch = max(36, 12 + 8 * max(len(brief(beats[0])), len(brief(beats[-1]))))
    longest = max([1, *(landed - thrown for thrown, landed in throws if landed is not None)])
    top, colours = min(24 + 16 * longest, 160), _colours(throws)
    base = top + 30
    legend_height = 0 if moment is None else _LEGEND_HEIGHT
    canvas = Canvas(pitch * (len(beats) + 1), base + 42 + legend_height)

    def x(beat: int) -> float:
        """Far ends are brought near, where the edge of the picture hides the difference."""
        return pitch * (max(-200, min(beat - beats.start, len(beats) + 200)) + 1)

    canvas.line("axis", (0, base), (canvas.width, base), FAINT, stroke_width=0.6)
    for thrown, landed in throws:
        if landed is None:
            start, end = (x(thrown), base), (x(thrown) + 0.9 * pitch, 14)
            canvas.line("escape", start, end, colours[thrown], stroke_width=2)
            canvas.arrowhead(start, end, colours[thrown])
        elif landed != thrown:
            apex = base - 2 * (12 + (top - 12) * ((landed - thrown) / longest))
            path = f"M{x(thrown)},{base} Q{(x(thrown) + x(landed)) / 2},{apex:.1f} {x(landed)},{base}"
            canvas.add("path", "throw", d=path, stroke=colours[thrown], stroke_width=2, fill="none")
    if moment is not None:
        where = x(moment) + pitch / 2
        canvas.line("moment", (where, 8), (where, base + 12), INK, stroke_dasharray="2 4")
        canvas.text("legend", (canvas.width / 2, base + 46), f"ringed: the history at {brief(moment)}", 12, FAINT)
    for beat in beats:
        at = (x(beat), base)
        if beat in marked:
            canvas.circle("history", at, 11, INK, stroke_width=1.6, fill="none")
        if beat in colours:
            canvas.circle("beat", at, 6, colours[beat], fill=colours[beat])
        else:
            canvas.circle("empty", at, 6, FAINT, stroke_dasharray="3 2", stroke_width=1.4)
        canvas.text("index", (at[0], base + 24), brief(beat), 12, FAINT)
    return canvas.picture(f"Juggling pattern on beats {_span(beats)}")


def rectangle(rows: range, depths: range) -> list[Entry]:
    """The entries `[a, b]` that fill a rectangle of the 45° layout: `a - b` in `depths`, and the midpoint in `rows`."""
    check_size(len(rows) * (depths.stop - depths.start))
    return [((x + k) // 2, (x - k) // 2) for k in depths for x in range(2 * rows.start + k % 2, 2 * rows.stop - 1, 2)]


def _half_width(content: Cell) -> float:
    return 4.5 * len(content.text) + 2


class _Diamonds:
    """The 45° layout: entry `[a, b]` lies at `a + b` across and `a - b` down, so the diagonal is level."""

    def __init__(self, cells: Mapping[Entry, Cell], rows: range, circled: Collection[Entry] = ()) -> None:
        self._cells, self._rows = cells, rows
        self.radius = max([12.0, *(_half_width(cells[entry]) + 1 for entry in circled)])
        widest = max(3.6 * max(len(brief(rows[0])), len(brief(rows[-1]))), *map(_half_width, cells.values()))
        self._across, self._down = max(self.radius + 12, widest + 6), self.radius + 12
        self._top = min(a - b for a, b in cells)
        self._note = any(entry.abbreviated for entry in cells.values())
        depth = max(a - b for a, b in cells) - self._top
        width, height = 2 * self._across * len(rows) + 8, 42 + 2 * self.radius + self._down * depth
        if self._note:
            width, height = max(width, _NOTE_WIDTH), height + _LEGEND_HEIGHT
        self.canvas = Canvas(width, height)
        for a in rows:
            self.canvas.text("index", (self.at((a, a))[0], 14), brief(a), 11, FAINT)

    def at(self, entry: Entry) -> Point:
        """Far entries are brought near along their line, where the edge of the picture hides the difference."""
        far = len(self._cells) + 2
        a, b = (max(-far, min(index - self._rows.start, len(self._rows) + far)) for index in entry)
        return 4 + self._across * (a + b + 1), 30 + self.radius + self._down * (a - b - self._top)

    def finish(self, title: str) -> Picture:
        canvas = self.canvas
        for entry, content in self._cells.items():
            text = content.text.replace("-", "−")
            canvas.text("entry", self.at(entry), text, fill=FAINT if text == "0" else INK)
        if self._note:
            canvas.text("legend", (canvas.width / 2, canvas.height - 14), "… marks an abbreviated entry", 12, FAINT)
        return canvas.picture(title)


def draw_grid(cells: Mapping[Entry, Cell], rows: range, title: str) -> Picture:
    """Entries alone."""
    return _Diamonds(cells, rows).finish(title)


def draw_matrix(
    cells: Mapping[Entry, Cell], rows: range, throws: list[Throw], *, above: bool, coloured: bool, name: str
) -> Picture:
    """Entries under a pattern. A throw turns at its pivot: below the diagonal or, in `Sol`, above it."""
    colours = _colours(throws) if coloured else {}
    empty = {(a, a) for a, landed in throws if a == landed}

    def corners(thrown: int, landed: int | None) -> list[Entry]:
        if landed is None:
            return [(thrown, thrown)]
        return [(thrown, thrown), (thrown, landed) if above else (landed, thrown), (landed, landed)]

    paths = [(thrown, corners(thrown, landed)) for thrown, landed in throws if thrown != landed]
    circles = {
        entry: colours.get(thrown, INK)
        for thrown, path in paths
        for entry in (path if coloured else path[1:2])
        if entry in cells
    }
    layout = _Diamonds(cells, rows, circles)
    canvas = layout.canvas
    if coloured:
        for thrown, path in paths:
            for start, end in pairwise(map(layout.at, path)):
                canvas.line("throw", start, end, colours[thrown], stroke_width=2, stroke_opacity=0.6)
    depth = max(1, *(b - a if above else a - b for a, b in cells))
    escapes = [(a, (a, a + depth) if above else (a + depth, a)) for a, path in paths if len(path) == 1]
    for a, last in escapes:
        canvas.line("escape", layout.at((a, a)), layout.at(last), colours[a], stroke_width=2)
    for entry, content in cells.items():  # so that no line strikes through an entry
        (x, y), half = layout.at(entry), _half_width(content)
        canvas.add("rect", "halo", x=x - half, y=y - 8, width=2 * half, height=16, rx=6, fill=PAPER)
    for a, last in escapes:
        x, y = layout.at(last)
        canvas.arrowhead(layout.at((a, a)), (x + 15, y - 15 if above else y + 15), colours[a])
    for entry in cells:
        if entry in circles:
            kind = "diagonal" if entry[0] == entry[1] else "pivot"
            canvas.circle(kind, layout.at(entry), layout.radius, circles[entry], stroke_width=2)
        elif entry in empty:
            canvas.circle("empty", layout.at(entry), layout.radius, FAINT, stroke_dasharray="3 3", stroke_width=1.4)
    return layout.finish(f"{name} from {_span(rows)}")
