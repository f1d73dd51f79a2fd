"""The check that makes the zero test sound: generators must be algebraically independent.

Functions that are independent over ℂ, together with constants that are independent over ℚ, are independent over every
number field. So a rational function in them is zero only if its numerator is the zero polynomial.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from zseq.errors import InputError
from zseq.fields.borders import Expression
from zseq.fields.opaque.constants import constants_are_independent
from zseq.fields.opaque.forms import CIRCULAR, HYPERBOLIC, argument_of, radicand_of
from zseq.fields.opaque.functions import functions_are_independent, is_function
from zseq.fields.optional import load_sympy

_AFTERWARDS = "and substitute afterwards with `.subs` on `plain(term)`"


def check_independent(generators: Iterable[Expression]) -> None:
    """Raise an InputError that names the culprits, unless a theorem says that no polynomial relates these."""
    listed = list(generators)
    for generator, times in Counter(listed).items():
        if times > 1:
            raise InputError(f"{_text(generator)} arises in two ways. Write it in the same form throughout.")
    _check(frozenset(listed))


@lru_cache(maxsize=1024)
def _check(unordered: frozenset[Expression]) -> None:
    generators = sorted(unordered, key=str)
    _check_symbols(generators)
    if _are_independent(generators):
        return
    culprits = list(generators)
    for generator in generators:
        fewer = [other for other in culprits if other is not generator]
        if not _are_independent(fewer):
            culprits = fewer
    raise InputError(_refusal(culprits))


def _are_independent(generators: Sequence[Expression]) -> bool:
    constants = [generator for generator in generators if not is_function(generator)]
    functions = [generator for generator in generators if is_function(generator)]
    try:
        return constants_are_independent(constants) and functions_are_independent(functions)
    except ZeroDivisionError:
        return False


def _check_symbols(generators: Sequence[Expression]) -> None:
    named: dict[str, Expression] = {}
    for symbol in {symbol for generator in generators for symbol in generator.atoms(load_sympy().Symbol)}:
        if named.setdefault(str(symbol), symbol) != symbol:
            raise InputError(
                f"Two different SymPy symbols are named {symbol}: their assumptions differ. Use one of them "
                "throughout, or rename the other."
            )
        if symbol.is_zero or not symbol.is_commutative or symbol.is_finite is False:
            raise InputError(f"The assumptions on {symbol} do not let it be a parameter. Use Symbol('{symbol}').")


def _text(expression: Expression) -> str:
    return str(expression).replace("**", "^")


def _refusal(culprits: Sequence[Expression]) -> str:
    *others, last = map(_text, culprits)
    if not others:
        return (
            f"{last} is not known to be transcendental, so a term in it could be zero without showing it. "
            f"Put a plain parameter in its place, {_AFTERWARDS}."
        )
    names = f"{', '.join(others)} and {last}"
    if not any(map(is_function, culprits)):
        cause = f"{names} are not known to be algebraically independent"
    else:
        cause = f"{names} may be related"
    remedy = f"Put a plain parameter in place of {last}, {_AFTERWARDS}."
    waves = [culprit for culprit in culprits if argument_of(culprit, *CIRCULAR, *HYPERBOLIC) is not None]
    if waves and all(culprit in waves or argument_of(culprit, "exp") is not None for culprit in culprits):
        remedy += " To keep the relation, write them as exponentials, with `.rewrite(sympy.exp)`."
    elif roots := [culprit for culprit in culprits if radicand_of(culprit) is not None]:
        remedy = (
            f"Name {_text(roots[-1])} as a plain parameter, {_AFTERWARDS}. "
            "To keep the relation, write the other quantities in terms of that parameter."
        )
    return f"{cause}, so a term in them could be zero without showing it. {remedy}"
