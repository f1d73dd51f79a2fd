"""The grammar of conditions on the index: ranges, parities and congruences."""

from __future__ import annotations

from itertools import pairwise
from typing import Literal, NamedTuple

from zseq.expressions.domains import Domain, common_modulus, complement
from zseq.expressions.linear import Line, constant, integer_line
from zseq.expressions.tree import Node
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_count
from zseq.text.expression.cursor import COMPARISONS, RELATIONS
from zseq.text.expression.grammar import ExpressionParser
from zseq.text.sums.spellings import BINDERS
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
    #: The indices that it leaves out of the domain, as n != 3 does.
    holes: frozenset[int] = frozenset()

    def restrict(self, domains: list[Domain]) -> list[Domain]:
        """The parts of these domains where the condition holds."""
        domains = [domain.meet(self.domain) for domain in domains]
        if not self.holes:
            return domains
        check_count(len(self.holes) * (len(self.holes) + len(domains)), "The number of pairs of ranges to match up")
        between = complement([Domain(Span(hole, hole)) for hole in self.holes])
        parts = [domain.meet(part) for domain in domains for part in between]
        return [part for part in parts if not part.is_empty]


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
        if self._sees_divisor():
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
            if token.kind == "sequence" or (token.kind == "function" and token.text in BINDERS):
                return False
            if token.text in (*COMPARISONS, "!=", "is", "in", "divisible", *ADJECTIVES):
                return True
            if (token.kind == "word" and token.text != "mod") or (depth <= 0 and token.text in _ENDS) or depth < 0:
                break
            seen = seen or token.text == "="
        return seen

    def condition(self) -> Condition:
        """One condition, or several joined by "and"."""
        at, domain, whole_line = self.peek().at, Domain(), False
        holes: set[int] = set()
        while True:
            part, said_integers = self._simple(holes)
            domain, whole_line = domain.meet(part), whole_line or said_integers
            mark = self.i
            if not (self.accept("and") and self._starts_condition()):
                self.i = mark
                break
        if domain.is_empty:
            raise self.fail("No integer satisfies this condition.", at)
        everywhere = whole_line and not holes
        return Condition(at, domain, "everywhere" if everywhere and domain.span == EVERYWHERE else "", frozenset(holes))

    def _sees_divisor(self) -> bool:
        """Whether 2|n starts here, rather than a multiple of an absolute value."""
        if self.peek().kind != "number" or not self.sees("|", "∤", ahead=1):
            return False
        ends = (t.text for t in self._outer_tokens(self.i + 2) if t.kind == "word" or t.text in ("|", "=", *_ENDS))
        return next(ends, "") != "|"

    def _starts_condition(self) -> bool:
        """`sees_condition`, also where an equation follows with no separator, as in "n = 0 a(n) = 1"."""
        return self.sees_condition() or (self.peek().kind == "index" and self.sees("=", "mod", "%", ahead=1))

    def _adjectives(self, domain: Domain) -> Domain:
        while word := self.accept(*ADJECTIVES):
            domain = domain.meet(ADJECTIVES[word.text])
        return domain

    def _simple(self, holes: set[int]) -> tuple[Domain, bool]:
        """A domain, and whether it speaks of all the integers. Single indices that it excludes go into `holes`."""
        quantified = bool(self.accept(*QUANTIFIERS))
        domain = self._adjectives(Domain())
        integers = bool(self.accept("integer", "integers"))
        alone = self.peek().kind == "index" and not self.sees(*RELATIONS, *"+-*/%^!", "mod", ahead=1)
        if alone or (self.peek().kind == "index" and self._sees_property(1)):
            self.take()
            if self.accept("in"):
                domain, integers = domain.meet(self._multiples()), True
            self.accept("is")
            if self._sees_property(0):
                domain = domain.meet(self._property(Line(1, 0)))
            elif not (self.sees(*ADJECTIVES) or quantified or integers or domain != Domain()):
                raise self.expected('a condition such as "n > 1" or "n is even"')
        elif not integers or self._starts_condition():
            domain = domain.meet(self._relation(holes))
        return self._adjectives(domain), integers

    def _multiples(self) -> Domain:
        """After "in": Z, 2Z, 3Z + 1 or 1 + 3Z."""
        residue = 0
        if self.peek().kind == "number" and self.sees("+", ahead=1):
            residue = self.integer(self._atom())
            self.take()
        modulus = self._atom() if self.peek().kind == "number" else None
        if modulus:
            self.accept("*")
        if self.peek().text == "Z":  # it is also the name of a sequence
            self.take()
        elif not self.accept("z"):
            raise self.expected('Z, 2Z, or a range such as "n >= 2"')
        if modulus and self.sees("+", "-") and self.peek().gap != "\n":
            residue += self.integer(self._operand())
        return self._congruence(Line(1, 0), [residue], modulus) if modulus else Domain()

    def _sees_property(self, ahead: int) -> bool:
        denied = self.sees("!=", ahead=ahead)
        return self.sees("divisible", "even", "odd", ahead=ahead + denied)

    def _property(self, line: Line) -> Domain:
        """Even, odd, or divisible by a number. The word "not" arrives as "!="."""
        denied, word = self.accept("!="), self.expect("even", "odd", "divisible").text
        if word == "divisible":
            self.expect("by")
            domain = self._congruence(line, [0], self._operand())
        else:
            domain = _residues(line, [1 if word == "odd" else 0], 2)
        return _other_residues(domain) if denied else domain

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

    def _relation(self, holes: set[int]) -> Domain:
        if self._sees_divisor():
            modulus, sign = self._atom(), self.take()
            domain = self._congruence(self._line(self._operand()), [0], modulus)
            return domain if sign.text == "|" else _other_residues(domain)
        if self.peek().kind == "index" and self.sees("!", ahead=1) and self.sees("=", ahead=2) and not self.peek(2).gap:
            index = self._atom()  # n!=3: a factorial has no place in a condition
            self.i += 2
            return self._inequality(index, holes)
        sides = [self._operand()]
        if self.accept("="):
            return self._equality(sides[0])
        if self.accept("is") or self._sees_property(0):
            return self._property(self._line(sides[0]))
        if self.accept("!="):
            return self._inequality(sides[0], holes)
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

    def _inequality(self, left: Node, holes: set[int]) -> Domain:
        """After "!=": the other residues, or every index but those listed."""
        excluded: list[int] = []
        domain = self._equality(left, excluded)
        holes.update(excluded)
        return Domain() if excluded else _other_residues(domain)

    def _equality(self, left: Node, excluded: list[int] | None = None) -> Domain:
        """After "=": a congruence, a list of consecutive values, or one value. After "!=", any list is `excluded`."""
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
        if left.op == "index" and excluded is not None:
            excluded += values
            return Domain()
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


def _other_residues(domain: Domain) -> Domain:
    return Domain.of(EVERYWHERE, domain.modulus, set(range(domain.modulus)) - domain.residues)


def _residues(line: Line, values: list[int], modulus: int) -> Domain:
    wanted = {value % modulus for value in values}
    return Domain.of(
        EVERYWHERE, modulus, {r for r in range(modulus) if (line.slope * r + line.offset) % modulus in wanted}
    )
