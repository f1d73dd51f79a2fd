"""How many of the library's signatures mention `Any`: `python tests/signatures.py [folder]` lists them by file."""

import ast
import sys
from functools import cache
from pathlib import Path


@cache
def parsed(package):
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(package.rglob("*.py"))}


@cache
def nodes(tree):
    """All the nodes of a tree, walked once for every test that reads them."""
    return list(ast.walk(tree))


def mentions_any(annotation, aliases):
    names = {getattr(node, "id", None) or getattr(node, "attr", None) for node in ast.walk(annotation)}
    return bool(names & aliases)


def signatures(package):
    """`(path, mentions Any)` for each function. An alias that holds `Any` counts as `Any`."""
    trees = parsed(package)
    assignments = [
        node
        for tree in trees.values()
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Name | ast.Subscript | ast.BinOp)
    ]
    aliases = {"Any"}
    for _ in range(3):
        aliases |= {ast.unparse(node.targets[0]) for node in assignments if mentions_any(node.value, aliases)}
    for path, tree in trees.items():
        for node in nodes(tree):
            if isinstance(node, ast.FunctionDef):
                parts = [a.annotation for a in ast.walk(node.args) if isinstance(a, ast.arg)] + [node.returns]
                yield path, any(mentions_any(part, aliases) for part in parts if part)


if __name__ == "__main__":
    found = list(signatures(Path(sys.argv[1] if sys.argv[1:] else "zseq")))
    for path in dict.fromkeys(path for path, loose in found if loose):
        print(path, found.count((path, True)))
    print(f"{sum(loose for _, loose in found)} of {len(found)}")
