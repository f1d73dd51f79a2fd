"""What stands around a pasted formula without being part of it.

Wrappers are overwritten with spaces, so no character moves and a caret still points into the original. What is not
recognised stays, and the grammar refuses it. Every pattern has a bounded length or cannot backtrack, so the time is
linear.
"""

from __future__ import annotations

import re

from zseq.expressions.source import Source
from zseq.text.pasted.credits import QUALIFIERS, credits
from zseq.text.pasted.markup import blank, without_markup

_LABEL_WORD = (
    r"conjectur(?:ed {1,3}to {1,3}be|es?|ed|al|ally)|empirical(?:ly)?|apparently|evidently|it (?:appears|seems) that"
    r"|(?:[dp]-finite|[dp]-recursive|holonomic)(?: {1,3}with(?= {1,3}rec))?"
    r"|(?:linear )?recurr?[ea]n?ces?(?: relations?)?"
    r"|recursion|formula|theorem|definition|let|define|base cases?|(?:recursive|inductive) (?:case|step)"
    r"|\((?:of )?order [0-9]{1,4}\)"
)
_LABELS = (
    r"(?i)(?:^|(?<=[.,;:\r\n]))[ \t\ufeff]*"
    rf"(?:(?:{_LABEL_WORD})(?: *:(?!=) *|[ \t]+(?![ \t=:])|(?=[\r\n]))){{1,8}}"
)
_TITLE = (
    r"([^:：=<>≤≥≠≡∈|∣\r\n]{1,240}?)"
    r"(?:[:：](?!=)|(?:(?<=[ -]sequence)|(?<= numbers))(?:[,;.](?=\s)|(?= [a-z]\(n)))"
)
#: The brace that opens a set of equations, when a copy has lost its partner.
_LONE_BRACE = r"\s*(\{) ?[A-Za-z]\([0-9]+\) ?=[^}]*$"
#: A title must say what it names. Other words before a colon, such as "Bisection", may change what the formula means.
_NAMING = (
    rf"\b(?:{_LABEL_WORD}|numbers?|sequences?|series|problem|model|puzzle|equations?|relations?|identity|function"
    r"|factorials?|permutation|variant|variation|rabbits|defined|satisfies|example|exercise|solution|lemma|claim"
    r"|\w+nacci|lucas|pell|catalan|motzkin|padovan|perrin|jacobsthal|bell|bernoulli|stern|josephus|hanoi"
    r"|squares|cubes|derangements|(?:quick|merge) ?sort)\b|\btransform of\b"
)
_NOT_A_TITLE = (
    # The grammar reads these, or must refuse them.
    r"^\W*(?:for|with|given|where|start\w*|begin\w*|initial\w*|(?:the )?first \w+ (?:terms|values)"
    r"|then|thereafter|else|all|any|each|every|from|at|on|in|after|before|over|since|integers?|and|or)\b(?!-)"
    r"|\b[eo]?\.?g\.?f\b|generating function|\bexpansion of\b|[a-z][(\[_]\{?[a-z][)\]}]"
    # The formula is then of another sequence than the one that these refer to.
    rf"|^(?!(?:(?:the|an?) )?(?:{_LABEL_WORD}|(?:general |n-?th )?terms?|rule|equations?)\W+(?:of|for|in)\b)"
    r".*\b(?:of|in|from) (?:(?:the|this|that|these|those|its|our|an?|above|same|given|original|previous) ){0,3}"
    r"(?:sequences?|numbers|series|terms)(?: above| below)?\W*$"
    # These say where, or how nearly, the formula holds.
    rf"|\b(?:{QUALIFIERS}|index|indices|(?:even|odd)-indexed terms|positions?|cases?"
    r"|divides|divisible|multiple of|offset)\b"
    r"|\b(?:holds?|valid|true|beyond|onwards?|past|bounds?|estimates?|greater|less|smaller|bigger|larger)\b"
    r"|\bfor (?!the |an? |(?-i:[A-Z]))|\bfor the (?:first|last|other|remaining)|\b(?:from|after) the \w+ (?:term|value)"
    r"|^(?!numbers? of ).*(?<![\w*(.'’-])(?-i:[b-z])(?![\w!.'’()*+-])"
    r"|\b(?:for|at|with) (?:all|any|each|every|some|most|small|big|primes?|squares?|powers|multiples|[a-z]\b(?! \w{4}))"
    r"|\b[b-z] (?:is|an?|in|prime|composite|square|from)\b(?! A\d)"
    r"|\b(?:even|odd|prime|composite|square|(?:non-?)?(?:positive|negative|zero))\b"
    r"(?![ -](?!terms|values|entries|places|steps|rows|arguments|ones)[a-z-]{4})"
)


def is_title(text: str) -> bool:
    """Whether these words can only name the sequence or the formula, and state no condition."""
    balanced = all(text.count(left) == text.count(right) for left, right in ("()", "[]", "{}"))
    return (
        balanced and bool(re.search(_NAMING, text, re.IGNORECASE)) and not re.search(_NOT_A_TITLE, text, re.IGNORECASE)
    )


def _without_titles(text: str) -> str:
    space, title, end = re.compile(r"[\s\ufeff]*"), re.compile(_TITLE), 0
    while (gap := space.match(text, end)) and (found := title.match(text, gap.end())) and is_title(found[1]):
        end = found.end()
    return blank(text, [(0, end)])


def unwrap(source: Source, text: str) -> str:
    """The text with its wrappers blanked out. Labels of series, such as "G.f.:", say what follows, and stay."""
    text = without_markup(source, text)
    text = _without_titles(blank(text, credits(text)))
    text = blank(text, [label.span() for label in re.finditer(_LABELS, text)])
    brace = re.match(_LONE_BRACE, text)
    return blank(text, [brace.span(1)]) if brace else text
