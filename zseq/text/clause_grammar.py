"""The grammar of a whole text: equations, values and conditions, in any order, joined by punctuation and words."""

from __future__ import annotations

from itertools import chain, cycle, repeat
from typing import Generic, NamedTuple

from zseq.expressions.linear import constant, position
from zseq.expressions.tree import Node
from zseq.fields.protocols import E
from zseq.limits import check_count
from zseq.text.condition_grammar import INTRODUCTIONS, Condition
from zseq.text.expression.cursor import COMPARISONS
from zseq.text.modulus_grammar import ModulusParser
from zseq.text.tokens import CLOSERS

_NEAR, _APART = 1, 2
#: How far to look for the "=" after a list of terms.
_MOST_LISTED = 100
#: How far apart each joiner holds the clauses beside it.
_JOINERS = {
    **dict.fromkeys([",", ":", "then"], _NEAR),
    **dict.fromkeys([";", ".", "and", "or", "with", "where", "given"], _APART),
}
_LIST_WORDS = ("initial", "term", "terms", "value", "values", "condition", "conditions", "with", ":")


class Relation(NamedTuple):
    """An equation, or a lone right side that continues the one before."""

    at: int
    sides: list[Node]


class Values(NamedTuple, Generic[E]):
    at: int
    #: Each after its index. An index may be repeated.
    values: list[tuple[int, E]]
    #: If not, the indices count from 0 only for want of better knowledge.
    indexed: bool = True
    #: For each value, the name of its sequence. None, or no entry, stands for the main one.
    sequences: tuple[str | None, ...] = ()

    def named(self, main: str) -> list[tuple[str, int, E]]:
        return [
            (name or main, n, value)
            for (n, value), name in zip(self.values, chain(self.sequences, repeat(None)), strict=False)
        ]


class Clause(NamedTuple, Generic[E]):
    content: Relation | Values[E] | Condition
    #: How far it stands from the clause before: 0 if nothing is between them.
    distance: int


class ClauseParser(ModulusParser[E]):
    def clauses(self) -> list[Clause[E]]:
        found: list[Clause[E]] = []
        closers: list[str] = []
        distance, alternative = 0, None
        while self.peek().kind != "end":
            token = self.peek()
            if self.accept(*_JOINERS):
                distance = max(distance, _JOINERS[token.text])
                alternative = token if token.text == "or" else alternative
                if token.kind == "word" and all(
                    t.text in _JOINERS or t.kind == "end" for t in self.tokens[self.i : self.i + 3]
                ):
                    raise self.fail(f"Nothing follows {token.text!r}. Finish the sentence, or remove it.", token.at)
            elif self.sees_modulus():
                if not self.has_equation:
                    raise self.fail("A modulus follows its equation, as in a(n) = 2a(n-1) (mod 7). Move it there.")
                self.modulus_clause()
            elif self.sees_clause():
                closers.append(CLOSERS[self.take().text])
            elif closers and self.accept(closers[-1]):
                closers.pop()
            else:
                mark, content = self.i, self._clause()
                if content is None:
                    distance = _APART
                    continue
                self.has_equation |= isinstance(content, Relation)
                if isinstance(content, Values):
                    self.note_values(mark)
                if isinstance(content, Relation) and len(content.sides) == 1:
                    self._refuse_split_number(mark, found)
                if alternative and isinstance(content, Values):
                    raise self.fail("Given values cannot be alternatives. Choose one.", alternative.at)
                if alternative and isinstance(content, Condition) and self.tokens[mark].text not in INTRODUCTIONS:
                    if not (content.word == "otherwise" or self._unite(found, content)):
                        raise self.fail('"or" joins only conditions on residues, or cases.', alternative.at)
                    if content.word != "otherwise":
                        distance, alternative = 0, None
                        continue
                found.append(Clause(content, _APART if token.gap == "\n" else distance))
                distance, alternative = 0, None
        return found

    def _refuse_split_number(self, mark: int, found: list[Clause[E]]) -> None:
        """In "a(n) = 1,5a(n-1) for n > 0", the lone side that starts at `mark` is no case of its own."""
        is_case = self.sees("otherwise") or (bool(found) and isinstance(found[-1].content, Condition))
        padded = self.tokens[mark].text.isdigit() and self.tokens[mark].text.startswith("00")
        for k in ([mark - 1] if padded or not is_case else []) + ([] if is_case else [self.i]):
            if 0 < k < len(self.tokens) - 2:
                left, comma, right = self.tokens[k - 1 : k + 2]
                touching = left.kind == right.kind == "number" and not (comma.gap or right.gap)
                if touching and comma.text in (",", "."):
                    raise self.fail("This is not an equation, a value or a condition, but part of a number.", right.at)

    @staticmethod
    def _unite(found: list[Clause[E]], other: Condition) -> bool:
        """Merge a condition after "or" into the one before, if they differ only in their residues."""
        last = found[-1].content if found else None
        if not isinstance(last, Condition) or last.domain.span != other.domain.span:
            return False
        if last.holes or other.holes or (last.word and last.domain.modulus == 1):
            return False
        found[-1] = found[-1]._replace(content=last._replace(domain=last.domain.join(other.domain)))
        return True

    def _clause(self) -> Relation | Values[E] | Condition | None:
        at = self.peek().at
        if word := self.accept("otherwise", "else", "thereafter"):
            if word.text == "else" and self.sees("if"):
                return None
            return Condition(at, word="thereafter" if word.text == "thereafter" else "otherwise")
        if self.accept("starting", "initial"):
            while self.accept(*_LIST_WORDS):
                pass
            if self.peek().kind == "sequence":
                return None
            return Values(at, list(enumerate(self._list(None))), indexed=False)
        if self.accept(*INTRODUCTIONS):
            return (
                None if self.peek().kind == "sequence" and self.tokens[self.i - 1].text == "for" else self.condition()
            )
        if self.sees_condition():
            return self.condition()
        return self._range_of_values() or self._listed_terms() or self._relation_or_values()

    def _value(self, tree: Node) -> E:
        if not tree.is_fixed:
            raise self.fail("A given value must be a number. Put a comma before the next statement.", tree.at)
        return constant(self.source, tree, self.field)

    def _list(self, count: int | None) -> list[E]:
        """Numbers with commas between them, perhaps in brackets; `count` of them if that is known."""
        inside = self.sees("(", "[", "{") and any(token.text == "," for token in self._outer_tokens(self.i + 1))
        closer = CLOSERS[self.take().text] if inside else None
        values = []
        while True:
            digits = self.peek().text
            if self.peek().kind == "number" and len(digits) > 1 and digits[0] == "0" and digits[1] != ".":
                raise self.fail("This looks like part of a number with commas in it. Remove those commas.")
            values.append(self._value(self.sum()))
            mark = self.i
            joined = [self.accept(","), self.accept("and")]
            if self.accept("...") or not any(joined) or not (closer or (len(values) != count and self._sees_item())):
                self.i = self.i if self.tokens[self.i - 1].text == "..." else mark
                break
        if closer:
            self.expect(closer)
        return values

    def _sees_item(self) -> bool:
        """Whether a number stands here by itself, and not as the start of an equation or a condition."""
        for k in range(self.i, len(self.tokens)):
            token = self.tokens[k]
            if token.kind in ("sequence", "index") or token.text in ("=", *COMPARISONS):
                return False
            if (
                token.kind in ("word", "end")
                or token.text in (",", ";", ".", "...")
                or (k > self.i and token.gap == "\n")
            ):
                return k > self.i
        return False

    def _range_of_values(self) -> Values[E] | None:
        """`a(0..3) = 0, 0, 1, 0`."""
        at = self.peek().at
        if self.peek().kind != "sequence" or not self.sees("(", "[", ahead=1):
            return None
        if not any(token.text in ("..", "...") for token in self._outer_tokens(self.i + 2)):
            return None
        name = self.take().text
        closer, first = CLOSERS[self.take().text], self.integer()
        self.expect("..", "...")
        count = self.integer() - first + 1
        self.expect(closer)
        self.expect("=")
        check_count(count, "The number of these values")
        values = self._list(count)
        if count < 1 or len(values) not in (1, count):
            raise self.fail(f"This range has {max(count, 0)} indices, but {len(values)} values follow.", at)
        if len(values) == 1:
            values *= count
        return Values(at, list(enumerate(values, first)), sequences=(name,) * count)

    def _term_end(self, k: int) -> int | None:
        """Where the term that starts at `k` stops, if one does, and its index is a plain integer."""
        if self.tokens[k].kind != "sequence":
            return None
        k += 2 if self.tokens[k + 1].text == "_" else 1
        last = self.matches.get(k, k)
        plain = last - k <= 3 and all(token.kind in ("number", "symbol") for token in self.tokens[k : last + 1])
        return last + 1 if plain else None

    def _sees_listed_terms(self, k: int) -> bool:
        count = 0
        while end := k + 1 if count and self.tokens[k].text == "..." else self._term_end(k):
            count, k = count + 1, end
            while self.tokens[k].text in (",", "and"):
                k += 1
            if k == end or count > _MOST_LISTED:
                break
        return count > 1 and "=" in (token.text for token in self.tokens[k : k + 1 + (self.tokens[k].text in ")]}")])

    def _listed_terms(self) -> Values[E] | None:
        """`a(0), ..., a(3) = 0, 0, 1, 0` and `(a(0), a(1)) = (2, 1)`."""
        at, bracketed = self.peek().at, self.sees("(", "[", "{")
        if not self._sees_listed_terms(self.i + bracketed):
            return None
        closer = CLOSERS[self.take().text] if bracketed else None
        sides: list[Node | None] = []
        while not sides or any([self.accept(","), self.accept("and")]):
            sides.append(None if self.accept("...") else self._atom())
        if closer:
            self.expect(closer)
        self.expect("=")
        indices, names = self._indices(sides, at)
        values = self._list(len(indices))
        if len(values) not in (1, len(indices)):
            raise self.fail(f"These are {len(indices)} terms, but {len(values)} values follow.", at)
        return Values(at, list(zip(indices, cycle(values))), sequences=names)

    def _relation_or_values(self) -> Relation | Values[E]:
        at = self.peek().at
        first = self.right_side() if self.sees_lone_side() else self.sum()
        sides: list[Node | None] = [first]  # None is an ellipsis
        while self.accept("="):
            self.after_value = sides[0] is not None and "index" not in sides[0].holds
            sides.append(None if self.accept("...") else self.sum() if self.after_value else self.right_side())
            self.after_value = False
        if self.sees(*COMPARISONS, "!="):
            raise self.fail("This is an inequality. If a range starts here, put a comma before it.")
        trees = [side for side in sides if side is not None]
        if len(sides) == 1 or any("index" in side.holds for side in trees):
            if len(trees) < len(sides):
                raise self.fail("An ellipsis can only join given values.", at)
            return Relation(at, trees)
        numbers = [side for side in trees if side.op != "term"]
        if len(numbers) != 1:
            raise self.fail("Given values are terms set equal to one number, as in a(0) = a(1) = 1.", at)
        value = self._value(numbers[0])
        indices, names = self._indices(sides, at)
        return Values(at, [(n, value) for n in indices], sequences=names)

    def _indices(self, sides: list[Node | None], at: int) -> tuple[list[int], tuple[str | None, ...]]:
        """The index and the sequence of each term here, and of those that an ellipsis stands for."""
        indices: list[int] = []
        names: list[str | None] = []
        for before, side, after in zip([None, *sides], sides, [*sides[1:], None], strict=False):
            if side is None:
                if not (before and after and before.op == after.op == "term" and before.value == after.value):
                    raise self.fail("An ellipsis must stand between two terms, as in a(1) = ... = a(5) = 1.", at)
                first, last = position(self.source, before).offset, position(self.source, after).offset
                check_count(last - first, "The number of these values")
                if last <= first or (len(indices) > 1 and indices[-2] != first - 1):
                    raise self.fail("An ellipsis stands for consecutive, rising indices. List these ones.", at)
                indices += range(first + 1, last)
                names += names[-1:] * (last - first - 1)
            elif side.op == "term":
                indices.append(position(self.source, side).offset)
                names.append(None if side.value is None else side.name)
        return indices, tuple(names)
