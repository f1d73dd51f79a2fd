"""Which name is the sequence, which the index, and what every other word means.

Nothing is declared, so the roles are found from use: the sequence is the name most often indexed, and the index is
what stands in its brackets. After `resolve`, no token is a bare "name".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import chain, count, pairwise
from typing import NamedTuple

from zseq.errors import brief
from zseq.expressions.functions import FUNCTIONS, listed
from zseq.expressions.source import Source
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import is_name, named_elements
from zseq.text.tokens import Kind, Token, match_brackets

#: Each spelling of a function, and its name. A square root is read as a power or a constant, so it has no row.
_SPELLINGS: dict[str, str] = {word: name for name, function in FUNCTIONS.items() for word in function.spellings}
_SPELLINGS["sqrt"] = "sqrt"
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


def free_names(field: BaseField[E], sequence: str, index: str) -> Names:
    """These names, or others in the place of those that text over this field would not read as meant."""
    generators = named_elements(field)

    def first_free(names: Iterable[str], taken: Collection[str]) -> str:
        return next(
            name
            for name in chain(names, (f"u{k}" for k in count(1)))
            if is_name(name) and name not in taken and name.lower() not in KEYWORDS and name.lower() not in _SPELLINGS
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


def _find_names(source: Source, tokens: list[Token], generators: Collection[str]) -> Names:
    """The index is the first plain name inside the brackets of another. The sequence is what is indexed by it."""

    def is_plain(token: Token) -> bool:
        return token.kind == "name" and token.text.lower() not in KEYWORDS and token.text.lower() not in _SPELLINGS

    matches = match_brackets(source, tokens)
    applied: Counter[str] = Counter()
    index = None
    for i, token in enumerate(tokens[:-1]):
        if is_plain(token) and token.text != index and tokens[i + 1].text in _OPENERS and token.text not in generators:
            first = i + 2 if tokens[i + 1].text == "_" else i + 1
            last = matches.get(first, first)
            inside = [
                tokens[j].text
                for j in range(first, min(last + 1, first + 12, len(tokens) - 1))
                if is_plain(tokens[j]) and (j == last or tokens[j + 1].text not in _OPENERS)
            ]
            if token.text not in inside:
                # A name with two arguments, such as C(n, 2), is the sequence only if nothing else is.
                has_comma = any(t.text == "," for t in tokens[first : min(last, first + 12)])
                applied[token.text] += 0 if has_comma else 1
                index = index or next(iter(inside), None)
    candidates = [name for name in applied if name != index]
    if index is None or not candidates:
        at = next((token.at for token in tokens if token.text in generators), 0)
        raise source.error(
            at,
            "There is no equation here. Write one with a sequence and an index that are not generators of the "
            "field, such as a(n) = a(n-1) + a(n-2).",
        )
    # In 2na(n-1), the name `na` is the index times the sequence.
    sequence = max(candidates, key=lambda name: (applied[name] > 0, not name.startswith(index), applied[name]))
    return Names(next((name for name in candidates if sequence == index + name), sequence), index)


def resolve(source: Source, tokens: list[Token], field: BaseField[E]) -> tuple[list[Token], Names]:
    """Give each name its kind: "sequence", "index", "generator", "function" or "word"."""
    # The names beyond the field's own generators give way to the sequence and the index.
    generators, named = field.generators, named_elements(field)
    tokens = _join_underscores(join_generators(tokens, named))
    sequence, index = _find_names(source, tokens, generators)
    if index in generators:
        at = next(token.at for token in tokens if token.text == index)
        raise source.error(at, f"{brief(index)} is both the index and a generator of the field. Rename one.")
    kinds: dict[str, Kind] = dict.fromkeys(named, "generator")
    kinds[index] = "index"
    kinds[sequence] = "sequence"

    def meaning(token: Token) -> Token | None:
        word = token.text.lower()
        if token.text in kinds:
            return token._replace(kind=kinds[token.text])
        if word in _SPELLINGS or token.text == "C":
            return token._replace(kind="function", text=_SPELLINGS.get(word, "binomial"))
        if word in KEYWORDS or token.text == "Z":
            return token._replace(kind="word", text="mod" if word == "modulo" else word)
        return None

    resolved = []
    for token, after in pairwise(tokens):
        if token.kind != "name":
            resolved.append(token)
        elif whole := meaning(token):
            resolved.append(whole)
        else:
            resolved += _split(source, token, after, kinds, sequence, index)
    return [*resolved, tokens[-1]], Names(sequence, index)


def _split(
    source: Source, token: Token, after: Token, kinds: dict[str, Kind], sequence: str, index: str
) -> list[Token]:
    """Read a name such as `na` as a product of two known ones."""
    for name, kind in kinds.items():
        rest = token.text.removeprefix(name)
        if kind != "sequence" and rest != token.text and rest != name and (rest in kinds or rest in _SPELLINGS):
            second = Token(kinds.get(rest, "function"), _SPELLINGS.get(rest, rest), token.at + len(name))
            return [token._replace(kind=kind, text=name), second]
    before = (source.text or "")[: token.at]
    if before.endswith(("\t", "\f", "\r")) and token.text in _MANGLED:
        problem = 'is what Python leaves of a LaTeX command. Use a raw string, r"..."'
    elif token.text == "N" and before.rstrip().endswith(("in", "∈", "mathbb{")):
        problem = "may start at 0 or at 1. Write the range as n >= 0 or n >= 1"
    elif after.text in _OPENERS:
        called = [name for name, function in FUNCTIONS.items() if function.spellings or not function.postfix]
        problem = (
            f"is not the sequence, {brief(sequence)}, nor a known function. An equation has one sequence, and may "
            f"use {listed(called)}"
        )
    else:
        problem = (
            f"is not the index, {brief(index)}, nor a word of the grammar. An equation has one index. Reword the "
            "text or, if this is a parameter, pass a SymPy field= that has it as a generator"
        )
    raise source.error(token.at, f"{brief(token.text)} {problem}.")
