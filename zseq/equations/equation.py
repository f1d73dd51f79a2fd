"""`Equation` and `solve`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Generic, Literal

from zseq.equations.fixed_lags import homogeneous, solving
from zseq.equations.fixed_lags.residue_rows import ResidueRows, residue_rows
from zseq.equations.fixed_lags.row_table import RowTable
from zseq.errors import require
from zseq.expressions.domains import Domain
from zseq.expressions.source import Source, reading
from zseq.expressions.statement import Statement, add_value
from zseq.fields.base import BaseField
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.arguments import initial_values
from zseq.lazy.infinite import Rebuilt, built_by
from zseq.lazy.memory.cached import cached
from zseq.lazy.vector import ZVector
from zseq.limits import check_count
from zseq.recurrence.recurrence import Recurrence, recurrence_of_rows
from zseq.text.from_sympy import index_of, read_sympy
from zseq.text.parser import parse

#: Terms by index, or a list of the terms from index 0 on.
Values = Mapping[int, object] | Iterable[object] | None


class Equation(Rebuilt, Generic[T]):
    """A linear equation for a sequence, read from text, with the range and the values that stand beside it.

    Unlike a `Recurrence`, its leading coefficient may vanish. `str` gives text that reads back as an equal
    `Equation`; two are equal when their fields and that text are.

    >>> catalan = Equation("(n+1)a_n = (4n−2)a_{n−1} with a_0 = 1")
    >>> print(catalan)
    (n + 1)*a(n) = (4*n - 2)*a(n-1); a(0) = 1
    >>> print(*catalan.solve()[-2:6])
    0 -1/2 1 1 2 5 14 42
    """

    def __init__(self, text: str, *, field: Field[T] = DEFAULT_FIELD) -> None:
        require(text, str, "An equation", 'text such as "a(n) = a(n-1) + a(n-2)" (for SymPy, use Equation.from_sympy)')
        base = as_field(field)
        self._adopt(parse(text, base), base, Source(text))
        built_by(self, partial(Equation, field=field), text)

    def _adopt(self, statement: Statement[T], field: BaseField[T], source: Source) -> None:
        self._statement, self._field = statement, field
        classes: list[ResidueRows[T]] = []
        with reading(source):
            for case in statement.cases:
                for rows in residue_rows(field, case, statement.index_name):
                    classes.append(rows)
                    check_count(len(classes) * len(case.linear.coefficients), "The number of coefficients in all cases")
        if all(rows.hollow for rows in classes):
            message = f"Over {field!r}, the terms of this equation cancel or are never defined, so it says nothing."
            raise source.error(statement.cases[0].left.at, message)
        self._table = RowTable(field, classes, statement.sequence)
        if statement.symmetry and not (
            self.structure == "constant"
            and statement.cases[0].domain == Domain()
            and not self._table.regimes.cuts
            and all(rows.is_homogeneous for rows in classes)
            and len(statement.cases) == 1
        ):
            message = (
                "A symmetry can stand only in a homogeneous equation with constant coefficients and no conditions."
            )
            raise source.error(statement.symmetry.tree.at, message)

    @staticmethod
    def from_sympy(expression: object, term: object, *, field: Field[T] = DEFAULT_FIELD) -> Equation[T]:
        """From a SymPy `Eq`, or an expression that is zero, in the sequence `term`, such as `y(n)`.

        >>> import sympy
        >>> y, n = sympy.Function("y"), sympy.Symbol("n")
        >>> print(*Equation.from_sympy(y(n + 1) - 2 * y(n) - 1, y(n)).solve({0: 0})[-1:5])
        -1/2 0 1 3 7 15
        """
        base = as_field(field)
        return equation_from(read_sympy(expression, term, base), base)

    @property
    def field(self) -> Field[T]:
        """The field of the terms."""
        return self._field.public

    @property
    def values(self) -> dict[int, T]:
        """The values that came with the equation, by index."""
        return dict(sorted(self._statement.values.items()))

    @property
    def order(self) -> int:
        """The greatest distance between two terms of a row."""
        return self._table.width

    @property
    def structure(self) -> Literal["constant", "periodic", "polynomial", "other"]:
        """The kind of the coefficients, whatever the inhomogeneous terms. All but "other" have fast paths.

        "polynomial" covers rational functions of n, also if they differ by residue class.
        """
        regimes = [regime for regime in self._table.regimes.pieces if regime.classes]
        if all(regime.steady for regime in regimes):
            return "constant" if all(r.forward and r.piece.period == 1 for r in regimes) else "periodic"
        return "polynomial" if all(rows.is_polynomial for rows in self._table.classes) else "other"

    def solve(self, values: Values = None) -> ZVector[T]:
        """The sequence with these values, and those in the text. A list of values starts at index 0.

        1. Given values stand as given.
        2. The equation holds on the range that the text states, wherever its expressions are defined.
        3. With no range it holds on all of ℤ. If that contradicts a run of consecutive values, it holds from the
           smallest n that does not, and at the latest just past the run.
        4. A term is returned when all solutions agree on it. Otherwise the error says which value would settle it.

        >>> Equation("a(n) = n*a(n-1)").solve({0: 1})
        <ZVector over QQ; a(n) = n*a(n-1) for n >= 1>
        """
        if isinstance(values, Mapping):
            values = {index_of(key, self._statement.sequence): value for key, value in values.items()}
        given = initial_values(self._field, {} if values is None else values, 0)
        merged = dict(self._statement.values)
        for n, value in given.items():
            add_value(self._field, merged, self._statement.sequence, n, value)
        return built_by(solving.solve(self._statement, self._table, merged), Equation.solve, self, given)

    @cached
    def _homogeneous(self) -> Equation[T]:
        return equation_from(homogeneous.homogeneous_part(self._statement), self._field)

    @cached
    def _recurrence(self) -> Recurrence[T]:
        rows = homogeneous.recurrence_rows(self._homogeneous._table)
        return built_by(recurrence_of_rows(rows), Equation.recurrence, self)

    def recurrence(self) -> Recurrence[T]:
        """The homogeneous part on all of ℤ as a `Recurrence`, if its leading coefficient never vanishes.

        >>> Equation("2a(n+1) = a(n) + n^2").recurrence()
        <Recurrence over QQ; x[n] = 1/2*x[n-1]>
        """
        return self._recurrence

    @property
    def _by_recurrence(self) -> bool:
        """Over GF(p), roots of coefficients recur for ever, and only reduction can take them all into account."""
        return bool(self._field.characteristic) and self.structure == "polynomial"

    @cached
    def _free(self) -> list[int]:
        return homogeneous.free_indices(self._homogeneous._table)

    def dimension(self) -> int:
        """The dimension of the solutions on ℤ of the homogeneous part. It can exceed the order.

        >>> Equation("n*a(n) = n*a(n-1)").dimension()
        2
        """
        return self.recurrence().dimension() if self._by_recurrence else len(self._free)

    def basis(self) -> list[ZVector[T]]:
        """A basis of the solutions on ℤ of the homogeneous part.

        >>> (x,) = Equation("(n-5)a(n+1) = a(n)").basis()
        >>> print(*(6 * x)[4:10])
        0 0 6 6 3 1
        """
        if self._by_recurrence:
            return self.recurrence().basis()
        return [self._homogeneous.solve({i: int(i == j) for i in self._free}) for j in self._free]

    def __str__(self) -> str:
        return self._statement.text(self._field)

    def __repr__(self) -> str:
        text, field = str(self), "" if self._field is DEFAULT_FIELD else f", field={self._field!r}"
        return f"Equation({text if len(text) <= 400 else text[:397] + '...'!r}{field})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Equation) and self._field == other._field and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


def equation_from(statement: Statement[T], field: BaseField[T]) -> Equation[T]:
    """An equation that was built, and not read from text."""
    equation: Equation[T] = Equation.__new__(Equation)
    equation._adopt(statement, field, Source(None))
    return built_by(equation, equation_from, statement, field)


def solve(text: str, values: Values = None, *, field: Field[T] = DEFAULT_FIELD) -> ZVector[T]:
    """Short for `Equation(text, field=field).solve(values)`.

    >>> print(*solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")[-3:8])
    2 -1 1 0 1 1 2 3 5 8 13
    """
    return Equation(text, field=field).solve(values)
