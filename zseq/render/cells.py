"""One entry as text and as LaTeX."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from zseq.errors import abbreviate
from zseq.fields.base import BaseField
from zseq.fields.rationals import RATIONALS

_LONGEST = 60
_LATEX_ESCAPES = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "…": r"\dots{}",
}


class Cell(NamedTuple):
    text: str = ""
    latex: str = ""
    abbreviated: bool = False


def latex_text(text: str) -> str:
    """Any text, escaped for use inside a formula."""
    return r"\text{" + "".join(_LATEX_ESCAPES.get(char, char) for char in text) + "}"


def integer_cell(number: Any) -> Cell:
    text = abbreviate(number)
    return Cell(text, re.sub(r"…(\d+) (.*)", r"\\ldots \1\\text{ \2}", text), "…" in text)


def cell(field: BaseField, value: Any) -> Cell:
    if field is RATIONALS:
        if value.denominator == 1:
            return integer_cell(value)
        sign, top, bottom = ("-" * (value < 0), integer_cell(abs(value.numerator)), integer_cell(value.denominator))
        latex = rf"{sign}\frac{{{top.latex}}}{{{bottom.latex}}}"
        return Cell(f"{sign}{top.text}/{bottom.text}", latex, top.abbreviated or bottom.abbreviated)
    if field.prime:
        return integer_cell(int(value))
    text = " ".join(field.text(value).split())
    if len(text) > _LONGEST:
        text = f"{text[:24]}…{text[-12:]} ({len(text)} characters)"
        return Cell(text, latex_text(text), True)
    return Cell(text, field.latex(value) or latex_text(text))
