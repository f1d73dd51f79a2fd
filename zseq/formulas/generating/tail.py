"""The terms that a generating function sums, and the rule that they end by."""

from __future__ import annotations

from typing import Generic, NamedTuple

from zseq.errors import InputError, NoFormulaError, brief, integer, require
from zseq.fields.protocols import E
from zseq.formulas.regular import defined_indices
from zseq.lazy.laws.law import Constant, Lawless
from zseq.lazy.laws.least import least
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_steps
from zseq.operators.shift import ShiftOperator


class Tail(NamedTuple, Generic[E]):
    """The sum begins at `start`, and the rule holds within `span`, which has no upper end."""

    start: int
    span: Span
    rule: Constant[E] | ShiftOperator | Lawless


def tail_of(x: ZVector[E], start: int | None, exponential: bool) -> Tail[E]:
    """It checks the arguments of a public call."""
    require(x, ZVector, "x", "a ZVector, such as the result of solve")
    require(exponential, bool, "exponential", "True or False")
    core = core_of(x)
    core.field.require_field("A generating function")
    if exponential and core.field.characteristic:
        raise InputError(
            f"An exponential generating function divides by n!, which is zero in {core.field!r}. "
            "Use QQ, or leave out exponential=True."
        )
    *_, last = core.law().stretches()
    if last.rule is Lawless.UNDEFINED:
        raise NoFormulaError(
            "This vector is defined only up to the end of a range, so its series is not known. "
            "Use closed_form, or state a range with no upper end."
        )
    span, rule = last if isinstance(last.rule, Constant) else least(core, last)[-1]
    if start is None:
        low = max(span.low or 0, 0)
        start = next(defined_indices(x, Span(0, low - 1)), low) if low else 0
    start = integer(start, "start")
    if exponential and start < 0:
        raise InputError(f"There is no n! for a negative n, so start must be at least 0, not {brief(start)}.")
    return Tail(start, span, rule)


def without_law() -> NoFormulaError:
    return NoFormulaError(
        "This vector is not known to solve a constant recurrence, or one over QQ with polynomial coefficients, so "
        "nothing was found for its generating function. Put numbers for any parameters. If there is such a "
        "recurrence, guess may find it from the terms; but many sequences, such as the Bell numbers, have none."
    )


def first_terms(x: ZVector[E], start: int, indices: range) -> list[E]:
    """Those before `start` count as zero. Each may be divided by a factorial, so their number is held down."""
    check_steps(25 * (indices.stop - indices.start) ** 2, "Reading the irregular terms of this series")
    core, first = core_of(x), min(max(start, indices.start), indices.stop)
    return [core.field.zero] * (first - indices.start) + core.read(range(first, indices.stop))
