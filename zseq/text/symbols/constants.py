"""Constants such as sqrt(5), 2^(1/3) and cos(t), on their way from text to a field of symbols."""

from __future__ import annotations

from collections.abc import Mapping

from zseq.errors import InputError
from zseq.expressions.evaluation import evaluate
from zseq.expressions.tree import Node
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import RATIONALS

#: The names that mean a number, and SymPy's for it.
NUMBERS = {"I": "I", "E": "E", "pi": "pi", "Pi": "pi", "π": "pi"}
_MOST_BITS = 128
_MOST_EXPONENT = 1000


def formula_of_name(name: str) -> Expression:
    sympy = load_sympy()
    formula: Expression = getattr(sympy, NUMBERS[name]) if name in NUMBERS else sympy.Symbol(name)
    return formula


def formula_of(tree: Node, constants: Mapping[str, Expression]) -> Expression:
    """A tree without the index, in SymPy. `constants` has those of its constants that are more than a name."""
    sympy = load_sympy()
    if tree.op == "constant":
        text = tree.constant.text
        return constants[text] if text in constants else formula_of_name(text)
    if not tree.holds and tree.op not in ("power", "elementary", "sum", "product", "negative", "inverse"):
        return _small(RATIONALS.to_sympy(evaluate(tree, 0, RATIONALS)))
    args = [formula_of(arg, constants) for arg in tree.args]
    formula: Expression
    if tree.op in ("sum", "product"):
        formula = (sympy.Add if tree.op == "sum" else sympy.Mul)(*args)
    elif tree.op in ("negative", "inverse"):
        formula = -args[0] if tree.op == "negative" else sympy.Pow(args[0], -1)
    elif tree.op == "power":
        if any(max(abs(r.p), r.q) > _MOST_EXPONENT for r in args[1].atoms(sympy.Rational)):
            raise InputError("Its exponent is too large to simplify. Use a smaller one.")
        formula = sympy.Pow(*args)
    elif tree.op == "elementary" and hasattr(sympy, tree.name):
        formula = getattr(sympy, tree.name)(args[0])
    else:
        raise InputError("Write it with sums, products, powers, exp, log and circular functions.")
    return _small(formula)


def _small(formula: Expression) -> Expression:
    """SymPy factors the numbers under a root."""
    if any(max(abs(r.p), r.q).bit_length() > _MOST_BITS for r in formula.atoms(load_sympy().Rational)):
        raise InputError("It is too large to simplify. Use smaller numbers.")
    return formula
