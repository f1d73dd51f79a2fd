"""A formula's text as it is printed, `x²y − √2`, and how wide that is. The result is plain Unicode, not markup."""

from __future__ import annotations

import re
from unicodedata import east_asian_width

_RAISED = dict(zip("0123456789+-()abcdehijkmnprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉʰⁱʲᵏᵐⁿᵖʳˢᵗᵘᵛʷˣʸᶻ", strict=True))
_LOWERED = dict(zip("0123456789+-,_aehijkmnprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋,,ₐₑₕᵢⱼₖₘₙₚᵣₛₜᵤᵥₓ", strict=True))
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστφχψω", strict=True))

_NAME = r"(?<![\w.])([A-Za-z]+)(?:_\{([^{}]+)\}|_(\w+)|(\d+))?(?![\w(])"
_POWER = r"\^(?:\(([^()]+)\)|(\d+|[a-z])(?![\w(.]))(?!\^)"
_LETTER = "A-Za-zα-ω"
_SCRIPTS = re.escape("".join([*_RAISED.values(), *_LOWERED.values()]))
#: A product needs no sign after a number, a letter or a bracket, unless that is a denominator or is under a root...
_PLAIN_FACTOR = rf"(?:^|[ (*-])(?:\d+|[{_LETTER}])[{_SCRIPTS}]*$|^[^/^√]*\)[{_SCRIPTS}]*$"
#: ...and before a letter, a root or a bracket.
_PLAIN_START = rf"[{_LETTER}](?![{_LETTER}(])|[√(]"

#: Upper bounds on the widths of characters in the pictures' fonts, as fractions of the font size.
_WIDTHS = {
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZ", 0.8),
    **dict.fromkeys("−+=<>^&#~×wω", 0.84),
    **dict.fromkeys("…mMW@%\ufffd", 1.03),
    **dict.fromkeys([*_RAISED.values(), *_LOWERED.values()], 0.46),
    **dict.fromkeys("()[]frt", 0.42),
    **dict.fromkeys(" ,.·/ijlI", 0.34),
}


def _script(text: str, table: dict[str, str]) -> str | None:
    """The text raised or lowered, if Unicode has all its characters so."""
    chars = text.replace(" ", "")
    return "".join(table[char] for char in chars) if set(chars) <= table.keys() else None


def _name(match: re.Match[str]) -> str:
    index = _script(match[2] or match[3] or match[4] or "", _LOWERED)
    return match[0] if index is None else _GREEK.get(match[1], match[1]) + index


def _times(match: re.Match[str]) -> str:
    before, after = match.string[: match.start()], match.string[match.end() :]
    return "" if re.search(_PLAIN_FACTOR, before) and re.match(_PLAIN_START, after) else "·"


def typeset(text: str) -> str:
    """With superscripts, subscripts, roots, Greek letters and minus signs. What Unicode lacks stays as it was."""
    text = re.sub(_POWER, lambda power: _script(power[1] or power[2], _RAISED) or power[0], _named(text))
    return re.sub(r"\*", _times, text).replace("-", "−")


def _named(text: str) -> str:
    text = re.sub(r"\bsqrt\((\d+|[A-Za-z])\)(?!\^)", r"√\1", text.replace("**", "^"))
    text = re.sub(r"\bsqrt\(", "√(", text)
    return re.sub(r"(?<!\^)" + _NAME, _name, text)


def text_width(text: str, size: float) -> float:
    """About the width of a text, and rather more than less."""
    return size * sum(_WIDTHS.get(char, 1.0 if east_asian_width(char) in "WF" else 0.66) for char in text)
