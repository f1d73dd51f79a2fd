"""The differential equation of a generating function, and the law of its coefficients.

The equation is the first relation over ℚ(x) among 1, f, f', … . Its polynomial right-hand side spoils only the first
rows of the recurrence, and keeping it spares the singular points that a homogeneous equation would add.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpz_poly

from zseq.equations.series.laws.elementary import form_of
from zseq.equations.series.laws.forms import Form, NoForm
from zseq.equations.tidying import tidied
from zseq.expressions.series import Series
from zseq.expressions.tree import Node
from zseq.fields.protocols import E
from zseq.fields.rationals import is_rationals
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Stretch, regular
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators.dependency import Fractions, check_closure, dependency
from zseq.operators.differential import DifferentialOperator, of_coefficients


class DifferentialEquation(NamedTuple):
    """The operator takes the function to `right`."""

    operator: DifferentialOperator
    right: fmpz_poly

    @property
    def annihilator(self) -> DifferentialOperator:
        return self.operator.homogeneous(self.right)


def differential_equation(tree: Node) -> DifferentialEquation | None:
    """An equation over QQ that the function satisfies, or None if it is not seen to have one."""
    try:
        form = form_of(tree, {})
    except NoForm:
        return None
    basis = form.span_of_derivatives()

    def vectors(form: Form) -> Iterator[Fractions]:
        yield Form.number(-1).coordinates(basis)
        for order in range(len(basis)):
            # Derivatives make longer integers than shifts do, so their degrees count thrice.
            check_closure(order + 1, 3 * form.degree // (order + 1))
            yield form.coordinates(basis)
            form = form.derivative

    right, *coefficients = dependency(vectors(form))
    return DifferentialEquation(DifferentialOperator(coefficients), right)


def law_of_series(series: Series, core: Core[E]) -> Law[E]:
    """For the coefficients of a series. They are zero left of their support, which must have a left end."""
    first = core.support.low
    assert first is not None
    zeros: Stretch[E] = Stretch(Span(None, first - 1), Constant(()))
    equation = differential_equation(series.tree) if is_rationals(core.field) else None
    if equation is None:
        return Law([zeros])
    operator, right = equation
    check_steps(operator.degree ** (3 if series.exponential else 2), "The law of this series")
    rule = of_coefficients(operator, exponential=series.exponential)
    # Row n compares the coefficients of x^(n - ahead).
    ahead = max(j - i for j, c in enumerate(operator.coefficients) for i in range(c.degree() + 1) if c[i])
    low = max(first, right.degree() + ahead + 1 - rule.order) if right else first
    return tidied(core, Law([zeros, *regular(core.field, Span(low), rule)]), first)
