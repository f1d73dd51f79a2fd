"""`View`: a finite window of a vector or matrix, laid out with its indices."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Generic

from zseq.fields.base import BaseField
from zseq.fields.optional import load_numpy, load_sympy
from zseq.fields.protocols import T
from zseq.render.cells import Cell, cell, integer_cell, latex_text
from zseq.render.svg import escape

_NOTE = "Entries with … are abbreviated. Read them by index to see them whole."


class View(Generic[T]):
    """A window from `show`. It prints as aligned text, renders in a notebook, and converts.

    >>> ZVector(lambda n: 2**n).show(3, 6)
    n | 3  4  5
    --+--------
    x | 8 16 32
    """

    def __init__(
        self, field: BaseField[T], grid: list[list[Cell]], values: Callable[[], list[T] | list[list[T]]]
    ) -> None:
        """`grid` has a row of headings on top, and a heading at the start of each row."""
        self._field, self._grid, self._values = field, grid, values
        self._abbreviated = any(entry.abbreviated for row in grid for entry in row)

    def __repr__(self) -> str:
        widths = [max(len(entry.text) for entry in column) for column in zip(*self._grid, strict=True)]
        texts = [[entry.text.rjust(width) for entry, width in zip(row, widths, strict=True)] for row in self._grid]
        lines = [f"{head} | {' '.join(rest)}".rstrip() for head, *rest in texts]
        lines.insert(1, "-" * (widths[0] + 1) + "+" + "-" * sum(width + 1 for width in widths[1:]))
        if self._abbreviated:
            lines.append(_NOTE)
        return "\n".join(lines)

    def latex(self) -> str:
        """The window as a LaTeX `array`, for use in math mode with amsmath.

        >>> view = Recurrence.constant([2]).solve({0: 1}).show(-1, 2)
        >>> print(view.latex())
        \\begin{array}{r|rrr}
        n & -1 & 0 & 1 \\\\ \\hline
        x & \\frac{1}{2} & 1 & 2
        \\end{array}
        """
        head, *rows = (" & ".join(entry.latex for entry in row) for row in self._grid)
        size = len(self._grid[0])
        body = " \\\\\n".join(rows)
        table = f"\\begin{{array}}{{r|{'r' * (size - 1)}}}\n{head} \\\\ \\hline\n{body}\n\\end{{array}}"
        if self._abbreviated:
            return f"\\begin{{array}}{{l}}\n{table} \\\\\n{latex_text(_NOTE)}\n\\end{{array}}"
        return table

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def _repr_html_(self) -> str:
        lines = ['<table style="text-align: right">']
        if self._abbreviated:
            lines.append(f'<caption style="caption-side: bottom">{_NOTE}</caption>')
        for i, row in enumerate(self._grid):
            tags = ["td" if i and j else "th" for j in range(len(row))]
            cells = (
                f"<{tag}>{escape(entry.printed if entry.formula else entry.text)}</{tag}>"
                for tag, entry in zip(tags, row, strict=True)
            )
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return "\n".join([*lines, "</table>"])

    def to_sympy(self) -> Any:
        """The window as a `sympy.Matrix`: a column for a vector, the square on the shown rows for a matrix.

        >>> Recurrence.constant([2]).adjugate().show(0, 2).to_sympy()
        Matrix([
        [1, 0],
        [2, 1]])
        """
        sympy, convert = load_sympy(), self._field.to_sympy
        return sympy.Matrix([list(map(convert, v)) if isinstance(v, list) else convert(v) for v in self._values()])

    def to_numpy(self) -> Any:
        """The same window as a NumPy array of objects, which are the exact terms themselves.

        >>> ZVector(lambda n: 10**30 + n).show(0, 2).to_numpy()[1]
        mpz(1000000000000000000000000000001)
        """
        values = self._values()
        square = bool(values) and isinstance(values[0], list)
        size = len(values)
        array = load_numpy().empty((size, size) if square else size, dtype=object)
        for i, value in enumerate(values):  # one at a time, or NumPy would look inside polynomials
            if isinstance(value, list):
                for j, entry in enumerate(value):
                    array[i, j] = entry
            else:
                array[i] = value
        return array


def _label(text: str) -> Cell:
    return Cell(text, text)


def vector_view(field: BaseField[T], start: int, terms: Sequence[T]) -> View[T]:
    grid = [
        [_label("n"), *map(integer_cell, range(start, start + len(terms)))],
        [_label("x"), *(cell(field, term) for term in terms)],
    ]
    return View(field, grid, lambda: list(terms))


def matrix_view(
    field: BaseField[T], entry: Callable[[int, int], T], rows: range, band: range | None, rotated: bool
) -> View[T]:
    """Show the entries `[a, b]` with `a` in `rows` and `b - a` in `band`; with no band, the square on `rows`.

    Rotated, each line is a diagonal and is headed by its `b - a`. The entry `[a, b]` stands midway between
    the headings `a` and `b`.
    """
    if band is None:
        columns, shown = rows, [(a, b) for a in rows for b in rows]
    else:
        columns = range(rows.start + band[0], rows.stop + band[-1])
        shown = [(a, a + k) for a in rows for k in band]
    if rotated and band:
        cells = {(b - a, a + b): cell(field, entry(a, b)) for a, b in shown}
        lines, places = band[::-1], range(2 * rows.start + band[0], 2 * rows.stop - 1 + band[-1])
        headings = [integer_cell(x // 2) if x % 2 == 0 and x // 2 in rows else Cell() for x in places]
    else:
        cells = {(a, b): cell(field, entry(a, b)) for a, b in shown}
        lines, places, headings = rows, columns, list(map(integer_cell, columns))
    grid = [[_label("b-a" if rotated else ""), *headings]]
    grid += [[integer_cell(line), *(cells.get((line, place), Cell()) for place in places)] for line in lines]
    return View(field, grid, lambda: [[entry(a, b) for b in rows] for a in rows])


def html_of(view: View[T]) -> str:
    return view._repr_html_()
