"""`Subspace`: a space of sequences, known through its ranks on intervals.

A defect `(i, j)` is a minimal relation on the space, with its ends at `i` and `j`. No two share a left or a right end,
so the rank on an interval is its length less the defects within it. Each kind of subspace finds them in its own way: a
kernel from its shape, a span from its columns, and a list of equations by elimination.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Generic

from zseq.errors import (
    LimitError,
    NotARecurrenceError,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    brief,
    integer,
    require,
)
from zseq.fast.steps import Row
from zseq.fields.base import BaseField, same_field
from zseq.fields.choice import as_field
from zseq.fields.linalg import Echelon, Sparse, add_multiple, dot
from zseq.fields.protocols import Field, Rational, T
from zseq.fields.rationals import DEFAULT_FIELD, RATIONALS
from zseq.juggling.schedules import grow, interval
from zseq.juggling.shape import is_periodic_far_left, throws_within
from zseq.lazy.arguments import indexed_values, listed
from zseq.lazy.infinite import Rebuilt, built_by, field_of
from zseq.lazy.matrix import ZMatrix, matrix_of
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.memory.cached import cached
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Support
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_steps, limits
from zseq.recurrence.pieces import Rule
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows, structure_of
from zseq.recurrence.rows import to_row
from zseq.render.marks import GivenBoxes, GivenSchedule, Overlay
from zseq.render.svg import Picture
from zseq.spaces import independence, membership
from zseq.spaces.columns import Columns
from zseq.spaces.periods import reduced_recurrence
from zseq.spaces.stretches import Part

#: The dimension of a span is known if its vectors are independent on so many indices up to 0.
_PROBE = 2000
#: So many terms from the left end of a support are read, to refuse at once a span that has no recurrence.
_GLANCE = 64


def _left_bounded(index: int) -> NotARecurrenceError:
    return NotARecurrenceError(
        f"This subspace holds a nonzero sequence that is zero left of index {brief(index)}, and no recurrence "
        "has such a solution. Leave that sequence out, or use rank and defects, which need no recurrence."
    )


class Subspace(Rebuilt, Generic[T]):
    """A subspace `V` of the sequences on ℤ. Intervals `[a, b]` are inclusive, as in the paper.

    >>> V = Subspace.span([ZVector(lambda n: 1), ZVector(lambda n: n)])
    >>> V.rank(0, 5), V.defects(0, 3)
    (2, [(0, 2), (1, 3)])
    """

    _field: BaseField[T]
    _label: str

    def __init__(self) -> None:
        raise TypeError("Build a Subspace with Subspace.span, .kernel, .transpose_kernel or .cut_out.")

    @staticmethod
    def span(vectors: Iterable[ZVector[T]]) -> Subspace[T]:
        """The span of finitely many vectors, which need not be independent.

        >>> print(*Subspace.span([ZVector(lambda n: 1), ZVector(lambda n: n)]).recurrence().coefficients(7))
        2 -1
        """
        vectors = listed(vectors, "vectors")
        if not vectors:
            return Subspace.kernel(Recurrence.constant([], field=DEFAULT_FIELD))
        return built_by(_Span(Columns(vectors, "vectors")), Subspace.span, vectors)

    @staticmethod
    def kernel(C: Recurrence[T]) -> Subspace[T]:
        """The solutions of a recurrence.

        >>> Subspace.kernel(Recurrence.constant([1, 1])).rank(-5, 5)
        2
        """
        require(C, Recurrence, "C", "a Recurrence")
        return built_by(_Kernel(C), Subspace.kernel, C)

    @staticmethod
    def transpose_kernel(C: Recurrence[T]) -> Subspace[T]:
        """The sequences `y` with `y @ C = 0`. For a reduced `C` with a bijective shape, the rows of `Sol` span it.

        >>> print(*Subspace.transpose_kernel(Recurrence.constant([2])).basis()[0][0:3])
        1 1/2 1/4
        """
        require(C, Recurrence, "C", "a Recurrence")
        vectors = [x.reversal() for x in C.reversal().basis()]
        if not vectors:
            return built_by(_Kernel(Recurrence.constant([], field=C.field)), Subspace.transpose_kernel, C)
        return built_by(_Span(Columns(vectors, "vectors"), independent=True), Subspace.transpose_kernel, C)

    @staticmethod
    def cut_out(equations: Iterable[Mapping[int, object]], *, field: Field[T] = DEFAULT_FIELD) -> Subspace[T]:
        """The sequences that satisfy finitely many equations `Σ c·x[i] = 0`, each given as `{i: c}`.

        >>> Subspace.cut_out([{0: 1, 2: -1}]).rank(0, 2)
        2
        """
        base = as_field(field)
        forms = [indexed_values(base, equation, "An equation") for equation in listed(equations, "equations")]
        return built_by(_CutOut(base, forms), partial(Subspace.cut_out, field=field), forms)

    def _defects(self, indices: range) -> list[tuple[int, int]]:
        raise NotImplementedError

    def _rank(self, a: int, b: int) -> int:
        raise NotImplementedError

    def rank(self, a: int, b: int) -> int:
        """The dimension of `V` restricted to `[a, b]`; for `a > b`, the paper's `b - a + 1`.

        >>> Subspace.span([ZVector.periodic([1, 0])]).rank(1, 1)
        0
        """
        a, b = integer(a), integer(b)
        return self._rank(a, b) if a <= b else b - a + 1

    def rank_matrix(self) -> ZMatrix[Rational]:
        """The matrix of all ranks, over `QQ`.

        >>> print(*Subspace.kernel(Recurrence.constant([1, 1])).rank_matrix()[0, -1:4])
        0 1 2 2 2
        """
        core = MatrixCore(RATIONALS, lambda a, b: RATIONALS(self.rank(a, b)), Support(), "a rank matrix")
        core.overlay = Overlay("Rank matrix", self.schedule, defects=self.defects)
        return built_by(matrix_of(core), Subspace.rank_matrix, self)

    def draw(
        self, a: int, b: int, *, depth: int | None = None, boxes: GivenBoxes = (), schedule: GivenSchedule = None
    ) -> Picture:
        """The rank matrix from `a` up to `b` (half-open) with its defects ringed, marked as by `ZMatrix.draw`.

        >>> Subspace.cut_out([{0: 1, 2: -1}]).draw(-2, 5, schedule=(1, "LR"))
        <Picture: Rank matrix from -2 to 4>
        """
        return self.rank_matrix().draw(a, b, depth=depth, boxes=boxes, schedule=schedule)

    def defects(self, a: int, b: int) -> list[tuple[int, int]]:
        """The defects `(i, j)` with `a ≤ i ≤ j ≤ b`, sorted: the ends of the minimal relations on `V`.

        >>> Subspace.kernel(Recurrence.constant([1, 1])).defects(0, 3)
        [(0, 2), (1, 3)]
        """
        return sorted(self._defects(interval(a, b)))

    def schedule(self, start: int, steps: Iterable[str]) -> list[int]:
        """The indices at which the rank rises as `[start, start]` grows by steps such as `"LLRL"`, ascending.

        >>> Subspace.kernel(Recurrence.constant([1, 1])).schedule(0, "LRR")
        [-1, 0]
        """
        return grow(start, steps, self.defects)

    def recurrence(self) -> Recurrence[T]:
        """The reduced recurrence whose kernel is `V`.

        There is none if `V` holds a nonzero sequence that vanishes far to the left. The laws of a span's vectors
        decide that, and the result is periodic where a shift keeps the span. For vectors given by functions only
        a search could tell, and a row that does not exist ends in `LimitError`.

        >>> print(*Subspace.span([ZVector.periodic([1, 2])]).recurrence().coefficients(0))
        1/2
        """
        return self._recurrence

    def basis(self) -> list[ZVector[T]]:
        """A basis, where the dimension is finite.

        >>> len(Subspace.span([ZVector.periodic([1]), ZVector.periodic([2])]).basis())
        1
        """
        return self._basis()

    def dimension(self) -> int:
        """The dimension, where it is finite and laws or independent columns show it.

        >>> Subspace.span([ZVector.periodic([1]), ZVector.periodic([2]), ZVector.unit(0)]).dimension()
        2
        """
        return self._dimension()

    def __contains__(self, x: object) -> bool:
        """Whether a vector lies in `V`. Either answer is a proof; with neither, it is an `UndecidableError`.

        >>> ZVector.periodic([1, -1]) in Subspace.kernel(Recurrence.constant([0, 1]))
        True
        """
        require(x, ZVector, "A member of a Subspace", "a ZVector")
        assert isinstance(x, ZVector)
        return self._holds(same_field(self._field, field_of(x)), x)

    def _dimension(self) -> int:
        raise NotImplementedError

    def _holds(self, field: BaseField[T], x: ZVector[T]) -> bool:
        raise NotImplementedError

    def _basis(self) -> list[ZVector[T]]:
        raise NotImplementedError

    def _make_recurrence(self) -> Recurrence[T]:
        raise NotImplementedError

    @cached
    def _recurrence(self) -> Recurrence[T]:
        return self._make_recurrence()

    def __repr__(self) -> str:
        return f"<Subspace over {self._field!r}; {self._label}>"


class _Kernel(Subspace[T]):
    def __init__(self, recurrence: Recurrence[T]) -> None:
        structure_of(recurrence).require_free("A Subspace")
        self._field, self._label, self._of = field_of(recurrence), "a kernel", recurrence

    def _defects(self, indices: range) -> list[tuple[int, int]]:
        shape = structure_of(self._of).kernel.shape_up_to(indices.stop - 1)
        return list(throws_within(shape, indices.start, indices.stop - 1).items())

    def _rank(self, a: int, b: int) -> int:
        if is_periodic_far_left(structure_of(self._of).kernel.left_shape):
            return sum(index >= a for index in self._of.history(b))
        return b - a + 1 - len(self.defects(a, b))

    def _basis(self) -> list[ZVector[T]]:
        return self._of.basis()

    def _dimension(self) -> int:
        return self._of.dimension()

    def _holds(self, field: BaseField[T], x: ZVector[T]) -> bool:
        return membership.in_kernel(self._of, x)

    def _make_recurrence(self) -> Recurrence[T]:
        return self._of.reduced()


class _Span(Subspace[T]):
    def __init__(self, columns: Columns[T], *, independent: bool = False) -> None:
        self._independent = independent
        self._field, self._label, self._columns = (columns.field, f"the span of {len(columns.vectors)}", columns)

    def _defects(self, indices: range) -> list[tuple[int, int]]:
        relations = {b: self._columns.relation(b, range(b - 1, indices.start - 1, -1)) for b in indices}
        return [(min(relation, default=b), b) for b, relation in relations.items() if relation is not None]

    def _rank(self, a: int, b: int) -> int:
        order, size = self._columns.order, len(self._columns.vectors)
        echelon = Echelon(self._field)
        for n in range(a, b + 1 if order is None else min(b + 1, a + order)):
            check_steps(n - a, "This rank")
            echelon.add(self._columns.at(n), self._field.zero)
            if len(echelon.solved) == size:
                break
        return len(echelon.solved)

    def _basis(self) -> list[ZVector[T]]:
        vectors = self._columns.vectors
        return list(vectors) if self._independent else independence.basis(self._field, vectors)

    def _dimension(self) -> int:
        try:
            return len(self._basis())
        except LimitError as error:
            if self._columns.parts:
                raise
            raise UndecidableError(f"Some of these vectors have no known equation. {error}") from None

    def _holds(self, field: BaseField[T], x: ZVector[T]) -> bool:
        return membership.in_span(field, self._columns.vectors, x)

    def _dimension_by_laws(self, parts: list[Part[T]]) -> int | None:
        """It refuses a span that has no recurrence, and is None if the terms that would decide are out of reach."""
        with suppress(LimitError, UndefinedTermError, UnderdeterminedError):
            vectors, left = self._columns.vectors, parts[0].regular_parts()[0]
            rank = independence.rank_on(self._field, vectors, [left])
            if left.span.high is None or rank == len(vectors):
                return rank
            if rank < independence.rank_on(self._field, vectors, parts):
                raise _left_bounded(left.span.high + 1)
            return rank
        return None

    def _make_recurrence(self) -> Recurrence[T]:
        columns = self._columns
        for vector in columns.vectors:
            low, high = core_of(vector).support
            if low is not None:
                nearby = range(low, low + _GLANCE if high is None else min(high + 1, low + _GLANCE))
                if not all(self._field.is_zero(vector[n]) for n in nearby):
                    raise _left_bounded(low)

        known = self._dimension_by_laws(columns.parts) if columns.parts else None

        def row(b: int) -> Row[T]:
            relation = columns.relation(b, columns.leftward(b - 1, f"the left end of row {brief(b)}"))
            assert relation is not None
            return to_row({b - a: c for a, c in relation.items()})

        @cache
        def dimension() -> int | None:
            """Vectors given by functions may be dependent, which no search would show. Then it is not known."""
            if known is not None:
                return known
            with suppress(LimitError), limits(max_search=_PROBE):
                return len(columns.history(0, "independent columns"))
            return None

        rule = Rule.computed(self._field, row, columns.order, dimension)
        if columns.parts and known is not None:
            return built_by(reduced_recurrence(columns, columns.parts, rule), Subspace.recurrence, self)
        return built_by(recurrence_of_rows(Piecewise([rule])).reduced(), Subspace.recurrence, self)


def _with_distinct_left_ends(field: BaseField[T], relations: Iterable[Sparse[T]]) -> Iterable[Sparse[T]]:
    """A basis of these relations, which are changed in place.

    Each is reduced only by those that end no further right, so it stays within its own ends and a band never fills in.
    """
    by_left: dict[int, Sparse[T]] = {}
    for relation in sorted(filter(None, relations), key=max):
        while relation and (other := by_left.setdefault(left := min(relation), relation)) is not relation:
            add_multiple(field, relation, other.items(), field.divide(-relation[left], other[left]))
    return by_left.values()


class _CutOut(Subspace[T]):
    def __init__(self, field: BaseField[T], equations: list[Sparse[T]]) -> None:
        field.require_field("A Subspace")
        self._field, self._label = field, f"cut out by {len(equations)} equations"
        self._equations = equations
        # Give the equations distinct left ends, then in the mirror distinct right ends. Those ends are the defects.
        nonzero = ({i: c for i, c in equation.items() if not field.is_zero(c)} for equation in equations)
        mirrored = ({-i: c for i, c in relation.items()} for relation in _with_distinct_left_ends(field, nonzero))
        self._ends = sorted((-max(relation), -min(relation)) for relation in _with_distinct_left_ends(field, mirrored))

    def _defects(self, indices: range) -> list[tuple[int, int]]:
        first, last = (bisect_left(self._ends, (end,)) for end in (indices.start, indices.stop))
        return [(i, j) for i, j in self._ends[first:last] if j in indices]

    def _rank(self, a: int, b: int) -> int:
        return b - a + 1 - len(self._defects(range(a, b + 1)))

    def _basis(self) -> list[ZVector[T]]:
        raise UndecidableError("Finitely many equations leave infinite dimension, so no list is a basis.")

    def _dimension(self) -> int:
        raise UndecidableError("Finitely many equations leave infinite dimension. For an interval, use rank(a, b).")

    def _holds(self, field: BaseField[T], x: ZVector[T]) -> bool:
        return all(field.is_zero(dot(field, form.values(), (x[i] for i in form))) for form in self._equations)

    def _make_recurrence(self) -> Recurrence[T]:
        raise _left_bounded(max((j for _, j in self._ends), default=-1) + 1)
