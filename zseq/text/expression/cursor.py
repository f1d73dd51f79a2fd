"""A position in the tokens, and what the tokens ahead of it can mean."""

from __future__ import annotations

from zseq.errors import ParseError, brief
from zseq.expressions.source import Source, TextLimitError
from zseq.expressions.tree import Node
from zseq.text.tokens import CLOSERS, Token, match_brackets

COMPARISONS = ("<", "<=", ">", ">=")
RELATIONS = ("=", "!=", *COMPARISONS)
_MOST_DEPTH = 420


class Cursor:
    """It moves through the tokens, looks ahead, and words the errors."""

    def __init__(self, source: Source, tokens: list[Token]) -> None:
        self.source, self.tokens = source, tokens
        self.i = 0
        self.matches = match_brackets(source, tokens)
        self._towers = 0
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
