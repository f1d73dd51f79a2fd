"""Slips that make a text unreadable in a way that hides their cause. Each adds a sentence to the error."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from zseq.errors import ParseError, brief
from zseq.expressions.source import Source
from zseq.text.wrappers import unwrap

_NUMBER = r"[0-9]+(?:[,.'’_ \u00a0\u2009\u202f][0-9]+)*"
_GROUPED = r"[1-9][0-9]{0,2}([^0-9])[0-9]{3}(?:\1[0-9]{3})*(?:[.,][0-9]+)?"
_WORD = r"[^\W\d_][^\W_]*"


def separator_hint(number: str) -> str:
    """What is wrong with a number such as 1,000 or 0,5; nothing if it has no separators."""
    hints = []
    if re.fullmatch(_GROUPED, number) and not re.fullmatch(r"[0-9]+\.[0-9]+", number):
        hints.append(f"If {brief(number)} has a thousands separator, leave that out.")
    if re.fullmatch("[0-9]+,[0-9]+", number):
        hints.append(f"If {brief(number)} has a decimal comma, write {brief(number.replace(',', '.'))}.")
    return " ".join(hints)


def _number_hint(text: str, at: int) -> str:
    near = max(0, at - 60)
    for number in re.compile(_NUMBER).finditer(text, near, at + 60):
        if number.start() < at < number.end():
            return separator_hint(number[0])
    return ""


def _case_hint(text: str, at: int) -> str:
    word = re.compile(_WORD).match(text, at)
    if not word:
        return ""
    others = (other for other in re.findall(_WORD, text) if other != word[0] and other.lower() == word[0].lower())
    other = next(others, None)
    if other is None:
        return ""
    return f"{brief(word[0])} and {brief(other)} differ in letter case. If they are one name, spell it one way."


def _title_hint(text: str, at: int) -> str:
    title = re.match(r"\s*[^:=\r\n]{1,240}:(?!=)", text)
    if not title or at >= title.end() or not re.compile(_WORD).match(text, at):
        return ""
    return "This title may state a condition, so it is not dropped. If it states none, remove it."


@contextmanager
def naming_slips(source: Source) -> Iterator[None]:
    try:
        yield
    except ParseError as error:
        message, _, place = str(error).partition("\n")
        if type(error) is ParseError and error.position is not None and source.text:
            text, at = unwrap(source, source.text), error.position
            hint = _number_hint(text, at) or _title_hint(text, at) or _case_hint(text, at)
            if hint and hint not in message:
                error.args = (f"{message} {hint}\n{place}",)
        raise
