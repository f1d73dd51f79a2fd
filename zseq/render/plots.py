"""Plots of exact terms, with Matplotlib.

A term is held as a float and a separate power of 2, so that it may have any size. Where floats suffice, the axes are
ordinary ones. Otherwise terms are divided by a power of ten, or a logarithmic axis holds their exponents, and far
indices are counted from the first. All the sequences on one pair of axes share that frame, so each new one places the
earlier ones again.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Rational
from typing import Any, NamedTuple, SupportsFloat
from weakref import WeakKeyDictionary

from zseq.errors import InputError, brief, require
from zseq.fields.base import BaseField
from zseq.fields.linalg import residue
from zseq.fields.optional import load_matplotlib, load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import is_rational
from zseq.fields.sympy_domains.text import is_sympy

#: Beyond these powers of ten, Matplotlib's margins and ticks may leave the range of a float.
_LINEAR_RANGE, _LOG_RANGE = 280, 200
#: Beyond this, floats do not place neighbouring indices well.
_FAR = 10**12
#: Up to so many terms get a dot of full size.
_FEW = 200


class _Number(NamedTuple):
    """`mantissa·2**exponent`. The mantissa of a missing term is NaN."""

    mantissa: float
    exponent: int = 0

    @property
    def log(self) -> float:
        """The common logarithm of its size. NaN for zero."""
        return math.log10(abs(self.mantissa)) + self.exponent * math.log10(2) if self.mantissa else math.nan

    def over(self, power: int) -> float:
        """Divided by `10**power`."""
        if power and self.mantissa:
            return math.copysign(10 ** (self.log - power), self.mantissa)
        return math.ldexp(self.mantissa, self.exponent)


class _Trace(NamedTuple):
    """What one line shows."""

    indices: Sequence[int]
    #: None for the marks of zeros, which sit on the lower edge.
    numbers: list[_Number] | None
    log: bool


_traces: WeakKeyDictionary[object, _Trace] = WeakKeyDictionary()


def _ratio(top: int, bottom: int) -> _Number:
    up, down = max(top.bit_length() - 64, 0), max(bottom.bit_length() - 64, 0)
    return _Number((top >> up) / (bottom >> down), up - down)


def _number(field: BaseField[E], n: int, term: E) -> _Number:
    if is_rational(term, field) or isinstance(term, Rational):
        return _ratio(int(term.numerator), int(term.denominator))
    if field.modulus:
        return _ratio(residue(term), 1)
    remedy = "Plot a ZVector of real numbers made from the terms, or see them with x.show(a, b)."
    if field.symbolic or is_sympy(field):
        expression: Any = field.to_sympy(term)
        if expression.free_symbols:
            remedy = "Solve with numbers in place of the symbols, or see the terms with x.show(a, b)."
        elif field.characteristic:
            return _ratio(int(expression) % field.characteristic, 1)
        elif (value := expression.evalf(20)).is_real:
            exact = load_sympy().Rational(value)
            return _ratio(int(exact.p), int(exact.q))
    elif field.finite:
        raise InputError(f"The elements of {field!r} are not real numbers, so they cannot be plotted. {remedy}")
    elif isinstance(term, SupportsFloat):
        return _Number(*math.frexp(float(term)))
    raise InputError(f"Cannot plot x[{brief(n)}] = {brief(term)}, which is not a real number. {remedy}")


def _add(ax: Any, trace: _Trace, **style: object) -> Any:
    (line,) = ax.plot([], [], **style)
    _traces[line] = trace
    return line


def _mark_signs(ax: Any, indices: range, numbers: list[_Number], colour: object) -> None:
    """On a logarithmic axis, a negative term is hollow, and a zero is a cross on the lower edge."""
    negative = {n: number for n, number in zip(indices, numbers, strict=True) if number.mantissa < 0}
    zeros = [n for n, number in zip(indices, numbers, strict=True) if number.mantissa == 0]
    style = {"linestyle": "none", "color": colour, "markersize": 6 if len(indices) <= _FEW else 3}
    if negative:
        trace = _Trace(list(negative), list(negative.values()), True)
        _add(ax, trace, marker="o", markerfacecolor="white", label="negative", **style)
    if zeros:
        edge = ax.get_xaxis_transform()
        _add(ax, _Trace(zeros, None, True), marker="x", transform=edge, clip_on=False, label="zero", **style)
    if negative or zeros:
        handles, labels = ax.get_legend_handles_labels()
        named = dict(zip(labels, handles, strict=True))
        ax.legend(named.values(), named.keys())


def _place_across(ax: Any, traces: dict[Any, _Trace]) -> None:
    first = min(trace.indices[0] for trace in traces.values())
    last = max(trace.indices[-1] for trace in traces.values())
    offset = first if max(-first, last) > _FAR else 0
    for line, trace in traces.items():
        line.set_xdata([float(n - offset) for n in trace.indices])
    if offset or not ax.get_xlabel():
        ax.set_xlabel(f"n {'−' if offset > 0 else '+'} {brief(abs(offset))}" if offset else "n")
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(load_matplotlib("ticker").MaxNLocator("auto", integer=True, min_n_ticks=1))


def _place_up(ax: Any, traces: dict[Any, _Trace]) -> None:
    numbers = [number for trace in traces.values() for number in trace.numbers or ()]
    logs = [log for number in numbers if not math.isnan(log := number.log)] or [0.0]
    is_log = any(trace.log for trace in traces.values())
    in_exponents = is_log and max(map(abs, logs)) > _LOG_RANGE
    power = math.floor(max(logs)) if not is_log and abs(max(logs)) > _LINEAR_RANGE else 0
    for line, trace in traces.items():
        if trace.numbers is None:
            line.set_ydata([0] * len(trace.indices))
        elif in_exponents:
            line.set_ydata([number.log for number in trace.numbers])
        elif is_log:
            line.set_ydata([abs(number.over(0)) or math.nan for number in trace.numbers])
        else:
            line.set_ydata([number.over(power) for number in trace.numbers])
    if in_exponents:
        ax.set_yscale("linear")
        ax.yaxis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent:.12g}}}$")
    elif is_log:
        if not any(abs(number.mantissa) > 0 for number in numbers):
            ax.set_ylim(0.1, 10, auto=None)
        ax.set_yscale("log")
    if not ax.get_ylabel() or "x[n]" in ax.get_ylabel() or power:
        ax.set_ylabel("|x[n]|" if is_log else f"x[n] / $10^{{{power}}}$" if power else "x[n]")


def plot_terms(field: BaseField[E], indices: range, terms: Sequence[E | None], ax: Any, log: bool) -> Any:
    """None stands for a missing term."""
    numbers = [
        _Number(math.nan) if term is None else _number(field, n, term) for n, term in zip(indices, terms, strict=True)
    ]
    if ax is None:
        _, ax = load_matplotlib("pyplot").subplots(layout="constrained")
    size = 5 if len(indices) <= _FEW else 1.5
    joined = "none" if field.finite else "-"  # residues have no order, so nothing lies between them
    line = _add(ax, _Trace(indices, numbers, log), marker="o", markersize=size, linewidth=0.8, linestyle=joined)
    if log:
        _mark_signs(ax, indices, numbers, line.get_color())
    traces = {line: _traces[line] for line in ax.get_lines() if line in _traces}
    _place_across(ax, traces)
    _place_up(ax, traces)
    ax.relim()
    across = line.get_xdata()
    ax.update_datalim([(across[0], 1), (across[-1], 1)], updatey=False)  # so that gaps at the ends show
    ax.autoscale_view()
    return ax


def require_axes(ax: object) -> None:
    """It also finds out, before any term is computed, whether Matplotlib is installed."""
    require(ax, load_matplotlib("axes").Axes | None, "ax", "the Axes of a Matplotlib figure, or None")
