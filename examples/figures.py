"""Draws the figures of the paper: `python examples/figures.py [folder]`.

Its commutative diagrams are left out. The matrices that it prints upright are printed here too.
"""

import sys
from pathlib import Path

from zseq import Frieze, Recurrence, Shape, Subspace, Symbolic, ZMatrix, left_twist

fibonacci = Recurrence.constant([1, 1])
varying = Recurrence.periodic([[1, -1], [2, -1, 0, 1]])
period_two = Recurrence.periodic([[2, -1], [1, -1]])
escaping = fibonacci.then(Recurrence.constant([1]), at=1).with_rows({1: [], 2: [0, 1]})
pivots = Recurrence.constant([-1, -1]).then(Recurrence.constant([-1]), at=0).with_rows({0: [], 1: [0, -1]})
title = Recurrence.periodic(
    [
        [-1, -2, -1],
        [-5, -3, -1, 0, 1],
        [-1, -2, -1],
        [-1],
        [-3, 0, 2, 1, 0, -1],
        [-2, -5, 0, 3, 1],
        [-1, -1, -2, 0, 1],
        [-5, -3, -1, -1],
    ]
)
siteswap = title.shape.siteswap()
generic = ZMatrix(lambda a, b: 1 if a == b else f"C_{a}_{b}", field=Symbolic(), band=(None, 0))
V = Subspace.cut_out([{-1: 1}, {-2: 1, 0: -1}, {0: 1, 1: 1, 2: 1}])

figures = {
    "title": title.draw(-2, 17, pivots=False),
    "layout": generic.draw(1, 8, depth=3, boxes=[(4, 4, None, None), (None, None, 2, 2)]),
    "varying-length": varying.draw(-3, 5, pivots=False),
    "pivots": pivots.draw(-3, 5, balls=False),
    "balls": title.draw(-2, 17),
    "juggling": title.shape.draw(-2, 17, zigzag=True),
    "splitting": fibonacci.splitting_matrix().draw(-4, 5),
    "frieze": Frieze.from_quiddity([2, 3, 2, 2, 1, 4, 3, 1]).draw(0, 17),
    "ranks": V.draw(-3, 5),
    "schedule": Shape.from_siteswap(siteswap[-3:] + siteswap[:-3]).draw(-5, 14, schedule=(3, "RLRRRRL")),
    "escaping-balls": escaping.draw(-3, 5),
    "escaping-solution-balls": escaping.solution_matrix().draw(-3, 5, depth=6),
    "boxes": escaping.solution_matrix().draw(-3, 5, depth=6, boxes=[(-3, -1, -2, 0), (-4, 3, 1, 1), (0, 3, 2, 4)]),
    "reversal": title.reversal().draw(-16, 3, pivots=False),
}
for name, C in (("fibonacci", fibonacci), ("period-two", period_two), ("escaping", escaping)):
    figures[name] = C.draw(-3, 5, pivots=False)
    figures[f"{name}-adjugate"] = C.adjugate().draw(-3, 5)
    figures[f"{name}-solution"] = C.solution_matrix().draw(-3, 5, balls=False)

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "figures")
folder.mkdir(parents=True, exist_ok=True)
for name, picture in figures.items():
    picture.save(folder / f"{name}.svg")
print(f"Wrote {len(figures)} figures to {folder}")

print(f"\nThe Fibonacci recurrence, upright:\n{fibonacci.show(-2, 3)}")
fib = fibonacci.solve({0: 0, 1: 1})
A = [fib, fib.shift(-1)]
for name, rows in (("Two solutions", A), ("Their left twist", left_twist(A))):
    print(f"\n{name}:")
    for row in rows:
        print(*(f"{term!s:>3}" for term in row[-5:7]))
