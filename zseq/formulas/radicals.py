"""An algebraic number as a tidy SymPy expression, which `N` evaluates quickly.

Square roots and pure radicals are written out, and other real numbers are a `CRootOf`. A number that is not real is
written through real ones, since SymPy takes seconds to isolate complex roots.
"""

from __future__ import annotations

from math import factorial
from typing import NamedTuple

from flint import acb, fmpq_poly

from zseq.fields.algebraic.composita import power_sums, with_power_sums
from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.algebraic.moduli import count_pairs, of_powers, of_squared_modulus, rational_angle
from zseq.fields.algebraic.roots import Root, only_one
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy

#: A difference that cancels by more than this factor is written as a quotient, or `N` would lose its digits.
_MOST_CANCELLED = 10**20
_X = fmpq_poly([0, 1])


class Polar(NamedTuple):
    modulus: Expression
    angle: Expression


def polynomial_at(polynomial: fmpq_poly, point: Expression) -> Expression:
    """Term by term, with nothing multiplied out."""
    total: Expression = load_sympy().Add(*(sympy_rational(c) * point**k for k, c in enumerate(polynomial.coeffs())))
    return total


def sign_of(root: Root) -> int:
    """The sign of a real root that is not zero, or else of the imaginary part."""

    def signs() -> list[int]:
        part = root.ball().real if root.is_real else root.ball().imag
        return [sign for sign in (1, -1) if sign * part > 0]

    return only_one(signs)


def place_of(root: Root) -> int:
    """How many real conjugates are less than this real root."""
    real = [other for other in Root.all_of(root.minimal) if other.is_real]
    return only_one(lambda: [k for k, other in enumerate(real) if other.ball().overlaps(root.ball())])


def _deflation(polynomial: fmpq_poly) -> int:
    return int(polynomial.numer().deflation()[1])


def _real_expression(root: Root) -> Expression:
    sympy, minimal = load_sympy(), root.minimal
    found: Expression
    if minimal.degree() == 1:
        found = sympy_rational(-minimal[0])
    elif minimal.degree() == 2:
        centre = -minimal[1] / 2
        side = 2 * place_of(root) - 1
        radical = side * sympy.sqrt(sympy_rational(centre**2 - minimal[0]))
        found = sympy_rational(centre) + radical
        if side * centre < 0 and centre**2 > _MOST_CANCELLED * abs(minimal[0]):
            found = sympy_rational(minimal[0]) / (sympy_rational(centre) - radical)
    elif (k := _deflation(minimal)) > 1:
        sign = sign_of(root)
        power = _real_expression(Root(of_powers(minimal, k), lambda: root.ball() ** k))
        found = sign * sympy.root(sign**k * power, k)
    else:
        integers = [int(c) for c in reversed(minimal.numer().coeffs())]
        found = sympy.CRootOf(sympy.Poly(integers, sympy.Symbol("x")), place_of(root))
    return found


def _power_series(minimal: fmpq_poly, size: int) -> fmpq_poly:
    """`E(z) = Σ exp(α·z)` over the roots α, up to `z**size`."""
    return fmpq_poly([s / factorial(k) for k, s in enumerate(power_sums(minimal, size + 1))])


def twice_real_part(root: Root) -> Root:
    """For a number that is not real. The sums of two roots have the series `(E(z)² - E(2z))/2`."""
    size = count_pairs(root.minimal)
    series = _power_series(root.minimal, size)
    square = series.mul_low(series, size + 1)
    sums = [(square[k] - 2**k * series[k]) * factorial(k) / 2 for k in range(size + 1)]
    return Root(with_power_sums(sums), lambda: acb(2 * root.ball().real))


def imaginary_part(root: Root) -> Root:
    """The differences of two roots have `E(z)·E(-z)`. They come in pairs ±d, so their squares are taken."""
    if root.is_real:
        return Root(_X, lambda: acb(0))
    size = count_pairs(root.minimal)
    series = _power_series(root.minimal, 2 * size)
    both = series.mul_low(series(-_X), 2 * size + 1) - root.minimal.degree()
    sums = [both[2 * k] * factorial(2 * k) / (2 * (-4) ** k) for k in range(size + 1)]
    return Root(with_power_sums(sums)(_X**2), lambda: acb(root.ball().imag))


def modulus_of(root: Root) -> Root:
    """`|root|`."""
    if (angle := rational_angle(root)) is None:
        polynomial = of_squared_modulus(root)(_X**2)
    else:
        k = angle.denominator
        polynomial = of_powers(root.minimal, k)((-1) ** abs(angle.numerator) * _X**k)
    return Root(polynomial, lambda: acb(abs(root.ball())))


def modulus_expression(root: Root) -> Expression:
    """`|root|`. The square root of its square is shorter to write than a root of a polynomial of twice the degree."""
    if root.is_real:
        return _real_expression(root) * (1 if root.minimal[0] == 0 else sign_of(root))
    if rational_angle(root) is not None:
        return _real_expression(modulus_of(root))
    square = Root(of_squared_modulus(root), lambda: acb(abs(root.ball()) ** 2))
    found: Expression = load_sympy().sqrt(_real_expression(square))
    return found


def polar_form(root: Root) -> Polar:
    """The modulus and the principal argument of a root that is not zero."""
    sympy, modulus = load_sympy(), modulus_expression(root)
    if (angle := rational_angle(root)) is not None:
        return Polar(modulus, sympy.pi * sympy_rational(angle))
    return Polar(modulus, sign_of(root) * sympy.acos(_real_expression(twice_real_part(root)) / (2 * modulus)))


def root_expression(root: Root) -> Expression:
    """The number: in square roots up to degree 2, and beyond that in polar form unless it is real."""
    if root.is_real:
        return _real_expression(root)
    sympy, minimal = load_sympy(), root.minimal
    found: Expression
    if minimal.degree() == 2:
        centre = -minimal[1] / 2
        found = sympy_rational(centre) + sign_of(root) * sympy.sqrt(sympy_rational(centre**2 - minimal[0]))
    else:
        modulus, angle = polar_form(root)
        turn: Expression = sympy.exp(sympy.I * angle)
        found = modulus * turn
    return found
