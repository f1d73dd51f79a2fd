"""Which names are sequences, which is the index and which are the variables of sums, from how a text uses them.

A name is a sequence of a system only if it stands on the left of an equation. One that is known or built in must stand
there alone to be the text's own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from zseq.expressions.functions import FUNCTIONS
from zseq.expressions.known import BUILT_IN
from zseq.expressions.source import Source
from zseq.expressions.tree import Known
from zseq.limits import check_count
from zseq.text.sums.spellings import LIMIT_WORDS, declared, header, outer
from zseq.text.tokens import Token, match_brackets

#: Each spelling of a function, and its name. A square root is read as a power or a constant, so it has no row.
SPELLINGS: dict[str, str] = {word: name for name, function in FUNCTIONS.items() for word in function.spellings}
SPELLINGS["sqrt"] = "sqrt"
#: The spellings that a text cannot use for anything else.
RESERVED = frozenset(SPELLINGS) - {word for row in FUNCTIONS.values() if row.gives_way for word in row.spellings}
_KEYWORDS = """
all and any by condition conditions divisible each else even every for given if in initial integer integers is mod
modulo negative nonnegative odd or otherwise positive starting term terms then thereafter value values when whenever
where with
"""
KEYWORDS = frozenset(_KEYWORDS.split())
OPENERS = ("(", "[", "_")


class Names(NamedTuple):
    sequence: str
    index_name: str
    #: The other sequences that the text defines.
    others: tuple[str, ...] = ()


def is_plain(token: Token) -> bool:
    return token.kind == "name" and token.text.lower() not in KEYWORDS and token.text.lower() not in RESERVED


class Survey:
    """How each name is used."""

    def __init__(self, source: Source, tokens: list[Token], known: Mapping[str, Known]) -> None:
        self.source, self.tokens, self.known = source, tokens, known
        self.matches = match_brackets(source, tokens)
        self.headers = {i: found for i in range(len(tokens) - 1) if (found := header(tokens, self.matches, i))}
        self.declared = {name for found in self.headers.values() for name in declared(tokens, found)}
        check_count(100 * len(self.headers), "The work to read these sums")
        #: The positions within the limits of sums.
        self.limits = {j for found in self.headers.values() for part in found.limits for j in part}

    def is_outside(self, name: str) -> bool:
        """Whether the name has a meaning that the text need not give."""
        return name in self.known or name.lower() in BUILT_IN or name.lower() in SPELLINGS

    def is_applied(self, i: int) -> bool:
        return is_plain(self.tokens[i]) and self.tokens[i + 1].text in OPENERS and i not in self.headers

    def argument(self, i: int) -> range:
        """The first positions of what the name at `i` is applied to."""
        first = i + 2 if self.tokens[i + 1].text == "_" else i + 1
        return range(first, min(self.matches.get(first, first) + 1, first + 12, len(self.tokens) - 1))

    def names_inside(self, i: int) -> list[str]:
        inside = self.argument(i)
        return [
            self.tokens[j].text
            for j in inside
            if is_plain(self.tokens[j]) and (len(inside) == 1 or self.tokens[j + 1].text not in OPENERS)
        ]

    def left_sides(self) -> list[list[str]]:
        """For each equation, the names that are applied to an index on its left."""
        sides: list[list[str]] = []
        names: list[str] = []
        right, stop = False, 0
        for i, token in enumerate(self.tokens[:-1]):
            if i < stop:
                continue
            after_operator = self.tokens[i - 1].text in ("+", "-", "*", "/", "=")
            if (
                token.text in (",", ";", ".", ":")
                or token.text.lower() in KEYWORDS - {"mod"}
                or (token.gap == "\n" and not after_operator and token.text not in ("+", "-", "="))
            ):
                names, right = [], False
            if token.text == "=":
                sides += [names] if names and not right else []
                names, right = [], True
            elif i in self.headers and not self.headers[i].body:
                stop = self.headers[i].stop
            elif self.is_applied(i) or (token.kind == "name" and self.tokens[i + 1].text in OPENERS):
                inside = self.argument(i)
                stop = self.matches.get(inside.start, i) + 1
                if i in self.headers:
                    names += [self.tokens[j].text for j in range(i + 1, stop) if self.is_applied(j)]
                elif token.text.lower() in KEYWORDS:
                    stop = 0
                elif self.is_applied(i) and self.names_inside(i) and not self.has_comma(i):
                    names.append(token.text)
        return sides

    def _middle_sides(self) -> list[str]:
        """The names that a chain defines after its first, as b in a(n) = b(n) = a(n-1) + b(n-1)."""
        tokens = self.tokens
        return [
            tokens[i].text
            for i in range(1, len(tokens) - 1)
            if tokens[i - 1].text == "=" and self.is_applied(i) and not self.is_outside(tokens[i].text)
            if self.names_inside(i) and not self.has_comma(i) and tokens[self.argument(i).stop].text == "="
        ]

    def has_comma(self, i: int) -> bool:
        return any(self.tokens[j].text == "," for j in outer(self.matches, self.argument(i)[1:]))

    def variables(self) -> list[str]:
        """The names that sums may bind. Any other meaning of such a name comes first."""
        return [
            self.tokens[j].text
            for j in sorted(self.limits)
            if is_plain(self.tokens[j])
            and self.tokens[j].text.lower() not in LIMIT_WORDS
            and (self.tokens[j].text in self.declared or len(self.tokens[j].text) == 1)
            and (self.tokens[j + 1].text not in OPENERS)
        ]

    def names(self, generators: Collection[str]) -> Names:
        """The index is the first plain name inside the brackets of another. A sequence is what is indexed by it."""
        tokens, applied, index = self.tokens, Counter[str](), None
        first_sum = min(self.headers, default=len(tokens))
        for i, token in enumerate(tokens[:-1]):
            if self.is_applied(i) and token.text != index and token.text not in generators:
                inside = self.names_inside(i)
                if token.text not in inside and not (token.text in self.declared and i > first_sum):
                    # A name with two arguments, such as C(n, 2), is the sequence only if nothing else is.
                    applied[token.text] += 0 if self.has_comma(i) else 1
                    index = index or next((x for x in inside if i < first_sum or x not in self.declared), None)
        index = index or next((name for name in self.variables() if name not in self.declared), None)
        index = index or self._index_outside_terms(generators)
        candidates = [name for name in applied if name != index]
        if index is None or not candidates:
            at = next((token.at for token in tokens if token.text in generators), 0)
            raise self.source.error(
                at,
                "There is no equation here. Write one with a sequence and an index that are not generators of the "
                "field, such as a(n) = a(n-1) + a(n-2).",
            )
        return self._sequences(applied, index, candidates)

    def _index_outside_terms(self, generators: Collection[str]) -> str | None:
        r"""In \sum_{k=1}^n a_k = n^2, the index stands only in an upper bound and beside the sum."""
        uppers = [
            range(found.stop + 1, self.matches.get(found.stop + 1, found.stop + 1) + 1)
            for found in self.headers.values()
            if self.tokens[found.stop].text == "^"
        ]
        names = (
            self.tokens[j].text
            for upper in uppers
            for j in upper
            if is_plain(self.tokens[j]) and not self.is_applied(j)
        )
        return next((name for name in names if name not in self.declared and name not in generators), None)

    def _sequences(self, applied: Counter[str], index: str, candidates: list[str]) -> Names:
        def bare(name: str) -> str:
            """In 2na(n-1), the name `na` is the index times the sequence."""
            rest = name.removeprefix(index)
            return rest if rest in applied and rest != index else name

        sides = [[bare(name) for name in side if name in applied and name != index] for side in self.left_sides()]
        sides = [side for side in sides if side]
        sides += [[name] for name in self._middle_sides() if applied[name] > 1 and name != index and name == bare(name)]
        on_left = dict.fromkeys(name for side in sides for name in side)
        alone = {side[0] for side in sides if len(side) == 1}
        own = [name for name in on_left if name in alone or not self.is_outside(name)]
        if len(sides) > 1 and len(own) > 1:
            main = "a" if "a" in own else own[0]
            return Names(main, index, tuple(name for name in own if name != main))

        def rank(name: str) -> tuple[int, ...]:
            is_own = not self.is_outside(name) or (name in alone and applied[name] > 1)
            return applied[name] > 0, is_own, not name.startswith(index), name in on_left, name == "a", applied[name]

        return Names(bare(max(candidates, key=rank)), index)
