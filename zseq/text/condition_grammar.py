"""The grammar of conditions on the index: ranges, parities and congruences."""

from __future__ import annotations

from itertools import pairwise
from typing import Literal, NamedTuple

from zseq.expressions.domains import Domain, common_modulus
from zseq.expressions.linear import Line, constant, integer_line
from zseq.expressions.tree import Node
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.support import EVERYWHERE, Span
from zseq.text.expression_grammar import COMPARISONS, RELATIONS, ExpressionParser
from zseq.text.tokens import CLOSERS

ADJECTIVES = {
    "even": Domain(EVERYWHERE, 2, frozenset({0})),
    "odd": Domain(EVERYWHERE, 2, frozenset({1})),
    "positive": Domain(Span(1, None)),
    "nonnegative": Domain(Span(0, None)),
    "negative": Domain(Span(None, -1)),
}
_ENDS = (",", ";", ".", ":", "..", "...")
INTRODUCTIONS = ("for", "if", "when", "whenever")
QUANTIFIERS = ("all", "any", "each", "every")


class Condition(NamedTuple):
    at: int
    domain: Domain = Domain()
    #: For a condition that is one of these words alone.
    word: Literal["", "otherwise", "thereafter", "everywhere"] = ""


class ConditionParser(ExpressionParser[E]):
    def integer(self, tree: Node | None = None) -> int:
        """A constant expression, read here unless it is given."""
        tree = tree or self.sum()
        value = None if tree.holds else constant(self.source, tree, RATIONALS)
        if value is None or value.denominator != 1:
            raise self.fail("Expected an integer here.", tree.at)
        return int(value)

    def sees_condition(self) -> bool:
        """Whether a condition starts here. Unlike an equation, it reaches its relation without a term."""
        if self.sees(*QUANTIFIERS, *ADJECTIVES, "integer", "integers"):
            return True
        seen, depth = False, 0
        for k in range(self.i, len(self.tokens)):
            token = self.tokens[k]
            if token.text in CLOSERS:
                depth += 1
            elif token.text in CLOSERS.values():
                depth -= 1
            if k > self.i and token.gap == "\n" and self.tokens[k - 1].kind != "symbol":
                break
            if token.kind == "sequence":
                return False
            if token.text in (*COMPARISONS, "is", "in", "divisible", *ADJECTIVES):
                return True
            if (token.kind == "word" and token.text != "mod") or (depth <= 0 and token.text in _ENDS) or depth < 0:
                break
            seen = seen or token.text == "="
        return seen

    def condition(self) -> Condition:
        """One condition, or several joined by "and"."""
        at, domain, whole_line = self.peek().at, Domain(), False
        while True:
            part, said_integers = self._simple()
            domain, whole_line = domain.meet(part), whole_line or said_integers
            mark = self.i
            if not (self.accept("and") and self._starts_condition()):
                self.i = mark
                break
        if domain.is_empty:
            raise self.fail("No integer satisfies this condition.", at)
        return Condition(at, domain, "everywhere" if whole_line and domain == Domain() else "")

    def _starts_condition(self) -> bool:
        """`sees_condition`, also where an equation follows with no separator, as in "n = 0 a(n) = 1"."""
        return self.sees_condition() or (self.peek().kind == "index" and self.sees("=", "mod", "%", ahead=1))

    def _adjectives(self, domain: Domain) -> Domain:
        while word := self.accept(*ADJECTIVES):
            domain = domain.meet(ADJECTIVES[word.text])
        return domain

    def _simple(self) -> tuple[Domain, bool]:
        """A domain, and whether it speaks of all the integers."""
        quantified = bool(self.accept(*QUANTIFIERS))
        domain = self._adjectives(Domain())
        integers = bool(self.accept("integer", "integers"))
        alone = self.peek().kind == "index" and not self.sees(*RELATIONS, *"+-*/%^", "mod", ahead=1)
        if alone:
            self.take()
            if self.accept("in"):
                if not self.accept("z"):
                    raise self.expected('Z, or a range such as "n >= 2"')
                integers = True
            self.accept("is")
            if self.accept("divisible"):
                self.expect("by")
                domain = domain.meet(self._congruence(Line(1, 0), [0], self._operand()))
            elif not (self.sees(*ADJECTIVES) or quantified or integers or domain != Domain()):
                raise self.expected('a condition such as "n > 1" or "n is even"')
        elif not integers or self._starts_condition():
            domain = domain.meet(self._relation())
        return self._adjectives(domain), integers

    def _operand(self) -> Node:
        """A side of a relation. It ends before a term, so that "n > 8 a(n) = …" needs no comma."""
        self.terms_allowed = False
        try:
            return self.sum()
        finally:
            self.terms_allowed = True

    def _line(self, tree: Node) -> Line:
        form = integer_line(self.source, tree)
        if form is None:
            raise self.fail("A condition must be linear in the index, with integer coefficients.", tree.at)
        return form

    def _relation(self) -> Domain:
        sides = [self._operand()]
        if self.accept("="):
            return self._equality(sides[0])
        if self.accept("is") or self.sees("even", "odd"):
            parity = 1 if self.expect("even", "odd").text == "odd" else 0
            return _residues(self._line(sides[0]), [parity], 2)
        operators = [self.expect(*COMPARISONS)]
        sides.append(self._operand())
        while self.sees(*COMPARISONS):
            operators.append(self.take())
            sides.append(self._operand())
        span = EVERYWHERE
        for operator, pair in zip(operators, pairwise(map(self._line, sides)), strict=True):
            greater, lesser = pair if ">" in operator.text else reversed(pair)
            slope, least = greater.slope - lesser.slope, lesser.offset - greater.offset  # slope·n ≥ least
            if "=" not in operator.text:
                least += 1
            if not slope:
                raise self.fail("This comparison says nothing about the index.", operator.at)
            span = span.meet(Span(-(-least // slope), None) if slope > 0 else Span(None, least // slope))
        return Domain(span)

    def _equality(self, left: Node) -> Domain:
        """After "=": a congruence, a list of consecutive values, or one value."""
        right = self._operand()
        if right.op == "mod" and left.op != "mod":  # n = 1 mod 3
            return self._congruence(self._line(left), [self.integer(right.args[0])], right.args[1])
        values = [self.integer(right)]
        while self.sees(",", "or") and self._sees_listed_integer():
            self.take()
            right = self._operand()
            if right.op == "mod" and left.op != "mod":
                return self._congruence(self._line(left), [*values, self.integer(right.args[0])], right.args[1])
            values.append(self.integer(right))
        if left.op == "mod":
            if not all(0 <= value < self.integer(left.args[1]) for value in values):
                raise self.fail("A remainder lies between 0 and the modulus. Write it as n = r (mod m).", right.at)
            return self._congruence(self._line(left.args[0]), values, left.args[1])
        if self.sees("(") and self.sees("mod", ahead=1):
            self.i += 2
            modulus = self.sum()
            self.expect(")")
            return self._congruence(self._line(left), values, modulus)
        if left.op != "index" or values != list(range(values[0], values[0] + len(values))):
            raise self.fail("List consecutive values of the index alone, or give a range or a congruence.", left.at)
        if self.sees(",") and self.sees("..", "...", ahead=1):
            self.take()
        if not self.accept("..", "..."):
            return Domain(Span(values[0], values[-1]))
        if self.sees(",") and self._sees_listed_integer():
            self.take()
        bounded = self.peek().kind == "number" or (self.sees("-") and self.peek(1).kind == "number")
        return Domain(Span(values[0], self.integer(self._operand()) if bounded else None))

    def _sees_listed_integer(self) -> bool:
        """Whether the separator here is followed by an integer that starts no expression."""
        ahead = 2 if self.sees("-", ahead=1) else 1
        after = self.peek(ahead + 1)
        if after.text in (*INTRODUCTIONS, "otherwise"):  # the number is the right side of the next case
            return False
        ends = after.kind in ("word", "end") or after.text in (*_ENDS, ")") or after.gap == "\n"
        return self.peek(ahead).kind == "number" and (ends or self.sees("mod", ahead=ahead + 2))

    def _congruence(self, line: Line, values: list[int], modulus: Node) -> Domain:
        if self.integer(modulus) < 1:
            raise self.fail("A modulus must be positive.", modulus.at)
        return _residues(line, values, common_modulus(self.integer(modulus)))


def _residues(line: Line, values: list[int], modulus: int) -> Domain:
    wanted = {value % modulus for value in values}
    return Domain.of(
        EVERYWHERE, modulus, {r for r in range(modulus) if (line.slope * r + line.offset) % modulus in wanted}
    )
