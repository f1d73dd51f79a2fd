import pytest

from zseq import Equation, ParseError, Symbolic

sympy = pytest.importorskip("sympy")


@pytest.mark.parametrize("name", ["c$%", "a b", "a.b", "2", "I", "for"])
def test_a_symbol_that_would_not_read_back_is_refused(name):
    y, n, c = sympy.Function("y"), sympy.Symbol("n"), sympy.Symbol(name)
    expression = y(n + 1) - c * y(n)
    with pytest.raises(ParseError, match="Rename it"):
        Equation.from_sympy(expression, y(n), field=Symbolic())
    renamed = Equation.from_sympy(expression.subs(c, sympy.Symbol("c_1")), y(n), field=Symbolic())
    assert str(renamed.solve([1])[2]) == "c_1^2"
