"""From clauses to cases: which condition governs which equation.

A condition goes to the nearer equation beside it, by the punctuation between them, and a lone range governs them all.
Base cases come before the general rule. Of two equations for the same terms, the second is only checked.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, NamedTuple

from zseq.expressions.domains import Domain, complement
from zseq.expressions.linear import Line, equation_parts, integer_line
from zseq.expressions.source import Source
from zseq.expressions.statement import Case, first_overlap
from zseq.fields.protocols import E
from zseq.lazy.piecewise import runs
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count
from zseq.text.clause_grammar import Clause, Values
from zseq.text.condition_grammar import Condition

_N = Line(1, 0)


def _line(case: Case) -> Line:
    return case.head.line if case.head else _N


def _are_rivals(one: Case, other: Case) -> bool:
    """Whether they may define terms of the same sequence."""
    return not (one.head and other.head) or one.head.sequence == other.head.sequence


class Matching(Generic[E]):
    """`chains` holds the cases of each equation, by its place among the clauses. They share its conditions."""

    def __init__(self, source: Source, clauses: list[Clause[E]], chains: dict[int, list[Case]], main: str) -> None:
        self._source, self._clauses, self._chains, self._main = source, clauses, chains, main
        self._equations = {j: chain[0] for j, chain in chains.items()}
        self._conditions = {i: c.content for i, c in enumerate(clauses) if isinstance(c.content, Condition)}
        self._thereafter = [i for i, c in self._conditions.items() if c.word == "thereafter"]
        count = len(self._conditions)
        check_count(count * max(count, len(chains)), "The number of pairs of clauses to match up")

    def _owner(self, i: int, free: set[int]) -> int | None:
        """The equation beside condition `i` that it belongs to: the closer, and on a tie the one before."""
        clauses, distances = self._clauses, {}
        for step in (-1, 1):
            j, distance = i, 0
            while 0 <= j + step < len(clauses) and (j == i or isinstance(clauses[j].content, Condition)):
                distance = max(distance, clauses[max(j, j + step)].distance)
                j += step
            if j in free:
                distances[j] = distance
        return min(distances, key=distances.__getitem__, default=None)

    def _assign(self, group: list[int], equations: Iterable[int]) -> dict[int, int]:
        """Give each of these conditions its own equation. The result maps equations to conditions."""
        free, found = set(equations), {}
        for i in group:
            owner = self._owner(i, free)
            if owner is None:
                raise self._source.error(
                    self._conditions[i].at, "It is unclear which equation this condition belongs to."
                )
            free.remove(owner)
            found[owner] = i
        return found

    def _rivals(self, j: int, among: Iterable[int]) -> list[int]:
        return [k for k in among if k != j and _are_rivals(self._equations[j], self._equations[k])]

    def _general_rules(self, ranges: list[int]) -> list[int]:
        """In "a(n) = n for n < 2, a(n) = a(n-1) + a(n-2)", the equations that hold where the base cases do not."""
        equations = self._equations
        bases = {j for i in ranges if (j := self._owner(i, set(equations))) is not None}
        if not all(equations[j].is_explicit and _line(equations[j]).slope == 1 for j in bases):
            return []
        rest = [j for j in equations if j not in bases and self._rivals(j, bases)]
        return [] if len(rest) > 1 and first_overlap([equations[j] for j in rest]) else rest

    def _given(self, case: Case, stop: int | None = None) -> list[int]:
        """The indices of the values that are given for the sequence of a case."""
        name = (case.head.sequence if case.head else None) or self._main
        lists = [clause.content for clause in self._clauses[:stop] if isinstance(clause.content, Values)]
        return [n for values in lists for owner, n, _ in values.named(self._main) if owner == name]

    def _is_a_definition(self, j: int, i: int) -> bool:
        """Whether, as in "a(n) = n!*b(n), where b(n) = … for n > 1", equation `j` has no use for range `i`."""
        case, owner = self._equations[j], self._owner(i, set(self._equations))
        if owner is None or owner > i or j >= owner or self._rivals(j, self._equations) or self._given(case):
            return False
        terms = [term for term, _ in equation_parts(self._source, case.left, case.right) if term]
        return all(term.op == "term" and integer_line(self._source, term.args[0]) == _N for term in terms)

    def _says_everywhere(self, j: int) -> bool:
        every = set(self._equations)
        return any(c.word == "everywhere" and self._owner(i, every) == j for i, c in self._conditions.items())

    def _holds_everywhere(self, j: int, i: int) -> bool:
        """Whether equation `j` says "for all n in Z", and range `i` stands beside that of another sequence."""
        owner = self._owner(i, set(self._equations))
        return (
            owner is not None
            and not _are_rivals(self._equations[j], self._equations[owner])
            and self._says_everywhere(j)
        )

    def _domains(self) -> dict[int, list[Domain]]:
        """A condition on residues governs the equation beside it. So does a range, unless it is the only one."""
        conditions, equations = self._conditions, self._equations
        # In "x if … else y if … else z", only the last "else" of each sequence is a condition of its own.
        last = self._last_otherwise()
        selectors = sorted([i for i, c in conditions.items() if c.domain.modulus > 1] + last)
        ranges = [i for i, c in conditions.items() if i not in selectors and not c.word]
        general = self._general_rules(ranges) if selectors == last else []
        if last:  # only a sequence with no "otherwise" has a general rule
            owners = [j for i in last if (j := self._owner(i, set(equations))) is not None]
            general = [j for j in general if j not in owners and not self._rivals(j, owners)]
        if selectors == last and (last or general):  # "otherwise" is then the opposite of the ranges
            selectors, ranges = sorted(selectors + ranges), []
        chosen = self._assign(selectors, equations)
        fallbacks = [j for j in equations if j in general or (j in chosen and chosen[j] in last)]
        ranged = {j for j, i in chosen.items() if conditions[i].domain.span != EVERYWHERE or conditions[i].holes}
        found = {j: conditions[chosen[j]].restrict([Domain()]) if j in chosen else [Domain()] for j in equations}
        bases = self._base_cases(ranges, chosen)
        if bases:
            rest = complement([conditions[i].domain for i in bases.values()])
            found |= {j: [own.meet(part) for own in found[j] for part in rest] for j in chosen if j not in fallbacks}
            ranged |= set(chosen)
            shared = False
        elif len(ranges) == 1:
            shared = not ranged or self._owner(ranges[0], set(equations) - set(chosen)) is None
        else:
            shared = not ranges or len(equations) == 1
        if not shared:
            for j, i in self._assign(ranges, equations).items():
                found[j] = conditions[i].restrict(found[j])
                ranged.add(j)
            for j in set(equations) - ranged - set(fallbacks):
                if self._rivals(j, ranged) and not self._says_everywhere(j):
                    message = "The other equations have ranges of their own. Give this one its range too."
                    raise self._source.error(self._clauses[j].content.at, message)
        stated = dict(found)
        for j in fallbacks:
            rivals = self._rivals(j, [k for k in equations if k not in general])
            rest = complement(self._taken(j, {k: stated[k] for k in rivals}, j in general, bool(ranged)))
            found[j] = [domain.meet(own) for own in stated[j] for domain in rest]
        for i in ranges if shared else ():
            for j, own in found.items():
                if not (self._is_a_definition(j, i) or self._holds_everywhere(j, i)):
                    found[j] = conditions[i].restrict(own)
        return found

    def _base_cases(self, ranges: list[int], chosen: dict[int, int]) -> dict[int, int]:
        """In "1 if n = 0; … if n is even; … if n is odd", the equations that come first, each with its range."""
        equations = self._equations
        bases = {j: i for i in ranges if (j := self._owner(i, set(equations))) is not None and j not in chosen}
        bounded = all(self._conditions[i].domain.span.high is not None for i in ranges)
        alike = all(_line(case) == _N and _are_rivals(case, equations[min(equations)]) for case in equations.values())
        fits = chosen and len(bases) == len(ranges) and len(bases) + len(chosen) == len(equations)
        return bases if fits and bounded and alike and all(equations[j].is_explicit for j in bases) else {}

    def _last_otherwise(self) -> list[int]:
        last: dict[str | None, int] = {}
        for i, condition in self._conditions.items():
            if condition.word == "otherwise":
                owner = self._owner(i, set(self._equations))
                head = None if owner is None else self._equations[owner].head
                last[head.sequence if head else None] = i
        return sorted(last.values())

    def _taken(self, j: int, rivals: dict[int, list[Domain]], general: bool, ranged: bool) -> list[Domain]:
        """The `n` at which other cases come before equation `j`."""
        line = _line(self._equations[j])
        taken = [domain for own in rivals.values() for domain in own] or [Domain()]
        given = runs(self._given(self._equations[j])) if ranged and (general or line.slope == 1) else ()
        values = [Domain(Span(run.start, run.stop - 1)).preimage(*line) for run in given]  # they are cases too
        if general:  # Its own `n` may count differently, as in a(2n) or a(n+1). Then the terms decide.
            terms = [part.image(*_line(self._equations[k])).preimage(*line) for k in rivals for part in rivals[k]]
            if line.slope > 1 or any(
                not rest.meet(own).is_empty for rest in complement(taken + values) for own in terms
            ):
                taken = terms
        return [domain for domain in taken + values if not domain.is_empty]

    def _after(self, i: int, j: int, case: Case, domains: dict[int, list[Domain]]) -> Domain:
        """The `n` at which a case defines a term past the values and base cases that come before "thereafter"."""
        ends = {}
        for k, own in domains.items():
            highs = [domain.image(*_line(self._equations[k])).span.high for domain in own]
            if k < i and highs and None not in highs and _are_rivals(case, self._equations[k]):
                ends[k] = max(high or 0 for high in highs)
        given = self._given(case, i)
        if j in ends and (not given or max(domains) > i):
            return Domain()
        if last := given + [end for k, end in ends.items() if k != j and j > i]:
            return Domain(Span(max(last) + 1, None)).preimage(*_line(case))
        if any(self._given(other, i) for other in self._equations.values()):
            return Domain()
        raise self._source.error(self._conditions[i].at, '"Thereafter" must come after the given values.')

    def cases(self) -> list[Case]:
        domains, cases = self._domains(), []
        for j, chain in self._chains.items():
            for case in chain:
                own = domains[j]
                for i in self._thereafter:
                    after = self._after(i, j, case, domains)
                    own = [domain.meet(after) for domain in own]
                if all(domain.is_empty for domain in own):
                    raise self._source.error(
                        self._clauses[j].content.at, "The conditions leave no n for this equation."
                    )
                cases += [case._replace(domain=domain) for domain in own if not domain.is_empty]
        return cases


class Separated(NamedTuple):
    solved: list[Case]
    checked: list[Case]


def is_second_recurrence(first: Case, second: Case) -> bool:
    """Of two recurrences at fixed lags for one term, neither can be preferred: they need different values."""
    return all(case.lags and not case.is_explicit for case in (first, second))


def _may_check(first: Case, second: Case) -> bool:
    """Whether two equations for the same terms are meant to hold together, and not as cases that lack a condition."""
    if _line(first).slope != _line(second).slope:
        return not (first.lags and second.lags)
    alike = _line(first) == _line(second) or first.domain.span == EVERYWHERE
    return alike and first.domain == second.domain and not is_second_recurrence(first, second)


def separated(source: Source, cases: list[Case]) -> Separated:
    """Where two cases of a lone sequence define the same term, the first is solved and the other only checked."""
    if not first_overlap(cases):
        return Separated(cases, [])
    found = Separated([], [])
    for case in cases:
        heads = [first for first in found.solved if first.head and case.head]
        shared = [
            (first, first.domain.image(*_line(first)).preimage(*_line(case)).meet(case.domain)) for first in heads
        ]
        shared = [(first, domain) for first, domain in shared if not domain.is_empty]
        if not all(_may_check(first, case) for first, _ in shared):
            raise source.error(
                case.right.at,
                "This equation and an earlier one define the same terms. Keep one, or give each its own condition.",
            )
        if not shared:
            found.solved.append(case)
            continue
        own = [case.domain.meet(rest) for rest in complement([domain for _, domain in shared])]
        own = [domain for domain in own if not domain.is_empty]
        found.solved.extend(case._replace(domain=domain) for domain in own)
        found.checked.extend([case._replace(domain=domain) for _, domain in shared] if own else [case])
    return found
