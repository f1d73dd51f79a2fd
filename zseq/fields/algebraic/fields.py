"""The number field that some generators make within ℂ.

It is held as ℚ[γ]/(modulus) for one primitive element γ, and built by adjoining the generators one at a time in a fixed
order, so it depends on their set alone. If the i-th generator multiplies the degree by d_i, the products of powers
below d_i are a basis. Numbers are written in that basis, so that γ is never seen.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from flint import acb, fmpq, fmpq_mat, fmpq_poly

from zseq.fields.algebraic.composita import compositum, inverse, power_sums, sums_of_radical, sums_over_rationals
from zseq.fields.algebraic.generators import Generator, Powers
from zseq.fields.algebraic.roots import MAX_DEGREE, Root, ball_of, check_degree

_X = fmpq_poly([0, 1])


class Term(NamedTuple):
    coefficient: fmpq
    powers: Powers


class _Step(NamedTuple):
    """γ is the sum of weight·generator over the steps. `value` is the generator, as a polynomial in γ."""

    generator: Generator
    weight: int
    degree: int
    value: fmpq_poly


class NumberField:
    """Made by `number_field`. Its elements are `fmpq_poly`s in γ, of lower degree than `modulus`."""

    def __init__(self, modulus: fmpq_poly, steps: tuple[_Step, ...]) -> None:
        self.modulus = modulus
        self.degree: int = modulus.degree()
        self.generators = tuple(step.generator for step in steps)
        self._steps = steps
        self._values = {step.generator: step.value for step in steps}

    def __reduce__(self) -> tuple[object, ...]:
        return number_field, (self.generators,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NumberField) and self.generators == other.generators

    def __hash__(self) -> int:
        return hash(self.generators)

    def __repr__(self) -> str:
        return f"QQ({', '.join(generator.text for generator in self.generators)})"

    def value(self, generator: Generator) -> fmpq_poly:
        return self._values[generator]

    def join(self, other: NumberField) -> NumberField:
        """The compositum."""
        return self if self is other else number_field(self.generators + other.generators)

    def primitive_of(self, subfield: NumberField) -> fmpq_poly:
        """The γ of a field whose generators are among ours."""
        return sum((step.weight * self._values[step.generator] for step in subfield._steps), fmpq_poly())

    def embed(self, value: fmpq_poly, subfield: NumberField) -> fmpq_poly:
        if subfield is self or value.degree() < 1:
            return value
        return _composed(value, self.primitive_of(subfield), self.modulus)

    def inverse(self, value: fmpq_poly) -> fmpq_poly:
        if value.is_zero():
            raise ZeroDivisionError("division by zero")
        return inverse(value, self.modulus)

    def ball(self, value: fmpq_poly) -> acb:
        """The value in ℂ, at the working precision."""
        return ball_of(value, sum((step.weight * step.generator.root.ball() for step in self._steps), acb(0)))

    def mean(self, value: fmpq_poly) -> fmpq:
        """The mean of the conjugates. It is the same in every field that holds the number, so it serves in hashes."""
        return sum((c * trace for c, trace in zip(value.coeffs(), self._traces, strict=False)), fmpq(0)) / self.degree

    def minimal_polynomial(self, value: fmpq_poly) -> fmpq_poly:
        return self._matrix([value.left_shift(k) % self.modulus for k in range(self.degree)]).minpoly()

    def root(self, value: fmpq_poly) -> Root:
        return Root(self.minimal_polynomial(value), lambda: self.ball(value))

    def terms(self, value: fmpq_poly) -> list[Term]:
        """The value as a sum of products of the generators."""
        if value.degree() < 1:
            return [Term(constant, ()) for constant in value.coeffs()]
        products, to_basis = self._basis
        coordinates = (self._matrix([value]) * to_basis).entries()
        return [Term(c, powers) for c, powers in zip(coordinates, products, strict=True) if c != 0]

    @cached_property
    def _traces(self) -> list[fmpq]:
        return power_sums(self.modulus, self.degree)

    @cached_property
    def _basis(self) -> tuple[list[Powers], fmpq_mat]:
        products: list[Powers] = [()]
        values = [fmpq_poly([1])]
        for step in self._steps:
            lower, size = list(products), len(products)
            for exponent in range(1, step.degree):
                products += [(*powers, (step.generator, exponent)) for powers in lower]
                values += [value * step.value % self.modulus for value in values[-size:]]
        return products, self._matrix(values).inv()

    def _sum(self, terms: Iterable[tuple[fmpq, Powers]]) -> fmpq_poly:
        total = fmpq_poly()
        for coefficient, powers in terms:
            product = fmpq_poly([coefficient])
            for generator, exponent in powers:
                product = product * self._values[generator] ** exponent % self.modulus
            total += product
        return total

    def _matrix(self, rows: list[fmpq_poly]) -> fmpq_mat:
        return fmpq_mat([[row[k] for k in range(self.degree)] for row in rows])

    def adjoined(self, generator: Generator) -> NumberField:
        """One step of `number_field`, for a generator that comes after ours in their order."""
        root, what = generator.root, f"Adjoining {generator.text} to {self}"
        if (radical := generator.as_radical()) is not None:
            terms, conjugates = radical
            sums = partial(sums_of_radical, self.modulus, self._sum(terms), conjugates)
        else:
            conjugates = root.minimal.degree()
            sums = partial(sums_over_rationals, self.modulus, root.minimal)
        check_degree(self.degree * conjugates, what, most=16 * MAX_DEGREE)
        both = compositum(sums, lambda: self.ball(_X), root.ball, what)
        old = (_X - both.weight * both.beta) % both.modulus
        steps = [step._replace(value=_composed(step.value, old, both.modulus)) for step in self._steps]
        last = _Step(generator, both.weight, both.modulus.degree() // self.degree, both.beta)
        return NumberField(both.modulus, (*steps, last))


def _composed(outer: fmpq_poly, inner: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    result = fmpq_poly()
    for coefficient in reversed(outer.coeffs()):
        result = (result * inner + coefficient) % modulus
    return result


RATIONALS = NumberField(_X, ())


def number_field(generators: Iterable[Generator] = ()) -> NumberField:
    """The least field that holds these generators, and those that they are written in."""
    everything = {needed for generator in generators for needed in (generator, *generator.needs)}
    field = RATIONALS
    for generator in sorted(everything, key=Generator.order):
        field = _adjoined(field, generator)
    return field


_adjoined = lru_cache(maxsize=1024)(NumberField.adjoined)
