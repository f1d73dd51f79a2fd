"""The algebraic numbers that have a name of their own, and how a product of their powers is written."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import floor, lcm, prod

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_poly
from gmpy2 import mpz

from zseq.fields.algebraic.roots import MAX_DEGREE, Root, check_degree
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.rationals import to_fmpq


class Generator(ABC):
    """A number that is known by its `text`. Subclasses hold plain data, and find the root when it is first needed."""

    text: str
    needs: tuple[Generator, ...] = ()
    rank: tuple[int, ...]

    def order(self) -> tuple[tuple[int, ...], int, str]:
        """Simple generators come first, and so are preferred when numbers are written."""
        return self.rank, len(self.text), self.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Generator) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return self.text

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "root"}

    @cached_property
    def root(self) -> Root:
        return self.find_root()

    @abstractmethod
    def find_root(self) -> Root: ...

    @abstractmethod
    def to_sympy(self) -> Expression: ...

    def as_radical(self) -> tuple[Sequence[tuple[fmpq, Powers]], int] | None:
        """The terms of the base, and the index, if this is a root of a number in the generators that it `needs`."""
        return None

    def power_text(self, exponent: int) -> str:
        return self.text if exponent == 1 else f"{self.text}^{exponent}"


Powers = tuple[tuple[Generator, int], ...]


def sympy_rational(value: Fraction | fmpq) -> Expression:
    result: Expression = load_sympy().Rational(int(value.numerator), int(value.denominator))
    return result


def root_text(base: str, exponent: Fraction) -> str:
    if exponent == Fraction(1, 2):
        return f"sqrt({base})"
    return f"{base}^({exponent})" if base.isalnum() else f"({base})^({exponent})"


def _angle_text(half_turns: Fraction, unit: str) -> str:
    top = {1: unit, -1: f"-{unit}"}.get(half_turns.numerator, f"{half_turns.numerator}*{unit}")
    return top if half_turns.denominator == 1 else f"{top}/{half_turns.denominator}"


def small_factors(number: int) -> dict[int, int]:
    """Coprime factors with their multiplicities. All are prime but the last, which may be too hard to split."""
    return {int(factor): int(times) for factor, times in fmpz(number).factor_smooth(32)}


class Surd(Generator):
    """A product of positive integers to powers between 0 and 1, such as sqrt(6) or 2^(1/3)*sqrt(5)."""

    def __init__(self, exponents: dict[int, Fraction]) -> None:
        self.exponents = exponents
        self.index = lcm(*(exponent.denominator for exponent in exponents.values()))
        self.rank = (0, self.index)
        self.text = "*".join(root_text(str(mpz(base)), exponent) for exponent, base in self._grouped())

    def _grouped(self) -> list[tuple[Fraction, int]]:
        bases: dict[Fraction, int] = defaultdict(lambda: 1)
        for base, exponent in sorted(self.exponents.items()):
            bases[exponent] *= base
        return list(bases.items())

    def find_root(self) -> Root:
        check_degree(self.index, self.text)
        radicand = prod(base ** int(exponent * self.index) for base, exponent in self.exponents.items())
        return Root(fmpq_poly([1]).left_shift(self.index) - radicand, lambda: acb(arb(radicand).root(self.index)))

    def to_sympy(self) -> Expression:
        result: Expression = load_sympy().Mul(*(base ** sympy_rational(power) for power, base in self._grouped()))
        return result


def split_surd(exponents: dict[int, Fraction]) -> tuple[Fraction, Surd | None]:
    """A product of any rational powers, as a rational number times a surd."""
    whole = prod((Fraction(base) ** floor(exponent) for base, exponent in exponents.items()), start=Fraction(1))
    rest = {base: exponent % 1 for base, exponent in exponents.items() if exponent % 1}
    return whole, Surd(rest) if rest else None


class Unity(Generator):
    """exp(2πi/n), for n ≥ 3."""

    def __init__(self, n: int) -> None:
        self.n = n
        self.rank = (1, 0) if n == 4 else (3, n)
        self.text = self.power_text(1)

    def power_text(self, exponent: int) -> str:
        half_turns = Fraction(2 * exponent, self.n)
        return "I" if half_turns == Fraction(1, 2) else f"exp({_angle_text(half_turns, 'pi*I')})"

    def find_root(self) -> Root:
        check_degree(self.n, self.text, most=8 * MAX_DEGREE)
        return Root(fmpq_poly(fmpz_poly.cyclotomic(self.n)), lambda: acb(fmpq(2, self.n)).exp_pi_i())

    def to_sympy(self) -> Expression:
        sympy = load_sympy()
        result: Expression = sympy.exp(2 * sympy.pi * sympy.I / self.n)
        return result


class Wave(Generator):
    """The cosine or the sine of a rational multiple of π."""

    def __init__(self, name: str, half_turns: Fraction) -> None:
        self.name, self.half_turns = name, half_turns
        self.rank = (2, half_turns.denominator)
        self.text = f"{name}({_angle_text(half_turns, 'pi')})"

    def find_root(self) -> Root:
        angle = self.half_turns if self.name == "cos" else Fraction(1, 2) - self.half_turns
        n = (angle / 2).denominator
        check_degree(n, self.text, most=16 * MAX_DEGREE)
        return Root(fmpq_poly(fmpz_poly.cos_minpoly(n)(fmpz_poly([0, 2]))), lambda: acb(to_fmpq(angle)).cos_pi())

    def to_sympy(self) -> Expression:
        sympy = load_sympy()
        result: Expression = getattr(sympy, self.name)(sympy.pi * sympy_rational(self.half_turns))
        return result


class IndexedRoot(Generator):
    """SymPy's `CRootOf`. The polynomial is irreducible, and its coefficients are listed from the constant up."""

    def __init__(self, coefficients: tuple[int, ...], index: int) -> None:
        self.coefficients, self.index = coefficients, index
        self.rank = (4, len(coefficients))
        self.text = f"CRootOf({self._polynomial()}, {index})".replace("**", "^")

    def _polynomial(self) -> Expression:
        sympy = load_sympy()
        result: Expression = sympy.Poly(self.coefficients[::-1], sympy.Symbol("x")).as_expr()
        return result

    def find_root(self) -> Root:
        check_degree(len(self.coefficients) - 1, self.text)
        return Root(fmpq_poly(list(self.coefficients)), self._near)

    def _near(self) -> acb:
        """SymPy bisects, which is slow, so it is asked for only a part of the working precision."""
        error = Fraction(1, 2 ** (ctx.prec // 8))
        sympy = load_sympy()
        scale, root = sympy.CRootOf(self._polynomial(), self.index).as_coeff_Mul()
        step = sympy_rational(error) / abs(scale)
        centre = scale * root.eval_rational(dx=step, dy=step)
        real, imaginary = (arb(fmpq(int(part.p), int(part.q)), to_fmpq(2 * error)) for part in centre.as_real_imag())
        return acb(real, imaginary)

    def to_sympy(self) -> Expression:
        result: Expression = load_sympy().CRootOf(self._polynomial(), self.index)
        return result


def product_text(powers: Powers) -> tuple[Fraction, list[str]]:
    """A rational factor and the texts of the others. Surds are multiplied out: sqrt(2)*sqrt(6) is 2*sqrt(3)."""
    exponents: dict[int, Fraction] = defaultdict(Fraction)
    others = []
    for generator, power in powers:
        if isinstance(generator, Surd):
            for base, exponent in generator.exponents.items():
                exponents[base] += exponent * power
        else:
            others.append(generator.power_text(power))
    whole, surd = split_surd(exponents)
    return whole, others if surd is None else [surd.text, *others]
