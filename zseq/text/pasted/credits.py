"""Signatures, citations, and notes on who found or proved a formula.

The text is cut into pieces: names, dates, references, punctuation and a closed list of words. Anything else, such as a
number, a relation or another word, breaks a run of them. A credit is part of a run: it starts where a formula can end,
and holds a cue that only a credit would. So a note that says anything about the terms is never taken for one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

#: Words that limit or deny a statement, even where their capital makes them look like a name.
QUALIFIERS = (
    "if|iff|when|whenever|while|unless|until|except|excluding|only|provided|assum\\w+|suppos\\w+|otherwise|mod|modulo"
    "|not|never|false|wrong|incorrect|fails?|disproved|asymptotic\\w*|approx\\w*|roughly|almost|eventually|large"
    "|sometimes|up to|rounded|truncated|negated|doubled|halved|reversed"
)
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.?"
_DATE = rf"(?:{_MONTH}\s{{1,2}}(?:\d\d?,?\s{{1,2}})?|\d\d?\s{_MONTH},?\s)\d{{4}}|\d{{4}}-\d\d-\d\d"
_PLACES = "eqs?|eqn|equation|formula|theorem|thm|lemma|corollary|prop|proposition|table|section|chapter|ch|page|pp?|vol"
_CUES = (
    "corrected|proved|proven|proof|verified|confirmed|checked|conjecture[ds]?|empirical|added|edited|simplified|amended"
    "|rewritten|communicated|contributed|submitted|discovered|found|observed|noted|suggested|derived|obtained|follows"
    "|due to|see|cf|adapted(?: to (?:the )?(?:new )?offset)?|used for computations"
)
_WORDS = (
    "by|from|in|of|the|and|also|this|is|was|using|via|with thanks to|thanks to|after|et al|easily|above|below|typo"
    "|formula[es]?|recurrence|generating function|paper|article|book|link|links|reference|comment|algorithm|method"
    "|technique|induction|dissertation|thesis|his|her|their|[0-9](?:st|nd|rd|th)"
)
_PARTICLES = "van|von|der|den|de|del|della|da|das|dos|di|du|la|le|ten|ter|bin|al|el|y"
_LETTERS = r"[^\W\d_](?:[^\W\d_]|[\u0300-\u036f]|['’-](?=[^\W\d_])){0,40}"
_PIECE = (
    rf"(?P<date>{_DATE})(?!\d)|(?P<person>(?<![\w)\]}}])_[^\W\d_][^_=<>+*/^\d\r\n]{{1,60}}_(?!\w)|~~~~?)"
    rf"|(?P<cue>(?i:{_CUES})(?![\w(\[])|(?<=\()(?i:start|end)(?=\))|https?://[^\s)\]]{{1,300}}"
    r"|(?<=\()[\w.-]{1,40}(?:@|\(AT\))[\w.-]{1,60}(?=\))"
    rf"|arXiv: ?[0-9.v]{{9,14}}|(?i:{_PLACES})(?:\. ?| )(?:\([0-9.]{{1,9}}\)|[0-9]{{1,4}}(?:[.-][0-9]{{1,4}}){{0,3}}))"
    rf"|(?P<word>(?i:{_WORDS})(?![\w(\[-])|(?:{_PARTICLES}|&)(?= ))|(?P<kind>numbers|sequence)\b"
    rf"|(?P<entry>A[0-9]{{6}})(?![\w(\[])|(?P<year>(?:1[6-9]|20)[0-9]{{2}})(?![0-9])"
    rf"|(?P<initial>[^\W\d_]\.(?:-[^\W\d_]\.)?)(?!\.)|(?P<name>(?:d['’])?{_LETTERS})"
    r"|(?P<open>[(\[])|(?P<close>[)\]])|(?P<dash>[-–—]{1,2})|(?P<stop>[.,;:])|(?P<line>[\r\n])|(?P<other>[0-9]+|\S)"
)


def is_prose(word: str) -> bool:
    """Whether a word is one that notes on a formula use, and so no likely name for a quantity."""
    return bool(re.fullmatch(f"{_CUES}|{QUALIFIERS}|typo", word.lower()))


class _Piece(NamedTuple):
    #: The group of `_PIECE`.
    kind: str
    start: int
    stop: int


def _kind(text: str, found: re.Match[str], run: list[_Piece]) -> str:
    """What a piece is, now that its capitals and its neighbours are seen."""
    kind, word = found.lastgroup or "other", found[0]
    if kind in ("name", "initial"):
        capital = word[0].isupper() or word[1:2] in ("'", "’")
        applied = kind == "name" and (len(word) == 1 or text.startswith(("(", "[", "_"), found.end()))
        return kind if capital and not applied and not re.fullmatch(QUALIFIERS, word.lower()) else "other"
    if kind == "person" and word[0] == "_" and re.search(r" [a-z]{1,9}_$", word):  # it may be emphasis
        return kind if re.compile(rf",? (?:{_DATE})").match(text, found.end()) else "other"
    if kind == "year":
        named = any(piece.kind in ("name", "person") for piece in run[-4:])
        return "date" if named and run[-1].kind != "dash" else "other"
    return kind


def _runs(text: str) -> Iterator[tuple[list[_Piece], bool]]:
    """Each longest run of pieces that a credit may have, and whether it ends its line."""
    run: list[_Piece] = []
    for found in re.finditer(_PIECE, text + "\n"):
        kind = _kind(text, found, run)
        if kind not in ("other", "line"):
            run.append(_Piece(kind, *found.span()))
        elif run:
            yield run, kind == "line"
            run = []


def _is_signed(run: list[_Piece], i: int) -> bool:
    """Whether a name of several parts starts here, with a date after it. After a dash, one part may be a term."""
    for parts, piece in enumerate(run[i : i + 12]):
        if piece.kind not in ("name", "initial", "word"):
            after = [later.kind for later in run[i + parts : i + parts + 3] if later.kind not in ("stop", "open")]
            return parts > 1 and after[:1] == ["date"]
    return False


def _opens(text: str, run: list[_Piece], i: int) -> bool:
    """Whether a credit can start with this piece, and take nothing from the formula before it."""
    kind, start, _ = run[i]
    near = text[max(0, start - 200) : start]
    before = near.rstrip().lstrip("\ufeff")[-1:]
    stopped = before in ("", ".") and not near.rstrip().endswith("..")
    if kind in ("stop", "close", "date") or (before and not stopped and not near[-1].isspace()):
        return False
    if kind == "open":
        return stopped or before not in "+-*/^="
    if kind == "dash":
        following = run[i + 1].kind if i + 1 < len(run) else ""
        return stopped or following in ("person", "cue") or _is_signed(run, i + 1)
    if kind == "name":
        return stopped and (_is_signed(run, i) or "date" in [piece.kind for piece in run[i + 1 : i + 3]])
    starts_line = near.rstrip(" \t").endswith(("\n", "\r"))
    return (
        stopped or kind == "person" or (kind == "cue" and before in ",;") or (starts_line and kind in ("cue", "word"))
    )


def _is_cue(text: str, run: list[_Piece], i: int) -> bool:
    kind, start, stop = run[i]
    before = run[i - 1].kind if i else ""
    if kind == "name":  # A. Author, Ann Author, Author and Other, or a key such as [Knuth]
        if re.search(r"(?:[a-z]{3}ed|ive|ly)$", text[start:stop]):  # [Squared] names nobody
            return before == "initial"
        earlier = text[max(0, start - 50) : start]
        signs = re.search(r"\. ?[-–—]+ ?\S+ (?:\S+ )?$", earlier) and before in ("name", "word")
        key = text.startswith("]", stop) and re.search(r"\[(?:[^\]]+ (?:and|&) )?$", earlier)
        return before == "initial" or bool(signs or (key and stop - start > 3))
    if kind in ("kind", "entry"):  # (Pell numbers), (A000129)
        return before in ("name", "open") and text.startswith((")", "]"), stop)
    return kind in ("date", "person", "cue")


def _extent(text: str, run: list[_Piece], first: int, ends_line: bool) -> int:
    """Where the credit that starts at `first` stops: at `first` if there is none."""
    depth, cued, stop = 0, False, first
    for i in range(first, min(len(run), first + 120)):
        kind, word = run[i].kind, text[run[i].start : run[i].stop]
        depth += (kind == "open") - (kind == "close")
        parity = word.lower() in ("even", "odd", "prime", "primes") and run[i - 1].kind not in ("name", "initial")
        sentence = kind == "name" and i > first and text[run[i - 1].start] == "." == text[run[i].stop : run[i].stop + 1]
        if depth < 0 or parity or sentence:
            break
        cued = cued or _is_cue(text, run, i)
        ends = kind in ("date", "person", "close") or (ends_line and i == len(run) - 1)
        if cued and not depth and (ends or (word == ":" and stop == i)):
            stop = i + 1
    return stop


def credits(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the credits, in order."""
    if not re.search(r"[^\W\d_]{3}|_ ?,|~~~|A[0-9]{6}", text):
        return
    for run, ends_line in _runs(text):
        i, failures = 0, 0
        while i < len(run) and failures < 4:
            opens = _opens(text, run, i)
            stop = _extent(text, run, i, ends_line) if opens else i
            if stop > i:
                yield run[i].start, run[stop - 1].stop
            failures += opens and stop == i
            i = max(stop, i + 1)
