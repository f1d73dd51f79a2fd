"""Closed forms for polynomial coefficients."""

import pickle
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import factorial as plain_factorial
from math import prod

import pytest
from facts import KNOWN
from flint import fmpq, fmpq_poly, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import (
    Eq,
    Matrix,
    Mod,
    Piecewise,
    Rational,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    binomial,
    expand,
    factorial,
    factorial2,
    harmonic,
    latex,
    sqrt,
)

from zseq import NoFormulaError, UnderdeterminedError, closed_form, solve
from zseq.formulas.closed.varying.quotients import UNIT, partial_fractions, polynomial_sum, with_ratio
from zseq.formulas.closed.varying.stretches import basis_formulas
from zseq.operators.closure import of_sum
from zseq.operators.quotients import Quotient
from zseq.operators.shift import N, ShiftOperator, integer_roots, shifted

n, k = Symbol("n"), Symbol("k", integer=True)
FACTS = KNOWN["closed_forms"]


def assert_agrees(formula, x, indices):
    for m in indices:
        assert expand(S(formula).subs(n, m).doit()) == Rational(str(x[m])), m


@pytest.mark.parametrize("fact", FACTS, ids=lambda fact: fact["id"])
def test_known_closed_forms(fact):
    values = {int(index): int(value) for index, value in fact["sequence"]["values"].items()}
    x, first = solve(fact["sequence"]["recurrence"], values), fact["valid_from"]
    assert_agrees(closed_form(x, n), x, range(first, first + 5))


FAMILIAR = {
    "G.f.: (1 - sqrt(1-4x))/(2x)": binomial(2 * n, n) / (n + 1),
    "(n+1)a(n) = (4n-2)a(n-1), a(0) = 1": binomial(2 * n, n) / (n + 1),
    "a(n) = n*a(n-2), a(0) = 1, a(1) = 1": factorial2(n),
    "a(n) = (n-1)a(n-2), a(0) = 1, a(1) = 0": Piecewise(
        (factorial(n) / (2 ** (n / 2) * factorial(n / 2)), Eq(Mod(n, 2), 0)), (0, True)
    ),
    "a(n) = n*a(n-1) + (-1)^n, a(0) = 1": factorial(n) * Sum((-1) ** k / factorial(k), (k, 0, n)),
    "a(n) = a(n-1) + 1/n^2, a(0) = 0": harmonic(n, 2),
    "a(n) = a(n-1) + 1/(n+3), a(0) = 11/6": harmonic(n + 3),
    "a(n) = n*a(n-1) + (n-1)!, a(0) = 0": factorial(n) * harmonic(n),
    "a(n) = n - 1 + 2/n*sum(a(k), k=0..n-1) for n >= 1, a(0) = 0": 2 * harmonic(n) * (n + 1) - 4 * n,
    "a(n) = a(n-1) + n!, a(0) = 1": Sum(factorial(k), (k, 0, n)),
    "a(n) = a(n-1) + n*n! + 1/n, a(0) = 1": factorial(n + 1) + harmonic(n),
    "a(n) = a(n-1) + binomial(2n,n)/(n+1), a(0) = 1": Sum(binomial(2 * k, k) / (k + 1), (k, 0, n)),
    "a(n) = (2n-3)a(n-1) - (n^2-4n+2)a(n-2), a(0) = 2, a(1) = 0": (
        RisingFactorial(sqrt(2), n) + RisingFactorial(-sqrt(2), n)
    ),
}


@pytest.mark.parametrize("text", FAMILIAR)
def test_formulas_are_the_familiar_ones(text):
    assert closed_form(solve(text), n, start=0) == FAMILIAR[text]


@pytest.mark.parametrize(
    ("text", "indices"),
    [
        ("a(n) = (2n-1)a(n-1), a(0) = 1", range(-4, 4)),
        ("a(n) = (2n-1)a(n-2), a(0) = 1, a(1) = 2", range(-4, 4)),
        ("(2n+1)a(n) = (2n+1)a(n-1) + 1, a(0) = 0", range(-3, 3)),
        ("n*a(n) = (101-n)a(n-1), a(0) = 1", [-1, 0, 50, 100, 101]),
        ("a(n) = (14-n)a(n-1) + 1 for n >= 1, a(0) = 1", [0, 1, 13, 14, 15]),
        ("a(n) = n*a(n-3) + 1 for n >= 3, a(0) = 1, a(1) = 1, a(2) = 1", range(7)),
        ("a(n) = a(n-1) + 1/n for n > 1000, a(1000) = 0", range(1000, 1003)),
        ("a(n) = 2a(n-1) - a(n-2) + 1/n for n >= 2, a(0) = 0, a(1) = 1", range(5)),
        ("a(n) = a(n-1) + 1/n + 2/(n+2) + 1/(n^2+1) + n for n >= 1, a(0) = 0", range(4)),
        ("a(n) = a(n-1) + a(n-2) + n! for n >= 2, a(0) = 1, a(1) = 1", range(4)),
        ("a(n) = a(n-1) + a(n-2) + a(n-3) + 1/n for n >= 3, a(0) = 0, a(1) = 0, a(2) = 1", range(5)),
        ("a(n) = 3n*a(n-1) - (3n^2-3n+1)a(n-2) + (n-1)^3*a(n-3) for n >= 3, a(0) = 1, a(1) = 0, a(2) = 0", range(5)),
    ],
)
def test_substitution_gives_the_terms(text, indices):
    x = solve(text)
    formula = closed_form(x, n)
    assert_agrees(formula, x, indices)
    assert latex(formula)


def test_the_variable_of_a_sum_differs_from_the_index():
    formula = closed_form(solve("a(n) = a(n-1) + n! for n >= 1, a(0) = 1"), k)
    assert formula.subs(k, 3).doit() == sum(map(plain_factorial, range(4)))


def test_an_inner_sum_is_not_summed_symbolically():
    x = solve(
        "a(n) = a(n-1) + b(n)/n for n >= 1, a(0) = 0", known={"b": solve("a(n) = a(n-1) + 1/n! for n >= 1, a(0) = 1")}
    )
    formula = closed_form(x, n)
    assert len(formula.atoms(Sum)) == 2
    assert_agrees(formula, x, range(4))
    assert pickle.loads(pickle.dumps(formula)) == formula


def test_residue_classes_are_preferred_to_deeper_sums():
    x = solve("a(n) = -a(n-3) + 1/n for n >= 3, a(0) = 1, a(1) = 0, a(2) = 0")
    formula = closed_form(x, n)
    assert formula.has(Mod(n, 3))
    assert_agrees(formula, x, range(6))


def test_rising_factorials_serve_both_sides():
    assert closed_form(solve("a(n) = (4n-3)a(n-1), a(0) = 1"), n) == 4**n * RisingFactorial(Rational(1, 4), n)


@pytest.mark.parametrize(
    ("text", "summand"),
    [
        ("a(n) = (n+3)a(n-1) + (n-1)a(n-2) for n >= 2, a(0) = 1, a(1) = 4", (-1) ** k / factorial(k)),
        ("a(n) = 5a(n-1) + (n-1)^2*a(n-2) for n >= 2, a(0) = 0, a(1) = 1", (-1) ** k / k),
    ],
)
def test_a_polynomial_solution_is_not_left_under_the_sum_sign(text, summand):
    x = solve(text)
    formula = closed_form(x, n)
    assert [total.function for total in formula.atoms(Sum)] == [summand]
    assert_agrees(formula, x, range(4))


@pytest.mark.parametrize(
    "text",
    [
        "n^3*a(n) = (34n^3-51n^2+27n-5)a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5",
        "(n+2)a(n) = (2n+1)a(n-1) + (3n-3)a(n-2), a(0) = 1, a(1) = 1",
    ],
)
def test_apery_and_motzkin_numbers_have_no_hypergeometric_form(text):
    with pytest.raises(NoFormulaError, match="no hypergeometric form exists"):
        closed_form(solve(text))


def test_nothing_is_said_not_to_exist_on_a_finite_range():
    with pytest.raises(NoFormulaError, match="none was found"):
        closed_form(solve("a(n) = n*a(n-1) + a(n-2) for 2 <= n <= 40, a(0) = 1, a(1) = 1"))


def equation_text(operator):
    return " + ".join(f"({c.str(var='n')})*a(n-{j})" for j, c in enumerate(operator.coefficients)) + " = 0"


#: The weight, the base, the tops and the bottoms of the ratio (as 2n + c), and the root of a linear factor.
TERMS = st.tuples(
    st.sampled_from([1, -2, 3]),
    st.sampled_from([1, -1, 2, 3]),
    st.lists(st.integers(-6, 3), max_size=2),
    st.lists(st.integers(-1, 3), max_size=1),
    st.integers(-2, 6),
)


@settings(max_examples=max(settings().max_examples // 5, 8))
@given(st.lists(TERMS, min_size=1, max_size=3))
def test_a_sum_of_hypergeometric_terms_is_found_from_its_equation(terms):
    def term(m):
        return sum(
            weight * (m - root) * prod(ratio(j, *rest) for j in range(1, m + 1)) for weight, *rest, root in terms
        )

    def ratio(j, base, tops, bottoms):
        return Fraction(base * prod(2 * j + c for c in tops), prod(2 * j + c for c in bottoms))

    def operator_of(_, base, tops, bottoms, root):
        lead = prod((2 * N + c for c in bottoms), start=N - root - 1)
        return ShiftOperator([lead, prod((2 * N + c for c in tops), start=-base * (N - root))])

    operator = reduce(of_sum, (operator_of(*parts) for parts in terms))
    rows = [
        m for m in range(operator.order, 60) if operator.residual(m, list(map(term, range(m - operator.order, m + 1))))
    ]
    first = max(rows, default=operator.order - 1) + 1
    given_at = {*range(first), *(m for m in integer_roots(operator.coefficients[0]) if m >= 0)}
    x = solve(f"{equation_text(operator)} for n >= {first}", {m: term(m) for m in given_at})
    formula = closed_form(x, n, start=0)
    assert [S(formula).subs(n, m) for m in (*range(10), 40)] == [term(m) for m in (*range(10), 40)]


@pytest.mark.parametrize(
    "coefficients",
    [[N, 1 - 2 * N, N - 1], [N**0, 0 * N, -N], [N**0, 3 - 2 * N, N**2 - 4 * N + 2], [N - 5, -N * (N - 4)]],
)
def test_a_basis_is_independent_and_solves_the_operator(coefficients):
    operator = ShiftOperator(coefficients)
    basis, order = basis_formulas(operator, n), operator.order
    first = max(formula.span.low for formula in basis)
    rows = [[formula.value(m) for m in range(first, first + order + 2)] for formula in basis]
    assert Matrix([[Rational(str(value)) for value in row] for row in rows]).rank() == order
    for formula, row in zip(basis, rows, strict=True):
        assert operator.residual(first + order + 1, row) == 0
        assert_agrees(formula.expression, dict(enumerate(row, first)), range(first, first + 3))


def test_a_basis_says_how_much_is_missing():
    bessel = ShiftOperator([N**0, -N, -(N**0)])
    with pytest.raises(NoFormulaError, match="no hypergeometric form exists"):
        basis_formulas(bessel, n)
    with pytest.raises(NoFormulaError, match="Only 1 of 3"):
        basis_formulas(bessel * ShiftOperator([N**0, -(N**0)]), n)


def test_rational_functions_are_found_from_their_ratios():
    function = Quotient(shifted(N**2 + 1, 3) * N, fmpz_poly([1, 2]) ** 2)
    assert (with_ratio(function.ratio()) / function).degree == 0
    assert with_ratio(Quotient(2 * N + 1, 2 * N)) is None
    assert with_ratio(Quotient(2)) is None


def test_partial_fractions_and_polynomial_sums_add_up():
    function = Quotient(N + 7, N**2 * (N**2 + 1) ** 2)
    assert sum((part.quotient() for part in partial_fractions(function)), UNIT) == function + UNIT
    assert polynomial_sum(fmpq_poly([1, 0, 3]))(4) == fmpq(sum(1 + 3 * j * j for j in range(1, 5)))


def test_formulas_for_published_sequences_give_their_terms(oeis):
    answered = 0
    for record in [record for record in oeis if record["kind"] == "polynomial"][::25]:
        offset, terms = record["offset"], dict(enumerate(map(int, record["terms"]), record["offset"]))
        values = {m: terms[m] for m in range(offset, offset + record["given"])}
        with suppress(NoFormulaError, UnderdeterminedError):
            formula = closed_form(solve(record["equation"], values, start=offset), n)
            assert_agrees(formula, terms, [offset, offset + 1, offset + 8])
            answered += 1
    assert answered >= 5
