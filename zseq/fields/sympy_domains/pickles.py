"""Pickle the SymPy domains and elements that cannot pickle themselves.

`copyreg` acts on the whole process. So only classes that fail without it are registered, and nothing is lost: an
object is sent as its class and all the arguments of its constructor, or as its whole state.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

from zseq.fields.sympy_domains.protocols import Domain, Ring

_Arguments = Callable[[Any], tuple[object, ...]]


def _ring_arguments(ring: Ring) -> tuple[object, ...]:
    return ring.symbols, ring.domain, ring.order


def _domain_arguments(domain: Domain) -> tuple[object, ...]:
    return domain.domain, domain.symbols, domain.order


_CLASSES: dict[str, _Arguments] = {
    "rings.PolyRing": _ring_arguments,
    "rings.PolyElement": lambda a: (a.ring, dict(a)),
    "fields.FracField": _ring_arguments,
    "fields.FracElement": lambda a: (a.field, a.numer, a.denom),
    "domains.polynomialring.PolynomialRing": _domain_arguments,
    "domains.fractionfield.FractionField": _domain_arguments,
    "domains.finitefield.FiniteField": lambda field: (int(field.mod), field.sym),
    "domains.gaussiandomains.GaussianInteger": lambda a: (a.x, a.y),
    "domains.gaussiandomains.GaussianRational": lambda a: (a.x, a.y),
}


@cache
def teach_pickle() -> None:
    """Register the classes, leaving any entry that another library has made."""
    for path, arguments in _CLASSES.items():
        module, _, name = path.rpartition(".")
        kind = getattr(import_module(f"sympy.polys.{module}"), name)
        if kind not in copyreg.dispatch_table:
            copyreg.pickle(kind, partial(_reduce, arguments))
    number_field = import_module("sympy.polys.domains").AlgebraicField
    if number_field not in copyreg.dispatch_table:
        copyreg.pickle(number_field, _reduce_number_field)


def _reduce_number_field(field: Domain) -> tuple[Callable[..., object], tuple[object, ...], dict[str, object]]:
    """Its own pickle, less a local function that it caches on its first `to_sympy`, and after which it would fail."""
    reduced = field.__reduce_ex__(2)
    assert isinstance(reduced, tuple)
    rebuild, arguments, state, *_ = reduced
    return rebuild, arguments, {name: value for name, value in state.items() if name != "_converter"}


def _reduce(arguments: _Arguments, value: object) -> tuple[Callable[..., object], tuple[object, ...]]:
    return _rebuild, (type(value), *arguments(value))


def _rebuild(kind: Callable[..., object], *arguments: object) -> object:
    teach_pickle()  # the receiving process may send it on
    return kind(*arguments)
