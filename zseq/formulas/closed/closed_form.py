"""Closed forms, as SymPy expressions (Kauers and Paule, The Concrete Tetrahedron, chapter 4)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from zseq.errors import InputError, brief
from zseq.fields.base import BaseField
from zseq.fields.linalg import null_space
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import characteristic_polynomial
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, are_rational
from zseq.formulas.closed.power_sums import power_sums
from zseq.formulas.regular import (
    defined_indices,
    polynomial_expression,
    regular_part,
    shortest_solution,
    variable_for,
)
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.laws.least import satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count
from zseq.recurrence.recurrence import Recurrence

#: With values given further from 0 than this, the exponents count from them.
_NEAR_ZERO = 32
#: A term further than this from the regular ones gets its own case, which spares a jump to compare it.
_WORTH_COMPARING = 1000


def _flattened(domain: Any) -> Any:
    """QQ(t, s) for QQ(t)(s), over which SymPy cannot factor."""
    symbols: list[Any] = []
    while domain.is_FractionField or domain.is_PolynomialRing:
        symbols += domain.symbols
        domain = domain.domain
    return domain.frac_field(*symbols) if symbols else domain


def _symbolic_factors(coefficients: list[Any]) -> list[tuple[list[Any], int]]:
    """Factors over the algebraic numbers and the parameters that the coefficients hold."""
    sympy = load_sympy()
    root = sympy.Dummy()
    top = sympy.numer(sympy.together(sympy.Add(*(c * root**k for k, c in enumerate(coefficients)))))
    factors = sympy.Poly(top, extension=True).factor_list()[1]
    return [(sympy.Poly(f.as_expr(), root).all_coeffs()[::-1], times) for f, times in factors if f.degree(root)]


def _factors(field: BaseField[E], monic: list[E]) -> Iterator[tuple[list[E], int]]:
    """The monic irreducible factors, from the constant term up, with their multiplicities."""
    if are_rational(monic, field):
        found = [(factor.coeffs(), times) for factor, times in RATIONALS.polynomial(monic).factor()[1]]
    elif field.symbolic:
        found = _symbolic_factors([field.to_sympy(c) for c in monic])
    else:
        sympy, domain = load_sympy(), _flattened(field.public)
        polynomial = sympy.Poly([field.to_sympy(c) for c in reversed(monic)], sympy.Dummy(), domain=domain)
        found = [(factor.all_coeffs()[::-1], times) for factor, times in polynomial.factor_list()[1]]
    for factor, times in found:
        yield [field.divide(c, factor[-1]) for c in factor], times


def _over_roots(field: BaseField[E], monic: list[E], weights: list[E], n: Any) -> Any:
    """`Σ weights[i]·α**(n - i)` over the roots: in radicals up to degree 2, and as a `RootSum` beyond."""
    from zseq.formulas.closed.root_sums import ROOT, RootSum

    sympy, root = load_sympy(), ROOT
    polynomial = polynomial_expression(field, monic, root)
    weight = sympy.Add(*(field.to_sympy(c) * root**-i for i, c in enumerate(weights)))
    if len(monic) > 3:
        parts = (
            field.to_sympy(c) * RootSum(polynomial, sympy.Lambda(root, root ** (n - i)), root)
            for i, c in enumerate(weights)
        )
        return sympy.Add(*parts)
    roots = sympy.roots(sympy.Poly(polynomial, root), multiple=True)
    return sympy.Add(*(sympy.expand(sympy.radsimp(weight.subs(root, alpha))) * alpha**n for alpha in roots))


def closed_form(x: ZVector[E], variable: object = None) -> Any:
    """`x[n]` as a sum of polynomials times powers, for a solution of a constant recurrence. It holds on all of ℤ.

    Roots of degree above 2 stay in a `RootSum`, which `subs` evaluates exactly. For a sequence with a first or a last
    term it holds where the terms are defined, and is a `Piecewise` if some of them are irregular. With values given
    far from 0, the exponents count from there.

    >>> closed_form(Recurrence.constant([4, -4]).solve({0: 1, 1: 6}))
    2*2**n*n + 2**n
    """
    regular = regular_part(x)
    sympy, field = load_sympy(), field_of(x)
    if field.characteristic != 0:
        raise InputError(f"A closed form needs QQ or a SymPy field of characteristic 0, not {field!r}.")
    start, last = regular.span
    origin = core_of(x).origin or 0
    if last is not None:
        origin = min(origin, last)
    if start is not None and origin < start - regular.rule.order:
        origin = start
    recurrence, first, terms = shortest_solution(x, regular, origin)
    if abs(origin) <= _NEAR_ZERO:
        origin = 0
    model: ZVector[E] = Recurrence.constant(recurrence, field=field.public).solve(dict(enumerate(terms, first)))
    irregular = {m: x[m] for m in _irregular(x, model, Constant(tuple(recurrence)), regular.span)}
    n = variable_for(x, variable, "nkm", [*recurrence, *terms, *irregular.values()])
    formula = _formula(field, recurrence, terms, first - origin, n - origin)
    cases = [(field.to_sympy(term), sympy.Eq(n, m)) for m, term in irregular.items()]
    return sympy.Piecewise(*cases, (formula, True))


def _formula(field: BaseField[E], recurrence: list[E], terms: list[E], first: int, n: Any) -> Any:
    """The term `n` of the solution that has these terms from index `first` on."""
    order = len(recurrence)
    check_count(order * order + abs(first), "The size of this closed form")
    factors = list(_factors(field, characteristic_polynomial(field, recurrence))) if order else []
    # The sequences n**j · Σ α**(n - i) have their terms in the field, and are a basis of the solutions.
    indices, columns = range(first, first + order), []
    for monic, times in factors:
        sums = power_sums(field, monic)
        columns += [[sums[m - i] * field(m**j) for m in indices] for j in range(times) for i in range(len(monic) - 1)]
    (solution,) = null_space(field, list(zip(*columns, [-term for term in terms], strict=True)), order + 1)
    weights, parts = iter(solution), []
    for monic, times in factors:
        parts += [n**j * _over_roots(field, monic, [next(weights) for _ in monic[1:]], n) for j in range(times)]
    return load_sympy().Add(*parts)


def _irregular(x: ZVector[E], model: ZVector[E], rule: Constant[E], regular: Span) -> list[int]:
    """The indices at which `x` is defined and may differ from `model`, which it equals on the regular span."""
    core, near = core_of(x), regular.plus(Span(-_WORTH_COMPARING, _WORTH_COMPARING))

    def agrees(m: int) -> bool:
        return near.holds(m) and core.field.equal(x[m], model[m])

    def agrees_throughout(stretch: Stretch[E]) -> bool:
        if isinstance(stretch.rule, Lawless) or (stretch.length is not None and stretch.length <= _WORTH_COMPARING):
            return False
        window = stretch.window(rule.order, regular.low or regular.high or 0)
        return all(map(agrees, window)) and satisfies(core, stretch, rule)

    sides = [] if regular.low is None else [Span(None, regular.low - 1)]
    if regular.high is not None:
        sides.append(Span(regular.high + 1))
    outside: list[int] = []
    for stretch in (stretch for side in sides for stretch in core.law().stretches(side)):
        if stretch.rule is Lawless.UNDEFINED or agrees_throughout(stretch):
            continue
        if stretch.length is None:
            side, known = ("left", stretch.span.high) if stretch.span.low is None else ("right", stretch.span.low)
            remedy = "Use generating_function." if regular.high is None else "Solve for each range on its own."
            raise InputError(
                f"This vector is not known to solve the same constant recurrence at index {brief(known)}, and it goes "
                f"on to the {side}, so no one closed form is known to hold. {remedy}"
            )
        check_count(len(outside) + stretch.length, "The number of irregular terms")
        outside += defined_indices(x, stretch.span)
    return [m for m in outside if not agrees(m)]
