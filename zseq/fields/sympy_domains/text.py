"""The elements of a SymPy field, as equation text reads them.

Text knows rationals, names and square roots of rationals. A generator that it cannot spell, such as cos(x) or a cube
root, gets a name, and an element that needs one is a polynomial in that name. Equal elements get equal text.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import count
from typing import Any, Generic

from gmpy2 import mpz

from zseq.errors import InputError
from zseq.fields.base import BaseField
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E
from zseq.fields.sympy_domains.protocols import Domain, RingElement

_WORD = r"[^\W\d_][^\W_]*"
_NAME = rf"{_WORD}(_([0-9]+|{_WORD}))*"
#: In text, these stand for the binomial and the integers.
_RESERVED = ("C", "Z")
#: Python refuses to print an `int` much longer than this.
_PRINTABLE_BITS = 14_000


def is_name(text: str) -> bool:
    """Whether equation text reads this as one name, such as `t`, `θ` or `x_1`."""
    return bool(re.fullmatch(_NAME, text)) and unicodedata.is_normalized("NFKC", text)


def is_sympy(field: BaseField[E]) -> bool:
    return hasattr(field.public, "from_sympy") and hasattr(field.public, "is_AlgebraicField")


def named_elements(field: BaseField[E]) -> Mapping[str, E]:
    """The field's `generators`, and the names that the text of its elements needs besides."""
    return _spelling(field).elements if is_sympy(field) else field.generators


def names_in(field: BaseField[E], elements: Iterable[E]) -> set[str]:
    """The field's generators. An open field of symbols has none, so for it the names that these elements use."""
    if field.symbolic != "open":
        return set(field.generators)
    return {name for a in elements for name in re.findall(r"[^\W\d]\w*", field.text(a))}


def element_text(field: BaseField[E], a: E) -> str:
    return _spelling(field).text(a) if is_sympy(field) else field.text(a)


def _has_variables(domain: Domain) -> bool:
    return bool(domain.is_FractionField or domain.is_PolynomialRing)


def _lift(tower: list[Domain], a: Any) -> Any:
    """An element of the ground of the last domain, as one of the first."""
    for domain in reversed(tower):
        a = domain.field.new(domain.field.ring.ground_new(a)) if domain.is_FractionField else domain.ring.ground_new(a)
    return a


class _Spelling(Generic[E]):
    def __init__(self, field: BaseField[E]) -> None:
        self._field, self._sympy = field, load_sympy()
        self.elements = dict(field.generators)
        #: The symbol to print for each generator.
        self._symbols: dict[Expression, Expression] = {}
        self._roots: dict[Expression, Expression | None] = {}
        tower: list[Domain] = []
        domain: Any = field.public
        self._domain: Domain = domain
        while _has_variables(domain):
            for symbol, generator in zip(domain.symbols, domain.gens, strict=True):
                self._symbols[symbol] = self._name(str(symbol), _lift(tower, generator))
            tower.append(domain)
            domain = domain.domain
        if domain.is_AlgebraicField:
            self._primitive = self._name(str(domain.ext.alias or "alpha"), _lift(tower, domain([1, 0])))

    def _name(self, wanted: str, element: E) -> Expression:
        """A symbol with this name if it is readable and free, or else with one like it."""
        stem = wanted
        if not is_name(stem):
            letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", wanted))
            stem = letters if is_name(letters) else "g" + re.sub("[^A-Za-z0-9]", "", letters)
        if stem in _RESERVED and stem not in self.elements:
            stem += "1"
        names = (f"{stem}{k or ''}" for k in count())
        name = next(name for name in names if self._field.equal(self.elements.setdefault(name, element), element))
        return self._symbol(name)

    def _symbol(self, name: str) -> Expression:
        symbol: Expression = self._sympy.Symbol(name)
        return symbol

    def _sum(self, terms: Iterable[Expression]) -> Expression:
        total: Expression = self._sympy.Add(*terms)
        return total

    def text(self, a: E) -> str:
        sympy, expression = self._sympy, self._expression(self._domain, a)
        long = {
            r: sympy.sign(r) * sympy.Symbol(str(mpz(abs(r.p)))) / (sympy.Symbol(str(mpz(r.q))) if r.q > 1 else 1)
            for r in expression.atoms(sympy.Rational)
            if max(abs(r.p), r.q).bit_length() > _PRINTABLE_BITS
        }
        return str(expression.xreplace(long))

    def _expression(self, domain: Domain, a: Any) -> Expression:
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
        spelled = [c * root for unit, c in terms.items() if (root := self._root(unit)) is not None]
        if len(spelled) == len(terms):
            return self._sum(spelled)
        coefficients = reversed(a.to_list())
        return self._sum(domain.dom.to_sympy(c) * self._primitive**k for k, c in enumerate(coefficients))

    def _polynomial(self, generators: tuple[Expression, ...], ground: Domain, polynomial: RingElement) -> Expression:
        terms = []
        for exponents, c in polynomial.items():
            powers = (self._symbols[generator] ** k for generator, k in zip(generators, exponents, strict=True))
            terms.append(self._sympy.Mul(self._expression(ground, c), *powers))
        return self._sum(terms)

    def _root(self, unit: Expression) -> Expression | None:
        """What to print for a square root of an integer that text can name in this field. Otherwise None."""
        if unit not in self._roots:
            self._roots[unit] = self._find_root(unit)
        return self._roots[unit]

    def _find_root(self, unit: Expression) -> Expression | None:
        sympy, square = self._sympy, unit**2
        if not (square.is_Integer and abs(square) < 2**127 and unit == sympy.sqrt(square) and self._holds(unit)):
            return None
        if square > 0:
            return unit
        i = self.elements.get("I")
        has_i = i is not None and self._field.is_zero(i * i + self._field.one)
        return unit if has_i and self._holds(sympy.I) else self._symbol(f"sqrt({square})")

    def _holds(self, expression: Expression) -> bool:
        try:
            self._field(expression)
        except InputError:
            return False
        return True


@lru_cache(maxsize=64)
def _spelling(field: BaseField[E]) -> _Spelling[E]:
    return _Spelling(field)
