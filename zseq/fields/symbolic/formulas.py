"""A term as a formula, and back. The formulas have no index in them, which equation text, far above, adds."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction

from zseq.errors import InputError, brief
from zseq.fields.algebraic.numbers import exp_pi_i, sum_text
from zseq.fields.opaque.forms import CIRCULAR, HYPERBOLIC, INVERSES
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.fields.symbolic.expressions import from_sympy, to_sympy
from zseq.fields.symbolic.greek import spelled_out
from zseq.fields.symbolic.quotients import Quotient, ZeroDenominatorError, of_number, of_parameter, of_rational, total
from zseq.fields.symbolic.towers import Parameter

_FUNCTIONS = ("sqrt", "exp", "log", *CIRCULAR, *HYPERBOLIC, *INVERSES)
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_WORD = r"[^\W\d]\w*"
_SIGNS = str.maketrans({"−": "-", "·": "*", "×": "*", "√": " sqrt "})
_DEEPEST = 100


def written(value: Quotient) -> str:
    if value.bottom.is_one():
        return sum_text(_summands(value))
    top, bottom = map(_summands, value.parts())
    above = sum_text(top) if len(top) == 1 else f"({sum_text(top)})"
    below = sum_text(bottom)
    return f"{above}/{below}" if re.fullmatch(r"\w+(\([\w*/]+\))?(\^\d+)?", below) else f"{above}/({below})"


def _summands(polynomial: Quotient) -> list[tuple[Fraction, list[str]]]:
    return [
        (scale, [*roots, *(_power_text(parameter.text, k) for parameter, k in powers)])
        for coefficient, powers in polynomial.tower.monomials(polynomial.top)
        for scale, roots in coefficient.written_terms()
    ]


def _power_text(base: str, exponent: int) -> str:
    if exponent == 1:
        return base
    return f"({base})^{RATIONALS(exponent)}" if "^" in base else f"{base}^{RATIONALS(exponent)}"


def named(name: str) -> Quotient:
    """`I`, `pi` and `E` are the constants. Any other name is a parameter."""
    if name == "I":
        return of_number(exp_pi_i(Fraction(1, 2)))
    if name in ("pi", "π", "E"):
        return from_sympy(load_sympy().E if name == "E" else load_sympy().pi)
    return of_parameter(Parameter(spelled_out(name)))


def read_all(text: str, known: Mapping[str, Quotient]) -> list[Quotient]:
    """The formulas of a list with commas. A name means what `known` says, if it is there."""
    reader = _Reader(text, known)
    values = [reader.sum()]
    while reader.take(",") and reader.next:
        values.append(reader.sum())
    reader.expect("")
    return values


def read(text: str, known: Mapping[str, Quotient]) -> Quotient:
    reader = _Reader(text, known)
    value = reader.sum()
    reader.expect("")
    return value


def raised(base: Quotient, exponent: Quotient) -> Quotient:
    """Any power. Roots are principal."""
    exact = exponent.as_fraction()
    if exact is not None and exact.denominator == 1:
        return base**exact.numerator
    if exact is not None and (number := base.as_number()) is not None:
        return of_number(number**exact) if base else base**exact.numerator
    if not base:
        raise ZeroDenominatorError(f"0^({written(exponent)}) depends on the sign of the exponent. Give it a value.")
    return from_sympy(load_sympy().Pow(to_sympy(base), to_sympy(exponent)))


class _Reader:
    """Recursive descent, which computes as it reads."""

    def __init__(self, text: str, known: Mapping[str, Quotient]) -> None:
        self._text, self._known, self._depth = text, known, 0
        spelled = re.sub("[⁰¹²³⁴-⁹⁻]+", r"^(\g<0>)", text)
        spelled = unicodedata.normalize("NFKC", spelled).translate(_SIGNS)
        self._tokens: list[str] = ["", *reversed(re.findall(rf"{_NUMBER}|{_WORD}|\*\*|\S", spelled))]

    @property
    def next(self) -> str:
        return self._tokens[-1]

    def take(self, *wanted: str) -> str | None:
        return self._tokens.pop() if self.next in wanted else None

    def expect(self, wanted: str) -> None:
        if self.take(wanted) is None:
            raise self._unexpected()

    def _unexpected(self) -> InputError:
        return self._error(f"{brief(self.next)} is out of place" if self.next else "it ends too soon")

    def _error(self, cause: str) -> InputError:
        return InputError(f'Cannot read the formula {brief(self._text)}: {cause}. Write it like "(x^2 + 1)/sqrt(2)".')

    def sum(self) -> Quotient:
        terms = [self._product()]
        while self.next in ("+", "-"):
            terms.append(self._product())
        return total(terms)

    def _product(self) -> Quotient:
        value = self._factor()
        while True:
            if self.take("/"):
                value /= self._factor()
            elif self.take("*") or self.next == "(" or re.match(_WORD, self.next):
                value *= self._factor()
            else:
                return value

    def _factor(self) -> Quotient:
        if sign := self.take("+", "-"):
            self._descend()
            value = self._factor() if sign == "+" else -self._factor()
        else:
            value = self._atom()
            self._descend()
            if self.take("^", "**"):
                value = raised(value, self._factor())
        self._depth -= 1
        return value

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self._error(f"it is nested more than {_DEEPEST} deep")

    def _atom(self) -> Quotient:
        self._descend()
        if self.take("("):
            value = self.sum()
            self.expect(")")
        elif re.fullmatch(_NUMBER, self.next):
            value = of_rational(to_fmpq(RATIONALS(self._tokens.pop())))
        elif re.fullmatch(_WORD, self.next):
            value = self._named(self._tokens.pop())
        else:
            raise self._unexpected()
        self._depth -= 1
        return value

    def _named(self, name: str) -> Quotient:
        for spelling in (name, spelled_out(name)):
            if spelling in self._known:
                return self._known[spelling]
        if name == "sqrt":
            return raised(self._atom(), of_rational(1) / of_rational(2))
        if name in _FUNCTIONS or name == "ln":
            return from_sympy(getattr(load_sympy(), name)(to_sympy(self._atom())))
        if name == "CRootOf":
            return self._indexed_root()
        if self.next == "(":
            raise self._error(f"{name} is not a known function, and a product needs a *, as in {name}*(…)")
        return named(name)

    def _indexed_root(self) -> Quotient:
        self.expect("(")
        polynomial = self.sum()
        self.expect(",")
        index = self.sum()
        self.expect(")")
        sympy = load_sympy()
        try:
            root = sympy.CRootOf(to_sympy(polynomial), to_sympy(index))
        except (sympy.polys.BasePolynomialError, ValueError, IndexError, NotImplementedError):
            raise self._error("CRootOf takes a polynomial over ℚ in one name, and the index of a root") from None
        return from_sympy(root)
