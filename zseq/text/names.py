"""Which name is the sequence, which the index, and what every other word means.

Nothing is declared, so the roles are found from use: the sequence is the name most often indexed, and the index is
what stands in its brackets. After `resolve`, no token is a bare "name".
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import chain, count, pairwise
from typing import NoReturn

from zseq.errors import brief
from zseq.expressions.functions import ELEMENTARY, FUNCTIONS, listed
from zseq.expressions.known import BUILT_IN
from zseq.expressions.source import Source
from zseq.expressions.tree import Known
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.fields.sympy_domains.text import is_name, named_elements
from zseq.text.pasted.credits import is_prose
from zseq.text.sums.spellings import BINDERS, LIMIT_WORDS
from zseq.text.survey import KEYWORDS, OPENERS, RESERVED, SPELLINGS, Names, Survey, is_plain
from zseq.text.symbols.constants import NUMBERS
from zseq.text.symbols.parameters import SERIES_VARIABLES, field_with, is_letter, needed, read_parameter
from zseq.text.tokens import Kind, Token, join_exponents

_ELEMENTARY_SPELLINGS = {"ln": "log", **{f"arc{name[1:]}": name for name in ELEMENTARY if name[0] == "a"}}
_MANGLED = ("rac", "imes", "ext", "ight")


def free_names(field: BaseField[E], sequence: str, index: str, used: Collection[str] = ()) -> Names:
    """These names, or others in the place of those that text over this field would not read as meant.

    `used` has the parameters that the text will hold, which an open field does not list.
    """
    generators = {*named_elements(field), *used}

    def first_free(names: Iterable[str], taken: Collection[str]) -> str:
        return next(
            name
            for name in chain(names, (f"u{k}" for k in count(1)))
            if is_name(name) and name not in taken and name.lower() not in KEYWORDS and name.lower() not in RESERVED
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
    indexed = {token.text for token, after in pairwise(joined) if after.text in OPENERS} - set(generators)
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
            and after.text in OPENERS
            and not (joined[-1].gap or token.gap or after.gap)
        ):
            joined[-2:] = [joined[-2]._replace(text=f"{joined[-2].text}_{token.text}")]
        else:
            joined.append(token)
    return [*joined, tokens[-1]]


def _resolved(
    survey: Survey, kinds: dict[str, Kind], names: Names | None, field: BaseField[E], elementary: bool = False
) -> list[Token]:
    kinds = {**dict.fromkeys(survey.variables(), "variable"), **kinds}
    others = frozenset(names.others if names else ())

    def meaning(token: Token) -> Token | None:
        word = token.text.lower()
        if token.text in kinds:
            return token._replace(kind=kinds[token.text], value=token.text if token.text in others else None)
        if known := survey.known.get(token.text) or BUILT_IN.get(word):
            return token._replace(kind="function", value=known)
        if word in SPELLINGS or token.text == "C":
            return token._replace(kind="function", text=SPELLINGS.get(word, "binomial"))
        if word in KEYWORDS or token.text == "Z":
            return token._replace(kind="word", text="mod" if word == "modulo" else word)
        word = _ELEMENTARY_SPELLINGS.get(word, word)
        return token._replace(kind="function", text=word) if elementary and word in ELEMENTARY else None

    resolved: list[Token] = []
    #: The names that only a field of symbols gives a meaning, each with the token after it.
    symbols: list[tuple[Token, Token]] = []
    stop = 0
    for i, (token, after) in enumerate(pairwise(survey.tokens)):
        word = token.text.lower()
        if i < stop:
            continue
        if token.kind != "name":
            resolved.append(token)
        elif i in survey.headers or (word in BINDERS and not meaning(token)):
            resolved.append(token._replace(kind="function", text=word))
        elif token.text == "C" and "C" in survey.known and after.text in OPENERS and survey.has_comma(i):
            resolved.append(token._replace(kind="function", text="binomial"))
        elif whole := meaning(token):
            bare = whole.kind == "function" and after.text not in (*OPENERS, "{") and is_letter(token.text)
            resolved.append(token._replace(kind="generator") if bare and field.symbolic else whole)
        elif survey.headers and word in LIMIT_WORDS:
            resolved.append(token._replace(kind="word", text=word))
        elif not (field.symbolic and is_letter(token.text)) and (parts := _split(token, kinds, meaning)):
            resolved += parts
        elif (word := _ELEMENTARY_SPELLINGS.get(word, word)) in ELEMENTARY and after.text in ("(", "[", "{"):
            symbols.append((token, after))
            resolved.append(token._replace(kind="function", text=word))
        else:
            parts, size = read_parameter(survey, i, kinds)
            if not parts:
                _refuse(survey.source, *(symbols[0] if symbols and not field.symbolic else (token, after)), kinds)
            symbols.append((token, after))
            resolved += [p._replace(value=p.text) if p.text in others else p for p in parts]
            stop = i + size
    if symbols and not field.symbolic:
        _refuse(survey.source, *symbols[0], kinds, needed(resolved) if field is RATIONALS else None)
    return [*resolved, survey.tokens[-1]]


def resolve(
    source: Source, tokens: list[Token], field: BaseField[E], known: Mapping[str, Known] | None = None
) -> tuple[list[Token], Names]:
    """Give each name its kind: "sequence", "index", "variable", "generator", "function" or "word"."""
    # The names beyond the field's own generators give way to the sequence and the index.
    generators, named = ({}, {}) if field.symbolic else (field.generators, named_elements(field))
    survey = Survey(
        source, _join_underscores(join_generators(join_exponents(source, tokens, named), named)), known or {}
    )
    names = survey.names(ELEMENTARY if field.symbolic else generators)
    if (index := names.index_name) in generators:
        at = next(token.at for token in survey.tokens if token.text == index)
        raise source.error(at, f"{brief(index)} is both the index and a generator of the field. Rename one.")
    kinds: dict[str, Kind] = {name: "generator" for name in named if name in generators or name not in survey.known}
    kinds[index] = "index"
    kinds.update(dict.fromkeys([names.sequence, *names.others], "sequence"))
    return _resolved(survey, _with_declared(kinds, field), names, field), names


def _with_declared(kinds: dict[str, Kind], field: BaseField[E]) -> dict[str, Kind]:
    """A word that a field of symbols lists is a parameter wherever it stands, unless it has another use."""
    words = [name for name in field.generators if field.symbolic and name.isalnum() and not is_letter(name)]
    return {**dict.fromkeys(words, "generator"), **kinds}


def _series_variable(survey: Survey, spare: list[str], field: BaseField[E]) -> list[str]:
    """Among parameters, the variable is the one name that the field lacks, or else the one of x, z, t and q."""
    names = [name for name in dict.fromkeys(spare) if name not in NUMBERS and name not in survey.declared]
    letters = [name for name in names if is_letter(name)] or names
    lacking = [name for name in letters if field.adopt(name) is None and name not in field.generators] or letters
    usual = lacking if len(lacking) < 2 else [name for name in lacking if name in SERIES_VARIABLES]
    if len(lacking) > 1 and len(usual) != 1:
        problem = f"It is unclear which of {listed(lacking)} is the variable."
        raise survey.source.error(survey.tokens[0].at, f'{problem} Add "in powers of {(usual or lacking)[-1]}".')
    return usual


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
    named = {} if field.symbolic else named_elements(field)
    survey = Survey(
        source, _join_underscores(join_generators(join_exponents(source, tokens, named), named)), known or {}
    )
    kinds: dict[str, Kind] = {name: "generator" for name in named if name not in survey.known}
    if index is None:
        spare = [
            token.text
            for i, token in enumerate(survey.tokens[:-1])
            if is_plain(token) and not survey.is_outside(token.text) and not survey.is_applied(i)
            if token.text not in kinds and token.text.lower() not in (*BINDERS, *LIMIT_WORDS)
        ]
        if elementary and field.symbolic:
            spare = _series_variable(survey, spare, field)
        elif elementary and len(usual := [name for name in dict.fromkeys(spare) if name in SERIES_VARIABLES]) == 1:
            spare = usual
        index = min(spare, key=lambda name: (name in survey.declared, name != "n", len(name) > 1), default="n")
    kinds[index] = "index"
    return _resolved(survey, _with_declared(kinds, field), None, field, elementary)


def _split(token: Token, kinds: dict[str, Kind], meaning: Callable[[Token], Token | None]) -> list[Token]:
    """Read a name such as `na` as a product of two known ones."""
    for name, kind in kinds.items():
        rest = token.text.removeprefix(name)
        if name and kind != "sequence" and rest != token.text and rest != name:
            second = meaning(Token("name", rest, token.at + len(name)))
            if second and (rest in kinds or rest in RESERVED or second.value):
                return [token._replace(kind=kind, text=name), second]
    return []


def _awaits_second_index(before: str, sequence: str) -> bool:
    """Whether a text ends as "T(n-1," does."""
    return bool(re.search(rf"(?<![^\W\d]){re.escape(sequence)}_?[(\[{{][^()\[\]{{}}]*,\s*$", before[-200:]))


def _refuse(
    source: Source, token: Token, after: Token, kinds: dict[str, Kind], symbols: list[str] | None = None
) -> NoReturn:
    first = {kind: name for name, kind in reversed(kinds.items())}
    index = first["index"]
    before = (source.text or "")[: token.at]
    if before.endswith(("\t", "\f", "\r")) and token.text in _MANGLED:
        problem = 'is what Python leaves of a LaTeX command. Use a raw string, r"..."'
    elif token.text == "N" and before.rstrip().endswith(("in", "∈", "mathbb{")):
        problem = "may start at 0 or at 1. Write the range as n >= 0 or n >= 1"
    elif "sequence" in first and _awaits_second_index(before, first["sequence"]):
        problem = (
            "would be a second index, but a sequence has one index. If it is a parameter, leave it out of every term, "
            f"as in {first['sequence']}({index})"
        )
    elif token.text.lower() in ELEMENTARY and after.text in OPENERS:
        problem = "is not a known function: it has no exact values, so only a generating function may use it"
        if symbols and any(symbol.startswith(token.text) for symbol in symbols):
            problem += f". To take it as a constant, pass {field_with(symbols)}"
    elif after.text in OPENERS:
        called = [name for name, function in FUNCTIONS.items() if function.spellings or not function.postfix]
        own = f"the sequence, {brief(first['sequence'])}, nor " if "sequence" in first else ""
        problem = (
            f"is not {own}a known function, and no equation defines it. Pass it as known={{{brief(token.text)}: ...}}. "
            f"Built in are {listed([*called, *(known.name for known in BUILT_IN.values())])}"
        )
        if symbols:
            problem += f". If it is a parameter, pass {field_with(symbols)}"
    else:
        remedy = (
            f"pass {field_with(symbols)}"
            if symbols
            else "put * beside it, and pass a field= that has it, such as Symbolic()"
        )
        if is_prose(token.text):
            remedy = f"list it with any others, as in {field_with([token.text])}"
        problem = (
            f"is not the index, {brief(index)}, nor a word of the grammar. An equation has one index. Reword the "
            f"text or, if this is a parameter, {remedy}"
        )
    raise source.error(token.at, f"{brief(token.text)} {problem}.")
