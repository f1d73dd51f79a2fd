import random
from functools import reduce
from itertools import product

import pytest
from flint import fmpq, fmpq_poly

from zseq import limits
from zseq.errors import LimitError
from zseq.operators.closure import IDENTITY, of_product, of_sum
from zseq.operators.hypergeometric import conjugates
from zseq.operators.hypergeometric.polynomials import OVER_RATIONALS, FieldPolynomial
from zseq.operators.hypergeometric.reduction import operator_of, right_quotient
from zseq.operators.hypergeometric.sieve import Weight, matches
from zseq.operators.hypergeometric.solutions import hypergeometric_solutions
from zseq.operators.hypergeometric.terms import Factor, HypergeometricTerm
from zseq.operators.shift import ONE, N, ShiftOperator

X = fmpq_poly([0, 1])


def operator(*coefficients):
    return ShiftOperator(ONE * c for c in coefficients)


def lclm(operators):
    return reduce(of_sum, operators, IDENTITY).primitive()


APERY = operator(N**3, -(34 * N**3 - 51 * N**2 + 27 * N - 5), (N - 1) ** 3)
MOTZKIN = operator(N + 2, -2 * N - 1, 3 - 3 * N)
RISING_SQRT2 = operator(1, 3 - 2 * N, N**2 - 4 * N + 2)
FIBONACCI = operator(1, -1, -1)


def assert_solves(term, equation):
    """Multiply the ratios out at plain integers, far from any root."""
    top, bottom = term.ratio()
    for n in (1009, 2003):
        value, total = fmpq_poly([1]), fmpq_poly()
        for j, coefficient in enumerate(equation.coefficients):
            total += value * coefficient(n)
            value = value * bottom(n - j) * top(n - j).xgcd(term.modulus)[1] % term.modulus
        assert not total


def solved(equation):
    found = hypergeometric_solutions(equation)
    for term in found.terms:
        assert_solves(term, equation)
    return found


def random_term(rng, modulus):
    def number():
        return fmpq_poly([fmpq(rng.randint(-4, 4), rng.choice([1, 1, 2])) for _ in range(modulus.degree())])

    def line():
        return FieldPolynomial.from_coefficients([number(), X**0], modulus)

    factors = tuple(Factor(line(), rng.choice([-1, 1, 1])) for _ in range(rng.randint(0, 2)))
    top, bottom = (line() ** rng.randint(0, 1) for _ in "ab")
    return HypergeometricTerm(modulus, number() or X**0, factors, top, bottom)


def random_operators(seed):
    rng = random.Random(seed)
    fields = [OVER_RATIONALS] * 6 + [X**2 - 2, X**2 + 1, X**2 - X - 1, X**3 - 2]
    terms = [random_term(rng, rng.choice(fields)) for _ in range(rng.randint(1, 2))]
    terms.append(terms[0]._replace(numerator=random_term(rng, terms[0].modulus).numerator))
    return [operator_of(term) for term in terms[: 2 if terms[0].conjugates > 1 else 3]]


@pytest.mark.parametrize("seed", range(25))
def test_the_lclm_of_random_terms_gives_them_back(seed):
    equation = lclm(random_operators(seed))
    found = solved(equation)
    assert found.complete and found.dimension == equation.order
    assert lclm(map(operator_of, found.terms)) == equation


@pytest.mark.parametrize("seed", range(8))
def test_terms_are_found_under_a_left_factor(seed):
    inner = lclm(random_operators(seed)[:2])
    found = solved(MOTZKIN * inner)
    assert found.complete and lclm(map(operator_of, found.terms)) == inner


@pytest.mark.parametrize(
    "equation",
    [APERY, MOTZKIN, operator(1, 0, -N), operator(1, -1, 1 - N), operator(N**2 + 1, N, N**2 - 3), operator(N)],
)
def test_none_exists(equation):
    assert hypergeometric_solutions(equation) == ([], None)


def test_an_algebraic_constant():
    (term,) = solved(operator(1, -N, -N * (N - 1))).terms
    assert (term.modulus, term.constant) == (X**2 - X - 1, X)
    assert term.factors == (Factor(FieldPolynomial.of(X, term.modulus), 1),)


def test_an_algebraic_parameter():
    (term,) = solved(RISING_SQRT2).terms
    ((line, exponent),) = term.factors
    assert (term.constant, exponent, line.degree()) == (1, 1, 1)
    assert line(1) ** 2 % term.modulus == 2
    assert line.as_rational() is None and "α" in repr(line) and hash(line) == hash(line * 1)


def test_a_constant_and_a_parameter_from_different_fields():
    assert [term.conjugates for term in solved(of_product(RISING_SQRT2, FIBONACCI)).terms] == [4]


def test_the_field_is_the_least_one_and_not_that_of_the_roots():
    modulus = X**2 - 2
    one = FieldPolynomial.of(1, modulus)
    cubic = FieldPolynomial.from_coefficients([X, X**0, X * 0, X**0], modulus)
    equation = operator_of(HypergeometricTerm(modulus, X**0, (Factor(cubic, 1),), one, one))
    (term,) = solved(equation).terms
    assert (term.conjugates, [factor.polynomial.degree() for factor in term.factors]) == (2, [3])


def test_polynomials_that_no_small_field_splits_are_ruled_out():
    assert conjugates.may_split(X**4 - 2, 2) and conjugates.may_split(X**5 - X - 1, 5)
    assert not conjugates.may_split(X**5 - X - 1, 4) and not conjugates.may_split(X**40 - X - 1, 4)
    assert conjugates.may_split(X**2 - fmpq(103, 101), 2)


def test_wide_balls_are_narrowed_or_reported(monkeypatch):
    monkeypatch.setattr(conjugates, "_PRECISIONS", [64, 256])
    assert solved(RISING_SQRT2).dimension == 2
    monkeypatch.setattr(conjugates, "_PRECISIONS", [64])
    assert "told apart" in solved(RISING_SQRT2).obstacle


def test_similar_terms_are_separated_by_their_poles():
    found = solved(lclm([operator(N, 1 - N), operator(N + 3, -N - 2), operator(N**2 - 2 * N + 2, -(N**2) - 1)]))
    functions = {(str(term.numerator), str(term.denominator)) for term in found.terms}
    assert functions == {("(1)", "(n)"), ("(1)", "(n + 3)"), ("(n^2 + 1)", "(1)")}


@pytest.mark.parametrize(
    "parts",
    [
        [operator(N, -N - 10**6)],
        [operator(N, -N - 10**6), operator(1, -1)],
        [operator(1, -N - 10**30), operator(1, -2 * N)],
        [operator(N + 10**6, 1 - N - 10**6), operator(N, 1 - N)],
        [operator(N, -N - 80), operator(1, -1)],
    ],
)
def test_singularities_far_apart(parts):
    found = solved(lclm(parts))
    assert found.complete and lclm(map(operator_of, found.terms)) == lclm(parts)


def test_a_polynomial_of_too_high_a_degree_leaves_the_search_incomplete():
    def charlier(degree):
        return operator(1, degree - N, N - 1)

    assert [term.numerator.degree() for term in solved(charlier(30)).terms] == [30]
    assert "max_search" in solved(charlier(10**6)).obstacle


def test_limits_are_reported_and_what_lies_within_them_is_found():
    found = solved(operator(1, *[0] * 69, -2) * operator(1, -3))
    assert found.dimension == 1 and "number field" in found.obstacle
    with limits(max_steps=10), pytest.raises(LimitError, match="hypergeometric"):
        hypergeometric_solutions(APERY)


def test_the_sieve_agrees_with_trying_everything():
    rng = random.Random(0)
    options = [[Weight(e, rng.randrange(50)) for e in range(-1, 2)] for _ in range(5)]
    for slack in (0, 3):
        expected = [
            indices
            for indices in product(range(3), repeat=5)
            for chosen in [[weights[i] for weights, i in zip(options, indices, strict=True)]]
            if sum(w.slope for w in chosen) == 1 and (sum(w.residue for w in chosen) - 2 + slack) % 17 <= 2 * slack
        ]
        assert expected and matches(options, [Weight(1, 2)], 17, slack) == expected


def test_right_division():
    factor = operator_of(HypergeometricTerm.with_ratio(4 * N - 2, N + 1))
    assert factor == operator(N + 1, 2 - 4 * N)
    for inner in (factor, RISING_SQRT2):
        for whole in (of_sum(inner, APERY), operator(1, 0, N) * inner):
            quotient, scale = right_quotient(whole, inner)
            assert quotient * inner == operator(scale) * whole
    assert right_quotient(APERY, factor) is None
    assert right_quotient(factor, APERY) is None
