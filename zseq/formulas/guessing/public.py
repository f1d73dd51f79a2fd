"""`guess`: the cheapest recurrence that fits some terms.

Constant coefficients are tried first, then polynomial ones, and last the residue classes. The search runs on a modular
image where there is one. A guess is always checked exactly on all the terms, and an image that misled is replaced.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple

from flint import fmpq_poly

from zseq.equations.equation import Equation, deferred_equation
from zseq.errors import InconsistentError, InputError, ZseqError, brief, integer
from zseq.expressions.domains import Domain
from zseq.expressions.statement import Statement
from zseq.fields.base import BaseField
from zseq.fields.choice import as_field
from zseq.fields.finite import finite_field
from zseq.fields.linalg import residue
from zseq.fields.protocols import E, Field, Residue, T
from zseq.fields.rationals import DEFAULT_FIELD, are_rational, to_fmpq
from zseq.fields.symbolic.field import Symbolic
from zseq.fields.symbolic.term import SymbolicTerm
from zseq.fields.sympy_domains.field import SympyField
from zseq.formulas.guessing.ansatz import Rule, Sample, shifted
from zseq.formulas.guessing.classes import class_fits
from zseq.formulas.guessing.constant import constant_rules, shortest_rule
from zseq.formulas.guessing.evidence import Fit, convincing
from zseq.formulas.guessing.images import UnluckyError, exact_rule, images
from zseq.formulas.guessing.polynomial import Bounds, PolynomialSearch
from zseq.formulas.writing import written_case, written_statement
from zseq.lazy.arguments import listed
from zseq.lazy.support import EVERYWHERE, Span
from zseq.progress import stage

#: A constant rule that costs more than this ends the search. So long a fit is no accident, and to better it is slow.
_LONG = 200


class _Request(NamedTuple):
    bounds: Bounds
    confirm: int


def _statement(field: BaseField[E], terms: list[E], start: int, rules: list[Rule[E]]) -> Statement[E]:
    cases = []
    for shape, polynomials, tops in rules:
        by_lag = [[field.zero]] * (shape.reach + 1)
        by_lag[:: shape.step] = [shifted(field, p, -start - j * shape.step) for j, p in enumerate(polynomials)]
        span = Span(start + tops.start) if tops.start - tops.step >= shape.reach else EVERYWHERE
        domain = Domain(span, tops.step, frozenset({(start + tops.start) % tops.step}))
        cases.append(written_case(field, by_lag, span)._replace(domain=domain))
    cases.sort(key=lambda case: min(case.domain.residues))
    return written_statement(field, cases, dict(enumerate(terms, start)))


def _may_conflict(sample: Sample[E], rules: list[Rule[E]]) -> bool:
    """Whether the leading coefficient may vanish beyond the terms, in a row that then contradicts them."""
    field, (shape, polynomials, _) = sample.field, rules[0]
    if len(rules) > 1 or not shape.degree:
        return len(rules) > 1
    lead = polynomials[0]
    divisor = fmpq_poly(list(map(to_fmpq, lead))) if are_rational(lead, field) else field.rational_divisor(lead)
    if divisor is not None:
        return any(root.q == 1 and root >= sample.count for root, _ in divisor.roots())
    if field.prime:
        function = sample.function(lead)
        return any(field.is_zero(function(field(i))) for i in range(sample.count, 2 * sample.count + _LONG))
    return True


def _equation(sample: Sample[E], start: int, rules: list[Rule[E]], *, is_safe: bool = False) -> Equation[E] | None:
    """None if it has no solution. `is_safe` says that it is known to have one."""
    write = partial(_statement, sample.field, list(sample.terms), start, rules)
    equation = deferred_equation(write, sample.field, rules[0].shape.reach if len(rules) == 1 else None)
    if not is_safe and _may_conflict(sample, rules):
        try:
            equation.solve()
        except InconsistentError:
            return None
    return equation


class _Search(Generic[E, T]):
    """A search among terms of type `E`. `accept` turns their rules into the answer, or refuses them."""

    def __init__(self, request: _Request, accept: Callable[[list[Rule[E]]], Equation[T] | None]) -> None:
        self._request, self._accept = request, accept

    def _first(self, fits: Iterable[Fit[E]]) -> tuple[Equation[T], int] | None:
        for fit in sorted(fits, key=lambda fit: fit.cost):
            if equation := self._accept(fit.rules):
                return equation, fit.cost
        return None

    def among(self, sample: Sample[E]) -> Equation[T] | None:
        bounds, confirm = self._request
        rules = constant_rules(sample, confirm)
        if not confirm:  # a rule that takes at most half of the terms is the only shortest one
            rule = next((rule for rule in rules if 2 * rule.tops.start <= sample.count), None)
            return None if rule is None else self._accept([rule])
        found = self._first(filter(None, (convincing(sample, rule, confirm) for rule in rules)))
        if found and found[1] > _LONG:
            return found[0]
        best, ceiling = found or (None, sample.count - confirm + 1)
        search = PolynomialSearch(sample, bounds, confirm, ceiling)
        for fit in search.fits():
            if equation := self._accept(fit.rules):
                best, search.ceiling = equation, fit.cost
        if best is None and (found := self._first(class_fits(sample, bounds, confirm))):
            return found[0]
        return best

    def _accept_image(
        self, sample: Sample[E], image: Sample[Residue], rules: list[Rule[Residue]]
    ) -> Equation[T] | None:
        return self._accept([exact_rule(sample, image, rule) for rule in rules])

    def through_images(self, sample: Sample[E]) -> Equation[T] | None:
        for image in images(sample):
            with suppress(UnluckyError):
                return _Search(self._request, partial(self._accept_image, sample, image)).among(image)
        return self.among(sample)


def _by_stand_in(
    sample: Sample[T], start: int, request: _Request, stand_in: Sample[E], back: Callable[[E], object]
) -> Equation[T] | None:
    """Search among the same terms in a faster field."""

    def accept(rules: list[Rule[E]]) -> Equation[T] | None:
        ours = [Rule(r.shape, [[sample.field(back(c)) for c in p] for p in r.polynomials], r.tops) for r in rules]
        return _equation(sample, start, ours, is_safe=not _may_conflict(stand_in, rules))

    return _Search(request, accept).through_images(stand_in)


def _as_symbolic(sample: Sample[T]) -> Sample[SymbolicTerm] | None:
    """SymPy's terms, unless they hold what its domains take for unrelated and `Symbolic` does not, or the reverse."""
    field, symbols = sample.field, Symbolic()
    try:
        values = [symbols(field.to_sympy(term)) for term in sample.terms]
    except ZseqError:
        return None
    parameters = {parameter for value in values for parameter in value.quotient.parameters}
    names = field.generators
    return Sample(symbols, values) if all(p.is_symbol and p.text in names for p in parameters) else None


def _guess(sample: Sample[T], start: int, request: _Request) -> Equation[T] | None:
    field = sample.field
    if isinstance(field, SympyField) and field.finite and field.characteristic:
        residues = finite_field(field.characteristic, 1)
        return _by_stand_in(sample, start, request, Sample(residues, [residues(residue(t)) for t in sample.terms]), int)
    if isinstance(field, SympyField) and not field.characteristic and (stand_in := _as_symbolic(sample)):
        return _by_stand_in(sample, start, request, stand_in, stand_in.field.to_sympy)
    return _Search(request, partial(_equation, sample, start)).through_images(sample)


def _natural(value: int, name: str) -> int:
    number = integer(value, name)
    if number < 0:
        raise InputError(f"{name} must be at least 0, not {brief(value)}.")
    return number


def guess(
    terms: Iterable[object],
    start: int = 0,
    *,
    field: Field[T] = DEFAULT_FIELD,
    max_order: int | None = None,
    max_degree: int | None = None,
    confirm: int = 4,
) -> Equation[T] | None:
    """The smallest recurrence that fits, with the terms as its values; or None.

    Its coefficients are constants or polynomials, and may differ by residue class. `terms[0]` has the index `start`.
    The last `confirm` terms are held back and must be predicted, so order `k` with constant coefficients needs
    `2k + confirm` terms, and more over a small field. With `confirm=0` the answer is the shortest constant recurrence.
    Some early terms may be irregular; the equation then states its range. `max_order` and `max_degree` bound only
    the search for coefficients that vary, and by default follow the number of terms.

    >>> catalan = guess([1, 1, 2, 5, 14, 42, 132, 429, 1430])
    >>> print(str(catalan).partition(";")[0])
    (n + 1)*a(n) = (4*n - 2)*a(n-1)
    >>> print(catalan.solve()[-1], guess([2, 3, 5, 7, 11, 13, 17, 19, 23, 29]))
    -1/2 None
    """
    base = as_field(field)
    base.require_field("guess")
    sample, start = Sample(base, [base(term) for term in listed(terms, "terms")]), integer(start, "start")
    bounds = Bounds(
        None if max_order is None else _natural(max_order, "max_order"),
        None if max_degree is None else _natural(max_degree, "max_degree"),
    )
    request = _Request(bounds, _natural(confirm, "confirm"))
    with stage(None, "systems"):
        found = _guess(sample, start, request)
    if found is None and not request.confirm:
        return _equation(sample, start, [shortest_rule(sample)])
    return found
