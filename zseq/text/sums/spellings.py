"""Where a sum or product states its variables, found from the tokens alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from zseq.expressions.tree import Binder
from zseq.text.tokens import Token

#: By their spellings, in lower case. Those that end in "div" are PARI's, and run over divisors.
BINDERS: dict[str, Binder] = {
    **dict.fromkeys(["sum", "add", "sumdiv"], "sum over"),
    **dict.fromkeys(["product", "prod", "mul", "proddiv"], "product over"),
}
INFINITIES = ("infinity", "infty", "inf", "oo")
#: Words that have a meaning only among the limits of a sum.
LIMIT_WORDS = ("to", "divides", *INFINITIES)
RELATIONS = ("=", "<", "<=", ">", ">=", "!=", "|", "divides")
OPENERS = ("(", "[", "{")


class Header(NamedTuple):
    """Each range holds positions of tokens."""

    #: The parts between commas that describe the variables.
    limits: list[range]
    #: The summand, if it stands within the same brackets.
    body: range | None
    #: The position after the closing bracket.
    stop: int


def outer(matches: Mapping[int, int], part: range) -> list[int]:
    """The positions in a part that are outside further brackets."""
    found, i = [], part.start
    while i < part.stop:
        found.append(i)
        i = matches.get(i, i) + 1
    return found


def pieces(tokens: Sequence[Token], matches: Mapping[int, int], opener: int) -> list[range]:
    """What stands between the commas in these brackets."""
    inside = outer(matches, range(opener + 1, matches[opener]))
    cuts = [opener, *(i for i in inside if tokens[i].text in (",", ";", ":", "and")), matches[opener]]
    parts = [range(before + 1, after) for before, after in pairwise(cuts)]
    return [part for part in parts if part]


def header(tokens: Sequence[Token], matches: Mapping[int, int], i: int) -> Header | None:
    """The header after position `i`, if a sum or product begins there. `sum(n)` may be a term of a sequence."""
    if tokens[i].text.lower() not in BINDERS:
        return None
    subscript = tokens[i + 1].text == "_"
    opener = i + 2 if subscript else i + 1
    if tokens[opener].text not in OPENERS:
        return None
    parts, stop = pieces(tokens, matches, opener), matches[opener] + 1

    def is_limit(part: range) -> bool:
        return any(tokens[j].text in (*RELATIONS, "odd", "even") for j in outer(matches, part))

    def is_tuple(part: range) -> bool:
        return matches.get(part.start) == part.stop - 1 and len(pieces(tokens, matches, part.start)) > 1

    if len(parts) < 2:
        return Header(parts, None, stop) if parts and is_limit(parts[0]) else None
    if not subscript and not is_limit(parts[0]) and (is_tuple(parts[1]) or is_limit(parts[1])):
        return Header(parts[1:], parts[0], stop)
    ranged = any(tokens[j].text in ("..", "...", "to") or tokens[j].text in RELATIONS[1:] for j in parts[0])
    if is_limit(parts[-1]) or tokens[parts[-2].start].text in ("..", "...") or (len(parts) == 2 and not ranged):
        return Header(parts, None, stop)
    return Header(parts[:-1], parts[-1], stop)


def declared(tokens: Sequence[Token], found: Header) -> set[str]:
    """The names that stand where only a variable does, as k in `k=0..n`, `0<k<n`, `k|n` and `(k, 0, n)`."""
    names = set()
    for part in found.limits:
        first = part.start + (tokens[part.start].text in OPENERS)
        is_last = part is found.limits[-1] and tokens[found.limits[0].start + 1].text != "="  # not in sum(k=1, n, f)
        if tokens[first + 1].text in (*RELATIONS, ",") and (len(part) > 1 or is_last):
            names.add(tokens[first].text)
        for j in part[1:-1]:
            if tokens[j - 1].text in RELATIONS and tokens[j + 1].text in RELATIONS:
                names.add(tokens[j].text)
    return names
