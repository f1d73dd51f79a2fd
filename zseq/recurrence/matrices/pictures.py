"""What goes into the picture of a recurrence or solution matrix."""

from __future__ import annotations

from collections.abc import Callable

from zseq.errors import BrokenPromiseError
from zseq.fields.protocols import E
from zseq.juggling.shape import Shape, collides, throws_near
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.pictures import cells_of, chosen_depth, longest_throw, read_marks, with_room
from zseq.lazy.streams import size
from zseq.render.cells import Cell
from zseq.render.diamonds import draw_grid, draw_throws, rectangle, titled
from zseq.render.marks import GivenBoxes, GivenSchedule, Overlay, Throw
from zseq.render.patterns import check_size
from zseq.render.svg import Picture


def solution_overlay(shape: Callable[[], Shape]) -> Overlay:
    """The shape is not worked out until a picture needs it."""
    return Overlay(
        "Solution matrix", lambda start, steps: shape().schedule(start, steps), lambda rows: throws_near(shape(), rows)
    )


def _throws(shape: Shape, rows: range) -> list[Throw]:
    """None are thrown if rows collide."""
    try:
        return [] if collides(shape) else throws_near(shape, rows)
    except BrokenPromiseError:
        return []


def draw_recurrence(
    core: MatrixCore[E],
    shape: Shape,
    rows: range,
    *,
    depth: int | None,
    balls: bool,
    pivots: bool,
    boxes: GivenBoxes,
    schedule: GivenSchedule,
) -> Picture:
    """Each row from its pivot to the diagonal. If rows collide there are no balls, and only the pivots are ringed."""
    check_size(size(rows))
    overlay = Overlay("Recurrence matrix", shape.schedule)
    marks, title = read_marks(boxes, schedule, overlay), titled(overlay.name, rows)
    throws = _throws(shape, rows) if balls and pivots else []
    longest = longest_throw(throws or ((shape(a), a) for a in rows))
    if not throws:  # a longer row further right may reach into the picture
        later = range(rows.stop, rows.stop + min(longest, len(rows)))
        longest = max(longest, longest_throw((shape(a), a) for a in later if shape(a) + a <= 2 * rows[-1]))
    depth = chosen_depth(depth, max(longest, marks.depth()))
    places = rectangle(rows, range(depth + 1))
    cells = cells_of(core, ((a, b) for a, b in places if b >= shape(a)))
    ringed = [(a, b) for a, b in cells if pivots and b == shape(a)]
    cells = with_room(dict.fromkeys(places if marks.path else (), Cell()) | cells, rows, marks, depth)
    if throws:
        return draw_throws(cells, rows, title, marks, throws, above=False)
    return draw_grid(cells, rows, title, marks, ringed)
