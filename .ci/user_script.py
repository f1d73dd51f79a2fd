"""A user's script. Against the installed wheel, and without our stubs, mypy must see these types and no Any."""

from collections.abc import Iterator
from fractions import Fraction
from typing import SupportsFloat, assert_type

from zseq import (
    GF,
    QQ,
    Equation,
    Frieze,
    Rational,
    Recurrence,
    Residue,
    Subspace,
    Symbolic,
    SymbolicTerm,
    ZMatrix,
    ZVector,
    guess,
    plain,
    solve,
)


class Fractions:
    zero, one = Fraction(0), Fraction(1)

    def __call__(self, value: int | Fraction) -> Fraction:
        return Fraction(value)

    def divide(self, a: Fraction, b: Fraction) -> Fraction:
        return a / b

    def is_zero(self, a: Fraction) -> bool:
        return a == 0


C = Recurrence.constant([1, 1])
fib = C.solve({0: 0, 1: 1})
assert_type(fib, ZVector[Rational])
assert_type(fib[-3:4], list[Rational])
assert_type(fib.backward(), Iterator[Rational])
assert_type(2 * fib[5] + fib[6] ** 2 % 7, Rational)
assert_type(QQ.divide(fib[5], fib[6]), Rational)
assert_type((3 * fib - fib.shift(1) * fib)[0], Rational)
assert_type(C @ C, Recurrence[Rational])
assert_type((C @ C.solution_matrix()).T[0:2, 0:2], list[list[Rational]])
assert_type(C @ fib, ZVector[Rational])
assert_type(ZMatrix(lambda a, b: a + b)[0, 0], Rational)
assert_type(ZVector(lambda n: n)[0], Rational)
assert_type(Subspace.span([fib]).recurrence(), Recurrence[Rational])
assert_type(Frieze.from_quiddity([1, 1, 1]).rows, list[list[Rational]])
assert_type(solve("a(n) = 2a(n-1)", [1])[3], Rational)
assert_type(guess(fib[0:9]), Equation[Rational] | None)
assert_type(Recurrence(lambda n: [n, 1], field=GF(7)).solve({0: 0, 1: 1})[9], Residue)
assert_type(Equation("a(n) = a(n-1)", field=GF(7)).basis(), list[ZVector[Residue]])
assert_type(Recurrence.periodic([[2]], field=Fractions()).solve({0: 1})[-1], Fraction)
assert_type(fib[4] ** -1, SupportsFloat)
assert_type(fib[4] ** len(fib[0:3]), SupportsFloat)
assert_type(plain(fib[4]), int | Fraction)
assert_type(plain(fib[0:4]), list[int | Fraction])
assert_type(plain(C[0:2, 0:2]), list[list[int | Fraction]])
assert_type(plain(fib.forward()), Iterator[int | Fraction])
formula = Recurrence.constant(["r"], field=Symbolic()).solve({0: 1})[3]
assert_type(formula, SymbolicTerm)
assert_type((1 - formula / 2) ** -2 * formula.subs(r=2).numerator, SymbolicTerm)
residue = GF(7)(-1)
assert_type(residue**-1, Residue)
assert_type(plain(residue), int)
assert_type(plain([residue]), list[int])
print(residue == 6, residue != 0, {residue, residue + 1})
print(int(fib[10]), fib[3] < fib[4], fib[10] == 55)
