"""The law of a solution of long rows.

Only the case that holds for all large n matters, since given values and other cases change no more than the first
terms of each sum. Its rule is proved from some index on. The terms up to there are read, which shows that they are all
defined, and how much earlier the rule holds.
"""

from __future__ import annotations

from zseq.equations.long_rows.laws.elimination import constant_rule, polynomial_rules
from zseq.equations.long_rows.laws.kernels import Irreducible, row_of
from zseq.equations.long_rows.laws.tails import Tails
from zseq.equations.tidying import tidied
from zseq.expressions import tree
from zseq.expressions.algebra import linear_in, value_of
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.hypergeometric import NotHypergeometric
from zseq.expressions.kinds import Finer
from zseq.expressions.statement import Case, Statement
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, is_rationals
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Law, Lawless, Stretch
from zseq.lazy.laws.shortcut import Shortcut, TermSteps
from zseq.lazy.laws.shrinking import UNREADABLE
from zseq.lazy.laws.solutions import of_polynomial_rows
from zseq.lazy.support import Span


def _last_case(statement: Statement[E]) -> tuple[Case, int]:
    """The case that holds for all large n, and an index past its first row, all other cases and all values."""
    endless = [case for case in statement.cases if case.domain.span.high is None]
    if statement.others or len(endless) != 1 or endless[0].domain.modulus > 1:
        raise Irreducible
    ends = [endless[0].domain.span.low or 0, *statement.values]
    for case in statement.cases:
        if case is not endless[0]:
            if case.head is None or case.head.line.slope < 0:
                raise Irreducible
            ends.append(case.domain.image(*case.head.line).span.high or 0)
    return endless[0], max(ends) + 1


def _without_emptied(side: tree.Node, ends: list[int]) -> tree.Node:
    """With 0 for each sum that is empty for all large n. The n from which that is so is added to `ends`."""
    if side.op in ("sum", "negative", "product"):
        return tree.node(side.op, *(_without_emptied(arg, ends) for arg in side.args), at=side.at)
    if side.op == "sum over":
        length = linear_in(tree.total([side.args[2], tree.node("negative", side.args[1])]), None)
        if length and length.slope < 0 and (rest := value_of(length.rest)) is not None:
            ends.append(int(rest // -length.slope) + 1)
            return tree.number(0)
    return side


def _last_stretches(statement: Statement[E], core: Core[E], start: int) -> list[Stretch[E]]:
    field = core.field

    def value(n: int) -> tree.Node:
        if field is RATIONALS:
            return tree.number(RATIONALS(core.term(n)))
        return tree.node("constant", value=tree.Constant("", core.term(n)))

    case, past = _last_case(statement)
    ends = [past]
    left, right = (_without_emptied(side, ends) for side in (case.left, case.right))
    row, tails = row_of(left, right, value), Tails(field, start)
    tails.start_at(max(ends))
    if is_rationals(core.field):
        operators = polynomial_rules(tails, row)
        order = max(operator.order for operator in operators)
        found = of_polynomial_rows(field, [o.coefficients for o in operators], Span(tails.low + order), None)
    else:
        rule = constant_rule(tails, row)
        found, order = [Stretch(Span(tails.low), rule)], rule.order
    core.read(range(tails.low, tails.low + order + 2))
    for part in (*row.convolutions, *row.sums):  # a binomial may be defined where its factorials are not
        for j in Span(part.first, tails.low).indices():
            evaluate(part.inner, j, field)
    return found


def law_of_rows(statement: Statement[E], core: Core[E]) -> Law[E]:
    """The statement holds all the given values. The terms are undefined left of the origin of the core."""
    start = core.origin
    assert start is not None
    before: Stretch[E] = Stretch(Span(None, start - 1), Lawless.UNDEFINED)
    try:
        last = _last_stretches(statement, core, start)
    except (Irreducible, NotHypergeometric, Finer, Undefined, *UNREADABLE):
        return Law([before])
    return tidied(core, Law([before, *last]), start)


def with_law(statement: Statement[E], plain: Core[E]) -> Core[E]:
    """The same terms, with their law, by which the far ones jump."""
    field, start = plain.field, plain.origin
    assert start is not None

    def term(n: int) -> E:
        walk = shortcut.to(n)
        return walk.term(n) if walk else plain.term.peek(n)

    core = Core(field, term, law=lambda: law_of_rows(statement, plain), origin=start, label=plain.label)
    core.cheap = plain.cheap
    shortcut = Shortcut(field, core.law, TermSteps(plain.term), lambda _: field.zero, start)
    return core
