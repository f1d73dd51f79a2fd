"""`period`: the last stretch of the law gives the cycle, and the earlier ones say how far back it reaches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from math import gcd, lcm
from typing import Generic, NamedTuple

from flint import fmpz_mat

from zseq.errors import (
    InputError,
    LimitError,
    UndecidableError,
    UndefinedTermError,
    UnderdeterminedError,
    brief,
    integer,
    require,
)
from zseq.expressions.sums.divisors import prime_factors
from zseq.fields.finite import ExtensionField
from zseq.fields.linalg import residue
from zseq.fields.polynomials import characteristic_polynomial
from zseq.fields.protocols import E, T
from zseq.fields.rationals import RATIONALS, is_rationals
from zseq.formulas.equality import no_law
from zseq.formulas.periods.cycles import Orbit, modulo, multiple_modulo, multiple_over_field
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.laws.least import least
from zseq.lazy.laws.shortcut import is_far
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count, check_steps, current, is_about_size, limits
from zseq.operators.shift import ShiftOperator

#: Where roots of unity cannot be recognised, the terms get so many steps to come back.
_TRIED = 120
#: A term that is read only for its remainder may have so many bits, or this share of a larger `max_bits`.
_BITS, _SHARE = 2**24, 64


class Period(NamedTuple):
    """After `preperiod` terms, a sequence repeats every `length` terms.

    >>> period(solve("a(n) = 2a(n-1), a(0) = 1"), 1000)
    Period(preperiod=3, length=100)
    """

    preperiod: int
    length: int


class _Cycle(NamedTuple):
    period: Period
    #: The term so many places into the stretch.
    term: Callable[[int], object]
    order: int


def _not_periodic() -> InputError:
    return InputError("This sequence is not periodic. For the period of its remainders, use period(x, modulus).")


class _Finder(Generic[E]):
    def __init__(self, core: Core[E], modulus: int | None) -> None:
        self._core, self._modulus = core, modulus
        self._primes = Counter[int]() if modulus is None else prime_factors(modulus, "Factoring this modulus")
        self._depth = max(self._primes.values(), default=1)

    def _residue(self, value: E) -> int:
        assert self._modulus is not None
        if self._core.field.modulus:
            return residue(value) % self._modulus
        number = RATIONALS(value)
        if gcd(int(number.denominator), self._modulus) != 1:
            raise InputError(
                f"The terms or their rule have the denominator {brief(number.denominator)}, which has no inverse "
                f"modulo {brief(self._modulus)}. Use a modulus coprime to it, or scale the sequence."
            )
        return int(number.numerator) * pow(int(number.denominator), -1, self._modulus) % self._modulus

    def _term(self, n: int) -> object:
        term = self._core.term(n)
        return term if self._modulus is None else self._residue(term)

    def _orbit(self, monic: list[int], terms: list[int]) -> Orbit:
        assert self._modulus is not None
        m = self._modulus
        return Orbit(modulo(m, monic), modulo(m, terms[::-1]), m.bit_length(), self._depth)

    def _constant(self, rule: Constant[E], low: int) -> _Cycle:
        field = self._core.field
        monic, terms = characteristic_polynomial(field, rule.recurrence), self._core.read(range(low, low + rule.order))
        if self._modulus is not None:
            whole = list(map(self._residue, monic))
            orbit = self._orbit(whole, list(map(self._residue, terms)))
            return self._cycle(orbit, multiple_modulo(whole, self._primes))
        if isinstance(field, ExtensionField):
            p, degree = field.characteristic, field.degree
            modulus, last_first = (field.polynomial(list(map(field, part))) for part in (monic, terms[::-1]))
            orbit = Orbit(modulus, last_first, degree * p.bit_length(), 1)
            return self._cycle(orbit, multiple_over_field(orbit.monic, p, degree))
        return _Cycle(Period(0, self._exact_length(rule, low)), lambda n: self._term(low + n), rule.order)

    def _cycle(self, orbit: Orbit, multiple: Counter[int]) -> _Cycle:
        length = orbit.length(multiple)
        return _Cycle(Period(orbit.preperiod(length), length), orbit.term, orbit.order)

    def _exact_length(self, rule: Constant[E], low: int) -> int:
        """In characteristic 0, the least rule must be a product of distinct cyclotomic polynomials."""
        field = self._core.field
        try:
            monic = [RATIONALS(c) for c in characteristic_polynomial(field, rule.recurrence)]
        except InputError:
            first = self._core.read(range(low, low + rule.order))
            for length in range(1, _TRIED + 1):
                if all(field.equal(a, self._core.term(n)) for n, a in enumerate(first, low + length)):
                    return length
            raise UndecidableError(
                f"This sequence has no period up to {_TRIED}, and a longer one cannot be ruled out over {field!r}. "
                "Test a length with equal(x, x.shift(length))."
            ) from None
        factors = RATIONALS.polynomial(monic).factor()[1]
        orders = [int(factor.numer().is_cyclotomic()) if times == 1 else 0 for factor, times in factors]
        if not all(orders):
            raise _not_periodic()
        return lcm(*orders)

    def _varying(self, rule: ShiftOperator, low: int) -> _Cycle:
        """The rows repeat after `m` steps, so the characteristic polynomial of their product is a rule in `t^m`."""
        m, order = self._modulus, rule.order
        if m is None:
            raise _not_periodic()
        check_steps(2000 * m * order**2, "Finding a period with polynomial coefficients")
        rows = []
        for n in range(low + order, low + order + m):
            lead, *others = map(int, rule.row(n))
            if gcd(lead, m) != 1:
                raise UndecidableError(
                    f"The rule of this sequence divides by {brief(lead)} at n = {brief(n)}, which has no inverse "
                    f"modulo {brief(m)}, so it does not determine the remainders. If the equation as you wrote it "
                    f"has no such division, solve it with field=Zmod({brief(m)}). Otherwise compare slices of the "
                    "terms."
                )
            rows.append([-c * pow(lead, -1, m) % m for c in others])

        def run(terms: list[int], count: int) -> list[int]:
            for n in range(count):
                terms.append(sum(c * terms[-lag] for lag, c in enumerate(rows[n % m], 1)) % m)
            return terms

        product = fmpz_mat([run([int(i == j) for j in range(order)], m)[m:] for i in range(order)])
        short = [int(c) % m for c in product.charpoly().coeffs()]
        monic = [0] * (m * order + 1)
        monic[::m] = short
        first = list(map(self._residue, self._core.read(range(low, low + order))))
        orbit = self._orbit(monic, run(first, (m - 1) * order))
        return self._cycle(orbit, multiple_modulo(short, self._primes) + self._primes)

    def _stretches(self, start: int) -> list[Stretch[E]]:
        *earlier, last = self._core.law().stretches(Span(start))
        if last.rule is Lawless.UNKNOWN:
            error = no_law(self._core, last.span)
            if self._core.field.modulus:
                raise UndecidableError(
                    f"{error} With polynomial coefficients and a large modulus, or a lead that is not always a unit, "
                    "solve over QQ and pass the modulus."
                )
            if is_rationals(self._core.field) and self._modulus is None:
                raise UndecidableError(f'{error} If the terms are remainders, write their modulus as "(mod m)".')
            raise error
        if last.rule is Lawless.UNDEFINED:
            raise UndefinedTermError("This sequence ends, so it has no period. State a range with no upper end.")
        return [*earlier, *least(self._core, last)]

    def period(self, start: int) -> Period:
        """Far rational terms are huge, and their remainders can be had without them."""
        if not (self._modulus and is_rationals(self._core.field)):
            return self._from(start)
        origin, most = self._core.origin or 0, current().max_bits
        try:
            with limits(max_bits=min(most, max(_BITS, most // _SHARE))):
                return self._of_remainders(start, origin)
        except LimitError as error:
            if not is_about_size(error):
                raise
            with suppress(LimitError, UndefinedTermError, UnderdeterminedError):
                self._term(max(start, origin - _TRIED))  # a denominator with no inverse is the better reason
            raise LimitError(
                "This period depends on exact terms that are too large to compute for their remainders. Build the "
                f"sequence with field=Zmod({brief(self._modulus)}), or allow more than max_bits = {brief(most)} "
                f"with zseq.limits(max_bits=...): a term may fill 1/{_SHARE} of it here."
            ) from None

    def _of_remainders(self, start: int, origin: int) -> Period:
        if is_far(abs(start - origin)):
            with suppress(InputError, UndecidableError, UndefinedTermError, UnderdeterminedError):
                if found := self._from_afar(start, origin):
                    return found
        return self._from(start)

    def _from_afar(self, start: int, origin: int) -> Period | None:
        """A rule that runs both ways modulo m is purely periodic. Any other is followed from a nearer start."""
        *_, (span, rule) = self._core.law().stretches(Span(min(start, origin)))
        assert span.low is not None and self._modulus is not None
        near = max(span.low, origin)
        if start >= near:
            preperiod, length = self._from(near)
            return Period(max(near + preperiod - start, 0), length)
        if span.low == start and isinstance(rule, Constant):
            trailing = [self._residue(c) for c in rule.recurrence][-1:]
            if all(gcd(c, self._modulus) == 1 for c in trailing):
                return self._from(near)
        return None

    def _from(self, start: int) -> Period:
        try:
            self._core.term(start)
        except UndefinedTermError as error:
            raise UndefinedTermError(f"{error} To count from a later index, pass start= to period.") from None
        *earlier, (span, rule) = self._stretches(start)
        low = span.low
        assert low is not None and not isinstance(rule, Lawless)
        cycle = self._constant(rule, low) if isinstance(rule, Constant) else self._varying(rule, low)
        preperiod, length = cycle.period
        if preperiod:
            return Period(low + preperiod - start, length)
        expected = cache(cycle.term)
        for stretch in reversed(earlier):
            for indices in self._deciding(stretch, cycle.order):
                for done, n in enumerate(reversed(indices)):
                    check_count(done, "The number of terms to compare one by one")
                    if not self._same(self._term(n), expected((n - low) % length)):
                        return Period(n + 1 - start, length)
        return Period(0, length)

    def _same(self, a: object, b: object) -> bool:
        field = self._core.field
        return bool(b == a) if self._modulus else field.equal(field(a), field(b))

    def _deciding(self, stretch: Stretch[E], order: int) -> list[range]:
        """Where the last difference from a cycle must lie: near the right end, or in the transient at the left."""
        indices, rule = stretch.span.indices(), stretch.rule
        if not isinstance(rule, Constant) or (
            self._modulus
            and is_rationals(self._core.field)
            and any(gcd(int(RATIONALS(c).denominator), self._modulus) != 1 for c in rule.recurrence)
        ):
            return [indices]
        width = order + rule.order
        return [indices[max(0, indices.stop - indices.start - width) :], indices[: self._depth * width]]


def period(x: ZVector[T], modulus: int | None = None, start: int = 0) -> Period:
    """The least preperiod and period of the terms from `start` on, or of their remainders by `modulus`.

    It is derived from the sequence's equation, by factoring and jumping. A number that is too hard to factor ends in
    a `LimitError`. Over GF(p) or Zmod(m), no modulus is needed, and one that is given must divide the ring's own.

    >>> period(solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1"), 10**6)
    Period(preperiod=0, length=1500000)
    """
    require(x, ZVector, "The first argument of period", "a ZVector")
    core, start = core_of(x), integer(start, "start")
    if modulus is not None and (modulus := integer(modulus, "modulus")) < 1:
        raise InputError(f"The modulus must be positive, not {brief(modulus)}.")
    if core.residues is not None:
        own = core.residues.field.modulus
        if modulus is None and (last := core.last_unreduced) is not None and last >= start:
            core.term(start)
            preperiod, length = _period(core.residues, None, last + 1)  # that value never comes back
            return Period(last + 1 - start + preperiod, length)
        if modulus is None or (own and own % modulus == 0):
            return _period(core.residues, modulus, start)
    return _period(core, modulus, start)


def _period(core: Core[E], modulus: int | None, start: int) -> Period:
    own = core.field.modulus
    if modulus is not None and not is_rationals(core.field) and (own is None or own % modulus):
        raise InputError(f"The terms of {core.field!r} have no remainders modulo {brief(modulus)}. Leave it out.")
    if modulus == 1:
        return Period(0, 1)
    return _Finder(core, modulus or own).period(start)
