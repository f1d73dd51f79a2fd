"""Optional dependencies, imported on first use."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from zseq.errors import ZseqError


class MissingDependencyError(ZseqError, ImportError):
    """A call needs a package that is not installed."""


def _load(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        message = f"This call needs {name}, which is not installed. Run: pip install {name}"
        raise MissingDependencyError(message) from error


def load_sympy() -> Any:
    return _load("sympy")


def load_numpy() -> Any:
    return _load("numpy")
