"""From a tree to LaTeX. Each part comes with how tightly it binds, and gets brackets where that is not enough."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from zseq.expressions.functions import FUNCTIONS
from zseq.expressions.series import INFINITY
from zseq.expressions.tree import Node, is_function
from zseq.fields.base import BaseField
from zseq.fields.protocols import E
from zseq.render.cells import cell, integer_cell, latex_text

V = TypeVar("V")

#: A `_BINDER` such as Σ reaches to the end of its product.
_SUM, _NEGATIVE, _BINDER, _PRODUCT, _FRACTION, _POWER, _ATOM = range(7)
#: Dots stand for whatever lies deeper in a tree, or comes after so many nodes.
_DEEPEST, _MOST_NODES = 30, 600
#: A longer list loses its middle, and so does a longer name.
_MOST_ITEMS, _LONGEST_NAME = 12, 40

_TESTS = {"divides": r" \mid ", "equals": " = ", "differs": r" \neq "}
_FENCES = {"floor": (r"\lfloor ", r"\rfloor "), "ceiling": (r"\lceil ", r"\rceil "), "abs": ("|", "|")}
_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|[pP]i|rho|[sS]igma|tau"
    "|[pP]hi|chi|[pP]si|[oO]mega"
)


class _Piece(NamedTuple):
    latex: str
    binding: int = _ATOM

    def within(self, level: int) -> str:
        return self.latex if self.binding >= level else _bracketed(self.latex)


def _bracketed(latex: str) -> str:
    is_tall = any(command in latex for command in (r"\frac", r"\sum", r"\prod", r"\binom", r"\left"))
    return rf"\left({latex}\right)" if is_tall else f"({latex})"


def abridged(items: Sequence[V], write: Callable[[V], str], dots: str, most: int = _MOST_ITEMS) -> list[str]:
    """Each item written or, of too many, the first few and the last."""
    if len(items) <= most:
        return [write(item) for item in items]
    return [*(write(item) for item in items[: most // 2]), dots, write(items[-1])]


def name_latex(name: str) -> str:
    if _GREEK.fullmatch(name):
        return rf"{{\{name}}}"
    if len(name) == 1 and name.isalpha():
        return name
    if len(name) > _LONGEST_NAME:
        return latex_text(name[:_LONGEST_NAME] + "…")
    if indexed := re.fullmatch(r"([A-Za-z])_?([0-9]+)", name):
        return f"{{{indexed[1]}_{{{indexed[2]}}}}}"
    if name.isascii() and name.isidentifier():
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    return latex_text(name)


def element_latex(field: BaseField[E], value: E) -> str:
    """SymPy copies the names of symbols into its LaTeX as they are, so an odd one is shown as text."""
    shown = cell(field, value)
    is_safe = shown.abbreviated or re.fullmatch(r"[\w\s+\-*/^(),.]*", shown.text)
    return shown.latex if is_safe else latex_text(shown.text)


class Writer(Generic[E]):
    """Writes the trees of one statement, which share an allowance of nodes."""

    def __init__(self, field: BaseField[E], sequence: str, index: str) -> None:
        self._field, self._sequence, self._index = field, sequence, index
        self._left, self._depth = _MOST_NODES, 0

    def latex(self, tree: Node) -> str:
        return self._piece(tree, False).latex

    def _piece(self, tree: Node, small: bool) -> _Piece:
        """`small` is for subscripts and exponents, where a fraction takes a slash."""
        self._left -= 1
        if tree.args and (self._left < 0 or self._depth >= _DEEPEST):
            return _Piece(r"\cdots ", _PRODUCT)
        self._depth += 1
        piece = self._operation(tree, small) if tree.args else self._leaf(tree)
        self._depth -= 1
        return piece

    def _leaf(self, tree: Node) -> _Piece:
        if tree.op == "number":
            number = integer_cell(tree.integer)
            return _Piece(number.latex, _SUM if number.abbreviated else _ATOM)
        if tree.op == "index":
            return _Piece(name_latex(self._index))
        if tree.op == "variable":
            return _Piece(r"\infty " if tree.name == INFINITY.name else name_latex(tree.name))
        text, element = tree.constant
        if text.isidentifier():
            return _Piece(name_latex(text))
        is_call = re.fullmatch(r"\w+\([^()]*\)", text)
        latex = element_latex(self._field, self._field(element))
        return _Piece(latex, _POWER if is_call and not re.search(r"^-| [-+] ", latex) else _SUM)

    def _operation(self, tree: Node, small: bool) -> _Piece:
        op, args = tree.op, tree.args
        if op == "term" or op == "known":
            name = tree.known.name if op == "known" else str(tree.value or self._sequence)
            return _Piece(f"{name_latex(name)}_{{{self._piece(args[0], True).latex}}}")
        if op == "sum":
            first = self._piece(args[0], small).within(_NEGATIVE)
            rest = abridged(args[1:], lambda arg: self._summand(arg, small), r" + \cdots ")
            return _Piece(first + "".join(rest), _SUM)
        if op == "negative":
            return _Piece("-" + self._piece(args[0], small).within(_BINDER), _NEGATIVE)
        if op == "product" or op == "inverse":
            return self._quotient(args if op == "product" else [tree], small)
        if op == "power":
            base, exponent = self._piece(args[0], small), self._piece(args[1], True).latex
            if exponent == "1/2":
                return _Piece(rf"\sqrt{{{base.latex}}}", _POWER)
            return _Piece(f"{base.within(_ATOM)}^{{{exponent}}}", _POWER)
        if op == "sum over" or op == "product over":
            return self._binder(tree, small)
        return self._call(tree, [self._piece(arg, small) for arg in args])

    def _summand(self, tree: Node, small: bool) -> str:
        sign, term = (" - ", tree.args[0]) if tree.op == "negative" else (" + ", tree)
        return sign + self._piece(term, small).within(_BINDER)

    def _quotient(self, factors: Sequence[Node], small: bool) -> _Piece:
        """Terms and sums stand after the fraction, as its coefficient is usually written."""
        above = [factor for factor in factors if factor.op != "inverse"]
        below = [factor.args[0] for factor in factors if factor.op == "inverse"]
        if not below:
            return self._product(above, small)
        if small:
            top, bottom = self._product(above, small), self._product(below, small)
            return _Piece(f"{top.within(_PRODUCT)}/{bottom.within(_POWER)}", _BINDER)
        is_trailed = bool(above) and (
            above[-1].op in ("sum over", "product over") or (above[-1].op == "term" and len(above) > 1)
        )
        top = self._product(above[:-1] if is_trailed else above, small)
        fraction = rf"\frac{{{top.latex}}}{{{self._product(below, small).latex}}}"
        if not is_trailed:
            return _Piece(fraction, _FRACTION)
        last = self._piece(above[-1], small)
        return _Piece(rf"{fraction}\,{last.latex}", min(last.binding, _PRODUCT))

    def _product(self, factors: Sequence[Node], small: bool) -> _Piece:
        if len(factors) <= 1:
            return self._piece(factors[0], small) if factors else _Piece("1")
        *early, last = factors
        parts = abridged(early, lambda factor: self._piece(factor, small).within(_PRODUCT), r"\cdots ")
        end = self._piece(last, small)
        latex, *others = [*parts, end.within(_BINDER)]
        for part in others:
            if part[0].isdigit() or part.startswith(r"\frac"):
                latex += r" \cdot "
            elif not latex.isdigit():
                latex += r"\,"
            latex += part
        return _Piece(latex, _BINDER if end.binding == _BINDER else _PRODUCT)

    def _binder(self, tree: Node, small: bool) -> _Piece:
        body, low, high, *tests = tree.args
        start = f"{name_latex(tree.name)} = {self._piece(low, True).latex}"
        below = r",\; ".join([start, *abridged(tests, lambda test: self._piece(test, True).latex, r"\ldots ")])
        sign = r"\sum" if tree.op == "sum over" else r"\prod"
        limits = f"_{{{below}}}^{{{self._piece(high, True).latex}}}"
        return _Piece(f"{sign}{limits} {self._piece(body, small).within(_BINDER)}", _BINDER)

    def _call(self, tree: Node, args: list[_Piece]) -> _Piece:
        op = tree.op
        if op in _TESTS:
            return _Piece(_TESTS[op].join(arg.latex for arg in args), _SUM)
        if op in _FENCES:
            left, right = _FENCES[op]
            return _Piece(rf"\left{left}{args[0].latex}\right{right}")
        if op == "binomial":
            return _Piece(rf"\binom{{{args[0].latex}}}{{{args[1].latex}}}")
        if op == "mod":
            return _Piece(rf"{args[0].within(_PRODUCT)} \;\mathrm{{mod}}\; {args[1].within(_POWER)}", _SUM)
        if is_function(op) and FUNCTIONS[op].postfix:
            return _Piece(args[0].within(_ATOM) + FUNCTIONS[op].postfix, _POWER)
        name = tree.name if op == "elementary" else op
        return _Piece(rf"\operatorname{{{name}}}{_bracketed(', '.join(arg.latex for arg in args))}")
