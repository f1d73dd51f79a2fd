"""From the polynomials y/h of one kind to short terms: few factors, and as few poles in each as elimination gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from flint import fmpq_poly

from zseq.fields.algebraic.composita import inverse
from zseq.operators.hypergeometric.candidates import Candidate
from zseq.operators.hypergeometric.polynomials import FieldPolynomial
from zseq.operators.hypergeometric.singularities import clusters, runs
from zseq.operators.hypergeometric.terms import Factor, HypergeometricTerm, Ratio

#: Factors whose roots are further apart are not merged, as that takes a rational function of so high a degree.
_FAR = 64


class _Gathered(NamedTuple):
    """The factors of h, split into one for each cluster of jumps, and those of a rational function for the rest."""

    kept: list[Factor]
    rational: list[Factor]


def _gathered(candidate: Candidate, gap: int) -> _Gathered:
    gathered = _Gathered([], [])
    for singularity, polynomial, growth in candidate.shares:
        jumps = singularity.jumps(growth)
        for cluster in clusters(jumps, gap):
            rest = {k: jumps[k] for k in cluster}
            if total := sum(rest.values()):
                _, kept = max((jumps[k] * total, k) for k in cluster)
                rest[kept] -= total
                gathered.kept.append(Factor(polynomial.shifted(-kept), total))
            for positions, order in runs(rest):
                gathered.rational.extend(Factor(polynomial.shifted(-k), order) for k in positions)
    return gathered


def _readings(
    rows: list[FieldPolynomial], poles: Sequence[Factor], whole: FieldPolynomial
) -> Iterator[list[fmpq_poly]]:
    """The parts of row/whole at each pole, and then its polynomial part, a coefficient at a time.

    The rows are read afresh each time, since the caller changes them.
    """
    for pole, order in poles:
        for power in range(-order):
            for k in range(pole.degree()):
                yield [divmod(row // pole**power, pole)[1].coefficient(k) for row in rows]
    for k in reversed(range(max(row.degree() for row in rows) - whole.degree() + 1)):
        yield [(row // whole).coefficient(k) for row in rows]


def _separated(
    numerators: Sequence[FieldPolynomial], poles: Sequence[Factor], whole: FieldPolynomial
) -> list[FieldPolynomial]:
    """Gauss-Jordan elimination, which turns 1/(n(n+3)) and 1/(n+3) into 1/n and 1/(n+3)."""
    rows, modulus = list(numerators), whole.modulus
    unused = list(range(len(rows)))
    for values in _readings(rows, poles, whole) if len(rows) > 1 else ():
        pivot = next((i for i in unused if values[i]), None)
        if pivot is not None:
            unused.remove(pivot)
            unit = rows[pivot].scaled(inverse(values[pivot], modulus))
            rows[:] = [row if i == pivot else row - unit.scaled(values[i]) for i, row in enumerate(rows)]
            if not unused:
                break
    return sorted((row.monic() for row in rows), key=FieldPolynomial.degree)


def _cancelled(top: FieldPolynomial, poles: Sequence[Factor]) -> Ratio:
    """One short factor at a time, which spares Euclid's algorithm on long polynomials over a number field."""
    bottom = FieldPolynomial.of(1, top.modulus)
    for pole, order in poles:
        for _ in range(-order):
            common = top.gcd(pole)
            top, bottom = top // common, bottom * (pole // common)
    return Ratio(top, bottom)


def terms_of(candidate: Candidate, polynomials: Sequence[FieldPolynomial]) -> list[HypergeometricTerm]:
    """A basis of the span of h times these polynomials, which come by rising degree."""
    if not polynomials:
        return []
    kept, rational = _gathered(candidate, max(_FAR, polynomials[-1].degree()))
    one = FieldPolynomial.of(1, candidate.constant.modulus)
    poles = [factor for factor in rational if factor.exponent < 0]
    top = prod((zero**order for zero, order in rational if order > 0), start=one)
    bottom = prod((pole**-order for pole, order in poles), start=one)
    numerators = _separated([polynomial * top for polynomial in polynomials], poles, bottom)
    return [HypergeometricTerm(*candidate.constant, tuple(kept), *_cancelled(row, poles)) for row in numerators]
