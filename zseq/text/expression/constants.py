"""The parts of an expression that depend on the field: parameters, roots, powers and functions of constants."""

from __future__ import annotations

from typing import Generic

from zseq.errors import InputError, ParseError, brief
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.functions import BY_SPELLING, ELEMENTARY, FUNCTIONS
from zseq.expressions.printing import text as tree_text
from zseq.expressions.source import Source
from zseq.expressions.tree import Constant, Node, call, node, number, product
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import MissingDependencyError, load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.fields.symbolic.greek import spelled_out
from zseq.fields.sympy_domains.text import named_elements
from zseq.text.expression.cursor import Cursor
from zseq.text.expression.exponents import is_fractional, linear_parts
from zseq.text.symbols.constants import NUMBERS, formula_of, formula_of_name
from zseq.text.symbols.parameters import field_with, is_fixed, needed
from zseq.text.tokens import Token


class ConstantParser(Cursor, Generic[E]):
    """It makes elements of the field, or says which `field=` would have them."""

    def __init__(self, source: Source, tokens: list[Token], field: BaseField[E]) -> None:
        super().__init__(source, tokens)
        self.field = field
        self._generators = named_elements(field)
        #: The constants that are more than a name, by their text.
        self._formulas: dict[str, Expression] = {}
        #: Whether this is within a constant such as cos(t), whose parts need not be in the field.
        self._in_constant = False
        self._remedy: str | None = None

    def _with_remedy(self, root: Node) -> Node:
        """Let the root of a number carry the `field=` to suggest, should it turn out to be irrational."""
        if self.field is not RATIONALS or root.holds or root.free:
            return root
        if self._remedy is None:
            self._remedy = field_with(needed(self.tokens))
        return root._replace(value=self._remedy)

    def _constant(self, tree: Node, text: str) -> Node:
        """A root or an elementary function of constants, as one element of a field of symbols."""
        try:
            formula = formula_of(tree, self._formulas)
        except (Undefined, InputError) as error:
            raise self.fail(f"This constant has no value. {error}".partition("\n")[0], tree.at) from None
        if formula.is_Rational:
            return number(RATIONALS(formula), tree.at)
        self._formulas[text] = formula
        return node("constant", value=Constant(text, self._element(formula, tree.at)), at=tree.at)

    def _constant_power(self, base: Node, exponent: Node) -> Node:
        power = node("power", base, exponent)
        if not exponent.holds and not is_fractional(exponent):
            return power
        return self._constant(power, f"({tree_text(power, '', '')})")

    def _geometric(self, power: Node) -> Node:
        """Over a field of symbols, 2^(n/2) is sqrt(2)^n, and r^(n+k) is r^n * r^k."""
        base, exponent = power.args
        if "constant" not in exponent.holds and (base.holds or not is_fractional(exponent)):
            return power  # no field holds both r and sqrt(r)
        summands = exponent.args if exponent.op == "sum" else (exponent,)
        if "constant" not in exponent.holds and not all(map(linear_parts, summands)):
            return power  # such as q^(n^2/2 + n/2), whose exponent is whole
        factors = []
        try:
            for summand in summands:
                if (parts := linear_parts(summand)) is None:
                    factors.append(node("power", base, self.rational(summand)))
                for weight, variable in parts or ():
                    ratio = self._constant_power(base, weight)
                    factors.append(ratio if variable is None else node("power", ratio, variable))
        except (ParseError, MissingDependencyError):
            if "constant" in exponent.holds:
                raise
            return power  # The field lacks the root, but the power has a value wherever the exponent is whole.
        return product(factors)

    def _element(self, formula: Expression, at: int) -> E | None:
        if self._in_constant:
            return None
        try:
            return self.field(formula)
        except InputError as error:
            raise self._lacking(str(formula), at, str(error)) from None

    def _lacking(self, text: str, at: int, reason: str = "") -> ParseError:
        if self.field.symbolic == "open":
            return self.fail(reason or f"{brief(text)} cannot be a parameter. Rename it.", at)
        remedy = field_with([*self.field.generators, *needed(self.tokens)])
        return self.fail(f"{brief(text)} is not in {self.field!r}. Correct it, or pass {remedy}.", at)

    def _parameter(self, token: Token) -> Node:
        name = token.text if token.text in self._generators else spelled_out(token.text)
        element = self._generators.get(name)
        if element is None and name in NUMBERS:
            element = self._element(formula_of_name(name), token.at)
        elif element is None and not self._in_constant and (element := self.field.adopt(name)) is None:
            raise self._lacking(name, token.at)
        return node("constant", value=Constant(name, element), at=token.at)

    def _sees_constant(self) -> bool:
        """Whether a root or an elementary function of constants follows, over a field of symbols."""
        token, end = self.peek(), self.matches.get(self.i + 1)
        called = token.kind == "function" and not token.value and token.text in (*ELEMENTARY, "sqrt")
        return bool(self.field.symbolic and called and end and is_fixed(self.tokens[self.i + 1 : end]))

    def rational(self, tree: Node) -> Node:
        if "constant" in tree.holds:
            message = "An exponent, an index or an argument cannot hold a generator of the field. Put a number for it."
            raise self.fail(message, tree.at)
        return tree

    def _function(self, name: str, args: list[Node], at: int) -> Node:
        arity = 1 if name == "sqrt" else FUNCTIONS[BY_SPELLING[name]].arity
        if len(args) != arity and not (len(args) > arity > 1 and FUNCTIONS[BY_SPELLING[name]].folds):
            raise self.fail(f"{name} takes {arity} argument(s), not {len(args)}.", at)
        for arg in args:
            self.rational(arg)
        if name == "sqrt":
            return self._square_root(args[0], at)
        return self._checked(call(BY_SPELLING[name], args, at))

    def _square_root(self, argument: Node, at: int) -> Node:
        """In a SymPy field, the element; elsewhere a power, which has a value only for a perfect square."""
        if argument.holds or argument.free or not hasattr(self.field.public, "from_sympy"):
            return self._with_remedy(node("power", argument, number(RATIONALS("1/2"), at), at=at))
        try:
            value = evaluate(argument, 0, RATIONALS)
            if RATIONALS.bits(value) > 128:
                raise self.fail("This square root is too large to simplify. Use a smaller number.", at)
            element = self.field(load_sympy().sqrt(RATIONALS.to_sympy(value)))
        except (Undefined, InputError) as error:
            raise self.fail(f"This square root has no value: {error}".partition("\n")[0], at) from None
        return node("constant", value=Constant(f"sqrt({value})", element), at=at)
