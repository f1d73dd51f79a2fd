"""From text to a `Statement`: its equations, its given values, and where the sequence starts."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from gmpy2 import mpz

from zseq.errors import brief
from zseq.expressions.known import known_sequences
from zseq.expressions.linear import integer_line
from zseq.expressions.printing import text as tree_text
from zseq.expressions.source import Source, reading
from zseq.expressions.statement import Case, Statement, Symmetry, add_value, first_overlap, make_case
from zseq.expressions.tree import Node, number
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.support import EVERYWHERE
from zseq.limits import check_count
from zseq.text.cases import Matching, is_second_recurrence, separated
from zseq.text.clause_grammar import Clause, ClauseParser, Relation, Values
from zseq.text.condition_grammar import Condition
from zseq.text.modulus_grammar import modulus_over
from zseq.text.names import resolve
from zseq.text.pasted.phrases import rephrase
from zseq.text.pasted.slips import naming_slips
from zseq.text.series_grammar import series_statement, split_series
from zseq.text.tokens import MOST_BYTES, Token, tokenize


def parse(
    text: str, field: BaseField[E], *, start: int | None = None, known: Mapping[str, object] | None = None
) -> Statement[E]:
    source = Source(text)
    _check_names(text)
    with naming_slips(source):
        return _statement(source, text, field, start, known)


def _check_names(text: str) -> None:
    """Refuse a system that is far too large before the work of reading it."""
    words = re.findall(r"([^\W\d]\w*)([(\[{]?)", text[:MOST_BYTES])
    indexed = {word for word, bracket in words if bracket or word.endswith("_n")}
    check_count(100 * len(indexed), "A hundred times the number of sequences")


def _statement(
    source: Source, text: str, field: BaseField[E], start: int | None, known: Mapping[str, object] | None
) -> Statement[E]:
    tokens, start = _without_offset(source, tokenize(source, text), start)
    outside = known_sequences(known)
    series, tokens = split_series(source, tokens, field, outside)
    if series and (alone := series_statement(source, series, tokens, field, start)):
        return alone
    tokens, (sequence, index, _) = resolve(source, rephrase(source, tokens), field, known=outside)
    with reading(source):
        parser = ClauseParser(source, tokens, field)
        clauses = parser.clauses()
        starts = [content.at for content, _ in clauses if isinstance(content, Relation)]
        modulus = modulus_over(field, source, parser.moduli, starts)
        chains, symmetry = _equations(source, clauses, field)
        cases = Matching(source, clauses, chains, sequence).cases()
        others: dict[str, dict[int, E]] = {name: {} for name in _other_sequences(source, cases)}
        cases, checks = (cases, []) if others else separated(source, cases)
    conditions = [clause.content for clause in clauses if isinstance(clause.content, Condition)]
    everywhere = any(c.word == "everywhere" for c in conditions) and all(c.domain.span == EVERYWHERE for c in cases)
    values: dict[int, E] = {}
    for listed, _ in clauses:
        if isinstance(listed, Values):
            if others and not listed.indexed:
                raise source.error(listed.at, "It is unclear whose values these are. Index them, as in a(0..1) = 1, 2.")
            first = 0 if listed.indexed else _list_start(source, listed, cases, start)
            for name, n, value in listed.named(sequence):
                if name != sequence and name not in others:
                    raise source.error(listed.at, f"{brief(name)} has a value here, but no equation. Add one.")
                add_value(field, others.get(name, values), name, first + n, value)
    statement = Statement(
        sequence, index, cases, values, everywhere, symmetry, start=start, others=others, checks=checks, series=series
    )
    return statement._replace(modulus=modulus, notice=parser.notice)


def _without_offset(source: Source, tokens: list[Token], start: int | None) -> tuple[list[Token], int | None]:
    """The tokens apart from a clause such as "; offset 1", and the start that it or the caller states."""
    dropped: set[int] = set()
    for i, token in enumerate(tokens):
        if token.text != "offset" or not i or tokens[i - 1].text not in (";", ",", ".", "with"):
            continue
        first = i - 1 - (i > 1 and tokens[i - 1].text == "with" and tokens[i - 2].text in (";", ","))
        last = i + 1 + (tokens[i + 1].text == "=")
        sign = -1 if tokens[last].text == "-" else 1
        last += sign < 0
        if tokens[last].text.isdigit() and tokens[last + 1].text in (";", ",", ".", ""):
            stated = sign * int(mpz(tokens[last].text))
            if start not in (None, stated):
                raise source.error(token.at, f"The start is also given as {brief(start)}. Keep one of them.")
            start = stated
            dropped.update(range(first, last + 1))
    return [token for i, token in enumerate(tokens) if i not in dropped], start


def _terms(tree: Node) -> Iterator[Node]:
    waiting = [tree]
    while waiting:
        tree = waiting.pop()
        if tree.op == "term":
            yield tree
        waiting += [arg for arg in tree.args if "term" in arg.holds]


def _other_sequences(source: Source, cases: list[Case]) -> list[str]:
    """In a system each sequence stands on a left side, which is how its printed text is known to define it."""
    defining = [term for case in cases for term in _terms(case.left)]
    used = [term for case in cases for term in _terms(case.right)]
    names = sorted({term.name for term in defining + used if term.value is not None})
    defined = {term.value for term in defining}
    for term in used if names else ():
        if term.value not in defined:
            raise source.error(term.at, "No equation has this sequence on its left. Write each equation on its own.")
    return names


def _symmetry(source: Source, left: Node, other: Node) -> Symmetry | None:
    """Read `a(n + s) = ±a(m - n)`."""
    term = other.args[0] if other.op == "negative" else other
    if left.op == term.op == "term" and left.value is None and term.value is None:
        ours, theirs = integer_line(source, left.args[0]), integer_line(source, term.args[0])
        if ours and theirs and ours.slope == 1 and theirs.slope == -1:
            return Symmetry(ours.offset, theirs.offset, 1 if term is other else -1, other)
    return None


def _chain(source: Source, sides: list[Node], field: BaseField[E]) -> list[Case]:
    """`a(2n) = a(2n+1) = f` defines two terms, and `a(n) = f = g` defines one in two ways."""
    if len(sides) == 2:
        return [make_case(source, sides[0], sides[1], field)]
    check_count(len(sides) ** 2, "The square of the number of sides of an equation")
    if tree_text(sides[0], "", "") == tree_text(sides[1], "", ""):
        sides = sides[1:]
    count = 1
    if sides[0].op == "term":
        heads = [make_case(source, sides[0], number(0), field)]
        for side in sides[1:-1]:
            heads += [make_case(source, side, number(0), field)] if side.op == "term" else []
            if len(heads) == count or not all(case.head for case in heads) or first_overlap(heads):
                break
            count += 1
    cases = [make_case(source, left, sides[count], field) for left in sides[:count]]
    for side in sides[count + 1 :]:
        cases.append(make_case(source, sides[0], side, field))
        if is_second_recurrence(cases[0], cases[-1]):
            raise source.error(side.at, 'This is a second "=" in one recurrence. Keep one side.')
    return cases


def _equations(
    source: Source, clauses: list[Clause[E]], field: BaseField[E]
) -> tuple[dict[int, list[Case]], Symmetry | None]:
    """The cases of each equation, by its place among the clauses."""
    equations: dict[int, list[Case]] = {}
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
        equations[i] = _chain(source, sides, field)
    if not equations:
        raise source.error(0, "There is no equation here. Write one such as a(n) = a(n-1) + a(n-2).")
    return equations, symmetry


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
