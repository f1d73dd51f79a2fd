"""`Recurrence`: a lower unitriangular, row-finite matrix, and everything that can be asked of it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import overload

from zseq.errors import (
    InputError,
    NotAUnitError,
    UndecidableError,
    UnderdeterminedError,
    brief,
    brief_list,
    integer,
    require,
    require_callable,
)
from zseq.fast.steps import Row, dense
from zseq.fields.base import require_within
from zseq.fields.choice import as_field
from zseq.fields.protocols import E, Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.juggling.history import History
from zseq.juggling.shape import Shape, new_shape, promised_dimension
from zseq.lazy.arguments import indexed_values, indices, initial_values, listed
from zseq.lazy.infinite import built_by, field_of
from zseq.lazy.matrix import ZMatrix, adopt, matrix_core, matrix_of
from zseq.lazy.memory.cached import cached
from zseq.lazy.piecewise import Piecewise, runs
from zseq.lazy.streams import slice_range
from zseq.lazy.support import Support
from zseq.lazy.vector import ZVector, core_of
from zseq.recurrence import one_sided, solving
from zseq.recurrence.core import RecurrenceCore
from zseq.recurrence.matrices import columns as matrices
from zseq.recurrence.matrices import pictures
from zseq.recurrence.pieces import (
    Periodic,
    Rows,
    Rule,
    describe,
    pattern_of,
    promise_of,
    widest_bounded,
    width_of,
)
from zseq.recurrence.reduction import Reduction
from zseq.recurrence.relations import sameness
from zseq.recurrence.right_side import RightSide, read_right_side
from zseq.recurrence.rows import add_row, read_coefficients, read_matrix_row, same_row, to_row
from zseq.recurrence.splices import patched, spliced
from zseq.render.marks import GivenBoxes, GivenSchedule
from zseq.render.svg import Picture

#: `[c1, c2, …]` or `{lag: c}`: the equation `x[n] = c1·x[n-1] + c2·x[n-2] + …`.
Coefficients = Iterable[object] | Mapping[int, object]
#: A `ZVector`, a function of the index, a mapping (zero elsewhere) or a constant.
RightHandSide = object


class Recurrence(ZMatrix[T]):
    """One linear equation `x[n] = c1·x[n-1] + c2·x[n-2] + …` for each integer `n`, as a matrix.

    `rule(n)` returns the coefficients of row `n`, as a list or as `{lag: c}`; `[]` means `x[n] = 0`. It must be
    pure. Such a bare rule is taken to have an injective shape: no two rows reach back to the same index.
    `regular_below=L` narrows that promise to the rows `n < L`, and `dimension=d` promises the number of balls.
    Promises are checked on each row where they are relied on. The other constructors need none.

    >>> bessel = Recurrence(lambda n: [n, 1]).solve({0: 0, 1: 1})
    >>> print(*bessel[-3:6])
    1 0 1 0 1 2 7 30 157
    """

    def __init__(
        self,
        rule: Callable[[int], Coefficients],
        *,
        field: Field[T] = DEFAULT_FIELD,
        regular_below: int | None = None,
        dimension: int | None = None,
    ) -> None:
        self._structure: RecurrenceCore[T] = RecurrenceCore(_bare(rule, None, field, regular_below, dimension))
        adopt(self, self._structure)
        built_by(self, partial(Recurrence, field=field, regular_below=regular_below, dimension=dimension), rule)

    @staticmethod
    def from_rows(
        row: Callable[[int], Mapping[int, object]],
        *,
        field: Field[T] = DEFAULT_FIELD,
        regular_below: int | None = None,
        dimension: int | None = None,
    ) -> Recurrence[T]:
        """A bare rule in the paper's convention: `row(a)` returns `{b: C[a, b]}`, with or without the diagonal 1.

        >>> print(Recurrence.from_rows(lambda a: {a - 1: -1, a - 2: -1}).solve({0: 0, 1: 1})[10])
        55
        """
        rows = _bare(row, partial(read_matrix_row, as_field(field)), field, regular_below, dimension)
        rebuild = partial(Recurrence.from_rows, field=field, regular_below=regular_below, dimension=dimension)
        return built_by(recurrence_of_rows(rows), rebuild, row)

    @staticmethod
    def constant(coefficients: Coefficients, *, field: Field[T] = DEFAULT_FIELD) -> Recurrence[T]:
        """`x[n] = c1·x[n-1] + c2·x[n-2] + …` for every `n`. A far term costs O(log n) multiplications.

        >>> print(*Recurrence.constant([1, 1]).solve({0: 0, 1: 1})[-4:5])
        -3 2 -1 1 0 1 1 2 3
        """
        base = as_field(field)
        return _repeating(Periodic(base, [read_coefficients(base, coefficients)]))

    @staticmethod
    def periodic(rows: Iterable[Coefficients], *, field: Field[T] = DEFAULT_FIELD) -> Recurrence[T]:
        """Row `n` is `rows[n % len(rows)]`. The rows may differ in length.

        >>> Recurrence.periodic([[1, -1], [2, -1, 0, 1]]).dimension()
        3
        """
        base = as_field(field)
        table = [read_coefficients(base, row, n) for n, row in enumerate(listed(rows, "rows"))]
        if not table:
            raise InputError("A periodic recurrence needs at least one row, such as [[1, 1]].")
        return _repeating(Periodic(base, table))

    @staticmethod
    def from_matrix(A: object, multiplier: object = 1, *, field: Field[T] = DEFAULT_FIELD) -> Recurrence[T]:
        """The reduced recurrence whose solutions are the row space of `A`, continued by `x[i+n] = multiplier·x[i]`.

        `A` is a `k × n` matrix of any rank: nested lists, or a SymPy or NumPy matrix. Its columns are the indices
        `0, …, n-1`. The shape is the juggling pattern of its positroid.

        >>> Recurrence.from_matrix([[1, 0, -1, -2], [0, 1, 1, 2]]).shape.siteswap()
        '2312'
        """
        from zseq.recurrence.relations.positroids import rows_of_matrix

        return _repeating(rows_of_matrix(as_field(field), A, multiplier))

    def then(self, right: Recurrence[T], at: int) -> Recurrence[T]:
        """These rows before `at`, and those of `right` from there on. Among k earlier splices it costs O(log k).

        >>> print(*Recurrence.constant([1]).then(Recurrence.constant([2]), at=0).solve({-1: 1})[-3:3])
        1 1 1 2 4 8
        """
        rows = spliced(self._structure.tree, self._other(right)._structure.tree, integer(at, "at"))
        return built_by(_of_core(RecurrenceCore(rows)), Recurrence.then, self, right, at)

    def with_rows(self, rows: Mapping[int, Coefficients]) -> Recurrence[T]:
        """The recurrence with finitely many rows replaced.

        >>> print(*Recurrence.constant([1]).with_rows({0: []}).solve({-1: 7})[-3:3])
        7 7 7 0 0 0
        """
        require(rows, Mapping, "rows", "a mapping from indices to coefficients, such as {0: [1, 1]}")
        field = field_of(self)
        table = {integer(n): read_coefficients(field, row, n) for n, row in rows.items()}
        patches = [(r.start, r.stop, Periodic.starting(field, r.start, [table[n] for n in r])) for r in runs(table)]
        kept = {n: dict(row) for n, row in table.items()}
        return built_by(
            _of_core(RecurrenceCore(patched(self._structure.tree, patches))), Recurrence.with_rows, self, kept
        )

    def _other(self, other: Recurrence[T]) -> Recurrence[T]:
        require(other, Recurrence, "The argument", "a Recurrence")
        require_within(field_of(self), field_of(other))
        return other

    def coefficients(self, n: int) -> list[T]:
        """Row `n` as the list `[c1, c2, …]`, with no trailing zero.

        >>> print(*Recurrence.periodic([[1, 1], [0, 0, 1]]).reduced().coefficients(1))
        1 -1
        """
        return dense(self._structure.row(integer(n)), field_of(self).zero)

    @property
    def period(self) -> int | None:
        """The least period of the rows as they stand. It is None if they do not repeat, or if a rule gives them.

        >>> Recurrence.periodic([[1], [2], [1], [2]]).period
        2
        """
        return sameness.least_row_period(self._structure)

    def monodromy(self, b: int = 0) -> list[list[T]]:
        """The matrix, by rows, that takes a solution's values on `T_b`, ascending, to those one `period` later.

        >>> [[int(entry) for entry in row] for row in Recurrence.periodic([[1, 1], [2, 1]]).monodromy()]
        [[1, 2], [1, 3]]
        """
        b, period = integer(b), self.period
        if period is None:
            raise InputError(
                "Only periodic rows have a monodromy, and these are not known to repeat. "
                "Build the recurrence with Recurrence.constant, .periodic or .from_matrix."
            )
        field, history = field_of(self), sorted(self.history(b % period))
        units = [self.solve({i: field.one if i == a else field.zero for i in history}) for a in history]
        return [[x[a + period] for x in units] for a in history]

    # Reduction

    @cached
    def _shape(self) -> Shape:
        shape = new_shape(pattern_of(self._structure.rows), promise_of(self._structure.rows), self)
        return built_by(shape, operator.attrgetter("shape"), self)

    @property
    def shape(self) -> Shape:
        """The shape of the recurrence as it stands: `S(a)` is the leftmost column of row `a`."""
        return self._shape

    @cached
    def _reduced(self) -> Recurrence[T]:
        return built_by(
            recurrence_of_rows(self._structure.reduction.reduced, self._structure), Recurrence.reduced, self
        )

    def reduced(self) -> Recurrence[T]:
        """The one equivalent recurrence with no entry under an earlier row's pivot.

        A row costs O(length²). Right of a splice, rows are swept in order, with jumps where solutions have them.

        >>> Recurrence.periodic([[1, 1], [1]]).reduced()
        <Recurrence over QQ; period 2: x[n] = 2*x[n-1]; x[n] = x[n-1]>
        """
        return self if self._structure.source else self._reduced

    def row_reduce(self, a: int, b: int) -> Recurrence[T]:
        """One row reduction: subtract from row `a` the multiple of row `b < a` that clears `[a, S(b)]`.

        >>> print(*Recurrence.periodic([[1, 1], [1]]).row_reduce(0, -1).coefficients(0))
        2
        """
        a, b, field = integer(a), integer(b), field_of(self)
        if b >= a:
            raise InputError(f"A row is reduced by an earlier one, but row {brief(b)} is not before {brief(a)}.")
        entries, pivot = dict(self._structure.row(a)), self.shape(b)
        add_row(field, entries, a - b, self._structure.row(b), field.divide(self[a, pivot], self[b, pivot]))
        return self.with_rows({a: dict(to_row(entries))})

    def dimension(self) -> int:
        """The dimension of the space of solutions on ℤ: the number of balls of the reduced form.

        >>> Recurrence.periodic([[1, 1], [0, 0, 1]]).dimension()
        2
        """
        self._structure.require_free("The dimension", far_left=True)
        return self._structure.kernel.left_shape.dimension()

    def history(self, b: int) -> History:
        """The throwing history `T_b` of the reduced form: the indices up to `b` whose values are free.

        >>> sorted(Recurrence.constant([1, 1]).history(5))
        [4, 5]
        """
        self._structure.require_free("A history")
        return built_by(self._structure.kernel.shape_up_to(integer(b)).history(b), Recurrence.history, self, b)

    def basis(self, b: int = 0) -> list[ZVector[T]]:
        """A basis of the solutions: the columns of `Sol` at `T_b`, ascending.

        >>> for x in Recurrence.constant([1, 1]).basis():
        ...     print(*x[-2:4])
        0 1 1 2 3 5
        1 0 1 1 2 3
        """
        self._structure.require_free("A basis")
        self.dimension()
        return [self.solution_matrix().column(a) for a in sorted(self.history(b))]

    # Solutions

    def _reduction_for(self, side: RightSide[T]) -> Reduction[T]:
        return self._structure.kernel if side.is_zero else self._structure.reduction

    def solve(self, values: Mapping[int, object] | Iterable[object], rhs: RightHandSide = None) -> ZVector[T]:
        """The one solution on ℤ of `Cx = rhs` with `x[i] = values[i]`, for any finite set of indices.

        A list of values begins at 0.

        Values on a throwing history need no linear algebra. Otherwise the cost is that of a dense system in
        the missing ones. Where the dimension is not known, too few values show only when a term needs one.

        >>> print(*Recurrence.constant([2, -1]).solve({0: 0, 4: 0}, rhs=-2)[-1:6])
        -5 0 3 4 3 0 -5
        """
        given = initial_values(field_of(self), values, 0)
        side = read_right_side(field_of(self), rhs)
        try:
            solution = solving.solve(self._reduction_for(side), given, side)
        except NotAUnitError as obstacle:
            solution = one_sided.solve_forward(self._structure.rows, given, side, obstacle)
        return built_by(solution, Recurrence.solve, self, given, side.given)

    def extend(
        self, b: int, values: Callable[[int], object] | Mapping[int, object] | ZVector[T], rhs: RightHandSide = None
    ) -> ZVector[T]:
        """The solution of `Cx = rhs` that agrees with `values` on `T_b`, which may be infinite.

        >>> C = Recurrence(lambda n: {-n: 1} if n < 0 else [])  # x[n] = x[2n]: every odd n < 0 is free
        >>> print(*C.extend(0, lambda a: a)[-6:1])
        -3 -5 -1 -3 -1 -1 0
        """
        b, field = integer(b), field_of(self)
        side = read_right_side(field, rhs)
        reduction = self._reduction_for(side)
        if isinstance(values, Mapping):
            values = indexed_values(field, values, "values")
            data = _on_history(values, self.history(b), b, self._structure.kernel.dimension() is not None)
        elif isinstance(values, ZVector):
            require_within(field, field_of(values))
            data = core_of(values).term.peek
        else:
            require_callable(values, "values", "a function, a mapping or a ZVector")
            data = core_of(ZVector(values, field=self.field)).term.peek
        return built_by(solving.extend(reduction, b, data, side), Recurrence.extend, self, b, values, side.given)

    def solve_from(
        self, start: int, values: Mapping[int, object] | Iterable[object], rhs: RightHandSide = None
    ) -> ZVector[T]:
        """The ℕ-indexed solution: given values stand, and every other `n ≥ start` follows from its row.

        A list of values begins at `start`.

        >>> print(*Recurrence(lambda n: [n]).solve_from(0, {0: 1})[0:6])
        1 1 2 6 24 120
        """
        start = integer(start, "start")
        given, side = initial_values(field_of(self), values, start), read_right_side(field_of(self), rhs)
        solution = one_sided.solve_from(self._structure.rows, start, given, side)
        return built_by(solution, Recurrence.solve_from, self, start, given, side.given)

    def combine(self, weights: Mapping[int, object]) -> ZVector[T]:
        """`Σ weights[b]·Sol[·, b]`. On a schedule this is an isomorphism, but not the inverse of restriction.

        >>> print(*Recurrence.constant([1, 1]).combine({0: 1, 1: 1})[0:4])
        1 2 3 5
        """
        self._structure.require_free("A combination of the basis")
        given = indexed_values(field_of(self), weights, "weights")
        total: ZVector[T] = self.extend(0, _zero) if not given else _sum(self.solution_matrix(), given)
        return built_by(total, Recurrence.combine, self, given)

    # Matrices

    @cached
    def _adjugate(self) -> ZMatrix[T]:
        return built_by(matrix_of(matrices.Adjugate(self._structure.rows)), Recurrence.adjugate, self)

    def adjugate(self) -> ZMatrix[T]:
        """`Adj`, the lower unitriangular inverse. An m × m window near the diagonal costs O(m² · row length).

        >>> print(*Recurrence.constant([1, 1]).adjugate()[-1:6, 0])
        0 1 1 2 3 5 8
        """
        return self._adjugate

    @cached
    def _solution_matrix(self) -> ZMatrix[T]:
        core = matrices.solution_matrix(self._structure.kernel)
        core.overlay = pictures.solution_overlay(lambda: self._structure.kernel.shape)
        return built_by(matrix_of(core), Recurrence.solution_matrix, self)

    def solution_matrix(self) -> ZMatrix[T]:
        """`Sol` of the reduced form: column `b` is the solution that is 1 at `b` and 0 on the rest of `T_b`.

        An m × m window near the diagonal costs O(m² · row length). Far entries jump as solutions do.

        >>> print(*Recurrence.constant([1, 1]).solution_matrix()[-4:4, 0])
        2 -1 1 0 1 1 2 3
        """
        self._structure.require_free("The solution matrix")
        return self._solution_matrix

    def splitting_matrix(self) -> ZMatrix[T]:
        """`Spl`, a row-finite right inverse: `Spl @ rhs` solves `Cx = rhs` and is zero on `T_{-1}`.

        >>> print(*(Recurrence.constant([1]).splitting_matrix() @ ZVector.periodic([1]))[-3:3])
        -2 -1 0 1 2 3
        """
        self._structure.require_free("The splitting matrix")
        return built_by(
            matrix_of(matrices.SplittingMatrix(self._structure.reduction)), Recurrence.splitting_matrix, self
        )

    def pivot_matrix(self) -> ZMatrix[T]:
        """`P`, whose column `b` holds only `1 / C[b, S(b)]`, in row `S(b)`.

        >>> print(Recurrence.constant([1, 2]).pivot_matrix()[0, 2])
        -1/2
        """
        self._structure.require_free("The pivot matrix")
        return built_by(matrix_of(matrices.PivotMatrix(self._structure.rows)), Recurrence.pivot_matrix, self)

    @overload  # type: ignore[override]
    def __matmul__(self, other: Recurrence[T]) -> Recurrence[T]: ...
    @overload
    def __matmul__(self, other: ZMatrix[T]) -> ZMatrix[T]: ...
    @overload
    def __matmul__(self, other: ZVector[T]) -> ZVector[T]: ...
    def __matmul__(self, other: ZMatrix[T] | ZVector[T]) -> ZMatrix[T] | ZVector[T]:
        from zseq.recurrence.relations import algebra

        if isinstance(other, Recurrence):
            rows = algebra.product(self._structure.rows, self._other(other)._structure.rows)
            return built_by(recurrence_of_rows(rows), operator.matmul, self, other)
        product = super().__matmul__(other)
        if isinstance(other, ZMatrix) and isinstance(product, ZMatrix) and self._is_reduced_with_pivots(other):
            matrix_core(product).support = Support.banded(0, width_of(self._structure.rows))
        return product

    def _is_reduced_with_pivots(self, other: ZMatrix[T]) -> bool:
        """Then, and only then, the product is CP and upper unitriangular."""
        core = matrix_core(other)
        with suppress(UndecidableError):
            return isinstance(core, matrices.PivotMatrix) and core.rows is self._structure.rows and self.is_reduced()
        return False

    def factor(self, other: Recurrence[T]) -> Recurrence[T]:
        """The recurrence `D` with `C = D @ other`. It exists when every solution of `other` solves `C`.

        >>> Recurrence.constant([3, -2]).factor(Recurrence.constant([2]))
        <Recurrence over QQ; x[n] = x[n-1]>
        """
        from zseq.recurrence.relations import algebra

        self._structure.require_free("Factoring")
        self._other(other)._structure.require_free("Factoring")
        rows = algebra.factor(self._structure.reduction, self._other(other)._structure.reduction)
        return built_by(recurrence_of_rows(rows), Recurrence.factor, self, other)

    def reversal(self) -> Recurrence[T]:
        """The recurrence `[a, b] ↦ C[-b, -a]`. If `C` is reduced with a bijective shape, so is this.

        Its rows are the columns of `C`. They are known to be finite if row lengths are bounded, or for a
        `reduced()` whose balls all land. For any other rule, only the entries can be read.

        >>> Recurrence.periodic([[1, 2], [3, 4]]).reversal()
        <Recurrence over QQ; period 2: x[n] = 3*x[n-1] + 2*x[n-2]; x[n] = x[n-1] + 4*x[n-2]>
        """
        from zseq.recurrence.relations import algebra

        width = width_of(self._structure.rows)

        def require_finite_columns() -> None:
            if width is None and not self._structure.source:
                raise UndecidableError(
                    "Whether the columns of a bare rule are finite depends on infinitely many rows, so its reversal "
                    "has entries but no rows. Use C.reduced() in place of C: it has the same solutions, but the same "
                    "entries only if C is reduced."
                )

        def last_row(b: int) -> int:
            require_finite_columns()
            if width is not None:
                return b + width
            landing = self.shape.preimage(b)  # under its pivot, a column of a reduced matrix is zero
            return (
                max(*self._structure.rows.cuts, b + widest_bounded(self._structure.rows))
                if landing is None
                else landing
            )

        def dimension() -> int | None:
            require_finite_columns()
            return self._structure.kernel.dimension() if self._structure.source else None

        result = recurrence_of_rows(algebra.reversal(self._structure.rows, last_row, dimension))
        if width is None and not self._structure.source:
            adopt(result, matrix_core(super().reversal()))
        return built_by(result, Recurrence.reversal, self)

    def twisted(self) -> Recurrence[T]:
        """The reduced form of `(CP)ᵀ`. For a bijective shape, its kernel is the left twist of the kernel of `C`.

        >>> Recurrence.constant([1, 1]).twisted()
        <Recurrence over QQ; x[n] = -x[n-1] + x[n-2]>
        """
        from zseq.recurrence.relations import algebra

        self._structure.require_free("The twist")
        reduced = self.reduced()
        transpose = recurrence_of_rows(
            algebra.pivot_transpose(reduced._structure.rows, self._structure.kernel.left_shape)
        )
        return built_by(transpose.reduced(), Recurrence.twisted, self)

    # Questions

    def is_reduced(self, rows: Iterable[int] | None = None) -> bool:
        """Whether no row, or none of these `rows`, has an entry under an earlier row's pivot.

        >>> Recurrence.periodic([[1, 1], [1]]).is_reduced()
        False
        """
        from zseq.recurrence.relations import decisions

        if rows is None and self._structure.source:
            return True
        return decisions.first_unreduced(self._structure.rows, None if rows is None else indices(rows, "rows")) is None

    def is_trivial(self, rows: Iterable[int] | None = None) -> bool:
        """Whether zero is the only solution; or whether the reduced form is the identity in these `rows`.

        >>> Recurrence.periodic([[1], []]).is_trivial()
        True
        """
        if rows is None:
            return self.dimension() == 0 and not self.history(0)  # reading the history checks a promise
        return not any(map(self.reduced()._structure.row, indices(rows, "rows")))

    def is_equivalent(self, other: Recurrence[T], rows: Iterable[int] | None = None) -> bool:
        """Whether the solutions are the same; or whether the reduced forms agree in these `rows`.

        >>> Recurrence.periodic([[1, 1], [1]]).is_equivalent(Recurrence.periodic([[2], [1]]))
        True
        """
        from zseq.recurrence.relations import decisions

        self._structure.require_free("Comparing kernels")
        self._other(other)._structure.require_free("Comparing kernels")
        ours, theirs = self._structure.kernel, self._other(other)._structure.kernel
        if rows is not None:
            first, second = self.reduced()._structure.row, other.reduced()._structure.row
            return all(same_row(field_of(self), first(a), second(a)) for a in indices(rows, "rows"))
        dimensions = {reduction.dimension() for reduction in (ours, theirs)}
        if None not in dimensions:  # between spaces of one finite dimension, inclusion is equality
            return len(dimensions) == 1 and decisions.first_not_implied(ours, theirs.rows) is None
        return all(decisions.first_not_implied(a, b.rows) is None for a, b in ((ours, theirs), (theirs, ours)))

    def draw(
        self,
        a: int,
        b: int,
        *,
        solution: bool = False,
        depth: int | None = None,
        balls: bool = True,
        pivots: bool = True,
        boxes: GivenBoxes = (),
        schedule: GivenSchedule = None,
    ) -> Picture:
        """The matrix from `a` up to `b` (half-open) in the paper's 45° layout, with its pivots and balls.

        `balls=False` rings only the pivots, and `pivots=False` nothing. `solution=True` draws the solution matrix
        instead. The other arguments are those of `ZMatrix.draw`.

        >>> Recurrence.constant([1, 1]).draw(0, 8).svg[:4]
        '<svg'
        """
        if solution:
            return self.solution_matrix().draw(
                a, b, depth=depth, balls=balls and pivots, boxes=boxes, schedule=schedule
            )
        rows = slice_range(slice(a, b))
        return pictures.draw_recurrence(
            matrix_core(self), self.shape, rows, depth=depth, balls=balls, pivots=pivots, boxes=boxes, schedule=schedule
        )

    def __eq__(self, other: object) -> bool:
        """By field and rows, for recurrences built from data. A bare rule equals only itself."""
        if not isinstance(other, Recurrence):
            return NotImplemented
        return sameness.are_equal(self._structure, other._structure)

    @cached
    def _hash(self) -> int:
        return sameness.hash_of(self._structure)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"<Recurrence over {field_of(self)!r}; {describe(self._structure.rows)}>"


def _bare(
    rule: Callable[[int], object],
    parse: Callable[[object, int], Row[E]] | None,
    field: Field[E],
    regular_below: int | None,
    dimension: int | None,
) -> Rows[E]:
    """`regular_below` is only a cut, since the promise concerns the leftmost piece alone."""
    count = promised_dimension(dimension)
    piece = Rule(as_field(field), rule, parse, dimension=lambda: count)
    if regular_below is None:
        return Piecewise([piece])
    return Piecewise([piece, piece], [integer(regular_below, "regular_below")])


def _repeating(piece: Periodic[E]) -> Recurrence[E]:
    rebuild = partial(Recurrence.periodic, field=piece.field.public)
    return built_by(recurrence_of_rows(Piecewise([piece])), rebuild, list(map(dict, piece.rows)))


def _on_history(values: Mapping[int, E], history: History, b: int, finite: bool) -> Callable[[int], E]:
    """Check that a mapping lies on a history and, if that has a length, covers it."""

    def data(a: int) -> E:
        if a not in values:
            raise UnderdeterminedError(f"Index {brief(a)} is in the history T_{brief(b)}, but has no value. Give one.")
        return values[a]

    members = history if not finite else {a for a in history if data(a) is not None}
    if outside := [a for a in values if a not in members]:
        raise InputError(f"The history T_{brief(b)} does not hold {brief_list(outside)}. For any indices, use solve.")
    return data


def _zero(a: int) -> int:
    return 0


def _sum(matrix: ZMatrix[E], weights: Mapping[int, E]) -> ZVector[E]:
    terms: list[ZVector[E]] = [matrix.column(b) * weight for b, weight in weights.items()]
    return sum(terms[1:], terms[0])


# The interface for the layers above


def structure_of(recurrence: Recurrence[T]) -> RecurrenceCore[T]:
    return recurrence._structure


def recurrence_of_rows(rows: Rows[E], source: RecurrenceCore[E] | None = None) -> Recurrence[E]:
    return _of_core(RecurrenceCore(rows, source))


def _of_core(core: RecurrenceCore[E]) -> Recurrence[E]:
    recurrence: Recurrence[E] = Recurrence.__new__(Recurrence)
    recurrence._structure = core
    adopt(recurrence, recurrence._structure)
    return recurrence
