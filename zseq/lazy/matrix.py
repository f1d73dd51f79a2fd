"""`ZMatrix`: a matrix indexed by ℤ × ℤ."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import overload

from zseq.errors import InputError, brief, integer, user_function
from zseq.fields import linalg
from zseq.fields.base import require_within, same_field
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.arguments import indices
from zseq.lazy.core import Core
from zseq.lazy.infinite import Infinite, built_by
from zseq.lazy.matrix_core import MatrixCore
from zseq.lazy.pictures import draw_matrix, shown_band
from zseq.lazy.products import adjugate_columns
from zseq.lazy.streams import size, slice_range
from zseq.lazy.support import Lines, Span, Support
from zseq.lazy.vector import ZVector, core_of, vector_of
from zseq.limits import check_steps
from zseq.render.marks import GivenBoxes, GivenSchedule
from zseq.render.svg import Picture
from zseq.render.views import View, matrix_view

Interval = tuple[int | None, int | None]


def _declared(band: Span, find: Callable[[int], tuple[int, int]] | None, name: str) -> Lines:
    if find is None:
        return Lines(band)
    call = user_function(find, name, "a function from an index to a pair (first, last)")

    def checked(i: int) -> Span:
        span = Span.declared(call(i), f"{name}({brief(i)})")
        return Span(*(integer(end, f"An end of {name}({brief(i)})") for end in span))

    return Lines(band, checked, (True, True))


class ZMatrix(Infinite[T]):
    """A matrix indexed by ℤ × ℤ, from a pure function `f(a, b)` of the row and column.

    Products need to know where entries vanish. `band=(low, high)` declares them zero unless
    `low ≤ b - a ≤ high`, so `(None, 0)` is lower triangular and `(0, None)` upper. `row_support(a)` and
    `column_support(b)` return the first and last index that may be nonzero in a finite row or column.

    >>> ones = ZMatrix(lambda a, b: 1, band=(None, 0))
    >>> (ones @ ones).show(0, 3)
      | 0 1 2
    --+------
    0 | 1 0 0
    1 | 2 1 0
    2 | 3 2 1
    """

    def __init__(
        self,
        f: Callable[[int, int], object],
        *,
        field: Field[T] = DEFAULT_FIELD,
        band: Interval = (None, None),
        row_support: Callable[[int], tuple[int, int]] | None = None,
        column_support: Callable[[int], tuple[int, int]] | None = None,
    ) -> None:
        call = user_function(f, "The first argument of ZMatrix", "a function of the row and column")
        base, span = as_field(field), Span.declared(band, "band")
        rows = _declared(span, row_support, "row_support")
        columns = _declared(span.negated(), column_support, "column_support")

        def entry(a: int, b: int) -> T:
            return base(call(a, b)) if rows.at(a).holds(b) and columns.at(b).holds(a) else base.zero

        self._field = base
        self._core: MatrixCore[T] = MatrixCore(base, entry, Support(rows, columns))
        rebuild = partial(ZMatrix, field=field, band=band, row_support=row_support, column_support=column_support)
        built_by(self, rebuild, f)

    @staticmethod
    def identity(*, field: Field[T] = DEFAULT_FIELD) -> ZMatrix[T]:
        """The identity matrix.

        >>> print(*ZMatrix.identity()[0, -1:2])
        0 1 0
        """
        return ZMatrix(_one, field=field, band=(0, 0))

    @overload
    def __getitem__(self, key: tuple[int, int]) -> T: ...
    @overload
    def __getitem__(self, key: tuple[slice, slice]) -> list[list[T]]: ...
    @overload
    def __getitem__(self, key: tuple[int, slice] | tuple[slice, int]) -> list[T]: ...
    def __getitem__(self, key: tuple[int | slice, int | slice]) -> T | list[T] | list[list[T]]:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"A matrix takes two indices, as in M[a, b], not {brief(key)}. For a row, use M.row(a).")
        a, b = key
        if not isinstance(a, slice):
            return self.row(a)[b] if isinstance(b, slice) else self._core.entry(integer(a), integer(b))
        if not isinstance(b, slice):
            return self.column(b)[a]
        rows, columns = slice_range(a), slice_range(b)
        check_steps(size(rows) * size(columns), "This window")
        return self._core.block(rows, columns)

    def row(self, a: int) -> ZVector[T]:
        """Row `a`, as a vector.

        >>> print(*ZMatrix(lambda a, b: 10 * a + b).row(2)[0:3])
        20 21 22
        """
        a = integer(a)
        vector = vector_of(Core(self._field, partial(self._core.entry, a), support=self._core.support.rows.at(a)))
        return built_by(vector, ZMatrix.row, self, a)

    def column(self, b: int) -> ZVector[T]:
        """Column `b`, as a vector.

        >>> print(*ZMatrix(lambda a, b: 10 * a + b).column(2)[0:3])
        2 12 22
        """
        b = integer(b)
        vector = vector_of(self._core.column(b))
        return built_by(vector, ZMatrix.column, self, b)

    def transpose(self) -> ZMatrix[T]:
        """The transpose, which is also `M.T`.

        >>> print(ZMatrix(lambda a, b: 10 * a + b).transpose()[1, 2])
        21
        """
        support = Support(self._core.support.columns, self._core.support.rows)
        return built_by(
            matrix_of(MatrixCore(self._field, lambda a, b: self._core.entry(b, a), support)), ZMatrix.transpose, self
        )

    def reversal(self) -> ZMatrix[T]:
        """The reflection in the antidiagonal, `[a, b] ↦ M[-b, -a]`.

        >>> print(ZMatrix(lambda a, b: 10 * a + b).reversal()[-1, -2])
        21
        """
        support = Support(self._core.support.columns.reversal(), self._core.support.rows.reversal())
        return built_by(
            matrix_of(MatrixCore(self._field, lambda a, b: self._core.entry(-b, -a), support)), ZMatrix.reversal, self
        )

    def adjugate(self) -> ZMatrix[T]:
        """The unitriangular inverse of a lower or upper unitriangular matrix.

        An entry `k` steps from the diagonal costs O(k²), or O(k · band), and settles those nearer in its column.

        >>> print(*ZMatrix(lambda a, b: 1, band=(None, 0)).adjugate()[3, 0:4])
        0 0 -1 1
        """
        low, high = self._core.support.rows.band
        if high is not None and high <= 0:
            column = adjugate_columns(self._field, self._core.entry, self._core.support.rows)
            matrix = matrix_of(MatrixCore(self._field, lambda a, b: column(b)(a), Support.banded(None, 0)))
        elif low is not None and low >= 0:
            matrix = self.transpose().adjugate().transpose()
        else:
            raise InputError(
                "Only a unitriangular matrix has an adjugate, and this one is not known to be triangular. "
                "If it is, declare that with band=(None, 0) for lower or band=(0, None) for upper. "
                "For C @ P, take both C and P from C.reduced()."
            )
        return built_by(matrix, ZMatrix.adjugate, self)

    def _finite(self, rows: Iterable[int], columns: Iterable[int]) -> tuple[list[list[T]], int]:
        """The submatrix and its width, which it does not show if it has no rows."""
        rows, columns = indices(rows, "rows"), indices(columns, "columns")
        check_steps(len(rows) * len(columns), "This submatrix")
        return self._core.minor(rows, columns), len(columns)

    def det(self, rows: Iterable[int], columns: Iterable[int]) -> T:
        """The minor on these rows and columns, in the order given.

        >>> print(ZMatrix(lambda a, b: b**a).det([0, 1, 2], [1, 2, 4]))
        6
        """
        entries, width = self._finite(rows, columns)
        if len(entries) != width:
            raise InputError(f"A determinant needs as many rows as columns, not {len(entries)} and {width}.")
        return linalg.determinant(self._field, entries)

    def rank(self, rows: Iterable[int], columns: Iterable[int]) -> int:
        """The rank of the submatrix on these rows and columns.

        >>> ZMatrix(lambda a, b: a + b).rank(range(5), range(5))
        2
        """
        entries, _ = self._finite(rows, columns)
        return linalg.rank(self._field, entries)

    def _entrywise(self, other: ZMatrix[T], operation: Callable[[T, T], T]) -> ZMatrix[T]:
        field = same_field(self._field, other._field)
        return built_by(
            matrix_of(
                MatrixCore(
                    field,
                    lambda a, b: field.normal(operation(self._core.entry(a, b), other._core.entry(a, b))),
                    Support(*map(Lines.join, self._core.support, other._core.support)),
                )
            ),
            operation,
            self,
            other,
        )

    def __add__(self, other: ZMatrix[T]) -> ZMatrix[T]:
        return self._entrywise(other, operator.add) if isinstance(other, ZMatrix) else NotImplemented

    def __sub__(self, other: ZMatrix[T]) -> ZMatrix[T]:
        return self._entrywise(other, operator.sub) if isinstance(other, ZMatrix) else NotImplemented

    def __mul__(self, other: object) -> ZMatrix[T]:
        if isinstance(other, Infinite):
            raise InputError("`*` multiplies a matrix by a scalar. For the matrix product, use `@`.")
        field, scalar = self._field, self._field(other)
        matrix = matrix_of(
            MatrixCore(field, lambda a, b: field.multiply(scalar, self._core.entry(a, b)), self._core.support)
        )
        return built_by(matrix, operator.mul, self, scalar)

    __rmul__ = __mul__

    def __neg__(self) -> ZMatrix[T]:
        return self * -1

    @overload
    def __matmul__(self, other: ZMatrix[T]) -> ZMatrix[T]: ...
    @overload
    def __matmul__(self, other: ZVector[T]) -> ZVector[T]: ...
    def __matmul__(self, other: ZMatrix[T] | ZVector[T]) -> ZMatrix[T] | ZVector[T]:
        if not isinstance(other, ZMatrix | ZVector):
            return NotImplemented
        require_within(self._field, other._field)
        if isinstance(other, ZVector):
            return built_by(vector_of(self._core.times_vector(core_of(other))), operator.matmul, self, other)
        return built_by(matrix_of(self._core.times_matrix(other._core)), operator.matmul, self, other)

    def __rmatmul__(self, other: ZVector[T]) -> ZVector[T]:
        return self.transpose() @ other if isinstance(other, ZVector) else NotImplemented

    def show(self, a: int, b: int, depth: int | None = None, rotated: bool = False) -> View[T]:
        """Rows `a` up to `b` (half-open, as in a slice) with their indices: as text, in a notebook, or as LaTeX.

        With a `depth`, only the entries within that many steps of the diagonal are shown. `rotated` is the
        paper's 45° layout, where the main diagonal is a horizontal line, and each line is headed by its `b - a`.

        >>> Recurrence.constant([1, 1]).adjugate().show(0, 5, depth=2, rotated=True)
        b-a |     0   1   2   3   4
        ----+----------------------
          0 |     1   1   1   1   1
         -1 |   1   1   1   1   1
         -2 | 2   2   2   2   2
        """
        rows = slice_range(slice(a, b))
        band = shown_band(self._core, rows, depth, rotated)
        return matrix_view(self._field, self._core.entry, rows, band, rotated)

    def draw(
        self,
        a: int,
        b: int,
        *,
        depth: int | None = None,
        balls: bool = True,
        boxes: GivenBoxes = (),
        schedule: GivenSchedule = None,
    ) -> Picture:
        """The matrix from `a` up to `b` (half-open) in the paper's 45° layout, to `depth` steps from the diagonal.

        A solution matrix has its balls drawn over it, unless `balls=False`, and a rank matrix its defects.
        Each of `boxes` is `(a, b, c, d)`, which shades `[a, b] × [c, d]`; None is an open end. A `schedule` is
        its indices, or `(start, steps)` as for `Shape.schedule`, which also draws its path.

        >>> Recurrence.constant([1, 1]).solution_matrix().draw(-3, 4, boxes=[(-1, 1, 0, 2)], schedule=(0, "LR"))
        <Picture: Solution matrix from -3 to 3>
        """
        return draw_matrix(self._core, slice_range(slice(a, b)), depth, balls, boxes, schedule)

    def __repr__(self) -> str:
        low, high = self._core.support.rows.band
        facts = {
            "lower triangular": high is not None and high <= 0,
            "upper triangular": low is not None and low >= 0,
            "row-finite": all(self._core.support.rows.bounded),
            "column-finite": all(self._core.support.columns.bounded),
        }
        parts = [f"ZMatrix over {self._field!r}", self._core.label, ", ".join(filter(facts.get, facts))]
        return f"<{'; '.join(filter(None, parts))}>"

    # Last, because from here on the name `T` in this class means the property.
    @property
    def T(self) -> ZMatrix[T]:
        """The transpose."""
        return self.transpose()


def _one(a: int, b: int) -> int:
    return 1


# The interface for the layers above


def matrix_core(matrix: ZMatrix[T]) -> MatrixCore[T]:
    return matrix._core


def adopt(matrix: ZMatrix[T], core: MatrixCore[T]) -> None:
    """Give a new matrix, perhaps of a subclass, its inside."""
    matrix._field, matrix._core = core.field, core


def matrix_of(core: MatrixCore[T]) -> ZMatrix[T]:
    matrix: ZMatrix[T] = ZMatrix.__new__(ZMatrix)
    adopt(matrix, core)
    return matrix
