"""Moving an equation to a field that can say more of it.

Over `Symbolic` its singular rows can be found, and over QQ its solutions have laws.
"""

from __future__ import annotations

from typing import Generic, NamedTuple

from zseq.equations.equation import Posed
from zseq.equations.fixed_lags.family import RegularRows, table_in_force
from zseq.errors import InputError
from zseq.expressions.evaluation import evaluate
from zseq.expressions.statement import Case, Statement
from zseq.expressions.tree import Node, number, product
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.fields.symbolic.term import SymbolicTerm
from zseq.fields.sympy_domains.text import is_sympy

#: A right side is split into at most so many parts.
_MOST_PARTS = 16


class _Part(NamedTuple):
    """The product of a weight that does not vary, and an expression with no parameters."""

    weight: Node
    rational: Node


class Weighted(NamedTuple, Generic[E]):
    weight: E
    #: Their coefficients and right side have no parameters.
    rows: RegularRows[E]


def _parts(tree: Node) -> list[_Part] | None:
    one = number(1)
    if "constant" not in tree.holds:
        return [_Part(one, tree)]
    if tree.is_fixed:
        return [_Part(tree, one)]
    if tree.op not in ("sum", "product", "negative"):
        return None
    found = [] if tree.op == "sum" else [_Part(number(-1) if tree.op == "negative" else one, one)]
    for parts in map(_parts, tree.args):
        if parts is None or len(found) * len(parts) > _MOST_PARTS:
            return None
        if tree.op == "sum":
            found += parts
        else:
            found = [_Part(product([v, w]), product([f, g])) for v, f in found for w, g in parts]
    return found


def rational_parts(rows: RegularRows[E]) -> list[Weighted[E]] | None:
    """Rows over QQ with the same coefficients, whose right sides add up to that of these rows with such weights."""
    field, cases = rows.regime.field, rows.statement.cases
    if any("constant" in tree.holds for case in cases for tree in case.linear.coefficients.values()):
        return None
    if not any("constant" in case.linear.rest.holds for case in cases):
        return [Weighted(field.one, rows)]
    if len(cases) > 1 or (parts := _parts(cases[0].linear.rest)) is None:
        return None

    def with_rest(rest: Node) -> RegularRows[E]:
        case = cases[0]._replace(lags=cases[0].linear._replace(rest=rest))
        return rows._replace(statement=rows.statement._replace(cases=[case]))

    return [Weighted(evaluate(weight, 0, field), with_rest(rational)) for weight, rational in parts]


def over_symbolic(posed: Posed[E]) -> Posed[SymbolicTerm] | None:
    """None if that would show no more of them, or if `Symbolic` refuses the constants."""
    (statement, field), wider = posed, Symbolic()
    if not is_sympy(field) or all(rows.has_known_zeros for rows in table_in_force(*posed).classes):
        return None

    def element(a: object) -> SymbolicTerm:
        return wider(field.to_sympy(field(a)))

    def moved(tree: Node) -> Node:
        if tree.op == "constant":
            return tree._replace(value=tree.constant._replace(element=element(tree.constant.element)))
        return tree._replace(args=tuple(map(moved, tree.args)))

    def moved_case(case: Case) -> Case:
        coefficients = {shift: moved(tree) for shift, tree in case.linear.coefficients.items()}
        lags = case.linear._replace(coefficients=coefficients, rest=moved(case.linear.rest))
        return case._replace(left=moved(case.left), right=moved(case.right), lags=lags)

    try:
        cases = list(map(moved_case, statement.cases))
        values = {n: element(a) for n, a in statement.values.items()}
    except InputError:
        return None
    found = Statement(statement.sequence, statement.index_name, cases, values, statement.everywhere)
    return Posed(found._replace(start=statement.start), wider)
