"""Pictures of juggling patterns, as arcs over a line of beats."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from zseq.errors import InputError, brief
from zseq.limits import check_count
from zseq.render.marks import Throw, index_text
from zseq.render.svg import FAINT, INK, Canvas, Picture, colour

_LEGEND_HEIGHT = 20


def check_size(count: int) -> None:
    if not count:
        raise InputError("There is nothing to draw: the range is empty. Give a < b.")
    check_count(count, "The number of parts in this picture")


def ball_colours(throws: Iterable[Throw]) -> dict[int, str]:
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


def span_text(indices: range) -> str:
    return f"{brief(indices[0])} to {brief(indices[-1])}"


def draw_pattern(beats: range, throws: list[Throw], moment: int | None, marked: Collection[int]) -> Picture:
    """Beats on a line, and an arc for each throw. `marked` is the history at `moment`."""
    pitch = max(36, 12 + 8 * max(len(brief(beats[0])), len(brief(beats[-1]))))
    longest = max([1, *(landed - thrown for thrown, landed in throws if landed is not None)])
    top, colours = min(24 + 16 * longest, 160), ball_colours(throws)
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
        canvas.text("legend", (canvas.width / 2, base + 46), f"ringed: the history at {index_text(moment)}", 12, FAINT)
    for beat in beats:
        at = (x(beat), base)
        if beat in marked:
            canvas.circle("history", at, 11, INK, stroke_width=1.6, fill="none")
        if beat in colours:
            canvas.circle("beat", at, 6, colours[beat], fill=colours[beat])
        else:
            canvas.circle("empty", at, 6, FAINT, stroke_dasharray="3 2", stroke_width=1.4)
        canvas.text("index", (at[0], base + 24), index_text(beat), 12, FAINT)
    return canvas.picture(f"Juggling pattern on beats {span_text(beats)}")
