"""What a user gets from `subs`: so a formula is checked as it is written, and found to hold beyond its stretch."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.lazy.support import Span

_DIGITS = 20


@lru_cache(maxsize=1024)
def _part_at(body: Expression, k: Expression, index: int) -> Expression:
    """An inner sum has the same summands for each value of the outer variable."""
    part: Expression = written_out(body.subs(k, index))
    return part


def written_out(part: Any) -> Any:
    """With each sum and product taken term by term. `doit` would first seek a formula for it."""
    sympy = load_sympy()
    if not part.has(sympy.Sum, sympy.Product):
        return part
    if not isinstance(part, sympy.Sum | sympy.Product):
        return part.func(*map(written_out, part.args))
    *inner, (k, low, high) = part.limits
    body, (low, high) = part.func(part.function, *inner) if inner else part.function, map(written_out, (low, high))
    parts = [_part_at(body, k, i) for i in range(min(low, high + 1), max(low, high + 1))]
    if isinstance(part, sympy.Sum):
        return sympy.Add(*parts) * (1 if low <= high else -1)
    return sympy.Mul(*parts) ** (1 if low <= high else -1)


def substituted(expression: Expression, n: Expression, index: int) -> Expression | None:
    """The value at an index, or None at a pole, and where a sum or a product runs backward."""
    sympy = load_sympy()
    try:
        value = sympy.S(expression).subs(n, index)
        for repeated in value.atoms(sympy.Sum, sympy.Product):
            if any((high - low + 1).is_negative for _, low, high in repeated.limits):
                return None
        value = written_out(value)
    except (ValueError, ZeroDivisionError):  # such as factorial2(-2)
        return None
    found: Expression = value
    return None if value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) else found


def is_same(value: Expression | None, term: Expression) -> bool:
    """Whether it is seen to be the term, after at most `expand`."""
    return value is not None and load_sympy().expand(value - term) == 0


def is_other(value: Expression | None, term: Expression) -> bool:
    """Whether it is seen not to be the term. Radicals are compared by their digits, and parameters not at all."""
    if value is None:
        return True
    if value.is_Rational and term.is_Rational:
        return value != term
    if value.free_symbols or term.free_symbols:
        return False
    sympy = load_sympy()
    parts = [part.evalf(_DIGITS) for part in (*sympy.Add.make_args(value), -term)]
    sizes = [sympy.Abs(sympy.expand(part)) for part in parts]
    if not all(size.is_Number for size in sizes):
        return False
    return bool(sympy.Abs(sympy.Add(*parts).expand()) * 10 ** (_DIGITS // 2) > sympy.Add(1, *sizes))


def vanishes_on(expression: Expression, n: Expression, tail: Span) -> bool:
    """Whether `subs` gives 0 at every index of a half-line: one factor is 0 there, and the others are finite."""
    factors = load_sympy().Mul.make_args(expression)
    zeros = [factor for factor in factors if _is_zero_factor(factor, n, tail)]
    return bool(zeros) and all(factor in zeros or _is_finite(factor, n, tail) for factor in factors)


def _is_below(form: Expression, bound: int, n: Expression, tail: Span) -> bool:
    """Whether it is `a·n + b` in integers, and less than `bound` all along the half-line."""
    edge, outward = (tail.high, -1) if tail.low is None else (tail.low, 1)
    at_edge = form.subs(n, edge)
    step = load_sympy().expand(form.subs(n, n + outward) - form)
    return bool(_is_polynomial(form, n) and at_edge.is_Integer and step.is_Integer and at_edge < bound and step <= 0)


def _is_polynomial(form: Expression, n: Expression) -> bool:
    return bool(load_sympy().S(form).is_polynomial(n))


def _is_zero_factor(factor: Expression, n: Expression, tail: Span) -> bool:
    sympy = load_sympy()
    base, exponent = sympy.S(factor).as_base_exp()
    if not exponent.is_Integer:
        return False
    if isinstance(base, sympy.factorial):
        return bool(exponent < 0) and _is_below(base.args[0], 0, n, tail)
    if isinstance(base, sympy.binomial) and exponent > 0:
        top, bottom = base.args
        beyond = _is_below(-top, 1, n, tail) and _is_below(top - bottom, 0, n, tail)
        return _is_polynomial(top, n) and (beyond or _is_below(bottom, 0, n, tail))
    return False


def _is_finite(factor: Expression, n: Expression, tail: Span) -> bool:
    sympy = load_sympy()
    base, exponent = sympy.S(factor).as_base_exp()
    if not base.has(n):
        return bool(base.is_nonzero) and _is_polynomial(exponent, n)
    if isinstance(base, sympy.factorial):
        return bool(exponent.is_Integer) and _is_below(-base.args[0], 1, n, tail)
    if not (exponent.is_Integer and _is_polynomial(base, n)):
        return False
    roots = sympy.Poly(base, n).ground_roots() if exponent < 0 else ()
    return not any(root.is_Integer and tail.holds(int(root)) for root in roots)
