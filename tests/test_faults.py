"""Exceptions, interruptions, threads and processes."""

import copy
import pickle
import random
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count, islice
from multiprocessing import get_context
from operator import getitem

import pytest
import sympy

import zseq
from zseq import GF, QQ, Equation, Frieze, Recurrence, Shape, Subspace, ZMatrix, ZVector, guess, left_twist, solve

P = GF(10007)


def objects(hook=lambda: None):
    """Vectors of every kind. Each user function in them calls `hook`."""

    def rule(n):
        hook()
        return [n % 5, 1, 2] if n < 9 else [1] * (1 + n % 7)

    def function(n):
        hook()
        return n * n

    bare = Recurrence(rule, field=P, regular_below=0)
    x = bare.solve({-3: 1, -2: 2, -1: 3}, rhs=function)
    spliced = Recurrence.constant([1]).then(Recurrence.periodic([[1, 1], [2, 0, 1]]), at=0)
    return [
        x,
        x * ZVector(function, field=P).shift(1),
        bare.solution_matrix().column(40),
        bare.reduced().adjugate().row(60),
        ZMatrix(lambda a, b: function(a - b) + 1, field=P, band=(-2, 0)).adjugate().column(-9),
        spliced.extend(30, function),
        Recurrence.constant([1, 2, 3], field=P).solve({0: 0, 1: 0, 2: 1}),
        solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"),
        ZVector.from_generators(count(), count(5)),
    ]


SPAN = 130
EXPECTED = [dict(zip(range(-SPAN - 9, SPAN + 9), x[-SPAN - 9 : SPAN + 9], strict=True)) for x in objects()]


def read_somewhere(rng, vectors):
    k = rng.randrange(len(vectors))
    x, expected, n = vectors[k], EXPECTED[k], rng.randint(-SPAN, SPAN)
    way = rng.randrange(3)
    if way == 0:
        assert x[n] == expected[n]
    elif way == 1:
        assert x[n : n + 5] == [expected[n + i] for i in range(5)]
    else:
        assert list(islice(x.backward(n), 5)) == [expected[n - i] for i in range(5)]


class Fault(Exception):
    pass


@pytest.mark.parametrize("kind", [Fault, KeyboardInterrupt])
def test_an_exception_from_a_rule_passes_through_and_harms_nothing(kind):
    rng, faults = random.Random(1), 0

    def hook():
        if rng.random() < 0.004:
            raise kind

    for _ in range(6):
        try:
            vectors = objects(hook)
        except kind:
            continue
        streams = [x.forward(-SPAN) for x in vectors]
        for _ in range(60):
            try:
                read_somewhere(rng, vectors)
            except kind:
                faults += 1
        for stream, expected in zip(streams, EXPECTED, strict=True):
            found = []
            while len(found) < 200:
                try:
                    found.append(next(stream))
                except kind:
                    faults += 1
            assert found == [expected[n] for n in range(-SPAN, 200 - SPAN)]
    assert faults > 30


# An interruption that falls while a generator is being discarded is reported and dropped by Python.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_at_any_line_harms_nothing():
    rng, package, interruptions = random.Random(2), zseq.__path__[0], 0

    def interrupt(frame, event, argument):
        nonlocal fuse
        if frame.f_code.co_filename.startswith(package) or "sortedcontainers" in frame.f_code.co_filename:
            fuse -= 1
            if fuse == 0:
                raise KeyboardInterrupt
            return interrupt
        return None

    previous = sys.gettrace()
    for _ in range(12):
        vectors = objects()
        stream, position = vectors[0].backward(SPAN), SPAN
        for _ in range(40):
            fuse = rng.choice([rng.randint(1, 60), rng.randint(1, 3000)])
            sys.settrace(interrupt)
            try:
                assert next(stream) == EXPECTED[0][position]
                position -= 1
                read_somewhere(rng, vectors)
            except KeyboardInterrupt:
                interruptions += 1
            finally:
                sys.settrace(previous)
            read_somewhere(rng, vectors)
    assert interruptions > 100


def test_stop_iteration_from_a_function_never_passes_for_the_end():
    def flaky(n, *_):
        return next(value for value in [1] if abs(n) != 5)

    fib = Recurrence.constant([1, 1])
    for x in (
        ZVector(flaky),
        ZMatrix(flaky).column(0),
        fib.solve({0: 0, 1: 1}, rhs=flaky),
        fib.solve_from(0, [0, 1], rhs=flaky),
        Recurrence(lambda n: [flaky(n)]).solve({0: 1}),
        Recurrence.constant({7: 1}).extend(9, flaky),
    ):
        for read in (lambda x=x: x[5], lambda x=x: x[0:9], lambda x=x: list(islice(x.backward(9), 9))):
            with pytest.raises(RuntimeError, match="StopIteration"):
                read()
    with pytest.raises(RuntimeError, match="StopIteration"):
        Recurrence(lambda n: [0 * flaky(n)]).is_trivial(rows=range(9))


def test_long_chains_of_operations_pickle():
    total = one = ZVector.periodic([1])
    C = Recurrence.constant([1])
    for n in range(700):
        total, C = total + one, C.with_rows({n % 3: [n]})
    for twin in (pickle.loads(pickle.dumps((total + total, C))), copy.deepcopy((total + total, C))):
        assert (twin[0][0], twin[1].coefficients(0)) == (1402, [699])


def test_a_rule_that_reads_its_own_term():
    x = Recurrence(lambda n: [x[n]]).solve_from(0, [1])
    with pytest.raises(zseq.InputError, match="depends on itself"):
        x[1]
    squares = Recurrence(lambda n: [squares[n - 1]]).solve_from(0, [2])
    assert squares[4] == 2**16


def test_eight_threads_get_the_answers_of_one():
    def read(seed, vectors):
        rng = random.Random(seed)
        for _ in range(40):
            read_somewhere(rng, vectors)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for round_ in range(3):
            with ThreadPoolExecutor(8) as pool:
                assert len(list(pool.map(read, range(8 * round_, 8 * round_ + 8), [objects()] * 8))) == 8
    finally:
        sys.setswitchinterval(interval)


def varying(n):
    return [n % 3, 1]


def matrix_row(a):
    return {a - 1: 1}


def picklable(field):
    """Each object, with a function that reads something from it."""
    C = Recurrence.periodic([[1, 1], [0, 0, 1]], field=field).with_rows({3: [2]})
    bare = Recurrence(varying, field=field, dimension=2)
    x, y = C.solve({-1: 1, 0: 2}, rhs={2: 1}), bare.solve({0: 0, 1: 1}, rhs=abs)
    equation = Equation("a(n) = a(n-1) + n, a(0) = 1", field=field)
    vectors = [
        *(x, y, 2 * x.shift(1) - y.reversal() * x, C @ x, C.extend(0, abs, 3), C.solve_from(0, [1, 2, 3])),
        *(C.basis()[0], C.combine({0: 2}), C.adjugate().row(3), equation.solve({1: 2}), equation.basis()[0]),
        *(ZVector.unit(1, field=field), ZVector.polynomial([1, 2], field=field), left_twist(bare.basis())[1]),
    ]
    matrices = [
        *(C, C.reduced(), C.then(bare, 0), C @ bare, C.factor(C), C.reversal(), C.twisted(), C.row_reduce(1, 0)),
        *(C.solution_matrix(), C.splitting_matrix(), -C.pivot_matrix().T, (C + bare).reversal(), C.T.adjugate()),
        *(Recurrence.from_rows(matrix_row, field=field), ZMatrix.identity(field=field), equation.recurrence()),
        *(Subspace.span(bare.basis()).recurrence(), Subspace.cut_out([{0: 1}], field=field).rank_matrix()),
    ]
    return [
        *((v, lambda v: v[0:6]) for v in vectors),
        *((M, lambda M: M[0:4, -2:4]) for M in matrices),
        *((e, lambda e: e.solve()[0:30]) for e in (equation, guess([1] * 20, field=field))),
        *((S, lambda S: S.balls(0, 5)) for S in (bare.shape, Shape.from_siteswap("441").reversal())),
        (C.history(4), list),
        (Subspace.transpose_kernel(bare.reduced()), lambda V: V.defects(0, 5)),
        (Frieze.from_quiddity([1, 2, 1, 2], field=field), lambda F: F.rows),
    ]


FIELDS = [
    QQ,
    GF(7),
    GF(2**127 - 1),
    GF(7, 2),
    sympy.QQ.frac_field(sympy.Symbol("t")),
    sympy.QQ.algebraic_field(sympy.I),
]


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_objects_pickle_and_copy(field):
    for thing, read in picklable(field):
        expected = read(thing)
        for twin in (pickle.loads(pickle.dumps(thing)), copy.deepcopy(thing)):
            assert twin is not thing
            assert read(twin) == expected


def test_solutions_and_their_terms_cross_between_processes():
    vectors = [solve("a(n) = a(n-1) + 2a(n-2)", [1, "1/3"], field=field) for field in FIELDS]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert list(pool.map(getitem, vectors, [-20] * len(vectors))) == [x[-20] for x in vectors]
        with pytest.raises(zseq.ParseError) as caught:
            pool.submit(solve, "a(n) = ?").result()
    assert caught.value.position == 7
