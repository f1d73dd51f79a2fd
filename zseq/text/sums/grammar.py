"""The grammar of sums and products.

binder = name ["_"] "{" limits "}" ["^" atom] summand  |  name "(" limits "," sum ")"  |  name "(" sum "," limits ")"
limit  = variable "=" sum ".." sum  |  "(" variable "," sum "," sum ")"  |  sum relation sum {relation sum}
       | sum ("odd" | "even")

Any kind of bracket will do. A summand without brackets ends at the next + or -, unless a later one uses its variable.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol

from zseq.errors import ParseError
from zseq.expressions.algebra import substituted, value_of
from zseq.expressions.series import INFINITY
from zseq.expressions.source import Source
from zseq.expressions.tree import Binder, Node, node, number, total
from zseq.fields.rationals import RATIONALS
from zseq.text.sums.ranges import Limit, Range, nested
from zseq.text.sums.spellings import BINDERS, INFINITIES, RELATIONS, Header, declared, header, outer, pieces
from zseq.text.tokens import CLOSERS, Token

_DOTS = ("..", "...", "to")
_ENDS = (",", ";", ".", ":", *RELATIONS, *CLOSERS.values())
#: How many tokens ahead a later summand is looked for. A variable beyond them is refused as unbound.
_REACH = 1000


class Reader(Protocol):
    """What this grammar needs of the grammar of expressions."""

    source: Source
    tokens: list[Token]
    matches: dict[int, int]
    i: int
    scope: list[str]
    summand_at: int
    endless: Node | None

    def peek(self, ahead: int = 0) -> Token: ...
    def sees(self, *texts: str, ahead: int = 0) -> bool: ...
    def take(self) -> Token: ...
    def accept(self, *texts: str) -> Token | None: ...
    def expect(self, *texts: str) -> Token: ...
    def fail(self, message: str, at: int | None = None) -> ParseError: ...
    def expected(self, what: str) -> ParseError: ...
    def sum(self) -> Node: ...
    def product(self, first: bool) -> Node: ...
    def rational(self, tree: Node) -> Node: ...


def _is_name(token: Token) -> bool:
    return token.kind in ("variable", "index", "generator")


def _last_use(tokens: list[Token], matches: Mapping[int, int], start: int, names: list[str]) -> int:
    """The last position in the rest of this expression where one of the variables is used, and not bound anew."""
    last, i, closers = -1, start, list[int]()
    while i < start + _REACH and tokens[i].kind != "end":
        token = tokens[i]
        if closers and i == closers[-1]:
            closers.pop()
        elif not closers and (token.text in _ENDS or (token.kind == "word" and token.text != "mod")):
            break
        elif i in matches:
            closers.append(matches[i])
        elif (found := header(tokens, matches, i)) and declared(tokens, found) >= set(names):
            if not (found.body or closers):
                break
            i = (found.stop if found.body else closers[-1]) - 1
        elif token.text in names:
            last = i
        i += 1
    return last


class _Binding:
    """One sum or product, as it is read."""

    def __init__(self, reader: Reader, found: Header) -> None:
        self.reader, self.found = reader, found
        self.variables: dict[str, Range | None] = {}
        self.limits: list[Limit] = []
        self.stop = found.stop

    def _bound(self) -> Node:
        return self.reader.rational(self.reader.sum())

    def _finish(self, part: range) -> None:
        if self.reader.i != part.stop:
            raise self.reader.expected("the end of this part of the sum")

    def _whole(self, part: range) -> Node:
        self.reader.i = part.start
        tree = self._bound()
        self._finish(part)
        return tree

    def _upper(self) -> Node | None:
        return None if self.reader.accept(*INFINITIES) else self._bound()

    def _declare(self, position: int, stated: Range | None) -> None:
        token = self.reader.tokens[position]
        if not _is_name(token) or self.variables.get(token.text):
            raise self.reader.fail("Expected a new variable here, as in Sum_{k=0..n}.", token.at)
        self.variables[token.text] = stated
        self.reader.scope.append(token.text)

    def _superscript(self) -> Node | None:
        reader = self.reader
        reader.i = self.stop + 1
        self.stop = reader.matches.get(reader.i, reader.i) + 1
        if reader.sees(*INFINITIES) or (reader.i in reader.matches and reader.sees(*INFINITIES, ahead=1)):
            return None
        if reader.i in reader.matches:
            return self._whole(range(reader.i + 1, self.stop - 1))
        token = reader.peek()
        runs_on = reader.sees("+", "-", "/", "*", "^", "!", ahead=1) and not reader.peek(1).gap
        if token.kind == "number" and not runs_on:
            return number(RATIONALS(token.text), token.at)
        if token.text in reader.scope and not runs_on:
            return node("variable", value=token.text, at=token.at)
        if token.kind == "index" and not runs_on:
            return node("index", at=token.at)
        raise reader.fail("It is unclear what the upper bound is. Use braces, as in ^{n-1}.")

    def _tuple(self, part: range) -> None:
        """`(k, 0, n)`, and Mathematica's `{k, n}`, which starts at 1."""
        reader = self.reader
        name, *ends = pieces(reader.tokens, reader.matches, part.start)
        if len(name) != 1 or not 1 <= len(ends) <= 3:
            raise reader.fail("Expected a variable and its bounds, as in (k, 0, n).", reader.tokens[part.start].at)
        low = self._whole(ends[0]) if len(ends) > 1 else number(1)
        last = ends[min(len(ends), 2) - 1]
        reader.i = last.start
        high = self._upper()
        self._finish(last)
        step = self._whole(ends[2]) if len(ends) == 3 else None
        self._declare(name.start, Range(low, high))
        if step:
            self._step(reader.tokens[name.start].text, low, step)

    def _step(self, name: str, low: Node, step: Node) -> None:
        size = value_of(step)
        if size is None or size < 1 or size.denominator != 1:
            raise self.reader.fail("The step of a sum must be a positive integer.", step.at)
        if size > 1:
            offset = total([node("variable", value=name), node("negative", low)])
            self.limits.append(Limit("divides", number(size), offset))

    def _range(self, part: range, rest: list[range]) -> bool:
        """`k=0..n`, `k=0,n`, `k=1,3,...,n` or `k=0` with a superscript. It takes from `rest` what it reads."""
        reader = self.reader
        if not (_is_name(reader.peek()) and reader.sees("=", ahead=1)) or reader.peek().text in self.variables:
            return False
        dotted = any(reader.tokens[j].text in _DOTS for j in outer(reader.matches, part))
        listed = bool(rest) and not any(reader.tokens[j].text in (*RELATIONS, "odd", "even") for j in rest[0])
        raised = reader.tokens[self.stop].text == "^" and not self.found.body
        if not (dotted or listed or raised):
            return False
        reader.i += 2
        low, second = self._bound(), None
        if reader.accept(*_DOTS):
            high = self._upper()
            self._finish(part)
        elif listed:
            self._finish(part)
            dots = next((j for j, other in enumerate(rest[:2]) if reader.tokens[other.start].text in _DOTS), None)
            second = self._whole(rest[0]) if dots == 1 else None
            del rest[: 0 if dots is None else dots + 1]
            high = None
            if rest:
                reader.i = rest[0].start
                high = self._upper()
                self._finish(rest.pop(0))
        else:
            self._finish(part)
            high = self._superscript()
        self._declare(part.start, Range(low, high))
        if second:
            self._step(reader.tokens[part.start].text, low, total([second, node("negative", low)]))
        return True

    def _condition(self, part: range) -> None:
        reader = self.reader
        for j in part:
            if reader.tokens[j].kind == "variable" and reader.tokens[j].text not in reader.scope:
                self._declare(j, None)
        if not self.variables and reader.tokens[part.start].kind == "variable":  # it hides an outer one
            self._declare(part.start, None)
        reader.i = part.start
        parity = reader.accept("odd", "even")
        left = self._bound()
        reader.accept("is")
        if parity := parity or reader.accept("odd", "even"):
            self.limits.append(Limit("equals", node("mod", left, number(2)), number(int(parity.text == "odd"))))
        elif not reader.sees(*RELATIONS):
            raise reader.expected("a range or a condition, such as k=0..n or d|n")
        while relation := reader.accept(*RELATIONS):
            if relation.text in ("<", "<=") and reader.accept(*INFINITIES):
                break
            right = self._bound()
            self.limits.append(self._limit(relation.text, left, right))
            left = right
        self._finish(part)

    def _limit(self, relation: str, left: Node, right: Node) -> Limit:
        reader = self.reader
        if relation in ("|", "divides"):
            return Limit("divides", left, right)
        if relation not in ("=", "!="):
            lesser, greater = (left, right) if "<" in relation else (right, left)
            return Limit("<=" if "=" in relation else "<", lesser, greater)
        if reader.sees("(") and reader.sees("mod", ahead=1):
            reader.i += 2
            modulus = self._bound()
            reader.expect(")")
            left, right = node("mod", left, modulus), node("mod", right, modulus)
        elif right.op == "mod" and left.op != "mod" and reader.tokens[reader.i - 2].text == "mod":  # k = 1 mod 3
            left = node("mod", left, right.args[1])
        return Limit("equals" if relation == "=" else "differs", left, right)

    def read_limits(self, over_divisors: bool) -> None:
        reader, rest = self.reader, list(self.found.limits)
        if over_divisors:
            if len(rest) != 2 or len(rest[1]) != 1:
                raise reader.fail("Expected a number, a variable and a summand, as in sumdiv(n, d, d^2).")
            multiple = self._whole(rest[0])
            self._declare(rest[1].start, None)
            self.limits.append(Limit("divides", self._whole(rest[1]), multiple))
            return
        while rest:
            shared = []  # as in i, j = 1..n and i, j >= 0
            while len(rest) > 1 and len(rest[0]) == 1 and reader.tokens[rest[0].start].kind == "variable":
                shared.append(rest.pop(0).start)
            for position in shared:
                self._declare(position, None)
            part, known = rest.pop(0), len(self.limits)
            reader.i, name = part.start, reader.tokens[part.start].text
            if reader.matches.get(part.start) == part.stop - 1:
                self._tuple(part)
            elif not self._range(part, rest):
                self._condition(part)
            self._share([reader.tokens[position] for position in shared], name, self.limits[known:])

    def _share(self, shared: list[Token], name: str, limits: list[Limit]) -> None:
        for token in shared:
            if name not in self.variables:
                raise self.reader.fail("Give this variable a range of its own, as in k=0..n.", token.at)
            self.variables[token.text] = self.variables[name]
            other = node("variable", value=token.text)
            for relation, left, right in limits:
                self.limits.append(Limit(relation, substituted(left, name, other), substituted(right, name, other)))

    def summand(self, op: Binder) -> Node:
        reader, names = self.reader, list(self.variables)
        if self.found.body:
            reader.i = self.found.body.start
            body = reader.sum()
            self._finish(self.found.body)
            reader.i = self.stop
            return body
        reader.i = reader.summand_at = self.stop
        bracketed = reader.matches.get(reader.i)
        terms = [reader.product(first=True)]
        if bracketed != reader.i - 1:
            self._refuse_unclear_end(op, terms[0])
        last = _last_use(reader.tokens, reader.matches, reader.i, names) if reader.sees("+", "-") else -1
        while reader.i < last and (sign := reader.accept("+", "-")):
            term = reader.product(first=False)
            terms.append(node("negative", term, at=sign.at) if sign.text == "-" else term)
        return total(terms)

    def _refuse_unclear_end(self, op: Binder, body: Node) -> None:
        """What comes last and does not use the variable may be meant for the whole sum or product."""
        if body.op not in ("mod", "product") or not body.free & set(self.variables):
            return
        last = body.args[-1].args[0] if body.args[-1].op == "inverse" else body.args[-1]
        called = body.op == "mod" and self.reader.tokens[self.stop].text == "mod"
        follows = op == "product over" and (last.op in BINDERS.values() or "term" in last.holds)
        if (follows or (body.op == "mod" and not called)) and not last.free & set(self.variables):
            raise self.reader.fail("It is unclear whether this is inside the sum or product. Add brackets.", last.at)


def binder(reader: Reader) -> Node:
    """Read the sum or product that starts here."""
    found, name = header(reader.tokens, reader.matches, reader.i), reader.take()
    if found is None:
        raise reader.fail("This needs a variable and its range, as in Sum_{k=0..n} k^2.", name.at)
    op, outside = BINDERS[name.text], len(reader.scope)
    binding = _Binding(reader, found)
    try:
        binding.read_limits(over_divisors=name.text.endswith("div"))
        if not binding.variables:
            raise reader.fail("This has no variable of its own. Name one, as in Sum_{k=0..n} k^2.", name.at)
        body = binding.summand(op)
    finally:
        del reader.scope[outside:]
    tree = nested(reader.source, op, body, binding.variables, binding.limits, name.at, reader.endless)
    if unbound := tree.free - set(reader.scope) - INFINITY.free:
        raise reader.fail(f"A bound here uses {min(unbound)} before its range is given. Swap the ranges.", name.at)
    return tree
