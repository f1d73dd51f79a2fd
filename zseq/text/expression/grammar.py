"""The grammar of expressions, by recursive descent.

sum      = product {("+" | "-") product}
product  = {"+" | "-"} power {["*" | "/" | "//" | "mod" | "%"] signed power}
power    = atom ["!" | "!!"] ["^" signed power]
atom     = number | index | generator | variable | binder | term | function "(" sum {"," sum} ")" | "(" sum ")"

Text that has two likely readings, such as 1/2n, is refused with a remedy, and never guessed at.
"""

from __future__ import annotations

from itertools import chain, count

from zseq.errors import brief
from zseq.expressions.functions import ELEMENTARY
from zseq.expressions.printing import text as tree_text
from zseq.expressions.source import Source
from zseq.expressions.tree import Binder, Node, node, number, product, total
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.text.expression.constants import ConstantParser
from zseq.text.expression.exponents import is_fractional
from zseq.text.sums.ellipsis import filled
from zseq.text.sums.grammar import binder
from zseq.text.sums.spellings import BINDERS
from zseq.text.tokens import CLOSERS, Token

_BRACKET_FUNCTIONS = {"⌊": "floor", "⌈": "ceiling"}


class ExpressionParser(ConstantParser[E]):
    """The rules that read expressions."""

    #: The upper bound of an infinite sum or product, where one is allowed.
    endless: Node | None = None

    def __init__(self, source: Source, tokens: list[Token], field: BaseField[E]) -> None:
        super().__init__(source, tokens, field)
        #: The names of the variables that stand for an ellipsis.
        self._invented: set[str] = set()
        #: The variables of the sums and products around this position.
        self.scope: list[str] = []

    def sum(self) -> Node:
        terms = [self.product(first=True)]
        dots: list[tuple[int, Token]] = []
        while sign := self.accept("+", "-"):
            if self.sees("..", "...") and self.sees(sign.text, ahead=1):
                dots.append((len(terms), self.take()))
            else:
                term = self.product(first=False)
                terms.append(node("negative", term, at=sign.at) if sign.text == "-" else term)
        return self._checked(total(self._filled("sum over", terms, dots)))

    def _filled(self, op: Binder, terms: list[Node], dots: list[tuple[int, Token]]) -> list[Node]:
        """`dots` holds each ellipsis, after the number of terms before it."""
        if not dots:
            return terms
        if len(dots) > 1:
            raise self.fail("This is a second ellipsis. Put brackets around each run of terms.", dots[1][1].at)
        taken = {token.text for token in self.tokens} | self._generators.keys()
        names = chain("kjim", (f"k{i}" for i in count(1)))
        name = next(name for name in names if name not in taken and name not in self._invented)
        self._invented.add(name)
        ((cut, token),) = dots
        return filled(self.source, op, terms[:cut], terms[cut:], name, token.at)

    def _signs(self) -> bool:
        """Read a run of signs, and say whether they make a minus."""
        negative = False
        while sign := self.accept("+", "-"):
            if sign.text == "-":
                negative = not negative
        return negative

    def product(self, first: bool) -> Node:
        at, negative = self.peek().at, self._signs()
        factors, divided = [self._power()], False
        dots: list[tuple[int, Token]] = []
        while True:
            if self.sees("*") and self.sees("..", "...", ahead=1) and self.sees("*", ahead=2):
                self.take()
                dots.append((len(factors), self.take()))
            elif operator := self.accept("*", "/", "//", "%", "mod"):
                if operator.text == "%" and not operator.gap and self.peek().gap:
                    raise self.fail("This may be a percentage. Write a fraction, or mod.", operator.at)
                minus, factor = self._signs(), self._power()
                factor = node("negative", factor) if minus else factor
                divided = operator.text != "*"
                if operator.text in ("*", "/"):
                    factors.append(node("inverse", factor) if divided else factor)
                    continue
                if operator.text == "mod" and (not first or (negative and self.sees("+", "-"))):
                    raise self.fail("It is unclear how much this mod applies to. Add brackets.", operator.at)
                factors, dots = self._filled("product over", factors, dots), []
                left = node("negative", product(factors), at=at) if negative else product(factors)
                if operator.text == "//":
                    factors = [self._function("floor", [product([left, node("inverse", factor)])], at)]
                else:
                    factors = [self._function("mod", [left, factor], at)]
                negative = False
            elif self._continues_product():
                # "n 2^n" is a product, but "1 000" is not, and "a(n-1)2" may be a square that lost its sign.
                after_number = self.tokens[self.i - 1].kind == "number"
                if self.peek().kind == "number" and (after_number or not self.sees("^", ahead=1)):
                    raise self.fail("A number cannot follow without an operator. Add *, or remove the space.")
                if divided and self.peek().kind != "sequence":
                    raise self.fail("It is unclear whether this multiplies or is part of the divisor. Add brackets.")
                factors.append(self._power())
                divided = False
            else:
                factors = self._filled("product over", factors, dots)
                return node("negative", product(factors), at=at) if negative else product(factors)

    def _power(self) -> Node:
        base = self._atom()
        if bang := self.accept("!", "!!"):
            if self.sees("!", "!!") or (self.sees("=") and bang.gap and not self.peek().gap):
                raise self.fail("This is ambiguous. Use brackets for a repeated factorial.")
            base = self._function("factorial" if bang.text == "!" else "double factorial", [base], base.at)
        if not self.accept("^"):
            return base
        self._towers += 1
        self._checked(base)
        minus, exponent = self._signs(), self._power()
        self._towers -= 1
        bare = self.tokens[self.i - 1].kind in ("number", "index", "variable")
        if bare and self.peek().kind in ("index", "generator", "variable") and not self.peek().gap:
            raise self.fail("It is unclear whether this is part of the exponent. Add brackets or *.")
        power = self._checked(node("power", base, node("negative", exponent) if minus else exponent))
        if self.field.symbolic and base.is_fixed:
            if power.is_fixed and (exponent.holds or is_fractional(exponent)):
                return self._constant_power(*power.args)
            if not power.is_fixed and self.endless is None:
                return self._checked(self._geometric(power))
        self.rational(exponent)
        return self._with_remedy(power) if is_fractional(exponent) else power

    def _called_constant(self) -> Node:
        token, closer = self.take(), CLOSERS[self.take().text]
        outer, self._in_constant = self._in_constant, True
        argument = self.sum()
        self._in_constant = outer
        self.expect(closer)
        text = f"{token.text}({tree_text(argument, '', '')})"
        if token.text == "sqrt":
            return self._constant(node("power", argument, number(RATIONALS("1/2")), at=token.at), text)
        return self._constant(node("elementary", argument, value=token.text, at=token.at), text)

    def _atom(self) -> Node:
        token = self.peek()
        if token.text in CLOSERS:
            before = self.tokens[self.i - 1] if self.i else None
            self._refuse_label(before)
            self.take()
            inner = self.sum()
            self.expect(CLOSERS[token.text])
            latex_exponent = token.text == "{" and before is not None and before.text == "^"
            if token.text in ("[", "{") and not latex_exponent and is_fractional(inner):
                message = "These brackets may mean a floor or a fractional part. Write floor(...), or round brackets."
                raise self.fail(message, token.at)
            function = _BRACKET_FUNCTIONS.get(token.text)
            return self._function(function, [inner], token.at) if function else inner
        if self.accept("|"):
            return self._function("abs", [self._between_bars()], token.at)
        if token.kind == "number":
            return number(RATIONALS(self.take().text), token.at)
        if token.kind in ("variable", "index", "generator") and token.text in self.scope:
            return node("variable", value=token.text, at=self.take().at)
        if token.kind == "variable":
            raise self.fail(f"{brief(token.text)} is used outside its sum or product. Put brackets around the summand.")
        if self._sees_constant():
            return self._called_constant()
        if token.kind == "function" and (token.value or token.text in BINDERS or token.text in ELEMENTARY):
            return self._checked(self._named())
        if token.kind == "index":
            return node("index", at=self.take().at)
        if token.kind == "generator":
            return self._parameter(self.take())
        if token.kind == "sequence":
            return self._term()
        if self.accept("\\frac", "\\binom"):
            args = []
            for _ in range(2):
                self.expect("{")
                args.append(self.sum())
                self.expect("}")
            fraction = token.text == "\\frac"
            return (
                product([args[0], node("inverse", args[1])]) if fraction else self._function("binomial", args, token.at)
            )
        if token.kind != "function" and not (self.sees("mod") and self._is_call(self.i)):
            raise self.expected("a number, the index, a term or a bracket")
        self.take()
        braced = token.text == "sqrt" and self.accept("{")
        closer, args = CLOSERS[(braced or self.expect("(", "[")).text], [self.sum()]
        while self.accept(","):
            args.append(self.sum())
        self.expect(closer)
        return self._function(token.text, args, token.at)

    def _between_bars(self) -> Node:
        self._towers += 1
        self._checked(number(0, self.peek().at))
        inner = self.sum()
        self._towers -= 1
        self.expect("|")
        return inner

    def _named(self) -> Node:
        """A known sequence, an elementary function, a sum or a product."""
        token = self.peek()
        if token.value:
            return self._term()
        if token.text in BINDERS:
            self._towers += 1
            self._checked(number(0, token.at))
            tree = binder(self)
            self._towers -= 1
            return tree
        if self.field.symbolic and self.endless is None:
            raise self.fail(f"{token.text} has no exact values, so its argument must be constant.")
        self.take()
        if not self.sees("(", "[", "{"):
            raise self.fail(f"{token.text} needs brackets, as in {token.text}(x).", token.at)
        closer, argument = CLOSERS[self.take().text], self.sum()
        self.expect(closer)
        return node("elementary", argument, value=token.text, at=token.at)

    def _term(self) -> Node:
        name = self.take()
        subscript = self.accept("_")
        if subscript and self.peek().kind in ("number", "index", "variable"):
            index, after = self._atom(), self.peek()
            shifted = after.text in ("+", "-") and self.peek(1).kind == "number" and not self.peek(1).gap
            if not after.gap and (shifted or after.kind in ("index", "variable")):
                raise self.fail(f"It is unclear where this subscript ends. Use braces, as in {name.text}_{{n-1}}.")
        else:
            if not self.sees("(", "[", "{"):
                raise self.fail(f"The sequence needs an index, as in {name.text}(n).", name.at)
            closer, index = CLOSERS[self.take().text], self.sum()
            if self.sees(","):
                remedy = f"If the second is a parameter, leave it out, as in {name.text}(n)."
                raise self.fail(f"This term has two indices, but a sequence has one. {remedy}")
            self.expect(closer)
        if self._sees_argument(subscript is not None):
            raise self.fail("This may be an argument of the term, or a factor. Leave it out, or add *.")
        self.rational(index)
        return node("term" if name.kind == "sequence" else "known", index, value=name.value, at=name.at)
