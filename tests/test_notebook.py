import ast
import json
from pathlib import Path

import matplotlib

TOUR = Path(__file__).parent.parent / "examples/tour.ipynb"


def run(source, names):
    """What a notebook shows for a cell: the richest form of its last expression."""
    *statements, last = ast.parse(source).body
    is_shown = isinstance(last, ast.Expr)
    exec(compile(ast.Module(statements if is_shown else [*statements, last], []), TOUR.name, "exec"), names)
    value = eval(compile(ast.Expression(last.value), TOUR.name, "eval"), names) if is_shown else None
    forms = (getattr(value, f"_repr_{form}_", lambda: None)() for form in ("html", "latex", "svg"))
    return next(filter(None, forms), repr(value))


def test_the_tour_runs(capsys):
    notebook = json.loads(TOUR.read_text(encoding="utf-8"))
    code = [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]
    assert notebook["nbformat"] == 4
    assert len({cell["id"] for cell in notebook["cells"]}) == len(notebook["cells"])
    assert all(cell["outputs"] == [] and cell["execution_count"] is None for cell in code)
    matplotlib.use("agg")
    names = {}
    equation, terms, _, _, motzkin, verdict, picture, dimension = (run("".join(cell["source"]), names) for cell in code)
    assert r"(n + 1)\,a_{n} = (4n - 2)\,a_{n - 1}" in equation
    assert "<td>-1/2</td><td>1</td>" in terms
    assert capsys.readouterr().out == f"{10**9 + 7 - 209783453}\n"
    assert names["ax"].get_ylim()[1] > 400
    assert r"(n + 2)\,a_{n}" in motzkin
    assert verdict == "Verdict(True)"
    assert "<svg" in picture
    assert dimension == "1"
