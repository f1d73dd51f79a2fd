"""Pictures of juggling patterns, and of matrices in the paper's 45° layout."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from zseq.errors import InputError, brief
from zseq.limits import check_count
from zseq.render.cells import Cell
from zseq.render.svg import FAINT, INK, Canvas, Picture, Point, colour

#: When a ball is thrown, and when it lands: None if it leaves for good, the same beat if the beat is empty.
Throw = tuple[int, int | None]
Entry = tuple[int, int]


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
    longest = max(1, *(landed - thrown for thrown, landed in throws if landed is not None))
    top, colours = min(24 + 16 * longest, 160), _colours(throws)
    base = top + 30
    canvas = Canvas(pitch * (len(beats) + 1), base + 42 + 20 * (moment is not None))

    def x(beat: int) -> float:
        """Far ends are brought near, where the edge of the picture hides the difference."""
        return pitch * (max(-200, min(beat - beats.start, len(beats) + 200)) + 1)

    canvas.line("axis", (0, base), (canvas.width, base), FAINT, stroke_width=0.6)
    for thrown, landed in throws:
        if landed is None:
            canvas.arrow("escape", (x(thrown), base), (x(thrown) + 0.9 * pitch, 14), colours[thrown])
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


class _Diamonds:
    """The 45° layout: entry `[a, b]` lies at `a + b` across and `a - b` down, so the diagonal is level."""

    def __init__(self, cells: Mapping[Entry, Cell], rows: range, headroom: int) -> None:
        longest = max(len(entry.text) for entry in cells.values())
        self.radius = max(12.0, 4.4 * longest + 3)
        self._across = max(22.0, self.radius + 7, 2 + 3.6 * max(len(brief(rows[0])), len(brief(rows[-1]))))
        self._down = max(22.0, min(self._across, 1.45 * self.radius)) if headroom >= 0 else 24.0
        self._left, self._top = (
            min(a + b for a, b in cells) - 1,
            min(a - b for a, b in cells) - max(headroom, 0),
        )
        self._note = any(entry.abbreviated for entry in cells.values())
        right, bottom = self.at(max(cells, key=sum))[0], self.at(max(cells, key=lambda e: e[0] - e[1]))[1]
        self.canvas = Canvas(
            max(right + self._across + 8, 260 * self._note), bottom + self.radius + 12 + 20 * self._note
        )
        for a in rows:
            self.canvas.text("index", (self.at((a, a))[0], 14), brief(a), 11, FAINT)

    def at(self, entry: Entry) -> Point:
        a, b = entry
        return 8 + self._across * (a + b - self._left), 30 + self.radius + self._down * (a - b - self._top)

    def finish(self, cells: Mapping[Entry, Cell], title: str) -> Picture:
        for entry, content in cells.items():
            if content.text:
                text = content.text.replace("-", "−")
                self.canvas.text("entry", self.at(entry), text, fill=FAINT if text == "0" else INK)
        if self._note:
            self.canvas.text(
                "legend",
                (self.canvas.width / 2, self.canvas.height - 14),
                "… marks an abbreviated entry",
                12,
                FAINT,
            )
        return self.canvas.picture(title)


def draw_grid(cells: Mapping[Entry, Cell], rows: range, title: str) -> Picture:
    """Entries alone."""
    return _Diamonds(cells, rows, -1).finish(cells, title)


def draw_matrix(
    cells: Mapping[Entry, Cell], rows: range, throws: list[Throw], *, above: bool, coloured: bool, name: str
) -> Picture:
    """Entries under a pattern. A throw turns at its pivot: below the diagonal or, in `Sol`, above it."""
    layout = _Diamonds(cells, rows, 0)
    canvas, colours = layout.canvas, _colours(throws) if coloured else {}
    circles: dict[Entry, str] = {}
    for thrown, landed in throws:
        if thrown == landed:
            continue
        stroke, start = colours.get(thrown, INK), (thrown, thrown)
        if landed is None:
            depth = max(b - a if above else a - b for a, b in cells)
            tip = (thrown, thrown + depth) if above else (thrown + depth, thrown)
            canvas.arrow("escape", layout.at(start), layout.at(tip if depth else (thrown, thrown + 1)), stroke)
            circles[start] = stroke
            continue
        far = len(cells)
        thrown, landed = max(thrown, rows.start - far), min(landed, rows.stop + far)
        start, turn, end = (thrown, thrown), (thrown, landed) if above else (landed, thrown), (landed, landed)
        for a, b in ((start, turn), (turn, end)) if coloured else ():
            canvas.line("throw", layout.at(a), layout.at(b), stroke, stroke_width=2, stroke_opacity=0.55)
        circles |= dict.fromkeys((start, turn, end) if coloured else (turn,), stroke)
    for entry, content in cells.items():
        at = layout.at(entry)
        if entry in circles:
            kind = "diagonal" if entry[0] == entry[1] else "pivot"
            canvas.circle(kind, at, layout.radius, circles[entry], stroke_width=2)
        elif entry[0] == entry[1] and (entry[0], entry[0]) in throws:
            canvas.circle("empty", at, layout.radius, FAINT, stroke_dasharray="3 3", stroke_width=1.4)
        elif content.text:  # keeps a line from striking through the entry
            canvas.circle("halo", at, layout.radius - 3, "none")
    return layout.finish(cells, f"{name}, rows {_span(rows)}")
