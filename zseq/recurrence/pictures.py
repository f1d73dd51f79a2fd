"""What goes into the picture of a recurrence or solution matrix."""

from __future__ import annotations

from typing import Any

from zseq.errors import BrokenPromiseError, InputError, brief, integer
from zseq.juggling.shape import Shape
from zseq.lazy.matrix import ZMatrix
from zseq.render.cells import cell
from zseq.render.patterns import Throw, check_size, draw_matrix
from zseq.render.svg import Picture


def draw_recurrence(matrix: ZMatrix[Any], shape: Shape, rows: range) -> Picture:
    """If rows collide there are no balls, and only the pivots are circled."""
    check_size(len(rows))
    pivots: list[Throw] = [(shape(a), a) for a in rows]
    check_size(sum(a + 1 - shape(a) for a in rows))
    cells = {(a, b): cell(matrix._field, matrix[a, b]) for a in rows for b in range(shape(a), a + 1)}
    try:
        throws = None if shape._collision else shape._throws_near(rows)
    except BrokenPromiseError:
        throws = None
    return draw_matrix(cells, rows, throws or pivots, above=False, coloured=bool(throws), name="Recurrence matrix")


def draw_solution(matrix: ZMatrix[Any], shape: Shape, rows: range, depth: int | None) -> Picture:
    check_size(len(rows))
    throws = shape._throws_near(rows)
    if depth is None:
        depth = max(2, *(landed - thrown + 1 for thrown, landed in throws if landed is not None))
    if integer(depth, "depth") < 0:
        raise InputError(f"depth must be at least 0, not {brief(depth)}.")
    check_size(len(rows) * (2 * depth + 1))
    # A rectangle on the page: the entries [a, b] whose midpoint lies among the rows.
    places = [
        ((x - k) // 2, (x + k) // 2)
        for k in range(-depth, depth + 1)
        for x in range(2 * rows.start + k % 2, 2 * rows.stop - 1, 2)
    ]
    cells = {place: cell(matrix._field, matrix[place]) for place in places}
    return draw_matrix(cells, rows, throws, above=True, coloured=True, name="Solution matrix")
