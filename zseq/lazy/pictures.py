"""Which entries of a matrix go into a view or a picture, and what is marked on them."""

from __future__ import annotations

from collections.abc import Iterable

from zseq.errors import InputError, brief, integer
from zseq.fields.protocols import E
from zseq.lazy.arguments import indices, listed
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.streams import size
from zseq.limits import check_steps
from zseq.render.cells import Cell, cell
from zseq.render.diamonds import draw_grid, draw_ranks, draw_throws, rectangle, titled
from zseq.render.marks import Box, Entry, GivenBoxes, GivenSchedule, Marks, Overlay, Schedule, Throw, index_text
from zseq.render.patterns import check_size
from zseq.render.svg import Picture

#: So many diagonals are shown on a side where a matrix goes on for ever.
_DEPTH = 6
#: Finite rows are shown whole up to this length, or to twice the number of rows if that is more.
_LONG_ROW = 24


def chosen_depth(depth: int | None, default: int) -> int:
    depth = integer(default if depth is None else depth, "depth")
    if depth < 0:
        raise InputError(f"depth must be at least 0, not {brief(depth)}.")
    return depth


def longest_throw(throws: Iterable[Throw]) -> int:
    return max([0, *(landed - thrown for thrown, landed in throws if landed is not None)])


def _reach(core: MatrixCore[E], a: int, most: int) -> int:
    """How far from the diagonal row `a` is nonzero, looking no further than `most`."""
    span = core.support.rows.at(a)
    for k in range(most, 0, -1):
        if any(span.holds(b) and not core.field.is_zero(core.entry(a, b)) for b in (a - k, a + k)):
            return k
    return 0


def _natural_depth(core: MatrixCore[E], rows: range, margin: int = 0) -> int:
    """The whole band; or else the whole of finite rows, with `margin` more on each side; or else a few steps."""
    lines, count = core.support.rows, size(rows)
    low, high = lines.band
    if low is not None and high is not None:
        return max(-low, high)
    few = min(max(count - 1, 0), _DEPTH)
    if not all(lines.bounded):
        return few
    most = max(2 * count, _LONG_ROW)
    check_steps(count * most, "This view")
    return max([few, *(_reach(core, a, most) for a in range(rows.start - margin, rows.stop + margin))])


def shown_band(core: MatrixCore[E], rows: range, depth: int | None, rotated: bool) -> range | None:
    """The values of `column - row` in a view, or None for a square."""
    count = size(rows)
    if depth is None and not rotated:
        check_steps(count * count, "This view")
        return None
    depth = _natural_depth(core, rows) if depth is None else chosen_depth(depth, 0)
    check_steps((count + 2 * depth) * (count + 2 * depth), "This view")
    low, high = core.support.rows.band
    if high == 0:
        return range(-depth, 1)
    return range(0 if low == 0 else -depth, depth + 1)


def _box(given: object) -> Box:
    ends = listed(given, "A box") if isinstance(given, Iterable) else []
    if len(ends) != 4:
        raise InputError(
            f"A box is (a, b, c, d), for the rows a to b and the columns c to d, not {brief(given)}. "
            "Give a list of them, as in boxes=[(0, 2, 1, 3)]."
        )
    box = Box(*(None if end is None else integer(end, "An end of a box") for end in ends))
    if any(low is not None and high is not None and low > high for low, high in (box[:2], box[2:])):
        raise InputError(f"The box {brief(given)} is empty. Give (a, b, c, d) with a ≤ b and c ≤ d.")
    return box


def _schedule(given: object, overlay: Overlay) -> Schedule:
    items = listed(given, "schedule", ordered=False)
    if len(items) != 2 or not isinstance(items[1], Iterable):
        return Schedule(sorted(set(indices(items, "schedule"))))
    if overlay.schedule is None:
        raise InputError(
            "Steps give a schedule only on a reduced recurrence, a solution matrix, a shape or a rank matrix. "
            "Give its indices instead, as in schedule=[0, 2]."
        )
    a = b = integer(items[0], "start")
    steps = list(items[1].upper()) if isinstance(items[1], str) else list(map(str, listed(items[1], "steps")))
    chosen, path = overlay.schedule(a, steps), [(a, b)]
    for step in steps:
        a, b = (a - 1, b) if step == "L" else (a, b + 1)
        path.append((a, b))
    return Schedule(chosen, path)


def read_marks(boxes: GivenBoxes, schedule: GivenSchedule, overlay: Overlay) -> Marks:
    found = [_box(box) for box in listed(boxes, "boxes", ordered=False)]
    return Marks(found, None if schedule is None else _schedule(schedule, overlay))


def cells_of(core: MatrixCore[E], places: Iterable[Entry]) -> dict[Entry, Cell]:
    return {place: cell(core.field, core.entry(*place)) for place in places}


def draw_matrix(
    core: MatrixCore[E], rows: range, depth: int | None, balls: bool, boxes: GivenBoxes, schedule: GivenSchedule
) -> Picture:
    """Entries that are declared zero are left out, as in the paper, except on the diagonal."""
    check_size(size(rows))
    overlay = core.overlay
    marks, title = read_marks(boxes, schedule, overlay), titled(overlay.name, rows)
    if overlay.defects:
        longest = longest_throw(overlay.defects(rows[0], rows[-1]))
        depth = chosen_depth(depth, max(min(len(rows) - 1, _DEPTH), longest + 1, marks.depth()))
        below = min(depth, marks.below())
        cells = cells_of(core, rectangle(rows, range(-depth, below + 1)))
        return draw_ranks(cells, rows, title, marks, overlay.defects(rows[0] - depth, rows[-1] + depth))
    if overlay.throws and balls:
        throws = overlay.throws(rows)
        depth = chosen_depth(depth, max(2, longest_throw(throws) + 1, marks.depth()))
        cells = cells_of(core, rectangle(rows, range(-depth, depth + 1)))
        return draw_throws(cells, rows, title, marks, throws, above=True)
    if depth is None:  # a picture holds the entries whose midpoints lie in `rows`, so it reaches into other rows
        depth = max(_natural_depth(core, rows, margin=len(rows)), marks.depth())
    depth = chosen_depth(depth, 0)
    cells = cells_of(core, _worth_showing(core, rectangle(rows, range(-depth, depth + 1))))
    return draw_grid(with_room(cells, rows, marks, depth), rows, title, marks, above=True)


def _worth_showing(core: MatrixCore[E], places: list[Entry]) -> list[Entry]:
    """The diagonal, and what is not declared zero. Finite rows also lose the zeros at their ends."""
    lines = core.support.rows
    places = [(a, b) for a, b in places if a == b or lines.at(a).holds(b)]
    if not all(lines.bounded):
        return places
    first, last = {a: a for a, _ in places}, {a: a for a, _ in places}
    for a, b in places:
        if not core.field.is_zero(core.entry(a, b)):
            first[a], last[a] = min(first[a], b), max(last[a], b)
    return [(a, b) for a, b in places if first[a] <= b <= last[a]]


def with_room(cells: dict[Entry, Cell], rows: range, marks: Marks, depth: int) -> dict[Entry, Cell]:
    """With blank cells where the boxes reach beyond the entries, up to `depth` steps from the diagonal."""
    above = min(depth, marks.above())
    below = min(depth, marks.below())
    return dict.fromkeys(rectangle(rows, range(-above, below + 1)), Cell()) | cells


def draw_zigzag(beats: range, throws: list[Throw], marks: Marks, moment: int | None, history: list[int]) -> Picture:
    """A pattern as it lies on the solution matrix, without the entries. A history is marked as the schedule it is."""
    if moment is not None:
        if marks.schedule:
            raise InputError("A history is a schedule too, and a picture marks only one. Give history or schedule.")
        marks = marks._replace(schedule=Schedule(history, name=f"history at {index_text(moment)}:"))
    height = max(2, longest_throw(throws), marks.depth())
    cells = with_room(dict.fromkeys(rectangle(beats, range(-height, 1)), Cell()), beats, marks, height)
    return draw_throws(cells, beats, titled("Juggling pattern", beats), marks, throws, above=True)
