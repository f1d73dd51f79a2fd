"""The modulus of a whole text: a remainder of each right side, or a clause such as "(mod 4)"."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from zseq.errors import brief
from zseq.expressions.source import Source
from zseq.expressions.tree import Node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import DEFAULT_FIELD
from zseq.text.condition_grammar import ConditionParser
from zseq.text.expression.cursor import RELATIONS
from zseq.text.tokens import CLOSERS, Token

_ENDS = (",", ";", ".", ":", *RELATIONS, *CLOSERS.values())
_OPERATORS = ("+", "-", "*", "/", "//", "^", "%", "mod")
#: Takes the place of a mod that covers a whole side, so that the expression stops before it.
_COVERING = "modulo"


class Modulus(NamedTuple):
    at: int
    value: int
    #: A clause states a congruence. The alternative is the remainder of one side.
    is_clause: bool


def _common_value(source: Source, moduli: Sequence[Modulus], equations: list[int]) -> int | None:
    """The one modulus of the equations that start at these places. A clause after the last one covers them all."""
    if not moduli:
        return None
    value = moduli[0].value
    for other in moduli:
        if other.value != value:
            raise source.error(other.at, "With two different moduli the equations are not linear. Keep one modulus.")
    if not any(modulus.is_clause and modulus.at > equations[-1] for modulus in moduli):
        for start, stop in zip(equations, [*equations[1:], None], strict=True):
            if not any(start <= at and (stop is None or at < stop) for at, _, _ in moduli):
                raise source.error(
                    start,
                    "A modulus in only some of the equations is not linear. "
                    f'If it holds for all, end the text with "; (mod {brief(value)})".',
                )
    return value


def modulus_over(field: BaseField[E], source: Source, moduli: Sequence[Modulus], equations: list[int]) -> int | None:
    """The modulus of the text, unless the field already reduces by it."""
    value = _common_value(source, moduli, equations)
    if value is None or value == field.modulus:
        return None
    if field is not DEFAULT_FIELD:
        message = f"This modulus does not agree with {field!r}. Leave out field=, or pass field=Zmod({brief(value)})."
        raise source.error(moduli[0].at, message)
    return value


def _division(tree: Node) -> Node | None:
    """A part that may make this sum of products a fraction."""
    waiting = [tree]
    while waiting:
        tree = waiting.pop()
        if tree.op == "inverse" or (tree.op == "number" and getattr(tree.value, "denominator", 1) != 1):
            return tree
        if tree.op not in ("term", "floor", "ceiling"):
            waiting += tree.args
    return None


class ModulusParser(ConditionParser[E]):
    #: Those that have been read.
    moduli: tuple[Modulus, ...] = ()
    #: Whether the text has stated what a modulus could apply to.
    has_equation = False
    _has_reduced_value = False

    def note_values(self, start: int) -> None:
        """Look for an unbracketed mod in the given values that were read from `start` on."""
        while start < self.i:
            self._has_reduced_value |= self.tokens[start].text == "mod" and not self._is_call(start)
            start = self.matches.get(start, start) + 1

    @property
    def notice(self) -> str | None:
        """A warning, if the mod of a given value may have been meant for the equation."""
        if not self._has_reduced_value or self.moduli or self.field.modulus:
            return None
        return (
            'A "mod" after a given value reduces that value alone, and the equation has no modulus. '
            'To reduce every term, end the text with "(mod m)". To reduce only the value, write it as mod(v, m).'
        )

    def sees_modulus(self) -> bool:
        ahead = int(self.sees("("))
        return self.sees("mod", ahead=ahead) and not self._is_call(self.i + ahead)

    def modulus_clause(self) -> None:
        """Read "(mod 4)" or "modulo 4"."""
        at, bracket = self.peek().at, self.accept("(")
        self.take()
        self._record(at, self.sum(), is_clause=True)
        if bracket:
            self.expect(")")

    def mark_congruence(self, sign: Token) -> None:
        """In `A ≡ B mod 7` and `A = B modulo 7`, end the side that starts here before its mod."""
        text, k = self.source.text or "", self.i
        while (token := self.tokens[k]).kind != "end" and token.text not in _ENDS:
            if token.text == "mod" and not self._is_call(k):
                if text.startswith(("≡", "==", "\\equiv"), sign.at) or text.startswith("modulo", token.at):
                    self.tokens[k] = token._replace(text=_COVERING)
                return
            if token.kind == "word" and token.text != "mod":
                return
            k = self.matches.get(k, k) + 1

    def accept_congruence(self) -> None:
        """Read the modulus that `mark_congruence` found."""
        if word := self.accept(_COVERING):
            self._record(word.at, self._trailing_modulus(), is_clause=True)

    def sees_lone_side(self) -> bool:
        """Whether a case with no left side of its own starts here, after one that had a modulus."""
        if not self.moduli:
            return False
        k = self.i
        while (token := self.tokens[k]).text not in _ENDS and token.kind != "end":
            if token.kind == "word" and token.text != "mod":
                break
            k = self.matches.get(k, k) + 1
        return token.text != "="

    def right_side(self) -> Node:
        """A side, without the mod around it if it holds a term."""
        if (k := self._covering_mod()) is not None:
            self.tokens[k] = self.tokens[k]._replace(kind="word", text=_COVERING)
        side = self.sum()
        if word := self.accept(_COVERING):
            at, modulus = word.at, self._trailing_modulus()
        elif side.op == "mod" and "term" in side.args[0].holds and side.args[1].is_fixed:
            at, (side, modulus) = side.args[1].at, side.args
        else:
            return side
        self._record(at, modulus, is_clause=False)
        if _division(side):
            congruence = f"... (mod {brief(self.moduli[-1].value)})"
            message = f"The remainder of a fraction is unclear. To divide modulo a number, write {congruence}."
            raise self.fail(message, at)
        return side

    def _record(self, at: int, tree: Node, is_clause: bool) -> None:
        if not tree.is_fixed:
            raise self.fail("With a modulus that varies the equation is not linear. Use a fixed number.", at)
        if (value := self.integer(tree)) < 2:
            raise self.fail("The modulus of an equation must be at least 2.", at)
        self.moduli += (Modulus(at, value, is_clause),)

    def _trailing_modulus(self) -> Node:
        """One power, or a power and a number with no space between them, as in 10^9+7."""
        start = self.i
        modulus = self._power()
        is_tight = self.sees("+", "-") and not (self.peek().gap or self.peek(1).gap) and self.peek(1).kind == "number"
        if modulus.op == "power" and is_tight and not self.sees(*_OPERATORS, ahead=2):
            self.i = start
            return self.sum()
        if self.sees(*_OPERATORS) or self._continues_product():
            raise self.fail(
                "It is unclear where this modulus ends, and a mod around only a part of a side is not linear. "
                "Add brackets, as in (a(n-1) + a(n-2)) mod (10^9 + 7)."
            )
        return modulus

    def _covering_mod(self) -> int | None:
        """The place of an unbracketed mod that applies to the whole side which starts here.

        It follows a summand that holds a term or is a constant. A % binds as in programs, so it covers one product.
        """
        k, has_term, is_sum = self.i, False, False
        summand: set[str] = set()
        while (token := self.tokens[k]).kind != "end" and token.text not in _ENDS:
            if token.text == "%" or (token.text == "mod" and not self._is_call(k)):
                if token.text == "%":
                    return k if has_term and not is_sum and (token.gap or not self.tokens[k + 1].gap) else None
                return k if has_term and ("sequence" in summand or "index" not in summand) else None
            follows_operand = k > self.i and self.tokens[k - 1].text not in _OPERATORS
            if token.kind == "word" and token.text != "mod":
                return None
            if token.kind == "function" and self.tokens[k + 1].text not in ("(", "["):
                return None  # the mod may belong to the body of a sum
            if token.gap == "\n" and follows_operand and token.text not in _OPERATORS:
                return None
            if token.text in ("+", "-") and follows_operand:
                summand, is_sum = set(), True
            stop = self.matches.get(k, k) + 1
            summand.update(inner.kind for inner in self.tokens[k:stop])
            has_term, k = has_term or "sequence" in summand, stop
        return None
