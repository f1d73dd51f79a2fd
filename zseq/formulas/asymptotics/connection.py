"""The constants that connect a sequence to the formal solutions of its rule.

A window of exact far terms gives a square linear system for them. Its error comes from cutting the series off, and
falls like a high power of the distance. So the digits on which two distances agree are taken as confirmed, and a
constant that is zero never has any (Wimp and Zeilberger, "Resurrecting the asymptotics of linear recurrences").
At order 1 the constant is a product of gamma values, and needs no far term.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from math import log10
from typing import Any, NamedTuple

from flint import acb, arb, arb_mat, fmpq_poly

from zseq.fields.algebraic.moduli import roots_of
from zseq.fields.algebraic.roots import only_one, precision
from zseq.fields.protocols import Rational
from zseq.formulas.asymptotics.branches import Branch
from zseq.limits import check_steps, current
from zseq.operators.shift import ShiftOperator

_NEAREST = 1000
#: After two rounds, no jump may take more than this share of `max_steps`.
_SHARE = 5


class Tail(NamedTuple):
    """Terms that solve the operator from the index `first` on, with no singular row."""

    operator: ShiftOperator
    first: int
    read: Callable[[range], Sequence[Rational]]


def sure_digits(ball: arb) -> int:
    return max(int(ball.rel_accuracy_bits() * log10(2)) - 1, 0) if ball.is_finite() and not ball.contains(0) else 0


def vanishing_bits(tail: Tail) -> int:
    """A constant with this many leading zero bits is taken for zero.

    Values of `h` bits can be chosen to make a constant as small as `2**(-order·h)`, and a singular point at `s` brings
    in factors like `s!`. The bound is several times what all of these could do together. It is not a theorem.
    """
    operator = tail.operator
    terms = tail.read(range(tail.first, tail.first + operator.order))
    size = sum(int(term.numerator).bit_length() + int(term.denominator).bit_length() for term in terms)
    size += sum(c.height_bits() for c in operator.coefficients)
    with precision(64):
        roots = [root.ball() for end in (0, -1) for root, _ in roots_of(fmpq_poly(operator.coefficients[end]))]
        furthest = max([abs(tail.first), *(int(abs(root).upper().ceil().fmpq().p) for root in roots)])
    size += (operator.degree + 1) * furthest * furthest.bit_length()
    return 1000 + 4 * operator.order * size


class Fit(NamedTuple):
    #: For each branch, the factor of its real part, and that of its imaginary part if it has one.
    constants: dict[Branch, list[arb]]
    #: The series were cut off at `n**-depth`.
    depth: int
    #: The furthest index that was read.
    reach: int


def _ball(term: Rational) -> arb:
    return arb(int(term.numerator)) / arb(int(term.denominator))


def _solve(branches: Sequence[Branch], window: range, terms: Sequence[Rational], depth: int) -> list[arb]:
    columns = []
    for branch in branches:
        values = branch.values(window, depth)
        columns.append([value.real for value in values])
        if not branch.is_real:
            columns.append([value.imag for value in values])
    right = arb_mat([[_ball(term)] for term in terms])
    solution: list[arb] = arb_mat(columns).transpose().solve(right, nonstop=True, algorithm="lu").entries()
    return solution


def _fit(tail: Tail, branches: Sequence[Branch], distance: int, depth: int) -> Fit:
    order = tail.operator.order
    windows = [range(n, n + order) for n in (distance, distance + distance // 2)]
    terms = [tail.read(window) for window in windows]
    # Solutions that differ by a power of n are nearly parallel on a window, which costs bits for each of them.
    powers = 2 * depth + order * (tail.operator.degree + 2)
    with precision(128 + powers * distance.bit_length() + 2 * max(branch.height(depth) for branch in branches)):
        near, far = (_solve(branches, window, given, depth) for window, given in zip(windows, terms, strict=True))
        balls = iter([b + arb(0, abs(a - b).upper()) for a, b in zip(near, far, strict=True)])
    constants = {branch: [next(balls) for _ in range(1 if branch.is_real else 2)] for branch in branches}
    return Fit(constants, depth, windows[-1][-1])


def _gamma_constant(tail: Tail, digits: int) -> arb:
    """Each factor `n - a` of the ratio gives `Γ(n + 1 - a)`, which is `√(2π)·(n/e)**n·n**(1/2 - a)` to first order."""
    (lead, last), first = tail.operator.coefficients, tail.first
    (term,) = tail.read(range(first, first + 1))

    def accurate() -> list[arb]:
        base = -arb(last.leading_coefficient()) / arb(lead.leading_coefficient())
        constant = acb(_ball(term) / base**first)
        for polynomial, sign in ((lead, 1), (last, -1)):
            roots: list[Any] = polynomial.complex_roots()  # FLINT's stubs leave out the multiplicities.
            for root, times in roots:
                constant *= ((first + 1 - root).gamma() / (2 * arb.pi()).sqrt()) ** (sign * times)
        return [constant.real] if sure_digits(constant.real) > digits + 2 else []

    return only_one(accurate)


def fits(tail: Tail, branches: Sequence[Branch], digits: int, depth: int) -> Iterator[Fit]:
    """Better and better ones, while they can be afforded. Their series go at least down to `n**-depth`."""
    operator = tail.operator
    if operator.order == 1:
        yield Fit({branches[0]: [_gamma_constant(tail, digits)]}, depth, tail.first)
        return
    distance = max(_NEAREST, 4 * digits**2 // 5, tail.first)
    depth += int((digits + 14) / log10(distance / 16)) if distance > tail.first else digits + 8
    for attempt in count():
        steps = 10 * distance * (operator.degree + 1) * operator.order**2
        if attempt and steps * (_SHARE if attempt > 1 else 1) > current().max_steps:
            return
        check_steps(steps, "Fitting the constants of the asymptotics")
        yield _fit(tail, branches, distance, depth)
        distance, depth = 4 * distance, depth + 6
