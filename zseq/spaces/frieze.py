"""`Frieze`: an SL(k) frieze, and the recurrence that it is.

Laid along the diagonal, the rows of a frieze are a periodic recurrence matrix. A tame frieze is one whose solutions
repeat up to sign (Morier-Genoud, Ovsienko, Schwartz and Tabachnikov, 2014), which gives it a dual. Every k × k diamond
is checked when a frieze is built, so a `Frieze` is always valid.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import combinations
from typing import Generic

from zseq.errors import InputError, NotARecurrenceError, brief, integer, require
from zseq.fields.choice import as_field
from zseq.fields.protocols import Field, T
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.lazy.arguments import listed
from zseq.lazy.infinite import Rebuilt, built_by, field_of
from zseq.lazy.memory.cached import cached
from zseq.lazy.streams import slice_range
from zseq.limits import check_steps
from zseq.recurrence.recurrence import Recurrence, structure_of
from zseq.render.cells import cell
from zseq.render.diamonds import draw_grid, rectangle
from zseq.render.svg import Picture
from zseq.render.views import View
from zseq.spaces.diamonds import Diamond, Strip, diamond_size
from zseq.spaces.duality import dual, quasiperiod
from zseq.spaces.printed.lines import as_html, as_text
from zseq.spaces.printed.reading import read_frieze

#: A frieze with a large `k` is looked for within so many periods of its rows.
_MOST_REPEATS = 12


def _k_by_solutions(C: Recurrence[T], period: int, height: int) -> int | None:
    """The solutions of a tame SL(k) frieze are multiplied by `(-1)**(k-1)` after `k + height` steps."""
    field = field_of(C)
    for n in range(period, (_MOST_REPEATS + 1) * period, period):
        factor = quasiperiod(C, n) if n > height else None
        if factor is not None and field.equal(factor, field.one if (n - height) % 2 else -field.one):
            return n - height
    return None


class Frieze(Rebuilt, Generic[T]):
    """An SL(k) frieze: rows between two rows of 1s, in which every k × k diamond has determinant 1.

    `rows[j]` is one period of row `j` from the top, and `rows[j][i]` is the entry `[i, i-j]`. Beyond the rows
    of 1s, the entries are 0. `k` is found from the entries unless it is given.

    >>> F = Frieze([[1], [1, 2], [1]])
    >>> F.k, F.is_tame()
    (2, True)
    """

    def __init__(
        self, rows: Iterable[Iterable[object]], k: int | None = None, *, field: Field[T] = DEFAULT_FIELD
    ) -> None:
        self._field = base = as_field(field)
        table = [list(map(base, listed(row, "A row of a frieze"))) for row in listed(rows, "rows")]
        if len(table) < 2 or not all(table):
            raise InputError("A frieze needs a top and a bottom row of 1s, and no empty row.")
        for j in (0, len(table) - 1):
            for i, entry in enumerate(table[j]):
                if not base.equal(entry, base.one):
                    raise InputError(
                        f"The top and bottom rows of a frieze are all 1s, but rows[{j}][{i}] is {brief(entry)}. "
                        "Include both rows of 1s, and no row of 0s."
                    )
        self._strip = strip = Strip(base, table)
        self._k = diamond_size((strip.find_k() or strip.nearest_miss()) if k is None else k)
        for a, b, value in self._strip.failures(self._k, base.one):
            size = self._k
            raise InputError(
                f"This is no SL({size}) frieze: the {size}×{size} diamond on rows {a} to {a + size - 1} and "
                f"columns {b} to {b + size - 1}, centred on row {a - b} of the frieze, has determinant "
                f"{brief(value)}, not 1. Check its entries; rows[j][i] is the entry [i, i-j]."
            )
        built_by(self, partial(Frieze, field=field), table, self._k)

    @staticmethod
    def from_quiddity(q: Iterable[object], *, field: Field[T] = DEFAULT_FIELD) -> Frieze[T]:
        """The SL(2) frieze of an n-gon whose first row under the 1s is `q`, with `q[i]` the entry `[i, i-1]`.

        >>> [[int(entry) for entry in row] for row in Frieze.from_quiddity([1, 2, 2, 1, 3]).rows]
        [[1, 1, 1, 1, 1], [1, 2, 2, 1, 3], [2, 1, 3, 1, 2], [1, 1, 1, 1, 1]]
        """
        base = as_field(field)
        quiddity = list(map(base, listed(q, "A quiddity")))
        n = len(quiddity)
        if n < 3:
            raise InputError(f"A quiddity has an entry for each vertex of a polygon, so at least 3, not {n}.")
        check_steps(n * n, "This frieze")
        rows = [[base.zero] * n, [base.one] * n]
        for _ in range(n - 2):
            rows.append([base.normal(base.multiply(quiddity[i], rows[-1][i - 1]) - rows[-2][i - 2]) for i in range(n)])
        for i, entry in enumerate(rows[-1]):
            if not base.equal(entry, base.one):
                raise InputError(
                    f"This quiddity does not close up: the diamond with its bottom at [{i}, {i - n + 2}] puts "
                    f"{brief(entry)} there, where the last row of 1s should be. Give one entry for each vertex "
                    "of the polygon, such as the number of triangles at it."
                )
        return Frieze(rows[1:], 2, field=field)

    @staticmethod
    def from_triangulation(n: int, diagonals: Iterable[Iterable[int]], *, field: Field[T] = DEFAULT_FIELD) -> Frieze[T]:
        """The Conway–Coxeter frieze of a triangulated polygon with vertices `0, …, n-1`.

        >>> print(*Frieze.from_triangulation(5, [(0, 2), (0, 3)]).rows[1])
        3 1 2 2 1
        """
        n = integer(n, "n")
        chords = [
            sorted(integer(v, "A vertex") for v in listed(pair, "A diagonal", ordered=False))
            for pair in listed(diagonals, "diagonals", ordered=False)
        ]
        if n < 3 or len(chords) != n - 3:
            raise InputError(f"A triangulation needs n ≥ 3 and n - 3 diagonals, not n = {brief(n)} and {len(chords)}.")
        for chord in chords:
            if len(chord) != 2 or chord[0] < 0 or chord[1] >= n or not 1 < chord[1] - chord[0] < n - 1:
                raise InputError(
                    f"{brief(chord)} is no diagonal: join two vertices of 0 to {n - 1} that are not neighbours."
                )
        for (a, b), (c, d) in combinations(sorted(chords), 2):
            if a < c < b < d or (a, b) == (c, d):
                raise InputError(f"The diagonals ({a}, {b}) and ({c}, {d}) cross or coincide. Replace one of them.")
        return Frieze.from_quiddity([1 + sum(v in chord for chord in chords) for v in range(n)], field=field)

    @staticmethod
    def from_recurrence(C: Recurrence[T], k: int | None = None) -> Frieze[T]:
        """The frieze whose rows are the diagonals of a periodic recurrence matrix: the inverse of `F.recurrence()`.

        >>> F = Frieze.from_recurrence(Recurrence.periodic([[-1, -1], [-2, -1]]))
        >>> F == Frieze.from_quiddity([1, 2, 1, 2])
        True
        """
        require(C, Recurrence, "C", "a Recurrence")
        if C.period is None:
            raise InputError(
                "A frieze is periodic, and these rows are not known to repeat. Build them with Recurrence.periodic."
            )
        piece, field = structure_of(C).rows.pieces[0], field_of(C)
        assert piece.period and piece.width is not None
        height = max(piece.width, 1)
        check_steps(piece.period * height, "This frieze")
        for a in range(piece.period):
            if not field.equal(C[a, a - height], field.one):
                raise InputError(
                    f"This recurrence is no frieze: its entry [{a}, {a - height}] is {brief(C[a, a - height])}, where "
                    f"the bottom row of 1s should be. Every row must end with the term -x[n-{height}]."
                )
        table = [[C[a, a - j] for a in range(piece.period)] for j in range(height + 1)]
        if k is None:
            k = Strip(field, table).find_k() or _k_by_solutions(C, piece.period, height)
        return Frieze(table, k, field=C.field)

    @staticmethod
    def from_text(text: str, k: int | None = None, *, field: Field[T] = DEFAULT_FIELD) -> Frieze[T]:
        """The frieze of which the text shows a window, in staggered rows as friezes are printed.

        Borders of 1s and 0s, ellipses and indentation may be there or not. The window must show a period, or for
        SL(2) enough of one to reflect. The first entry under the 1s is `[0, -1]`. A wrong entry is named.

        >>> F = Frieze.from_text('''
        ...     1   1   1   1   1   1   1 …
        ...   …   1   2   2   1   3   1
        ...     2   1   3   1   2   2   1 …
        ...   …   1   1   1   1   1   1
        ... ''')
        >>> F == Frieze.from_quiddity([1, 2, 2, 1, 3]) == Frieze.from_text(str(F))
        True
        """
        strip, size = read_frieze(as_field(field), text, None if k is None else diamond_size(k))
        count = size + strip.height
        repeats = count // strip.period if count % strip.period == 0 else 1
        return Frieze([row * repeats for row in strip.table], size, field=field)

    @property
    def k(self) -> int:
        """The size of the diamonds with determinant 1."""
        return self._k

    @property
    def period(self) -> int:
        """`n = k + len(rows) - 1`. A tame frieze repeats after `n`, and its solutions do so up to sign."""
        return self._k + self._strip.height

    @property
    def rows(self) -> list[list[T]]:
        """The rows from the top, all of one length."""
        return [row * (self._strip.period // len(row)) for row in self._strip.table]

    def __getitem__(self, key: tuple[int, int]) -> T:
        return self.recurrence()[key]

    @cached
    def _wild(self) -> Diamond[T] | None:
        return next(self._strip.failures(self._k + 1, self._field.zero), None)

    def is_tame(self) -> bool:
        """Whether every (k+1) × (k+1) diamond has determinant 0.

        >>> Frieze.from_quiddity([1, 2, 1, 2]).is_tame()
        True
        """
        return self._wild is None

    @cached
    def _recurrence(self) -> Recurrence[T]:
        rows = [
            [-self._strip.entry(a, a - lag) for lag in range(1, self._strip.height + 1)]
            for a in range(self._strip.period)
        ]
        return Recurrence.periodic(rows, field=self._field.public)

    def recurrence(self) -> Recurrence[T]:
        """The frieze as a recurrence matrix: its top row on the diagonal, and no sign changed.

        >>> F = Frieze.from_quiddity([1, 2, 1, 2])
        >>> print(quasiperiod(F.recurrence(), F.period))
        -1
        """
        return self._recurrence

    def dual(self) -> Frieze[T]:
        """The dual of a tame frieze: the entries of `C†` times `(-1)**(a+b)`. It has `k + 1` rows.

        >>> F = Frieze.from_triangulation(6, [(0, 2), (0, 3), (0, 4)])
        >>> F.dual().k, F.dual().dual().rows == F.rows
        (4, True)
        """
        if self._wild:
            a, b, value = self._wild
            raise NotARecurrenceError(
                f"Only a tame frieze has a dual, but the diamond on rows {a} to {a + self._k} and columns {b} to "
                f"{b + self._k} has determinant {brief(value)}, not 0."
            )
        matrix = dual(self.recurrence(), self.period)
        rows = [
            [-matrix[i, i - j] if j % 2 else matrix[i, i - j] for i in range(self._strip.period)]
            for j in range(self._k + 1)
        ]
        return Frieze(rows, self._strip.height, field=self._field.public)

    def show(self, a: int = 0, b: int | None = None) -> View[T]:
        """The frieze from row `a` up to `b`, by default for one period: as text, in a notebook, or as LaTeX.

        >>> Frieze.from_quiddity([1, 2, 1, 2]).show()
        b-a |     0   1   2   3
        ----+------------------
          0 |     1   1   1   1
         -1 |   1   2   1   2
         -2 | 1   1   1   1
        """
        return self.recurrence().show(a, integer(a) + self.period if b is None else b, self._strip.height, rotated=True)

    def draw(self, a: int = 0, b: int | None = None) -> Picture:
        """The frieze from `a` up to `b`, by default for one period and a half.

        >>> Frieze.from_quiddity([1, 2, 1, 2]).draw()
        <Picture: SL(2) frieze>
        """
        rows = slice_range(slice(a, integer(a) + (3 * self.period + 1) // 2 if b is None else b))
        places = rectangle(rows, range(len(self._strip.table)))
        return draw_grid({p: cell(self._field, self._strip.entry(*p)) for p in places}, rows, f"SL({self._k}) frieze")

    def __eq__(self, other: object) -> bool:
        """By field, `k` and entries. A shift of a frieze is another frieze."""
        if not isinstance(other, Frieze):
            return NotImplemented
        return self._k == other._k and self._recurrence == other._recurrence

    def __hash__(self) -> int:
        return hash((self._k, self._recurrence))

    def __str__(self) -> str:
        """The `repr`, and under it the staggered rows in full. `from_text` reads it back."""
        return f"{self!r}\n{as_text(self._strip, max(self.period, self._strip.period))}"

    def _repr_html_(self) -> str:
        return as_html(self._strip, max(self.period, self._strip.period), f"SL({self._k}) frieze over {self._field!r}")

    def __repr__(self) -> str:
        return f"<SL({self._k}) Frieze over {self._field!r}; {len(self._strip.table)} rows, period {self.period}>"
