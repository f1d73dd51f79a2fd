import xml.etree.ElementTree as ET
from fractions import Fraction

import sympy

from zseq import GF, Frieze, Recurrence, ZMatrix, ZVector

HALVES = Recurrence.constant([-2]).solve({0: 1})


class Marked(Fraction):
    """An element whose text is markup."""

    def __str__(self):
        return "<b>&\\input{x}_$"


class MarkedField:
    zero, one = Fraction(0), Fraction(1)
    __call__ = staticmethod(Marked)
    divide = staticmethod(Fraction.__truediv__)
    is_zero = staticmethod(Fraction(0).__eq__)


def table(view):
    return [[cell.text or "" for cell in row] for row in ET.fromstring(view._repr_html_()).iter("tr")]


def test_a_vector_in_text_html_and_latex():
    view = HALVES.show(-1, 3)
    assert str(view).splitlines() == ["n |   -1 0  1 2", "--+------------", "x | -1/2 1 -2 4"]
    assert table(view) == [["n", "-1", "0", "1", "2"], ["x", "-1/2", "1", "-2", "4"]]
    assert r"x & -\frac{1}{2} & 1 & -2 & 4" in view.latex()
    assert view._repr_latex_() == f"$${view.latex()}$$"
    assert table(HALVES.show(0, 0)) == [["n"], ["x"]]


def test_a_matrix_in_the_usual_layout():
    M = ZMatrix(lambda a, b: 10 * a + b)
    assert table(M.show(1, 3)) == [["", "1", "2"], ["1", "11", "12"], ["2", "21", "22"]]
    assert table(M.show(1, 3, depth=1)) == [
        ["", "0", "1", "2", "3"],
        ["1", "10", "11", "12", ""],
        ["2", "", "21", "22", "23"],
    ]


def test_a_matrix_in_the_rotated_layout():
    assert table(ZMatrix(lambda a, b: 10 * a + b).show(1, 3, depth=1, rotated=True)) == [
        ["b-a", "", "1", "", "2", ""],
        ["1", "", "", "12", "", "23"],
        ["0", "", "11", "", "22", ""],
        ["-1", "10", "", "21", "", ""],
    ]
    C = Recurrence.periodic([[5], [6, 7]])
    assert [[text for text in row if text] for row in table(C.show(0, 2, rotated=True))[1:]] == [
        ["0", "1", "1"],
        ["-1", "-5", "-6"],
        ["-2", "0", "-7"],
    ]
    assert [row[0] for row in table(C.T.show(0, 2, rotated=True))] == ["b-a", "2", "1", "0"]
    assert [text for text in table(Frieze.from_quiddity([1, 2, 1, 2]).show())[2] if text] == ["-1", "1", "2", "1", "2"]


def test_huge_numbers_are_abbreviated_and_say_so():
    view = ZVector(lambda n: Fraction(-(10**9000) - 7, 3)).show(0, 1)
    assert "-10000000…00000007 (9001 digits)/3" in str(view)
    assert r"10000000\ldots 00000007\text{ (9001 digits)}" in view.latex()
    assert all("abbreviated" in text for text in (str(view), view.latex(), view._repr_html_()))
    assert "abbreviated" not in str(HALVES.show(0, 9))
    assert "digits" in str(ZVector(lambda n: -1, field=GF(2**521 - 1)).show(0, 1))


def test_elements_of_other_fields():
    t = sympy.Symbol("t")
    x = Recurrence.constant([t + 1], field=sympy.QQ.frac_field(t)).solve({0: 1})
    assert r"\frac{1}{t + 1}" in x.show(-1, 0).latex()
    assert "characters" in str(x.show(30, 31))
    assert x.show(1, 3).to_numpy().shape == (2,)
    assert "z^{2} + 1" in ZVector.periodic([[1, 0, 1]], field=GF(2, 3)).show(0, 1).latex()


def test_text_is_escaped():
    view = ZVector(abs, field=MarkedField()).show(0, 1)
    assert table(view)[1] == ["x", "<b>&\\input{x}_$"]
    assert r"\text{<b>\&\textbackslash{}input\{x\}\_\$}" in view.latex()


def test_windows_convert_exactly():
    M = ZMatrix(lambda a, b: Fraction(10**30 + a, 3 + b))
    assert M.show(0, 2).to_sympy() == sympy.Matrix(2, 2, lambda a, b: sympy.Rational(10**30 + a, 3 + b))
    array = M.show(0, 2, rotated=True).to_numpy()
    assert (array.dtype, array.tolist()) == (object, M[0:2, 0:2])
    assert list(ZVector(abs, field=GF(3)).show(2, 4).to_sympy()) == [2, 0]
