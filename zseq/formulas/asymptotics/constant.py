"""Exact asymptotics for constant coefficients.

The terms are a sum of parts `w·n**j·α**n`. An order of magnitude is all the parts with one modulus of α and one `j`.
They are taken from the greatest down: by the greatest modulus to the right, and by the least to the left. Many equally
large roots are the mark of a period, and are written as one case for each residue of `n`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from math import lcm
from typing import NamedTuple

from flint import acb, fmpq_poly

from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.algebraic.moduli import are_equal, half_turns, largest, of_powers
from zseq.fields.algebraic.roots import Approximation, Root, precision
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.asymptotics.residues import times_power
from zseq.formulas.asymptotics.strands import Strands
from zseq.formulas.radicals import polar_form, polynomial_at, root_expression, sign_of
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Stretch
from zseq.lazy.support import Span

#: With values given further from 0 than this and their number, the exponents count from them.
_NEAR_ZERO = 32
#: More equally large roots than this are written by cases if they have a period, as are those beyond degree 2.
_MOST_WAVES = 8
#: Beyond this degree a weight is written as a quotient, which is far shorter than a polynomial.
_MOST_EXPANDED = 6

#: Cases are not worth it if there are more than this many for each root.
_CASES_FOR_A_ROOT = 6

#: A number, as a sum of numbers of the field times polynomials in a root.
_Weights = list[tuple[Expression, fmpq_poly]]


class _Magnitude(NamedTuple):
    """The parts `n**power·α**n`, for roots of one modulus."""

    roots: list[Root]
    power: int


def _magnitudes(strands: Strands, direction: int) -> Iterator[_Magnitude]:
    """Those that occur, from the greatest down."""
    left = {root: times for factor, times in strands.factors() for root in Root.all_of(factor)}
    while group := largest(left, direction):
        for power in reversed(range(max(left.pop(root) for root in group))):
            if roots := [root for root in group if strands.occurs(root, power)]:
                yield _Magnitude(roots, power)


def _period(roots: list[Root]) -> int:
    """An exponent that seems to make these roots meet. Any other would give a right formula too."""
    period = 1
    with precision(128):
        first = roots[0].ball()
        references = [acb(1)] if half_turns(first) is not None else [first, first.conjugate()]
        for root in roots:
            turns = [turn for other in references if (turn := half_turns(root.ball() / other)) is not None]
            period = lcm(period, min(((turn / 2).denominator for turn in turns), default=1))
    return period


def _is_among(roots: list[Root], minimal: fmpq_poly, number: Approximation) -> bool:
    """Whether a root of this polynomial is one of these."""
    return any(root.minimal == minimal and are_equal(minimal, root.ball, number) for root in roots)


def _has_conjugate(roots: list[Root], root: Root) -> bool:
    return _is_among(roots, root.minimal, lambda: root.ball().conjugate())


def _power(root: Root, exponent: int) -> Root:
    return Root(of_powers(root.minimal, exponent), lambda: root.ball() ** exponent)


def _shortest_multiple(value: fmpq_poly, minimal: fmpq_poly) -> tuple[fmpq_poly, int]:
    """`value·α**k` and `k`, with few terms."""
    reach = minimal.degree() + _NEAR_ZERO
    found = [(value, 0)]
    for step in (1, -1):
        multiple = value
        for k in range(step, step * 2 * reach, step):
            multiple = times_power(multiple, step, minimal)
            found.append((multiple, k))
    return min(found, key=lambda pair: (sum(c != 0 for c in pair[0].coeffs()), abs(pair[1])))


class _Single:
    """Writes the part of one root."""

    def __init__(self, root: Root) -> None:
        self._minimal, self._base = root.minimal, root_expression(root)

    def part(self, weights: _Weights, exponent: Expression) -> Expression:
        sympy, minimal, base = load_sympy(), self._minimal, self._base
        if minimal.degree() <= _MOST_EXPANDED:
            total = sympy.Add(*(unit * polynomial_at(weight, base) for unit, weight in weights))
            coefficient: Expression = sympy.expand(total) if minimal.degree() <= 2 else total
            return coefficient * base**exponent
        slope, parts = minimal.derivative(), []
        while slope[0] == 0:
            slope = slope.right_shift(1)
        for unit, weight in weights:
            top, k = _shortest_multiple(weight * slope % minimal, minimal)
            parts.append(unit * polynomial_at(top, base) * base ** (exponent - k))
        found: Expression = sympy.Add(*parts) / polynomial_at(slope, base)
        return found


class _Pair:
    """Writes the parts of a root and its complex conjugate: `α**k + ᾱ**k` is `2·ρ**k·cos(kθ)`."""

    def __init__(self, root: Root) -> None:
        self._degree, (self._modulus, self._angle) = root.minimal.degree(), polar_form(root)

    def _waves(
        self, weights: _Weights, wave: Callable[[Expression], Expression], shift: Expression | int
    ) -> Expression:
        summands = (
            2 * unit * sympy_rational(c) * self._modulus**k * wave(self._angle * (shift + k))
            for unit, weight in weights
            for k, c in enumerate(weight.coeffs())
        )
        total: Expression = load_sympy().Add(*summands)
        return total

    def part(self, weights: _Weights, exponent: Expression) -> Expression:
        sympy = load_sympy()
        if self._degree > 2:
            return self._modulus**exponent * self._waves(weights, sympy.cos, exponent)
        even, odd = (sympy.expand(self._waves(weights, wave, 0)) for wave in (sympy.cos, sympy.sin))
        angle = exponent * self._angle
        waves: Expression = even * sympy.cos(angle) - odd * sympy.sin(angle)
        return self._modulus**exponent * waves


def _writers(roots: list[Root]) -> Iterator[tuple[Root, _Single | _Pair]]:
    for root in roots:
        if root.is_real or not _has_conjugate(roots, root):
            yield root, _Single(root)
        elif sign_of(root) > 0:
            yield root, _Pair(root)


def _written(strands: Strands, magnitude: _Magnitude, n: Expression, origin: int) -> Expression:
    sympy, (roots, power) = load_sympy(), magnitude
    is_long = len(roots) > _MOST_WAVES or (len(roots) > 1 and any(root.minimal.degree() > 2 for root in roots))
    if is_long and 1 < (period := _period(roots)) <= _CASES_FOR_A_ROOT * len(roots):
        strands, powers, roots = strands.split(period), [_power(root, period) for root in roots], []
        for root in powers:
            if not _is_among(roots, root.minimal, root.ball):
                roots.append(root)
    step, basis = len(strands.classes), [number.to_sympy() for number in strands.basis()]
    parts: dict[int, list[Expression]] = {residue: [] for residue in range(step)}
    for root, writer in _writers(roots):
        for (strand, *_), weights in zip(strands.classes, strands.weights(root, power), strict=True):
            steps, offset = divmod(strand.start - origin, step)
            moved = [times_power(weight, -steps, root.minimal) for weight in weights]
            parts[strand.start % step].append(
                writer.part(list(zip(basis, moved, strict=True)), (n - origin - offset) / step)
            )
    *values, last = (sympy.Add(*summands) for summands in parts.values())
    residue = sympy.Mod(n, step)
    cases = [(value, sympy.Eq(residue, r, evaluate=False)) for r, value in enumerate(values) if value != last]
    found: Expression = n**power * sympy.Piecewise(*cases, (last, True))
    return found


def constant_asymptotics(
    core: Core[E], span: Span, rule: Constant[E], n: Expression, terms: int, direction: int
) -> Expression:
    """The `terms` greatest orders of magnitude, on a stretch that has no end in this direction."""
    window = Stretch(span, rule).window(rule.order, core.origin or 0)
    strands = Strands.of(core.field, rule.recurrence, core.read(window), window.start)
    if (period := strands.deflation()) > _MOST_WAVES:
        strands = strands.split(period)
    origin = 0 if abs(window.start) <= _NEAR_ZERO + rule.order else window.start
    magnitudes = islice(_magnitudes(strands, direction), terms)
    found: Expression = load_sympy().Add(*(_written(strands, magnitude, n, origin) for magnitude in magnitudes))
    return found
