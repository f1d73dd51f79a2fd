"""The search for a rule with polynomial coefficients.

Small shapes are tried one by one. A large shape holds the solutions of all below it, so a few probes cover many: they
lie on hyperbolas of doubling size, first far apart and then closer. With the unknowns ordered by degree, the first
solution of a probe has the least degree. Probes of lower order then look for a smaller one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from typing import Generic, NamedTuple

from zseq.fields.protocols import E
from zseq.formulas.guessing.ansatz import Rule, Sample, Shape, shifted, split
from zseq.formulas.guessing.evidence import USUAL, Fit, convincing, leading_zeros
from zseq.limits import check_steps

#: Shapes with up to so many coefficients are tried before any probe.
_SMALL = 20
#: A probe has so many more rows than unknowns, if the terms allow.
_SPARE = 8
#: The orders of probes are 2 ** (1 / _FINEST) apart, before the rest are filled in.
_FINEST = 8
#: The work of a fit that fails, for each entry of its whole system.
_FAILED_FIT = 2000


class Bounds(NamedTuple):
    """None leaves a bound to the number of terms."""

    order: int | None
    degree: int | None

    def admit(self, shape: Shape) -> bool:
        return (self.order is None or shape.reach <= self.order) and (
            self.degree is None or shape.degree <= self.degree
        )


class PolynomialSearch(Generic[E]):
    """It yields convincing fits that cost less than `ceiling`, which the caller lowers as it accepts them."""

    def __init__(self, sample: Sample[E], bounds: Bounds, confirm: int, ceiling: int) -> None:
        self._sample, self._bounds, self._confirm, self.ceiling = sample, bounds, confirm, ceiling
        field, count = sample.field, sample.count
        self._order = count if bounds.order is None else min(bounds.order, count)
        self._degree = count if bounds.degree is None else min(bounds.degree, count)
        if field.characteristic:  # n**p is n
            self._degree = min(self._degree, field.characteristic - 1)
        #: The largest probe, and the sum of the cubes of the sizes of all.
        self._largest, self._work = 48, 5e5
        if None not in bounds:
            self._largest, self._work = count, math.inf
        elif field.prime:
            self._largest, self._work = (900, 7e9) if field.prime < 2**64 else (450, 7e8)
        self._tried: set[Shape] = set()

    def fits(self) -> Iterator[Fit[E]]:
        orders = range(1, min(self._order, USUAL if self._bounds.order is None else USUAL**2) + 1)
        degrees = range(1, min(self._degree, USUAL if self._bounds.degree is None else USUAL**2) + 1)
        usual = [Shape(order, degree) for order in orders for degree in degrees]
        usual = sorted((s for s in usual if s.size <= (USUAL + 1) ** 2), key=lambda shape: shape.least_cost)
        yield from self._fits([shape for shape in usual if shape.size <= _SMALL])
        ceiling = self.ceiling
        for probe in self._probes() if usual else ():
            for shape in sorted(self._below(probe), key=lambda shape: shape.least_cost):
                yield from self._fits([shape])
                if self.ceiling == ceiling:
                    self._work -= _FAILED_FIT * shape.size * self._sample.count
                    if self._work < 0:
                        break
            if self.ceiling < ceiling:
                break
        # A probe can be spoilt by irregular first terms, which a smaller shape would not reach.
        goes_on = self.ceiling == ceiling or self.ceiling <= 2 * _SMALL
        if usual and goes_on and not self._is_ruled_out(Shape(orders[-1], degrees[-1])):
            yield from self._fits(usual)

    def _regular(self, shape: Shape) -> range:
        """The rows on which a convincing rule must hold."""
        count = self._sample.count
        rest = count - leading_zeros(self._sample)
        return range(count - min(rest // 2, rest - count // 3) + shape.order, count)

    def _late_solutions(self, shape: Shape) -> list[list[E]]:
        """With the unknowns ordered by degree. Where most terms are 0 the last few rows say little, so more follow."""
        late, regular = self._late(shape), self._regular(shape)
        found = self._sample.solutions(shape, late, by_degree=True)
        return self._sample.solutions(shape, regular, by_degree=True) if found and len(regular) > len(late) else found

    def _is_ruled_out(self, shape: Shape) -> bool:
        """Whether it shows at little cost that no convincing rule lies within a shape."""
        most = min(len(self._regular(shape)), self._largest + USUAL**2)
        return shape.least_cost < self.ceiling and shape.size + _SPARE <= most and not self._late_solutions(shape)

    def _fits(self, shapes: list[Shape]) -> Iterator[Fit[E]]:
        for shape in shapes:
            if shape.least_cost < self.ceiling and shape not in self._tried:
                self._tried.add(shape)
                if (fit := self._fit(shape)) and fit.cost < self.ceiling:
                    yield fit

    def _fit(self, shape: Shape) -> Fit[E] | None:
        """The rows that are held back must not be needed to determine it."""
        sample, tops = self._sample, range(shape.order, self._sample.count)
        if shape.size <= _SMALL and not sample.solutions(shape, tops[1 - shape.size - self._confirm :]):
            return None
        solution = sample.determined(shape, tops[: -self._confirm])
        if solution is None:
            return None
        rule = Rule(shape, split(solution, shape), tops)
        return convincing(sample, rule._replace(tops=sample.holding(rule)), self._confirm)

    def _late(self, shape: Shape) -> range:
        return range(shape.order, self._sample.count)[-shape.size - _SPARE :]

    def _widest(self, order: int, size: int) -> Shape:
        """The shape of this order with the highest degree that the size, the bounds and the ceiling allow."""
        return Shape(order, min(min(size, self.ceiling - order) // (order + 1) - 1, self._degree))

    def _probes(self) -> Iterator[Shape]:
        top = min(self.ceiling, self._largest, (self._order + 1) * (self._degree + 1))
        sizes = [top >> k for k in reversed(range(top.bit_length())) if top >> k > (3 if k else 1) * _SMALL]
        seen: list[Shape] = []
        for size in sizes:
            for order in _orders(size, finely=size == top):
                shape = self._widest(min(order, self._order), size)
                if shape.degree < 1:
                    continue
                # Raise the order as far as this degree allows.
                room = min(size // (shape.degree + 1), (self.ceiling + 1) // (shape.degree + 2))
                shape = shape._replace(order=min(room - 1, self._order))
                is_new = not any(shape.order <= old.order and shape.degree <= old.degree for old in seen)
                if is_new and shape.size**3 <= self._work:
                    yield shape
                    seen.append(shape)
            seen.clear()

    def _first(self, probe: Shape) -> list[list[E]]:
        """The polynomials of a solution of the late rows, of least degree and up to its last lag; or nothing."""
        check_steps(probe.size**3 // 1000, "Guessing within these bounds")
        self._work -= probe.size**3
        field, width = self._sample.field, probe.order + 1
        found = self._late_solutions(probe)
        if not found:
            return []
        used = [place for place, c in enumerate(found[0]) if not field.is_zero(c)]
        stop = (used[-1] // width + 1) * width
        return [found[0][lag:stop:width] for lag in range(max(place % width for place in used) + 1)]

    def _below(self, probe: Shape) -> Iterator[Shape]:
        """The least shapes with a solution, from a probe on to lower orders, while they get no larger."""
        field = self._sample.field
        while probe.order > 0 and probe.degree > 0 and (polynomials := self._first(probe)):
            shape = Shape(len(polynomials) - 1, len(polynomials[0]) - 1)
            if not (shape.order and shape.degree):
                return
            yield shape
            if field.polynomial:  # a common factor hides rows that fail
                moved = [field.polynomial(shifted(field, p, -lag)) for lag, p in enumerate(polynomials)]
                hidden = reduce(lambda a, b: a.gcd(b), moved).degree()
                if 0 < hidden < shape.degree:
                    yield shape._replace(degree=shape.degree - hidden)
            if self._work < 0:
                return
            probe = self._widest(shape.order - 1, shape.size + shape.order)


def _orders(size: int, *, finely: bool) -> Iterator[int]:
    """Orders along a hyperbola, from its middle outward: doubling and halving, and then those in between."""
    span = _FINEST * size.bit_length() // 2
    places = sorted(range(-span, span + 1), key=lambda k: (-math.gcd(k, _FINEST), abs(k)))
    for k in places:
        if finely or k % _FINEST == 0:
            yield max(min(round(math.sqrt(size) * 2 ** (k / _FINEST)), size // 3) - 1, 1)
    if finely:
        yield from range(1, size // 2)
