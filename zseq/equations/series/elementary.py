"""The elementary functions of a power series whose constant term is zero, each to a given length."""

from __future__ import annotations

from zseq.equations.series.arithmetic import Arithmetic, Poly
from zseq.fields.protocols import E

#: The functions that are a quotient of two others. None stands for 1.
QUOTIENTS: dict[str, tuple[str | None, str]] = {
    "tan": ("sin", "cos"),
    "cot": ("cos", "sin"),
    "sec": (None, "cos"),
    "csc": (None, "sin"),
    "tanh": ("sinh", "cosh"),
    "coth": ("cosh", "sinh"),
    "sech": (None, "cosh"),
    "csch": (None, "sinh"),
}
#: The functions that are another one of the reciprocal.
OF_RECIPROCAL = {"acot": "atan", "acoth": "atanh", "acsc": "asin", "acsch": "asinh"}
#: Those that `apply` takes.
DIRECT = ("exp", "sin", "cos", "sinh", "cosh", "asin", "asinh", "atan", "atanh", "lambertw")


def apply(ring: Arithmetic[E], name: str, f: Poly, length: int) -> Poly:
    if name == "exp":
        return ring.exp(f, length)
    if name == "lambertw":
        return ring.lambert(f, length)
    if name in ("cos", "sin"):
        return ring.cos_and_sin(f, length)[name == "sin"]
    if name in ("cosh", "sinh"):
        rising, falling = ring.exp(f, length), ring.exp(-f, length)
        return ring.scaled(rising + falling if name == "cosh" else rising - falling, ring.field.divide(1, 2))
    square = ring.times(f, f, length)
    below = ring.one + square if name in ("asinh", "atan") else ring.one - square
    slope = ring.inverse(below, length) if name in ("atan", "atanh") else ring.inverse_root(below, 2, length)
    return ring.integral(ring.times(f.derivative(), slope, length - 1))
