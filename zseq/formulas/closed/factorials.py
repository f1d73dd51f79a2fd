"""A product of powers of Γ(n + s), for rational s, as few factorials and binomials times a short rational function.

By Gauss' multiplication formula, Γ(qn + b) is q^(qn) times a constant times the Γ(n + (b + j)/q) for j below q. So a
full set of fractions with the denominator q is one factorial. That fixes the slopes. The offsets are then chosen one
piece at a time, to leave the fewest linear factors over.

Invariant: the argument of each factorial is at least 0 at `first`. So each piece is finite and not zero there, and
what is left over has no pole that the product itself lacks.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from math import ceil, gcd
from typing import NamedTuple

#: The exponent of Γ(n + s), for each s.
Gammas = Mapping[Fraction, int]

#: Factorials are worth this many linear factors more than rising factorials are.
_WORTH = 3
_MOST_CANDIDATES = 12


class Factorial(NamedTuple):
    """`(slope·n + offset)!`. With an offset that is no integer, the slope is 1, and it is a rising factorial."""

    slope: int
    offset: Fraction

    def at(self, n: int) -> Fraction:
        return self.slope * n + self.offset

    def shifts(self) -> list[Fraction]:
        """The s of its factors Γ(n + s). One that counts down has none: it stands for a factor of its own."""
        return [(self.offset + j) / self.slope for j in range(1, self.slope + 1)]


class Piece(NamedTuple):
    """A power of one factorial; or of a binomial, given by the two factorials in its denominator."""

    parts: tuple[Factorial, ...]
    exponent: int

    @property
    def top(self) -> Factorial:
        return Factorial(sum(part.slope for part in self.parts), sum((p.offset for p in self.parts), Fraction(0)))

    def factorials(self) -> list[tuple[Factorial, int]]:
        below = self.parts if len(self.parts) > 1 else ()
        return [(self.top, self.exponent), *((part, -self.exponent) for part in below)]


class Run(NamedTuple):
    """A power of the product of `n + s` for `s = start, start + 1, …` below `stop`."""

    start: Fraction
    stop: Fraction
    exponent: int

    @property
    def length(self) -> int:
        return int(self.stop - self.start)


class Gathered(NamedTuple):
    pieces: list[Piece]
    runs: list[Run]

    @property
    def degree(self) -> int:
        return sum(run.length * abs(run.exponent) for run in self.runs)


def _without(gammas: Gammas, pieces: Iterable[Piece]) -> Gammas:
    rest = Counter(gammas)
    for piece in pieces:
        for factorial, exponent in piece.factorials():
            for s in factorial.shifts():
                rest[s] -= exponent
    return rest


def _runs(gammas: Gammas) -> Iterator[Run]:
    """The exponents must have the sum 0 in each class modulo 1."""
    classes: dict[tuple[int, int], list[Fraction]] = defaultdict(list)
    for s, exponent in gammas.items():
        if exponent:
            classes[s.numerator % s.denominator, s.denominator].append(s)
    for members in classes.values():
        exponent = 0
        for start, stop in pairwise(sorted(members)):
            exponent -= gammas[start]
            if exponent:
                yield Run(start, stop, exponent)


def _slopes(gammas: Gammas, gather: bool) -> Counter[Factorial]:
    """Factorials whose product differs from the given one by a power and a rational function."""
    classes: Counter[Fraction] = Counter()
    for s, exponent in gammas.items():
        classes[s % 1] += exponent
    found: Counter[Factorial] = Counter()
    while gather and (denominators := {s.denominator for s in classes if classes[s]} - {f.slope for f in found} - {1}):
        q = max(denominators)
        exponent = found[Factorial(q, Fraction(0))] = _shared_exponent(classes, q)
        for j in range(q if exponent else 0):
            classes[Fraction(j, q)] -= exponent
    found.update({Factorial(1, s - 1 if s else s): exponent for s, exponent in classes.items()})
    return found


def _shared_exponent(classes: Counter[Fraction], q: int) -> int:
    """The exponent that all reduced fractions with this denominator have at least, on the same side of the bar."""
    exponents = []
    for j in range(1, q):
        if gcd(j, q) == 1:
            exponents.append(classes[Fraction(j, q)])
            if exponents[0] * exponents[-1] <= 0:
                return 0
    return min(exponents, key=abs)


def _pieces(factorials: Counter[Factorial]) -> Iterator[Piece]:
    """Binomials wherever the slopes allow, and then the factorials that remain, one by one."""
    whole = sorted(f for f in factorials if f.offset.denominator == 1)
    for low in whole:
        for high in (f for f in reversed(whole) if f.slope > 0 and (low.slope < 0 or f >= low)):
            top = Factorial(low.slope + high.slope, Fraction(0))
            if low.slope < 0 < top.slope:
                continue
            for sign in (1, -1):
                needed = Counter([low, high])
                while all(-sign * factorials[f] >= k for f, k in needed.items()) and (
                    not top.slope or sign * factorials[top] > 0
                ):
                    factorials.update([low, high] if sign > 0 else [top])
                    factorials.subtract([top] if sign > 0 else [low, high])
                    yield Piece((high, low) if low.slope < 0 else (low, high), sign)
    for factorial, exponent in factorials.items():
        if factorial.slope:
            yield from [Piece((factorial,), 1 if exponent > 0 else -1)] * abs(exponent)


def _allowed(part: Factorial, first: int) -> Factorial:
    """The nearest factorial with no pole at `first`."""
    if part.offset.denominator != 1 or part.at(first) >= 0:
        return part
    return part._replace(offset=part.offset - part.at(first))


def _moves(part: Factorial, rest: Gammas, first: int) -> list[Factorial]:
    """The offsets worth trying: the present one, the plainest, and those at which it would end on one of `rest`."""
    if part.slope < 0:
        return [part]
    offsets = {part.offset, part.offset - ceil(part.offset)}
    for s in sorted((s for s in rest if rest[s]), key=abs)[:_MOST_CANDIDATES]:
        offsets |= {part.slope * s - 1, part.slope * (s - 1)}
    fitting = (offset for offset in offsets if (offset - part.offset).denominator == 1)
    return sorted({_allowed(part._replace(offset=offset), first) for offset in fitting})


def _best(piece: Piece, rest: Gammas, first: int) -> Piece:
    """The piece with the offsets that leave least of `rest`, and then with the smallest ones."""

    def cost(other: Piece) -> tuple[int, Fraction | int]:
        left = Gathered([], list(_runs(_without(rest, [other]))))
        return left.degree, sum(abs(part.offset) for part in (other.top, *other.parts))

    choices: list[tuple[Factorial, ...]] = [()]
    for part in piece.parts:
        choices = [(*chosen, move) for chosen in choices for move in _moves(part, rest, first)]
    return min([piece, *(Piece(parts, piece.exponent) for parts in choices)], key=cost)


def _fitted(gammas: Gammas, factorials: Counter[Factorial], first: int) -> Gathered:
    pieces = [Piece(tuple(_allowed(part, first) for part in parts), sign) for parts, sign in _pieces(factorials)]
    before: list[Piece] = []
    rest = _without(gammas, pieces)
    while pieces != before:  # each change lowers the cost
        before = list(pieces)
        for i, piece in enumerate(before):
            rest = _without(rest, [piece._replace(exponent=-piece.exponent)])
            pieces[i] = _best(piece, rest, first)
            rest = _without(rest, [pieces[i]])
    powers: Counter[tuple[Factorial, ...]] = Counter()
    for parts, exponent in pieces:
        powers[parts] += exponent
    return Gathered([Piece(*power) for power in powers.items()], list(_runs(rest)))


def gathered(gammas: Gammas, countdowns: Mapping[int, int], first: int) -> Gathered:
    """For the product of these gammas and of the `(m - n)!` to these powers, up to a constant and a power."""
    down = {Factorial(-1, Fraction(m)): exponent for m, exponent in countdowns.items()}
    plans = []
    for gather in (True, False):
        factorials = _slopes(gammas, gather)
        factorials.update(down)
        plans.append(_fitted(gammas, factorials, first))
        if plans[0].degree <= _WORTH:
            break
    return plans[0] if plans[0].degree <= plans[-1].degree + _WORTH else plans[-1]
