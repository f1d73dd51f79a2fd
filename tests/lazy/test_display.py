import math
import re
import sys
from fractions import Fraction
from itertools import count

import pytest
import sympy
from matplotlib.figure import Figure

from zseq import GF, InputError, Recurrence, Symbolic, UndefinedTermError, ZVector, solve, solve_system
from zseq.lazy import display

FIB = "a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"


def shown(x):
    return re.findall("<td>([^<]*)</td>", x._repr_html_())[1:-1]


def test_a_solution_shows_terms_around_its_values_and_keeps_its_repr():
    fib = solve(FIB)
    before = repr(fib)
    assert shown(fib) == ["2", "-1", "1", "0", "1", "1", "2", "3", "5", "8", "13", "21"]
    assert "& 13 & 21 &" in fib._repr_latex_()
    assert repr(fib) == before
    assert {"0", "1", "2"} <= set(shown(Recurrence.constant([1, 1]).solve({10**18: 0, 10**18 + 1: 1})))
    assert shown(2 * solve_system("a(n) = b(n-1); b(n) = 2a(n-1); a(0) = 1, b(0) = 1", field=GF(7))["b"])[3] == "2"
    ring = sympy.QQ.frac_field(sympy.Symbol("t"))
    assert "t" in shown(Recurrence.constant([ring.gens[0]], field=ring).solve({0: 1}))


def test_missing_and_costly_terms_are_marked(monkeypatch):
    assert shown(solve("a(n) = n*a(n-1), a(0) = 1"))[2:5] == ["undefined", "1", "1"]
    assert "not determined" in shown(solve("a(n) = a(n-1) + a(n-2), a(0) = 1"))
    assert "?" in shown(solve("a(n) = 7^(1000*n^9)"))
    assert "n &gt;= 1" in solve("a(n) = n*a(n-1), a(0) = 1")._repr_html_()
    monkeypatch.setattr(display, "_SECONDS", -1)
    assert solve(FIB)._repr_html_() is None


def test_a_users_rule_is_never_called():
    calls = []

    def rule(n):
        calls.append(n)
        return 1

    for x in [
        ZVector(rule).shift(1) + solve(FIB),
        ZVector.from_generators(count(), count()),
        solve("a(n) = a(n-1) + f(n), a(0) = 0", known={"f": rule}),
        solve_system("a(n) = b(n-1) + f(n); b(n) = a(n-1); a(0) = 1, b(0) = 1", known={"f": ZVector(rule)})["a"],
        Recurrence.constant([2]).solve({0: 1}, rule),
        Recurrence(lambda n: [2], regular_below=0).solve({0: 1}),
    ]:
        calls.clear()
        assert (x._repr_html_(), x._repr_latex_(), calls) == (None, None, [])


@pytest.fixture
def ax():
    return Figure().subplots()


def points(ax, i=0):
    return [list(data) for data in ax.lines[i].get_data()]


def test_plain_terms_gaps_and_residues(ax):
    assert solve(FIB).plot(-2, 4, ax) is ax
    solve("a(n) = 1/n").plot(-1, 3, ax)
    solve(FIB, field=GF(3)).plot(2, 6, ax)
    solve(FIB, field=sympy.GF(3)).plot(2, 6, ax)
    solve("a(n) = -sqrt(2)*n", field=Symbolic()).plot(0, 2, ax)
    assert points(ax) == [[-2, -1, 0, 1, 2, 3], [-1, 1, 0, 1, 1, 2]]
    assert points(ax, 1)[1] == pytest.approx([-1, math.nan, 1, 0.5], nan_ok=True)
    assert points(ax, 2)[1] == points(ax, 3)[1] == [1, 2, 0, 2]
    assert points(ax, 4)[1] == pytest.approx([0, -math.sqrt(2)])


@pytest.mark.parametrize("power", [-500, 500])
def test_terms_and_indices_beyond_a_float(ax, power):
    x = ZVector(lambda n: (n - 10**18 - 1) * Fraction(10) ** power)
    x.plot(10**18, 10**18 + 4, ax)
    assert points(ax) == [[0, 1, 2, 3], pytest.approx([-1, 0, 1, 2])]
    assert (ax.get_xlabel(), ax.get_ylabel()) == (f"n − {10**18}", f"x[n] / $10^{{{power}}}$")


def test_a_logarithmic_plot_marks_signs_and_makes_room_for_huge_terms(ax):
    solve(FIB).plot(-4, 4, ax, log=True)
    assert ax.get_yscale() == "log"
    assert (points(ax, 1), points(ax, 2)[0]) == ([[-4, -2], [3, 1]], [0])
    solve("n*a(n) = a(n-1), a(0) = 1").plot(400, 402, ax, log=True)
    assert points(ax, 1)[1] == pytest.approx([math.log10(3), 0])
    assert points(ax, 3)[1][0] == pytest.approx(-math.log10(math.factorial(400)))
    assert ax.yaxis.get_major_formatter()(-800, 0) == "$10^{-800}$"


@pytest.mark.filterwarnings("error")
def test_only_zeros_on_a_logarithmic_axis(ax):
    ZVector.from_dict({}).plot(0, 3, ax, log=True)
    assert points(ax, 1)[0] == [0, 1, 2]


def test_what_cannot_be_plotted(monkeypatch):
    fib = solve(FIB)
    for x, arguments, message in [
        (solve("a(n) = t*a(n-1), a(0) = 1", field=Symbolic()), (0, 3), r"x\[1\] = t.*in place of the symbols"),
        (solve("a(n) = I*n", field=Symbolic()), (0, 3), "not a real number"),
        (solve(FIB, field=GF(2, 3)), (0, 3), "not real numbers"),
        (fib, (3, 3), "no terms"),
        (fib, (0, 3, "axes"), "ax must be"),
        (fib, (0, 3, None, "yes"), "log must be"),
    ]:
        with pytest.raises(InputError, match=message):
            x.plot(*arguments)
    with pytest.raises(UndefinedTermError):
        solve("a(n) = n*a(n-1), a(0) = 1").plot(-5, -1)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"pip install matplotlib$"):
        fib.plot(0, 3)
