"""The grammar of a generating function.

series = label ["is" | ":" | "="] [name "(" variable ")" "="] sum ["in powers of" variable]
label  = "Expansion of" [kind] | kind
kind   = "G.f." | "O.g.f." | "E.g.f." | ["ordinary" | "exponential"] "generating function"

It may stand anywhere among the clauses of a text. Its names are its own, so it is cut out before the rest is read.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import pairwise, takewhile
from typing import NamedTuple

from zseq.errors import brief
from zseq.expressions.functions import BY_SPELLING, ELEMENTARY
from zseq.expressions.series import INFINITY, Series
from zseq.expressions.source import Source, reading
from zseq.expressions.statement import Statement, add_value
from zseq.expressions.tree import Known, Node, node
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.text import named_elements
from zseq.text.clause_grammar import ClauseParser, Values
from zseq.text.expression.grammar import ExpressionParser
from zseq.text.modulus_grammar import modulus_over
from zseq.text.names import expression_tokens, free_names, resolve
from zseq.text.sums.spellings import BINDERS
from zseq.text.survey import KEYWORDS
from zseq.text.tokens import Token, match_brackets, tokenize

# These match the tokens in lower case, each followed by a space.
_KIND = (
    r"(?:(?P<letter>[eo]) \. )?g \. f (?:\. |(?=[:=] ))|(?P<initial>[eo]?)gf (?=: )"
    r"|(?:(?P<adjective>exponential|ordinary) )?generating function "
)
_LABEL = (
    r"(?<![^ ])(?:(?:with|and|has) )?(?:(?:the|its) )?"
    r"(?P<expansion>(?:(?:taylor|maclaurin|laurent|power) )?(?:series )?expansion of (?:the )?)?"
    rf"(?:(?P<kind>{_KIND})|(?(expansion)|(?!)))(?:is )?(?:given by )?(?:[:=] )?"
)
_STOPS = (".", ";", ",", ":", "with", "where", "and", "for", "in", "offset", "starting")
_OPERATORS = ("+", "-", "*", "/", "^", "=")
_PROSE = "These words may change what the generating function means. Remove them, if they do not."
_IMPLICIT = "An equation for a generating function is not solved. Give the function itself, or a recurrence."


class _Label(NamedTuple):
    start: int
    stop: int
    #: None if it does not say.
    exponential: bool | None


class _SeriesParser(ExpressionParser[E]):
    endless: Node | None = INFINITY

    def rational(self, tree: Node) -> Node:
        """A series may take a root or a power with a parameter in it, as in (1 + x)^t."""
        return tree

    def _power(self) -> Node:
        tree = super()._power()
        if tree.op == "power":
            base, exponent = tree.args
            is_e = base.op == "constant" and base.constant.text == "exp(1)"
            if is_e or (base.op == "elementary" and base.name == "exp" and base.args[0].value == 1):
                return node("elementary", exponent, value="exp", at=base.at)
        return tree


def _find_label(tokens: list[Token]) -> _Label | None:
    if not any(token.text.lower() in ("f", "gf", "egf", "ogf", "generating", "expansion") for token in tokens):
        return None
    words = "".join(f"{token.text.lower()} " for token in tokens)
    match = re.search(_LABEL, words)
    if not match:
        return None
    exponential = (match["letter"] or match["initial"] or match["adjective"] or "o").startswith("e")
    start, stop = (words.count(" ", 0, end) for end in match.span())
    return _Label(start, stop, exponential if match["kind"] else None)


def _is_modulus(tokens: list[Token], i: int) -> bool:
    """Whether "(mod 10)" starts here, or "mod 10" with nothing but numbers after it."""
    i += tokens[i].text == "("
    if tokens[i].text.lower() not in ("mod", "modulo"):
        return False
    rest = takewhile(lambda token: token.text.lower() not in _STOPS, tokens[i + 1 : i + 32])
    return tokens[i + 1].kind == "number" and all(token.kind != "name" for token in rest)


def _end(source: Source, tokens: list[Token], start: int) -> int:
    """The position after the expression that begins at `start`."""
    matches, i = match_brackets(source, tokens), start
    has_binder = False  # then a bare mod may belong to the summand
    while tokens[i].kind != "end" and tokens[i].text.lower() not in _STOPS and tokens[i].text not in (")", "]", "}"):
        if i > start and tokens[i].gap == "\n" and not {tokens[i - 1].text, tokens[i].text} & set(_OPERATORS):
            break
        has_binder = has_binder or tokens[i].text.lower() in BINDERS
        if i > start and _is_modulus(tokens, i) and (tokens[i].text == "(" or not has_binder):
            break
        i = matches.get(i, i) + 1
    return i


def _spell_e(tokens: list[Token], taken: set[str | None]) -> list[Token]:
    """Write the base of e^x as exp(1)."""
    spelled = []
    for token, after in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        if token.text in ("e", "E") and token.text not in taken and after.text == "^":
            rest = [Token("symbol", "(", token.at), Token("number", "1", token.at), Token("symbol", ")", token.at)]
            spelled += [token._replace(text="exp"), *rest]
        else:
            spelled.append(token)
    return spelled


def _read(
    source: Source, tokens: list[Token], label: _Label, field: BaseField[E], known: Mapping[str, Known]
) -> tuple[Series, int]:
    """The series after a label, and the position after it."""
    start, name, variable = label.stop, None, None
    if label.stop and tokens[start].text.lower() in ("of", "for"):
        raise source.error(tokens[start].at, _PROSE)
    head = tokens[start : start + 5]
    shape = [token.kind if token.kind == "name" else token.text for token in head]
    if shape == ["name", "(", "name", ")", "="] and head[0].text.lower() not in (*ELEMENTARY, "sqrt", head[2].text):
        start, name, variable = start + 5, head[0].text, head[2].text
    stop = after = _end(source, tokens, start)
    for token in tokens[start:stop]:
        if token.text == name or token.text.lower() in ("satisfies", "satisfying"):
            raise source.error(token.at, _IMPLICIT)
    if [token.text.lower() for token in tokens[stop : stop + 3]] == ["in", "powers", "of"]:
        named, after = tokens[stop + 3], stop + 4
        if named.kind != "name" or variable not in (None, named.text):
            raise source.error(named.at, "Expected the variable of the series here.")
        if _end(source, tokens, after) != after:
            raise source.error(tokens[after].at, "A series is expanded in powers of its variable alone. Substitute.")
        variable = named.text
    if variable in field.generators and field.symbolic != "open":
        raise source.error(tokens[start].at, f"{brief(variable)} is both the variable and a generator. Rename one.")
    own = _spell_e([*tokens[start:stop], Token("end", "", tokens[stop].at, " ")], {variable, *named_elements(field)})
    own = expression_tokens(source, own, field, index=variable, known=known, elementary=True)
    with reading(source):
        parser = _SeriesParser(source, own, field)
        tree = parser.sum()
    if parser.sees("="):
        raise parser.fail('This is a second "=" in one generating function. Keep one side.')
    if parser.peek().kind != "end":
        raise parser.expected("the end of the generating function")
    return Series(tree, bool(label.exponential), variable or _variable(source, own, tree, field)), after


def _variable(source: Source, tokens: list[Token], tree: Node, field: BaseField[E]) -> str:
    """The variable, where the text does not declare it. A long name is more likely a word or a sequence."""
    remedy = 'Name the variable, as in "... in powers of x".'
    if "index" not in tree.holds:
        if "constant" in tree.holds:
            raise source.error(tree.at, f"This holds generators of the field, but no variable. {remedy}")
        return next(name for name in (*"xztq", "x0") if name not in named_elements(field))
    token = next(token for token in tokens if token.kind == "index")
    if len(token.text) > 1 or token.text in "ABCDEFGIei":
        raise source.error(token.at, f"{brief(token.text)} may not be meant as the variable. {remedy}")
    return token.text


def split_series(
    source: Source, tokens: list[Token], field: BaseField[E], known: Mapping[str, Known]
) -> tuple[Series | None, list[Token]]:
    """The generating function of a text, if it has one, and the tokens of all else."""
    label = _find_label(tokens)
    if label is None:
        return None, tokens
    before, first = tokens[: label.start], tokens[label.start]
    joined = first.gap == "\n" or first.text.lower() in ("with", "and")
    other_kind = len(before) == 2 and before[0].kind == "name"  # as in "L.g.f."
    if other_kind or (before and not joined and before[-1].text not in (".", ";", ",", ":", "(")):
        raise source.error(before[0].at, _PROSE)
    series, stop = _read(source, tokens, label, field, known)
    after = tokens[stop:]
    if before and before[-1].text == "(" and after[0].text == ")":
        before, after = before[:-1], after[1:]
    if second := _find_label(after):
        raise source.error(after[second.start].at, "This is a second generating function. Keep one.")
    return series, [*before, Token("symbol", ";", first.at), *after]


def series_statement(
    source: Source, series: Series, tokens: list[Token], field: BaseField[E], start: int | None
) -> Statement[E] | None:
    """The statement, if these other tokens of the text hold at most values. With an equation among them, None."""
    taken = {*(() if field.symbolic == "open" else named_elements(field)), *KEYWORDS, "sqrt", *BY_SPELLING}
    names = [(token, after) for token, after in pairwise(tokens) if token.kind == "name" and token.text not in taken]
    if bare := [token for token, after in names if after.text not in ("(", "[", "_")]:
        if any(token.text == "=" for token in tokens):
            return None
        raise source.error(bare[0].at, _PROSE)
    sequence, index = free_names(field, names[0][0].text if names else "a", "n")[:2]
    # Names are told by their use, so the sequence is shown once with its index.
    shown = tokenize(source, f"{sequence}({index});")[:-1]
    resolved = resolve(source, [*shown, *tokens], field)[0][len(shown) :]
    with reading(source):
        parser = ClauseParser(source, resolved, field)
        parser.has_equation = True
        clauses = parser.clauses()
    values: dict[int, E] = {}
    for listed, _ in clauses:
        if not isinstance(listed, Values):
            raise source.error(listed.at, "Only values or a recurrence may stand beside a generating function.")
        for name, n, value in listed.named(sequence):
            if name != sequence:
                raise source.error(listed.at, f"{brief(name)} is a second sequence. Use one name.")
            add_value(field, values, sequence, n if listed.indexed else n + (start or 0), value)
    modulus = modulus_over(field, source, parser.moduli, [0])
    return Statement(
        sequence if values else "a",
        index,
        [],
        values,
        start=start,
        series=series,
        modulus=modulus,
        notice=parser.notice,
    )


def parse_series(source: Source, text: str, exponential: bool, field: BaseField[E]) -> Statement[E]:
    """A generating function alone, with or without its label and a modulus."""
    tokens = tokenize(source, text)
    label = _find_label(tokens)
    if label is None or label.start:
        label = _Label(0, 0, None)
    if exponential and label.exponential is False:
        raise source.error(tokens[0].at, "This label says ordinary, but exponential=True. Remove one of them.")
    series, stop = _read(source, tokens, label, field, {})
    series = series._replace(exponential=exponential or series.exponential)
    extra = next((i for i in range(stop, len(tokens) - 1) if tokens[i].text not in (".", ";", ",")), None)
    if extra is None:
        return Statement("a", "n", [], {}, series=series)
    stated = series_statement(source, series, tokens[extra:], field, None) if _is_modulus(tokens, extra) else None
    if stated is None or stated.values:
        raise source.error(tokens[extra].at, "Expected the end of the series. For a text that says more, use solve.")
    return stated
