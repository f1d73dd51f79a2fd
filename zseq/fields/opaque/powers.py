"""Powers and exponentials as products over a few families, so that related ones share a generator.

exp(2t), exp(−t) and exp(t/2) are all members of the family exp(t), at 2, −1 and 1/2; so are x and sqrt(x) of x, and
4^k and 2^(k/3) of 2^k. Members multiply as their exponents add, on every branch. So the member at p/q is the p-th
power of the member at 1/q, which serves as the generator.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from zseq.fields.algebraic.expressions import algebraic
from zseq.fields.algebraic.generators import small_factors, sympy_rational
from zseq.fields.algebraic.numbers import Algebraic
from zseq.fields.borders import Expression
from zseq.fields.opaque.forms import argument_of
from zseq.fields.optional import load_sympy


class Family(NamedTuple):
    """The powers base^(c·exponent), for rational c."""

    base: Expression
    exponent: Expression

    def member(self, c: Fraction) -> Expression:
        return self.base ** (self.exponent * sympy_rational(c))


class Product(NamedTuple):
    """`coefficient` times whole powers of the `plain` expressions, times a member of each family."""

    coefficient: Algebraic
    plain: list[tuple[Expression, int]]
    members: list[tuple[Family, Fraction]]


def as_product(node: Any) -> Product:
    """Split an expression that is not a sum, a product, a whole power or an algebraic number."""
    sympy = load_sympy()
    if (argument := argument_of(node, "log")) is not None and argument.is_Integer and argument > 1:
        least, times = sympy.perfect_power(int(argument)) or (argument, 1)  # type: ignore[call-overload]
        return Product(Algebraic.of(int(times)), [], [(Family(sympy.log(least), sympy.S.One), Fraction(1))])
    base, exponent = (node.base, node.exp) if node.is_Pow or isinstance(node, sympy.exp) else (node, sympy.S.One)
    coefficient, plain, members = Algebraic.of(1), [], []
    for term in sympy.Add.make_args(sympy.expand(exponent)):
        scale, rest = term.as_coeff_Mul(rational=True)
        c = Fraction(int(scale.p), int(scale.q))
        if (number := algebraic(base**term)) is not None:
            coefficient *= number
        elif rest == 1 and c.denominator == 1 and (base.is_Add or base.is_Mul or base.is_Pow):
            plain.append((base, int(c)))
        elif base.is_Rational and base > 0 and rest.free_symbols:
            for sign, part in ((1, base.p), (-1, base.q)):
                primes = small_factors(int(part)).items()
                members += [(Family(sympy.Integer(p), rest), sign * times * c) for p, times in primes]
        else:
            members.append((Family(base, rest), c))
    return Product(coefficient, plain, members)
