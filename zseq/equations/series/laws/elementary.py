"""The `Form` of the tree of a generating function.

Functions are meant for small positive x, where the root of a positive function is positive. So the root of a rational
function is the product of the roots of its irreducible factors, and these are independent. Sines and cosines are sums
of exponentials, with a formal `i`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import floor

from flint import fmpz_poly

from zseq.equations.series.laws.forms import UNIT, Form, NoForm, Symbol, exponential, of_symbol, total
from zseq.equations.series.parts import is_endless
from zseq.expressions.evaluation import Undefined, bindings, evaluate
from zseq.expressions.tree import Node, node, number
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_steps
from zseq.operators.shift import ONE, N

_HALF, _ONE = Fraction(1, 2), Form.number(1)
_I = of_symbol(Symbol("i", -_ONE, Form({}), is_root=True), _HALF)


def _constant(tree: Node, bound: Mapping[str, int]) -> Fraction | None:
    if not tree.holds:
        with suppress(Undefined):
            value = evaluate(tree, 0, RATIONALS, bound)
            return Fraction(int(value.numerator), int(value.denominator))
    return None


def _formal_power(base: Form, exponent: Fraction) -> Form:
    whole = floor(exponent)
    if whole == exponent:
        return base**whole
    symbol = Symbol("root", base, base.derivative * base.inverse, is_root=True)
    return base**whole * of_symbol(symbol, exponent - whole)


def _lowest(polynomial: fmpz_poly) -> int:
    return next(int(c) for c in polynomial.coeffs() if c)


def _power_of_polynomial(polynomial: fmpz_poly, exponent: Fraction) -> Form:
    """For a polynomial that is positive just right of 0. Each factor is scaled to begin with 1."""
    check_steps(polynomial.degree() ** 3, "The law of this root")
    lowest = _lowest(polynomial)
    scale = _constant(node("power", number(lowest), number(RATIONALS(exponent))), {})
    found = _formal_power(Form.number(lowest), exponent) if scale is None else Form.number(scale)
    for factor, count in polynomial.factor()[1]:
        found = found * _formal_power(Form({UNIT: factor}, ONE * _lowest(factor)), exponent * count)
    return found


def _power(base: Form, exponent: Fraction) -> Form:
    if exponent.denominator == 1:
        return base**exponent.numerator
    algebraic, argument = base.factored()
    growth = exponential(argument * Form.number(exponent))
    if algebraic.tops.keys() == {UNIT}:
        top, bottom = algebraic.tops[UNIT], algebraic.bottom
        if _lowest(bottom) < 0:
            top, bottom = -top, -bottom
        if _lowest(top) > 0:
            return growth * _power_of_polynomial(top, exponent) * _power_of_polynomial(bottom, -exponent)
    return growth * _formal_power(algebraic, exponent)


def _cosh(f: Form) -> Form:
    return (exponential(f) + exponential(-f)) * Form.number(_HALF)


def _sinh(f: Form) -> Form:
    return (exponential(f) - exponential(-f)) * Form.number(_HALF)


_EXPONENTIALS: dict[str, Callable[[Form], Form]] = {
    "exp": exponential,
    "cosh": _cosh,
    "sinh": _sinh,
    "cos": lambda f: _cosh(_I * f),
    "sin": lambda f: -_I * _sinh(_I * f),
}
#: The derivative of each integral, at `f`.
_SLOPES: dict[str, Callable[[Form], Form]] = {
    "log": lambda f: f.inverse,
    "atan": lambda f: (_ONE + f * f).inverse,
    "atanh": lambda f: (_ONE - f * f).inverse,
    "asin": lambda f: _power(_ONE - f * f, -_HALF),
    "acos": lambda f: -_power(_ONE - f * f, -_HALF),
    "asinh": lambda f: _power(_ONE + f * f, -_HALF),
}


def _applied(name: str, argument: Form) -> Form:
    if name in _EXPONENTIALS:
        return _EXPONENTIALS[name](argument)
    if name in _SLOPES:
        slope = _SLOPES[name](argument) * argument.derivative
        if slope.is_algebraic:
            return of_symbol(Symbol(name, argument, slope, is_root=False))
    raise NoForm


def form_of(tree: Node, bound: Mapping[str, int]) -> Form:
    """Raises `NoForm` if none is found. `bound` holds the values of the free variables."""
    op, args = tree.op, tree.args
    if is_endless(tree):
        raise NoForm
    if (value := _constant(tree, bound)) is not None:
        return Form.number(value)
    if op == "index":
        return Form({UNIT: N})
    if op == "negative":
        return -form_of(args[0], bound)
    if op == "inverse":
        return form_of(args[0], bound).inverse
    if op == "elementary":
        return _applied(tree.name, form_of(args[0], bound))
    if op == "power":
        base, exponent = form_of(args[0], bound), _constant(args[1], bound)
        if exponent is None:
            return exponential(form_of(args[1], bound) * _applied("log", base))
        return _power(base, exponent)
    if op == "sum" or op == "product":
        parts = [form_of(arg, bound) for arg in args]
    elif (op == "sum over" or op == "product over") and not any(arg.holds for arg in args[1:]):
        parts = _unrolled(tree, bound)
    else:
        raise NoForm
    return total(parts) if op in ("sum", "sum over") else reduce(Form.__mul__, parts, _ONE)


def _unrolled(binder: Node, bound: Mapping[str, int]) -> list[Form]:
    low, high = (_constant(end, bound) for end in binder.args[1:3])
    if low is None or high is None:
        raise NoForm
    check_steps(10**5 * int(high - low), "The law of this series")
    try:
        return [form_of(binder.args[0], inner) for inner in bindings(binder, 0, bound)]
    except Undefined:
        raise NoForm from None
