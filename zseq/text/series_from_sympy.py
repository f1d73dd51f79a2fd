"""From a SymPy expression to a `Series`."""

from __future__ import annotations

from typing import Any, Generic

from zseq.errors import InputError, ParseError, brief
from zseq.expressions.functions import ELEMENTARY, FUNCTIONS
from zseq.expressions.series import INFINITY, Series
from zseq.expressions.source import Source, reading
from zseq.expressions.tree import Binder, Node, node, number, product, total
from zseq.fields.base import BaseField
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_count
from zseq.text.from_sympy import element
from zseq.text.symbols.parameters import SERIES_VARIABLES, field_with

_FUNCTIONS = {function.sympy_name: name for name, function in FUNCTIONS.items()}
#: The variables of the enclosing sums and products, outermost first, each with its lower end.
_Bound = dict[object, object]


class _Reader(Generic[E]):
    def __init__(self, variable: object, field: BaseField[E]) -> None:
        self._sympy, self._variable, self._field = load_sympy(), variable, field

    def read(self, expression: Any, bound: _Bound) -> Node:
        sympy, name = self._sympy, type(expression).__name__
        if expression in bound:
            return node("variable", value=str(expression))
        if expression == self._variable:
            return node("index")
        if expression.is_Rational:
            return number(RATIONALS(expression))
        if isinstance(expression, sympy.Sum | sympy.Product):
            return self._binder(expression, bound)
        if not (expression.free_symbols & {self._variable, *bound} or expression.has(sympy.Sum, sympy.Product)):
            return element(self._field, self._field(expression))
        args = [self.read(arg, bound) for arg in expression.args if isinstance(arg, sympy.Expr)]
        if expression.is_Add:
            return total(args)
        if expression.is_Mul:
            return product(args)
        if expression.is_Pow:
            return node("power", *args)
        if expression.func is getattr(sympy, name, None):
            if name.lower() in ELEMENTARY and len(args) == 1:
                return node("elementary", args[0], value=name.lower())
            if name in _FUNCTIONS and len(args) == FUNCTIONS[_FUNCTIONS[name]].arity:
                return node(_FUNCTIONS[name], *args)
        raise ParseError(
            f"{brief(expression)} is not made of arithmetic, roots and elementary functions. Rewrite it with those."
        )

    def _binder(self, expression: Any, bound: _Bound) -> Node:
        *inner, (variable, low, high) = expression.limits
        if low.is_infinite:
            raise ParseError(f"{brief(expression)} has no lower bound. Split it at 0, and reflect the left part.")
        body = expression.func(expression.function, *inner) if inner else expression.function
        op: Binder = "sum over" if isinstance(expression, self._sympy.Sum) else "product over"

        def over(first: Any, last: Any) -> Node:
            inside = self.read(body, {**{k: v for k, v in bound.items() if k != variable}, variable: first})
            end = INFINITY if last is self._sympy.oo else self.read(last, bound)
            return node(op, inside, self.read(first, bound), end, value=str(variable))

        if high is self._sympy.oo or self._is_nonnegative(high - low + 1, bound):
            return over(low, high)
        # SymPy follows Karr: a range that runs backward is the inverse of the range strictly between its ends.
        check_count(1000 << len(bound), "The size of these nested sums, each of which may run backward,")
        forward = [] if (high - low).is_Rational else [over(low, high)]
        if op == "sum over":
            return total([*forward, node("negative", over(high + 1, low - 1))])
        return product([*(forward or [number(1)]), node("inverse", over(high + 1, low - 1))])

    def _is_nonnegative(self, count: Any, bound: _Bound) -> bool:
        """Whether that follows from the lower ends of the variables around it."""
        for variable, low in reversed(bound.items()):
            count = count.subs(variable, low + self._sympy.Dummy(integer=True, nonnegative=True))
        return bool(count.is_nonnegative)


def read_series(expression: Any, exponential: bool, field: BaseField[E]) -> Series:
    """The variable is the one symbol that is not a generator of the field, or among parameters x, z, t or q."""
    sympy = load_sympy()
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if not isinstance(expression, sympy.Expr):
        raise InputError(f'A series must be text such as "1/(1-x)", or a SymPy expression, not {brief(expression)}.')
    symbols = sorted((s for s in expression.free_symbols if str(s) not in field.generators), key=str)
    usual = [s for s in symbols if str(s) in SERIES_VARIABLES]
    if field.symbolic == "open" and len(usual) == 1:
        symbols = usual
    if len(symbols) > 1:
        variable = usual[0] if usual else symbols[-1]
        remedy = field_with([*field.generators, *(str(s) for s in symbols if s != variable)])
        raise InputError(
            f"A series has one variable, but this has {', '.join(map(str, symbols))}. "
            f"Name the parameters: to expand in {variable}, pass {remedy}."
        )
    if expression.free_symbols and not symbols:
        raise InputError(f"Every symbol of {brief(expression)} is a generator of the field. Rename the variable.")
    with reading(Source(None)):
        tree = _Reader(symbols[0] if symbols else None, field).read(expression, {})
    return Series(tree, exponential, str(symbols[0]) if symbols else "x")
