"""A Greek letter and its name in Latin letters are one parameter."""

from __future__ import annotations

import re

_NAMES = """
alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega
"""
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψω", _NAMES.split(), strict=True))


def spelled_out(name: str) -> str:
    """`theta` for θ and `theta_1` for θ_1. Any other name stays."""
    return GREEK.get(name[0], name[0]) + name[1:] if re.fullmatch(r"\w(_?[0-9]+)?", name) else name
