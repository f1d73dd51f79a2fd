"""`equation_of`: the law of a sequence, written as an `Equation`.

The least rule of the main stretch is carried outward for as long as it holds: row by row across borders and short
stretches, and by proof over long ones. What it does not reach becomes further cases, or single values.

Invariant: the cases speak of disjoint intervals of terms, and every row that they state has been proved. So the
values never contradict a row, and the solver has no cause to retreat. A case has `order` consecutive values, and
one more for each singular row that a walk outward from them meets.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import Generic, NamedTuple

from zseq.equations.equation import Equation
from zseq.errors import LimitError, UndefinedTermError, brief, require
from zseq.expressions.statement import Case
from zseq.fields.base import BaseField
from zseq.fields.linalg import dot
from zseq.fields.protocols import E, T
from zseq.formulas.equality import no_law, span_from, term_if_defined
from zseq.formulas.writing import written_case, written_equation
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless, Rule, Stretch
from zseq.lazy.laws.least import least, satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count
from zseq.operators.shift import integer_roots

#: A stretch gets a case of its own only if it has more than so many terms beyond twice its order.
_FEW = 4
#: Each test for a spare value is a solve, so none is made if values, order and degree multiply to more than this.
_PRUNED = 500


class _Part(NamedTuple, Generic[E]):
    """Every row of the rule holds whose terms all lie in the span. Some of those rows may be singular."""

    span: Span
    rule: Rule[E]

    @property
    def stretch(self) -> Stretch[E]:
        return Stretch(self.span, self.rule)

    @property
    def rows(self) -> Span:
        return self.span.plus(Span(self.rule.order, 0))

    @property
    def is_long(self) -> bool:
        length = self.stretch.length
        return length is None or length > 2 * self.rule.order + _FEW

    def priority(self) -> tuple[bool, bool, int]:
        return self.span.high is None, self.span.low is None, self.stretch.length or 0

    def position(self) -> tuple[bool, int]:
        return self.span.low is not None, self.span.low or 0


def _row(field: BaseField[E], rule: Rule[E], n: int) -> list[E]:
    if isinstance(rule, Constant):
        return [-field.one, *rule.recurrence]
    return list(map(field, rule.row(n)))


def _case(field: BaseField[E], part: _Part[E]) -> Case:
    if isinstance(part.rule, Constant):
        return written_case(field, [[c] for c in _row(field, part.rule, 0)], part.rows)
    polynomials = [[field(int(c)) for c in polynomial.coeffs()] for polynomial in part.rule.coefficients]
    return written_case(field, polynomials, part.rows)


def _beside(span: Span, taken: Span) -> list[Span]:
    """What is left of a span, on each side of an interval within it."""
    left = [] if taken.low is None or taken.low == span.low else [Span(span.low, taken.low - 1)]
    right = [] if taken.high is None or taken.high == span.high else [Span(taken.high + 1, span.high)]
    return left + right


class _Derivation(Generic[E]):
    def __init__(self, core: Core[E], span: Span) -> None:
        self._core, self._span = core, span
        #: Where the values are stated: at 0, unless they were given further away.
        self._near = core.origin if core.origin and abs(core.origin) > _FEW else 0
        #: The long stretches with their least rules, in order.
        self._long: list[_Part[E]] = []
        #: The defined terms outside them.
        self._loose: dict[int, E] = {}
        stretches = list(core.law().stretches(span))
        for stretch in reversed(stretches):
            if stretch.rule is Lawless.UNKNOWN and stretch.length is None:
                raise no_law(core, stretch.span)
        for stretch in stretches:
            self._sort(stretch, is_least=False)

    def _sort(self, stretch: Stretch[E], *, is_least: bool) -> None:
        span, rule = stretch
        if rule is Lawless.UNDEFINED:
            return
        if isinstance(rule, Lawless) or not _Part(span, rule).is_long:
            check_count(len(self._loose) + (stretch.length or 0), "The number of terms to list one by one")
            terms = ((n, term_if_defined(self._core, n)) for n in span.indices())
            self._loose.update((n, term) for n, term in terms if term is not None)
        elif is_least:
            self._long.append(_Part(span, rule))
        else:
            for found in least(self._core, stretch):
                self._sort(found, is_least=True)

    def _long_at(self, n: int) -> _Part[E] | None:
        i = bisect_right(self._long, (True, n), key=_Part.position)
        return self._long[i - 1] if i and self._long[i - 1].span.holds(n) else None

    def _row_holds(self, rule: Rule[E], top: int) -> bool:
        field, indices = self._core.field, range(top, top - rule.order - 1, -1)
        if not all(n in self._loose or self._long_at(n) for n in indices):
            return False
        return field.is_zero(dot(field, _row(field, rule, top), map(self._core.term, indices)))

    def _is_proved(self, rule: Rule[E], part: _Part[E]) -> bool:
        try:
            return rule == part.rule or satisfies(self._core, part.stretch, rule)
        except LimitError:
            return False  # the part keeps its own rule

    def _reach(self, rule: Rule[E], end: int | None, step: int, room: Span) -> int | None:
        """The furthest term in one direction up to which a rule holds, given that it holds up to `end`."""
        while end is not None and room.holds(n := end + step):
            if not self._row_holds(rule, n if step > 0 else n + rule.order):
                break
            part = self._long_at(n)
            if part is None or not part.span.holds(n - step * rule.order):
                end = n
            elif self._is_proved(rule, part):
                low, high = part.span.meet(room)
                end = high if step > 0 else low
            else:
                break
        return end

    def _extended(self, part: _Part[E], room: Span) -> _Part[E]:
        (low, high), rule = part
        return _Part(Span(self._reach(rule, low, -1, room), self._reach(rule, high, 1, room)), rule)

    def _widest(self, room: Span) -> _Part[E] | None:
        """The main rule within a span, carried as far as it goes; or that of the far left, if it goes further."""
        clipped = (_Part(part.span.meet(room), part.rule) for part in self._long)
        parts = sorted((part for part in clipped if part.is_long), key=_Part.priority, reverse=True)
        if not parts:
            return None
        main = self._extended(parts[0], room)
        if main.span != room and len(parts) > 1 and parts[1].span.low is None:
            other = self._extended(parts[1], room)
            if other.span == room:
                return other
        return main

    def _starting_indices(self, part: _Part[E]) -> list[int]:
        rule = part.rule
        window = part.stretch.window(rule.order, self._near)
        if isinstance(rule, Constant):
            return list(window)
        leading, trailing = (filter(part.rows.holds, integer_roots(rule.coefficients[j])) for j in (0, -1))
        before = [top - rule.order for top in trailing if top - rule.order < window.start]
        return [*before, *window, *(top for top in leading if top >= window.stop)]

    def _values(self, part: _Part[E], case: Case) -> dict[int, E]:
        """A singular row ties terms together, so some of the starting values may follow from the others."""
        field, rule = self._core.field, part.rule
        values = {n: self._core.term(n) for n in self._starting_indices(part)}
        if isinstance(rule, Constant) or len(values) * rule.order * rule.degree > _PRUNED:
            return values
        if any(integer_roots(rule.coefficients[j]) for j in (0, -1)):
            for n in sorted(values, key=lambda n: (not field.is_zero(values[n]), -abs(n - self._near))):
                others = {i: value for i, value in values.items() if i != n}
                if others and _settles(written_equation(field, [case], others), n):
                    values = others
        return values

    def equation(self) -> Equation[E]:
        field = self._core.field
        parts: list[_Part[E]] = []
        values: dict[int, E] = {}
        rooms = [self._span]
        while rooms:
            room = rooms.pop()
            if part := self._widest(room):
                parts.append(part)
                check_count(len(parts) ** 2, "The square of the number of cases")
                rooms += _beside(room, part.span)
                continue
            values.update((n, term) for n, term in self._loose.items() if room.holds(n))
            for rest in (part.span.meet(room) for part in self._long):
                values.update((n, self._core.term(n)) for n in rest.indices())
        cases = []
        for part in sorted(parts, key=_Part.position, reverse=True):
            cases.append(_case(field, part))
            values.update(self._values(part, cases[-1]))
        return written_equation(field, cases or [self._token_case(values)], values)

    def _token_case(self, values: dict[int, E]) -> Case:
        """A few terms need no rule, but an equation needs a row. This is one that they satisfy."""
        field = self._core.field
        if not values:
            where = "" if self._span.low is None else f" from start={brief(self._span.low)} on"
            raise UndefinedTermError(f"This sequence has no defined term{where}. Give it values, or a wider range.")
        for n in sorted(values):
            if field.is_zero(values[n]):
                return _case(field, _Part(Span(n, n), Constant(())))
        if len(values) == 1:
            (n,) = values
            return written_case(field, [[field(-n), field.one]], Span(n, n))
        before, n = sorted(values)[:2]
        gap = [field.zero] * (n - before - 1)
        return _case(field, _Part(Span(before, n), Constant((*gap, field.divide(values[n], values[before])))))


def _settles(equation: Equation[E], n: int) -> bool:
    try:
        return term_if_defined(core_of(equation.solve()), n) is not None
    except LimitError:
        return False


def equation_of(x: ZVector[T], start: int | None = None) -> Equation[T]:
    """A homogeneous `Equation`, with values, whose solution is `x` wherever that is defined, or from `start` on.

    It is derived, not guessed. Its coefficients are constants, of least order, if any will do, and otherwise
    polynomials, of the least order that can be found and proved. If no one rule holds throughout, it has cases.

    >>> fib = solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")
    >>> print(equation_of(fib * fib))
    a(n) = 2*a(n-1) + 2*a(n-2) - a(n-3); a(0) = 0, a(1) = 1, a(2) = 1
    """
    require(x, ZVector, "The argument of equation_of", "a ZVector")
    core_of(x).field.require_field("equation_of")
    return _Derivation(core_of(x), span_from(start)).equation()
