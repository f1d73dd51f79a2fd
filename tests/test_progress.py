import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from zseq import GF, InputError, Recurrence, ZVector, guess, progress, series, solve

FIB, CATALAN = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1", "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"
P = GF(10**9 + 7)
WORK = {
    "walk": (lambda: Recurrence(lambda n: [1, n or 1], field=P, regular_below=0).solve({0: 0, 1: 1}), 600),
    "slice": (lambda: solve(FIB, field=P), slice(-50, 3000)),
    "squarings": (lambda: solve(FIB), -5000),
    "halvings": (lambda: Recurrence.constant(range(1, 300), field=P).solve(dict.fromkeys(range(299), 1)), 10**12),
    "splitting": (lambda: solve(CATALAN), 5000),
    "samples": (lambda: solve(CATALAN, field=P), 10**6),
    "long rows": (lambda: solve("a(n) = Sum_{k=0..n-1} binomial(n-1, k)*a(k), a(0) = 1"), 70),
    "sum": (lambda: solve("a(n) = Sum_{k=1..n} gcd(n, k)"), 2100),
    "series": (lambda: series("exp(exp(x) - 1)"), 40),
}


class Cancelled(Exception):
    pass


def heard(action):
    reports = []
    with progress(lambda done, total: reports.append((done, total))):
        action()
    return reports


@pytest.mark.parametrize("name", WORK)
def test_long_work_is_reported_and_can_be_cancelled(name):
    build, key = WORK[name]
    x, y, calls = build(), build(), []
    reports = heard(lambda: x[key])
    assert len(reports) > 1
    assert all(total is None or 0 <= done <= total for done, total in reports)
    assert reports[-1][1] in (None, reports[-1][0])

    def cancel(done, total):
        calls.append(done)
        if len(calls) > len(reports) // 2:
            raise Cancelled

    with pytest.raises(Cancelled), progress(cancel):
        y[key]
    assert y[key] == x[key]


def test_guessing_and_reduction_have_no_total():
    assert (2, None) in heard(lambda: guess([1, 1, 2, 5, 14, 42, 132, 429, 1430]))
    colliding = Recurrence.periodic([[1, 1], [1]] * 20 + [[2, 1]])
    assert (32, None) in heard(lambda: colliding.reduced().row(0))


def test_nested_work_keeps_the_figures_of_the_outer_stage():
    x = ZVector(lambda n: sum(ZVector(abs)[0:40]))
    totals = [total for _, total in heard(lambda: x[0:50])]
    assert set(totals[totals.index(50) :]) == {50}


def test_other_threads_and_the_callback_itself_are_not_heard():
    x, sums = ZVector(abs), []
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()
        assert not heard(lambda: pool.submit(lambda: x[0:100]).result())
    with progress(lambda done, total: sums.append(sum(x[0:100]))):
        x[0:40]
    assert set(sums) == {4950}


def test_stop_iteration_from_the_callback_does_not_pass_for_the_end_of_the_terms():
    with pytest.raises(RuntimeError), progress(lambda done, total: next(iter(()))):
        ZVector(abs)[0:100]


def test_the_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.modules["zseq.progress"], "_DELAY", 0)
    with progress():
        ZVector(abs)[0:100]
        assert solve("a(n) = a(n-1) - a(n-2), a(0) = 0, a(1) = 1")[6 * 10**400 + 1] == 1
    assert "/100 [" in capsys.readouterr().err


def test_errors(monkeypatch):
    with pytest.raises(InputError, match="function of done and total"):
        progress(3)
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match="pip install tqdm"):
        progress()
    assert heard(lambda: ZVector(abs)[0:100])
