"""A statement as LaTeX: its equations with their conditions, then its series and its values."""

from __future__ import annotations

from typing import Generic

from zseq.expressions.domains import Domain
from zseq.expressions.latex.trees import Writer, abridged, element_latex, name_latex
from zseq.expressions.series import Series
from zseq.expressions.statement import Case, Statement
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.lazy.support import EVERYWHERE, Span
from zseq.render.cells import integer_cell, latex_text

_MOST_VALUES = 8
#: An equation and its values share a line if they take no more characters than this.
_LINE = 160


def _integer(number: int) -> str:
    return integer_cell(number).latex


def _modulo(modulus: int) -> str:
    return rf"\;(\mathrm{{mod}}\; {_integer(modulus)})"


def _span(span: Span, index: str) -> str:
    low, high = (None if end is None else _integer(end) for end in span)
    if low is None or high is None:
        return rf"{index} \geq {low}" if high is None else rf"{index} \leq {high}"
    return f"{index} = {low}" if span.low == span.high else rf"{low} \leq {index} \leq {high}"


def _series(series: Series, sequence: str, field: BaseField[E]) -> str:
    index = next(letter for letter in "nkm" if letter not in (series.variable, sequence))
    power = f"{name_latex(series.variable)}^{{{index}}}"
    weight = rf"\frac{{{power}}}{{{index}!}}" if series.exponential else power
    function = Writer(field, sequence, series.variable).latex(series.tree)
    return rf"\sum_{{{index}}} {name_latex(sequence)}_{{{index}}}\,{weight} = {function}"


class _Lines(Generic[E]):
    def __init__(self, statement: Statement[E], field: BaseField[E]) -> None:
        self._statement, self._field = statement, field
        self._index = name_latex(statement.index_name)
        self._write = Writer(field, statement.sequence, statement.index_name).latex
        self._relation = r" \equiv " if statement.modulus else " = "
        self._modulus = _modulo(statement.modulus) if statement.modulus else ""

    def _condition(self, domain: Domain) -> str:
        parts = [] if domain.span == EVERYWHERE else [_span(domain.span, self._index)]
        if domain.modulus == 2:
            parts.append(self._index + latex_text(" even" if 0 in domain.residues else " odd"))
        elif domain.modulus > 1:
            residues = ", ".join(abridged(sorted(domain.residues), _integer, r"\ldots "))
            parts.append(rf"{self._index} \equiv {residues}{_modulo(domain.modulus)}")
        if self._statement.everywhere and domain.span == EVERYWHERE:
            parts.append(rf"{self._index} \in \mathbb{{Z}}")
        return r",\; ".join(parts)

    def _equation(self, case: Case) -> str:
        sides, symmetry = [case.left, case.right], self._statement.symmetry
        if symmetry and case is self._statement.cases[0]:
            sides.insert(1, symmetry.tree)
        line = self._relation.join(map(self._write, sides)) + self._modulus
        condition = self._condition(case.domain)
        return rf"{line} \quad \text{{for }} {condition}" if condition else line

    def _branch(self, case: Case) -> str:
        return f"{self._write(case.right)} & {self._condition(case.domain)}"

    def equations(self) -> list[str]:
        """Cases with one left side, each with a condition, go under a brace."""
        cases, checks = self._statement.cases, self._statement.checks
        if len(cases) > 1 and not self._statement.symmetry and all(case.domain != Domain() for case in cases):
            sequence, index = self._statement.sequence, self._statement.index_name
            left, *others = {Writer(self._field, sequence, index).latex(case.left) for case in cases}
            if not others:
                branches = r" \\ ".join(abridged(cases, self._branch, r"\vdots "))
                brace = rf"{left}{self._relation}\begin{{cases}} {branches} \end{{cases}}{self._modulus}"
                return [brace, *abridged(checks, self._equation, r"\vdots ")]
        return abridged([*cases, *checks], self._equation, r"\vdots ")

    def _value(self, given: tuple[str, int, E]) -> str:
        name, n, value = given
        return f"{name_latex(name)}_{{{_integer(n)}}} = {element_latex(self._field, value)}"

    def values(self) -> str:
        """With the start, and the field if it is finite."""
        statement, field = self._statement, self._field
        sequences = {statement.sequence: statement.values, **statement.others}
        given = [(name, n, values[n]) for name, values in sequences.items() for n in sorted(values)]
        parts = abridged(given, self._value, r"\ldots ", _MOST_VALUES)
        if statement.start is not None:
            parts.append(rf"\text{{offset }} {_integer(statement.start)}")
        if statement.modulus and not statement.cases:
            parts.append(self._modulus)
        if field.modulus:
            parts.append(rf"\text{{in }} \mathbb{{Z}}/{_integer(field.modulus)}\mathbb{{Z}}")
        elif field.finite:
            parts.append(latex_text(f"in {field!r}"))
        return r",\quad ".join(parts)


def statement_latex(statement: Statement[E], field: BaseField[E]) -> str:
    """For math mode, with amsmath and amssymb."""
    writer = _Lines(statement, field)
    lines = writer.equations()
    if statement.series:
        lines.append(_series(statement.series, statement.sequence, field))
    is_single = len(lines) == 1
    if values := writer.values():
        lines.append(values)
    if len(lines) == 1 or (is_single and sum(map(len, lines)) <= _LINE):
        return r",\qquad ".join(lines)
    return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"
