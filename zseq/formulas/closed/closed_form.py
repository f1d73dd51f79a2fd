"""Closed forms, as SymPy expressions (Kauers and Paule, The Concrete Tetrahedron, chapter 4)."""

from __future__ import annotations

from typing import Any

from zseq.errors import InputError, brief
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.formulas.closed.constant import constant_formula
from zseq.formulas.regular import (
    defined_indices,
    regular_part,
    shortest_solution,
    variable_for,
)
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.laws.least import satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count
from zseq.recurrence.recurrence import Recurrence

#: With values given further from 0 than this, the exponents count from them.
_NEAR_ZERO = 32
#: A term further than this from the regular ones gets its own case, which spares a jump to compare it.
_WORTH_COMPARING = 1000


def closed_form(x: ZVector[E], variable: object = None) -> Any:
    """`x[n]` as a sum of polynomials times powers, for a solution of a constant recurrence. It holds on all of ℤ.

    Roots of degree above 2 stay in a `RootSum`, which `subs` evaluates exactly. For a sequence with a first or a last
    term it holds where the terms are defined, and is a `Piecewise` if some of them are irregular. With values given
    far from 0, the exponents count from there.

    >>> closed_form(Recurrence.constant([4, -4]).solve({0: 1, 1: 6}))
    2**n*(2*n + 1)
    """
    regular = regular_part(x)
    sympy, field = load_sympy(), field_of(x)
    if field.characteristic != 0:
        raise InputError(f"A closed form needs QQ or a SymPy field of characteristic 0, not {field!r}.")
    start, last = regular.span
    origin = core_of(x).origin or 0
    if last is not None:
        origin = min(origin, last)
    if start is not None and origin < start - regular.rule.order:
        origin = start
    recurrence, first, terms = shortest_solution(x, regular, origin)
    if abs(origin) <= _NEAR_ZERO:
        origin = 0
    model: ZVector[E] = Recurrence.constant(recurrence, field=field.public).solve(dict(enumerate(terms, first)))
    irregular = {m: x[m] for m in _irregular(x, model, Constant(tuple(recurrence)), regular.span)}
    n = variable_for(x, variable, "nkm", [*recurrence, *terms, *irregular.values()])
    formula = constant_formula(field, recurrence, terms, first, n, origin).expression
    cases = [(field.to_sympy(term), sympy.Eq(n, m)) for m, term in irregular.items()]
    return sympy.Piecewise(*cases, (formula, True))


def _irregular(x: ZVector[E], model: ZVector[E], rule: Constant[E], regular: Span) -> list[int]:
    """The indices at which `x` is defined and may differ from `model`, which it equals on the regular span."""
    core, near = core_of(x), regular.plus(Span(-_WORTH_COMPARING, _WORTH_COMPARING))

    def agrees(m: int) -> bool:
        return near.holds(m) and core.field.equal(x[m], model[m])

    def agrees_throughout(stretch: Stretch[E]) -> bool:
        if isinstance(stretch.rule, Lawless) or (stretch.length is not None and stretch.length <= _WORTH_COMPARING):
            return False
        window = stretch.window(rule.order, regular.low or regular.high or 0)
        return all(map(agrees, window)) and satisfies(core, stretch, rule)

    sides = [] if regular.low is None else [Span(None, regular.low - 1)]
    if regular.high is not None:
        sides.append(Span(regular.high + 1))
    outside: list[int] = []
    for stretch in (stretch for side in sides for stretch in core.law().stretches(side)):
        if stretch.rule is Lawless.UNDEFINED or agrees_throughout(stretch):
            continue
        if stretch.length is None:
            side, known = ("left", stretch.span.high) if stretch.span.low is None else ("right", stretch.span.low)
            remedy = "Use generating_function." if regular.high is None else "Solve for each range on its own."
            raise InputError(
                f"This vector is not known to solve the same constant recurrence at index {brief(known)}, and it goes "
                f"on to the {side}, so no one closed form is known to hold. {remedy}"
            )
        check_count(len(outside) + stretch.length, "The number of irregular terms")
        outside += defined_indices(x, stretch.span)
    return [m for m in outside if not agrees(m)]
