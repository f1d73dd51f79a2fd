"""Advice must work: each test provokes an error, finds the advice in its message, and follows it."""

import re
from fractions import Fraction
from itertools import count, islice

import pytest
import sympy

import zseq
from zseq import (
    GF,
    QQ,
    Equation,
    Frieze,
    Recurrence,
    Shape,
    Subspace,
    Symbolic,
    ZMatrix,
    ZseqError,
    ZVector,
    limits,
    solve,
)

FIB = Recurrence.constant([1, 1])
DOUBLING = Recurrence.constant([2])
COLLIDING = Recurrence.periodic([[1, 1], [1]])
ONES = ZVector(lambda n: 1)


def advises(advice, call, *arguments, **options):
    """The match of a pattern in the message of the error that the call raises."""
    with pytest.raises(ZseqError, match=advice) as caught:
        call(*arguments, **options)
    return re.search(advice, str(caught.value))


def rule(n):
    return [1, 1]


@pytest.mark.parametrize(
    ("text", "advice", "mended", "term"),
    [
        ("a(n) = a(n-1) + [n/2]", r"floor\(", "a(n) = a(n-1) + floor(n/2)", 5),
        ("a(n) = a(n-1) + 2^2n", "Add brackets", "a(n) = a(n-1) + 2^(2n)", 341),
        ("a(n) = a(n-1)/2n", "Add brackets", "a(n) = a(n-1)/(2n)", Fraction(1, 384)),
        ("a(n) = a(n-1) + n mod 2", "Add brackets", "a(n) = a(n-1) + (n mod 2)", 3),
        ("a(n) = 2a(n-1)  (3)", r"add \*", "a(n) = 2a(n-1) * (3)", 1296),
        ("a(n) = a(n-1) + 2 3", r"Add \*", "a(n) = a(n-1) + 2*3", 25),
        ("a_n = a_n-1 + 1", "Use braces", "a_n = a_{n-1} + 1", 5),
        ("a(n) = (2a(n-1)", "Add its partner", "a(n) = (2a(n-1))", 16),
        ("a(n) = 1½a(n-1)", r"\(1/2\)", "a(n) = (1 + (1/2))a(n-1)", Fraction(81, 16)),
        ("a(n) = a(n-1), a(n) = a(n-2)", "own condition", "a(n) = a(n-1) if n is odd, a(n) = a(n-2) if n is even", 1),
        ("a(n) = a(n-1) + \frac{1}{2}", "raw string", r"a(n) = a(n-1) + \frac{1}{2}", 3),
        ("a(n) = 2a(n-1) for n in N", "n >= 1", "a(n) = 2a(n-1) for n >= 1", 16),
    ],
)
def test_a_refused_text_is_read_once_mended_as_advised(text, advice, mended, term):
    advises(advice, Equation, text)
    assert solve(mended, {0: 1})[4] == term


def test_a_modulus_or_a_parameter_moves_into_the_field():
    advises(r"field=GF\(7\)", Equation("a(n) = 3a(n-1) mod 7").recurrence)
    assert solve("a(n) = 3a(n-1)", [1], field=GF(7))[4] == 81 % 7
    advises(r'field=Symbolic\("t"\)', Equation, "a(n) = t*a(n-1)")
    assert str(solve("a(n) = t*a(n-1)", [1], field=Symbolic("t"))[3]) == "t^3"
    assert str(solve("a(n) = t*a(n-1)", [1], field=sympy.QQ.frac_field(sympy.Symbol("t")))[3]) == "t**3"


def test_a_changing_lag_is_given_as_text_or_as_a_function():
    assert solve("a(n) = a(floor(n/2)) + 1", [0], start=1)[1000] == 9
    assert Recurrence(lambda n: {n - n // 2: 1}).solve_from(1, [0], rhs=1)[1000] == 9


@pytest.mark.parametrize(
    ("text", "field", "index"),
    [
        ("a(n) = a(n-1) + a(n-2), a(0) = 1", QQ, 5),
        ("a(n) = a(n-1) + 1/n, a(0) = 0", QQ, -3),
        ("(n-4)a(n) = (n-4)a(n-1), a(0) = 1", QQ, 9),
        ("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1", GF(7), 8),
    ],
)
def test_the_value_that_is_asked_for_settles_the_term(text, field, index):
    asked = int(advises(r"value for a\((-?\d+)\)", solve(text, field=field).__getitem__, index)[1])
    x = solve(text, {asked: 5}, field=field)
    assert x[asked] == 5
    assert x[index] == x[index - 1 : index + 1][1]


def test_a_contradiction_goes_with_a_range_or_without_the_symmetry():
    advises("state a range", solve, "a(n) = 2a(n-1), a(0) = 1, a(2) = 5")
    assert solve("a(n) = 2a(n-1) for n >= 3, a(0) = 1, a(2) = 5")[3] == 10
    advises("drop the symmetry", solve, "a(n) = a(-n) = 2a(n-1), a(0) = 1")
    assert solve("a(n) = 2a(n-1), a(0) = 1")[3] == 8


def test_an_equation_that_is_no_matrix_has_its_own_methods():
    equation = Equation("(n-2)a(n) = a(n-1)")
    advises("Use its solve, dimension and basis", equation.recurrence)
    assert equation.dimension() == len(equation.basis()) == 1
    assert equation.solve({2: 6})[5] == 1


def test_an_equation_without_a_dimension_is_not_sent_to_dimension():
    equation = Equation("n*a(n) = a(n-1)", field=GF(5))
    advises("Use its solve.", equation.dimension)
    assert equation.solve({1: 2})[2] == 1


def test_a_guess_gives_a_function_its_closed_form():
    x = ZVector(lambda n: 3 * n + 1)
    advises("guess", zseq.closed_form, x)
    assert str(zseq.closed_form(zseq.guess(x[0:12]).solve())) == "3*n + 1"


def test_fields_and_numbers_are_accepted_in_the_advised_form():
    assert QQ(advises(r'write.*?"(.*?)"', QQ, 0.1)[1]) == Fraction(1, 10)
    advises("get_field", Recurrence.constant, [2], field=sympy.ZZ)
    assert Recurrence.constant([2], field=sympy.ZZ.get_field()).solve({0: 1})[3] == 8
    advises(r"int\(\)", QQ, GF(7)(3))
    assert QQ(int(GF(7)(3))) == 3


@pytest.mark.parametrize("C", [FIB, Recurrence(rule), Recurrence.periodic([[1, -1], [2, -1, 0, 1]])])
def test_the_indices_that_are_asked_for_complete_the_values(C):
    asked = advises(r"Also give x at (.*)\.", lambda: C.solve({0: 1})[9])[1]
    x = C.solve({0: 1} | {int(n): 2 for n in asked.split(",")})
    assert (C @ x)[-5:10] == [0] * 15


def test_values_that_contradict_the_rows_stand_in_solve_from():
    forced = advises(r"force x\[1\] = (\d+).*solve_from", DOUBLING.solve, {0: 1, 1: 3})[1]
    assert DOUBLING.solve({0: 1, 1: forced})[2] == 4
    assert DOUBLING.solve_from(0, {0: 1, 1: 3})[0:3] == [1, 3, 6]


def test_a_one_sided_solution_gets_its_missing_value_or_its_left_side():
    asked = advises(r"Give a value for x\[(\d+)\]", lambda: FIB.solve_from(0, [1])[4])[1]
    x = FIB.solve_from(0, {0: 1, int(asked): 1})
    advises("use solve", x.__getitem__, -1)
    assert FIB.solve({0: 1, 1: 1})[-1:5] == [0, *x[0:5]]


def test_values_off_a_history_go_to_solve():
    advises("Index -1 .* Give one", FIB.extend, 0, {0: 1})
    advises("use solve", FIB.extend, 0, {-1: 0, 0: 1, 2: 2})
    assert FIB.solve({-1: 0, 0: 1, 2: 2})[4] == FIB.extend(0, {-1: 0, 0: 1})[4] == 5


def test_a_bare_rule_answers_with_a_promise_or_for_some_rows():
    C = Recurrence(rule)
    advises("dimension=d, or give the far left", C.dimension)
    assert Recurrence(rule, dimension=2).dimension() == FIB.then(C, 0).dimension() == 2
    advises("Promise dimension=d, or .*islice", list, C.history(0))
    assert list(Recurrence(rule, dimension=2).history(0)) == list(islice(C.history(0), 2)) == [0, -1]
    advises(r"rows=range\(a, b\), or give both ends", C.is_reduced)
    advises(r"rows=range\(a, b\), or give both ends", C.is_equivalent, FIB)
    closed = FIB.then(C, 0).then(FIB, 9)
    assert C.is_reduced(rows=range(9)) and C.is_equivalent(FIB, rows=range(9))
    assert closed.is_reduced() and closed.is_equivalent(FIB)
    advises(r"S\.preimage", C.shape.siteswap)
    assert C.shape.preimage(0) == 2


def test_colliding_rows_are_declared_or_reduced():
    def once(n):
        return [1, 1] if n == 3 else [1]

    advises("regular_below=L", lambda: Recurrence(once).solve({5: 2})[0])
    assert Recurrence(once, regular_below=3).solve({5: 2})[0:6] == [1, 1, 1, 2, 2, 2]
    advises(r"Recurrence\.periodic", lambda: Recurrence(COLLIDING.coefficients).solve({0: 4})[-4])
    assert COLLIDING.solve({0: 4})[-4] == 1
    advises(r"C\.reduced\(\)\.shape", COLLIDING.shape.dimension)
    assert COLLIDING.reduced().shape.dimension() == 1


def test_the_reversal_of_a_rule_has_rows_once_it_is_reduced():
    advises(r"C\.reduced\(\).*only if C is reduced", Recurrence(rule).reversal().coefficients, 0)
    assert Recurrence(rule).reduced().reversal().coefficients(0) == [1, 1]


def test_a_quasiperiod_needs_periodic_rows():
    C, bare = Recurrence.periodic([[1, -1]]), Recurrence(lambda n: [1, -1])
    for undecided in (bare, C.then(bare, 0)):
        advises(r"Recurrence\.periodic", zseq.quasiperiod, undecided, 3)
    advises(r"quasiperiod\(C, n\)", zseq.dual, C, 2)
    assert zseq.dual(C, next(n for n in count(1) if zseq.quasiperiod(C, n))).dimension() == 1


def test_products_and_adjugates_exist_once_the_zeros_are_declared():
    def lower(a, b):
        return int(b <= a)

    def step(n):
        return int(n >= 0)

    advises("support= for a ZVector, band= for a ZMatrix", ZMatrix(lower).__matmul__, ZVector(step))
    assert (ZMatrix(lower, band=(None, 0)) @ ZVector(step, support=(0, None)))[3] == 4
    advises(r"band=\(None, 0\) for lower", ZMatrix(lower).adjugate)
    assert ZMatrix(lower, band=(None, 0)).adjugate()[3, 1:4] == [0, -1, 1]


@pytest.mark.parametrize("C", [COLLIDING, Recurrence(rule)])
def test_the_product_with_the_pivots_has_an_adjugate_once_reduced(C):
    advises(r"C\.reduced\(\)", lambda: (C @ C.pivot_matrix()).adjugate())
    product = C.reduced() @ C.reduced().pivot_matrix()
    assert (product @ product.adjugate())[0, 0:4] == [1, 0, 0, 0]


def test_infinite_objects_are_read_in_the_advised_way():
    advises(r"x\.forward\(n\)", ONES.__getitem__, slice(0, None))
    advises("Take a slice", list, ONES)
    assert list(islice(ONES.forward(0), 2)) == ONES[0:2] == [1, 1]
    advises(r"M\.row\(a\)", FIB.__getitem__, 2)
    assert FIB.row(2)[0:3] == [-1, -1, 1]
    advises("use `@`", FIB.__mul__, FIB)
    assert (FIB @ FIB).dimension() == 4
    shared = count()
    advises("its own", ZVector.from_generators, shared, shared)
    advises("endless generator", ZVector.from_generators([0], [0]).__getitem__, 1)
    assert ZVector.from_generators(count(), count())[-2:2] == [1, 0, 0, 1]


def test_a_span_works_without_the_sequence_that_is_named():
    V = Subspace.span([ONES, ZVector.unit(0)])
    advises("Leave that sequence out, or use rank and defects", V.recurrence)
    assert (V.rank(-1, 1), V.defects(-1, 1)) == (2, [(-1, 1)])
    assert Subspace.span([ONES]).recurrence().coefficients(0) == [1]


def test_patterns_friezes_and_pictures_are_accepted_in_the_advised_form(tmp_path):
    advises(r"\{40\}", Shape.from_siteswap, "4 0!")
    assert Shape.from_siteswap("{40}").dimension() == 40
    advises("Include both rows of 1s", Frieze, [[1], [1, 2]])
    assert Frieze([[1], [1, 2], [1]]).k == 2
    advises("Give a < b", FIB.draw, 3, 3)
    advises(r"End the name in \.svg", FIB.draw(3, 4).save, tmp_path / "fib.png")
    FIB.draw(3, 4).save(tmp_path / "fib.svg")
    assert "<svg" in (tmp_path / "fib.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("read", "expected"),
    [
        (lambda: DOUBLING.solve({0: 1})[500], 2**500),
        (lambda: ONES[0:500], [1] * 500),
        (lambda: Shape(lambda a: a - 500).preimage(0), 500),
    ],
    ids=["bits", "steps", "search"],
)
def test_raising_the_limit_that_is_named_is_enough(read, expected):
    with limits(max_bits=100, max_steps=100, max_search=100):
        name = advises(r"zseq\.limits\((\w+)=", read)[1]
        with limits(**{name: 10**4}):
            assert read() == expected


def test_no_higher_limit_is_advised_where_none_would_do():
    advises(r"whatever max_bits is.*GF\(p\)", DOUBLING.solve({0: 1}).__getitem__, 10**18)
    assert Recurrence.constant([2], field=GF(101)).solve({0: 1})[10**18] == pow(2, 10**18, 101)
