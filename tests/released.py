"""Describe the interface of zseq, and what it makes of some texts, as plain data.

`data/released.json` is this description of the released commit 60d854f. To add a text to `data/released-texts.txt`,
run `PYTHONPATH=<a checkout of that commit> python tests/released.py`. Never record it from later code.
"""

import inspect
import json
import warnings
from pathlib import Path

import sympy

import zseq
from zseq import GF, QQ, Equation, ZseqError

DATA = Path(__file__).parent / "data"
INDICES = range(-4, 8)
FIELDS = {
    "QQ": QQ,
    **{f"GF({p})": GF(p) for p in (2, 3, 5, 7)},
    "GF(10**9+7)": GF(10**9 + 7),
    "GF(2**89-1)": GF(2**89 - 1),
    "GF(2,3)": GF(2, 3),
    "GF(3,2)": GF(3, 2),
    "sympy.QQ": sympy.QQ,
    "sympy.GF(11)": sympy.GF(11),
    "sympy.QQ(t)": sympy.QQ.frac_field(sympy.Symbol("t")),
    "sympy.QQ(sqrt2)": sympy.QQ.algebraic_field(sympy.sqrt(2)),
}
OPERATORS = {
    f"__{name}__"
    for group in (
        "init call getitem iter next len contains reversed bool eq hash int index str repr enter exit",
        "neg pos abs lt le gt ge add radd sub rsub mul rmul matmul rmatmul truediv rtruediv pow",
    )
    for name in group.split()
} | {"_repr_html_", "_repr_latex_", "_repr_svg_"}


def parameters(function):
    """One line for each parameter: its kind, its name, and its default if it has one."""
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def member(owner, name):
    """The parameters of a method, or the word for another kind of member."""
    value = getattr(owner, name)
    if value is None:
        return "disabled"
    return parameters(value) if inspect.isfunction(value) or inspect.ismethod(value) else "attribute"


def members(owner):
    own = {name for base in owner.__mro__ if base.__module__.startswith("zseq") for name in vars(base)}
    return {name: member(owner, name) for name in sorted(own) if name in OPERATORS or not name.startswith("_")}


def interface():
    """Every public function and member by its dotted name."""
    found = {}
    for name in zseq.__all__:
        value = getattr(zseq, name)
        if inspect.isfunction(value):
            found[name] = parameters(value)
        else:
            found[name] = "attribute"
            if inspect.isclass(value):
                found |= {f"{name}.{key}": entry for key, entry in members(value).items()}
    for field in (QQ, GF(7), GF(2, 3)):  # of a field, only the `Field` protocol is public
        found |= {f"{field}.{key}": member(field, key) for key in ("zero", "one", "__call__", "divide", "is_zero")}
    return found


def bases():
    classes = [getattr(zseq, name) for name in zseq.__all__ if name.endswith("Error")]
    return {error.__name__: [base.__name__ for base in error.__mro__[1:]] for error in classes}


def public_name(error):
    return next(base.__name__ for base in type(error).__mro__ if base.__name__ in zseq.__all__)


def outcome(compute, *arguments):
    try:
        term = compute(*arguments)
    except ZseqError as error:
        return public_name(error)
    return f"{type(term).__name__} {term}"


def reading(field, text):
    """The stored form of a text, and its terms with their types. An error stands as the name of its class."""
    found = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            equation = Equation(text, field=FIELDS[field])
            found["stored"] = str(equation)
            solution = equation.solve()
            found["terms"] = [outcome(solution.__getitem__, n) for n in INDICES]
        except ZseqError as error:
            found["error"] = public_name(error)
    return found


def record():
    lines = (DATA / "released-texts.txt").read_text(encoding="utf-8").splitlines()
    texts = {line: reading(*line.split(" | ")) for line in lines}
    sections = []
    for title, table in {"interface": interface(), "bases": bases(), "texts": texts}.items():
        rows = (json.dumps({key: value}, ensure_ascii=False)[1:-1] for key, value in table.items())
        sections.append(f'"{title}": {{\n' + ",\n".join(rows) + "\n}")
    (DATA / "released.json").write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    record()
