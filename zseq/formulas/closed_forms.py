"""Generating functions and closed forms, as SymPy expressions.

A vector's law bounds the order of its constant recurrence, so Berlekamp–Massey on twice as many terms gives the
shortest one with proof. The formulas are those of Kauers and Paule, The Concrete Tetrahedron, chapter 4.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import comb
from typing import Any, Generic, NamedTuple

from zseq.errors import InputError, UndefinedTermError, brief, integer, require
from zseq.fast.jumps import continued
from zseq.fields.base import BaseField
from zseq.fields.linalg import null_space
from zseq.fields.optional import load_sympy
from zseq.fields.polynomials import berlekamp_massey, characteristic_polynomial, multiply
from zseq.fields.protocols import E
from zseq.fields.rationals import RATIONALS, are_rational
from zseq.fields.sympy_domains.text import names_in
from zseq.formulas.power_sums import power_sums
from zseq.lazy.infinite import field_of
from zseq.lazy.laws.law import Constant, Lawless, Stretch
from zseq.lazy.laws.least import least, satisfies
from zseq.lazy.support import Span
from zseq.lazy.vector import ZVector, core_of
from zseq.limits import check_count, check_steps
from zseq.recurrence.recurrence import Recurrence

#: With values given further from 0 than this, the exponents count from them.
_NEAR_ZERO = 32
#: A term further than this from the regular ones gets its own case, which spares a jump to compare it.
_WORTH_COMPARING = 1000
#: A range too short to show its rule has a polynomial through its terms, if they are at most this many.
_MOST_INTERPOLATED = 16


class _Regular(NamedTuple, Generic[E]):
    """The terms that a formula describes."""

    span: Span
    rule: Constant[E]


def _regular(x: ZVector[E]) -> _Regular[E]:
    """The last stretch; or the longest one with a constant rule, if the sequence ends."""
    require(x, ZVector, "x", "a ZVector, such as the result of solve")
    core = core_of(x)
    core.field.require_field("A closed form or a generating function")
    stretches = list(core.law().stretches())
    if stretches[-1].rule is Lawless.UNDEFINED:
        stretches = [stretch for stretch in stretches if stretch.rule is not Lawless.UNDEFINED] or stretches
        stretches.sort(key=lambda stretch: (stretch.length is None, stretch.length))
    else:
        stretches = stretches[-1:]
    for stretch in reversed(stretches):
        span, rule = stretch if isinstance(stretch.rule, Constant) else least(core, stretch)[-1]
        if isinstance(rule, Constant):
            return _Regular(span, rule)
    span, rule = longest = stretches[-1]
    if rule is Lawless.UNKNOWN and (length := longest.length) and length <= _MOST_INTERPOLATED:
        differences = (core.field((-1) ** (j + 1) * comb(length, j)) for j in range(1, length + 1))
        return _Regular(span, Constant(tuple(differences)))
    raise InputError(
        "This vector is not known to solve a constant recurrence. Build it from Recurrence.constant or an "
        "equation with constant coefficients, or try guess on its terms."
    )


class _Solution(NamedTuple, Generic[E]):
    recurrence: list[E]
    first: int
    #: As many as the order, from index `first` on.
    terms: list[E]


def _shortest(x: ZVector[E], regular: _Regular[E], near: int) -> _Solution[E]:
    """The regular terms, by their shortest recurrence. A span too short for its rule is continued by zeros."""
    field, order = field_of(x), regular.rule.order
    window = Stretch(regular.span, regular.rule).window(order, near)
    check_steps(order * order, "Finding the shortest recurrence")
    check_count(window.start - near, "The number of irregular terms")
    given = core_of(x).read(window) + [field.zero] * (order - len(window))
    recurrence = berlekamp_massey(field, continued(field, regular.rule.recurrence, given, 2 * order))
    return _Solution(recurrence, window.start, given[: len(recurrence)])


def _symbol(x: ZVector[E], given: object, names: str, elements: list[E]) -> Any:
    """Check the variable, or choose one. It must differ from the parameters in the elements that the formula uses."""
    sympy = load_sympy()
    taken = names_in(field_of(x), elements)
    if given is None:
        return sympy.Symbol(next(name for name in (*names, "index") if name not in taken))
    require(given, sympy.Symbol, "The variable", "a SymPy Symbol")
    if str(given) in taken:
        raise InputError(f"{brief(given)} is a generator of the field. Choose another variable.")
    return given


def _is_defined(x: ZVector[E], n: int) -> bool:
    try:
        x[n]
    except UndefinedTermError:
        return False
    return True


def _defined(x: ZVector[E], span: Span) -> Iterator[int]:
    """The indices of the defined terms within a span."""
    listed = 0
    for (low, high), rule in core_of(x).law().stretches(span):
        if rule is Lawless.UNDEFINED:
            continue
        assert low is not None and high is not None
        listed += high - low + 1
        check_count(listed, "The number of irregular terms")
        yield from (n for n in range(low, high + 1) if _is_defined(x, n))


def _expression(field: BaseField[E], coefficients: list[E], variable: Any, lowest: int = 0) -> Any:
    return load_sympy().Add(
        *(field.to_sympy(field.normal(c)) * variable**k for k, c in enumerate(coefficients, lowest))
    )


def generating_function(x: ZVector[E], variable: object = None, start: int | None = None) -> Any:
    """`Σ x[n]·z**n` over `n ≥ start`, in lowest terms, for a solution of a constant recurrence.

    `start` is by default 0, or the first index of a sequence that starts later. Over GF(p), the coefficients are
    residues. Periodic recurrences serve too, as do sums, shifts, multiples and products of such solutions.

    >>> generating_function(Recurrence.constant([1, 1]).solve({0: 0, 1: 1}))
    z/(-z**2 - z + 1)
    """
    regular = _regular(x)
    if regular.span.high is not None:
        raise InputError(
            "This vector solves a constant recurrence only up to the end of a range, so its series is not known. "
            "Use closed_form, or state a range with no upper end."
        )
    if start is None:
        low = max(regular.span.low or 0, 0)
        start = next(_defined(x, Span(0, low - 1)), low) if low else 0
    field, start = field_of(x), integer(start, "start")
    recurrence, first, _ = _shortest(x, regular, start)
    denominator, terms = [field.one, *(-c for c in recurrence)], x[start : first + len(recurrence)]
    z = _symbol(x, variable, "zxw", [*recurrence, *terms])
    numerator = multiply(field, denominator, terms)[: len(terms)] if terms else []
    return _expression(field, numerator, z, start) / _expression(field, denominator, z)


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
    from zseq.formulas.root_sums import ROOT, RootSum

    sympy, root = load_sympy(), ROOT
    polynomial = _expression(field, monic, root)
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
    regular = _regular(x)
    sympy, field = load_sympy(), field_of(x)
    if field.characteristic != 0:
        raise InputError(f"A closed form needs QQ or a SymPy field of characteristic 0, not {field!r}.")
    start, last = regular.span
    origin = core_of(x).origin or 0
    if last is not None:
        origin = min(origin, last)
    if start is not None and origin < start - regular.rule.order:
        origin = start
    recurrence, first, terms = _shortest(x, regular, origin)
    if abs(origin) <= _NEAR_ZERO:
        origin = 0
    model: ZVector[E] = Recurrence.constant(recurrence, field=field.public).solve(dict(enumerate(terms, first)))
    irregular = {m: x[m] for m in _irregular(x, model, Constant(tuple(recurrence)), regular.span)}
    n = _symbol(x, variable, "nkm", [*recurrence, *terms, *irregular.values()])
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
        outside += _defined(x, stretch.span)
    return [m for m in outside if not agrees(m)]
