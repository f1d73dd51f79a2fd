"""`Equation` and `solve`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, Generic, Literal, NamedTuple

from zseq.equations.choice import solver_for
from zseq.equations.notices import warn
from zseq.equations.solver import Solver
from zseq.errors import ZseqError, integer, require
from zseq.expressions.source import Source
from zseq.expressions.statement import Statement, add_value
from zseq.fields.base import BaseField
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.arguments import initial_values
from zseq.lazy.infinite import Rebuilt, arguments_of, built_by
from zseq.lazy.memory.cached import cached
from zseq.lazy.vector import ZVector
from zseq.recurrence.recurrence import Recurrence
from zseq.text.from_sympy import index_of, read_sympy
from zseq.text.parser import parse

#: Terms by index, or a list of the terms from the start on.
Values = Mapping[int, object] | Iterable[object] | None
#: The sequences that a text may use, by name: vectors, or functions of an integer.
KnownSequences = Mapping[str, ZVector[Any] | Callable[[int], object]] | None


class Equation(Rebuilt, Generic[T]):
    """A linear equation for a sequence, read from text, with the range and the values that stand beside it.

    Unlike a `Recurrence`, its leading coefficient may vanish. `str` gives text that reads back as an equal
    `Equation`; two are equal when their fields, that text and their known sequences are.

    `start` is the index at which the sequence begins, like an offset in the OEIS. `known` holds the vectors, or
    functions of an integer, that the text may use by name.

    >>> catalan = Equation("(n+1)a_n = (4n−2)a_{n−1} with a_0 = 1")
    >>> print(catalan)
    (n + 1)*a(n) = (4*n - 2)*a(n-1); a(0) = 1
    >>> print(*catalan.solve()[-2:6])
    0 -1/2 1 1 2 5 14 42
    """

    _known: Mapping[str, ZVector[Any] | Callable[[int], object]] = {}
    #: For a deferred equation, what writes it, and its order if that is known beforehand.
    _write: Callable[[], Statement[T]]
    _order: int | None = None

    def __init__(
        self, text: str, *, field: Field[T] = DEFAULT_FIELD, start: int | None = None, known: KnownSequences = None
    ) -> None:
        require(text, str, "An equation", 'text such as "a(n) = a(n-1) + a(n-2)" (for SymPy, use Equation.from_sympy)')
        base = as_field(field)
        start = None if start is None else integer(start, "start")
        self._adopt(parse(text, base, start=start, known=known), base, Source(text))
        if self._statement.notice:
            warn(self._statement.notice)
        self._known = dict(known or {})
        built_by(self, partial(Equation, field=field, start=start, known=self._known), text)

    def _adopt(self, statement: Statement[T], field: BaseField[T], source: Source) -> None:
        self._field = field
        vars(self).update(_statement=statement, _solver=solver_for(statement, field, source))

    @cached
    def _statement(self) -> Statement[T]:
        return self._write()

    @cached
    def _solver(self) -> Solver[T]:
        return solver_for(self._statement, self._field, Source(None))

    @staticmethod
    def from_sympy(
        expression: object, term: object, *, field: Field[T] = DEFAULT_FIELD, start: int | None = None
    ) -> Equation[T]:
        """From a SymPy `Eq`, or an expression that is zero, in the sequence `term`, such as `y(n)`.

        As in SymPy, a `Sum` or `Product` whose range runs backward is the inverse of that between its ends.

        >>> import sympy
        >>> y, n = sympy.Function("y"), sympy.Symbol("n")
        >>> print(*Equation.from_sympy(y(n + 1) - 2 * y(n) - 1, y(n)).solve({0: 0})[-1:5])
        -1/2 0 1 3 7 15
        """
        base = as_field(field)
        start = None if start is None else integer(start, "start")
        return equation_from(read_sympy(expression, term, base)._replace(start=start), base)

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
        return self._solver.order if self._order is None else self._order

    @property
    def structure(self) -> Literal["constant", "periodic", "polynomial", "other"]:
        """The kind of the coefficients, whatever the inhomogeneous terms. All but "other" have fast paths.

        "polynomial" covers rational functions of n, also if they differ by residue class.
        """
        return self._solver.structure

    def solve(self, values: Values = None) -> ZVector[T]:
        """The sequence with these values, and those in the text. A list of values begins at `start`, or else at 0.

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
        given = initial_values(self._field, {} if values is None else values, self._statement.start or 0)
        merged = dict(self._statement.values)
        for n, value in given.items():
            add_value(self._field, merged, self._statement.sequence, n, value)
        return built_by(self._solver.solve(merged), Equation.solve, self, given)

    def recurrence(self) -> Recurrence[T]:
        """The homogeneous part on all of ℤ as a `Recurrence`, if its leading coefficient never vanishes.

        >>> Equation("2a(n+1) = a(n) + n^2").recurrence()
        <Recurrence over QQ; x[n] = 1/2*x[n-1]>
        """
        return built_by(self._solver.recurrence(), Equation.recurrence, self)

    def dimension(self) -> int:
        """The dimension of the solutions on ℤ of the homogeneous part. It can exceed the order.

        >>> Equation("n*a(n) = n*a(n-1)").dimension()
        2
        """
        return self._solver.dimension()

    def basis(self) -> list[ZVector[T]]:
        """A basis of the solutions on ℤ of the homogeneous part.

        >>> (x,) = Equation("(n-5)a(n+1) = a(n)").basis()
        >>> print(*(6 * x)[4:10])
        0 0 6 6 3 1
        """
        return list(self._basis)

    @cached
    def _basis(self) -> list[ZVector[T]]:
        return [built_by(vector, _basis_vector, self, i) for i, vector in enumerate(self._solver.basis())]

    def __str__(self) -> str:
        return self._statement.text(self._field)

    def __repr__(self) -> str:
        text, field = str(self), "" if self._field is DEFAULT_FIELD else f", field={self._field!r}"
        known = f", known={self._known!r}" if self._known else ""
        return f"Equation({text if len(text) <= 400 else text[:397] + '...'!r}{field}{known})"

    def _repr_latex_(self) -> str:
        from zseq.expressions.latex.statements import statement_latex

        return f"$\\displaystyle {statement_latex(self._statement, self._field)}$"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Equation)
            and self._field == other._field
            and str(self) == str(other)
            and self._known.keys() == other._known.keys()
            and all(_are_the_same(known, other._known[name]) for name, known in self._known.items())
        )

    def __hash__(self) -> int:
        return hash(str(self))


def _are_the_same(one: object, other: object) -> bool:
    """Whether two known sequences are one object, or were built in the same way, as a pickled copy was."""
    import pickle

    try:
        return one is other or one == other or pickle.dumps(one) == pickle.dumps(other)
    except (pickle.PickleError, AttributeError, TypeError, ZseqError):
        return False


def _basis_vector(equation: Equation[T], i: int) -> ZVector[T]:
    return equation.basis()[i]


class Posed(NamedTuple, Generic[T]):
    """What an equation says, with all the values that are given."""

    statement: Statement[T]
    field: BaseField[T]


def posed_by(equation: Equation[T]) -> Posed[T]:
    return Posed(equation._statement, equation._field)


def solved_by(x: ZVector[T]) -> Posed[T] | None:
    """The equation and the values, if the vector came from `Equation.solve`."""
    match arguments_of(x, Equation.solve):
        case (Equation() as equation, dict() as given):
            statement, field = posed_by(equation)
            return Posed(statement._replace(values=statement.values | given), field)
    return None


def equation_from(statement: Statement[T], field: BaseField[T]) -> Equation[T]:
    """An equation that was built, and not read from text."""
    equation: Equation[T] = Equation.__new__(Equation)
    equation._adopt(statement, field, Source(None))
    return built_by(equation, equation_from, statement, field)


def deferred_equation(write: Callable[[], Statement[T]], field: BaseField[T], order: int | None) -> Equation[T]:
    """An equation that is written on first use, since a long one takes longer to write than to find."""
    equation: Equation[T] = Equation.__new__(Equation)
    equation._write, equation._field, equation._order = write, field, order
    return built_by(equation, deferred_equation, write, field, order)


def solve(
    text: str,
    values: Values = None,
    *,
    field: Field[T] = DEFAULT_FIELD,
    start: int | None = None,
    known: KnownSequences = None,
) -> ZVector[T]:
    """Short for `Equation(text, field=field, start=start, known=known).solve(values)`.

    >>> print(*solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")[-3:8])
    2 -1 1 0 1 1 2 3 5 8 13
    """
    return Equation(text, field=field, start=start, known=known).solve(values)
