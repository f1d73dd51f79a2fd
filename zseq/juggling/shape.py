"""`Shape`: the function that sends each row to its pivot column, read as a juggling pattern."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from zseq.errors import InputError, UndecidableError, brief, integer, user_function
from zseq.juggling import schedules, siteswap
from zseq.juggling.history import History
from zseq.juggling.schedules import interval
from zseq.juggling.tables import Tables, agree, fingerprint
from zseq.juggling.throws import (
    Pattern,
    Throws,
    first_collision,
    in_the_air,
    is_periodic_in_pieces,
    pivot,
    preimage,
    scan,
    widest,
)
from zseq.lazy.arguments import indices
from zseq.lazy.infinite import Rebuilt, built_by
from zseq.lazy.memory.cached import cached
from zseq.lazy.pictures import draw_zigzag, read_marks
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.streams import size, slice_range
from zseq.limits import search
from zseq.render.marks import GivenBoxes, GivenSchedule, Overlay
from zseq.render.patterns import check_size, draw_pattern
from zseq.render.svg import Picture


def promised_dimension(dimension: int | None) -> int | None:
    if dimension is not None and integer(dimension, "dimension") < 0:
        raise InputError(f"dimension must be at least 0, not {brief(dimension)}.")
    return None if dimension is None else integer(dimension)


class Shape(Rebuilt):
    """A function `S` on ℤ with `S(a) ≤ a`. As a juggling pattern, the ball thrown at `S(a)` lands at `a`.

    Get one from `C.shape`, from a siteswap, or from an injective function; `dimension` then promises the
    number of balls. Arguments named for the paper's intervals, `a` and `b`, are inclusive.

    >>> S = Shape.from_siteswap("441")
    >>> S(4), S.preimage(0), S.dimension()
    (0, 4, 3)
    """

    #: The recurrence whose shape this is, if any. Equal recurrences have equal shapes.
    _owner: object = None

    def __init__(self, f: Callable[[int], int], *, dimension: int | None = None) -> None:
        call = user_function(f, "The first argument of Shape", "a function of the index")

        def height(a: int) -> int:
            value = integer(call(a), f"S({brief(a)})")
            if value > a:
                raise InputError(f"A shape has S(a) ≤ a, but S({brief(a)}) = {brief(value)}.")
            return a - value

        count = promised_dimension(dimension)
        self._pattern: Pattern = Piecewise([Throws(height)])
        self._count: Callable[[], int | None] = lambda: count
        built_by(self, partial(Shape, dimension=dimension), f)

    @staticmethod
    def from_siteswap(throws: str | Iterable[int]) -> Shape:
        """The pattern whose throw at beat `a` has the height `throws[a % len(throws)]`.

        >>> [Shape.from_siteswap("531").preimage(a) - a for a in range(3)]
        [5, 3, 1]
        """
        landing = siteswap.read(throws)
        return built_by(new_shape(Piecewise([Throws.repeating(landing)])), Shape.from_siteswap, siteswap.write(landing))

    def __call__(self, a: int) -> int:
        return pivot(self._pattern, integer(a))

    @cached
    def _collision(self) -> tuple[int, int] | None:
        """Two rows with one pivot, where that can be told without calling a rule."""
        if is_periodic_in_pieces(self._pattern):
            return first_collision(self._pattern)
        for start, stop, piece in self._pattern.segments():
            long = start is None or stop is None or stop - start > (piece.period or 0) + (piece.width or 0)
            if piece.period and long and (found := first_collision(Piecewise([piece]))):
                return found
        return None

    @property
    def _injective(self) -> Pattern:
        if self._collision:
            first, second = map(brief, self._collision)
            raise InputError(
                f"This shape is not injective (rows such as {first} and {second} share a pivot), so it is no "
                "juggling pattern. Use C.reduced().shape."
            )
        return self._pattern

    def dimension(self) -> int:
        """The number of balls, which is the dimension of the kernel of a recurrence with this shape.

        >>> Shape.from_siteswap("5520").dimension()
        3
        """
        count = known_dimension(self)
        if count is None:
            raise UndecidableError(
                "The dimension of a bare rule depends on infinitely many rows. Promise it with dimension=d, "
                "or give the far left as a constant or periodic recurrence."
            )
        return count

    def preimage(self, a: int) -> int | None:
        """When the ball thrown at `a` lands, or None if it leaves for good.

        Where row lengths have no known bound, this is a search.

        >>> print(Recurrence.constant([1]).with_rows({0: []}).reduced().shape.preimage(-1))
        None
        """
        return preimage(self._injective, integer(a))

    def history(self, b: int) -> History:
        """The throwing history `T_b`: the indices `a ≤ b` that are not `S(c)` for any `c ≤ b`.

        >>> list(Shape.from_siteswap("441").history(0))
        [0, -2, -3]
        """
        return built_by(History(self._injective, integer(b), known_dimension(self)), Shape.history, self, b)

    def landing(self, b: int) -> list[int]:
        """The landing schedule from `b` on: the indices `c ≥ b` with `S(c) < b`, ascending.

        It is the schedule whose interval starts at `[b, b]` and only grows right. A ball that has left for
        good has no index in it.

        >>> Shape.from_siteswap("441").landing(0)
        [0, 1, 2]
        """
        b, pattern = integer(b), self._injective
        width = widest(pattern)
        if width is not None:
            return sorted(c for index, c in scan(pattern, interval(b, b + width)).items() if index < b)
        landings = (preimage(pattern, a) for a in in_the_air(pattern, b - 1, self.dimension()))
        return sorted(c for c in landings if c is not None)

    def balls(self, a: int, b: int) -> list[list[int]]:
        """The balls within `[a, b]`, each as the list of the beats at which it is caught.

        >>> Shape.from_siteswap("420").balls(0, 6)
        [[0, 4, 6], [1, 3]]
        """
        balls: list[list[int]] = []
        last: dict[int, list[int]] = {}
        for index, c in scan(self._injective, interval(a, b)).items():
            if index != c:
                if index not in last:
                    balls.append(last.setdefault(index, []))
                last[c] = last.pop(index)
                last[c].append(c)
        return balls

    def balls_in_box(self, a: int, b: int, c: int, d: int) -> list[list[tuple[int, int]]]:
        """The balls in the box `[a, b] × [c, d]` of the solution matrix, each as the list of its circles.

        The circles are the entries `(j, j)` and `(S(j), j)` with `S(j) ≠ j`. Near the diagonal, the number of
        balls is the rank of that box.

        >>> Shape.from_siteswap("2").balls_in_box(0, 1, 1, 3)
        [[(1, 1), (1, 3)], [(0, 2)]]
        """
        rows = range(integer(a), integer(b) + 1)
        balls: list[list[tuple[int, int]]] = []
        holder: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for index, j in scan(self._injective, interval(c, d)).items():
            if index == j:
                continue
            thrown, in_flight, caught = (index, index), (index, j), (j, j)
            for before, circle in [(thrown, in_flight), (in_flight, caught)]:
                row, _ = circle
                if row in rows:
                    if before not in holder:
                        balls.append([])
                    holder[circle] = holder.get(before, balls[-1])
                    holder[circle].append(circle)
        return balls

    def schedule(self, start: int, steps: Iterable[str]) -> list[int]:
        """The schedule got by growing `[start, start]` left or right by steps such as `"LLRL"`, ascending.

        >>> Shape.from_siteswap("441").schedule(0, "LRLRL")
        [-2, 0, 1]
        """
        return schedules.grow(start, steps, lambda a, b: throws_within(self, a, b).items())

    def is_schedule(self, J: Iterable[int], a: int, b: int) -> bool:
        """Whether `J` is a schedule for `[a, b]`. This costs at most O((b - a)²).

        >>> S = Shape.from_siteswap("2")
        >>> S.is_schedule([1, 2], 0, 3), S.is_schedule([0, 2], 0, 3)
        (True, False)
        """
        return schedules.is_schedule(set(indices(J, "J")), interval(a, b), throws_within(self, a, b))

    def siteswap(self) -> str:
        """The shortest siteswap of a periodic shape, from beat 0.

        >>> Recurrence.periodic([[1, -1], [2, -1, 0, 1]]).shape.siteswap()
        '24'
        """
        pattern = self._injective
        first = pattern.pieces[0]
        if not is_periodic_in_pieces(pattern):
            raise UndecidableError("This shape is not known to be periodic, so it has no siteswap. Use S.preimage.")
        heights = [first.height(a) for a in range(first.period or 1)]
        for start, stop, piece in list(pattern.segments())[1:]:
            assert start is not None and piece.period
            end = start + len(heights) + piece.period
            for a in range(start, end if stop is None else min(stop, end)):
                if piece.height(a) != first.height(a):
                    raise InputError(f"This shape has no siteswap: its period breaks at row {brief(a)}.")
        return siteswap.write(heights)

    def reversal(self) -> Shape:
        """The pattern run backward in time, `a ↦ -S⁻¹(-a)`. The shape must be a bijection.

        >>> Shape.from_siteswap("531").reversal().siteswap()
        '153'
        """
        pattern, width = self._injective, widest(self._pattern)

        def height(a: int) -> int:
            c = preimage(pattern, -a)
            if c is None:
                raise InputError(f"The ball thrown at {brief(-a)} leaves for good, so this shape has no reversal.")
            return c + a

        if width is None or not is_periodic_in_pieces(pattern):
            reversed_pattern = Piecewise([Throws(height, None, width)])
        else:
            segments: list[tuple[int | None, Throws]] = []
            for start, stop, piece in reversed(list(pattern.segments())):
                assert piece.period
                first, end = (None if stop is None else 1 - stop), (None if start is None else 1 - start)
                if first is not None:  # throws made near the end of a piece may land in later ones
                    edge = first + width if end is None else min(first + width, end)
                    if edge > first:
                        segments.append((first, _tabulated(height, first, edge)))
                    first = edge
                if first is None or end is None or first < end:
                    low = first if first is not None else (end or 0) - piece.period
                    high = low + piece.period if end is None else min(low + piece.period, end)
                    segments.append((first, _tabulated(height, low, high)))
            reversed_pattern = Piecewise.of(segments)
        return built_by(new_shape(reversed_pattern, partial(known_dimension, self)), Shape.reversal, self)

    def draw(
        self,
        a: int,
        b: int,
        history: int | None = None,
        *,
        zigzag: bool = False,
        boxes: GivenBoxes = (),
        schedule: GivenSchedule = None,
    ) -> Picture:
        """The pattern on the beats `a` up to `b` (half-open, as in a slice), with one colour for each ball.

        An empty beat is a dashed circle, and a ball that leaves for good is an arrow. `history=t` marks `T_t`.
        With `zigzag`, `boxes` or a `schedule` (see `ZMatrix.draw`), throws are drawn as on the solution matrix.

        >>> Shape.from_siteswap("441").draw(0, 12, history=5).svg[:4]
        '<svg'
        """
        beats = slice_range(slice(a, b))
        check_size(size(beats))
        history = None if history is None else integer(history, "history")
        marked = [] if history is None else list(filter(self.history(history).__contains__, beats))
        marks = read_marks(boxes, schedule, Overlay("Juggling pattern", self.schedule))
        if zigzag or marks.boxes or marks.schedule:
            return draw_zigzag(beats, throws_near(self, beats), marks, history, marked)
        return draw_pattern(beats, throws_near(self, beats), history, marked)

    @cached
    def _tables(self) -> Tables[int] | None:
        return self._pattern.map(Throws.table) if is_periodic_in_pieces(self._pattern) else None

    def __eq__(self, other: object) -> bool:
        """By value for shapes that are periodic in pieces, or come from equal recurrences.

        The shape of a rule equals only itself.
        """
        if not isinstance(other, Shape):
            return NotImplemented
        if self._tables and other._tables:
            return agree(self._tables, other._tables)
        if self._tables or other._tables or self._owner is None:
            return self is other
        return self._owner == other._owner

    def __hash__(self) -> int:
        if self._tables:
            return fingerprint(self._tables)
        return object.__hash__(self) if self._owner is None else hash(self._owner)

    def __repr__(self) -> str:
        if self._collision:
            return "<Shape, not injective>"
        if self._pattern.pieces[0].period and not self._pattern.cuts:
            return f"<Shape with siteswap {brief(self.siteswap())}>"
        return f"<Shape of dimension {self.dimension()}>" if self._pattern.pieces[0].period else "<Shape of a rule>"


def _tabulated(height: Callable[[int], int], start: int, stop: int) -> Throws:
    """The periodic heights that agree with `height` on `[start, stop)`."""
    return Throws.repeating(height(start + (r - start) % (stop - start)) for r in range(stop - start))


# The interface for the layers above


def new_shape(pattern: Pattern, count: Callable[[], int | None] = lambda: None, owner: object = None) -> Shape:
    """`count` gives the number of balls that is promised, if any."""
    shape = Shape.__new__(Shape)
    shape._pattern, shape._count, shape._owner = pattern, count, owner
    return shape


def collides(shape: Shape) -> bool:
    """Whether two rows are known to share a pivot."""
    return shape._collision is not None


def is_periodic_far_left(shape: Shape) -> bool:
    return shape._pattern.pieces[0].period is not None


def known_dimension(shape: Shape) -> int | None:
    """The number of balls, if the far left or a promise gives it."""
    first = shape._injective.pieces[0]
    return sum(map(first.height, range(first.period))) // first.period if first.period else shape._count()


def throws_within(shape: Shape, a: int, b: int) -> dict[int, int]:
    """`S(c): c` for the throws that start and end within `[a, b]`."""
    return {index: c for index, c in scan(shape._injective, interval(a, b)).items() if index >= a}


def throws_near(shape: Shape, beats: range) -> list[tuple[int, int | None]]:
    """`(thrown, landed)` for each throw made or caught at these beats; None if it never lands."""
    pattern = shape._injective
    lands: dict[int, int | None] = dict(scan(pattern, beats))
    width = widest(pattern)
    if width is not None:
        later = scan(pattern, interval(beats.stop, beats.stop + width))
        lands |= {a: c for a, c in later.items() if a < beats.stop}
        return [*lands.items(), *((a, None) for a in beats if a not in lands)]
    missing = {a for a in beats if a not in lands}
    rows = search(beats.stop, 1, "the rows where the balls in this picture land")
    while missing:
        c = next(rows)
        if (index := pivot(pattern, c)) in missing:
            missing.remove(index)
            lands[index] = c
    return list(lands.items())
