"""Each kind of object can be read by several threads at once, and sent to another process.

The reference is a second object of the same making, which one thread reads in order.
"""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache, reduce
from threading import Barrier

import pytest

import zseq
from zseq import GF, Equation, Recurrence, Symbolic, Zmod, ZVector, solve, solve_system

FIBONACCI = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
CATALAN = "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"
PELL = "x(n) = x(n-1) + 2y(n-1), y(n) = x(n-1) + y(n-1), x(0) = 1, y(0) = 0"
POINT = [[1, 0, -1, 2, 0], [0, 1, 3, 1, 0]]
NEAR = (7, 0, 12, 3)
FAR = (*NEAR, 300)
THREADS = 4


def chained():
    return reduce(lambda c, n: c.with_rows({n: [n, 1]}), range(2, 80), Recurrence.constant([1, 1]))


#: How to make each vector, and the indices to read.
VECTORS = {
    "long rows": (lambda: solve("a(n) = sum(a(k)*binomial(n-1, k), k=0..n-1), a(0) = 1"), (*NEAR, 70)),
    "long rows with a law": (lambda: solve("a(n) = n - 1 + 2/n*sum(a(k), k=0..n-1), a(0) = 0"), FAR),
    "scaled indices": (lambda: solve("a(n) = a(floor(n/2)) + a(ceil(n/2)) + n - 1, a(1) = 0"), (9, 1, 10**9, 40)),
    "component": (lambda: solve_system(PELL)["y"], (*FAR, -40)),
    "series": (lambda: zseq.series("exp(x)/sqrt(1 - 4x)"), FAR),
    "known": (lambda: solve("b(n) = b(n-1) + n*f(n), b(0) = 0", known={"f": solve(FIBONACCI)}), (*FAR, -9)),
    "modulus in text": (lambda: solve(FIBONACCI + " (mod 1000)"), (*NEAR, 10**20, -9)),
    "Zmod": (lambda: solve(FIBONACCI, field=Zmod(10**30)), (*NEAR, 10**20, -9)),
    "parameters": (lambda: solve("a(n) = r*a(n-1) + 1, a(0) = p", field=Symbolic()), (*NEAR, -2)),
    "algebraic": (lambda: solve("a(n) = sqrt(2)*a(n-1) + sqrt(3), a(0) = 1", field=Symbolic()), (*NEAR, -2)),
    "opaque": (lambda: solve("a(n) = 2cos(t)*a(n-1) - a(n-2), a(0) = 1, a(1) = pi", field=Symbolic()), (*NEAR, -2)),
    "sampled jumps": (lambda: solve("a(n) = n*a(n-1) + 1, a(0) = 1", field=GF(1000003)), (50000, 3, 90000, 70000)),
    "from a matrix": (lambda: Recurrence.from_matrix(POINT).basis()[0], (*FAR, -9)),
    "chained splices": (lambda: chained().solve({0: 0, 1: 1}), (*FAR, -9)),
    "arithmetic": (lambda: (solve(CATALAN) ** 2 / solve(CATALAN).shift(1)).subsequence(2).partial_sums(), NEAR),
    "convolution": (lambda: ZVector.interleave([solve(CATALAN), solve(FIBONACCI)]).convolve(solve(CATALAN)), FAR),
}


def raised(call, *arguments):
    with pytest.raises(zseq.ZseqError) as caught:
        call(*arguments)
    return caught.value


def of_equation(equation):
    return str(equation), equation.order, equation.solve()[9]


def of_error(error):
    return type(error), str(error), vars(error)


def of_formula(formula):
    return type(formula), formula, [formula.subs(n, 5).doit() for n in formula.free_symbols]


#: How to make each of the other objects, and how to read it.
OTHERS = {
    "system": (lambda: solve_system(PELL), lambda s: (s["x"][50], s["y"][-50])),
    "recurrence of a matrix": (lambda: Recurrence.from_matrix(POINT), lambda c: (c, c.period, c.monodromy())),
    "guess": (lambda: zseq.guess(solve(CATALAN)[0:16]), of_equation),
    "derived equation": (lambda: zseq.equation_of(solve(FIBONACCI) * solve(CATALAN)), of_equation),
    "equation with known": (
        lambda: Equation("b(n) = b(n-1) + f(n), b(0) = 0", known={"f": solve(FIBONACCI)}),
        of_equation,
    ),
    "verdict": (lambda: zseq.prove("f(n) = n", f=solve(FIBONACCI)), lambda v: (bool(v), v.counterexample, repr(v))),
    "period": (lambda: zseq.period(solve(FIBONACCI), 10), lambda p: (p.preperiod, p.length)),
    "parse error": (lambda: raised(solve, "a(n) = a(n-1) +"), of_error),
    "no formula": (lambda: raised(zseq.closed_form, ZVector(abs)), of_error),
    "too large": (lambda: raised(solve(FIBONACCI).__getitem__, 10**30), of_error),
    "waves": (lambda: zseq.closed_form(solve("a(n) = a(n-1) - a(n-2), a(0) = 1, a(1) = 3")), of_formula),
    "root sum": (lambda: zseq.closed_form(solve("a(n) = a(n-2) + a(n-5)", [1, 0, 0, 0, 0])), of_formula),
    "sum": (lambda: zseq.closed_form(solve("a(n) = n*a(n-1) + 1, a(0) = 1")), of_formula),
}
KINDS = [*VECTORS, *OTHERS]


def made(kind):
    return (VECTORS | OTHERS)[kind][0]()


def read(kind, thing, turn=0):
    """What the object says. Each turn begins at another index."""
    if kind in OTHERS:
        return OTHERS[kind][1](thing)
    indices = VECTORS[kind][1]
    return {n: thing[n] for n in indices[turn:] + indices[:turn]}


@cache
def reference(kind):
    thing = made(kind)
    return thing, read(kind, thing)


@pytest.fixture
def hasty_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


@pytest.mark.usefixtures("hasty_switches")
@pytest.mark.parametrize("kind", KINDS)
def test_threads_and_copies_agree_with_one_reader(kind):
    _, expected = reference(kind)
    shared, together = made(kind), Barrier(THREADS)

    def reader(turn):
        together.wait()
        return read(kind, shared, turn)

    with ThreadPoolExecutor(THREADS) as pool:
        assert list(pool.map(reader, range(THREADS))) == [expected] * THREADS
    assert read(kind, copy.deepcopy(shared)) == expected


def test_a_fresh_process_reads_the_same():
    """Each object goes there, and what it says comes back. Nothing is imported before the first is loaded."""
    script = (
        "import pickle, sys; path, things = pickle.load(sys.stdin.buffer); sys.path[:] = path;"
        "things = pickle.loads(things); from test_sharing import read;"
        "pickle.dump({kind: read(kind, thing) for kind, thing in things.items()}, sys.stdout.buffer)"
    )
    sent = pickle.dumps((sys.path, pickle.dumps({kind: reference(kind)[0] for kind in KINDS})))
    child = subprocess.run([sys.executable, "-c", script], input=sent, stdout=subprocess.PIPE, check=True)
    assert pickle.loads(child.stdout) == {kind: reference(kind)[1] for kind in KINDS}
