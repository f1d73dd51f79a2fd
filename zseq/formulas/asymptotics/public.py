"""`asymptotics`: it finds the least rule of the outermost stretch, and hands it to the method for that kind of rule."""

from __future__ import annotations

from zseq.errors import InputError, NoFormulaError, brief, integer, require
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, is_rationals
from zseq.formulas.asymptotics.connection import Tail
from zseq.formulas.asymptotics.constant import constant_asymptotics
from zseq.formulas.asymptotics.varying import varying_asymptotics
from zseq.formulas.regular import variable_for
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Lawless, Stretch, as_operator
from zseq.lazy.laws.least import least
from zseq.lazy.laws.shortcut import steps_of
from zseq.lazy.memory.walk import Walk
from zseq.lazy.piecewise import Piecewise
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.operators.shift import ShiftOperator

_MOST_TERMS, _MOST_DIGITS = 50, 200


def _between(value: object, what: str, most: int) -> int:
    count = integer(value, what)
    if not 1 <= count <= most:
        raise InputError(f"{what} must be between 1 and {most}, not {brief(count)}.")
    return count


def _outermost(core: Core[E], direction: int) -> Stretch[E]:
    end = -1 if direction > 0 else 0
    return least(core, list(core.law().stretches())[end])[end]


def _tail(core: Core[E], span: Span, operator: ShiftOperator, direction: int) -> Tail:
    """The terms `x[direction·n]`, for large n. They come by the rule, which jumps even where `x` itself would step."""
    end = span.low if direction > 0 else span.high
    first = direction * ((core.origin or 0) if end is None else end)
    rule = operator if direction > 0 else operator.reversal()
    start = first + rule.order
    given = list(map(RATIONALS, core.read(range(direction * first, direction * start, direction))))
    legs = Piecewise.of([(None, steps_of(RATIONALS, rule))])
    walk = Walk(start, legs, before=lambda n: given[n - first], bits=RATIONALS.bits)
    return Tail(rule, first, lambda indices: [given[n - first] if n < start else walk.term(n) for n in indices])


def asymptotics(
    x: ZVector[E], terms: int = 1, direction: int = 1, digits: int = 15, variable: object = None
) -> Expression:
    """The first `terms` terms of the expansion of `x[n]` as `n → +∞`, or as `n → -∞` for `direction=-1`.

    The growth and the series are exact. With polynomial coefficients, a constant factor is a `Float` that has only
    confirmed digits, at most `digits` of them.

    >>> asymptotics(solve("(n+1)a(n) = (4n-2)a(n-1), a(0) = 1"))
    0.564189583547756*4**n/n**(3/2)
    """
    require(x, ZVector, "x", "a ZVector, such as the result of solve")
    terms, digits = _between(terms, "terms", _MOST_TERMS), _between(digits, "digits", _MOST_DIGITS)
    direction = integer(direction, "direction")
    if direction not in (1, -1):
        raise InputError(f"direction must be 1, for n → +∞, or -1, for n → -∞, not {brief(direction)}.")
    core = core_of(x)
    if core.field.characteristic:
        raise InputError(f"The elements of {core.field} have no size, so nothing grows. Solve over QQ, or try period.")
    span, rule = _outermost(core, direction)
    side = "right" if direction > 0 else "left"
    if rule is Lawless.UNDEFINED:
        raise NoFormulaError(f"The terms far to the {side} are not defined, so there are no asymptotics on that side.")
    if rule is Lawless.UNKNOWN:
        raise NoFormulaError(
            f"No formula was found: far to the {side}, this vector is not known to solve a recurrence with constant "
            "coefficients, or with polynomial ones over QQ. Give values that determine the terms on that side, put "
            "numbers for any parameters, or try guess on its terms."
        )
    n = variable_for(x, variable, "nk", list(rule.recurrence) if isinstance(rule, Constant) else [])
    if not rule.order:
        zero: Expression = load_sympy().S.Zero
        return zero
    if isinstance(rule, Constant):
        return constant_asymptotics(core, span, rule, n, terms, direction)
    if not is_rationals(core.field):
        raise NoFormulaError(f"No formula was found: asymptotics needs terms in QQ, not in {core.field}.")
    return varying_asymptotics(_tail(core, span, as_operator(rule), direction), terms, digits, direction * n)
