"""The grammar of expressions, by recursive descent.

sum      = product {("+" | "-") product}
product  = {"+" | "-"} power {["*" | "/" | "//" | "mod" | "%"] signed power}
power    = atom ["!" | "!!"] ["^" signed power]
atom     = number | index | generator | variable | binder | term | function "(" sum {"," sum} ")" | "(" sum ")"

Text that has two likely readings, such as 1/2n, is refused with a remedy, and never guessed at.
"""

from __future__ import annotations

from itertools import chain, count
from typing import Generic

from zseq.errors import InputError, ParseError, brief
from zseq.expressions.evaluation import Undefined, evaluate
from zseq.expressions.functions import BY_SPELLING, ELEMENTARY, FUNCTIONS
from zseq.expressions.printing import text as tree_text
from zseq.expressions.source import Source, TextLimitError
from zseq.expressions.tree import Binder, Constant, Node, call, is_function, node, number, product, total
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.fields.sympy_domains.text import named_elements
from zseq.text.sums.ellipsis import filled
from zseq.text.sums.grammar import binder
from zseq.text.sums.spellings import BINDERS
from zseq.text.symbols.constants import NUMBERS, formula_of, formula_of_name
from zseq.text.symbols.parameters import field_with, is_fixed, needed
from zseq.text.tokens import CLOSERS, Token, match_brackets

COMPARISONS = ("<", "<=", ">", ">=")
RELATIONS = ("=", "!=", *COMPARISONS)
_MOST_DEPTH = 420
_BRACKET_FUNCTIONS = {"⌊": "floor", "⌈": "ceiling"}


def _is_fractional(tree: Node) -> bool:
    """Whether a quotient, a decimal, a root or a negative power could give a floor something to round."""
    if tree.op == "constant":
        return tree.constant.text.startswith("sqrt(")
    if tree.op == "power":
        base, exponent = tree.args
        size = base.args[0] if base.op == "negative" else base
        if size.op == "number" and size.value == 1:
            return False
        return _is_fractional(base) or _is_fractional(exponent) or _falls(exponent)
    if tree.op in ("sum over", "product over"):
        return _is_fractional(tree.args[0])
    if tree.op in ("sum", "negative", "product") or (is_function(tree.op) and not FUNCTIONS[tree.op].whole):
        return any(map(_is_fractional, tree.args))
    return tree.op == "inverse"


def _falls(exponent: Node) -> bool:
    """Whether an exponent is negative as -2 and 1 - n are, rather than only at first, as n - 1 is."""
    if exponent.op in ("sum", "product"):
        varies = exponent.op == "sum" and "index" in exponent.holds
        return any(_falls(arg) for arg in exponent.args if not varies or "index" in arg.holds)
    return exponent.op == "negative"


class ExpressionParser(Generic[E]):
    """A position in the tokens, and the rules that read expressions from there."""

    #: The upper bound of an infinite sum or product, where one is allowed.
    endless: Node | None = None

    def __init__(self, source: Source, tokens: list[Token], field: BaseField[E]) -> None:
        self.source, self.tokens, self.field = source, tokens, field
        self.i = 0
        self.matches = match_brackets(source, tokens)
        self._generators = named_elements(field)
        self._towers = 0
        #: The constants that are more than a name, by their text.
        self._formulas: dict[str, Expression] = {}
        #: Whether this is within a constant such as cos(t), whose parts need not be in the field.
        self._in_constant = False
        self._remedy: str | None = None
        #: The names of the variables that stand for an ellipsis.
        self._invented: set[str] = set()
        #: The variables of the sums and products around this position.
        self.scope: list[str] = []
        #: Whether a term that is followed by "=" begins a new statement, as in "a(0) = 1 a(1) = 2".
        self.after_value = False
        #: Where the last summand began. A bracketed number there is no label.
        self.summand_at = -1
        #: Whether a term can be a factor. In a condition it cannot, and so begins the next statement.
        self.terms_allowed = True

    def peek(self, ahead: int = 0) -> Token:
        try:
            return self.tokens[self.i + ahead]
        except IndexError:
            return self.tokens[-1]

    def sees(self, *texts: str, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return token.text in texts and token.kind in ("symbol", "word")

    def take(self) -> Token:
        token = self.peek()
        if token.kind != "end":
            self.i += 1
        return token

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.sees(*texts) else None

    def fail(self, message: str, at: int | None = None) -> ParseError:
        return self.source.error(self.peek().at if at is None else at, message)

    def expected(self, what: str) -> ParseError:
        token = self.peek()
        return self.fail(
            f"Expected {what}, but {'the text ends' if token.kind == 'end' else 'found ' + brief(token.text)}."
        )

    def expect(self, *texts: str) -> Token:
        if not self.sees(*texts):
            raise self.expected(" or ".join(map(repr, texts)))
        return self.take()

    def _checked(self, tree: Node) -> Node:
        if max(tree.depth, 5 * self._towers) > _MOST_DEPTH:
            raise self.source.error(tree.at, "This expression is nested too deeply. Expand it.", TextLimitError)
        return tree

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

    def _continues_product(self) -> bool:
        """Whether a factor follows with no operator, rather than the next part of the statement."""
        token = self.peek()
        if token.kind not in ("number", "index", "generator", "sequence", "function", "variable"):
            opens = token.text in CLOSERS and not self.sees_clause()
            if not (opens or self.sees("\\frac", "\\binom")):
                return False
        if token.gap == "\n" and self._line_has_relation():
            return False
        if not self.terms_allowed and token.gap and (token.kind != "index" or self.tokens[self.i - 1].kind != "number"):
            return False
        if token.gap and token.kind == "index":
            return not self.sees(*COMPARISONS, "!=", "is", "even", "odd", "in", ahead=1)
        if token.gap and token.kind == "sequence":
            start = self.i + 2 if self.peek(1).text == "_" else self.i + 1
            end = self.matches.get(start, start)
            fixed = all(
                inner.kind not in ("index", "variable") for inner in self.tokens[start : min(end + 1, start + 12)]
            )
            return not (self.sees("=", ahead=end + 1 - self.i) and (fixed or self.after_value))
        return True

    def _outer_tokens(self, start: int) -> list[Token]:
        """The first tokens from `start` on that are outside further brackets."""
        found: list[Token] = []
        while len(found) < 64 and self.tokens[start].kind != "end" and self.tokens[start].text not in CLOSERS.values():
            found.append(self.tokens[start])
            start = self.matches.get(start, start) + 1
        return found

    def sees_clause(self) -> bool:
        """Whether this bracket holds words or a relation, as "(n > 1)" and "(mod 3)" do."""
        if not self.sees("(", "[", "{"):
            return False
        inside = self._outer_tokens(self.i + 1)
        modulus = self.sees("mod", ahead=1) and not self._is_call(self.i + 1)
        return modulus or any(t.text in RELATIONS or (t.kind == "word" and t.text != "mod") for t in inside)

    def _is_call(self, i: int) -> bool:
        """Whether the word "mod" at `i` is the function of two arguments."""
        return self.tokens[i + 1].text in ("(", "[") and any(t.text == "," for t in self._outer_tokens(i + 2))

    def _line_has_relation(self) -> bool:
        for k, token in enumerate(self._outer_tokens(self.i)):
            if (k and token.gap == "\n") or token.kind == "word" or token.text in (",", ";", ".", ":"):
                return False
            if token.text in RELATIONS:
                return True
        return False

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
        fixed = self.field.symbolic and power.holds <= {"constant"} and not power.free
        if fixed and (exponent.holds or _is_fractional(exponent)):
            return self._constant(power, f"({tree_text(power, '', '')})")
        self.rational(exponent)
        return self._with_remedy(power) if _is_fractional(exponent) else power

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
        name = token.text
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

    def rational(self, tree: Node) -> Node:
        if "constant" in tree.holds:
            raise self.fail("An exponent, an index or an argument cannot hold a generator of the field.", tree.at)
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

    def _refuse_label(self, before: Token | None) -> None:
        """A bracketed number that a space sets apart, with no operator, is likely the number of an equation."""
        if self.peek(1).kind == "number" and self.matches[self.i] == self.i + 2 and self.i != self.summand_at:
            starts = before is None or before.kind == "word" or before.text in (",", ";", ".", ":")
            follows = before is not None and (
                before.kind not in ("symbol", "word") or before.text in (*CLOSERS.values(), "!")
            )
            if (starts and self.peek(3).gap and self.peek(3).kind in ("sequence", "index")) or (
                follows and self.peek().gap
            ):
                raise self.fail("This looks like the number of an equation. Remove it or, if it is a factor, add *.")

    def _atom(self) -> Node:
        token = self.peek()
        if token.text in CLOSERS:
            before = self.tokens[self.i - 1] if self.i else None
            self._refuse_label(before)
            self.take()
            inner = self.sum()
            self.expect(CLOSERS[token.text])
            latex_exponent = token.text == "{" and before is not None and before.text == "^"
            if token.text in ("[", "{") and not latex_exponent and _is_fractional(inner):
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

    def _sees_argument(self, subscript: bool) -> bool:
        """Whether the bracket after a term may hold its argument, as in S[n](x), S[n](2) and S_n(2x)."""
        if not self.sees("(", "[", "{") or not self._continues_product():
            return False
        end = self.matches[self.i]
        inside = self.tokens[self.i + 1 : end]
        kinds = [token.kind for token in inside]
        if kinds == ["generator"] or any(token.text == "," for token in self._outer_tokens(self.i + 1)):
            return True
        if self.peek().gap:
            return False
        if subscript and self.sees("("):
            return "index" not in kinds and "variable" not in kinds
        return kinds == ["number"] and self.tokens[self.i - 1].text == "]" and self.tokens[end + 1].text != "^"
