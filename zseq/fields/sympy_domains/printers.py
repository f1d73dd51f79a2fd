"""SymPy's printers, with their integers written by GMP: Python's `str` refuses more than 4,300 digits."""

from __future__ import annotations

from importlib import import_module

from gmpy2 import mpq, mpz

from zseq.fields.borders import Expression
from zseq.fields.sympy_domains.protocols import RationalNumber


def _number_text(number: RationalNumber) -> str:
    return str(mpq(number.p, number.q))


def _number_latex(number: RationalNumber) -> str:
    if number.q == 1:
        return str(mpz(number.p))
    sign = "- " if number.p < 0 else ""
    return f"{sign}\\frac{{{mpz(abs(number.p))}}}{{{mpz(number.q)}}}"


def expression_text(expression: Expression) -> str:
    """`str(expression)`, for numbers of any size."""
    printer = import_module("sympy.printing.str").StrPrinter({"order": None})
    printer._print_Integer = printer._print_Rational = _number_text
    return str(printer.doprint(expression))


def expression_latex(expression: Expression) -> str:
    """`sympy.latex(expression)`, for numbers of any size."""
    printer = import_module("sympy.printing.latex").LatexPrinter()
    printer._print_Integer = printer._print_Rational = _number_latex
    return str(printer.doprint(expression))
