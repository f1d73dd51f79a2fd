"""Markdown fences, comments and LaTeX's environments, rewritten in place as the punctuation that they stand for."""

from __future__ import annotations

import re
from collections.abc import Iterable

from zseq.expressions.source import Source

_FENCES = r"(?m)^[ \t\ufeff]{0,9}(?:```|~~~)[`~]{0,9}[\w+-]{0,20}[ \t\r]{0,9}$|`|^%[FNC] A[0-9]{6} "
#: In n# and #{...}, the sign is mathematics.
_COMMENT = r"(?<![^\s\ufeff;,.])#(?![{(])[^\r\n]*"
_WORDS = r"\\(?:text(?:rm|it|bf|normal)?|mbox|math(?:rm|bb|it|bf)|operatorname) ?\{([^{}]{0,80})\}"
_LAYOUT = r"\\(?:label|tag\*?|hspace\*?)\{[^{}]{0,80}\}|(?<=\\\\)\[[0-9.]{1,6}(?:pt|ex|em|mm|cm)\]"
_BORDER = (
    r"(?P<brace>\\left ?\\(?:\{|lbrace)\s{0,40})?\\begin\{(?:(?P<cases>d?cases)\*?|(?:array|alignat\*?)\}\{[^{}]{0,40}"
    r"|(?:align|aligned|eqnarray|equation|gather|gathered|split|multline|displaymath)\*?)\}"
    r"|(?P<end>\\end\{[A-Za-z*]{1,12}\})(?:\s{0,40}\\right ?\.)?"
)
_AFTER_CASES = (
    r"[\s$]*(?:$|[.,;]|\\[\\\])]|\\end|\\q?quad\s*(?![\s+*/-])|(?:for|with|where|and)\b)" r"|[ \t$]*[\r\n]\s*[A-Za-z$]"
)


def blank(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """Overwrite these spans, which are in order, but keep their line breaks."""
    parts, done = [], 0
    for start, stop in spans:
        parts += [text[done:start], re.sub(r"[^\r\n]", " ", text[start:stop])]
        done = stop
    return "".join([*parts, text[done:]])


def _without(pattern: str, text: str) -> str:
    return blank(text, [found.span() for found in re.finditer(pattern, text)])


def _row(row: str) -> str:
    """An & beside a relation or at the margin only aligns. Any other one parts two clauses."""
    cells = row.split("&")
    parts, before = [cells[0]], cells[0].strip()
    for cell in cells[1:]:
        after = cell.strip()
        aligns = not (before and after) or before[-1] in "=<>+-" or after.startswith(("=", ":=", "<", ">"))
        parts += [" " if aligns else ",", cell]
        before = after or before
    return "".join(parts)


def _rows(body: str, cases: bool) -> str:
    first, *rows = re.sub(r"\s", " ", body).split("\\\\")
    parts = [_row(first)]
    for row in rows:
        continues = not cases and re.match(r"(?:[ &]|\\q?quad)*(?:=|[+-](?:(?!\\[gl]eq?)[^=<>])*$)", row)
        parts += ["  " if continues else "; ", _row(row)]
    return "".join(parts)


def _without_environments(source: Source, text: str) -> str:
    parts: list[str] = []
    inside: list[bool] = []  # for each open environment, whether it lists the cases of a right side
    done, last = 0, ""
    for border in re.finditer(_BORDER, text):
        body = text[done : border.start()]
        parts.append(_rows(body, inside[-1]) if inside else body)
        done, last = border.end(), body.rstrip(" \t\r\n&")[-1:] or last
        if not border["end"]:
            inside.append(last == "=")
            is_operand = bool(border["cases"] or border["brace"]) and last not in "=$[.,;:"
        elif inside:
            is_operand = inside.pop() and not re.compile(_AFTER_CASES).match(text, done)
        else:
            raise source.error(border.start(), "This ends no LaTeX environment that is known. Write it in plain text.")
        if is_operand:
            raise source.error(border.start(), "Cases must be a whole right side. Move the rest into each case.")
        parts.append((";" if border["end"] else "").ljust(len(border[0])))
    return "".join([*parts, text[done:]])


def without_markup(source: Source, text: str) -> str:
    text = _without(_COMMENT, _without(_FENCES, text))
    if "\\" not in text:
        return text
    text = re.sub(_WORDS, lambda found: (found[1] + " ").rjust(len(found[0])), _without(_LAYOUT, text))
    text = re.sub(r"\\pmod(?:\{([^{}]{1,40})\}| ([0-9]{1,9}))", _modulus, text)
    text = re.sub(
        r"\\not ?(?:\\equiv|=|(\\mid|\|))", lambda found: ("∤" if found[1] else "≠").ljust(len(found[0])), text
    )
    return _without_environments(source, text)


def _modulus(found: re.Match[str]) -> str:
    return f"(mod {found[1] or found[2]})".ljust(len(found[0]))
