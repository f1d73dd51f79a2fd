"""What stands around a pasted formula without being part of it."""

from __future__ import annotations

import re

from zseq.expressions.source import Source


def unwrap(source: Source, text: str) -> str:
    """Blank out LaTeX's wrappers around words, and a label that says what follows. No character moves."""

    def inside(match: re.Match[str]) -> str:
        return " " * (match.start(1) - match.start()) + match[1] + " "

    text = re.sub(r"\\(?:text|textrm|mathrm|mathbb|operatorname)\{([^{}]{0,80})\}", inside, text)
    label = re.match(r"\s*(?:let|(?:d-finite with )?recurrence:?)\s", text, re.IGNORECASE)
    return " " * label.end() + text[label.end() :] if label else text
