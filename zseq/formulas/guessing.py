"""`guess`: the smallest recurrence that fits some terms.

A candidate has an order and a degree. It is fitted to as few of the late rows as determine it, and must then
predict the terms that were held back. Its cost is the count of the numbers needed to state it: coefficients,
and the terms that it does not give. The cheapest wins, and each term beyond its cost is evidence for it.

Constant candidates come from Berlekamp–Massey, and polynomial ones from the ansatz of Kauers's Guessing Handbook. A
modular image only screens them: a guess is always fitted and checked in the field itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Generic, NamedTuple

from zseq.equations.equation import Equation
from zseq.errors import InconsistentError, InputError, brief, integer
from zseq.fields.base import BaseField
from zseq.fields.choice import as_field
from zseq.fields.finite import FiniteField, finite_field
from zseq.fields.linalg import dot, null_space, rank
from zseq.fields.polynomials import evaluate, shortest_recurrences
from zseq.fields.protocols import E, Field, Residue, T
from zseq.fields.rationals import DEFAULT_FIELD, are_rational
from zseq.fields.sympy_domains.text import element_text
from zseq.formulas.writing import written_case, written_equation
from zseq.lazy.arguments import listed
from zseq.lazy.support import EVERYWHERE, Span
from zseq.limits import check_steps

#: So many terms are held back, and a guess must have at least so many beyond its cost.
_HELD = 4
#: Where terms take few values and so agree by chance, the evidence must amount to so many bits.
_BITS = 16
#: Over QQ, candidates are tried modulo this prime first.
_PRIME = 2**61 - 1


class _Fit(NamedTuple, Generic[E]):
    cost: int
    #: `Σ polynomials[j](n)·a(n - j) = 0`, from the term at this offset on.
    first: int
    polynomials: list[list[E]]
    #: The number of rows whose leading coefficient vanishes, so that they predict nothing.
    silent: int


class _Data(Generic[E]):
    def __init__(self, field: BaseField[E], terms: Sequence[E], start: int) -> None:
        self.field, self.terms, self.start = field, terms, start

    def row(self, i: int, order: int, degree: int) -> list[E]:
        """What each unknown coefficient is multiplied by, in the equation for the term at offset `i`."""
        recent = self.terms[i - order : i + 1][::-1]
        if not degree:
            return list(recent)
        powers = [self.field((self.start + i) ** k) for k in range(degree + 1)]
        return [term * power for term in recent for power in powers]

    def deciding_rows(self, order: int, degree: int) -> list[int] | None:
        """The fewest late rows that leave one solution, if the rows held back confirm it."""
        size, end = (order + 1) * (degree + 1), len(self.terms) - _HELD
        offsets = [
            i for i in range(end - 1, order - 1, -1) if not all(map(self.field.is_zero, self.terms[i - order : i + 1]))
        ]
        rows: list[list[E]] = []
        while (lacking := size - 1 - rank(self.field, rows)) > 0:
            if len(rows) + lacking > len(offsets):
                return None
            rows += [self.row(i, order, degree) for i in offsets[len(rows) : len(rows) + lacking]]
        held = [self.row(i, order, degree) for i in range(end, len(self.terms))]
        return offsets[: len(rows)] if rank(self.field, rows + held) < size else None

    def fit(self, order: int, degree: int, offsets: list[int]) -> _Fit[E] | None:
        field, count = self.field, len(self.terms)
        solutions = null_space(field, [self.row(i, order, degree) for i in offsets], (order + 1) * (degree + 1))
        if len(solutions) != 1:
            return None
        (solution,) = solutions
        failing = (
            i
            for i in range(count - 1, order - 1, -1)
            if not field.is_zero(dot(field, solution, self.row(i, order, degree)))
        )
        first = next(failing, order - 1) + 1
        polynomials = [solution[j * (degree + 1) : (j + 1) * (degree + 1)] for j in range(order + 1)]
        if any(all(map(field.is_zero, polynomials[j])) for j in (0, -1)):
            return None
        silent = sum(field.is_zero(evaluate(field, polynomials[0], field(self.start + i))) for i in range(first, count))
        return _Fit(len(solution) - 1 + first + silent, first, polynomials, silent)

    def is_convincing(self, fit: _Fit[E]) -> bool:
        field, evidence = self.field, len(self.terms) - fit.cost
        order, degree = len(fit.polynomials) - 1, len(fit.polynomials[0]) - 1
        zeros = next((i for i, term in enumerate(self.terms) if not field.is_zero(term)), 0)
        irregular = max(fit.first - order - zeros, 0)
        if evidence < _HELD or irregular > max(evidence, len(self.terms) // 3):
            return False
        if degree:
            # Roots can be placed at the few rows where a run of equal terms ends, so a run counts only once.
            changes = [not field.equal(a, b) for a, b in pairwise(self.terms)]
            fresh = sum(any(changes[max(i - order - 1, 0) : i]) for i in range(fit.first, len(self.terms)))
            if fresh - (order + 1) * (degree + 1 + fit.silent) + 1 < _HELD:
                return False
        if degree or irregular:
            alphabet = len({element_text(field, term) for term in self.terms[-200:]})
            few = 2 * alphabet <= min(len(self.terms), 200)
            if few and evidence * math.log2(max(alphabet, 2)) < _BITS:
                return False
        return not isinstance(field, FiniteField) or evidence * field.degree * math.log2(field.characteristic) >= _BITS


def _modular_image(data: _Data[E]) -> _Data[Residue] | None:
    """Rational terms modulo a large prime, where candidates are cheap to try, unless one becomes 0 or infinite."""
    terms = data.terms
    if not (are_rational(terms, data.field) and all(term.denominator % _PRIME for term in terms)):
        return None
    small = finite_field(_PRIME, 1)
    images = [small(term) for term in terms]
    if any(bool(image) != bool(term) for image, term in zip(images, terms, strict=True)):
        return None
    return _Data(small, images, data.start)


def _candidates(screen: _Data[E], max_order: int, max_degree: int) -> Iterator[tuple[int, int]]:
    """Constant ones of the orders at which the late terms stop getting more complex; then polynomial ones."""
    profile = map(len, shortest_recurrences(screen.field, screen.terms[::-1]))
    yield from ((order, 0) for order in sorted({k for m, k in enumerate(profile, 1) if m - 2 * k >= _HELD}))
    sizes = [(order, degree) for order in range(1, max_order + 1) for degree in range(1, max_degree + 1)]
    yield from sorted(sizes, key=lambda size: (size[0] + 1) * (size[1] + 1) + size[0])


def _equation(data: _Data[E], fit: _Fit[E]) -> Equation[E]:
    rows = Span(data.start + fit.first) if fit.first >= len(fit.polynomials) else EVERYWHERE
    case = written_case(data.field, fit.polynomials, rows)
    return written_equation(data.field, [case], dict(enumerate(data.terms, data.start)))


def _cheapest(data: _Data[T], screen: _Data[E], max_order: int, max_degree: int) -> Equation[T] | None:
    """The cheapest convincing fit to `data`, among the candidates that pass on `screen`, the same terms or an image."""
    best: Equation[T] | None = None
    cheapest = len(data.terms) - _HELD + 1
    for order, degree in _candidates(screen, max_order, max_degree):
        if (order + 1) * (degree + 1) - 1 + order >= cheapest:
            continue
        offsets = screen.deciding_rows(order, degree)
        fit = None if offsets is None else data.fit(order, degree, offsets)
        if fit and fit.cost < cheapest and data.is_convincing(fit):
            equation = _equation(data, fit)
            try:
                equation.solve()  # checks every row that touches the terms, and the singular rows beyond them
            except InconsistentError:
                continue
            best, cheapest = equation, fit.cost
    return best


def guess(
    terms: Iterable[object],
    start: int = 0,
    *,
    field: Field[T] = DEFAULT_FIELD,
    max_order: int = 12,
    max_degree: int = 12,
) -> Equation[T] | None:
    """The smallest constant or polynomial-coefficient recurrence that fits, with the terms as its values; or None.

    `terms[0]` has the index `start`. The last 4 terms are held back and must be predicted, so order `k` with
    constant coefficients needs `2k + 4` terms, and more over a small field. Some early terms may be irregular;
    the equation then states its range. `max_order` and `max_degree` bound only the polynomial search.

    >>> catalan = guess([1, 1, 2, 5, 14, 42, 132, 429, 1430])
    >>> print(str(catalan).partition(";")[0])
    (n + 1)*a(n) = (4*n - 2)*a(n-1)
    >>> print(catalan.solve()[-1], guess([2, 3, 5, 7, 11, 13, 17, 19, 23, 29]))
    -1/2 None
    """
    base = as_field(field)
    base.require_field("guess")
    data = _Data(base, [base(term) for term in listed(terms, "terms")], integer(start, "start"))
    for name, bound in (("max_order", max_order), ("max_degree", max_degree)):
        if integer(bound, name) < 0:
            raise InputError(f"{name} must be at least 0, not {brief(bound)}.")
    count = len(data.terms)
    check_steps(count * count // 4, "Guessing from so many terms")
    image = _modular_image(data)
    max_order, max_degree = min(max_order, count), min(max_degree, count)
    if image is None:
        return _cheapest(data, data, max_order, max_degree)
    return _cheapest(data, image, max_order, max_degree)
