"""Public calls over rings and symbols give an answer or a zseq error, and never abort."""

import subprocess
import sys

SWEEP = """
from zseq import *
for field, c in [(Zmod(12), 5), (Zmod(12), 2), (Zmod(2**70), 2), (Symbolic(), "r")]:
    C = Recurrence.constant([1, c], field=field)
    x = C.solve({0: 0, 1: 1})
    assert x[3] == field(c) + 1
    for call in [
        lambda: x[-3:3], lambda: period(x), lambda: equal(x * x, x), lambda: guess(x[0:12], field=field),
        C.dimension, C.basis, lambda: quasiperiod(C, 6), lambda: dual(C, 6), lambda: (C @ C)[0:3, 0:3],
        lambda: (C @ x)[2:5], lambda: series("1/(2-x)", field=field)[0:4],
    ]:
        try:
            repr(call())
        except ZseqError:
            pass
"""


def test_no_call_aborts():
    done = subprocess.run([sys.executable, "-c", SWEEP], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
