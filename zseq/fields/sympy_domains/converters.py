"""Make SymPy read `mpz` and `mpq` exactly, without importing SymPy.

With python-flint installed, SymPy has no converters for gmpy2's numbers and falls back on `float`. Ours go into its
public `converter` table: at once if SymPy is loaded, and otherwise as soon as the module with that table has run.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from operator import methodcaller
from types import ModuleType
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq, mpz

from zseq.fields.borders import Expression
from zseq.fields.rationals import RATIONALS

if TYPE_CHECKING:
    from fractions import Fraction

_MODULE = "sympy.core.sympify"


class Formula:
    """A value that SymPy reads through `as_expr`, but that decides for itself which expressions it equals.

    For a class with `_sympy_`, or in the public table, `expression == value` compares forms and never asks the value.
    So these go into SymPy's table for its own use, where there is one.
    """

    __slots__ = ()

    def as_fraction(self) -> Fraction | None:
        raise NotImplementedError

    def as_expr(self) -> Expression:
        raise NotImplementedError


def _register(module: ModuleType) -> None:
    for kind in (mpz, mpq):
        module.converter.setdefault(kind, RATIONALS.to_sympy)
    getattr(module, "_sympy_converter", module.converter)[Formula] = methodcaller("as_expr")


class _Loader:
    """Stands in for the module's own loader until the module runs."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec = spec
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> object:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._spec.loader = module.__loader__ = self._loader
        self._loader.exec_module(module)
        _register(module)


class _Finder:
    """Passes over every module but one, which it lets the later finders find."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != _MODULE:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                spec.loader = _Loader(spec)  # type: ignore[assignment]  # importlib.abc is slow to import
                return spec
        return None


def install_converters() -> None:
    """Register the converters now, or when SymPy is imported."""
    if sys.modules.get(_MODULE) is None:
        sys.meta_path.insert(0, _Finder())
    else:
        _register(import_module(_MODULE))  # this waits, if another thread is still importing it
