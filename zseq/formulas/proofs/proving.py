"""`prove`: whether an identity holds, and if not, where it first fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

from zseq.errors import LimitError, UndecidableError, UndefinedTermError, UnderdeterminedError, brief, require
from zseq.expressions.known import known_sequences
from zseq.fields.base import BaseField, same_field
from zseq.fields.choice import as_field
from zseq.fields.modular import Zmod
from zseq.fields.protocols import E, Field
from zseq.fields.rationals import RATIONALS
from zseq.formulas.proofs.claims import Claim, claims_of
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.text.identity_grammar import Identity, parse_identity

_NEAR = Span(-4, 4)


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `prove` found: it is true if the identity holds, and otherwise has a `counterexample`.

    >>> verdict = prove("Fibonacci(n) = n for n >= 0")
    >>> bool(verdict), verdict.counterexample
    (False, 2)
    """

    #: The failing index nearest to 0, the positive one of two. None if the identity holds.
    counterexample: int | None

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __repr__(self) -> str:
        return "Verdict(True)" if self else f"Verdict(False, counterexample={brief(self.counterexample)})"


def _distance(n: int) -> tuple[int, bool]:
    return abs(n), n < 0


def _nearest_failure(claims: Sequence[tuple[Claim[E], Span]]) -> int | None:
    """A claim that cannot be settled is tried again at the end, on what is nearer than the best failure of the rest."""
    best: int | None = None

    def improved(claim: Claim[E], span: Span) -> int | None:
        if best is not None:
            span = span.meet(Span(1 - abs(best), abs(best) - (best >= 0)).preimage(*claim.line))
        found = claim.first_failure(span)
        return best if found is None else claim.n(found)

    unsettled = []
    for claim, span in claims:  # so that a near failure spares every far term
        with suppress(LimitError):
            best = improved(claim, span.meet(_NEAR))
    for claim, span in claims:
        try:
            best = improved(claim, span)
        except (UndecidableError, LimitError, UndefinedTermError, UnderdeterminedError):
            unsettled.append((claim, span))
    for claim, span in unsettled:
        best = improved(claim, span)
    return best


def _require_defined(identity: Identity, claims: Sequence[tuple[Claim[E], Span]]) -> None:
    index = identity.index_name
    if identity.has_range:
        gaps = [(claim, t) for claim, span in claims if (t := claim.first_undefined(span)) is not None]
        if gaps:
            claim, t = min(gaps, key=lambda gap: _distance(gap[0].n(gap[1])))
            raise UndefinedTermError(
                f"The sides agree wherever both are defined, but at {index} = {brief(claim.n(t))} "
                f"{claim.why_undefined(t)}. Leave such {index} out of the range, or give no range."
            )
    elif not any(claim.is_defined_somewhere(span) for claim, span in claims):
        claim, _ = claims[0]
        raise UndefinedTermError(
            f"There is no {index} at which both sides are defined, so there is nothing to prove. "
            f"At {index} = {claim.n(0)}, for one, {claim.why_undefined(0)}."
        )


def _field_of(sequences: Iterable[object]) -> BaseField[Any]:
    fields = [core_of(x).field for x in sequences if isinstance(x, ZVector)]
    return reduce(same_field, fields) if fields else RATIONALS


def prove(
    text: str, /, *, field: Field[Any] | None = None, **sequences: ZVector[Any] | Callable[[int], object]
) -> Verdict:
    """Decide an identity in one index, between sequences that are passed by name or built in. True is a proof.

    With no range in the text, it speaks of every n where both sides are defined. What it cannot decide is an
    `UndecidableError`. It is read in `field`, by default that of the sequences, or modulo the number in a closing
    `(mod m)`.

    >>> fib = solve("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1")
    >>> prove("Sum_{k=0..n} F(k)^2 = F(n)F(n+1)", F=fib)
    Verdict(True)
    >>> prove("F(-n) = F(n)", F=fib)
    Verdict(False, counterexample=2)
    """
    require(text, str, "The identity", 'text such as "F(2n) = F(n)L(n)"')
    ring = _field_of(sequences.values()) if field is None else as_field(field)
    identity = parse_identity(text, ring, known_sequences(sequences))
    if identity.modulus:
        ring = as_field(Zmod(identity.modulus))
    links = [list(claims_of(identity, left, right, ring)) for left, right in pairwise(identity.sides)]
    counterexample = _nearest_failure([claim for link in links for claim in link])
    if counterexample is None:
        for link in links:
            _require_defined(identity, link)
    return Verdict(counterexample)
