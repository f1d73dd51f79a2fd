"""Pictures of matrices in the paper's 45° layout.

The entry `[a, b]` lies `a + b` steps across and `a - b` steps down, so the diagonal is level and each entry has a
diamond of its own. The steps grow until no two entries or rings touch. Boxes and the path of a schedule run along
the edges of the diamonds, and throws run through their centres.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import pairwise
from math import hypot
from typing import NamedTuple

from zseq.render.cells import Cell
from zseq.render.marks import NO_MARKS, Box, Entry, Marks, Schedule, Throw, index_text
from zseq.render.patterns import ball_colours, check_size, span_text
from zseq.render.svg import FAINT, INK, Canvas, Picture, Point, colour
from zseq.render.typeset import text_width

_SIZE, _INDEX_SIZE, _LEGEND_SIZE = 14, 11, 12
_HEADER, _LEGEND_LINE = 28, 20
#: The radius of a ring and the space inside it. A wider entry gets a ring with straight sides.
_RADIUS, _PADDING = 16, 4
#: The step between circles, and the step down that leaves a throw visible between two wide rings.
_STEP, _WIDE_STEP = 31, 44
#: The same radius and step for a pattern without entries.
_BARE_RADIUS, _BARE_STEP = 7, 20
_DEFECT, _HIGHLIGHT = "#c01c28", "#ffe9a8"
_BOX_COLOURS = (3, 4, 5, 6, 2, 7, 0, 1)


class _Ring(NamedTuple):
    kind: str
    colour: str


def rectangle(rows: range, depths: range) -> list[Entry]:
    """The entries `[a, b]` that fill a rectangle of the 45° layout: `a - b` in `depths`, and the midpoint in `rows`."""
    check_size((rows.stop - rows.start) * (depths.stop - depths.start) if rows else 0)
    return [((x + k) // 2, (x - k) // 2) for k in depths for x in range(2 * rows.start + k % 2, 2 * rows.stop - 1, 2)]


def _box_colour(number: int) -> str:
    return colour(_BOX_COLOURS[number] if number < len(_BOX_COLOURS) else number)


def _legend(cells: Mapping[Entry, Cell], marks: Marks) -> list[tuple[str, str]]:
    """Lines of text, each with its colour."""
    lines = [(box.label(), _box_colour(i)) for i, box in enumerate(marks.boxes)]
    if marks.schedule:
        lines.append((marks.schedule.label(), INK))
    if any(entry.abbreviated for entry in cells.values()):
        lines.append(("… marks an abbreviated entry", FAINT))
    return lines


class _Diamonds:
    """One picture. Throws are painted first, and `finish` paints the rest over them."""

    def __init__(
        self, cells: Mapping[Entry, Cell], rows: range, rings: Mapping[Entry, _Ring], marks: Marks, above: bool
    ) -> None:
        self._rows, self._rings, self._marks, self._above = rows, rings, marks, above
        self._texts = {entry: content.printed for entry, content in cells.items() if content.text}
        self._halves = {entry: text_width(text, _SIZE) / 2 for entry, text in self._texts.items()}
        self._radius = _RADIUS if self._texts else _BARE_RADIUS
        self._across, self._down = self._steps()
        self._top, self._bottom = min(a - b for a, b in cells), max(a - b for a, b in cells)
        self._legend = _legend(cells, marks)
        self._margin = self._down + 2 if marks.boxes or marks.path else _RADIUS + 10
        width = 2 * self._across * len(rows) + 8
        self._floor = _HEADER + 2 * self._margin + self._down * (self._bottom - self._top)
        full_width = max([width, *(text_width(text, _LEGEND_SIZE) + 16 for text, _ in self._legend)])
        self._left = (full_width - width) / 2 + 4
        self.canvas = Canvas(full_width, self._floor + (_LEGEND_LINE * len(self._legend) + 8 if self._legend else 0))
        self._window = self.canvas.window(self._left - 4, _HEADER, self._floor)

    def _ring_half(self, entry: Entry) -> float:
        half = self._halves.get(entry, 0)
        return self._radius if half + _PADDING <= _RADIUS else half + 2 * _PADDING

    def _steps(self) -> tuple[int, int]:
        """The steps across and down."""
        ring = max(map(self._ring_half, self._rings), default=0.0)
        text = max(self._halves.values(), default=0.0)
        index = max(text_width(index_text(a), _INDEX_SIZE) for a in (self._rows[0], self._rows[-1])) / 2
        if not self._texts:
            down = _BARE_STEP
        elif ring > _RADIUS:
            down = _WIDE_STEP
        else:
            down = _STEP if self._rings else _STEP - 5
        across = round(max(down, ring + 8, text + 8, index + 8))
        if self._marks.boxes or self._marks.path:  # everything keeps within its diamond, clear of the edges
            across = max(across, round((text + 2) / (1 - 8 / down)))
            while (ring - self._radius) / across + (self._radius + 4) * hypot(1 / across, 1 / down) > 1:
                across += 1
        return across, down

    def at(self, entry: Entry, row_shift: float = 0, column_shift: float = 0) -> Point:
        """Far entries are brought near along their line, where the edge of the picture hides the difference."""
        far = self._far()
        a, b = (max(-far, min(index - self._rows.start, len(self._rows) + far)) for index in entry)
        row, column = a + row_shift, b + column_shift
        y = _HEADER + self._margin + self._down * (row - column - self._top)
        return self._left + self._across * (row + column + 1), y

    def _far(self) -> int:
        return max(abs(self._top), abs(self._bottom)) + 4

    def throw(self, start: Entry, end: Entry, stroke: str) -> None:
        self.canvas.line("throw", self.at(start), self.at(end), stroke, stroke_width=2, clip_path=self._window)

    def escape(self, beat: int, stroke: str) -> None:
        """An arrow along the row or the column, to the edge of the entries."""
        start = self.at((beat, beat))
        room = self._margin - 2
        rise = self._down * (-self._top if self._above else self._bottom) + room
        run = min(rise * self._across / self._down, self.canvas.width - self._left + 2 - start[0])
        end = (start[0] + run, start[1] + run * self._down / self._across * (-1 if self._above else 1))
        self.canvas.line("escape", start, end, stroke, stroke_width=2)
        self.canvas.arrowhead(start, end, stroke)

    def _ring(self, entry: Entry, ring: _Ring) -> None:
        (x, y), half, radius = self.at(entry), self._ring_half(entry), self._radius
        style: dict[str, float | str] = {"stroke_width": 2}
        if ring.kind == "empty":
            style = {"stroke_width": 1.4, "stroke_dasharray": "3 3"}
        if half == radius:
            self.canvas.circle(ring.kind, (x, y), radius, ring.colour, **style)
        else:
            self.canvas.pill(ring.kind, (x, y), half, radius, stroke=ring.colour, **style)

    def _box(self, box: Box, stroke: str) -> None:
        low, high = self._rows.start - self._far(), self._rows.stop + self._far()
        top, left = (low if end is None else end for end in (box.top, box.left))
        bottom, right = (high if end is None else end for end in (box.bottom, box.right))
        corners = [
            self.at((top, left), -0.5, -0.5),
            self.at((top, right), -0.5, 0.5),
            self.at((bottom, right), 0.5, 0.5),
            self.at((bottom, left), 0.5, -0.5),
        ]
        self.canvas.path("polygon", "box", corners, stroke, fill=stroke, fill_opacity="0.14", clip_path=self._window)

    def _beyond(self, a: int, b: int, left: float = 0.5, right: float = 0.5) -> Point:
        """The place of the interval `[a, b]`: the corner of its diamond that points away from the diagonal."""
        return self.at((a, b), -left, right) if self._above else self.at((b, a), right, -left)

    def _path(self, schedule: Schedule) -> None:
        """The path crosses a throw at each step that adds an index."""
        (start, _), (a, b) = schedule.path[0], schedule.path[-1]
        intervals = [(start, start - 1), *schedule.path]
        outline = [self._beyond(a, a - 1), self._beyond(a, b), self._beyond(b + 1, b)]
        points = [self._beyond(*interval) for interval in intervals]
        canvas, window = self.canvas, self._window
        canvas.path("polyline", "interval", outline, INK, stroke_dasharray="4 4", clip_path=window)
        canvas.path("polyline", "path", points, INK, stroke_width=2.6, clip_path=window)
        chosen = set(schedule.indices)
        for (before, _), (a, b) in pairwise(intervals):
            if (a if a < before else b) in chosen:
                middle = self._beyond(a, b, left=0) if a < before else self._beyond(a, b, right=0)
                canvas.circle("crossing", middle, 4, INK, fill=_HIGHLIGHT, stroke_width=1.6, clip_path=window)

    def _indices(self) -> None:
        chosen = set(self._marks.schedule.indices if self._marks.schedule else ())
        for a in self._rows:
            at, text = (self.at((a, a))[0], _HEADER / 2 + 1), index_text(a)
            if a in chosen:
                half = max(10, text_width(text, _INDEX_SIZE) / 2 + 5)
                self.canvas.pill("schedule", at, half, 10, fill=_HIGHLIGHT, stroke=INK)
            self.canvas.text("index", at, text, _INDEX_SIZE, INK if a in chosen else FAINT)

    def finish(self, title: str, *, halos: bool = False, faint_zeros: bool = True) -> Picture:
        canvas = self.canvas
        for entry, half in self._halves.items():
            if halos and entry not in self._rings:  # so that no line strikes through an entry
                canvas.pill("halo", self.at(entry), max(9, half + 3), 9)
        for entry, ring in self._rings.items():
            self._ring(entry, ring)
        for i, box in enumerate(self._marks.boxes):
            self._box(box, _box_colour(i))
        if self._marks.schedule and self._marks.path:
            self._path(self._marks.schedule)
        self._indices()
        for entry, text in self._texts.items():
            canvas.text("entry", self.at(entry), text, _SIZE, FAINT if faint_zeros and text == "0" else INK)
        for i, (text, fill) in enumerate(self._legend):
            canvas.text("legend", (canvas.width / 2, self._floor + _LEGEND_LINE * (i + 0.6)), text, _LEGEND_SIZE, fill)
        return canvas.picture(title)


def draw_grid(
    cells: Mapping[Entry, Cell],
    rows: range,
    title: str,
    marks: Marks = NO_MARKS,
    pivots: Collection[Entry] = (),
    *,
    above: bool = False,
) -> Picture:
    """Entries, with rings on any pivots."""
    rings = {entry: _Ring("pivot", INK) for entry in pivots if entry in cells}
    return _Diamonds(cells, rows, rings, marks, above).finish(title)


def draw_ranks(cells: Mapping[Entry, Cell], rows: range, title: str, marks: Marks, defects: list[Entry]) -> Picture:
    """A rank matrix, with rings on its defects."""
    rings = {entry: _Ring("defect", _DEFECT) for entry in defects if entry in cells}
    return _Diamonds(cells, rows, rings, marks, True).finish(title, faint_zeros=False)


def draw_throws(
    cells: Mapping[Entry, Cell], rows: range, title: str, marks: Marks, throws: list[Throw], *, above: bool
) -> Picture:
    """Entries under a pattern. A throw turns at its pivot: below the diagonal or, in `Sol`, above it."""
    colours = ball_colours(throws)
    rings = {(a, a): _Ring("empty", FAINT) for a, landed in throws if a == landed}
    rings |= {(a, a): _Ring("diagonal", stroke) for a, stroke in colours.items()}
    flights = {(a, c): (a, c) if above else (c, a) for a, c in throws if c is not None and a != c}
    rings |= {turn: _Ring("pivot", colours[a]) for (a, _), turn in flights.items()}
    layout = _Diamonds(cells, rows, {entry: rings[entry] for entry in cells if entry in rings}, marks, above)
    for (a, c), turn in flights.items():
        layout.throw((a, a), turn, colours[a])
        layout.throw(turn, (c, c), colours[a])
    for a, landed in throws:
        if landed is None and a in rows:
            layout.escape(a, colours[a])
    return layout.finish(title, halos=True)


def titled(name: str, rows: range) -> str:
    return f"{name} from {span_text(rows)}"
