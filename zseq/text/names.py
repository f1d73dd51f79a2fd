"""Which name is the sequence, which the index, and what every other word means.

Nothing is declared, so the roles are found from use: the sequence is the name most often indexed, and the index is
what stands in its brackets. After `resolve`, no token is a bare "name".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import chain, count, pairwise
from typing import NamedTuple, NoReturn

from zseq.errors import brief
from zseq.expressions.functions import ELEMENTARY, FUNCTIONS, listed
from zseq.expressions.known import BUILT_IN
from zseq.expressions.source import Source
from zseq.expressions.tree import Known
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import is_name, named_elements
from zseq.limits import check_count
from zseq.text.sums.spellings import BINDERS, LIMIT_WORDS, declared, header, outer
from zseq.text.tokens import Kind, Token, join_exponents, match_brackets

#: Each spelling of a function, and its name. A square root is read as a power or a constant, so it has no row.
_SPELLINGS: dict[str, str] = {word: name for name, function in FUNCTIONS.items() for word in function.spellings}
_SPELLINGS["sqrt"] = "sqrt"
#: The spellings that a text cannot use for anything else.
_RESERVED = frozenset(_SPELLINGS) - {word for row in FUNCTIONS.values() if row.gives_way for word in row.spellings}
_ELEMENTARY_SPELLINGS = {"ln": "log", **{f"arc{name[1:]}": name for name in ELEMENTARY if name[0] == "a"}}
_KEYWORDS = """
all and any by condition conditions divisible each else even every for given if in initial integer integers is mod
modulo negative nonnegative odd or otherwise positive starting term terms then thereafter value values when whenever
where with
"""
KEYWORDS = frozenset(_KEYWORDS.split())
_MANGLED = ("rac", "imes", "ext", "ight")
_OPENERS = ("(", "[", "_")


class Names(NamedTuple):
    sequence: str
    index_name: str
    #: The other sequences that the text defines.
    others: tuple[str, ...] = ()


def free_names(field: BaseField[E], sequence: str, index: str) -> Names:
    """These names, or others in the place of those that text over this field would not read as meant."""
    generators = named_elements(field)

    def first_free(names: Iterable[str], taken: Collection[str]) -> str:
        return next(
            name
            for name in chain(names, (f"u{k}" for k in count(1)))
            if is_name(name) and name not in taken and name.lower() not in KEYWORDS and name.lower() not in _RESERVED
        )

    sequence = first_free([sequence, *"abcuv"], {*generators, *(name.partition("_")[0] for name in generators)})
    index = first_free([index.replace("_", ""), *"nkmij"], {*generators, *sequence.split("_"), sequence})
    return Names(sequence, index)


def join_generators(tokens: list[Token], generators: Collection[str]) -> list[Token]:
    """Make one token of a generator such as `x_1`, unless `x` is the sequence."""
    longest = max((2 * name.count("_") + 1 for name in generators), default=1)
    if longest == 1:
        return tokens
    joined: list[Token] = []
    starts: list[int] = []
    i = 0
    while i < len(tokens):
        runs = (tokens[i : i + size] for size in range(longest, 1, -2))
        run = next(
            (r for r in runs if "".join(t.text for t in r) in generators and not any(t.gap for t in r[1:])),
            [tokens[i]],
        )
        joined.append(run[0]._replace(text="".join(token.text for token in run)))
        starts.append(i)
        i += len(run)
    indexed = {token.text for token, after in pairwise(joined) if after.text in _OPENERS} - set(generators)
    result: list[Token] = []
    for token, (start, stop) in zip(joined, pairwise([*starts, len(tokens)]), strict=True):
        result += tokens[start:stop] if tokens[start].text in indexed else [token]
    return result


def _join_underscores(tokens: list[Token]) -> list[Token]:
    """`my_seq(n)` and `a_1(n)` have one name. In `a_n(n+1)`, where `n` also stands alone, `_n` is an index."""
    alone = {token.text for before, token in pairwise(tokens) if before.text != "_" and token.kind == "name"}
    joined: list[Token] = []
    for token, after in pairwise(tokens):
        if (
            len(joined) >= 2
            and (joined[-2].kind, joined[-1].text) == ("name", "_")
            and token.kind in ("name", "number")
            and token.text not in alone
            and after.text in _OPENERS
            and not (joined[-1].gap or token.gap or after.gap)
        ):
            joined[-2:] = [joined[-2]._replace(text=f"{joined[-2].text}_{token.text}")]
        else:
            joined.append(token)
    return [*joined, tokens[-1]]


def _is_plain(token: Token) -> bool:
    return token.kind == "name" and token.text.lower() not in KEYWORDS and token.text.lower() not in _RESERVED


class _Survey:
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
        return name in self.known or name.lower() in BUILT_IN or name.lower() in _SPELLINGS

    def is_applied(self, i: int) -> bool:
        return _is_plain(self.tokens[i]) and self.tokens[i + 1].text in _OPENERS and i not in self.headers

    def argument(self, i: int) -> range:
        """The first positions of what the name at `i` is applied to."""
        first = i + 2 if self.tokens[i + 1].text == "_" else i + 1
        return range(first, min(self.matches.get(first, first) + 1, first + 12, len(self.tokens) - 1))

    def names_inside(self, i: int) -> list[str]:
        inside = self.argument(i)
        return [
            self.tokens[j].text
            for j in inside
            if _is_plain(self.tokens[j]) and (len(inside) == 1 or self.tokens[j + 1].text not in _OPENERS)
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
            elif self.is_applied(i) or (token.kind == "name" and self.tokens[i + 1].text in _OPENERS):
                inside = self.argument(i)
                stop = self.matches.get(inside.start, i) + 1
                if i in self.headers:
                    names += [self.tokens[j].text for j in range(i + 1, stop) if self.is_applied(j)]
                elif token.text.lower() in KEYWORDS:
                    stop = 0
                elif self.is_applied(i) and self.names_inside(i) and not self.has_comma(i):
                    names.append(token.text)
        return sides

    def has_comma(self, i: int) -> bool:
        return any(self.tokens[j].text == "," for j in outer(self.matches, self.argument(i)[1:]))

    def variables(self) -> list[str]:
        """The names that sums may bind. Any other meaning of such a name comes first."""
        return [
            self.tokens[j].text
            for j in sorted(self.limits)
            if _is_plain(self.tokens[j])
            and self.tokens[j].text.lower() not in LIMIT_WORDS
            and (self.tokens[j].text in self.declared or len(self.tokens[j].text) == 1)
            and (self.tokens[j + 1].text not in _OPENERS)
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
        candidates = [name for name in applied if name != index]
        if index is None or not candidates:
            at = next((token.at for token in tokens if token.text in generators), 0)
            raise self.source.error(
                at,
                "There is no equation here. Write one with a sequence and an index that are not generators of the "
                "field, such as a(n) = a(n-1) + a(n-2).",
            )
        return self._sequences(applied, index, candidates)

    def _sequences(self, applied: Counter[str], index: str, candidates: list[str]) -> Names:
        def bare(name: str) -> str:
            """In 2na(n-1), the name `na` is the index times the sequence."""
            rest = name.removeprefix(index)
            return rest if rest in applied and rest != index else name

        sides = [[bare(name) for name in side if name in applied and name != index] for side in self.left_sides()]
        sides = [side for side in sides if side]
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

    def resolved(self, kinds: dict[str, Kind], names: Names | None, elementary: bool = False) -> list[Token]:
        kinds = {**dict.fromkeys(self.variables(), "variable"), **kinds}
        others = frozenset(names.others if names else ())

        def meaning(token: Token) -> Token | None:
            word = token.text.lower()
            if token.text in kinds:
                return token._replace(kind=kinds[token.text], value=token.text if token.text in others else None)
            if known := self.known.get(token.text) or BUILT_IN.get(word):
                return token._replace(kind="function", value=known)
            if word in _SPELLINGS or token.text == "C":
                return token._replace(kind="function", text=_SPELLINGS.get(word, "binomial"))
            if word in KEYWORDS or token.text == "Z":
                return token._replace(kind="word", text="mod" if word == "modulo" else word)
            word = _ELEMENTARY_SPELLINGS.get(word, word)
            return token._replace(kind="function", text=word) if elementary and word in ELEMENTARY else None

        resolved = []
        for i, (token, after) in enumerate(pairwise(self.tokens)):
            word = token.text.lower()
            if token.kind != "name":
                resolved.append(token)
            elif i in self.headers or (word in BINDERS and not meaning(token)):
                resolved.append(token._replace(kind="function", text=word))
            elif token.text == "C" and "C" in self.known and after.text in _OPENERS and self.has_comma(i):
                resolved.append(token._replace(kind="function", text="binomial"))
            elif whole := meaning(token):
                resolved.append(whole)
            elif self.headers and word in LIMIT_WORDS:
                resolved.append(token._replace(kind="word", text=word))
            else:
                resolved += _split(token, kinds, meaning) or _refuse(self.source, token, after, kinds)
        return [*resolved, self.tokens[-1]]


def resolve(
    source: Source, tokens: list[Token], field: BaseField[E], known: Mapping[str, Known] | None = None
) -> tuple[list[Token], Names]:
    """Give each name its kind: "sequence", "index", "variable", "generator", "function" or "word"."""
    # The names beyond the field's own generators give way to the sequence and the index.
    generators, named = field.generators, named_elements(field)
    survey = _Survey(
        source, _join_underscores(join_generators(join_exponents(source, tokens, named), named)), known or {}
    )
    names = survey.names(generators)
    if (index := names.index_name) in generators:
        at = next(token.at for token in survey.tokens if token.text == index)
        raise source.error(at, f"{brief(index)} is both the index and a generator of the field. Rename one.")
    kinds: dict[str, Kind] = {name: "generator" for name in named if name in generators or name not in survey.known}
    kinds[index] = "index"
    kinds.update(dict.fromkeys([names.sequence, *names.others], "sequence"))
    return survey.resolved(kinds, names), names


def expression_tokens(
    source: Source,
    tokens: list[Token],
    field: BaseField[E],
    *,
    index: str | None = None,
    known: Mapping[str, Known] | None = None,
    elementary: bool = False,
) -> list[Token]:
    """`resolve` for a text with no unknown sequence. Without `index`, it is the first name with no other meaning."""
    named = named_elements(field)
    survey = _Survey(
        source, _join_underscores(join_generators(join_exponents(source, tokens, named), named)), known or {}
    )
    kinds: dict[str, Kind] = {name: "generator" for name in named if name not in survey.known}
    if index is None:
        spare = [
            token.text
            for i, token in enumerate(survey.tokens[:-1])
            if _is_plain(token) and not survey.is_outside(token.text) and not survey.is_applied(i)
            if token.text not in kinds and token.text.lower() not in (*BINDERS, *LIMIT_WORDS)
        ]
        index = min(spare, key=lambda name: (name in survey.declared, name != "n", len(name) > 1), default="n")
    kinds[index] = "index"
    return survey.resolved(kinds, None, elementary)


def _split(token: Token, kinds: dict[str, Kind], meaning: Callable[[Token], Token | None]) -> list[Token]:
    """Read a name such as `na` as a product of two known ones."""
    for name, kind in kinds.items():
        rest = token.text.removeprefix(name)
        if kind != "sequence" and rest != token.text and rest != name:
            second = meaning(Token("name", rest, token.at + len(name)))
            if second and (rest in kinds or rest in _RESERVED or second.value):
                return [token._replace(kind=kind, text=name), second]
    return []


def _refuse(source: Source, token: Token, after: Token, kinds: dict[str, Kind]) -> NoReturn:
    first = {kind: name for name, kind in reversed(kinds.items())}
    index = first["index"]
    before = (source.text or "")[: token.at]
    if before.endswith(("\t", "\f", "\r")) and token.text in _MANGLED:
        problem = 'is what Python leaves of a LaTeX command. Use a raw string, r"..."'
    elif token.text == "N" and before.rstrip().endswith(("in", "∈", "mathbb{")):
        problem = "may start at 0 or at 1. Write the range as n >= 0 or n >= 1"
    elif token.text.lower() in ELEMENTARY and after.text in _OPENERS:
        problem = "is not a known function: it has no exact values, so only a generating function may use it"
    elif after.text in _OPENERS:
        called = [name for name, function in FUNCTIONS.items() if function.spellings or not function.postfix]
        own = f"the sequence, {brief(first['sequence'])}, nor " if "sequence" in first else ""
        problem = (
            f"is not {own}a known function, and no equation defines it. Pass it as known={{{brief(token.text)}: ...}}. "
            f"Built in are {listed([*called, *(known.name for known in BUILT_IN.values())])}"
        )
    else:
        problem = (
            f"is not the index, {brief(index)}, nor a word of the grammar. An equation has one index. Reword the "
            "text or, if this is a parameter, pass a SymPy field= that has it as a generator"
        )
    raise source.error(token.at, f"{brief(token.text)} {problem}.")
