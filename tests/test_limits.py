import subprocess
import sys
import threading

import pytest

from zseq import GF, InputError, LimitError, Recurrence, ZMatrix, ZVector, limits, solve

#: Each request runs in one child process under a memory cap, where an abort or a hang fails the test.
REFUSALS = """
import itertools, resource
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from zseq import *
fib = Recurrence.constant([1, 1]).solve({0: 0, 1: 1})
bare = Recurrence(lambda n: [1, 1]).solve({0: 0, 1: 1})
factorial = solve("a(n) = n*a(n-1), a(0) = 1")
for i, request in enumerate([
    lambda: fib[10**18], lambda: fib[-10**18], lambda: fib[2**1100], lambda: fib[10**10 : 10**10 + 2],
    lambda: next(fib.backward(10**18)), lambda: fib[0 : 10**12], lambda: fib[0 : 10**30 : 7], lambda: fib[0 : 10**7],
    lambda: factorial[10**15], lambda: factorial[10**8 - 9], lambda: bare[10**15], lambda: bare[-10**15],
    lambda: Recurrence.constant(["1/2"]).solve({0: 1})[10**18],
    lambda: Recurrence.constant(range(1, 11)).extend(0, abs)[10**18],
    lambda: Recurrence.constant({1000: 2}).extend(0, abs)[10**18 - 1],
    lambda: Recurrence.constant({1: 1, 10000: 1}).extend(0, abs)[10**18],
    lambda: Recurrence.constant(["6/5", -1]).extend(0, abs)[10**18],
    lambda: Recurrence.periodic([[1, 1], [2, 1]]).extend(0, abs)[-10**18],
    lambda: Recurrence.constant([1, 1]).solve({0: 0, 10**18: 1}),
    lambda: Recurrence.constant([1, 1]).solution_matrix()[0 : 10**6, 0 : 10**6],
    lambda: Recurrence.constant({10**12: 1}), lambda: Recurrence.constant(range(10**12)),
    lambda: Recurrence.constant(itertools.count()),
    lambda: solve("a(n) = a(n-1) + 9^9^9^9"), lambda: solve("a(n) = a(n-1) + (10^12)!"),
    lambda: solve("a(n) = binomial(10^30, 10^20)"), lambda: solve("a(n) = 9^9^n")[50],
    lambda: solve("a(n) = a(n - 10^12)"), lambda: solve("a(n) = 1 if n = 0 (mod 10^12)"),
    lambda: solve("a(n) = a(n-1), a(0) = ... = a(10^12) = 1"), lambda: solve("a(10^12*n) = 1"),
    lambda: solve("(n - 10^15)a(n) = (n + 10^15)a(n-1), a(0) = 1")[10**15],
    lambda: Equation("(n - 10^15)(n + 10^15)a(n) = a(n-1)").dimension(),
    lambda: solve("a(n) = " + "(" * 10**5 + "a(n-1)" + ")" * 10**5),
    lambda: Recurrence(lambda n: [1], dimension=2).basis(),
    lambda: list(itertools.islice(Recurrence(lambda n: [1]).history(0), 2)),
    lambda: ZVector.from_generators(itertools.count(), itertools.count())[10**15],
    lambda: Shape.from_siteswap("3").draw(0, 10**7), lambda: Shape.from_siteswap("3").balls(0, 10**12),
    lambda: ZMatrix(max).rank(range(10**6), range(10**6)), lambda: ZMatrix(max).show(0, 10**6),
]):
    try:
        request()
    except LimitError as error:
        assert len(str(error)) < 500, i
    else:
        raise AssertionError(i)
print("refused", i + 1)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
def test_oversized_requests_are_refused_under_a_memory_cap():
    child = subprocess.run([sys.executable, "-c", REFUSALS], capture_output=True, text=True, check=False)
    assert child.stdout.startswith("refused"), child.stderr


def test_work_that_is_truly_small_succeeds():
    far = 2**1100
    assert (
        Recurrence.periodic([[1, -1], [2, -1, 0, 1]]).solve({-3: 0, -1: 0, 0: 1})[far] == [1, 2, 1, 0, -1, 0][far % 6]
    )
    assert Recurrence.constant([1, -1]).solve({0: 0, 1: 1})[-far] == [0, 1, 1, 0, -1, -1][-far % 6]
    assert Recurrence.constant([3, -3, 1]).solve({0: 0, 1: 1, 2: 4})[far] == far**2
    assert Recurrence.constant({1000: 1}).solve({i: i for i in range(1000)})[10**18 + 7] == 7
    assert solve("x[n] = x[n-1000]", range(1000))[-(10**18) - 1] == 999
    assert Recurrence.constant([]).solve({}, rhs=abs)[-far] == far
    assert Recurrence.constant([3, -2]).solve({0: 5, 1: 5})[far] == 5
    assert Recurrence.constant([1, 1]).solve({0: 0, 1: 0})[far : far + 2] == [0, 0]
    assert Recurrence.periodic([[2], ["1/2"]]).solve({0: 1})[far] == 1
    assert solve("a(n) = a(n-1) + n^3 + (-1)^n, a(0) = 0")[far] == (far * (far + 1) // 2) ** 2


@pytest.mark.parametrize(
    "x",
    [
        Recurrence.constant([1, 1]).solve({0: 0, 1: 1}),
        Recurrence(lambda n: [1, 1]).solve({0: 0, 1: 1}),
        Recurrence.periodic([[1, 1], [2, 1]]).solve({0: 0, 1: 1}),
        solve("a(n) = n*a(n-1), a(0) = 1"),
        ZVector(lambda n: 2**n),
    ],
)
def test_a_limit_can_be_lowered_and_leaves_the_object_usable(x):
    stream = x.forward()
    with limits(max_bits=300):
        for request in (lambda: x[3000], lambda: x[0:3000], lambda: [next(stream) for _ in range(3000)]):
            with pytest.raises(LimitError, match=r"limits\(max_bits="):
                request()
    assert x[3000] == x[2999:3001][1]
    resumed = next(stream)
    assert x[x[0:3000].index(resumed) + 1] == next(stream)


def test_limits_are_local_to_a_thread():
    x, found = Recurrence(lambda n: [1], field=GF(2)).solve({0: 1}), []
    with limits(max_steps=10):
        thread = threading.Thread(target=lambda: found.append(x[500]))
        thread.start()
        thread.join()
        with pytest.raises(LimitError, match="max_steps = 10"):
            x[-500]
        with pytest.raises(LimitError), limits(max_bits=5):
            ZMatrix(max)[0:4, 0:4]
    assert found == [x[-500]] == [1]
    for bad in ({"max_bits": 0}, {"max_steps": 1e9}):
        with pytest.raises(InputError):
            limits(**bad)
