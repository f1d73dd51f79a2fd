import ast
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

from signatures import nodes, parsed, signatures

import zseq

LAYERS = [
    ["errors"],
    ["limits"],
    ["fields"],
    ["progress"],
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


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


@cache
def sources():
    return {module_name(path): tree for path, tree in parsed(PACKAGE).items()}


def layer(module):
    return module.split(".")[1]


def imports(tree):
    """Each module that is imported anywhere in the tree, even inside a function."""
    for node in nodes(tree):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in sources() else node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_down():
    for module, tree in sources().items():
        for other in imports(tree) if module != "zseq" else ():
            package = other.partition(".")[0]
            assert package not in ("sympy", "numpy", "matplotlib", "tqdm"), f"{module} imports {package} outright"
            if package == "zseq":
                assert layer(other) == layer(module) or HEIGHT[layer(other)] < HEIGHT[layer(module)], (module, other)


def test_imports_form_no_circle():
    graph = {module: sources().keys() & imports(tree) for module, tree in sources().items()}
    assert set(TopologicalSorter(graph).static_order()) == set(sources())


def defined(tree):
    """The names that a module gives to its functions, and to the attributes of its own classes."""
    for node in nodes(tree):
        if isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and is_self(node.value):
            yield node.attr


def is_self(node):
    return isinstance(node, ast.Name) and node.id == "self"


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def trespasses(modules):
    """`self._name` must be defined in the same layer, and any other `x._name` in the same module."""
    names = {module: set(defined(tree)) for module, tree in modules.items() if module != "zseq"}
    ours = set().union(*names.values())
    for module, own in names.items():
        nearby = set().union(*(found for other, found in names.items() if layer(other) == layer(module)))
        for node in nodes(modules[module]):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("zseq"):
                yield from ((module, alias.name) for alias in node.names if is_private(alias.name))
            elif isinstance(node, ast.Attribute) and is_private(node.attr) and node.attr in ours:
                allowed = nearby if is_self(node.value) else own
                if node.attr not in allowed:
                    yield module, node.attr


def test_no_private_name_is_used_across_folders():
    assert not sorted(trespasses(sources()))
    intruder = ast.parse("from zseq.lazy.memory.memo import _open\ndef peek(x): return x._core")
    assert set(trespasses(sources() | {"zseq.spaces.new": intruder})) == {
        ("zseq.spaces.new", n) for n in ("_open", "_core")
    }


def test_no_folder_is_crowded():
    sizes = Counter(path.parent for path in parsed(PACKAGE) if path.name != "__init__.py")
    assert max(sizes.values()) <= 16, sizes


def test_no_text_is_executed():
    for path, tree in parsed(PACKAGE).items():
        for node in nodes(tree):
            name = node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""
            assert name not in ("eval", "exec", "sympify", "parse_expr"), path


def test_few_signatures_mention_any():
    loose = [mentions for _, mentions in signatures(PACKAGE)]
    assert sum(loose) < len(loose) / 10


def test_no_module_of_ours_is_imported_by_name():
    """Such an import would escape the tests above."""
    for module, tree in sources().items():
        texts = {node.value for node in nodes(tree) if isinstance(node, ast.Constant)}
        assert module == "zseq" or not texts & (sources().keys() - {"zseq", module}), module
