"""Finite linear algebra: one sparse elimination for every field, and FLINT's for dense matrices.

The sparse method is Gaussian elimination, one equation at a time. Each solved unknown is a form in lower unknowns
only, so substituting from the highest down ends, and meets each unknown once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Generic, NamedTuple

from zseq.fields.base import BaseField
from zseq.fields.lattices import monic_relation
from zseq.fields.protocols import E

Sparse = dict[int, E]
Dense = Sequence[Sequence[E]]


def add_multiple(field: BaseField[E], target: Sparse[E], source: Iterable[tuple[int, E]], factor: E) -> None:
    """Add `factor` times `source` to `target`, which keeps no zeros."""
    for key, entry in source:
        total = target[key] + entry * factor if key in target else entry * factor
        if field.is_zero(total):
            target.pop(key, None)
        else:
            target[key] = field.normal(total)


def dot(field: BaseField[E], first: Iterable[E], second: Iterable[E]) -> E:
    """The sum of the products, as far as the shorter list goes."""
    total = field.zero
    for a, b in zip(first, second, strict=False):
        total = total + a * b
    return field.normal(total)


class Form(NamedTuple, Generic[E]):
    """`constant + Σ terms[i]·x[i]`, an affine function of unknowns that are named by integers."""

    terms: Sparse[E]
    constant: E


class Echelon(Generic[E]):
    """Linear equations `form = 0`, each solved for its highest unknown."""

    def __init__(self, field: BaseField[E]) -> None:
        self.field = field
        self.solved: dict[int, Form[E]] = {}

    def reduce(self, terms: Mapping[int, E], constant: E) -> Form[E]:
        """Rewrite a form in the unknowns that are still free."""
        field = self.field
        rest = {key: entry for key, entry in terms.items() if not field.is_zero(entry)}
        waiting = [-key for key in rest if key in self.solved]
        heapify(waiting)
        while waiting:
            key = -heappop(waiting)
            if key in rest:
                factor, value = rest.pop(key), self.solved[key]
                for other in value.terms:
                    if other in self.solved and other not in rest:
                        heappush(waiting, -other)
                add_multiple(field, rest, value.terms.items(), factor)
                constant = constant + value.constant * factor
        return Form(rest, field.normal(constant))

    def add(self, terms: Mapping[int, E], constant: E) -> Form[E]:
        """Add an equation, unless it reduces to a constant. Return what it reduces to."""
        field = self.field
        form = self.reduce(terms, constant)
        if form.terms:
            top = max(form.terms)
            scale = field.divide(-field.one, form.terms[top])
            others = {key: field.normal(entry * scale) for key, entry in form.terms.items() if key != top}
            self.solved[top] = Form(others, field.normal(form.constant * scale))
        return form

    def value(self, key: int) -> Form[E]:
        """One unknown, in terms of the free ones."""
        return self.reduce({key: self.field.one}, self.field.zero)

    def settle(self) -> None:
        """Substitute back, so that each later `value` is a lookup."""
        for key in sorted(self.solved):
            self.solved[key] = self.reduce(*self.solved[key])


def unit_combinations(field: BaseField[E], forms: Iterable[Form[E]]) -> Iterator[Form[E]]:
    """Modulo a composite number: combinations of the forms whose highest unknowns differ and have unit coefficients.

    Euclid's algorithm on a column leaves its gcd in one form. If the forms fix all the unknowns, each gcd is a unit.
    """
    rest = [Form({key: c for key, c in terms.items() if not field.is_zero(c)}, constant) for terms, constant in forms]
    for top in sorted({key for form in rest for key in form.terms}, reverse=True):
        pivot: Form[E] = Form({}, field.zero)
        others = []
        for form in rest:
            while top in form.terms:
                factor = field(-(residue(pivot.terms.get(top, field.zero)) // residue(form.terms[top])))
                add_multiple(field, pivot.terms, form.terms.items(), factor)
                pivot, form = form, Form(pivot.terms, pivot.constant + form.constant * factor)
            others.append(form)
        rest = others
        if field.is_unit(pivot.terms.get(top, field.zero)):
            yield pivot


def residue(element: E) -> int:
    """An element of a field that has a `modulus`, as an int."""
    return int(element)  # type: ignore[call-overload, no-any-return]  # `E` does not promise `__int__`


def _echelon(field: BaseField[E], rows: Dense[E]) -> Echelon[E]:
    """Column `j` is the unknown `-j`, so that pivots are leftmost."""
    echelon = Echelon(field)
    for row in rows:
        echelon.add({-j: entry for j, entry in enumerate(row)}, field.zero)
    return echelon


def rank(field: BaseField[E], rows: Dense[E]) -> int:
    if field.matrix and rows and rows[0]:
        return int(field.matrix(rows).rank())
    return len(_echelon(field, rows).solved)


def determinant(field: BaseField[E], rows: Dense[E]) -> E:
    if field.matrix and rows:
        return field(field.matrix(rows).det())
    if not field.is_field:
        constant = matrix_polynomial(field, rows)[0]
        return -constant if len(rows) % 2 else constant
    echelon, product = Echelon(field), field.one
    for row in rows:
        terms = echelon.reduce(dict(enumerate(row)), field.zero).terms
        if not terms:
            return field.zero
        top = max(terms)
        inversions = sum(earlier > top for earlier in echelon.solved)
        product = product * (-terms[top] if inversions % 2 else terms[top])
        echelon.add(terms, field.zero)
    return field.normal(product)


def null_space(field: BaseField[E], rows: Dense[E], width: int, most: int | None = None) -> list[list[E]]:
    """A basis of `{v : rows·v = 0}`, or its first `most` vectors.

    There is one vector for each column that depends on those before it, in order. It is 1 at that column,
    and 0 after it.
    """
    if field.matrix and rows and width:
        reduced, count = field.matrix(rows).rref()
        pivots: list[int] = []
        for j in range(width):
            if len(pivots) < count and reduced[len(pivots), j] != 0:
                pivots.append(j)
        free = sorted(set(range(width)) - set(pivots))[:most]
        solved = {p: {j: -field(reduced[i, j]) for j in free} for i, p in enumerate(pivots)}
    else:
        echelon = _echelon(field, rows)
        echelon.settle()
        free = [j for j in range(width) if -j not in echelon.solved][:most]
        solved = {-p: {-j: entry for j, entry in form.terms.items()} for p, form in echelon.solved.items()}
    return [[field.one if i == j else solved.get(i, {}).get(j, field.zero) for i in range(width)] for j in free]


def first_relation(field: BaseField[E], vectors: Dense[E]) -> list[E]:
    """The coefficients, ending in 1, of the shortest prefix of `vectors` that is dependent. One must be."""
    if not field.is_field:
        assert field.modulus
        lifted = [list(map(residue, vector)) for vector in vectors]
        return list(map(field, monic_relation(lifted, field.modulus)))
    (relation,) = null_space(field, list(zip(*vectors, strict=True)), len(vectors), most=1)
    while field.is_zero(relation[-1]):
        relation.pop()
    return relation


def matrix_polynomial(field: BaseField[E], rows: Dense[E]) -> list[E]:
    """The characteristic polynomial of a square matrix, from the constant term up.

    Without FLINT this is Berkowitz's algorithm, which never divides: it borders a corner one row at a time.
    """
    if field.matrix and rows:
        return list(map(field, field.matrix(rows).charpoly().coeffs()))
    descending = [field.one]
    for k, row in enumerate(rows):
        column, factors = [rows[i][k] for i in range(k)], [field.one, -row[k]]
        for _ in range(k):
            factors.append(-dot(field, row, column))
            column = [dot(field, rows[i], column) for i in range(k)]
        descending = [dot(field, descending, factors[i::-1]) for i in range(k + 2)]
    return descending[::-1]
