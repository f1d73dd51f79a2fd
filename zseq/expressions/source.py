"""Where an expression came from, so that an error can point at it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from zseq.errors import LimitError, ParseError
from zseq.limits import current, limits

#: How many characters an error shows on each side of its place.
_SHOWN_BEFORE, _SHOWN_AFTER = 60, 40


class TextLimitError(ParseError, LimitError):
    """Equation text is too long or too deeply nested."""


class Source:
    """The text, for error messages. Input that is not text has None."""

    def __init__(self, text: str | None) -> None:
        self.text = text

    def error(self, at: int, message: str, kind: type[ParseError] = ParseError) -> ParseError:
        """An error that shows the line, with a caret under the character `at`."""
        if self.text is None:
            return kind(message)
        before = re.split("[\r\n]", self.text[max(0, at - _SHOWN_BEFORE) : at])[-1]
        after = re.split("[\r\n]", self.text[at : at + _SHOWN_AFTER])[0]
        before, after = ("".join(c if c.isprintable() else " " for c in part) for part in (before, after))
        if len(before) == _SHOWN_BEFORE:
            before = "..." + before
        if len(after) == _SHOWN_AFTER:
            after += "..."
        return kind(f"{message}\n    {before}{after}\n    {' ' * len(before)}^", at)


@contextmanager
def reading(source: Source) -> Iterator[None]:
    """Hold the constants of an equation well below the size of a term, so that reading one is always quick."""
    most = current().max_bits
    try:
        with limits(max_bits=min(most, max(most // 256, 4096))):
            yield
    except RecursionError:
        raise source.error(0, "This equation is nested too deeply. Expand it.", TextLimitError) from None
    except LimitError as error:
        if "max_bits" not in str(error):
            raise
        raise LimitError(
            f"A constant in this equation is too large: it may have max_bits / 256 = {most // 256} bits. "
            "To allow more, use `with zseq.limits(max_bits=...):`."
        ) from None
