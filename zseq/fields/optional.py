"""Optional dependencies, imported on first use."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from zseq.errors import ZseqError


class MissingDependencyError(ZseqError, ImportError):
    """A call needs a package that is not installed."""


def _load(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        message = f"This call needs {package}, which is not installed. Run: pip install {package}"
        raise MissingDependencyError(message) from error


def load_sympy() -> ModuleType:
    return _load("sympy")


def load_numpy() -> ModuleType:
    return _load("numpy")


def load_matplotlib(part: str) -> ModuleType:
    _load("matplotlib")
    return _load(f"matplotlib.{part}")


def load_tqdm() -> ModuleType:
    return _load("tqdm")
