"""Expressions as trees."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from gmpy2 import mpz

from zseq.expressions.functions import FUNCTIONS, FunctionName
from zseq.fields.base import BaseField
from zseq.fields.protocols import E, Rational
from zseq.lazy.core import Core

if TYPE_CHECKING:
    from typing_extensions import TypeIs

#: What keeps an expression from being a plain rational. The argument of a "term" is its index.
Held = Literal["index", "term", "constant"]
#: The arguments are the body, the lower and the upper bound, and then conditions on the variable. The bounds need not
#: be whole: the variable takes the integers between them, and there may be none.
Binder = Literal["sum over", "product over"]
#: A condition within a `Binder`. Its value is 1 where it holds, and 0 elsewhere.
Test = Literal["divides", "equals", "differs"]
#: A "variable" is one that a `Binder` binds. A "known" applies a sequence from outside the text to an index. An
#: "elementary" is a function such as exp, which only a series may hold.
Named = Literal["variable", "known", "elementary"]
#: In a "sum", a "negative" argument is subtracted. In a "product", an "inverse" argument divides.
Op = Literal["number", Held, "sum", "negative", "product", "inverse", "power", FunctionName, Binder, Test, Named]


def is_function(op: Op) -> TypeIs[FunctionName]:
    return op in FUNCTIONS


class Constant(NamedTuple):
    """An element of the field that is not written as a rational, such as a generator."""

    text: str
    element: object


class Known(Protocol):
    """A sequence that a text uses by name."""

    @property
    def name(self) -> str: ...

    def over(self, field: BaseField[E], /) -> Core[E]:
        """Its terms in the field of the equation or, within an exponent or an index, in QQ."""


class Node(NamedTuple):
    """Build one with `node`, which works out `holds` and `depth`."""

    op: Op
    args: tuple[Node, ...] = ()
    #: For a "number", an integer ≥ 0. For a "constant" or a "known", what it stands for. For a "variable", a `Binder`
    #: or an "elementary", its name. For a "term", the name of its sequence, unless that is the main one.
    value: mpz | Constant | Known | str | None = None
    #: The place in the text.
    at: int = 0
    #: What occurs within it.
    holds: frozenset[Held] = frozenset()
    depth: int = 0
    #: The variables that occur within it, and are bound outside it.
    free: frozenset[str] = frozenset()

    @property
    def name(self) -> str:
        assert isinstance(self.value, str)
        return self.value

    @property
    def integer(self) -> int:
        assert isinstance(self.value, mpz)
        return int(self.value)

    @property
    def known(self) -> Known:
        assert not isinstance(self.value, mpz | Constant | str | None)
        return self.value

    @property
    def constant(self) -> Constant:
        assert isinstance(self.value, Constant)
        return self.value

    @property
    def is_fixed(self) -> bool:
        """Whether it holds no index, term or free variable."""
        return "index" not in self.holds and "term" not in self.holds and not self.free


_NOTHING: frozenset[Held] = frozenset()
_NO_NAMES: frozenset[str] = frozenset()
_HELD_BY: dict[Op, frozenset[Held]] = {
    "index": frozenset({"index"}),
    "term": frozenset({"term"}),
    "constant": frozenset({"constant"}),
}


def node(op: Op, *args: Node, value: mpz | Constant | Known | str | None = None, at: int | None = None) -> Node:
    holds, free, depth = _HELD_BY.get(op, _NOTHING), _NO_NAMES, 0
    for arg in args:  # sets are shared where they can be, since a long row has a great many nodes
        if not arg.holds <= holds:
            holds = arg.holds if holds <= arg.holds else holds | arg.holds
        if arg.free:
            free |= arg.free
        if arg.depth > depth:
            depth = arg.depth
    if at is None:
        at = args[0].at if args else 0
    if op == "variable":
        free = frozenset({str(value)})
    elif op == "sum over" or op == "product over":
        free = free - {str(value)} | args[1].free | args[2].free
    return Node(op, args, value, at, holds, depth + 1, free)


def uses(tree: Node, *ops: Op) -> bool:
    """Whether one of these operations occurs within a tree."""
    waiting = [tree]
    while waiting:
        part = waiting.pop()
        if part.op in ops:
            return True
        waiting += part.args
    return False


def number(value: Rational | int, at: int = 0) -> Node:
    """An integer or a rational."""
    if value < 0:
        return node("negative", number(-value, at))
    top = node("number", value=mpz(int(value.numerator)), at=at)
    return top if value.denominator == 1 else node("product", top, node("inverse", number(value.denominator, at)))


def total(terms: list[Node]) -> Node:
    if not terms:
        return number(0)
    return terms[0] if len(terms) == 1 else node("sum", *terms)


def product(factors: list[Node]) -> Node:
    if not factors or factors[0].op == "inverse":
        factors = [number(1), *factors]
    return factors[0] if len(factors) == 1 else node("product", *factors)


def call(function: FunctionName, args: list[Node], at: int | None = None) -> Node:
    """A function that folds takes its arguments in halves, so that many of them make no deep tree."""
    if len(args) > FUNCTIONS[function].arity:
        halves = args[: len(args) // 2], args[len(args) // 2 :]
        args = [half[0] if len(half) == 1 else call(function, half, at) for half in halves]
    return node(function, *args, at=at)
