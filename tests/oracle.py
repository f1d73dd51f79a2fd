"""Dense linear algebra on a window, with no code from zseq, and random recurrences to check against it."""

from dataclasses import dataclass, field
from fractions import Fraction

from gmpy2 import mpq
from hypothesis import strategies as st

from zseq import GF, QQ, Recurrence


class Numbers:
    """Fractions if `p` is 0, else ints modulo `p`."""

    def __init__(self, p):
        self.p = p
        self.field = GF(p) if p else QQ

    def __repr__(self):
        return f"Numbers({self.p})"

    def __call__(self, value):
        """From an int, a Fraction or a term of zseq."""
        if type(value) is int:
            return value % self.p if self.p else Fraction(value)
        if type(value) is Fraction and not self.p:
            return value
        if hasattr(value, "denominator"):
            top, bottom = int(value.numerator), int(value.denominator)
            return top * pow(bottom, -1, self.p) % self.p if self.p else Fraction(top, bottom)
        return int(value)

    def all(self, values):
        return [self.all(value) if isinstance(value, list | tuple) else self(value) for value in values]

    def divide(self, a, b):
        return self(Fraction(a) / Fraction(b))

    def _eliminate(self, rows):
        """Gauss-Jordan elimination. Fractions are held as `mpq`, which is ten times as fast."""
        p, pivots = self.p, []
        rows = [[self(a) if p else mpq(a if type(a) is int else self(a)) for a in row] for row in rows]
        for j in range(len(rows[0]) if rows else 0):
            r = len(pivots)
            found = next((i for i in range(r, len(rows)) if rows[i][j]), None)
            if found is not None:
                rows[r], rows[found] = rows[found], rows[r]
                inverse = pow(rows[r][j], -1, p) if p else 1 / rows[r][j]
                rows[r] = [a * inverse % p if p else a * inverse for a in rows[r]]
                support = [(k, b) for k, b in enumerate(rows[r]) if b]
                for i, row in enumerate(rows):
                    if i != r and (factor := row[j]):
                        for k, b in support:
                            row[k] = (row[k] - factor * b) % p if p else row[k] - factor * b
                pivots.append(j)
        return rows[: len(pivots)], pivots

    def rref(self, rows):
        """The nonzero rows of the reduced echelon form, and their pivot columns."""
        rows, pivots = self._eliminate(rows)
        zero = Fraction(0)
        return rows if self.p else [[self(a) if a else zero for a in row] for row in rows], pivots

    def rank(self, rows):
        return len(self._eliminate(rows)[1])

    def null_space(self, rows, width):
        reduced, pivots = self.rref(rows)
        free = [j for j in range(width) if j not in pivots]
        return [
            [self(-reduced[pivots.index(i)][j]) if i in pivots else self(int(i == j)) for i in range(width)]
            for j in free
        ]

    def det(self, rows):
        rows, product = [list(map(Fraction, row)) for row in self.all(rows)], Fraction(1)
        while rows:
            i = next((i for i, row in enumerate(rows) if row[0]), None)
            if i is None:
                return self(0)
            top = rows.pop(i)
            product *= (-1) ** i * top[0]
            rows = [[a - row[0] / top[0] * b for a, b in zip(row[1:], top[1:], strict=True)] for row in rows]
        return self(product)


RATIONALS = Numbers(0)
numbers = st.sampled_from([RATIONALS, Numbers(2), Numbers(101)])


@dataclass
class Model:
    """`left` before the row `at`, `right` from there on, and `patches` over both."""

    numbers: Numbers
    left: list
    right: list | None = None
    at: int = 0
    patches: dict = field(default_factory=dict)

    def row(self, n):
        rows = self.left if self.right is None or n < self.at else self.right
        return self.patches.get(n, rows[n % len(rows)])

    def build(self):
        field = self.numbers.field
        C = Recurrence.periodic(self.left, field=field)
        if self.right is not None:
            C = C.then(Recurrence.periodic(self.right, field=field), at=self.at)
        return C.with_rows(self.patches) if self.patches else C

    def kernel(self, low, high):
        """Vectors that span the solutions on ℤ, each a dict on `[low, high]`. `low` is left of all splices."""
        width = max(map(len, [*self.left, *(self.right or []), *self.patches.values()]))
        start = low - (width + 2) * len(self.left)
        vectors = []
        for free in range(start - width, start):
            x = {n: int(n == free) for n in range(start - width, start)}
            for n in range(start, high + 1):
                x[n] = sum(c * x[n - j] for j, c in enumerate(self.row(n), 1))
            vectors.append([x[n] for n in range(low, high + 1)])
        return [dict(zip(range(low, high + 1), row, strict=True)) for row in self.numbers.rref(vectors)[0]]

    def residuals(self, x, rows):
        """`(Cx)[n]` for these rows."""
        N = self.numbers
        return [N(N(x[n]) - sum(c * N(x[n - j]) for j, c in enumerate(self.row(n), 1))) for n in rows]


def reduced_row(numbers, kernel, a, reach=8):
    """The coefficients that give `x[a]` from the nearest independent terms before it."""
    columns = [*range(a - 1, a - 1 - reach, -1), a]
    rows, pivots = numbers.rref([[x[n] for n in columns] for x in kernel])
    coefficients = [rows[pivots.index(j)][-1] if j in pivots else 0 for j in range(reach)]
    while coefficients and not coefficients[-1]:
        coefficients.pop()
    return coefficients


sparse_rows = st.lists(st.sampled_from([0, 0, 0, 1, 1, -1, 2, 3]), max_size=4)
periods = st.lists(sparse_rows, min_size=1, max_size=4)


@st.composite
def models(draw, spliced=True):
    """Periodic or spliced, with many zero coefficients. All splices lie in [-6, 6]."""
    model = Model(draw(numbers), draw(periods))
    if spliced and draw(st.booleans()):
        model.right, model.at = draw(periods), draw(st.integers(-6, 6))
    if spliced and draw(st.booleans()):
        model.patches = draw(st.dictionaries(st.integers(-6, 6), sparse_rows, max_size=3))
    return model


@st.composite
def bijective_models(draw):
    """Periodic, with a random juggling pattern for its shape; not reduced in general."""
    N, period = draw(numbers), draw(st.integers(1, 4))
    order = draw(st.permutations(range(period)))
    heights = [(a - order[a]) % period + period * draw(st.integers(0, 2 if period < 3 else 1)) for a in range(period)]
    entries, pivots = st.integers(-2, 3), st.sampled_from([1, -1, 3])
    return Model(N, [[*(draw(entries) for _ in range(h - 1)), draw(pivots)] if h else [] for h in heights])
