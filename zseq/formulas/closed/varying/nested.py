"""Sums of hypergeometric terms times nested sums, as data with exact values.

A `Combination` is `Σ rational(n)·product(n)·atom(n)`. Its products come from one `Frame`, in which no two differ by a
short rational function, so like terms always meet under one key.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zseq.fields.algebraic.composita import inverse, power_sums
from zseq.formulas.closed.varying.quotients import UNIT, distance, linear_part, with_ratio
from zseq.limits import check_steps, check_total_bits
from zseq.operators.hypergeometric.terms import HypergeometricTerm
from zseq.operators.quotients import Quotient
from zseq.operators.shift import integer_roots

#: Two products are kept apart if their quotient is a rational function of higher degree than this.
_MOST_DEGREE = 12


class Product(NamedTuple):
    """`Π ratio(k)` over `anchor < k ≤ n`. No factor is zero or infinite."""

    ratio: Quotient
    anchor: int


class Sum(NamedTuple):
    """`Σ rational(k)·key(k)` over `lower ≤ k ≤ n`."""

    rational: Quotient
    key: Key
    lower: int


class Conjugates:
    """A hypergeometric term over a number field ℚ(α), whose product is 1 at `anchor`."""

    def __init__(self, term: HypergeometricTerm, anchor: int) -> None:
        self.term, self.anchor = term, anchor
        self._ratio, self._values = term.product_ratio(), [fmpq_poly([1])]
        self._traces = power_sums(term.modulus, term.conjugates)

    def trace(self, power: int, n: int) -> fmpq:
        """The sum of `α**power` times the term, over the conjugates."""
        modulus, (top, bottom) = self.term.modulus, self._ratio
        check_steps(n - self.anchor, "The value of this formula")
        for k in range(self.anchor + len(self._values), n + 1):
            self._values.append(self._values[-1] * top(k) * inverse(bottom(k), modulus) % modulus)
        rational = self.term.numerator(n) * inverse(self.term.denominator(n), modulus)
        number = (rational * self._values[n - self.anchor]).left_shift(power) % modulus
        return sum((number[i] * self._traces[i] for i in range(modulus.degree())), fmpq(0))


class Trace(NamedTuple):
    conjugates: Conjugates
    power: int


class Convolution(NamedTuple):
    """The sum with its summand at `k` weighted by the trace of `powers` at `n - k`."""

    total: Sum
    powers: Conjugates


class Key(NamedTuple):
    product: Product
    atom: Sum | Trace | Convolution | None = None

    @property
    def has_convolution(self) -> bool:
        return isinstance(self.atom, Convolution) or (isinstance(self.atom, Sum) and self.atom.key.has_convolution)


Combination = dict[Key, Quotient]


def combined(parts: Iterable[tuple[Key, Quotient]]) -> Combination:
    total: Combination = {}
    for key, rational in parts:
        total[key] = total[key] + rational if key in total else rational
    return {key: rational for key, rational in total.items() if rational}


class Frame:
    """The indices from `floor` up to `last`, or without end. Nothing is evaluated outside them."""

    def __init__(self, floor: int, last: int | None) -> None:
        self.floor, self.last = floor, last
        self.one = Product(UNIT, floor)
        self._products = [self.one]
        self._bases: list[fmpq_poly] = []
        self._values: dict[Product | Sum, list[fmpq]] = {}

    def roots(self, polynomial: fmpq_poly) -> list[int]:
        """The integer roots within the frame."""
        found = integer_roots(polynomial.numer())
        return [n for n in found if n >= self.floor and (self.last is None or n <= self.last)]

    def last_root(self, *polynomials: fmpq_poly) -> int:
        """The greatest root within the frame, or else the index before it."""
        return max((n for polynomial in polynomials for n in self.roots(polynomial)), default=self.floor - 1)

    def anchored(self, ratio: Quotient) -> Product:
        """The product that starts as early as it can."""
        return Product(ratio, max(self.floor, self.last_root(ratio.top, ratio.bottom)))

    def term(self, ratio: Quotient) -> tuple[Quotient, Product]:
        """A term with this ratio, as a rational function times one of the frame's products."""
        new = self.anchored(ratio)
        for known in self._products:
            rational = with_ratio(ratio / known.ratio)
            if rational is None or (rational.degree > _MOST_DEGREE and known != self.one):
                continue
            if self.last_root(rational.top, rational.bottom) < max(new.anchor, known.anchor):
                return rational, known
        self._products.append(new)
        return UNIT, new

    def times(self, first: Product, second: Product, exponent: int = 1) -> tuple[Quotient, Product]:
        """`first·second**exponent`."""
        rational, product = self.term(first.ratio * second.ratio**exponent)
        n = max(first.anchor, second.anchor, product.anchor, self.last_root(rational.top, rational.bottom) + 1)
        scale = self.at(first, n) * self.at(second, n) ** exponent / (rational(n) * self.at(product, n))
        return rational * Quotient(scale), product

    def base_for(self, base: fmpq_poly) -> tuple[fmpq_poly, int]:
        """The frame's choice `b` among the shifts of an irreducible polynomial, and `k` with `base(n) = b(n + k)`."""
        for known in self._bases:
            if (k := distance(base, known)) is not None:
                return known, k
        self._bases.append(base)
        return base, 0

    def is_harmonic(self, total: Sum) -> bool:
        return total == harmonic_sum(self, total.lower, max(total.rational.bottom.degree(), 1))

    def start(self, combination: Combination) -> int:
        """The first index from which every part has a value."""
        starts = [self.floor]
        for (product, atom), rational in combination.items():
            starts += [product.anchor, self.last_root(rational.bottom) + 1]
            if isinstance(atom, Trace):
                starts.append(atom.conjugates.anchor)
            elif atom is not None:
                starts.append((atom if isinstance(atom, Sum) else atom.total).lower - 1)
        return max(starts)

    def at(self, part: Product | Sum, n: int) -> fmpq:
        if part == self.one:
            return fmpq(1)
        first = part.anchor if isinstance(part, Product) else part.lower - 1
        check_steps(n - first, "The value of this formula")
        values = self._values.setdefault(part, [fmpq(isinstance(part, Product))])
        for k in range(first + len(values), n + 1):
            check_total_bits(len(values) * values[-1].height_bits(), "The value of this formula")
            if isinstance(part, Product):
                values.append(values[-1] * part.ratio(k))
            else:
                values.append(values[-1] + self.value({part.key: part.rational}, k))
        return values[n - first]

    def value(self, combination: Combination, n: int) -> fmpq:
        """For an index from its `start` on."""
        total = fmpq(0)
        for (product, atom), rational in combination.items():
            total += rational(n) * self.at(product, n) * (1 if atom is None else self._atom_at(atom, n))
        return total

    def _atom_at(self, atom: Sum | Trace | Convolution, n: int) -> fmpq:
        if isinstance(atom, Sum):
            return self.at(atom, n)
        if isinstance(atom, Trace):
            return atom.conjugates.trace(atom.power, n)
        total, powers = atom
        steps = ((k, self.at(total, k) - self.at(total, k - 1)) for k in range(total.lower, n + 1))
        return sum((summand * powers.trace(0, n - k) for k, summand in steps), fmpq(0))

    def tidied(self, rational: Quotient, product: Product) -> tuple[Quotient, Product]:
        """The same term, with a product that starts as early as it can: `n·(n-1)!` has a value at 0 only as `n!`."""
        first = self.start({Key(product): rational})
        taken = linear_part(rational, lambda root: self.floor <= root < first)
        whole = self.anchored(product.ratio * taken.ratio())
        if whole.anchor >= first or (self.last is not None and first > self.last):
            return rational, product
        return rational / taken * Quotient(taken(first) * self.at(product, first) / self.at(whole, first)), whole


def harmonic_sum(frame: Frame, lower: int, power: int) -> Sum:
    """`1 + 1/2**power + …`, with the first summand at `lower`. That may lie left of the frame."""
    return Sum(Quotient(1, fmpq_poly([1 - lower, 1]) ** power), Key(frame.one), lower)
