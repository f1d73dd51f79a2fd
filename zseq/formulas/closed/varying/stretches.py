"""Formulas for a stretch whose rule has polynomial coefficients, and for all the solutions of such a rule.

Everything is worked out rightward from a first index, so a stretch that goes on to the left is mirrored. If the terms
are no combination of hypergeometric terms and nested sums, their residue classes are tried one by one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from math import gcd, prod
from typing import NamedTuple

from flint import fmpq

from zseq.errors import LimitError, NoFormulaError, brief
from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.fields.protocols import E, Rational
from zseq.fields.rationals import RATIONALS, to_fmpq
from zseq.formulas.closed.formula import Formula
from zseq.formulas.closed.varying.nested import Combination, Frame
from zseq.formulas.closed.varying.solutions import Fitted, Solutions
from zseq.formulas.closed.varying.tidying import shortest
from zseq.formulas.closed.varying.writing import Index, written
from zseq.lazy.core import Core
from zseq.lazy.support import Span
from zseq.limits import check_steps
from zseq.operators.closure import of_subsequence
from zseq.operators.shift import ShiftOperator, integer_roots

#: With values given further from 0 than this, products and sums count from the start of the stretch.
_NEAR_ZERO = 64
#: So they do if it starts further right than this.
_WORTH_REACHING = 2000
#: So many indices left of 0, beyond the order, are left out of a formula for values given from 0 on.
_FEW = 2
#: Residue classes are tried while order² · degree · modulus, a measure of their operators, is at most this.
_MOST_CLOSURE = 600

_Terms = Callable[[int], fmpq]


class _Class(NamedTuple):
    """The terms at `modulus·k + residue`, as a function of `k`."""

    frame: Frame
    fitted: Fitted


def _moduli(operator: ShiftOperator) -> Iterator[int]:
    """The greatest common divisor of the lags, and then each modulus that the order allows."""
    order = operator.order
    step = gcd(*(lag for lag, coefficient in enumerate(operator.coefficients) if coefficient))
    if step > 1:
        yield step
    for modulus in range(2, max(order, 6 if order >= 5 else 0) + 1):
        if modulus != step and order**2 * operator.degree * modulus <= _MOST_CLOSURE:
            yield modulus


def _first_in_class(first: int, modulus: int, residue: int) -> int:
    return -((residue - first) // modulus)


def _class_solutions(whole: Solutions, modulus: int, residue: int) -> Solutions:
    floor, last = whole.frame.floor, whole.frame.last
    frame = Frame(_first_in_class(floor, modulus, residue), None if last is None else (last - residue) // modulus)
    return Solutions(of_subsequence(whole.operator, modulus, residue), frame)


def _fit(solutions: Solutions, term: _Terms, first: int) -> _Class | None:
    fitted = solutions.fit(solutions.hypergeometric, term, first)
    if fitted is None and len(solutions.nested) > len(solutions.hypergeometric):
        fitted = solutions.fit(solutions.nested, term, first)
    return None if fitted is None else _Class(solutions.frame, fitted)


def _in_class(term: _Terms, modulus: int, residue: int, k: int) -> fmpq:
    return term(modulus * k + residue)


def _interleavings(whole: Solutions, term: _Terms, first: int) -> Iterator[list[_Class]]:
    for modulus in _moduli(whole.operator):
        classes = []
        for residue in range(modulus):
            try:
                solutions = _class_solutions(whole, modulus, residue)
                start = _first_in_class(first, modulus, residue)
                found = _fit(solutions, partial(_in_class, term, modulus, residue), start)
            except LimitError:
                found = None
            if found is None:
                break
            classes.append(found)
        else:
            yield classes


def _plainest(whole: Solutions, term: _Terms, first: int) -> list[_Class] | None:
    """The first form with no convolution, or else the first. Residue classes get rid of roots of unity."""
    found, forms = _fit(whole, term, first), []
    for classes in chain([[found]] if found else [], _interleavings(whole, term, first)):
        if not any(key.has_convolution for part in classes for key in part.fitted.combination):
            return classes
        forms.append(classes)
    return forms[0] if forms else None


def _double_factorial(classes: list[_Class], n: Expression) -> Expression | None:
    """`c·(n + a)!!`, if the even and the odd terms both are that."""
    forms = set()
    for residue, (frame, (combination, first)) in enumerate(classes):
        if len(combination) != 1 or (key := next(iter(combination))).atom is not None:
            return None
        ratio = key.product.ratio * combination[key].ratio()
        argument = ratio(first + 1) - 2 if ratio.bottom.is_one() and ratio.top.degree() == 1 else None
        if argument is None or ratio.top[1] != 2 or argument.q != 1 or not -1 <= argument <= _NEAR_ZERO:
            return None
        size = int(argument.p)
        forms.add((frame.value(combination, first) / prod(range(size, 0, -2)), size - 2 * first - residue))
    (scale, shift), *others = forms
    found: Expression = sympy_rational(scale) * load_sympy().factorial2(n + shift)
    return None if others else found


def _formula(classes: list[_Class], n: Expression, side: int, last: int | None) -> Formula[Rational]:
    """The classes are those of `side·n`, which goes up to `last`."""
    sympy, modulus = load_sympy(), len(classes)
    cases = {}
    for residue, (frame, fitted) in enumerate(classes):
        index = Index(n, fmpq(side, modulus), fmpq(-residue, modulus))
        cases[side * residue % modulus] = written(frame, fitted.combination, index, fitted.first)
    conditions = [sympy.Eq(sympy.Mod(n, modulus), residue) for residue in range(modulus - 1)] + [True]
    expression = sympy.Piecewise(*((cases[residue], condition) for residue, condition in enumerate(conditions)))
    if modulus == 2 and side > 0 and (short := _double_factorial(classes, n)) is not None:
        expression = short
    first = max(modulus * (part.fitted.first - 1) + residue + 1 for residue, part in enumerate(classes))

    def value(m: int) -> Rational:
        k, residue = divmod(side * m, modulus)
        frame, fitted = classes[residue]
        return RATIONALS(frame.value(fitted.combination, k))

    span = Span(first, last) if side > 0 else Span(None if last is None else -last, -first)
    return Formula(expression, span, value)


def _refusal(whole: Solutions, edge: int, side: int) -> NoFormulaError:
    terms = f"the terms from index {brief(edge)} {'on' if side > 0 else 'down'}"
    if whole.search.complete and whole.frame.last is None:
        verdict = (
            f"No closed form for {terms}: no hypergeometric form exists, nor a sum of such forms, and no nested sum "
            "or interleaving was found."
        )
    else:
        verdict = f"No closed form for {terms}: none was found. {whole.search.obstacle or ''}".rstrip()
    return NoFormulaError(f"{verdict} Try generating_function, differential_equation or asymptotics.")


def _one_side(core: Core[E], operator: ShiftOperator, span: Span, n: Expression, side: int) -> Formula[Rational]:
    """The operator and the span are those of `m ↦ x[side·m]`, and the span has a first index."""
    first, last = span
    assert first is not None

    def term(m: int) -> fmpq:
        return to_fmpq(RATIONALS(core.read(range(side * m, side * m + 1))[0]))

    origin = side * (core.origin or 0)
    if -operator.order - _FEW <= first < 0 <= origin and last is None:
        first = 0  # Catalan numbers have a term at -1, but a formula that reaches it is not the familiar one.
    from_zero = 0 <= first <= _WORTH_REACHING and abs(origin) <= _NEAR_ZERO
    whole = Solutions(operator, Frame(0 if from_zero else first, last))
    classes = _plainest(whole, term, first)
    if classes is None:
        raise _refusal(whole, side * first, side)
    return _formula(classes, n, side, last)


def varying_formula(core: Core[E], span: Span, operator: ShiftOperator, n: Expression) -> Formula[Rational]:
    """For a stretch over QQ that has an end. It raises `NoFormulaError` if no kind that is looked for serves."""
    low, high = span
    if low is not None:
        return _one_side(core, operator, span, n, 1)
    assert high is not None
    return _one_side(core, operator.reversal(), Span(-high), n, -1)


def _independent(solutions: Solutions, first: int) -> list[Combination]:
    window = solutions.window(solutions.nested, first)
    assert window is not None
    return [solutions.nested[j] for j in solutions.reduced(solutions.nested, window)[1]]


def _unit_solution(operator: ShiftOperator, first: int, place: int) -> _Terms:
    terms = [fmpq(i == place) for i in range(operator.order)]

    def term(m: int) -> fmpq:
        check_steps(m - first, "A solution of this equation")
        for row in range(first + len(terms), m + 1):
            lead, *others = (c(row) for c in operator.coefficients)
            terms.append(-sum((c * t for c, t in zip(others, reversed(terms), strict=False)), fmpq(0)) / lead)
        return terms[m - first]

    return term


def basis_formulas(operator: ShiftOperator, n: Expression, first: int = 0) -> list[Formula[Rational]]:
    """As many independent solutions as the order, each claimed from `first` or later, right of every singular row.

    It raises `NoFormulaError` if some solution has no formula.
    """
    order = operator.order
    singular = [row for end in (operator.coefficients[0], operator.coefficients[-1]) for row in integer_roots(end)]
    start = max([first, *(row + 1 - order for row in singular)])
    whole = Solutions(operator, Frame(0 if 0 <= start <= _WORTH_REACHING else start, None))
    basis = _independent(whole, start)
    if len(basis) == order:
        basis = [shortest(whole.frame, solution, start) for solution in basis]
        fitted = [Fitted(solution, max(start, whole.frame.start(solution))) for solution in basis]
        return [_formula([_Class(whole.frame, solution)], n, 1, None) for solution in fitted]
    formulas = []
    for place in range(order):
        classes = _plainest(whole, _unit_solution(operator, start, place), start)
        if classes is None:
            raise _no_basis(whole, len(basis))
        formulas.append(_formula(classes, n, 1, None))
    return formulas


def _no_basis(whole: Solutions, found: int) -> NoFormulaError:
    if whole.search.complete and not found:
        verdict = "no hypergeometric form exists for any solution but 0, and no interleaving was found."
    else:
        verdict = f"none was found. Only {found} of {whole.operator.order} independent solutions have a formula."
    obstacle = f" {whole.search.obstacle}" if whole.search.obstacle else ""
    return NoFormulaError(
        f"No closed form for the general solution: {verdict}{obstacle} Give enough values to fix one solution, and "
        "try closed_form, generating_function or asymptotics on it."
    )
