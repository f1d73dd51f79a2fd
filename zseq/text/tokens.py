"""From text to tokens, each with its place in the original."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from zseq.expressions.source import Source, TextLimitError
from zseq.expressions.tree import Known
from zseq.fields.symbolic import greek
from zseq.text.wrappers import unwrap

MOST_BYTES = 2**20
MOST_BRACKETS = 100

CLOSERS = {"(": ")", "[": "]", "{": "}", "⌊": "⌋", "⌈": "⌉"}
_CHARACTERS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·×⋅∗∙•✕", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("≥⩾≧", ">="),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("\ufeff\u200b\u200c\u200d\u2060\u200e\u200f$", " "),
    **dict.fromkeys("\r\v\f\x85\u2028\u2029", "\n"),
    "≡": "==",
    "∈": " in ",
    "∀": " for all ",
    "ℤ": " Z ",
    "∞": " infinity ",
    "⋯": "...",
    "≔": "=",
    "ˆ": "^",
    "。": ".",
    "∣": "|",
    "≠": " != ",
    "≢": " != ",
    "∑": " Sum",
    "∏": " Product",
}
#: Each of these is replaced by one character.
_ASCII = {ord(char): plain for char, plain in _CHARACTERS.items() if char.isascii()}
_SYMBOLS = {"**": "^", "==": "=", ":=": "=", "&": "and", "&&": "and", "....": "...", "<>": "!="}
_LATEX_FUNCTIONS = "sqrt exp log ln sin cos tan sec csc cot sinh cosh tanh coth arcsin arccos arctan gcd min max"
GREEK = frozenset(greek.GREEK.values())
_COMMANDS = {
    **{name: name for name in GREEK},
    **dict.fromkeys(["cdot", "times"], "*"),
    **dict.fromkeys(["ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["dots", "ldots", "cdots"], "..."),
    **dict.fromkeys(["left", "right", "quad", "qquad", *",;! ()[]"], ""),
    **dict.fromkeys(["frac", "dfrac", "tfrac"], "\\frac"),
    **dict.fromkeys(["binom", "dbinom", "tbinom"], "\\binom"),
    **dict.fromkeys(["ne", "neq"], "!="),
    **dict.fromkeys(["mid", "vert", "lvert", "rvert"], "|"),
    **dict.fromkeys(["limits", "nolimits", "displaystyle", "textstyle", "nonumber", "notag", ":"], ""),
    **{size + side: "" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")},
    **{name: name for name in _LATEX_FUNCTIONS.split()},
    "choose": "\\choose",
    "over": "\\over",
    "sum": "Sum",
    "prod": "Product",
    "nmid": "∤",
    "lt": "<",
    "gt": ">",
    "mod": "mod",
    "{": "{",
    "}": "}",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lceil": "⌈",
    "rceil": "⌉",
    "bmod": "mod",
    "infty": "infinity",
    "in": "in",
    "\\": ";",
    "forall": "all",
    "equiv": "=",
}
_INFIXES = {"\\choose": "\\binom", "\\over": "\\frac"}
_TOKEN = (
    r"(?P<space>\s+)|(?P<number>[0-9]+(?:\.[0-9]+)?|(?<![\w.)\]}!])\.[0-9]+)|(?P<name>[^\W\d_][^\W_]*)"
    r"|(?P<command>\\(?:[A-Za-z]+|[,;:! \\()\[\]{}]))"
    r"|(?P<symbol>\.{2,4}|\*\*|//|[<>=:]=|(?<=\s)!=|<>|!!|&&|[-+*/^!%_=<>,;:.&|∤()\[\]{}⌊⌋⌈⌉])"
)
#: These Greek letters are operators before a range, as in Σ_{k=0..n}, and otherwise names, as in Π(n).
_GREEK_OPERATOR = r"[ΣΠ](?= ?_?[({\[][^)}\]]{0,40}[=|∣<>≤≥,])"


#: `names.resolve` turns each "name" into one of the last six.
Kind = Literal["number", "symbol", "end", "name", "sequence", "index", "generator", "function", "word", "variable"]
Gap = Literal["", " ", "\n"]


class Token(NamedTuple):
    kind: Kind
    text: str
    at: int
    #: What comes before it.
    gap: Gap = ""
    #: For a "sequence" other than the main one, its name. For a "function" that is a known sequence, that sequence.
    value: Known | str | None = None


def _plain(source: Source, text: str) -> tuple[str, list[int]]:
    """The text with pasted characters spelled in ASCII, and the original place of each character."""
    if text.isascii():
        return text.translate(_ASCII) + " ", list(range(len(text) + 1))
    parts: list[str] = []
    places: list[int] = []
    level = ""
    for at, char in enumerate(text + " "):
        tag = "" if char.isascii() else unicodedata.decomposition(char).partition(" ")[0]
        if tag == "<fraction>":
            raise source.error(at, "A fraction sign is ambiguous beside other numbers. Write it out, as in (1/2).")
        part = _CHARACTERS.get(char) or "".join(_CHARACTERS.get(c, c) for c in unicodedata.normalize("NFKC", char))
        script = {"<super>": "^", "<sub>": "_"}.get(tag, "")
        if script != level:
            closing = "}" if level else ""
            opening = script + "{" if script else ""
            part = closing + opening + part
            level = script
        parts.append(part)
        places += [at] * len(part)
    return "".join(parts), places


def _kind(group: str | None, word: str) -> Kind:
    """`group` is the part of `_TOKEN` that matched. A command or a symbol can stand for a word, as & does."""
    if group == "number":
        return "number"
    return "name" if group == "name" or word.isalpha() else "symbol"


def tokenize(source: Source, text: str) -> list[Token]:
    if len(text) > MOST_BYTES or len(text.encode(errors="replace")) > MOST_BYTES:
        raise source.error(0, "Equation text is limited to 1 MB. Pass long lists as values=.", TextLimitError)
    bare = re.sub(_GREEK_OPERATOR, lambda match: "∑" if match[0] == "Σ" else "∏", unwrap(source, text))
    plain, places = _plain(source, bare)
    pattern, tokens = re.compile(_TOKEN), []
    position = 0
    gap: Gap = ""
    while position < len(plain):
        match, at = pattern.match(plain, position), places[position]
        if match is None:
            remedy = "Spell out what it stands for, as in sqrt(5) or floor(n/2)."
            raise source.error(at, f"The character {text[at]!r} has no meaning here. {remedy}")
        group, word, position = match.lastgroup, match.group(), match.end()
        if group == "command":
            if word[1:] not in _COMMANDS:
                raise source.error(at, f"The LaTeX command {word[:20]} is not known. Write it in plain text.")
            word = _COMMANDS[word[1:]]
        if group == "space" or not word:
            gap = "\n" if "\n" in gap + word else " "
        else:
            word = _SYMBOLS.get(word, word)
            tokens.append(Token(_kind(group, word), word, at, gap))
            gap = ""
    tokens.append(Token("end", "", len(text.rstrip()), " "))
    return _with_braces(text, _without_infixes(source, tokens)) if "\\" in plain else tokens


def _without_infixes(source: Source, tokens: list[Token]) -> list[Token]:
    r"""TeX's {n \choose k} is {\binom{n}{k}}, and {a \over b} is \frac{a}{b}."""
    if not any(token.text in _INFIXES for token in tokens):
        return tokens
    matches, groups = match_brackets(source, tokens), []
    written = [[token] for token in tokens]
    for i, token in enumerate(tokens):
        if token.text in CLOSERS:
            groups.append(i)
        elif token.text in CLOSERS.values():
            groups.pop()
        elif token.text in _INFIXES:
            if not groups or tokens[start := groups[-1]].text != "{" or len(written[start]) > 1:
                raise source.error(token.at, f"{token.text} needs braces of its own, as in {{n {token.text} 2}}.")
            opener, closer = Token("symbol", "{", token.at), Token("symbol", "}", token.at)
            command = tokens[start]._replace(text=_INFIXES[token.text])
            written[start], written[i] = [command, opener], [closer, opener]
            if token.text == "\\choose" or tokens[start - 1].text in ("^", "_"):
                written[start].insert(0, tokens[start])
                written[matches[start]].append(closer)
    return [token for part in written for token in part]


def _with_braces(text: str, tokens: list[Token]) -> list[Token]:
    r"""An argument with no braces is one character, as in \frac12 and \binom nk."""
    found: list[Token] = []
    waiting = tokens[::-1]
    wanted = [0]  # within each open brace, the number of arguments that are still to come
    while waiting:
        token = waiting.pop()
        is_digits = token.text.isdigit() and len(token.text) <= wanted[-1]
        if wanted[-1] and (is_digits or token.kind == "name"):
            size = len(token.text) if text[token.at] == "\\" else 1
            if rest := token.text[size:]:
                waiting.append(Token("number" if rest.isdigit() else "name", rest, token.at + size))
            opener, closer = Token("symbol", "{", token.at), Token("symbol", "}", token.at)
            found += [opener, token._replace(text=token.text[:size], gap=""), closer]
            wanted[-1] -= 1
            continue
        found.append(token)
        if token.text == "{":
            wanted[-1:] = [max(wanted[-1] - 1, 0), 0]
        elif token.text == "}" and len(wanted) > 1:
            wanted.pop()
        else:
            wanted[-1] = 2 if token.text in _INFIXES.values() else 0
    return found


def join_exponents(source: Source, tokens: list[Token], generators: Collection[str]) -> list[Token]:
    """Make one exact number of 1e3 or 2.5E-2, unless the letter is a name, as the generator e is in 2e-1."""
    joined: list[Token] = []
    taken = {token.text for before, token in pairwise(tokens) if token.gap or before.kind != "number"}
    taken |= {tokens[0].text, *generators}
    i = 0
    while i < len(tokens):
        token, size = tokens[i], 1
        if token.kind == "number" and tokens[i + 1].text[:1] in ("e", "E") and tokens[i + 1].text not in taken:
            run = tokens[i : i + (4 if len(tokens[i + 1].text) == 1 else 2)]
            written = "".join(part.gap + part.text for part in run).lstrip()
            if found := re.fullmatch(r"[0-9.]+[eE][-+]?0*([0-9]+)", written):
                if len(found[1]) > 3:
                    raise source.error(token.at, "This exponent is too long for this notation. Write 10^k.")
                token, size = token._replace(text=f"{Decimal(written):f}"), len(run)
        joined.append(token)
        i += size
    return joined


def match_brackets(source: Source, tokens: list[Token]) -> dict[int, int]:
    """The position of the closing bracket for each opening one."""
    matches: dict[int, int] = {}
    stack: list[int] = []
    for i, token in enumerate(tokens):
        if token.text in CLOSERS:
            stack.append(i)
            if len(stack) > MOST_BRACKETS:
                message = f"Equation text is limited to {MOST_BRACKETS} levels of brackets. Expand some."
                raise source.error(token.at, message, TextLimitError)
        elif token.text in CLOSERS.values():
            if not stack or CLOSERS[tokens[stack[-1]].text] != token.text:
                raise source.error(token.at, "This bracket closes nothing of its kind. Check the brackets before it.")
            matches[stack.pop()] = i
    if stack:
        raise source.error(tokens[stack[-1]].at, "This bracket is never closed. Add its partner.")
    return matches
