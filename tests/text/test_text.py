import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from zseq import GF, Equation, InconsistentError, InputError, LimitError, ParseError, UndefinedTermError, solve

FIBONACCI = [0, 1, 1, 2, 3, 5, 8, 13]


@pytest.mark.parametrize(
    "text",
    [
        "F(k) = F(k-1) + F(k-2), F(0) = 0, F(1) = 1",
        "fib[i+2] == fib[i+1] + fib[i]; fib[0] = 0; fib[1] = 1",
        "my_seq(m) := my_seq(m-1) + my_seq(m-2) with my_seq(0)=0 and my_seq(1)=1",
        "a_1(n) = a_1(n-1) + a_1(n-2), a_1(1) = a_1(2) = 1",
        "A000045(n) - A000045(n-1) = A000045(n-2) where A000045(0..1) = (0, 1).",
        "a_n = a_{n-1} + a_{n-2},\u00a0a_0 = 0,\u2009a_1 = 1",
        "aₙ = aₙ₋₁ + aₙ₋₂ for n ≥ 2, a₀ = 0, a₁ = 1",
        "\ufeffa(0) = 0\r\na(1) = 1\r\na(n) = a(n−1)\r\n  + a(n–2).\r\n",
        "a(0)=0 a(1)=1 a(n)=a(n-1)+a(n-2)",
        "ａ（ｎ）＝ａ（ｎ－１）＋ａ（ｎ－２），ａ（０）＝０，ａ（１）＝１",
        r"$x_{n+1} = \frac{2}{2}\cdot x_n + x_{n-1}$ for $n \geq 1$, with $x_0 = 0$, $x_1 = 1$.",
        "0 = -a(n) + a(n-1) + a(n-2) for all n in Z, starting with 0, 1",
        "θ(n) = θ(n-1) + θ(n-2) for all integers n; initial values: 0, 1, 1, ...",
        "With initial conditions a(0) = 0 and a(1) = 1, for n > 1 a(n) = a(n-1) + a(n-2)",
        "a(0) = 0, 1 = a(1); thereafter a(n+2) = a(n+1) + a(n)",
        "a(n) = a(n-1) + a(n-2) (n = 2, 3, ...), a[0..1] = [0, 1]",
        "a(n) = a(n-1) + a(n-2) for 1 < n <= 7 (with a(0) = 0, a(1) = 1)",
        "a(n) = a(n-1) + a(n-2) for n = 2..9, a(0) = 0, a(1) = 1",
        "a(n) = n if n < 2, otherwise a(n-1) + a(n-2)",
        "a(n) = n for n = 0, 1; a(n) = a(n-1) + a(n-2) for n >= 2",
        "if n = 0 then a(n) = 0 else if n = 1 then 1 else a(n-1) + a(n-2)",
        "a(n) = n for n <= 1, a(n) = a(n-1) + a(n-2)",
        "a(n) = 0 if n = 0, 1 if n = 1, a(n-1) + a(n-2) if n > 1",
        "a(n) = 0 if n == 0 else 1 if n == 1 else a(n-1) + a(n-2)",
        "a(1) = 1; a(n) = a(n-1) + a(n-2) whenever n > 1, otherwise 0",
        "Let a(n) = 0 for n < 1, a(1) = 1, a(n) = a(n-1) + a(n-2)",
        "D-finite with recurrence: {f(n) = f(n-1) + f(n-2), f(0) = 0, f(1) = 1}",
        r"\[ a_0 = 0 \\ a_1 = 1 \\ a_n = a_{n-1} + a_{n-2} \text{ for all } n \in \mathbb{Z} \]",
        "a(n+1) = 0.5(2a(n) + 2.0 × a(n-1)) for positive n, a(0) = 0, a(1) = 1",
    ],
)
def test_spellings_of_fibonacci(text):
    equation = Equation(text)
    assert equation.solve()[0:8] == FIBONACCI
    assert Equation(str(equation)) == equation


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2n(n+1)n", lambda n: 2 * n * (n + 1) * n),
        ("-n^2 + 2**n - n²", lambda n: 2**n - 2 * n * n),
        ("2^3^n/2^-n", lambda n: 2 ** (3**n + n)),
        ("2ⁿ⁺¹ · (−1)ⁿ", lambda n: 2 ** (n + 1) * (-1) ** n),
        ("(-1)^(n(n+1)/2) + (-1)^floor(n/3)", lambda n: (-1) ** (n * (n + 1) // 2) + (-1) ** (n // 3)),
        ("1/2/n*3 - .25", lambda n: Fraction(3, 2 * n) - Fraction(1, 4)),
        (
            "n!^2 + (2n-1)!! + factorial(n)",
            lambda n: math.factorial(n) ** 2 + math.prod(range(1, 2 * n, 2)) + math.factorial(n),
        ),
        (
            "binomial(2n, n) + C(n, 2) + binom(3, n-2)",
            lambda n: math.comb(2 * n, n) + math.comb(n, 2) + (n > 1 and math.comb(3, n - 2)),
        ),
        ("binomial(-2, n) + 4^n binomial(-1/2, n)", lambda n: (-1) ** n * (n + 1 + math.comb(2 * n, n))),
        ("floor(n^2/4) + ceiling(n/3) + ⌊-n/2⌋ + ⌈n/5⌉", lambda n: n * n // 4 - (-n // 3) + -n // 2 - (-n // 5)),
        ("floor(floor(n/2)/3) + nfloor(2^n/7)", lambda n: n // 6 + n * (2**n // 7)),
        ("n mod 3 + 1 + mod(-n, 4) + 2*n % 5 + (7 mod n)", lambda n: n % 3 + 1 + -n % 4 + 2 * n % 5 + 7 % n),
        (
            "n//2 + -3*n//4 + [n + 1]*(-1)^{n(n+1)/2}",
            lambda n: n // 2 + -3 * n // 4 + (n + 1) * (-1) ** (n * (n + 1) // 2),
        ),
        ("n^(n mod 2) + n^n + 4^(n/2) + sqrt(n^2)", lambda n: n ** (n % 2) + n**n + 2**n + n),
        ("(n mod 1000003) + n^200 + 0^(n-1)", lambda n: n + n**200 + (n == 1)),
    ],
)
def test_expressions_as_coefficients_and_inhomogeneous_terms(text, value):
    assert solve(f"a(n) = {text}")[1:8] == [value(n) for n in range(1, 8)]
    products = [math.prod(map(value, range(1, n + 1))) for n in range(8)]
    assert solve(f"a(n) = ({text})a(n-1) for n > 0", [1])[0:8] == products
    if "/n" not in text:
        assert solve(f"a(n) = ({text})a(n-1) for n > 0", [1], field=GF(10007))[0:8] == list(map(GF(10007), products))


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 2a(n-1) if n is even, a(n) = a(n-1) + 1 if n is odd",
        "a(n) = 2a(n-1) if n even, otherwise a(n-1) + 1",
        "If n is odd, a(n) = a(n-1) + 1, else a(n) = 2a(n-1)",
        "a(n) = a(n-1) + 1 for odd n; 2a(n-1) otherwise",
        "for n even a(n) = 2a(n-1), for n odd a(n) = a(n-1) + 1",
        "a(n) = 2a(n-1), if n % 2 == 0; a(n) = a(n-1) + 1, if n ≡ 1 (mod 2)",
        "a(n) = 2a(n-1) when n = 0 or 2 (mod 4), a(n-1) + 1 when n mod 4 = 1 or n mod 4 = 3",
        "a(n) = 2a(n-1) if n is divisible by 2, or a(n-1) + 1 if n+1 is even",
        "a(n) = 2a(n-1) if n = 0 mod 2 and n > 0, a(n) = a(n-1) + 1 for odd n >= 1",
        "For n > 0, a(2n) = 2a(2n-1) and a(2n-1) = a(2n-2) + 1",
        "a(2k) = 2a(2k-1), a(4k+1) = a(4k) + 1, a(4k+3) = a(4k+2) + 1",
    ],
)
def test_cases_by_residue(text):
    equation = Equation(text)
    assert equation.solve([0])[0:8] == [0, 1, 2, 3, 6, 7, 14, 15]
    assert equation.structure == "periodic"
    assert Equation(str(equation)) == equation


def test_ranges_beside_cases():
    shared = solve("for n > 0, a(n) = 1 if n is even and n < 5, a(n) = 2 otherwise")
    assert shared[1:8] == [2, 1, 2, 1, 2, 2, 2]
    with pytest.raises(UndefinedTermError):
        shared[0]
    equation = Equation("a(n) = 1 if n is even and n > 0, otherwise 2")
    assert Equation(str(equation)).solve()[-1:4] == [2, 2, 2, 1, 2]


def test_values_in_chains_and_lists():
    assert Equation("a(n) = a(n-5), a(-1) = a(0) = ... = a(2) = 1/2, a(3) = -2^2").values == {
        -1: 0.5,
        0: 0.5,
        1: 0.5,
        2: 0.5,
        3: -4,
    }
    assert Equation("a(n) = a(n-3), a(1..3) = 7").values == {1: 7, 2: 7, 3: 7}
    assert Equation("a(n) = a(n-2) for n > 2 with initial terms 4 and 5").values == {1: 4, 2: 5}
    assert Equation("starting 4, 5, 2a(n) = a(n-2)").values == {0: 4, 1: 5}
    assert solve("n = binomial(n, 2) + a(n)")[4] == -2
    assert solve("a(n) = 1/2 a(n-1) + 2na(n-2), starting (1, 2)")[2] == 5
    with pytest.raises(InconsistentError, match=r"a\(0\) is given twice"):
        solve("a(n) = a(n-1), a(0) = 1", {0: 2})


def test_a_symmetry_is_one_more_constraint():
    assert solve("a(n) = a(-n) = 6a(n-1) - a(n-2), a(0) = 1")[-2:3] == [17, 3, 1, 3, 17]
    equation = Equation("a(n) = 6a(n-1) - a(n-2) = -a(1-n), a(1) = 1")
    assert equation.solve()[-1:3] == [-7, -1, 1, 7]
    assert Equation(str(equation)) == equation
    with pytest.raises(InconsistentError, match="symmetry"):
        solve("a(n) = a(-n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("a(n) = a(n-1)*`a(n-2)", "not linear"),
        ("a(n) = `a(n-1)^2", "not linear"),
        ("a(n) = 1/`a(n-1)", "not linear"),
        ("a(n) = floor(`a(n-1)/2)", "not linear"),
        ("a(n) = 1 + (`a(n-1) mod 7)", "whole right side"),
        ("a(n) = a(`a(n-1))", "not linear"),
        ("T(n, `k) = T(n-1, k)", "one index"),
        ("T(n`, 1) = T(n-1, 1)", "two indices"),
        ("a(n) = a(n-1) + `b(n-1)", "known="),
        ("a(n) = `t*a(n-1)", r'field=Symbolic\("t"\)'),
        ("a(n) = `sin(n)*a(n-1)", "known function"),
        ("a(n) = a(n-1) `except for n = 3", "word of the grammar"),
        ("a(n) = a(n-1)/2`n", "divisor"),
        ("a(n) = a(n-1)/n`(n+1)", "divisor"),
        ("a(n) = 2^2`n + a(n-1)", "exponent"),
        ("a(n) = a(n-1) + n `mod 2", "brackets"),
        ("a_n = a_n`-1 + 1", "braces"),
        ("a(n) = a(n-1) + 1 `000", "number cannot follow"),
        ("a(n) = 1`½a(n-1)", "fraction sign"),
        ("a(n) = a(n-1), a(0) = 1,`000", "not an equation"),
        ("a(n) = a(n-1), starting 1,`000", "commas"),
        ("a(n) = a(n-1) + 2`[n/2]", "floor"),
        ("a(n) = a(n-1) + `{n/2}", "fractional part"),
        ("a(n) = a(n-1) + `[a(n-1)/2]", "floor"),
        ("a(n) = `[1.5a(n-1)]", "floor"),
        ("a(n) = `{a(n-1)/2}", "fractional part"),
        ("a(n) = `[2^-1 a(n-1)]", "floor"),
        ("a(n) = a(n-1) + `[2^(3-n)]", "floor"),
        ("a(n) = a(n-1) + `[sqrt(n)]", "floor"),
        ("a(n) = a(n-1) + `[(3/2)^n]", "floor"),
        ("a(n) = a(n-1) + 4^`[n/2]", "floor"),
        ("S[n+1]`(2) = 2*S[n](2) + 1", "argument"),
        ("S[n+1] `(2, 3) = S[n]", "argument"),
        ("a_n = 2a_{n-1}`(2)", "argument"),
        ("a(n) = 2a(n-1) + 1    `(3)", "number of an equation"),
        ("a(n) = 2a(n-1), a(0) = 1 `[2.1]", "number of an equation"),
        ("`(3) a(n) = 2a(n-1)", "number of an equation"),
        ("a(n) = a(n-1) + 5`% - 1", "percentage"),
        ("a(n) = a(n-1) for n in `N", "0 or at 1"),
        ("a(n) = a(n-1) for n in `{2, 3}", "a range"),
        ("a(n) = a(n-1) +`", "text ends"),
        ("a(n) = a(n-1) `and", "Nothing follows"),
        ("a(n) = a(n-1) for`", "text ends"),
        ("a(n) = a(n-1) for n`", "condition such as"),
        ("a(n) = `(a(n-1)", "never closed"),
        ("a(n) = a(n-1`]", "closes nothing"),
        ("a(n) = a(n-1) + n`#", "no meaning"),
        ("a(n) = `\\int a(n-1)", "LaTeX"),
        ("a(n) = `a + 1", "needs an index"),
        ("a(n) `> a(n-1)", "inequality"),
        ("a(n) = a(n-1) = `a(n-2)", 'second "="'),
        ("a(n) = a(n-1), a(n) = `a(n-2)", "same terms"),
        ("a(n) = 2a(n-1) for n < 2, a(n) = `a(n-1)", "same terms"),
        ("a(n) = a(n-1), a(0) = 1 `or a(1) = 2", "alternatives"),
        ("a(n) = a(n-1) for n < 0 `or n > 5", "joins only"),
        ("a(n) = a(n-1) for `n > 5 and n < 2", "No integer"),
        ("a(n) = a(n-1) for `n^2 > 5", "linear in the index"),
        ("a(n) = a(n-1) if n mod 2 = `2", "remainder"),
        ("a(n) = a(n-1) for `n = 1, 3, 5", "consecutive"),
        ("a(n) = a(n-1) if n even, if `n odd", "which equation"),
        ("`a(n) = a(n-1) otherwise", "no n"),
        ("`thereafter a(n) = a(n-1)", "after the given"),
        ("a(n) = a(n-1), `a(0) = a(1)", "one number"),
        ("a(n) = a(n-1), `a(0..2) = 1, 2", "3 indices"),
        ("a(n) = a(n-9), `a(0) = a(2) = ... = a(8) = 1", "consecutive"),
        ("a(n) = a(n-1) for n > 7, `starting 1, 2", "where these values start"),
        ("a(n) = a(n-1)/(`2-2)", "divides by zero"),
        ("a(n) = `2^(1/2) a(n-1)", "not rational"),
        ("a(n) = `binomial(n) a(n-1)", "2 argument"),
        ("`a(n) = a(n)", "cancel"),
        ("a(n) = `a(-n) = n*a(n-1)", "symmetry"),
        ("a(n) = `a(-n) = a(n-1) + (n mod 2)*n", "symmetry"),
        ("a(n) = `a(-n) = a(n-1) if n even, else a(n-1)", "symmetry"),
        ("`", "no equation"),
        ("`a(0) = 1", "no equation"),
        ("`__import__(os)", "no equation"),
    ],
)
def test_unreadable_text_gets_a_caret_and_the_cause(marked, cause):
    text = marked.replace("`", "")
    with pytest.raises(ParseError, match=cause) as caught:
        Equation(text)
    assert caught.value.position == marked.index("`")
    assert str(caught.value).splitlines()[-2:] == ["    " + text, "    " + " " * marked.index("`") + "^"]


@pytest.mark.parametrize("term", ["S[n](x)", "S[n] (x)", "S(n)(x)", "S_n (x)", "S[n][x]", "S[n](x, 1)"])
def test_a_generator_in_brackets_after_a_term_is_not_taken_for_a_factor(term):
    with pytest.raises(ParseError, match="argument"):
        Equation(f"S[n+1] = x*{term} + 1", field=sympy.QQ.frac_field(sympy.Symbol("x")))


@pytest.mark.parametrize(
    ("right", "value"),
    [
        ("2[a(n-1) + a(n-2)]", "4"),
        ("[a(n-1) + a(n-2)]/2", "1"),
        ("[2^(n-1)a(n-1) + floor(n/2) + (-1)^(n/2)]", "2"),
        ("a(n-1)(x+1)", "x + 1"),
        ("a[n-1]*(x)", "x"),
        ("a[n-1](3)^n", "9"),
    ],
)
def test_brackets_that_can_only_group_are_read(right, value):
    field = sympy.QQ.frac_field(sympy.Symbol("x"))
    assert str(solve(f"a(n) = {right} for n = 2", [1, 1], field=field)[2]) == value


def test_the_caret_follows_pasted_and_long_text():
    with pytest.raises(ParseError) as caught:
        Equation("aₙ = aₙ₋₁,\n" + "a₀ = 1, " * 30 + "oops" + " " * 99 + ".")
    line, caret = str(caught.value).splitlines()[-2:]
    assert line[caret.index("^") :].startswith("oops")
    assert len(line) < 120


def test_latex_in_a_plain_string_gets_a_hint():
    with pytest.raises(ParseError, match="raw string"):
        Equation("a(n) = \frac{1}{2} a(n-1)")


def test_long_texts():
    poles = "".join(f" + 1/(n+{k})" for k in range(1, 301))
    assert solve(f"a(n) = a(n-1){poles} for n > 0", [0])[1] == sum(Fraction(1, k) for k in range(2, 302))
    with pytest.raises(LimitError, match="max_search"):
        Equation("a(n) = a(n-1)" + ", n > 0" * 1000)


def test_limits_of_the_text():
    assert solve("a(n) = " + "(1 + 2*" * 99 + "a(n-1)" + ")" * 99, [0])[1] == 2**99 - 1
    assert solve("a(n) = a(n-1)" + " + 1" * 5000 + " - " * 5000 + "1", [0])[1] == 5001
    assert solve(f"a(n) = a(n-1), a(0) = {'9' * 5000}")[1] == 10**5000 - 1
    for text in ("a(n) = " + "(" * 101 + "1" + ")" * 101, "a(n) = " + "1^" * 3000 + "1", "a(n) = 1" + " " * 2**20):
        with pytest.raises(ParseError) as caught:
            Equation(text)
        assert isinstance(caught.value, LimitError)
    with pytest.raises(InputError, match="from_sympy"):
        Equation(sympy.Symbol("n"))


leaves = st.sampled_from(["n", "1", "2", "7", "0.5", "n!", "(n+1)"])
expressions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(["+", "-", "*", " * -", " + -", " - -"]), inner).map("".join),
        inner.map("({})".format),
        inner.map("(-{})^2".format),
        inner.map("floor({}/3)".format),
        inner.map("(({}) mod 3)".format),
        inner.map("2^-(ceiling({}) % 2)".format),
        st.tuples(inner, inner).map(lambda pair: "({})/(1 + ({})^2)".format(*pair)),
    ),
    max_leaves=6,
)
conditions = st.sampled_from(["", " for n >= 1", " if n is odd, otherwise a(n-1)", " for 0 < n < 9", " for all n in Z"])


@given(expressions, expressions, conditions, st.fractions(max_denominator=9))
def test_printing_and_parsing_again_gives_the_same_equation(coefficient, rest, condition, value):
    equation = Equation(f"a(n) = ({coefficient})*a(n-1) + {rest}{condition}; a(0) = {value}")
    again = Equation(str(equation))
    assert (again, hash(again), str(again)) == (equation, hash(equation), str(equation))
    assert again.values == {0: value}
    ranged = f"a(n) = ({coefficient})*a(n-1) + {rest} for n > 0"
    assert solve(str(Equation(ranged)), [value])[0:5] == solve(ranged, [value])[0:5]
    assert equation != Equation("a(n) = a(n-3)") != Equation("a(n) = a(n-3)", field=GF(2))


@pytest.mark.parametrize("text", ["T(n,k) = T(n-1,k)", "2T[n-1, k] = T[n, k]", "T_{n,k} = T_{n-1,k}"])
def test_a_second_index_is_named_and_no_field_is_advised(text):
    with pytest.raises(ParseError, match="second index") as caught:
        Equation(text)
    assert "Symbolic" not in str(caught.value)


@pytest.mark.parametrize("text", ["b(n) = a(-n) = 3a(n) + a(n-2), a(1) = 0", "a(n) = a(n-1) for n >= 2 b(-n) a(0) = 1"])
def test_a_sequence_that_only_seems_defined_is_refused(text):
    with pytest.raises(ParseError, match="each equation on its own"):
        Equation(text)
