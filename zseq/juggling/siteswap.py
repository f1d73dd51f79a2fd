"""Siteswap notation: the height of the throw made at each beat.

A shape lists its throws by the beat where they land, and a siteswap by the beat where they start. Either is
valid exactly when `beat + height` permutes the beats modulo the period (Buhler, Eisenbud, Graham and Wright,
"Juggling drops and descents").
"""

from __future__ import annotations

import re
import string
from collections.abc import Iterable, Sequence

from zseq.errors import InputError, brief, integer
from zseq.juggling.tables import least_period
from zseq.lazy.arguments import listed
from zseq.limits import check_steps

_DIGITS = string.digits + string.ascii_lowercase
_THROW = r"[0-9a-z]|\{\d{1,30}\}"


def read(siteswap: str | Iterable[int]) -> list[int]:
    """The heights of the throws that land at each beat of one period."""
    if isinstance(siteswap, str):
        text = "".join(siteswap.lower().split())
        if not re.fullmatch(f"(?:{_THROW})+", text, re.ASCII):
            raise InputError(
                f"{brief(siteswap)} is not a siteswap. Write one character, 0-9 or a-z, or a number such as "
                "{40}, for each throw."
            )
        heights = [int(t, 36) if len(t) == 1 else int(t[1:-1]) for t in re.findall(_THROW, text)]
    else:
        heights = [integer(height, "A throw") for height in listed(siteswap, "A siteswap")]
        if not heights or min(heights) < 0:
            raise InputError(f"A siteswap needs at least one throw, and no negative one, not {brief(heights)}.")
    check_steps(max(heights), "The highest throw")
    thrown_at: dict[int, int] = {}
    for beat, height in enumerate(heights):
        other = thrown_at.setdefault((beat + height) % len(heights), beat)
        if other != beat:
            raise InputError(
                f"{brief(siteswap)} cannot be juggled: throws {other} and {beat}, counted from 0, land on the "
                "same beat. Change one of them."
            )
    return [heights[thrown_at[beat]] for beat in range(len(heights))]


def write(landing: Sequence[int]) -> str:
    """The shortest siteswap whose throws land with these heights."""
    size = len(landing)
    thrown = {(beat - height) % size: height for beat, height in enumerate(landing)}
    heights = [thrown[beat] for beat in range(size)]
    return "".join(_DIGITS[h] if h < len(_DIGITS) else f"{{{h}}}" for h in heights[: least_period(heights)])
