"""Expressions as trees."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from gmpy2 import mpz

from zseq.expressions.functions import FUNCTIONS, FunctionName
from zseq.fields.protocols import Rational

if TYPE_CHECKING:
    from typing_extensions import TypeIs

#: What keeps an expression from being a plain rational. The argument of a "term" is its index.
Held = Literal["index", "term", "constant"]
#: In a "sum", a "negative" argument is subtracted. In a "product", an "inverse" argument divides.
Op = Literal["number", Held, "sum", "negative", "product", "inverse", "power", FunctionName]


def is_function(op: Op) -> TypeIs[FunctionName]:
    return op in FUNCTIONS


class Constant(NamedTuple):
    """An element of the field that is not written as a rational, such as a generator."""

    text: str
    element: object


class Node(NamedTuple):
    """Build one with `node`, which works out `holds` and `depth`."""

    op: Op
    args: tuple[Node, ...] = ()
    #: For a "number", an integer ≥ 0. For a "constant", what it stands for.
    value: mpz | Constant | None = None
    #: The place in the text.
    at: int = 0
    #: What occurs within it.
    holds: frozenset[Held] = frozenset()
    depth: int = 0

    @property
    def constant(self) -> Constant:
        assert isinstance(self.value, Constant)
        return self.value

    @property
    def is_fixed(self) -> bool:
        """Whether it holds neither the index nor a term."""
        return "index" not in self.holds and "term" not in self.holds


def node(op: Op, *args: Node, value: mpz | Constant | None = None, at: int | None = None) -> Node:
    holds: frozenset[Held] = frozenset()
    if op == "index" or op == "term" or op == "constant":
        holds = frozenset({op})
    holds = holds.union(*(arg.holds for arg in args))
    if at is None:
        at = args[0].at if args else 0
    return Node(op, args, value, at, holds, 1 + max((arg.depth for arg in args), default=0))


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
