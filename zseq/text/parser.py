"""From text to a `Statement`: which condition governs which equation, and where listed values start.

The text is first cut into clauses. A condition then goes to the nearer equation beside it, by the punctuation between
them, and a lone range governs them all. In the result, no two cases define the same term.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from zseq.expressions.domains import Domain, complement
from zseq.expressions.linear import integer_line
from zseq.expressions.source import Source, reading
from zseq.expressions.statement import Case, Statement, Symmetry, add_value, first_overlap, make_case
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.piecewise import runs
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count
from zseq.text.clause_grammar import Clause, ClauseParser, Relation, Values
from zseq.text.condition_grammar import Condition
from zseq.text.names import resolve
from zseq.text.tokens import tokenize


def parse(
    text: str, field: BaseField[E], *, start: int | None = None, known: Mapping[str, object] | None = None
) -> Statement[E]:
    source = Source(text)
    tokens, (sequence, index, _) = resolve(source, tokenize(source, text), field)
    with reading(source):
        clauses = ClauseParser(source, tokens, field).clauses()
        equations, symmetry = _equations(source, clauses, field)
        cases = _cases(source, clauses, equations)
    conditions = [clause.content for clause in clauses if isinstance(clause.content, Condition)]
    everywhere = any(c.word == "everywhere" for c in conditions) and all(c.domain.span == EVERYWHERE for c in cases)
    values: dict[int, E] = {}
    for clause in clauses:
        if isinstance(clause.content, Values):
            first = 0 if clause.content.indexed else _list_start(source, clause.content, cases, start)
            for n, value in clause.content.values:
                add_value(field, values, sequence, first + n, value)
    return Statement(sequence, index, cases, values, everywhere, symmetry, start=start)


def _symmetry(source: Source, left: Node, other: Node) -> Symmetry | None:
    """Read `a(n + s) = ±a(m - n)`."""
    term = other.args[0] if other.op == "negative" else other
    if left.op == term.op == "term":
        ours, theirs = integer_line(source, left.args[0]), integer_line(source, term.args[0])
        if ours and theirs and ours.slope == 1 and theirs.slope == -1:
            return Symmetry(ours.offset, theirs.offset, 1 if term is other else -1, other)
    return None


def _equations(
    source: Source, clauses: list[Clause[E]], field: BaseField[E]
) -> tuple[dict[int, Case], Symmetry | None]:
    """The equations by their place among the clauses."""
    equations: dict[int, Case] = {}
    symmetry, left = None, None
    for i, (content, _) in enumerate(clauses):
        if not isinstance(content, Relation):
            continue
        sides = content.sides
        if len(sides) == 1:
            beside = [clause.content for clause in clauses[max(i - 1, 0) : i + 2]]
            if left is None or left.op != "term" or not any(isinstance(other, Condition) for other in beside):
                raise source.error(content.at, 'This is not an equation, a value or a condition. Is an "=" missing?')
            sides = [left, *sides]
        if len(sides) == 3:
            first, middle, last = sides
            if found := _symmetry(source, first, middle):
                symmetry, sides = found, [first, last]
            elif found := _symmetry(source, first, last):
                symmetry, sides = found, [first, middle]
        left = sides[0]
        equations[i] = make_case(source, left, sides[1], field)
        if len(sides) > 2:
            raise source.error(sides[2].at, 'This is a second "=" in one equation. Keep one, or add a comma.')
    if not equations:
        raise source.error(0, "There is no equation here. Write one such as a(n) = a(n-1) + a(n-2).")
    return equations, symmetry


def _owner(clauses: list[Clause[E]], i: int, free: set[int]) -> int | None:
    """The equation beside condition `i` that it belongs to: the closer, and on a tie the one before."""
    distances = {}
    for step in (-1, 1):
        j, distance = i, 0
        while 0 <= j + step < len(clauses) and (j == i or isinstance(clauses[j].content, Condition)):
            distance = max(distance, clauses[max(j, j + step)].distance)
            j += step
        if j in free:
            distances[j] = distance
    return min(distances, key=distances.__getitem__, default=None)


def _assign(source: Source, clauses: list[Clause[E]], group: list[int], equations: Iterable[int]) -> dict[int, int]:
    """Give each of these conditions its own equation. The result maps equations to conditions."""
    free, found = set(equations), {}
    for i in group:
        owner = _owner(clauses, i, free)
        if owner is None:
            raise source.error(clauses[i].content.at, "It is unclear which equation this condition belongs to.")
        free.remove(owner)
        found[owner] = i
    return found


def _general_rule(clauses: list[Clause[E]], ranges: list[int], equations: dict[int, Case]) -> int | None:
    """In "a(n) = n for n < 2, a(n) = a(n-1) + a(n-2)", the equation that holds where the base cases do not."""
    owners = {_owner(clauses, i, set(equations)) for i in ranges}
    bases = [equations[j] for j in owners if j is not None]
    rivals = {j: case for j, case in equations.items() if any(_are_rivals(case, base) for base in bases)}
    rest = [j for j in rivals if j not in owners]
    unscaled = all(case.head is None or case.head.line.slope == 1 for case in rivals.values())
    if len(rest) == 1 and unscaled and all(case.is_explicit for case in bases):
        return rest[0]
    return None


def _are_rivals(one: Case, other: Case) -> bool:
    """Whether they may define terms of the same sequence."""
    return not (one.head and other.head) or one.head.sequence == other.head.sequence


def _given(clauses: list[Clause[E]]) -> list[int]:
    return [n for clause in clauses if isinstance(clause.content, Values) for n, _ in clause.content.values]


def _domains(
    source: Source, clauses: list[Clause[E]], conditions: dict[int, Condition], equations: dict[int, Case]
) -> dict[int, list[Domain]]:
    """A condition on residues governs the equation beside it. So does a range, unless it is the only one."""
    # In "x if … else y if … else z", only the last "else" is a condition of its own.
    last = [i for i, c in conditions.items() if c.word == "otherwise"][-1:]
    selectors = sorted([i for i, c in conditions.items() if c.domain.modulus > 1] + last)
    ranges = [i for i, c in conditions.items() if i not in selectors and not c.word]
    general = None if selectors else _general_rule(clauses, ranges, equations)
    if selectors == last and (last or general is not None):  # "otherwise" is then the opposite of the ranges
        selectors, ranges = sorted(selectors + ranges), []
    chosen = _assign(source, clauses, selectors, equations)
    domains = {j: conditions[chosen[j]].domain if j in chosen else Domain() for j in equations}
    fallbacks = [j for j in equations if j == general or (j in chosen and conditions[chosen[j]].word)]
    ranged = {j for j in equations if domains[j].span != EVERYWHERE}
    if len(ranges) == 1:
        shared = not ranged or _owner(clauses, ranges[0], set(equations) - set(chosen)) is None
    else:
        shared = not ranges or len(equations) == 1
    if not shared:
        for j, i in _assign(source, clauses, ranges, equations).items():
            domains[j] = domains[j].meet(conditions[i].domain)
            ranged.add(j)
        for j in set(equations) - ranged - set(fallbacks):
            message = "The other equations have ranges of their own. Give this one its range too."
            raise source.error(clauses[j].content.at, message)
    found = {j: [domain] for j, domain in domains.items()}
    for j in fallbacks:
        rivals = [other for other in equations if other != j and _are_rivals(equations[j], equations[other])]
        others = [domains[other] for other in rivals] or [Domain()]
        head = equations[j].head
        if ranged and head and head.line.slope == 1:  # a given value is then a case too
            top = head.line.offset
            others += [Domain(Span(run.start - top, run.stop - 1 - top)) for run in runs(_given(clauses))]
        rest = complement(others)
        found[j] = [domain.meet(domains[j]) for domain in rest]
    for i in ranges if shared else ():
        found = {j: [domain.meet(conditions[i].domain) for domain in own] for j, own in found.items()}
    return found


def _cases(source: Source, clauses: list[Clause[E]], equations: dict[int, Case]) -> list[Case]:
    conditions = {i: c.content for i, c in enumerate(clauses) if isinstance(c.content, Condition)}
    check_count(len(conditions) * max(len(conditions), len(equations)), "The number of pairs of clauses to match up")
    domains = _domains(source, clauses, conditions, equations)
    cases = []
    for i, case in equations.items():
        own = domains[i]
        for j, condition in conditions.items():
            if condition.word == "thereafter":
                own = [domain.meet(_after_values(source, clauses, j, case)) for domain in own]
        if all(domain.is_empty for domain in own):
            raise source.error(clauses[i].content.at, "The conditions leave no n for this equation.")
        cases += [case._replace(domain=domain) for domain in own if not domain.is_empty]
    if clash := first_overlap(cases):
        raise source.error(
            clash.right.at,
            "This equation and an earlier one define the same terms. Keep one, or give each its own condition.",
        )
    return cases


def _after_values(source: Source, clauses: list[Clause[E]], i: int, case: Case) -> Domain:
    """The `n` at which a case defines a term past the values that come before "thereafter"."""
    given = _given(clauses[:i])
    if not given:
        raise source.error(clauses[i].content.at, '"Thereafter" must come after the given values.')
    slope, offset = case.head.line if case.head else (1, 0)
    return Domain(Span((max(given) - offset) // slope + 1, None))


def _list_start(source: Source, listed: Values[E], cases: list[Case], start: int | None) -> int:
    """Unless told, a list with no indices starts at 0, or at 1 if the equation takes over just after it then ends."""
    if start is not None:
        return start
    lows = [case.domain.image(*case.head.line).span.low if case.head else case.domain.span.low for case in cases]
    first = 0 if None in lows else max(0, min(low or 0 for low in lows) - len(listed.values))
    if first > 1:
        message = "It is unclear where these values start. Pass start=, or index them, as in a(1..3) = 1, 2, 4."
        raise source.error(listed.at, message)
    return first
