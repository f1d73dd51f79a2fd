"""Any integer type may stand for an `int`. NumPy's wrap around, so none may be kept as it was passed."""

from itertools import count, islice

import numpy
import pytest
from gmpy2 import mpz

import zseq
from zseq import GF, Equation, Frieze, Recurrence, Shape, Subspace, ZMatrix, ZVector

C = Recurrence.constant([1, -1])
X = C.solve({0: 1, 1: 3})
M = ZMatrix(lambda a, b: a * a - b)
S = Shape.from_siteswap("441")
V = Subspace.span([X, ZVector.polynomial([0, 1])])
F = Frieze.from_quiddity([1, 2, 1, 2])
FIB = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89]


def limited(i):
    with zseq.limits(max_bits=i(127), max_steps=i(127), max_search=i(127)):
        return C.solve({0: 1, 1: 2})[0:100]


CALLS = {
    "terms": lambda i: [X[i(127)], X[i(3) : i(0) : -1], X[i(0) : i(127) : i(100)], X.shift(i(127)), X * i(127)],
    "streams": lambda i: [list(islice(stream, 4)) for stream in (X.forward(i(127)), X.backward(i(0)))],
    "vectors": lambda i: [ZVector.unit(i(0)), ZVector.from_dict({i(1): i(127)}) * 4, ZVector.polynomial([i(127)] * 2)],
    "supports": lambda i: [ZVector(abs, support=(i(1), i(127))).reversal(), ZMatrix(max, band=(i(0), i(2))).T],
    "lines": lambda i: ZMatrix(max, row_support=lambda a: (i(0), i(2))).reversal(),
    "generators": lambda i: ZVector.from_generators(count(), count(), i(1)),
    "entries": lambda i: [M[i(127), i(0)], M[i(0) : i(2), i(1)], M.row(i(127)), M.column(i(127))],
    "minors": lambda i: [M.det([i(0), i(127)], [i(1), i(2)]), M.rank([i(0), i(127)], [i(1)])],
    "views": lambda i: [X.show(i(0), i(3)), M.show(i(0), i(3), i(2)), M.show(i(125), i(127), i(2), rotated=True)],
    "rows": lambda i: [Recurrence.constant({i(2): i(127)}), C.with_rows({i(0): [i(2)]}), C.coefficients(i(0))],
    "splices": lambda i: [
        C.then(C @ C, i(0)),
        C.row_reduce(i(0), -1),
        Recurrence.from_rows(lambda a: {-9: i(1)})[0, -9],
    ],
    "promises": lambda i: Recurrence(lambda n: [1, 1], regular_below=i(0), dimension=i(2)).basis(i(0)),
    "solving": lambda i: [C.solve({i(0): i(1), i(127): i(2)}, {i(0): i(1)}), C.solve_from(i(127), [1, 2])[130]],
    "histories": lambda i: [list(C.history(i(0))), C.extend(i(0), abs), C.combine({i(0): 1}), i(0) in C.history(1)],
    "questions": lambda i: [C.is_reduced([i(0)]), C.is_trivial([i(0)]), C.is_equivalent(C, [i(0)])],
    "pictures": lambda i: [C.draw(i(0), i(4), solution=True, depth=i(2)), S.draw(i(120), i(127), i(126))],
    "shapes": lambda i: [S(i(0)), S.preimage(i(127)), list(S.history(i(0))), S.landing(i(127)), S.balls(i(0), i(127))],
    "boxes": lambda i: [S.balls_in_box(i(0), i(127), i(0), i(127)), Shape.from_siteswap([i(127), i(1)]).siteswap()],
    "schedules": lambda i: [S.schedule(i(0), "LLR"), S.is_schedule([i(0)], i(0), i(127)), V.schedule(i(0), "LL")],
    "subspaces": lambda i: [V.rank(i(5), i(0)), V.defects(i(0), i(5)), Subspace.cut_out([{i(0): 1}]).defects(-1, 1)],
    "duals": lambda i: [zseq.quasiperiod(C, i(126)), zseq.quasiperiod(C, i(3)), zseq.dual(C, i(3))],
    "friezes": lambda i: [Frieze(F.rows, i(2)).period, F[i(0), i(1)], F.show(i(126)), F.draw(i(126))],
    "polygons": lambda i: Frieze.from_triangulation(i(4), [(i(0), i(2))]).rows,
    "fields": lambda i: [GF(i(127))(i(126)) * 5, GF(i(3), i(2))([i(1), i(2)]), zseq.QQ.divide(i(127), i(2))],
    "equations": lambda i: [zseq.solve("a(n) = 2a(n-1)", {i(0): i(127)}), Equation("a(n) = 2a(n-1)").solve([i(127)])],
    "guess": lambda i: zseq.guess(FIB, start=i(127), max_order=i(2), max_degree=i(1)),
    "guess bounds": lambda i: zseq.guess(FIB, max_order=i(127), max_degree=i(127)),
    "formulas": lambda i: zseq.generating_function(X, start=i(127)),
    "limits": limited,
}


def seen(value):
    """Everything that a user could tell apart, the types included."""
    if isinstance(value, list | tuple):
        return list(map(seen, value))
    if isinstance(value, ZVector):
        return seen(value[-3:4])
    if isinstance(value, ZMatrix):
        return seen(value[-2:3, -2:3])
    return type(value), value.svg if isinstance(value, zseq.Picture) else str(value)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
def test_other_integer_types_give_what_int_gives(name):
    expected = seen(CALLS[name](int))
    for kind in (numpy.uint8, numpy.int8, numpy.uint64, mpz):
        assert seen(CALLS[name](kind)) == expected, kind
