"""An equation over one of SymPy's fields, moved to `Symbolic`, where its singular rows can be found."""

from __future__ import annotations

from zseq.equations.equation import Posed
from zseq.equations.fixed_lags.family import table_in_force
from zseq.errors import InputError
from zseq.expressions.statement import Case, Statement
from zseq.expressions.tree import Node
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.fields.symbolic.term import SymbolicTerm
from zseq.fields.sympy_domains.text import is_sympy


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
