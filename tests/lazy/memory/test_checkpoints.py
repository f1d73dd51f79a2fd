import random

from zseq import GF, Recurrence
from zseq.lazy.memory.checkpoints import Checkpoints


def kept(checkpoints, stop):
    found, position = [], stop
    while latest := checkpoints.latest(position, lambda n, snapshot: True):
        assert latest[1] == (-latest[0],)
        found.append(latest[0])
        position = latest[0] - 1
    return found


def test_checkpoints_stay_few_and_leave_no_wide_gap():
    checkpoints = Checkpoints()
    for n in range(0, 10**6, 100):
        checkpoints.add(n, (-n,), 64)
    positions = kept(checkpoints, 10**6)
    assert len(positions) <= 128
    assert positions[0] == 10**6 - 100
    assert max(a - b for a, b in zip(positions, [*positions[1:], 0], strict=True)) < 10**6 // 8


def test_large_snapshots_are_fewer():
    checkpoints = Checkpoints()
    for n in range(500):
        checkpoints.add(n, (-n,), 2**27)
    assert 2 <= len(kept(checkpoints, 500)) <= 4


def test_later_reads_resume_from_checkpoints():
    calls = []
    x = Recurrence(lambda n: calls.append(n) or [2], field=GF(10**9 + 7)).solve({0: 1})
    indices = [60000, *random.Random(0).sample(range(60000), 30), *range(30000, 28000, -1)]
    assert [int(x[n]) for n in indices] == [pow(2, n, 10**9 + 7) for n in indices]
    assert len(calls) < 4 * 60000
