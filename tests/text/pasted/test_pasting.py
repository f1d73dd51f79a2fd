from fractions import Fraction

import pytest
import sympy

from zseq import GF, Equation, InconsistentError, LimitError, ParseError, UndefinedTermError, solve
from zseq.expressions.source import Source
from zseq.text.wrappers import unwrap

PELL = "a(n) = 2*a(n-1) + a(n-2), a(0) = 0, a(1) = 1"
RULE = "a(n) = 2a(n-1) + a(n-2)"
EXPECTED = Equation(PELL)


@pytest.mark.parametrize(
    "frame",
    [
        "Empirical: @.",
        "Conjecture: Pell numbers (or 2-Fibonacci numbers): @",
        "Conjectured to be D-finite with recurrence @. (End)",
        "D-finite recurrence (of order 2): @",
        "Recurrence (É. Lucas, 1878): @",
        "Pell-like sequence; @",
        "Odd squares: @",
        "@. - _J.-P. O'Neill-Núñez_, Jan 01 2020",
        "@ - _anna maria_, Jan 01 2020",
        "@ - Zoë van der Berg, Mar 3 1999",
        "@. — N. J. d'Arcy, 3 March 1999, corrected by _Wu Li_, Feb 02 2001",
        "@. - A. Author",
        "@. - Jean-François Auteur",
        "@. - Ann B. Author (ann(AT)example.org), Apr 03 2003",
        "@. [Graham, Knuth and Patashnik]",
        "Conjectures from _A. B._, Jan 01 2020: (Start) @. (End)",
        "Number of words of length n: @",
        "@. [corrected by _A. B._, Jan 01 2020] [DLMF]",
        "@ [Knuth 1997, p. 12]",
        "@ (see Eq. (4) in the T. Smith article)",
        "@. - _A. B._, Jan 01 2020 [proved in Smith et al. (see Table 1)]",
        "@. Proved using the Wilf-Zeilberger method. Cf. A000129.",
        "@ (Pell numbers)",
        "From _A. B._, Jan 01 2020: (Start)\r\n@.\r\n(End)",
        "From A. Author, Jan 01 2020: @",
        "\ufeff```text\n# Pell: a(n) = 5\n@  # it's 100% right\n```\n",
        "`@`",
        "D-finite with recurrence (P. Author, 1997): @",
        "%F A000129 @. - ~~~",
    ],
)
def test_wrappers_are_dropped(frame):
    text = frame.replace("@", PELL)
    assert Equation(text) == EXPECTED
    bare = unwrap(Source(text), text)
    assert (len(bare), unwrap(Source(bare), bare)) == (len(text), bare)


@pytest.mark.parametrize(
    "frame",
    [
        "For prime n: @",
        "Recurrence for large n: @",
        "Even terms: @",
        "Odd n: @; even n: a(n) = a(n-1) (Wrong)",
        "Prime n: @",
        "n squarefree: @",
        "Holds from the third term on: @",
        "Upper bound: @",
        "@ [Squared]",
        "If the conjecture holds: @",
        "Asymptotically: @",
        "Modulo 7: @",
        "@ [proved by _A. B._ for prime n]",
        "@ [corrected by _A. B._: the sign is wrong]",
        "@. - _A. B._, Jan 01 2020 [False]",
        "@. Negated. - _A. B._, Jan 01 2020",
        "@ (Prime numbers)",
        "@ _Only sometimes_",
        "@, except at the 1403rd term",
        "@ - Pi [Knuth 1997]",
        "@ - K. - _A. B._, Jan 01 2020",
        "@ #{k}",
    ],
)
def test_prose_that_may_matter_is_refused(frame):
    with pytest.raises(ParseError, match=r"\^"):
        Equation(frame.replace("@", PELL))


def test_a_wrapper_takes_nothing_from_the_formula():
    assert Equation(f"{RULE}, starting 1999, 2000 - _A. B._, Jan 01 2020").values == {0: 1999, 1: 2000}
    assert Equation(f"Recurrence (for n > 4): {RULE}") == Equation(f"{RULE} for n > 4")
    assert Equation(f"{RULE} [proved by _A. B._] for n > 4") == Equation(f"{RULE} for n > 4")
    assert solve("formula(n) = 2 formula(n-1), formula(0) = 1")[3] == 8
    text = "Empirical g.f.: x/(1-x). - _A. B._, Jan 01 2020"
    assert unwrap(Source(text), text).strip() == "g.f.: x/(1-x)."


@pytest.mark.parametrize(
    "text",
    [
        "a[0] = 0; a[1] = 1; a[n_] := 2 a[n-1] + a[n-2]",
        "a[0] = 0; a[1] = 1; a[n_Integer] := a[n] = 2 a[n-1] + a[n-2]",
        f"{RULE}, with a(i) = i for i = 0..1",
        f"{RULE}; for 0 <= k < 2, a(k) = k",
        f"a(j) = j for j = 0, 1; {RULE}",
        f"{RULE}; a(0), a(1) = 0, 1",
        f"{RULE}; (a(0), a(1)) = (0, 1)",
        f"{RULE}; a(0) and a(1) are 0 and 1, respectively",
        f"{RULE}; the first two terms are 0, 1",
        f"{RULE}; initial terms are 0, 1",
        f"{RULE}, initialized by a(0) = 0, a(1) = 1e0",
        f"Recurrence: {{a(0)=0, a(1)=1, {RULE}.",
        f"Base case: a(0) = 0, a(1) = 1. Recursive step: {RULE}",
        "a(n) = p*a(n-1) + a(n-2), a(0) = 0, a(1) = 1, where p = 2",
        r"\begin{align*} a_0 &= 0, & a_1 &= 1 \\[2pt] a_n &= 2a_{n-1} \nonumber \\ &\quad + a_{n-2}\tag{3}\end{align*}",
        r"\left\{\begin{array}{rcl} a_0 &=& 0 \\ a_1 &=& 1 \\ a_n &=& 2a_{n-1} + a_{n-2} \end{array}\right.",
        r"$\begin{cases} a_0 = 0 \\ a_1 = 1 \\ a_n = 2a_{n-1} + a_{n-2} \end{cases}$",
    ],
)
def test_other_spellings(text):
    equation = Equation(text)
    assert equation.values == {0: 0, 1: 1}
    assert equation.solve()[-2:6] == [-2, 1, 0, 1, 2, 5, 12, 29]


def test_lists_of_values():
    rule = "a(n) = a(n-1) + a(n-4), "
    assert Equation(rule + "a(i) = 1 for i from -1 to 2").values == dict.fromkeys(range(-1, 3), 1)
    assert Equation(rule + "a(0), ..., a(3) are 5, 6, 7, 8").values == {0: 5, 1: 6, 2: 7, 3: 8}
    assert Equation(rule + "a(1) through a(4) are all 2").values == dict.fromkeys(range(1, 5), 2)
    assert solve(rule + "a(0) = 1, a(i) = 0 for i < 0")[-1:6] == [0, 1, 1, 1, 1, 2, 3]
    assert Equation(rule + "with initial values as shown").values == {}
    with pytest.raises(LimitError):
        Equation(rule + "a(i) = i for i = 0..1000000000000")


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("2|n", lambda n: n % 2 == 0),
        ("3 ∣ n+1", lambda n: n % 3 == 2),
        ("3 does not divide n", lambda n: n % 3),
        ("n is not a multiple of 3", lambda n: n % 3),
        ("n+1 is divisible by 3", lambda n: n % 3 == 2),
        ("n is not even", lambda n: n % 2),
        ("n in 3Z - 1", lambda n: n % 3 == 2),
        ("n ∈ 1 + 2ℤ", lambda n: n % 2),
        ("n != 3", lambda n: n != 3),
        ("n!=3", lambda n: n != 3),
        ("n ≠ 1, 4 and n is at least 0", lambda n: n >= 0 and n not in (1, 4)),
        ("n is odd and n != 3", lambda n: n % 2 and n != 3),
        ("n mod 3 != 0", lambda n: n % 3),
        (r"n \not\equiv 1 \pmod{3}", lambda n: n % 3 != 1),
    ],
)
def test_conditions(condition, holds):
    equation = Equation(f"a(n) = n if {condition}, otherwise 9")
    assert equation.solve()[-3:7] == [n if holds(n) else 9 for n in range(-3, 7)]
    assert Equation(str(equation)) == equation


def test_a_hole_in_a_recurrence():
    text = "a(n) = 2a(n-1) for n != 3, a(0) = 1, a(3) = 5"
    assert solve(text)[-1:5] == [Fraction(1, 2), 1, 2, 4, 5, 10]
    assert solve(text, field=GF(7))[10**30] == 5 * pow(2, 10**30 - 3, 7) % 7
    with pytest.raises(UndefinedTermError):
        solve("a(n) = n (n != 3)")[3]
    assert solve("a(n)/n!=1")[4] == 24


def test_all_multiples_are_all_of_them():
    text = "a(i) = a(i-1) for all i in 2Z; a(i) = 2a(i-1) for all i in 2Z + 1; a(0) = 1"
    assert solve(text)[-2:4] == [Fraction(1, 2), 1, 1, 2, 2, 4]
    with pytest.raises(InconsistentError):
        solve(text + ", a(1) = 7")[1]


@pytest.mark.parametrize(
    "frame", [r"a_n = \begin{cases}@\end{cases}", r"\[a_n = \left\{\begin{array}{ll}@\end{array}\right.\]"]
)
def test_latex_cases(frame):
    rows = "\n 1, & \\text{if } n = 0 \\\\\n -a_{n-1} & 1 \\le n \\le 2 \\\\ a_{n-1} + 1 & \\text{otherwise}"

    assert solve(frame.replace("@", rows), start=0)[0:5] == [1, -1, 1, 2, 3]


def test_base_cases_come_before_cases_by_residue():
    equation = Equation(r"a_n = \begin{cases} 1 & n = 0 \\ 2a_{n-1} & 2 \mid n \\ a_{n-1} & 2 \nmid n \end{cases}")
    assert equation.solve()[0:6] == [1, 1, 2, 2, 4, 4]
    assert Equation(str(equation)) == equation
    assert solve("a(n) = n for n < 3; 2a(n-1) if n is even; otherwise a(n-2)")[-1:6] == [-1, 0, 1, 2, 1, 2, 1]


def test_exponents_are_exact():
    assert solve("a(n) = 1e3 + 2.5E-2n + 1e+30")[2] == 1000 + Fraction(1, 20) + 10**30
    assert solve("a(2e+1) = e")[5] == 2
    assert str(solve("a(n) = 2e-1", field=sympy.QQ.frac_field(sympy.Symbol("e")))[0]) == "2*e - 1"


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("a(n) = 1,`5*a(n-1)", "decimal comma, write '1.5'"),
        ("a(n) = 1,`5a(n-1) for n > 0", "decimal comma"),
        ("a(n+1) - 0,`5a(n) = 0", "decimal comma"),
        ("a(n) = (1`,5)*a(n-1)", "decimal comma"),
        ("a(n) = a(n-1) for n > 1,`000", "thousands separator"),
        ("a(n) = a(n-1) + 1.000.`000 for n > 0", "thousands separator"),
        ("a(n) = a(n-1) + 1`'000", "thousands separator"),
        ("a(n) = a(n-1) + 12 `000", "thousands separator"),
        ("a(n) = a(`N-1) + 1", "letter case"),
        ("a(n) = `A(n-1) + 1", "letter case"),
        ("a(n) = a(n-1) + 1, `A(0) = 1", "letter case"),
        ("For `prime n: a(n) = a(n-1)", "state a condition"),
        ("a(n) = `1e1000", "10\\^k"),
        ("a(n) = a(n-3); first `three terms are 1, 2", "2 value"),
        ("a(n) = a(n-3); `a(0), ..., a(2) are 1, 2", "3 terms"),
        (r"a_n = a_{n-1} + `\begin{cases} 1 & n > 0 \\ 2 & n \le 0 \end{cases}", "whole right side"),
        (r"a_n = \begin{cases} 1 & n > 0 \\ 2 & n \le 0 `\end{cases} + n", "whole right side"),
        (r"a_n = 1 `\end{cases}", "no LaTeX environment"),
    ],
)
def test_slips_are_named(marked, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        Equation(marked.replace("`", ""))
    assert caught.value.position == marked.index("`")
