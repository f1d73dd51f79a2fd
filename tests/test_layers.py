import ast
from pathlib import Path

import zseq

LAYERS = [
    ["errors"],
    ["limits"],
    ["fields"],
    ["fast", "render"],
    ["operators"],
    ["lazy"],
    ["juggling"],
    ["recurrence"],
    ["spaces"],
    ["expressions"],
    ["text"],
    ["equations"],
    ["formulas"],
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
PACKAGE = Path(zseq.__file__).parent


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_down():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for module in imports(path) if own != "__init__" else ():
            package, _, rest = module.partition(".")
            assert package not in ("sympy", "numpy"), f"{path} imports {package} outright"
            if package == "zseq":
                other = rest.partition(".")[0]
                assert other == own or HEIGHT[other] < HEIGHT[own], f"{path} imports {module}"


def test_no_text_is_executed():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""
            assert name not in ("eval", "exec", "sympify", "parse_expr"), path
