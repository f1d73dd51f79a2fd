"""Sequences that a text uses by name: the user's `known=`, and the Fibonacci and Lucas numbers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Rational
from typing import Any

from gmpy2 import fib, lucas

from zseq.errors import InputError, UndefinedTermError, brief
from zseq.expressions.tree import Known
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS
from zseq.fields.sympy_domains.text import is_name
from zseq.lazy.core import Core
from zseq.lazy.laws.law import Constant, Law, Lawless, Stretch
from zseq.lazy.laws.shortcut import jumping
from zseq.lazy.support import EVERYWHERE, Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_bits


class _Named:
    """It has one core for each field, made on first use."""

    def __init__(self, name: str, given: object) -> None:
        self.name, self._given = name, given
        self._cores: dict[object, Core[Any]] = {}

    def over(self, field: BaseField[E], /) -> Core[E]:
        if field not in self._cores:
            self._cores.setdefault(field, self._core(field))
        return self._cores[field]

    def _core(self, field: BaseField[E]) -> Core[E]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Named) and self.name == other.name and self._given is other._given

    def __reduce__(self) -> tuple[type[_Named], tuple[str, object]]:
        return type(self), (self.name, self._given)

    def __hash__(self) -> int:
        return hash(self.name)


class _Given(_Named):
    def _core(self, field: BaseField[E]) -> Core[E]:
        given = self._given
        if not isinstance(given, ZVector):
            assert callable(given)
            return Core(field, self._converted(field, given))
        core = core_of(given)
        if core.field == field:
            return core
        residues: Core[Any] | None = core.residues
        if residues is not None and residues.field == field:
            return residues
        if core.field != RATIONALS:
            raise InputError(
                f"The known sequence {self.name} is over {core.field!r}, but the text needs its terms in {field!r}. "
                "Give it over that field, or over QQ. An exponent, an index or an argument is always in QQ."
            )
        plain, origin = self._converted(field, core.term), core.origin or 0

        def law() -> Law[E]:
            return Law(_reduced(field, stretch, plain, origin) for stretch in core.law().stretches())

        # By its law, a far term modulo a prime needs no large number.
        term = jumping(field, plain, law, origin) if field.characteristic else plain
        return Core(field, term, law=law, origin=core.origin)

    def _converted(self, field: BaseField[E], term: Callable[[int], object]) -> Callable[[int], E]:
        def converted(n: int) -> E:
            value = term(n)
            try:
                return field(value)
            except InputError as error:
                # A fraction whose denominator vanishes in the field is undefined, as it is in the text itself.
                kind = UndefinedTermError if isinstance(value, Rational) else InputError
                raise kind(f"The known term {self.name}({brief(n)}) is not in {field!r}. {error}") from None

        return converted


def _reduced(field: BaseField[E], stretch: Stretch[Any], term: Callable[[int], E], origin: int) -> Stretch[E]:
    """A constant rule over QQ holds in another field, as far as it can be run from terms that lie there."""
    span, rule = stretch
    if isinstance(rule, Constant):
        with suppress(InputError, UndefinedTermError):
            recurrence = tuple(map(field, rule.recurrence))
            window = stretch.window(rule.order, origin)
            for n in window:
                term(n)
            if not recurrence or field.is_unit(recurrence[-1]):
                return Stretch(span, Constant(recurrence))
            order = max((lag for lag, c in enumerate(recurrence, 1) if not field.is_zero(c)), default=0)
            return Stretch(Span(window.start + rule.order - order, span.high), Constant(recurrence[:order]))
    return Stretch(span, Lawless.UNDEFINED if rule is Lawless.UNDEFINED else Lawless.UNKNOWN)


class _Golden(_Named):
    """The solutions of a(n) = a(n-1) + a(n-2) that have names, on all of ℤ."""

    def _core(self, field: BaseField[E]) -> Core[E]:
        law = Law([Stretch(EVERYWHERE, Constant((field.one, field.one)))])
        return Core(field, lambda n: self._term(field, n), law=lambda: law, origin=0)

    def _term(self, field: BaseField[E], n: int) -> E:
        is_lucas, size = self.name == "Lucas", abs(n)
        if field.characteristic:
            now, after = field.zero, field.one
            for bit in bin(size)[2:]:
                now, after = now * (after + after - now), now * now + after * after
                now, after = (after, now + after) if bit == "1" else (now, after)
            value = after + after - now if is_lucas else now
        else:
            check_bits(size * 7 // 10, f"This {self.name} number")
            value = field(lucas(size) if is_lucas else fib(size))
        return -value if n < 0 and size % 2 == is_lucas else value


#: By their names in lower case.
BUILT_IN: Mapping[str, Known] = {name.lower(): _Golden(name, None) for name in ("Fibonacci", "Lucas")}


def known_sequences(known: object) -> Mapping[str, Known]:
    """Check the user's `known=`. What this returns may be given to it again."""
    if known is None:
        return {}
    if not isinstance(known, Mapping):
        raise InputError(f'known must map names to vectors or functions, as in {{"F": fib}}, not be {brief(known)}.')
    found: dict[str, Known] = {}
    for name, given in known.items():
        if not isinstance(name, str) or not is_name(name):
            raise InputError(f"A key of known must be a name such as 'F' or 'A000045', not {brief(name)}.")
        if not isinstance(given, ZVector | _Named) and not callable(given):
            raise InputError(
                f"known[{name!r}] must be a ZVector or a function of an integer, not {brief(given)}. "
                "For a list of terms, use ZVector(dict(enumerate(terms)))."
            )
        found[name] = given if isinstance(given, _Named) else _Given(name, given)
    return found
