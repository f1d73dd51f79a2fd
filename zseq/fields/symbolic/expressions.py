"""To and from SymPy's expressions."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly

from zseq.errors import InputError, brief
from zseq.fields.algebraic.expressions import algebraic
from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.borders import Expression
from zseq.fields.opaque.powers import as_product
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import inexact
from zseq.fields.symbolic.quotients import Quotient, ZeroDenominatorError, of_number, of_parameter, of_rational, total
from zseq.fields.symbolic.towers import Parameter, Tower


def from_sympy(expression: Expression) -> Quotient:
    sympy = load_sympy()
    for number in expression.atoms(sympy.Float):
        raise inexact(number) or AssertionError
    if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InputError(f"{brief(expression)} is not a number of any field. Give an exact, finite value.")
    try:
        return _value(expression)
    except ZeroDivisionError:
        raise ZeroDenominatorError(f"{brief(expression)} divides by zero. Give a nonzero denominator.") from None


def _value(node: Any) -> Quotient:
    sympy = load_sympy()
    if node.is_Rational:
        return of_rational(fmpq(int(node.p), int(node.q)))
    if node.is_Symbol:
        return of_parameter(Parameter(str(node))) if node == sympy.Symbol(str(node)) else _opaque(node)
    if node.is_Add:
        return total(map(_value, node.args))
    if node.is_Mul:
        return prod(map(_value, node.args), start=of_rational(1))
    if node.is_Pow and node.exp.is_Integer:
        return _value(node.base) ** int(node.exp)
    if (number := algebraic(node)) is not None:
        return of_number(number)
    if node.is_Pow or isinstance(node, sympy.exp | sympy.log):
        coefficient, plain, members = as_product(node)
        if isinstance(node, sympy.log):
            return of_number(coefficient) * _opaque(members[0][0].base)
        factors = [_value(base) ** exponent for base, exponent in plain]
        factors += [_power(family.base, family.exponent * sympy_rational(c)) for family, c in members]
        return prod(factors, start=of_number(coefficient))
    return _opaque(node)


def _power(base: Any, exponent: Any) -> Quotient:
    """b^(p·u/q) is the p-th power of b^(u/q), so that exp(t), exp(-t) and exp(2t) share one parameter."""
    scale, rest = exponent.as_coeff_Mul(rational=True)
    root = base ** (rest / scale.q)
    if not (root.is_Pow or isinstance(root, load_sympy().exp)) or root.exp.is_Integer or algebraic(root) is not None:
        return _value(root) ** int(scale.p)
    return _opaque(root) ** int(scale.p)


def _opaque(node: Expression) -> Quotient:
    return of_parameter(Parameter(str(node).replace("**", "^"), node))


def to_sympy(value: Quotient) -> Expression:
    """An expanded polynomial, or a quotient of two."""
    if value.bottom.is_one():
        return _polynomial(value.tower, value.top)
    top, bottom = (_polynomial(value.tower, part.top) for part in value.parts())
    return top / bottom


def _polynomial(tower: Tower, polynomial: fmpq_mpoly) -> Expression:
    sympy = load_sympy()
    result: Expression = sympy.Add(
        *(
            sympy.Mul(number, *(parameter.to_sympy() ** k for parameter, k in powers))
            for coefficient, powers in tower.monomials(polynomial)
            for number in sympy.Add.make_args(coefficient.to_sympy())
        )
    )
    return result


def substituted(value: Quotient, images: Mapping[str, Quotient]) -> Quotient:
    """Replace parameters, given by their text, all at once. Names are replaced inside cos(theta) and the like too."""
    values = {parameter: _image(parameter, images) for parameter in value.parameters}
    top, bottom = (
        total(
            prod((values[parameter] ** k for parameter, k in powers), start=of_number(coefficient))
            for coefficient, powers in value.tower.monomials(part)
        )
        for part in (value.top, value.bottom)
    )
    if not bottom:
        raise ZeroDenominatorError("These values make the denominator of the term zero. Substitute others.")
    return top / bottom


def _image(parameter: Parameter, images: Mapping[str, Quotient]) -> Quotient:
    if parameter.text in images:
        return images[parameter.text]
    if parameter.expression is None:
        return of_parameter(parameter)
    symbols = parameter.expression.free_symbols
    inner = {symbol: to_sympy(images[str(symbol)]) for symbol in symbols if str(symbol) in images}
    return from_sympy(parameter.expression.xreplace(inner))
