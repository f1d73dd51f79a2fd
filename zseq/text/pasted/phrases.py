"""Turns of phrase, rewritten as the tokens that the grammar has for them.

A phrase is a pattern over the tokens' spellings, each preceded by one space or line break. Names have no roles yet, so
a phrase adds no reserved word. New tokens take their place in the text from the phrase.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate

from zseq.expressions.source import Source
from zseq.limits import check_count
from zseq.text.tokens import Token

_COUNTS = "one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_NAME = r"[^\W\d]\w{0,30}"
_INTEGER = r"(?: -)? [0-9]{1,18}"
_FIXED = rf"(?: _ [0-9]{{1,18}}|(?: _)? [(\[{{]{_INTEGER} [)\]}}])"
_STARTS = r"(?:^|(?<= [,;.:({])|(?<=\sand)|(?<=\swith)|(?<=\swhere)|(?=\n))"
_ENDS = r"(?=\s(?:[,;.)}]|and|with|for|where)\s|\n| $| \s)"
#: The patterns, and their replacements. A digit stands for that group.
_PHRASES = (
    (rf"(\s({_NAME})) \[( {_NAME}) _(?: Integer)? \] =(?:\s\2 \[\3 \] =)?", "1 [ 3 ] ="),
    (r" / ;", "for"),
    (r"(?:\swith)?(?:\sthe)?\sinitial (?:terms|values) as (?:shown|given|listed)", ";"),
    (rf"\swith {_NAME}{_FIXED}(?: ,)? \.\.\.?(?: ,)? {_NAME}{_FIXED} as (?:shown|given|listed)", ";"),
    (r"(?:\sthe)?\s(?:initial|starting|first|seed) (?:terms?|values?|conditions?)(?: are| is| being| =)", "initial"),
    (r"(?:\sthe)?\s(?:first|seed) (?:terms|values)|\sthe initial|\s(?:beginning|begins?|starts?) with", "initial"),
    (rf"\s(?:initiali[sz]ed (?:by|with)|(?:start|starting|rooted) (?:at|from)|subject to)(?= {_NAME}{_FIXED})", "with"),
    (rf"\s(?:given|such) that(?= {_NAME}{_FIXED} =)", "with"),
    (r"\s(?:continued recursively(?: by)?|(?:is )?defined(?: recursively)? by|we have)", ","),
    (rf" [,;.]\s(?:also|alternatively|equivalently|hence|thus|so)(?: ,)?(?= {_NAME} [(\[_] )", ";"),
    (r"\s(?:afterwards?|after that|subsequently|from then on)", "thereafter"),
    (r"\s(?:elsewhere|in all other cases)", "otherwise"),
    (r" does not divide", "∤"),
    (r" divides(?=\s[\w(])", "|"),
    (r" not(?= (?:divisible|a multiple|even|odd)\s)", "!="),
    (r"(?: a)? multiple of", "divisible by"),
    (r"(?: is)? not (?:equal|congruent) to", "!="),
    (r"(?: is)? (?:equal|congruent) to", "="),
    (r"(?: is)? (?:greater than or =|at least)", ">="),
    (r"(?: is)? (?:less than or =|at most)", "<="),
    (r"(?: is)? greater than", ">"),
    (r"(?: is)? less than", "<"),
    (r" non - negative", "nonnegative"),
    (rf"(\sfor(?: all)? {_NAME}) (?:from|=|in)({_INTEGER}) (?:to|through|\.\.)({_INTEGER})", "1 = 2 .. 3"),
    (rf"(\s{_NAME}{_FIXED})(?: ,)? (?:\.\.\.?|through)(?: ,)?( {_NAME}{_FIXED})(?= (?:=|are) )", "1 , ... , 2"),
    (rf"({_FIXED}) (?:are(?: all)?|is|equals?)(?= [-0-9(\[{{])", "1 ="),
    (rf"({_INTEGER})(?: ,)? respectively", "1"),
)
_TRIGGERS = frozenset(
    "shown given listed are is being first seed the beginning begin begins start starts starting initial initialized "  # noqa: SIM905
    "initialised rooted subject continued defined we afterward afterwards after subsequently from elsewhere cases "
    "also alternatively equivalently hence thus so such "
    "divide divides not multiple to through than least most non .. ... equal equals respectively".split()
)


class _Found:
    """A match, with its groups as tokens."""

    def __init__(self, match: re.Match[str], tokens: list[Token], starts: list[int]) -> None:
        self.match, self._tokens, self._starts = match, tokens, starts
        self.first, self.stop = (bisect_left(starts, end) for end in match.span())

    def __getitem__(self, group: int | str) -> list[Token]:
        first, stop = (bisect_left(self._starts, end) for end in self.match.span(group))
        return self._tokens[first:stop]

    def spell(self, words: str) -> list[Token]:
        return [_token(word, self._tokens[self.first].at) for word in words.split()]


def _token(word: str, at: int) -> Token:
    if word.isalpha():
        return Token("name", word, at, " ")
    return Token("number" if word.isdigit() else "symbol", word, at)


def _find(tokens: list[Token], pattern: str) -> Iterator[_Found]:
    parts = [("\n" if token.gap == "\n" else " ") + token.text for token in tokens]
    starts = [0, *accumulate(map(len, parts))]
    for match in re.finditer(rf"(?:{pattern})(?=\s)", "".join(parts), re.IGNORECASE):
        yield _Found(match, tokens, starts)


def _rewrite(tokens: list[Token], pattern: str, replace: Callable[[_Found], list[Token]]) -> list[Token]:
    result: list[Token] = []
    done = 0
    for found in _find(tokens, pattern):
        head, *rest = replace(found)
        result += [*tokens[done : found.first], head._replace(gap=tokens[found.first].gap), *rest]
        done = found.stop
    return result + tokens[done:]


def _template(words: str) -> Callable[[_Found], list[Token]]:
    return lambda found: [t for w in words.split() for t in (found[int(w)] if w.isdigit() else found.spell(w))]


def _counted_list(source: Source, found: _Found) -> list[Token]:
    """`The first three terms are 1, 2, 4`."""
    word = found["count"][0]
    count = word.text.lower()
    listed = sum(token.text in (",", "and") for token in found["list"]) + 1 - found.match["list"].count(", and")
    if count not in (str(listed), *_COUNTS[listed - 1 : listed]):
        raise source.error(word.at, f"This does not match the {listed} value(s) listed. List each of these terms.")
    return found.spell("initial") + found["list"]


def _substituted(tokens: list[Token], name: str, value: list[Token]) -> list[Token]:
    result: list[Token] = []
    for token in tokens:
        if token.text == name:
            result += [Token("symbol", "(", token.at, token.gap), *value, Token("symbol", ")", token.at)]
        else:
            result.append(token)
    return result


def _arguments(tokens: list[Token]) -> Counter[tuple[str, str]]:
    """How often each name has each other one first in its brackets or subscript."""
    pattern = rf"\s({_NAME})(?= (?:_ )?(?:[(\[{{_] )(?:- )?(?:[0-9]+ (?:[*+-] )?)?({_NAME})\s)"
    return Counter((found.match[1], found.match[2]) for found in _find(tokens, pattern))


def _definition(variable: str) -> str:
    right = r"(?: (?!(?:[,;.=]|for|if|when|and|with|where)\s)\S{1,400}){1,60}"
    return rf"(?P<a>\s{_NAME})(?: _|(?: _)? [(\[{{])(?P<i>{variable})(?: [)\]}}])? =(?P<right>{right})"


def _range(variable: str) -> str:
    more = rf"(?:(?: ,)? \.\.\.?(?: ,)?{_INTEGER}| ,{_INTEGER}(?! [\w*(])){{0,40}}"
    return rf"(?P<range>(?:{_INTEGER} <=?)?{variable} [<>=]=?{_INTEGER}{more})"


def _second_index(tokens: list[Token]) -> list[Token]:
    """`a(i) = 1 for i = 0..6` beside an equation in `n` lists values. Over an endless range, it is one more case."""
    arguments = _arguments(tokens)
    indices: dict[str, str] = {}
    for sequence, index in sorted(arguments, key=lambda pair: (pair[1] == "n", arguments[pair])):
        indices[sequence] = index

    def replace(found: _Found) -> list[Token]:
        name, variable = found["a"][0], found["i"][0].text
        index, right = indices.get(name.text, variable), found["right"]
        if index == variable or any(token.text in (index, name.text) for token in right):
            return found[0]
        bounds = re.fullmatch(
            rf"(?: {variable} =({_INTEGER})(?: , [0-9]+)??(?: ,)? (?:\.\.\.?|,)(?: ,)?"
            rf"|({_INTEGER}) (<=?) {variable} (<=?))({_INTEGER})",
            found.match["range"],
        )
        if not bounds:
            return [token._replace(text=index) if token.text == variable else token for token in found[0]]
        low = int((bounds[1] or bounds[2]).replace(" ", "")) + (bounds[3] == "<")
        high = int(bounds[5].replace(" ", "")) - (bounds[4] == "<")
        written = [int(number.replace(" ", "")) for number in re.findall(_INTEGER, bounds[0])] if bounds[1] else []
        rising = written[:-1] if ".." in bounds[0] else written
        if high < low or rising != list(range(low, low + len(rising))):
            return found[0]
        if all(token.text != variable for token in right):
            return [name, *found.spell(f"( {low} .. {high} ) =".replace("-", "- ")), *right]
        check_count(20 * (high - low) * len(found[0]), "Twenty times the length of these values, written out")
        values = []
        for n in range(low, high + 1):
            number = found.spell(str(n).replace("-", "- "))
            values += [name, *found.spell("("), *number, *found.spell(") ="), *_substituted(right, variable, number)]
            values += found.spell(",")
        return values[:-1]

    if len({index for _, index in arguments}) < 2:
        return tokens
    after = _definition(f" {_NAME}") + "(?: ,)? (?:for|if|when)(?: all)?" + _range("(?P=i)")
    before = r"\sfor(?: all)?" + _range(f"(?P<v> {_NAME})") + "(?: [,:])?" + _definition("(?P=v)")
    return _rewrite(_rewrite(tokens, _STARTS + after + _ENDS, replace), before + _ENDS, replace)


def _parameters(tokens: list[Token]) -> list[Token]:
    """Put in the value of a name that is set once, as in `where p = 5`."""
    indices = {index for _, index in _arguments(tokens)}
    pattern = (
        rf"(?:(?:\shere)?\s(?:where|with|for|and|here)|\s[,;.]|^|(?=\n))(?P<name>\s{_NAME}) ="
        rf"(?P<value>(?: (?:[0-9.]*[0-9]|[-+*/^()]|sqrt)){{1,30}}){_ENDS}(?!\s(?:, [-0-9.]|\)))"
    )
    depths = list(accumulate((token.text in ("(", "[", "{")) - (token.text in (")", "]", "}")) for token in tokens))
    candidates = [found for found in _find(tokens, pattern) if not depths[found.first] and not depths[found.stop - 1]]
    for found in reversed(candidates[-12:] if indices else []):
        name = found["name"][0]
        uses = [i for i, token in enumerate(tokens) if token.text == name.text and token != name]
        if name.text in indices or not uses or not all(_is_operand(tokens, i) for i in uses):
            continue
        check_count(len(uses) * len(found["value"]), "The length of this parameter's uses, written out")
        definition = set(found[0])
        rest = [
            _token(",", token.at) if token == name else token
            for token in tokens
            if token == name or token not in definition
        ]
        tokens = _substituted(rest, name.text, found["value"])
    return tokens


def _is_operand(tokens: list[Token], i: int) -> bool:
    """Whether a bracketed number in the place of this name can only mean its value."""
    before, after = [token.text for token in tokens[max(i - 2, 0) : i]], tokens[i + 1].text
    glued = before[:1] == ["^"] and tokens[i - 1].kind == "number"
    return not glued and before[-1:] != ["_"] and after not in ("(", "[", "_", "=", "<", "<=", ">", ">=", "|", "in")


def rephrase(source: Source, tokens: list[Token]) -> list[Token]:
    words = {token.text.lower() for token in tokens}
    if "first" in words:
        items = (
            r"(?P<list>(?: -)? [0-9./]+(?: / [0-9]+)?(?:(?: ,| and| , and)(?: -)? [0-9.]*[0-9](?: / [0-9]+)?){0,999})"
        )
        counted = rf"(?:\sthe)?\sfirst(?P<count> \w+) (?:terms|values)(?: are| being)?(?: :)?{items}"
        tokens = _rewrite(tokens, counted, lambda found: _counted_list(source, found))
    for pattern, replacement in _PHRASES if words & _TRIGGERS else _PHRASES[:2] if words & {"_", ";"} else ():
        tokens = _rewrite(tokens, pattern, _template(replacement))
    return _parameters(_second_index(tokens)) if "=" in words else tokens
