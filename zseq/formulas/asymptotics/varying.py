"""The asymptotics of a solution of an equation with polynomial coefficients.

The formula is made of the formal solutions of fastest growth that are part of the sequence. Numbers can show that a
constant is not zero, but never that it is. So the operator should be the least one, which has shed the solutions that
are provably absent. A faster solution that remains is dismissed only if its constant is far smaller than the size of
the data could account for. One that is no larger is dropped if its constant lies far below the last digit stated.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from flint import arb

from zseq.errors import NoFormulaError, brief
from zseq.fields.algebraic.generators import sympy_rational
from zseq.fields.algebraic.roots import precision
from zseq.fields.borders import Expression
from zseq.fields.optional import load_sympy
from zseq.formulas.asymptotics.branches import Branch, Monomial, Size, branches_of, fastest
from zseq.formulas.asymptotics.connection import Fit, Tail, fits, sure_digits, vanishing_bits

#: Fewer digits than this may agree by chance.
_FEWEST_DIGITS = 4
#: A constant is dropped if it is this many digits below the last one that is stated.
_MARGIN = 8


class _Part(NamedTuple):
    branch: Branch
    #: Of its real and its imaginary part. None if that is dropped.
    constants: list[arb | None]
    monomials: list[Monomial]


class _Reading(NamedTuple):
    parts: list[_Part]
    #: How many digits of every constant are confirmed.
    digits: int


def _first_monomials(branches: Sequence[Branch], terms: int, depth: int) -> dict[Branch, list[Monomial]]:
    """Those of the `terms` largest sizes, as far as the series are known."""
    horizon = max(branch.size.power for branch in branches) - depth
    found = {b: [m for m in islice(b.monomials(depth), terms) if m.size.power > horizon] for b in branches}
    last = sorted({m.size for monomials in found.values() for m in monomials}, reverse=True)[:terms][-1]
    return {branch: [m for m in monomials if m.size >= last] for branch, monomials in found.items()}


def _sizes(monomials: dict[Branch, list[Monomial]]) -> set[Size]:
    return {monomial.size for found in monomials.values() for monomial in found}


def _is_seen(constant: arb) -> bool:
    return sure_digits(constant) >= _FEWEST_DIGITS


def _read(fit: Fit, family: Sequence[Branch], terms: int, deepest: int) -> _Reading | None:
    """None if no largest solution shows in the terms."""
    top = max(branch.size for branch in family)
    leading = [c for branch in family if branch.size == top for c in fit.constants[branch] if _is_seen(c)]
    if not leading:
        return None
    present = [branch for branch in family if any(map(_is_seen, fit.constants[branch]))]
    depth = fit.depth
    monomials = _first_monomials(present, terms, depth)
    while len(_sizes(monomials)) < terms and depth < deepest:
        depth = min(2 * depth, deepest)
        monomials = _first_monomials(present, terms, depth)
    last = min(_sizes(monomials))
    needed = [c for branch in family if branch.size >= last for c in fit.constants[branch]]
    with precision(64):
        scale = max(abs(c).lower() for c in leading)
        digits = min(sure_digits(c if _is_seen(c) else scale + arb(0, abs(c).upper() * 10**_MARGIN)) for c in needed)
    parts = [_Part(b, [c if _is_seen(c) else None for c in fit.constants[b]], ms) for b, ms in monomials.items() if ms]
    return _Reading(parts, digits)


def _read_below(tail: Tail, fit: Fit, terms: int, deepest: int) -> _Reading | None:
    """The fastest solutions that show in the terms, if the constants of all faster ones vanish beyond doubt."""
    left = list(fit.constants)
    faster: list[arb] = []
    while left:
        family = fastest(left)
        constants = [c for branch in family for c in fit.constants[branch]]
        if seen := [c for c in constants if _is_seen(c)]:
            bits = vanishing_bits(tail)
            with precision(64):
                bound = min(arb(1), *(abs(c).lower() for c in seen)) / arb(2) ** bits
                absent = all(abs(c) < bound for c in faster)
            return _read(fit, family, terms, deepest) if absent else None
        left, faster = [branch for branch in left if branch not in family], faster + constants
    return None


def _float(constant: arb, digits: int) -> Expression:
    mantissa, exponent = map(int, constant.mid().man_exp())
    number: Expression = load_sympy().Float((int(mantissa < 0), abs(mantissa), exponent, mantissa.bit_length()), digits)
    return number


def _phase(branch: Branch, n: Expression) -> Expression:
    """The argument of the first term, apart from the sign of a real `λ`."""
    base = branch.embedded(branch.growth.base)
    phase = branch.embedded(branch.solution.power).imaginary().to_sympy() * load_sympy().log(n)
    for power, c in branch.growth.exponent:
        phase += branch.embedded(c).imaginary().to_sympy() * n ** sympy_rational(power)
    written: Expression = phase if base.is_real() else phase + base.argument() * n
    return written


def _summands(part: _Part, top: Expression, n: Expression, digits: int) -> list[Expression]:
    """Without the growth and `n**top`, which all parts share."""
    sympy, branch = load_sympy(), part.branch
    real = imaginary = sympy.S.Zero
    for size, drop, c in part.monomials:
        monomial = n ** -sympy_rational(drop) * sympy.log(n) ** size.logarithms
        real, imaginary = real + c.real().to_sympy() * monomial, imaginary + c.imaginary().to_sympy() * monomial
    factor = n ** (branch.size.power.to_sympy() - top)
    base = branch.embedded(branch.growth.base)
    if base.is_real() and base.real() != branch.modulus:
        factor *= sympy.S.NegativeOne ** (-n if n.has(sympy.Mul) else n)
    series = [real]
    if not branch.is_real:
        phase = _phase(branch, n)
        cos, sin = sympy.cos(phase), sympy.sin(phase)
        series = [real * cos - imaginary * sin, real * sin + imaginary * cos]
    pairs = zip(part.constants, series, strict=True)
    return [_product(_float(c, digits), factor * exact) for c, exact in pairs if c is not None]


def _product(first: Expression, second: Expression) -> Expression:
    """SymPy would multiply a Float into a sum, and so round an exact series."""
    sympy = load_sympy()
    keep = isinstance(first, sympy.Float) and isinstance(second, sympy.Add)
    product: Expression = sympy.Mul(first, second, evaluate=False) if keep else first * second
    return product


def _formula(reading: _Reading, n: Expression, digits: int) -> Expression:
    sympy = load_sympy()
    first = max((part.branch for part in reading.parts), key=lambda branch: branch.size)
    factorials, top = sympy_rational(first.growth.factorials), first.size.power.to_sympy()
    exponent = sum((c.to_sympy() * n ** sympy_rational(power) for power, c in first.exponent.items()), -factorials * n)
    growth = first.modulus.to_sympy() ** n * n ** (factorials * n + top) * sympy.exp(exponent)
    return _product(growth, sympy.Add(*(s for part in reading.parts for s in _summands(part, top, n, digits))))


def varying_asymptotics(tail: Tail, terms: int, digits: int, n: Expression) -> Expression:
    """The expansion as `n → +∞`, where `n` is a symbol or its negative."""
    branches = branches_of(tail.operator)
    family = fastest(branches)
    deepest = terms * max(tail.operator.degree, 2) + 2
    best = None
    for fit in fits(tail, branches, digits, terms):
        reading = _read(fit, family, terms, deepest)
        if reading and (best is None or reading.digits >= best.digits):
            best = reading
        if best and best.digits > digits:
            break
    best, reach = best or _read_below(tail, fit, terms, deepest), fit.reach
    if best is None:
        raise NoFormulaError(
            f"No formula was found: the terms up to a distance of {brief(reach)} do not confirm that the largest "
            "solution of their least known equation is part of them, and zseq cannot tell whether its constant is zero "
            "or shows only later. To look further, raise max_steps with `zseq.limits`."
        )
    if best.digits < min(digits, _FEWEST_DIGITS):
        raise NoFormulaError(
            f"No formula was found: the terms up to a distance of {brief(reach)} do not confirm every constant of the "
            "expansion, so zseq cannot tell them. Ask for fewer terms, or raise max_steps with `zseq.limits`."
        )
    return _formula(best, n, min(digits, best.digits))
