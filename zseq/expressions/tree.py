"""Expressions as trees, and their text."""

from __future__ import annotations

from typing import Any, NamedTuple

from gmpy2 import mpz


class Node(NamedTuple):
    """`op` is one of:

    - the leaves "number" (`value` is an `mpz ≥ 0`), "index" and "constant" (`value` is its text and its element);
    - "term", whose argument is its index; "sum", where a "negative" argument is subtracted; "product", where an
      "inverse" argument divides; "power";
    - the functions "factorial", "double factorial", "binomial", "floor", "ceiling" and "mod".
    """

    op: str
    args: tuple[Node, ...] = ()
    value: Any = None
    #: The place in the text.
    at: int = 0
    #: Which of "index", "term" and "constant" occur within it.
    holds: frozenset[str] = frozenset()
    depth: int = 0


def node(op: str, *args: Node, value: Any = None, at: int | None = None) -> Node:
    holds = frozenset({op} & {"index", "term", "constant"}).union(*(arg.holds for arg in args))
    place = at if at is not None else args[0].at if args else 0
    return Node(op, args, value, place, holds, 1 + max((arg.depth for arg in args), default=0))


def number(value: Any, at: int = 0) -> Node:
    """An integer or a rational."""
    if value < 0:
        return node("negative", number(-value, at))
    top = node("number", value=mpz(value.numerator), at=at)
    return top if value.denominator == 1 else node("product", top, node("inverse", number(value.denominator, at)))


def total(terms: list[Node]) -> Node:
    return terms[0] if len(terms) == 1 else node("sum", *terms) if terms else number(0)


def product(factors: list[Node]) -> Node:
    if not factors or factors[0].op == "inverse":
        factors = [number(1), *factors]
    return factors[0] if len(factors) == 1 else node("product", *factors)


_SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(5)
_BINDING = {"sum": _SUM, "negative": _NEGATIVE, "product": _PRODUCT, "power": _POWER}
_BINDING |= {"factorial": _POWER, "double factorial": _POWER}


def text(tree: Node, sequence: str, index: str, level: int = _SUM) -> str:
    """Text that parses to the same tree. `level` says how tightly the surroundings bind."""
    op, parts = tree.op, []
    for i, arg in enumerate(tree.args):  # a loop takes one frame for each level of the tree
        if op == "sum":
            minus = arg.op == "negative" and i > 0
            inner = text(arg.args[0] if minus else arg, sequence, index, _PRODUCT if i else _NEGATIVE)
            parts.append(f"{' - ' if minus else ' + ' * (i > 0)}{inner}")
        elif op == "product":
            divides = arg.op == "inverse"
            inner = text(arg.args[0] if divides else arg, sequence, index, _POWER)
            parts.append(f"{'/' if divides else '*' * (i > 0)}{inner}")
        else:
            tight = op == "power" or op.endswith("factorial")
            parts.append(text(arg, sequence, index, _ATOM if tight else _PRODUCT if op == "negative" else _SUM))
    if op in ("sum", "product"):
        body = "".join(parts)
    elif op.endswith("factorial"):
        body = parts[0] + ("!" if op == "factorial" else "!!")
    elif op == "term":
        body = f"{sequence}({parts[0].replace(' ', '')})"
    elif op in ("negative", "power"):
        body = f"-{parts[0]}" if op == "negative" else "^".join(parts)
    elif tree.args:
        body = f"{op}({', '.join(parts)})"
    else:
        body = index if op == "index" else str(tree.value if op == "number" else tree.value[0])
    return f"({body})" if _BINDING.get(op, _ATOM) < level else body
