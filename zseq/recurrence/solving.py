"""Solutions on ℤ: from values on any finite index set, or from a function on a history.

A solution is fixed by its values on one throwing history. Values elsewhere are linear equations for those, and
are solved by exact elimination. A term is returned only if every solution with the given values agrees on it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise

from zseq.errors import (
    InconsistentError,
    IrreversibleError,
    UndefinedTermError,
    UnderdeterminedError,
    brief,
    brief_list,
)
from zseq.fields.linalg import Echelon, Form, unit_combinations
from zseq.fields.protocols import E
from zseq.juggling.throws import extra_ball
from zseq.lazy.core import Core
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Law, Lawless, Stretch
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of, vector_of
from zseq.limits import check_steps
from zseq.recurrence import laws
from zseq.recurrence.extension import Extension, Family, Terms, extension
from zseq.recurrence.forward import Term
from zseq.recurrence.pieces import Periodic, widest_bounded
from zseq.recurrence.reduction import Reduction, non_unit_pivot
from zseq.recurrence.right_side import RightSide

#: Up to this dimension, elimination is cheaper than a sweep to find the history that the values may lie on.
_SMALL_DIMENSION = 16


def _reachable(reduction: Reduction[E], terms: Terms[E], given: Collection[int], law: Law[E]) -> Law[E]:
    """A non-unit that recurs on the left ends the walk within a period, and no term beyond it is defined."""
    first = reduction.left.pieces[0]
    if not isinstance(first, Periodic) or non_unit_pivot(first) is None:
        return law
    reach = first.period + 2 * max(first.width, widest_bounded(reduction.rows)) + 2
    n = far = min([*given, *reduction.rows.cuts[:1]], default=0) - reach
    while n < far + 2 * reach:
        try:
            terms.term(n)
        except IrreversibleError:
            n += 1
            continue
        except (UndefinedTermError, UnderdeterminedError):
            pass
        break
    return law if n == far else Law([Stretch(Span(None, n - 1), Lawless.UNDEFINED), *law.stretches(Span(n))])


def as_solution(reduction: Reduction[E], terms: Terms[E], rhs: RightSide[E], given: Collection[int]) -> ZVector[E]:
    """The vector of these terms, which come from values at or just before the given indices."""
    rows = reduction.rows
    return vector_of(
        Core(
            rows.pieces[0].field,
            terms.term,
            terms.open,
            law=lambda: _reachable(reduction, terms, given, laws.of_solution(rows, rhs.law(), given)),
            origin=min(given, key=abs, default=None),
            label="a solution on ℤ",
            stepped=True,
        )
    )


def extend(reduction: Reduction[E], b: int, data: Term[E], rhs: RightSide[E]) -> ZVector[E]:
    """The solution that agrees with `data` on `T_b`."""
    if rhs.is_zero or reduction.stop is None or b < reduction.stop:
        return as_solution(reduction, extension(reduction, b, {}, data, rhs), rhs, [b])
    # Any particular solution will do, and this one spares the sweep from carrying the right-hand side.
    particular = extend(reduction, reduction.stop - 1, lambda a: reduction.rows.pieces[0].field.zero, rhs)
    field = field_of(particular)
    solution = particular + extend(reduction, b, lambda a: field.normal(data(a) - particular[a]), RightSide())
    return as_solution(reduction, core_of(solution), rhs, [b])


def _anchor(reduction: Reduction[E], keys: list[int], dimension: int | None) -> int:
    """The `b` whose history is most likely to be among the given indices."""
    gap = max(64, widest_bounded(reduction.rows))
    first = keys[: max(dimension, 1)] if dimension is not None else keys
    b = next((a for a, c in pairwise(first) if c - a > gap), first[-1]) if first else 0
    return b if reduction.stop is None else min(b, reduction.stop - 1)


def _too_few(dimension: int, given: int, free: Iterable[int], missing: int) -> UnderdeterminedError:
    leave = "leaves" if given == 1 else "leave"
    return UnderdeterminedError(
        f"Too few values: the solutions have dimension {brief(dimension)}, and the {given} given "
        f"{leave} at least {brief(missing)} free. Also give x at {brief_list(free)}."
    )


def _unsettled(n: int, free: Collection[int]) -> UnderdeterminedError:
    return UnderdeterminedError(
        f"x[{brief(n)}] is not determined by the given values. Also give x at {brief_list(sorted(free)[::-1])}."
    )


def _on_a_history(reduction: Reduction[E], values: Mapping[int, E], dimension: int | None) -> int | None:
    """`b`, if many values lie exactly on `T_b` within the part that has to be swept."""
    if dimension != len(values) or len(values) <= _SMALL_DIMENSION or reduction.stop is None:
        return None
    b = max(values)
    near = reduction.stop <= b <= reduction.stop + 100 * len(values)
    return b if near and all(a in values for a in reduction.shape.history(b)) else None


def solve(reduction: Reduction[E], values: dict[int, E], rhs: RightSide[E]) -> ZVector[E]:
    """The solution with these values."""
    dimension = reduction.dimension()
    if (top := _on_a_history(reduction, values, dimension)) is not None:
        return extend(reduction, top, values.__getitem__, rhs)
    b = _anchor(reduction, sorted(values), dimension)
    try:
        return _solve_at(reduction, b, values, rhs)
    except IrreversibleError:  # start so far left that every value is reached by going forward
        first = min(values)
        while dimension and min(reduction.left_shape.history(b)) > first:
            b -= 1
        return _solve_at(reduction, b, values, rhs)


def _solve_at(reduction: Reduction[E], b: int, values: dict[int, E], rhs: RightSide[E]) -> ZVector[E]:
    """The solution with these values, grown from `T_b`.

    The unknowns are the elements of one history that have no given value. Each has its own homogeneous
    solution, and the other values are equations for their weights. Values on a history leave no unknown.
    """
    field, dimension = reduction.rows.pieces[0].field, reduction.dimension()
    directions: dict[int, Terms[E]] = {}

    def unknown(a: int, found: dict[int, Terms[E]] = directions) -> E:
        """An element of the history has turned up with no value."""
        if dimension is not None:
            raise extra_ball(dimension, a, b)
        found.setdefault(a, Extension(reduction, b, {a: field.one}))
        return field.zero

    if dimension is None:
        known: dict[int, E] = {}
        trial = extension(reduction, b, known, lambda a: values[a] if a in values else unknown(a), rhs)
    else:
        if len(values) < dimension and (dimension - len(values)) * (len(values) + 1) > 10**4:
            lacking = (a for a in reduction.left_shape.history(b) if a not in values)
            raise _too_few(dimension, len(values), lacking, dimension - len(values))
        known = {a: values.get(a, field.zero) for a in reduction.left_shape.history(b)}
        directions.update({a: Extension(reduction, b, {a: field.one}) for a in known if a not in values})
        trial = extension(reduction, b, known, unknown, rhs)

    rest = sorted((i for i in values if i not in known), key=lambda i: abs(i - b))
    misses = {i: trial.term(i) - values[i] for i in rest}
    check_steps(len(rest) * len(directions), "Solving for these values")
    echelon = Echelon(field)

    def equation(i: int) -> Form[E]:
        return Form({a: direction.term(i) for a, direction in directions.items()}, misses[i])

    if not field.is_field:
        for form in unit_combinations(field, map(equation, misses)):
            echelon.add(*form)
    for i in misses:
        form = echelon.add(*equation(i))
        if not form.terms and not field.is_zero(form.constant):
            raise InconsistentError(
                f"No solution has x[{brief(i)}] = {brief(values[i])}: the rows and other values force "
                f"x[{brief(i)}] = {brief(field.normal(values[i] + form.constant))}. Correct or drop one of them, "
                "or use solve_from, where given values stand."
            )
    free = [a for a in directions if a not in echelon.solved]
    if dimension is not None:
        if free:
            raise _too_few(dimension, len(values), free, len(free))
        if not directions:
            return as_solution(reduction, trial, rhs, values)

    forms = {a: echelon.value(a) for a in directions}
    settled = {**known, **{a: form.constant for a, form in forms.items()}}
    if dimension is not None:
        return as_solution(reduction, extension(reduction, b, settled, unknown, rhs), rhs, values)
    loose: dict[int, Terms[E]] = {
        name: Extension(reduction, b, {a: form.terms.get(name, field.zero) for a, form in forms.items()})
        for name in free
    }
    particular = extension(reduction, b, {**values, **settled}, lambda a: unknown(a, loose), rhs)
    return as_solution(reduction, Family(field, particular, loose, _unsettled), rhs, values)
