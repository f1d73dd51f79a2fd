"""The formal solutions of an operator as functions of a real n: their values in balls, and their exact sizes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import acb, arb, fmpq, fmpq_poly

from zseq.fields.algebraic.roots import Root, ball_of, precision
from zseq.fields.rationals import to_fmpq
from zseq.formulas.asymptotics.extensions import Number
from zseq.formulas.asymptotics.formal import FormalSolution, Series, formal_solutions
from zseq.formulas.asymptotics.reals import Complex, Real
from zseq.formulas.radicals import sign_of
from zseq.operators.shift import ShiftOperator

#: A series whose last terms are this small is summed as it stands.
_SETTLED = 1e-24


class Size(NamedTuple):
    """`n**power·log(n)**logarithms`. They compare as they grow."""

    power: Real
    logarithms: int


class Monomial(NamedTuple):
    size: Size
    #: By how much its power of n is below that of the first term.
    drop: Fraction
    coefficient: Complex


def _summed(terms: Sequence[acb]) -> acb:
    """The value of a series, as it stands or through its logarithm, whichever has the smaller last terms.

    A singular row at `s` gives a factor like `exp(s²/n)`, whose own series is of no use until `n` nears `s²`.
    """
    total = sum(terms, acb(0))
    last = slice(-max(len(terms) // 4, 1), None)
    error = sum((abs(term) for term in terms[last]), arb(0)) / abs(total)
    if error < _SETTLED:
        return total
    scaled = [term / terms[0] for term in terms]
    logarithm = [acb(0)]
    for j in range(1, len(terms)):
        logarithm.append(scaled[j] - sum((k * logarithm[k] * scaled[j - k] for k in range(1, j)), acb(0)) / j)
    if sum((abs(term) for term in logarithm[last]), arb(0)) < error:
        return terms[0] * sum(logarithm, acb(0)).exp()
    return total


class _Expansion:
    """The series of a solution, which its conjugates share."""

    def __init__(self, solution: FormalSolution) -> None:
        self._solution = solution
        self._known: list[Series] = []

    def down_to(self, depth: int) -> list[Series]:
        """The terms above `n**-depth`."""
        length = depth * self._solution.growth.ramification
        if len(self._known) < length:
            self._known = self._solution.series(length)
        return self._known[:length]


class Branch:
    """A formal solution under one embedding. If that is not real, the branch stands for its complex conjugate too."""

    def __init__(self, solution: FormalSolution, expansion: _Expansion, root: Root) -> None:
        self.solution, self.growth, self._expansion, self._root = solution, solution.growth, expansion, root
        self.is_real = bool(root.ball().imag.is_zero())

    def embedded(self, number: Number) -> Complex:
        return Complex(number, self._root)

    @cached_property
    def modulus(self) -> Real:
        return self.embedded(self.growth.base).modulus()

    @cached_property
    def exponent(self) -> dict[Fraction, Real]:
        """The real part of `Q`, by powers of n."""
        return {power: self.embedded(c).real() for power, c in self.growth.exponent}

    @cached_property
    def size(self) -> Size:
        """That of the first term, without the growth."""
        return Size(self.embedded(self.solution.power).real(), self.solution.logarithms)

    def monomials(self, depth: int) -> Iterator[Monomial]:
        """The terms that are not zero, from the largest on."""
        for j, p in enumerate(self._expansion.down_to(depth)):
            drop = Fraction(j, self.growth.ramification)
            for k in reversed(range(len(p))):
                if p[k]:
                    yield Monomial(Size(self.size.power - drop, k), drop, self.embedded(p[k]))

    def height(self, depth: int) -> int:
        """About how many bits may cancel in a coefficient."""
        numbers = [self.growth.base, *(c for p in self._expansion.down_to(depth) for c in p)]
        return max(c.numer().height_bits() for c in numbers) if self.growth.modulus.degree() > 1 else 0

    def values(self, indices: range, depth: int) -> list[acb]:
        """Of the series cut off at `n**-depth`, at the working precision."""
        growth, point = self.growth, self._root.ball()
        series = [[ball_of(c, point) for c in p] for p in self._expansion.down_to(depth)]
        base, power = ball_of(growth.base, point), ball_of(self.solution.power, point)
        values = []
        for n in indices:
            log = arb(n).log()
            t = acb(-log / growth.ramification).exp()
            total = _summed([t**j * sum((c * log**k for k, c in enumerate(p)), acb(0)) for j, p in enumerate(series)])
            exponent = power * log + (log - 1) * n * to_fmpq(growth.factorials)
            for fraction, c in growth.exponent:
                exponent += ball_of(c, point) * (log * to_fmpq(fraction)).exp()
            values.append(total * exponent.exp() * base**n)
        return values


def _embeddings(modulus: fmpq_poly) -> list[Root]:
    """The real ones, and one of each complex pair."""
    return [root for root in Root.all_of(modulus) if root.is_real or sign_of(root) > 0]


def branches_of(operator: ShiftOperator) -> list[Branch]:
    """Their real and imaginary parts are a basis."""
    branches = []
    for solution in formal_solutions(operator):
        expansion = _Expansion(solution)
        branches += [Branch(solution, expansion, root) for root in _embeddings(solution.growth.modulus)]
    return branches


def fastest(branches: Sequence[Branch]) -> list[Branch]:
    """Those that no other outgrows by more than a power of n."""
    factorials = max(branch.growth.factorials for branch in branches)
    with precision(128):
        moduli = {b: abs(b.embedded(b.growth.base).ball()) for b in branches if b.growth.factorials == factorials}
        near = [branch for branch, modulus in moduli.items() if not any(modulus < other for other in moduli.values())]
    powers = sorted({power for branch in near for power in branch.exponent}, reverse=True)
    zero = Real.of(fmpq(0))
    rates = {branch: [branch.modulus, *(branch.exponent.get(power, zero) for power in powers)] for branch in near}
    top = max(rates.values())
    return [branch for branch in near if rates[branch] == top]
