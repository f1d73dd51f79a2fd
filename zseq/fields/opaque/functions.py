"""The sets of functions that are proved to be algebraically independent, with the parameters, over ℂ.

Arguments are rational functions of the symbols x, with algebraic coefficients.

- Exponentials exp(y) and logarithms y are independent over ℂ(x) if the y are linearly independent over ℚ modulo
  constants, which is to say that their gradients are (Ax, 1971; Risch's structure theorem, 1979). An exponent may hold
  π, or one logarithm of a prime or of a polynomial: those are linearly independent over the algebraic numbers (Baker).
- Roots are algebraic over ℂ(x). They and the parameters are independent if their Jacobian has full rank.
- A special function that shares no symbol with another need only be transcendental over ℂ(x).
- An unknown function takes unrelated values at different arguments.

Ranks are taken exactly, at integer points. A point can only lower a rank, so a full rank is a proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from random import Random
from typing import Any

from zseq.fields.algebraic.expressions import algebraic
from zseq.fields.algebraic.generators import small_factors
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.borders import Expression
from zseq.fields.opaque.forms import INVERSES, argument_of, exponent_of, radicand_of, rank, rank_over_rationals
from zseq.fields.optional import load_sympy

_SPECIAL = (*INVERSES, "gamma", "factorial", "harmonic", "erf", "erfc", "Ei", "Si", "Ci", "LambertW")
_Rows = list[list[Algebraic]]


class _UnknownFormError(Exception):
    """No theorem covers some part of the expression."""


def functions_are_independent(functions: Sequence[Expression]) -> bool:
    """Symbols count as functions."""
    roots = [f for f in functions if f.is_Symbol or radicand_of(f) is not None]
    unknown = [f for f in functions if _is_unknown_function(f)]
    rest = [f for f in functions if f not in roots and f not in unknown]
    shared = [f for f in rest if any(f.free_symbols & g.free_symbols for g in rest if g is not f)]
    try:
        return (
            _roots_are_independent(roots)
            and _values_are_distinct(unknown)
            and all(map(_is_transcendental, rest))
            and _by_ax(shared)
        )
    except _UnknownFormError:
        return False


def _is_unknown_function(node: Any) -> bool:
    sympy = load_sympy()
    return isinstance(node, sympy.core.function.AppliedUndef | sympy.Indexed)


def is_function(expression: Expression) -> bool:
    return bool(expression.free_symbols) or _is_unknown_function(expression)


def _symbols(expressions: Sequence[Expression]) -> list[Expression]:
    return sorted({symbol for expression in expressions for symbol in expression.free_symbols}, key=str)


def _is_rational_function(node: Any) -> bool:
    if node.is_Add or node.is_Mul:
        return all(map(_is_rational_function, node.args))
    if node.is_Pow and node.exp.is_Integer:
        return _is_rational_function(node.base)
    return bool(node.is_Symbol) or (not node.free_symbols and algebraic(node) is not None)


def _samples(rows: Sequence[Sequence[Expression]], count: int) -> list[_Rows]:
    """A matrix of rational functions at `count` points, none of them a pole."""
    entries = [entry for row in rows for entry in row]
    if not all(map(_is_rational_function, entries)):
        raise _UnknownFormError
    symbols, random = _symbols(entries), Random(0)

    def tried() -> Iterator[_Rows]:
        for _ in range(count + 3):
            point = {symbol: random.getrandbits(32) for symbol in symbols}
            try:
                yield [[algebraic(entry, point) or Algebraic.of(0) for entry in row] for row in rows]
            except ZeroDivisionError:
                continue

    found = list(islice(tried(), count))
    if len(found) < count:
        raise _UnknownFormError
    return found


def _gradients(functions: Sequence[Expression]) -> list[list[Expression]]:
    symbols, diff = _symbols(functions), load_sympy().diff
    return [[diff(function, symbol) for symbol in symbols] for function in functions]


def _varies(function: Expression) -> bool:
    _samples([[function]], 1)
    return any(_samples(_gradients([function]), 1)[0][0])


def _roots_are_independent(roots: Sequence[Expression]) -> bool:
    radicands = [radicand for root in roots if (radicand := radicand_of(root)) is not None]
    involved = _symbols(radicands)
    rows = [*radicands, *(root for root in roots if root in involved)]
    return all(map(_varies, radicands)) and rank(_samples(_gradients(rows), 1)[0]) == len(rows)


def _values_are_distinct(values: Sequence[Any]) -> bool:
    heads = [str(value.base if value.is_Indexed else value.func) for value in values]
    points = _samples([value.indices if value.is_Indexed else value.args for value in values], 1)[0]
    return all(one != other for one, other in combinations(zip(heads, points, strict=True), 2))


def _is_transcendental(node: Any) -> bool:
    """Over ℂ(x), and also if some symbols take only integers."""
    sympy = load_sympy()
    on_integers = any(getattr(symbol, "is_integer", False) for symbol in node.free_symbols)
    if (argument := argument_of(node, "log")) is not None:
        return _varies(argument)
    if (argument := argument_of(node, *_SPECIAL)) is not None:
        return _varies(argument)
    exponent = exponent_of(node)
    if exponent is None:
        return False
    if on_integers and not _is_real_somewhere(exponent):
        return False
    if node.is_Pow and not node.base.free_symbols:
        base = algebraic(node.base)
        if base is not None:
            return bool(base) and base != 1 and _varies(node.exp)
        if node.base is sympy.pi:
            return _varies(node.exp)
    return _by_ax([node])


def _is_real_somewhere(exponent: Expression) -> bool:
    """A real exponential does not oscillate, so an identity on the integers holds between them too."""
    sympy = load_sympy()
    positive = {symbol: sympy.Dummy(positive=True) for symbol in exponent.free_symbols}
    return bool(getattr(exponent.xreplace(positive), "is_real", False))


def _split_logarithm(argument: Expression, hidden: set[Expression]) -> Expression:
    """The logarithm as a sum over primes and irreducible polynomials, which join `hidden`, up to a multiple of πi."""
    sympy = load_sympy()
    total: Expression = sympy.S.Zero
    if not _is_rational_function(argument) or any(not a.is_Rational and not a.is_Symbol for a in argument.atoms()):
        raise _UnknownFormError
    if any(radicand_of(power) is not None and not power.exp.is_Integer for power in argument.atoms(sympy.Pow)):
        raise _UnknownFormError
    for sign, part in zip((1, -1), sympy.fraction(sympy.cancel(argument)), strict=True):
        content, factors = sympy.factor_list(part)
        if not content.is_Integer or content == 0:
            raise _UnknownFormError
        primes = small_factors(abs(int(content)))
        if not all(map(sympy.isprime, primes)):
            raise _UnknownFormError
        for factor, times in [*primes.items(), *factors]:
            total += sign * times * sympy.log(factor)
        hidden.update(sympy.log(factor) for factor, _ in factors)
    return total


def _by_ax(functions: Sequence[Expression]) -> bool:
    sympy = load_sympy()
    logarithms = [function for function in functions if argument_of(function, "log") is not None]
    hidden: set[Expression] = set()
    exponents = []
    for function in functions:
        if function not in logarithms:
            exponent = exponent_of(function)
            if exponent is None:
                return False
            split = {log: _split_logarithm(log.args[0], hidden) for log in exponent.atoms(sympy.log)}
            exponents.append(exponent.xreplace(split))
    # The logarithm of a polynomial is known only up to multiples of πi, so beside one those count for nothing.
    rows = _coordinates([*logarithms, *sorted(hidden, key=str), *exponents], with_pi=not hidden)
    below = rank_over_rationals(rows[: len(logarithms) + len(hidden)])
    distinct = rank_over_rationals(rows[: len(logarithms)]) == len(logarithms)
    return distinct and rank_over_rationals(rows) == below + len(exponents)


def _coordinates(functions: Sequence[Expression], with_pi: bool) -> _Rows:
    """A row for each function, linear in it: the coefficients of 1, π and each logarithm in its gradient, at points."""
    sympy = load_sympy()
    gradients = _gradients(functions)
    logarithms = {log for row in gradients for entry in row for log in entry.atoms(sympy.log)}
    names = {constant: sympy.Dummy() for constant in [sympy.pi, *sorted(logarithms, key=str)]}
    zeros = dict.fromkeys(names.values(), sympy.S.Zero)
    table = []
    for gradient in gradients:
        row = []
        for entry in (entry.xreplace(names) for entry in gradient):
            slopes = [sympy.diff(entry, name) for name in zeros]
            if any(slope.has(*zeros) for slope in slopes):
                raise _UnknownFormError
            row += [entry.xreplace(zeros), *(slopes if with_pi else slopes[1:])]
        table.append(row)
    samples = _samples(table, len(functions))
    return [[entry for sample in samples for entry in sample[k]] for k in range(len(functions))]
