"""From a SymPy expression to a `Statement`."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import chain, count
from typing import Any

from gmpy2 import mpz

from zseq.errors import InputError, ParseError, brief
from zseq.expressions.algebra import substituted
from zseq.expressions.functions import FUNCTIONS, listed
from zseq.expressions.known import BUILT_IN
from zseq.expressions.source import Source, TextLimitError, reading
from zseq.expressions.statement import Statement, make_case
from zseq.expressions.tree import Binder, Constant, Node, call, node, number, product, total
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.fields.sympy_domains.text import element_text, is_sympy, named_elements
from zseq.limits import check_count
from zseq.text.expression.grammar import ExpressionParser
from zseq.text.names import expression_tokens, free_names, join_generators
from zseq.text.tokens import tokenize

_FUNCTIONS = {function.sympy_name: name for name, function in FUNCTIONS.items() if function.sympy_name}


def element(field: BaseField[E], value: E) -> Node:
    """An element of the field as the expression that its text reads as, so that printing it is a fixed point."""
    if field is RATIONALS:
        return number(RATIONALS(value))
    text = element_text(field, value)
    if text.isdigit():
        return number(mpz(text))
    if is_sympy(field) or field.generators or field.symbolic:
        with suppress(TextLimitError):
            return _parse_element(field, text)
    return node("constant", value=Constant(text if text.isidentifier() else f"({text})", value))


def _parse_element(field: BaseField[E], text: str) -> Node:
    source, named = Source(None), named_elements(field)
    if field.symbolic:
        return ExpressionParser(source, expression_tokens(source, tokenize(source, text), field, index=""), field).sum()
    tokens = [
        token._replace(kind="generator" if token.text in named else "function") if token.kind == "name" else token
        for token in join_generators(tokenize(source, text), named)
    ]
    return ExpressionParser(source, tokens, field).sum()


def _check_names(expression: Expression, field: BaseField[E]) -> None:
    """An equation is kept as a text that reads back, so each parameter must read back as itself."""
    if field.symbolic != "open":
        return
    for symbol in sorted(expression.free_symbols, key=str):
        if isinstance(symbol, load_sympy().Symbol) and not _reads_back(str(symbol), field(symbol), field):
            raise ParseError(
                f"The symbol {brief(str(symbol))} has a name that is unreadable, or means something else, in the text "
                'of an equation. Rename it, as with .subs(symbol, Symbol("c_1")).'
            )


def _reads_back(name: str, value: E, field: BaseField[E]) -> bool:
    """A name may be respelled, as `x_{1}` is, but not cut short, nor taken for a number or a formula."""
    try:
        tree = element(field, value)
    except ParseError:
        return False
    if tree.op != "constant":
        return False
    read = field.to_sympy(field(tree.constant.element))
    own, found = (list(filter(str.isalnum, text)) for text in (name, str(read)))
    return isinstance(read, load_sympy().Symbol) and (own == found or not name.isascii())


class _Reader:
    def __init__(self, term: object, field: BaseField[E], symbols: Collection[object] = ()) -> None:
        self._sympy = sympy = load_sympy()
        arguments: Sequence[Any] = ()
        if isinstance(term, sympy.Indexed):
            self.head, arguments = term.base, term.indices
        elif isinstance(term, sympy.core.function.AppliedUndef):
            self.head, arguments = term.func, term.args
        if len(arguments) != 1 or not arguments[0].is_Symbol:
            raise InputError(f"The second argument must be a term such as y(n) or y[n], not {brief(term)}.")
        self.index = arguments[0]
        own = (self.index, self.head, getattr(self.head, "label", None))
        used = [str(symbol) for symbol in symbols if field.symbolic and symbol not in own]
        self.names = free_names(field, str(self.head), str(self.index), used)
        self._taken = {self.names.sequence, self.names.index_name, *named_elements(field), *used}
        #: The variable of each enclosing sum or product, and its name in the text.
        self._variables: dict[object, str] = {}

    def _varies(self, expression: Any) -> bool:
        return bool(expression.has(self.index, self.head, self._sympy.Sum, self._sympy.Product, *self._variables))

    def _over(self, op: Binder, body: Any, ranges: Sequence[Any], field: BaseField[E]) -> Node:
        """The last of the ranges is the outermost."""
        if not ranges:
            return self.read(body, field)
        variable, *ends = ranges[-1]
        if any(end.is_infinite for end in ends):
            raise ParseError(f"The range of {variable} is infinite. A sum or product in an equation needs two ends.")
        low, high = (self.read(end, RATIONALS) for end in ends)
        outer = self._variables
        names = chain([own for own in "ijklmdrst" if own == str(variable)], "kjimd", (f"k{i}" for i in count(1)))
        name = next(name for name in names if name not in self._taken and name not in outer.values())
        self._variables = {**outer, variable: name}
        inner = self._over(op, body, ranges[:-1], field)
        self._variables = outer
        forward, count_of = node(op, inner, low, high, value=name), ends[1] - ends[0] + 1
        if count_of.is_Rational and count_of >= 0:
            return forward
        # SymPy follows Karr: a range that runs backward is the inverse of the range strictly between its ends.
        check_count(1000 << len(outer), "The size of these nested sums, each of which may run backward,")
        between = ends[1] + 1, ends[0] - 1
        if "term" not in inner.holds:  # reflected, so that a fixed lower bound stays one, which keeps its law
            between = -between[1], -between[0]
            inner = substituted(inner, name, node("negative", node("variable", value=name)))
        backward = node(op, inner, *(self.read(end, RATIONALS) for end in between), value=name)
        if op == "sum over":
            return total([forward, node("negative", backward)])
        return product([forward, node("inverse", backward)])

    def read(self, expression: Any, field: BaseField[E]) -> Node:
        """Exponents and arguments are read over QQ, and the rest over the field."""
        if expression in self._variables:
            return node("variable", value=self._variables[expression])
        if expression == self.index:
            return node("index")
        if expression.is_Rational:
            return number(RATIONALS(expression))
        indices = expression.indices if expression.is_Indexed else expression.args
        if (expression.base if expression.is_Indexed else expression.func) == self.head and len(indices) == 1:
            return node("term", self.read(indices[0], RATIONALS))
        if not self._varies(expression):
            _check_names(expression, field)
            return self._with_assumptions(element(field, field(expression)), expression, field)
        if expression.is_Add:
            return total([self.read(term, field) for term in self._parts(expression, field)])
        if expression.is_Mul and expression.could_extract_minus_sign() and expression.args[0].is_Rational:
            return node("negative", self.read(-expression, field))
        if expression.is_Mul:
            return product([self.read(factor, field) for factor in self._parts(expression, field)])
        if expression.is_Pow:
            return node("power", self.read(expression.base, field), self.read(expression.exp, RATIONALS))
        name = type(expression).__name__
        if isinstance(expression, self._sympy.Sum | self._sympy.Product):
            return self._over(
                "sum over" if name == "Sum" else "product over", expression.function, expression.limits, field
            )
        if name in BUILT_IN and expression.func is getattr(self._sympy, name) and len(expression.args) == 1:
            return node("known", self.read(expression.args[0], RATIONALS), value=BUILT_IN[name])
        if name in _FUNCTIONS and expression.func is getattr(self._sympy, name):
            return call(_FUNCTIONS[name], [self.read(arg, RATIONALS) for arg in expression.args])
        raise ParseError(
            f"{brief(expression)} is not a term of {self.head} with one index, nor made of sums, products, powers, "
            f"{listed([*_FUNCTIONS, *BUILT_IN])}. For other coefficients, give a function to Recurrence."
        )

    def _with_assumptions(self, tree: Node, expression: Expression, field: BaseField[E]) -> Node:
        """A constant that was read back from its text, with the user's symbols in the place of bare names."""
        own = {
            bare: symbol for symbol in expression.free_symbols if (bare := self._sympy.Symbol(str(symbol))) != symbol
        }
        if not own or field.symbolic != "open":
            return tree
        if tree.op == "constant":
            value = field(field.to_sympy(field(tree.constant.element)).xreplace(own))
            return tree._replace(value=tree.constant._replace(element=value))
        return tree._replace(args=tuple(self._with_assumptions(arg, expression, field) for arg in tree.args))

    def _parts(self, expression: Any, field: BaseField[E]) -> list[Any]:
        """Terms or factors. Constants stay together if need be: sqrt(3)*I can be in a field that lacks sqrt(3)."""
        parts = list(expression.as_ordered_terms() if expression.is_Add else expression.as_ordered_factors())
        constants = [part for part in parts if not (part.is_Rational or self._varies(part))]
        if len(constants) > 1:
            try:
                for constant in constants:
                    field(constant)
            except InputError:
                return [expression.func(*constants), *(part for part in parts if part not in constants)]
        return parts


def read_sympy(expression: object, term: object, field: BaseField[E]) -> Statement[E]:
    sympy, reader, source = load_sympy(), _Reader(term, field, getattr(expression, "free_symbols", ())), Source(None)
    if not isinstance(expression, sympy.Expr | sympy.Equality):
        raise InputError(
            f"Expected a SymPy expression or Eq(left, right), not {brief(expression)}. Note that == gives a bool."
        )
    sides = expression.args if isinstance(expression, sympy.Equality) else (expression, sympy.S.Zero)
    with reading(source):
        case = make_case(source, reader.read(sides[0], field), reader.read(sides[1], field), field)
    names = reader.names
    return Statement(str(reader.head), names.index_name, [case], {}, stand_in=names.sequence, symbol=reader.index)


def index_of(key: object, sequence: str) -> object:
    """Let `y(0)` stand for 0 among the given values, as it does in SymPy's `rsolve`."""
    arguments: Sequence[object] = getattr(key, "args", ())
    return arguments[0] if type(key).__name__ == sequence and len(arguments) == 1 else key
