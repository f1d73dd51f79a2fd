"""An expression of an equation as SymPy's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain, count
from typing import Any, Generic

from zseq.equations.fixed_lags.family import RegularRows
from zseq.errors import InputError, NoFormulaError, brief, require
from zseq.expressions.functions import FUNCTIONS
from zseq.expressions.known import BUILT_IN
from zseq.expressions.statement import Statement
from zseq.expressions.tree import Node, is_function, number
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import names_in
from zseq.lazy.support import Span


def _constants(tree: Node) -> Iterator[object]:
    if tree.op == "constant":
        yield tree.constant.element
    for arg in tree.args:
        yield from _constants(arg)


def parameter_names(statement: Statement[E], field: BaseField[E]) -> set[str]:
    """The names that a formula for its solutions cannot use for anything else."""
    constants = (c for case in statement.cases for side in (case.left, case.right) for c in _constants(side))
    return names_in(field, [*map(field, constants), *statement.values.values()])


def fresh_name(taken: set[str], letters: str) -> str:
    """The first of the letters that is free, or else the first with a number."""
    return next(name for name in chain(letters, (f"{letters[0]}{i}" for i in count(1))) if name not in taken)


def variable_among(given: object, taken: set[str]) -> Expression:
    """Check the variable, or choose one."""
    sympy = load_sympy()
    n: Any = sympy.Symbol(fresh_name(taken, "nkm")) if given is None else given
    require(n, sympy.Symbol, "The variable", "a SymPy Symbol")
    if str(n) in taken:
        raise InputError(f"{brief(n)} is a generator of the field. Choose another variable.")
    variable: Expression = n
    return variable


class _Translator(Generic[E]):
    """The result has the value of the tree, wherever that has one and the index lies in `span`."""

    def __init__(self, field: BaseField[E], index: Expression, span: Span, taken: set[str]) -> None:
        self._sympy, self._field, self._index, self._span, self._taken = load_sympy(), field, index, span, taken

    def __call__(self, tree: Node, variables: Mapping[str, Expression]) -> Expression:
        """The name "" stands for the n of the text."""
        result: Expression = self._translated(tree, variables)
        return result

    def _translated(self, tree: Node, variables: Mapping[str, Expression]) -> Any:
        sympy, op = self._sympy, tree.op
        if op == "number":
            return sympy.Integer(tree.integer)
        if op == "index" or op == "variable":
            return variables["" if op == "index" else tree.name]
        if op == "constant":
            return self._field.to_sympy(self._field(tree.constant.element))
        if op == "sum over" or op == "product over":
            return self._binder(tree, variables)
        args = [self(arg, variables) for arg in tree.args]
        if op == "negative" or op == "inverse":
            return -args[0] if op == "negative" else 1 / args[0]
        # A condition is 1 or 0, since SymPy would move a Piecewise out of the sum that binds its variable.
        if op == "divides":
            return sympy.KroneckerDelta(args[1] % args[0], 0)
        if op == "equals" or op == "differs":
            return sympy.KroneckerDelta(*args) if op == "equals" else 1 - sympy.KroneckerDelta(*args)
        if op == "round":
            return sympy.sign(args[0]) * sympy.floor(abs(args[0]) + sympy.S.Half)
        if op == "known" and tree.known in BUILT_IN.values():
            return getattr(sympy, tree.known.name.lower())(*args)
        names = {"sum": "Add", "product": "Mul", "power": "Pow"}
        if name := FUNCTIONS[op].sympy_name if is_function(op) else names.get(op):
            return getattr(sympy, name)(*args)
        raise NoFormulaError(
            f"No formula was found: SymPy has no expression for {tree.known.name if op == 'known' else op}. "
            "Write it out in the equation, or use solve for the terms."
        )

    def _binder(self, tree: Node, variables: Mapping[str, Expression]) -> Expression:
        sympy, is_sum = self._sympy, tree.op == "sum over"
        used = {str(symbol) for value in variables.values() for symbol in value.free_symbols}
        variable = sympy.Symbol(fresh_name(self._taken | used, "ijl"), integer=True)
        inner = {**variables, tree.name: variable}
        body, *tests = (self(arg, inner) for arg in (tree.args[0], *tree.args[3:]))
        if tests:
            body = body * sympy.Mul(*tests) if is_sum else body ** sympy.Mul(*tests)
        low, high = sympy.ceiling(self(tree.args[1], variables)), sympy.floor(self(tree.args[2], variables))
        if not self._is_never_negative(high - low + 1):  # SymPy's range would run backward, where ours is empty
            high = sympy.Max(high, low - 1)
        result: Expression = (sympy.Sum if is_sum else sympy.Product)(body, (variable, low, high))
        return result

    def _is_never_negative(self, length: Expression) -> bool:
        steps = self._sympy.Dummy(integer=True, nonnegative=True)
        low, high = self._span
        index = low + steps if low is not None else high - steps if high is not None else self._index
        return bool(self._sympy.expand(length.xreplace({self._index: index})).is_nonnegative)


def right_side(rows: RegularRows[E], lag: int | None, k: Expression, taken: set[str]) -> Expression:
    """In the row with top `k`, solved for that top: the weight of the term at a lag, or else what holds no term."""
    sympy, regime = load_sympy(), rows.regime
    translated = _Translator(regime.field, k, rows.tops, taken | {str(k)})

    def on_class(top: int) -> Expression:
        (found,) = regime.at(top)
        index = {"": found.n(top) + (k - top) * found.line(regime.period, top).slope / regime.period}
        tree = found.rest if lag is None else found.entries.get(lag, number(0))
        return -translated(tree, index) / translated(found.entries[0], index)

    *others, last = map(on_class, range(regime.period))
    cases = [(found, sympy.Eq(k % regime.period, top)) for top, found in enumerate(others) if found != last]
    result: Expression = sympy.Piecewise(*cases, (last, True))
    return result
