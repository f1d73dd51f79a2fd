"""Steps for constant and periodic rows.

One period acts on the window, together with the state of the forcing, by a fixed matrix: the monodromy (Floquet).
So the windows a whole period apart obey a recurrence with constant coefficients, and `jumps.py` can jump along it.
A jump never reads the forcing beyond the rows that it passes over.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice, repeat
from typing import Generic, NamedTuple

from flint import fmpz_mod_poly_ctx

from zseq.fast import thresholds
from zseq.fast.jumps import far_terms, far_vector
from zseq.fast.steps import Forcing, Row, Steps, Window, dense, length
from zseq.fast.streams import constant_stream, plain_stream
from zseq.fast.worth import power_cost, relation_cost, repays
from zseq.fields.base import BaseField
from zseq.fields.linalg import first_relation, matrix_polynomial, residue
from zseq.fields.polynomials import characteristic_polynomial, common_multiple, multiply, recurrence_of, reversal
from zseq.fields.protocols import E


class _Orbit(NamedTuple, Generic[E]):
    """The first windows, a whole period apart, and a recurrence with constant coefficients that they obey."""

    recurrence: list[E]
    windows: list[Window[E]]


class _Source(NamedTuple, Generic[E]):
    """Row `m` of a mirror image is row `reach - m` of the original, times `weight`."""

    reach: int
    weight: E


def _common_recurrence(field: BaseField[E], windows: Sequence[Sequence[E]]) -> list[E]:
    """Over GF(p), the shortest recurrence of vectors that are known to obey one of half their number."""
    assert field.prime
    ring = fmpz_mod_poly_ctx(field.prime)
    common = ring.one()
    for terms in zip(*windows, strict=True):
        common = common_multiple(common, ring.minpoly(list(map(residue, terms))))
    return recurrence_of([field(int(c)) for c in common.monic().coeffs()])


class PeriodicSteps(Steps[E]):
    """Row `n` is `rows[n % len(rows)]`. A jump raises the monodromy to a power by its minimal polynomial."""

    leaps = True

    def __init__(self, field: BaseField[E], rows: Sequence[Row[E]], forcing: Forcing[E] | None) -> None:
        self.field, self.rows, self.forcing = field, rows, forcing
        self.width = max(map(length, rows))
        self.period = math.lcm(len(rows), forcing.period if forcing else 1)

    def stream(self, n: int, window: Window[E]) -> Iterator[E]:
        if len(self.rows) == 1 and not self.forcing:
            return constant_stream(self.field, self.rows[0], window)
        phase = n % len(self.rows)
        extras = map(self.forcing.at, count(n)) if self.forcing else repeat(self.field.zero)
        return plain_stream(self.field, cycle([*self.rows[phase:], *self.rows[:phase]]), extras, window)

    def jumps(self, distance: int) -> bool:
        if self.width and self.forcing and not self.forcing.state:
            return False
        # Setting out reads ahead. That must stay within the rows passed over, since a pole may lie beyond them.
        if self.forcing and distance <= 2 * (self.forcing.order + self.width + 1) * self.period:
            return False
        if self.forcing and self.width and not repays(distance, self._forcing_cost(self.forcing)):
            return False
        if not self.field.ring_polynomial and distance <= self._generic_cost(distance):
            return False
        return distance > thresholds.JUMP + (thresholds.JUMP_PER_LAG * self.width + 1) * self.period

    def _forcing_cost(self, forcing: Forcing[E]) -> int:
        """A step reads one term of the forcing, but a jump carries its whole state."""
        if self._knows_annihilator:
            return power_cost(self.field, forcing.order)
        if self._reads_no_state:
            return power_cost(self.field, forcing.order) + 4 * forcing.order * self.period
        return power_cost(self.field, forcing.order) + relation_cost(self.field, forcing.order)

    @property
    def _knows_annihilator(self) -> bool:
        return bool(self.forcing and self.forcing.recurrence and self.period == 1 and self.field.polynomial)

    @property
    def _reads_no_state(self) -> bool:
        """Whether the forcing has so long a state that the windows alone show their recurrence sooner."""
        order = self.forcing.order if self.forcing else 0
        return bool(self.field.prime) and order > max(self.width, thresholds.LONG_STATE) and not self._knows_annihilator

    @property
    def _is_scalar(self) -> bool:
        """Whether to jump along one recurrence for all the terms. A long period would make it long."""
        if self._reads_no_state:
            return False
        return len(self.rows) == 1 and (self.period <= self.width or not self.field.polynomial)

    def _generic_cost(self, distance: int) -> int:
        """The steps that a jump is worth without FLINT: its products are dense, however sparse the rows."""
        products = self.width**2 * distance.bit_length() + (self.width**4 // 4 if len(self.rows) > 1 else 0)
        entries = sum(map(len, self.rows)) + len(self.rows)
        return thresholds.GENERIC_JUMP * products * len(self.rows) // entries

    def _forcing_state(self, n: int) -> Sequence[E]:
        return self.forcing.state(n) if self.forcing and self.forcing.state else ()

    def _orbit(self, n: int, window: Window[E], distance: int) -> _Orbit[E]:
        """The windows at whole periods before `n + distance`, from the first on, and their recurrence."""
        terms, recent = self.stream(n, window), deque(window, self.width)
        recent.extend(islice(terms, distance % self.period))
        if self.forcing and self._reads_no_state:
            windows: list[Window[E]] = [list(recent)]
            for _ in range(2 * (self.width + self.forcing.order) - 1):
                recent.extend(islice(terms, self.period))
                windows.append(list(recent))
            recurrence = _common_recurrence(self.field, windows)
            return _Orbit(recurrence, windows[: max(len(recurrence), 1)])
        n = first = n + distance % self.period
        states = [[*recent, *self._forcing_state(n)]]
        while len(states) <= len(states[0]):
            recent.extend(islice(terms, self.period))
            n += self.period
            states.append([*recent, *self._forcing_state(n)])
        if self.field.ring_polynomial:
            recurrence = recurrence_of(first_relation(self.field, states))
        else:  # eliminating among the terms themselves would make their symbols explode
            monodromy = matrix_polynomial(self.field, self.monodromy(n))
            recurrence = recurrence_of(multiply(self.field, monodromy, self._annihilator(first)))
        return _Orbit(recurrence, [state[: self.width] for state in states[: max(len(recurrence), 1)]])

    def monodromy(self, n: int) -> list[list[E]]:
        """Where the homogeneous rows take each unit window before `n`, in one period."""
        field, homogeneous = self.field, PeriodicSteps(self.field, self.rows, None)
        units = ([field.one if i == j else field.zero for i in range(self.width)] for j in range(self.width))
        return [[*unit, *islice(homogeneous.stream(n, unit), self.period)][-self.width :] for unit in units]

    def _annihilator(self, n: int) -> list[E]:
        """A monic polynomial in the shift by one period that takes the forcing to zero."""
        if not self.forcing:
            return [self.field.one]
        if self._knows_annihilator:
            return characteristic_polynomial(self.field, self.forcing.recurrence)
        states = [self._forcing_state(n + k * self.period) for k in range(self.forcing.order + 1)]
        return first_relation(self.field, states)

    def _homogeneous(self, n: int, window: Window[E]) -> tuple[list[E], list[E]]:
        """For constant rows: a recurrence that absorbs the forcing, and its first terms from the window on."""
        field, recurrence = self.field, dense(self.rows[0], self.field.zero)
        if not self.forcing:
            return recurrence, list(window)
        annihilator = self._annihilator(n)
        spread = [field.zero] * ((len(annihilator) - 1) * self.period + 1)
        spread[:: self.period] = annihilator
        monic = multiply(field, characteristic_polynomial(field, recurrence), spread)
        return recurrence_of(monic), [*window, *islice(self.stream(n, window), len(spread) - 1)]

    def jump(self, n: int, window: Window[E], distance: int) -> Window[E]:
        if not self.width:
            return ()
        if self._is_scalar:
            recurrence, first = self._homogeneous(n, window)
            return far_terms(self.field, recurrence, first, distance, self.width)
        orbit = self._orbit(n, window, distance)
        return far_vector(self.field, orbit.recurrence, orbit.windows, distance // self.period)

    def term(self, n: int, window: Window[E], distance: int) -> E:
        if not self.width:
            return super().term(n, window, distance)
        if self._is_scalar:
            recurrence, first = self._homogeneous(n, window)
            return far_terms(self.field, recurrence, first, distance + self.width, 1)[0]
        recurrence, windows = self._orbit(n, window, distance + 1)
        first = [earlier[-1] for earlier in windows][: len(recurrence)]
        return far_terms(self.field, recurrence, first, (distance + 1) // self.period, 1)[0]

    def mirror(self) -> PeriodicSteps[E]:
        field, size = self.field, len(self.rows)
        rows: list[Row[E]] = [()] * size
        sources = [_Source(0, field.one)] * size
        for c, row in enumerate(self.rows):
            reach, weight = length(row), field.one
            if row:
                _, leftmost = row[-1]
                inverse = field.divide(field.one, leftmost)
                weight = -inverse
                inner = [(reach - lag, field.normal(entry * weight)) for lag, entry in reversed(row[:-1])]
                rows[(reach - c) % size] = (*inner, (reach, inverse))
            sources[(reach - c) % size] = _Source(reach, weight)
        if not self.forcing:
            return PeriodicSteps(field, rows, None)
        at, state, period, order, recurrence = self.forcing

        def mirrored(m: int) -> E:
            reach, weight = sources[m % size]
            return field.normal(at(reach - m) * weight)

        ahead = (lambda m: state(-m - order * period)) if state else None  # it reads the rows yet to come
        turned = reversal(field, recurrence) if size == 1 and field.is_field else ()
        return PeriodicSteps(field, rows, Forcing(mirrored, ahead, self.period, order, turned))
