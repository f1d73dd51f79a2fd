"""From a tree to text that parses to the same tree. It is a stored format, so it must not change.

Each operation binds with a certain strength, and gets brackets exactly where its surroundings bind more tightly.
"""

from __future__ import annotations

from typing import assert_never

from zseq.expressions.functions import FUNCTIONS
from zseq.expressions.tree import Node, is_function

_SUM, _NEGATIVE, _PRODUCT, _POWER, _ATOM = range(5)
_TESTS = {"divides": " | ", "equals": " = ", "differs": " != "}


def text(tree: Node, sequence: str, index: str, level: int = _SUM) -> str:
    """`level` says how tightly the surroundings bind."""
    op, args = tree.op, tree.args
    parts = []  # filled by loops, which take one frame for each level of the tree, where comprehensions take two
    if op == "number":
        return str(tree.value)
    elif op == "index":
        return index
    elif op == "constant":
        return tree.constant.text
    elif op == "term":
        return f"{tree.value or sequence}({text(args[0], sequence, index).replace(' ', '')})"
    elif op == "variable":
        return tree.name
    elif op == "known" or op == "elementary":
        return f"{tree.known.name if op == 'known' else tree.name}({text(args[0], sequence, index)})"
    elif op == "divides" or op == "equals" or op == "differs":
        return text(args[0], sequence, index) + _TESTS[op] + text(args[1], sequence, index)
    elif op == "sum over" or op == "product over":
        for arg in args:
            parts.append(text(arg, sequence, index))
        body, low, high, *tests = parts
        limits = ", ".join([f"{tree.name}={low}..{high}", *tests])
        body, binding = f"{'Sum' if op == 'sum over' else 'Product'}_{{{limits}}} ({body})", _SUM
    elif op == "sum":
        parts.append(text(args[0], sequence, index, _NEGATIVE))
        for arg in args[1:]:
            sign, term = (" - ", arg.args[0]) if arg.op == "negative" else (" + ", arg)
            parts.append(sign + text(term, sequence, index, _PRODUCT))
        body, binding = "".join(parts), _SUM
    elif op == "negative":
        body, binding = "-" + text(args[0], sequence, index, _PRODUCT), _NEGATIVE
    elif op == "product":
        for arg in args:
            sign, factor = ("/", arg.args[0]) if arg.op == "inverse" else ("*", arg)
            parts.append(sign + text(factor, sequence, index, _POWER))
        body, binding = "".join(parts).removeprefix("*"), _PRODUCT
    elif op == "inverse":
        body, binding = "1/" + text(args[0], sequence, index, _POWER), _PRODUCT
    elif op == "power":
        body, binding = f"{text(args[0], sequence, index, _ATOM)}^{text(args[1], sequence, index, _ATOM)}", _POWER
    elif is_function(op):
        if postfix := FUNCTIONS[op].postfix:
            body, binding = text(args[0], sequence, index, _ATOM) + postfix, _POWER
        else:
            for arg in args:
                parts.append(text(arg, sequence, index))
            return f"{op}({', '.join(parts)})"
    else:
        assert_never(op)
    return f"({body})" if binding < level else body
