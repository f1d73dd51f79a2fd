"""Smaller rules for a stretch, each one proved.

For constant coefficients, Berlekamp–Massey on twice the order is a proof. Otherwise an operator `M` is fitted to terms
that the stretch's own rule gives. Then `Mx` has a rule by closure, and is zero if it is so on one window between each
two singular rows of that rule (Kauers and Paule, The Concrete Tetrahedron, chapter 7).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from math import comb

from flint import fmpq_poly

from zseq.errors import LimitError, UndefinedTermError, UnderdeterminedError
from zseq.fast.jumps import shortest
from zseq.fields.linalg import dot
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS, is_rationals, to_fmpq
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless, Stretch, as_operator, is_reversible, regular
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators import fitting
from zseq.operators.closure import of_image
from zseq.operators.shift import ShiftOperator, cleared, integer_roots, shifted

#: Constant coefficients are always looked for up to this order, and never beyond the second.
_CONSTANT_ORDER, _MOST_CONSTANT_ORDER = 128, 1000
#: The most unknowns in an ansatz.
_UNKNOWNS = 600


def _near(core: Core[E]) -> int:
    return core.origin or 0


def _rows_hold(core: Core[E], rule: Constant[E] | ShiftOperator, starts: range) -> bool:
    """Whether the rule holds for the terms that begin at each of these indices."""
    if not starts:
        return True
    field, order = core.field, rule.order
    terms = core.read(range(starts.start, starts.stop + order))
    for i, n in enumerate(starts):
        row = [-field.one, *rule.recurrence] if isinstance(rule, Constant) else map(field, rule.row(n + order))
        if not field.is_zero(dot(field, row, reversed(terms[i : i + order + 1]))):
            return False
    return True


def satisfies(core: Core[E], stretch: Stretch[E], rule: Constant[E] | ShiftOperator) -> bool:
    """Whether every row of `rule` that lies within the stretch holds. False also if it is infinite and has no rule."""
    own, length = stretch.rule, stretch.length
    if own == rule or (length is not None and length <= rule.order):
        return True
    starts = stretch.span.plus(Span(0, -rule.order))
    if isinstance(own, Lawless):
        return own is Lawless.UNKNOWN and length is not None and _rows_hold(core, rule, starts.indices())
    if not own.order:
        return True
    if not is_reversible(core.field, own):
        return starts.low is not None and _rows_hold(core, rule, Stretch(starts, own).window(own.order, starts.low))
    if isinstance(own, Constant) and isinstance(rule, Constant):
        parts = [Stretch(starts, own)]
    else:
        # The image has an order of at least `own.order - rule.order`, so its rows reach no term beyond the stretch.
        image = of_image(as_operator(own), as_operator(rule).forward_coefficients())
        parts = regular(core.field, starts, image)
    windows = [part.window(1 if isinstance(part.rule, Lawless) else part.rule.order, _near(core)) for part in parts]
    windows.sort(key=lambda window: abs(window.start - _near(core)))
    return all(_rows_hold(core, rule, window) for window in windows)


class _Run:
    """The solution of an operator through a window, as far as the nearest singular rows."""

    def __init__(self, operator: ShiftOperator, window: range, terms: Sequence[Rational], count: int) -> None:
        self._operator, self._window, self._terms = operator, window, terms
        ahead = [n for n in integer_roots(operator.coefficients[0]) if n >= window.stop]
        behind = [n - operator.order for n in integer_roots(operator.coefficients[-1]) if n < window.stop]
        reach = Span(max(behind) + 1 if behind else None, min(ahead) - 1 if ahead else None)
        self.indices = Stretch[Rational](reach, operator).window(max(count, len(window)), window.start)

    def residues(self, prime: int) -> list[int]:
        order, window = self._operator.order, self._window
        terms = fitting.residues_of(self._terms, prime)
        for n in range(window.stop, self.indices.stop):
            terms.append(_next_residue([int(c(n)) for c in self._operator.coefficients], terms, prime))
        terms.reverse()
        for n in range(window.start - 1, self.indices.start - 1, -1):
            terms.append(_next_residue([int(c(n + order)) for c in self._operator.coefficients[::-1]], terms, prime))
        return terms[::-1]


def _next_residue(row: Sequence[int], terms: Sequence[int], prime: int) -> int:
    total = sum(c * term for c, term in zip(row[1:], reversed(terms), strict=False))
    return -total * fitting.inverse(row[0], prime) % prime


def _constant_order(operator: ShiftOperator) -> int:
    """How far to look for constant coefficients. At order 1, `x[n]/x[n-1] = c·(1 + d/n + …)` shows the degree `d`."""
    bound = max(_CONSTANT_ORDER, operator.order * (operator.degree + 1))
    if operator.order == 1:
        lead, last = operator.coefficients
        top = operator.degree
        if not (lead[top] and last[top]):
            return 0
        degree, rest = divmod(last[top - 1] * lead[top] - lead[top - 1] * last[top], lead[top] * last[top])
        bound = 0 if rest or degree < 0 else int(degree) + 1
    return min(bound, _MOST_CONSTANT_ORDER)


def _candidates(operator: ShiftOperator, window: range, terms: Sequence[Rational]) -> Iterator[ShiftOperator]:
    """The best first."""
    if bound := _constant_order(operator):
        run = _Run(operator, window, terms, 2 * bound + fitting.SPARE)
        if constant := fitting.fit_constant(run.residues):
            yield constant
    if operator.order == 1:
        return
    unknowns = min(operator.order * (2 * operator.degree + 16), _UNKNOWNS)
    run = _Run(operator, window, terms, fitting.terms_needed(operator.order, unknowns // operator.order))
    residues, first = cache(run.residues), run.indices.start

    def may_fit(order: int, unknowns: int) -> bool:
        return fitting.may_fit(residues, first, order, unknowns // (order + 1) - 1)

    # An operator has multiples of each higher order, whose degrees are seldom higher. So most searches end here.
    if not (may_fit(operator.order - 1, unknowns) or (operator.order > 2 and may_fit(1, unknowns // 2))):
        return
    for order in range(1, operator.order):
        if found := fitting.fit(residues, first, order, unknowns // (order + 1) - 1):
            yield found


def _smaller(core: Core[E], stretch: Stretch[E], rule: Constant[E] | ShiftOperator) -> list[Stretch[E]]:
    field, window = core.field, stretch.window(rule.order, _near(core))
    if not field.is_field:
        return [stretch]
    terms = core.read(window)
    if all(map(field.is_zero, terms)):
        return [Stretch(stretch.span, Constant(()))]
    if len(terms) < rule.order:
        return [stretch]
    if isinstance(rule, Constant):
        check_steps(rule.order**2, "Finding the shortest recurrence")
        return [Stretch(stretch.span, Constant(tuple(shortest(field, rule.recurrence, terms))))]
    for candidate in _candidates(rule, window, list(map(RATIONALS, terms))):
        if satisfies(core, stretch, candidate):
            return regular(field, stretch.span, candidate)
    return [stretch]


def least(core: Core[E], stretch: Stretch[E]) -> list[Stretch[E]]:
    """The stretch again, by constant rules of least order, or else by polynomial ones of the least order found.

    It comes back as it is if it has no rule, or if the terms that would decide are undetermined or out of reach.
    """
    if isinstance(stretch.rule, Lawless) or not stretch.rule.order:
        return [stretch]
    try:
        return _smaller(core, stretch, stretch.rule)
    except (LimitError, UndefinedTermError, UnderdeterminedError):
        return [stretch]


def _polynomial_times_power(core: Core[E], stretch: Stretch[E], rule: Constant[E]) -> ShiftOperator | None:
    """Over QQ, a least constant rule hides one of order 1 just when it has a single root `c`: then `x = p(n)·c**n`."""
    if not is_rationals(core.field):
        return None
    order, recurrence = rule.order, [to_fmpq(RATIONALS(c)) for c in rule.recurrence]
    root = recurrence[0] / order
    if any(c != -comb(order, j) * (-root) ** j for j, c in enumerate(recurrence, 1)):
        return None
    window = stretch.window(order, _near(core))
    differences = [to_fmpq(RATIONALS(term)) / root**i for i, term in enumerate(core.read(window))]
    total, binomial = fmpq_poly([]), fmpq_poly([1])
    for j, n in enumerate(window, 1):
        total += binomial * differences[0]
        binomial *= fmpq_poly([-n, 1]) / j
        differences = [b - a for a, b in pairwise(differences)]
    (p,) = cleared([total])
    return ShiftOperator([shifted(p, -1) * root.q, -p * root.p])


def first_order(core: Core[E], stretch: Stretch[E]) -> list[Stretch[E]] | None:
    """The stretch again, by rules of order at most 1, or None if none are found."""
    if isinstance(stretch.rule, ShiftOperator) and stretch.rule.order == 1:
        return [stretch]
    found: list[Stretch[E]] = []
    for part in least(core, stretch):
        rule = part.rule
        if isinstance(rule, Lawless):
            return None
        if rule.order <= 1:
            found.append(part)
        elif part.length is not None and part.length <= rule.order:  # no row lies within a single term
            found += [Stretch(Span(n, n), Constant((core.field.one,))) for n in part.span.indices()]
        elif isinstance(rule, Constant) and (operator := _polynomial_times_power(core, part, rule)):
            found += regular(core.field, part.span, operator)
        else:
            return None
    return found
