"""Staggered rows as lines of text: reading their entries and where they stand, and writing them."""

from __future__ import annotations

import re
from typing import Generic, NamedTuple

from zseq.errors import InputError, brief, require
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.symbolic.field import Symbolic
from zseq.fields.sympy_domains.field import SympyField
from zseq.render.cells import cell
from zseq.render.svg import escape
from zseq.spaces.diamonds import Strip, diamond_size

_SIGNS = str.maketrans(dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\ufeff\u200b\x1a"))
_ELLIPSIS = r"(?:\. ?){2,}\.|\.\.|[…⋯⋱⋰⋮·]+|\\[clvd]?dots"
#: An ellipsis that has an entry on both sides stays, and is refused: it stands for an unknown number of entries.
_MARGINS = re.compile(rf"^(?:[\s,;|&]|{_ELLIPSIS})+|(?<![\s,;|&])(?:[\s,;|&]|{_ELLIPSIS}|\\\\)+$")
_ENTRY = re.compile(r"[^\s,;|&]+(?: [+-] [^\s,;|&]+)*")
_CAPTION = re.compile(r"<SL\((\d{1,9})\) Frieze over .*>")
_RULE = re.compile(r"\s*-+\+-+\s*")
#: A notebook shows at most so many rows, and so many entries of each.
_MOST_SHOWN = 40


class Line(NamedTuple, Generic[E]):
    #: Counted from 1.
    number: int
    entries: list[E]
    #: Where each entry stands, on a scale that all lines share.
    places: list[int]


class Heading(NamedTuple):
    """The indices over the top row, as `show` prints them."""

    first: int
    places: list[int]


def _words(line: str) -> tuple[list[str], list[int]]:
    """The entries and their places: the cell of a LaTeX table, or else twice the middle column."""
    line = line.expandtabs().replace("\\&", "&")
    blanked = _MARGINS.sub(lambda margin: " " * len(margin[0]), line)
    found = list(_ENTRY.finditer(blanked))
    places = [line.count("&", 0, word.start()) if "&" in line else word.start() + word.end() for word in found]
    return [word[0] for word in found], places


def _entry(field: BaseField[E], word: str, number: int, count: int) -> E:
    try:
        if field.finite and field.generators:
            return _polynomial(field, word)
        is_formula = isinstance(field, SympyField) and any(map(str.isalpha, word))
        return field(Symbolic()(word).as_expr() if is_formula else word)
    except InputError as error:
        raise InputError(f"Line {number}, entry {count}: {error}") from None


def _polynomial(field: BaseField[E], word: str) -> E:
    """A sum such as `2*z^2 + 1` in the generator of GF(p, k), or else a number."""
    total = field.zero
    for term in word.replace(" ", "").split("+"):
        match = re.fullmatch(r"(?:(\d+)\*)?(\w+)(?:\^(\d{1,9}))?", term)
        if not match or match[2] not in field.generators:
            if not term.isdecimal():
                return field(word)
            total = total + field(term)
        else:
            total = total + field(match[1] or 1) * field.power(field.generators[match[2]], int(match[3] or 1))
    return field.normal(total)


def without_caption(text: str) -> tuple[str, int | None]:
    """The text without the line that `str(F)` begins with, and the `k` which that line gives."""
    require(text, str, "The text of a frieze", "a str")
    caption = _CAPTION.search(text)
    return (text.replace(caption[0], "", 1), diamond_size(int(caption[1]))) if caption else (text, None)


def read_lines(field: BaseField[E], text: str) -> tuple[list[Line[E]], Heading | None]:
    """The lines that hold entries, and the heading if this is the text of `show`."""
    raw = dict(enumerate(text.translate(_SIGNS).splitlines(), 1))
    heading = None
    if rule := next((number for number, line in raw.items() if _RULE.fullmatch(line)), None):
        raw = {number: line.rpartition("|")[2] for number, line in raw.items() if number != rule}
        words, places = _words(raw.pop(rule - 1, ""))
        if not words or not re.fullmatch(r"-?\d{1,30}", words[0]):
            raise InputError(f"Line {rule} is a rule, but {brief(' '.join(words))} above it is no row of indices.")
        heading = Heading(int(words[0]), places)
    lines = []
    for number, line in raw.items():
        words, places = _words(line)
        if words:
            lines.append(Line(number, [_entry(field, word, number, i) for i, word in enumerate(words, 1)], places))
    return lines, heading


def _grid(texts: list[list[str]]) -> list[list[str]]:
    """Each entry `[a, a-j]` half a step left of the one above it with the same `a`."""
    height, grid = len(texts) - 1, []
    for depth, row in enumerate(texts):
        cells = [""] * (2 * len(row) - 1 + height)
        cells[height - depth : len(cells) - depth : 2] = row
        grid.append(cells)
    return grid


def as_text(strip: Strip[E], count: int) -> str:
    """`count` entries of each row, in full."""
    field = strip.field
    rows = [[strip.entry(a, a - j) for a in range(count)] for j in range(strip.height + 1)]
    texts = [["".join(field.text(entry).split()) for entry in row] for row in rows]
    width = max(len(text) for row in texts for text in row) // 2 + 1
    lines = []
    for depth, row in enumerate(texts):
        indent = " " * (width * (strip.height - depth))
        lines.append(indent + " ".join(text.rjust(2 * width - 1) for text in row))
    return "\n".join(lines)


def as_html(strip: Strip[E], count: int, caption: str) -> str:
    """The same as a table, with long entries and large friezes cut short."""
    depths, indices = range(min(strip.height + 1, _MOST_SHOWN)), range(min(count, _MOST_SHOWN))
    if len(depths) <= strip.height or len(indices) < count:
        caption += f"; the first {len(indices)} entries of the first {len(depths)} rows"
    texts = [[escape(cell(strip.field, strip.entry(a, a - j)).text) for a in indices] for j in depths]
    rows = ("".join(f'<td style="text-align: center">{text}</td>' for text in row) for row in _grid(texts))
    head = f'<table>\n<caption style="caption-side: bottom">{escape(caption)}</caption>'
    return "\n".join([head, *(f"<tr>{row}</tr>" for row in rows), "</table>"])
