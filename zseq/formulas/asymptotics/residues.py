"""The part of a sequence over ℚ that belongs to each root of its constant recurrence.

If Σ y[m]·t^(-m-1) = top/bottom, then y[m] is the sum of the residues of t^m·top/bottom. At a root α of multiplicity e
the residue is α^m times a polynomial in m, read from e terms of a series at α. It is computed modulo the minimal
polynomial of α, so it serves for all conjugates.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.errors import NoFormulaError
from zseq.fields.algebraic.composita import inverse, power_sums


def _taylor(polynomial: fmpq_poly, minimal: fmpq_poly, count: int) -> list[fmpq_poly]:
    """The coefficients of `u**k` at `t = α·(1 + u)`."""
    found = []
    for k in range(count):
        found.append(polynomial.left_shift(k) % minimal)
        polynomial = polynomial.derivative() / (k + 1)
    return found


def times_power(value: fmpq_poly, exponent: int, minimal: fmpq_poly) -> fmpq_poly:
    """`value·α**exponent`."""
    if exponent >= 0:
        return value.left_shift(exponent) % minimal
    for _ in range(-exponent):
        value = (value - minimal * (value[0] / minimal[0])).right_shift(1)
    return value


class Strand(NamedTuple):
    """The terms `x[start + step·m]`, by their generating function in lowest terms. `bottom` is monic."""

    top: fmpq_poly
    bottom: fmpq_poly
    start: int
    step: int

    @staticmethod
    def of(monic: fmpq_poly, terms: Sequence[fmpq], start: int, step: int) -> Strand:
        """From a characteristic polynomial, and at least as many terms as its degree."""
        order = monic.degree()
        top = (monic * fmpq_poly(list(terms[:order])[::-1])).right_shift(order)
        common = top.gcd(monic)
        return Strand(top // common, monic // common, start, step)

    def terms(self, count: int) -> list[fmpq]:
        quotient = self.top.left_shift(count) // self.bottom
        return [quotient[count - 1 - m] for m in range(count)]

    def split(self, parts: int, monic: fmpq_poly) -> list[Strand]:
        """The strands that interleave to this one, given a characteristic polynomial of theirs."""
        terms = self.terms(parts * monic.degree())
        return [Strand.of(monic, terms[r::parts], self.start + r * self.step, parts * self.step) for r in range(parts)]

    def weights(self, minimal: fmpq_poly) -> list[fmpq_poly]:
        """The numbers `w[j]` of ℚ(α) for which the part of α in `x[n]` is `Σ w[j]·n**j·α**((n - start)/step)`."""
        times, others = 0, self.bottom
        while (others % minimal).is_zero():
            times, others = times + 1, others // minimal
        if not times:
            return []
        top = _taylor(self.top, minimal, times)
        bottom = _taylor(self.bottom, minimal, 2 * times)[times:]
        unit = inverse(bottom[0], minimal)
        series: list[fmpq_poly] = []
        for k in range(times):
            known = sum((series[i] * bottom[k - i] for i in range(k)), fmpq_poly())
            series.append((top[k].left_shift(1) - known) * unit % minimal)  # dt = α·du
        weights, binomial = [fmpq_poly()] * times, fmpq_poly([1])
        for k, number in enumerate(reversed(series)):
            weights = [weight + number * binomial[j] for j, weight in enumerate(weights)]
            binomial *= (fmpq_poly([-self.start, 1]) / self.step - k) / (k + 1)
        self._check(minimal, weights, others)
        return weights

    def _check(self, minimal: fmpq_poly, weights: list[fmpq_poly], others: fmpq_poly) -> None:
        """Without the parts of the conjugates, the exact terms must solve the recurrence of the other roots."""
        order, degree = self.bottom.degree(), minimal.degree()
        sums, rest = fmpq_poly(power_sums(minimal, order + degree)), self.terms(order)
        for j, weight in enumerate(weights):
            traces = sums * fmpq_poly([weight[degree - 1 - k] for k in range(degree)])
            rest = [term - traces[degree - 1 + m] * (self.start + self.step * m) ** j for m, term in enumerate(rest)]
        if not (others * fmpq_poly(rest[::-1])).truncate(order).right_shift(others.degree()).is_zero():
            raise NoFormulaError("No formula was found: the one that was derived differs from the exact terms.")
