"""The grammar of an identity: one chain of equal expressions, with conditions on the index before or after it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from zseq.errors import ParseError, UndecidableError
from zseq.expressions.domains import Domain
from zseq.expressions.evaluation import is_in_field
from zseq.expressions.source import Source, reading
from zseq.expressions.tree import Known, Node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import is_rationals
from zseq.lazy.support import EVERYWHERE
from zseq.text.clause_grammar import ClauseParser, Relation
from zseq.text.condition_grammar import ADJECTIVES, INTRODUCTIONS, QUANTIFIERS, Condition
from zseq.text.expression.cursor import COMPARISONS
from zseq.text.modulus_grammar import Modulus
from zseq.text.names import expression_tokens
from zseq.text.tokens import Token, tokenize


class Identity(NamedTuple):
    source: Source
    index_name: str
    sides: list[Node]
    #: Disjoint parts of the set of indices that it speaks of.
    domains: list[Domain]
    #: Whether the text gives a range, and so claims that its sides are defined on all of it.
    has_range: bool
    #: If the sides are only claimed to be congruent, by what number.
    modulus: int | None


class _IdentityParser(ClauseParser[E]):
    _has_relation = False

    def _clause(self) -> Relation | Condition:
        at = self.peek().at
        if self.accept(*INTRODUCTIONS) or self._sees_bare_condition():
            return self.condition()
        if self._has_relation:
            raise self.fail("An identity is one chain such as A = B = C, with conditions. Prove others separately.")
        self._has_relation = True
        sides = [self.sum()]
        while sign := self.accept("="):
            if not any(side.op == "mod" for side in sides):
                self.mark_congruence(sign)
            sides.append(self.sum())
        self.accept_congruence()
        if self.sees(*COMPARISONS, "!="):
            raise self.fail("Only equalities can be proved. If a range starts here, put a comma before it.")
        if len(sides) == 1:
            raise self.expected('"=" and another side')
        return Relation(at, sides)

    def _sees_bare_condition(self) -> bool:
        if self._has_relation:
            return self.peek().kind != "function" and self.sees_condition()
        follows_index = self.peek().kind == "index" and self.sees(*COMPARISONS, *ADJECTIVES, "is", "!=", ahead=1)
        return follows_index or self.sees(*QUANTIFIERS, *ADJECTIVES)


def _resolved(source: Source, tokens: list[Token], field: BaseField[E], known: Mapping[str, Known]) -> list[Token]:
    """A name that has no meaning is a sequence that was not passed, or else a second variable."""
    try:
        return expression_tokens(source, tokens, field, known=known)
    except ParseError as error:
        i = next((i for i, token in enumerate(tokens) if token.at == error.position and token.kind == "name"), None)
        if i is None or len(name := tokens[i].text) > 1 or name == "N":
            raise ParseError(str(error).replace(*_advice(tokens, i)), error.position) from None
        if tokens[i + 1].text in ("(", "[", "_"):
            raise source.error(tokens[i].at, f"{name} is not a known sequence. Pass it as {name}=....") from None
        message = (
            f"{name} is a second free variable, and only one can be decided. Put a number in its place. If it is a "
            "parameter, in no index or exponent, pass field=Symbolic()."
        )
        raise UndecidableError(str(source.error(tokens[i].at, message))) from None


def _advice(tokens: list[Token], i: int | None) -> tuple[str, str]:
    """How an equation takes a sequence, and how `prove` does."""
    name = "" if i is None else tokens[i].text
    return f"known={{{name!r}: ...}}", f"{name}=..."


def _varying_divisor(tree: Node) -> Node | None:
    waiting = [tree]
    while waiting:
        tree = waiting.pop()
        if tree.op == "inverse" and not tree.is_fixed:
            return tree
        waiting += [arg for i, arg in enumerate(tree.args) if is_in_field(tree, i)]
    return None


def _modulus(source: Source, moduli: Sequence[Modulus], relation: Relation, field: BaseField[E]) -> int | None:
    """The modulus of a congruence, unless the field already reduces by it."""
    if not moduli:
        return None
    at, value, _ = moduli[-1]
    if len(moduli) > 1:
        raise source.error(at, "A congruence has one modulus. Prove it for each separately.")
    if value == field.modulus:
        return None
    if not is_rationals(field):
        raise source.error(at, f"This modulus does not agree with {field!r}. Give the sequences over QQ.")
    if divisor := next(filter(None, map(_varying_divisor, relation.sides)), None):
        message = "This divisor may share a factor with the modulus, so residues do not decide it. Multiply it out."
        raise UndecidableError(str(source.error(divisor.at, message)))
    return value


def parse_identity(text: str, field: BaseField[E], known: Mapping[str, Known]) -> Identity:
    source = Source(text)
    tokens = _resolved(source, tokenize(source, text), field, known)
    with reading(source):
        parser = _IdentityParser(source, tokens, field)
        clauses = [clause.content for clause in parser.clauses()]
    relation = next((clause for clause in clauses if isinstance(clause, Relation)), None)
    if relation is None:
        raise source.error(0, "There is no identity here. Write one such as Sum_{k=1..n} k = n(n+1)/2.")
    domains, has_range = [Domain()], False
    for clause in clauses:
        if isinstance(clause, Condition):
            domains = [domain for domain in clause.restrict(domains) if not domain.is_empty]
            has_range = has_range or clause.word == "everywhere" or clause.domain.span != EVERYWHERE
            if not domains:
                raise source.error(clause.at, "No integer satisfies all the conditions.")
    index = next((token.text for token in tokens if token.kind == "index"), "n")
    modulus = _modulus(source, parser.moduli, relation, field)
    return Identity(source, index, relation.sides, domains, has_range, modulus)
