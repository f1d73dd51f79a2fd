"""One entry as text and as LaTeX."""

from __future__ import annotations

import re
from typing import NamedTuple, SupportsInt

from gmpy2 import mpz

from zseq.errors import abbreviate
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import is_rational
from zseq.render.typeset import typeset

_LONGEST = 60
#: A long formula is cut between terms where it can be, so that no piece of an exponent is taken for a whole one.
_CUT_END, _CUT_START = r"(?<= )\S*$|.$", r"^\S*(?= )|^.\**"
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
    #: The text is a formula and not a number.
    formula: bool = False

    @property
    def printed(self) -> str:
        """The text as a picture shows it."""
        return typeset(self.text) if self.formula else self.text.replace("-", "−")


def latex_text(text: str) -> str:
    """E text, escaped for use inside a formula."""
    return r"\text{" + "".join(_LATEX_ESCAPES.get(char, char) for char in text) + "}"


def integer_cell(number: Rational | int) -> Cell:
    text = abbreviate(mpz(number))
    return Cell(text, re.sub(r"…(\d+) (.*)", r"\\ldots \1\\text{ \2}", text), "…" in text)


def cell(field: BaseField[E], value: E) -> Cell:
    if is_rational(value, field):
        if value.denominator == 1:
            return integer_cell(value)
        sign = "-" if value.numerator < 0 else ""
        top, bottom = integer_cell(abs(value.numerator)), integer_cell(value.denominator)
        latex = rf"{sign}\frac{{{top.latex}}}{{{bottom.latex}}}"
        return Cell(f"{sign}{top.text}/{bottom.text}", latex, top.abbreviated or bottom.abbreviated)
    if field.prime and isinstance(value, SupportsInt):
        return integer_cell(int(value))
    text = " ".join(field.text(value).split())
    if len(text) > _LONGEST:
        text = f"{re.sub(_CUT_END, '', text[:25])}…{re.sub(_CUT_START, '', text[-13:])} ({len(text)} characters)"
        return Cell(text, latex_text(text), True, formula=True)
    return Cell(text, field.latex(value) or latex_text(text), formula=True)
