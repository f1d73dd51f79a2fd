"""What goes into the picture of a recurrence or solution matrix."""

from __future__ import annotations

from zseq.errors import BrokenPromiseError, InputError, brief, integer
from zseq.fields.protocols import E
from zseq.juggling.shape import Shape, collides, throws_near
from zseq.lazy.infinite import field_of
from zseq.lazy.matrix import ZMatrix
from zseq.render.cells import cell
from zseq.render.patterns import Throw, check_size, draw_matrix, rectangle
from zseq.render.svg import Picture


def draw_recurrence(matrix: ZMatrix[E], shape: Shape, rows: range) -> Picture:
    """If rows collide there are no balls, and only the pivots are circled."""
    check_size(len(rows))
    try:
        throws = None if collides(shape) else throws_near(shape, rows)
    except BrokenPromiseError:
        throws = None
    longest = max(landed - thrown for thrown, landed in throws or _pivots(shape, rows) if landed is not None)
    places = [(a, b) for a, b in rectangle(rows, range(longest + 1)) if b >= shape(a)]
    cells = {place: cell(field_of(matrix), matrix[place]) for place in places}
    pattern = throws or _pivots(shape, range(rows.start, rows.stop + longest))
    return draw_matrix(cells, rows, pattern, above=False, coloured=bool(throws), name="Recurrence matrix")


def _pivots(shape: Shape, rows: range) -> list[Throw]:
    return [(shape(a), a) for a in rows]


def draw_solution(matrix: ZMatrix[E], shape: Shape, rows: range, depth: int | None) -> Picture:
    check_size(len(rows))
    throws = throws_near(shape, rows)
    if depth is None:
        depth = max([2, *(landed - thrown + 1 for thrown, landed in throws if landed is not None)])
    depth = integer(depth, "depth")
    if depth < 0:
        raise InputError(f"depth must be at least 0, not {brief(depth)}.")
    cells = {place: cell(field_of(matrix), matrix[place]) for place in rectangle(rows, range(-depth, depth + 1))}
    return draw_matrix(cells, rows, throws, above=True, coloured=True, name="Solution matrix")
