"""Draws the matrix on the title page of the paper: `python examples/title_page.py [file.svg]`."""

import sys

from zseq import Recurrence

C = Recurrence.periodic(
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
path = sys.argv[1] if len(sys.argv) > 1 else "title-page.svg"
C.draw(0, 17).save(path)
print(f"Wrote {path}: {C.dimension()} balls, siteswap {C.shape.siteswap()}")
