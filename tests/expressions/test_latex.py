import pytest
import sympy

from zseq import GF, Equation, Symbolic, guess
from zseq.expressions.latex.trees import element_latex, name_latex
from zseq.fields.choice import as_field


def latex(text, **options):
    return Equation(text, **options)._repr_latex_().removeprefix(r"$\displaystyle ").removesuffix("$")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1/2", r"(n + 1)\,a_{n} = (4n - 2)\,a_{n - 1},\qquad a_{0} = \frac{1}{2}"),
        ("a(n) = (n-1)/(n+1)*a(n-1) - (n-2)", r"a_{n} = \frac{n - 1}{n + 1}\,a_{n - 1} - (n - 2)"),
        ("a(n) = (-1)^n*3*2^(n/2) for n >= 2", r"(-1)^{n} \cdot 3 \cdot 2^{n/2} \quad \text{for } n \geq 2"),
        ("a(n) = (1/2)^n + (2^n)^2 + (2n)!", r"\left(\frac{1}{2}\right)^{n} + (2^{n})^{2} + (2n)!"),
        ("a(n) = 1 if n is even; a(n) = n if n is odd", r"\begin{cases} 1 & n\text{ even} \\ n & n\text{ odd} \end"),
        ("a(n) = a(n-1) if n = 1 (mod 3)", r"n \equiv 1\;(\mathrm{mod}\; 3)"),
        ("a(n) = a(n-1) for 1 <= n <= 4", r"1 \leq n \leq 4"),
        ("a(n) = a(n-1) for all n in Z", r"n \in \mathbb{Z}"),
        ("a(n) = 2/n*Sum_{k=0..n-1} (a(k) + 1)", r"\frac{2}{n}\,\sum_{k = 0}^{n - 1} (a_{k} + 1)"),
        ("a(n) = Sum_{d|n} binomial(n, d)", r"\sum_{d = 1,\; d \mid n}^{n} \binom{n}{d}"),
        ("T(n) = 2T(floor(n/2)) + gcd(n, 6)", r"2T_{\left\lfloor n/2\right\rfloor } + \operatorname{gcd}(n, 6)"),
        ("a(n) = 2*(n mod 3)", r"2(n \;\mathrm{mod}\; 3)"),
        ("a(n) = b(n-1); b(n) = a(n-1); b(0) = 1", r"& a_{n} = b_{n - 1} \\ & b_{n} = a_{n - 1} \\ & b_{0} = 1"),
        ("E.g.f.: exp(x)/sqrt(1-x)", r"\frac{x^{n}}{n!} = \frac{\operatorname{exp}(x)}{\sqrt{1 - x}}"),
        ("G.f.: Product_{k>=1} (1+x^k)", r"\sum_{n} a_{n}\,x^{n} = \prod_{k = 1}^{\infty } (1 + x^{k})"),
        ("a(n) = 3a(n-1) (mod 7)", r"a_{n} \equiv 3a_{n - 1}\;(\mathrm{mod}\; 7)"),
        ("my_seq(n) = my_seq(n-1)", r"\mathit{my\_seq}_{n}"),
    ],
)
def test_forms(text, expected):
    assert expected in latex(text)


def test_fields_and_known_sequences():
    assert r"{\alpha}\,u_{n - 1} + {x_{1}} + \sqrt{5}" in latex("u(n) = alpha*u(n-1) + x1 + sqrt(5)", field=Symbolic())
    assert latex("a(n) = f(n)", known={"f": abs}, field=GF(7), start=1) == (
        r"a_{n} = f_{n},\qquad \text{offset } 1,\quad \text{in } \mathbb{Z}/7\mathbb{Z}"
    )
    assert "GF(2, 3)" in latex("a(n) = a(n-1)", field=GF(2, 3))


def test_names_are_escaped():
    assert name_latex("a}$%") == r"\text{a\}\$\%}"
    assert len(name_latex("a" * 1000)) < 60
    domain = sympy.QQ.frac_field(sympy.Symbol("c$%"))
    assert element_latex(as_field(domain), domain.gens[0]) == r"\text{c\$\%}"


def test_long_equations_are_abridged():
    assert latex("a(n) = " + "+".join(f"a(n-{k})" for k in range(1, 60))).endswith(r"+ \cdots  + a_{n - 59}")
    assert "(5000 digits)" in latex(f"a(n) = {'7' * 5000}*a(n-1)")
    assert r"\cdots" in latex("a(n) = " + "(1+n*" * 20 + "n" + ")" * 20)
    assert r"\ldots ,\quad a_{29} = 841" in guess([n * n for n in range(30)])._repr_latex_()
