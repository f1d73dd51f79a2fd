"""The functions of the grammar, which take rationals to rationals.

To add one, put its name in `FunctionName` and its row in `FUNCTIONS`. Reading text and SymPy, printing, evaluation
and the error messages follow the table. The classifier of kinds.py knows nothing of a function beyond its row, which
is slower but just as exact, unless `Classifier._function` has a rule for it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Literal, NamedTuple

from gmpy2 import bincoef, divexact, double_fac, fac, gcd, lcm, mpz

from zseq.errors import brief
from zseq.fields.protocols import Rational
from zseq.fields.rationals import RATIONALS
from zseq.limits import check_bits, check_count

#: The last few factorials in this range are kept, and serve for those nearby. Smaller ones are quicker to compute.
_REMEMBERED, _MOST_FACTORIALS, _NEARBY = range(500, 2**18), 6, 16
_factorials: list[tuple[int, mpz]] = []

FunctionName = Literal[
    "binomial",
    "floor",
    "ceiling",
    "factorial",
    "double factorial",
    "mod",
    "Catalan",
    "gcd",
    "lcm",
    "abs",
    "min",
    "max",
    "round",
]


class NoValue(Exception):
    """A function has no value at these arguments. The message says why, as in "it divides by zero"."""


class Function(NamedTuple):
    arity: int
    #: Raises `NoValue` where there is none.
    value: Callable[[Sequence[Rational]], Rational]
    #: The names that call it in text, in lower case. An operator or a keyword needs none.
    spellings: tuple[str, ...]
    #: Empty if SymPy has no such function.
    sympy_name: str
    #: The sign that is printed after its argument. Without one, it is printed as a call of its name.
    postfix: str = ""
    #: Whether each of its values is an integer.
    whole: bool = False
    never_zero: bool = False
    #: Whether a text may use its name for something of its own.
    gives_way: bool = False
    #: Whether it takes any further arguments, two at a time.
    folds: bool = False


def _rounded_down(x: Rational) -> Rational:
    return x.numerator // x.denominator


def _floor(args: Sequence[Rational]) -> Rational:
    return _rounded_down(args[0])


def _ceiling(args: Sequence[Rational]) -> Rational:
    return -_rounded_down(-args[0])


def _mod(args: Sequence[Rational]) -> Rational:
    x, modulus = args
    if modulus == 0:
        raise NoValue("it divides by zero")
    quotient = RATIONALS.multiply(x, RATIONALS.quotient(RATIONALS.one, modulus))
    return RATIONALS.normal(x - modulus * _rounded_down(quotient))


def _factorial_argument(x: Rational, least: int, step: int) -> int:
    """`x`, if it is an integer from `least` on and `x·(x - step)·(x - 2·step)···` is within the limits."""
    if x.denominator != 1 or x < least:
        raise NoValue(f"it takes the factorial of {brief(x)}")
    n = int(x)
    check_bits(n * max(n.bit_length() - 2, 1) // step, "A factorial")
    return max(n, 0)


def _factorial(args: Sequence[Rational]) -> Rational:
    """From a recent one nearby, if there is one, so that a walk pays a short product for each row."""
    n = _factorial_argument(args[0], least=0, step=1)
    if n not in _REMEMBERED:
        return RATIONALS(fac(n))
    recent = dict(_factorials)
    near = next((m for m in recent if abs(m - n) <= _NEARBY), None)
    if near is None:
        value = fac(n)
    elif near <= n:
        value = recent.pop(near) * prod(range(near + 1, n + 1))
    else:
        value = divexact(recent.pop(near), prod(range(n + 1, near + 1)))
    _factorials[:] = [*recent.items(), (n, value)][-_MOST_FACTORIALS:]
    return RATIONALS(value)


def _double_factorial(args: Sequence[Rational]) -> Rational:
    return RATIONALS(double_fac(_factorial_argument(args[0], least=-1, step=2)))


def _binomial(args: Sequence[Rational]) -> Rational:
    """`top·(top-1)···/bottom!`. For integers with `bottom ≤ top < 0`, conventions differ, so there is no value."""
    top, bottom = args
    if bottom.denominator != 1 or (top.denominator == 1 and bottom <= top < 0):
        raise NoValue(f"binomial({brief(top)}, {brief(bottom)}) has no agreed value")
    count = int(bottom)
    if count < 0:
        return RATIONALS.zero
    if top.denominator != 1:
        check_count(count, "The length of this binomial")
        value = RATIONALS.one
        for i in range(count):
            value = RATIONALS.multiply(value, RATIONALS.divide(top - i, RATIONALS(i + 1)))
        return value
    if top >= 0:
        return _choices(int(top), count)
    size = _choices(count - int(top) - 1, count)
    return -size if count % 2 else size


def _choices(n: int, k: int) -> Rational:
    if k > n:
        return RATIONALS.zero
    k = min(k, n - k)
    check_bits(min(n, k * n.bit_length()), "A binomial")
    return RATIONALS(bincoef(n, k))


def _catalan(args: Sequence[Rational]) -> Rational:
    if args[0].denominator != 1 or args[0] < 0:
        raise NoValue(f"Catalan({brief(args[0])}) has no agreed value")
    n = int(args[0])
    return RATIONALS(int(_choices(2 * n, n)) // (n + 1))


def _integers(name: str, args: Sequence[Rational]) -> list[int]:
    if any(x.denominator != 1 for x in args):
        raise NoValue(f"it takes the {name} of a fraction")
    return [int(x) for x in args]


def _gcd(args: Sequence[Rational]) -> Rational:
    return RATIONALS(gcd(*_integers("gcd", args)))


def _lcm(args: Sequence[Rational]) -> Rational:
    x, y = _integers("lcm", args)
    check_bits(x.bit_length() + y.bit_length(), "A least common multiple")
    return RATIONALS(lcm(x, y))


def _round(args: Sequence[Rational]) -> Rational:
    """A half goes away from zero."""
    x = args[0]
    size = (2 * abs(x.numerator) + x.denominator) // (2 * x.denominator)
    return RATIONALS(-size if x < 0 else size)


FUNCTIONS: dict[FunctionName, Function] = {
    "binomial": Function(2, _binomial, ("binomial", "binom", "comb", "choose"), "binomial"),
    "floor": Function(1, _floor, ("floor",), "floor", whole=True),
    "ceiling": Function(1, _ceiling, ("ceiling", "ceil"), "ceiling", whole=True),
    "factorial": Function(1, _factorial, ("factorial",), "factorial", postfix="!", whole=True, never_zero=True),
    "double factorial": Function(1, _double_factorial, (), "factorial2", postfix="!!", whole=True, never_zero=True),
    "mod": Function(2, _mod, (), "Mod"),
    "Catalan": Function(1, _catalan, ("catalan", "catalannumber"), "catalan", whole=True, gives_way=True),
    "gcd": Function(2, _gcd, ("gcd",), "", whole=True, gives_way=True, folds=True),
    "lcm": Function(2, _lcm, ("lcm",), "", whole=True, gives_way=True, folds=True),
    "abs": Function(1, lambda args: abs(args[0]), ("abs",), "Abs", gives_way=True),
    "min": Function(2, min, ("min",), "Min", gives_way=True, folds=True),
    "max": Function(2, max, ("max",), "Max", gives_way=True, folds=True),
    "round": Function(1, _round, ("round",), "", whole=True, gives_way=True),
}
#: Each function by the names that it is called by in text, its own among them.
BY_SPELLING = {spelling: name for name, function in FUNCTIONS.items() for spelling in (name, *function.spellings)}


def listed(names: Sequence[str]) -> str:
    """As in "floor, ceiling and mod"."""
    return f"{', '.join(names[:-1])} and {names[-1]}"


_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
#: The functions that only a series may hold, by SymPy's names.
ELEMENTARY = frozenset(
    ["exp", "log", "lambertw", *(f"{a}{name}{h}" for a in ("", "a") for name in _CIRCULAR for h in ("", "h"))]
)
