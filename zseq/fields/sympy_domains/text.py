"""The elements of a SymPy field, as equation text reads them.

Text knows rationals, names and square roots of rationals. A generator that it cannot spell, such as cos(x) or a cube
root, gets a name, and an element that needs one is a polynomial in that name. Equal elements get equal text.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from itertools import count
from typing import Any

from gmpy2 import mpz

from zseq.errors import InputError
from zseq.fields.base import BaseField
from zseq.fields.optional import load_sympy

_WORD = r"[^\W\d_][^\W_]*"
_NAME = rf"{_WORD}(_([0-9]+|{_WORD}))*"
#: In text, these stand for the binomial and the integers.
_RESERVED = ("C", "Z")
#: Python refuses to print an `int` much longer than this.
_PRINTABLE_BITS = 14_000


def is_name(text: str) -> bool:
    """Whether equation text reads this as one name, such as `t`, `θ` or `x_1`."""
    return bool(re.fullmatch(_NAME, text)) and unicodedata.is_normalized("NFKC", text)


def is_sympy(field: BaseField) -> bool:
    return hasattr(field.public, "from_sympy") and hasattr(field.public, "is_AlgebraicField")


def named_elements(field: BaseField) -> Mapping[str, Any]:
    """The field's `generators`, and the names that the text of its elements needs besides."""
    return _spelling(field).elements if is_sympy(field) else field.generators


def element_text(field: BaseField, a: Any) -> str:
    return _spelling(field).text(a) if is_sympy(field) else field.text(a)


def _has_variables(domain: Any) -> bool:
    return bool(domain.is_FractionField or domain.is_PolynomialRing)


def _lift(tower: list[Any], a: Any) -> Any:
    """An element of the ground of the last domain, as one of the first."""
    for domain in reversed(tower):
        a = domain.field.new(domain.field.ring.ground_new(a)) if domain.is_FractionField else domain.ring.ground_new(a)
    return a


class _Spelling:
    def __init__(self, field: BaseField) -> None:
        self._field, self._sympy = field, load_sympy()
        self.elements = dict(field.generators)
        #: The symbol to print for each generator.
        self._symbols: dict[Any, Any] = {}
        self._roots: dict[Any, Any] = {}
        tower: list[Any] = []
        domain: Any = field.public
        while _has_variables(domain):
            for symbol, generator in zip(domain.symbols, domain.gens, strict=True):
                self._symbols[symbol] = self._name(str(symbol), _lift(tower, generator))
            tower.append(domain)
            domain = domain.domain
        if domain.is_AlgebraicField:
            self._primitive = self._name(str(domain.ext.alias or "alpha"), _lift(tower, domain([1, 0])))

    def _name(self, wanted: str, element: Any) -> Any:
        """A symbol with this name if it is readable and free, or else with one like it."""
        stem = wanted
        if not is_name(stem):
            letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", wanted))
            stem = letters if is_name(letters) else "g" + re.sub("[^A-Za-z0-9]", "", letters)
        if stem in _RESERVED and stem not in self.elements:
            stem += "1"
        names = (f"{stem}{k or ''}" for k in count())
        name = next(name for name in names if self._field.equal(self.elements.setdefault(name, element), element))
        return self._sympy.Symbol(name)

    def text(self, a: Any) -> str:
        sympy, expression = self._sympy, self._expression(self._field.public, a)
        long = {
            r: sympy.sign(r) * sympy.Symbol(str(mpz(abs(r.p)))) / (sympy.Symbol(str(mpz(r.q))) if r.q > 1 else 1)
            for r in expression.atoms(sympy.Rational)
            if max(abs(r.p), r.q).bit_length() > _PRINTABLE_BITS
        }
        return str(expression.xreplace(long))

    def _expression(self, domain: Any, a: Any) -> Any:
        if domain.is_PolynomialRing:
            return self._polynomial(domain.symbols, domain.domain, a)
        if domain.is_FractionField:
            ground, parts = domain.domain, [a.numer, a.denom]
            if not (ground.is_QQ or ground.is_ZZ):  # SymPy leaves a common constant factor in
                ground = ground.get_field()
                parts = [part.set_ring(part.ring.clone(domain=ground)) for part in parts]
                parts = [part.mul_ground(ground.one / parts[1].LC) for part in parts]
            top, bottom = (self._polynomial(domain.symbols, ground, part) for part in parts)
            return top / bottom
        expression = domain.to_sympy(a)
        if expression.is_Rational:
            return expression
        terms = expression.as_coefficients_dict()
        if all(self._root(unit) is not None for unit in terms):
            return self._sympy.Add(*(c * self._root(unit) for unit, c in terms.items()))
        coefficients = reversed(a.to_list())
        return self._sympy.Add(*(domain.dom.to_sympy(c) * self._primitive**k for k, c in enumerate(coefficients)))

    def _polynomial(self, generators: tuple[Any, ...], ground: Any, polynomial: Any) -> Any:
        terms = []
        for exponents, c in polynomial.items():
            powers = (self._symbols[generator] ** k for generator, k in zip(generators, exponents, strict=True))
            terms.append(self._sympy.Mul(self._expression(ground, c), *powers))
        return self._sympy.Add(*terms)

    def _root(self, unit: Any) -> Any:
        """What to print for a square root of an integer that text can name in this field. Otherwise None."""
        if unit not in self._roots:
            self._roots[unit] = self._find_root(unit)
        return self._roots[unit]

    def _find_root(self, unit: Any) -> Any:
        sympy, square = self._sympy, unit**2
        if not (square.is_Integer and abs(square) < 2**127 and unit == sympy.sqrt(square) and self._holds(unit)):
            return None
        if square > 0:
            return unit
        has_i = "I" in self.elements and self._field.is_zero(self.elements["I"] ** 2 + self._field.one)
        return unit if has_i and self._holds(sympy.I) else sympy.Symbol(f"sqrt({square})")

    def _holds(self, expression: Any) -> bool:
        try:
            self._field(expression)
        except InputError:
            return False
        return True


@lru_cache(maxsize=64)
def _spelling(field: BaseField) -> _Spelling:
    return _Spelling(field)
