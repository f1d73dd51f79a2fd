"""What vectors and matrices share: a field, a way to be rebuilt, and no length."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, NoReturn, TypeVar

from zseq.errors import InputError
from zseq.fields.base import BaseField
from zseq.fields.protocols import Field, T

#: A function and its arguments, as `__reduce__` returns them.
Recipe = tuple[Callable[..., Any], tuple[object, ...]]
#: A function, and for each argument either the place of an earlier result or a value.
_Call = tuple[Callable[..., object], list[tuple[int | None, object]]]
_DEEPEST = 20


class Rebuilt:
    """An object that pickles as the call that built it, so that no cache or closure has to."""

    _recipe: Recipe | None = None
    #: The longest chain of calls that leads to it.
    _depth = 0

    def __reduce__(self) -> Recipe:
        if self._recipe is None:
            raise InputError(
                f"This {type(self).__name__} draws on generators, which cannot be pickled or copied. "
                "Build it from a module-level function or from data."
            )
        return self._recipe if self._depth <= _DEEPEST else (_replayed, (_flattened(self),))


R = TypeVar("R", bound=Rebuilt)


def built_by(result: R, function: Callable[..., object], *arguments: object) -> R:
    """Record the call that made `result`, and return it."""
    result._recipe = (function, arguments)
    result._depth = 1 + max((part._depth for part in arguments if isinstance(part, Rebuilt)), default=0)
    return result


def arguments_of(result: Rebuilt, function: Callable[..., object]) -> tuple[object, ...] | None:
    """The arguments of the call that made `result`, if it was a call of this function."""
    return result._recipe[1] if result._recipe and result._recipe[0] is function else None


def is_from_data(result: Rebuilt) -> bool:
    """Whether no function or generator of the user's went into it."""
    waiting: list[object] = [result]
    seen: set[int] = set()
    while waiting:
        part = waiting.pop()
        if id(part) in seen or isinstance(part, BaseField):
            continue
        if isinstance(part, Rebuilt):
            if part._recipe is None:
                return False
            function, arguments = part._recipe
            waiting += [*arguments, function] if isinstance(function, partial) else arguments
        elif isinstance(part, partial) and getattr(part.func, "__module__", "").startswith("zseq."):
            waiting += [*part.args, *(value for name, value in part.keywords.items() if name != "field")]
            waiting.append(getattr(part.func, "__self__", None))
        elif isinstance(part, dict | list | tuple):
            waiting += part.values() if isinstance(part, dict) else part
        elif callable(part) and not type(part).__module__.startswith("sympy.polys."):  # its elements can be called
            return False
        else:
            continue
        seen.add(id(part))
    return True


def _flattened(last: Rebuilt) -> list[_Call]:
    """The calls that lead to a deep object, in order, so that pickling it does not recurse."""
    deep, waiting = {id(last): last}, [last]
    while waiting:
        _, arguments = waiting.pop()._recipe or (None, ())
        for part in arguments:
            if isinstance(part, Rebuilt) and part._depth > _DEEPEST and id(part) not in deep:
                deep[id(part)] = part
                waiting.append(part)
    ordered = sorted(deep.values(), key=lambda part: part._depth)
    places = {id(part): i for i, part in enumerate(ordered)}
    return [
        (function, [(places.get(id(part)), None if id(part) in places else part) for part in arguments])
        for function, arguments in (part._recipe for part in ordered if part._recipe)
    ]


def _replayed(calls: list[_Call]) -> object:
    results: list[object] = []
    for function, arguments in calls:
        results.append(function(*(value if place is None else results[place] for place, value in arguments)))
    return results[-1]


class Infinite(Rebuilt, Generic[T]):
    """An array over a field, indexed by ℤ."""

    _field: BaseField[T]

    # NumPy would otherwise try to read the whole object in `numpy.int64(2) * x`.
    __array_ufunc__ = None

    @property
    def field(self) -> Field[T]:
        """The field of the entries."""
        return self._field.public

    def _refuse(self, what: str) -> NoReturn:
        raise InputError(
            f"{what} would never finish: a {type(self).__name__} is infinite in both directions. "
            "Take a slice, or stream a vector with forward(n) or backward(n)."
        )

    def __iter__(self) -> NoReturn:
        self._refuse("Iteration")

    def __reversed__(self) -> NoReturn:
        self._refuse("reversed()")

    def __len__(self) -> NoReturn:
        self._refuse("len()")

    def __contains__(self, item: object) -> NoReturn:
        self._refuse("`in`")

    def __array__(self, *arguments: object, **options: object) -> NoReturn:
        self._refuse("Conversion to an array")

    def __bool__(self) -> bool:
        return True


def field_of(array: Infinite[T]) -> BaseField[T]:
    """The field of a vector or matrix, with the hooks that the library uses."""
    return array._field
