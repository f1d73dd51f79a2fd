"""Which of the unknown words of a text can be parameters, and the `field=` that has them all.

A letter, with or without digits, and the name of a Greek letter may stand wherever a factor may. A longer word must
stand between operators, so that prose is never read as a product.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from math import isqrt

from zseq.expressions.functions import ELEMENTARY
from zseq.text.pasted.credits import is_prose
from zseq.text.survey import KEYWORDS, OPENERS, Survey
from zseq.text.tokens import CLOSERS, GREEK, Kind, Token

#: Beside parameters, one of these alone is taken as the variable of a series.
SERIES_VARIABLES = ("x", "z", "t", "q")
_LETTER = r"[^\W\d_][0-9]{0,3}"
_BEFORE = ("+", "-", "*", "/", "=", "(", "{", "[", ",")
_AFTER = ("+", "-", "*", "/", "^", "=", ")", "}", "]", ",", ";", ".", "")
_VARYING = ("index", "variable", "sequence")


def is_letter(name: str) -> bool:
    return name in GREEK or name == "Pi" or bool(re.fullmatch(_LETTER, name))


def read_parameter(survey: Survey, i: int, kinds: Mapping[str, Kind]) -> tuple[list[Token], int]:
    """The factors that the unknown name at `i` stands for, and how many tokens they use. No factors if in doubt."""
    tokens = survey.tokens
    token, after = tokens[i], tokens[i + 1]
    if is_letter(token.text):
        if after.text == "_":
            braced = [t.text for t in tokens[i + 2 : i + 5 : 2]] == ["{", "}"]
            digits = tokens[i + 2 + braced].text
            joined = token._replace(kind="generator", text=f"{token.text}_{digits}")
            return [joined] if digits.isdigit() else [], 5 if braced else 3
        clear = after.text not in OPENERS or _is_factor(survey, i, kinds)
        return [token._replace(kind="generator")] if clear else [], 1
    if re.search("[0-9]{4}", token.text):  # such as the number of a sequence in a catalogue
        return [], 1
    if survey.source.text is not None and is_prose(token.text):
        return [], 1
    letters = re.findall(_LETTER, token.text)
    if after.text in OPENERS:
        # In 2xT(n-1), one letter stands before the sequence.
        if len(letters) != 2 or kinds.get(letters[1]) != "sequence" or kinds.get(letters[0]) == "sequence":
            return [], 1
        return _factors(token, letters, kinds), 1
    alone = {t.text for t in tokens if t.kind == "name"}
    if len(set(letters)) == len(letters) and all(c in alone and kinds.get(c) != "sequence" for c in letters):
        return _factors(token, letters, kinds), 1
    may_be_product = len(letters) == 2 and any(c in alone for c in letters)
    ends = after.text in _AFTER or after.text.lower() in KEYWORDS or after.gap == "\n"
    between = (i == 0 or tokens[i - 1].text in _BEFORE) and ends
    return [token._replace(kind="generator")] if between and not may_be_product else [], 1


def _factors(token: Token, letters: list[str], kinds: Mapping[str, Kind]) -> list[Token]:
    first, *rest = (Token(kinds.get(letter, "generator"), letter, token.at) for letter in letters)
    return [first._replace(gap=token.gap), *rest]


def _is_factor(survey: Survey, i: int, kinds: Mapping[str, Kind]) -> bool:
    """Whether a letter multiplies the bracket after it, as in r(a(n-1) + 1). In c(n+1) it may be a sequence."""
    end, depth, is_sum = survey.matches[i + 1], 0, False
    inside = survey.tokens[i + 2 : end]
    for token in inside:
        depth += (token.text in CLOSERS) - (token.text in CLOSERS.values())
        is_sum |= depth == 0 and token.text in ("+", "-")
    has_term = any(kinds.get(token.text) == "sequence" for token in inside)
    return is_sum and has_term and survey.tokens[i].text not in ("f", "g", "h", "F", "G")


def is_fixed(tokens: list[Token]) -> bool:
    """Whether these resolved tokens have the same value at every index."""
    return not any(token.kind in _VARYING or token.value for token in tokens)


def _spelled(tokens: list[Token]) -> str:
    text = "".join(token.text for token in tokens).replace("{", "(").replace("}", ")")
    return re.sub(r"(?<![\w.])([0-9]+)(?=[^\W\d]|\()", r"\1*", text)


def needed(tokens: list[Token]) -> list[str]:
    """The parameters and irrational constants in these resolved tokens, as `Symbolic` reads them."""
    found: list[str] = []
    stop = 0
    for i, token in enumerate(tokens):
        if i < stop:
            continue
        if token.kind == "generator":
            found.append(token.text)
        elif token.kind == "function" and token.text in (*ELEMENTARY, "sqrt"):
            run = tokens[i : _closed(tokens, i + 1)]
            square = len(run) == 4 and token.text == "sqrt" and _is_square(run[2].text)
            if len(run) > 3 and is_fixed(run) and not square:
                found.append(_spelled(run))
                stop = i + len(run)
        elif token.kind == "number" and re.fullmatch(r"\d+\^\(-?\d+/\d+\)", root := _spelled(tokens[i : i + 7])):
            found.append(root)
    return list(dict.fromkeys(found))


def _is_square(digits: str) -> bool:
    return digits.isdigit() and len(digits) < 100 and isqrt(int(digits)) ** 2 == int(digits)


def _closed(tokens: list[Token], start: int) -> int:
    """The position after the bracket that opens at `start`."""
    depth = 0
    for i in range(start, len(tokens)):
        depth += (tokens[i].text in CLOSERS) - (tokens[i].text in CLOSERS.values())
        if depth <= 0:
            return i + 1
    return start


def field_with(names: list[str]) -> str:
    return f'field=Symbolic("{", ".join(dict.fromkeys(names))}")' if names else "field=Symbolic()"
